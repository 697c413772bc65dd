//! Colours the output, and escapes control characters so that data cannot send commands to a
//! terminal.

use std::io::Write;

use treeglob::Format;

/// What kind of text an output is.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Highlighting {
    Json,
    /// `path = value`, or a path alone.
    Lines,
    /// Text that gets no colour.
    Plain,
    /// Text that has its own colour, and whose control characters are escaped already.
    Styled,
}

impl Highlighting {
    pub fn of(format: Format) -> Self {
        match format {
            Format::Json | Format::Jsonc | Format::Jsonl => Self::Json,
            Format::Lines => Self::Lines,
            _ => Self::Plain,
        }
    }
}

const KEY: &[u8] = b"\x1b[1;34m";
const STRING: &[u8] = b"\x1b[32m";
const NUMBER: &[u8] = b"\x1b[36m";
const WORD: &[u8] = b"\x1b[35m";
const COMMENT: &[u8] = b"\x1b[2m";
const RESET: &[u8] = b"\x1b[0m";

/// Returns the text with its control characters escaped, except for line ends and tabs.
pub fn printable(text: &str) -> String {
    let mut highlighter = Highlighter { escapes: true, ..Highlighter::default() };
    String::from_utf8_lossy(highlighter.highlight(text.as_bytes())).into_owned()
}

/// Colours and escapes text that arrives in chunks. A chunk may end anywhere, even in a character.
#[derive(Default)]
pub struct Highlighter {
    /// Whether control characters are escaped.
    escapes: bool,
    colors: bool,
    /// Whether each line starts with a path.
    has_paths: bool,
    /// The result for the current chunk.
    shown: Vec<u8>,
    /// A byte that is held back because the next byte decides whether it is escaped: a CR, or the
    /// first byte of what may be a C1 control character in UTF-8.
    pending: Option<u8>,
    /// The opener of each open container.
    open: Vec<u8>,
    /// The last bracket, comma or colon outside strings.
    punctuation: u8,
    in_value: bool,
    in_string: bool,
    in_escape: bool,
    comment: Option<CommentState>,
    color: &'static [u8],
}

/// The position within a JSONC comment.
#[derive(Clone, Copy, PartialEq, Eq)]
enum CommentState {
    Opening,
    Line,
    Block,
    /// In a block, after a `*`.
    Closing,
}

impl CommentState {
    fn after(self, byte: u8) -> Option<Self> {
        match (self, byte) {
            (Self::Line, b'\n') | (Self::Closing, b'/') => None,
            (Self::Opening, b'/') | (Self::Line, _) => Some(Self::Line),
            (Self::Block | Self::Closing, b'*') => Some(Self::Closing),
            _ => Some(Self::Block),
        }
    }
}

impl Highlighter {
    /// Returns `None` if the text needs neither colour nor escapes.
    pub fn new(style: Highlighting, escapes: bool, color: bool) -> Option<Self> {
        let colors = color && style != Highlighting::Plain;
        let has_paths = style == Highlighting::Lines;
        let highlighter = Self { escapes, colors, has_paths, ..Self::default() };
        (style != Highlighting::Styled && (escapes || colors)).then_some(highlighter)
    }

    pub fn highlight(&mut self, text: &[u8]) -> &[u8] {
        self.shown.clear();
        for &byte in text {
            match (self.pending.take(), byte) {
                (Some(0xC2), 0x80..=0x9F) => {
                    self.escape(byte);
                    continue;
                }
                (Some(b'\r'), _) if byte != b'\n' => self.escape(b'\r'),
                (pending, _) => self.shown.extend(pending),
            }
            if self.colors {
                let color = self.color_of(byte);
                if std::mem::replace(&mut self.color, color) != color {
                    self.shown.extend(RESET.iter().chain(color));
                }
            }
            match byte {
                b'\r' | 0xC2 if self.escapes => self.pending = Some(byte),
                ..0x20 | 0x7F if self.escapes && !matches!(byte, b'\n' | b'\t') => {
                    self.escape(byte)
                }
                _ => self.shown.push(byte),
            }
        }
        &self.shown
    }

    fn escape(&mut self, control: u8) {
        _ = write!(self.shown, "\\u{control:04x}");
    }

    fn color_of(&mut self, byte: u8) -> &'static [u8] {
        if let Some(comment) = self.comment {
            self.comment = comment.after(byte);
            return if byte == b'\n' { b"" } else { COMMENT };
        }
        if byte == b'\n' {
            (self.in_value, self.in_string) = (false, false);
            return b"";
        }
        if self.in_string {
            self.in_string = self.in_escape || byte != b'"';
            self.in_escape = !self.in_escape && byte == b'\\';
            return self.color;
        }
        self.in_string = byte == b'"';
        if self.has_paths && !self.in_value {
            self.in_value = byte == b'=';
            return if self.in_value { b"" } else { KEY };
        }
        match byte {
            b'"' if self.open.last() == Some(&b'{') && self.punctuation != b':' => return KEY,
            b'"' => return STRING,
            b'{' | b'[' => self.open.push(byte),
            b'}' | b']' => _ = self.open.pop(),
            b',' | b':' => {}
            b'/' => {
                self.comment = Some(CommentState::Opening);
                return COMMENT;
            }
            ..=b' ' => return b"",
            _ if self.color == NUMBER || self.color == WORD => return self.color,
            _ => return if byte.is_ascii_alphabetic() { WORD } else { NUMBER },
        }
        self.punctuation = byte;
        b""
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn shown_bytewise(style: Highlighting, color: bool, text: &str) -> String {
        let mut highlighter = Highlighter::new(style, true, color).unwrap();
        let shown = text.bytes().flat_map(|byte| highlighter.highlight(&[byte]).to_vec()).collect();
        String::from_utf8(shown).unwrap().replace("\x1b[0m", "|").replace("\x1b[", "<")
    }

    #[test]
    fn data_cannot_drive_a_terminal() {
        let shown =
            shown_bytewise(Highlighting::Plain, false, "a\x1b[2J\u{9b}\u{a9}\rb\r\n\tc\x7f");
        assert_eq!(shown, "a\\u001b[2J\\u009b\u{a9}\\u000db\r\n\tc\\u007f");
    }

    #[test]
    fn keys_and_values_get_their_colours() {
        let json = shown_bytewise(Highlighting::Json, true, "{\"a\\\"\":[\"b\",1e3,null]}\n");
        assert_eq!(json, "{|<1;34m\"a\\\"\"|:[|<32m\"b\"|,|<36m1e3|,|<35mnull|]}\n");
        let jsonc = shown_bytewise(Highlighting::Json, true, "{/*/[**/\"a\":// \"\n1}");
        assert_eq!(jsonc, "{|<2m/*/[**/|<1;34m\"a\"|:|<2m// \"|\n|<36m1|}");
        let line = shown_bytewise(Highlighting::Lines, true, "a[\"=\"] = 1\n");
        assert_eq!(line, "|<1;34ma[\"=\"] |= |<36m1|\n");
    }
}
