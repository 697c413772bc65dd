//! Random values for property tests.
#![allow(dead_code, reason = "each test file uses a part")]

pub mod naive;
pub mod naive_condition;

use fastrand::Rng;
use treeglob::{Format, Map, Result, Value, WriteOptions, Writer};

/// Keys that patterns are likely to meet.
pub const PLAIN: &[&str] = &["a", "b", "c", "ab", "0", "1"];

/// Text that some syntax would take for its own.
#[rustfmt::skip]
pub const AWKWARD: &[&str] = &[
    "a", "b", "", " ", "0", "1", "007", "-1", "1e3", "a.b", ".", "..", "a b", " a", "a ", "*", "**", "?", "!a", "a,b",
    "{a}", "[0]", "a[0]", "[", "]", "\"", "'", "\\", "a\\", "\\n", "\n", "a\r\nb", "\t", "\0", "\u{1b}", "\u{7f}",
    "\u{85}", "\u{a0}", "\u{2028}", "\u{feff}", "é", "größe", "日本", "😀", "=", "a = 1", "#", "# a", "--", "---",
    "a/b", "a:b", "a: b", "- a", "No.", "null", "true", "no", "~", "2024-01-02", "=1+1", "<<", "$@",
];

const NUMBERS: &[&str] =
    &["0", "1", "2", "-1", "-0", "1.0", "2.50", "1e3", "1E-7", "80", "12345678901234567890123"];

pub fn json(text: &str) -> Value {
    text.parse().unwrap()
}

/// Runs a property once for each seed, and names the seed if it fails.
pub fn for_seeds(count: u64, property: impl Fn(&mut Rng)) {
    struct Report(u64);
    impl Drop for Report {
        fn drop(&mut self) {
            if std::thread::panicking() {
                eprintln!("failed with Rng::with_seed({})", self.0);
            }
        }
    }
    for seed in 0..count {
        let _report = Report(seed);
        property(&mut Rng::with_seed(seed));
    }
}

pub fn pick<T: Copy>(rng: &mut Rng, items: &[T]) -> T {
    items[rng.usize(..items.len())]
}

/// A value at most `depth` deep, whose keys and strings come from `words`.
pub fn value(rng: &mut Rng, depth: usize, words: &[&str]) -> Value {
    match rng.usize(if depth == 0 { 0..6 } else { 2..16 }) {
        0 | 1 => pick(rng, words).into(),
        2 => Value::Null,
        3 => rng.bool().into(),
        4 => json(pick(rng, NUMBERS)),
        5 => pick(rng, words).into(),
        6..10 => (0..rng.usize(..5)).map(|_| value(rng, depth - 1, words)).collect(),
        _ => {
            let members =
                (0..rng.usize(..5)).map(|_| (pick(rng, words), value(rng, depth - 1, words)));
            members.collect::<Map>().into()
        }
    }
}

/// What `write` writes, with compact JSON.
pub fn written<T>(format: Format, write: impl FnOnce(&mut Writer) -> Result<T>) -> String {
    let mut text = Vec::new();
    let mut writer = Writer::new(&mut text, format, &WriteOptions::new().compact(true)).unwrap();
    write(&mut writer).unwrap();
    writer.finish().unwrap();
    String::from_utf8(text).unwrap()
}
