//! The flags that several commands take.

use std::path::PathBuf;
use std::sync::OnceLock;
use std::time::Duration;

use clap::{Args, ValueEnum};

use super::app::{App, Failure};
use super::{claims, input};
use crate::engine::searching::search::DEFAULT_PROGRAMS;
use crate::engine::support::choices::MAX_SCALE;
use crate::{Claim, Error, Handle, Property, RuleSet, Search};

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum Base {
    /// The rules as printed
    Published,
    /// The printed rules with every repair
    Repaired,
}

#[derive(Args)]
pub struct RuleFlags {
    /// The rule set [default: published; repaired with --mutant, or with --without alone]
    #[arg(long, value_name = "SET")]
    rules: Option<Base>,
    /// Switch a repair on
    #[arg(long, value_name = "REPAIR", value_delimiter = ',')]
    with: Vec<String>,
    /// Switch a repair off
    #[arg(long, value_name = "REPAIR", value_delimiter = ',')]
    without: Vec<String>,
    /// Plant a bug
    #[arg(long, value_name = "ID")]
    mutant: Option<String>,
}

impl RuleFlags {
    pub fn are_given(&self) -> bool {
        self.rules.is_some()
            || self.mutant.is_some()
            || !self.with.is_empty()
            || !self.without.is_empty()
    }

    /// For a command whose default is `repaired`.
    pub fn or_repaired(self) -> RuleFlags {
        RuleFlags { rules: self.rules.or(Some(Base::Repaired)), ..self }
    }

    pub fn rule_set(&self, calculus: Handle) -> Result<RuleSet, Error> {
        if let Some(both) = self.with.iter().find(|repair| self.without.contains(repair)) {
            return Err(Error(format!("`{both}` is given to both --with and --without")));
        }
        let implies_repaired =
            self.mutant.is_some() || (self.with.is_empty() && !self.without.is_empty());
        let is_repaired = self.rules.map_or(implies_repaired, |base| base == Base::Repaired);
        let rules = if is_repaired { calculus.repaired() } else { calculus.published() };
        let rules = self.with.iter().try_fold(rules, |rules, repair| rules.with(repair))?;
        let rules = self.without.iter().try_fold(rules, |rules, repair| rules.without(repair))?;
        self.mutant.iter().try_fold(rules, |rules, mutant| rules.mutant(mutant))
    }
}

#[derive(Args)]
pub struct PropertyFlags {
    #[command(flatten)]
    pub rules: RuleFlags,
    /// Test only this claim, by its id or as the paper names it ('Theorem 4.3'); may be repeated
    #[arg(long = "claim", value_name = "ID")]
    pub claims: Vec<String>,
}

pub fn with_claims(rules: RuleSet, names: &[String]) -> Result<Property, Error> {
    let mut groups = claims::named(names, &Vec::from_iter(rules.calculus().claims()))?;
    // One part of a lemma that is known to be vacuous must not make a search for the others so.
    let is_testable = |claim: &&Claim| claim.expected(rules) != "vacuous";
    for group in groups.iter_mut().filter(|group| group.iter().any(is_testable)) {
        group.retain(is_testable);
    }
    groups
        .concat()
        .iter()
        .try_fold(Property::new(rules), |property, claim| property.claim(claim.id))
}

impl PropertyFlags {
    pub fn property(&self, calculus: Handle) -> Result<Property, Error> {
        with_claims(self.rules.rule_set(calculus)?, &self.claims)
    }

    /// What the flags leave open is taken from a saved counterexample's own record.
    pub fn property_for(&self, source: &input::Source) -> Result<Property, Failure> {
        let given = self.property(source.program.calculus())?;
        Ok(match source.recorded()? {
            Some(_) if self.rules.are_given() => given,
            Some(saved) if self.claims.is_empty() => saved.property,
            Some(saved) => given.under(saved.property.rules()),
            None => given,
        })
    }
}

/// Takes `1000000`, `1_000_000`, `1,000,000`, `1000k` and `1M`.
pub fn parse_count(text: &str) -> Result<u64, String> {
    let (digits, scale) = match text.strip_suffix(['k', 'K']) {
        Some(digits) => (digits, 1_000),
        None => text.strip_suffix('M').map_or((text, 1), |digits| (digits, 1_000_000)),
    };
    let is_grouped = digits.split(',').skip(1).all(|group| group.len() == 3);
    (digits
        .replace(['_', ','], "")
        .parse::<u64>()
        .ok()
        .filter(|_| is_grouped)
        .and_then(|count| count.checked_mul(scale)))
    .ok_or_else(|| "expected a whole number, such as 50000, 50k or 10M".to_owned())
}

pub fn parse_seconds(text: &str) -> Result<Duration, String> {
    let seconds = text.trim_end_matches('s').parse().ok();
    (seconds.and_then(|seconds| Duration::try_from_secs_f64(seconds).ok()))
        .or_else(|| humantime::parse_duration(text).ok())
        .ok_or_else(|| {
            "expected a number of seconds, or a time such as 90s, 8h or 1h30m".to_owned()
        })
}

static DRAWN_SEED: OnceLock<u64> = OnceLock::new();

/// A seed that is drawn is short enough to type, and to survive as a number in JSON.
pub fn parse_seed(text: &str) -> Result<u64, &'static str> {
    match text {
        "random" => Ok(*DRAWN_SEED.get_or_init(|| fastrand::u64(1..1_000_000_000))),
        _ => text.parse().map_err(|_| "expected a whole number, or `random`"),
    }
}

/// Whether this seed came from `--seed random`.
pub fn is_drawn(seed: u64) -> bool {
    DRAWN_SEED.get() == Some(&seed)
}

pub fn parse_scale(text: &str) -> Result<usize, String> {
    (text.parse().ok().filter(|scale| (1..=MAX_SCALE).contains(scale)))
        .ok_or_else(|| format!("expected a whole number from 1 to {MAX_SCALE}"))
}

#[derive(Args)]
pub struct EffortFlags {
    /// The seed of the generator, or `random`
    #[arg(long, value_name = "S", default_value_t = 0, value_parser = parse_seed)]
    pub seed: u64,
    /// Generate programs of K times the usual size
    #[arg(long, value_name = "K", default_value = "1", value_parser = parse_scale)]
    pub scale: usize,
    /// Generate at most this many programs
    #[arg(long, value_name = "N", value_parser = parse_count)]
    pub tests: Option<u64>,
    /// Stop looking after this long: seconds, or such as 90s, 8h or 1h30m
    #[arg(long, value_name = "TIME", value_parser = parse_seconds)]
    pub time: Option<Duration>,
    /// Threads [default: one for each core]
    #[arg(long, short, value_name = "J", value_parser = clap::value_parser!(u16).range(1..))]
    jobs: Option<u16>,
}

impl EffortFlags {
    pub fn jobs(&self) -> usize {
        self.jobs.map_or_else(crate::engine::support::parallel::all_cores, usize::from)
    }

    pub fn search(&self, property: Property) -> Search {
        let mut search = Search::new(property).seed(self.seed).scale(self.scale).jobs(self.jobs());
        (search.tests, search.time) = (self.tests, self.time);
        search
    }
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Strategy {
    /// Generated programs and near misses: 100,000, unless --tests or --time is given
    Random,
    /// Every program of up to --size nodes, smallest first
    Exhaustive,
}

/// The flags of `search`, which `campaign` and `diff` take too.
#[derive(Args)]
pub struct SearchFlags {
    /// The calculus, which `list` names, or the path of a model
    calculus: String,
    #[command(flatten)]
    pub property: PropertyFlags,
    #[command(flatten)]
    effort: EffortFlags,
    /// Which programs to try [default: random; exhaustive with --size]
    #[arg(long)]
    strategy: Option<Strategy>,
    /// For an exhaustive search, the greatest number of nodes
    #[arg(long, value_name = "N")]
    size: Option<usize>,
    /// Also test the programs in this folder, and edits and splices of them
    #[arg(long, value_name = "DIR")]
    pub corpus: Vec<PathBuf>,
    /// Report the rules, premises, clauses, lengths, depths and sizes that were reached
    #[arg(long)]
    pub coverage: bool,
    /// Save what is found in this folder, for `replay`
    #[arg(long, value_name = "DIR")]
    pub save: Option<PathBuf>,
}

impl SearchFlags {
    pub fn search(&self, app: &App<'_>) -> Result<Search, Failure> {
        let calculus = app.calculus(&self.calculus)?;
        let mut search = self.effort.search(self.property.property(calculus)?);
        search.measures = self.coverage;
        if let Some(folder) = &self.save {
            super::save::make_folder(folder)?;
        }
        let is_bounded = search.tests.is_some() || search.time.is_some();
        match (self.strategy, self.size) {
            (Some(Strategy::Random), Some(_)) => {
                Err(Failure::new("--size goes with --strategy exhaustive"))
            }
            (Some(Strategy::Random) | None, None) => {
                Ok(search.corpus(input::corpus(app, calculus, &self.corpus)?))
            }
            _ if !self.corpus.is_empty() => {
                Err(Failure::new("--corpus goes with --strategy random"))
            }
            (_, Some(size)) => Ok(search.exhaustive(size)),
            (_, None) if is_bounded => {
                Ok(search.exhaustive(crate::engine::support::limits::MAX_NODES))
            }
            (_, None) => Ok(search
                .exhaustive(crate::engine::support::limits::MAX_NODES)
                .tests(DEFAULT_PROGRAMS)),
        }
    }
}
