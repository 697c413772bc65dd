//! Keeping the texts of several files apart in one output.

use std::io::{self, Write};

use treeglob::Format;

/// Starts each file on a line of its own, and each YAML file as a document of its own.
pub struct FileSeparator<W> {
    out: W,
    last_byte: Option<u8>,
    /// The format of a file of which nothing has been written yet.
    starting: Option<Format>,
}

impl<W: Write> FileSeparator<W> {
    pub fn new(out: W) -> Self {
        Self { out, last_byte: None, starting: None }
    }

    pub fn next_file(&mut self, format: Format) {
        self.starting = Some(format);
    }
}

impl<W: Write> Write for FileSeparator<W> {
    fn write(&mut self, text: &[u8]) -> io::Result<usize> {
        let Some(&end) = text.last() else { return Ok(0) };
        if let (Some(format), Some(last_byte)) = (self.starting.take(), self.last_byte) {
            // A zero is part of a line end in UTF-16.
            if !matches!(last_byte, b'\n' | 0) {
                self.out.write_all(b"\n")?;
            }
            if format == Format::Yaml && !text.starts_with(b"---") {
                self.out.write_all(if text.starts_with(b"%") { b"...\n" } else { b"---\n" })?;
            }
        }
        self.last_byte = Some(end);
        self.out.write_all(text).map(|()| text.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }
}
