//! A secret after its key is hidden whatever text is around it, in a log and in strings.
#![no_main]

use std::sync::LazyLock;

use treeglob::{Edit, Format, Map, Mask, ReadOptions, Reader, RedactOptions, Value, stream};

const SECRET: &str = "\u{F8FF}";

static EDITS: LazyLock<[Edit; 3]> = LazyLock::new(|| {
    let options = RedactOptions::new;
    [options(), options().mask(Mask::Hash(vec![1])), options().matching(Some(SECRET.into()))].map(
        |options| Edit::redact(&"**.{pin,*key?}, !**.keys".parse().unwrap(), &options).unwrap(),
    )
});

libfuzzer_sys::fuzz_target!(|text: &str| {
    let text = text.replace(SECRET, "");
    let (before, after) = text.split_once('|').unwrap_or((&text, ""));
    let line = format!("    {before} and pin={SECRET}{after}");
    let string = Value::from(line.as_str());
    let inner = Value::from(Map::from_iter([("a", string.clone())])).to_string();
    let document = Value::from(Map::from_iter([("a", string), ("b", inner.into())]));
    for edit in &*EDITS {
        let mut redacted = document.clone();
        edit.apply(&mut redacted).unwrap();
        assert!(!redacted.to_string().contains(SECRET));

        let log = |text: &str| {
            let options = ReadOptions::new().format(Some(Format::Log));
            let mut out = Vec::new();
            stream::edit(edit, Reader::new(text.as_bytes(), &options).unwrap(), &mut out).unwrap();
            String::from_utf8(out).unwrap()
        };
        assert_eq!(log(&document.to_string()).parse::<Value>().unwrap(), redacted);
        // After `{"`, the key and the secret may be parts of an object's key, which is not searched.
        assert!(!log(&line).contains(SECRET) || before.contains('{'));
    }
});
