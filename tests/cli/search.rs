//! `search`, `gen`, `replay`, `mutants`, `triage` and `bench`.

use super::{contents, folder_with, on_dataflow, run, run_in};

#[test]
fn a_finding_is_saved_and_its_command_finds_it_again() {
    let folder = folder_with(&[]);
    let found =
        run_in(&folder, "search dataflow --claim value-typing --seed 3 --time 60 --json --save @")
            .exits(1)
            .row();
    assert_eq!(
        [&found["verdict"], &found["rules"], &found["claim"]],
        ["refuted", "published", "value-typing"]
    );
    let replay = found["replay"].as_str().unwrap().strip_prefix("lemmafuzz ").unwrap();
    let again = run(&format!("{replay} --json --jobs 3")).exits(1).row();
    assert_eq!((&again["program"], &again["generated"]), (&found["program"], &found["generated"]));

    run_in(&folder, "replay @").exits(0).says("1 file replayed, 0 surprises");
    let [(name, text)] = &contents(folder.path())[..] else { panic!("one file is saved") };
    std::fs::write(folder.path().join(name), text.replace("rules: published", "rules: repaired"))
        .unwrap();
    run_in(&folder, "replay @").exits(1).says("SURPRISE");
    std::fs::write(folder.path().join(name), text.replace("format 1", "format 7")).unwrap();
    run_in(&folder, "replay @").exits(2).says("format `7` is unknown");
}

#[test]
fn a_claim_that_holds_in_part_is_shown_and_counted() {
    let countdown = "let r = ref func(n: Num): Top { 0 } in setref r func(n: Num): Top { \
                     if (n === 0) { 0 } else { (deref r)(n - 1) } }; (deref r)(100)";
    let folder = folder_with(&[("long.flowtyping", countdown)]);
    let (flags, why) =
        ("--rules repaired --claim progress", "only some states of a long run are tested");
    let check = format!("check @/long.flowtyping {flags}");
    run_in(&folder, &check).exits(0).says("holds in part").says(why);
    let claim = &run_in(&folder, &format!("{check} --json")).exits(0).row()["claims"][0];
    assert_eq!([&claim["verdict"], &claim["in_part"]], ["holds", why]);

    let search = format!("search flowtyping --corpus @ --tests 1 {flags}");
    run_in(&folder, &search).exits(0).says("(1 tested in part)");
    let counts = &run_in(&folder, &format!("{search} --json")).exits(0).row()["claims"][0];
    assert_eq!((&counts["tested"], &counts["in_part"][why]), (&1.into(), &1.into()));
}

#[test]
fn replaying_nothing_is_no_pass() {
    run_in(&folder_with(&[("plain.dataflow", "1")]), "replay @")
        .exits(2)
        .says("no saved counterexample");
}

#[test]
fn the_saved_findings_replay() {
    run(concat!("replay ", env!("CARGO_MANIFEST_DIR"), "/snapshots")).exits(0).says("0 surprises");
}

#[test]
fn finding_nothing_claims_no_more_than_that() {
    let text = run("search dataflow --rules repaired --tests 2000 --coverage").exits(0);
    text.says("no counterexample in").says("T-REF-READ").says("premise").says("sizes, in nodes");
    let row = run("search dataflow --rules repaired --tests 2000 --json").exits(0).row();
    let discarded: u64 =
        row["discarded"].as_object().unwrap().values().map(|count| count.as_u64().unwrap()).sum();
    assert_eq!(
        (row["tested"].as_u64().unwrap() + discarded, &row["generated"]),
        (2000, &2000.into())
    );
}

#[test]
fn a_vacuous_search_exits_with_3() {
    assert_eq!(run("search dataflow --tests 0 --json").exits(3).row()["verdict"], "vacuous");
    run("search recency --rules repaired --claim preservation-env --tests 200")
        .exits(3)
        .says("vacuous");
}

#[test]
fn an_exhaustive_search_says_how_far_it_is_clear() {
    let row = run("search dataflow --strategy exhaustive --size 5 --claim value-typing --json")
        .exits(1)
        .row();
    assert_eq!(
        (&row["size"], &row["smallest"], &row["none_up_to"]),
        (&4.into(), &true.into(), &3.into())
    );
    run("search dataflow --strategy exhaustive --size 4 --rules repaired")
        .exits(0)
        .says("none up to 4 nodes, over");
}

#[test]
fn a_corpus_comes_first() {
    let folder = folder_with(&[("mine.dataflow", "let f (\\x. x (\\y. y)) (f f)")]);
    assert_eq!(
        run_in(&folder, "search dataflow --claim history --corpus @ --json").exits(1).row()["generated"],
        1
    );
    std::fs::write(folder.path().join("broken.dataflow"), "let").unwrap();
    run_in(&folder, "search dataflow --corpus @").exits(2).says("broken.dataflow");
}

#[test]
fn gen_gives_test_vectors() {
    let lines = run("gen dataflow --count 20 --seed 5").exits(0).stdout;
    let vectors = run("gen dataflow --count 20 --seed 5 --json").exits(0).rows();
    assert_eq!(lines.lines().count(), 20);
    assert_ne!(lines, run("gen dataflow --count 20 --seed 6").stdout);
    for (line, vector) in lines.lines().zip(&vectors) {
        assert_eq!(vector["program"], line);
        assert_eq!(vector["value"], on_dataflow("eval --json", line).row()["value"]);
        assert_eq!(vector["type"], on_dataflow("type --json", line).row()["type"]);
    }
    for open in run("gen dataflow --count 5 --open").exits(0).stdout.lines() {
        on_dataflow("type --rules repaired", open).exits(3);
    }
}

#[test]
fn mutants_reports_the_killed_and_the_survivors() {
    let row = run("mutants dataflow --mutant stale-store --json").exits(0).row();
    assert_eq!((&row["mutant"], &row["killed"]), (&"stale-store".into(), &true.into()));
    on_dataflow("check --mutant stale-store", row["program"].as_str().unwrap()).exits(1);
    run("mutants dataflow --mutant stale-store --claim history --tests 100")
        .exits(1)
        .says("SURVIVED");
}

#[test]
fn a_fuzz_corpus_decodes_to_the_programs_of_its_seed() {
    for calculus in ["dataflow", "privatestate", "flowtyping", "recency"] {
        let folder = folder_with(&[]);
        run_in(&folder, &format!("gen {calculus} --count 100 --seed 2 --fuzz-corpus @")).exits(0);
        let triaged =
            run_in(&folder, &format!("triage {calculus} @ --rules repaired --json")).exits(0).row();
        let searched =
            run(&format!("search {calculus} --rules repaired --tests 100 --seed 2 --json"))
                .exits(0)
                .row();
        assert_eq!(
            (&triaged["claims"], &triaged["mean_size"]),
            (&searched["claims"], &searched["mean_size"])
        );
    }
}

#[test]
fn triage_keeps_one_shrunk_file_for_each_distinct_finding() {
    let folder = folder_with(&[]);
    run_in(&folder, "gen dataflow --count 400 --fuzz-corpus @/artifacts").exits(0);
    let row =
        run_in(&folder, "triage dataflow @/artifacts --claim value-typing --save @/found --json")
            .exits(1)
            .row();
    let findings = row["findings"].as_array().unwrap();
    assert!(
        findings.iter().any(|finding| finding["hits"].as_u64() > Some(1)) && row["size"] == 4,
        "{row}"
    );
    assert_eq!(contents(&folder.path().join("found")).len(), findings.len());
    run_in(&folder, "replay @/found").exits(0);
}

#[test]
fn bench_splits_the_time() {
    let row = run("bench dataflow --tests 300 --jobs 2 --json").exits(0).row();
    let parts: Vec<&String> = row["microseconds"].as_object().unwrap().keys().collect();
    assert_eq!(parts, ["generating", "typing", "running", "claims"]);
    assert_eq!((&row["generated"], &row["same_counts"]), (&300.into(), &true.into()));
}

#[test]
fn a_claim_with_no_repair_is_named_when_left_out_and_still_shrinks() {
    let row = run("search privatestate --rules repaired --tests 100 --json").exits(0).row();
    assert_eq!(
        row["left_out"],
        serde_json::json!(["common-context", "store-exchange", "store-extension"])
    );
    let search = "search privatestate --rules repaired --claim common-context --json";
    let program = run(search).exits(1).row()["program"].as_str().unwrap().to_owned();
    let folder = folder_with(&[("p.privatestate", &program)]);
    run_in(&folder, "shrink @/p.privatestate --rules repaired").exits(1).says("common-context");
}

#[test]
fn a_counterexample_that_sets_no_verdict_comes_with_the_command_that_checks_it() {
    let folder = folder_with(&[]);
    let search = "search privatestate --without subsumption --claim narrowing --no-shrink --save @";
    let text = run_in(&folder, search).exits(1).stdout;
    let (_, rest) = text.split_once(" lemmafuzz check ").expect(&text);
    run(&format!("check {}", rest.lines().next().unwrap())).exits(1);
}

#[test]
fn a_corpus_longer_than_the_count_is_tested_whole() {
    let folder = folder_with(&[("a.dataflow", "1"), ("b.dataflow", "case (ref 1) (_) (1)")]);
    run_in(&folder, "search dataflow --corpus @ --tests 1").exits(1).says("generated 2,");
    run_in(&folder, "campaign dataflow --corpus @ --tests 1 --out @/.out").exits(1);
}

/// The values are those of WyRand 4.2. Every replay command depends on them.
#[test]
fn a_seed_keeps_its_stream_whatever_the_dependencies() {
    let mut choices = lemmafuzz::Choices::seeded(1, 2);
    assert_eq!([(); 3].map(|()| choices.below(1_000_000)), [895265, 553575, 97357]);
}

#[test]
fn a_scale_enlarges_programs_and_is_part_of_every_plan() {
    let mean = |flags| {
        let row = run(&format!("search dataflow --rules repaired --tests 60 --json {flags}")).row();
        row["mean_size"].as_f64().unwrap()
    };
    assert!(mean("--scale 4") > 2.5 * mean("--scale 1"));
    run("search dataflow --scale 2 --claim value-typing").exits(1).says("--seed 0 --scale 2 ");
    run("search dataflow --scale 0").exits(2);
    run("search dataflow --scale 2 --size 3").exits(2);

    let folder = folder_with(&[]);
    let campaign = "campaign dataflow --rules repaired --tests 30 --out @/out";
    run_in(&folder, &format!("{campaign} --scale 2")).exits(0);
    run_in(&folder, campaign).exits(2).says("--scale 2, not 1");
}

#[test]
fn coverage_shows_that_lengths_and_depths_have_long_tails() {
    let row = run("search dataflow --rules repaired --tests 2000 --coverage --json").row();
    let most = |construct: &str, what: &str| row["coverage"]["largest"][construct][what].as_u64();
    assert!(most("case (arms)", "length") > Some(8));
    assert!(most("type: order", "depth") >= Some(3));
    assert!(most("let", "depth") > Some(64));
}
