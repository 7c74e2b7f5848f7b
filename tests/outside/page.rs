//! The page of `audit --html`, in a browser.

use serde_json::json;

use super::chromium::Browser;
use crate::common::command::lemmafuzz;

#[test]
#[ignore = "needs Chromium"]
fn the_audit_of_every_calculus_works_offline_by_keyboard_and_on_a_phone() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("audit.html");
    let audit = lemmafuzz(&["audit", "--html", path.to_str().unwrap()]).exits(0);
    let url = format!("file://{}", path.display());

    let mut browser = Browser::start();
    browser.call(
        "Emulation.setDeviceMetricsOverride",
        json!({ "width": 360, "height": 740, "deviceScaleFactor": 1, "mobile": false }),
    );
    browser.open(&url);
    let requests =
        browser.events.iter().filter(|event| event["method"] == "Network.requestWillBeSent");
    assert_eq!(
        requests
            .map(|event| event["params"]["request"]["url"].as_str().unwrap())
            .collect::<Vec<_>>(),
        [&url]
    );

    // Each program reads in the page as it does in the terminal, `<` and `\` included.
    let programs = browser
        .evaluate("[...document.querySelectorAll('article pre')].map(pre => pre.textContent)");
    let programs = programs.as_array().unwrap();
    assert_eq!(programs.len(), audit.stdout.matches("\nfinding ").count());
    for program in programs.iter().map(|program| program.as_str().unwrap()) {
        assert!(audit.stdout.contains(&format!("\n    {program}\n")), "{program}");
    }
    assert_eq!(
        browser.evaluate(
            "[...document.links].every(link => document.getElementById(link.hash.slice(1)))"
        ),
        true
    );
    assert_eq!(
        browser.evaluate("document.querySelectorAll('#dataflow svg rect.marked').length > 1"),
        true
    );

    let reached_a_derivation = (0..200).any(|_| {
        browser.press("Tab", 9);
        browser.evaluate("document.activeElement.tagName") == "SUMMARY"
    });
    assert!(reached_a_derivation);
    assert_eq!(browser.evaluate("document.activeElement.parentElement.open"), false);
    browser.press("Enter", 13);
    assert_eq!(browser.evaluate("document.activeElement.parentElement.open"), true);

    browser
        .evaluate("document.querySelectorAll('details').forEach(details => details.open = true)");
    assert_eq!(
        browser.evaluate(
            "document.documentElement.scrollWidth <= document.documentElement.clientWidth"
        ),
        true
    );
}
