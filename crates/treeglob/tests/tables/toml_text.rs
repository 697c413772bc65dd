//! Reading and writing TOML.

use fastrand::Rng;
use toml_edit::Item;
use treeglob::{Edit, ErrorKind, Format, Glob, Map, Value};

use crate::common::{self, AWKWARD, for_seeds, json};

/// A random value without what TOML cannot hold.
pub fn holdable(rng: &mut Rng, depth: usize, words: &[&str]) -> Value {
    let mend = |node: &Value| {
        let is_huge = node.as_number().is_some_and(|number| number.as_str().len() > 19);
        Ok(if node.is_null() || is_huge { Map::new().into() } else { node.clone() })
    };
    let mut value = common::value(rng, depth, words);
    Edit::replace(&Glob::new("**").unwrap(), mend).apply(&mut value).unwrap();
    mend(&value).unwrap()
}

/// What an independent reader makes of a text.
pub fn read_by_toml_edit(text: &str) -> Value {
    fn convert(value: &toml_edit::Value) -> Value {
        match value {
            toml_edit::Value::Array(array) => array.iter().map(convert).collect(),
            toml_edit::Value::InlineTable(table) => {
                table.iter().map(|(key, value)| (key, convert(value))).collect::<Map>().into()
            }
            toml_edit::Value::String(text) => text.value().as_str().into(),
            other => json(&other.clone().decorated("", "").to_string()),
        }
    }
    let document: toml_edit::DocumentMut = text.parse().unwrap_or_else(|error| panic!("{error}"));
    convert(&Item::Table(document.into_table()).into_value().unwrap())
}

#[test]
fn what_is_written_reads_back_with_its_order_and_digits() {
    for_seeds(150, |rng| {
        let member = |rng: &mut Rng| (common::pick(rng, AWKWARD), holdable(rng, 3, AWKWARD));
        let value: Value = (0..3).map(|_| member(rng)).collect::<Map>().into();
        let text = Format::Toml.print(&value).unwrap();
        assert_eq!(Format::Toml.parse(&text).unwrap().to_string(), value.to_string(), "{text}");
        assert_eq!(read_by_toml_edit(&text), value, "{text}");
    });
}

#[test]
fn numbers_keep_their_digits_and_tables_their_order() {
    let text = "[b.x]\n[a]\nf = +1_0.50\nh = 0xFF\nbig = 12345678901234567890123\n[b]\ny = 1\n";
    let expected = r#"{"b":{"x":{},"y":1},"a":{"f":10.50,"h":255,"big":12345678901234567890123}}"#;
    assert_eq!(Format::Toml.parse(text).unwrap().to_string(), expected);
}

#[test]
fn dates_and_special_floats_stay_what_they_are() {
    let text =
        "a = 1979-05-27 07:32:00.50-07:00\nb = 07:32:00\nc = \"1979-05-27\"\nd = -inf\ne = nan\n";
    assert_eq!(Format::Toml.print(&Format::Toml.parse(text).unwrap()).unwrap(), text);
}

#[test]
fn errors_give_the_place_and_quote_nothing() {
    for (text, line, column) in [
        ("a = 1\nb = secret\n", 2, 5),
        ("a = 1\n\n a = \"secret\"\n", 3, 2),
        ("[t]\n[t]\n", 2, 2),
        ("\u{feff}\u{feff}a = 1\n", 1, 1),
        ("a = 2024-13-01\n", 1, 5),
    ] {
        let error = Format::Toml.parse(text).unwrap_err();
        assert_eq!((error.line(), error.column()), (Some(line), Some(column)), "{error}");
        assert!(!error.to_string().contains("secret"));
    }
}

#[test]
fn nesting_is_limited_as_in_json() {
    let arrays = |depth| format!("a = {}{}", "[".repeat(depth), "]".repeat(depth));
    assert!(Format::Toml.parse(&arrays(999)).is_ok());
    let keys = format!("{}a = 1", "a.".repeat(10_000));
    for text in [arrays(1000), arrays(10_000), keys] {
        assert_eq!(Format::Toml.parse(&text).unwrap_err().kind(), ErrorKind::Limit);
    }
}

/// The reasons that the manual gives for reading through `toml_parser`.
#[test]
fn toml_edit_alone_would_lose_order_digits_and_depth() {
    let parse = str::parse::<toml_edit::DocumentMut>;
    let scattered = "a.x = 1\nb = 2\na.y = 3\n";
    assert_ne!(parse(scattered).unwrap().to_string(), scattered);
    assert!(parse("a = 12345678901234567890123").is_err());
    assert!(parse(&format!("a = {}{}", "[".repeat(81), "]".repeat(81))).is_err());
}

#[test]
fn cut_off_and_mangled_text_never_panics() {
    let text =
        "# é\n[a.'b']\nc = [1, {d = \"é\\n\"}, 1979-05-27T07:32:00Z]\n[[e]]\nf.g = '''x'''\n";
    for_seeds(1000, |rng| {
        let mut chars: Vec<char> = text.chars().take(rng.usize(1..200)).collect();
        for _ in 0..rng.usize(..4) {
            let at = rng.usize(..chars.len());
            chars[at] = rng.choice("[]{}=,.\"'#\n\r é\\0".chars().collect::<Vec<_>>()).unwrap();
        }
        let text = String::from_iter(chars);
        let theirs = text.parse::<toml_edit::DocumentMut>();
        assert_eq!(Format::Toml.parse(&text).is_ok(), theirs.is_ok(), "{text:?}");
    });
}

#[test]
fn a_time_is_written_with_its_seconds() {
    let value = Format::Toml.parse("a = 07:32\nb = 1979-05-27T07:32-07:00\nc = 1979-05-27\n");
    let text = "a = 07:32:00\nb = 1979-05-27T07:32:00-07:00\nc = 1979-05-27\n";
    assert_eq!(Format::Toml.print(&value.unwrap()).unwrap(), text);
}
