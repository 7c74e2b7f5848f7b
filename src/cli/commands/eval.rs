//! `eval`.

use clap::Args;

use crate::cli::app::{App, Exit, Failure};
use crate::cli::flags::RuleFlags;
use crate::cli::input::Files;
use crate::report::json;
use crate::report::text::verdicts;

#[derive(Args)]
pub struct Eval {
    #[command(flatten)]
    files: Files,
    #[command(flatten)]
    rules: RuleFlags,
}

impl Eval {
    pub fn run(self, app: &App<'_>) -> Result<Exit, Failure> {
        self.files.for_each(app, "outcome", |source| {
            let calculus = source.program.calculus();
            let rules = self.rules.rule_set(calculus)?;
            source.note_other_rules(app, rules);
            let answer = source
                .program
                .evaluate(rules)
                .ok_or_else(|| Failure::lacks(calculus, "evaluator"))?;
            app.emit(
                || verdicts::answer(&answer, rules, &source.path),
                || source.json(rules, json::answer(&answer, "value")),
            )?;
            Ok(if answer.outcome == "value" { Exit::Clean } else { Exit::NothingTested })
        })
    }
}
