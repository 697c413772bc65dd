//! Shows what a rewrite would change, as a unified diff.

use std::io::{self, BufWriter, Cursor, Read, Write};

use similar::udiff::UnifiedHunkHeader;
use similar::{Algorithm, DiffTag, capture_diff_slices, group_diff_ops};

use crate::format::encoding::Decoder;
use crate::format::named;
use crate::{Error, ReadOptions, Reader, Result};

/// How many unchanged lines stand before and after each change.
const CONTEXT: usize = 3;

/// Calls `rewrite` with the input and a buffer for the new text, and writes a unified diff from the
/// old text to the new to `out`. Nothing is written if the two are equal. Returns what `rewrite`
/// returns.
///
/// Both texts are held in memory. Other encodings are shown as UTF-8.
///
/// # Errors
///
/// Fails if the input cannot be read, if `rewrite` fails, if its output cannot be decoded from
/// the encoding of the input, or if writing the diff fails.
pub fn preview<'a, T>(
    mut reader: Reader<'a>,
    out: impl Write,
    rewrite: impl FnOnce(Reader<'_>, &mut Vec<u8>) -> Result<T>,
) -> Result<T> {
    let (name, encoding) = (reader.options.name.clone(), reader.encoding.clone());
    let is_named = reader.options.encoding.is_some();
    let label = match &reader.path {
        Some(path) => label(path.as_os_str().as_encoded_bytes()),
        None => label(name.as_deref().unwrap_or("-").as_bytes()),
    };
    let mark = if encoding.has_mark && encoding.width == 1 { "\u{FEFF}" } else { "" };
    let (mut old, mut new) = (Vec::from(mark), Vec::new());
    reader.bytes.read_to_end(&mut old).map_err(|error| named(Error::from(error), &name))?;
    let outcome = rewrite(Reader { bytes: Box::new(&old[mark.len()..]), ..reader }, &mut new)?;
    if !encoding.is_utf8() {
        let encoded = Cursor::new(std::mem::take(&mut new));
        let named = is_named.then_some(encoding);
        Decoder::with_encoding(encoded, named, &ReadOptions::new())?.read_to_end(&mut new)?;
    }
    if old != new {
        write_diff(&label, &old, &new, BufWriter::new(out))?;
    }
    Ok(outcome)
}

/// Formats a file's name so that `patch` can read it. As in git, a name with unusual characters is
/// quoted like a C string.
fn label(name: &[u8]) -> String {
    let needs_quotes = |char: char| char.is_control() || matches!(char, '"' | '\\');
    match str::from_utf8(name) {
        Ok(text) if !text.contains(needs_quotes) && text.trim() == text => {
            // A tab tells where a name with spaces ends.
            if text.contains(' ') { format!("{text}\t") } else { text.into() }
        }
        _ => {
            let escape = |byte: &u8| match byte {
                b'"' | b'\\' | b'\t' | b'\n' | b'\r' => byte.escape_ascii().to_string(),
                b' '..=b'~' => char::from(*byte).into(),
                _ => format!("\\{byte:03o}"),
            };
            format!("\"{}\"", String::from_iter(name.iter().map(escape)))
        }
    }
}

fn write_diff(label: &str, old: &[u8], new: &[u8], mut out: impl Write) -> io::Result<()> {
    let [old, new] =
        [old, new].map(|text| text.split_inclusive(|byte| *byte == b'\n').collect::<Vec<_>>());
    writeln!(out, "--- {label}\n+++ {label}")?;
    for hunk in group_diff_ops(capture_diff_slices(Algorithm::Myers, &old, &new), CONTEXT) {
        writeln!(out, "{}", UnifiedHunkHeader::new(&hunk))?;
        for (tag, before, after) in hunk.iter().map(|op| op.as_tag_tuple()) {
            if tag == DiffTag::Equal {
                write_lines(b' ', &old[before], &mut out)?;
            } else {
                write_lines(b'-', &old[before], &mut out)?;
                write_lines(b'+', &new[after], &mut out)?;
            }
        }
    }
    out.flush()
}

fn write_lines(sign: u8, lines: &[&[u8]], out: &mut impl Write) -> io::Result<()> {
    for line in lines {
        out.write_all(&[sign])?;
        out.write_all(line)?;
        if !line.ends_with(b"\n") {
            out.write_all(b"\n\\ No newline at end of file\n")?;
        }
    }
    Ok(())
}
