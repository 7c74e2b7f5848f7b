//! What the parsers of the built-in calculi share: hints in errors, and the promise that whatever
//! they read can be printed and read again.

// Each part serves only some of them.
#![cfg_attr(not(all(feature = "dataflow", feature = "recency")), allow(dead_code))]

use std::fmt::Display;

use super::lexer::Token;
use super::{Span, SyntaxError, Tokens};
use crate::engine::support::limits::{MAX_NODES, MAX_SOURCE_BYTES, source_too_long};

/// A source this short is far from every limit, however it is printed.
const SHORT_SOURCE_BYTES: usize = 1_000;

/// Reads `source`, unless printing would take it over a limit. Printing adds brackets and labels and
/// writes out shorthand, and what is saved or replayed is the printed form.
pub(crate) fn printable<T: Display>(
    source: &str,
    read: fn(&str) -> Result<T, SyntaxError>,
) -> Result<T, SyntaxError> {
    let program = read(source)?;
    if source.len() <= SHORT_SOURCE_BYTES {
        return Ok(program);
    }
    let printed = program.to_string();
    let obstacle = match printed.len() {
        ..=MAX_SOURCE_BYTES => read(&printed).err().map(|error| error.message),
        _ => Some(source_too_long()),
    };
    obstacle.map_or(Ok(program), |obstacle| {
        Err(SyntaxError::new(Span::NONE, format!("written out in full, {obstacle}")))
    })
}

impl Tokens<'_> {
    /// For a printer that brackets and labels every node: each label in the source allows the two
    /// levels that printing may have added for it.
    pub(crate) fn allow_nesting_for_labels(&mut self) {
        let labels = self.tokens.iter().filter(|(token, _)| *token == Token::Reserved("^")).count();
        self.max_depth += 2 * labels.min(MAX_NODES);
    }

    /// Whether the next token follows the last without a space.
    pub(crate) fn touches(&self) -> bool {
        self.next > 0 && self.tokens[self.next - 1].1.bytes().end == self.span().bytes().start
    }

    /// Reads a whole program with `parse`. An error at a token that has a hint shows the form that
    /// was probably meant.
    pub(crate) fn program<T>(
        mut self,
        hints: &[(&[&str], &str)],
        parse: impl FnOnce(&mut Self) -> Result<T, SyntaxError>,
    ) -> Result<T, SyntaxError> {
        parse(&mut self).and_then(|program| self.finish().map(|()| program)).map_err(|mut error| {
            let hint = hints.iter().find(|(at, _)| at.iter().any(|text| self.sees(0, text)));
            if let Some((_, hint)) = hint.filter(|_| error.span.bytes() == self.span().bytes()) {
                error.message += &format!(" ({hint})");
            }
            error
        })
    }
}
