//! Reads JSON documents with the parser for logs, so that a log can take over at the first fault.

use std::io::Read;

use super::nodes::NodeRef;
use super::parser::{NodeParser, Progress};
use crate::format::encoding::BYTE_ORDER_MARK;
use crate::format::line_buffer::{LineBuffer, line_ranges};

/// Why no more documents follow.
pub(crate) enum JsonEnd {
    Input,
    /// What follows is to be read as a log.
    Fault,
}

#[derive(Default)]
pub(crate) struct JsonDocuments {
    parser: NodeParser,
    /// How much of the buffer has been given to the parser.
    parsed: usize,
}

impl JsonDocuments {
    /// Calls `each` with the documents that are complete in the buffer. Returns how many bytes they
    /// take, which the caller must take out of the buffer, and whether they were the last.
    pub fn read(
        &mut self,
        buffer: &LineBuffer<impl Read>,
        mut each: impl FnMut(NodeRef<'_>),
    ) -> (usize, Option<JsonEnd>) {
        let text = buffer.lines();
        let mut done = 0;
        let mut lines = line_ranges(text, self.parsed);
        let fault =
            lines.find(|line| !self.line(&text[..line.end], line.start, &mut done, &mut each));
        self.parsed = text.len();
        let is_cut_off = buffer.has_ended && self.parser.has_started();
        if done > 0 {
            // The offsets change, so an open document is parsed again.
            self.parser.reset();
            self.parsed = 0;
        }
        let end = match fault {
            None if !is_cut_off => buffer.has_ended.then_some(JsonEnd::Input),
            _ => Some(JsonEnd::Fault),
        };
        (done, end)
    }

    /// Parses the last line of `text`, which starts at `at`, and moves `done` past each document.
    /// Returns `false` at a fault.
    fn line(
        &mut self,
        text: &[u8],
        mut at: usize,
        done: &mut usize,
        each: &mut impl FnMut(NodeRef<'_>),
    ) -> bool {
        loop {
            if !self.parser.has_started() {
                let rest = text[at..].trim_ascii_start();
                // Files that were joined may each start with a byte-order mark.
                let rest = rest.strip_prefix(BYTE_ORDER_MARK.as_bytes()).unwrap_or(rest);
                at = text.len() - rest.len();
            }
            match self.parser.feed(text, at) {
                Progress::Fault => return false,
                Progress::Unfinished if self.parser.has_started() => return true,
                Progress::Unfinished => {
                    *done = text.len();
                    return true;
                }
                Progress::Complete => at = self.parser.readable_end(),
            }
            let root = self.parser.finish(text);
            // A line such as `"token": "t0"` or `200 OK` only starts with a document.
            if root.first_byte() != b'{' && !starts_no_text(&text[at..]) {
                return false;
            }
            each(root);
            *done = at;
            self.parser.reset();
        }
    }
}

/// Whether the rest of a line is blank or starts with a further document.
fn starts_no_text(rest: &[u8]) -> bool {
    matches!(rest.trim_ascii_start(), [] | [b'{' | b'[' | b'"' | b'-' | b'0'..=b'9', ..])
}
