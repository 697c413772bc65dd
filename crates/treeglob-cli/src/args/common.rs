//! Opening the inputs and the output of a command.

use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::sync::Once;

use clap::Args;
use treeglob::{Annotations, Warnings, WriteOptions, Writer};
use treeglob::{Delimiter, Error, Format, Hint, ReadOptions, Reader, Result, Setting, Value};

use super::csv::CsvArgs;
use super::outline::OutlineArgs;
use super::xml::XmlArgs;
use super::{FolderArgs, OutputArgs, ValueText, choice};
use crate::io::{Highlighting, input, report};

#[derive(Args)]
#[command(next_help_heading = "Input")]
pub struct CommonArgs {
    /// The input's format, one of those of --to [default: by its extension, else by its content]
    #[arg(long, value_name = "FORMAT", value_parser = choice::<Format>(Format::NAMES))]
    #[arg(hide_possible_values = true)]
    pub from: Option<Format>,
    /// The input's encoding, such as windows-1251 or shift_jis [default: UTF-8, UTF-16 or UTF-32]
    #[arg(long, value_name = "NAME", hide_short_help = true)]
    encoding: Option<String>,
    /// Read all documents or records of an input as one array
    #[arg(short, long)]
    pub slurp: bool,
    /// Report and skip each bad line of JSON, which is then read line by line, or of CSV and TSV
    #[arg(long)]
    pub skip_invalid: bool,
    /// Take a string that holds a JSON object or array for that value
    #[arg(long)]
    pub embedded: bool,
    /// Read and write NaN, Infinity and -Infinity in JSON, as Python does
    #[arg(long, hide_short_help = true)]
    pub allow_nan: bool,
    /// What stands between steps, in patterns and in printed paths
    #[arg(
        long,
        value_name = "TEXT",
        default_value = ".",
        allow_hyphen_values = true,
        hide_short_help = true
    )]
    pub delimiter: Delimiter,
    /// How many threads work on JSON, CSV or a log [default: one for each core, up to 8]
    #[arg(long, value_name = "N", hide_short_help = true)]
    threads: Option<NonZeroUsize>,
    #[command(flatten)]
    pub output: OutputArgs,
    #[command(flatten)]
    pub csv: CsvArgs,
    #[command(flatten)]
    pub outline: OutlineArgs,
    #[command(flatten)]
    xml: XmlArgs,
    /// Whether text that has no other clear format is a log.
    #[arg(skip)]
    pub expects_log: bool,
}

impl CommonArgs {
    pub fn read_options(&self) -> ReadOptions {
        ReadOptions::new()
            .format(self.from)
            .encoding(self.encoding.clone())
            .slurp(self.slurp)
            .skip_invalid(self.skip_invalid)
            .embedded(self.embedded)
            .expect_log(self.expects_log)
            .allow_nan(self.allow_nan)
            .threads(self.threads)
            .delimiter(self.delimiter.clone())
            .csv(self.csv.options())
            .outline(self.outline.options())
            .xml(self.xml.options())
            .warnings(Warnings::to(warn))
    }

    pub fn write_options(&self) -> WriteOptions {
        WriteOptions::new()
            .compact(self.output.compact)
            .allow_nan(self.allow_nan)
            .delimiter(self.delimiter.clone())
            .csv(self.csv.options())
            .outline(self.outline.options())
            .warnings(Warnings::to(|warning| report::warning(&warning)))
    }

    /// Reads the text of an option as JSON if it parses as that, and else as a string.
    pub fn option_value(&self, name: &str, text: &str) -> Result<Value> {
        ValueText { name, text, allow_nan: self.allow_nan }
            .json_or_string("if a string is meant, write it as JSON, in double quotes")
    }

    /// Opens a file, or standard input for `-`.
    pub fn open(&self, path: &Path) -> Result<Reader<'static>> {
        self.open_with(path, self.read_options())
    }

    pub fn open_with(&self, path: &Path, options: ReadOptions) -> Result<Reader<'static>> {
        input::open(path, options, !self.output.is_terminal())
    }

    /// Opens a file for a command whose files may have different formats. There, `--from` applies
    /// only to a file without a known extension.
    pub fn open_by_extension(&self, path: &Path) -> Result<Reader<'static>> {
        self.open_annotated(path, Annotations::Meaning)
    }

    /// Like [`open_by_extension`](Self::open_by_extension), with a choice of what YAML nodes keep.
    pub fn open_annotated(&self, path: &Path, kept: Annotations) -> Result<Reader<'static>> {
        let format = self.from.filter(|_| Format::of_file(path).is_none());
        self.open_with(path, self.read_options().format(format).annotations(kept))
    }

    /// Calls `write` with a writer for the output, and then finishes it. The format is the one that
    /// the options ask for, or else `default`.
    pub fn write<T>(
        &self,
        default: Format,
        write: impl FnOnce(&mut Writer<'_>) -> Result<T>,
    ) -> Result<T> {
        let default =
            if default == Format::Log && self.output.pretty { Format::Json } else { default };
        let format = self.output.format().unwrap_or(default);
        self.output.warn_of_other_name(format);
        self.output.write_values(format, Highlighting::of(format), &self.write_options(), write)
    }

    /// Calls `work` with each input in turn, and with one writer for all of them. If the options
    /// ask for no output format, `default` chooses one from the format of the first input.
    pub fn pipe(
        &self,
        files: &[PathBuf],
        folders: &FolderArgs,
        options: &ReadOptions,
        default: impl FnOnce(Format) -> Format,
        mut work: impl FnMut(Reader<'static>, &mut Writer<'_>) -> Result<()>,
    ) -> Result<()> {
        let paths = folders.readable_inputs(files, options, self)?;
        let mut readers = paths.map(|path| self.open_with(&path, options.clone()));
        let Some(first) = readers.next().transpose()? else { return Ok(()) };
        let format = match default(first.format()) {
            // These hold only one document, and a folder has several.
            Format::Frontmatter if folders.recursive => Format::Yaml,
            Format::Jsonc
            | Format::Toml
            | Format::Env
            | Format::Properties
            | Format::Ini
            | Format::Xml
                if folders.recursive =>
            {
                Format::Json
            }
            format => format,
        };
        self.write(format, |writer| {
            work(first, writer)?;
            readers.try_for_each(|reader| work(reader?, writer))
        })
    }
}

/// Reports a warning about an input. A warning about the VALUE of `set` is reported only once,
/// however many inputs there are.
fn warn(warning: Error) {
    static ABOUT_VALUE: Once = Once::new();
    match warning.advice().and_then(Hint::setting) {
        Some(Setting::StringValue) => ABOUT_VALUE.call_once(|| {
            let hint = "--string keeps it a string, and --json says that the change is meant";
            report::warning(&warning.with_hint(hint));
        }),
        _ => report::warning(&warning),
    }
}
