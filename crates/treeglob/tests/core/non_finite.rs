//! `NaN` and the infinities in JSON.

use std::io::{self, Read};
use std::num::NonZeroUsize;

use treeglob::stream::{self, ConvertOptions, FilterOptions, FindOptions, GetOptions};
use treeglob::{Edit, Error, FlattenOptions, Format, Glob, Hint, ReadOptions, Reader, Result};
use treeglob::{Setting, WriteOptions, Writer};

const RECORD: &str = "{\"a\":NaN,\"b\":[Infinity,-Infinity],\"c\":1}\n";

fn lenient(format: Format) -> ReadOptions {
    ReadOptions::new().format(Some(format)).allow_nan(true)
}

fn setting(error: &Error) -> Option<Setting> {
    error.advice().and_then(Hint::setting)
}

fn written(
    format: Format,
    allow_nan: bool,
    write: impl FnOnce(&mut Writer<'_>) -> Result<()>,
) -> Result<String> {
    let mut text = Vec::new();
    let options = WriteOptions::new().compact(true).allow_nan(allow_nan);
    let mut writer = Writer::new(&mut text, format, &options)?;
    write(&mut writer)?;
    writer.finish()?;
    Ok(String::from_utf8(text).unwrap())
}

/// Gives one byte for each read, so that every token is cut at every place.
struct ByteByByte<'a>(&'a [u8]);

impl Read for ByteByByte<'_> {
    fn read(&mut self, target: &mut [u8]) -> io::Result<usize> {
        self.0.by_ref().take(1).read(target)
    }
}

#[test]
fn a_word_that_arrives_in_pieces_is_read_whole() {
    let text = format!("{RECORD}-Infinity");
    let reader = Reader::new(ByteByByte(text.as_bytes()), &lenient(Format::Json)).unwrap();
    let values = reader.into_iter().map(|value| value.unwrap().to_string());
    assert_eq!(Vec::from_iter(values), [RECORD.trim(), "-Infinity"]);
}

#[test]
fn only_the_three_words_of_python_are_numbers() {
    for word in ["nan", "-NaN", "+Infinity", "Inf", "NaNs", "Infinity1", "-Infinityy", "NaN.0"] {
        for text in [word.to_owned(), format!("[{word}]")] {
            let reader = Reader::new(text.as_bytes(), &lenient(Format::Json)).unwrap();
            let error = reader.into_value().unwrap_err();
            assert_eq!(setting(&error), Some(Setting::Repair), "{text}");
        }
    }
}

#[test]
fn without_the_option_each_format_names_it() {
    for format in [Format::Json, Format::Jsonl, Format::Jsonc, Format::Lines] {
        for word in ["NaN", "Infinity", "-Infinity", "[1, NaN]"] {
            let text = if format == Format::Lines { format!("a = {word}") } else { word.into() };
            let error = format.parse(&text).unwrap_err();
            assert_eq!(setting(&error), Some(Setting::AllowNan), "{format}: {text}");
            let value = Reader::new(text.as_bytes(), &lenient(format)).unwrap().into_value();
            let error = format.print(&value.unwrap()).unwrap_err();
            assert_eq!(setting(&error), Some(Setting::AllowNan), "{format}: {text}");
        }
    }
}

#[test]
fn a_strict_writer_refuses_what_a_lenient_reader_passes() {
    type Operation<'a> = &'a dyn Fn(Reader<'_>, &mut Writer<'_>) -> Result<()>;
    let all = &Glob::new("*").unwrap();
    let other = &Glob::new("c").unwrap();
    let operations: [Operation<'_>; 8] = [
        &|from, to| stream::convert(from, to, &ConvertOptions::new()),
        &|from, to| stream::filter(all, from, to, &FilterOptions::new()).map(drop),
        &|from, to| stream::get(all, from, to, &GetOptions::new()).map(drop),
        &|from, to| stream::find(all, from, to, &FindOptions::new().values(true)).map(drop),
        &|from, to| stream::flatten(from, to, &FlattenOptions::new()),
        &|from, to| stream::flatten_to_entries(from, to, &FlattenOptions::new()),
        &|from, to| stream::edit_to(&Edit::set(other, 2), from, to).map(drop),
        &|from, to| stream::edit_to(&Edit::remove(other), from, to).map(drop),
    ];
    for (index, operation) in operations.iter().enumerate() {
        for format in [Format::Json, Format::Jsonl, Format::Lines] {
            let run = |allow_nan| {
                let reader = Reader::new(RECORD.as_bytes(), &lenient(Format::Json))?;
                written(format, allow_nan, |writer| operation(reader, writer))
            };
            assert!(run(true).unwrap().contains("-Infinity"), "{index} to {format}");
            let error = run(false).unwrap_err();
            assert_eq!(setting(&error), Some(Setting::AllowNan), "{index} to {format}");
        }
    }
}

#[test]
fn threads_read_them_too() {
    let text = RECORD.repeat(40_000);
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, &text).unwrap();
    for format in [Format::Jsonl, Format::Json] {
        let reader = Reader::open(&file, &lenient(format).threads(NonZeroUsize::new(3))).unwrap();
        let convert = |to: &mut Writer<'_>| stream::convert(reader, to, &ConvertOptions::new());
        assert!(written(format, true, convert).unwrap() == text, "{format}");
    }
}
