//! Edits of CSV and TSV text.
//!
//! A column comes or goes for all rows at once, so there are three passes, none of which holds more
//! than a row: `editor` changes the cells, `columns` settles the header, and `check` reads it back.

#[cfg(feature = "csv")]
mod cells;
#[cfg(feature = "csv")]
mod check;
#[cfg(feature = "csv")]
mod columns;
#[cfg(feature = "csv")]
mod editor;
#[cfg(feature = "csv")]
mod records;

#[cfg(feature = "csv")]
pub(crate) use records::rewrite;

#[cfg(not(feature = "csv"))]
pub(crate) fn rewrite(
    _: crate::Reader<'_>,
    _: &mut dyn FnMut(&crate::Value) -> crate::Result<Vec<crate::ops::change::Change>>,
    _: &mut dyn std::io::Write,
) -> crate::Result<()> {
    Err(crate::format::missing_feature("csv"))
}
