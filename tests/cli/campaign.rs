//! `campaign` and `merge`.

use std::process::{Child, Command, Stdio};
use std::time::Duration;

use lemmafuzz::Choices;
use serde_json::Value;
use tempfile::TempDir;

use super::{contents, folder_with, run_in, words};
use crate::common::command::BINARY;

const PLAN: &str =
    "campaign dataflow --seed 4 --tests 12000 --claim value-typing,dependency-agreement";

fn start(folder: &TempDir, command: &str) -> Child {
    Command::new(BINARY)
        .args(words(folder, command))
        .stdout(Stdio::null())
        .stderr(Stdio::null())
        .spawn()
        .unwrap()
}

fn checkpoint(folder: &TempDir, name: &str) -> Option<Value> {
    let text = std::fs::read_to_string(folder.path().join(name).join("campaign.json")).ok()?;
    Some(serde_json::from_str(&text).expect("a checkpoint is never half written"))
}

fn await_progress(folder: &TempDir, name: &str, child: &mut Child) {
    while checkpoint(folder, name).is_none_or(|stored| stored["blocks"] == 0) {
        assert!(child.try_wait().unwrap().is_none(), "the campaign ended before it began");
        std::thread::sleep(Duration::from_millis(1));
    }
}

fn kill(mut child: Child) {
    child.kill().unwrap();
    child.wait().unwrap();
}

#[test]
#[ignore = "slow"]
fn three_shards_with_one_killed_and_resumed_merge_to_the_single_run() {
    let folder = folder_with(&[]);
    let single =
        run_in(&folder, &format!("{PLAN} --out @/single --json --coverage")).exits(1).row();
    assert!(
        single["generated"] == 12000 && single["findings"].as_array().unwrap().len() > 1,
        "{single}"
    );

    let mut victim = start(&folder, &format!("{PLAN} --shard 1/3 --out @/1 --jobs 1"));
    await_progress(&folder, "1", &mut victim);
    kill(victim);
    for shard in 0..3 {
        run_in(&folder, &format!("{PLAN} --shard {shard}/3 --out @/{shard} --jobs {}", shard + 1))
            .exits(1);
    }
    assert_eq!(
        run_in(&folder, "merge @/2 @/0 @/1 --json --coverage --save @/merged").exits(1).row(),
        single
    );
    assert_eq!(
        contents(&folder.path().join("merged")),
        contents(&folder.path().join("single/findings"))
    );
    run_in(&folder, "replay @/merged @/single").exits(0);
    assert_eq!(
        run_in(&folder, &format!("{PLAN} --out @/single --json --coverage")).exits(1).row(),
        single
    );
}

#[test]
#[ignore = "slow"]
fn fifty_kills_lose_no_finding_and_count_nothing_twice() {
    let folder = folder_with(&[]);
    let plan = "campaign dataflow --seed 5 --tests 40000 --json";
    let mut random = Choices::seeded(1, 0);
    let (mut saved, mut generated) = (Vec::new(), 0);
    for _ in 0..50 {
        let mut child = start(&folder, &format!("{plan} --out @/killed --jobs 1"));
        // However slow the machine, there must be something to lose.
        await_progress(&folder, "killed", &mut child);
        std::thread::sleep(Duration::from_millis(random.below(120) as u64));
        kill(child);
        let now = contents(&folder.path().join("killed/findings"));
        assert!(
            saved.iter().all(|(name, _)| now.iter().any(|(kept, _)| kept == name)),
            "a finding is lost"
        );
        if !now.is_empty() {
            run_in(&folder, "replay @/killed").exits(0);
        }
        let counted = checkpoint(&folder, "killed")
            .map_or(0, |stored| stored["tally"]["generated"].as_u64().unwrap());
        assert!(counted >= generated);
        (saved, generated) = (now, counted);
    }
    assert!(!saved.is_empty());
    let [resumed, whole] = ["killed", "whole"]
        .map(|name| run_in(&folder, &format!("{plan} --out @/{name}")).exits(1).row());
    assert_eq!(resumed, whole);
}

#[test]
#[cfg(unix)]
fn a_second_writer_is_refused_and_ctrl_c_leaves_a_checkpoint() {
    let folder = folder_with(&[]);
    let endless = "campaign dataflow --rules repaired --jobs 1 --out @/out";
    let mut first = start(&folder, endless);
    await_progress(&folder, "out", &mut first);
    let second = run_in(&folder, &format!("{endless} --time 0"));
    assert!(
        Command::new("sh")
            .arg("-c")
            .arg(format!("kill -INT {}", first.id()))
            .status()
            .unwrap()
            .success()
    );
    assert_eq!(first.wait().unwrap().code(), Some(130));
    second.exits(2).says("another campaign is already writing");
    run_in(&folder, &format!("{endless} --time 0")).exits(0).says("resuming after");
}

#[test]
#[cfg(unix)]
fn a_failed_write_stops_the_campaign_and_loses_nothing() {
    let folder = folder_with(&[]);
    run_in(&folder, &format!("{PLAN} --out @/out --time 0")).says("not finished");
    let before = checkpoint(&folder, "out");
    // With files limited to one block, a write fails as it does on a full disk.
    let mut limited = Command::new("sh");
    limited.args(["-c", r#"trap '' XFSZ; ulimit -f 1; exec "$@""#, "sh", BINARY]);
    let output = limited.args(words(&folder, &format!("{PLAN} --out @/out"))).output().unwrap();
    assert!(
        output.status.code() == Some(2)
            && String::from_utf8_lossy(&output.stderr).contains("same command resumes")
    );
    assert_eq!(checkpoint(&folder, "out"), before);
    assert_eq!(
        run_in(&folder, &format!("{PLAN} --out @/out --json")).exits(1).row()["generated"],
        12000
    );
}

#[test]
fn another_plan_or_format_is_refused_and_left_alone() {
    let folder = folder_with(&[]);
    let plan = "campaign dataflow --rules repaired --tests 100 --out @";
    run_in(&folder, plan).exits(0);
    run_in(&folder, &format!("{plan} --seed 1")).exits(2).says("different plan (--seed 0, not 1)");
    run_in(&folder, &format!("{plan} --shard 1/2")).exits(2).says("--shard 0/1, not 1/2");
    run_in(&folder, &format!("{plan} --shard 2/2")).exits(2).says("I from 0");

    let path = folder.path().join("campaign.json");
    let stored = std::fs::read_to_string(&path).unwrap();
    for (changed, complaint) in [
        (stored.replace("\"format\": 1", "\"format\": 2"), "has format 2"),
        (stored[..99].to_owned(), "damaged"),
    ] {
        std::fs::write(&path, &changed).unwrap();
        run_in(&folder, plan).exits(2).says(complaint);
        run_in(&folder, "merge @").exits(2).says(complaint);
        assert_eq!(std::fs::read_to_string(&path).unwrap(), changed);
    }
}

#[test]
fn merge_names_missing_repeated_and_unfinished_shards() {
    let folder = folder_with(&[]);
    let plan = "campaign dataflow --rules repaired --tests 640";
    run_in(&folder, &format!("{plan} --shard 0/3 --out @/0")).exits(0);
    run_in(&folder, &format!("{plan} --shard 1/3 --out @/1 --time 0")).exits(0);
    run_in(&folder, &format!("{plan} --shard 2/3 --out @/other --seed 1")).exits(0);
    let refused = run_in(&folder, "merge @/0 @/1 @/0").exits(2);
    refused
        .says("shard 0/3 is repeated")
        .says("shard 1/3 is unfinished")
        .says("shard 2/3 is missing");
    run_in(&folder, "merge @/0 @/other").exits(2).says("--seed 1, not 0");
    let partial = run_in(&folder, "merge @/0 @/1 --partial --json").exits(0).row();
    assert_eq!((&partial["generated"], &partial["finished"]), (&230.into(), &false.into()));
}

/// `tests/stored` holds a folder of each released format. It is never regenerated.
#[test]
fn a_folder_of_format_1_opens_whole_and_resumes() {
    let stored = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/stored/campaign-format-1");
    let folder = folder_with(&[(
        "campaign.json",
        &std::fs::read_to_string(format!("{stored}/campaign.json")).unwrap(),
    )]);
    let before = checkpoint(&folder, "").unwrap();
    let opened = run_in(&folder, "merge @ --partial --json").exits(1).row();
    assert_eq!(opened["generated"], before["tally"]["generated"]);
    assert_eq!(
        opened["findings"].as_array().unwrap().len(),
        before["findings"].as_array().unwrap().len()
    );
    let resumed =
        run_in(&folder, "campaign dataflow --claim value-typing --tests 12800 --out @ --json")
            .exits(1)
            .row();
    assert_eq!((&resumed["generated"], &resumed["finished"]), (&12800.into(), &true.into()));
    crate::common::command::lemmafuzz(&["replay", stored]).exits(0);
}

#[test]
fn merge_notes_shards_that_two_releases_worked_on() {
    let folder = folder_with(&[]);
    let plan = "campaign dataflow --rules repaired --tests 640";
    run_in(&folder, &format!("{plan} --shard 0/2 --out @/0")).exits(0);
    run_in(&folder, &format!("{plan} --shard 1/2 --out @/1")).exits(0);
    assert_eq!(run_in(&folder, "merge @/0 @/1").exits(0).stderr, "");
    let mut older = checkpoint(&folder, "1").unwrap();
    older["version"] = "0.0.7".into();
    std::fs::write(folder.path().join("1/campaign.json"), older.to_string()).unwrap();
    run_in(&folder, "merge @/0 @/1").exits(0).says("version 0.0.7 worked on");
    // Resuming it does not wipe the record.
    run_in(&folder, &format!("{plan} --shard 1/2 --out @/1")).exits(0).says("version 0.0.7");
    run_in(&folder, "merge @/0 @/1").exits(0).says("version 0.0.7 worked on");
}
