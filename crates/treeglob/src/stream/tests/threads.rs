//! Checks that sharing an input among threads changes no output, summary or error.
//!
//! A block ends in the read that gives a place for a cut, so the size of the reads is also that of the
//! blocks. Reads end anywhere: in strings, escapes, numbers and characters of several bytes.

use std::num::NonZeroUsize;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use fastrand::Rng;

use super::{Case, open, spell};
use crate::common::{AWKWARD, PLAIN, for_seeds, pick, value};
use crate::format::json::print::JsonLayout;
use crate::stream::engine::pass::{self, CutRule, Split};
use crate::stream::{self, FilterOptions, FindOptions, GetOptions, Summary};
use crate::{Edit, FlattenOptions, Format, Glob, ReadOptions, Reader, Result, Value};
use crate::{Projection, WriteOptions, Writer};

/// How many operations [`operate`] has.
const OPERATIONS: u8 = 12;

fn operate(number: u8, case: &Case, reader: Reader<'_>, out: &mut Vec<u8>) -> Result<Summary> {
    let Case { glob, gaps, .. } = case;
    let remove = Edit::remove_with_gaps(glob, *gaps);
    match number {
        0 => return stream::edit(&remove, reader, out),
        1 => return stream::edit(&Edit::set(glob, Value::from_iter([1])), reader, out),
        _ => {}
    }
    let format = match number {
        2 => Format::Lines,
        _ => [Format::Json, Format::Jsonl][case.text.len() % 2],
    };
    let compact = case.text.len().is_multiple_of(3);
    let mut writer = Writer::new(out, format, &WriteOptions::new().compact(compact))?;
    let out = &mut writer;
    let summary = match number {
        2 => {
            let options = FlattenOptions::new().keep(compact.then(|| glob.clone()));
            stream::flatten(reader, out, &options).map(|()| Summary::default())
        }
        3 => stream::edit_to(&remove, reader, out),
        4 => stream::filter(glob, reader, out, &FilterOptions::new().gaps(*gaps)),
        5 => stream::find(glob, reader, out, &FindOptions::new()),
        6 => stream::find(glob, reader, out, &FindOptions::new().values(true)),
        7 => stream::get(glob, reader, out, &GetOptions::new().fallback(Some(7.into()))),
        10 => stream::get(glob, reader, out, &GetOptions::new().array(true)),
        11 => stream::get(
            glob,
            reader,
            out,
            &GetOptions::new().projection(Some(Projection::length())),
        ),
        _ => stream::get(glob, reader, out, &GetOptions::new().raw(number == 8)),
    }?;
    writer.finish().map(|()| summary)
}

/// Documents that are large enough to be cut many times.
fn large_documents(rng: &mut Rng) -> String {
    let words = pick(rng, &[PLAIN, PLAIN, AWKWARD]);
    let gaps: &[&str] = pick(rng, &[&[""][..], &["", "", " ", "\r\n", "\n  "]]);
    let mut text = String::new();
    for _ in 0..pick(rng, &[1, 1, 2, 9]) {
        let document = (0..3).map(|_| value(rng, 5, words)).max_by_key(|it| it.to_string().len());
        spell(&document.unwrap(), gaps, rng, &mut text);
        text.push_str(pick(rng, &["\n", "\n", "\n", " \n\n ", " ", "\n\u{feff}[]\n"]));
    }
    text
}

fn damage(text: &mut Vec<u8>, rng: &mut Rng) {
    let at = rng.usize(..=text.len());
    match rng.u8(..4) {
        0 => text.truncate(at),
        1 if at < text.len() => _ = text.remove(at),
        _ => text.insert(at, pick(rng, b"{}[],:\"\\x\n\xff")),
    }
}

#[test]
fn several_threads_give_what_one_gives() {
    let failures = AtomicUsize::new(0);
    for_seeds(3000, |rng| {
        let mut case = Case::random(rng);
        if rng.u8(..5) > 0 {
            case.text = large_documents(rng);
            case.options = ReadOptions::new().format(Some(Format::Json));
        }
        let mut text = case.text.clone().into_bytes();
        if rng.u8(..3) == 0 {
            damage(&mut text, rng);
        }
        let operation = rng.u8(..OPERATIONS);
        let outcome = |read_size, threads| {
            let options = case.options.clone().threads(NonZeroUsize::new(threads));
            let mut out = Vec::new();
            let summary = operate(operation, &case, open(&text, read_size, &options), &mut out);
            let counts = summary.map(|it| (it.matched(), it.results(), it.documents()));
            (counts.map_err(|error| format!("{error} {:?}", error.hint())), out)
        };
        let (expected, expected_out) = outcome(1 << 20, 1);
        let largest_read = pick(rng, &[8, 40, 200]);
        let (got, out) = outcome(rng.usize(1..largest_read), rng.usize(2..=5));
        let about = format!("operation {operation}, {} on {}", case.glob, text.escape_ascii());
        assert_eq!(got, expected, "{about}");
        if got.is_ok() {
            assert_eq!(
                String::from_utf8_lossy(&out),
                String::from_utf8_lossy(&expected_out),
                "{about}"
            );
        } else {
            // Of a large document, a part of the output is written before its error is found.
            assert!(out.starts_with(&expected_out), "{about}");
            failures.fetch_add(1, Relaxed);
        }
    });
    assert!((400..1500).contains(&failures.into_inner()));
}

/// Into how many parts a text is split, if any container may be cut.
fn count_parts(text: &str, list: &str) -> usize {
    let glob = Glob::new(list).unwrap();
    let options = ReadOptions::new().format(Some(Format::Json)).threads(NonZeroUsize::new(3));
    let split = Split::InsideDocuments(CutRule::for_results(&glob, |_| true));
    let parts = AtomicUsize::new(0);
    pass::run(open(text.as_bytes(), 100, &options), &mut Vec::new(), split, &|part| {
        // A prefix is also scanned alone, and that is no part.
        parts.fetch_add(part.input.loaded.is_some().into(), Relaxed);
        part.print(&glob, JsonLayout::Compact, |walker, _, _| walker.scan.skip().map(|()| true))
    })
    .unwrap();
    parts.into_inner()
}

#[test]
fn documents_are_cut_unless_a_pattern_needs_what_is_before_the_cut() {
    let item = r#"{"text": "]} \" [{ \\", "tags": ["é", [1.5]]}"#;
    let large = format!(r#"{{"items": [{}]}}"#, [item; 200].join(", "));
    assert!(count_parts(&large, "items[*].text") > 40);
    assert!(count_parts(&large, "items[text=a].tags") > 40);
    assert!(count_parts(&[item; 200].join("\n"), "select(text=a)") > 40);
    assert!(count_parts(&large, "items[-1]") <= 3);
    assert!(count_parts(&large, "select(has(items))") <= 2);
}
