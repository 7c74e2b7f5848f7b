//! `mutants`.

use std::path::PathBuf;
use std::time::Duration;

use clap::Args;
use serde_json::{Value, json};

use crate::cli::app::{App, Exit, Failure};
use crate::cli::flags::{EffortFlags, with_claims};
use crate::cli::{interrupt, progress, save};
use crate::engine::calculus::catalog::SwitchKind;
use crate::engine::support::stop::INTERRUPTED;
use crate::model::reviewing::score::Fate;
use crate::report::json;
use crate::report::review::Score;
use crate::report::text::layout::{count, counted};
use crate::{Counterexample, Error, Handle, Outcome, Switch};

const CORNER: &str = "under repaired";
const DEFAULT_TIME: Duration = Duration::from_secs(10);
/// For each derived mutant.
const DEFAULT_CASES: u64 = 10_000;
/// A shrunk counterexample counts as near if it has at most this many nodes more than the best.
const NEAR: usize = 2;

#[derive(Args)]
#[command(mut_arg("time", |time| time.help("Give up on each mutant after this long [default: 10s]")))]
pub struct Mutants {
    /// The calculi [default: all]
    #[arg(value_name = "CALCULUS")]
    calculi: Vec<String>,
    /// Try only this mutant; may be repeated
    #[arg(long = "mutant", value_name = "ID", value_delimiter = ',')]
    mutants: Vec<String>,
    /// Plant bugs in a model by rule: drop a premise or a rule, part or swap metavariables
    #[arg(long, conflicts_with_all = ["repairs", "seeds"], requires = "calculi")]
    derive: bool,
    /// Also take each repair away in turn, as if that were a mutant
    #[arg(long)]
    repairs: bool,
    /// Test only this claim, by its id or as the paper names it ('Theorem 4.3'); may be repeated
    #[arg(long = "claim", value_name = "ID")]
    claims: Vec<String>,
    #[command(flatten)]
    effort: EffortFlags,
    /// Search from this many seeds, counting up from --seed
    #[arg(long, value_name = "K", default_value_t = 1, value_parser = clap::value_parser!(u64).range(1..))]
    seeds: u64,
    /// Measure only the search, and report each counterexample as it was generated
    #[arg(long)]
    no_shrink: bool,
    /// Save the smallest counterexample for each in this folder, for `replay`
    #[arg(long, value_name = "DIR")]
    save: Option<PathBuf>,
}

impl Mutants {
    pub fn run(self, app: &App<'_>) -> Result<Exit, Failure> {
        if self.derive {
            interrupt::defer();
            return self
                .calculi
                .iter()
                .try_fold(Exit::Clean, |worst, name| Ok(worst.max(self.derived(app, name)?)));
        }
        let chosen = self.chosen(&app.calculi_named(&self.calculi)?)?;
        let width =
            chosen.iter().map(|(_, switch)| label(switch).len()).fold(CORNER.len(), usize::max);
        app.say(&match self.seeds {
            1 => format!("{:width$}  {:>10}  {:>10}  {:>5}  claim\n", CORNER, "programs", "CPU ms", "nodes"),
            _ => format!("{:width$}  killed  mean programs  mean CPU ms  worst CPU ms  nodes  within {NEAR}\n", CORNER),
        })?;
        interrupt::defer();
        let (mut killed, mut survivors) = (0, 0);
        for (calculus, switch) in chosen.iter().take_while(|_| !interrupt::is_requested()) {
            let outcomes = self.hunt(app, *calculus, switch)?;
            let found = || outcomes.iter().filter_map(|outcome| outcome.counterexample.as_ref());
            let best = found().min_by_key(|found| found.program.rank());
            if found().count() == outcomes.len() {
                killed += 1;
            } else if !interrupt::is_requested() {
                survivors += 1;
            }
            let saving = best.map(|best| save::counterexample(self.save.as_deref(), best));
            app.say(&format!("{:width$}  {}\n", label(switch), columns(&outcomes, best)))?;
            saving.transpose()?;
            if outcomes.iter().any(fails_without) {
                app.note(&format!("{}: some programs fail under repaired too, and kill nothing; `search --rules repaired` shows one", label(switch)));
            }
        }
        let rest = match chosen.len() as u64 - killed - survivors {
            0 => String::new(),
            left => format!("; {INTERRUPTED} with {left} more to try"),
        };
        app.say(&format!(
            "killed {killed} of {}, from seed {}{rest}\n",
            counted(killed + survivors, "mutant"),
            self.effort.seed
        ))?;
        Ok(if survivors == 0 { Exit::Clean } else { Exit::Refuted })
    }

    fn derived(&self, app: &App<'_>, name: &str) -> Result<Exit, Failure> {
        let (calculus, model) = app.model(name)?;
        let all = model.derived_mutants();
        let find = |id: &String| {
            all.iter().find(|mutant| mutant.name == *id).ok_or_else(|| {
                Error::unknown("derived mutant", id, all.iter().map(|mutant| &*mutant.name))
            })
        };
        let chosen: Vec<_> = if self.mutants.is_empty() {
            all.iter().collect()
        } else {
            self.mutants.iter().map(find).collect::<Result<_, _>>()?
        };
        let mut search = self.effort.search(with_claims(calculus.repaired(), &self.claims)?);
        search.tests = search.tests.or(search.time.is_none().then_some(DEFAULT_CASES));
        // Hundreds of shrinks would take far longer than the searches.
        if self.no_shrink || (self.save.is_none() && self.mutants.is_empty()) {
            search = search.without_shrinking();
        }
        let (mut trials, mut written, bar) = (Vec::new(), Ok(()), progress::start(None));
        model.try_derived(&chosen, &search, &mut |trial| {
            bar.set_message(format!("{} of {} mutants", trials.len() + 1, chosen.len()));
            let saved =
                trial.outcome.counterexample.iter().try_for_each(|found| {
                    save::counterexample(self.save.as_deref(), found).map(drop)
                });
            let row = || json::joined([trial.json(), json!({ "seed": search.seed })]);
            written =
                std::mem::replace(&mut written, Ok(())).and(saved).and(app.emit(String::new, row));
            trials.push(trial);
        })?;
        drop(bar);
        written?;
        let score = Score { trials, total: chosen.len(), cases: search.tests };
        let survivors: String =
            score.with(Fate::Survived).map(|trial| format!("  {}\n", trial.line())).collect();
        if !survivors.is_empty() {
            app.say(&format!("Each survivor is something that the lemmas do not need, or a hole in the search:\n{survivors}\n"))?;
        }
        app.say(&format!("{}: {}; from seed {}\n", calculus.name(), score.summary(), search.seed))?;
        Ok(if survivors.is_empty() { Exit::Clean } else { Exit::Refuted })
    }

    fn chosen(&self, calculi: &[Handle]) -> Result<Vec<(Handle, &'static Switch)>, Failure> {
        let mut all: Vec<_> = calculi
            .iter()
            .flat_map(|calculus| calculus.switches().iter().map(|switch| (*calculus, switch)))
            .collect();
        all.retain(|(_, switch)| {
            switch.is_mutant() || (self.repairs && switch.kind != SwitchKind::Extension)
        });
        if let Some(unknown) =
            self.mutants.iter().find(|id| all.iter().all(|(_, switch)| switch.id != *id))
        {
            return Err(
                Error::unknown("mutant", unknown, all.iter().map(|(_, switch)| switch.id)).into()
            );
        }
        all.retain(|(_, switch)| {
            (self.mutants.is_empty() && switch.replacement.is_none())
                || self.mutants.iter().any(|id| id == switch.id)
        });
        if all.is_empty() { Err(Failure::new("there is no mutant to try")) } else { Ok(all) }
    }

    /// Searches from each seed, and writes a JSON object for each.
    fn hunt(
        &self,
        app: &App<'_>,
        calculus: Handle,
        switch: &Switch,
    ) -> Result<Vec<Outcome>, Failure> {
        let repaired = calculus.repaired();
        let rules = if switch.is_mutant() {
            repaired.mutant(switch.id)
        } else {
            repaired.without(switch.id)
        }?;
        let mut search =
            self.effort.search(with_claims(rules, &self.claims)?.unless_repaired_fails());
        search.time = search.time.or(search.tests.is_none().then_some(DEFAULT_TIME));
        if self.no_shrink {
            search = search.without_shrinking();
        }
        let mut outcomes = Vec::new();
        for seed in (0..self.seeds).map(|offset| self.effort.seed.wrapping_add(offset)) {
            let bar = progress::start(None);
            search.seed = seed;
            let outcome =
                search.run_on(&search.stream()?, &mut |tally| progress::show(&bar, tally));
            drop(bar);
            let fields = json!({
                "mutant": switch.id,
                "kind": switch.kind(),
                "seed": seed,
                "killed": outcome.counterexample.is_some(),
                "generated": outcome.tally.generated,
                "tested": outcome.tally.tested,
                "cpu_seconds": outcome.cpu_time.as_secs_f64(),
                "in_part": outcome.cut_short,
                "fails_without": fails_without(&outcome),
                "program": null,
                "size": null,
            });
            let found = outcome.counterexample.as_ref().map_or(Value::Null, json::counterexample);
            app.emit(String::new, || json::joined([json::rules(rules), fields, found]))?;
            outcomes.push(outcome);
            if interrupt::is_requested() {
                break;
            }
        }
        Ok(outcomes)
    }
}

/// Whether the search passed over programs that fail under the repaired rules too.
fn fails_without(outcome: &Outcome) -> bool {
    let kills = u64::from(outcome.counterexample.is_some());
    outcome.tally.claims.values().any(|counts| counts.refuted > kills)
}

fn label(switch: &Switch) -> String {
    if switch.is_mutant() { switch.id.to_owned() } else { format!("without {}", switch.id) }
}

fn columns(outcomes: &[Outcome], best: Option<&Counterexample>) -> String {
    let seeds = outcomes.len();
    let programs =
        count(outcomes.iter().map(|outcome| outcome.tally.generated).sum::<u64>() / seeds as u64);
    let times = || outcomes.iter().map(|outcome| 1000.0 * outcome.cpu_time.as_secs_f64());
    let (mean, worst) = (times().sum::<f64>() / seeds as f64, times().fold(0.0, f64::max));
    let least = best.map_or(0, |best| best.program.size());
    let nodes = best.map_or("-".to_owned(), |_| least.to_string());
    if seeds == 1 {
        return format!(
            "{programs:>10}  {mean:>10.2}  {nodes:>5}  {}",
            best.map_or(if interrupt::is_requested() { INTERRUPTED } else { "SURVIVED" }, |best| {
                best.claim
            })
        );
    }
    let sizes = || {
        outcomes.iter().filter_map(|outcome| Some(outcome.counterexample.as_ref()?.program.size()))
    };
    let [killed, near] = [sizes().count(), sizes().filter(|size| *size <= least + NEAR).count()]
        .map(|part| format!("{part}/{seeds}"));
    format!("{killed:>6}  {programs:>13}  {mean:>11.2}  {worst:>12.2}  {nodes:>5}  {near:>8}")
}
