//! The bodies of the fuzz targets.

use std::sync::OnceLock;

use lemmafuzz::{Handle, Program, Property};

/// Panics with the shrunk program if a claim fails. The environment may choose other rules and claims.
pub fn claims(program: &Program, by_default: &[&str]) {
    static PROPERTY: OnceLock<Property> = OnceLock::new();
    let from_env = || {
        Property::from_env(program.calculus(), by_default).unwrap_or_else(|error| panic!("{error}"))
    };
    PROPERTY.get_or_init(from_env).assert(program);
}

/// Any text is refused at a place inside it, or prints back to the same program and can be checked.
pub fn parser(calculus: Handle, bytes: &[u8]) {
    let text = String::from_utf8_lossy(bytes);
    match calculus.parse(&text) {
        Err(error) => {
            assert!(text.get(error.span.bytes()).is_some(), "`{error}` points outside `{text}`")
        }
        Ok(program) => {
            assert_eq!(
                calculus.parse(&program.to_string()).ok().as_ref(),
                Some(&program),
                "parsed from `{text}`"
            );
            // Published rules may be refuted here. A panic in them still aborts the run.
            Property::new(calculus.published()).check(&program);
            Property::new(calculus.repaired()).assert(&program);
        }
    }
}
