//! Finds the selected nodes for `get` and `find`, where each document is built as a value.

use std::borrow::Cow;

use super::Summary;
use super::result_shape::ResultShape;
use crate::format::value_loop::each_value;
use crate::ops::projection::values::Selected;
use crate::ops::select::SelectWalk;
use crate::{Glob, Path, Reader, Result, Value, Writer};

pub(super) struct ValueSelection<'a> {
    pub glob: &'a Glob,
    pub max: Option<u64>,
    /// The result for a document without a match.
    pub default: Option<&'a Value>,
    /// Whether the caller needs the values. If not, it gets `null` for each, which saves copying.
    pub values: bool,
    pub shape: ResultShape<'a>,
}

impl ValueSelection<'_> {
    /// Calls `each` with the path and the value of each result. Denied nodes are left out of the
    /// value. A path in a record starts with the record's index.
    pub fn each(
        &self,
        mut reader: Reader<'_>,
        writer: &mut Writer<'_>,
        mut each: impl FnMut(&Path, &Value, &mut Writer<'_>) -> Result<()>,
    ) -> Result<Summary> {
        let (mut summary, max) = (Summary::default(), self.max.unwrap_or(u64::MAX));
        if max == 0 {
            return Ok(summary);
        }
        reader.warn_of_lost_content(writer.format)?;
        let reader = if self.values { reader.annotating() } else { reader };
        let mut matcher = self.glob.matcher();
        each_value(reader, writer, |document, record, writer| {
            let (mut walk, before) = (SelectWalk::new(&mut *matcher, &document), summary.results);
            while summary.results < max
                && let Some((state, node)) = walk.next_selected()
            {
                if self.shape.skips_nulls && node.is_null() {
                    continue;
                }
                let mut path = walk.path();
                record.into_iter().for_each(|index| path.prepend(index.into()));
                let results = match self.shape.projection {
                    Some(projection) => {
                        let (matcher, file) = (&mut *walk.matcher, self.shape.file);
                        Cow::Owned(projection.results(Selected {
                            matcher,
                            state,
                            node,
                            path: &path,
                            file,
                            before_line: &mut |value| writer.warn_of_losses(value, &path),
                        })?)
                    }
                    None if !self.values => Cow::Borrowed(&[Value::Null][..]),
                    None if state.allows_all() => Cow::Borrowed(std::slice::from_ref(node)),
                    None => Cow::Owned(vec![walk.allowed_copy(state, node)]),
                };
                summary.counted_container |= !self.values && node.type_of().is_container();
                for value in results.iter().take((max - summary.results) as usize) {
                    writer.warn_of_losses(value, &path);
                    each(&path, value, writer).map_err(|error| match error.path() {
                        Some(_) => error.below_path(&path),
                        None => error,
                    })?;
                    summary.matched = true;
                    summary.results += 1;
                }
            }
            if let Some(default) = self.default.filter(|_| summary.results == before) {
                each(&Path::root(), default, writer)?;
                summary.results += 1;
            }
            summary.documents += 1;
            Ok(summary.results < max)
        })?;
        Ok(summary)
    }
}
