//! Tries one file in a child process first, since it may hang, eat memory or overflow the stack.
//!
//! The child is this same command line, with the file named in the environment.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::{Duration, Instant};
use std::{env, thread};

use clap::Args;

use super::child;
use crate::cli::app::{App, Failure};
use crate::cli::flags::parse_seconds;
use crate::cli::status;
use crate::engine::checking::Fault;

const FILE: &str = "LEMMAFUZZ_TRIAL";
/// What the child exits with when it is over its limit on memory.
const OUT_OF_MEMORY: i32 = 71;

#[derive(Args, Clone, Copy)]
pub struct Limits {
    /// A program that takes longer than this to check is a finding of the claim `timeout`
    #[arg(long, value_name = "SECS", default_value = "10", value_parser = parse_seconds)]
    pub timeout: Duration,
    /// One that takes more memory than this is a finding of the claim `oom`
    #[arg(long, value_name = "MIB", default_value_t = 2048)]
    memory: u64,
}

/// How a trial went wrong.
pub struct Overrun {
    pub fault: Fault,
    pub reason: String,
    /// What the child had written to standard error, if there was a child.
    pub said: Option<String>,
}

/// Runs `work` on a thread, which is left to itself if it takes longer than `limit`.
pub fn within<R: Send + 'static>(
    limit: Duration,
    work: impl FnOnce() -> R + Send + 'static,
) -> Option<R> {
    let (sender, receiver) = mpsc::channel();
    let worker = thread::spawn(move || drop(sender.send(work())));
    let result = receiver.recv_timeout(limit);
    if matches!(result, Err(RecvTimeoutError::Disconnected))
        && let Err(panic) = worker.join()
    {
        std::panic::resume_unwind(panic);
    }
    result.ok()
}

impl Limits {
    /// In the child: the one file to work on. From now on its memory is watched, and it does not
    /// long outlive a parent that was killed.
    pub fn file_on_trial(self) -> Option<PathBuf> {
        let file = env::var_os(FILE)?;
        let started = Instant::now();
        thread::spawn(move || {
            while started.elapsed() < self.timeout.saturating_add(Duration::from_secs(60)) {
                let kib = status::field("VmRSS").and_then(|kib| kib.parse::<u64>().ok());
                if kib.is_some_and(|kib| kib / 1024 > self.memory) {
                    std::process::exit(OUT_OF_MEMORY);
                }
                thread::sleep(Duration::from_millis(5));
            }
            std::process::abort();
        });
        Some(file.into())
    }

    /// `None` if the work on `file` stays within the limits. `work` is that same work, for when no
    /// child can do it: then only its time is limited.
    pub fn overrun(
        self,
        app: &App<'_>,
        file: &Path,
        work: impl FnOnce() + Send + 'static,
    ) -> Result<Option<Overrun>, Failure> {
        let too_slow = || format!("it takes over {} seconds", self.timeout.as_secs_f64());
        let program = env::current_exe().ok().filter(|_| app.owns_process && file.is_file());
        let Some(program) = program else {
            let overrun = Overrun { fault: Fault::TIMEOUT, reason: too_slow(), said: None };
            return Ok(within(self.timeout, work).is_none().then_some(overrun));
        };
        let mut command = Command::new(program);
        let ending =
            child::run(command.args(env::args_os().skip(1)).env(FILE, file), self.timeout)?;
        let (fault, reason) = match ending.status {
            None => (Fault::TIMEOUT, too_slow()),
            Some(status) if status.code() == Some(OUT_OF_MEMORY) => {
                (Fault::OOM, format!("it takes over {} MiB", self.memory))
            }
            Some(status) if status.code().is_some() => return Ok(None),
            Some(_) if ending.stderr.contains("memory allocation of") => {
                (Fault::OOM, "an allocation fails".to_owned())
            }
            Some(status) => (Fault::CRASH, status.to_string()),
        };
        Ok(Some(Overrun { fault, reason, said: Some(ending.stderr) }))
    }
}
