//! Writes a new file of pairs. If the input has the same format, the file follows its dialect, and
//! its values keep the quotes that matter.

use std::io::Write;
use std::mem;

use foldhash::HashMap;

use super::flat::{FlatValue, PairName};
use super::write::{PairStyle, PairWriter};
use super::{Rewrite, Syntax, syntax};
use crate::format::one_document::several_documents;
use crate::format::{Encoder, InputFacts};
use crate::value::identical;
use crate::{Format, ReadOptions, Result, Value, Warnings, WriteOptions};

pub(in crate::format) fn encoder(
    format: Format,
    options: &WriteOptions,
) -> Result<Box<dyn Encoder>> {
    Ok(Box::new(PairEncoder {
        syntax: syntax(format, &ReadOptions::new())?,
        warnings: options.warnings.clone(),
        input: InputPairs::default(),
        has_written: false,
    }))
}

struct PairEncoder {
    syntax: Box<dyn Syntax>,
    warnings: Warnings,
    input: InputPairs,
    has_written: bool,
}

/// How the values of the input are spelled.
#[derive(Default)]
struct InputPairs {
    by_name: HashMap<PairName, (Value, String)>,
    /// The spellings of strings, for those that are written under another name. It leaves out those
    /// for which the rule is [`Rewrite::Spell`].
    by_text: HashMap<String, String>,
}

impl InputPairs {
    fn of(syntax: &dyn Syntax, text: &str) -> Self {
        let mut found = Self::default();
        // The reader reports a syntax error.
        for pair in syntax.parse(text).unwrap_or_default().pairs {
            let spelling = &text[pair.spelling];
            if let Some(string) = pair.value.as_str()
                && !matches!(syntax.rewrite(spelling), Rewrite::Spell)
            {
                found.by_text.insert(string.into(), spelling.into());
            }
            let keys = Vec::from_iter(pair.path.iter().map(String::as_str));
            found.by_name.insert(syntax.name(&keys), (pair.value, spelling.into()));
        }
        found
    }

    /// Returns the spelling that a value has in the input, if it comes from there.
    fn spelling(&self, name: &PairName, value: &Value) -> Option<&str> {
        match self.by_name.get(name) {
            Some((old, spelling)) => identical(old, value).then_some(spelling),
            None => self.by_text.get(value.as_str()?).map(String::as_str),
        }
    }
}

impl Encoder for PairEncoder {
    fn note_input(&mut self, input: &InputFacts) {
        let format = self.syntax.format();
        let text = input.text.as_deref().filter(|_| input.format == format);
        let options = ReadOptions::new()
            .name(input.options.name.clone().filter(|_| text.is_some()))
            .encoding(input.options.encoding.clone());
        if let Ok(syntax) = syntax(format, &options) {
            self.input = InputPairs::of(&*syntax, text.unwrap_or_default());
            self.syntax = syntax;
        }
    }

    fn write(&mut self, document: &Value, out: &mut dyn Write) -> Result<()> {
        if mem::replace(&mut self.has_written, true) {
            return Err(several_documents(self.syntax.format()));
        }
        Ok(out.write_all(self.print(document)?.as_bytes())?)
    }
}

impl PairEncoder {
    fn print(&self, document: &Value) -> Result<String> {
        let flat = self.syntax.flatten(document)?;
        let style = self.syntax.default_style();
        let mut writer = PairWriter::new(&*self.syntax, &self.warnings);
        let mut text = String::new();
        let mut sections = vec![String::new(); flat.sections.len()];
        for (name, new) in &flat.pairs {
            let key = writer.key(&name.key, &new.path, &style)?;
            let value = self.spell(&mut writer, name, new, &style)?;
            let section = name.section.as_deref().and_then(|it| flat.sections.get_index_of(it));
            let lines = section.map_or(&mut text, |index| &mut sections[index]);
            lines.push_str(&style.line(&key, value.as_deref()));
        }
        for (name, lines) in flat.sections.iter().zip(sections) {
            writer.check_section(name)?;
            let gap = if text.is_empty() { "" } else { "\n" };
            text.extend([gap, "[", name, "]\n", &lines]);
        }
        Ok(text)
    }

    fn spell(
        &self,
        writer: &mut PairWriter<'_>,
        name: &PairName,
        new: &FlatValue<'_>,
        style: &PairStyle<'_>,
    ) -> Result<Option<String>> {
        let Some(spelling) = self.input.spelling(name, new.value) else {
            return writer.value(new, "", style);
        };
        match self.syntax.rewrite(spelling) {
            Rewrite::Spell => writer.value(new, "", style),
            Rewrite::Imitate => writer.value(new, spelling, style),
            Rewrite::Copy => Ok(Some(spelling.into())),
            Rewrite::Warn(message) => {
                writer.warn_once(message, &new.path);
                // One warning about this value is enough.
                PairWriter::new(&*self.syntax, &Warnings::default()).value(new, "", style)
            }
        }
    }
}
