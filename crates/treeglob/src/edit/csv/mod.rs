//! Edits of CSV and TSV text.

use std::io::Write;

use crate::ops::change::Change;
use crate::{Reader, Result, Value};

/// Copies the input record by record, in its own encoding, with the changes that `plan` wants in
/// each. `plan` is asked once for each record, and each changed row is read back.
pub(super) fn rewrite(
    _reader: Reader<'_>,
    _plan: &mut dyn FnMut(&Value) -> Result<Vec<Change>>,
    _appended: &[Value],
    _out: &mut dyn Write,
) -> Result<()> {
    Err(crate::format::missing_feature("csv"))
}
