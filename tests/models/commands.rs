//! Every command, on a model.

use super::{Folder, STLC, in_project, on, stlc};
use crate::common::command::lemmafuzz;

const STUCK: &str = "(\\x:Bool. if x then x else x) (\\y:Bool. y)";

#[test]
fn init_writes_a_model_that_passes_and_overwrites_nothing() {
    let folder = Folder::with(&[]);
    folder.run("init mine").exits(0).says("audit mine.rules");
    folder.run("audit mine --tests 300").exits(0).says("2 of 2 hold").says("derived mutants");
    folder.run("lint mine.rules").exits(0);
    folder
        .run("search mine.rules --mutant any-else --tests 2000")
        .exits(1)
        .says("4 nodes, the smallest");
    folder.run("init mine").exits(2).says("cannot write mine.rules");
    folder.run("init a.b").exits(2);
}

#[test]
fn programs_are_typed_run_and_checked() {
    let model = &stlc();
    assert_eq!(on(model, "type --json", "λx:Bool. x").exits(0).row()["type"], "Bool -> Bool");
    assert_eq!(
        on(model, "eval --json", "(\\x:Bool. \\y:Bool. x) false").exits(0).row()["value"],
        "\\y:Bool. false"
    );
    on(model, "eval", "if true true then true else true")
        .exits(3)
        .says("stuck: no rule applies to `if true true");
    on(model, "eval", "(\\x:Bool. x x) (\\x:Bool. x x)").exits(3).says("out of fuel");
    on(model, "check", "if true then false else true").exits(0).says("holds");
    on(model, "check", "if true then").exits(2).says("expected a term of `e`, found the end");
}

#[test]
fn coverage_shows_how_long_and_deep_the_forms_got() {
    let model = in_project("models/gallery/featherweight-java.rules");
    let search = ["search", &model, "--rules", "repaired", "--tests", "30", "--coverage", "--json"];
    let row = lemmafuzz(&search).row();
    let forms = row["coverage"]["largest"].as_object().unwrap();
    for measure in ["length", "depth"] {
        assert!(forms.values().any(|most| most[measure].as_u64() > Some(1)), "{forms:?}");
    }
}

#[test]
fn a_rejection_names_the_rule_and_premise_that_came_closest() {
    let row = on(&stlc(), "type --json", STUCK).exits(3).row();
    assert_eq!(
        (&row["rule"], &row["premise"], &row["column"]),
        (&"app".into(), &2.into(), &32.into()),
        "{row}"
    );
    let reason = row["reason"].as_str().unwrap();
    assert!(
        reason.contains("`empty |- \\y:Bool. y : Bool` is required, but the rules give"),
        "{reason}"
    );
    on(&stlc(), "check", "\\x:Bool. y")
        .exits(3)
        .says("no clause gives `(empty, x:Bool)(y)` a value");
}

#[test]
fn a_failure_explains_itself() {
    on(&stlc(), "check --mutant any-argument", STUCK)
        .exits(1)
        .says("by app(abs(if(var, var,")
        .says("by beta")
        .says("closest: if, premise 1");
    on(&stlc(), "explain --mutant any-argument --claim preservation", STUCK)
        .exits(1)
        .says("empty, x:Bool |- x : Bool")
        .says("fails premise 1");
    on(&stlc(), "explain --format latex", "(\\x:Bool. x) true")
        .exits(0)
        .says("\\vdash")
        .says("\\lambda");
}

#[test]
fn latex_has_a_symbol_for_each_arrow_and_operator() {
    let model = r"syntax e ::= o | e := e | (e <- e ~> e => e ==> e |= e <= e >= e != e * e |-> e)
program e
judgment |- e
  --- Any
  |- e
lemma any
  |- e
  ---
  |- e";
    let program = "o := (o <- o ~> o => o ==> o |= o <= o >= o != o * o |-> o)";
    let folder = Folder::with(&[("m.rules", model), ("p.m", program)]);
    let latex = folder.run("explain p.m --format latex").exits(0).says("\\mapsto").stdout;
    assert!(!latex.contains("U+"), "{latex}");
}

#[test]
fn an_audit_tells_a_repaired_fault_from_one_that_stays() {
    let faulty = STLC.replacen(
        "G |- e2 : A\n  ------------------------------- app",
        "G |- e2 : A'\n  --- app",
        1,
    );
    let repair =
        "\nrepair argument\n  G |- e1 : A -> B   G |- e2 : A\n  --- app\n  G |- e1 e2 : B\n";
    let folder =
        Folder::with(&[("bad.rules", &faulty), ("good.rules", &format!("{faulty}{repair}"))]);
    folder.run("audit bad.rules --claim preservation --tests 500").exits(1).says("REFUTED");
    let rows = folder
        .run("audit good.rules --claim preservation --tests 500 --json --html page.html")
        .exits(0)
        .rows();
    let verdicts: Vec<_> = rows
        .iter()
        .map(|row| (row["rules"].as_str().unwrap(), row["verdict"].as_str().unwrap()))
        .collect();
    assert_eq!(verdicts, [("published", "refuted"), ("repaired", "holds")]);
    assert_eq!(rows[0]["repairs"][0], "argument");
    assert!(std::fs::read_to_string(folder.path("page.html")).unwrap().contains("--&gt; "));
    let replay = rows[0]["replay"].as_str().unwrap().strip_prefix("lemmafuzz ").unwrap();
    assert_eq!(
        folder.run(&format!("{replay} --json")).exits(1).row()["program"],
        rows[0]["program"]
    );
}

#[test]
fn a_saved_counterexample_finds_its_model_again() {
    let folder = Folder::with(&[("project/rules/lambda.rules", STLC)]);
    folder
        .run(
            "search project/rules/lambda.rules --mutant idle-test --tests 300 --save project/found",
        )
        .exits(1);
    std::fs::rename(folder.path("project"), folder.path("moved")).unwrap();
    folder.run("replay moved/found").exits(0).says("1 file replayed");
    folder.run("shrink moved/found/mutant-idle-test.stlc").exits(1).says("progress");
    std::fs::rename(folder.path("moved/rules"), folder.path("elsewhere")).unwrap();
    folder.run("replay moved/found").exits(2).says("lambda.rules");
    folder.run("replay moved/found --calculus elsewhere/lambda.rules").exits(0);
}

#[test]
fn the_stored_model_and_its_counterexample_still_open() {
    lemmafuzz(&["replay", &in_project("tests/stored/rules-format-1")])
        .exits(0)
        .says("2 files replayed");
    lemmafuzz(&[
        "audit",
        &in_project("tests/stored/rules-format-1/sample.rules"),
        "--rules",
        "repaired",
        "--tests",
        "100",
    ])
    .exits(0);
}

#[test]
fn a_campaign_merges_and_refuses_a_changed_model() {
    let folder = Folder::with(&[("m.rules", STLC)]);
    let campaign = |more: &str| {
        folder.run(&format!(
            "campaign m.rules --mutant idle-test --claim progress --tests 128 --json {more}"
        ))
    };
    let whole = campaign("--out whole").exits(1).row();
    campaign("--out a --shard 0/2").exits(1);
    campaign("--out b --shard 1/2").exits(1);
    let merged = folder.run("merge a b --json").exits(1).row();
    assert_eq!((&merged["tested"], &merged["program"]), (&whole["tested"], &whole["program"]));
    folder.run("replay whole/findings").exits(0);
    folder.write("m.rules", STLC.replace("G |- false : Bool", "G |- false : A").as_bytes());
    campaign("--out a --shard 0/2").exits(2).says("a model that has changed");
    folder.run("merge a b").exits(2).says("has changed");
}

#[test]
fn gen_triage_bench_and_diff_take_a_model() {
    let folder = Folder::with(&[("m.rules", STLC), ("true.sh", "echo true")]);
    assert_eq!(folder.run("gen m.rules --count 20").exits(0).stdout.lines().count(), 20);
    folder
        .run("gen m.rules --mutant idle-test --count 40 --fuzz-corpus bytes --save programs")
        .exits(0);
    folder.run("triage m.rules bytes --mutant idle-test").exits(1).says("progress");
    folder.run("search m.rules --corpus programs --tests 300").exits(0);
    folder.run("bench m.rules --tests 200").exits(0).says("stlc");
    let diff = [
        "diff",
        &stlc(),
        "--against",
        &format!("sh {} {{}}", folder.path("true.sh").display()),
        "--tests",
        "30",
        "--json",
    ];
    assert_eq!(lemmafuzz(&diff).exits(1).row()["program"], "false");
}

#[test]
fn enumeration_counts_every_small_case() {
    // true and false; `\x:Bool.` over those and x; the four applications of those two.
    let row = lemmafuzz(&["search", &stlc(), "--size", "3", "--json"]).exits(0).row();
    assert_eq!(row["generated"], 2 + 3 + 4, "{row}");
}

#[test]
fn derived_mutants_are_killed_set_apart_or_listed() {
    let needless = STLC.replacen("  ---------------- true", "  Bool = Bool\n  --- true", 1);
    let folder = Folder::with(&[("m.rules", &needless)]);
    let rows = folder.run("mutants m.rules --derive --tests 100 --json").exits(1).rows();
    let fate = |id: &str| {
        rows.iter().find(|row| row["mutant"] == id).unwrap_or_else(|| panic!("no {id}"))["fate"]
            .clone()
    };
    assert_eq!(
        [fate("app-drop-2"), fate("beta-dropped"), fate("abs-dropped"), fate("true-drop-1")],
        ["killed", "killed", "accepts-fewer", "survived"]
    );
    let line = 1 + needless.lines().position(|line| line.contains("Bool = Bool")).unwrap();
    folder
        .run("mutants m.rules --derive --mutant true-drop-1 --tests 100")
        .exits(1)
        .says(&format!("m.rules:{line}: true without `Bool = Bool`"));
    folder.run("search m.rules --mutant app-drop-2 --tests 100 --save found").exits(1);
    folder.run("replay found").exits(0);
}
