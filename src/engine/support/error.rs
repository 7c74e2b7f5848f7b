//! What can be wrong with a request.

/// An unknown id, a malformed saved file, or a search that cannot be made.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct Error(pub(crate) String);

impl Error {
    /// Says that `given` is no `kind`, and names the nearest that is.
    pub(crate) fn unknown<'a>(
        kind: &str,
        given: &str,
        known: impl IntoIterator<Item = &'a str>,
    ) -> Error {
        let known: Vec<&str> = known.into_iter().collect();
        let lowered = given.to_lowercase();
        let likeness = |id: &str| {
            strsim::normalized_damerau_levenshtein(id, &lowered)
                + if id.contains(&lowered) { 0.5 } else { 0.0 }
        };
        Error(match known.iter().rev().max_by(|a, b| likeness(a).total_cmp(&likeness(b))) {
            Some(nearest) => format!(
                "unknown {kind} `{given}`; did you mean `{nearest}`? (known: {})",
                known.join(", ")
            ),
            None => format!("unknown {kind} `{given}`; this calculus has none"),
        })
    }
}
