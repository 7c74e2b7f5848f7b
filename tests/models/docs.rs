//! The models in the docs give the output that the docs show.

use super::{Folder, in_project};

/// The code blocks of a page that are in this language.
fn blocks(page: &str, language: &str) -> Vec<String> {
    let text = std::fs::read_to_string(in_project(page)).unwrap();
    let fenced = text.split("```").skip(1).step_by(2);
    fenced
        .filter_map(|block| block.strip_prefix(&format!("{language}\n")).map(str::to_owned))
        .collect()
}

#[test]
fn the_readme_shows_a_model_and_its_counterexample() {
    let model = std::fs::read_to_string(in_project("examples/tiny.rules")).unwrap();
    assert_eq!(blocks("README.md", "rules")[0], model);
    let folder = Folder::with(&[("tiny.rules", &model)]);
    folder.run("audit tiny.rules").exits(1).says(&blocks("README.md", "text")[0]);
}

#[test]
fn the_tutorial_finds_its_slip_and_repairs_it() {
    let (folder, additions) = (Folder::with(&[]), blocks("docs/tutorial.md", "rules"));
    folder.run("init mine").exits(0);
    let start = std::fs::read_to_string(folder.path("mine.rules")).unwrap();
    folder.write("mine.rules", format!("{start}\n{}", additions[0]).as_bytes());
    let shown = &blocks("docs/tutorial.md", "text")[0];
    folder.run("search mine.rules --save regressions").exits(1).says(shown);
    folder.run("lint mine.rules").says("`T1` occurs only once");
    folder.write("mine.rules", format!("{start}\n{}", additions.join("\n")).as_bytes());
    folder.run("search mine.rules --rules repaired --tests 2000").exits(0);
    folder.run("replay regressions").exits(0);
}
