//! The options of CSV and TSV.

use crate::options::{choices, options};

options! {
    /// How CSV and TSV are read and written.
    ///
    /// ```
    /// use treeglob::{CsvOptions, EmptyCells, Format, ReadOptions, Reader};
    ///
    /// let csv = CsvOptions::new().strings(true).empty(EmptyCells::Omit);
    /// let options = ReadOptions::new().format(Some(Format::Csv)).csv(csv);
    /// let records = Reader::new(&b"user.id;note\n7;\n"[..], &options)?.into_value()?;
    /// assert_eq!(records.to_string(), r#"[{"user":{"id":"7"}}]"#);
    /// # Ok::<(), treeglob::Error>(())
    /// ```
    pub struct CsvOptions {
        /// Whether each header is one key, not a path.
        flat: bool = false,
        /// Whether every cell is a string, also one that spells a number or a boolean.
        strings: bool = false,
        /// What an empty cell is read as.
        empty: EmptyCells = EmptyCells::Null,
        /// Whether cells go without the `'` that keeps a spreadsheet from running them as formulas.
        raw_cells: bool = false,
        /// The ASCII character between the cells of CSV; TSV has tabs. Without one, reading finds it
        /// out, and writing uses the comma.
        separator: Option<char> = None,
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
