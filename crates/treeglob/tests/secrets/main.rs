//! After a deny, a `remove` or a `set` of `**.key`, no secret is left in the bytes of the output.
//!
//! The output is searched as text. Reading it back would hide the values that others override.
#![cfg(all(feature = "csv", feature = "jsonc", feature = "toml", feature = "yaml"))]
#![cfg(all(feature = "env", feature = "properties", feature = "ini"))]
#![cfg(all(feature = "frontmatter", feature = "xml"))]

#[path = "../common/mod.rs"]
mod common;
mod texts;

use std::cell::Cell;

use common::{for_seeds, pick};
use fastrand::Rng;
use texts::{PUBLIC, SECRET};
use treeglob::stream::{self, FilterOptions, FindOptions, GetOptions};
use treeglob::{
    Edit, Format, Glob, OutlineOptions, ReadOptions, Reader, Result, Value, WriteOptions, Writer,
};

#[derive(Clone, Copy, Debug)]
enum Operation {
    Filter,
    Get,
    Find,
    Remove,
    Set,
    RemoveIntoNewDocument,
    SetIntoNewDocument,
}

const OPERATIONS: [Operation; 7] = [
    Operation::Filter,
    Operation::Get,
    Operation::Find,
    Operation::Remove,
    Operation::Set,
    Operation::RemoveIntoNewDocument,
    Operation::SetIntoNewDocument,
];

/// Each is run with and without `slurp`.
const OPERATIONS_PER_TEXT: u64 = 2 * OPERATIONS.len() as u64;

struct Input {
    text: String,
    format: Format,
    slurp: bool,
}

impl Input {
    fn reader(&self) -> Reader<'_> {
        let options = ReadOptions::new().format(Some(self.format)).slurp(self.slurp);
        let options = options.outline(OutlineOptions::new().children("key".into()));
        Reader::new(self.text.as_bytes(), &options).unwrap()
    }

    fn values(&self) -> Vec<Value> {
        let values = self.reader().into_iter().collect::<Result<_>>();
        values.unwrap_or_else(|error| panic!("{error} in\n{}", self.text))
    }

    /// What an edit selects. A repeated header is a copy only for a deny, so an edit names the
    /// numbered columns too. Setting a node that has `$text` sets only that, so an edit names the
    /// nodes below it too.
    fn secrets(&self) -> Glob {
        let list = match self.format {
            Format::Csv | Format::Tsv => "**.key, **.*key*_*",
            Format::Properties | Format::Xml => "**.key, **.key.**",
            _ => "**.key",
        };
        Glob::new(list).unwrap()
    }

    /// Also what has been written before an error is left in `out`.
    fn run(&self, operation: Operation, to: Format, out: &mut Vec<u8>) -> Result<()> {
        let remove = Edit::remove(&self.secrets());
        // The children of an outline's node must stay an array.
        let mask = if self.format == Format::Outline { "[]" } else { "\"hidden\"" };
        let set = Edit::set(&self.secrets(), mask.parse::<Value>()?);
        match operation {
            Operation::Remove => return stream::edit(&remove, self.reader(), out).map(drop),
            Operation::Set => return stream::edit(&set, self.reader(), out).map(drop),
            _ => {}
        }
        let deny = Glob::new("., *, !**.key").unwrap();
        let reader = self.reader();
        let mut writer = Writer::new(out, to, &WriteOptions::new())?;
        match operation {
            Operation::Filter => stream::filter(&deny, reader, &mut writer, &FilterOptions::new()),
            Operation::Get => stream::get(&deny, reader, &mut writer, &GetOptions::new()),
            Operation::Find => {
                stream::find(&deny, reader, &mut writer, &FindOptions::new().values(true))
            }
            Operation::RemoveIntoNewDocument => stream::edit_to(&remove, reader, &mut writer),
            _ => stream::edit_to(&set, reader, &mut writer),
        }?;
        writer.finish()
    }
}

/// Runs each operation on a text, and returns how many were not refused.
fn check(input: &Input, rng: &mut Rng) -> u64 {
    let secrets = input.secrets();
    let rest: String = input.values().iter().map(|it| secrets.remove(it).to_string()).collect();
    let mut done = 0;
    for operation in OPERATIONS {
        let mut out = Vec::new();
        let to = pick(rng, &[Format::Json, Format::Jsonl, Format::Yaml, Format::Lines]);
        let outcome = input.run(operation, to, &mut out);
        let out = String::from_utf8(out).unwrap();
        let Input { text, format, slurp } = input;
        let case =
            format!("{operation:?} of {format} to {to}, slurp {slurp}:\n{text}\ngave\n{out}");
        assert!(!out.contains(SECRET), "a secret is left after {case}");
        match outcome {
            Err(error) => assert!(!format!("{error:?}").contains(SECRET), "{error} in {case}"),
            Ok(()) => {
                // An output without anything would have no secret either.
                for mark in rest.split(['"', '\\']).filter(|piece| piece.starts_with(PUBLIC)) {
                    assert!(out.contains(mark), "{mark} is lost after {case}");
                }
                done += 1;
            }
        }
    }
    done
}

/// Checks `count` random texts of a format, and returns how many operations were not refused.
fn operations_done(format: Format, count: u64) -> u64 {
    let done = Cell::new(0);
    let with_secret = Cell::new(0);
    for_seeds(count, |rng| {
        let text = texts::random(rng, format);
        with_secret.set(with_secret.get() + u64::from(text.contains(SECRET)));
        for slurp in [false, true] {
            done.set(done.get() + check(&Input { text: text.clone(), format, slurp }, rng));
        }
    });
    assert!(with_secret.get() > count * 2 / 3, "only {} texts had a secret", with_secret.get());
    done.get()
}

#[test]
fn no_secret_is_left_in_json_toml_or_lines() {
    for format in [Format::Json, Format::Jsonl, Format::Jsonc, Format::Toml, Format::Lines] {
        assert_eq!(operations_done(format, 60), 60 * OPERATIONS_PER_TEXT, "{format}");
    }
}

#[test]
fn no_secret_is_left_in_tables() {
    for format in [Format::Csv, Format::Tsv] {
        assert_eq!(operations_done(format, 20), 20 * OPERATIONS_PER_TEXT, "{format}");
    }
}

#[test]
fn no_secret_is_left_in_outlines() {
    assert_eq!(operations_done(Format::Outline, 20), 20 * OPERATIONS_PER_TEXT);
}

#[test]
fn no_secret_is_left_in_yaml() {
    assert_eq!(operations_done(Format::Yaml, 200), 200 * OPERATIONS_PER_TEXT);
}

#[test]
fn no_secret_is_left_in_env_properties_ini_front_matter_or_xml() {
    for format in [Format::Env, Format::Properties, Format::Ini, Format::Frontmatter, Format::Xml] {
        assert_eq!(operations_done(format, 60), 60 * OPERATIONS_PER_TEXT, "{format}");
    }
}
