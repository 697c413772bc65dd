//! Functions from data to data.

use std::collections::HashMap;

use napi::Result;
use napi_derive::napi;
use treeglob::bindings::{Arguments, CollectedWarnings, data, marks, options};
use treeglob::{Error, ErrorKind, Map, Shape, Template, Value};

use crate::error::run;
use crate::wire;

/// Calls `work` with the data and the options, and then refuses any option that it has not read.
fn compute(
    data: &str,
    options: &str,
    work: impl FnOnce(Value, &mut Arguments, &CollectedWarnings) -> treeglob::Result<Value>,
) -> Result<String> {
    run(|warnings| {
        let mut arguments = wire::arguments(options)?;
        let outcome = work(wire::marked(data)?, &mut arguments, warnings)?;
        arguments.finish().map(|()| wire::from_objects(outcome))
    })
}

/// Returns each different key of the data.
#[napi(catch_unwind)]
pub fn keys(data: String) -> Result<String> {
    compute(&data, "{}", |value, _, _| Ok(data::keys(&value).into_iter().collect()))
}

/// Renames the keys. The option `names` has the new name of each of the [`keys`].
#[napi(catch_unwind)]
pub fn rename_keys(data: String, options: String) -> Result<String> {
    compute(&data, &options, |value, given, _| data::rename_keys(&value, given.required("names")?))
}

/// The option `names` is as for [`rename_keys`].
#[napi(catch_unwind)]
pub fn flatten(data: String, options: String) -> Result<String> {
    compute(&data, &options, |mut value, given, warnings| {
        if let Some(names) = given.optional("names")? {
            value = data::rename_keys(&value, names)?;
        }
        Ok(data::flatten(&value, &options::flatten(given)?, warnings).into())
    })
}

#[napi(catch_unwind)]
pub fn unflatten(flat: String, options: String) -> Result<String> {
    compute(&flat, &options, |value, given, _| match value {
        Value::Object(members) => Value::unflatten(members, &options::unflatten(given)?),
        _ => Err(Error::new(ErrorKind::Type, "expected an object whose keys are paths")),
    })
}

#[napi(catch_unwind)]
pub fn leaves(data: String, options: String) -> Result<String> {
    compute(&data, &options, |value, given, _| Ok(data::leaves(&value, &options::flatten(given)?)))
}

#[napi(catch_unwind)]
pub fn from_leaves(entries: String, options: String) -> Result<String> {
    compute(&entries, &options, |value, given, _| data::from_leaves(value, given))
}

#[napi(catch_unwind)]
pub fn collapse(data: String, options: String) -> Result<String> {
    compute(&data, &options, |value, given, _| data::collapse(value, given))
}

#[napi(catch_unwind)]
pub fn align(data: String, reference: String) -> Result<String> {
    compute(&data, "{}", |mut value, _, _| {
        value.align(&wire::marked(&reference)?);
        Ok(value)
    })
}

#[napi(catch_unwind)]
pub fn contains(data: String, part: String) -> Result<bool> {
    run(|_| Ok(wire::marked(&data)?.contains(&wire::marked(&part)?)))
}

#[napi(catch_unwind)]
pub fn diff(old: String, new: String, options: String) -> Result<String> {
    compute(&old, &options, |old, given, warnings| {
        let delimiter = options::delimiter(given)?;
        let diff = data::diff(&old, &wire::marked(&new)?, given, warnings)?;
        let describe = |data::Difference { kind, path, old, new }| {
            let mut members =
                Map::from_iter([("kind", kind), ("path", &path.to_string_with(&delimiter))]);
            members.extend(old.map(|old| ("old", old.clone())));
            members.extend(new.map(|new| ("new", new.clone())));
            members
        };
        Ok(data::differences(&diff).map(describe).collect())
    })
}

#[napi(catch_unwind)]
pub fn json_patch(old: String, new: String, options: String) -> Result<String> {
    compute(&old, &options, |old, given, warnings| {
        data::json_patch(&old, &wire::marked(&new)?, given, warnings)
    })
}

#[napi(catch_unwind)]
pub fn check(data: String, shape: String, options: String) -> Result<String> {
    compute(&data, &options, |value, given, _| {
        let delimiter = options::delimiter(given)?;
        let describe = |error| {
            let (path, message) = data::failure(error, &delimiter);
            Map::from_iter([("path", path.as_str()), ("message", message)])
        };
        let failures = Shape::new(&wire::plain(&shape)?)?.failures(&value);
        Ok(failures.iter().map(describe).collect())
    })
}

#[napi(catch_unwind)]
pub fn trim(data: String, shape: String) -> Result<String> {
    compute(&data, "{}", |value, _, _| data::trim(&value, &Shape::new(&wire::plain(&shape)?)?))
}

#[napi(catch_unwind)]
pub fn render(template: String, variables: String, options: String) -> Result<String> {
    compute(&template, &options, |template, given, _| {
        data::render(template, &wire::marked(&variables)?, &options::delimiter(given)?)
    })
}

#[napi(catch_unwind)]
pub fn template_variables(template: String, options: String) -> Result<String> {
    compute(&template, &options, |template, given, _| {
        Ok(Template::with_delimiter(template, &options::delimiter(given)?)?.variables().collect())
    })
}

/// Returns a drawing. The option `order` has all [`keys`], in the order in which they are drawn.
#[napi(catch_unwind)]
pub fn tree(data: String, options: String) -> Result<String> {
    compute(&data, &options, |mut value, given, _| {
        marks::strip(&mut value);
        if let Some(order) = given.optional::<Vec<String>>("order")? {
            let ranks = order.iter().map(String::as_str).zip(0..).collect();
            sort_keys(&mut value, &ranks);
        }
        let mut drawing = value.draw(&options::draw(given)?)?;
        drawing.pop();
        Ok(drawing.into())
    })
}

fn sort_keys(value: &mut Value, ranks: &HashMap<&str, usize>) {
    if let Some(members) = value.as_object_mut() {
        members.sort_by(|a, b| ranks.get(a).cmp(&ranks.get(b)));
    }
    marks::for_each_child(value, |child| sort_keys(child, ranks));
}
