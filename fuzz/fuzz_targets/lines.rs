//! Any text is an error or a value as lines, and any value comes back from its flat forms.
#![no_main]

use treeglob::{Arrays, FlattenOptions, Format, UnflattenOptions, Value};

libfuzzer_sys::fuzz_target!(|text: &str| {
    let Ok(value) = Format::Lines.parse(text) else { return };
    let json = value.to_string();
    // A few digits can ask for a million nulls, which would only slow the search down.
    if json.len() > 5000 {
        return;
    }
    let lines = Format::Lines.print(&value).unwrap();
    assert_eq!(Format::Lines.parse(&lines).unwrap().to_string(), json);
    for arrays in [Arrays::Brackets, Arrays::Dots] {
        let flat = value.flatten(&FlattenOptions::new().arrays(arrays));
        assert_eq!(Value::unflatten(flat, &UnflattenOptions::new()).unwrap().to_string(), json);
    }
});
