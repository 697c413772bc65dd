//! Reading, writing and editing YAML.
#![cfg(feature = "yaml")]

#[path = "../common/mod.rs"]
mod common;
mod edit;
mod meaning;
mod model;
mod other_readers;
mod read;
#[path = "../edit/words.rs"]
mod words;
mod write;

use treeglob::{Format, ReadOptions, Reader, Result, Value};

fn documents(text: &str) -> Result<Vec<Value>> {
    let options = ReadOptions::new().format(Some(Format::Yaml));
    Reader::new(text.as_bytes(), &options)?.into_iter().collect()
}

/// The documents as JSON, which shows the order of keys and the spelling of numbers.
fn as_json(text: &str) -> String {
    let documents = documents(text).unwrap_or_else(|error| panic!("{error} in\n{text}"));
    documents.iter().map(Value::to_string).collect::<Vec<_>>().join(" ")
}
