//! The short way from JSON text to JSON text.

use std::io::{Read, Write};

use super::Summary;
use super::engine::pass::{Framing, Part};
use super::filter::sift_json;
use super::input_sample::Evidence;
use super::select_tokens::Search;
use crate::format::encoding::Decoder;
use crate::format::json::print::Layout;
use crate::format::json::scan::Feed;
use crate::ops::filter::Keep;
use crate::{Gaps, Glob, Result};

const COMPACT: Framing = Framing { layout: Layout::Compact, in_array: None };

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
        whole(self, input, out, |part| sift_json(self, Keep::Allowed, Gaps::Close, part, COMPACT))
    }

    /// As [`filter_json`](Self::filter_json), but writes what [`remove`](Self::remove) leaves.
    pub fn remove_json(&self, input: impl Read, out: impl Write) -> Result<Summary> {
        whole(self, input, out, |part| sift_json(self, Keep::Others, Gaps::Close, part, COMPACT))
    }

    /// As [`filter_json`](Self::filter_json), but writes a line for each value that
    /// [`get`](Self::get) gives.
    pub fn get_json(&self, input: impl Read, out: impl Write) -> Result<Summary> {
        let search = Search { values: true, ..Search::new(None) };
        whole(self, input, out, |part| search.run(self, part, Layout::Compact))
    }
}

fn whole(
    glob: &Glob,
    input: impl Read,
    mut out: impl Write,
    pass: impl FnOnce(Part<'_>) -> Result<Summary>,
) -> Result<Summary> {
    let (summary, evidence) = Evidence::gather_json(glob, Decoder::new(input)?, |input| {
        let (input, out) = (Feed::bytes(input), &mut out);
        pass(Part { input, out, lines: false, slurp: false, allow_nan: false, first_record: 0 })
    });
    let summary = Summary { evidence, ..summary? };
    out.flush()?;
    Ok(summary)
}
