//! Repairs text that a language model or a person meant to be JSON.
//!
//! `find` looks for documents among prose and code fences. `structure` rewrites each document in
//! one pass, and uses `string` and `bare` for its scalars. Guesses are based on `lookahead`, whose
//! tests look only a short way ahead, so the time is linear in the length of the text.

mod backslash;
mod bare;
mod find;
mod fix;
mod lookahead;
mod notation;
mod repairer;
mod string;
mod string_end;
mod structure;

use std::io::Read;

pub use fix::{Fix, FixKind};

use super::{encoding, json, named};
use crate::{Error, ErrorKind, Format, Reader, Result, Value};

/// The result of [`repair`]: valid JSON, and the list of changes that produced it.
#[derive(Clone, Debug)]
pub struct Repaired {
    json: String,
    fixes: Vec<Fix>,
}

impl Repaired {
    /// Returns the JSON text. If the input was valid, this is the input unchanged. Otherwise each
    /// document is on one line.
    pub fn json(&self) -> &str {
        &self.json
    }

    /// Parses the JSON. Returns the document, or an array of the documents if there are several.
    ///
    /// # Errors
    ///
    /// Returns an error of kind [`Limit`](ErrorKind::Limit) if a single string or number is larger
    /// than the 1 GiB that the parser can hold.
    pub fn to_value(&self) -> Result<Value> {
        let mut documents =
            json::read(self.json.as_bytes(), false, true).collect::<Result<Vec<_>>>()?;
        Ok(if documents.len() == 1 { documents.remove(0) } else { documents.into() })
    }

    /// Returns the fixes in the order of the input. The list is empty if the input was valid.
    pub fn fixes(&self) -> &[Fix] {
        &self.fixes
    }
}

/// Turns text that was meant to be JSON into valid JSON.
///
/// This finds the JSON among prose and code fences, corrects its syntax, and completes it if it was
/// cut off. Valid JSON is returned unchanged. Nothing is changed or left out without a [`Fix`] that
/// reports it.
///
/// # Errors
///
/// Returns an error of kind [`Syntax`](ErrorKind::Syntax) if no JSON is found, and
/// [`Limit`](ErrorKind::Limit) if the text is 4 GiB or longer or is nested too deeply.
///
/// # Examples
///
/// ```
/// let repaired = treeglob::repair("Sure! {name: 'Ann', \"tags\": [1.50, None")?;
/// assert_eq!(repaired.json(), r#"{"name":"Ann","tags":[1.50,null]}"#);
/// assert_eq!(repaired.fixes()[1].to_string(), "line 1, column 8: put a key in quotes");
/// # Ok::<(), treeglob::Error>(())
/// ```
pub fn repair(text: &str) -> Result<Repaired> {
    repair_text(text, false, false)
}

impl Reader<'_> {
    /// Reads the whole input and [repairs](repair) it, even if it ends in the middle of a
    /// character.
    ///
    /// In JSON Lines, a record that was cut off ends at the end of its line. With
    /// [`allow_nan`](crate::ReadOptions::allow_nan), `NaN` and the infinities are kept instead of
    /// becoming `null`.
    ///
    /// # Errors
    ///
    /// Fails if the input cannot be read or decoded, and in the same cases as [`repair`].
    ///
    /// # Examples
    ///
    /// ```
    /// use treeglob::{Format, ReadOptions, Reader};
    ///
    /// let options = ReadOptions::new().format(Some(Format::Jsonl));
    /// let reader = Reader::new(&b"{\"a\":\n{\"a\": 2}\n"[..], &options)?;
    /// assert_eq!(reader.repair()?.json(), "{\"a\":null}\n{\"a\":2}");
    /// # Ok::<(), treeglob::Error>(())
    /// ```
    pub fn repair(mut self) -> Result<Repaired> {
        let mut read = || {
            let mut bytes = Vec::new();
            self.bytes.read_to_end(&mut bytes)?;
            let cut = str::from_utf8(&bytes).err().filter(|error| error.error_len().is_none());
            bytes.truncate(cut.map_or(bytes.len(), |error| error.valid_up_to()));
            let text = encoding::into_text(bytes)?;
            let mut repaired =
                repair_text(&text, self.format == Format::Jsonl, self.options.allow_nan)?;
            if cut.is_some() {
                repaired.fixes.push(Fix::new(FixKind::CutCharacter, text.len()..text.len()));
                fix::place(&mut repaired.fixes, &text);
            }
            Ok(repaired)
        };
        read().map_err(|error| named(error, &self.options.name))
    }
}

fn repair_text(text: &str, records: bool, allow_nan: bool) -> Result<Repaired> {
    if u32::try_from(text.len()).is_err() {
        return Err(Error::new(ErrorKind::Limit, "a text to repair has at most 4 GiB"));
    }
    if !text.trim().is_empty() && json::validate(text.as_bytes(), false, allow_nan).is_ok() {
        return Ok(Repaired { json: text.into(), fixes: Vec::new() });
    }
    // A file with a JSON Lines extension may still hold an indented document.
    let is_record = |line: &str| line.trim().is_empty() || line.starts_with(['{', '[']);
    let (json, mut fixes) =
        find::documents(text, records && text.lines().all(is_record), allow_nan)?;
    fix::place(&mut fixes, text);
    Ok(Repaired { json, fixes })
}
