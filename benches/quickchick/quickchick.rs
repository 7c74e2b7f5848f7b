//! Builds the files of `coq/` in a temporary folder, and calls `driver.ml`.

use std::fs;
use std::process::Command;

use tempfile::TempDir;

use crate::model::Model;
use crate::{Effort, Rate, Result, output};

const SOURCES: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/benches/quickchick/coq");

#[derive(Clone, Copy)]
pub enum Generator {
    /// For Etna's STLC.
    Written,
    Derived,
    /// The derived one for Redex's `stlc`.
    Redex,
}

pub struct QuickChick(TempDir);

impl QuickChick {
    pub fn build() -> Result<QuickChick> {
        let peer = QuickChick(tempfile::tempdir()?);
        for source in fs::read_dir(SOURCES)? {
            let source = source?;
            fs::copy(source.path(), peer.0.path().join(source.file_name()))?;
        }
        for module in ["Machine", "Etna", "Written", "Redex", "Extracted"] {
            peer.run("coqc", &format!("{module}.v"))?;
        }
        let flags = "-w -a -unsafe -inline 200 -package zarith -linkpkg -o driver";
        peer.run("ocamlfind", &format!("ocamlopt {flags} models.mli models.ml driver.ml"))?;
        Ok(peer)
    }

    fn run(&self, program: impl AsRef<std::ffi::OsStr>, arguments: &str) -> Result<String> {
        output(Command::new(program).args(arguments.split(' ')).current_dir(&self.0), 0)
    }

    fn drive(&self, task: &str, generator: Generator, claim: &str, count: u64) -> Result<String> {
        let generator = ["written", "derived", "redex"][generator as usize];
        self.run(self.0.path().join("driver"), &format!("{task} {generator} {claim} {count}"))
    }

    pub fn rate(&self, generator: Generator, claim: &str, tests: u64) -> Result<Rate> {
        let [tested, seconds, size] = &fields(&self.drive("rate", generator, claim, tests)?)?;
        let tests_per_second = tested.parse::<f64>()? / seconds.parse::<f64>()?;
        Ok(Rate { tests_per_second, mean_size: size.parse()? })
    }

    /// The `judge` must confirm a counterexample to each bug, which shows that both have the same bugs.
    pub fn efforts(
        &self,
        generator: Generator,
        claim: &str,
        searches: u64,
        judge: &Model,
    ) -> Result<Vec<Effort>> {
        let effort = |line| {
            let [bug, seconds, tests, counterexample] = fields(line)?;
            judge.confirm(&bug, &counterexample)?;
            Ok(Effort { bug, seconds: seconds.parse()?, tests: tests.parse()? })
        };
        self.drive("bugs", generator, claim, searches)?.lines().map(effort).collect()
    }

    pub fn give_verdict(&self) -> Result<()> {
        match self.run("coqc", "Verdict.v")? {
            said if said.contains("Passed 10000 tests") => Ok(()),
            said => Err(format!("QuickChick has not passed its tests\n{said}").into()),
        }
    }
}

fn fields<const N: usize>(line: &str) -> Result<[String; N]> {
    let fields: Vec<String> = line.trim_end().split('\t').map(str::to_owned).collect();
    Ok(fields.try_into().map_err(|_| format!("unexpected output from the driver: {line}"))?)
}
