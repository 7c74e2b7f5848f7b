//! An outside interpreter, given as a command with `{}` for the program's file.

use std::process::Command;
use std::time::Duration;

use super::child;
use crate::engine::runs::differential::{Behaviour, Implementation};
use crate::report::replay::quoted;
use crate::{Error, Program};

/// A command with one of these needs a shell.
const SHELL_SYNTAX: [char; 9] = ['|', '&', ';', '<', '>', '$', '`', '~', '\n'];
/// What a shell exits with when a command is not executable, or not found.
const CANNOT_START: [i32; 2] = [126, 127];

pub struct Interpreter {
    template: String,
    /// The words of the command, unless it needs a shell.
    words: Option<Vec<String>>,
    timeout: Duration,
}

impl Interpreter {
    pub fn new(template: &str, timeout: Duration) -> Result<Interpreter, Error> {
        if !template.contains("{}") {
            return Err(Error(
                "the command of --against needs `{}` where the program's file goes".into(),
            ));
        }
        let words = shlex::split(template).filter(|words| !words.is_empty());
        let words = words.ok_or_else(|| {
            Error("the command of --against is empty, or has an unclosed quote".into())
        })?;
        let needs_shell = template.contains(SHELL_SYNTAX) || words[0].contains('=');
        Ok(Interpreter {
            template: template.to_owned(),
            words: Some(words).filter(|_| !needs_shell),
            timeout,
        })
    }

    fn command(&self, file: &str) -> Command {
        let words = match &self.words {
            Some(words) => words.iter().map(|word| word.replace("{}", file)).collect(),
            None => {
                vec!["sh".to_owned(), "-c".to_owned(), self.template.replace("{}", &quoted(file))]
            }
        };
        let mut command = Command::new(&words[0]);
        command.args(&words[1..]);
        command
    }

    fn run_one(&self, program: &Program) -> Result<Behaviour, Error> {
        let folder = child::scratch()?;
        let file = folder.path().join(format!("program.{}", program.calculus().name()));
        child::write_input(&file, &format!("{program}\n"))?;
        let ending = child::run(&mut self.command(&file.to_string_lossy()), self.timeout)?;
        if ending
            .status
            .and_then(|status| status.code())
            .is_some_and(|code| CANNOT_START.contains(&code))
        {
            return Err(Error(format!(
                "cannot run `{}`: {:.500}",
                self.template,
                ending.stderr.trim()
            )));
        }
        Ok(ending.behaviour())
    }
}

impl Implementation for Interpreter {
    fn batch(&self) -> u64 {
        1
    }

    fn run(&self, programs: &[Program]) -> Result<Vec<Behaviour>, Error> {
        programs.iter().map(|program| self.run_one(program)).collect()
    }
}
