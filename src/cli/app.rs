//! What every command shares: the calculi, the output, failures and exit codes.

use std::ffi::OsString;
use std::io::{self, Write};
use std::path::Path;
use std::process::ExitCode;
use std::sync::atomic::{AtomicBool, Ordering};

use serde_json::Value;

use super::models::{self, Models};
use crate::engine::programs::stream::REPLAY;
use crate::model::Model;
use crate::{Error, Handle, Verdict};

/// The outcomes of a command. Of several files, the greatest sets the exit code.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Exit {
    Clean,
    NothingTested,
    Refuted,
    BadInput,
    Interrupted,
}

impl From<Exit> for ExitCode {
    fn from(exit: Exit) -> ExitCode {
        ExitCode::from(match exit {
            Exit::Clean => 0,
            Exit::Refuted => 1,
            Exit::BadInput => 2,
            Exit::NothingTested => 3,
            Exit::Interrupted => 130,
        })
    }
}

impl From<Verdict> for Exit {
    fn from(verdict: Verdict) -> Exit {
        match verdict {
            Verdict::Refuted => Exit::Refuted,
            Verdict::Rejected | Verdict::Inconclusive => Exit::NothingTested,
            Verdict::Holds => Exit::Clean,
        }
    }
}

impl Exit {
    /// From the verdict of a search.
    pub fn of_search(verdict: &str) -> Exit {
        match verdict {
            "refuted" => Exit::Refuted,
            "vacuous" | "flaky" => Exit::NothingTested,
            "error" => Exit::BadInput,
            _ => Exit::Clean,
        }
    }
}

/// Why a command, or its work on one file, cannot go on.
pub enum Failure {
    Message(String),
    /// A message, and the same with the source line and a caret.
    InSource {
        message: String,
        rendered: String,
    },
}

impl Failure {
    pub fn new(message: impl Into<String>) -> Failure {
        Failure::Message(message.into())
    }

    pub fn lacks(calculus: Handle, what: &str) -> Failure {
        Failure::new(format!("`{}` has no {what}", calculus.name()))
    }

    /// For `map_err`: `cannot read x.txt: …`.
    pub fn cannot<E: std::fmt::Display>(verb: &str, path: &Path) -> impl Fn(E) -> Failure {
        move |error| Failure::new(format!("cannot {verb} {}: {error}", path.display()))
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Failure {
        Failure::Message(error.to_string())
    }
}

pub struct App<'a> {
    pub calculi: &'a [Handle],
    /// The name by which the program was called, for replay commands.
    pub program: String,
    pub json: bool,
    /// Whether the arguments are those of the process, so that starting it again repeats the command.
    pub owns_process: bool,
    pub models: Models,
    is_unread: AtomicBool,
}

impl<'a> App<'a> {
    pub fn new(calculi: &'a [Handle], arguments: &[OsString], json: bool) -> App<'a> {
        let name = arguments.first().and_then(|path| Path::new(path).file_stem()?.to_str());
        let program = crate::report::replay::quoted(name.unwrap_or("lemmafuzz"));
        let owns_process =
            Vec::from_iter(std::env::args_os()).ends_with(arguments.get(1..).unwrap_or_default());
        App {
            calculi,
            program,
            json,
            owns_process,
            models: Models::default(),
            is_unread: false.into(),
        }
    }

    pub fn require_distinct_calculi(&self) -> Result<(), Failure> {
        let mut calculi = self.calculi.iter().enumerate();
        match calculi.find(|(at, calculus)| self.calculi[..*at].contains(calculus)) {
            Some((_, twice)) => {
                Err(Failure::new(format!("two calculi are named `{}`", twice.name())))
            }
            None => Ok(()),
        }
    }

    /// A built-in calculus, or a model.
    pub fn calculus(&self, name: &str) -> Result<Handle, Error> {
        let known = self.calculi.iter().copied();
        match (known.clone().find(|calculus| calculus.name() == name), models::named(name)) {
            (Some(calculus), _) => Ok(calculus),
            (None, Some(path)) => self.models.load(&path),
            (None, None) => Err(Error::unknown("calculus", name, known.map(Handle::name))),
        }
    }

    pub fn model(&self, name: &str) -> Result<(Handle, &'static Model), Error> {
        let calculus = self.calculus(name)?;
        let model = Model::of(calculus).ok_or_else(|| {
            Error(format!("`{name}` is written in Rust, and this is only for models"))
        })?;
        Ok((calculus, model))
    }

    /// The calculi that are named, or all if none is.
    pub fn calculi_named(&self, names: &[String]) -> Result<Vec<Handle>, Error> {
        if names.is_empty() {
            Ok(self.calculi.to_vec())
        } else {
            names.iter().map(|name| self.calculus(name)).collect()
        }
    }

    /// Writes one result in the form that was asked for. `text` ends its own lines.
    pub fn emit(
        &self,
        text: impl FnOnce() -> String,
        json: impl FnOnce() -> Value,
    ) -> Result<(), Failure> {
        self.write(&if self.json { format!("{}\n", json()) } else { text() })
    }

    /// Writes text that JSON has no counterpart of.
    pub fn say(&self, text: &str) -> Result<(), Failure> {
        if self.json { Ok(()) } else { self.write(text) }
    }

    /// A closed pipe is no failure, and the command goes on: its exit code must tell of all its work.
    pub fn write(&self, text: &str) -> Result<(), Failure> {
        if self.is_unread() {
            return Ok(());
        }
        let mut out = io::stdout().lock();
        match out.write_all(text.as_bytes()).and_then(|()| out.flush()) {
            Err(error) if error.kind() == io::ErrorKind::BrokenPipe => {
                self.is_unread.store(true, Ordering::Relaxed)
            }
            Err(error) => {
                return Err(Failure::new(format!("cannot write to standard output: {error}")));
            }
            Ok(()) => {}
        }
        Ok(())
    }

    /// Whether the reader of standard output has gone.
    pub fn is_unread(&self) -> bool {
        self.is_unread.load(Ordering::Relaxed)
    }

    /// A line on standard error.
    pub fn note(&self, text: &str) {
        let _ = writeln!(io::stderr(), "{}", text.trim_end());
    }

    pub fn complain(&self, failure: &Failure) -> Exit {
        match failure {
            Failure::Message(message) => {
                let replay = REPLAY.replace("lemmafuzz", &self.program);
                self.note(&format!("error: {}", message.replace(REPLAY, &replay)));
            }
            Failure::InSource { rendered, .. } => self.note(rendered),
        }
        Exit::BadInput
    }
}
