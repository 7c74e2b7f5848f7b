//! The command that repeats a search.

use std::path::Path;

use crate::Search;
use crate::engine::programs::stream::scale_flag;

/// Quotes a word for a POSIX shell.
pub fn quoted(word: &str) -> String {
    shlex::try_quote(word).map_or_else(|_| word.to_owned(), Into::into)
}

/// The flags that choose the claims and the programs of a search, without its bounds.
pub fn plan(search: &Search) -> String {
    let property = search.property;
    let mut flags =
        format!("{} --rules {}", quoted(property.calculus().argument()), property.rules());
    flags.extend(property.named_claims().map(|claim| format!(" --claim {}", claim.id)));
    match search.exhaustive {
        Some(size) => flags + &format!(" --strategy exhaustive --size {size}"),
        None => flags + &format!(" --seed {}{}", search.seed, scale_flag(search.scale)),
    }
}

/// `invocation` is the program and its subcommand, such as `lemmafuzz search`.
pub fn command(invocation: &str, search: &Search, corpus: &[impl AsRef<Path>]) -> String {
    let mut command = format!("{invocation} {}", plan(search));
    command.extend(search.tests.map(|tests| format!(" --tests {tests}")));
    command.extend(search.wants_a_witness.then_some(" --witness"));
    command.extend((!search.shrinks).then_some(" --no-shrink"));
    command.extend(
        corpus.iter().map(|path| format!(" --corpus {}", quoted(&path.as_ref().to_string_lossy()))),
    );
    command
}
