//! Tracks a record that starts on an invalid line of JSON Lines and continues on later lines.
//!
//! A line inside such a record can be valid JSON on its own. It must be skipped too: if it were
//! read as a record, its path would lack the keys above it, so a pattern that denies one of those
//! keys would not hide it.

/// A record that has started on a skipped line and has not been closed yet.
pub(super) struct OpenRecord {
    /// The number of its first line.
    pub first_line: u64,
    /// The indentation of the record. Lines that are indented further belong to it.
    indent: Vec<u8>,
    /// How many brackets are open.
    depth: usize,
    /// Whether its latest line ends where a value can follow.
    pub wants_value: bool,
}

impl OpenRecord {
    /// Updates the state after skipping `line`. Takes the record that was open before the line, if
    /// any, and returns the one that is open after it.
    pub fn after(before: Option<Self>, line: &[u8], number: u64) -> Option<Self> {
        let text = line.trim_ascii();
        let wants_value = matches!(text.last(), Some(b'[' | b',' | b':'));
        let Some(mut record) = before else {
            let depth = depth_after(0, text);
            // A stray quote, or a bracket between single quotes, can make `depth` wrong. So also
            // look at how the line ends.
            let has_opener = text.iter().any(|byte| matches!(byte, b'{' | b'['));
            let goes_on = has_opener && (wants_value || text.ends_with(b"{"));
            let is_open = depth > 0 || goes_on || text.ends_with(b"\":");
            let indent = indent(line).to_vec();
            return is_open.then_some(Self { first_line: number, indent, depth, wants_value });
        };
        record.depth = depth_after(record.depth, text);
        record.wants_value = wants_value;
        if record.is_deeper(line) {
            return Some(record);
        }
        record.indent = indent(line).to_vec();
        let is_closed = record.depth == 0 && is_closing(text) && !wants_value;
        (!is_closed).then_some(record)
    }

    /// Whether a line is indented further than the record. Tabs and spaces cannot be compared, so
    /// any other mix of them counts as further.
    pub fn is_deeper(&self, line: &[u8]) -> bool {
        !self.indent.starts_with(indent(line))
    }
}

/// Whether a line starts with `}`, `]` or `,`. If so, the value before it was inside a record.
pub(super) fn follows_inner_value(line: &[u8]) -> bool {
    is_closing(line) || line.trim_ascii_start().starts_with(b",")
}

fn is_closing(line: &[u8]) -> bool {
    matches!(line.trim_ascii_start(), [b'}' | b']', ..])
}

fn indent(line: &[u8]) -> &[u8] {
    &line[..line.len() - line.trim_ascii_start().len()]
}

/// How many brackets are open after a line, not counting those in strings.
fn depth_after(mut depth: usize, line: &[u8]) -> usize {
    let mut in_string = false;
    let mut bytes = line.iter();
    while let Some(byte) = bytes.next() {
        match byte {
            b'"' => in_string = !in_string,
            b'\\' if in_string => _ = bytes.next(),
            b'{' | b'[' if !in_string => depth += 1,
            b'}' | b']' if !in_string => depth = depth.saturating_sub(1),
            _ => {}
        }
    }
    depth
}
