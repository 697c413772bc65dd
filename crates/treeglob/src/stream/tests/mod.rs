//! Checks that streaming gives the same result as the operation on a value, however the input is
//! split into reads.
//!
//! In unit tests the blocks and the matcher's budget are tiny, so that their limits are reached
//! often.

mod edits;
mod projections;
mod skipping;
#[cfg(feature = "csv")]
mod tables;
mod threads;
#[cfg(feature = "yaml")]
mod yaml;

use std::io::{self, Read};
use std::num::NonZeroUsize;
use std::sync::mpsc;

use fastrand::Rng;

use super::{FilterOptions, FindOptions, GetOptions};
use crate::common::naive::List;
use crate::common::{AWKWARD, PLAIN, for_seeds, pick, value, written};
use crate::format::json::scan::{SIMD_UNDER_TEST, Simd};
use crate::{Edit, Type, Value, Warnings};
use crate::{FlattenOptions, Format, Gaps, Glob, GlobOptions, Path, ReadOptions, Reader};

/// Gives at most so many bytes in one read.
struct Trickle<'a>(&'a [u8], usize);

impl Read for Trickle<'_> {
    fn read(&mut self, target: &mut [u8]) -> io::Result<usize> {
        let most = self.1.min(target.len());
        self.0.read(&mut target[..most])
    }
}

/// Opens a reader that claims to be a large file, so that threads share it if allowed.
fn open<'a>(text: &'a [u8], read_size: usize, options: &ReadOptions) -> Reader<'a> {
    Reader { size: Some(u64::MAX), ..Reader::new(Trickle(text, read_size), options).unwrap() }
}

/// Returns the result of `work`, and the warnings that it has given.
fn collecting_warnings<T>(work: impl FnOnce(Warnings) -> T) -> (T, Vec<String>) {
    let (sender, received) = mpsc::channel();
    let result = work(Warnings::to(move |warning| sender.send(warning.to_string()).unwrap()));
    (result, received.try_iter().collect())
}

/// Writes a value as JSON with random white space and escapes.
fn spell(value: &Value, gaps: &[&str], rng: &mut Rng, text: &mut String) {
    let string = |string: &str, rng: &mut Rng| match rng.u8(..8) {
        0 => format!(
            "\"{}\"",
            String::from_iter(string.encode_utf16().map(|u| format!("\\u{u:04x}")))
        ),
        _ => Value::from(string).to_string(),
    };
    let brackets = match value {
        Value::Array(_) => ['[', ']'],
        Value::Object(_) => ['{', '}'],
        Value::String(inside) => return text.push_str(&string(inside, rng)),
        scalar => return text.push_str(&scalar.to_string()),
    };
    text.push(brackets[0]);
    for (place, (step, child)) in value.entries().enumerate() {
        text.extend([if place > 0 { "," } else { "" }, pick(rng, gaps)]);
        if let Some(key) = step.as_key() {
            text.extend([string(key, rng).as_str(), pick(rng, gaps), ":", pick(rng, gaps)]);
        }
        spell(child, gaps, rng, text);
        text.push_str(pick(rng, gaps));
    }
    text.push(brackets[1]);
}

struct Case {
    glob: Glob,
    gaps: Gaps,
    text: String,
    options: ReadOptions,
    read_size: usize,
    /// What patterns apply to, with the path that stands before the paths in each.
    documents: Vec<(Path, Value)>,
}

impl Case {
    fn random(rng: &mut Rng) -> Self {
        SIMD_UNDER_TEST.set(Some(pick(rng, &Simd::available())));
        let list = match rng.u8(..8) {
            0 => pick(rng, &[".", "., **", "., !a", "**.a, **.b", "*, !**.a", "**.a, !**.a.b"])
                .into(),
            1..4 => List::with_conditions(rng).to_string(),
            _ => List::random(rng).to_string(),
        };
        let narrowing = match rng.u8(..12) {
            0 => GlobOptions::new().types(vec![Type::Leaf]),
            1 => GlobOptions::new().value(Some("{a*,1}".into())),
            2 => GlobOptions::new().ignore_case(true),
            _ => GlobOptions::new(),
        };
        let (format, slurp) = (pick(rng, &[Format::Json, Format::Jsonl]), rng.u8(..6) == 0);
        let words = pick(rng, &[PLAIN, PLAIN, PLAIN, AWKWARD]);
        let mut values = Vec::from_iter((0..rng.usize(..5)).map(|_| value(rng, 4, words)));
        let mut text = String::new();
        for value in &values {
            let gaps = ["", "", "", " ", "\t", "\r\n", "\n  "];
            spell(value, &gaps[..if format == Format::Json { 7 } else { 5 }], rng, &mut text);
            text.push_str(pick(rng, &["\n", "\n", " \r\n", "\n\n"]));
        }
        if rng.bool() {
            text.truncate(text.trim_end().len());
        }
        if slurp {
            values = vec![values.into()];
        }
        let has_index = format == Format::Jsonl && !slurp;
        let start = |index: usize| Path::from_iter(has_index.then_some(index));
        Self {
            glob: Glob::with_options(&list, &narrowing).unwrap(),
            gaps: pick(rng, &[Gaps::Close, Gaps::Null]),
            options: (ReadOptions::new().format(Some(format)).slurp(slurp))
                .threads(NonZeroUsize::new(rng.usize(..4))),
            read_size: pick(rng, &[1, 2, 3, 7, 16, 63, 64, 65, 1 << 20]),
            documents: values.into_iter().enumerate().map(|(at, v)| (start(at), v)).collect(),
            text,
        }
    }

    fn reader(&self) -> Reader<'_> {
        open(self.text.as_bytes(), self.read_size, &self.options)
    }

    fn is_dropped(&self, document: &Value) -> bool {
        let mut matcher = self.glob.matcher();
        let root = matcher.root(document);
        matcher.drops_document(root)
    }

    /// What `remove` leaves of a document. It takes out a record or one of several documents.
    fn left_of(&self, document: &Value) -> Option<Value> {
        let mut matcher = self.glob.matcher();
        let root = matcher.root(document);
        let goes = matcher.is_matched_by_select(root)
            && self.glob.filter(document) == *document
            && (self.reader().gives_records() || self.documents.len() > 1);
        (!goes).then(|| self.glob.remove_with_gaps(document, self.gaps))
    }

    /// The JSON that has a value for each document, or one array for all records.
    fn rewritten(&self, rewrite: impl Fn(&Value) -> Option<Value>) -> String {
        let values = self.documents.iter().filter_map(|(_, document)| rewrite(document));
        match self.reader().gives_records() {
            true => format!("{}\n", Value::from_iter(values)),
            false => values.map(|value| format!("{value}\n")).collect(),
        }
    }

    fn results(&self) -> impl Iterator<Item = (Path, Value)> {
        self.documents.iter().flat_map(|(start, document)| {
            let whole = |path: Path| start.clone().into_iter().chain(path).collect();
            self.glob.get(document).map(move |(path, value)| (whole(path), value))
        })
    }

    #[track_caller]
    fn check(&self, streamed: &str, expected: &str) {
        assert_eq!(streamed, expected, "{} on {}", self.glob, self.text);
    }
}

#[test]
fn filter_and_remove() {
    for_seeds(2500, |rng| {
        let case @ Case { glob, gaps, .. } = &Case::random(rng);
        let options = FilterOptions::new().gaps(*gaps);
        let kept = written(Format::Json, |out| super::filter(glob, case.reader(), out, &options));
        let filtered = |document: &Value| {
            (!case.is_dropped(document)).then(|| glob.filter_with_gaps(document, *gaps))
        };
        case.check(&kept, &case.rewritten(filtered));
        let edit = Edit::remove_with_gaps(glob, *gaps);
        let rest = written(Format::Json, |out| super::edit_to(&edit, case.reader(), out));
        case.check(&rest, &case.rewritten(|document| case.left_of(document)));
    });
}

#[test]
fn remove_keeping_layout() {
    for_seeds(2500, |rng| {
        let case @ Case { glob, gaps, .. } = &Case::random(rng);
        if case.options.slurp {
            return;
        }
        let mut text = Vec::new();
        let summary =
            super::edit(&Edit::remove_with_gaps(glob, *gaps), case.reader(), &mut text).unwrap();
        let left = Reader::new(&text[..], &case.options).unwrap().into_iter();
        let meant = case.documents.iter().filter_map(|(_, old)| case.left_of(old));
        let left = Value::from_iter(left.map(Result::unwrap));
        case.check(&left.to_string(), &Value::from_iter(meant).to_string());
        if !summary.matched() {
            case.check(str::from_utf8(&text).unwrap(), &case.text);
        }
    });
}

#[test]
fn get() {
    for_seeds(2500, |rng| {
        let case = Case::random(rng);
        let max = (rng.u8(..4) == 0).then(|| rng.u64(..4));
        let options = GetOptions::new().max(max);
        let got = written(Format::Json, |out| super::get(&case.glob, case.reader(), out, &options));
        let results = case.results().take(max.map_or(usize::MAX, |max| max as usize));
        case.check(&got, &String::from_iter(results.map(|(_, value)| format!("{value}\n"))));
    });
}

#[test]
fn find() {
    for_seeds(2500, |rng| {
        let (case, values, steps) = (Case::random(rng), rng.bool(), rng.bool());
        let options = FindOptions::new().values(values).steps(steps);
        let line = |(path, value): (Path, Value)| {
            let path = if steps { Value::from_iter(path).to_string() } else { path.to_string() };
            if values { format!("{path} = {value}\n") } else { format!("{path}\n") }
        };
        let found = written(Format::Json, |out| {
            let counting = options.clone().count_only(true);
            let count = super::find(&case.glob, case.reader(), out, &counting)?.results();
            assert_eq!(count, case.results().count() as u64);
            super::find(&case.glob, case.reader(), out, &options)
        });
        case.check(&found, &String::from_iter(case.results().map(line)));

        let record = |(path, value): (Path, Value)| {
            let path = if steps { Value::from_iter(path) } else { path.to_string().into() };
            let members = [("path", path)].into_iter().chain(values.then_some(("value", value)));
            format!("{}\n", Value::from(crate::Map::from_iter(members)))
        };
        let found =
            written(Format::Jsonl, |out| super::find(&case.glob, case.reader(), out, &options));
        case.check(&found, &String::from_iter(case.results().map(record)));
    });
}

#[test]
fn flatten() {
    for_seeds(1500, |rng| {
        let case = Case::random(rng);
        let options = FlattenOptions::new()
            .keep(rng.bool().then(|| case.glob.clone()))
            .depth(pick(rng, &[None, None, Some(0), Some(2)]));
        let flat = written(Format::Json, |out| super::flatten(case.reader(), out, &options));
        case.check(&flat, &case.rewritten(|document| Some(document.flatten(&options).into())));

        let lines = written(Format::Lines, |out| super::flatten(case.reader(), out, &options));
        let expected = written(Format::Lines, |out| {
            case.documents.iter().try_for_each(|(start, document)| {
                let record = start.steps().first().and_then(|step| step.as_index());
                out.write_lines(document, record, &options)
            })
        });
        case.check(&lines, &expected);
    });
}

#[test]
fn an_error_is_the_same_however_the_input_arrives() {
    for_seeds(2500, |rng| {
        let case = Case::random(rng);
        let mut text = case.text.clone().into_bytes();
        text.insert(rng.usize(..=text.len()), pick(rng, b"{}[],:\"\\x\n\xff"));
        let outcome = |read_size, glob: &Glob, threads| {
            let options = case.options.clone().threads(NonZeroUsize::new(threads));
            let reader = open(&text, read_size, &options);
            let mut out =
                crate::Writer::new(io::sink(), Format::Json, &Default::default()).unwrap();
            let outcome = super::filter(glob, reader, &mut out, &FilterOptions::new());
            outcome.map(drop).map_err(|error| error.to_string())
        };
        let plain = outcome(1 << 20, &Glob::new("nothing").unwrap(), 1);
        assert_eq!(outcome(case.read_size, &case.glob, 3), plain, "{}", text.escape_ascii());
    });
}

#[test]
fn documents_that_touch_stay_apart_as_nulls() {
    let options = ReadOptions::new().format(Some(Format::Json));
    let (reader, mut text) = (Reader::new(&br#"1"a""b"[] 2"#[..], &options).unwrap(), Vec::new());
    super::edit(&Edit::remove_with_gaps(Glob::root(), Gaps::Close), reader, &mut text).unwrap();
    assert_eq!(text, b"null null null [] null");
}

#[test]
fn files_that_were_joined_with_their_byte_order_marks_read_as_one() {
    let text = "\u{feff}{\"a\":1}\n".repeat(20);
    for (format, read_size) in [(Format::Json, 1), (Format::Jsonl, 2), (Format::Jsonl, 99)] {
        let reader = open(text.as_bytes(), read_size, &ReadOptions::new().format(Some(format)));
        let (glob, options) = (Glob::new("a").unwrap(), GetOptions::new());
        assert_eq!(
            written(Format::Json, |out| super::get(&glob, reader, out, &options)),
            "1\n".repeat(20)
        );
    }
}

#[test]
fn collapsing_as_records_are_read_gives_what_collapsing_them_all_gives() {
    for_seeds(1500, |rng| {
        let records = Vec::from_iter((0..rng.usize(..12)).map(|_| value(rng, 4, &PLAIN[..3])));
        let text = String::from_iter(records.iter().map(|record| format!("{record}\n")));
        let options = crate::CollapseOptions::new().empty_string_arrays(rng.bool());
        let slurped = ReadOptions::new().format(Some(Format::Jsonl)).slurp(true);
        let found = written(Format::Json, |out| {
            super::collapse(open(text.as_bytes(), 64, &slurped), out, &options)
        });
        let mut all = Value::from(records);
        all.collapse(&options);
        assert_eq!(found, format!("{all}\n"), "{text}");
    });
}
