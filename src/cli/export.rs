//! `export`.

use std::path::PathBuf;

use clap::{Args, ValueEnum};
use serde_json::json;

use super::app::{App, Exit, Failure};
use super::input::CalculusFlag;
use super::rescript;
use crate::Handle;
use crate::calculi::Dataflow;

#[derive(Clone, Copy, ValueEnum)]
enum Language {
    /// ReScript 12, for a simply typed `dataflow` program
    Rescript,
}

#[derive(Args)]
pub struct Export {
    /// The program; - is standard input
    file: PathBuf,
    #[command(flatten)]
    calculus: CalculusFlag,
    /// The language
    #[arg(long, value_name = "LANGUAGE")]
    to: Language,
}

impl Export {
    pub fn run(self, app: &App<'_>) -> Result<Exit, Failure> {
        let Language::Rescript = self.to;
        self.calculus.for_each(app, std::slice::from_ref(&self.file), "outcome", |source| {
            if source.program.calculus() != Handle::of::<Dataflow>() {
                return Err(Failure::lacks(source.program.calculus(), "translation to ReScript"));
            }
            match rescript::file(&source.program) {
                Ok(code) => {
                    app.emit(
                        || code.clone(),
                        || json!({ "file": source.path, "outcome": "exported", "code": code }),
                    )?;
                    Ok(Exit::Clean)
                }
                Err(reason) => {
                    app.note(&format!(
                        "{}: ReScript cannot express this program: {reason}",
                        source.path
                    ));
                    app.emit(
                        String::new,
                        || json!({ "file": source.path, "outcome": "rejected", "reason": reason }),
                    )?;
                    Ok(Exit::NothingTested)
                }
            }
        })
    }
}
