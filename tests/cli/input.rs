//! Files as people save them, and input that is wrong or too large.

use std::io::Read;
use std::process::{Command, Stdio};

use super::{folder_with, on_dataflow, run, run_in};
use crate::common::command::{BINARY, lemmafuzz_on};

#[test]
fn spellings_and_encodings_give_the_clean_result() {
    let clean = "// sum\n((\\y. (PLUS 3^1 y^2)^3)^4 5^5)^6\n";
    let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| {
        text.encode_utf16().flat_map(bytes).collect::<Vec<u8>>()
    };
    let expected = on_dataflow("type --json", clean).exits(0).row();
    for variant in [
        "((λy. (PLUS 3¹ y²)³)⁴ 5⁵)⁶".into(),
        format!("\u{feff}{clean}").into_bytes(),
        clean.replace('\n', "\r\n").into_bytes(),
        clean.replace('\n', "\r").into_bytes(),
        clean.replace(' ', "\t\u{a0}\u{200b}").into_bytes(),
        [b"// caf\xe9\n", clean.as_bytes()].concat(),
        utf16(&format!("\u{feff}{clean}"), u16::to_le_bytes),
        utf16(clean, u16::to_be_bytes),
    ] {
        assert_eq!(on_dataflow("type --json", variant).exits(0).row(), expected);
    }
}

#[test]
fn a_syntax_error_shows_the_line_and_what_was_expected() {
    on_dataflow("eval", "let x 1\n  (PLUS x")
        .exits(2)
        .says("-:2:10")
        .says("(PLUS x")
        .says("expected");
    on_dataflow("eval", "").exits(2).says("found the end of the input");
    on_dataflow("eval", [0, 159, 146, 150, 1]).exits(2).says("unexpected character");
}

#[test]
fn oversized_input_is_refused_with_its_limit() {
    for calculus in ["dataflow", "privatestate", "flowtyping"] {
        let eval = |source: String| {
            lemmafuzz_on(&["eval", "-", "--calculus", calculus], source.as_bytes())
        };
        eval(format!("{}1{}", "(".repeat(2_000), ")".repeat(2_000))).exits(0);
        eval("(".repeat(500_000)).exits(2).says("limit of 10000 levels");
        eval(format!("1{}", " ".repeat(5 << 20))).exits(2).says("limit of 4 MiB");
    }
    on_dataflow("eval", "x ".repeat(400_000)).exits(2).says("limit of 20000 nodes");
    on_dataflow("eval", "99999999999999999999").exits(2).says("limit of 64 bits");
}

#[test]
fn a_mistyped_id_gets_the_nearest() {
    for (command, nearest) in [
        ("search datafow", "`dataflow`"),
        ("search dataflow --claim histroy", "`history`"),
        ("search dataflow --with weak_update", "`weak-update`"),
        ("mutants dataflow --mutant stale-stor", "`stale-store`"),
        ("audit --claim no-escap", "`no-escape`"),
    ] {
        assert_eq!(run(command).exits(2).says(&format!("did you mean {nearest}")).stdout, "");
    }
}

#[test]
fn bad_flags_are_usage_errors() {
    for flags in [
        "--time nan",
        "--time=-1",
        "--tests 1,5",
        "--jobs 0",
        "--strategy random --size 3",
        "--size 99",
    ] {
        run(&format!("search dataflow {flags}")).exits(2);
    }
}

#[test]
fn the_extension_names_the_calculus() {
    let folder = folder_with(&[("A.DATAFLOW.txt", "PLUS 1 1"), ("b.ml", "1")]);
    run_in(&folder, "eval @/A.DATAFLOW.txt").exits(0);
    run_in(&folder, "eval @/b.ml").exits(2).says("give --calculus");
}

#[test]
fn a_closed_pipe_is_a_quiet_exit() {
    let mut generator = Command::new(BINARY);
    generator
        .args(["gen", "dataflow", "--count", "100M"])
        .stdout(Stdio::piped())
        .stderr(Stdio::piped());
    let mut child = generator.spawn().unwrap();
    child.stdout.take().unwrap().read_exact(&mut [0; 10]).unwrap();
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), output.stderr), (Some(0), Vec::new()));
}
