//! Stands for the legacy encodings in a build without the feature `encoding`. The type has no
//! values, so none of its methods is ever called.

use crate::{Result, Warnings};

#[derive(Clone, Debug)]
pub(crate) enum CodePage {}

pub(crate) type CodePageDecoder = CodePage;
pub(crate) type CodePageEncoder = CodePage;

impl CodePage {
    pub fn name(&self) -> &'static str {
        match *self {}
    }

    pub fn decoder(&self, _: Warnings) -> Self {
        match *self {}
    }

    pub fn encoder(&self) -> Self {
        match *self {}
    }

    pub fn decode(&mut self, _: &[u8], _: &mut String) -> Result<()> {
        match *self {}
    }

    pub fn encode(&mut self, _: &str, _: &mut Vec<u8>) -> Result<()> {
        match *self {}
    }

    pub fn finish(self, _: &mut Vec<u8>) {
        match self {}
    }
}
