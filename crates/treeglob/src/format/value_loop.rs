//! The loop that takes documents or records from a reader to a writer, one value at a time.

use std::io::Write;

use super::{InputFacts, Values, named};
use crate::{Error, Format, Reader, Result, Value, Writer};

/// Whether to read the next document.
pub(crate) type GoOn = bool;

/// The values of a reader, with what the loop must know of where they come from.
pub(crate) struct ValueInput<'a> {
    values: Values<'a>,
    facts: InputFacts,
    are_records: bool,
    /// JSON from a pipe may be a log that grows, whose reader waits for each record's output.
    is_live: bool,
}

impl<'a> ValueInput<'a> {
    pub fn decoded_by(
        mut reader: Reader<'a>,
        decode: impl FnOnce(Reader<'a>) -> Values<'a>,
    ) -> Self {
        let keeps_text = matches!(reader.format, Format::Env | Format::Ini);
        let text = keeps_text.then(|| reader.peek_text());
        Self {
            facts: InputFacts {
                format: reader.format,
                options: reader.options.clone(),
                text: text.as_ref().and_then(|text| text.as_ref().ok()).cloned(),
            },
            are_records: reader.gives_records(),
            is_live: matches!(reader.format, Format::Json | Format::Jsonl | Format::Log)
                && reader.size.is_none(),
            values: match text {
                Some(Err(error)) => Box::new([Err(error)].into_iter()),
                _ => decode(reader),
            },
        }
    }
}

impl<'a> From<Reader<'a>> for ValueInput<'a> {
    fn from(reader: Reader<'a>) -> Self {
        Self::decoded_by(reader, Reader::into_iter)
    }
}

/// Calls `each` with every document or record, and with its index if it is a record.
pub(crate) fn each_value<'a>(
    input: impl Into<ValueInput<'a>>,
    writer: &mut Writer<'_>,
    mut each: impl FnMut(Value, Option<usize>, &mut Writer<'_>) -> Result<GoOn>,
) -> Result<()> {
    let ValueInput { values, facts, are_records, is_live } = input.into();
    writer.note_input(&facts);
    for (index, value) in values.enumerate() {
        let value = value?;
        writer.expects_annotations |= value.is_annotated_document();
        let go_on = each(value, are_records.then_some(index), writer);
        if !go_on.map_err(|error| named(error, &facts.options.name))? {
            break;
        }
        if is_live {
            writer.out.flush()?;
        }
    }
    Ok(())
}

/// Writes what `rewrite` returns for each document or record, and nothing where that is `None`.
pub(crate) fn rewrite_values<'a>(
    input: impl Into<ValueInput<'a>>,
    writer: &mut Writer<'_>,
    mut rewrite: impl FnMut(Value) -> Result<Option<Value>>,
) -> Result<()> {
    let input = input.into();
    writer.expect(input.are_records)?;
    each_value(input, writer, |value, record, writer| {
        match rewrite(value).map_err(|error| record.into_iter().fold(error, Error::in_record))? {
            None => {}
            Some(value) if record.is_some() => writer.write_record(&value)?,
            Some(value) => writer.write(&value)?,
        }
        Ok(true)
    })
}
