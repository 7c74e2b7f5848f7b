//! The LaTeX of `explain`, through pdflatex.

use std::path::Path;
use std::process::Command;

use crate::common::command::{lemmafuzz, lemmafuzz_on};

/// Compiles a document, checks that all of it is on the page, and gives its text.
fn typeset(document: &str) -> String {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("proof.tex"), document).unwrap();
    let run = |program: &str, arguments: &[&str]| {
        let output =
            Command::new(program).args(arguments).current_dir(&folder).output().expect(program);
        let log = String::from_utf8_lossy(&output.stdout).into_owned();
        assert!(output.status.success(), "{log}");
        log
    };
    let log = run(
        "pdflatex",
        &["-interaction=nonstopmode", "-halt-on-error", "-no-shell-escape", "proof.tex"],
    );
    assert!(!log.contains("Overfull"), "{log}");
    run("pdftotext", &["proof.pdf", "-"])
}

/// The bodies of several documents as one, since pdflatex takes longest to start.
fn bound_together(documents: &[String]) -> String {
    let (begin, end) = (r"\begin{document}", r"\end{document}");
    let bodies = documents
        .iter()
        .map(|document| document.split_once(begin).unwrap().1.replace(end, r"\newpage"));
    format!(
        "{}{begin}{}{end}",
        documents[0].split_once(begin).unwrap().0,
        bodies.collect::<String>()
    )
}

#[test]
#[ignore = "needs pdflatex with ebproof, and pdftotext"]
fn every_saved_finding_and_example_compiles_and_fits_the_page() {
    for calculus in lemmafuzz::calculi::ALL {
        let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("snapshots").join(calculus.name());
        let files = folder.read_dir().unwrap().map(|entry| entry.unwrap().path());
        let programs = files
            .filter(|path| path.extension().is_some_and(|extension| extension == calculus.name()));
        let documents: Vec<String> = programs
            .map(|path| lemmafuzz(&["explain", "--format", "latex", path.to_str().unwrap()]).stdout)
            .collect();
        let text = typeset(&bound_together(&documents));
        let unknown: Vec<&str> =
            text.match_indices("(U+").map(|(at, _)| &text[at..at + 8]).collect();
        assert!(
            unknown.is_empty(),
            "{} uses symbols that have no LaTeX: {unknown:?}",
            calculus.name()
        );
        assert!(text.contains("step fails"), "no step is marked in {}", calculus.name());
    }
}

#[test]
#[ignore = "needs pdflatex with ebproof, and pdftotext"]
fn names_and_strings_stay_text() {
    let string = r#""<a> & b_c 50% \input{x} #1 ^2 ~ $""#;
    let source = format!("let my_name = {string} in my_name");
    let text = typeset(
        &lemmafuzz_on(
            &["explain", "-", "--calculus", "recency", "--format", "latex"],
            source.as_bytes(),
        )
        .exits(0)
        .stdout,
    );
    assert!(text.matches(string).count() > 1 && text.contains("my_name"), "{text}");
}

#[test]
#[ignore = "needs pdflatex with ebproof, and pdftotext"]
fn a_deep_and_wide_derivation_fits_the_page() {
    let (patterns, arms) =
        ((0..40).map(|n| n.to_string()).collect::<Vec<_>>().join(", "), vec!["1"; 40].join(", "));
    let source = format!("{}case 3 ({patterns}) ({arms}){}", "PLUS 1 (".repeat(40), ")".repeat(40));
    let explained = lemmafuzz_on(
        &["explain", "-", "--calculus", "dataflow", "--format", "latex"],
        source.as_bytes(),
    );
    assert!(typeset(&explained.exits(0).stdout).contains("T-CASE"));
}
