//! `skip_invalid`: nothing of a skipped record comes through.

use std::io::{self, Read};
use std::num::NonZeroUsize;
use std::sync::mpsc;

use treeglob::stream::{self, ConvertOptions};
use treeglob::{Format, ReadOptions, Reader, Warnings};

use crate::common::{PLAIN, for_seeds, pick, value, written};

/// Gives at most so many bytes in each read.
struct Pieces<'a>(&'a [u8], usize);

impl Read for Pieces<'_> {
    fn read(&mut self, target: &mut [u8]) -> io::Result<usize> {
        let length = target.len().min(self.1);
        self.0.read(&mut target[..length])
    }
}

/// What comes through, and the line of each warning.
fn kept(text: &str, read_size: usize, threads: usize) -> (String, Vec<u64>) {
    let (warnings, heard) = mpsc::channel();
    let options = ReadOptions::new()
        .skip_invalid(true)
        .threads(NonZeroUsize::new(threads))
        .warnings(Warnings::to(move |warning| warnings.send(warning.line().unwrap()).unwrap()));
    let reader = Reader::new(Pieces(text.as_bytes(), read_size), &options).unwrap();
    let out = written(Format::Jsonl, |out| stream::convert(reader, out, &ConvertOptions::new()));
    (out, heard.try_iter().collect())
}

#[test]
fn the_lines_of_a_bad_record_are_skipped_and_reported() {
    for bad in [
        "starting\n{\n \"keys\": [\n  {\"v\":\"s\"}\n ]\n}\n",
        "INFO 5\" disk {\n\t\"s\"\n}\n",
        "{'a': '}', 'b':\n  \"s\"\n}\n",
        "{\"a\": [\n  1,\nWARN from another thread\n  \"s\"\n], \"b\": [\n  \"s\"\n]}\n",
        "[\n{\"v\":1},\n{\"v\":\"s\"}\n]\n",
        " \"key\":\n  \"s\"\n",
        "{\"cut\": [1,\n",
        "{\"cut\": \"a\r\n",
    ] {
        for (read_size, threads) in [(1, 1), (7, 3), (usize::MAX, 1), (usize::MAX, 3)] {
            let (out, lines) = kept(&format!("1\n{bad}2\n  3\n"), read_size, threads);
            assert_eq!(out, "1\n2\n3\n", "{bad}");
            assert_eq!(lines, Vec::from_iter((2..).take(bad.lines().count())), "{bad}");
        }
    }
}

#[test]
fn an_indented_record_after_a_closed_one_is_kept() {
    for bad in ["{\n \"a\": 1\n}\n", "oops [a] \"{\"\n", "  {\"cut\": \n"] {
        assert_eq!(kept(&format!("{bad}  1\n"), usize::MAX, 1).0, "1\n", "{bad}");
    }
}

#[test]
fn no_line_of_a_document_on_several_lines_comes_through() {
    for_seeds(300, |rng| {
        let document = treeglob::Value::from(vec![value(rng, 4, PLAIN), value(rng, 4, PLAIN)]);
        let text = format!("{document:#}").replace("  ", pick(rng, &["", " ", "\t", "    "]));
        let (out, _) = kept(&format!("1\n{text}\n2\n"), rng.usize(1..200), rng.usize(1..4));
        assert_eq!(out, "1\n2\n", "{text}");
    });
}
