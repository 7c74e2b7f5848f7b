//! The ReScript compiler and Node as an outside implementation.

use std::env;
use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Duration;

use super::child;
use crate::cli::app::Failure;
use crate::engine::calculus::Translation;
use crate::engine::runs::differential::{Behaviour, Implementation};
use crate::{Error, Handle, Program};

/// Starting the compiler costs far more than compiling a program.
const PROGRAMS_PER_FILE: u64 = 400;
const COMPILE_TIME: Duration = Duration::from_secs(120);
const HOW_TO_INSTALL: &str =
    "install Node, run `npm install rescript@12` here, or set LEMMAFUZZ_BSC to the path of `bsc`";
/// It compiles to a call of ReScript's runtime library.
const NEEDS_RUNTIME: &str = "let less = (a, b) => a < b\nConsole.log(less([2], [7]))\n";
const STACK_OVERFLOW: &str = "RangeError: Maximum call stack size exceeded";

pub fn translation(calculus: Handle) -> Result<Translation<Program>, Failure> {
    calculus.0.maker.rescript().ok_or_else(|| Failure::lacks(calculus, "translation to ReScript"))
}

pub struct Compiler {
    translation: Translation<Program>,
    bsc: OsString,
    node_path: OsString,
    timeout: Duration,
}

/// `bsc` from the environment, from the nearest `node_modules`, or else from the PATH.
fn find_bsc() -> OsString {
    let here = env::current_dir().unwrap_or_default();
    let installed = || {
        here.ancestors()
            .map(|folder| folder.join("node_modules/.bin/bsc"))
            .find(|path| path.is_file())
    };
    let given = env::var_os("LEMMAFUZZ_BSC").map(PathBuf::from);
    // The compiler runs in another folder.
    let given =
        given.map(|path| if path.components().count() > 1 { here.join(path) } else { path });
    given.or_else(installed).map_or("bsc".into(), PathBuf::into_os_string)
}

/// Where Node may find ReScript's runtime, since it runs in a temporary folder: in the `node_modules`
/// around the compiler, wherever links to it lead, and then where it would look anyway.
fn node_path(bsc: &Path) -> OsString {
    let listed = |name| Vec::from_iter(env::var_os(name).iter().flat_map(env::split_paths));
    let mut on_path = listed("PATH").into_iter().map(|folder| folder.join(bsc));
    let bsc = on_path.find(|path| path.is_file()).unwrap_or(bsc.to_owned());
    // Some package managers put a script in `.bin`, and a link to the package beside that.
    let places = [bsc.with_file_name("../rescript"), bsc, PathBuf::from(".")];
    let places: Vec<PathBuf> = places.iter().flat_map(|path| path.canonicalize()).collect();
    let folders = places.iter().flat_map(|path| path.ancestors()).map(|up| up.join("node_modules"));
    env::join_paths(folders.filter(|folder| folder.is_dir()).chain(listed("NODE_PATH")))
        .unwrap_or_default()
}

impl Compiler {
    /// Compiles and runs one program, so that a broken installation is not taken for a difference.
    pub fn new(translation: Translation<Program>, timeout: Duration) -> Result<Compiler, Error> {
        let bsc = find_bsc();
        let compiler =
            Compiler { translation, node_path: node_path(Path::new(&bsc)), bsc, timeout };
        match compiler.run_file(NEEDS_RUNTIME) {
            Ok(Behaviour::Prints(text)) if text == "true" => Ok(compiler),
            Ok(other) => {
                Err(Error(format!("ReScript does not work here ({other:?}); {HOW_TO_INSTALL}")))
            }
            Err(error) => Err(Error(format!("{error}; {HOW_TO_INSTALL}"))),
        }
    }

    fn run_file(&self, statements: &str) -> Result<Behaviour, Error> {
        let folder = child::scratch()?;
        let source = format!("{}\n{statements}", self.translation.prelude);
        child::write_input(&folder.path().join("Programs.res"), &source)?;
        let compiled = child::run(
            Command::new(&self.bsc).arg("Programs.res").current_dir(&folder),
            COMPILE_TIME,
        )?;
        let Behaviour::Prints(script) = compiled.behaviour() else {
            return Ok(compiled.behaviour());
        };
        child::write_input(&folder.path().join("programs.cjs"), &script)?;
        let mut node = Command::new("node");
        node.arg("programs.cjs").current_dir(&folder);
        node.env("NODE_PATH", &self.node_path).env_remove("FORCE_COLOR");
        let ran = child::run(&mut node, self.timeout)?;
        Ok(if ran.stderr.contains(STACK_OVERFLOW) {
            Behaviour::IsUnable("a recursion too deep for Node")
        } else {
            ran.behaviour()
        })
    }
}

impl Implementation for Compiler {
    fn batch(&self) -> u64 {
        PROGRAMS_PER_FILE
    }

    fn cannot_express(&self, program: &Program) -> Option<&'static str> {
        (self.translation.statements)(program).err()
    }

    /// A file that fails as a whole is halved until the program at fault stands alone.
    fn run(&self, programs: &[Program]) -> Result<Vec<Behaviour>, Error> {
        let translated: Result<String, _> =
            programs.iter().map(self.translation.statements).collect();
        let source = translated.map_err(|what| Error(format!("ReScript cannot express {what}")))?;
        match self.run_file(&source)? {
            alone if programs.len() == 1 => Ok(vec![alone]),
            Behaviour::Prints(text) if text.lines().count() == programs.len() => {
                Ok(text.lines().map(|line| Behaviour::Prints(line.to_owned())).collect())
            }
            _ => {
                let (first, second) = programs.split_at(programs.len() / 2);
                let mut behaviours = self.run(first)?;
                if behaviours.iter().all(|behaviour| matches!(behaviour, Behaviour::Prints(_))) {
                    behaviours.extend(self.run(second)?);
                }
                Ok(behaviours)
            }
        }
    }
}
