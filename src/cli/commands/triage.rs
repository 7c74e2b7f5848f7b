//! `triage`.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::time::Duration;

use clap::Args;
use serde_json::json;

use crate::cli::app::{App, Exit, Failure};
use crate::cli::flags::PropertyFlags;
use crate::cli::outside::trial::{self, Limits, Overrun};
use crate::cli::{input, interrupt, save};
use crate::engine::checking::Fault;
use crate::engine::checking::tally::Tester;
use crate::engine::runs::findings::Findings;
use crate::engine::shrinking::Effort;
use crate::engine::support::panics::{attempt, catch};
use crate::engine::support::parallel::all_cores;
use crate::engine::support::stop;
use crate::report::findings::FindingsReport;
use crate::report::json;
use crate::{Choices, Counterexample, Error, Evidence, Program, Property};

/// How libFuzzer and `cargo fuzz tmin` name the inputs that failed. Other files may be a mere corpus.
const FAILURES: [&str; 4] = ["crash-", "minimized-from-", "timeout-", "oom-"];
/// A trial says this when the generator is done, so that an overrun is not blamed on the wrong part.
const GENERATED: &str = "the program is generated";
/// A calculus that hangs on some programs may hang on one that the shrinker tries.
const SHRINKING_TIME: Duration = Duration::from_secs(60);

#[derive(Args)]
pub struct Triage {
    /// The calculus of the fuzz target
    calculus: String,
    /// Folders of libFuzzer artifacts, or single ones
    #[arg(required = true, value_name = "DIR")]
    artifacts: Vec<PathBuf>,
    #[command(flatten)]
    property: PropertyFlags,
    #[command(flatten)]
    limits: Limits,
    /// Save the findings in this folder, for `replay`
    #[arg(long, value_name = "DIR", alias = "out")]
    save: Option<PathBuf>,
}

/// What the artifacts have come to so far.
struct Sorted {
    property: Property,
    tester: Tester,
    findings: Findings,
    /// The programs that no check survives, which therefore cannot be shrunk or explained.
    overruns: BTreeMap<Fault, (Counterexample, u64)>,
    surprises: Vec<String>,
}

fn decode(property: Property, bytes: &[u8]) -> Result<Program, Error> {
    catch(|| property.generate(&mut Choices::from_bytes(bytes)))
        .map_err(|caught| Error(caught.blaming("the generator")))
}

impl Triage {
    pub fn run(self, app: &App<'_>) -> Result<Exit, Failure> {
        let property = self.property.property(app.calculus(&self.calculus)?)?;
        if let Some(file) = self.limits.file_on_trial() {
            let program = decode(property, &input::read_bytes(&file)?)?;
            app.note(GENERATED);
            property.check(&program);
            return Ok(Exit::Clean);
        }
        let files = input::files_in(&self.artifacts, |path| {
            !input::is_program_of(property.calculus(), path)
                && input::calculus_of(app, path).is_none()
        })?;
        interrupt::defer();
        let mut sorted = Sorted {
            property,
            tester: Tester::new(property),
            findings: Findings::default(),
            overruns: BTreeMap::new(),
            surprises: Vec::new(),
        };
        let mut exit = Exit::Clean;
        for path in files.iter().take_while(|_| !interrupt::is_requested()) {
            if let Err(failure) = self.sort(app, path, &mut sorted) {
                exit = app.complain(&failure);
            }
        }
        Ok(exit.max(self.report(app, sorted)?))
    }

    fn sort(&self, app: &App<'_>, path: &Path, sorted: &mut Sorted) -> Result<(), Failure> {
        let (property, bytes) = (sorted.property, input::read_bytes(path)?);
        let work = {
            let bytes = bytes.clone();
            move || drop(decode(property, &bytes).map(|program| catch(|| property.check(&program))))
        };
        let overrun = self.limits.overrun(app, path, work)?;
        let program = match overrun.as_ref().map(|overrun| (&overrun.said, &overrun.reason)) {
            Some((Some(said), why)) if !said.contains(GENERATED) => {
                Err(Error(format!("the generator makes no program of it: {why}")))
            }
            Some((None, why)) => {
                trial::within(self.limits.timeout, move || decode(property, &bytes)).unwrap_or_else(
                    || Err(Error(format!("the generator makes no program of it: {why}"))),
                )
            }
            _ => decode(property, &bytes),
        };
        let program = program.map_err(Failure::cannot("triage", path))?;
        if let Some(overrun) = overrun {
            sorted.add_overrun(program, overrun);
            return Ok(());
        }
        // The counts must not see a check that is refused half-way.
        attempt(|| property.faults(&program)).map_err(Failure::cannot("triage", path))?;
        let faults = sorted.tester.test(Some(&program));
        if faults.is_empty() {
            let nothing = format!("{}: refutes nothing under {}", path.display(), property.rules());
            match likely_cause(path) {
                Some(cause) => sorted.surprises.push(format!("{nothing}; {cause}")),
                None => app.note(&format!("{nothing}; was it found under other rules?")),
            }
        }
        sorted.findings.add_program(faults, &program);
        Ok(())
    }

    fn report(&self, app: &App<'_>, sorted: Sorted) -> Result<Exit, Failure> {
        let Sorted { property, tester, mut findings, overruns, surprises } = sorted;
        let mut shrunk = findings.clone();
        let shrink = move || {
            shrunk.shrink(property, Effort::THOROUGH, all_cores());
            shrunk
        };
        // With no sign of a hang, the shrinker's own budget is limit enough.
        let limit = if overruns.is_empty() { Duration::MAX } else { SHRINKING_TIME };
        match trial::within(limit, shrink) {
            Some(shrunk) => findings = shrunk,
            None => findings.0.values_mut().for_each(|group| {
                group.cut_short = Some("a smaller program seems to hang".to_owned());
            }),
        }
        let (mut explained, unconfirmed) = findings.explained(property);
        let mut tally = tester.finish();
        let overrun: u64 = overruns.values().map(|(_, hits)| hits).sum();
        (tally.generated, tally.tested) = (tally.generated + overrun, tally.tested + overrun);
        explained.extend(overruns.into_values());
        explained.sort_by_cached_key(|(found, _)| found.program.rank());
        let report = FindingsReport {
            property,
            tally: &tally,
            seed: None,
            findings: &save::distinct(self.save.as_deref(), explained)?,
            unconfirmed: &unconfirmed,
            cut_short: stop::reason(),
            with_coverage: false,
        };
        let lines: String = surprises.iter().map(|why| format!("SURPRISE: {why}\n")).collect();
        app.emit(
            || lines + &report.text(),
            || json::joined([report.json(), json!({ "surprises": surprises })]),
        )?;
        let surprised = if surprises.is_empty() { Exit::Clean } else { Exit::Refuted };
        Ok(surprised.max(Exit::of_search(report.verdict())))
    }
}

/// Why a file that libFuzzer saved as a failure may not fail here. `None` for any other file.
fn likely_cause(path: &Path) -> Option<&'static str> {
    let name = path.file_name()?.to_string_lossy();
    Some(match *FAILURES.iter().find(|prefix| name.starts_with(*prefix))? {
        "timeout-" => "the fuzzer may have had a shorter limit than --timeout, or other rules",
        "oom-" => "the fuzzer may have had a lower limit than --memory, or other rules",
        _ => {
            "likely causes: an overflow or a debug assertion, which `cargo fuzz` checks and a release \
             build does not, so triage with a debug build; other rules or claims; a changed generator"
        }
    })
}

impl Sorted {
    fn add_overrun(&mut self, program: Program, Overrun { fault, reason, .. }: Overrun) {
        let found = Counterexample {
            program,
            rules: self.property.rules(),
            claim: fault.claim,
            clause: fault.clause,
            evidence: Evidence::new(reason),
            is_smallest: false,
            cut_short: Some("it cannot be checked within the limits".to_owned()),
        };
        let (smallest, hits) = self.overruns.entry(fault).or_insert((found.clone(), 0));
        *hits += 1;
        if found.program.rank() < smallest.program.rank() {
            *smallest = found;
        }
    }
}
