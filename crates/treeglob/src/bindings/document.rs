//! A text that is edited in memory, and can be saved to the file that it came from.

use std::fs;
use std::io::{Read, Write};
use std::path::{Path, PathBuf, absolute};

use super::arguments::usage;
use super::files::{create, in_file};
use super::{Arguments, CollectedWarnings, Edit, options};
use crate::files::InPlace;
use crate::format::encoding::into_text;
use crate::{Error, ErrorKind, Format, ReadOptions, Reader, Result, Value};

/// Like [`Document`](crate::Document), with all options for reading, with warnings, and in the
/// encoding of its file.
#[derive(Debug)]
pub struct Document {
    bytes: Vec<u8>,
    format: Format,
    options: ReadOptions,
    origin: Option<Origin>,
}

#[derive(Debug)]
struct Origin {
    /// It is absolute, because the program may change its directory before it saves.
    path: PathBuf,
    /// What the file held when it was last read or written.
    bytes: Vec<u8>,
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
        let origin = Origin { path: absolute(path)?, bytes: bytes.clone() };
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
        Ok(Self { bytes, format, options, origin: None })
    }

    /// Returns the format of the text.
    pub fn format(&self) -> Format {
        self.format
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

    /// Makes an edit, and returns whether anything matched. If it fails, the text stays as it was.
    pub fn apply(&mut self, edit: &Edit, warnings: &CollectedWarnings) -> Result<bool> {
        let options = self.options.clone().warnings(warnings.listener());
        let mut bytes = Vec::new();
        let reader = Reader::new(&self.bytes[..], &options)?;
        let summary = edit.keeping_layout(reader, &mut bytes, warnings)?;
        self.bytes = bytes;
        Ok(summary.matched())
    }

    /// Writes the text atomically to `path`, or else to the file that it came from.
    pub fn save(&mut self, path: Option<&Path>, warnings: &CollectedWarnings) -> Result<()> {
        let is_origin = |origin: &&mut Origin| {
            let real = |path: &Path| path.canonicalize().ok();
            path.is_none_or(|path| real(path).is_some_and(|it| Some(it) == real(&origin.path)))
        };
        if let Some(origin) = self.origin.as_mut().filter(is_origin) {
            let options = self.options.clone().warnings(warnings.listener());
            return origin.replace(&self.bytes, &options);
        }
        let path = path.ok_or_else(|| usage("the document has no file, so a path is needed"))?;
        let mut file = create(path)?;
        file.write_all(&self.bytes).map_err(|error| in_file(error, path))?;
        file.commit().map_err(|error| in_file(error, path))
    }
}

impl Origin {
    /// Replaces the file, unless that would undo what another program has written to it.
    fn replace(&mut self, bytes: &[u8], options: &ReadOptions) -> Result<()> {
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
