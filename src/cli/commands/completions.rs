//! `completions`.

use clap::{Args, CommandFactory};
use clap_complete::Shell;

use crate::cli::Arguments;
use crate::cli::app::{App, Exit, Failure};

#[derive(Args)]
pub struct Completions {
    /// The shell
    shell: Shell,
}

impl Completions {
    pub fn run(self, app: &App<'_>) -> Result<Exit, Failure> {
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut Arguments::command(), &app.program, &mut script);
        let script = String::from_utf8_lossy(&script);
        app.emit(|| script.to_string(), || serde_json::json!({ "script": script }))?;
        Ok(Exit::Clean)
    }
}
