//! The short way from JSON text to JSON text.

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
    /// [Filters](Self::filter) each JSON document as it streams by, and writes it as one line.
    /// A document that `select` turns away gives no line.
    /// Neither side needs a buffer. For other formats and options, see [`stream`](crate::stream).
    ///
    /// The summary has [warnings](Summary::warnings) only in the first 32 calls with this list, and
    /// only until it has seen 256 KiB, so that later calls pay nothing for them.
    ///
    /// ```
    /// let view = treeglob::Glob::new("*, !**.password")?;
    /// let mut public = Vec::new();
    /// view.filter_json(&br#"{"id": 1.50, "password": "p1"}"#[..], &mut public)?;
    /// assert_eq!(public, b"{\"id\":1.50}\n");
    /// # Ok::<(), treeglob::Error>(())
    /// ```
    pub fn filter_json(&self, input: impl Read, out: impl Write) -> Result<Summary> {
        whole(self, input, out, |part| filter_part(self, Keep::Allowed, Gaps::Close, part, COMPACT))
    }

    /// As [`filter_json`](Self::filter_json), but writes what [`remove`](Self::remove) leaves.
    pub fn remove_json(&self, input: impl Read, out: impl Write) -> Result<Summary> {
        whole(self, input, out, |part| filter_part(self, Keep::Others, Gaps::Close, part, COMPACT))
    }

    /// As [`filter_json`](Self::filter_json), but writes a line for each value that
    /// [`get`](Self::get) gives.
    pub fn get_json(&self, input: impl Read, out: impl Write) -> Result<Summary> {
        let search = TokenSelection { values: true, ..TokenSelection::new(None) };
        whole(self, input, out, |part| search.run(self, part, JsonLayout::Compact))
    }
}

fn whole(
    glob: &Glob,
    input: impl Read,
    mut out: impl Write,
    pass: impl FnOnce(InputPart<'_>) -> Result<Summary>,
) -> Result<Summary> {
    let (summary, evidence) = InputSamples::gather_json(glob, Decoder::new(input)?, |input| {
        let (input, out) = (ScanInput::bytes(input), &mut out);
        pass(InputPart {
            input,
            out,
            lines: false,
            slurp: false,
            allow_nan: false,
            first_record: 0,
        })
    });
    let summary = Summary { samples: evidence, ..summary? };
    out.flush()?;
    Ok(summary)
}
