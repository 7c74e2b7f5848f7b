//! `init`.

use std::io::Write;
use std::path::PathBuf;

use clap::Args;
use serde_json::json;

use crate::cli::app::{App, Exit, Failure};
use crate::cli::{gallery, models, save};
use crate::model::{is_ott, model_around_ott, starting_model};
use crate::report::replay::quoted;

#[derive(Args)]
pub struct Init {
    /// The name of the calculus. The model is written to NAME.rules
    ///
    /// An Ott file in its place gives the name, and is included.
    name: String,
    /// Ott files to include, in the order in which they are merged
    #[arg(value_name = "FILE.ott")]
    files: Vec<PathBuf>,
    /// Write the gallery's model of this name, such as missing-try or ml-references
    #[arg(long, conflicts_with = "files")]
    gallery: bool,
}

impl Init {
    pub fn run(mut self, app: &App<'_>) -> Result<Exit, Failure> {
        if let Some(other) = self.files.iter().find(|file| !is_ott(file)) {
            return Err(Failure::new(format!("expected an Ott file, found `{}`", other.display())));
        }
        if is_ott(self.name.as_ref()) && !self.gallery {
            self.files.insert(0, PathBuf::from(&self.name));
            let stem = self.files[0].file_stem().unwrap_or_default().to_string_lossy();
            self.name = stem.replace(|c: char| !c.is_alphanumeric() && c != '_', "-");
        }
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
        let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty());
        let include = |file: &PathBuf| {
            folder.map_or_else(|| file.display().to_string(), |it| models::relative(it, file))
        };
        let (text, next) = match &self.files[..] {
            [] if self.gallery => (gallery::model(name)?.to_owned(), "test it"),
            [] => (starting_model(name), "test it"),
            files => {
                let includes: Vec<String> = files.iter().map(include).collect();
                (model_around_ott(name, files, &includes)?, "choose from its drafts, and test it")
            }
        };
        let written =
            std::fs::File::create_new(&path).and_then(|mut file| file.write_all(text.as_bytes()));
        written.map_err(Failure::cannot("write", &path))?;
        let file = path.display().to_string();
        // A model of the gallery has a name of its own.
        let name = if self.gallery { app.models.load(&path)?.name() } else { name };
        app.emit(
            || format!("wrote {file}; {next} with\n    {} audit {}\n", app.program, quoted(&file)),
            || json!({ "file": file, "calculus": name }),
        )?;
        Ok(Exit::Clean)
    }
}
