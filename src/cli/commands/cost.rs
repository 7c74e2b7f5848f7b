//! `cost`.

use clap::Args;

use crate::cli::app::{App, Exit, Failure};
use crate::cli::flags::{EffortFlags, with_claims};
use crate::cli::{interrupt, progress};
use crate::engine::runs::cost;
use crate::report::{json, text};
use crate::{Error, Handle, Switch};

/// For each repair, and fewer where a test costs more.
const DEFAULT_PROGRAMS: u64 = 10_000;

#[derive(Args)]
#[command(
    mut_arg("tests", |tests| tests.help("Generate this many programs for each repair [default: 10,000; for a model 2,500]")),
    mut_arg("time", |time| time.help("Stop counting for each repair after this long"))
)]
pub struct Cost {
    /// The calculi, or the paths of models [default: all]
    #[arg(value_name = "CALCULUS")]
    calculi: Vec<String>,
    /// Measure only this repair; may be repeated
    #[arg(long = "repair", value_name = "ID", value_delimiter = ',')]
    repairs: Vec<String>,
    /// Call a program safe if this claim holds; may be repeated [default: the claims about whole programs]
    #[arg(long = "claim", value_name = "ID")]
    claims: Vec<String>,
    #[command(flatten)]
    effort: EffortFlags,
}

fn repairs_of(calculus: Handle) -> impl Iterator<Item = &'static Switch> {
    calculus.switches().iter().filter(|switch| !switch.is_mutant())
}

impl Cost {
    pub fn run(self, app: &App<'_>) -> Result<Exit, Failure> {
        let calculi = app.calculi_named(&self.calculi)?;
        let known = || calculi.iter().copied().flat_map(repairs_of).map(|repair| repair.id);
        if let Some(unknown) = self.repairs.iter().find(|id| known().all(|known| known != *id)) {
            return Err(Error::unknown("repair", unknown, known()).into());
        }
        interrupt::defer();
        let (mut exit, mut gap) = (Exit::Clean, "");
        for &calculus in calculi.iter().take_while(|_| !interrupt::is_requested()) {
            let costs = self.measure(app, calculus)?;
            if repairs_of(calculus).next().is_none() {
                app.note(&format!("{} has no repair, so nothing has a cost", calculus.name()));
            } else if !costs.is_empty() {
                app.say(&format!("{gap}{}", text::cost::text(&costs, self.effort.seed)))?;
                gap = "\n";
            }
            if costs.iter().any(|cost| cost.counts.safe == 0) {
                exit = Exit::NothingTested;
            }
        }
        Ok(exit)
    }

    /// Measures each repair that is asked for, and writes a JSON object for it.
    fn measure(&self, app: &App<'_>, calculus: Handle) -> Result<Vec<cost::Cost>, Failure> {
        let chosen = repairs_of(calculus).filter(|repair| {
            self.repairs.is_empty() || self.repairs.iter().any(|id| id == repair.id)
        });
        let mut costs = Vec::new();
        for repair in chosen.take_while(|_| !interrupt::is_requested()) {
            let mut search = self.effort.search(with_claims(calculus.repaired(), &self.claims)?);
            let by_default = DEFAULT_PROGRAMS / calculus.0.maker.cost();
            search.tests = search.tests.or(search.time.is_none().then_some(by_default));
            let bar = progress::start(None);
            bar.set_message(format!("{}: {}", calculus.name(), repair.id));
            let cost = cost::measure(&search, repair)?;
            drop(bar);
            app.emit(String::new, || {
                json::joined([json::cost(&cost), serde_json::json!({ "seed": search.seed })])
            })?;
            costs.push(cost);
        }
        Ok(costs)
    }
}
