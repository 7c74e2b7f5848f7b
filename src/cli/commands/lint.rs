//! `lint`.

use std::path::PathBuf;

use clap::Args;
use serde_json::json;

use crate::cli::app::{App, Exit, Failure};
use crate::model::{Model, is_ott};
use crate::report::text::layout::counted;

#[derive(Args)]
pub struct Lint {
    /// The models, or Ott files, which are merged in their order
    #[arg(required = true, value_name = "MODEL")]
    models: Vec<String>,
}

impl Lint {
    pub fn run(self, app: &App<'_>) -> Result<Exit, Failure> {
        let mut worst = Exit::Clean;
        let (ott, models): (Vec<_>, Vec<_>) =
            self.models.iter().partition(|name| is_ott(name.as_ref()));
        let files: Vec<PathBuf> = ott.iter().map(PathBuf::from).collect();
        let merged = ott.first().map(|name| {
            (*name, Model::of_ott(&files).map(|model| (model.lint(), Some(model.ott_rules()))))
        });
        let singly = (models.into_iter())
            .map(|name| (name, app.model(name).map(|(_, model)| (model.lint(), None))));
        for (name, linted) in merged.into_iter().chain(singly) {
            let (warnings, rules) = match linted {
                Ok(linted) => linted,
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
            let total = counted(warnings.len() as u64, "warning");
            if let Some([read, unread]) = rules {
                let more = if files.len() > 1 {
                    format!(" and {} more", files.len() - 1)
                } else {
                    String::new()
                };
                app.emit(
                    || {
                        format!(
                            "{name}{more}: {} read, {unread} not; {total}\n",
                            counted(read as u64, "rule")
                        )
                    },
                    || json!({ "file": name, "kind": "rules", "read": read, "unread": unread }),
                )?;
            } else if !warnings.is_empty() {
                app.say(&format!("{name}: {total}\n"))?;
            }
        }
        Ok(worst)
    }
}
