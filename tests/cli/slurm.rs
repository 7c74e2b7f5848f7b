//! contrib/campaign.sbatch, in the environment that Slurm gives a task. `.ci/slurm` runs the real one.

use std::process::Command;

use crate::common::command::Run;

/// Runs one of the tasks of an array, with `echo` in place of lemmafuzz.
fn task(id: u32, array: &[u32], step: u32, shards: &str) -> Run {
    let (first, last, count) = (array[0], array[array.len() - 1], array.len() as u32);
    let numbers = [("ID", id), ("MIN", first), ("MAX", last), ("COUNT", count), ("STEP", step)];
    let mut bash = Command::new("bash");
    bash.args([concat!(env!("CARGO_MANIFEST_DIR"), "/contrib/campaign.sbatch"), "out", "recency"]);
    bash.envs(
        numbers.map(|(name, number)| (format!("SLURM_ARRAY_TASK_{name}"), number.to_string())),
    );
    Run::of(bash.env("LEMMAFUZZ", "echo").env("LEMMAFUZZ_SHARDS", shards).output().unwrap())
}

#[test]
fn any_range_takes_each_shard_once() {
    for (array, step) in [(&[0, 1, 2][..], 1), (&[1, 2, 3, 4], 1), (&[10, 15, 20], 5), (&[7], 1)] {
        for (shard, id) in array.iter().enumerate() {
            let flags = format!("--shard {shard}/{} --out out/shard-{shard} ", array.len());
            task(*id, array, step, "").exits(0).says(&flags);
        }
    }
}

#[test]
fn a_list_is_refused_by_every_task_unless_it_names_shards_of_a_plan() {
    let list = [1, 3, 8];
    for id in list {
        task(id, &list, 1, "").exits(2).says("not a range");
        task(id, &list, 1, "8").exits(2).says("from 0 to 7");
        task(id, &list, 1, "9").exits(0).says(&format!("--shard {id}/9 "));
    }
}
