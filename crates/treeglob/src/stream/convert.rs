//! From one format to another, and from flat forms back to nested ones.

use super::engine::pass;
use super::flatten::{Rename, renamed};
use super::{FilterOptions, filter, flatten};
use crate::format::json::print::Printer;
use crate::format::value_loop::rewrite_values;
use crate::format::{lines, named};
use crate::ops::unflatten::unflatten_any;
use crate::ops::value_builder::ValueEvent;
use crate::options::options;
use crate::{Arrays, Format, Glob, Reader, Result, Type, UnflattenOptions, Writer};

options! {
    /// What [`convert`] changes on the way.
    pub struct ConvertOptions {
        /// Whether the keys of each object are sorted, for which a whole document is in memory.
        sort_keys: bool = false,
    }
}

/// Writes each document or record in the writer's format.
///
/// # Errors
///
/// Fails if reading or writing does, if the input is not valid, or if the writer's format cannot
/// hold a value.
pub fn convert(
    mut reader: Reader<'_>,
    writer: &mut Writer<'_>,
    options: &ConvertOptions,
) -> Result<()> {
    reader.warn_of_lost_content(writer.format)?;
    let streams = pass::can_scan(&reader, writer) && !options.sort_keys;
    #[cfg(feature = "csv")]
    if streams && writer.is_table() && reader.gives_records() {
        // The records need not be printed as JSON first, which saves a third of the time.
        writer.expect(true)?;
        return super::engine::table_output::run(
            reader,
            writer,
            pass::Split::BetweenDocuments,
            None,
        )
        .map(drop);
    }
    #[cfg(feature = "csv")]
    if streams && reader.is_table() && writer.format == Format::Jsonl {
        // A pass gets a table as JSON Lines already.
        writer.expect(true)?;
        return pass::run(reader, &mut writer.out, true, &|part| {
            part.input.copy_to(part.out)?;
            Ok(super::Summary::default())
        })
        .map(drop);
    }
    #[cfg(feature = "yaml")]
    if reader.format == Format::Yaml
        && writer.is_json()
        && !(options.sort_keys || reader.options.slurp || reader.options.embedded)
    {
        return yaml_to_json(reader, writer);
    }
    if streams && pass::can_print(&reader, writer) {
        filter(Glob::root(), reader, writer, &FilterOptions::new()).map(drop)
    } else if streams && writer.format == Format::Lines {
        flatten(reader, writer, &writer.flatten_options())
    } else {
        rewrite_values(reader.annotating(), writer, |mut value| {
            if options.sort_keys {
                value.sort_keys();
            }
            Ok(Some(value))
        })
    }
}

#[cfg(feature = "yaml")]
fn yaml_to_json(reader: Reader<'_>, writer: &mut Writer<'_>) -> Result<()> {
    use crate::format::json::print::JsonLayout;
    use crate::format::yaml::split::{YamlDocument, read_for_json};
    use crate::format::yaml::tree::YamlTree;

    let Reader { bytes, options, .. } = reader.annotating();
    let layout = if writer.format.holds_records() { JsonLayout::Split } else { writer.layout() };
    writer.expect(false)?;
    let written = read_for_json(bytes, &options, &mut |document| match document {
        YamlDocument::Value(value) => writer.write(&value),
        YamlDocument::Tree(tree) => {
            writer.print_as(layout, |printer| tree.print(YamlTree::ROOT, printer))
        }
    });
    written.map_err(|error| named(error, &options.name))
}

/// Restores documents or records from lines, flat objects or entries, whichever the input has.
///
/// The headers of CSV and TSV are read as paths anyway, so they are not taken apart a second time.
///
/// # Errors
///
/// Fails if reading or writing does, if the input is not valid, or if the writer's format cannot
/// hold a value, and where [`Value::unflatten`](crate::Value::unflatten) would.
pub fn unflatten(
    reader: Reader<'_>,
    writer: &mut Writer<'_>,
    options: &UnflattenOptions,
) -> Result<()> {
    unflatten_as(reader, writer, options, None)
}

/// Like [`unflatten`], and then [renames the keys](crate::Value::rename_keys) of each result.
///
/// # Errors
///
/// Fails where [`unflatten`] or [`Value::rename_keys`](crate::Value::rename_keys) would.
pub fn unflatten_renamed(
    reader: Reader<'_>,
    writer: &mut Writer<'_>,
    options: &UnflattenOptions,
    rename: impl Fn(&str) -> String,
) -> Result<()> {
    unflatten_as(reader, writer, options, Some(&rename))
}

fn unflatten_as(
    mut reader: Reader<'_>,
    writer: &mut Writer<'_>,
    options: &UnflattenOptions,
    rename: Rename<'_>,
) -> Result<()> {
    if matches!(reader.format, Format::Csv | Format::Tsv) {
        // In a header a digit is a key, so where it is to be an index, each header is read as one key.
        reader.options.csv.flat |= options.arrays == Some(Arrays::Dots);
        if !reader.options.csv.flat {
            reader.warn_of_lost_content(writer.format)?;
            return rewrite_values(reader, writer, |record| renamed(record, rename).map(Some));
        }
    }
    if reader.format != Format::Lines {
        return rewrite_values(reader.annotating(), writer, |flat| {
            renamed(unflatten_any(flat, options)?, rename).map(Some)
        });
    }
    let is_json = matches!(writer.format, Format::Json | Format::Jsonc);
    if is_json && !reader.options.slurp && rename.is_none() {
        writer.expect(false)?;
        let printed = lines::builders(reader.bytes, options.clone(), reader.options.allow_nan)
            .try_for_each(|builder| {
                writer.print_as(writer.layout(), |printer| {
                    builder?.each_event(&mut |event| print(event, printer))
                })
            });
        return printed.map_err(|error| named(error, &reader.options.name));
    }
    let mut documents =
        reader.values_by(|bytes, read| Ok(lines::read(bytes, options, read.allow_nan)));
    documents.try_for_each(|document| writer.write(&renamed(document?, rename)?))
}

#[inline(always)]
fn print(event: ValueEvent<'_>, printer: &mut Printer<'_>) -> Result<()> {
    match event {
        ValueEvent::Open(container) => {
            printer.open(if container == Type::Array { b'[' } else { b'{' })
        }
        ValueEvent::Close(container) => {
            printer.close(if container == Type::Array { b']' } else { b'}' })
        }
        ValueEvent::Key(key) => printer.key(key),
        ValueEvent::Spelled(scalar) => printer.literal(scalar),
        ValueEvent::Value(value) => return printer.value(value),
    }
    Ok(())
}
