//! The stored form of a campaign, `campaign.json`.
//!
//! Released folders must stay readable. A change to these types needs a new [`FORMAT`] and a
//! migration in [`Checkpoint::read`], unless it only adds a field that has a default.

use std::collections::BTreeSet;
use std::path::Path;

use serde::{Deserialize, Serialize};

use super::app::{App, Failure};
use super::flags::with_claims;
use crate::engine::checking::Fault;
use crate::engine::runs::campaign::{Progress, Shard};
use crate::engine::runs::findings::{Findings, Group};
use crate::{Error, Handle, Property, RuleSet, Search, Tally};

const FORMAT: u64 = 1;
const VERSION: &str = env!("CARGO_PKG_VERSION");
pub const FILE: &str = "campaign.json";

/// Everything that decides which programs are tested, and how. Threads and time are no part of it.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct Plan {
    calculus: String,
    rules: String,
    claims: Vec<String>,
    pub seed: u64,
    /// Left out if it is 1.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    scale: Option<usize>,
    /// The greatest size, for an exhaustive campaign.
    size: Option<usize>,
    tests: Option<u64>,
    corpus: Vec<String>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    model: Option<StoredModel>,
}

#[derive(Clone, PartialEq, Serialize, Deserialize)]
struct StoredModel {
    /// As it was given, and in full.
    paths: [String; 2],
    fingerprint: String,
}

impl StoredModel {
    fn of(calculus: Handle) -> Option<StoredModel> {
        let file = calculus.0.file?;
        let full = std::path::absolute(file.path).unwrap_or_default().display().to_string();
        Some(StoredModel {
            paths: [file.path.to_owned(), full],
            fingerprint: format!("{:016x}", file.fingerprint),
        })
    }

    fn load(&self, app: &App<'_>) -> Result<Handle, Error> {
        let is_it = |model: &Handle| {
            StoredModel::of(*model).is_some_and(|now| now.fingerprint == self.fingerprint)
        };
        let found =
            self.paths.iter().filter_map(|path| app.models.load(Path::new(path)).ok()).find(is_it);
        found.ok_or_else(|| {
            Error(format!(
                "the model {} has changed or moved since the campaign ran",
                self.paths[1]
            ))
        })
    }
}

impl Plan {
    pub fn of(search: &Search) -> Plan {
        Plan {
            calculus: search.property.calculus().name().to_owned(),
            rules: search.property.rules().to_string(),
            claims: search.property.named_claims().map(|claim| claim.id.to_owned()).collect(),
            seed: search.seed,
            scale: Some(search.scale).filter(|scale| *scale != 1),
            size: search.exhaustive,
            tests: search.tests,
            corpus: search.corpus.iter().map(ToString::to_string).collect(),
            model: StoredModel::of(search.property.calculus()),
        }
    }

    /// Its seed, unless it enumerates.
    pub fn seed(&self) -> Option<u64> {
        self.size.is_none().then_some(self.seed)
    }

    pub fn has_an_end(&self) -> bool {
        self.tests.is_some() || self.size.is_some()
    }

    pub fn property(&self, app: &App<'_>) -> Result<Property, Error> {
        let calculus = self
            .model
            .as_ref()
            .map_or_else(|| app.calculus(&self.calculus), |model| model.load(app))?;
        with_claims(RuleSet::parse(calculus, &self.rules)?, &self.claims)
    }

    /// Each way in which it is not `other`, as `--seed 1, not 2`.
    pub fn differences(&self, other: &Plan) -> Vec<String> {
        let fields = |plan: &Plan| {
            let or_none =
                |number: Option<u64>| number.map_or("none".to_owned(), |number| number.to_string());
            [
                ("the calculus", plan.calculus.clone()),
                ("--rules", plan.rules.clone()),
                (
                    "--claim",
                    if plan.claims.is_empty() { "all".to_owned() } else { plan.claims.join(",") },
                ),
                ("--seed", plan.seed.to_string()),
                ("--scale", plan.scale.unwrap_or(1).to_string()),
                ("--size", or_none(plan.size.map(|size| size as u64))),
                ("--tests", or_none(plan.tests)),
            ]
        };
        let pairs =
            fields(self).into_iter().zip(fields(other)).filter(|(ours, theirs)| ours != theirs);
        let corpus = (self.corpus != other.corpus).then(|| "another --corpus".to_owned());
        let [ours, theirs] =
            [self, other].map(|plan| plan.model.as_ref().map(|model| &model.fingerprint));
        let model = (ours != theirs).then(|| "a model that has changed".to_owned());
        pairs
            .map(|((flag, ours), (_, theirs))| format!("{flag} {ours}, not {theirs}"))
            .chain(corpus)
            .chain(model)
            .collect()
    }
}

#[derive(Serialize, Deserialize)]
struct StoredFinding {
    claim: String,
    clause: String,
    hits: u64,
    program: String,
}

#[derive(Serialize, Deserialize)]
pub struct Checkpoint {
    format: u64,
    /// The version that wrote it. Another version may generate other programs from the same seed.
    version: String,
    /// The other versions that did part of its work.
    #[serde(default, skip_serializing_if = "BTreeSet::is_empty")]
    earlier_versions: BTreeSet<String>,
    pub plan: Plan,
    pub shard: Shard,
    pub finished: bool,
    blocks: u64,
    tally: Tally,
    findings: Vec<StoredFinding>,
}

impl Checkpoint {
    pub fn new(
        plan: &Plan,
        shard: Shard,
        finished: bool,
        progress: &Progress,
        earlier_versions: &BTreeSet<String>,
    ) -> Checkpoint {
        let store = |(fault, group): (&Fault, &Group)| StoredFinding {
            claim: fault.claim.to_owned(),
            clause: fault.clause.to_owned(),
            hits: group.hits,
            program: group.smallest.to_string(),
        };
        Checkpoint {
            format: FORMAT,
            version: VERSION.to_owned(),
            earlier_versions: earlier_versions.clone(),
            plan: plan.clone(),
            shard,
            finished,
            blocks: progress.blocks,
            tally: progress.tally.clone(),
            findings: progress.findings.0.iter().map(store).collect(),
        }
    }

    /// Every version that did part of its work.
    pub fn versions(&self) -> BTreeSet<String> {
        self.earlier_versions.iter().chain([&self.version]).cloned().collect()
    }

    /// Those of them that are not this one.
    pub fn other_versions(&self) -> BTreeSet<String> {
        self.versions().into_iter().filter(|version| version != VERSION).collect()
    }

    pub fn read(folder: &Path) -> Result<Checkpoint, Failure> {
        let path = folder.join(FILE);
        let text = crate::engine::syntax::decode::decode(
            &std::fs::read(&path).map_err(Failure::cannot("read", &path))?,
        );
        let damaged = |why: String| {
            Failure::new(format!("{} is damaged, and was left as it is: {why}", path.display()))
        };
        let untyped: serde_json::Value =
            serde_json::from_str(&text).map_err(|error| damaged(error.to_string()))?;
        if let Some(format) = untyped["format"].as_u64().filter(|format| *format != FORMAT) {
            return Err(Failure::new(format!(
                "{} has format {format}; this version reads format {FORMAT}",
                path.display()
            )));
        }
        let stored: Checkpoint =
            serde_json::from_str(&text).map_err(|error| damaged(error.to_string()))?;
        let Tally { generated, tested, discarded, .. } = &stored.tally;
        let accounted = discarded.values().try_fold(*tested, |sum, count| sum.checked_add(*count));
        if stored.shard.index >= stored.shard.count || accounted != Some(*generated) {
            return Err(damaged("its shard or its counts do not add up".into()));
        }
        Ok(stored)
    }

    pub fn write(&self, folder: &Path) -> Result<(), Failure> {
        let path = folder.join(FILE);
        let text = serde_json::to_string_pretty(self).map_err(Failure::cannot("write", &path))?;
        super::save::write_atomically(&path, (text + "\n").as_bytes())
    }

    pub fn into_progress(self, calculus: Handle) -> Result<Progress, Failure> {
        let mut findings = Findings::default();
        for StoredFinding { claim, clause, hits, program } in self.findings {
            let unreadable = |error| {
                Failure::new(format!("the stored finding `{program}` cannot be read: {error}"))
            };
            // A fault's names are static, and a campaign has few.
            let fault = Fault { claim: claim.leak(), clause: clause.leak() };
            findings.add(
                fault,
                Group {
                    hits,
                    smallest: calculus.parse(&program).map_err(unreadable)?,
                    cut_short: None,
                },
            );
        }
        Ok(Progress { blocks: self.blocks, tally: self.tally, findings })
    }
}
