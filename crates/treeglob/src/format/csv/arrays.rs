//! Converts between rows and arrays, for a table that has no header.

use super::row::Row;
use super::{CsvOptions, EmptyCells, cell};
use crate::{Error, ErrorKind, Path, Result, Value};

/// The cells of a row. An empty cell is never left out, since later cells would move.
pub(super) fn record(row: &Row, options: &CsvOptions) -> Value {
    let value = |column| match row.text(column) {
        "" if options.empty != EmptyCells::String => Value::Null,
        text => cell::value(text, options),
    };
    (0..row.width()).map(value).collect()
}

/// The text of each cell for a record: the elements of an array, or a scalar alone.
pub(crate) fn cell_texts(record: &Value) -> Result<Vec<Option<&str>>> {
    let cannot_hold = |what| {
        let message = format!("without a header, a table cannot hold {what}");
        Error::new(ErrorKind::Unsupported, message).with_path(Path::root())
    };
    let text = |value| match Value::is_leaf(value) {
        true => cell::text(value).map(Some),
        false => Err(cannot_hold("nested data")),
    };
    match record {
        Value::Array(elements) => {
            let cell = |(index, element)| text(element).map_err(|error| error.below(index));
            elements.iter().enumerate().map(cell).collect()
        }
        Value::Object(_) => Err(cannot_hold("keys")),
        scalar => Ok(vec![text(scalar)?]),
    }
}
