//! What all edits share: where the result goes, and what it means when nothing matches.

use std::io::Write;
use std::path::{Path, PathBuf};

use clap::Args;
use treeglob::files::InPlace;
use treeglob::stream::{self, Summary};
use treeglob::{Edit, Error, Format, Glob, Hint, Reader, Result, Setting, Writer};

use super::separator::FileSeparator;
use crate::args::{CommonArgs, usage};
use crate::commands::Status;
use crate::io::{Highlighting, input, report};

#[derive(Args)]
#[command(next_help_heading = "Editing")]
pub struct EditArgs {
    /// Write the result back into each file, atomically
    #[arg(short, long, conflicts_with_all = ["file", "skip_invalid"])]
    in_place: bool,
    /// Print a unified diff, and change no file
    #[arg(long)]
    diff: bool,
    /// Exit with 1 if nothing matches
    #[arg(long)]
    must_match: bool,
}

/// An edit, and how its inputs are opened and its results written.
struct EditJob<'a> {
    /// The edit for an input of each format.
    edit: &'a dyn Fn(Format) -> &'a Edit,
    common: &'a CommonArgs,
    open: &'a dyn Fn(&Path) -> Result<Reader<'static>>,
}

impl EditArgs {
    /// Makes an edit in each file, or in standard input. A warning names `glob` if nothing matches.
    pub fn run(
        &self,
        edit: &Edit,
        glob: &Glob,
        files: &[PathBuf],
        common: &CommonArgs,
    ) -> Result<Status> {
        self.run_by_format(|_| edit, glob, files, common)
    }

    /// As [`run`](Self::run), for an edit that depends on the format of each input.
    pub fn run_by_format<'e>(
        &self,
        edit: impl Fn(Format) -> &'e Edit,
        glob: &Glob,
        files: &[PathBuf],
        common: &CommonArgs,
    ) -> Result<Status> {
        let job = EditJob { edit: &|format| edit(format), common, open: &|path| common.open(path) };
        self.run_job(&job, glob, files)
    }

    /// As [`run`](Self::run), for a command that also reads a file of another kind.
    pub fn run_beside_source(
        &self,
        edit: &Edit,
        glob: &Glob,
        files: &[PathBuf],
        common: &CommonArgs,
    ) -> Result<Status> {
        let job = EditJob { edit: &|_| edit, common, open: &|path| common.open_by_extension(path) };
        self.run_job(&job, glob, files)
    }

    fn run_job(&self, job: &EditJob<'_>, glob: &Glob, files: &[PathBuf]) -> Result<Status> {
        let summary = self.perform(job, files)?;
        report::list_warnings(glob, &summary);
        Ok(Status::done_if(summary.matched() || !self.must_match))
    }

    /// Makes an edit that has no patterns in one of several kinds of file, as `merge` does.
    pub fn run_on(&self, edit: &Edit, file: &Path, common: &CommonArgs) -> Result<Status> {
        let job = EditJob { edit: &|_| edit, common, open: &|path| common.open_by_extension(path) };
        let summary = self.perform(&job, &[file.to_owned()])?;
        Ok(Status::done_if(summary.matched() || !self.must_match))
    }

    fn perform(&self, job: &EditJob<'_>, files: &[PathBuf]) -> Result<Summary> {
        if self.must_match {
            job.common.output.outlast_reader(files);
        }
        match self {
            Self { diff: true, .. } => job.diff(files),
            Self { in_place: true, .. } => {
                job.in_place(files, self.must_match).map_err(advice_for_in_place)
            }
            _ => job.print(files),
        }
    }
}

impl EditJob<'_> {
    /// The format of the new document that is asked for, if the input's layout is not to be kept.
    fn new_format(&self, reader: &Reader<'_>) -> Option<Format> {
        let (output, own) = (&self.common.output, reader.format());
        let is_other = output.format().is_some_and(|format| !are_alike(format, own));
        let is_asked = output.compact || output.pretty || output.to.is_some();
        (is_asked || is_other).then(|| output.format().unwrap_or(own))
    }

    fn rewrite(&self, reader: Reader<'_>, out: impl Write + Send) -> Result<Summary> {
        let edit = (self.edit)(reader.format());
        let Some(format) = self.new_format(&reader) else {
            return stream::edit(edit, reader, out);
        };
        let mut writer = Writer::new(out, format, &self.common.write_options())?;
        let summary = stream::edit_to(edit, reader, &mut writer)?;
        writer.finish().map(|()| summary)
    }

    fn print(&self, files: &[PathBuf]) -> Result<Summary> {
        let mut readers = input::or_stdin(files).map(self.open);
        let Some(first) = readers.next().transpose()? else { return Ok(Summary::default()) };
        let (own, new) = (first.format(), self.new_format(&first));
        let readers = [Ok(first)].into_iter().chain(readers);
        let mut summary = Summary::default();
        match new {
            Some(format) => self.common.write(format, |writer| {
                for reader in readers {
                    let reader = reader?;
                    summary.add(stream::edit_to((self.edit)(reader.format()), reader, writer)?);
                }
                Ok(summary)
            }),
            None => self.common.output.write_text(Highlighting::of(own), |sink| {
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

    fn diff(&self, files: &[PathBuf]) -> Result<Summary> {
        self.common.output.write_text(Highlighting::Plain, |sink| {
            let mut summary = Summary::default();
            for path in input::or_stdin(files) {
                let reader = (self.open)(path)?;
                summary
                    .add(stream::preview(reader, &mut *sink, |old, new| self.rewrite(old, new))?);
            }
            Ok(summary)
        })
    }

    fn in_place(&self, files: &[PathBuf], must_match: bool) -> Result<Summary> {
        let (mut summary, mut in_place) = (Summary::default(), InPlace::new());
        for path in input::or_stdin(files) {
            if input::is_stdin(path) {
                let error = usage("standard input cannot be edited in place");
                return Err(error.with_hint("name a file, or leave out -i"));
            }
            summary.add(in_place.rewrite(
                path,
                || (self.open)(path),
                |reader, out| {
                    let own = reader.format();
                    if let Some(format) =
                        self.new_format(&reader).filter(|new| !are_alike(*new, own))
                    {
                        let error =
                            usage(format!("an edit in place cannot turn {own} into {format}"));
                        let hint = "-o FILE writes the result to another file";
                        return Err(error.in_file(input::name(path)).with_hint(hint));
                    }
                    self.rewrite(reader, out)
                },
            )?);
        }
        if summary.matched() || !must_match {
            in_place.commit()?;
        }
        Ok(summary)
    }
}

/// `-i` does not take `--skip-invalid`, since the bad lines would be lost for good.
fn advice_for_in_place(error: Error) -> Error {
    match error.advice().and_then(Hint::setting) {
        Some(Setting::SkipInvalid) => {
            error.with_hint("--skip-invalid leaves the bad lines out, with -o FILE instead of -i")
        }
        _ => error,
    }
}

fn are_alike(a: Format, b: Format) -> bool {
    a == b || [a, b].iter().all(|format| matches!(format, Format::Json | Format::Jsonc))
}
