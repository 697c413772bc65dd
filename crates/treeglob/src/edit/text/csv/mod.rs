//! Edits of CSV and TSV text.
//!
//! A column comes or goes for all rows at once, so there are three passes, none of which holds more
//! than a row: `editor` changes the cells, `columns` settles the header, and `check` reads it back.

mod cells;
mod check;
mod columns;
mod editor;
mod records;

pub(crate) use records::rewrite;
