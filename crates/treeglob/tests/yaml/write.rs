//! Writing.

use treeglob::{Format, Map, Value, WriteOptions, Writer};

use crate::as_json;
use crate::common::{AWKWARD, for_seeds, json, pick, value};

fn print(value: impl Into<Value>) -> String {
    Format::Yaml.print(&value.into()).unwrap()
}

#[test]
fn collections_are_written_as_blocks() {
    let value =
        json(r#"{"a":{"b":[1.50,[2,3],{"c":null,"d":[]}]},"e":{},"f":"x\ny\n","g":["x\ny"]}"#);
    let text = "\
a:
  b:
    - 1.50
    - - 2
      - 3
    - c: null
      d: []
e: {}
f: |
  x
  y
g:
  - |-
    x
    y
";
    assert_eq!(print(value), text);
    assert_eq!(print(vec![f64::NEG_INFINITY, f64::NAN]), "- -.inf\n- .nan\n");
}

#[test]
fn strings_that_any_reader_would_mistake_are_quoted() {
    #[rustfmt::skip]
    let quoted = [
        "", "no", "Off", "y", "NULL", "~", "=", "<<", "1:30", "190:20:30.15", "0755", "089", "0b1", "-0x1F", "1_000",
        "1,000", "1e3", "1.", ".5", "+1", ".inf", "2024-01-02", "2001-12-14 21:59:43.10 -5", "2024-05-01T10:00:00Z",
        "a: b", "a:", "a #b", "- a", "-", "?", "*a", "&a", "!a", "%a", "@a", "---", "...", " a", "a ", "[a]",
    ];
    for text in quoted {
        assert_eq!(print(text), format!("\"{text}\"\n"));
    }
    for text in
        ["1.2.3", "10.0.0.1", "shop:1.10", "a#b", "--all", "-x", "a, b", "100m", "it's", "é"]
    {
        assert_eq!(print(text), format!("{text}\n"));
    }
    assert_eq!(print("\u{1b}\u{85}\u{2028}\r\n"), "\"\\u001b\\u0085\\u2028\\r\\n\"\n");
}

#[test]
fn documents_are_separated() {
    let mut text = Vec::new();
    let mut writer = Writer::new(&mut text, Format::Yaml, &WriteOptions::new()).unwrap();
    for document in ["1", r#""a\n\n""#, r#"{"b":2}"#] {
        writer.write(&json(document)).unwrap();
    }
    writer.finish().unwrap();
    assert_eq!(String::from_utf8(text).unwrap(), "1\n---\n|+\n  a\n\n---\nb: 2\n");
}

#[test]
fn a_long_key_reads_back() {
    let value = Value::from(Map::from_iter([("k".repeat(2000), vec![1])]));
    assert_eq!(as_json(&print(value.clone())), value.to_string());
}

#[test]
fn a_lone_surrogate_is_refused_with_its_path() {
    let error = Format::Yaml.print(&json(r#"{"a":["x\n\ud800"]}"#)).unwrap_err();
    assert_eq!(error.to_string(), "a[0]: YAML cannot hold a lone surrogate");
}

#[test]
fn what_is_written_reads_back() {
    for_seeds(2000, |rng| {
        let mut joined = || {
            let count = rng.usize(1..6);
            let mut piece = || if rng.usize(..3) == 0 { "\n" } else { pick(rng, AWKWARD) };
            (0..count).map(|_| piece()).collect::<String>()
        };
        let words: Vec<String> = (0..8).map(|_| joined()).collect();
        let value = value(rng, 3, &words.iter().map(String::as_str).collect::<Vec<_>>());
        assert_eq!(as_json(&print(value.clone())), value.to_string());
    });
}
