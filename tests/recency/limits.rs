//! Large, deep and explosive programs.

use lemmafuzz::{Property, Verdict};

use super::{RECENCY, eval, parse, verdict};

fn repeated(count: usize, line: impl Fn(usize) -> String) -> String {
    (0..count).map(line).collect()
}

#[track_caller]
fn assert_holds(source: &str, value: &str) {
    let program = parse(source);
    assert_eq!(parse(&program.to_string()), program);
    assert_eq!(eval(&program), value);
    assert_eq!(verdict(&program, RECENCY.repaired()), Verdict::Holds);
}

#[test]
fn ten_thousand_nodes() {
    let sums = repeated(2500, |_| "let x = x + 1 in ".into());
    assert_holds(&format!("let x = 0 in {sums} x"), "2500");
    let objects = repeated(1700, |n| format!("let x = new l in x.a := {n}; "));
    assert_holds(&format!("summary l {{a: int}} {objects} x.a"), "1699");
}

#[test]
fn a_claim_says_when_it_passes_over_states() {
    let reasons = |count| {
        let sums = repeated(count, |_| "let x = x + 1 in ".into());
        let report =
            Property::new(RECENCY.repaired()).check(&parse(&format!("let x = 0 in {sums} x")));
        ["safety", "preservation"].map(|claim| report.claim(claim).unwrap().reason.clone())
    };
    assert_eq!(reasons(100), ["", ""]);
    assert_eq!(reasons(2500), ["", "only some states of a long run are tested"]);
}

#[test]
fn a_location_for_every_allocation() {
    let objects = repeated(500, |n| format!("let x{n} = new l{n} in x{n}.a := {n}; "));
    assert_holds(&format!("{objects} let y = x70.a in let z = x499.a in y + z"), "569");
}

#[test]
fn two_thousand_levels() {
    let (open, close) = ("if 1 then { ".repeat(2000), " } else { 0 }".repeat(2000));
    assert_holds(&format!("{open} 7 {close}"), "7");
    let (open, close) = ("fun(y): ([], top) -> ([], top) { ".repeat(2000), " }".repeat(2000));
    assert_holds(&format!("let x = 1 in {open} x {close}"), "<function>");
    assert_holds(&format!("{}7{}", "(".repeat(2000), " : int)".repeat(2000)), "7");
}

#[test]
fn many_conditionals_in_a_row() {
    let choices = repeated(200, |n| {
        format!("let x = if 1 then {{ new l{n} }} else {{ new m{n} }} in x.a := {n}; ")
    });
    assert_holds(&format!("{choices} x.a"), "199");
}

#[test]
fn a_term_that_doubles_is_given_up() {
    let ty = "([], top) -> ([], top)";
    let doublings = repeated(60, |_| format!("let f = fun(x): {ty} {{ f(x); f(x) }} in "));
    let program = parse(&format!("let f = fun(x): {ty} {{ x }} in {doublings} f(1)"));
    assert!(eval(&program).contains("over the limit of 2,000,000 nodes"));
    assert_eq!(verdict(&program, RECENCY.repaired()), Verdict::Inconclusive);
}

#[test]
fn oversized_input_names_its_limit() {
    let refusal = |source: String| RECENCY.parse(&source).unwrap_err().message;
    assert!(refusal(format!("{}1", "1 + 1; ".repeat(9000))).contains("limit of 20000 nodes"));
    assert!(refusal("(".repeat(20_000)).contains("limit of 10000 levels"));
    assert!(refusal(format!("(1 : ({}", "[".repeat(20_000))).contains("limit of 10000 levels"));
}

#[test]
fn a_long_chain_that_feeds_the_fault_is_shrunk_in_one_run() {
    let sums = repeated(1200, |n| format!("let n{} = 2 + n{n} in ", n + 1));
    let program = parse(&format!(
        "summary p {{f: obj(~q)}} summary q {{g: int}} let n0 = 5 in {sums} let o = new p in \
         let i = new q in i.g := n1200; o.f := i; new p; i.g := udf; let j = o.f in let n = j.g in n + 3"
    ));
    let found = Property::new(RECENCY.published()).shrink(&program).unwrap();
    assert!(found.program.size() <= 30 && !found.to_string().contains("ended early"), "{found}");
}

fn reason(source: &str, rules: lemmafuzz::RuleSet, claim: &str) -> String {
    let report = Property::new(rules).claim(claim).unwrap().check(&parse(source));
    assert_eq!(report.claims[0].verdict, Verdict::Holds, "{claim}");
    report.claims[0].reason.clone()
}

#[test]
fn the_last_state_of_a_long_run_is_tested() {
    let sums = repeated(2500, |_| "let x = x + 1 in ".into());
    let rules = RECENCY.repaired().mutant("sdem-skips-old").unwrap();
    // An old object is left with a singleton pointer to an object that has been demoted.
    let source = format!(
        "summary l {{a: top}} let x = 0 in {sums} let o = new l in let p = new m in o.a := p; \
         demote l in demote m in 0"
    );
    assert!(super::refutes(&parse(&source), rules, "invariants"));
    assert!(!super::refutes(&parse(&source), RECENCY.repaired(), "invariants"));
}

#[test]
fn every_sample_says_that_it_is_one() {
    let repaired = RECENCY.repaired();
    let objects = repeated(32, |n| format!("new l{n}; ")) + "0";
    assert_eq!(reason("new l; 0", repaired, "heap-typing"), "");
    assert_eq!(
        reason(&objects, repaired, "heap-typing"),
        "only 16 objects, properties and entries are deleted"
    );
    assert_eq!(reason("new l; 0", repaired, "demote-value"), "");
    assert_eq!(
        reason(&objects, repaired, "demote-value"),
        "only 31 of the program's types are tested"
    );
    let branches = repeated(70, |n| format!("if 1 (new l{n}) ("));
    let choices = format!("let x = {branches}new m{} in x.a := 1", ")".repeat(70));
    assert_eq!(reason(&choices, repaired, "write-count"), "only 64 paths of a Σ are tested");
    let endless = "rec f(x): ([], top) -> ([], top) { f(x) }(1)";
    assert_eq!(reason(endless, repaired, "invariants"), "out of fuel");
}

#[test]
fn a_call_that_pairs_alternatives_leaves_preservation_in_part() {
    let source =
        "fun(u): ([], top) -><c,d> ([[c: {}] || [d: {}]], top) { if u (new c) (new d) }(1)";
    let paired = RECENCY.repaired().without("call-frame-product").unwrap();
    assert_eq!(
        reason(source, paired, "preservation"),
        "a state has a call that pairs alternatives"
    );
    assert_eq!(reason(source, RECENCY.repaired(), "preservation"), "");
}

#[test]
fn what_is_read_at_a_limit_can_be_printed_and_read_again() {
    for source in [
        format!("{}0", "λ_.".repeat(10_000)),
        format!("0{}", " + 1".repeat(4_000)),
        format!("(0 : {}top{})", "(∅, top) → (∅, ".repeat(9_000), ")".repeat(9_000)),
    ] {
        let program = parse(&source);
        assert!(parse(&program.to_string()) == program, "{source:.40}");
    }
    let message = RECENCY.parse(&format!("0{}", " + 1".repeat(9_000))).unwrap_err().message;
    assert_eq!(message, "written out in full, the program is over the limit of 20000 nodes");
}
