//! What is said of a model that is wrong, and of one that is probably wrong.

use lemmafuzz::{Choices, Handle, Property};

use super::{Folder, STLC};

fn error(old: &str, new: &str) -> String {
    assert!(STLC.contains(old), "{old}");
    Handle::from_rules(&STLC.replacen(old, new, 1)).map(drop).expect_err(new).to_string()
}

#[test]
fn each_error_says_what_is_wrong_and_points_at_it() {
    for (old, new, said) in [
        ("judgment G |-", "judgmnet G |-", "did you mean `judgment`?"),
        ("G |- true : Bool", "G |- true : Boool", "did you mean `Bool`?"),
        ("G |- true : Bool", "G |- Bool : true", "expected a term of `e`"),
        ("G |- true : Bool", "G |- A : Bool", "found `A`, which is a term of `A`"),
        ("G |- true : Bool", "true --> true", "does not have the form under which it stands"),
        ("A -> B                  @right", "A -> B", " is: (Bool -> Bool) -> Bool"),
        ("@left", "@lefft", "did you mean `left`?"),
        ("@bind x in e", "@bind y in e", "this form has no such metavariable"),
        ("@bind x in e", "@bind A in e", "only names can be bound"),
        ("subset v of e", "subset v of f", "unknown sort `f`"),
        ("names x, y, z", "names x, y, e", "`e` is the root of two sorts"),
        ("  ---------------- true\n", "", "this rule has no line of dashes"),
        (
            "Bool\n\n  ----------------- false",
            "Bool\n  ----------------- false",
            "put a blank line between rules",
        ),
        ("----------------- false", "----------------- true", "two rules are called `true`"),
        ("(G, y:B)(x) = G(x)", "(G, y:G(x))(x) = G(x)", "a call cannot stand among the arguments"),
        ("without in-test", "without in-tset", "did you mean `in-test`?"),
        ("clause 2", "clause 3", "a number from 1 to 2"),
        ("of e --> e", "of e ==> e", "no judgment has this form"),
        ("| false\n", "| false | (e1, ..., A)\n", "share no part"),
        ("syntax G    ::= empty\n              | G", "syntax G    ::= G", "`G` has no finite term"),
        ("subset v", "context E of e ::= E E\nsubset v", "exactly one `[]` or context"),
        ("lemma determinism", "lemma progress", "two lemmas are called `progress`"),
    ] {
        let error = error(old, new);
        assert!(
            error.contains(said) && error.contains("model.rules:") && error.contains('^'),
            "{new}:\n{error}"
        );
    }
}

#[test]
fn several_errors_are_reported_at_once() {
    let text =
        STLC.replace("G |- true : Bool", "G |- tru : Bool").replace("v e --> v e'", "v e -> v e'");
    let folder = Folder::with(&[("m.rules", &text)]);
    folder
        .run("audit m.rules")
        .exits(2)
        .says("`tru`")
        .says("found `->`")
        .says("m.rules has 2 errors");
}

#[test]
fn files_are_included_once_and_never_in_a_circle() {
    let folder = Folder::with(&[
        ("lib/stlc.rules", STLC),
        ("lib/again.rules", "include \"stlc.rules\""),
        ("m.rules", "include \"lib/stlc.rules\"\ninclude \"lib/again.rules\""),
        ("a.rules", "include \"b.rules\""),
        ("b.rules", "include \"a.rules\""),
        ("lost.rules", "include \"nowhere.rules\""),
    ]);
    folder.run("list m.rules").exits(0).says("progress");
    folder.run("list a.rules").exits(2).says("include cycle").says("b.rules:1");
    folder.run("list lost.rules").exits(2).says("cannot read nowhere.rules");
    folder.run("list absent.rules").exits(2).says("absent.rules: cannot read it");
}

#[test]
fn a_damaged_model_is_refused_or_runs_without_a_panic() {
    let sources = [
        STLC,
        include_str!("../stored/rules-format-1/features/lists.rules"),
        include_str!("../stored/rules-format-1/features/binders.rules"),
    ];
    let (mut random, mut loaded) = (Choices::seeded(1, 0), 0);
    for round in 0..240 {
        let mut words: Vec<&str> =
            sources[round % sources.len()].split_inclusive([' ', '\n']).collect();
        let (from, to) = (random.below(words.len()), random.below(words.len()));
        words[to] = if random.chance(1, 3) { "" } else { words[from] };
        let Ok(model) = Handle::from_rules(&words.concat()) else { continue };
        let property = Property::new(model.repaired());
        let case = property.generate(&mut random);
        assert!(property.check(&case).claim("panic").is_none(), "{}", words.concat());
        loaded += 1;
    }
    assert!((40..200).contains(&loaded), "{loaded} loaded");
}

#[test]
fn lint_is_quiet_on_a_good_model_and_names_each_slip() {
    let folder = Folder::with(&[("m.rules", STLC)]);
    assert_eq!(folder.run("lint m.rules").exits(0).stdout, "");
    for (old, new, kind, said) in [
        (
            "G |- e2 : A\n  ------------------------------- app",
            "G |- e2 : A'\n  --- app",
            "singleton",
            "occurs only once in app",
        ),
        ("v e --> v e'", "v e --> v e1", "singleton", "in-argument"),
        ("| false\n", "| false | unit\n", "unused-form", "`unit`"),
        ("subst(e, x, v)", "subst(e, y, v)", "no-input", "`subst` can never have its input `y`"),
        (
            "  ---------------- true",
            "  true = false\n  --- true",
            "never-applies",
            "true can never apply",
        ),
        (
            "  (G, x:A)(x) = A",
            "  (G, z:A)(x) = A",
            "never-applies",
            "clause 1 of G(x) matches first",
        ),
        ("| false\n", "| false | (make-x e)\n", "glued", "is a metavariable"),
    ] {
        folder.write("m.rules", STLC.replacen(old, new, 1).as_bytes());
        let rows = folder.run("lint m.rules --json").exits(1).rows();
        let fits = |row: &serde_json::Value| {
            row["kind"] == kind && row["message"].as_str().unwrap().contains(said)
        };
        assert!(rows.iter().any(fits), "{new}: {rows:?}");
    }
}
