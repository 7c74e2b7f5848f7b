//! Commands under a limit on address space, as a cluster's scheduler sets it.

use std::process::Command;

use super::{folder_with, run};
use crate::common::command::{BINARY, Run};

const HALF_A_GIB: usize = 512 << 10;

fn within(kib: usize, arguments: &str) -> Run {
    let script = format!("ulimit -v {kib}; exec \"$0\" {arguments}");
    let output = Command::new("sh").args(["-c", &script, BINARY]).output().unwrap();
    let [stdout, stderr] =
        [output.stdout, output.stderr].map(|out| String::from_utf8(out).unwrap());
    let code = output.status.code().unwrap_or_else(|| panic!("{arguments} is killed: {stderr}"));
    Run { code, stdout, stderr }
}

fn check_within(kib: usize, calculus: &str, source: &str) -> Run {
    let folder = folder_with(&[("p", source)]);
    let path = folder.path().join("p");
    within(kib, &format!("check --rules repaired --calculus {calculus} '{}'", path.display()))
}

fn nested(open: &str, inner: &str, close: &str, depth: usize) -> String {
    format!("{}{inner}{}", open.repeat(depth), close.repeat(depth))
}

#[test]
fn a_search_gives_its_usual_result() {
    for calculus in ["dataflow", "privatestate", "flowtyping", "recency"] {
        let search = format!("search {calculus} --rules repaired --tests 2000 -j2");
        assert_eq!(within(HALF_A_GIB, &search).exits(0).stdout, run(&search).stdout);
    }
    // Just over what mimalloc reserves at once, and more threads than there is room for.
    for kib in [1_100_000, 2_000_000] {
        within(kib, "search dataflow --rules repaired --tests 2000 -j200").exits(0);
    }
}

#[test]
#[ignore = "slow"]
fn the_deepest_programs_get_a_verdict() {
    for (calculus, source) in [
        ("dataflow", nested("(ref ", "1", ")", 4990)),
        ("privatestate", format!("0{}", " + 1".repeat(9990))),
        ("flowtyping", nested("ref ", "1", "", 9990)),
        ("recency", nested("(", "1", " : int)", 4990)),
    ] {
        let checked = check_within(HALF_A_GIB, calculus, &source).says("under repaired");
        assert!(matches!(checked.code, 0 | 3), "{calculus}: {checked:.500?}");
    }
}

#[test]
fn the_deepest_run_ends_at_its_fuel_or_is_refused() {
    let sums = " + 0".repeat(400);
    let deep = format!(r"letfun f = \n. if n < 0 then 0 else f @ (n + 1){sums} in f @ 0");
    check_within(2_000_000, "privatestate", &deep).exits(3).says("out of fuel");
    check_within(100_000, "privatestate", &deep).exits(2).says("ulimit -v");
}

#[test]
fn a_program_too_large_for_the_stack_is_refused() {
    let long = format!("0{}", " + 1".repeat(9990));
    check_within(200_000, "privatestate", &long).exits(2).says("19981 nodes may need more than");
}

#[test]
fn a_heap_that_runs_out_is_a_message() {
    let sum = "PLUS (f (MINUS n 1)) (f (MINUS n 1))";
    let long = format!(r"let rec f (\n. case n (0, _) (0, {sum})) (f 40)");
    check_within(150_000, "dataflow", &long).exits(2).says("memory allocation");
}
