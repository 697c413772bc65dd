//! Converts between UTF-8 and the other encodings, and handles byte-order marks.

#[cfg(feature = "encoding")]
mod code_page;
#[cfg(not(feature = "encoding"))]
#[path = "encoding/no_code_page.rs"]
mod code_page;

use std::io::{self, Chain, Cursor, Read, Write};

use self::code_page::{CodePage, CodePageDecoder, CodePageEncoder};
use crate::{Error, ErrorKind, Hint, ReadOptions, Result, Setting};

/// Files that were joined may have one before each of their documents.
pub(crate) const BYTE_ORDER_MARK: &str = "\u{FEFF}";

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

/// Reads all of an input. An error has the line and column at which reading stopped.
pub(super) fn read_bytes(mut input: impl Read) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    match input.read_to_end(&mut bytes) {
        Ok(_) => Ok(bytes),
        Err(error) if bytes.is_empty() => Err(error.into()),
        Err(error) => Err(Error::from(error).at_offset(&bytes, bytes.len())),
    }
}

/// Reads all of an input that must be UTF-8.
pub(crate) fn read_text(input: impl Read) -> Result<String> {
    into_text(read_bytes(input)?)
}

pub(crate) fn into_text(bytes: Vec<u8>) -> Result<String> {
    String::from_utf8(bytes)
        .map_err(|error| not_utf8().at_offset(error.as_bytes(), error.utf8_error().valid_up_to()))
}

pub(crate) fn not_utf8() -> Error {
    let error = Error::new(ErrorKind::Syntax, "the text is not valid UTF-8");
    let after = " reads it, as with windows-1252, and iconv converts it";
    error.with_advice(Hint::naming(
        "if the file is in a legacy code page, ",
        Setting::Encoding,
        after,
    ))
}

/// The encoding of an input, kept so that an edit can write its output in the same one.
#[derive(Clone, Debug)]
pub(crate) struct Encoding {
    /// The bytes in a code unit: 1, 2 or 4.
    pub width: usize,
    pub big_endian: bool,
    /// Whether the input starts with a byte-order mark.
    pub has_mark: bool,
    /// The legacy encoding, if the input is not in one of Unicode.
    code_page: Option<CodePage>,
}

impl Encoding {
    pub const UTF8: Self = Self { width: 1, big_endian: false, has_mark: false, code_page: None };

    /// The encoding that has a label in the WHATWG Encoding Standard.
    #[cfg(feature = "encoding")]
    fn named(label: &str) -> Result<Self> {
        let Some(encoding) = encoding_rs::Encoding::for_label_no_replacement(label.as_bytes())
        else {
            let error =
                Error::new(ErrorKind::Usage, format!("the encoding {label:?} is not known"));
            return Err(error.with_hint(
                "the names are those of the WHATWG list, such as windows-1251, shift_jis and gbk",
            ));
        };
        Ok(match encoding.name() {
            "UTF-8" => Self::UTF8,
            "UTF-16LE" => Self { width: 2, ..Self::UTF8 },
            "UTF-16BE" => Self { width: 2, big_endian: true, ..Self::UTF8 },
            _ => Self { code_page: Some(CodePage::new(encoding)), ..Self::UTF8 },
        })
    }

    #[cfg(not(feature = "encoding"))]
    fn named(_: &str) -> Result<Self> {
        Err(super::missing_feature("encoding"))
    }

    /// The name in the WHATWG list, unless this is an encoding of Unicode.
    pub fn legacy_name(&self) -> Option<&'static str> {
        self.code_page.as_ref().map(CodePage::name)
    }

    pub fn is_utf8(&self) -> bool {
        self.width == 1 && self.code_page.is_none()
    }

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
        Self { width, big_endian, has_mark, ..Self::UTF8 }
    }

    /// Appends `text` in this encoding of Unicode, without a byte-order mark.
    pub fn encode(&self, text: &str, out: &mut Vec<u8>) {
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
    fn decode(&self, bytes: &[u8]) -> Option<(Option<char>, usize)> {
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

/// A reader that converts its input to UTF-8 and removes the byte-order mark. Invalid text in
/// another encoding is an error, which is reported after all the valid text before it.
pub(crate) struct Decoder<R> {
    input: Peeked<R>,
    pub encoding: Encoding,
    raw: Vec<u8>,
    decoded: Cursor<String>,
    code_page: Option<CodePageDecoder>,
    /// The error that follows the decoded text.
    failure: Option<Error>,
}

impl<R: Read> Decoder<R> {
    pub fn new(input: R) -> Result<Self> {
        Self::with_options(input, &ReadOptions::new())
    }

    /// Reads in the encoding that the options name, unless the input has a byte-order mark.
    pub fn with_options(input: R, options: &ReadOptions) -> Result<Self> {
        let named = options.encoding.as_deref().map(Encoding::named).transpose()?;
        Self::with_encoding(input, named, options)
    }

    pub fn with_encoding(input: R, named: Option<Encoding>, options: &ReadOptions) -> Result<Self> {
        let mut input = peek(input)?;
        let head = input.get_mut().0;
        let found = Encoding::of(head.get_ref());
        let encoding = named.filter(|_| !found.has_mark).unwrap_or(found);
        if encoding.has_mark {
            head.set_position(if encoding.width == 1 { 3 } else { encoding.width as u64 });
        }
        Ok(Self {
            input,
            code_page: encoding
                .code_page
                .as_ref()
                .map(|page| page.decoder(options.warnings.clone())),
            failure: None,
            encoding,
            raw: Vec::new(),
            decoded: Cursor::default(),
        })
    }

    fn decode_more(&mut self) -> io::Result<()> {
        if let Some(decoder) = &mut self.code_page {
            let mut text = String::new();
            let mut has_more = true;
            while text.is_empty() && has_more && self.failure.is_none() {
                self.raw.clear();
                has_more = read_some(&mut self.input, &mut self.raw, 1 << 16)?;
                self.failure = decoder.decode(&self.raw, &mut text).err();
            }
            if let Some(failure) = self.failure.as_ref().filter(|_| text.is_empty()) {
                return Err(Error::new(failure.kind(), failure.message()).into());
            }
            self.decoded = Cursor::new(text);
            return Ok(());
        }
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
        if self.encoding.is_utf8() {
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
    code_page: Option<CodePageEncoder>,
}

impl<W: Write> EncodingWriter<W> {
    pub fn new(out: W, encoding: Encoding) -> Self {
        let pending = if encoding.has_mark { "\u{FEFF}".into() } else { Vec::new() };
        Self {
            out,
            code_page: encoding.code_page.as_ref().map(CodePage::encoder),
            encoding,
            pending,
        }
    }

    /// Ends the text. This is needed only if it may not end in a line break.
    pub fn finish(self) -> Result<()> {
        if let (Some(encoder), mut out) = (self.code_page, self.out) {
            let mut end = Vec::new();
            encoder.finish(&mut end);
            out.write_all(&end)?;
        }
        Ok(())
    }
}

impl<W: Write> Write for EncodingWriter<W> {
    fn write(&mut self, text: &[u8]) -> io::Result<usize> {
        if self.encoding.is_utf8() {
            self.out.write_all(&std::mem::take(&mut self.pending))?;
            return self.out.write(text);
        }
        self.pending.extend(text);
        let whole = self.pending.utf8_chunks().next().map_or("", |chunk| chunk.valid());
        let (length, mut encoded) = (whole.len(), Vec::new());
        match &mut self.code_page {
            Some(encoder) => encoder.encode(whole, &mut encoded)?,
            None => self.encoding.encode(whole, &mut encoded),
        }
        self.pending.drain(..length);
        self.out.write_all(&encoded).map(|()| text.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }
}
