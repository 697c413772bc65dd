//! A repair gives valid JSON, and changes nothing without a fix that says so.
#![no_main]

use treeglob::Value;

libfuzzer_sys::fuzz_target!(|text: &str| {
    let Ok(repaired) = treeglob::repair(text) else {
        return assert!(text.parse::<Value>().is_err());
    };
    repaired.to_value().unwrap();
    assert_eq!(repaired.fixes().is_empty(), repaired.json() == text);
    assert!(repaired.fixes().is_empty() || text.parse::<Value>().is_err());
});
