//! `export`.

use std::path::PathBuf;

use clap::{Args, ValueEnum};
use serde_json::json;

use crate::cli::app::{App, Exit, Failure};
use crate::cli::input::CalculusFlag;
use crate::cli::outside::rescript;

#[derive(Clone, Copy, ValueEnum)]
enum Language {
    /// ReScript 12, for a simply typed program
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
            let translation = rescript::translation(source.program.calculus())?;
            match (translation.statements)(&source.program) {
                Ok(statements) => {
                    let code = format!("{}\n{statements}", translation.prelude);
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
