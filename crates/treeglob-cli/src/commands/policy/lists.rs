//! The lists of the `globs` commands, from arguments and files.

use std::path::PathBuf;

use clap::Args;
use treeglob::{Delimiter, Glob, GlobOptions, Result};

use crate::args::{VariableArgs, read_glob};
use crate::io::input;

#[derive(Args)]
pub struct Lists {
    /// Read patterns from FILE, in place of an argument; may be repeated
    #[arg(short = 'f', long = "pattern-file", value_name = "FILE")]
    pattern_files: Vec<PathBuf>,
    /// Ignore letter case in keys and conditions
    #[arg(long)]
    ignore_case: bool,
    /// Let * match keys alone, and no indexes
    #[arg(long)]
    keys_only: bool,
    #[command(flatten)]
    variables: VariableArgs,
}

impl Lists {
    fn options(&self, delimiter: &Delimiter) -> Result<GlobOptions> {
        let options = self.variables.options(delimiter)?;
        Ok(options.ignore_case(self.ignore_case).keys_only(self.keys_only))
    }

    /// A list for each argument and for each file.
    pub fn each(&self, texts: &[String], delimiter: &Delimiter) -> Result<Vec<Glob>> {
        let options = self.options(delimiter)?;
        let given = texts.iter().map(|text| Glob::with_options(text, &options));
        given.chain(self.pattern_files.iter().map(|path| read_glob(path, &options))).collect()
    }

    /// The list of the argument, or else that of all files together.
    pub fn one(&self, text: Option<String>, delimiter: &Delimiter) -> Result<Glob> {
        if let Some(text) = text {
            return Glob::with_options(&text, &self.options(delimiter)?);
        }
        let (options, mut joined) = (self.options(delimiter)?.comments(true), String::new());
        for path in &self.pattern_files {
            let text = input::read_text(path)?;
            match Glob::with_options(&text, &options) {
                // An error without a line is about the list as a whole, for instance that it only
                // denies. The other files may make up for that.
                Err(error) if error.line().is_none() && self.pattern_files.len() > 1 => {}
                Err(error) => return Err(error.in_file(input::name(path))),
                Ok(_) => {}
            }
            joined.extend([&text, "\n"]);
        }
        Glob::with_options(&joined, &options)
    }
}
