//! Reading, writing and editing env, properties, INI, front matter and XML.
#![cfg(all(feature = "env", feature = "properties", feature = "ini"))]
#![cfg(all(feature = "frontmatter", feature = "xml"))]

#[path = "../common/mod.rs"]
mod common;
mod detection;
mod env;
mod frontmatter;
mod ini;
mod marked_keys;
mod merge;
mod properties;
mod random;
mod redact;
mod texts;
#[path = "../edit/words.rs"]
mod words;
mod xml;

use std::sync::mpsc;

use treeglob::{
    Error, Format, ReadOptions, Reader, Result, Warnings, WriteOptions, Writer, stream,
};

fn options(format: Format) -> ReadOptions {
    ReadOptions::new().format(Some(format))
}

fn named(name: &str) -> ReadOptions {
    ReadOptions::new().name(Some(name.into()))
}

/// Returns the value of a text as compact JSON.
fn read_with(options: &ReadOptions, text: &str) -> Result<String> {
    Ok(Reader::new(text.as_bytes(), options)?.into_value()?.to_string())
}

/// Makes the edit that `words` describe, and returns the new text and the warnings.
fn edit_with(options: &ReadOptions, text: &str, words: &str) -> Result<(String, Vec<Error>)> {
    let (sender, warnings) = mpsc::channel();
    let options = options.clone().warnings(Warnings::to(move |it| sender.send(it).unwrap()));
    let mut out = Vec::new();
    stream::edit(&words::edit(words), Reader::new(text.as_bytes(), &options)?, &mut out)?;
    Ok((String::from_utf8(out).unwrap(), warnings.try_iter().collect()))
}

/// Writes what a list allows as a new document of the same format, and returns it with the warnings.
fn filter_with(options: &ReadOptions, text: &str, list: &str) -> (String, Vec<Error>) {
    let (sender, received) = mpsc::channel();
    let warnings = Warnings::to(move |it| sender.send(it).unwrap());
    let reader = Reader::new(text.as_bytes(), &options.clone().warnings(warnings.clone())).unwrap();
    let mut out = Vec::new();
    let layout = WriteOptions::new().warnings(warnings);
    let mut writer = Writer::new(&mut out, reader.format(), &layout).unwrap();
    let glob = treeglob::Glob::new(list).unwrap();
    stream::filter(&glob, reader, &mut writer, &Default::default()).unwrap();
    writer.finish().unwrap();
    (String::from_utf8(out).unwrap(), received.try_iter().collect())
}

/// Checks pairs of a text and its value, also with CRLF.
#[track_caller]
fn assert_reads(options: &ReadOptions, cases: &[(&str, &str)]) {
    for (text, json) in cases {
        for text in [text.to_string(), text.replace('\n', "\r\n")] {
            assert_eq!(read_with(options, &text).unwrap(), *json, "{text:?}");
        }
    }
}

/// Checks triples of a text, an edit and the new text, also with CRLF.
#[track_caller]
fn assert_edits(options: &ReadOptions, cases: &[(&str, &str, &str)]) {
    for (old, words, new) in cases {
        for line_end in ["\n", "\r\n"].into_iter().take(1 + usize::from(old.contains('\n'))) {
            let [old, new] = [old, new].map(|text| text.replace('\n', line_end));
            let edited = edit_with(options, &old, words).map_err(|error| error.to_string());
            assert_eq!(edited.map(|(text, _)| text), Ok(new), "{words} in {old:?}");
        }
    }
}

/// Checks triples of a text, the line and column of its error, and a part of the message. No message
/// may quote the word `secret`.
#[track_caller]
fn assert_invalid(format: Format, cases: &[(&str, (u64, u64), &str)]) {
    for (text, (line, column), cause) in cases {
        let error = format.parse(text).expect_err(text);
        assert_eq!((error.line(), error.column()), (Some(*line), Some(*column)), "{error}");
        assert!(error.message().contains(cause), "{error}");
        assert!(!error.to_string().contains("secret"), "{error}");
    }
}

/// Checks that each of these edits fails with a message that contains the given words.
#[track_caller]
fn assert_refused(options: &ReadOptions, text: &str, cases: &[(&str, &str)]) {
    for (words, cause) in cases {
        let error = edit_with(options, text, words).expect_err(words);
        assert!(error.message().contains(cause), "{words}: {error}");
    }
}

/// Returns the warnings of writing a text anew in its own format.
fn warnings_of_rewriting(format: Format, text: &str) -> Vec<Error> {
    let (sender, warnings) = mpsc::channel();
    let options = options(format).warnings(Warnings::to(move |it| sender.send(it).unwrap()));
    let reader = Reader::new(text.as_bytes(), &options).unwrap();
    let mut writer = Writer::new(std::io::sink(), format, &WriteOptions::new()).unwrap();
    stream::convert(reader, &mut writer, &stream::ConvertOptions::new()).unwrap();
    warnings.try_iter().collect()
}
