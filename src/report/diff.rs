//! The result of a comparison with another implementation.

use crate::RuleSet;
use crate::engine::runs::differential::{Behaviour, Compared, FLAKY};

pub struct DiffReport {
    pub rules: RuleSet,
    pub seed: Option<u64>,
    pub compared: Compared,
    /// Why it did not get through its programs, if it did not.
    pub cut_short: Option<&'static str>,
    pub replay: String,
    pub saved: Option<String>,
}

pub fn describe(behaviour: &Behaviour) -> String {
    match behaviour {
        Behaviour::Prints(text) if text.is_empty() => "prints nothing".to_owned(),
        Behaviour::Prints(text) => format!("prints {text:.500}"),
        Behaviour::Crashes { status, errors } => format!("crashes: {status}{errors}"),
        Behaviour::TimesOut => "times out".to_owned(),
        Behaviour::IsUnable(why) => format!("meets {why}"),
    }
}

impl DiffReport {
    pub fn verdict(&self) -> &'static str {
        match &self.compared {
            Compared { difference: Some(_), .. } => "refuted",
            Compared { flaky: Some(_), .. } => FLAKY,
            Compared { tally, .. } if tally.tested == 0 => "vacuous",
            _ => "holds",
        }
    }
}
