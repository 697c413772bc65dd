//! Converts between UTF-8 and the legacy encodings of the WHATWG list, such as Shift_JIS.
//!
//! Nothing is ever replaced. Bytes that are not valid are an error, and so is a character that the
//! encoding cannot hold.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use encoding_rs::{DecoderResult, EncoderResult};
use foldhash::HashMap;

use crate::{Error, ErrorKind, Result, Setting, Warnings};

/// The most bytes that one step of a decoder or an encoder gives.
const MAX_STEP: usize = 16;

/// The legacy encoding of one input.
#[derive(Clone, Debug)]
pub(crate) struct CodePage {
    encoding: &'static encoding_rs::Encoding,
    /// The bytes with which the input first wrote each character other than ASCII. An edit writes
    /// the same, because some characters have two codes, and encoders know no code for others.
    codes: Arc<Mutex<HashMap<char, Box<[u8]>>>>,
}

impl CodePage {
    pub fn new(encoding: &'static encoding_rs::Encoding) -> Self {
        Self { encoding, codes: Arc::default() }
    }

    pub fn name(&self) -> &'static str {
        self.encoding.name()
    }

    pub fn decoder(&self, warnings: Warnings) -> CodePageDecoder {
        let decoder = self.encoding.new_decoder_without_bom_handling();
        CodePageDecoder {
            page: self.clone(),
            decoder,
            code: Vec::new(),
            warnings: Some(warnings),
            has_ended: false,
        }
    }

    pub fn encoder(&self) -> CodePageEncoder {
        CodePageEncoder { page: self.clone(), encoder: self.encoding.new_encoder(), line: 1 }
    }

    fn codes(&self) -> MutexGuard<'_, HashMap<char, Box<[u8]>>> {
        self.codes.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// The length of the ASCII at the start of `bytes`, if the encoding has that as it is.
    fn ascii_length(&self, bytes: &[u8]) -> usize {
        match self.encoding.is_ascii_compatible() {
            true => encoding_rs::Encoding::ascii_valid_up_to(bytes),
            false => 0,
        }
    }
}

pub(crate) struct CodePageDecoder {
    page: CodePage,
    decoder: encoding_rs::Decoder,
    /// The bytes of the character that is being read.
    code: Vec<u8>,
    /// Set to `None` once the first bytes other than ASCII have been seen.
    warnings: Option<Warnings>,
    has_ended: bool,
}

impl CodePageDecoder {
    /// Appends the text of the next bytes to `out`, up to the first that are not valid. No bytes
    /// stand for the end of the input.
    pub fn decode(&mut self, mut bytes: &[u8], out: &mut String) -> Result<()> {
        if bytes.is_empty() && !std::mem::replace(&mut self.has_ended, true) {
            return self.step(&[], out);
        }
        self.warn_of_utf8(bytes);
        let page = self.page.clone();
        let mut codes = page.codes();
        loop {
            if self.code.is_empty() {
                let ascii;
                (ascii, bytes) = bytes.split_at(page.ascii_length(bytes));
                out.push_str(str::from_utf8(ascii).unwrap_or_default());
            }
            let Some((byte, rest)) = bytes.split_first() else { return Ok(()) };
            let start = out.len();
            self.step(&[*byte], out)?;
            self.code.push(*byte);
            // In ISO-2022-JP, what bytes mean depends on those before them.
            if let (Ok(char), true) = (out[start..].parse(), page.encoding.is_ascii_compatible()) {
                codes.entry(char).or_insert_with(|| self.code[..].into());
            }
            if out.len() > start {
                self.code.clear();
            }
            bytes = rest;
        }
    }

    fn step(&mut self, bytes: &[u8], out: &mut String) -> Result<()> {
        let mut buffer = [0; MAX_STEP];
        let (result, _, length) =
            self.decoder.decode_to_utf8_without_replacement(bytes, &mut buffer, bytes.is_empty());
        out.push_str(str::from_utf8(&buffer[..length]).unwrap_or_default());
        if result == DecoderResult::InputEmpty {
            return Ok(());
        }
        let message = format!("the text is not valid {}", self.page.encoding.name());
        Err(Error::new(ErrorKind::Syntax, message))
    }

    /// Most legacy encodings can read any bytes, so UTF-8 would silently become other letters.
    fn warn_of_utf8(&mut self, bytes: &[u8]) {
        let Some(warnings) = self.warnings.take_if(|_| !bytes.is_ascii()) else { return };
        let text = match str::from_utf8(bytes) {
            Err(error) if error.error_len().is_some() => return,
            _ => bytes.utf8_chunks().next().map_or("", |chunk| chunk.valid()),
        };
        // A character or two of an encoding of several bytes can be valid UTF-8 by chance.
        let enough = if self.page.encoding.is_single_byte() { 1 } else { 3 };
        if text.chars().filter(|char| !char.is_ascii()).count() >= enough {
            let name = self.page.encoding.name();
            let message = format!("the text is read as {name}, but it looks like UTF-8");
            let advice = Setting::Encoding.hint("applies to each input without a byte-order mark");
            warnings.warn(Error::new(ErrorKind::Conflict, message).with_advice(advice));
        }
    }
}

pub(crate) struct CodePageEncoder {
    page: CodePage,
    encoder: encoding_rs::Encoder,
    line: usize,
}

impl CodePageEncoder {
    /// Appends the bytes of the next part of a text.
    pub fn encode(&mut self, mut text: &str, out: &mut Vec<u8>) -> Result<()> {
        let page = self.page.clone();
        let codes = page.codes();
        loop {
            let ascii;
            (ascii, text) = text.split_at(page.ascii_length(text.as_bytes()));
            out.extend(ascii.as_bytes());
            self.line += bytecount::count(ascii.as_bytes(), b'\n');
            let Some(char) = text.chars().next() else { return Ok(()) };
            let one;
            (one, text) = text.split_at(char.len_utf8());
            self.line += usize::from(char == '\n');
            match codes.get(&char) {
                Some(code) => out.extend(code),
                None if self.can_hold(one) && self.step(one, out) => {}
                None => return Err(self.cannot_hold()),
            }
        }
    }

    /// Appends what must end the text. Only ISO-2022-JP has any such bytes.
    pub fn finish(mut self, out: &mut Vec<u8>) {
        self.step("", out);
    }

    /// Whether a character is read back as itself. The encoder alone would write `¥` as the
    /// backslash of Shift_JIS, for example.
    fn can_hold(&self, char: &str) -> bool {
        let encoding = self.page.encoding;
        let (bytes, ..) = encoding.encode(char);
        encoding.decode_without_bom_handling(&bytes).0 == char
    }

    fn step(&mut self, text: &str, out: &mut Vec<u8>) -> bool {
        let mut buffer = [0; MAX_STEP];
        let (result, _, length) =
            self.encoder.encode_from_utf8_without_replacement(text, &mut buffer, text.is_empty());
        out.extend(&buffer[..length]);
        result == EncoderResult::InputEmpty
    }

    fn cannot_hold(&self) -> Error {
        let (name, line) = (self.page.encoding.name(), self.line);
        let message = format!("{name} cannot hold a character on line {line} of the new text");
        let hint = format!("convert the file first, as with: iconv -f {name} -t UTF-8");
        Error::new(ErrorKind::Unsupported, message).with_hint(hint)
    }
}
