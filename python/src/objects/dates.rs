//! TOML's dates and times as those of `datetime`.

use pyo3::prelude::*;
use pyo3::types::{PyDate, PyDateTime, PyDelta, PyTime, PyTzInfo};
use toml_datetime::{Datetime, Offset, Time};

pub fn is_date(object: &Bound<'_, PyAny>) -> bool {
    object.is_instance_of::<PyDate>() || object.is_instance_of::<PyTime>()
}

/// The ISO form, with `Z` for UTC as files mostly have it.
pub fn spell(date: &Bound<'_, PyAny>) -> PyResult<String> {
    let text: String = date.call_method0("isoformat")?.extract()?;
    Ok(text.strip_suffix("+00:00").map_or_else(|| text.clone(), |moment| format!("{moment}Z")))
}

/// Whether TOML can hold it. It has no time of day with an offset, and no seconds in an offset.
pub fn fits_toml(text: &str) -> bool {
    text.parse::<Datetime>().is_ok()
}

/// The object, unless `datetime` has none for it, as for a leap second or the year 0.
pub fn parse<'py>(py: Python<'py>, text: &str) -> Option<Bound<'py, PyAny>> {
    let Datetime { date, time, offset } = text.parse().ok()?;
    let Time { hour, minute, second, nanosecond } = match time {
        Some(time) => time,
        None => {
            let date = date?;
            return Some(PyDate::new(py, date.year.into(), date.month, date.day).ok()?.into_any());
        }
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
