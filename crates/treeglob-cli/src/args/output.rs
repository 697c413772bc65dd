//! Where output goes, and in what form.

use std::cell::Cell;
use std::io::{IsTerminal, Write};
use std::path::{Path, PathBuf};

use clap::{Args, ColorChoice};
use treeglob::{Format, Result, WriteOptions, Writer};

use super::{choice, usage};
use crate::io::{Highlighting, Sink, input, report};

/// How many bytes of output are dropped after a broken pipe before the command stops, if an input
/// may never end.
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
    #[arg(long, value_name = "WHEN", default_value = "auto", hide_short_help = true)]
    color: ColorChoice,
    #[arg(skip)]
    may_discard: Cell<u64>,
}

impl OutputArgs {
    /// The format that `--to` or the extension of `-o` asks for. An extension such as `.conf` asks
    /// for none, since such a file may be meant to hold JSON.
    pub fn format(&self) -> Option<Format> {
        self.to.or_else(|| self.named_format().filter(|format| !format.has_ambiguous_names()))
    }

    fn named_format(&self) -> Option<Format> {
        Format::of_file(self.file.as_ref()?)
    }

    /// Warns if `format` is written by default into a file whose name stands for another, which
    /// would not read it back.
    pub fn warn_of_other_name(&self, format: Format) {
        if let Some(named) = self.named_format().filter(|named| *named != format)
            && self.to.is_none()
            && format.has_ambiguous_names()
        {
            let warning = usage(format!("the output is written as {format}, not as {named}"));
            report::warning(&warning.with_hint(format!("--to {named} converts it")));
        }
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

    /// Returns a test of whether a path names the file that the output goes to.
    #[cfg(unix)]
    pub fn recognizer(&self) -> impl Fn(&Path) -> bool + use<> {
        use std::fs::{File, Metadata};
        use std::os::fd::AsFd;
        use std::os::unix::fs::MetadataExt;

        let stdout = || File::from(std::io::stdout().as_fd().try_clone_to_owned()?).metadata();
        let identity = |file: std::io::Result<Metadata>| file.ok().map(|it| (it.dev(), it.ino()));
        let output = identity(self.path().map_or_else(stdout, |path| path.metadata()));
        move |path| output.is_some() && identity(path.metadata()) == output
    }

    /// Returns a test of whether a path names the file of `-o`.
    #[cfg(not(unix))]
    pub fn recognizer(&self) -> impl Fn(&Path) -> bool + use<> {
        let output = self.path().and_then(|path| path.canonicalize().ok());
        move |path| output.is_some() && path.canonicalize().ok() == output
    }

    /// Makes the command go on when the program that reads its output closes the pipe. This is for
    /// commands whose exit status depends on the rest of these inputs.
    pub fn ignore_broken_pipe(&self, files: &[PathBuf]) {
        let will_end =
            input::or_stdin(files).all(|path| input::is_regular_file(path) || path.is_dir());
        self.may_discard.set(if will_end { u64::MAX } else { MAX_DISCARDED });
    }

    /// Opens the output and calls `write` with it. An output file is replaced only if `write`
    /// succeeds.
    pub fn write_text<T>(
        &self,
        style: Highlighting,
        write: impl FnOnce(&mut Sink) -> Result<T>,
    ) -> Result<T> {
        let mut sink = Sink::open(self.path(), style, self.has_color())?;
        sink.may_discard = self.may_discard.get();
        let outcome = write(&mut sink)?;
        sink.commit()?;
        Ok(outcome)
    }

    /// Writes a text without colour as the whole output.
    pub fn write_plain(&self, text: &str) -> Result<()> {
        self.write_text(Highlighting::Plain, |sink| Ok(sink.write_all(text.as_bytes())?))
    }

    /// Like [`write_text`](Self::write_text), with a writer of values that is finished afterwards.
    pub fn write_values<T>(
        &self,
        format: Format,
        style: Highlighting,
        options: &WriteOptions,
        write: impl FnOnce(&mut Writer<'_>) -> Result<T>,
    ) -> Result<T> {
        // New front matter has no body, so `filter -o post.md post.md` would lose the post.
        if format == Format::Frontmatter
            && self.to.is_none()
            && self.named_format() == Some(format)
            && self.path().is_some_and(|path| path.is_file())
        {
            let hint = "an edit such as `remove -i` keeps the body, and --to frontmatter drops it";
            let error =
                usage("the output file exists, and would be replaced by front matter alone");
            return Err(error.with_hint(hint));
        }
        self.write_text(style, |sink| {
            let mut writer = Writer::new(sink, format, options)?;
            let outcome = write(&mut writer)?;
            writer.finish().map(|()| outcome)
        })
    }
}
