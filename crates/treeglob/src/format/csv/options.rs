//! The options of CSV and TSV.

use crate::options::{choices, options};

options! {
    /// How CSV and TSV are read and written.
    pub struct CsvOptions {
        /// Whether each header is one key, not a path.
        flat: bool = false,
        /// Whether every cell is a string, also one that spells a number or a boolean.
        strings: bool = false,
        /// What an empty cell is read as.
        empty: EmptyCells = EmptyCells::Null,
        /// Whether cells go without the `'` that keeps a spreadsheet from running them as formulas.
        raw_cells: bool = false,
    }
}

choices! {
    /// What an empty cell is read as.
    pub enum EmptyCells {
        /// `null`.
        Null = "null",
        /// The empty string.
        String = "string",
        /// Nothing: the key is left out.
        Omit = "omit",
    }
}
