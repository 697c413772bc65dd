//! Text that is passed as a string or as bytes, and whose results are returned in the same type.
//!
//! Strings cross over in UTF-16, because V8 converts to and from UTF-8 much more slowly than
//! `encoding_rs` does.

use std::borrow::Cow;

use encoding_rs::mem::{convert_utf8_to_utf16, convert_utf16_to_utf8};
use napi::bindgen_prelude::{BufferSlice, Either, Utf16String};
use napi::{Env, Result};

/// A string or a `Buffer`.
pub type Text<'env> = Either<Utf16String, BufferSlice<'env>>;

/// The bytes of a [`Text`]. `lib/options.ts` has refused a string with a lone surrogate.
pub(crate) struct Input<'a> {
    pub bytes: Cow<'a, [u8]>,
    pub is_string: bool,
}

impl<'a> Input<'a> {
    pub fn new(text: &'a Text<'_>) -> Self {
        match text {
            Either::A(utf16) => {
                let mut utf8 = vec![0; utf16.len() * 3];
                let length = convert_utf16_to_utf8(utf16, &mut utf8);
                utf8.truncate(length);
                Self { bytes: utf8.into(), is_string: true }
            }
            Either::B(buffer) => Self { bytes: buffer.as_ref().into(), is_string: false },
        }
    }

    /// Converts UTF-8 to a string or a `Buffer`, whichever this text was.
    pub fn same_type<'env>(&self, env: &'env Env, utf8: &[u8]) -> Result<Text<'env>> {
        if !self.is_string {
            return BufferSlice::copy_from(env, utf8).map(Either::B);
        }
        let mut utf16 = vec![0; utf8.len() + 1];
        let length = convert_utf8_to_utf16(utf8, &mut utf16);
        utf16.truncate(length);
        Ok(Either::A(utf16.into()))
    }
}
