//! `replay`.

use std::path::{Path, PathBuf};

use clap::Args;
use serde_json::{Value, json};

use crate::cli::app::{App, Exit, Failure};
use crate::cli::input::{CalculusFlag, Source, files_in};
use crate::cli::outside::trial::Limits;
use crate::cli::{interrupt, saved_difference};
use crate::engine::checking::regression::Header;
use crate::engine::runs::differential::CLAIM;
use crate::report::json;
use crate::report::text::layout::counted;
use crate::{Regression, RuleSet, Verdict};

#[derive(Args)]
pub struct Replay {
    /// Folders of saved counterexamples, or single files
    #[arg(required = true, value_name = "DIR")]
    paths: Vec<PathBuf>,
    #[command(flatten)]
    calculus: CalculusFlag,
    #[command(flatten)]
    limits: Limits,
}

/// What a file gives now, and what it records.
struct Replayed {
    rules: RuleSet,
    claim: String,
    verdict: Verdict,
    recorded: Verdict,
    in_part: Option<&'static str>,
    /// The values, for a file of `diff`: that of the reference now, and that on record.
    values: Option<(String, String)>,
}

impl Replay {
    pub fn run(self, app: &App<'_>) -> Result<Exit, Failure> {
        if let Some(file) = self.limits.file_on_trial() {
            self.calculus.read(app, &file)?.recorded()?.map(|saved| saved.replay());
            return Ok(Exit::Clean);
        }
        let files = files_in(&self.paths, |path| self.calculus.claims(app, path))?;
        let (mut replayed, mut surprises, mut unrecorded) = (0, 0, 0);
        let exit = self.calculus.for_each(app, &files, "verdict", |source| {
            let result = match source.recorded()? {
                Some(saved) => Some(self.counterexample(app, source, saved)?),
                None => difference(source)?,
            };
            let Some(result) = result else {
                unrecorded += 1;
                app.note(&format!("{}: passed over, since it records no verdict", source.path));
                return Ok(Exit::Clean);
            };
            replayed += 1;
            surprises += u64::from(!result.is_as_recorded());
            app.emit(|| result.text(&source.path), || source.json(result.rules, result.json()))?;
            Ok(if result.is_as_recorded() { Exit::Clean } else { Exit::Refuted })
        })?;
        if replayed == 0 && exit == Exit::Clean {
            return Err(Failure::new(
                "there is no saved counterexample to replay; `search --save DIR` writes them",
            ));
        }
        let passed_over =
            if unrecorded == 0 { String::new() } else { format!(", {unrecorded} passed over") };
        app.say(&format!(
            "{} replayed, {}{passed_over}\n",
            counted(replayed, "file"),
            counted(surprises, "surprise")
        ))?;
        Ok(exit)
    }

    fn counterexample(
        &self,
        app: &App<'_>,
        source: &Source,
        saved: Regression,
    ) -> Result<Replayed, Failure> {
        let mut overrun = None;
        if saved.is_an_overrun() {
            interrupt::defer();
            let saved = saved.clone();
            overrun =
                self.limits.overrun(app, Path::new(&source.path), move || _ = saved.replay())?;
        }
        let (verdict, in_part) =
            overrun.map_or_else(|| saved.replay_in_detail(), |_| (Verdict::Refuted, None));
        let (rules, recorded) = (saved.property.rules(), saved.verdict);
        Ok(Replayed { rules, claim: saved.claim, verdict, recorded, in_part, values: None })
    }
}

/// A file of `diff` names no command, and none from a file should be run. So only the reference is.
fn difference(source: &Source) -> Result<Option<Replayed>, Failure> {
    let calculus = source.program.calculus();
    let record = saved_difference::read(calculus, &Header::of(&source.text).lines)
        .map_err(Failure::cannot("replay", Path::new(&source.path)))?;
    let Some((rules, value)) = record else { return Ok(None) };
    let answer =
        source.program.evaluate(rules).ok_or_else(|| Failure::lacks(calculus, "evaluator"))?;
    let now = if answer.outcome == "value" { answer.text } else { answer.to_string() };
    Ok(Some(Replayed {
        rules,
        claim: CLAIM.to_owned(),
        verdict: if now == value { Verdict::Holds } else { Verdict::Refuted },
        recorded: Verdict::Holds,
        in_part: Some("only the reference is run; `diff --corpus` runs the implementation"),
        values: Some((now, value)),
    }))
}

impl Replayed {
    fn is_as_recorded(&self) -> bool {
        self.verdict == self.recorded
    }

    fn text(&self, path: &str) -> String {
        let (now, recorded) = match &self.values {
            Some((now, recorded)) => (format!("gives {now}"), recorded.clone()),
            None => (self.verdict.to_string(), self.recorded.to_string()),
        };
        let lead = if self.values.is_some() { "" } else { " in part" };
        let extent = self.in_part.map(|why| format!("{lead} ({why})")).unwrap_or_default();
        let standing = if self.is_as_recorded() {
            "as recorded".to_owned()
        } else {
            format!("SURPRISE: recorded as {recorded}")
        };
        format!("{path}: {} under {}: {now}{extent}, {standing}\n", self.claim, self.rules)
    }

    fn json(&self) -> Value {
        let fields = json!({
            "claim": self.claim,
            "verdict": self.verdict.to_string(),
            "in_part": self.in_part,
            "recorded": self.recorded.to_string(),
            "as_recorded": self.is_as_recorded(),
        });
        let values = self
            .values
            .as_ref()
            .map(|(now, recorded)| json!({ "expected": recorded, "actual": now }));
        json::joined([fields, values.unwrap_or_default()])
    }
}
