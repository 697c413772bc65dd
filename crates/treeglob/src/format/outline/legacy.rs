//! Decodes outlines that were saved as Windows-1252. The decoder is a dependency of the `csv`
//! feature, so this needs that feature.

use std::io::Read;

use encoding_rs::WINDOWS_1252;

use crate::format::named;
use crate::{Error, ErrorKind, ReadOptions, Result};

/// Reads all of the input, and converts it from Windows-1252 if it is not UTF-8. Damaged UTF-8 and
/// binary data are returned unchanged, so that the reader reports them.
pub(super) fn to_utf8(mut input: impl Read, options: &ReadOptions) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    if let Err(error) = input.read_to_end(&mut bytes) {
        return Err(Error::from(error).at_offset(&bytes, bytes.len()));
    }
    let Err(invalid) = str::from_utf8(&bytes) else { return Ok(bytes) };
    if bytes.contains(&0) || bytes.utf8_chunks().any(|chunk| !chunk.valid().is_ascii()) {
        return Ok(bytes);
    }
    let message = "the text is not UTF-8, so it is read as Windows-1252";
    let warning = Error::new(ErrorKind::Syntax, message).at_offset(&bytes, invalid.valid_up_to());
    options.warnings.warn(named(warning, &options.name));
    Ok(WINDOWS_1252.decode_without_bom_handling(&bytes).0.into_owned().into())
}
