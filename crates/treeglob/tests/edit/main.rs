//! Edits of values, and of JSON, JSON Lines and JSONC text.

#[path = "../common/mod.rs"]
mod common;
#[cfg(feature = "jsonc")]
mod jsonc;
mod layout;
mod meaning;
mod properties;
mod random;
mod real_files;
mod streams;

use std::io::Read;

use treeglob::{Document, Edit, Format, Glob, MoveOptions, ReadOptions, Reader, Result};
use treeglob::{SetMode, SetOptions, stream};

/// An edit from words like those of the command, as in `set a.b 1` or `append ports 80`.
fn edit(words: &str) -> Edit {
    let (verb, rest) = words.split_once(' ').unwrap();
    let (list, operand) = rest.split_once(' ').unwrap_or((rest, ""));
    let (glob, moves) = (Glob::new(list).unwrap(), MoveOptions::new());
    let set = |options| Edit::set_with(&glob, common::json(operand), &options);
    match verb {
        "remove" => Edit::remove(&glob),
        "set" => set(SetOptions::new()),
        "existing" => set(SetOptions::new().existing(true)),
        "move" => Edit::move_to(&glob, operand, &moves).unwrap(),
        "overwrite" => Edit::move_to(&glob, operand, &moves.overwrite(true)).unwrap(),
        "copy" => Edit::copy_to(&glob, operand, &moves).unwrap(),
        mode => set(SetOptions::new().mode(mode.parse::<SetMode>().unwrap())),
    }
}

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
