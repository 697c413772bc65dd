//! Any text is a mistake or a list, which gives the same on a stream as on a value.
#![no_main]

use treeglob::{Glob, Path, Value};

const DOCUMENT: &str =
    r#"{"a":{"b":[1,{"a":2,"c":"é"},[]],"c":null},"b":[{"a":1,"b1":true},"a"],"a.b":{"0":0}}"#;

libfuzzer_sys::fuzz_target!(|list: &str| {
    if let Ok(path) = list.parse::<Path>() {
        assert_eq!(path.to_string().parse::<Path>().unwrap(), path);
    }
    let Ok(glob) = Glob::new(list) else { return };
    let document: Value = DOCUMENT.parse().unwrap();
    let mut streamed = Vec::new();
    glob.filter_json(DOCUMENT.as_bytes(), &mut streamed).unwrap();
    glob.remove_json(DOCUMENT.as_bytes(), &mut streamed).unwrap();
    glob.get_json(DOCUMENT.as_bytes(), &mut streamed).unwrap();
    let values = [glob.filter(&document), glob.remove(&document)].into_iter();
    let values = values.chain(glob.get(&document).map(|(_, value)| value));
    assert_eq!(
        str::from_utf8(&streamed).unwrap(),
        String::from_iter(values.map(|v| format!("{v}\n")))
    );
});
