//! `lint`.

use clap::Args;
use serde_json::json;

use crate::cli::app::{App, Exit, Failure};
use crate::report::text::layout::counted;

#[derive(Args)]
pub struct Lint {
    /// The models
    #[arg(required = true, value_name = "MODEL")]
    models: Vec<String>,
}

impl Lint {
    pub fn run(self, app: &App<'_>) -> Result<Exit, Failure> {
        let mut worst = Exit::Clean;
        for name in &self.models {
            let warnings = match app.model(name) {
                Ok((_, model)) => model.lint(),
                Err(error) => {
                    let message = error.to_string();
                    worst = worst.max(app.complain(&error.into()));
                    app.emit(
                        String::new,
                        || json!({ "file": name, "kind": "error", "error": message }),
                    )?;
                    continue;
                }
            };
            for warning in &warnings {
                let (file, line, column) = (&warning.path, warning.line, warning.column);
                app.emit(
                    || format!("{}\n", warning.rendered),
                    || json!({ "file": file, "line": line, "column": column, "kind": warning.kind, "message": warning.message }),
                )?;
                worst = worst.max(Exit::Refuted);
            }
            if !warnings.is_empty() {
                app.say(&format!("{name}: {}\n", counted(warnings.len() as u64, "warning")))?;
            }
        }
        Ok(worst)
    }
}
