//! Reading and writing each format.

use pyo3::prelude::*;
use pyo3::types::{PyDict, PyString};
use treeglob::bindings::formats;

use crate::arguments::named;
use crate::error::{Result, with_warnings};
use crate::objects::{Objects, Purpose};
use crate::text::Text;

/// Parse text and return its document, or a list of its records.
///
/// `format` is "json", "jsonc", "jsonl", "yaml", "toml", "csv", "tsv", "lines", "outline", "log",
/// "env", "properties", "ini", "frontmatter" or "xml"; by default it is detected from the content.
/// Bytes may be compressed, and in UTF-16 or in the `encoding` that you name. With `slurp`, all
/// documents are returned as one list. `parse_float` is called with the text of each number
/// that is not an integer; pass `decimal.Decimal` to keep all digits. With `allow_nan`, JSON may
/// have `NaN`, `Infinity` and `-Infinity`, as `json.dumps` writes them.
///
/// `separator`, `comment`, `flat`, `strings`, `empty`, `raw_cells`, `no_header` and `no_quotes` are
/// for CSV and TSV. `label`, `children`, `ids`, `single_root` and `keep_empty` are for outlines.
/// `strings` is also for env, properties, INI and XML. `lists` has the patterns of XML elements that
/// are always read as a list. `delimiter` stands between the steps of paths.
///
/// >>> loads("ports: [80, 443]", "yaml")
/// {'ports': [80, 443]}
#[pyfunction]
#[pyo3(signature = (text, /, format = None, *, parse_float = None, **options))]
pub fn loads<'py>(
    py: Python<'py>,
    text: Text,
    format: Option<&str>,
    parse_float: Option<Bound<'py, PyAny>>,
    options: Option<&Bound<'py, PyDict>>,
) -> Result<Bound<'py, PyAny>> {
    let mut arguments = named(options)?.for_text(text.is_str)?;
    arguments.insert("format", format);
    let value = with_warnings(py, |warnings| {
        text.without_gil(py, |input| formats::parse(input, arguments, warnings))
    })?;
    Objects::from_text(py, parse_float).object(&value)
}

/// Write data as the text of a file, with a line end after its last line.
///
/// JSON is indented unless `compact`. With `sort_keys`, the keys of each dict are sorted. For a format
/// of records, a list gives the records. The options of each format are as in `loads`. What the
/// format cannot hold is an error that names its path.
/// The format "table" writes records as a Markdown table.
///
/// >>> dumps([{"user": {"id": 1}}], "csv")
/// 'user.id\n1\n'
#[pyfunction]
#[pyo3(signature = (data, /, format = "json", **options))]
pub fn dumps<'py>(
    data: &Bound<'py, PyAny>,
    format: &str,
    options: Option<&Bound<'py, PyDict>>,
) -> Result<Bound<'py, PyString>> {
    let py = data.py();
    let mut arguments = named(options)?;
    arguments.insert("format", format);
    let value = Objects::new(py, Purpose::Text).value(data)?;
    let text =
        with_warnings(py, |warnings| py.detach(|| formats::write(value, arguments, warnings)))?;
    Ok(PyString::from_bytes(py, &text)?)
}
