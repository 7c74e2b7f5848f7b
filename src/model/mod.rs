//! Calculi that are read from text files: one more client of the engine.
//!
//! Each stage uses only those declared above it, and `loaded`, which holds their results.

// Some of it serves only the command line.
#![cfg_attr(not(feature = "cli"), allow(dead_code, unused_imports))]

mod reading;

mod notation;

mod ott;

mod checking;

mod compiling;

mod solving;

mod generating;

mod testing;

pub(crate) mod reviewing;

mod calculus;
mod loaded;

use std::path::Path;

pub(crate) use loaded::Model;
pub(crate) use ott::starting_model as model_around_ott;
pub(crate) use reading::is_ott;
pub(crate) use solving::Truth;
pub(crate) use testing::Example;

use crate::{Error, Handle};

/// The text of a small working model.
pub(crate) fn starting_model(name: &str) -> String {
    include_str!("start.rules").replace("NAME", name)
}

impl Handle {
    /// Reads a model: a calculus in a `.rules` file. The error has every fault that was found, each
    /// with its line. A model stays in memory for good, so load it once.
    ///
    /// ```
    /// use lemmafuzz::{Handle, Property, Search};
    ///
    /// let stlc = Handle::load(concat!(env!("CARGO_MANIFEST_DIR"), "/models/stlc.rules"))?;
    /// let outcome = Search::new(Property::new(stlc.repaired())).tests(1_000).run()?;
    /// assert!(outcome.counterexample.is_none() && !outcome.is_vacuous);
    /// # Ok::<(), lemmafuzz::Error>(())
    /// ```
    pub fn load(path: impl AsRef<Path>) -> Result<Handle, Error> {
        Ok(Model::read(path.as_ref(), None)?.into_handle())
    }

    /// Reads a model from its text, as if that stood in a file `model.rules` in the current folder.
    pub fn from_rules(text: &str) -> Result<Handle, Error> {
        Ok(Model::read(Path::new("model.rules"), Some(text))?.into_handle())
    }
}
