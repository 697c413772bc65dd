//! Writing results back into their files: only those that differ, and only once all are ready.

use std::fs::{self, File, Metadata};
use std::io::{self, BufRead, BufReader, Read, Seek, Write};
use std::path::{Path, PathBuf};

use super::platform;
use super::replacement::{FinishedReplacement, Replacement};
use crate::{Error, ErrorKind, Hint, Reader, Result, Setting, Warnings};

/// Rewrites several files in place. None is replaced before all of them are ready, and one whose
/// text stays the same is not touched.
///
/// ```
/// use treeglob::files::InPlace;
/// use treeglob::{Edit, Glob, ReadOptions, Reader, stream};
///
/// # let folder = tempfile::tempdir()?;
/// # let path = &folder.path().join("app.json");
/// std::fs::write(path, r#"{ "port": 80 }"#)?;
/// let edit = Edit::set(&Glob::new("port")?, 443);
/// let mut files = InPlace::new();
/// let open = || Reader::open(path, &ReadOptions::new());
/// files.rewrite(path, open, |reader, out| stream::edit(&edit, reader, out))?;
/// files.commit()?;
/// assert_eq!(std::fs::read_to_string(path)?, r#"{ "port": 443 }"#);
/// # Ok::<(), treeglob::Error>(())
/// ```
#[derive(Debug, Default)]
#[must_use = "no file changes without `commit`"]
pub struct InPlace {
    changed: Vec<ChangedFile>,
}

/// A file whose new text is on the disk beside it. It holds no open file.
#[derive(Debug)]
struct ChangedFile {
    path: PathBuf,
    /// The metadata from before the file was read, to detect a change by another program.
    metadata: Metadata,
    new: FinishedReplacement,
    warnings: Warnings,
}

impl InPlace {
    /// Starts with no file. If it is dropped before [`commit`](Self::commit), no file changes.
    pub fn new() -> Self {
        Self::default()
    }

    /// Prepares the new text of a file. `open` must open that file for reading, and `rewrite` must
    /// write the whole new text. Returns what `rewrite` returns. It reads the text that is on the disk,
    /// so if one path is rewritten twice before a commit, only the later text counts.
    ///
    /// # Errors
    ///
    /// Fails if one of the closures does, if the file is compressed or is no regular file, if the
    /// reader skips invalid lines, or if the file could not be
    /// replaced by a file with the same owner, permissions and attributes.
    pub fn rewrite<'r, T>(
        &mut self,
        path: impl AsRef<Path>,
        open: impl FnOnce() -> Result<Reader<'r>>,
        rewrite: impl FnOnce(Reader<'r>, &mut (dyn Write + Send)) -> Result<T>,
    ) -> Result<T> {
        let path = path.as_ref();
        let metadata = fs::metadata(path).map_err(|error| in_file(error, path))?;
        let mut text = ComparedText::new(path, &metadata).map_err(|error| in_file(error, path))?;
        let reader = Reader { is_in_place: true, ..open()? };
        if reader.is_compressed() {
            let error = Error::new(ErrorKind::Usage, "a compressed file cannot be edited in place");
            let rest = ", and compress the output into a new file";
            let hint = Hint::naming("leave out ", Setting::InPlace, rest);
            return Err(in_file(error, path).with_advice(hint));
        }
        if reader.options.skip_invalid {
            let message = "an edit in place would lose the invalid lines that are skipped";
            return Err(in_file(Error::new(ErrorKind::Usage, message), path));
        }
        let warnings = reader.options.warnings.clone();
        let outcome = rewrite(reader, &mut text)?;
        if let Some(new) = text.finish().map_err(|error| in_file(error, path))? {
            self.changed.push(ChangedFile { path: path.into(), metadata, new, warnings });
        }
        Ok(outcome)
    }

    /// Replaces each file whose text has changed. If one has other hard links, which keep the old
    /// text, the [`Warnings`] of its reader get a warning.
    ///
    /// # Errors
    ///
    /// Fails before it replaces any file if another program has written to one of them since it was
    /// read. If a rename fails, the files before that one stay replaced.
    pub fn commit(self) -> Result<()> {
        for ChangedFile { path, metadata, .. } in &self.changed {
            let now = fs::metadata(path).map_err(|error| in_file(error, path))?;
            if (now.len(), now.modified().ok()) != (metadata.len(), metadata.modified().ok()) {
                let message = "the file changed while it was being edited, so nothing was written";
                let error = in_file(Error::new(ErrorKind::Conflict, message), path);
                return Err(error.with_hint("try again once the other program has finished"));
            }
        }
        for ChangedFile { path, metadata, new, warnings } in self.changed {
            new.commit().map_err(|error| in_file(error, &path))?;
            if platform::has_hard_links(&metadata) {
                let message = "the other hard links to this file keep the old text";
                warnings.warn(Error::new(ErrorKind::Conflict, message));
            }
        }
        Ok(())
    }
}

/// The new text of a file. It is compared with the old, and stored only from the first difference.
struct ComparedText<'p> {
    path: &'p Path,
    old: BufReader<File>,
    /// How many bytes have been the same.
    same: u64,
    new: Option<Replacement>,
}

impl<'p> ComparedText<'p> {
    fn new(path: &'p Path, metadata: &Metadata) -> io::Result<Self> {
        if !metadata.is_file() {
            return Err(io::Error::other("only a regular file can be edited in place"));
        }
        let old = BufReader::with_capacity(64 << 10, File::open(path)?);
        Ok(Self { path, old, same: 0, new: None })
    }

    /// Returns `None` if the text is the old one.
    fn finish(mut self) -> io::Result<Option<FinishedReplacement>> {
        if self.new.is_none() && !self.old.fill_buf()?.is_empty() {
            self.start_replacement()?;
        }
        self.new.map(Replacement::finish).transpose()
    }

    /// Starts the replacement with the bytes that have been the same so far.
    fn start_replacement(&mut self) -> io::Result<()> {
        let mut new = Replacement::new(self.path)?;
        self.old.rewind()?;
        io::copy(&mut self.old.by_ref().take(self.same), &mut new.file)?;
        self.new = Some(new);
        Ok(())
    }

    fn append(&mut self, mut text: &[u8]) -> io::Result<()> {
        while self.new.is_none() && !text.is_empty() {
            let old = self.old.fill_buf()?;
            let length = old.len().min(text.len());
            if length == 0 || old[..length] != text[..length] {
                self.start_replacement()?;
            } else {
                self.old.consume(length);
                self.same += length as u64;
                text = &text[length..];
            }
        }
        self.new.as_mut().map_or(Ok(()), |new| new.file.write_all(text))
    }
}

impl Write for ComparedText<'_> {
    fn write(&mut self, text: &[u8]) -> io::Result<usize> {
        self.append(text).map_err(|error| in_file(error, self.path))?;
        Ok(text.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

fn in_file(error: impl Into<Error>, path: &Path) -> Error {
    error.into().in_file(path.display().to_string())
}
