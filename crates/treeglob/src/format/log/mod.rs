//! Reads logs: text with JSON objects in it.
//!
//! [`blocks`] cuts the input where no object is open, so that threads can share it. [`lexer`] splits
//! a block into text, objects and broken objects, with the help of the lenient [`parser`].
//! [`objects`] gives the objects alone to the commands that pass the other text over.

pub(crate) mod blocks;
pub(crate) mod detect;
pub(crate) mod documents;
pub(crate) mod lexer;
pub(crate) mod nodes;
pub(crate) mod objects;
pub(crate) mod parser;
pub(crate) mod stray;

/// The character that starts a colour code, and the ways in which loggers escape it.
const ESCAPE_SPELLINGS: [&[u8]; 7] =
    [b"\x1b", b"#033", br"\033", br"\x1b", br"\x1B", br"\u001b", br"\u001B"];

/// Returns the length of the terminal colour code, such as `ESC[1;31m`, that `text` starts with.
#[inline]
pub(crate) fn colour_code_length(text: &[u8]) -> Option<usize> {
    let code = ESCAPE_SPELLINGS.iter().find_map(|escape| text.strip_prefix(*escape))?;
    let start = text.len() - code.len();
    // `tput sgr0` writes this before its colour code.
    if code.starts_with(b"(B") {
        return Some(start + 2);
    }
    let inside = code.strip_prefix(b"[")?;
    let end = inside.iter().position(|byte| !matches!(byte, b'0'..=b';'))?;
    matches!(inside[end], b'm' | b'K').then_some(start + end + 2)
}
