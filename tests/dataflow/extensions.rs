//! The future work of section 5.2: polymorphism, and functions in cells.

use lemmafuzz::Verdict;

use super::{check, eval, list, parse, published, repaired, type_of};

/// The names in the δ and in the κ of a program that holds under the repaired rules.
#[track_caller]
fn names(source: &str) -> [Vec<String>; 2] {
    let report = check(source, repaired());
    assert_eq!((report.verdict, report.in_part), (Verdict::Holds, None), "{source}");
    let typed = parse(source).type_of(repaired()).unwrap().unwrap();
    let name = |member: &String| member.split('^').next().unwrap().to_owned();
    ["delta", "kappa"].map(|set| list(&typed, set).iter().map(name).collect())
}

#[test]
fn a_result_has_only_the_argument_of_its_own_call() {
    for function in [
        r"\x. x",
        r"\x. let y x (case y (z) (z))",
        r"let id (\y. y) (\x. id (id x))",
        r"(\x. \y. y) 0",
        r"\x. (\y. \z. y) x 0",
        r"(\g. \x. g (g x)) (\y. y)",
        r"case 0 (0, _) (\x. x, \y. y)",
        r"!(ref (\x. x))",
        r"let rec go (\n. \x. case n (0, _) (x, go (MINUS n 1) x)) (go 2)",
    ] {
        let calls = format!("let f ({function}) (let p (f a) (let q (f b) p))");
        let source = format!("let a (ref 1)^1 (let b (ref 2)^2 ({calls}))");
        let [delta, kappa] = names(&source);
        assert!(
            delta.contains(&"a".into()) && !delta.contains(&"b".into()),
            "{function}: {delta:?}"
        );
        assert!(
            kappa.contains(&"ν1".into()) && !kappa.contains(&"ν2".into()),
            "{function}: {kappa:?}"
        );
        let merged = type_of(&source, repaired().without("polymorphism").unwrap());
        assert!(merged.contains("b^") && merged.contains("ν2"), "{function}: {merged}");
    }
}

#[test]
fn the_papers_example_needs_no_subsumption() {
    let source = "order {text} (let x (λ y. y^1)^2 (x^3 (x^4 1^5)^6)^7)^8";
    assert!(type_of(source, published()).starts_with("T-APP"));
    assert_eq!(type_of(source, published().with("polymorphism").unwrap()), "({y^1, x^3, x^4}, {})");
}

#[test]
fn a_type_shows_its_variables_with_their_bounds() {
    let source = r"let u 0 (let id (\x. x^1) (let _ (id u^2) (let _ (id (ref 0)^3) id^4)))";
    assert_eq!(type_of(source, repaired()), "(α1 ⊆ {u^2}, β1 ⊆ {ν3}) -> (α1 ∪ {x^1, id^4}, β1)");
}

#[test]
fn a_parameter_of_either_sort_can_only_be_passed_on() {
    for (body, rule) in [
        ("!x", "T-REF-READ, premise 2"),
        ("x := 0", "T-REF-WRITE, premise 1"),
        ("ref x", "T-REF, premise 2"),
        ("PLUS x 1", "T-APP-CONST, premise 1"),
        ("case 0 (0, _) (x, ref 0)", "T-CASE, premise 3"),
        (r"(\y. !y) x", "T-REF-READ, premise 2"),
    ] {
        let ty = type_of(&format!(r"let f (\x. {body}) (let _ (f (ref 0)) (f 0))"), repaired());
        assert!(ty.starts_with(rule), "{body}: {ty}");
    }
    let source = r"let id (\x. x) (let f (\y. let z y (id z)) (PLUS (f 1) !(f (ref 2))))";
    assert_eq!((names(source)[1].len(), &*eval(source).text), (0, "3"));
}

#[test]
fn an_annotation_takes_a_polymorphic_function_at_one_instance() {
    let with_result = |delta: &str| {
        let apply = format!(r"\g : ({{u^2}}, ∅) -> ({{x^1, id^3{delta}}}, ∅). g u^2");
        format!(r"let u 0 (let id (\x. x^1) (let _ (id 0) (({apply}) id^3)))")
    };
    assert!(names(&with_result(", u^2"))[0].contains(&"u".into()));
    assert!(type_of(&with_result(""), repaired()).starts_with("T-APP, premise 2"));
}

#[test]
fn the_papers_stored_function_keeps_its_environment() {
    let source = "((!(case 1 (1) (let z 5^2 (ref (λ y. (PLUS z^3 y^4)^5)^6)^7))^8)^9 5)^10";
    assert_eq!(type_of(source, repaired()), "({z^3, y^4, ν7^9}, {})");
    assert_eq!((check(source, repaired()).verdict, &*eval(source).text), (Verdict::Holds, "10"));
}

#[test]
fn a_stored_function_is_replaced_by_a_write_and_has_its_effects() {
    for (rest, has_u) in [
        (r"let f (ref (\x. u)) (!f 0)", true),
        (r"let f (ref (\x. u)) (let _ (f := (\y. 0)) (!f 0))", false),
        (
            r"let r (ref 0) (let f (ref (\x. r := 1)) (let _ (f := (\y. r := u)) (let _ (!f 0) !r)))",
            true,
        ),
        (
            r"let f (ref (\x. u)) (let _ (f := (\n. case n (0, _) (u, !f (MINUS n 1)))) (!f 3))",
            true,
        ),
    ] {
        assert_eq!(names(&format!("let u 0 ({rest})"))[0].contains(&"u".into()), has_u, "{rest}");
    }
}

#[test]
fn a_stored_function_has_a_finite_type_even_if_it_never_runs() {
    for source in [r"\r. !!r 0", r"\r. !(!r (ref 0))", r"\r. let _ (r := (\x. x)) !(!r (ref 0))"] {
        assert!(type_of(source, repaired()).starts_with('('), "{source}");
    }
    let ty = type_of(r"\r. r := (\x. !r)", repaired());
    assert!(ty.contains("no type for the cell's content"), "{ty}");
}
