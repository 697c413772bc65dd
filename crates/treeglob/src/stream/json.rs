//! Methods of [`Glob`] that go from JSON text to JSON text, without a reader or a writer to set up.

use std::io::{Read, Write};

use super::Summary;
use super::engine::pass::{Framing, InputPart};
use super::filter::filter_part;
use super::input_sample::InputSamples;
use super::select_tokens::TokenSelection;
use crate::format::encoding::Decoder;
use crate::format::json::print::JsonLayout;
use crate::format::json::scan::ScanInput;
use crate::ops::filter::Keep;
use crate::{Gaps, Glob, Result};

const COMPACT: Framing = Framing { layout: JsonLayout::Compact, in_array: None };

impl Glob {
    /// [Filters](Self::filter) each JSON document of `input` while reading it, and writes it as one
    /// line. No line is written for a document that a `select` drops. Neither `input` nor `out`
    /// needs to be buffered. For other formats and options, see [`stream`](crate::stream).
    ///
    /// The summary has [warnings](Summary::warnings) only in the first 32 calls with this list, and
    /// only until those have read 256 KiB, so that later calls pay nothing for them.
    ///
    /// # Errors
    ///
    /// Fails if the input is not valid JSON or exceeds a limit, or if reading or writing fails.
    /// Earlier output may already have been written.
    ///
    /// ```
    /// let view = treeglob::Glob::new("*, !**.password")?;
    /// let mut public = Vec::new();
    /// view.filter_json(&br#"{"id": 1.50, "password": "p1"}"#[..], &mut public)?;
    /// assert_eq!(public, b"{\"id\":1.50}\n");
    /// # Ok::<(), treeglob::Error>(())
    /// ```
    pub fn filter_json(&self, input: impl Read, out: impl Write) -> Result<Summary> {
        run(self, input, out, |part| filter_part(self, Keep::Allowed, Gaps::Close, part, COMPACT))
    }

    /// Like [`filter_json`](Self::filter_json), but writes what [`remove`](Self::remove) leaves.
    ///
    /// # Errors
    ///
    /// Fails if the input is not valid JSON or exceeds a limit, or if reading or writing fails.
    /// Earlier output may already have been written.
    pub fn remove_json(&self, input: impl Read, out: impl Write) -> Result<Summary> {
        run(self, input, out, |part| filter_part(self, Keep::Others, Gaps::Close, part, COMPACT))
    }

    /// Like [`filter_json`](Self::filter_json), but writes one line for each value that
    /// [`get`](Self::get) returns.
    ///
    /// # Errors
    ///
    /// Fails if the input is not valid JSON or exceeds a limit, or if reading or writing fails.
    /// Earlier output may already have been written.
    pub fn get_json(&self, input: impl Read, out: impl Write) -> Result<Summary> {
        let selection = TokenSelection { values: true, ..TokenSelection::new(None) };
        run(self, input, out, |part| selection.run(self, part, JsonLayout::Compact))
    }
}

/// Runs `pass` on the whole input, on the calling thread.
fn run(
    glob: &Glob,
    input: impl Read,
    mut out: impl Write,
    pass: impl FnOnce(InputPart<'_>) -> Result<Summary>,
) -> Result<Summary> {
    let (summary, samples) = InputSamples::gather_json(glob, Decoder::new(input)?, |input| {
        pass(InputPart::new(ScanInput::bytes(input), &mut out))
    });
    let summary = Summary { samples, ..summary? };
    out.flush()?;
    Ok(summary)
}
