//! `merge`.

use std::collections::BTreeMap;
use std::path::PathBuf;

use clap::Args;
use serde_json::json;

use crate::cli::app::{App, Exit, Failure};
use crate::cli::checkpoint::Checkpoint;
use crate::cli::{interrupt, save};
use crate::engine::runs::campaign::{Progress, Shard};
use crate::engine::shrinking::Effort;
use crate::report::findings::FindingsReport;
use crate::report::json;

/// More missing shards than this are not named one by one.
const MOST_NAMED: usize = 100;

#[derive(Args)]
pub struct Merge {
    /// The folders of the shards
    #[arg(required = true, value_name = "DIR")]
    folders: Vec<PathBuf>,
    /// Report what there is, even if shards are missing or unfinished
    #[arg(long)]
    partial: bool,
    /// Report the rules, premises, clauses and sizes that were reached
    #[arg(long)]
    coverage: bool,
    /// Save the findings in this folder, for `replay`
    #[arg(long, value_name = "DIR", alias = "out")]
    save: Option<PathBuf>,
}

impl Merge {
    pub fn run(self, app: &App<'_>) -> Result<Exit, Failure> {
        let shards: Vec<Checkpoint> =
            self.folders.iter().map(|folder| Checkpoint::read(folder)).collect::<Result<_, _>>()?;
        self.require_one_plan(&shards)?;
        let (repeats, gaps) = self.repeats_and_gaps(&shards);
        repeats.iter().chain(&gaps).for_each(|problem| app.note(problem));
        if !repeats.is_empty() {
            return Err(Failure::new("a repeated shard would be counted twice; give each once"));
        }
        if !gaps.is_empty() && !self.partial {
            return Err(Failure::new(
                "the shards are not the whole plan; finish them, or give --partial",
            ));
        }

        self.note_versions(app, &shards);
        let property = shards[0].plan.property(app)?;
        let finished = gaps.is_empty() && shards[0].plan.has_an_end();
        let (seed, mut whole) = (shards[0].plan.seed(), Progress::default());
        for shard in shards {
            let part = shard.into_progress(property.calculus())?;
            whole.tally.add(part.tally);
            whole.findings.add_all(part.findings);
        }
        interrupt::defer();
        whole.findings.shrink(
            property,
            Effort::THOROUGH,
            crate::engine::support::parallel::all_cores(),
        );
        let (explained, unconfirmed) = whole.findings.explained(property);
        let findings = &save::distinct(self.save.as_deref(), explained)?;
        let report = FindingsReport {
            property,
            tally: &whole.tally,
            seed,
            findings,
            unconfirmed: &unconfirmed,
            cut_short: (!finished).then(|| "the campaign is not finished".to_owned()),
            with_coverage: self.coverage,
        };
        app.emit(
            || report.text(),
            || json::joined([report.json(), json!({ "finished": finished })]),
        )?;
        Ok(Exit::of_search(report.verdict()))
    }

    fn note_versions(&self, app: &App<'_>, shards: &[Checkpoint]) {
        let mut folders_by_version = BTreeMap::<String, Vec<String>>::new();
        for (folder, shard) in self.folders.iter().zip(shards) {
            for version in shard.versions() {
                folders_by_version.entry(version).or_default().push(folder.display().to_string());
            }
        }
        if folders_by_version.len() > 1 {
            for (version, folders) in folders_by_version {
                app.note(&format!("version {version} worked on {}", folders.join(", ")));
            }
            app.note("one seed may give other programs in each version, so this may not equal a single run");
        }
    }

    fn require_one_plan(&self, shards: &[Checkpoint]) -> Result<(), Failure> {
        for (folder, shard) in self.folders.iter().zip(shards) {
            let mut differences = shard.plan.differences(&shards[0].plan);
            if shard.shard.count != shards[0].shard.count {
                differences
                    .push(format!("{} shards, not {}", shard.shard.count, shards[0].shard.count));
            }
            if !differences.is_empty() {
                let (folder, first) = (folder.display(), self.folders[0].display());
                return Err(Failure::new(format!(
                    "{folder} holds a different plan from {first}: {}",
                    differences.join("; ")
                )));
            }
        }
        Ok(())
    }

    /// Names the shards that are given twice, and those that are missing or unfinished.
    fn repeats_and_gaps(&self, shards: &[Checkpoint]) -> (Vec<String>, Vec<String>) {
        let (mut repeats, mut gaps, mut seen) = (Vec::new(), Vec::new(), BTreeMap::new());
        for (folder, Checkpoint { shard, finished, plan, .. }) in
            self.folders.iter().map(|folder| folder.display()).zip(shards)
        {
            if !finished && plan.has_an_end() {
                gaps.push(format!("shard {shard} is unfinished: {folder}"));
            }
            if let Some(earlier) = seen.insert(shard.index, folder.to_string()) {
                repeats.push(format!("shard {shard} is repeated: {earlier} and {folder}"));
            }
        }
        let count = shards[0].shard.count;
        let missing = (0..count).filter(|index| !seen.contains_key(index)).take(MOST_NAMED);
        gaps.extend(missing.map(|index| format!("shard {} is missing", Shard { index, count })));
        let unnamed = (count as usize - seen.len()).saturating_sub(MOST_NAMED);
        gaps.extend((unnamed > 0).then(|| format!("and {unnamed} more are missing")));
        (repeats, gaps)
    }
}
