//! The models of `models/gallery`, for an installed copy that has no checkout beside it.

use crate::Error;

macro_rules! models {
    ($($name:literal),* $(,)?) => {
        &[$(($name, include_str!(concat!("../../models/gallery/", $name, ".rules")))),*]
    };
}

const MODELS: &[(&str, &str)] = models![
    "compiler",
    "covariant-arrays",
    "covariant-methods",
    "featherweight-java",
    "intersection-references",
    "java-conditional",
    "linear",
    "merge",
    "missing-try",
    "ml-callcc",
    "ml-references",
    "noninterference",
    "quantifier-join",
    "union-refinement",
];

pub fn model(name: &str) -> Result<&'static str, Error> {
    let found = MODELS.iter().find(|(known, _)| *known == name).map(|(_, text)| *text);
    found.ok_or_else(|| Error::unknown("gallery model", name, MODELS.iter().map(|model| model.0)))
}
