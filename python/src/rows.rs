//! Runs an operation on each row of an Arrow array, for `treeglob/_arrow.py`.
//!
//! Arrays are passed in both directions as the bytes of their buffers. That costs a copy, but
//! avoids both `unsafe` code and a dependency on the Arrow crates.

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyDict};
use treeglob::bindings::{self, CollectedWarnings, Pass, options};
use treeglob::{Delimiter, Error, ErrorKind, Hint, ReadOptions, Setting};

use crate::arguments::named;
use crate::error::{Result, warn};

/// A compiled operation on rows of JSON text.
#[pyclass(frozen, module = "treeglob._native")]
pub struct RowPass(Work);

enum Work {
    Json(Pass),
    /// A redaction, and how it reads a row.
    Redact(Box<(bindings::Edit, ReadOptions)>),
}

/// The buffers of a `large_string` array with the result of each row, or for `get` of a
/// `large_list` of those.
#[derive(Default)]
struct Results {
    /// Arrow's validity bitmap: a row's bit is set unless the row is null.
    validity: Vec<u8>,
    row_offsets: Vec<u8>,
    text_offsets: Vec<u8>,
    text: Vec<u8>,
    /// The warnings of the first row that had any.
    warnings: Vec<Error>,
}

#[pymethods]
impl RowPass {
    /// Compiles the operation that has the name `kind` in `treeglob/spark.py`.
    #[new]
    #[pyo3(signature = (kind, /, **options))]
    fn new(kind: &str, options: Option<&Bound<'_, PyDict>>) -> Result<Self> {
        let mut arguments = named(options)?;
        let with_list = match kind {
            "filter" => Pass::filter,
            "remove" => Pass::remove,
            "get" => Pass::get,
            "flatten" => return Ok(Self(Work::Json(Pass::flatten(arguments)?))),
            _ => {
                let mut reading = named(None)?.for_text(true)?;
                reading.insert("format", "log");
                let edit = bindings::Edit::new(kind, arguments, &[])?;
                let reading = edit.text_options(reading)?;
                return Ok(Self(Work::Redact((edit, reading).into())));
            }
        };
        let glob = options::patterns(&mut arguments, &Delimiter::default())?;
        Ok(Self(Work::Json(with_list(&glob, arguments)?)))
    }

    /// Runs the operation on each row. `present` has a byte for each row, which is 0 for null,
    /// `offsets` has 64-bit offsets, and `text` starts at the first offset. Returns the validity
    /// bitmap, the row offsets, the text offsets and the text.
    fn run<'py>(
        &self,
        py: Python<'py>,
        present: &[u8],
        offsets: &[u8],
        text: &[u8],
        null_if_bad: bool,
    ) -> Result<[Bound<'py, PyBytes>; 4]> {
        let rows = split(present, offsets, text)
            .ok_or_else(|| PyValueError::new_err("the offsets do not fit the rows"))?;
        let Results { validity, row_offsets, text_offsets, text, warnings } =
            py.detach(|| self.each_row(&rows, null_if_bad))?;
        warnings.iter().try_for_each(|warning| warn(py, warning))?;
        Ok([validity, row_offsets, text_offsets, text].map(|buffer| PyBytes::new(py, &buffer)))
    }
}

impl RowPass {
    fn each_row(&self, rows: &[Option<&[u8]>], null_if_bad: bool) -> treeglob::Result<Results> {
        let offset = |at: usize| (at as i64).to_ne_bytes();
        let mut all = Results { validity: vec![0; rows.len().div_ceil(8)], ..Results::default() };
        all.row_offsets.extend(offset(0));
        all.text_offsets.extend(offset(0));
        let gives_list = matches!(&self.0, Work::Json(pass) if pass.gives_list());
        let keeps_empty = gives_list || matches!(self.0, Work::Redact(..));
        let (mut out, mut count) = (Vec::new(), 0);
        for (index, row) in rows.iter().enumerate() {
            match row.map(|row| self.one_row(row, &mut out, &mut all.warnings)) {
                // A row that `select` rejects has no output, and becomes null.
                Some(Ok(())) if keeps_empty || !out.is_empty() => {
                    all.validity[index / 8] |= 1 << (index % 8);
                    let mut add = |result: &[u8]| {
                        all.text.extend_from_slice(result);
                        all.text_offsets.extend(offset(all.text.len()));
                        count += 1;
                    };
                    match &self.0 {
                        Work::Json(pass) => drop(pass.results(&out, add)),
                        Work::Redact(..) => add(&out),
                    }
                }
                Some(Err(error)) if !null_if_bad => {
                    return Err(match error.advice().and_then(Hint::setting) {
                        Some(Setting::AllowNan) => error,
                        _ => error.with_hint("on_error=\"null\" gives null for such a row"),
                    });
                }
                _ if gives_list => {}
                _ => all.text_offsets.extend(offset(all.text.len())),
            }
            all.row_offsets.extend(offset(count));
        }
        Ok(all)
    }

    fn one_row(
        &self,
        row: &[u8],
        out: &mut Vec<u8>,
        warnings: &mut Vec<Error>,
    ) -> treeglob::Result<()> {
        out.clear();
        let pass = match &self.0 {
            Work::Json(pass) => pass,
            Work::Redact(redaction) => {
                let (edit, reading) = &**redaction;
                let collected = CollectedWarnings::default();
                *out = edit.apply_to_text(row, &mut reading.clone(), &collected)?;
                if warnings.is_empty() {
                    *warnings = collected.take();
                }
                return Ok(());
            }
        };
        let outcome = pass.run(row, out)?;
        if warnings.is_empty() {
            *warnings = outcome.warnings;
        }
        let found = match outcome.documents {
            1 => return Ok(()),
            0 => "it is empty",
            _ => "it has several",
        };
        Err(Error::new(ErrorKind::Syntax, format!("expected one JSON value in a row, but {found}")))
    }
}

fn split<'t>(present: &[u8], offsets: &[u8], text: &'t [u8]) -> Option<Vec<Option<&'t [u8]>>> {
    let offsets = offsets.as_chunks().0;
    let offset = |index: usize| usize::try_from(i64::from_ne_bytes(*offsets.get(index)?)).ok();
    let at = |index| offset(index)?.checked_sub(offset(0)?);
    let row = |(index, present): (usize, &u8)| {
        Some(Some(text.get(at(index)?..at(index + 1)?)?).filter(|_| *present != 0))
    };
    present.iter().enumerate().map(row).collect()
}
