//! Converts between TOML's dates and times and the objects of Python's `datetime` module.

use pyo3::prelude::*;
use pyo3::types::{PyDate, PyDateTime, PyDelta, PyTime, PyTzInfo};
use toml_datetime::{Datetime, Offset, Time};

pub fn is_date(object: &Bound<'_, PyAny>) -> bool {
    object.is_instance_of::<PyDate>() || object.is_instance_of::<PyTime>()
}

/// Returns the ISO 8601 form, with `Z` for UTC because that is usual in files.
pub fn spell(date: &Bound<'_, PyAny>) -> PyResult<String> {
    let text: String = date.call_method0("isoformat")?.extract()?;
    Ok(text.strip_suffix("+00:00").map_or_else(|| text.clone(), |moment| format!("{moment}Z")))
}

/// Whether TOML can hold this date or time. It cannot hold a time of day with an offset, or an
/// offset with seconds.
pub fn fits_toml(text: &str) -> bool {
    text.parse::<Datetime>().is_ok()
}

/// Returns the `datetime` object for `text`, or `None` if there is none, as for a leap second or
/// the year 0.
pub fn parse<'py>(py: Python<'py>, text: &str) -> Option<Bound<'py, PyAny>> {
    let Datetime { date, time, offset } = text.parse().ok()?;
    let Some(Time { hour, minute, second, nanosecond }) = time else {
        let date = date?;
        return Some(PyDate::new(py, date.year.into(), date.month, date.day).ok()?.into_any());
    };
    let (second, micro) = (second.unwrap_or(0), nanosecond.unwrap_or(0) / 1000);
    let Some(date) = date else {
        return Some(PyTime::new(py, hour, minute, second, micro, None).ok()?.into_any());
    };
    let zone = offset.map(|offset| zone(py, offset)).transpose().ok()?;
    let (year, month, day) = (date.year.into(), date.month, date.day);
    let moment = PyDateTime::new(py, year, month, day, hour, minute, second, micro, zone.as_ref());
    Some(moment.ok()?.into_any())
}

fn zone(py: Python<'_>, offset: Offset) -> PyResult<Bound<'_, PyTzInfo>> {
    let minutes = match offset {
        Offset::Z => 0,
        Offset::Custom { minutes } => i32::from(minutes),
    };
    PyTzInfo::fixed_offset(py, PyDelta::new(py, 0, minutes * 60, 0, true)?)
}
