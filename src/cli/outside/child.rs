//! Runs another program within limits, and leaves none of its processes behind.

use std::fs::File;
use std::io::{self, Read, Seek};
use std::process::{Child, Command, ExitStatus, Stdio};
use std::time::{Duration, Instant};

use crate::Error;
use crate::cli::interrupt;
use crate::engine::runs::differential::Behaviour;

const MAX_OUTPUT_BYTES: u64 = 16 << 20;
const LONGEST_POLL: Duration = Duration::from_millis(4);
/// How much of a crashing program's error output is reported.
const ERROR_LINES: usize = 12;

/// Kills the child's whole process group when dropped, even after the child itself has ended.
struct Group(Child);

impl Drop for Group {
    fn drop(&mut self) {
        #[cfg(unix)]
        let _ = rustix::process::kill_process_group(
            rustix::process::Pid::from_child(&self.0),
            rustix::process::Signal::KILL,
        );
        let _ = self.0.kill();
        let _ = self.0.wait();
    }
}

/// How a command ended.
pub struct Ending {
    /// `None` if it was stopped.
    pub status: Option<ExitStatus>,
    pub stdout: String,
    pub stderr: String,
    flooded: bool,
}

impl Ending {
    pub fn behaviour(&self) -> Behaviour {
        match self.status {
            _ if self.flooded => Behaviour::Crashes {
                status: format!("its output is over the limit of {} MiB", MAX_OUTPUT_BYTES >> 20),
                errors: String::new(),
            },
            None => Behaviour::TimesOut,
            Some(status) if status.success() => Behaviour::Prints(self.stdout.trim().to_owned()),
            Some(status) => {
                let lines =
                    self.stderr.lines().filter(|line| !line.trim().is_empty()).take(ERROR_LINES);
                let errors = lines.map(|line| format!("\n{line:.200}")).collect();
                Behaviour::Crashes { status: status.to_string(), errors }
            }
        }
    }
}

/// It is an error if the command cannot start, or if the user interrupts it.
pub fn run(command: &mut Command, timeout: Duration) -> Result<Ending, Error> {
    let name = command.get_program().to_string_lossy().into_owned();
    supervise(command, timeout).map_err(|error| Error(format!("cannot run `{name}`: {error}")))
}

fn supervise(command: &mut Command, timeout: Duration) -> io::Result<Ending> {
    // Files, not pipes: a grandchild that kept a pipe open would block the reader.
    let (stdout, stderr) = (tempfile::tempfile()?, tempfile::tempfile()?);
    command.stdin(Stdio::null()).stdout(stdout.try_clone()?).stderr(stderr.try_clone()?);
    #[cfg(unix)]
    std::os::unix::process::CommandExt::process_group(command, 0);
    let mut group = Group(command.spawn()?);
    let started = Instant::now();
    loop {
        if interrupt::is_requested() {
            return Err(io::ErrorKind::Interrupted.into());
        }
        let status = group.0.try_wait()?;
        let flooded = stdout.metadata()?.len() + stderr.metadata()?.len() > MAX_OUTPUT_BYTES;
        if status.is_some() || flooded || started.elapsed() > timeout {
            drop(group);
            return Ok(Ending {
                status,
                stdout: contents(stdout)?,
                stderr: contents(stderr)?,
                flooded,
            });
        }
        std::thread::sleep((started.elapsed() / 8).clamp(Duration::from_micros(100), LONGEST_POLL));
    }
}

fn contents(mut file: File) -> io::Result<String> {
    let mut bytes = Vec::new();
    file.rewind()?;
    file.take(MAX_OUTPUT_BYTES).read_to_end(&mut bytes)?;
    Ok(crate::engine::syntax::decode::decode(&bytes))
}

/// A folder for the files that a child reads, removed when dropped.
pub fn scratch() -> Result<tempfile::TempDir, Error> {
    tempfile::Builder::new()
        .prefix("lemmafuzz-")
        .tempdir()
        .map_err(|error| Error(format!("cannot make a temporary folder: {error}")))
}

pub fn write_input(path: &std::path::Path, text: &str) -> Result<(), Error> {
    std::fs::write(path, text)
        .map_err(|error| Error(format!("cannot write {}: {error}", path.display())))
}
