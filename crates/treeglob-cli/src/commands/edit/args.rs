//! What all edits share: where the result goes, and what it means when nothing matches.

use std::io::Write;
use std::path::{Path, PathBuf};

use clap::Args;
use treeglob::files::InPlace;
use treeglob::stream::{self, Summary};
use treeglob::{Edit, Error, Format, Glob, Hint, Reader, Result, Setting, Writer};

use super::separator::FileSeparator;
use crate::args::{CommonArgs, FolderArgs, usage};
use crate::commands::Status;
use crate::io::{Highlighting, input, report};

#[derive(Args)]
#[command(next_help_heading = "Editing")]
pub struct EditArgs {
    /// Write the result back into each file, atomically
    #[arg(short, long, conflicts_with_all = ["file", "skip_invalid"])]
    pub in_place: bool,
    /// Print a unified diff, and change no file
    #[arg(long)]
    diff: bool,
    /// Exit with 1 if nothing matches
    #[arg(long)]
    must_match: bool,
}

/// An edit, and how its inputs are opened and its results written.
pub struct EditJob<'a> {
    pub edit: &'a Edit,
    /// The edit for an input in CSV or TSV. Only `cast` has a different one for them.
    pub table_edit: &'a Edit,
    /// The inputs, where `-` is standard input.
    pub files: Vec<PathBuf>,
    /// The flags that chose the files, if `-R` is one of them.
    pub folders: Option<&'a FolderArgs>,
    /// Whether the inputs are opened with [`CommonArgs::open_by_extension`].
    pub by_extension: bool,
    pub common: &'a CommonArgs,
}

impl EditArgs {
    /// Makes the edit in each input. `glob` has its patterns, if it has any, for the warnings.
    pub fn run(&self, job: &EditJob<'_>, glob: Option<&Glob>) -> Result<Status> {
        Ok(self.status(&self.summarize(job, glob)?))
    }

    pub fn status(&self, summary: &Summary) -> Status {
        Status::done_if(summary.matched() || !self.must_match)
    }

    /// Like [`run`](Self::run), but returns what was found.
    pub fn summarize(&self, job: &EditJob<'_>, glob: Option<&Glob>) -> Result<Summary> {
        if self.must_match {
            job.common.output.ignore_broken_pipe(&job.files);
        }
        let summary = match self {
            Self { diff: true, .. } => job.diff(),
            Self { in_place: true, .. } => job.in_place(self.must_match),
            _ => job.print(),
        }?;
        if let Some(glob) = glob {
            report::list_warnings(glob, &summary);
        }
        Ok(summary)
    }
}

impl<'a> EditJob<'a> {
    /// Creates the job for the files and folders that were named, or else for standard input.
    pub fn new(
        edit: &'a Edit,
        named: &[PathBuf],
        folders: &'a FolderArgs,
        common: &'a CommonArgs,
    ) -> Result<Self> {
        let job = Self::of_files(edit, folders.all_inputs(named, common)?, common);
        Ok(Self { folders: folders.recursive.then_some(folders), ..job })
    }

    pub fn of_files(edit: &'a Edit, files: Vec<PathBuf>, common: &'a CommonArgs) -> Self {
        Self { edit, table_edit: edit, files, folders: None, by_extension: false, common }
    }

    fn open(&self, path: &Path) -> Result<Reader<'static>> {
        if self.by_extension { self.common.open_by_extension(path) } else { self.common.open(path) }
    }

    fn edit_for(&self, format: Format) -> &Edit {
        if matches!(format, Format::Csv | Format::Tsv) { self.table_edit } else { self.edit }
    }

    /// Returns the format in which the options ask for a newly written document, or `None` if the
    /// input's layout is to be kept.
    fn new_format(&self, reader: &Reader<'_>) -> Option<Format> {
        let (output, own) = (&self.common.output, reader.format());
        let is_other = output.format().is_some_and(|format| !are_alike(format, own));
        let is_asked = output.compact || output.pretty || output.to.is_some();
        let new = (is_asked || is_other).then(|| output.format().unwrap_or(own));
        // New front matter would have no body.
        new.filter(|new| (own, *new) != (Format::Frontmatter, Format::Frontmatter))
    }

    fn rewrite(&self, reader: Reader<'_>, out: impl Write + Send) -> Result<Summary> {
        let edit = self.edit_for(reader.format());
        let Some(format) = self.new_format(&reader) else {
            return stream::edit(edit, reader, out);
        };
        let mut writer =
            Writer::new(reader.encoding_writer(out)?, format, &self.common.write_options())?;
        let summary = stream::edit_to(edit, reader, &mut writer)?;
        writer.finish().map(|()| summary)
    }

    fn print(&self) -> Result<Summary> {
        let mut readers = self.files.iter().map(|path| self.open(path));
        let Some(first) = readers.next().transpose()? else { return Ok(Summary::default()) };
        let (own, new) = (first.format(), self.new_format(&first));
        let readers = [Ok(first)].into_iter().chain(readers);
        let mut summary = Summary::default();
        match new {
            Some(format) => self.common.write(format, |writer| {
                for reader in readers {
                    let reader = reader?;
                    summary.add(stream::edit_to(self.edit_for(reader.format()), reader, writer)?);
                }
                Ok(summary)
            }),
            None => self.common.output.write_text(Highlighting::of(own), |sink| {
                self.common.output.warn_of_other_name(own);
                let mut out = FileSeparator::new(sink);
                for reader in readers {
                    let reader = reader?;
                    out.next_file(reader.format());
                    summary.add(self.rewrite(reader, &mut out)?);
                }
                Ok(summary)
            }),
        }
    }

    fn diff(&self) -> Result<Summary> {
        self.common.output.write_text(Highlighting::Plain, |sink| {
            let mut summary = Summary::default();
            for path in &self.files {
                let reader = self.open(path)?;
                let found = stream::preview(reader, &mut *sink, |old, new| self.rewrite(old, new))?;
                summary.add(found);
            }
            Ok(summary)
        })
    }

    /// Refuses the options that would treat all files of a folder alike, whatever their formats.
    fn check_formats_of_folders(&self) -> Result<()> {
        let Some(folders) = self.folders else { return Ok(()) };
        let output = &self.common.output;
        if output.compact || output.pretty || output.to.is_some() {
            folders.require_glob("--to, -c or --pretty would write every file anew")?;
        }
        if self.common.from.is_some() {
            folders.require_glob("--from would edit every file as that format")?;
        }
        Ok(())
    }

    fn in_place(&self, must_match: bool) -> Result<Summary> {
        self.check_formats_of_folders()?;
        let (mut summary, mut in_place) = (Summary::default(), InPlace::new());
        let mut failures = 0;
        for path in &self.files {
            if input::is_stdin(path) {
                let error = usage("standard input cannot be edited in place");
                return Err(error.with_hint("name a file, or leave out -i"));
            }
            let rewrite = |reader: Reader<'_>, out: &mut (dyn Write + Send)| {
                let own = reader.format();
                if let Some(format) = self.new_format(&reader).filter(|new| !are_alike(*new, own)) {
                    let error = usage(format!("an edit in place cannot turn {own} into {format}"));
                    let hint = "-o FILE writes the result to another file";
                    return Err(error.in_file(input::name(path)).with_hint(hint));
                }
                self.rewrite(reader, out)
            };
            match in_place.rewrite(path, || self.open(path), rewrite).map_err(in_place_hint) {
                Ok(found) => summary.add(found),
                Err(error) if self.folders.is_none() => return Err(error),
                Err(error) => {
                    report::error(&error);
                    failures += 1;
                }
            }
        }
        if failures > 0 {
            let count = self.files.len();
            let error = usage(format!("no file was changed, because {failures} of {count} failed"));
            return Err(error.with_hint("-g '!GLOB' leaves files out"));
        }
        if summary.matched() || !must_match {
            in_place.commit()?;
        }
        Ok(summary)
    }
}

/// Corrects a hint that suggests `--skip-invalid`. `-i` does not take that option, since the bad
/// lines would be lost for good.
fn in_place_hint(error: Error) -> Error {
    match error.advice().and_then(Hint::setting) {
        Some(Setting::SkipInvalid) => {
            error.with_hint("--skip-invalid leaves the bad lines out, with -o FILE instead of -i; --from log keeps lines of text")
        }
        _ => error,
    }
}

/// Whether two formats are the same, where JSON and JSONC count as one.
fn are_alike(a: Format, b: Format) -> bool {
    a == b || [a, b].iter().all(|format| matches!(format, Format::Json | Format::Jsonc))
}
