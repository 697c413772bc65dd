//! Streaming from one file to another. The target is replaced atomically, and only on success.

use std::io::Write;
use std::path::Path;

use super::arguments::{fill, usage};
use super::{Arguments, CollectedWarnings, Edit, options};
use crate::files::{InPlace, OutputFile};
use crate::stream::{self, ConvertOptions, FilterOptions, FindOptions, Summary};
use crate::{Error, Format, ReadOptions, Reader, Result, WriteOptions, Writer};

type Work = Box<dyn FnOnce(Reader<'_>, &mut Writer<'_>) -> Result<Summary>>;

/// Runs the query that has the name of the command `kind`, and returns whether anything matched.
pub fn query(
    kind: &str,
    source: &Path,
    target: &Path,
    mut arguments: Arguments,
    warnings: &CollectedWarnings,
) -> Result<bool> {
    let mut read = options::read(&mut arguments, warnings)?.expect_lines(kind == "unflatten");
    fill!(read, arguments; skip_invalid, threads, embedded);
    let mut output = Output::new(target, &mut arguments, warnings)?;
    let work = work(kind, &mut arguments, &read)?;
    arguments.finish()?;

    let reader = Reader::open(source, &read)?;
    let default = match (kind, reader.format) {
        ("get" | "find", _) | ("unflatten", Format::Lines) => Format::Json,
        ("flatten", _) => Format::Lines,
        (_, Format::Log) => Format::Jsonl,
        (_, own) => own,
    };
    if is_same_file(source, target) && !reader.is_compressed() {
        let written = output.format().unwrap_or(default);
        let loses_lines = read.skip_invalid || reader.format == Format::Log;
        if loses_lines || kind == "find" || !are_alike(written, reader.format) {
            let error =
                usage("the target is the source, which would lose its format or some lines");
            return Err(in_file(error.with_hint("name another target"), target));
        }
    }
    let has_lines = reader.format.holds_records() || reader.format == Format::Log;
    output.options.compact |= kind == "get" && has_lines;
    let summary = output.write(default, |writer| work(reader, writer))?;
    warnings.extend(summary.warnings());
    Ok(summary.matched())
}

fn work(kind: &str, arguments: &mut Arguments, read: &ReadOptions) -> Result<Work> {
    let without_list = |()| Summary::default();
    Ok(match kind {
        "filter" => {
            let glob = options::patterns(arguments, &read.delimiter)?;
            let mut options = FilterOptions::new();
            fill!(options, arguments; gaps);
            Box::new(move |reader, writer| stream::filter(&glob, reader, writer, &options))
        }
        "get" => {
            let glob = options::patterns(arguments, &read.delimiter)?;
            let options = options::get(arguments, &glob)?;
            Box::new(move |reader, writer| stream::get(&glob, reader, writer, &options))
        }
        "find" => {
            let glob = options::patterns(arguments, &read.delimiter)?;
            let mut options = FindOptions::new();
            fill!(options, arguments; values, steps, max);
            Box::new(move |reader, writer| stream::find(&glob, reader, writer, &options))
        }
        "flatten" => {
            let options = options::flatten(arguments)?;
            Box::new(move |reader, out| stream::flatten(reader, out, &options).map(without_list))
        }
        "unflatten" => {
            let options = options::unflatten(arguments)?;
            Box::new(move |reader, out| stream::unflatten(reader, out, &options).map(without_list))
        }
        "convert" => {
            let mut options = ConvertOptions::new();
            fill!(options, arguments; sort_keys);
            Box::new(move |reader, out| stream::convert(reader, out, &options).map(without_list))
        }
        _ => return Err(usage(format!("there is no query {kind:?}"))),
    })
}

/// Makes an edit, and returns whether anything matched. Without a `target`, the source is replaced.
/// A target that is the source counts as none. The layout is kept unless the arguments or the
/// target's name ask for a new one.
pub fn edit(
    edit: &Edit,
    source: &Path,
    target: Option<&Path>,
    mut arguments: Arguments,
    warnings: &CollectedWarnings,
) -> Result<bool> {
    let mut read = edit.read_options(&mut arguments, warnings)?;
    fill!(read, arguments; skip_invalid, threads);
    let output = Output::new(target.unwrap_or(source), &mut arguments, warnings)?;
    arguments.finish()?;
    let is_new_layout_asked = output.to.is_some() || output.options.compact;

    let Some(target) = target.filter(|target| !is_same_file(source, target)) else {
        if is_new_layout_asked {
            let message = "an edit in place keeps the format and the layout";
            return Err(usage(format!("{message}; name a target other than the source")));
        }
        let mut files = InPlace::new();
        let open = || Reader::open(source, &read);
        let summary = files
            .rewrite(source, open, |reader, out| edit.keeping_layout(reader, out, warnings))?;
        return files.commit().map(|()| summary.matched());
    };
    let reader = Reader::open(source, &read)?;
    let own = reader.format;
    let summary = if is_new_layout_asked || output.format().is_some_and(|it| !are_alike(it, own)) {
        output.write(own, |writer| edit.converting(reader, writer, warnings))?
    } else {
        replacing(target, |file| edit.keeping_layout(reader, file, warnings))?
    };
    Ok(summary.matched())
}

pub(super) fn is_same_file(a: &Path, b: &Path) -> bool {
    a.canonicalize().is_ok_and(|a| b.canonicalize().is_ok_and(|b| a == b))
}

/// The format that the name of a file asks for. An extension such as `.conf` asks for none.
pub(super) fn format_of_name(path: &Path) -> Option<Format> {
    Format::of_file(path).filter(|it| !it.has_ambiguous_names())
}

pub(super) fn are_alike(a: Format, b: Format) -> bool {
    a == b || [a, b].iter().all(|format| matches!(format, Format::Json | Format::Jsonc))
}

/// A target, and how new documents are written to it.
struct Output<'a> {
    path: &'a Path,
    to: Option<Format>,
    options: WriteOptions,
}

impl<'a> Output<'a> {
    fn new(
        path: &'a Path,
        arguments: &mut Arguments,
        warnings: &CollectedWarnings,
    ) -> Result<Self> {
        Ok(Self {
            path,
            to: arguments.optional("to")?,
            options: options::write(arguments, warnings)?,
        })
    }

    /// The format that is asked for.
    fn format(&self) -> Option<Format> {
        self.to.or_else(|| format_of_name(self.path))
    }

    fn write(
        &self,
        default: Format,
        write: impl FnOnce(&mut Writer<'_>) -> Result<Summary>,
    ) -> Result<Summary> {
        let format = self.format().unwrap_or(default);
        // New front matter has no body, so it would wipe out the text of a post.
        if format == Format::Frontmatter && self.to.is_none() && self.path.is_file() {
            let error = usage("the target exists, and would be replaced by front matter alone");
            return Err(in_file(error, self.path));
        }
        replacing(self.path, |file| {
            let mut writer = Writer::new(file, format, &self.options)?;
            let summary = write(&mut writer)?;
            writer.finish().map(|()| summary)
        })
    }
}

fn replacing(
    path: &Path,
    write: impl FnOnce(&mut (dyn Write + Send)) -> Result<Summary>,
) -> Result<Summary> {
    let mut file = create(path)?;
    let summary = write(&mut file)?;
    file.commit().map_err(|error| in_file(error, path))?;
    Ok(summary)
}

pub(super) fn create(path: &Path) -> Result<OutputFile> {
    if path.extension().is_some_and(|end| end == "gz" || end == "zst") {
        return Err(in_file(usage("compressed files can be read, but not written"), path));
    }
    OutputFile::create(path).map_err(|error| in_file(error, path))
}

pub(super) fn in_file(error: impl Into<Error>, path: &Path) -> Error {
    error.into().in_file(path.display().to_string())
}
