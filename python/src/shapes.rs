//! Checking data against a shape, and filling templates.

use pyo3::prelude::*;
use pyo3::types::PyDict;
use treeglob::bindings::{data, options};
use treeglob::{Shape, Template};

use crate::arguments::read;
use crate::error::Result;
use crate::objects::{Objects, Purpose, to_str};

/// Return a list with a Failure for each place at which `data` does not have the shape.
///
/// In a shape, a string names types joined by `|`: null, bool, number, integer, string, array,
/// object, leaf or any. `[S]` is a list of S. A dict lists keys, which are optional if they end
/// in `?`. The list is empty if the data passes. `delimiter` stands between the steps of a path.
///
/// >>> check({"id": "7"}, {"id": "integer", "name?": "string"})
/// [Failure(path='id', message='expected integer, found string')]
#[pyfunction]
#[pyo3(signature = (data, /, shape, **options))]
pub fn check<'py>(
    data: &Bound<'py, PyAny>,
    shape: &Bound<'py, PyAny>,
    options: Option<&Bound<'py, PyDict>>,
) -> Result<Vec<Bound<'py, PyAny>>> {
    let py = data.py();
    let delimiter = read(options, options::delimiter)?;
    let mut objects = Objects::new(py, Purpose::Text);
    let failures = Shape::new(&objects.value(shape)?)?.failures(&objects.value(data)?);
    let class = py.import("treeglob._results")?.getattr("Failure")?;
    let failure = |error| {
        let (path, message) = data::failure(error, &delimiter);
        Ok(class.call1((to_str(py, &path)?, to_str(py, message)?))?)
    };
    failures.iter().map(failure).collect()
}

/// Return a copy with only the keys that the shape declares. Data that fails `check` is an Error.
///
/// >>> trim({"id": 7, "pin": 1234}, {"id": "integer"})
/// {'id': 7}
#[pyfunction]
#[pyo3(signature = (data, /, shape))]
pub fn trim<'py>(data: &Bound<'py, PyAny>, shape: &Bound<'py, PyAny>) -> Result<Bound<'py, PyAny>> {
    let shape = Shape::new(&Objects::new(data.py(), Purpose::Text).value(shape)?)?;
    let mut objects = Objects::round_trip(data.py());
    let value = objects.value(data)?;
    objects.object(&data::trim(&value, &shape)?)
}

/// Return a copy of `template` in which each `{{path}}` is filled from `variables`.
///
/// A string that is one placeholder becomes the variable itself, with its type. `delimiter` stands
/// between the steps of a path.
///
/// >>> render({"url": "{{db.host}}:80", "n": "{{n}}"}, {"db": {"host": "h"}, "n": 2})
/// {'url': 'h:80', 'n': 2}
#[pyfunction]
#[pyo3(signature = (template, /, variables, **options))]
pub fn render<'py>(
    template: &Bound<'py, PyAny>,
    variables: &Bound<'py, PyAny>,
    options: Option<&Bound<'py, PyDict>>,
) -> Result<Bound<'py, PyAny>> {
    let delimiter = read(options, options::delimiter)?;
    let mut objects = Objects::round_trip(template.py());
    let filled = data::render(objects.value(template)?, &objects.value(variables)?, &delimiter)?;
    objects.object(&filled)
}

/// Return the names of the variables in a template, each once. `delimiter` is as in `render`.
#[pyfunction]
#[pyo3(signature = (template, /, **options))]
pub fn template_variables<'py>(
    template: &Bound<'py, PyAny>,
    options: Option<&Bound<'py, PyDict>>,
) -> Result<Vec<Bound<'py, PyAny>>> {
    let py = template.py();
    let value = Objects::new(py, Purpose::Text).value(template)?;
    let template = Template::with_delimiter(value, &read(options, options::delimiter)?)?;
    template.variables().map(|name| Ok(to_str(py, name)?)).collect()
}
