//! Reads the files of a model into declarations. It knows the layout of the language, and leaves
//! everything in the model's own notation as text.

mod declarations;
mod foreign;
mod keywords;
mod lines;
mod rules;
mod sources;

pub(super) use declarations::*;
pub(super) use foreign::*;
pub(crate) use keywords::is_ott;
pub(super) use keywords::read;
pub(super) use sources::{Problem, Sources, Text, nearest};
