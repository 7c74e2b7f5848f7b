//! `campaign`.

use std::collections::BTreeSet;
use std::fs::{self, File, TryLockError};
use std::ops::ControlFlow;
use std::path::PathBuf;
use std::time::{Duration, Instant};

use clap::Args;
use serde_json::json;

use crate::Handle;
use crate::cli::app::{App, Exit, Failure};
use crate::cli::checkpoint::{self, Checkpoint, Plan};
use crate::cli::flags::{SearchFlags, is_drawn};
use crate::cli::{interrupt, progress, save};
use crate::engine::runs::campaign::{self, Progress, Shard};
use crate::engine::shrinking::Effort;
use crate::report::findings::FindingsReport;
use crate::report::json;
use crate::report::text::layout::counted;

const CHECKPOINT_EVERY: Duration = Duration::from_millis(500);

#[derive(Args)]
pub struct Campaign {
    #[command(flatten)]
    flags: SearchFlags,
    /// The campaign's folder. The same command resumes it
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    /// Take part I of N of the plan, with I from 0; `merge` joins the parts
    #[arg(long, value_name = "I/N", default_value = "0/1", value_parser = parse_shard)]
    shard: Shard,
}

fn parse_shard(text: &str) -> Result<Shard, &'static str> {
    let numbers = text
        .split_once('/')
        .and_then(|(index, count)| Some((index.trim().parse().ok()?, count.trim().parse().ok()?)));
    let shard = numbers
        .map(|(index, count)| Shard { index, count })
        .filter(|shard| shard.index < shard.count);
    shard.ok_or("expected I/N with I from 0 to N-1, such as 0/3")
}

impl Campaign {
    pub fn run(self, app: &App<'_>) -> Result<Exit, Failure> {
        let mut search = self.flags.search(app)?;
        if is_drawn(search.seed) {
            search.seed = self.seed_to_resume()?.unwrap_or(search.seed);
        }
        let (property, plan, stream) = (search.property, Plan::of(&search), search.stream()?);
        let calculus = property.calculus();
        if !calculus.has_parser() {
            return Err(Failure::lacks(
                calculus,
                "parser, and a campaign must read its findings back",
            ));
        }
        let campaign = campaign::Campaign { search: &search, stream: &stream, shard: self.shard };
        interrupt::defer();
        let _lock = self.lock()?;
        let (mut progress, earlier_versions) = self.progress_so_far(app, &plan, calculus)?;

        // The checkpoint comes first: the files of findings can be written again from it.
        let store = |progress: &Progress, with_findings: bool| {
            Checkpoint::new(
                &plan,
                self.shard,
                campaign.is_finished(progress),
                progress,
                &earlier_versions,
            )
            .write(&self.out)?;
            let findings =
                if with_findings { progress.findings.explained(property).0 } else { Vec::new() };
            save::distinct(Some(&self.findings_folder()), findings).map(drop)
        };
        let mut stored = store(&progress, true);
        let (has_time, mut stored_at) = (search.clock(), Instant::now());
        if stored.is_ok() {
            let bar = progress::start(
                campaign.length().map(|length| length.div_ceil(self.shard.count.into())),
            );
            campaign.resume(&mut progress, |progress, has_news| {
                progress::show(&bar, &progress.tally);
                if has_news || stored_at.elapsed() >= CHECKPOINT_EVERY {
                    (stored, stored_at) = (store(progress, has_news), Instant::now());
                }
                let goes_on = stored.is_ok() && has_time();
                if goes_on { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
            });
        }
        if let Err(failure) = stored.and_then(|()| store(&progress, false)) {
            app.complain(&failure);
            return Err(Failure::new(
                "the campaign has stopped; the same command resumes it from its last checkpoint",
            ));
        }

        let finished = campaign.is_finished(&progress);
        progress.findings.shrink(property, Effort::THOROUGH, search.threads());
        let (explained, unconfirmed) = &progress.findings.explained(property);
        save::distinct(self.flags.save.as_deref(), explained.clone())?;
        let findings = &save::distinct(Some(&self.findings_folder()), explained.clone())?;
        let report = FindingsReport {
            property,
            tally: &progress.tally,
            seed: plan.seed(),
            findings,
            unconfirmed,
            cut_short: match (finished, self.shard.count) {
                (false, _) => Some("the campaign is not finished".to_owned()),
                (true, 1) => None,
                (true, _) => Some(format!("this is only shard {} of the plan", self.shard)),
            },
            with_coverage: self.flags.coverage,
        };
        app.emit(
            || report.text(),
            || json::joined([report.json(), json!({ "finished": finished })]),
        )?;
        if !finished {
            app.note("the campaign is not finished; the same command resumes it");
        }
        Ok(Exit::of_search(report.verdict()))
    }

    /// `--seed random` draws once for a campaign, so that the same command still resumes it.
    fn seed_to_resume(&self) -> Result<Option<u64>, Failure> {
        if self.shard.count > 1 {
            return Err(Failure::new("all shards need one seed, so give --seed a number"));
        }
        let stored = self.out.join(checkpoint::FILE).exists().then(|| Checkpoint::read(&self.out));
        Ok(stored.transpose()?.map(|stored| stored.plan.seed))
    }

    fn findings_folder(&self) -> PathBuf {
        self.out.join("findings")
    }

    /// The system releases the lock when the process ends, however it ends.
    fn lock(&self) -> Result<File, Failure> {
        save::make_folder(&self.out)?;
        let path = self.out.join("lock");
        let file = File::options()
            .create(true)
            .append(true)
            .open(&path)
            .map_err(Failure::cannot("write", &path))?;
        match file.try_lock() {
            Ok(()) => Ok(file),
            Err(TryLockError::WouldBlock) => Err(Failure::new(format!(
                "another campaign is already writing to {}; wait for it, or take another --out",
                self.out.display()
            ))),
            Err(TryLockError::Error(error)) => Err(Failure::cannot("lock", &path)(error)),
        }
    }

    /// With the other versions that made it.
    fn progress_so_far(
        &self,
        app: &App<'_>,
        plan: &Plan,
        calculus: Handle,
    ) -> Result<(Progress, BTreeSet<String>), Failure> {
        let entries = [self.out.clone(), self.findings_folder()]
            .into_iter()
            .flat_map(fs::read_dir)
            .flatten()
            .flatten();
        for leftover in entries
            .filter(|entry| entry.file_name().to_string_lossy().starts_with(save::UNFINISHED))
        {
            let _ = fs::remove_file(leftover.path());
        }
        if !self.out.join(checkpoint::FILE).exists() {
            return Ok(Default::default());
        }
        let stored = Checkpoint::read(&self.out)?;
        let mut differences = stored.plan.differences(plan);
        if stored.shard != self.shard {
            differences.push(format!("--shard {}, not {}", stored.shard, self.shard));
        }
        if !differences.is_empty() {
            let (folder, differences) = (self.out.display(), differences.join("; "));
            return Err(Failure::new(format!(
                "{folder} holds a different plan ({differences}); repeat its command, or take another --out"
            )));
        }
        let earlier_versions = stored.other_versions();
        for version in &earlier_versions {
            app.note(&format!(
                "version {version} began this campaign; its seed may give other programs now"
            ));
        }
        let progress = stored.into_progress(calculus)?;
        app.note(&format!("resuming after {}", counted(progress.tally.generated, "program")));
        Ok((progress, earlier_versions))
    }
}
