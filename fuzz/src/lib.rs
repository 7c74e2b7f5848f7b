//! The bodies of the fuzz targets.

use std::sync::OnceLock;

use lemmafuzz::{Choices, Handle, Program, Property};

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

/// The same for a model, whose cases depend on the rules and lemmas that are tested.
pub fn model(bytes: &[u8]) {
    static PROPERTY: OnceLock<Property> = OnceLock::new();
    let property = PROPERTY.get_or_init(|| {
        let path = std::env::var_os("LEMMAFUZZ_MODEL")
            .ok_or("set LEMMAFUZZ_MODEL to the path of a model".to_owned());
        let load = |path| {
            Handle::load(path)
                .and_then(|model| Property::from_env(model, &[]))
                .map_err(|error| error.to_string())
        };
        // A panic would leave an artifact, as if this input were at fault.
        path.and_then(load).unwrap_or_else(|error| {
            eprintln!("error: {error}");
            std::process::exit(2)
        })
    });
    property.assert(&property.generate(&mut Choices::from_bytes(bytes)));
}

/// Any text is refused, or is a model whose cases can be generated and checked.
pub fn reader(bytes: &[u8]) {
    let text = String::from_utf8_lossy(bytes);
    // An input must not make the fuzzer read other files.
    let Some(model) = (!text.contains("include")).then(|| Handle::from_rules(&text).ok()).flatten()
    else {
        return;
    };
    let property = Property::new(model.repaired());
    for index in 0..4 {
        let case = property.generate(&mut Choices::seeded(0, index));
        assert!(property.check(&case).claim("panic").is_none(), "`{case}` panics");
    }
}
