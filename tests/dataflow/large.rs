//! Programs of up to 10,000 nodes. What would take exponential time would never end here.

use lemmafuzz::Verdict;

use super::{check, eval, list, parse, published, repaired, type_of};

/// `let` after `let`, and then `end`.
fn chain(bindings: impl Iterator<Item = String>, end: &str) -> String {
    let opened: Vec<String> = bindings.map(|binding| format!("let {binding} (")).collect();
    format!("{}{end}{}", opened.concat(), ")".repeat(opened.len()))
}

#[test]
fn two_hundred_cases_in_a_row_have_one_write_each_and_not_one_chain_each() {
    let cases = (0..200).map(|_| "_ (case 0 (0, _) (r := u, 0))".to_owned());
    let source = format!("let u 0 (let r (ref u) ({}))", chain(cases, "!r"));
    for rules in [published(), repaired()] {
        assert_eq!(check(&source, rules).verdict, Verdict::Holds);
        let typed = parse(&source).type_of(rules).unwrap().unwrap();
        assert_eq!(list(&typed, "delta").len(), 201 + 2);
    }
}

#[test]
fn long_and_deep_programs_are_checked() {
    let numbered = |first: &str, count, next: fn(usize, usize) -> String, end| {
        chain([first.to_owned()].into_iter().chain((1..count).map(|n| next(n, n - 1))), end)
    };
    for (source, value) in [
        (numbered("x0 7", 5000, |n, m| format!("x{n} x{m}"), "x4999"), "7"),
        (numbered("r (ref 0)", 1400, |_, _| "_ (r := (PLUS !r 1))".into(), "!r"), "1399"),
        (numbered(r"f0 (\x. x)", 2000, |n, m| format!(r"f{n} (\x. f{m} x)"), "f1999 7"), "7"),
        (
            numbered(
                "r0 (ref 7)",
                1500,
                |n, m| format!("r{n} (case 0 (0, _) (r{m}, ref 0))"),
                "!r1499",
            ),
            "7",
        ),
        (format!("{}{}7{}", "!".repeat(3000), "(ref ".repeat(3000), ")".repeat(3000)), "7"),
        (format!("({}7){}", r"\x. ".repeat(3000), " 0".repeat(3000)), "7"),
    ] {
        assert_eq!(eval(&source).text, value, "{source:.60}");
        assert_eq!(check(&source, published()).verdict, Verdict::Holds, "{source:.60}");
    }
}

#[test]
fn an_exponential_type_is_over_a_limit() {
    let source = format!("{} 0", r"(\x. x) ".repeat(60));
    assert_eq!(type_of(&source, repaired()), "over limit: the types need over 1000000 constraints");
    assert_eq!(check(&source, repaired()).verdict, Verdict::Inconclusive);
}

#[test]
fn a_judgment_names_only_the_first_members_of_a_large_set() {
    let cells = (1..=200).map(|n| format!("c{n} (ref !c{})", n - 1));
    let source = format!("let c0 (ref 0) ({})", chain(cells, "let _ (ref !c200) 0"));
    let run = eval(&source);
    assert!(list(&run, "w")[98].contains("… (49 in all)}, {c0^"), "{}", list(&run, "w")[98]);
    let report =
        check(&source.replace("let _ (ref !c200) 0", "case (ref !c200) (r) (!r)"), published());
    let evidence = format!("{:?}", report.claim("value-typing").unwrap().evidence);
    assert!(evidence.contains(", …}, {c0^") && evidence.contains("… (202 in all)}"), "{evidence}");
}
