//! Reading, writing and editing TOML, CSV and TSV.
#![cfg(all(feature = "toml", feature = "csv"))]

#[path = "../common/mod.rs"]
mod common;
mod csv_edits;
mod csv_options;
mod csv_random;
mod csv_repeats;
mod csv_text;
mod encodings;
mod toml_edits;
mod toml_random;
mod toml_text;
#[path = "../edit/words.rs"]
mod words;

use common::pick;
use fastrand::Rng;
use treeglob::{Glob, Path, Value};
use words::edit;

/// Every node but the root.
fn nodes(value: &Value) -> Vec<(Path, &Value)> {
    Glob::new("**").unwrap().select(value).collect()
}

/// The words of an edit of some node of a value, and that node's path.
fn random_edit(rng: &mut Rng, document: &Value, new: &Value) -> (String, Path) {
    let nodes = nodes(document);
    if nodes.is_empty() || rng.u8(..10) == 0 {
        return (format!("set new {new}"), Path::root().join("new"));
    }
    let (path, node) = &nodes[rng.usize(..nodes.len())];
    let spelled = |path: &Path| path.to_string().replace(' ', "\\u0020");
    let (at, is_member) = (spelled(path), path.steps().last().unwrap().as_key().is_some());
    let command = match rng.u8(..8) {
        0 | 1 => format!("remove {at}"),
        2 if is_member => format!("move {at} {}", spelled(&path.parent().unwrap().join("moved"))),
        2 | 3 if !is_member => format!("insert {at} {new}"),
        3..6 if node.as_array().is_some() => format!("append {at} {new}"),
        3..6 if node.as_object().is_some() => format!("set {at}.new {new}"),
        6 if !node.is_leaf() => format!("remove {at}.{}", pick(rng, &["*", "{a,c,0,2}", "*.*"])),
        _ => format!("set {at} {new}"),
    };
    (command, path.clone())
}
