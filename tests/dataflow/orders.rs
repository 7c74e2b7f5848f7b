//! Programs that state their own Π.

use lemmafuzz::{Property, Verdict};

use super::{DATAFLOW, check, parse, published, repaired, type_of};

#[test]
fn a_total_order_types_a_function_that_is_called_twice() {
    let source = r"let f (\x. x^1)^2 (PLUS (f 1) (f 2))";
    assert!(type_of(source, published()).starts_with("PARTIAL-ORDER"));
    for order in ["{text}", "{2 < 1}", "{2 ⊑ 1 ⊑ 5, 1 < 1, 3}"] {
        assert_eq!(check(&format!("order {order} {source}"), published()).verdict, Verdict::Holds);
    }
    for (order, rule) in [("{}", "T-ABS, premise 2"), ("{2 < 1 < 2}", "PARTIAL-ORDER")] {
        assert!(type_of(&format!("order {order} {source}"), published()).starts_with(rule));
    }
}

const WRITTEN_ONCE: &str = "let u 0 (let r (ref u^1)^2 (let _ (r := u^3)^4 (!r^5)^6))";

#[test]
fn a_lookup_follows_the_maximal_chains() {
    for (order, delta) in [
        ("2 < 4 < 6", "u^3"),
        ("2 < 4 < 6, 2 < 6", "u^3"),
        ("2 < 4 < 6, 2 < 5 < 6", "u^1, u^3"),
        ("2 < 6 < 4", "u^1"),
    ] {
        let ty = type_of(&format!("order {{{order}}} {WRITTEN_ONCE}"), published());
        assert_eq!(ty, format!("({{{delta}, r^5, ν2^6}}, {{}})"), "{order}");
    }
}

#[test]
fn an_order_that_does_not_follow_the_run_refutes_nothing() {
    let arm_not_taken = "let u 0 (let r (ref u) (let _ (case 0 (0, _) (0, r := 1)) !r))";
    for source in
        [format!("order {{2 < 6 < 4}} {WRITTEN_ONCE}"), format!("order {{text}} {arm_not_taken}")]
    {
        let report = check(&source, published());
        assert_eq!(report.verdict, Verdict::Inconclusive);
        let reason = &report.claim("dependency-agreement").unwrap().reason;
        assert_eq!(reason, "the stated Π does not follow the run");
        let to_the_letter = repaired().mutant("any-stated-order").unwrap();
        assert_eq!(check(&source, to_the_letter).verdict, Verdict::Refuted);
    }
}

#[test]
fn a_bad_order_is_refused_at_its_place() {
    for (source, message, at) in [
        ("order {1 < 7} PLUS 1 2", "no occurrence has the label 7", "7"),
        ("order {1 <} 0", "expected a label", "}"),
        ("order {text, 1} 0", "expected `}`", ","),
        ("ref (order {} 0)", "expected", "{"),
    ] {
        let error = DATAFLOW.parse(source).unwrap_err();
        assert!(error.message.starts_with(message), "`{source}`: {error}");
        assert_eq!(&source[error.span.bytes()], at, "{source}");
    }
    assert_eq!(
        type_of(r"let order (\text. text^1) (order^2 0)", published()),
        "({text^1, order^2}, {})"
    );
}

#[test]
fn an_order_follows_its_points_through_shrinking() {
    let source = r"order {50 < 40 < 60 < 70} let pad (PLUS 1 2) (let u 0
        (let mk (\x. (ref u)^40)^50 (let a (mk 0) (let _ ((mk 0) := 0)^60 (!a)^70))))";
    let property = Property::new(published()).claim("dependency-agreement").unwrap();
    let shrunk = property.shrink(&parse(source)).unwrap().program;
    assert!(shrunk.size() <= 19, "{shrunk}");
    assert_eq!(property.check(&parse(&shrunk.to_string())).verdict, Verdict::Refuted);
}
