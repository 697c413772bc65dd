//! Sorting, in values and in the text of each format.

use std::cell::Cell;
use std::cmp::Ordering;

use fastrand::Rng;
use treeglob::{Edit, Format, Map, SortOptions, Value};

use crate::common::{AWKWARD, PLAIN, for_seeds, json, pick, value};
use crate::{as_document, as_stream, options};

fn sort(list: &str, options: &SortOptions) -> Edit {
    Edit::sort(&list.parse().unwrap(), options)
}

fn by(paths: &[&str]) -> SortOptions {
    SortOptions::new().by(paths.iter().map(|path| path.parse().unwrap()).collect())
}

/// The order of jq, written plainly.
fn compare(a: &Value, b: &Value) -> Ordering {
    let lists = |a: Vec<&Value>, b: Vec<&Value>| {
        let first = a.iter().zip(&b).map(|(a, b)| compare(a, b)).find(|order| order.is_ne());
        first.unwrap_or(a.len().cmp(&b.len()))
    };
    let class = |it: &Value| {
        ["null", "bool", "number", "string", "array", "object"]
            .iter()
            .position(|name| *name == it.type_of().name())
    };
    match (a, b) {
        (Value::Bool(a), Value::Bool(b)) => a.cmp(b),
        (Value::Number(a), Value::Number(b)) => a.cmp(b),
        (Value::String(a), Value::String(b)) => a.cmp(b),
        (Value::Array(a), Value::Array(b)) => lists(a.iter().collect(), b.iter().collect()),
        (Value::Object(a), Value::Object(b)) => {
            let [mut a, mut b] = [a.clone(), b.clone()];
            [&mut a, &mut b].into_iter().for_each(|map| map.sort_by(|x, y| x.cmp(y)));
            a.keys().cmp(b.keys()).then_with(|| lists(a.values().collect(), b.values().collect()))
        }
        _ => class(a).cmp(&class(b)),
    }
}

fn sorted(node: &Value, reverse: bool, unique: bool) -> Value {
    let directed = |order: Ordering| if reverse { order.reverse() } else { order };
    match node {
        Value::Array(array) => {
            let mut all = Vec::from_iter(array.iter().map(|it| sorted(it, reverse, unique)));
            all.sort_by(|a, b| directed(compare(a, b)));
            all.dedup_by(|a, b| unique && a == b);
            all.into()
        }
        Value::Object(map) => {
            let mut map =
                Map::from_iter(map.iter().map(|(key, it)| (key, sorted(it, reverse, unique))));
            map.sort_by(|a, b| directed(a.cmp(b)));
            map.into()
        }
        scalar => scalar.clone(),
    }
}

#[test]
fn every_format_gets_the_order_of_a_plain_model() {
    let tried = Cell::new(0);
    for_seeds(600, |rng| {
        let words = pick(rng, &[PLAIN, AWKWARD]);
        let document =
            Value::from(Map::from_iter([("z", value(rng, 4, words)), ("y", value(rng, 2, words))]));
        let (reverse, unique) = (rng.bool(), rng.bool());
        let edit = sort("., **", &SortOptions::new().reverse(reverse).unique(unique));
        let wanted = sorted(&document, reverse, unique);
        let mut found = document.clone();
        edit.apply(&mut found).unwrap();
        assert_eq!(found.to_string(), wanted.to_string());
        for format in [Format::Json, Format::Jsonl, Format::Yaml, Format::Toml] {
            let Ok(text) = format.print(&document) else { continue };
            let new = as_stream(text.as_bytes(), &options(format), &edit).unwrap();
            assert_eq!(as_document(&text, format, &edit).unwrap(), new);
            let found = treeglob::Document::parse(&*new, format).unwrap().value().clone();
            // TOML must have the pairs of a table before its sections.
            assert!(
                found == wanted
                    && (format == Format::Toml || found.to_string() == wanted.to_string()),
                "{text}\n{new}"
            );
            tried.set(tried.get() + usize::from(format == Format::Toml));
        }
    });
    assert!(tried.get() > 100);
}

/// Writes a list of distinct numbers, with comments that name their number.
fn commented_list(rng: &mut Rng, mark: &str) -> String {
    let mut numbers = Vec::from_iter(0..rng.usize(2..7));
    rng.shuffle(&mut numbers);
    let (mut text, mut is_fresh) = (String::from("["), false);
    for (at, number) in numbers.iter().enumerate() {
        if rng.u8(..3) == 0 {
            text += &format!("{}  {mark} above {number}\n", if is_fresh { "" } else { "\n" });
        }
        text +=
            &format!("  {number}{}", if at + 1 < numbers.len() || rng.bool() { "," } else { "" });
        let end = pick(rng, &["", "\n", "\n\n", "after"]);
        text += &if end == "after" { format!(" {mark} after {number}\n") } else { end.into() };
        is_fresh = !end.is_empty();
    }
    text + " ]"
}

#[test]
fn comments_stay_with_their_elements_in_any_layout() {
    for_seeds(500, |rng| {
        let (format, before, mark, after) = pick(
            rng,
            &[
                (Format::Jsonc, "{\"a\": ", "//", "}"),
                (Format::Yaml, "a: ", "#", "\n"),
                (Format::Toml, "a = ", "#", "\n"),
            ],
        );
        let text = [before, &commented_list(rng, mark), after].concat();
        let new = as_document(&text, format, &sort("a", &SortOptions::new())).unwrap();
        assert_eq!(new.matches(mark).count(), text.matches(mark).count(), "{text}\n{new}");
        let lines = Vec::from_iter(new.lines());
        for (at, line) in lines.iter().enumerate() {
            let Some((code, comment)) = line.split_once(mark) else { continue };
            let is_beside = match comment.trim().split_once(' ').unwrap() {
                ("above", number) => {
                    code.trim().is_empty() && lines[at + 1].trim().starts_with(number)
                }
                (_, number) => code.trim_end_matches([' ', ',']).ends_with(number),
            };
            assert!(is_beside, "{text}\n{new}");
        }
    });
}

#[test]
fn elements_without_the_path_come_first_and_are_never_equal() {
    let mut value =
        json(r#"[{"a":1,"b":2},{"c":0},{"a":null,"b":0},{"a":1.0,"b":1},{"c":0},{"a":1,"b":1}]"#);
    sort(".", &by(&["a", "b"]).unique(true)).apply(&mut value).unwrap();
    assert_eq!(
        value.to_string(),
        r#"[{"c":0},{"c":0},{"a":null,"b":0},{"a":1.0,"b":1},{"a":1,"b":2}]"#
    );
    let mut value = json("[10000000000000000001,1e400,10000000000000000000,-0,9,0]");
    sort(".", &SortOptions::new()).apply(&mut value).unwrap();
    assert_eq!(value.to_string(), "[-0,0,9,10000000000000000000,10000000000000000001,1e400]");
}

#[test]
#[cfg(all(
    feature = "csv",
    feature = "env",
    feature = "frontmatter",
    feature = "ini",
    feature = "properties",
    feature = "xml"
))]
fn each_format_keeps_its_text() {
    #[rustfmt::skip]
    let cases = [
        (Format::Json, ".", r#"{"b":1,"a":2,"b":0}"#, r#"{"a":2,"b":1,"b":0}"#),
        (Format::Jsonc, ".", "[/* two */ 2 /* zwei */, 1]", "[1, /* two */ 2 /* zwei */]"),
        (Format::Yaml, ".", "#cloud-config\nb: |\n  x\n  # text\n\n# loose\n\na: 1\n  # below a", "#cloud-config\na: 1\n  # below a\n\n# loose\n\nb: |\n  x\n  # text\n"),
        (Format::Yaml, ".", "b: |\n  x\na: 1", "a: 1\nb: |\n  x\n"),
        (Format::Yaml, ".", "b:\n- 1\n# - 2\n\na: 1\n", "a: 1\n\nb:\n- 1\n# - 2\n"),
        (Format::Toml, ".", "[z]\n# x = 2\n\n[c]\nr = 1\n# s = 1\n", "[c]\nr = 1\n# s = 1\n\n[z]\n# x = 2\n"),
        (Format::Ini, ".", "[z]\ny=1\n;x=2\n\n[c]\nr=1\n", "[c]\nr=1\n\n[z]\ny=1\n;x=2\n"),
        (Format::Yaml, "*", "z: &l [2, 1]\r\ny: *l\r\n", "z: &l [1, 2]\r\ny: *l\r\n"),
        (Format::Yaml, "m", "d: &d {x: 1}\nm:\n  <<: *d\n  b: 0644\n  1: !t v\n", "d: &d {x: 1}\nm:\n  <<: *d\n  1: !t v\n  b: 0644\n"),
        (Format::Toml, "., a", "a.z = 1\nb = 2 # two\na.y = 3\n\n# d\n[d]\n\n[c]\nk = 1", "a.y = 3\na.z = 1\nb = 2 # two\n\n[c]\nk = 1\n\n# d\n[d]"),
        (Format::Env, ".", "#!/bin/sh\nB='$C'\n# c\nexport C=1 # one\nA=2\n", "#!/bin/sh\nA=2\nB='$C'\n# c\nexport C=1 # one\n"),
        (Format::Properties, "a", "a.z=1\\\n  2\nb=2\n! y\na.y=3\n", "! y\na.y=3\nb=2\na.z=1\\\n  2\n"),
        (Format::Ini, "., y", "; z\n[z]\nb=1\na=2\n\n[y]\nk=1\nc=1\n", "[y]\nc=1\nk=1\n\n; z\n[z]\nb=1\na=2\n"),
        (Format::Frontmatter, ".", "---\nb: 1\na: 2\n---\nz\ny\n", "---\na: 2\nb: 1\n---\nz\ny\n"),
        (Format::Xml, "r.b", "<r>\n <!-- 2 -->\n <b>2</b>\n <a/>\n <b>1</b> <!-- 1 -->\n</r>", "<r>\n <b>1</b> <!-- 1 -->\n <a/>\n <!-- 2 -->\n <b>2</b>\n</r>"),
        (Format::Csv, "., t", "t[0];t[1];a\r\n2;1;\"x\"\r\n", "a;t[0];t[1]\r\n\"x\";1;2\r\n"),
    ];
    for (format, list, text, wanted) in cases {
        assert_eq!(as_document(text, format, &sort(list, &SortOptions::new())).unwrap(), wanted);
    }
    for (format, list, text, cause) in [
        (Format::Yaml, ".", "z: &a 1\nb: *a\n", "alias before its anchor"),
        (Format::Yaml, "b", "z: &a [2, 1]\nb: *a\n", "comes from an anchor"),
        (Format::Yaml, ".", "c: &a 1\nd: *a\nb: &a 2\na: &a 3\ne: *a\n", "read back"),
        (Format::Env, ".", "Z=1\nB=\"${Z}/x\"\n", "uses $Z"),
        (Format::Yaml, "u", "b: &b {a: 1}\nu:\n  z: 1\n  <<: *b\n  a: 2\n", "would pass the <<"),
        (Format::Env, ".", "Z=$B\nB=1\n", "uses $B"),
        (Format::Xml, "p", "<p>one <z/> two <a/></p>", "text between"),
    ] {
        let error = as_document(text, format, &sort(list, &SortOptions::new())).unwrap_err();
        assert!(error.message().contains(cause), "{error}");
    }
}

#[test]
#[cfg(feature = "csv")]
fn slurped_documents_and_records_move_whole() {
    for (format, text, wanted) in [
        (Format::Jsonl, "{\"k\": 2}\n{\"k\":1}\n{\"k\":2.0}", "{\"k\":1}\n{\"k\": 2}"),
        (Format::Yaml, "# two\nk: 2\n---\nk: 1 # one", "---\nk: 1 # one\n---\n# two\nk: 2\n"),
        (Format::Csv, "k,v\n2,\"x\"\n2,z\n1,y", "k,v\n1,y\n2,\"x\""),
    ] {
        let edit = sort(".", &by(&["k"]).unique(true));
        assert_eq!(
            as_stream(text.as_bytes(), &options(format).slurp(true), &edit).unwrap(),
            wanted
        );
    }
}

#[test]
fn the_comments_above_a_repeated_element_go_to_the_one_that_stays() {
    let edit = sort("p", &SortOptions::new().unique(true));
    let new = as_document("p:\n- 2\n- 3\n# again\n- 2\n- 1\nq: 1\n", Format::Yaml, &edit);
    assert_eq!(new.unwrap(), "p:\n- 1\n# again\n- 2\n- 3\nq: 1\n");
}
