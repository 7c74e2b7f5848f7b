//! Translates specifications in Ott (Sewell, Zappa Nardelli and others) into declarations.
//!
//! A translated text keeps the place of its source. What has no translation is recorded with its
//! reason, and becomes an error only if a lemma depends on it.

mod binders;
mod blocks;
mod choices;
mod judgments;
mod levels;
mod lists;
mod meanings;
mod scanner;
mod spec;
mod start;
mod syntax;
mod words;

pub(crate) use start::starting_model;

use super::reading::{Declarations, Problem};

/// Adds what the model's Ott files declare. They are merged, in their order.
pub(super) fn translate(declared: &mut Declarations, problems: &mut Vec<Problem>) {
    if declared.ott.files.is_empty() {
        return;
    }
    let translated = blocks::read(&declared.ott.files).and_then(|spec| {
        let syntax = syntax::Syntax::new(&spec)?;
        syntax.declare(declared)?;
        judgments::declare(&syntax, &mut declared.ott)
    });
    declared.is_whole &= translated.is_ok();
    problems.extend(translated.err());
}
