//! Reading and writing each format.

use std::sync::mpsc;

use pyo3::prelude::*;
use pyo3::types::PyString;
use treeglob::{
    CsvOptions, OutlineOptions, ReadOptions, Reader, Warnings, WriteOptions, Writer, XmlOptions,
};

use crate::arguments::{Patterns, parse, parse_some};
use crate::error::{Result, warn, with_warnings};
use crate::objects::{Objects, Purpose};
use crate::text::Text;

/// Parse text and return its document, or a list of its records.
///
/// `format` is "json", "jsonc", "jsonl", "yaml", "toml", "csv", "tsv", "lines", "outline", "log",
/// "env", "properties", "ini", "frontmatter" or "xml"; by default it is detected from the content.
/// Bytes may be compressed, or in UTF-16. With `slurp`,
/// all documents are returned as one list. `parse_float` is called with the text of each number
/// that is not an integer; pass `decimal.Decimal` to keep all digits. With `allow_nan`, JSON may
/// have `NaN`, `Infinity` and `-Infinity`, as `json.dumps` writes them.
///
/// `separator`, `flat`, `strings`, `empty` and `raw_cells` are for CSV and TSV. `label`,
/// `children`, `ids`, `single_root` and `keep_empty` are for outlines. `strings` is also for env,
/// properties, INI and XML. `lists` has the patterns of XML elements that are always read as a list.
///
/// >>> loads("ports: [80, 443]", "yaml")
/// {'ports': [80, 443]}
#[pyfunction]
#[pyo3(signature = (
    text, /, format = None, *, slurp = false, parse_float = None, allow_nan = false,
    delimiter = ".", separator = None, flat = false, strings = false, empty = "null",
    raw_cells = false, label = "text", children = "children", ids = false, single_root = false,
    keep_empty = false, lists = None,
))]
#[expect(clippy::too_many_arguments, reason = "they are keyword arguments")]
pub fn loads<'py>(
    py: Python<'py>,
    text: Text,
    format: Option<&str>,
    slurp: bool,
    parse_float: Option<Bound<'py, PyAny>>,
    allow_nan: bool,
    delimiter: &str,
    separator: Option<char>,
    flat: bool,
    strings: bool,
    empty: &str,
    raw_cells: bool,
    label: &str,
    children: &str,
    ids: bool,
    single_root: bool,
    keep_empty: bool,
    lists: Option<Patterns>,
) -> Result<Bound<'py, PyAny>> {
    let (warnings, received) = mpsc::channel();
    let delimiter = parse("delimiter", delimiter)?;
    let lists = lists.map(|lists| lists.compile(&delimiter)).transpose()?;
    let options = ReadOptions::new()
        .format(parse_some("format", format)?)
        .slurp(slurp)
        .allow_nan(allow_nan)
        .delimiter(delimiter)
        .csv(csv(separator, flat, raw_cells).strings(strings).empty(parse("empty", empty)?))
        .outline(outline(label, children, keep_empty).ids(ids).single_root(single_root))
        .xml(XmlOptions::new().lists(lists))
        .warnings(Warnings::to(move |warning| _ = warnings.send(warning)));
    let value = text.without_gil(py, |input| Reader::new(input, &options)?.into_value());
    received.try_iter().try_for_each(|warning| warn(py, &warning))?;
    Objects::from_text(py, parse_float).object(&value?)
}

/// Write data as the text of a file, with a line end after its last line.
///
/// JSON is indented unless `compact`. For a format of records, a list gives the records. The other
/// arguments are as in `loads`. What the format cannot hold is an error that names its path.
/// The format "table" writes records as a Markdown table.
///
/// >>> dumps([{"user": {"id": 1}}], "csv")
/// 'user.id\n1\n'
#[pyfunction]
#[pyo3(signature = (
    data, /, format = "json", *, compact = false, sort_keys = false, allow_nan = false,
    delimiter = ".", separator = None, flat = false, raw_cells = false, label = "text",
    children = "children", keep_empty = false,
))]
#[expect(clippy::too_many_arguments, reason = "they are keyword arguments")]
pub fn dumps<'py>(
    data: &Bound<'py, PyAny>,
    format: &str,
    compact: bool,
    sort_keys: bool,
    allow_nan: bool,
    delimiter: &str,
    separator: Option<char>,
    flat: bool,
    raw_cells: bool,
    label: &str,
    children: &str,
    keep_empty: bool,
) -> Result<Bound<'py, PyString>> {
    let (py, format) = (data.py(), parse("format", format)?);
    let options = WriteOptions::new()
        .compact(compact)
        .respell_exponents(true)
        .allow_nan(allow_nan)
        .delimiter(parse("delimiter", delimiter)?)
        .csv(csv(separator, flat, raw_cells))
        .outline(outline(label, children, keep_empty));
    let mut value = Objects::new(py, Purpose::Text).value(data)?;
    let mut write = move |options: WriteOptions| {
        if sort_keys {
            value.sort_keys();
        }
        let mut text = Vec::new();
        let mut writer = Writer::new(&mut text, format, &options)?;
        writer.write(&value)?;
        writer.finish().map(|()| text)
    };
    let text =
        with_warnings(py, |warnings| py.detach(|| write(options.warnings(warnings.listener()))))?;
    Ok(PyString::from_bytes(py, &text)?)
}

fn csv(separator: Option<char>, flat: bool, raw_cells: bool) -> CsvOptions {
    CsvOptions::new().separator(separator).flat(flat).raw_cells(raw_cells)
}

fn outline(label: &str, children: &str, keep_empty: bool) -> OutlineOptions {
    OutlineOptions::new().label(label.into()).children(children.into()).keep_empty(keep_empty)
}
