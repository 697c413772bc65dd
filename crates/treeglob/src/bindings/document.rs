//! A text that is edited in memory, and can be saved to the file that it came from.

use std::fs;
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf, absolute};

use super::arguments::usage;
use super::files::{are_alike, create, format_of_name, in_file, is_same_file};
use super::{Arguments, CollectedWarnings, Edit, options};
use crate::files::InPlace;
use crate::format::encoding::into_text;
use crate::{Annotations, Delimiter, Error, ErrorKind, Format, ReadOptions, Reader, Result, Value};

/// Like [`Document`](crate::Document), with all options for reading, with warnings, and in the
/// encoding of its file.
#[derive(Clone, Debug)]
pub struct Document {
    bytes: Vec<u8>,
    format: Format,
    options: ReadOptions,
    /// The delimiter, if the caller has given one.
    delimiter: Option<Delimiter>,
    origin: Option<Origin>,
}

#[derive(Clone, Debug)]
struct Origin {
    /// It is absolute, because the program may change its directory before it saves.
    path: PathBuf,
    /// What the file held when it was last read or written.
    bytes: Vec<u8>,
    /// Whether an edit has left out text that it could not read, of which the file has the only copy.
    has_dropped_text: bool,
}

impl Document {
    /// Reads a text.
    pub fn parse(
        bytes: Vec<u8>,
        arguments: Arguments,
        warnings: &CollectedWarnings,
    ) -> Result<Self> {
        Self::new(bytes, None, arguments, warnings)
    }

    /// Reads a file.
    pub fn open(path: &Path, arguments: Arguments, warnings: &CollectedWarnings) -> Result<Self> {
        let bytes = fs::read(path).map_err(|error| in_file(error, path))?;
        let origin =
            Origin { path: absolute(path)?, bytes: bytes.clone(), has_dropped_text: false };
        let document = Self::new(bytes, Some(path), arguments, warnings)?;
        Ok(Self { origin: Some(origin), ..document })
    }

    fn new(
        bytes: Vec<u8>,
        path: Option<&Path>,
        mut arguments: Arguments,
        warnings: &CollectedWarnings,
    ) -> Result<Self> {
        let options = options::read(&mut arguments, warnings)?;
        let delimiter = arguments.optional("delimiter")?;
        arguments.finish()?;
        // A reader that knows the file also detects comments in a .json file.
        let reader = match path {
            Some(path) => Reader::open_through(path, &options, |_| &bytes[..])?,
            None => Reader::new(&bytes[..], &options)?,
        };
        if reader.is_compressed() {
            let error = usage("a compressed file cannot be opened as a document");
            return Err(error.with_hint("the streaming functions read it"));
        }
        let format = reader.format();
        let name = reader.options.name.clone();
        reader.into_iter().try_for_each(|value| value.map(drop))?;
        let options = options.format(Some(format)).name(name).warnings(Default::default());
        Ok(Self { bytes, format, options, delimiter, origin: None })
    }

    /// Returns the format of the text.
    pub fn format(&self) -> Format {
        self.format
    }

    /// Returns the delimiter that the edits of this document must have, if one was given.
    pub fn delimiter(&self) -> Option<&str> {
        self.delimiter.as_ref().map(Delimiter::as_str)
    }

    /// Returns the text as it is now, in UTF-8.
    pub fn text(&self) -> Result<String> {
        let mut text = Vec::new();
        Reader::new(&self.bytes[..], &self.options)?.bytes.read_to_end(&mut text)?;
        into_text(text)
    }

    /// Returns the one document of the text, or an array of its records.
    pub fn value(&self) -> Result<Value> {
        Reader::new(&self.bytes[..], &self.options)?.into_value()
    }

    /// Returns an array with each document or record.
    pub fn values(&self) -> Result<Value> {
        Reader::new(&self.bytes[..], &self.options.clone().slurp(false))?.into_iter().collect()
    }

    /// Returns a reader for an edit that takes nodes from here, with their tags and spellings.
    pub(super) fn annotated(&self, kept: Annotations) -> Result<Reader<'_>> {
        Reader::new(&self.bytes[..], &self.options.clone().annotations(kept))
    }

    /// Makes an edit, and returns whether anything matched. If it fails, the text stays as it was.
    pub fn apply(&mut self, edit: &Edit, warnings: &CollectedWarnings) -> Result<bool> {
        edit.check_delimiter(self.delimiter.as_ref())?;
        let options = self.options.clone().warnings(warnings.listener());
        let mut bytes = Vec::new();
        let reader = Reader::new(&self.bytes[..], &options)?;
        let summary = edit.keeping_layout(reader, &mut bytes, warnings)?;
        if let Some(origin) = self.origin.as_mut().filter(|_| self.format == Format::Log) {
            // It is not known yet where the text will be saved, so only note what `save` must refuse.
            let mut reader = Reader::new(&self.bytes[..], &self.options)?;
            reader.is_in_place = true;
            let in_place = edit.keeping_layout(reader, io::sink(), &CollectedWarnings::default());
            origin.has_dropped_text |= in_place.is_err();
        }
        self.bytes = bytes;
        Ok(summary.matched())
    }

    /// Writes the text atomically to `path`, or else to the file that it came from.
    pub fn save(&mut self, path: Option<&Path>, warnings: &CollectedWarnings) -> Result<()> {
        let is_origin = |origin: &&mut Origin| path.is_none_or(|it| is_same_file(it, &origin.path));
        if let Some(origin) = self.origin.as_mut().filter(is_origin) {
            let options = self.options.clone().warnings(warnings.listener());
            return origin.replace(&self.bytes, &options);
        }
        let path = path.ok_or_else(|| usage("the document has no file, so a path is needed"))?;
        if let Some(named) = format_of_name(path).filter(|it| !are_alike(*it, self.format)) {
            let (own, named) = (self.format.name(), named.name());
            let warning = usage(format!("the text is saved as {own}, but the name says {named}"));
            warnings.extend([in_file(warning.with_hint("stream.convert changes a format"), path)]);
        }
        let mut file = create(path)?;
        file.write_all(&self.bytes).map_err(|error| in_file(error, path))?;
        file.commit().map_err(|error| in_file(error, path))
    }
}

impl Origin {
    /// Replaces the file, unless that would undo what another program has written to it.
    fn replace(&mut self, bytes: &[u8], options: &ReadOptions) -> Result<()> {
        if self.has_dropped_text {
            let error = usage("an edit has left out broken or cut-off JSON, which would be lost");
            return Err(in_file(error.with_hint("save to another file"), &self.path));
        }
        let mut files = InPlace::new();
        let open = || Reader::open(&self.path, options);
        files.rewrite(&self.path, open, |_, out| {
            if fs::read(&self.path)? != self.bytes {
                let message = "the file has changed since it was opened, so nothing was written";
                return Err(in_file(Error::new(ErrorKind::Conflict, message), &self.path));
            }
            Ok(out.write_all(bytes)?)
        })?;
        files.commit()?;
        self.bytes = bytes.into();
        Ok(())
    }
}
