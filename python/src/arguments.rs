//! Arguments that several functions take.

use std::str::FromStr;

use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use treeglob::bindings::{Arguments, Naming};
use treeglob::{Error, ErrorKind};

use crate::error::Result;
use crate::glob::Glob;
use crate::objects::{Objects, Purpose};

/// Converts the dict of keyword arguments that `treeglob/_options.py` has prepared.
pub fn named(options: &Bound<'_, PyAny>) -> Result<Arguments> {
    Ok(Arguments::new(Objects::new(options.py(), Purpose::Text).value(options)?, Naming::Snake)?)
}

/// Parses `text`. An error names the argument `name`.
pub fn parse<T: FromStr<Err = Error>>(name: &str, text: &str) -> Result<T> {
    let named = |error: Error| Error::new(ErrorKind::Usage, format!("{name}: {}", error.message()));
    Ok(text.parse().map_err(named)?)
}

pub fn parse_some<T: FromStr<Err = Error>>(name: &str, text: Option<&str>) -> Result<Option<T>> {
    text.map(|text| parse(name, text)).transpose()
}

/// One string, or any iterable of strings.
#[derive(Default)]
pub struct Strings(pub Vec<String>);

impl FromPyObject<'_, '_> for Strings {
    type Error = PyErr;

    fn extract(object: Borrowed<'_, '_, PyAny>) -> PyResult<Self> {
        if object.is_instance_of::<pyo3::types::PyString>() {
            return Ok(Self(vec![object.extract()?]));
        }
        let all = || object.try_iter()?.map(|each| each?.extract()).collect::<PyResult<_>>();
        all().map(Self).map_err(|error| match error.is_instance_of::<PyTypeError>(object.py()) {
            true => PyTypeError::new_err("expected a str or an iterable of str"),
            false => error,
        })
    }
}

impl Strings {
    /// Joins the strings into one list of patterns. Each gets its own line, so that a comment ends
    /// where its string ends.
    pub fn into_list(self) -> String {
        self.0.join("\n")
    }
}

/// A compiled `Glob`, or the text of a list that is still to be compiled.
pub enum Patterns {
    Compiled(treeglob::Glob),
    List(String),
}

impl FromPyObject<'_, '_> for Patterns {
    type Error = PyErr;

    fn extract(object: Borrowed<'_, '_, PyAny>) -> PyResult<Self> {
        match object.cast::<Glob>() {
            Ok(glob) => Ok(Self::Compiled(glob.get().compiled.clone())),
            Err(_) => Ok(Self::List(object.extract::<Strings>()?.into_list())),
        }
    }
}

impl Patterns {
    pub fn compile(self, delimiter: &treeglob::Delimiter) -> Result<treeglob::Glob> {
        let options = treeglob::GlobOptions::new().delimiter(delimiter.clone());
        match self {
            Self::Compiled(glob) => Ok(glob),
            Self::List(list) => Ok(treeglob::Glob::with_options(&list, &options)?),
        }
    }
}
