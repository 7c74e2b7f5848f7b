//! `shrink`.

use std::path::PathBuf;
use std::time::Duration;

use clap::Args;
use serde_json::json;

use crate::cli::app::{App, Exit, Failure};
use crate::cli::flags::{PropertyFlags, parse_seconds};
use crate::cli::input::{Files, Source};
use crate::cli::outside::interpreter::Interpreter;
use crate::cli::{interrupt, save, saved_difference};
use crate::engine::checking::tally::Tester;
use crate::engine::runs::differential::Comparison;
use crate::engine::support::stop::INTERRUPTED;
use crate::report::diff::DiffReport;
use crate::report::json;
use crate::report::replay::quoted;
use crate::report::search::Summary;
use crate::report::text::verdicts;
use crate::{Property, Search};

#[derive(Args)]
pub struct Shrink {
    #[command(flatten)]
    files: Files,
    #[command(flatten)]
    property: PropertyFlags,
    /// Save the result in this folder, for `replay`
    #[arg(long, value_name = "DIR")]
    save: Option<PathBuf>,
    /// Keep a difference from this interpreter, as `diff` finds them, rather than a claim that fails
    #[arg(long, value_name = "COMMAND", conflicts_with = "claims")]
    against: Option<String>,
    /// Stop the interpreter after this many seconds on one program
    #[arg(long, value_name = "SECS", default_value = "5", value_parser = parse_seconds, requires = "against")]
    timeout: Duration,
}

impl Shrink {
    pub fn run(self, app: &App<'_>) -> Result<Exit, Failure> {
        self.files.for_each(app, "verdict", |source| match &self.against {
            Some(command) => self.difference(app, source, command),
            None => self.counterexample(app, source),
        })
    }

    fn counterexample(&self, app: &App<'_>, source: &Source) -> Result<Exit, Failure> {
        let (Source { path, program, .. }, folder) = (source, self.save.as_deref());
        let property = self.property.property_for(source)?.with_what_fails_on(program);
        source.note_other_rules(app, property.rules());
        interrupt::defer();
        let mut tester = Tester::new(property);
        tester.test(Some(program));
        let (tally, found) = (tester.finish(), property.shrink(program));
        let summary = Summary::new(property, &tally, found.as_slice());
        let saving = found.as_ref().map_or(Ok(None), |found| save::counterexample(folder, found));
        let saved = saving.as_ref().ok().cloned().flatten();
        let text = || match &found {
            Some(found) => {
                let mut more = vec![("shrunk from", format!("{} nodes", program.size()))];
                more.extend(saved.clone().map(|path| ("saved", path)));
                let headline = verdicts::headline(found);
                format!("{path}: {headline}\n\n{}", verdicts::counterexample(found, more))
            }
            None => {
                let report = verdicts::text(&property.check(program), property, path, &source.text);
                format!("{report}nothing to shrink: this is no counterexample\n")
            }
        };
        let file = json!({ "file": path, "original_size": program.size(), "saved": saved });
        app.emit(text, || json::joined([summary.json(false), file]))?;
        saving.map(|_| Exit::of_search(summary.verdict()))
    }

    /// A comparison whose only program is this one.
    fn difference(&self, app: &App<'_>, source: &Source, command: &str) -> Result<Exit, Failure> {
        let (Source { path, program, .. }, flags) = (source, &self.property.rules);
        let given = flags.rule_set(program.calculus())?;
        let rules =
            if flags.are_given() { given } else { source.other_rules(given)?.unwrap_or(given) };
        source.note_other_rules(app, rules);
        let other = Interpreter::new(command, self.timeout)?;
        let search = Search::new(Property::new(rules)).corpus([program.clone()]).tests(1).jobs(1);
        interrupt::defer();
        let compared = Comparison::new(&search, &other).run(&search.stream()?, &mut |_| {})?;
        let saving = compared.difference.as_ref().map_or(Ok(None), |difference| {
            saved_difference::save(self.save.as_deref(), difference, rules)
        });
        let [file, calculus, command] = [path, rules.calculus().argument(), command].map(quoted);
        let replay = format!(
            "{} shrink {file} --calculus {calculus} --rules {rules} --against {command} --timeout {}",
            app.program,
            self.timeout.as_secs_f64()
        );
        let (cut_short, saved) = (
            interrupt::is_requested().then_some(INTERRUPTED),
            saving.as_ref().ok().cloned().flatten(),
        );
        let report = DiffReport { rules, seed: None, compared, cut_short, replay, saved };
        let file = json!({ "file": path, "original_size": program.size() });
        app.emit(|| format!("{path}: {}", report.text()), || json::joined([report.json(), file]))?;
        saving.map(|_| Exit::of_search(report.verdict()))
    }
}
