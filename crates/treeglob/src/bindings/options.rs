//! Builds the library's options from the arguments of a call. An option that is not given keeps the
//! library's default.

use super::arguments::{Argument, fill, usage};
use super::{Arguments, CollectedWarnings, marks};
use crate::stream::GetOptions;
use crate::{CsvOptions, Delimiter, DiffOptions, DrawOptions, DrawStyle, FlattenOptions, Gaps};
use crate::{Glob, GlobOptions, Identity, Map, MergeOptions, OutlineOptions, Path, Projection};
use crate::{ProjectionOptions, ReadOptions, Result, TreeShape, UnflattenOptions};
use crate::{Value, WriteOptions};

/// Compiles the argument `patterns` with the other arguments as its options.
pub fn glob(mut arguments: Arguments) -> Result<Glob> {
    let options = matching(&mut arguments)?;
    // Each string gets its own line, so that a comment ends where its string ends.
    let list = arguments.required::<Vec<String>>("patterns")?.join("\n");
    arguments.finish()?;
    Glob::with_options(&list, &options)
}

/// Returns the options for compiling a list.
pub fn matching(arguments: &mut Arguments) -> Result<GlobOptions> {
    let mut options = GlobOptions::new();
    fill!(options, arguments; delimiter, ignore_case, keys_only, comments, types, value);
    if let Some(variables) = arguments.data("variables").filter(|given| !given.is_null()) {
        let pair = |(name, text): (&str, &Value)| Some((name.into(), text.as_str()?.into()));
        let pairs = variables.as_object().and_then(|all| all.iter().map(pair).collect());
        options.variables = pairs
            .ok_or_else(|| arguments.invalid("variables", "expected a string for each name"))?;
    }
    Ok(options)
}

/// Returns the variables of a list. As in the command, a template beside the list has them too.
pub(super) fn variables(glob: &Glob) -> Map {
    let pairs = glob.program().options.variables.iter();
    pairs.map(|(name, text)| (name.as_str(), text.as_str())).collect()
}

/// Returns the argument `gaps` of a filter or a removal.
pub fn gaps(arguments: &mut Arguments) -> Result<Gaps> {
    Ok(arguments.optional("gaps")?.unwrap_or(Gaps::Close))
}

/// Returns the argument `delimiter`, or the default one.
pub fn delimiter(arguments: &mut Arguments) -> Result<Delimiter> {
    Ok(arguments.optional("delimiter")?.unwrap_or_default())
}

/// Compiles the argument `patterns`, which must be there.
pub fn patterns(arguments: &mut Arguments, delimiter: &Delimiter) -> Result<Glob> {
    let glob = arguments.glob("patterns", delimiter)?;
    glob.ok_or_else(|| arguments.invalid("patterns", "they are missing"))
}

/// Returns the options for reading any format.
pub(super) fn read(arguments: &mut Arguments, warnings: &CollectedWarnings) -> Result<ReadOptions> {
    let mut options = ReadOptions::new().warnings(warnings.listener());
    fill!(options, arguments; format, encoding, slurp, allow_nan, delimiter);
    options.csv = csv(arguments)?;
    fill!(options.csv, arguments; strings, empty, comment);
    options.outline = outline(arguments)?;
    fill!(options.outline, arguments; ids, single_root);
    options.xml.lists = arguments.glob("lists", &options.delimiter)?;
    Ok(options)
}

/// Returns the options for writing any format.
pub(super) fn write(
    arguments: &mut Arguments,
    warnings: &CollectedWarnings,
) -> Result<WriteOptions> {
    let mut options = WriteOptions::new().warnings(warnings.listener());
    fill!(options, arguments; compact, allow_nan, delimiter);
    Ok(options.csv(csv(arguments)?).outline(outline(arguments)?))
}

fn csv(arguments: &mut Arguments) -> Result<CsvOptions> {
    let mut options = CsvOptions::new();
    fill!(options, arguments; separator, flat, raw_cells, no_header, no_quotes);
    Ok(options)
}

fn outline(arguments: &mut Arguments) -> Result<OutlineOptions> {
    let mut options = OutlineOptions::new();
    fill!(options, arguments; label, children, keep_empty);
    Ok(options)
}

/// Returns the options for flattening.
pub fn flatten(arguments: &mut Arguments) -> Result<FlattenOptions> {
    let mut options = FlattenOptions::new();
    fill!(options, arguments; arrays, depth, delimiter);
    options.keep = arguments.glob("keep", &options.delimiter)?;
    Ok(options)
}

/// Returns the options for unflattening.
pub fn unflatten(arguments: &mut Arguments) -> Result<UnflattenOptions> {
    let mut options = UnflattenOptions::new();
    fill!(options, arguments; arrays, gaps, overwrite, nested, delimiter);
    Ok(options)
}

/// Returns the options for `get` between files. `glob` is its list.
pub(super) fn get(arguments: &mut Arguments, glob: &Glob) -> Result<GetOptions> {
    let mut options = GetOptions::new();
    fill!(options, arguments; raw, max, array, skip_nulls);
    options.fallback = arguments.data("fallback").map(marks::stripped);
    let paths = ProjectionOptions::new()
        .delimiter(glob.delimiter().clone())
        .ignore_case(glob.program().options.ignore_case)
        .variables(variables(glob));
    let fields = arguments.optional::<Vec<String>>("fields")?;
    let template = arguments.optional::<String>("template")?;
    options.projection =
        match (fields, template, arguments.flag("keys")?, arguments.flag("length")?) {
            (None, None, false, false) => None,
            (Some(fields), None, false, false) => {
                Some(Projection::fields(&fields.join(", "), &paths)?)
            }
            (None, Some(text), false, false) => Some(Projection::template(&text, &paths)?),
            (None, None, true, false) => Some(Projection::keys()),
            (None, None, false, true) => Some(Projection::length()),
            _ => return Err(usage("give only one of fields, template, keys and length")),
        };
    Ok(options)
}

/// Returns the options for merging. `by` is a list of pairs: patterns, and one key or several.
pub(super) fn merge(arguments: &mut Arguments) -> Result<MergeOptions> {
    let mut options = MergeOptions::new();
    fill!(options, arguments; arrays, existing, keep_first, expand, merge_patch, delimiter);
    options.targets = arguments.glob("into", &options.delimiter)?;
    let rules = arguments.data("by").cloned().unwrap_or_default();
    let invalid = || arguments.invalid("by", "expected patterns, each with one key or several");
    if !rules.is_null() && rules.as_array().is_none() {
        return Err(invalid());
    }
    for (_, rule) in rules.entries() {
        let Some([elements, keys]) = rule.as_array().map(|pair| pair.as_slice()) else {
            return Err(invalid());
        };
        let elements = arguments.compile("by", elements.clone(), &options.delimiter)?;
        let keys = Vec::<String>::from_value(keys).map_err(|_| invalid())?;
        let keys = keys.iter().map(|key| Path::parse_with(key, &options.delimiter));
        options.by.push(Identity::keys(elements, keys.collect::<Result<Vec<_>>>()?)?);
    }
    Ok(options)
}

/// Returns the options for comparing, except for `unordered`, which no patch can express.
pub(super) fn diff(arguments: &mut Arguments) -> Result<DiffOptions> {
    let mut options = DiffOptions::new();
    fill!(options, arguments; delimiter);
    options.ignore = arguments.glob("ignore", &options.delimiter)?;
    Ok(options)
}

/// Returns the options that the drawings of data and of directories have in common.
pub(super) fn style(arguments: &mut Arguments) -> Result<DrawOptions> {
    let mut options = DrawOptions::new();
    fill!(options, arguments; roots, separator, circular);
    let style = arguments.optional::<DrawStyle>("style")?.map(Into::into);
    options.marks = arguments.optional("chars")?.or(style).unwrap_or_default();
    Ok(options)
}

/// Returns the options for drawing data.
pub fn draw(arguments: &mut Arguments) -> Result<DrawOptions> {
    let mut options = style(arguments)?.shape(Some(TreeShape::Data));
    fill!(options, arguments; shape, label, children, sort, depth);
    Ok(options)
}
