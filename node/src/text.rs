//! Text that is passed as a string or as bytes, and whose results are returned in the same type.
//!
//! Strings cross over in UTF-16, because V8 converts to and from UTF-8 much more slowly than
//! [`utf16`] does.

use std::borrow::Cow;

use napi::bindgen_prelude::{BufferSlice, Either, Utf16String};
use napi::{Env, Result};
use treeglob::bindings::{Arguments, Pass};

use crate::error::{run, syntax_error};
use crate::{utf16, wire};

/// A string or a `Buffer`.
pub type Text<'env> = Either<Utf16String, BufferSlice<'env>>;

/// The bytes of a [`Text`].
pub(crate) struct Input<'a> {
    pub bytes: Cow<'a, [u8]>,
    pub is_string: bool,
}

impl<'a> Input<'a> {
    pub fn new(text: &'a Text<'_>) -> Result<Self> {
        Ok(match text {
            Either::A(units) => Self {
                bytes: utf16::to_utf8(units).map_err(lone_surrogate)?.into(),
                is_string: true,
            },
            Either::B(buffer) => Self { bytes: buffer.as_ref().into(), is_string: false },
        })
    }

    /// Reads the options of a call that reads this text.
    pub fn arguments(&self, options: &str) -> treeglob::Result<Arguments> {
        wire::arguments(options)?.for_text(self.is_string)
    }

    /// Runs a pass over JSON text, and returns text of the same type with a line for each result.
    pub fn through<'env>(&self, env: &'env Env, pass: &Pass) -> Result<Text<'env>> {
        self.same_type(env, &run(|warnings| pass.lines(&self.bytes, warnings))?)
    }

    /// Converts UTF-8 to a string or a `Buffer`, whichever this text was.
    pub fn same_type<'env>(&self, env: &'env Env, utf8: &[u8]) -> Result<Text<'env>> {
        if !self.is_string {
            return BufferSlice::copy_from(env, utf8).map(Either::B);
        }
        Ok(Either::A(utf16::from_utf8(utf8).into()))
    }
}

fn lone_surrogate(before: Vec<u8>) -> napi::Error {
    let before = String::from_utf8_lossy(&before);
    let line = before.matches('\n').count() + 1;
    let column = before.chars().rev().take_while(|each| *each != '\n').count() + 1;
    syntax_error("a lone surrogate is not valid in UTF-8", line, column)
}
