//! Ctrl-C, hangups and closed pipes lose no finding and hide no failure.

use std::process::{Child, Command, Stdio};
use std::time::Duration;

use tempfile::TempDir;

use super::{contents, folder_with, run_in, words};
use crate::common::command::{BINARY, Run};

/// Starts the command after the shell commands `first`.
fn start(folder: &TempDir, first: &str, arguments: &[String]) -> Child {
    let mut shell = Command::new("sh");
    shell.args(["-c", &format!("{first} exec \"$@\""), "sh", BINARY]).args(arguments);
    shell.current_dir(folder).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap()
}

fn await_until(child: &mut Child, mut is_ready: impl FnMut(u32) -> bool) {
    while !is_ready(child.id()) {
        assert!(child.try_wait().unwrap().is_none(), "it ended by itself");
        std::thread::sleep(Duration::from_millis(2));
    }
}

/// Whether the process has used this many hundredths of a second of CPU.
fn has_worked(pid: u32, ticks: u64) -> bool {
    let stat = std::fs::read_to_string(format!("/proc/{pid}/stat")).unwrap();
    stat.split(' ').nth(13).unwrap().parse::<u64>().unwrap() >= ticks
}

fn send(child: &Child, signal: &str) {
    let kill = format!("kill -{signal} {}", child.id());
    assert!(Command::new("sh").args(["-c", &kill]).status().unwrap().success());
}

fn ended_by(signal: &str, child: Child) -> Run {
    send(&child, signal);
    Run::of(child.wait_with_output().unwrap()).exits(130)
}

fn interrupted(folder: &TempDir, command: &str, ticks: u64) -> Run {
    let mut child = start(folder, "", &words(folder, command));
    await_until(&mut child, |pid| has_worked(pid, ticks));
    ended_by("INT", child)
}

#[test]
fn a_search_gives_its_counts_so_far() {
    let (folder, search) = (folder_with(&[]), "search recency --rules repaired --time 600 -j2");
    let row = interrupted(&folder, &format!("{search} --json"), 20).row();
    let is_interrupted = row["in_part"].as_str().unwrap().starts_with("interrupted");
    assert!(is_interrupted && row["generated"].as_u64() > Some(0), "{row}");
    let text = interrupted(&folder, search, 10).stdout;
    assert!(text.lines().next().unwrap().contains("interrupted"), "{text}");
}

#[test]
fn mutants_saves_its_kills_and_counts_no_untried_mutant() {
    let folder = folder_with(&[]);
    let command = "mutants dataflow --mutant stale-store,stale-dependencies --seeds 100000 --no-shrink --save found";
    let stopped = interrupted(&folder, command, 50).says("interrupted with");
    assert!(!stopped.stdout.contains("SURVIVED"), "{}", stopped.stdout);
    run_in(&folder, "replay @/found").exits(0);
}

#[test]
fn an_audit_calls_no_unfinished_search_a_surprise() {
    let folder = folder_with(&[]);
    let audit = interrupted(&folder, "audit --details --tests 100M --html @/audit.html", 20);
    let audit = audit.says("dataflow (in part: interrupted)").says("not searched");
    assert!(!audit.stdout.contains("SURPRISE") && !audit.stdout.contains("as recorded"));
    assert!(
        std::fs::read_to_string(folder.path().join("audit.html")).unwrap().contains("interrupted")
    );
}

#[test]
fn a_diff_saves_the_difference_that_it_was_shrinking() {
    let script = "grep -q 4321 \"$1\" && { echo wrong; exit; }; touch shrinking; sleep 600";
    let folder = folder_with(&[("other.sh", script), ("a.dataflow", "PLUS 4321 (PLUS 1 1)")]);
    let mut arguments =
        words(&folder, "diff dataflow --corpus @ -j1 --timeout 600 --save found --json --against");
    arguments.push("sh other.sh {}".into());
    let mut child = start(&folder, "", &arguments);
    await_until(&mut child, |_| folder.path().join("shrinking").exists());
    let row = ended_by("INT", child).row();
    assert!(row["clause"] == "wrong-value" && row["shrinking_ended"] == "interrupted", "{row}");
    assert!(contents(&folder.path().join("found"))[0].1.contains("4321"));
}

#[test]
fn a_hangup_stops_a_campaign_unless_it_is_ignored() {
    let folder = folder_with(&[]);
    let campaign = words(&folder, "campaign dataflow --rules repaired -j1 --out out");
    let mut child = start(&folder, "trap '' HUP;", &campaign);
    await_until(&mut child, |pid| has_worked(pid, 10));
    send(&child, "HUP");
    await_until(&mut child, |pid| has_worked(pid, 100));
    let status = std::fs::read_to_string(format!("/proc/{}/status", child.id())).unwrap();
    ended_by("TERM", child);
    assert!(!status.contains("THP_enabled:\t1"), "huge pages are not refused");

    // These tests may themselves run under `nohup`, which a shell cannot undo.
    let own = std::fs::read_to_string("/proc/self/status").unwrap();
    let ignored = own.lines().find_map(|line| line.strip_prefix("SigIgn:")).unwrap();
    if u128::from_str_radix(ignored.trim(), 16).unwrap() & 1 == 0 {
        let mut child = start(&folder, "", &campaign);
        await_until(&mut child, |pid| has_worked(pid, 10));
        ended_by("HUP", child).says("the same command resumes it");
    }
}

#[test]
fn a_closed_pipe_changes_no_exit_code_and_stops_no_saving() {
    let saved = "// lemmafuzz counterexample, format 1\n// claim: value-typing\n// rules: published\n\
                 // verdict: holds\ncase (ref 0) (_) (0)";
    let folder =
        folder_with(&[("good.dataflow", "1"), ("bad.dataflow", saved), ("stuck.dataflow", "1 2")]);
    for (command, code) in [
        ("check good.dataflow good.dataflow bad.dataflow", 1),
        ("check good.dataflow missing.dataflow --json", 2),
        ("eval good.dataflow stuck.dataflow", 3),
        ("explain bad.dataflow", 1),
        ("replay bad.dataflow", 1),
        ("search dataflow --claim value-typing --tests 2000", 1),
        ("mutants dataflow --mutant stale-store --tests 0", 1),
        ("audit dataflow --claim history --tests 0 --html page.html", 1),
        ("campaign dataflow --tests 0 --out out", 3),
        ("gen dataflow --count 7 --save made --json", 0),
    ] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let mut child = Command::new(BINARY);
        child.args(words(&folder, command)).current_dir(&folder).stdout(writer);
        assert_eq!(child.output().unwrap().status.code(), Some(code), "{command}");
    }
    assert!(folder.path().join("page.html").exists());
    assert_eq!(contents(&folder.path().join("made")).len(), 7);
}
