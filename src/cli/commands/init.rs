//! `init`.

use std::io::Write;
use std::path::PathBuf;

use clap::Args;
use serde_json::json;

use crate::cli::app::{App, Exit, Failure};
use crate::cli::{models, save};
use crate::report::replay::quoted;

#[derive(Args)]
pub struct Init {
    /// The name of the calculus. The model is written to NAME.rules
    name: String,
}

impl Init {
    pub fn run(self, app: &App<'_>) -> Result<Exit, Failure> {
        let stem = self.name.strip_suffix(&format!(".{}", models::EXTENSION)).unwrap_or(&self.name);
        let path = PathBuf::from(format!("{stem}.{}", models::EXTENSION));
        let name = stem.rsplit(std::path::is_separator).next().unwrap_or_default();
        let is_plain = |c: char| c.is_alphanumeric() || matches!(c, '-' | '_');
        if !name.starts_with(char::is_alphanumeric) || !name.chars().all(is_plain) {
            return Err(Failure::new(format!(
                "`{name}` cannot be the extension of programs: use letters, digits, `-` and `_`"
            )));
        }
        if app.calculi.iter().any(|calculus| calculus.name().eq_ignore_ascii_case(name)) {
            return Err(Failure::new(format!("`{name}` is the name of a built-in calculus")));
        }
        save::require_place_for(&path)?;
        let written = std::fs::File::create_new(&path)
            .and_then(|mut file| file.write_all(crate::model::starting_model(name).as_bytes()));
        written.map_err(Failure::cannot("write", &path))?;
        let file = path.display().to_string();
        app.emit(
            || format!("wrote {file}; test it with\n    {} audit {}\n", app.program, quoted(&file)),
            || json!({ "file": file, "calculus": name }),
        )?;
        Ok(Exit::Clean)
    }
}
