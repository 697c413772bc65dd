//! The scanner takes what serde_json takes, reads the same value, and skips as strictly as it reads.
#![no_main]

use std::sync::LazyLock;

use treeglob::{Glob, Value};

static GLOBS: LazyLock<[Glob; 3]> =
    LazyLock::new(|| ["nothing", "., !**.a", "**[a=1], **[-2]"].map(|list| list.parse().unwrap()));

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let outcomes = GLOBS.iter().map(|glob| glob.filter_json(bytes, Vec::new()).map(drop));
    let outcomes = Vec::from_iter(outcomes.map(|outcome| outcome.map_err(|e| e.to_string())));
    assert!(outcomes.iter().all(|outcome| *outcome == outcomes[0]), "{outcomes:?}");

    let Ok(text) = str::from_utf8(bytes) else { return };
    let ours = text.parse::<Value>();
    // Unlike its `Value`, serde_json's skipping has no limits on depth, numbers and surrogates.
    assert_eq!(ours.is_ok(), serde_json::from_str::<serde::de::IgnoredAny>(text).is_ok());
    let Ok(ours) = ours else { return };
    assert!(outcomes[0].is_ok());
    assert_eq!(format!("{ours:#}").parse::<Value>().unwrap().to_string(), ours.to_string());
    if let Ok(theirs) = serde_json::from_str::<serde_json::Value>(text) {
        assert_eq!(serde_json::from_str::<serde_json::Value>(&ours.to_string()).unwrap(), theirs);
    }
});
