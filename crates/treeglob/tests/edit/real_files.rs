//! Edits of the JSON files among the sources that cargo has downloaded.
//!
//! Run it with `cargo test --test edit -- --ignored --nocapture`.

use std::collections::BTreeMap;
use std::path::{Path as FilePath, PathBuf};
use std::{env, fs};

use treeglob::{Edit, Format, Glob, Path, ReadOptions, Reader, Value};

use crate::{as_document, as_stream, options};

/// Where a file's size times its nodes is more than this, evenly spread nodes stand for all.
const EFFORT: usize = 3_000_000;

fn json_files(folder: &FilePath, found: &mut Vec<PathBuf>) {
    for entry in fs::read_dir(folder).unwrap().map(Result::unwrap) {
        let (path, about) = (entry.path(), entry.metadata().unwrap());
        if about.is_dir() {
            json_files(&path, found);
        } else if path.extension().is_some_and(|it| it == "json") {
            found.push(path);
        }
    }
}

/// What is left of two texts without their common start and end.
fn difference<'t>(old: &'t str, new: &'t str) -> [&'t [u8]; 2] {
    let (old, new) = (old.as_bytes(), new.as_bytes());
    let start = old.iter().zip(new).take_while(|(a, b)| a == b).count();
    let (old, new) = (&old[start..], &new[start..]);
    let end = old.iter().rev().zip(new.iter().rev()).take_while(|(a, b)| a == b).count();
    [&old[..old.len() - end], &new[..new.len() - end]]
}

/// Whether an edit changed no more text than its node needs.
fn is_minimal(kind: &str, text: &str, edited: &str, node: &Value) -> bool {
    let [gone, come] = difference(text, edited);
    let lines = |text: &[u8]| text.iter().filter(|byte| **byte == b'\n').count();
    match kind {
        "set" => edited.split_once(MARK).is_some_and(|(before, after)| {
            let old = text.strip_prefix(before).and_then(|rest| rest.strip_suffix(after));
            old.is_some_and(|old| old == old.trim() && old.parse().ok().as_ref() == Some(node))
        }),
        "add" => gone.trim_ascii().is_empty() && lines(come) <= if node.is_leaf() { 2 } else { 1 },
        // One more line end goes where the parent closes up to `{}`.
        _ => come.is_empty() && lines(gone) <= format!("{node:#}").lines().count() + 1,
    }
}

const MARK: &str = "\"<new value>\"";

#[test]
#[ignore = "it depends on the crates that have been downloaded"]
fn edits_of_real_files_are_right_and_minimal() {
    let home = env::var_os("CARGO_HOME").map(PathBuf::from);
    let (home, mut files) = (home.or_else(|| Some(env::home_dir()?.join(".cargo"))), Vec::new());
    json_files(&home.unwrap().join("registry/src"), &mut files);
    let (mut counts, mut seen) = (BTreeMap::new(), std::collections::HashSet::new());
    for file in &files {
        let reader = Reader::open(file, &ReadOptions::new());
        let format = reader.as_ref().map_or(Format::Json, Reader::format);
        let (Ok(value), Ok(text)) = (reader.and_then(Reader::into_value), fs::read_to_string(file))
        else {
            *counts.entry("files that are not one valid document".to_owned()).or_insert(0) += 1;
            continue;
        };
        if !seen.insert(text.clone()) {
            continue;
        }
        *counts.entry("distinct files".into()).or_insert(0) += 1;
        let nodes = Vec::from_iter(Glob::new("., **").unwrap().select(&value));
        for (path, node) in nodes.iter().step_by((nodes.len() * text.len()).div_ceil(EFFORT)) {
            for (kind, edit) in edits(path, node) {
                let mut meant = value.clone();
                edit.apply(&mut meant).unwrap();
                let streamed = as_stream(text.as_bytes(), &options(format), &edit);
                for edited in [streamed, as_document(&text, format, &edit)] {
                    let verdict = match edited {
                        Err(_) => "refused",
                        Ok(edited) if format.parse(&edited).ok() != Some(meant.clone()) => "wrong",
                        Ok(edited) if !is_minimal(kind, &text, &edited, node) => "not minimal",
                        Ok(_) => "right",
                    };
                    if verdict != "right" {
                        println!("{verdict}: {kind} {path} in {}", file.display());
                    }
                    *counts.entry(format!("{kind}: {verdict}")).or_insert(0) += 1;
                }
            }
        }
    }
    println!("{counts:#?}");
    assert!(counts.contains_key("set: right"));
    assert!(counts.keys().all(|key| !key.contains(": ") || key.ends_with(": right")));
}

fn edits(path: &Path, node: &Value) -> Vec<(&'static str, Edit)> {
    let (glob, new) =
        (|path: &Path| Glob::new(&path.to_string()).unwrap(), crate::common::json(MARK));
    let mut edits = match node {
        Value::Object(_) => vec![("add", Edit::set(&glob(&path.join("<new key>")), new))],
        Value::Array(_) => Vec::new(),
        _ => vec![("set", Edit::set(&glob(path), new))],
    };
    edits.extend((!path.is_empty()).then(|| ("remove", Edit::remove(&glob(path)))));
    edits
}
