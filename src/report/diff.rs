//! The result of a comparison with another implementation.

use crate::engine::runs::differential::{Behaviour, Difference};
use crate::{RuleSet, Tally};

pub struct DiffReport {
    pub rules: RuleSet,
    pub tally: Tally,
    pub difference: Option<Difference>,
    pub replay: String,
    pub saved: Option<String>,
}

pub fn describe(behaviour: &Behaviour) -> String {
    match behaviour {
        Behaviour::Prints(text) if text.is_empty() => "prints nothing".to_owned(),
        Behaviour::Prints(text) => format!("prints {text:.500}"),
        Behaviour::Crashes(how) => format!("crashes: {how}"),
        Behaviour::TimesOut => "times out".to_owned(),
    }
}

impl DiffReport {
    pub fn verdict(&self) -> &'static str {
        match (&self.difference, self.tally.tested) {
            (Some(_), _) => "refuted",
            (None, 0) => "vacuous",
            (None, _) => "holds",
        }
    }
}
