//! Where output goes, and in what form.

use std::cell::Cell;
use std::io::IsTerminal;
use std::path::PathBuf;

use clap::{Args, ColorChoice};
use treeglob::{Format, Result};

use super::choice;
use crate::io::{Highlighting, Sink, input};

/// How much output is made for no reader, from an input that may never end.
const MAX_DISCARDED: u64 = 1 << 20;

#[derive(Args)]
#[command(next_help_heading = "Output")]
pub struct OutputArgs {
    /// The output's format
    #[arg(long, value_name = "FORMAT", value_parser = choice::<Format>(Format::NAMES))]
    pub to: Option<Format>,
    /// Print each JSON document on one line
    #[arg(short, long, overrides_with_all = ["pretty", "compact"])]
    pub compact: bool,
    /// Indent JSON by two spaces
    #[arg(long, overrides_with_all = ["pretty", "compact"])]
    pub pretty: bool,
    /// Write to FILE, atomically, in the format of its extension
    #[arg(short = 'o', long = "output", value_name = "FILE")]
    pub file: Option<PathBuf>,
    /// When to use colour
    #[arg(long, value_name = "WHEN", default_value = "auto")]
    color: ColorChoice,
    #[arg(skip)]
    may_discard: Cell<u64>,
}

impl OutputArgs {
    /// The format that `--to` or the extension of `-o` asks for.
    pub fn format(&self) -> Option<Format> {
        self.to.or_else(|| Format::of_file(self.file.as_ref()?))
    }

    pub fn is_terminal(&self) -> bool {
        self.path().is_none() && std::io::stdout().is_terminal()
    }

    pub fn has_color(&self) -> bool {
        let is_set = |name| std::env::var_os(name).is_some_and(|value| !value.is_empty());
        let is_dumb = || std::env::var_os("TERM").is_some_and(|name| name == "dumb");
        match self.color {
            ColorChoice::Auto => self.is_terminal() && !is_set("NO_COLOR") && !is_dumb(),
            choice => choice == ColorChoice::Always,
        }
    }

    fn path(&self) -> Option<&PathBuf> {
        self.file.as_ref().filter(|path| path.as_os_str() != "-")
    }

    /// Has the command go on when the reader of its output goes away, because its exit status
    /// depends on the rest of these inputs.
    pub fn outlast_reader(&self, files: &[PathBuf]) {
        let will_end = input::or_stdin(files).all(input::is_regular_file);
        self.may_discard.set(if will_end { u64::MAX } else { MAX_DISCARDED });
    }

    /// Lets `write` write text. A file gets it only if that succeeds.
    pub fn write_text<T>(
        &self,
        paint: Highlighting,
        write: impl FnOnce(&mut Sink) -> Result<T>,
    ) -> Result<T> {
        let mut sink =
            Sink::open(self.path(), paint, self.has_color())?.discarding(self.may_discard.get());
        let outcome = write(&mut sink)?;
        sink.commit()?;
        Ok(outcome)
    }
}
