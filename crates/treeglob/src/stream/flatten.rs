//! Writing the leaves and their paths: as lines, as flat objects, or as entries.

use std::borrow::Cow;

use super::Summary;
use super::engine::pass::{self, CutRule, InputPart, Split};
use super::engine::path_text::PathText;
use super::filter_tokens::{PrintingWalker, TokenFilter};
use crate::format::json::print::{JsonLayout, Printer};
use crate::format::lines;
use crate::format::value_loop::each_value;
use crate::glob::State;
use crate::ops::filter::Keep;
use crate::ops::unflatten::steps_value;
use crate::path::print::PathStyle;
use crate::{Arrays, FlattenOptions, Format, Gaps, Glob, Reader, Result, Type, Value, Writer};

/// Writes a line for each leaf if the writer's format is lines, and else one flat object for each
/// document or record.
///
/// In CSV and TSV the paths become the headers. A cell holds no container, so there every leaf gets a
/// column, whatever the options say about depth and about what is kept whole.
///
/// # Errors
///
/// Fails if reading or writing does, if the input is not valid, or if the writer's format cannot
/// hold a value.
pub fn flatten(
    reader: Reader<'_>,
    writer: &mut Writer<'_>,
    options: &FlattenOptions,
) -> Result<()> {
    flatten_as(reader, writer, options, None)
}

/// Like [`flatten`], after [renaming the keys](Value::rename_keys) of each document or record. So
/// [`FlattenOptions::keep`] sees the new names, and a whole document is in memory.
///
/// # Errors
///
/// Fails where [`flatten`] or [`Value::rename_keys`] would.
pub fn flatten_renamed(
    reader: Reader<'_>,
    writer: &mut Writer<'_>,
    options: &FlattenOptions,
    rename: impl Fn(&str) -> String,
) -> Result<()> {
    flatten_as(reader, writer, options, Some(&rename))
}

/// The closure that renames keys, if there is one.
pub(super) type Rename<'a> = Option<&'a dyn Fn(&str) -> String>;

pub(super) fn renamed(value: Value, rename: Rename<'_>) -> Result<Value> {
    match rename {
        Some(rename) => value.rename_keys(rename),
        None => Ok(value),
    }
}

fn flatten_as(
    reader: Reader<'_>,
    writer: &mut Writer<'_>,
    options: &FlattenOptions,
    rename: Rename<'_>,
) -> Result<()> {
    let mut options = Cow::Borrowed(options);
    if matches!(writer.format, Format::Csv | Format::Tsv) {
        writer.use_keys_as_headers();
        let arrays = if options.arrays == Arrays::Keep { Arrays::Brackets } else { options.arrays };
        options = Cow::Owned(options.into_owned().arrays(arrays).depth(None).keep(None));
    }
    let options = &*options;
    with_keep_warnings(reader, options, |reader| {
        if writer.format == Format::Lines {
            to_lines(reader, writer, options, rename)
        } else if rename.is_none() && pass::can_scan(&reader, writer) && writer.is_json() {
            to_json(reader, writer, options, FlatForm::Object(options.style(true)))
        } else {
            writer.expect(reader.gives_records())?;
            each_flattened(reader, writer, options, rename, |value, record, writer| {
                let flat = value.flatten(options).into();
                if record.is_some() { writer.write_record(&flat) } else { writer.write(&flat) }
            })
        }
    })
}

/// Runs an operation, and then sends the warnings about `keep` to the reader's listener.
fn with_keep_warnings<'r>(
    reader: Reader<'r>,
    options: &FlattenOptions,
    operation: impl FnOnce(Reader<'r>) -> Result<()>,
) -> Result<()> {
    let Some(keep) = &options.keep else { return operation(reader) };
    let listener = reader.options.warnings.clone();
    let operation = |reader| operation(reader).map(|()| Summary::default());
    let warnings = Summary::with_sample(keep, reader, operation)?.warnings();
    warnings.into_iter().for_each(|warning| listener.warn(warning));
    Ok(())
}

/// Writes an array of `[steps, value]` pairs for each document or record.
///
/// # Errors
///
/// Fails if reading or writing does, if the input is not valid, or if the writer's format cannot
/// hold a value.
pub fn flatten_to_entries(
    reader: Reader<'_>,
    writer: &mut Writer<'_>,
    options: &FlattenOptions,
) -> Result<()> {
    with_keep_warnings(reader, options, |reader| to_entries(reader, writer, options))
}

/// Calls `write` with each document or record, and with its index if it is a record.
fn each_flattened(
    reader: Reader<'_>,
    writer: &mut Writer<'_>,
    options: &FlattenOptions,
    rename: Rename<'_>,
    mut write: impl FnMut(&Value, Option<usize>, &mut Writer<'_>) -> Result<()>,
) -> Result<()> {
    each_value(reader.annotating(), writer, |value, record, writer| {
        let in_record = |error| record.into_iter().fold(error, crate::Error::in_record);
        let value = renamed(value, rename).map_err(in_record)?;
        writer.warn_of_flattened_tags(&value, options);
        write(&value, record, writer).map(|()| true)
    })
}

fn to_entries(reader: Reader<'_>, writer: &mut Writer<'_>, options: &FlattenOptions) -> Result<()> {
    if pass::can_scan(&reader, writer) && writer.is_json() {
        return to_json(reader, writer, options, FlatForm::Entries);
    }
    writer.expect(reader.gives_records())?;
    each_flattened(reader, writer, options, None, |value, record, writer| {
        let entry = |(path, leaf): (_, &Value)| Value::from(vec![steps_value(&path), leaf.clone()]);
        let entries = value.leaves(options).into_iter().map(entry).collect();
        if record.is_some() { writer.write_record(&entries) } else { writer.write_alone(&entries) }
    })
}

fn to_lines(
    reader: Reader<'_>,
    writer: &mut Writer<'_>,
    options: &FlattenOptions,
    rename: Rename<'_>,
) -> Result<()> {
    let before = writer.expect(reader.gives_records())?;
    if rename.is_some() || !pass::can_scan(&reader, writer) {
        return each_flattened(reader, writer, options, rename, |value, record, writer| {
            let index = before.zip(record).map(|(before, index)| before + index);
            let written = writer.write_lines(value, index, options);
            written.map_err(|error| record.into_iter().fold(error, crate::Error::in_record))?;
            writer.count_records(1);
            Ok(())
        });
    }
    let (glob, has_lines) = (keep_or_any(options), writer.has_lines);
    let split = Split::InsideDocuments(CutRule::for_results(glob, |_| true));
    let summary = pass::run(reader, &mut writer.out, split, &|part: InputPart<'_>| {
        let mut leaves = LeafPrinter::new(options, &FlatForm::Lines);
        part.print(glob, JsonLayout::Compact, |walker, index, _| {
            let record = before.map(|before| before + index);
            if record.map_or(has_lines || index > 0, |index| has_lines && index == 0) {
                walker.scan.hook.out.put(lines::SEPARATOR);
            }
            leaves.path_text.restart(record);
            leaves.root(walker).map(|()| true)
        })
    })?;
    writer.has_lines |= summary.documents > 0;
    writer.count_records(summary.documents);
    Ok(())
}

fn to_json(
    reader: Reader<'_>,
    writer: &mut Writer<'_>,
    options: &FlattenOptions,
    form: FlatForm,
) -> Result<()> {
    let glob = keep_or_any(options);
    let opener = if matches!(form, FlatForm::Entries) { b'[' } else { b'{' };
    let pass = |part: InputPart<'_>, framing: pass::Framing| -> Result<Summary> {
        let mut leaves = LeafPrinter::new(options, &form);
        part.print(glob, framing.layout, |walker, index, _| {
            framing.begin(&mut walker.scan.hook, index);
            walker.scan.hook.open(opener);
            leaves.path_text.restart(None);
            // An empty root object becomes `{}`, with no member for the root itself.
            let are_objects = opener == b'{' && walker.scan.value_type() == Type::Object;
            if are_objects && walker.scan.at_leaf()? {
                walker.scan.skip()?;
            } else {
                leaves.root(walker)?;
            }
            walker.scan.hook.close(opener + 2);
            Ok(true)
        })
    };
    pass::rewrite_json(reader, writer, false, false, None, pass).map(drop)
}

/// Returns the `keep` patterns, or else a placeholder. The walker needs a matcher even if there are
/// no patterns.
fn keep_or_any(options: &FlattenOptions) -> &Glob {
    options.keep.as_ref().unwrap_or_else(|| Glob::root())
}

/// How leaves are written: as `path = value` lines, as members of one object, or as pairs.
enum FlatForm {
    Lines,
    Object(PathStyle),
    Entries,
}

/// Prints the leaves of a document straight from its JSON tokens.
struct LeafPrinter<'a> {
    options: &'a FlattenOptions,
    form: &'a FlatForm,
    path_text: PathText,
    /// For entries, the steps to the node.
    path: crate::Path,
}

impl<'a> LeafPrinter<'a> {
    fn new(options: &'a FlattenOptions, form: &'a FlatForm) -> Self {
        let path_text = PathText::in_style(options.style(!matches!(form, FlatForm::Lines)));
        Self { options, form, path_text, path: crate::Path::root() }
    }

    fn root(&mut self, walker: &mut PrintingWalker<'_>) -> Result<()> {
        let state = if self.options.keep.is_some() { walker.root()? } else { State::DEAD };
        self.node(walker, state, 0, false)
    }

    #[inline(always)]
    fn node(
        &mut self,
        walker: &mut PrintingWalker<'_>,
        state: State,
        depth: usize,
        has_key: bool,
    ) -> Result<()> {
        if walker.scan.at_leaf()? || self.options.stops_at(walker.scan.value_type(), depth, state) {
            self.leaf(walker, depth == 1 && has_key)
        } else {
            walker.descend(|walker| self.below(walker, state, depth))
        }
    }

    /// Prints the leaves below the container at the cursor.
    #[inline(never)]
    fn below(&mut self, walker: &mut PrintingWalker<'_>, state: State, depth: usize) -> Result<()> {
        let (mut frame, length) = (walker.open(state)?, self.path_text.text.len());
        while let Some(child) = walker.next(&mut frame)? {
            let has_key = frame.children.has_keys();
            if matches!(self.form, FlatForm::Entries) {
                match has_key {
                    true => self.path.push(key_at_cursor(walker).into_owned()),
                    false => self.path.push(frame.children.count - 1),
                }
                self.node(walker, child, depth + 1, has_key)?;
                self.path.pop();
            } else {
                self.path_text.text.truncate(length);
                self.path_text.push_child(&walker.scan, frame.children);
                self.node(walker, child, depth + 1, has_key)?;
            }
        }
        Ok(())
    }

    /// `is_lone_key` says whether the path is one key.
    #[inline(always)]
    fn leaf(&mut self, walker: &mut PrintingWalker<'_>, is_lone_key: bool) -> Result<()> {
        let path = self.path_text.text.as_slice();
        match self.form {
            FlatForm::Lines => lines::begin_line(path, &mut walker.scan.hook),
            FlatForm::Object(style) if is_lone_key && path.starts_with(b"[") => {
                let key = style.print(&[key_at_cursor(walker).into_owned().into()]);
                walker.scan.hook.key(&key);
            }
            FlatForm::Object(_) if path.is_empty() => walker.scan.hook.key("."),
            FlatForm::Object(_) => walker.scan.hook.key_bytes(path),
            FlatForm::Entries => self.begin_entry(&mut walker.scan.hook)?,
        }
        if walker.scan.is_slurping() {
            TokenFilter::new(Keep::Others, Gaps::Close).root(walker, State::DEAD, &mut ())?;
        } else {
            walker.copy()?;
        }
        if matches!(self.form, FlatForm::Entries) {
            walker.scan.hook.close(b']');
        }
        Ok(())
    }

    fn begin_entry(&self, printer: &mut Printer<'_>) -> Result<()> {
        printer.open(b'[');
        printer.value(&steps_value(&self.path))
    }
}

fn key_at_cursor<'a>(walker: &'a PrintingWalker<'_>) -> Cow<'a, str> {
    walker.scan.tokens().string(walker.scan.token() - 2)
}
