//! Drawing data as a tree.

use pyo3::prelude::*;
use pyo3::types::PyDict;
use treeglob::TreeShape;
use treeglob::bindings::options;

use crate::arguments::read;
use crate::error::Result;
use crate::objects::{Objects, Purpose};

/// Draw data as a tree, and return the lines as one string to print.
///
/// `shape` says what the nodes are: keys and indexes ("data"), strings in nested lists ("nested"),
/// or dicts with the keys `label` and `children` ("nodes"). `roots` is "branch" or "bare". `style`
/// is "unicode", "ascii" or "plain", and `chars` overrides it with four marks: a branch, a last
/// branch, a pipe and a space. `separator` stands between a key and its value, `sort` sorts siblings,
/// and `depth` limits the levels. An object inside itself is marked, with the text `circular` if that
/// is given, and the drawing goes on.
///
/// >>> print(tree({"tea": [2.5], "note": None}))
/// ├─ tea
/// │  └─ [0]: 2.5
/// └─ note
#[pyfunction]
#[pyo3(signature = (data, /, **options))]
pub fn tree(data: &Bound<'_, PyAny>, options: Option<&Bound<'_, PyDict>>) -> Result<String> {
    let (options, shape, circular) = read(options, |given| {
        Ok((options::draw(given)?, given.optional("shape")?, given.optional("circular")?))
    })?;
    let arrays_hold_children = shape.is_some_and(|shape: TreeShape| shape != TreeShape::Data);
    let mut objects = Objects::new(data.py(), Purpose::Drawing { arrays_hold_children });
    objects.circular = circular;
    let value = objects.value(data)?;
    let mut drawing = data.py().detach(move || value.draw(&options))?;
    drawing.pop();
    Ok(drawing)
}
