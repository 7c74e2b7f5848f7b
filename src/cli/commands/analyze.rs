//! `analyze`.

use clap::Args;
use serde_json::json;

use crate::cli::app::{App, Exit, Failure};
use crate::cli::flags::RuleFlags;
use crate::cli::input::Files;
use crate::engine::calculus::analysis::Unanalyzed;
use crate::report::json;
use crate::report::text::{analysis, verdicts};

#[derive(Args)]
#[command(mut_arg("rules", |rules| rules.help("The rule set [default: repaired]")))]
pub struct Analyze {
    #[command(flatten)]
    files: Files,
    #[command(flatten)]
    rules: RuleFlags,
}

impl Analyze {
    pub fn run(self, app: &App<'_>) -> Result<Exit, Failure> {
        // The published rules call values dead that are not.
        let flags = self.rules.or_repaired();
        self.files.for_each(app, "outcome", |source| {
            let (calculus, path) = (source.program.calculus(), &source.path);
            let rules = flags.rule_set(calculus)?;
            let analyzed = source.program.analyze(rules);
            source.note_other_rules(app, rules);
            let (text, fields) = match analyzed
                .ok_or_else(|| Failure::lacks(calculus, "analysis"))?
            {
                Ok(found) => {
                    app.emit(
                        || analysis::text(&found, rules, path, &source.text),
                        || source.json(rules, json::analysis(&found)),
                    )?;
                    return Ok(Exit::Clean);
                }
                Err(Unanalyzed::Rejected(rejection)) => (
                    format!("rejected\n{}", verdicts::rejection(&rejection, path, &source.text)),
                    json::joined([
                        json!({ "outcome": "rejected", "dead": null }),
                        json::rejection(&rejection, &source.text),
                    ]),
                ),
                Err(Unanalyzed::OverLimit(limit)) => (
                    format!("over limit: {limit}\n"),
                    json!({ "outcome": "over-limit", "dead": null, "reason": limit }),
                ),
            };
            app.emit(|| format!("{path} ({rules}): {text}"), || source.json(rules, fields))?;
            Ok(Exit::NothingTested)
        })
    }
}
