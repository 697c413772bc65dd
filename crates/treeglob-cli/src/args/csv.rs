//! The flags of CSV and TSV.

use clap::Args;
use treeglob::{CsvOptions, EmptyCells};

use super::choice;

#[derive(Args)]
#[command(next_help_heading = "CSV and TSV")]
pub struct CsvArgs {
    /// Take each header as one key, not as a path
    #[arg(long, hide_short_help = true)]
    pub flat: bool,
    /// Read every cell as a string, also one that spells a number or a boolean
    #[arg(long, hide_short_help = true)]
    strings: bool,
    /// What an empty cell is read as
    #[arg(long, value_name = "AS", default_value = "null", hide_short_help = true)]
    #[arg(value_parser = choice::<EmptyCells>(EmptyCells::NAMES))]
    empty: EmptyCells,
    /// Neither add nor take off the ' that keeps a spreadsheet from running a cell as a formula
    #[arg(long, hide_short_help = true)]
    raw_cells: bool,
    /// What stands between the cells of CSV [default: found out when reading, else a comma]
    #[arg(long, value_name = "CHAR", value_parser = separator, hide_short_help = true)]
    csv_separator: Option<char>,
    /// Read each row as an array, and write no header
    #[arg(long, hide_short_help = true)]
    no_header: bool,
    /// Pass over the lines that start with CHAR
    #[arg(long, value_name = "CHAR", hide_short_help = true)]
    comment: Option<char>,
    /// Take quotes for plain characters
    #[arg(long, hide_short_help = true)]
    no_quotes: bool,
}

fn separator(text: &str) -> Result<char, &'static str> {
    match text {
        "tab" | "\\t" => Ok('\t'),
        _ => text.parse().map_err(|_| "expected one character, or `tab`"),
    }
}

impl CsvArgs {
    pub fn options(&self) -> CsvOptions {
        CsvOptions::new()
            .flat(self.flat)
            .strings(self.strings)
            .empty(self.empty)
            .raw_cells(self.raw_cells)
            .separator(self.csv_separator)
            .no_header(self.no_header)
            .comment(self.comment)
            .no_quotes(self.no_quotes)
            .offer_options(true)
    }
}
