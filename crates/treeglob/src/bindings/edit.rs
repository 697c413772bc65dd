//! An edit that is built from the arguments of a call, and applied to objects or to text.

use std::io::Write;
use std::num::NonZeroUsize;

use super::arguments::{fill, usage};
use super::{Arguments, CollectedWarnings, FirstCalls, marks, options};
use crate::edit::overridden::Overridden;
use crate::edit::redact::Redaction;
use crate::stream::{self, Summary};
use crate::{CastOptions, Format, Gaps, Glob, Mask, MoveOptions, Path, ReadOptions, Reader};
use crate::{RedactOptions, Result, SetOptions, SortOptions, Value, Writer};

/// An [`Edit`](crate::Edit) in each form that a package needs.
#[derive(Debug)]
pub struct Edit {
    /// For text. The values that it brings have no [`marks`].
    plain: crate::Edit,
    /// For objects.
    marked: crate::Edit,
    /// For CSV and TSV, in which a cast cannot trust the type of a cell.
    for_tables: Option<crate::Edit>,
    /// Whether it can make the text of a scalar a part of a string.
    spells_scalars: bool,
    brings_marks: bool,
    inspected: FirstCalls,
}

/// The outcome of an edit of a value.
#[derive(Debug)]
pub struct Applied {
    /// The new value.
    pub value: Value,
    /// The nodes that were changed as a whole, and not only in a part of their text.
    pub replaced: Vec<Path>,
}

impl Edit {
    /// Builds the edit that has the name of the command `kind`.
    pub fn new(kind: &str, mut arguments: Arguments) -> Result<Self> {
        let brings_values = matches!(kind, "set" | "copy" | "cast" | "merge");
        let renders = kind == "set" && arguments.flag("render")?;
        let plain_arguments = arguments.mapped(marks::strip);
        let plain = build(kind, plain_arguments.clone(), false)?;
        let brings_marks = arguments.values().any(marks::has_any);
        Ok(Self {
            marked: if brings_values { build(kind, arguments, false)? } else { plain.clone() },
            for_tables: (kind == "cast").then(|| build(kind, plain_arguments, true)).transpose()?,
            spells_scalars: matches!(kind, "cast" | "redact" | "replace_text")
                || renders
                || plain.enters_strings,
            brings_marks,
            plain,
            inspected: FirstCalls::default(),
        })
    }

    /// Applies the edit to a value that may have [`marks`], and keeps them.
    pub fn apply(&self, value: Value, warnings: &CollectedWarnings) -> Result<Applied> {
        if !(self.spells_scalars && (self.brings_marks || marks::has_any(&value))) {
            return self.apply_form(&self.marked, value, warnings);
        }
        let mut applied = self.apply_form(&self.plain, marks::stripped(&value), warnings)?;
        // A redaction moves nothing, so its input already shows where the marks belong.
        let marked = match self.plain.redaction() {
            Some(_) => value,
            None => {
                let again = self.apply_form(&self.marked, value, &CollectedWarnings::default());
                again.map(|again| again.value).unwrap_or_default()
            }
        };
        marks::restore(&mut applied.value, &marked);
        Ok(applied)
    }

    fn apply_form(
        &self,
        edit: &crate::Edit,
        mut value: Value,
        warnings: &CollectedWarnings,
    ) -> Result<Applied> {
        let plan = edit.plan(&value, &mut Overridden::default())?;
        if self.inspected.admit() {
            let list = edit.redaction().map(Redaction::matched_list).or(edit.glob.as_ref());
            warnings.extend(list.into_iter().flat_map(|list| list.warnings(&value)));
            warnings.extend(edit.warnings());
        }
        warnings.extend(plan.notices.iter().map(|(notice, path)| notice.warning(path.clone())));
        let whole = plan.changes.iter().filter(|change| !change.is_inside_string);
        let replaced = whole.map(|change| change.path.clone()).collect();
        plan.apply(&mut value)?;
        Ok(Applied { value, replaced })
    }

    /// Applies the edit to a text, and keeps its layout. The arguments say how it is read.
    pub fn apply_to_text(
        &self,
        text: &[u8],
        mut arguments: Arguments,
        warnings: &CollectedWarnings,
    ) -> Result<Vec<u8>> {
        let options = self.read_options(&mut arguments, warnings)?.threads(Some(NonZeroUsize::MIN));
        arguments.finish()?;
        let mut out = Vec::with_capacity(text.len());
        let reader = Reader::new(text, &options)?;
        let edit = self.for_format(reader.format);
        let summary = stream::edit(edit, reader, &mut out)?;
        if self.inspected.admit() {
            warn(edit, &summary, warnings);
        }
        Ok(out)
    }

    /// Returns the options for reading an input of this edit. A redaction takes any text for a log.
    pub(super) fn read_options(
        &self,
        arguments: &mut Arguments,
        warnings: &CollectedWarnings,
    ) -> Result<ReadOptions> {
        let expects_log = self.plain.redaction().is_some_and(|redaction| !redaction.is_exact());
        Ok(options::read(arguments, warnings)?.expect_log(expects_log))
    }

    pub(super) fn keeping_layout(
        &self,
        reader: Reader<'_>,
        out: impl Write + Send,
        warnings: &CollectedWarnings,
    ) -> Result<Summary> {
        let edit = self.for_format(reader.format);
        stream::edit(edit, reader, out).inspect(|summary| warn(edit, summary, warnings))
    }

    pub(super) fn converting(
        &self,
        reader: Reader<'_>,
        writer: &mut Writer<'_>,
        warnings: &CollectedWarnings,
    ) -> Result<Summary> {
        let edit = self.for_format(reader.format);
        stream::edit_to(edit, reader, writer).inspect(|summary| warn(edit, summary, warnings))
    }

    fn for_format(&self, format: Format) -> &crate::Edit {
        let is_table = matches!(format, Format::Csv | Format::Tsv);
        self.for_tables.as_ref().filter(|_| is_table).unwrap_or(&self.plain)
    }
}

fn warn(edit: &crate::Edit, summary: &Summary, warnings: &CollectedWarnings) {
    warnings.extend(summary.warnings());
    warnings.extend(edit.warnings());
}

fn build(kind: &str, mut arguments: Arguments, is_for_tables: bool) -> Result<crate::Edit> {
    let given = &mut arguments;
    let edit = match kind {
        "set" => set(given)?,
        "remove" => {
            let gaps = given.optional("gaps")?.unwrap_or(Gaps::Close);
            crate::Edit::remove_with_gaps(&patterns(given)?, gaps)
        }
        "move" => {
            let to: String = given.required("to")?;
            crate::Edit::move_to(&patterns(given)?, &to, &move_options(given)?)?
        }
        "copy" => copy(given)?,
        "cast" => cast(given, is_for_tables)?,
        "redact" => redact(given)?,
        "replace_text" => {
            let regex: String = given.required("regex")?;
            let replacement: String = given.required("replacement")?;
            crate::Edit::replace_text(&patterns(given)?, &regex, &replacement)?
        }
        "sort" => sort(given)?,
        "merge" => {
            let later = given.data("later").and_then(Value::as_array).cloned();
            crate::Edit::merge(later.unwrap_or_default(), &options::merge(given)?)
        }
        _ => return Err(usage(format!("there is no edit {kind:?}"))),
    };
    let edit = if given.flag("embedded")? { edit.embedded() } else { edit };
    arguments.finish().map(|()| edit)
}

fn patterns(arguments: &mut Arguments) -> Result<Glob> {
    options::patterns(arguments, &Default::default())
}

fn set(arguments: &mut Arguments) -> Result<crate::Edit> {
    let mut options = SetOptions::new();
    fill!(options, arguments; mode, existing, render);

    let value = arguments.data("value").cloned();
    let value = value.ok_or_else(|| arguments.invalid("value", "it is missing"))?;
    Ok(crate::Edit::set_with(&patterns(arguments)?, value, &options))
}

fn sort(arguments: &mut Arguments) -> Result<crate::Edit> {
    let glob = patterns(arguments)?;
    let mut options = SortOptions::new();
    fill!(options, arguments; reverse, unique);
    for path in arguments.optional::<Vec<String>>("by")?.unwrap_or_default() {
        options.by.push(Path::parse_with(&path, glob.delimiter())?);
    }
    Ok(crate::Edit::sort(&glob, &options))
}

fn move_options(arguments: &mut Arguments) -> Result<MoveOptions> {
    Ok(MoveOptions::new().overwrite(arguments.flag("overwrite")?))
}

fn copy(arguments: &mut Arguments) -> Result<crate::Edit> {
    let from = patterns(arguments)?;
    let options = move_options(arguments)?;
    match arguments.data("source").cloned() {
        Some(source) => {
            let to: Option<String> = arguments.optional("to")?;
            crate::Edit::copy_from(&source, &from, to.as_deref(), &options)
        }
        None => crate::Edit::copy_to(&from, &arguments.required::<String>("to")?, &options),
    }
}

fn cast(arguments: &mut Arguments, is_for_tables: bool) -> Result<crate::Edit> {
    let mut options = CastOptions::new().untyped(is_for_tables);
    options.fallback = arguments.data("fallback").cloned();
    fill!(options, arguments; decimal_comma, non_finite, index_keys, mirror, overwrite);
    fill!(options, arguments; detect_pairs, reverse);
    Ok(crate::Edit::cast(&patterns(arguments)?, arguments.required("to")?, &options))
}

fn redact(arguments: &mut Arguments) -> Result<crate::Edit> {
    let mut options = RedactOptions::new();
    fill!(options, arguments; matching, exact);
    let key = match arguments.data("hash_key").and_then(Value::as_str) {
        Some(text) => Some(text.into()),
        None => arguments.optional("hash_key")?,
    };
    options.mask = match (arguments.optional("mask")?, arguments.optional("keep_last")?, key) {
        (None, None, None) => Mask::default(),
        (Some(text), None, None) => Mask::Text(text),
        (None, Some(count), None) => Mask::KeepLast(count),
        (None, None, Some(key)) => Mask::Hash(key),
        _ => return Err(usage("give only one of a mask, a count to keep and a key for a hash")),
    };
    crate::Edit::redact(&patterns(arguments)?, &options)
}
