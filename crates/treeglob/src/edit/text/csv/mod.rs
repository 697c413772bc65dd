//! Edits of CSV and TSV text.
//!
//! A column is added or removed for all rows at once, so there are three passes. Each holds only
//! one row in memory: [`editor`] changes the cells, [`columns`] decides on the header, and
//! [`check`] reads the result back. [`records`] drives them. [`sort`] first moves whole rows and
//! columns, with the table in memory.

mod arrays;
mod cells;
mod check;
mod columns;
mod comments;
mod editor;
mod records;
mod sort;

pub(crate) use records::rewrite;
pub(crate) use sort::sort;
