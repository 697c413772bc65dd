//! Reads logs: text with JSON objects in it.
//!
//! [`blocks`] cuts the input where no object is open, so that threads can share it. [`lexer`] splits
//! a block into text, objects and broken objects, with the help of the lenient [`parser`].
//! [`objects`] gives the objects alone to the commands that pass the other text over.

pub(crate) mod blocks;
pub(crate) mod detect;
pub(crate) mod documents;
pub(crate) mod lexer;
pub(crate) mod line_buffer;
pub(crate) mod nodes;
pub(crate) mod objects;
pub(crate) mod parser;
pub(crate) mod stray;

/// Returns the length of the terminal colour code, such as `ESC[1;31m`, that `text` starts with.
pub(crate) fn colour_code_length(text: &[u8]) -> Option<usize> {
    let inside = text.strip_prefix(b"\x1b[")?;
    let end = inside.iter().position(|byte| !matches!(byte, b'0'..=b';'))?;
    matches!(inside[end], b'm' | b'K').then_some(end + 3)
}
