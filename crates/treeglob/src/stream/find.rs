//! Writing the paths of the selected nodes.

use super::Summary;
use super::engine::pass;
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
        /// Whether a path is an array of its steps.
        steps: bool = false,
        /// Whether each result starts with the name of the input.
        names: bool = false,
        /// Whether results are only counted, and nothing is written.
        count_only: bool = false,
        /// After so many results, no more is read.
        max: Option<u64> = None,
    }
}

/// Writes the path of each selected node. In a record, it starts with the record's index.
///
/// In JSON and in lines a result is a line: `name:path = value`. In any other format it is a record
/// with the keys `file`, `path` and `value`. Either has only the parts that the options ask for.
pub fn find(
    glob: &Glob,
    reader: Reader<'_>,
    writer: &mut Writer<'_>,
    options: &FindOptions,
) -> Result<Summary> {
    Summary::with_sample(glob, reader, |reader| write_results(glob, reader, writer, options))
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
    let matches = ValueSelection { glob, max, default: None, values };
    let as_records =
        !count_only && !matches!(writer.format, Format::Json | Format::Jsonc | Format::Lines);
    if as_records && !(pass::can_scan(&reader, writer) && writer.is_json()) {
        writer.expect(true)?;
        return matches.each(reader, writer, |path, value, writer| {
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
    let search = || {
        let trail = (!count_only).then(|| match steps {
            true => PathText::of_steps(),
            false => PathText::in_style(PathStyle::path(glob.delimiter())),
        });
        TokenSelection {
            name: name.as_deref(),
            as_records,
            trail,
            values,
            ..TokenSelection::new(max)
        }
    };
    if pass::can_scan(&reader, writer) {
        let pass = |part: pass::InputPart<'_>| search().run(glob, part, JsonLayout::Compact);
        return pass::run(reader, &mut writer.out, max.is_none(), &pass);
    }
    let mut search = search();
    matches.each(reader, writer, |path, value, writer| {
        let Some(trail) = &mut search.trail else { return Ok(()) };
        trail.restart(None);
        path.steps().iter().for_each(|step| trail.push(step));
        writer.print_as(JsonLayout::Compact, |printer| {
            search.begin_result(printer);
            if values { printer.value(value) } else { Ok(()) }
        })
    })
}
