//! `diff`.

use std::time::Duration;

use clap::Args;

use crate::Search;
use crate::cli::app::{App, Exit, Failure};
use crate::cli::flags::{SearchFlags, parse_seconds};
use crate::cli::outside::interpreter::Interpreter;
use crate::cli::outside::rescript::{self, Compiler};
use crate::cli::{interrupt, progress, saved_difference};
use crate::engine::runs::differential::{Comparison, Implementation};
use crate::engine::support::stop::{INTERRUPTED, OUT_OF_TIME};
use crate::report::diff::DiffReport;
use crate::report::replay;

/// Each program costs a process, so there are fewer by default than in a search.
const DEFAULT_PROGRAMS: u64 = 1_000;

#[derive(Args)]
#[command(mut_arg("claims", |claim| claim.hide(true)), mut_arg("coverage", |coverage| coverage.hide(true)))]
pub struct Diff {
    #[command(flatten)]
    flags: SearchFlags,
    /// The interpreter: a command that prints the value of the program in the file {}
    #[arg(
        long,
        value_name = "COMMAND",
        required_unless_present = "rescript",
        conflicts_with = "rescript"
    )]
    against: Option<String>,
    /// Compare with the ReScript compiler and Node, if the calculus translates to ReScript
    #[arg(long)]
    rescript: bool,
    /// Stop the interpreter after this many seconds on one program
    #[arg(long, value_name = "SECS", default_value = "5", value_parser = parse_seconds)]
    timeout: Duration,
}

impl Diff {
    pub fn run(self, app: &App<'_>) -> Result<Exit, Failure> {
        if self.flags.coverage || !self.flags.property.claims.is_empty() {
            return Err(Failure::new(
                "diff compares values and checks no claim, so --claim and --coverage do not apply",
            ));
        }
        let mut search = self.flags.search(app)?;
        if search.tests.is_none() && search.time.is_none() && search.exhaustive.is_none() {
            search = search.tests(DEFAULT_PROGRAMS);
        }
        let (rules, stream) = (search.property.rules(), search.stream()?);
        interrupt::defer();
        let other: Box<dyn Implementation> = match &self.against {
            Some(command) => Box::new(Interpreter::new(command, self.timeout)?),
            None => {
                Box::new(Compiler::new(rescript::translation(rules.calculus())?, self.timeout)?)
            }
        };
        let planned = search.planned(&stream);
        let bar = progress::start(planned);
        let compared = Comparison::new(&search, &*other)
            .run(&stream, &mut |tally| progress::show(&bar, tally));
        drop(bar);
        let compared = compared?;
        let is_short = compared.difference.is_none()
            && planned.is_some_and(|planned| compared.tally.generated < planned);
        let cut_short = if interrupt::is_requested() {
            Some(INTERRUPTED)
        } else {
            is_short.then_some(OUT_OF_TIME)
        };
        let seed = search.seed_in_use();
        let replay = self.replay(app, search.tests(compared.replay_tests));
        let saving = compared.difference.as_ref().map_or(Ok(None), |difference| {
            saved_difference::save(self.flags.save.as_deref(), difference, rules)
        });
        let saved = saving.as_ref().ok().cloned().flatten();
        let report = DiffReport { rules, seed, compared, cut_short, replay, saved };
        app.emit(|| report.text(), || report.json())?;
        saving.map(|_| Exit::of_search(report.verdict()))
    }

    fn replay(&self, app: &App<'_>, search: Search) -> String {
        let other = self.against.as_ref().map_or("--rescript".to_owned(), |command| {
            format!("--against {}", replay::quoted(command))
        });
        let command =
            replay::command(&format!("{} diff", app.program), &search, &self.flags.corpus);
        format!("{command} {other} --timeout {}", self.timeout.as_secs_f64())
    }
}
