//! An edit that is built from the arguments of a call, and applied to objects or to text.

use std::io::Write;
use std::num::NonZeroUsize;

use super::arguments::{fill, usage};
use super::{Arguments, CollectedWarnings, FirstCalls, marks, options};
use crate::edit::change::{Action, Change};
use crate::edit::overridden::Overridden;
use crate::edit::plan::Plan;
use crate::edit::redact::Redaction;
use crate::stream::{self, Summary};
use crate::{CastOptions, CastType, Delimiter, Format, Gaps, Glob, Mask, MoveOptions, Path};
use crate::{ReadOptions, Reader, RedactOptions, Result, SetOptions, SortOptions, Value};
use crate::{WriteOptions, Writer};

/// An [`Edit`](crate::Edit) in each form that a package needs.
#[derive(Debug)]
pub struct Edit {
    /// For text. The values that it brings have no [`marks`].
    plain: crate::Edit,
    /// For objects.
    marked: crate::Edit,
    /// For CSV and TSV, in which a cast cannot trust the type of a cell.
    for_tables: Option<crate::Edit>,
    /// For YAML, if the edit brings a number that PyYAML would read as a string.
    for_yaml: Option<crate::Edit>,
    /// The delimiter that its patterns and paths were compiled with.
    delimiter: Delimiter,
    cast: Option<Cast>,
    /// Whether it can make the text of a scalar a part of a string.
    spells_scalars: bool,
    brings_marks: bool,
    inspected: FirstCalls,
}

/// What must be known of a cast to keep the [`marks`] of its results right.
#[derive(Debug)]
struct Cast {
    to: CastType,
    fallback: Option<Value>,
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
        let mut needs_respelling = false;
        let yaml_arguments = plain_arguments.mapped(|it| respell(it, &mut needs_respelling));
        let cast = match kind {
            "cast" => Some(Cast {
                to: arguments.required("to")?,
                fallback: arguments.data("fallback").cloned(),
            }),
            _ => None,
        };
        Ok(Self {
            delimiter: delimiter_of(&mut arguments)?,
            cast,
            for_yaml: needs_respelling.then(|| build(kind, yaml_arguments, false)).transpose()?,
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
            None => self.marked_result(value, &applied.replaced)?,
        };
        marks::restore(&mut applied.value, &marked);
        Ok(applied)
    }

    /// Returns a value that shows where the marks belong once the nodes at `replaced` are changed.
    fn marked_result(&self, value: Value, replaced: &[Path]) -> Result<Value> {
        let error = match self.apply_form(&self.marked, value.clone(), &Default::default()) {
            Ok(again) => return Ok(again.value),
            Err(error) => error,
        };
        // A cast can fail because of a mark. If it replaces only scalars, nothing has moved.
        let is_scalar =
            |path: &Path| value.get(path).is_some_and(|it| !it.type_of().is_container());
        let keeps_places = self.cast.is_some() && replaced.iter().all(is_scalar);
        if keeps_places { Ok(value) } else { Err(error) }
    }

    fn apply_form(
        &self,
        edit: &crate::Edit,
        mut value: Value,
        warnings: &CollectedWarnings,
    ) -> Result<Applied> {
        let mut plan = edit.plan(&value, &mut Overridden::default())?;
        if let (Some(cast), Some(glob)) = (&self.cast, &edit.glob) {
            cast.adjust(&mut plan, glob, &value);
        }
        if self.inspected.admit() {
            let list = edit.redaction().map(Redaction::matched_list).or(edit.glob.as_ref());
            warnings.extend(list.into_iter().flat_map(|list| list.warnings(&value)));
            warnings.extend(edit.warnings());
        }
        warnings.extend(plan.notices.iter().map(|(notice, path)| notice.warning(path.clone())));
        let whole = plan.changes.iter().filter(|change| !change.is_inside_string);
        let replaced = whole.map(|change| change.path.clone()).collect();
        // A plan leaves out a change that keeps the text, although it may change the type.
        let requested = std::mem::take(&mut plan.requested);
        plan.apply(&mut value)?;
        for change in &requested {
            if let (Some(node), Some(new)) = (value.get_mut(&change.path), change.new_value()) {
                marks::retype(node, new);
            }
        }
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
        let edit = self.for_formats(reader.format, reader.format);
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
        self.check_delimiter(arguments.optional("delimiter")?.as_ref())?;
        let expects_log = self.plain.redaction().is_some_and(|redaction| !redaction.is_exact());
        Ok(options::read(arguments, warnings)?.expect_log(expects_log))
    }

    /// Fails if the caller has given a delimiter for reading that the patterns do not have. They
    /// would silently match nothing, or create a key with that delimiter in it.
    pub(super) fn check_delimiter(&self, given: Option<&Delimiter>) -> Result<()> {
        let Some(given) = given.filter(|given| **given != self.delimiter) else { return Ok(()) };
        let error = usage(format!(
            "the edit has the delimiter {:?}, but the text is read with {:?}",
            self.delimiter.as_str(),
            given.as_str()
        ));
        Err(error.with_hint("give the same delimiter to the edit, or to its Glob"))
    }

    pub(super) fn keeping_layout(
        &self,
        reader: Reader<'_>,
        out: impl Write + Send,
        warnings: &CollectedWarnings,
    ) -> Result<Summary> {
        let edit = self.for_formats(reader.format, reader.format);
        stream::edit(edit, reader, out).inspect(|summary| warn(edit, summary, warnings))
    }

    pub(super) fn converting(
        &self,
        reader: Reader<'_>,
        writer: &mut Writer<'_>,
        warnings: &CollectedWarnings,
    ) -> Result<Summary> {
        let edit = self.for_formats(reader.format, writer.format);
        stream::edit_to(edit, reader, writer).inspect(|summary| warn(edit, summary, warnings))
    }

    fn for_formats(&self, read: Format, written: Format) -> &crate::Edit {
        let is_table = matches!(read, Format::Csv | Format::Tsv);
        let for_tables = self.for_tables.as_ref().filter(|_| is_table);
        let for_yaml = self.for_yaml.as_ref().filter(|_| written.holds_yaml());
        for_tables.or(for_yaml).unwrap_or(&self.plain)
    }
}

impl Cast {
    /// Makes the plan give each result the marks of its new type.
    fn adjust(&self, plan: &mut Plan, glob: &Glob, value: &Value) {
        // A capital E that comes from a string must not pass for the mark of an exact number.
        let fallback = self.fallback.as_ref().and_then(Value::as_number).map(|it| it.as_str());
        for change in &mut plan.changes {
            if let Action::Set(Value::Number(number)) = &mut change.action
                && number.as_str().contains('E')
                && fallback != Some(number.as_str())
                && value.get(&change.path).is_some_and(|old| old.as_str().is_some())
                && let Ok(unmarked) = number.as_str().replace('E', "e").parse()
            {
                *number = unmarked;
            }
        }
        if self.to == CastType::String {
            let dates = glob.select(value).filter(|(_, node)| matches!(node, Value::DateTime(_)));
            let as_string =
                |(path, date): (Path, &Value)| Change::new(path, Action::Set(date.as_str().into()));
            plan.requested.extend(dates.map(as_string));
        }
    }
}

/// Gives each number with an exponent the spelling that it has when a package writes new YAML.
fn respell(value: &mut Value, has_changed: &mut bool) {
    let Value::Number(number) = &*value else {
        return marks::for_each_child(value, |child| respell(child, has_changed));
    };
    if number.as_str().contains(['e', 'E'])
        && let Ok(Value::Number(new)) = as_in_yaml(value)
        && new.as_str() != number.as_str()
    {
        *value = Value::Number(new);
        *has_changed = true;
    }
}

fn as_in_yaml(number: &Value) -> Result<Value> {
    let mut text = Vec::new();
    let options = WriteOptions::new().respell_exponents(true);
    let mut writer = Writer::new(&mut text, Format::Yaml, &options)?;
    writer.write(number)?;
    writer.finish()?;
    String::from_utf8_lossy(&text).parse()
}

/// Returns the delimiter of an edit's patterns. A package's `Glob` brings its own.
fn delimiter_of(arguments: &mut Arguments) -> Result<Delimiter> {
    for name in ["patterns", "into"] {
        if let Some(glob) = arguments.data(name).and_then(Value::as_object) {
            let own = glob.get("delimiter").and_then(Value::as_str);
            return own.map_or_else(|| Ok(Delimiter::default()), str::parse);
        }
    }
    options::delimiter(arguments)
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
    let given = arguments.optional::<Delimiter>("delimiter")?;
    let glob = options::patterns(arguments, &given.clone().unwrap_or_default())?;
    if given.is_some_and(|given| given != *glob.delimiter()) {
        return Err(arguments.invalid("delimiter", "the Glob was compiled with another one"));
    }
    Ok(glob)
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
