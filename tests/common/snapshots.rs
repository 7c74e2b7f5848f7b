//! Compares each program in `snapshots/CALCULUS` with the insta snapshot beside it.

use std::fmt::Write;
use std::path::{Path, PathBuf};

use lemmafuzz::{Handle, Program, Property, Regression, RuleSet, Verdict};

pub fn compare(calculus: Handle) {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("snapshots").join(calculus.name());
    let mut files: Vec<PathBuf> =
        folder.read_dir().unwrap().map(|entry| entry.unwrap().path()).collect();
    files.sort();
    let with_extension = |wanted: &'static str| {
        files.iter().filter(move |path| path.extension().is_some_and(|found| found == wanted))
    };
    for snapshot in with_extension("snap") {
        assert!(
            snapshot.with_extension(calculus.name()).exists(),
            "{} is orphaned",
            snapshot.display()
        );
    }

    let mut settings = insta::Settings::clone_current();
    settings.set_snapshot_path(&folder);
    settings.set_prepend_module_to_snapshot(false);
    settings.set_omit_expression(true);
    let mut witnessed = Vec::new();
    for path in with_extension(calculus.name()) {
        let text = std::fs::read_to_string(path).unwrap();
        let program =
            calculus.parse(&text).unwrap_or_else(|error| panic!("{}: {error}", path.display()));
        let mut rule_sets = vec![calculus.published(), calculus.repaired()];
        if text.starts_with("// lemmafuzz counterexample") {
            let saved = Regression::parse(calculus, &text).unwrap();
            assert_eq!(saved.replay(), saved.verdict, "{}", path.display());
            witnessed.push(saved.property.rules());
            rule_sets
                .extend(Some(saved.property.rules()).filter(|rules| !rule_sets.contains(rules)));
        }
        let described: String =
            rule_sets.into_iter().map(|rules| describe(&program, rules)).collect();
        let name = path.file_stem().unwrap().to_str().unwrap();
        settings.bind(|| {
            insta::assert_snapshot!(
                name,
                format!("{program}\n{} nodes\n{described}", program.size())
            )
        });
    }

    for switch in calculus.switches().iter().filter(|switch| switch.kind() != "extension") {
        let rules = if switch.is_mutant() {
            calculus.repaired().mutant(switch.id)
        } else {
            calculus.repaired().without(switch.id)
        };
        assert!(
            witnessed.contains(&rules.unwrap()),
            "no counterexample is saved for `{}`",
            switch.id
        );
    }
}

fn describe(program: &Program, rules: RuleSet) -> String {
    let mut text = format!("\n== {rules}\n");
    let typing = program.type_of(rules).expect("a built-in calculus has types");
    for (label, answer) in
        [("eval", Ok(program.evaluate(rules).expect("and runs"))), ("type", typing)]
    {
        match answer {
            Ok(answer) => {
                writeln!(text, "{label}: {answer}").unwrap();
                for (name, items) in answer.lists.iter().filter(|(_, items)| !items.is_empty()) {
                    writeln!(text, "  {name}: {}", items.join(", ")).unwrap();
                }
            }
            Err(rejection) => writeln!(text, "{label}: {rejection}").unwrap(),
        }
    }
    let report = Property::new(rules).check(program);
    writeln!(text, "check: {}", report.verdict).unwrap();
    for verdict in [Verdict::Holds, Verdict::Inconclusive, Verdict::Rejected] {
        let claims: Vec<&str> = report
            .claims
            .iter()
            .filter(|claim| claim.verdict == verdict)
            .map(|claim| claim.claim)
            .collect();
        if !claims.is_empty() {
            writeln!(text, "  {verdict}: {}", claims.join(", ")).unwrap();
        }
    }
    for (claim, evidence) in
        report.claims.iter().filter_map(|claim| Some((claim, claim.evidence.as_ref()?)))
    {
        writeln!(text, "  refuted: {}, {}: {}", claim.claim, claim.reason, evidence.summary)
            .unwrap();
    }
    text
}
