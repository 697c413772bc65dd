//! Drawing data as a tree.

use pyo3::prelude::*;
use treeglob::{DrawOptions, DrawStyle, Marks, TreeShape};

use crate::arguments::{parse, parse_some};
use crate::error::Result;
use crate::objects::{Objects, Purpose};

/// Draw data as a tree, and return the lines as one string to print.
///
/// `shape` says what the nodes are: keys and indexes ("data"), strings in nested lists ("nested"),
/// or dicts with the keys `label` and `children` ("nodes"). `roots` is "branch" or "bare". `style`
/// is "unicode", "ascii" or "plain", and `chars` overrides it with four marks: a branch, a last
/// branch, a pipe and a space. An object inside itself is marked, with the text `circular` if
/// that is given, and the drawing goes on.
///
/// >>> print(tree({"tea": [2.5], "note": None}))
/// ├─ tea
/// │  └─ [0]: 2.5
/// └─ note
#[pyfunction]
#[pyo3(signature = (
    data, /, *, shape = "data", label = "text", children = "children", roots = None,
    style = "unicode", chars = None, separator = ": ", sort = false, depth = None, circular = None,
))]
#[expect(clippy::too_many_arguments, reason = "they are keyword arguments")]
pub fn tree(
    data: &Bound<'_, PyAny>,
    shape: &str,
    label: &str,
    children: &str,
    roots: Option<&str>,
    style: &str,
    chars: Option<[String; 4]>,
    separator: &str,
    sort: bool,
    depth: Option<usize>,
    circular: Option<String>,
) -> Result<String> {
    let (shape, style) = (parse("shape", shape)?, parse::<DrawStyle>("style", style)?);
    let marks = chars.map(|[branch, last, pipe, space]| Marks::new(&branch, &last, &pipe, &space));
    let options = DrawOptions::new()
        .shape(Some(shape))
        .label(label.into())
        .children(children.into())
        .roots(parse_some("roots", roots)?)
        .marks(marks.unwrap_or_else(|| style.into()))
        .separator(separator.into())
        .sort(sort)
        .depth(depth);
    let purpose = Purpose::Drawing { arrays_hold_children: shape != TreeShape::Data };
    let mut objects = Objects::new(data.py(), purpose);
    objects.circular = circular;
    let value = objects.value(data)?;
    let mut drawing = data.py().detach(move || value.draw(&options))?;
    drawing.pop();
    Ok(drawing)
}
