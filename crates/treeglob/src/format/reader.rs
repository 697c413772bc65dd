//! Opening an input of any format.

use std::fmt;
use std::fs::File;
use std::io::{Read, Write};
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::compression::decompress;
use super::csv::CsvOptions;
use super::encoding::{Decoder, Encoding, EncodingWriter, read_some, read_text};
use super::json::{Handover, ValidLines};
use super::outline::OutlineOptions;
use super::xml::XmlOptions;
use super::{Bytes, Format, Values, by_name, detect};
use crate::glob::marked_keys::{self, Patterns};
use crate::options::options;
use crate::{
    Annotations, Delimiter, Error, ErrorKind, Glob, Hint, Result, Setting, UnflattenOptions, Value,
};

options! {
    /// How an input is read.
    pub struct ReadOptions {
        /// The input's format. Without one, it is detected from the extension, or else the content.
        format: Option<Format> = None,
        /// What errors call the input. [`Reader::open`] uses the file's path instead.
        name: Option<String> = None,
        /// The input's encoding, by any of its labels in the
        /// [WHATWG list](https://encoding.spec.whatwg.org/#names-and-labels), such as `shift_jis`.
        /// A byte-order mark wins over it. It needs the cargo feature `encoding`. Without a label,
        /// UTF-8, UTF-16 and UTF-32 are detected.
        encoding: Option<String> = None,
        /// Whether all documents or records are read as one array.
        slurp: bool = false,
        /// Whether JSON is read line by line, and each bad line is left out with a warning. So are
        /// the later lines of a record that a bad line has left open, and the bad rows of CSV and TSV.
        skip_invalid: bool = false,
        /// Whether `NaN`, `Infinity` and `-Infinity` are numbers in JSON, JSON Lines, JSONC and
        /// lines, as they are for Python. An edit that keeps the layout may then also write them.
        allow_nan: bool = false,
        /// Whether content that could be TOML or lines is taken for lines.
        expect_lines: bool = false,
        /// Whether text that has no other clear format is taken for a log, instead of refused.
        expect_log: bool = false,
        /// Whether a string that holds one JSON object or array counts as that value, as after
        /// [`Value::expand_embedded`]. An edit that keeps the layout changes the text in the string.
        embedded: bool = false,
        /// How many threads may work on JSON, JSON Lines, CSV, TSV or a log in
        /// [`stream`](crate::stream). By default, one for each core, up to 8.
        threads: Option<NonZeroUsize> = None,
        /// What stands between the steps of the paths in lines and in CSV headers.
        delimiter: Delimiter = Delimiter::default(),
        /// What values from YAML keep beside their data. The functions of [`stream`](crate::stream)
        /// keep tags and spellings without being asked, except for [`map`](crate::stream::map).
        annotations: Annotations = Annotations::None,
        /// The options of CSV and TSV. `strings` also applies to env, properties, INI and XML, and
        /// `flat` to properties.
        csv: CsvOptions = CsvOptions::default(),
        /// The options of outlines.
        outline: OutlineOptions = OutlineOptions::default(),
        /// The options of XML.
        xml: XmlOptions = XmlOptions::default(),
        /// Receives a warning for each thing that was skipped or corrected. By default, they are dropped.
        warnings: Warnings = Warnings::default(),
    }
}

impl ReadOptions {
    pub(crate) fn unflatten_options(&self) -> UnflattenOptions {
        UnflattenOptions::new().delimiter(self.delimiter.clone())
    }
}

/// A closure that receives each warning.
///
/// ```
/// use treeglob::{ReadOptions, Warnings};
///
/// let options = ReadOptions::new().warnings(Warnings::to(|warning| eprintln!("{warning}")));
/// ```
#[derive(Clone, Default)]
pub struct Warnings(Option<Arc<dyn Fn(Error) + Send + Sync>>);

impl Warnings {
    /// Sends warnings to a closure.
    pub fn to(listener: impl Fn(Error) + Send + Sync + 'static) -> Self {
        Self(Some(Arc::new(listener)))
    }

    pub(crate) fn warn(&self, warning: Error) {
        if let Some(listener) = &self.0 {
            listener(warning);
        }
    }
}

impl fmt::Debug for Warnings {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Warnings").finish_non_exhaustive()
    }
}

/// An input whose compression, encoding and format have been detected.
///
/// Iterate over it for its documents or records, or hand it to a function of
/// [`stream`](crate::stream).
///
/// ```
/// use treeglob::{Format, ReadOptions, Reader};
///
/// let reader = Reader::new(&b"{\"a\": 1} {\"a\": 2}"[..], &ReadOptions::new())?;
/// assert_eq!(reader.format(), Format::Json);
/// for document in reader {
///     assert!(document?.has("a"));
/// }
/// # Ok::<(), treeglob::Error>(())
/// ```
pub struct Reader<'a> {
    pub(crate) bytes: Bytes<'a>,
    pub(crate) format: Format,
    pub(crate) encoding: Encoding,
    pub(crate) compressed: bool,
    /// The size of the input, if it is a regular file. Reading such a file never waits for a
    /// writer.
    pub(crate) size: Option<u64>,
    /// The file that was opened. Unlike its name in errors, it need not be UTF-8.
    #[cfg_attr(not(feature = "diff"), expect(dead_code))]
    pub(crate) path: Option<PathBuf>,
    /// The options, with a `warnings` that adds the name of the input to each warning.
    pub(crate) options: ReadOptions,
    /// The list of a query. See [`hiding_denied_repeats`](Self::hiding_denied_repeats).
    pub(crate) list: Option<Glob>,
    /// Whether the output replaces the input, so that text which is left out is lost for good.
    pub(crate) is_in_place: bool,
    /// It is there if `bytes` leaves out the invalid lines of JSON Lines.
    pub(crate) skipping: Option<Handover>,
}

impl<'a> Reader<'a> {
    /// Starts to read from anything. It needs no buffer.
    ///
    /// # Errors
    ///
    /// Fails if the input cannot be read, if its format cannot be detected, or if the options do
    /// not suit that format. Syntax errors come later, with the values.
    pub fn new(input: impl Read + Send + 'a, options: &ReadOptions) -> Result<Self> {
        Self::start(Box::new(input), None, options.clone())
            .map_err(|error| named(error, &options.name))
    }

    /// Starts to read a file.
    ///
    /// # Errors
    ///
    /// Fails if the file cannot be opened or read, if its format cannot be detected, or if the
    /// options do not suit that format. Syntax errors come later, with the values.
    pub fn open(path: impl AsRef<Path>, options: &ReadOptions) -> Result<Self> {
        Self::open_through(path, options, |file| file)
    }

    /// Starts to read a file through an adapter, such as one that shows progress.
    ///
    /// # Errors
    ///
    /// Fails if the file cannot be opened or read, if its format cannot be detected, or if the
    /// options do not suit that format. Syntax errors come later, with the values.
    pub fn open_through<R: Read + Send + 'a>(
        path: impl AsRef<Path>,
        options: &ReadOptions,
        adapt: impl FnOnce(File) -> R,
    ) -> Result<Self> {
        let name = path.as_ref().display().to_string();
        let open = || -> Result<Self> {
            let file = File::open(&path)?;
            let metadata = file.metadata()?;
            let size = metadata.is_file().then_some(metadata.len());
            let options = options.clone().name(Some(name.clone()));
            let reader = Self::start(Box::new(adapt(file)), size, options)?;
            Ok(Self { path: Some(path.as_ref().to_owned()), ..reader })
        };
        open().map_err(|error| error.in_file(name))
    }

    fn start(input: Bytes<'a>, size: Option<u64>, mut options: ReadOptions) -> Result<Self> {
        let (warnings, name) = (options.warnings.clone(), options.name.clone());
        options.warnings = Warnings::to(move |warning| warnings.warn(named(warning, &name)));
        let (input, compressed) = decompress(input)?;
        let decoder = Decoder::with_options(input, &options)?;
        let (encoding, bytes): (_, Bytes<'a>) = (decoder.encoding.clone(), Box::new(decoder));
        let is_small = size.is_some_and(|size| size <= detect::MAX_LENIENT_JSON);
        let declared = options.format.or_else(|| Format::of_file(options.name.as_ref()?));
        let (format, bytes) = match declared {
            None | Some(Format::Json) if options.skip_invalid => (Format::Jsonl, bytes),
            Some(Format::Json) if options.format.is_none() && is_small => {
                detect::json_or_jsonc(bytes, &options)
            }
            Some(format) if options.format.is_none() && format.has_ambiguous_names() => {
                match options.skip_invalid {
                    true => (Format::Jsonl, bytes),
                    false => by_name::check_content(format, bytes, &options)?,
                }
            }
            Some(format) => (format, bytes),
            None => detect::detect_format(bytes, &options)?,
        };
        let (encoding, bytes) = match format {
            #[cfg(feature = "xml")]
            Format::Xml if encoding.is_utf8() && !encoding.has_mark => {
                super::xml::declaration::decode(bytes, &options)?
            }
            _ => (encoding, bytes),
        };
        let mut skipping = None;
        let bytes = match format {
            _ if !options.skip_invalid => bytes,
            Format::Csv | Format::Tsv => bytes,
            Format::Jsonl => {
                let lines = ValidLines::new(bytes, options.allow_nan, options.warnings.clone());
                skipping = Some(lines.handover.clone());
                Box::new(lines)
            }
            _ => {
                let message =
                    format!("bad lines can be skipped in JSON Lines, CSV and TSV, not in {format}");
                let hint = Hint::naming("leave out ", Setting::SkipInvalid, "");
                return Err(Error::new(ErrorKind::Usage, message).with_advice(hint));
            }
        };
        options.allow_nan |= format == Format::Log;
        Ok(Self {
            bytes,
            format,
            encoding,
            compressed,
            size,
            path: None,
            options,
            list: None,
            is_in_place: false,
            skipping,
        })
    }

    /// Whether the format was detected from the content, and not named by an option or an extension.
    pub(crate) fn is_format_guessed(&self) -> bool {
        self.options.format.is_none() && self.name().and_then(Format::of_file).is_none()
    }

    /// The input's format.
    pub fn format(&self) -> Format {
        self.format
    }

    /// Whether the input was compressed.
    pub fn is_compressed(&self) -> bool {
        self.compressed
    }

    /// Returns a writer that takes UTF-8, and passes it on to `out` in the encoding of the input if
    /// [`ReadOptions::encoding`] has named one. Otherwise the text stays UTF-8. It must end in a line
    /// break, and writing fails at a character that the encoding cannot hold.
    ///
    /// # Errors
    ///
    /// Fails for XML in an encoding other than UTF-8, since new XML does not declare its encoding.
    pub fn encoding_writer<W: Write + Send>(&self, out: W) -> Result<impl Write + Send + use<W>> {
        let is_named = self.options.encoding.is_some();
        let encoding = if is_named { self.encoding.clone() } else { Encoding::UTF8 };
        if self.format == Format::Xml && !encoding.is_utf8() {
            let error = Error::new(ErrorKind::Unsupported, "new XML can only be written in UTF-8");
            let hint = "only an edit that keeps the layout keeps the encoding of XML";
            return Err(named(error.with_hint(hint), &self.options.name));
        }
        Ok(EncodingWriter::new(out, encoding))
    }

    /// What errors call the input.
    pub fn name(&self) -> Option<&str> {
        self.options.name.as_deref()
    }

    /// Reads the input as one value: its one document, or an array of its records.
    ///
    /// # Errors
    ///
    /// Fails if the input cannot be read or is not valid, and if it has no document or several.
    pub fn into_value(mut self) -> Result<Value> {
        self.options.slurp |= self.format.holds_records();
        let name = self.options.name.clone();
        let mut documents = self.into_iter();
        let problem = match (documents.next().transpose()?, documents.next().transpose()?) {
            (Some(document), None) => return Ok(document),
            (None, _) => Error::new(ErrorKind::Missing, "expected a document, but there is none"),
            _ => Error::new(ErrorKind::Conflict, "expected one document, but there are several")
                .with_advice(Setting::Slurp.hint("reads them as one array")),
        };
        Err(named(problem, &name))
    }

    /// Reads a text of any kind, such as a pattern file, and detects its encoding as for data.
    ///
    /// # Errors
    ///
    /// Fails if the input cannot be read, or is not valid UTF-8, UTF-16 or UTF-32.
    pub fn read_text(input: impl Read) -> Result<String> {
        read_text(Decoder::new(input)?)
    }

    /// Makes iterating leave out each CSV cell that repeats a header which the list denies. In XML
    /// and properties, it warns of a key that a deny narrowly misses.
    pub(crate) fn hiding_denied_repeats(self, list: &Glob) -> Self {
        Self { list: Some(list.clone()), ..self }
    }

    /// Makes the values of YAML keep at least their tags and spellings.
    pub(crate) fn annotating(mut self) -> Self {
        if self.options.annotations == Annotations::None {
            self.options.annotations = Annotations::Meaning;
        }
        self
    }

    /// Warns if the input is to be written anew in its own format, and has content that its value
    /// does not hold.
    pub(crate) fn warn_of_lost_content(&mut self, output: Format) -> Result<()> {
        let find: fn(&str) -> Option<Error> = match self.format {
            _ if self.format != output => return Ok(()),
            Format::Frontmatter => super::frontmatter::lost_body,
            #[cfg(feature = "xml")]
            Format::Xml => super::xml::lost_order,
            _ => return Ok(()),
        };
        if let Some(warning) = find(&self.peek_text()?) {
            self.options.warnings.warn(warning);
        }
        Ok(())
    }

    /// Returns the whole text of the input, which can then still be read.
    pub(crate) fn peek_text(&mut self) -> Result<String> {
        let text = read_text(&mut self.bytes).map_err(|error| named(error, &self.options.name))?;
        self.bytes = Box::new(std::io::Cursor::new(text.clone()));
        Ok(text)
    }

    /// Whether the input is CSV or TSV.
    pub(crate) fn is_table(&self) -> bool {
        matches!(self.format, Format::Csv | Format::Tsv)
    }

    /// Returns the first byte that is not white space, which can then still be read.
    pub(crate) fn peek_first_byte(&mut self) -> Result<Option<u8>> {
        let mut head = Vec::new();
        let first = loop {
            let old = head.len();
            let has_more = read_some(&mut self.bytes, &mut head, old + 4096)?;
            match head[old..].trim_ascii_start().first() {
                None if has_more => {}
                first => break first.copied(),
            }
        };
        let rest = std::mem::replace(&mut self.bytes, Box::new(std::io::empty()));
        self.bytes = Box::new(std::io::Cursor::new(head).chain(rest));
        Ok(first)
    }

    /// Whether iterating gives records.
    pub(crate) fn gives_records(&self) -> bool {
        self.format.holds_records() && !self.options.slurp
    }

    /// Returns the values that `decode` reads, up to and including the first error, which is given
    /// the name of the input. Under `slurp` they are collected into one array.
    pub(crate) fn values_by(
        self,
        decode: impl FnOnce(Bytes<'a>, &ReadOptions) -> Result<Values<'a>>,
    ) -> Values<'a> {
        let mut values = decode(self.bytes, &self.options)
            .unwrap_or_else(|error| Box::new([Err(error)].into_iter()));
        if self.options.embedded {
            let expand = |mut value: Value| value.expand_embedded().map(|()| value);
            values = Box::new(values.map(move |value| value.and_then(expand)));
        }
        if self.options.slurp {
            values = Box::new([values.collect::<Result<Value>>()].into_iter());
        }
        let (name, mut failed) = (self.options.name, false);
        Box::new(std::iter::from_fn(move || {
            let value = if failed { None } else { values.next() }?;
            failed = value.is_err();
            Some(value.map_err(|error| named(error, &name)))
        }))
    }
}

/// Names the input in an error, if it has a name.
pub(crate) fn named(error: Error, name: &Option<String>) -> Error {
    match name {
        Some(name) => error.in_file(name),
        None => error,
    }
}

impl<'a> IntoIterator for Reader<'a> {
    type Item = Result<Value>;
    type IntoIter = Box<dyn Iterator<Item = Result<Value>> + 'a>;

    /// Each document or record, up to the first error.
    fn into_iter(self) -> Self::IntoIter {
        let format = self.format;
        #[cfg(feature = "csv")]
        if let (Format::Csv | Format::Tsv, Some(list)) = (format, self.list.clone()) {
            return super::csv::repeats::filtered_records(self, &list);
        }
        let list = self.list.clone().filter(|_| format.has_own_text());
        let warnings = self.options.warnings.clone();
        let values = self.values_by(|bytes, options| format.decode(bytes, options));
        let Some(list) = list else { return values };
        Box::new(values.inspect(move |value| {
            let Ok(value) = value else { return };
            if let Some(warning) = marked_keys::warning(&list, Patterns::Denies, format, value) {
                warnings.warn(warning);
            }
        }))
    }
}

impl fmt::Debug for Reader<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Reader")
            .field("name", &self.name())
            .field("format", &self.format)
            .finish_non_exhaustive()
    }
}
