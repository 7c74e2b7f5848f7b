//! `type`.

use clap::Args;
use serde_json::json;

use crate::cli::app::{App, Exit, Failure};
use crate::cli::flags::RuleFlags;
use crate::cli::input::Files;
use crate::report::json;
use crate::report::text::verdicts;

#[derive(Args)]
pub struct Type {
    #[command(flatten)]
    files: Files,
    #[command(flatten)]
    rules: RuleFlags,
}

impl Type {
    pub fn run(self, app: &App<'_>) -> Result<Exit, Failure> {
        self.files.for_each(app, "outcome", |source| {
            let (calculus, path) = (source.program.calculus(), &source.path);
            let rules = self.rules.rule_set(calculus)?;
            source.note_other_rules(app, rules);
            match source
                .program
                .type_of(rules)
                .ok_or_else(|| Failure::lacks(calculus, "type checker"))?
            {
                Ok(answer) => {
                    app.emit(
                        || verdicts::answer(&answer, rules, path),
                        || source.json(rules, json::answer(&answer, "type")),
                    )?;
                    Ok(if answer.outcome == "typed" { Exit::Clean } else { Exit::NothingTested })
                }
                Err(rejection) => {
                    let text = || {
                        format!(
                            "{path} ({rules}): rejected\n{}",
                            verdicts::rejection(&rejection, path, &source.text)
                        )
                    };
                    let why = json::rejection(&rejection, &source.text);
                    app.emit(text, || {
                        source.json(
                            rules,
                            json::joined([json!({ "outcome": "rejected", "type": null }), why]),
                        )
                    })?;
                    Ok(Exit::NothingTested)
                }
            }
        })
    }
}
