//! Checks that YAML which is printed as JSON from its tree gives what its values give.

use std::cell::Cell;

use fastrand::Rng;

use super::collecting_warnings;
use crate::common::{for_seeds, pick};
use crate::format::value_loop::rewrite_values;
use crate::format::yaml::parse::YamlTrees;
use crate::{Format, ReadOptions, Reader, WriteOptions, Writer, stream};

const USUAL: &[&str] = &[
    "a",
    "b c",
    "\u{e9}",
    "1",
    "-2.50",
    "+3",
    "1.0e+3",
    "~",
    "True",
    "'7'",
    "\"a\\n\\\"\"",
    "2024-05-01",
    "0x1F",
    "''",
    "1.2.3",
    "&x v",
];
const SPECIAL: &[&str] = &[
    "no", "0644", "1_000", "1:30", "1e3", "0o7", ".inf", ".nan", "!t a", "!!str 1", "*x", "<<",
    "\u{a0}a",
];

fn node(rng: &mut Rng, depth: usize) -> String {
    let scalar = |rng: &mut Rng| {
        let words = if rng.u8(..25) == 0 { SPECIAL } else { USUAL };
        pick(rng, words).to_owned()
    };
    let children = 0..rng.usize(..4);
    match rng.u8(..3) {
        0 if depth > 0 => {
            format!("[{}]", Vec::from_iter(children.map(|_| node(rng, depth - 1))).join(", "))
        }
        1 if depth > 0 => {
            let member = |_| {
                let key = if rng.u8(..9) == 0 { "[k, 1]".into() } else { scalar(rng) };
                format!(
                    "{key} : {}",
                    if rng.u8(..9) == 0 { "".into() } else { node(rng, depth - 1) }
                )
            };
            format!("{{{}}}", Vec::from_iter(children.map(member)).join(", "))
        }
        _ => scalar(rng),
    }
}

#[test]
fn trees_print_what_values_print() {
    let printed_trees = Cell::new(0);
    for_seeds(2000, |rng| {
        let document = |_| match rng.u8(..3) {
            0 => format!("---\nk: |\n  x\nl:\n- {}\n-\n", node(rng, 3)),
            _ => format!("--- {}\n", node(rng, 3)),
        };
        let text = String::from_iter((0..2).map(document));
        let (format, compact) = (pick(rng, &[Format::Json, Format::Jsonl]), rng.bool());
        let [found, expected] = [false, true].map(|on_values| {
            collecting_warnings(|warnings| {
                let read = ReadOptions::new().format(Some(Format::Yaml)).warnings(warnings.clone());
                let reader = Reader::new(text.as_bytes(), &read).unwrap();
                let mut out = Vec::new();
                let write = WriteOptions::new().compact(compact).warnings(warnings);
                let mut writer = Writer::new(&mut out, format, &write).unwrap();
                let outcome = match on_values {
                    true => rewrite_values(reader.annotating(), &mut writer, |it| Ok(Some(it))),
                    false => stream::convert(reader, &mut writer, &Default::default()),
                };
                writer.finish().unwrap();
                (String::from_utf8(out).unwrap(), outcome.map_err(|error| error.to_string()))
            })
        });
        assert_eq!(found, expected, "{text}");
        let trees = YamlTrees::new(&text).map_while(Result::ok).filter(|tree| tree.is_like_json());
        printed_trees.set(printed_trees.get() + trees.count());
    });
    assert!((2000..3900).contains(&printed_trees.get()), "{printed_trees:?}");
}
