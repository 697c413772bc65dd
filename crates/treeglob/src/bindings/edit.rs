//! An edit that is built from the arguments of a call, and applied to objects or to text.

use std::io::Write;
use std::num::NonZeroUsize;

use super::arguments::{fill, usage};
use super::{Arguments, CollectedWarnings, Document, FirstCalls, marks, options};
use crate::edit::change::{Action, Change};
use crate::edit::overridden::Overridden;
use crate::edit::redact::Redaction;
use crate::stream::{self, Summary};
use crate::{Annotations, CastOptions, CastType, Delimiter, Error, Format, Glob, Hint, Mask};
use crate::{MergeInputs, MoveOptions, Path, ReadOptions, Reader, RedactOptions, Result};
use crate::{SetOptions, Setting, SortOptions, Value, WriteOptions, Writer};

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
    /// The type that it casts to.
    cast: Option<CastType>,
    /// Whether it can make the text of a scalar a part of a string, or read a scalar from one.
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
    /// Builds the edit that has the name of the command `kind`. If there are `documents`, they stand
    /// for the later values of a merge, or for the source of a copy.
    pub fn new(kind: &str, mut arguments: Arguments, documents: &[Document]) -> Result<Self> {
        let build = |arguments, is_for_tables| build(kind, arguments, documents, is_for_tables);
        let brings_values = matches!(kind, "set" | "copy" | "cast" | "merge");
        let is_from_text = !documents.is_empty()
            || kind == "set" && (arguments.flag("render")? || arguments.flag("yaml")?);
        let brings_marks = arguments.values().any(marks::has_any);
        let marked = (brings_values && brings_marks).then(|| build(arguments.clone(), false));
        arguments.values_mut().for_each(marks::strip);
        let plain = build(arguments.clone(), false)?;
        let for_tables = (kind == "cast").then(|| build(arguments.clone(), true));
        let cast = (kind == "cast").then(|| arguments.required("to")).transpose()?;
        let delimiter = delimiter_of(&plain, &mut arguments)?;
        let mut is_respelled = false;
        arguments.values_mut().for_each(|given| respell(given, &mut is_respelled));
        Ok(Self {
            marked: marked.unwrap_or_else(|| Ok(plain.clone()))?,
            for_tables: for_tables.transpose()?,
            for_yaml: is_respelled.then(|| build(arguments, false)).transpose()?,
            delimiter,
            cast,
            spells_scalars: matches!(kind, "cast" | "redact" | "replace_text")
                || is_from_text
                || plain.enters_strings,
            brings_marks,
            plain,
            inspected: FirstCalls::default(),
        })
    }

    /// Applies the edit to a value that may have [`marks`], and keeps them.
    pub fn apply(&self, value: Value, warnings: &CollectedWarnings) -> Result<Applied> {
        if !self.spells_scalars {
            return self.apply_form(&self.marked, value, warnings);
        }
        if !self.brings_marks && !marks::has_any(&value) {
            let mut applied = self.apply_form(&self.plain, value, warnings)?;
            marks::lower_exponents(&mut applied.value);
            return Ok(applied);
        }
        let mut applied = self.apply_form(&self.plain, marks::stripped(&value), warnings)?;
        // A redaction moves nothing, so its input already shows where the marks belong.
        let marked = match self.plain.redaction() {
            Some(_) => value,
            None => self.marked_result(value, &applied.replaced)?,
        };
        marks::restore(&mut applied.value, Some(&marked));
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
        if let (Some(CastType::String), Some(glob)) = (self.cast, &edit.glob) {
            plan.requested.extend(dates_as_strings(glob, &value));
        }
        if self.inspected.admit() {
            let list = edit.redaction().map(Redaction::matched_list).or(edit.glob.as_ref());
            warnings.extend(list.into_iter().flat_map(|list| list.warnings(&value)));
            warnings.extend(edit.warnings().into_iter().map(for_objects));
            edit.warn_of_losses(&warnings.listener());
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

    /// Returns the options for [`apply_to_text`](Self::apply_to_text), which can serve many calls.
    pub fn text_options(&self, mut arguments: Arguments) -> Result<ReadOptions> {
        let options = self.read_options(&mut arguments, &CollectedWarnings::default())?;
        arguments.finish().map(|()| options.threads(Some(NonZeroUsize::MIN)))
    }

    /// Applies the edit to a text, and keeps its layout.
    pub fn apply_to_text(
        &self,
        text: &[u8],
        options: &mut ReadOptions,
        warnings: &CollectedWarnings,
    ) -> Result<Vec<u8>> {
        let mut out = Vec::with_capacity(text.len() + text.len() / 8);
        let is_inspected = self.inspected.admit();
        if !is_inspected && stream::redact_short_text(&self.plain, text, options, &mut out) {
            return Ok(out);
        }
        out.clear();
        options.warnings = warnings.listener();
        let reader = Reader::new(text, options)?;
        let edit = self.for_formats(reader.format, reader.format);
        let summary = stream::edit(edit, reader, &mut out)?;
        if is_inspected {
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

/// Returns the changes that a cast to a string makes to labelled leaves, whose text stays the same.
fn dates_as_strings(glob: &Glob, value: &Value) -> Vec<Change> {
    let dates = glob.select(value).filter(|(_, node)| matches!(node, Value::DateTime(_)));
    dates.map(|(path, date)| Change::new(path, Action::Set(date.as_str().into()))).collect()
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
fn delimiter_of(edit: &crate::Edit, arguments: &mut Arguments) -> Result<Delimiter> {
    let given = options::delimiter(arguments)?;
    let mut glob = edit.redaction().map(Redaction::matched_list).or(edit.glob.as_ref()).cloned();
    if glob.is_none() {
        glob = arguments.glob("patterns", &given)?;
    }
    Ok(glob.map_or(given, |glob| glob.delimiter().clone()))
}

/// Replaces the advice to slurp, which only a text can follow.
fn for_objects(warning: Error) -> Error {
    match warning.advice().and_then(Hint::setting) {
        Some(Setting::Slurp) => warning.with_hint("the patterns of by select elements of arrays"),
        _ => warning,
    }
}

fn warn(edit: &crate::Edit, summary: &Summary, warnings: &CollectedWarnings) {
    warnings.extend(summary.warnings());
    warnings.extend(edit.warnings());
}

fn build(
    kind: &str,
    mut arguments: Arguments,
    documents: &[Document],
    is_for_tables: bool,
) -> Result<crate::Edit> {
    let given = &mut arguments;
    let edit = match kind {
        "set" => set(given)?,
        "remove" => crate::Edit::remove_with_gaps(&patterns(given)?, options::gaps(given)?),
        "move" => {
            let to: String = given.required("to")?;
            crate::Edit::move_to(&patterns(given)?, &to, &move_options(given)?)?
        }
        "copy" => copy(given, documents.first())?,
        "cast" => cast(given, is_for_tables)?,
        "redact" => redact(given)?,
        "replace_text" => {
            let regex: String = given.required("regex")?;
            let replacement: String = given.required("replacement")?;
            crate::Edit::replace_text(&patterns(given)?, &regex, &replacement)?
        }
        "sort" => sort(given)?,
        "merge" => merge(given, documents)?,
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
    let glob = patterns(arguments)?;
    let mut options = SetOptions::new().variables(options::variables(&glob));
    fill!(options, arguments; mode, existing, render);
    if arguments.flag("yaml")? {
        #[cfg(feature = "yaml")]
        return crate::Edit::set_yaml(&glob, &arguments.required::<String>("value")?, &options);
        #[cfg(not(feature = "yaml"))]
        return Err(arguments.invalid("yaml", "this build has no YAML"));
    }
    let value = arguments.data("value").cloned();
    let value = value.ok_or_else(|| arguments.invalid("value", "it is missing"))?;
    Ok(crate::Edit::set_with(&glob, value, &options))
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

fn merge(arguments: &mut Arguments, documents: &[Document]) -> Result<crate::Edit> {
    let options = options::merge(arguments)?;
    let kept = annotations(arguments, !documents.is_empty())?;
    if documents.is_empty() {
        let later = arguments.data("later").and_then(Value::as_array).cloned();
        return Ok(crate::Edit::merge(later.unwrap_or_default(), &options));
    }
    let mut inputs = MergeInputs::new(&options);
    documents.iter().try_for_each(|document| inputs.add(document.annotated(kept)?))?;
    Ok(inputs.into_edit())
}

/// Returns what the nodes that an edit takes from a document bring along.
fn annotations(arguments: &mut Arguments, has_document: bool) -> Result<Annotations> {
    match (arguments.flag("comments")?, has_document) {
        (true, false) => Err(arguments.invalid("comments", "only a Document has any to bring")),
        (true, true) => Ok(Annotations::Comments),
        (false, _) => Ok(Annotations::Meaning),
    }
}

fn move_options(arguments: &mut Arguments) -> Result<MoveOptions> {
    Ok(MoveOptions::new().overwrite(arguments.flag("overwrite")?))
}

fn copy(arguments: &mut Arguments, document: Option<&Document>) -> Result<crate::Edit> {
    let from = patterns(arguments)?;
    let options = move_options(arguments)?;
    let kept = annotations(arguments, document.is_some())?;
    let source = match document {
        Some(document) => Some(document.annotated(kept)?.into_value()?),
        None => arguments.data("source").cloned(),
    };
    match source {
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
