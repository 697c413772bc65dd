//! CSV and TSV.

mod options;

pub use options::{CsvOptions, EmptyCells};

use super::{Bytes, Encoder, Format, ReadOptions, Values, WriteOptions, missing_feature};
use crate::Result;

pub(crate) fn read<'a>(_: Bytes<'a>, _: Format, _: &ReadOptions) -> Result<Values<'a>> {
    Err(missing_feature("csv"))
}

pub(crate) fn encoder(_: Format, _: &WriteOptions) -> Result<Box<dyn Encoder>> {
    Err(missing_feature("csv"))
}
