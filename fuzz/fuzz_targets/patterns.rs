//! Any text is a mistake or a list, which gives the same on a stream as on a value.
#![no_main]

use treeglob::{Glob, GlobOptions, Path, Value};

const DOCUMENT: &str = r#"{"a":{"b":[1,{"a":2,"c":"é"},[]],"c":null,"Key":"SECRET"},"b":[{"a":1,"b1":true},"a"],"a.b":{"0":0}}"#;

libfuzzer_sys::fuzz_target!(|list: &str| {
    if let Ok(path) = list.parse::<Path>() {
        assert_eq!(path.to_string().parse::<Path>().unwrap(), path);
    }
    let options = GlobOptions::new().variables(vec![("v".into(), "a.b".into())]);
    let Ok(glob) = Glob::with_options(list, &options) else { return };
    let document: Value = DOCUMENT.parse().unwrap();
    let (mut filtered, mut streamed) = (Vec::new(), Vec::new());
    glob.filter_json(DOCUMENT.as_bytes(), &mut filtered).unwrap();
    let kept = glob.filter(&document).to_string();
    let is_turned_away = filtered.is_empty() && list.contains("select") && kept == "{}";
    assert!(is_turned_away || filtered == format!("{kept}\n").as_bytes());

    glob.remove_json(DOCUMENT.as_bytes(), &mut streamed).unwrap();
    glob.get_json(DOCUMENT.as_bytes(), &mut streamed).unwrap();
    let values = [glob.remove(&document)].into_iter();
    let values = values.chain(glob.get(&document).map(|(_, value)| value));
    assert_eq!(
        str::from_utf8(&streamed).unwrap(),
        String::from_iter(values.map(|v| format!("{v}\n")))
    );
    for warning in glob.warnings(&document) {
        assert!(
            list.contains("SECRET")
                || !format!("{warning} {:?}", warning.hint()).contains("SECRET")
        );
    }
});
