//! The page of `audit --html`, in a browser.

use serde_json::json;

use super::chromium::Browser;
use crate::common::command::{SHOWN_REPAIR, is_updating, lemmafuzz_under};

#[test]
#[ignore = "needs Chromium"]
fn the_audit_of_every_calculus_works_offline_by_keyboard_and_on_a_phone() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("audit.html");
    // The witnesses do not depend on the count. At this width, programs break as in the page.
    let command = ["audit", "--details", "--tests", "2000", "--html", path.to_str().unwrap()];
    let audit = lemmafuzz_under(&[("COLUMNS", "76")], &command, b"").exits(0);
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
        .evaluate("[...document.querySelectorAll('pre.program')].map(pre => pre.textContent)");
    let programs = programs.as_array().unwrap();
    assert_eq!(programs.len(), audit.stdout.matches("\nfinding ").count());
    let lines = audit.stdout.lines().filter(|line| !line.trim_start().starts_with('^'));
    let unmarked = lines.collect::<Vec<_>>().join("\n");
    for program in programs.iter().map(|program| program.as_str().unwrap()) {
        let indented = format!("\n{program}").replace('\n', "\n    ") + "\n";
        assert!(unmarked.contains(&indented), "{program}");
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
    if is_updating() {
        take_the_readmes_picture(&mut browser, &url);
    }
}

fn take_the_readmes_picture(browser: &mut Browser, url: &str) {
    let metrics = json!({ "width": 1000, "height": 800, "deviceScaleFactor": 1, "mobile": false });
    browser.call("Emulation.setDeviceMetricsOverride", metrics);
    browser.call("Emulation.setScrollbarsHidden", json!({ "hidden": true }));
    browser.open(url);
    let clip = browser.evaluate(&format!(
        "{{ document.querySelectorAll('details.proof').forEach(details => details.open = false);
           const box = [...document.querySelectorAll('article')]
             .find(article => article.textContent.includes('repair{SHOWN_REPAIR}:')).getBoundingClientRect();
           ({{ x: box.x + scrollX - 8, y: box.y + scrollY - 8, width: box.width + 16, height: box.height + 16, scale: 1 }}) }}"
    ));
    let shot = json!({ "clip": clip, "captureBeyondViewport": true });
    let encoded = browser.call("Page.captureScreenshot", shot)["data"].take();
    let bytes = browser.evaluate(&format!("[...atob({encoded})].map(byte => byte.charCodeAt())"));
    let bytes: Vec<u8> = serde_json::from_value(bytes).unwrap();
    std::fs::write(concat!(env!("CARGO_MANIFEST_DIR"), "/docs/finding.png"), bytes).unwrap();
}
