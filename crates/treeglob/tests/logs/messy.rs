//! Random logs with all that real ones have. Every secret consists of `@`, and nothing else has one.

use std::num::NonZeroUsize;

use fastrand::Rng;
use treeglob::{Edit, Format, Glob, ReadOptions};

use crate::common::{for_seeds, pick};
use crate::{Edited, redaction};

const LIST: &str = "**.token, req.cookie";
const PREFIXES: &[&str] = &[
    "",
    "Jan 02 03:04:05 box api[71]: ",
    "2024-01-02T03:04:05Z INFO ",
    "\x1b[36mapi-1  |\x1b[0m ",
    "[worker 2] ",
    "1700000000 ",
    "data: ",
    "\0\0\x1e",
];

/// A text, and what redacting is to make of it.
#[derive(Default)]
struct Pair {
    text: Vec<u8>,
    wanted: Vec<u8>,
}

impl Pair {
    fn same(&mut self, text: impl AsRef<[u8]>) {
        self.differ(&text, &text);
    }

    fn differ(&mut self, text: impl AsRef<[u8]>, wanted: impl AsRef<[u8]>) {
        self.text.extend(text.as_ref());
        self.wanted.extend(wanted.as_ref());
    }

    /// Appends `inner` as a JSON string, with escapes of both kinds.
    fn quoted(&mut self, rng: &mut Rng, inner: Self) {
        let [quote, slash] = pick(rng, &[["\\\"", "/"], ["\\\"", "\\/"]]);
        let escape = |text: Vec<u8>| -> Vec<u8> {
            let spell = |byte: u8| match byte {
                b'"' => quote.into(),
                b'/' => slash.into(),
                b'&' => b"\\u0026".into(),
                b'\\' | b'\n' | b'\r' => byte.escape_ascii().collect(),
                _ => vec![byte],
            };
            text.into_iter().flat_map(spell).collect()
        };
        self.same("\"");
        self.differ(escape(inner.text), escape(inner.wanted));
        self.same("\"");
    }

    fn words(&mut self, rng: &mut Rng) {
        for _ in 0..rng.usize(1..4) {
            match rng.usize(..8) {
                0 => self.differ("/a?token=@@&b=1 ", "/a?token=X&b=1 "),
                1 => self.differ("Token = '@ @' ", "Token = 'X' "),
                2 => self.differ(
                    "\x1b[1mtoken\x1b[0m=\x1b[2;3m@\x1b[0m ",
                    "\x1b[1mtoken\x1b[0m=\x1b[2;3mX\x1b[0m ",
                ),
                3 => self.same(b"caf\xe9 \xff "),
                4 => self.same("tokens=3 {now} größe "),
                _ => self.same("ok "),
            }
        }
    }

    /// `line_end` comes between members. It is empty for an object on one line.
    fn object(&mut self, rng: &mut Rng, strings: usize, line_end: &str, is_root: bool) {
        self.same("{");
        for at in 0..rng.usize(1..5) {
            self.same([if at > 0 { "," } else { "" }, line_end].concat());
            match rng.usize(..9) {
                0 => {
                    self.same(pick(
                        rng,
                        &["\"token\":", "\"TOKEN\": ", "\"a.token\":", "\"t\\u006fken\":"],
                    ));
                    self.differ(
                        pick(rng, &["\"@@\"", "[\"@\", 1]", "{\"a\":\"@\"}", "\"@\\\"@\""]),
                        "\"X\"",
                    );
                }
                1 if is_root => {
                    self.differ(r#""req":{"n":1,"cookie":"@@"}"#, r#""req":{"n":1,"cookie":"X"}"#)
                }
                2 | 3 if strings < 3 => {
                    let mut inner = Self::default();
                    inner.object(rng, strings + 1, "", false);
                    self.same("\"body\":");
                    self.quoted(rng, inner);
                }
                4 => {
                    let mut inner = Self::default();
                    inner.words(rng);
                    self.same("\"msg\":");
                    self.quoted(rng, inner);
                }
                5 => {
                    self.same("\"list\":[");
                    self.object(rng, strings, line_end, false);
                    self.same(", null]");
                }
                _ => self
                    .same(pick(rng, &["\"ms\":1.50", "\"loss\":NaN", "\"ok\": true", "\"e\":{}"])),
            }
        }
        self.same([line_end.trim_end_matches(' '), "}"].concat());
    }

    /// One line of a log, or several that belong together.
    fn entry(rng: &mut Rng) -> Self {
        let mut entry = Self::default();
        let line_end = pick(rng, &["\n", "\n", "\r\n"]);
        entry.same(pick(rng, PREFIXES));
        match rng.usize(..6) {
            0 => entry.words(rng),
            1 => {
                entry.same(["Error: no", line_end, "    at run (app.js:1:2)", line_end].concat());
                entry.differ("\ttoken: Bearer @@", "\ttoken: X");
            }
            2 => entry.object(rng, 0, &[line_end, "  "].concat(), true),
            _ => {
                entry.object(rng, 0, "", true);
                if rng.bool() {
                    entry.same(" ");
                    entry.words(rng);
                }
            }
        }
        entry.same(line_end);
        entry
    }
}

/// Returns a log, and what must become of each run of sound entries in it.
fn log(rng: &mut Rng, entries: usize, has_cuts: bool) -> (Vec<u8>, Vec<Vec<u8>>) {
    let mut text = Vec::new();
    let mut sound = vec![Vec::new()];
    for _ in 0..entries {
        let entry = Pair::entry(rng);
        if has_cuts && rng.usize(..5) == 0 {
            text.extend(&entry.text[..rng.usize(..entry.text.len())]);
            text.push(b'\n');
            sound.push(Vec::new());
        } else {
            text.extend(entry.text);
            sound.last_mut().unwrap().extend(entry.wanted);
        }
    }
    (text, sound)
}

fn options(format: Format, threads: usize) -> ReadOptions {
    ReadOptions::new().format(Some(format)).threads(NonZeroUsize::new(threads))
}

fn check(text: &[u8], sound: &[Vec<u8>], result: &Edited) {
    let case = || format!("{}\ngave\n{}", text.escape_ascii(), result.bytes.escape_ascii());
    assert_eq!(result.error, None, "{}", case());
    assert!(!result.bytes.contains(&b'@') && !result.warnings.concat().contains('@'), "{}", case());
    let mut rest = &result.bytes[..];
    for run in sound.iter().filter(|run| !run.is_empty()) {
        let at = rest.windows(run.len()).position(|window| window == run);
        let at = at.unwrap_or_else(|| panic!("{} is lost: {}", run.escape_ascii(), case()));
        rest = &rest[at + run.len()..];
    }
    if let [all] = sound {
        assert!(result.bytes == *all && result.warnings.is_empty(), "{}", case());
    }
}

#[test]
fn no_secret_is_left_and_all_sound_text_stays_however_the_log_arrives() {
    let edit = redaction(LIST);
    for_seeds(400, |rng| {
        let has_cuts = rng.usize(..4) > 0;
        let (text, sound) = log(rng, 8, has_cuts);
        let whole = Edited::of(&edit, &text, options(Format::Log, 1), usize::MAX);
        check(&text, &sound, &whole);
        let format = pick(rng, &[Format::Log, Format::Jsonl]);
        let read_size = pick(rng, &[1, 2, 7, 64, 300]);
        let in_parts = Edited::of(&edit, &text, options(format, 2), read_size);
        assert!(in_parts == whole, "{format} in parts of {read_size}: {}", text.escape_ascii());
    });
}

#[test]
fn threads_do_not_change_the_result() {
    let edit = redaction(LIST);
    for_seeds(1, |rng| {
        let (text, sound) = log(rng, 4000, true);
        let alone = Edited::of(&edit, &text, options(Format::Log, 1), usize::MAX);
        check(&text, &sound, &alone);
        assert!(alone.warnings.len() > 200);
        for (format, threads) in [(Format::Log, 2), (Format::Log, 5), (Format::Jsonl, 4)] {
            let read_size = rng.usize(66_000..90_000);
            assert!(Edited::of(&edit, &text, options(format, threads), read_size) == alone);
        }
    });
}

#[test]
fn an_edit_that_changes_nothing_keeps_every_byte() {
    let glob = Glob::new("**.absent").unwrap();
    for_seeds(200, |rng| {
        let (text, _) = log(rng, 8, false);
        for edit in [Edit::remove(&glob), Edit::set(&glob, 1), Edit::remove(&glob).embedded()] {
            let result = Edited::of(&edit, &text, options(Format::Log, 2), rng.usize(1..200));
            assert!(result.error.is_none() && result.bytes == text, "{}", text.escape_ascii());
        }
    });
}
