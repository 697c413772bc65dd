//! Properties of random values, texts and edits in each format.

use std::cell::Cell;
use std::collections::BTreeMap;

use fastrand::Rng;
use treeglob::{
    CsvOptions, Document, Edit, ErrorKind, FlattenOptions, Format, Glob, Map, Path, Reader, Value,
};

use crate::common::{AWKWARD, PLAIN, for_seeds, pick, value};
use crate::{options, texts, words};

const FORMATS: [Format; 5] =
    [Format::Env, Format::Properties, Format::Ini, Format::Frontmatter, Format::Xml];

/// Text that would add a key, a section or an element if it were written as it is.
const INJECTIONS: &[&str] = &[
    "x\nz=1",
    "x\n[z]\nz=1",
    "x\rz=1",
    "'\nz='1",
    "\"\nz=\"1",
    "x\\",
    "x\n---\nz: 1",
    "x\n+++\n",
    "</a><z/>",
    "]]><z/>",
    "' z='1",
    "\" z=\"1",
    "&z;",
    "<!--",
    "1 # x",
    "[1]",
    "x\n",
    "\n",
];

fn random_text(rng: &mut Rng) -> &'static str {
    let choices = if rng.bool() { INJECTIONS } else { AWKWARD };
    pick(rng, choices)
}

fn read_as_strings(text: &str, format: Format) -> Value {
    let options = options(format).csv(CsvOptions::new().strings(true));
    Reader::new(text.as_bytes(), &options).unwrap().into_value().unwrap()
}

fn leaves(value: &Value) -> BTreeMap<String, Value> {
    let leaves = value.leaves(&FlattenOptions::new()).into_iter();
    leaves.map(|(path, leaf)| (path.to_string(), leaf.clone())).collect()
}

fn pattern(path: &Path) -> String {
    path.to_string().replace(' ', "\\u0020")
}

/// A value of strings in a shape that the format can hold.
fn fitting_value(rng: &mut Rng, format: Format, depth: usize) -> Value {
    if depth == 0 {
        return random_text(rng).into();
    }
    let member = |rng: &mut Rng| {
        let key = match format {
            Format::Properties => pick(rng, AWKWARD).replace('.', ""),
            Format::Xml => pick(rng, &["a", "b", "é", "@k", "@l"]).into(),
            _ => pick(rng, &["a", "b", "C_1", "d.e"]).into(),
        };
        let depth = if key.starts_with('@') { 0 } else { rng.usize(..depth) };
        let value = match format == Format::Xml && !key.starts_with('@') && rng.bool() {
            true => (0..2).map(|_| fitting_value(rng, format, depth)).collect(),
            false => fitting_value(rng, format, depth),
        };
        (key, value)
    };
    Map::from_iter((0..rng.usize(1..4)).map(|_| member(rng))).into()
}

#[test]
fn what_is_written_reads_back() {
    for (format, depth) in FORMATS.into_iter().zip([1, 3, 2, 3, 3]) {
        let written = Cell::new(0);
        for_seeds(500, |rng| {
            let mut value = fitting_value(rng, format, depth);
            if format == Format::Xml {
                value = Map::from_iter([("r", value)]).into();
            }
            match format.print(&value) {
                Ok(text) => assert_eq!(read_as_strings(&text, format), value, "{format}:\n{text}"),
                Err(error) => return assert_eq!(error.kind(), ErrorKind::Unsupported, "{error}"),
            }
            written.set(written.get() + 1);
        });
        assert!(written.get() > 400, "{format}: {}", written.get());
    }
}

#[test]
fn text_that_is_set_stays_text_and_changes_nothing_else() {
    for format in FORMATS {
        let done = Cell::new(0);
        for_seeds(1000, |rng| {
            let old = texts::random(rng, format);
            let mut document = Document::parse(&old, format).unwrap();
            let mut expected = leaves(&read_as_strings(&old, format));
            let scalars = document.value().leaves(&FlattenOptions::new()).into_iter();
            let scalars = scalars.filter(|(_, leaf)| leaf.as_object().is_none());
            let paths =
                scalars.map(|(path, _)| path).filter(|it| expected.contains_key(&it.to_string()));
            let Some(path) = rng.choice(Vec::from_iter(paths)) else { return };
            let text = random_text(rng);
            if let Err(error) = document.set(&pattern(&path), text) {
                return assert!(
                    error.message().contains("cannot hold"),
                    "{error}: {text:?} in {old}"
                );
            }
            let found = leaves(&read_as_strings(document.as_str(), format));
            expected.insert(path.to_string(), text.into());
            // In XML, `$text` is there only if it is not empty.
            expected.retain(|path, leaf| found.contains_key(path) || leaf.as_str() != Some(""));
            assert_eq!(found, expected, "{path} in\n{old}\ngave\n{document}");
            done.set(done.get() + 1);
        });
        assert!(done.get() > 400, "{format}: {}", done.get());
    }
}

fn random_edit(rng: &mut Rng, document: &Value) -> (String, Edit) {
    let nodes = Vec::from_iter(Glob::new("**").unwrap().select(document).map(|(path, _)| path));
    let mut node = || rng.choice(&nodes).map_or("a".into(), pattern);
    let [at, other] = [node(), node()];
    let depth = rng.usize(..3);
    let new = value(rng, depth, &PLAIN[..4]);
    let key = pick(rng, &["n", "a", "@n", "$text"]);
    let words = match rng.usize(..12) {
        0 | 1 => format!("remove {at}"),
        2 => format!("remove {}", pick(rng, &["**.a", "**.b", "*.*"])),
        3 | 4 => format!("set {at} {new}"),
        5 => format!("set {} {new}", pick(rng, &["n", "**.a", "n.m", "*.n"])),
        6 => format!("set {at}.{key} {new}"),
        7 => format!("{} {at} {new}", pick(rng, &["append", "insert"])),
        8 => format!("move {at} {other}.{key}"),
        9 => format!("copy {at} {other}.{key}"),
        10 => format!("overwrite {at} {other}"),
        _ => format!("move {at} {}n", &at[..at.rfind('.').map_or(0, |dot| dot + 1)]),
    };
    (words.clone(), words::edit(&words))
}

/// Each edit is read back, so this checks that none is refused for that reason.
#[test]
fn every_edit_that_the_format_can_hold_is_made() {
    for format in FORMATS {
        let done = Cell::new(0);
        for_seeds(3000, |rng| {
            let old = texts::random(rng, format);
            let mut document = Document::parse(&old, format).unwrap();
            let (words, edit) = random_edit(rng, document.value());
            match document.apply(&edit) {
                Ok(_) => done.set(done.get() + u32::from(document.as_str() != old)),
                Err(error) => {
                    assert!(!error.message().contains("refused"), "{words}: {error} in\n{old:?}")
                }
            }
            assert!(document.as_str().contains("keep"), "{words} in\n{old}");
        });
        assert!(done.get() > 900, "{format}: {}", done.get());
    }
}
