//! `replay`.

use std::path::PathBuf;

use clap::Args;
use serde_json::json;

use crate::cli::app::{App, Exit, Failure};
use crate::cli::input::{CalculusFlag, calculus_of, files_in};
use crate::report::text::layout::counted;

#[derive(Args)]
pub struct Replay {
    /// Folders of saved counterexamples, or single files
    #[arg(required = true, value_name = "DIR")]
    paths: Vec<PathBuf>,
    #[command(flatten)]
    calculus: CalculusFlag,
}

impl Replay {
    pub fn run(self, app: &App<'_>) -> Result<Exit, Failure> {
        let files = files_in(&self.paths, |path| calculus_of(app, path).is_some())?;
        let (mut replayed, mut surprises, mut unrecorded) = (0, 0, 0);
        let exit = self.calculus.for_each(app, &files, "verdict", |source| {
            let Some(saved) = source.recorded()? else {
                unrecorded += 1;
                app.note(&format!("{}: passed over, since it records no verdict", source.path));
                return Ok(Exit::Clean);
            };
            let (rules, recorded) = (saved.property.rules(), saved.verdict);
            let (verdict, in_part) = saved.replay_in_detail();
            let extent = in_part.map(|why| format!(" in part ({why})")).unwrap_or_default();
            replayed += 1;
            surprises += u64::from(verdict != recorded);
            let standing = if verdict == recorded {
                "as recorded".to_owned()
            } else {
                format!("SURPRISE: recorded as {recorded}")
            };
            let fields = json!({
                "claim": saved.claim,
                "verdict": verdict.to_string(),
                "in_part": in_part,
                "recorded": recorded.to_string(),
                "as_recorded": verdict == recorded,
            });
            app.emit(
                || {
                    format!(
                        "{}: {} under {rules}: {verdict}{extent}, {standing}\n",
                        source.path, saved.claim
                    )
                },
                || source.json(rules, fields),
            )?;
            Ok(if verdict == recorded { Exit::Clean } else { Exit::Refuted })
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
}
