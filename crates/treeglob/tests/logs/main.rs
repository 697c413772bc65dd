//! Logs, JSON inside strings, and redacting.

#[path = "../common/mod.rs"]
mod common;
mod embedded;
mod messy;
mod reading;
mod redact;
#[cfg(all(feature = "csv", feature = "jsonc", feature = "toml", feature = "yaml"))]
mod redact_formats;

use std::io::{self, Read};
use std::sync::{Arc, Mutex};

use treeglob::{Edit, Glob, Mask, ReadOptions, Reader, RedactOptions, Result, Warnings, stream};

/// An edit that puts `X` in the place of what a list selects.
fn redaction(list: &str) -> Edit {
    redaction_with(list, RedactOptions::new())
}

fn redaction_with(list: &str, options: RedactOptions) -> Edit {
    Edit::redact(&Glob::new(list).unwrap(), &options.mask(Mask::Text("X".into()))).unwrap()
}

/// All that an edit gives.
#[derive(Debug, PartialEq)]
struct Edited {
    bytes: Vec<u8>,
    warnings: Vec<String>,
    error: Option<String>,
}

impl Edited {
    /// The input is read in parts of `read_size` bytes.
    fn of(edit: &Edit, input: &[u8], options: ReadOptions, read_size: usize) -> Self {
        let warnings = Arc::new(Mutex::new(Vec::new()));
        let sink = warnings.clone();
        let listener = Warnings::to(move |warning| sink.lock().unwrap().push(warning.to_string()));
        let mut bytes = Vec::new();
        let run = |out: &mut Vec<u8>| -> Result<_> {
            let reader = Reader::new(Trickle(input, read_size), &options.warnings(listener))?;
            stream::edit(edit, reader, out)
        };
        let error = run(&mut bytes).err().map(|error| error.to_string());
        let warnings = warnings.lock().unwrap().clone();
        Self { bytes, warnings, error }
    }

    fn text(&self) -> &str {
        str::from_utf8(&self.bytes).unwrap()
    }
}

/// Makes an edit that must succeed, in a text whose format is detected as for `redact`.
fn edited(edit: &Edit, text: &str) -> String {
    let result = Edited::of(edit, text.as_bytes(), ReadOptions::new().expect_log(true), usize::MAX);
    assert_eq!(result.error, None, "{text}");
    result.text().into()
}

struct Trickle<'a>(&'a [u8], usize);

impl Read for Trickle<'_> {
    fn read(&mut self, target: &mut [u8]) -> io::Result<usize> {
        let length = target.len().min(self.1);
        self.0.read(&mut target[..length])
    }
}
