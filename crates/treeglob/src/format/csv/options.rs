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
        /// Whether each header is a single key. By default a header is a path, so `user.id` makes a
        /// nested object.
        flat: bool = false,
        /// Whether every cell is read as a string, even one that looks like a number or a boolean.
        strings: bool = false,
        /// What an empty cell is read as.
        empty: EmptyCells = EmptyCells::Null,
        /// Whether to turn off the formula guard. By default, text that a spreadsheet would run as
        /// a formula is written with a `'` in front, and reading removes that `'`.
        raw_cells: bool = false,
        /// The ASCII character between the cells of CSV. By default, reading detects it and writing
        /// uses a comma. TSV is written with tabs.
        separator: Option<char> = None,
        /// Whether the table has no header. Each row is then read as an array, and no header is
        /// written.
        no_header: bool = false,
        /// The ASCII punctuation that starts a comment line. Reading passes such lines over, and an
        /// edit keeps them.
        comment: Option<char> = None,
        /// Whether quotes are plain characters, so that no cell can hold the separator or a line
        /// break. A [`stream`](crate::stream) from TSV to CSV, or back, still writes quotes.
        no_quotes: bool = false,
        /// Whether to report a warning that offers one of these three options, if the header starts
        /// with `#` or is all numbers, or if a quoted cell of TSV spans lines.
        offer_options: bool = false,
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
