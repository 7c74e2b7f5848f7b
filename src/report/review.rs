//! What is said of a model besides its lemmas: its examples, and its derived mutants.

use serde_json::{Value, json};

use super::json;
use super::text::layout::{count, counted};
use crate::model::reviewing::score::{Fate, Trial};
use crate::model::{Example, Truth};

#[derive(Default)]
pub struct Review {
    pub examples: Vec<Example>,
    pub score: Option<Score>,
}

/// The fates of a model's derived mutants.
pub struct Score {
    pub trials: Vec<Trial>,
    /// How many there are, tried or not.
    pub total: usize,
    /// The most cases that each was given, unless only time bounded it.
    pub cases: Option<u64>,
}

impl Trial {
    pub fn json(&self) -> Value {
        let fields = json!({
            "mutant": self.mutant.name,
            "kind": "derived",
            "description": self.mutant.description,
            "file": self.path,
            "line": self.line,
            "killed": self.fate == Fate::Killed,
            "fate": self.fate.name(),
            "generated": self.outcome.tally.generated,
            "tested": self.outcome.tally.tested,
            "program": null,
            "size": null,
        });
        let found = self.outcome.counterexample.as_ref().map_or(Value::Null, json::counterexample);
        json::joined([json::rules(self.rules), fields, found])
    }

    pub fn line(&self) -> String {
        format!(
            "{}:{}: {} (--mutant {})",
            self.path, self.line, self.mutant.description, self.mutant.name
        )
    }
}

impl Score {
    pub fn with(&self, fate: Fate) -> impl Iterator<Item = &Trial> {
        self.trials.iter().filter(move |trial| trial.fate == fate)
    }

    fn counts(&self) -> [u64; 4] {
        [Fate::Killed, Fate::Survived, Fate::AcceptsFewer, Fate::LacksInput]
            .map(|fate| self.with(fate).count() as u64)
    }

    pub fn summary(&self) -> String {
        let [killed, survived, fewer, starved] = self.counts();
        let mut text =
            format!("killed {killed} of {}", counted(killed + survived, "derived mutant"));
        text.extend(self.cases.map(|cases| format!(" within {} cases each", count(cases))));
        text.extend(
            (self.trials.len() < self.total)
                .then(|| format!(", in part: {} of {} were tried", self.trials.len(), self.total)),
        );
        let apart = [
            (fewer, "only accept fewer programs"),
            (starved, "leave a built-in without its input"),
        ];
        let apart: Vec<String> = apart
            .iter()
            .filter(|(count, _)| *count > 0)
            .map(|(count, why)| format!("{count} that {why}"))
            .collect();
        text.extend((!apart.is_empty()).then(|| format!("; set apart: {}", apart.join(", "))));
        text
    }

    fn json(&self) -> Value {
        let [killed, survived, fewer, starved] = self.counts();
        json!({ "total": self.total, "tried": self.trials.len(), "killed": killed, "survived": survived, "accepts_fewer": fewer, "lacks_input": starved })
    }
}

impl Review {
    fn failures(&self) -> impl Iterator<Item = String> {
        self.examples.iter().filter_map(|Example { text, path, line, truth, why }| match truth {
            Truth::Yes => None,
            Truth::No => Some(format!("{path}:{line}: `{text}` FAILS: {why}")),
            Truth::Unknown(why) => Some(format!("{path}:{line}: `{text}` is inconclusive: {why}")),
        })
    }

    /// The lines for the examples that do not hold.
    pub fn complaints(&self) -> Vec<(&'static str, String)> {
        self.failures().map(|failure| ("example", failure)).collect()
    }

    pub fn lines(&self, derive_command: &str) -> Vec<(&'static str, String)> {
        let held = self.examples.iter().filter(|example| example.truth == Truth::Yes).count();
        let mut lines = Vec::from_iter(
            (!self.examples.is_empty())
                .then(|| ("examples", format!("{held} of {} hold", self.examples.len()))),
        );
        lines.extend(self.complaints());
        lines.extend(self.score.iter().map(|score| ("worth", score.summary())));
        lines.extend(
            self.score
                .iter()
                .filter(|score| score.with(Fate::Survived).count() > 0)
                .map(|_| ("survivors", derive_command.to_owned())),
        );
        lines
    }

    pub fn json(&self) -> Value {
        let example = |example: &Example| {
            let (verdict, reason) = match example.truth {
                Truth::Yes => ("holds", None),
                Truth::No => ("refuted", Some(&*example.why)),
                Truth::Unknown(why) => ("inconclusive", Some(why)),
            };
            json!({ "example": example.text, "file": example.path, "line": example.line, "verdict": verdict, "reason": reason })
        };
        json!({ "examples": self.examples.iter().map(example).collect::<Vec<_>>(), "derived": self.score.as_ref().map(Score::json) })
    }
}
