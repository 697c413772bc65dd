//! Converts between UTF-8 and the other Unicode encodings, and handles byte-order marks.

use std::io::{self, Chain, Cursor, Read, Write};

use crate::{Error, ErrorKind, Result};

/// A reader whose first bytes have been looked at.
pub(super) type Peeked<R> = Chain<Cursor<Vec<u8>>, R>;

/// Reads the first four bytes. Stops early at a line end, because on a live stream the next line
/// may not have been written yet.
pub(super) fn peek<R: Read>(mut input: R) -> io::Result<Peeked<R>> {
    let mut head = Vec::with_capacity(4);
    while head.len() < 4 && !head.contains(&b'\n') && read_some(&mut input, &mut head, 4)? {}
    Ok(Cursor::new(head).chain(input))
}

/// Reads once and appends to `head`, up to a total length of `max`. Returns `false` at the end of
/// the input.
pub(super) fn read_some(input: &mut impl Read, head: &mut Vec<u8>, max: usize) -> io::Result<bool> {
    let old = head.len();
    head.resize(max, 0);
    let length = loop {
        match input.read(&mut head[old..]) {
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            result => break result,
        }
    };
    head.truncate(old + length.as_ref().unwrap_or(&0));
    Ok(length? > 0)
}

/// Reads all of an input that must be UTF-8.
pub(crate) fn read_text(mut input: impl Read) -> Result<String> {
    let mut bytes = Vec::new();
    match input.read_to_end(&mut bytes) {
        Ok(_) => into_text(bytes),
        Err(error) if bytes.is_empty() => Err(error.into()),
        Err(error) => Err(Error::from(error).at_offset(&bytes, bytes.len())),
    }
}

pub(crate) fn into_text(bytes: Vec<u8>) -> Result<String> {
    String::from_utf8(bytes)
        .map_err(|error| not_utf8().at_offset(error.as_bytes(), error.utf8_error().valid_up_to()))
}

pub(crate) fn not_utf8() -> Error {
    let error = Error::new(ErrorKind::Syntax, "the text is not valid UTF-8");
    error.with_hint(
        "if the file is in a legacy code page, convert it, as with: iconv -f WINDOWS-1252 -t UTF-8",
    )
}

/// The encoding of an input, kept so that an edit can write its output in the same one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Encoding {
    /// The bytes in a code unit: 1, 2 or 4.
    pub width: usize,
    pub big_endian: bool,
    /// Whether the input starts with a byte-order mark.
    pub has_mark: bool,
}

impl Encoding {
    pub const UTF8: Self = Self { width: 1, big_endian: false, has_mark: false };

    /// Detects the encoding from the byte-order mark, or else from the zero bytes around an ASCII
    /// first character.
    fn of(head: &[u8]) -> Self {
        let (width, big_endian, has_mark) = match head {
            [0xEF, 0xBB, 0xBF, ..] => (1, false, true),
            [0xFF, 0xFE, 0, 0] => (4, false, true),
            [0, 0, 0xFE, 0xFF] => (4, true, true),
            [0xFF, 0xFE, ..] => (2, false, true),
            [0xFE, 0xFF, ..] => (2, true, true),
            [1..0x80, 0, 0, 0] => (4, false, false),
            [0, 0, 0, 1..0x80] => (4, true, false),
            [1..0x80, 0] | [1..0x80, 0, b'\n'] | [1..0x80, 0, _, _] => (2, false, false),
            [0, 1..0x80] | [0, 1..0x80, _, _] => (2, true, false),
            _ => return Self::UTF8,
        };
        Self { width, big_endian, has_mark }
    }

    /// Appends `text` in this encoding, without a byte-order mark.
    pub fn encode(self, text: &str, out: &mut Vec<u8>) {
        let mut put = |unit: u32| match self.big_endian {
            true => out.extend(&unit.to_be_bytes()[4 - self.width..]),
            false => out.extend(&unit.to_le_bytes()[..self.width]),
        };
        match self.width {
            1 => out.extend(text.as_bytes()),
            2 => text.encode_utf16().for_each(|unit| put(unit.into())),
            _ => text.chars().for_each(|char| put(char.into())),
        }
    }

    /// Decodes the character at the start of `bytes`. Returns it, or `None` if it is invalid, with
    /// its length. Returns `None` altogether if more bytes are needed.
    fn decode(self, bytes: &[u8]) -> Option<(Option<char>, usize)> {
        let unit = |at: usize| {
            let bytes = bytes.get(at..at + self.width)?.iter();
            let add = |unit, byte: &u8| unit << 8 | u32::from(*byte);
            Some(if self.big_endian { bytes.fold(0, add) } else { bytes.rev().fold(0, add) })
        };
        match unit(0)? {
            high @ 0xD800..0xDC00 if self.width == 2 => {
                Some((char::decode_utf16([high as u16, unit(2)? as u16]).next()?.ok(), 4))
            }
            unit => Some((char::from_u32(unit), self.width)),
        }
    }
}

/// A reader that converts its input to UTF-8 and removes the byte-order mark. Invalid UTF-16 or
/// UTF-32 is an error, which is reported after all the valid text before it.
pub(crate) struct Decoder<R> {
    input: Peeked<R>,
    pub encoding: Encoding,
    raw: Vec<u8>,
    decoded: Cursor<String>,
}

impl<R: Read> Decoder<R> {
    pub fn new(input: R) -> io::Result<Self> {
        let mut input = peek(input)?;
        let head = input.get_mut().0;
        let encoding = Encoding::of(head.get_ref());
        if encoding.has_mark {
            head.set_position(if encoding.width == 1 { 3 } else { encoding.width as u64 });
        }
        Ok(Self { input, encoding, raw: Vec::new(), decoded: Cursor::default() })
    }

    fn decode_more(&mut self) -> io::Result<()> {
        let (mut text, mut used) = (String::new(), 0);
        loop {
            match self.encoding.decode(&self.raw[used..]) {
                Some((Some(char), length)) => {
                    text.push(char);
                    used += length;
                }
                _ if !text.is_empty() => break,
                None if read_some(&mut self.input, &mut self.raw, 1 << 16)? => {}
                None if self.raw.is_empty() => break,
                _ => {
                    let message = format!("the text is not valid UTF-{}", 8 * self.encoding.width);
                    return Err(Error::new(ErrorKind::Syntax, message).into());
                }
            }
        }
        self.raw.drain(..used);
        self.decoded = Cursor::new(text);
        Ok(())
    }
}

impl<R: Read> Read for Decoder<R> {
    fn read(&mut self, target: &mut [u8]) -> io::Result<usize> {
        if self.encoding.width == 1 {
            return self.input.read(target);
        }
        if self.decoded.position() == self.decoded.get_ref().len() as u64 {
            self.decode_more()?;
        }
        self.decoded.read(target)
    }
}

/// A writer that converts UTF-8 to `encoding`, starting with a byte-order mark if that has one.
pub(crate) struct EncodingWriter<W> {
    out: W,
    encoding: Encoding,
    /// Bytes not yet written: the byte-order mark, or a character that was split between two
    /// writes.
    pending: Vec<u8>,
}

impl<W: Write> EncodingWriter<W> {
    pub fn new(out: W, encoding: Encoding) -> Self {
        let pending = if encoding.has_mark { "\u{FEFF}".into() } else { Vec::new() };
        Self { out, encoding, pending }
    }
}

impl<W: Write> Write for EncodingWriter<W> {
    fn write(&mut self, text: &[u8]) -> io::Result<usize> {
        if self.encoding.width == 1 {
            self.out.write_all(&std::mem::take(&mut self.pending))?;
            return self.out.write(text);
        }
        self.pending.extend(text);
        let whole = self.pending.utf8_chunks().next().map_or("", |chunk| chunk.valid());
        let (length, mut encoded) = (whole.len(), Vec::new());
        self.encoding.encode(whole, &mut encoded);
        self.pending.drain(..length);
        self.out.write_all(&encoded).map(|()| text.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }
}
