//! Advice that comes with an error or a warning.

use std::fmt;
use std::ops::Range;

/// What a user could do about an [`Error`](crate::Error).
///
/// A hint may name one [`Setting`], which it displays as a flag of the `treeglob` command. A
/// program that has other names for its settings can use [`reworded`](Self::reworded).
///
/// ```
/// use treeglob::{Reader, ReadOptions, Format, Setting};
///
/// let options = ReadOptions::new().format(Some(Format::Json));
/// let error = Reader::new(&b"1 2"[..], &options)?.into_value().unwrap_err();
/// let hint = error.advice().unwrap();
/// assert_eq!(hint.setting(), Some(Setting::Slurp));
/// assert_eq!(hint.to_string(), "--slurp reads them as one array");
/// assert_eq!(hint.reworded(|_| Some("slurp=True")).unwrap(), "slurp=True reads them as one array");
/// # Ok::<(), treeglob::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Hint {
    text: String,
    /// The setting, and the byte range of its flag in `text`.
    setting: Option<(Setting, Range<usize>)>,
}

impl Hint {
    /// Returns the setting that the hint names, if any.
    pub fn setting(&self) -> Option<Setting> {
        self.setting.as_ref().map(|(setting, _)| *setting)
    }

    /// Returns the text of the hint, with its flag replaced by what `name` returns for the setting.
    /// A hint without a setting is returned unchanged.
    ///
    /// If `name` returns `None`, your program has no such setting and its user could not follow the
    /// hint, so the result is `None`.
    pub fn reworded<'a>(&self, name: impl FnOnce(Setting) -> Option<&'a str>) -> Option<String> {
        let mut text = self.text.clone();
        if let Some((setting, flag)) = &self.setting {
            text.replace_range(flag.clone(), name(*setting)?);
        }
        Some(text)
    }

    pub(crate) fn plain(text: impl Into<String>) -> Self {
        Self { text: text.into(), setting: None }
    }

    /// Builds a hint that has the flag of a setting between `before` and `after`.
    pub(crate) fn naming(before: &str, setting: Setting, after: &str) -> Self {
        let flag = setting.flag();
        Self {
            text: [before, flag, after].concat(),
            setting: Some((setting, before.len()..before.len() + flag.len())),
        }
    }

    pub(crate) fn as_str(&self) -> &str {
        &self.text
    }
}

impl fmt::Display for Hint {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.text)
    }
}

/// An option, or an option with a certain value, that a [`Hint`] advises the user to change.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Setting {
    /// Reading and writing `NaN` and the infinities in JSON.
    AllowNan,
    /// The value to use where a cast fails.
    CastFallback,
    /// Closing the gaps that missing elements leave in arrays.
    CloseGaps,
    /// The character that starts a comment line in a table.
    CsvComment,
    /// The separator of a CSV table.
    CsvSeparator,
    /// Reading a comma in a number as the decimal mark.
    DecimalComma,
    /// Reading a string that holds JSON as that value.
    Embedded,
    /// The encoding of the input.
    Encoding,
    /// The globs that choose the files below a folder.
    FileGlob,
    /// Reading and writing each CSV header as one key, and not as a path.
    FlatHeaders,
    /// Ignoring letter case in patterns.
    IgnoreCase,
    /// The format of the input.
    InputFormat,
    /// Writing the result back into each file.
    InPlace,
    /// The format of the input, set to JSON.
    JsonInput,
    /// The format of the input, set to JSONC.
    JsoncInput,
    /// The key that holds the label of a tree's node.
    Label,
    /// The format of the input, set to log.
    LogInput,
    /// Listing links to directories without entering them.
    NoFollow,
    /// Reading each row of a table as an array.
    NoHeader,
    /// Reading the quotes in a table as plain characters.
    NoQuotes,
    /// Allowing a cast to give infinity or NaN.
    NonFinite,
    /// The format of the output.
    OutputFormat,
    /// Letting a later value replace an earlier one.
    Overwrite,
    /// The variables of a list of patterns.
    PatternVariables,
    /// Passing the text through [`repair`](crate::repair) first.
    Repair,
    /// Leaving out the bad lines of JSON Lines, CSV and TSV.
    SkipInvalid,
    /// Reading all documents of an input as one array.
    Slurp,
    /// Taking the value to set as a string, whatever it looks like.
    StringValue,
    /// The variables of a template.
    TemplateVariables,
    /// The format of the input, set to TOML.
    TomlInput,
}

impl Setting {
    /// Builds a hint that is this setting followed by `effect`.
    pub(crate) fn hint(self, effect: &str) -> Hint {
        Hint::naming("", self, &format!(" {effect}"))
    }

    /// The flag of the command for this setting. [`Error::hint`](crate::Error::hint) is documented
    /// to use these.
    fn flag(self) -> &'static str {
        match self {
            Self::AllowNan => "--allow-nan",
            Self::CastFallback => "--else VALUE",
            Self::CloseGaps => "--gaps close",
            Self::CsvComment => "--comment '#'",
            Self::CsvSeparator => "--csv-separator",
            Self::DecimalComma => "--decimal-comma",
            Self::Embedded => "--embedded",
            Self::Encoding => "--encoding NAME",
            Self::FileGlob => "-g GLOB",
            Self::FlatHeaders => "--flat",
            Self::IgnoreCase => "--ignore-case",
            Self::InputFormat => "--from",
            Self::InPlace => "-i",
            Self::JsonInput => "--from json",
            Self::JsoncInput => "--from jsonc",
            Self::Label => "--label",
            Self::LogInput => "--from log",
            Self::NoFollow => "--no-follow",
            Self::NoHeader => "--no-header",
            Self::NoQuotes => "--no-quotes",
            Self::NonFinite => "--non-finite",
            Self::OutputFormat => "--to FORMAT",
            Self::Overwrite => "--overwrite",
            Self::PatternVariables => "--var NAME=TEXT",
            Self::Repair => "`treeglob repair`",
            Self::SkipInvalid => "--skip-invalid",
            Self::Slurp => "--slurp",
            Self::StringValue => "--string",
            Self::TemplateVariables => "--var NAME=TEXT and --vars FILE",
            Self::TomlInput => "--from toml",
        }
    }
}
