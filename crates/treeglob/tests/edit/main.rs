//! Edits of values, and of JSON, JSON Lines and JSONC text.

#[path = "../common/mod.rs"]
mod common;
#[cfg(feature = "jsonc")]
mod jsonc;
mod layout;
mod meaning;
#[cfg(all(feature = "toml", feature = "yaml"))]
mod moves;
#[cfg(all(feature = "jsonc", feature = "yaml"))]
mod overridden;
mod properties;
mod random;
mod real_files;
#[cfg(all(feature = "toml", feature = "yaml"))]
mod slurped;
#[cfg(all(feature = "jsonc", feature = "toml", feature = "yaml"))]
mod sort;
mod stages;
mod streams;
mod words;

use std::io::Read;

use treeglob::{Document, Edit, Format, ReadOptions, Reader, Result, stream};
use words::edit;

fn as_document(text: &str, format: Format, edit: &Edit) -> Result<String> {
    let mut document = Document::parse(text, format)?;
    document.apply(edit).map(|_| document.into())
}

fn as_stream(input: impl Read + Send, options: &ReadOptions, edit: &Edit) -> Result<String> {
    let mut out = Vec::new();
    stream::edit(edit, Reader::new(input, options)?, &mut out)?;
    Ok(String::from_utf8(out).unwrap())
}

fn options(format: Format) -> ReadOptions {
    ReadOptions::new().format(Some(format))
}

/// Checks an edit of a text both as a [`Document`] and as a stream.
#[track_caller]
fn check(format: Format, text: &str, words: &str, wanted: &str) {
    let edit = edit(words);
    assert_eq!(as_document(text, format, &edit).unwrap(), wanted, "{words} in a document");
    let streamed = as_stream(text.as_bytes(), &options(format), &edit);
    assert_eq!(streamed.unwrap(), wanted, "{words} in a stream");
}
