//! The one place where programs are read from files.

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use clap::Args;
use serde_json::{Value, json};

use super::app::{App, Exit, Failure};
use super::models;
use super::{interrupt, saved_difference};
use crate::engine::checking::regression::Header;
use crate::engine::support::limits::{MAX_SOURCE_BYTES, source_too_long};
use crate::engine::support::panics::attempt;
use crate::report::json;
use crate::report::text::snippet;
use crate::{Error, Handle, Program, Regression, RuleSet};

/// A file that holds a program.
pub struct Source {
    pub path: String,
    pub text: String,
    pub program: Program,
}

/// The bytes of a file, or of standard input for `-`.
pub fn read_bytes(path: &Path) -> Result<Vec<u8>, Failure> {
    // UTF-16 takes twice the room.
    let most = 2 * MAX_SOURCE_BYTES + 2;
    let reader: Box<dyn Read> = if path == Path::new("-") {
        Box::new(io::stdin())
    } else {
        Box::new(File::open(path).map_err(Failure::cannot("read", path))?)
    };
    let mut bytes = Vec::new();
    reader.take(most as u64 + 1).read_to_end(&mut bytes).map_err(Failure::cannot("read", path))?;
    if bytes.len() > most {
        Err(Failure::cannot("read", path)(source_too_long()))
    } else {
        Ok(bytes)
    }
}

impl Source {
    pub fn read(path: &Path, calculus: Handle) -> Result<Source, Failure> {
        let text = crate::engine::syntax::decode::decode(&read_bytes(path)?);
        if text.len() > MAX_SOURCE_BYTES {
            return Err(Failure::cannot("read", path)(source_too_long()));
        }
        let path = path.display().to_string();
        match calculus.parse(&Header::of(&text).blank_out(&text)) {
            Ok(program) => Ok(Source { path, text, program }),
            Err(error) => {
                let places: Vec<_> = [(error.span, "")].into_iter().chain(error.related).collect();
                let (line, column) = snippet::position(&text, error.span);
                let (title, notes) = error.message.split_once('\n').unwrap_or((&error.message, ""));
                let rendered = snippet::render("error", title, &path, &text, &places);
                let rendered =
                    notes.lines().fold(rendered, |text, note| format!("{text}   = {note}\n"));
                Err(Failure::InSource {
                    message: format!("{path}:{line}:{column}: {error}"),
                    rendered,
                })
            }
        }
    }

    /// What the file records, if it is a saved counterexample.
    pub fn recorded(&self) -> Result<Option<Regression>, Failure> {
        let header = Header::of(&self.text);
        let regression =
            header.records_a_verdict().then(|| header.regression(self.program.clone()));
        regression.transpose().map_err(|error| Failure::new(format!("{}: {error}", self.path)))
    }

    /// The rules that the file records, if they are not `rules`.
    pub fn other_rules(&self, rules: RuleSet) -> Result<Option<RuleSet>, Failure> {
        let recorded = match self.recorded()? {
            Some(saved) => Some(saved.property.rules()),
            None => saved_difference::read(rules.calculus(), &Header::of(&self.text).lines)
                .map_err(|error| Failure::new(format!("{}: {error}", self.path)))?
                .map(|(rules, _)| rules),
        };
        Ok(recorded.filter(|recorded| *recorded != rules))
    }

    /// A verdict under other rules than the file's own is easily taken for a verdict on its finding.
    pub fn note_other_rules(&self, app: &App<'_>, rules: RuleSet) {
        let note = match self.other_rules(rules) {
            Ok(None) => return,
            Ok(Some(other)) => format!(
                "{} records the rules `{other}`, not `{rules}`; `replay` or `--rules {other}` takes them",
                self.path
            ),
            Err(Failure::Message(why) | Failure::InSource { message: why, .. }) => why,
        };
        app.note(&format!("note: {note}"));
    }

    /// `file` and the rules, then `fields`.
    pub fn json(&self, rules: RuleSet, fields: Value) -> Value {
        let other = self.other_rules(rules).ok().flatten();
        let other = other.map(|other| json!({ "recorded_rules": other.to_string() }));
        json::joined([
            json!({ "file": self.path }),
            json::rules(rules),
            fields,
            other.unwrap_or_default(),
        ])
    }
}

/// Some editors add `.txt` behind the user's back.
fn extension(path: &Path) -> Option<String> {
    let name = path.file_name()?.to_string_lossy();
    let name = name.strip_suffix(".txt").or(name.strip_suffix(".TXT")).unwrap_or(&name);
    name.rsplit_once('.').map(|(_, extension)| extension.to_owned())
}

pub fn is_program_of(calculus: Handle, path: &Path) -> bool {
    extension(path)
        .is_some_and(|extension| extension.to_lowercase() == calculus.name().to_lowercase())
}

/// The calculus of a file: the model that it records, or else what its extension names.
pub fn calculus_of(app: &App<'_>, path: &Path) -> Option<Result<Handle, Error>> {
    let beside = || models::beside(path, &extension(path)?);
    let built_in = app.calculi.iter().copied().find(|calculus| is_program_of(*calculus, path));
    let model = match models::recorded_in(path) {
        Some(recorded) if recorded.is_file() => recorded,
        _ if built_in.is_some() => return built_in.map(Ok),
        recorded => beside().or(recorded)?,
    };
    Some(app.models.load(&model))
}

#[derive(Args)]
pub struct CalculusFlag {
    /// The calculus, or the path of a model [default: what the file records, or its extension names]
    #[arg(long, value_name = "NAME")]
    calculus: Option<String>,
}

impl CalculusFlag {
    /// Whether a file in a folder is a program.
    pub fn claims(&self, app: &App<'_>, path: &Path) -> bool {
        match self.calculus.as_ref().map(|name| app.calculus(name)) {
            Some(Ok(model)) if model.is_model() => is_program_of(model, path),
            Some(Err(_)) => true,
            _ => calculus_of(app, path).is_some(),
        }
    }

    pub fn read(&self, app: &App<'_>, path: &Path) -> Result<Source, Failure> {
        let named = self.calculus.as_ref().map(|name| app.calculus(name));
        let calculus = match (named.or_else(|| calculus_of(app, path)), app.calculi) {
            (Some(calculus), _) => calculus?,
            (None, &[calculus]) => calculus,
            (None, _) => {
                if path != Path::new("-") {
                    read_bytes(path)?;
                }
                let extensions: Vec<String> =
                    app.calculi.iter().map(|calculus| format!(".{}", calculus.name())).collect();
                let advice = format!(
                    "give --calculus, with the path of its model if it has one, or a name that ends in one of {}",
                    extensions.join(", ")
                );
                return Err(Failure::cannot("tell the calculus of", path)(advice));
            }
        };
        Source::read(path, calculus)
    }

    /// Does `work` on each file. A bad one is reported, as `"error"` in `field`, and stops no other.
    pub fn for_each(
        &self,
        app: &App<'_>,
        paths: &[PathBuf],
        field: &str,
        mut work: impl FnMut(&Source) -> Result<Exit, Failure>,
    ) -> Result<Exit, Failure> {
        let mut worst = Exit::Clean;
        for (done, path) in paths.iter().enumerate() {
            if interrupt::is_requested() {
                app.note(&format!("interrupted after {done} of {} files", paths.len()));
                break;
            }
            let done =
                attempt(|| work(&self.read(app, path)?)).unwrap_or_else(|error| Err(error.into()));
            let exit = done.or_else(|failure| refuse(app, path, field, &failure))?;
            worst = worst.max(exit);
        }
        Ok(worst)
    }
}

/// Reports a file or a folder that cannot be used.
fn refuse(app: &App<'_>, path: &Path, field: &str, failure: &Failure) -> Result<Exit, Failure> {
    let (Failure::Message(message) | Failure::InSource { message, .. }) = failure;
    let (exit, file) = (app.complain(failure), path.display().to_string());
    app.emit(String::new, || json!({ "file": file, field: "error", "error": message }))?;
    Ok(exit)
}

#[derive(Args)]
pub struct Files {
    /// Files of programs, or folders of them; - is standard input
    #[arg(required = true, value_name = "FILE")]
    paths: Vec<PathBuf>,
    #[command(flatten)]
    calculus: CalculusFlag,
}

impl Files {
    pub fn for_each(
        &self,
        app: &App<'_>,
        field: &str,
        work: impl FnMut(&Source) -> Result<Exit, Failure>,
    ) -> Result<Exit, Failure> {
        let named = self.calculus.calculus.as_ref().and_then(|name| app.calculus(name).ok());
        let is_program = |path: &Path| {
            named
                .map_or_else(|| self.calculus.claims(app, path), |named| is_program_of(named, path))
        };
        let (mut files, mut worst) = (Vec::new(), Exit::Clean);
        for path in &self.paths {
            let none = || Failure::new(format!("{} has no program", path.display()));
            let found = files_in(std::slice::from_ref(path), is_program);
            match found.and_then(|found| if found.is_empty() { Err(none()) } else { Ok(found) }) {
                Ok(found) => files.extend(found),
                Err(failure) => worst = refuse(app, path, field, &failure)?,
            }
        }
        Ok(worst.max(self.calculus.for_each(app, &files, field, work)?))
    }
}

/// The files that are named, and those in the named folders that `wanted` accepts, in a fixed
/// order. Hidden files and folders are passed over.
pub fn files_in(
    paths: &[PathBuf],
    wanted: impl Fn(&Path) -> bool,
) -> Result<Vec<PathBuf>, Failure> {
    let mut files = Vec::new();
    for path in paths {
        if !path.is_dir() {
            files.push(path.clone());
            continue;
        }
        let is_visible = |entry: &walkdir::DirEntry| {
            entry.depth() == 0 || !entry.file_name().to_string_lossy().starts_with('.')
        };
        for entry in
            walkdir::WalkDir::new(path).sort_by_file_name().into_iter().filter_entry(is_visible)
        {
            let found = entry.map_err(Failure::cannot("read", path))?.into_path();
            if found.is_file() && wanted(&found) {
                files.push(found);
            }
        }
    }
    Ok(files)
}

/// The programs of a corpus. Every bad file is reported before the search is refused.
pub fn corpus(
    app: &App<'_>,
    calculus: Handle,
    folders: &[PathBuf],
) -> Result<Vec<Program>, Failure> {
    let files = files_in(folders, |path| is_program_of(calculus, path))?;
    if let (Some(folder), []) = (folders.first(), files.as_slice()) {
        return Err(Failure::new(format!("{} has no .{} file", folder.display(), calculus.name())));
    }
    let read = |path: &PathBuf| {
        Source::read(path, calculus).map_err(|failure| app.complain(&failure)).ok()
    };
    let programs: Vec<Program> =
        files.iter().filter_map(read).map(|source| source.program).collect();
    match files.len() - programs.len() {
        0 => Ok(programs),
        bad => {
            Err(Failure::new(format!("{bad} of the corpus's {} files cannot be used", files.len())))
        }
    }
}
