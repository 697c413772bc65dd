//! JSONC.

use super::{Bytes, Values, missing_feature};
use crate::Result;

pub(crate) fn read(_: Bytes<'_>) -> Result<Values<'_>> {
    Err(missing_feature("jsonc"))
}
