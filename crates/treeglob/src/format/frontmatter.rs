//! The front matter of a Markdown file: YAML between `---` lines, or TOML between `+++` lines.

use std::ops::Range;

use super::encoding::read_text;
use super::text_lines::{TextLine, lines_from};
use super::untyped::{root_members, syntax_error};
use super::{Bytes, Encoder, Values, missing_feature, one_document};
use crate::{Error, ErrorKind, Format, Map, ReadOptions, Result, Value, Warnings, WriteOptions};

/// Where the front matter of a text is.
pub(crate) struct FrontMatter {
    /// YAML or TOML.
    pub format: Format,
    /// The lines between the two marks.
    pub range: Range<usize>,
    /// How many lines come before those.
    pub lines_before: u64,
}

impl FrontMatter {
    /// Finds the front matter, which only blank lines may come before.
    ///
    /// # Errors
    ///
    /// Fails if it is not closed, if it is the JSON that Hugo allows, or if its mark names a language,
    /// as in Eleventy. To take one of those for the body would hide its values.
    pub fn find(text: &str) -> Result<Option<Self>> {
        let mut lines = lines_from(text, 0).zip(1..).skip_while(|(line, _)| line.is_blank());
        let Some((first, lines_before)) = lines.next() else { return Ok(None) };
        let (format, sign) = match first.text {
            line if is_mark(line, '-') => (Format::Yaml, '-'),
            line if is_mark(line, '+') => (Format::Toml, '+'),
            line if line.trim() == "{" && text[first.next..].trim_start().starts_with('"') => {
                let message = "front matter in JSON is not supported";
                return Err(syntax_error(message, text, first.start));
            }
            line if line.strip_prefix("---").is_some_and(is_language) => {
                let message = "front matter that names its language is not supported";
                return Err(syntax_error(message, text, first.start));
            }
            _ => return Ok(None),
        };
        // Jekyll and Pandoc also accept the mark that ends a YAML document.
        let closes = |line: &str| is_mark(line, sign) || sign == '-' && line.trim_end() == "...";
        match lines.find(|(line, _)| closes(line.text)) {
            Some((last, _)) => {
                Ok(Some(Self { format, range: first.next..last.start, lines_before }))
            }
            None => Err(syntax_error("this front matter is not closed", text, first.start)),
        }
    }

    /// Returns options whose warnings count lines from the start of the file.
    pub fn options(&self, options: &ReadOptions) -> ReadOptions {
        let warnings = options.warnings.clone();
        let lines = self.lines_before;
        options.clone().warnings(Warnings::to(move |it| warnings.warn(it.after_lines(lines))))
    }

    fn value(&self, text: &str, options: &ReadOptions) -> Result<Value> {
        let documents = self.format.decode_all(&text[self.range.clone()], &self.options(options));
        let mut documents = documents.map_err(|error| error.after_lines(self.lines_before))?;
        match &mut documents[..] {
            [] => Ok(Map::new().into()),
            [only] if only.as_object().is_some() => Ok(std::mem::take(only)),
            _ => Err(syntax_error("expected one mapping as front matter", text, self.range.start)),
        }
    }
}

/// Whether a line consists of three or more of `sign`.
fn is_mark(line: &str, sign: char) -> bool {
    let rest = line.trim_start_matches(sign);
    line.len() - rest.len() >= 3 && rest.trim().is_empty()
}

fn is_language(text: &str) -> bool {
    matches!(text.trim(), "yaml" | "yml" | "toml" | "json" | "js" | "javascript" | "coffee")
}

/// Returns the text after the front matter.
pub(crate) fn body(text: &str) -> &str {
    let front = FrontMatter::find(text).ok().flatten();
    &text[front.map_or(0, |front| TextLine::at(text, front.range.end).next)..]
}

/// Returns a warning if the text has a body, which new front matter is written without.
pub(super) fn lost_body(text: &str) -> Option<Error> {
    let warning = Error::new(ErrorKind::Unsupported, "only the front matter is written")
        .with_hint("an edit such as `remove` keeps the body");
    (!body(text).trim().is_empty()).then_some(warning)
}

fn check_feature() -> Result<()> {
    if cfg!(feature = "frontmatter") { Ok(()) } else { Err(missing_feature("frontmatter")) }
}

pub(super) fn read<'a>(bytes: Bytes<'a>, options: &ReadOptions) -> Result<Values<'a>> {
    check_feature()?;
    let text = read_text(bytes)?;
    let value = match FrontMatter::find(&text)? {
        Some(front) => front.value(&text, options)?,
        None => Map::new().into(),
    };
    Ok(Box::new([Ok(value)].into_iter()))
}

/// Writes front matter in YAML, without a body.
pub(super) fn encoder(options: &WriteOptions) -> Result<Box<dyn Encoder>> {
    check_feature()?;
    let mut yaml = super::yaml::encoder(options)?;
    Ok(one_document::encoder(Format::Frontmatter, move |document| {
        let mut text = Vec::from("---\n");
        if !root_members(document, Format::Frontmatter)?.is_empty() {
            yaml.write(document, &mut text)?;
            yaml.finish(&mut text)?;
        }
        text.extend(b"---\n");
        Ok(text)
    }))
}
