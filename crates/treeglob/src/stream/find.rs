//! The `find` operation, which writes the paths of the selected nodes.

use super::Summary;
use super::engine::pass::{self, Split};
use super::engine::path_text::PathText;
use super::select_tokens::TokenSelection;
use super::select_values::ValueSelection;
use crate::format::json::print::JsonLayout;
use crate::ops::unflatten::steps_value;
use crate::options::options;
use crate::path::print::PathStyle;
use crate::{Format, Glob, Map, Reader, Result, Writer};

options! {
    /// What [`find`] writes.
    pub struct FindOptions {
        /// Whether each path is followed by its value.
        values: bool = false,
        /// Whether a path is written as an array of its steps, instead of as text.
        steps: bool = false,
        /// Whether each result starts with the name of the input.
        names: bool = false,
        /// Whether results are only counted, and nothing is written.
        count_only: bool = false,
        /// The most results to give. Reading stops when that many have been found.
        max: Option<u64> = None,
    }
}

/// Writes the path of each selected node. A path in a record starts with the record's index.
///
/// If the writer's format is JSON or lines, each result is a line of the form `name:path = value`.
/// In any other format it is a record with the keys `file`, `path` and `value`. The name and the
/// value are present only if the options ask for them.
///
/// # Errors
///
/// Fails if the input cannot be read, is not valid or exceeds a limit, if the output's format
/// cannot hold a value, or if writing fails. Earlier output may already have been written.
pub fn find(
    glob: &Glob,
    reader: Reader<'_>,
    writer: &mut Writer<'_>,
    options: &FindOptions,
) -> Result<Summary> {
    let reader = reader.hiding_denied_repeats(glob);
    let mut summary =
        Summary::with_sample(glob, reader, |reader| write_results(glob, reader, writer, options))?;
    summary.counted_container &= options.count_only && glob.names_one_node();
    Ok(summary)
}

fn write_results(
    glob: &Glob,
    reader: Reader<'_>,
    writer: &mut Writer<'_>,
    options: &FindOptions,
) -> Result<Summary> {
    let FindOptions { steps, count_only, max, .. } = *options;
    let values = options.values && !count_only;
    let name = reader.name().filter(|_| options.names).map(str::to_owned);
    let selected = ValueSelection { glob, max, default: None, values, shape: Default::default() };
    let as_records =
        !count_only && !matches!(writer.format, Format::Json | Format::Jsonc | Format::Lines);
    if as_records && !(pass::can_scan(&reader, writer) && writer.is_json()) {
        writer.expect(true)?;
        return selected.each(reader, writer, |path, value, writer| {
            let path = match steps {
                true => steps_value(path),
                false => path.to_string_with(glob.delimiter()).into(),
            };
            let mut record = Map::from_iter(name.as_deref().map(|name| ("file", name)));
            record.insert("path", path);
            record.extend(values.then(|| ("value", value.clone())));
            writer.write_record(&record.into())
        });
    }

    writer.expect(false)?;
    let selection = || {
        let path_text = (!count_only).then(|| match steps {
            true => PathText::as_json(),
            false => PathText::in_style(PathStyle::path(glob.delimiter())),
        });
        let name = name.as_deref();
        TokenSelection { name, as_records, path: path_text, values, ..TokenSelection::new(max) }
    };
    if pass::can_scan(&reader, writer) || !values && pass::has_tokens(&reader) {
        let pass = |part: pass::InputPart<'_>| selection().run(glob, part, JsonLayout::Compact);
        let split = Split::new(max.is_none(), Some(TokenSelection::cut_rule(glob, values)));
        return pass::run(reader, &mut writer.out, split, &pass);
    }
    let mut selection = selection();
    selected.each(reader, writer, |path, value, writer| {
        let Some(path_text) = &mut selection.path else { return Ok(()) };
        path_text.restart(None);
        path.steps().iter().for_each(|step| path_text.push(step));
        writer.print_as(JsonLayout::Compact, |printer| {
            selection.begin_result(printer);
            if values { printer.value(value) } else { Ok(()) }
        })
    })
}
