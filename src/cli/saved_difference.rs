//! The file that `diff --save` writes: a program, under a comment with its reference value.

use std::path::Path;

use super::app::Failure;
use super::save;
use crate::engine::runs::differential::Difference;
use crate::{Error, Handle, RuleSet};

const TITLE: &str = "lemmafuzz diff (";
const VALUE: &str = " the value is ";

/// Saves it, if a folder is given.
pub fn save(
    folder: Option<&Path>,
    difference: &Difference,
    rules: RuleSet,
) -> Result<Option<String>, Failure> {
    let (Some(folder), Difference { program, expected, actual, .. }) = (folder, difference) else {
        return Ok(None);
    };
    let text = format!("// {TITLE}{}): under {rules}{VALUE}{expected}\n{program}\n", actual.kind());
    let path = save::beside_others(folder, actual.kind(), rules.calculus(), &text)?;
    Ok(Some(path.display().to_string()))
}

/// The rules and the value that the lines of a leading comment record, if `diff` wrote one of them.
pub fn read(calculus: Handle, lines: &[&str]) -> Result<Option<(RuleSet, String)>, Error> {
    let mut records = lines.iter().filter_map(|line| line.strip_prefix(TITLE));
    let Some(record) = records.next() else { return Ok(None) };
    if records.any(|other| other != record) {
        return Err(Error("the leading comment records two differences; keep one".into()));
    }
    let parts = record.split_once("): under ").and_then(|(_, rest)| rest.split_once(VALUE));
    let (rules, value) = parts.ok_or_else(|| {
        Error(format!("expected a line `// {TITLE}KIND): under RULES{VALUE}VALUE`"))
    })?;
    Ok(Some((RuleSet::parse(calculus, rules)?, value.to_owned())))
}
