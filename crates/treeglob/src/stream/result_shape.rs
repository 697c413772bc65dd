//! What `get` does with each selected node, whether that is a value or tokens.

use super::GetOptions;
use crate::format::json::print::Printer;
use crate::format::json::to_string;
use crate::ops::projection::ResultForm;
use crate::value::text::displayable;
use crate::{Error, ErrorKind, Path, Projection, Result, Value};

/// The default prints each node as it is.
#[derive(Clone, Copy, Default)]
pub(super) struct ResultShape<'a> {
    pub projection: Option<&'a Projection>,
    /// The name of the input, for `$file`.
    pub file: Option<&'a str>,
    pub skips_nulls: bool,
    /// Whether strings are printed without quotes.
    pub raw: bool,
    pub ends_in_nul: bool,
    /// Whether each result is printed after a comma, as an element of a JSON array.
    pub in_array: bool,
}

impl<'a> ResultShape<'a> {
    pub fn new(options: &'a GetOptions, file: Option<&'a str>) -> Self {
        let projection = options.projection.as_ref();
        let is_line = matches!(projection.map(Projection::form), Some(ResultForm::Line(_)));
        Self {
            projection,
            file,
            skips_nulls: options.skip_nulls,
            raw: (options.raw || options.nul_terminated || is_line) && !options.array,
            ends_in_nul: options.nul_terminated,
            in_array: false,
        }
    }

    /// Whether a result is built as a value, even where its tokens could be copied.
    pub fn builds_values(&self) -> bool {
        self.projection.is_some() || self.ends_in_nul
    }

    /// Prints one result as JSON or as plain text.
    pub fn print(&self, result: &Value, printer: &mut Printer<'_>) -> Result<()> {
        match result.as_str().filter(|_| self.raw) {
            Some(text) if self.ends_in_nul && text.contains('\0') => {
                let message = "this string holds a NUL, so a reader would take it for two results";
                return Err(Error::new(ErrorKind::Unsupported, message).with_path(Path::root()));
            }
            Some(text) if self.ends_in_nul => printer.out.put(displayable(text).as_bytes()),
            None if self.ends_in_nul => {
                let text = to_string(result, printer.layout(), printer.allows_nan())?;
                printer.out.put(text.as_bytes());
            }
            Some(text) => printer.raw(text),
            None => {
                if self.in_array {
                    printer.resume_array();
                }
                printer.value(result)?;
            }
        }
        if self.ends_in_nul {
            printer.out.push(0);
        }
        Ok(())
    }
}
