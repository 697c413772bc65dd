//! Checks that skipping invalid lines gives the same, however the input is read and shared.

use std::num::NonZeroUsize;

use super::{collecting_warnings, open};
use crate::common::{for_seeds, pick, written};
use crate::stream::{self, FindOptions};
use crate::{Edit, Format, Glob, ReadOptions, Writer};

const LINES: &[&[u8]] = &[
    b"{\"a\": 1}",
    b"{\"a\": [\"\xc3\xa9\"]}\r",
    b"2",
    b"  {\"b\": 3}",
    b"",
    b"\xef\xbb\xbf{\"a\": 4}",
    b"{\"a\": [",
    b"]}",
    b"\"open",
    b"\"\xff\"",
    b"{} {}",
    b"\x0c",
];

/// What is left after `remove b`, each path and value that `find a` gives, and the warnings.
fn outcome(text: &[u8], read_size: usize, threads: usize) -> ((Vec<u8>, String), Vec<String>) {
    collecting_warnings(|warnings| {
        let options = ReadOptions::new().skip_invalid(true).threads(NonZeroUsize::new(threads));
        let options = options.warnings(warnings);
        let mut left = Vec::new();
        let remove = Edit::remove(&Glob::new("b").unwrap());
        stream::edit(&remove, open(text, read_size, &options), &mut left).unwrap();
        let found = written(Format::Json, |out| {
            let (glob, find) = (Glob::new("a").unwrap(), FindOptions::new().values(true));
            stream::find(&glob, open(text, read_size, &options), out, &find).map(drop)
        });
        (left, found)
    })
}

#[test]
fn skipping_in_blocks_and_on_threads_is_the_same_as_line_by_line() {
    for_seeds(1000, |rng| {
        let kinds = pick(rng, &[&LINES[..7], LINES]);
        let lines = (0..rng.usize(..40)).map(|_| pick(rng, kinds));
        let text = Vec::from_iter([LINES[0]].into_iter().chain(lines)).join(&b'\n');
        let found = outcome(&text, pick(rng, &[9, 30, 100, 1 << 20]), rng.usize(1..=4));
        assert_eq!(found, outcome(&text, 1, 1), "{}", text.escape_ascii());
    });
}

#[test]
fn skipped_lines_give_no_reason_why_a_pattern_matches_nothing() {
    let text = "{\"id\":1\n".repeat(40_000);
    let options = ReadOptions::new().skip_invalid(true).threads(NonZeroUsize::new(2));
    let mut writer = Writer::new(Vec::new(), Format::Json, &Default::default()).unwrap();
    let (glob, reader) = (Glob::new("id").unwrap(), open(text.as_bytes(), 1 << 20, &options));
    let summary = stream::find(&glob, reader, &mut writer, &FindOptions::new()).unwrap();
    assert!(summary.warnings().is_empty(), "{:?}", summary.warnings());
}
