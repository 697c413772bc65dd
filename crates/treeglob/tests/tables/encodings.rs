//! Reading and editing in a named encoding.

use std::io::Read;
use std::sync::mpsc;

use treeglob::{Edit, Format, Glob, Map, ReadOptions, Reader, Result, Value, Warnings, stream};

use crate::common::{for_seeds, pick};

/// Each encoding, with characters that it has. The second byte of `表` and of `功` is a backslash.
const ENCODINGS: &[(&str, &str)] = &[
    ("windows-1251", "Ира"),
    ("latin1", "é€"),
    ("shift_jis", "表ｱ語"),
    ("euc-jp", "表語"),
    ("iso-2022-jp", "表語"),
    ("gb18030", "表😀"),
    ("big5", "功表"),
    ("euc-kr", "한글"),
    ("utf-16be", "é😀"),
    ("utf-8", "é😀"),
];

/// Gives one byte at a time, so that each character is split between reads.
struct Trickle<'a>(&'a [u8]);

impl Read for Trickle<'_> {
    fn read(&mut self, target: &mut [u8]) -> std::io::Result<usize> {
        let length = target.len().min(1);
        self.0.read(&mut target[..length])
    }
}

fn options(label: &str, format: Format) -> ReadOptions {
    ReadOptions::new().format(Some(format)).encoding(Some(label.into()))
}

fn encoded(label: &str, text: &str) -> Vec<u8> {
    match label {
        "utf-16be" => text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        _ => encoding_rs::Encoding::for_label(label.as_bytes()).unwrap().encode(text).0.into(),
    }
}

fn set(bytes: &[u8], options: &ReadOptions, new: &str) -> Result<Vec<u8>> {
    let (edit, mut out) = (Edit::set(&Glob::new("b")?, new), Vec::new());
    stream::edit(&edit, Reader::new(Trickle(bytes), options)?, &mut out).map(|_| out)
}

#[test]
fn each_format_is_read_and_edited_as_it_is_in_utf8() {
    for_seeds(600, |rng| {
        let (label, letters) = pick(rng, ENCODINGS);
        let letters: Vec<char> = letters.chars().chain("ab".chars()).collect();
        let [a, b, new] =
            [(); 3].map(|()| (0..rng.usize(1..5)).map(|_| pick(rng, &letters)).collect::<String>());
        let formats =
            [Format::Json, Format::Jsonl, Format::Toml, Format::Csv, Format::Tsv, Format::Lines];
        let formats: Vec<_> =
            formats.into_iter().chain(cfg!(feature = "yaml").then_some(Format::Yaml)).collect();
        let format = pick(rng, &formats);
        let mut text = format.print(&Map::from_iter([("a", a), ("b", b)]).into()).unwrap();
        if rng.bool() {
            text.pop();
        }
        let (bytes, options) = (encoded(label, &text), options(label, format));
        let read = Reader::new(Trickle(&bytes), &options).and_then(Reader::into_value);
        assert_eq!(read.unwrap(), format.parse(&text).unwrap(), "{label}");
        let in_utf8 = set(text.as_bytes(), &options.clone().encoding(None), &new).unwrap();
        let expected = encoded(label, str::from_utf8(&in_utf8).unwrap());
        assert_eq!(set(&bytes, &options, &new).unwrap(), expected, "{label} {format}");
    });
}

#[test]
fn a_character_that_would_be_replaced_is_an_error() {
    // The encoders of the standard write another character for all but the first.
    for (label, new) in [("koi8-r", "é"), ("shift_jis", "¥"), ("euc-jp", "−"), ("iso-2022-jp", "ｱ")]
    {
        for (format, text) in
            [(Format::Json, "{\n\"b\":1}"), (Format::Csv, "b\n1\n"), (Format::Toml, "\nb = 1")]
        {
            let error = set(text.as_bytes(), &options(label, format), new).unwrap_err();
            assert!(error.message().contains("cannot hold a character on line 2"), "{error}");
        }
    }
}

#[test]
fn an_unchanged_character_keeps_its_bytes() {
    // The first has a second code that encoders prefer, and they have no code for the others.
    for (label, code) in
        [("shift_jis", &b"\xee\xe0"[..]), ("euc-jp", b"\x8f\xb0\xa1"), ("big5", b"\x87\x40")]
    {
        let text = |b: &[u8]| [b"{\"a\":\"", code, b"\",\"b\":\"", b, b"\"}"].concat();
        assert_eq!(set(&text(b"x"), &options(label, Format::Json), "y").unwrap(), text(b"y"));
    }
}

#[test]
fn invalid_bytes_are_an_error_with_their_line() {
    for (label, format, bytes) in [
        ("shift_jis", Format::Json, &b"[\n\"\x81 \"]"[..]),
        ("shift_jis", Format::Csv, b"a\n\x95"),
        ("utf-8", Format::Csv, b"a\n\xe9\n"),
        ("euc-kr", Format::Toml, b"a = 1\nb = \"\xff\""),
    ] {
        let error =
            Reader::new(bytes, &options(label, format)).and_then(Reader::into_value).unwrap_err();
        assert!(error.message().starts_with("the text is not valid"), "{error}");
        assert_eq!(error.line(), Some(2), "{error}");
    }
    for label in ["utf-7", "iso-2022-kr", ""] {
        assert!(Reader::new(&b"1"[..], &options(label, Format::Json)).is_err());
    }
}

#[test]
fn a_byte_order_mark_wins_and_utf8_without_one_gets_a_warning() {
    for (text, expected, count) in
        [("\u{feff}\"é\"", "é", 0), ("\"abcé\"", "abcÃ©", 1), ("\"e\"", "e", 0)]
    {
        let (sender, warnings) = mpsc::channel();
        let options = options("latin1", Format::Json)
            .warnings(Warnings::to(move |it| sender.send(it).unwrap()));
        let value = Reader::new(text.as_bytes(), &options).and_then(Reader::into_value).unwrap();
        assert_eq!((value, warnings.try_iter().count()), (Value::from(expected), count));
    }
}
