//! Decides whether the author of a string used backslashes as escapes or meant them literally.

use crate::value::text::Escaped;

/// How the backslashes of one string are read.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Backslashes {
    /// The author used escapes. Each backslash starts one, where that is possible.
    Escapes,
    /// The author did not escape, and the string has white space, as TeX does. `\frac` is literal
    /// text, but `\n` is a line break.
    InText,
    /// The author did not escape, and the string has no white space, as in `src\utils\table.py`.
    InWord,
    /// The string is a path that starts with a drive letter. No backslash is an escape.
    InWindowsPath,
}

impl Backslashes {
    pub fn of(content: &str) -> Self {
        match () {
            _ if is_windows_path(content) => Self::InWindowsPath,
            _ if !is_unescaped(content) => Self::Escapes,
            _ if content.contains(char::is_whitespace) => Self::InText,
            _ => Self::InWord,
        }
    }

    /// Whether the backslash at the start of `rest` is literal, even if it looks like an escape.
    pub fn is_plain(self, rest: &str) -> bool {
        matches!(
            (self, rest.as_bytes().get(1)),
            (Self::InWindowsPath, _)
                | (Self::InText | Self::InWord, Some(b'b' | b'f' | b'x' | b'U'))
                | (Self::InWord, Some(b't' | b'r' | b'n' | b'_'))
        )
    }
}

/// Whether the author did not escape backslashes: the text has no `\"` or `\\`, and it has a
/// backslash before a letter with which it forms no escape.
pub(super) fn is_unescaped(content: &str) -> bool {
    let is_no_escape = |rest: &str| {
        rest[1..].starts_with(char::is_alphabetic)
            && Escaped::read(rest.as_bytes()).is_none()
            && code_escape(rest).is_none()
            && !is_cut_escape(rest)
    };
    content.match_indices('\\').any(|(at, _)| is_no_escape(&content[at..]))
        && !content.contains("\\\"")
        && !content.contains("\\\\")
}

/// The character and the length of Python's `\x41` or `\U0001F600` at the start of `text`.
pub(super) fn code_escape(text: &str) -> Option<(char, usize)> {
    let length = match text.as_bytes().get(1)? {
        b'x' => 4,
        b'U' => 10,
        _ => return None,
    };
    let hex = text.get(2..length).filter(|hex| hex.bytes().all(|byte| byte.is_ascii_hexdigit()))?;
    Some((char::from_u32(u32::from_str_radix(hex, 16).ok()?)?, length))
}

/// Whether `text` is an incomplete escape or surrogate pair, with nothing after it.
pub(super) fn is_cut_escape(text: &str) -> bool {
    let is_begun = |text: &str| match text.as_bytes() {
        [] | [b'\\'] => true,
        [b'\\', b'u', digits @ ..] => digits.len() < 4 && digits.iter().all(u8::is_ascii_hexdigit),
        _ => false,
    };
    match Escaped::read(text.as_bytes()) {
        Some((Escaped::LoneSurrogate(..0xDC00), length)) => is_begun(&text[length..]),
        _ => is_begun(text),
    }
}

/// Whether `content` starts like `C:\` with a single backslash, and has an invalid JSON escape.
fn is_windows_path(content: &str) -> bool {
    let [b'A'..=b'Z' | b'a'..=b'z', b':', b'\\', next, ..] = content.as_bytes() else {
        return false;
    };
    let is_bad = |part: &str| {
        part.match_indices('\\').any(|(at, _)| {
            Escaped::read(&part.as_bytes()[at..]).is_none() && !is_cut_escape(&part[at..])
        })
    };
    *next != b'\\' && content.split("\\\\").any(is_bad)
}
