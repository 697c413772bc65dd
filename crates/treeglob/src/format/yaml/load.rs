//! Converts a [`YamlTree`] to a value, expanding aliases and applying merge keys.
//!
//! A few aliases can stand for a huge value, so expansion is limited. Sizes are measured by weight:
//! a number of nodes, in which a long scalar counts as several.

use super::annotate::Annotator;
use super::schema::resolve;
use super::tree::{ScalarStyle, YamlId, YamlKind, YamlTree};
use crate::value::{MAX_DEPTH, ensure_stack, too_deep};
use crate::{Error, ErrorKind, Map, Result, Value};

/// How many nodes a document may have once its aliases are expanded.
const MAX_EXPANSION: usize = 5_000_000;
/// A large document may instead grow to this many times its written size.
const MAX_GROWTH: usize = 10;
/// All documents together may grow to this many times their size, and by `MAX_EXPANSION` once.
const MAX_STREAM_GROWTH: usize = 100;
/// A scalar counts as one more node for each time that it has this many bytes.
const BYTES_PER_NODE: usize = 100;

/// How many nodes a scalar or a key counts for.
pub(crate) fn weight(text: &str) -> usize {
    1 + text.len() / BYTES_PER_NODE
}

pub(crate) fn too_many_aliases() -> Error {
    let message = "aliases expand the input too far: past 5,000,000 nodes, a document may grow \
                   tenfold, and all documents together a hundredfold";
    Error::new(ErrorKind::Limit, message)
}

/// The weight to which the remaining documents of one input may still expand. Without it, many
/// small documents that are each within the limit could together fill the memory.
pub(crate) struct AliasBudget(usize);

impl Default for AliasBudget {
    fn default() -> Self {
        Self(MAX_EXPANSION)
    }
}

impl YamlTree<'_> {
    /// The value of the document. With an annotator, the root always gets an annotation.
    pub fn load(&self, budget: &mut AliasBudget, annotator: Option<&Annotator>) -> Result<Value> {
        if self.has_aliases {
            budget.0 =
                budget.0.saturating_add(self.written_weight().saturating_mul(MAX_STREAM_GROWTH));
            budget.0 -= self.expanded_weight(self.allowance().min(budget.0))?;
        }
        let mut document = self.annotated_value(Self::ROOT, 0, annotator)?;
        if annotator.is_some() {
            document.annotate();
        }
        Ok(document)
    }

    /// The weight of the document before aliases are expanded.
    fn written_weight(&self) -> usize {
        self.nodes.len() + self[Self::ROOT].content.len() / BYTES_PER_NODE
    }

    /// The greatest weight that the document may have after aliases are expanded.
    pub fn allowance(&self) -> usize {
        MAX_EXPANSION.max(self.written_weight().saturating_mul(MAX_GROWTH))
    }

    /// Computes the weight of the expanded document without building it. Fails above `allowance`.
    fn expanded_weight(&self, allowance: usize) -> Result<usize> {
        // `before[id]` is the total weight of the nodes before `id`. An alias comes after the end
        // of its target, so the weight of the target is the difference of two known entries.
        let mut before = Vec::with_capacity(self.nodes.len());
        let mut total = 0;
        for (id, node) in self.nodes.iter().enumerate() {
            before.push(total);
            total += self.portable_tag(id).map_or(0, |tag| tag.len() / BYTES_PER_NODE);
            total += match &node.kind {
                YamlKind::Alias(target) => before[self[*target].after] - before[*target],
                YamlKind::Scalar(text, _) => weight(text),
                _ => 1,
            };
            if total > allowance {
                return Err(self.source.place(too_many_aliases(), node.content.start));
            }
        }
        Ok(total)
    }

    /// The value of a node that is inside `depth` containers.
    pub fn value(&self, id: YamlId, depth: usize) -> Result<Value> {
        self.annotated_value(id, depth, None)
    }

    pub fn annotated_value(
        &self,
        id: YamlId,
        depth: usize,
        annotator: Option<&Annotator>,
    ) -> Result<Value> {
        let node = &self[self.target(id)];
        let place = |error| self.source.place(error, self[id].content.start);
        let value = match &node.kind {
            YamlKind::Scalar(text, style) => {
                let is_plain = matches!(style, ScalarStyle::Plain | ScalarStyle::Omitted);
                resolve(text, is_plain, node.tag().map(|(tag, _)| tag)).map_err(place)
            }
            _ if depth >= MAX_DEPTH => Err(place(too_deep())),
            YamlKind::Mapping(_) => {
                ensure_stack(|| self.object(self.target(id), depth, annotator)).map(Value::from)
            }
            _ => ensure_stack(|| {
                self.children(self.target(id))
                    .map(|child| self.annotated_value(child, depth + 1, annotator))
                    .collect()
            }),
        }?;
        Ok(match annotator {
            Some(annotator) => annotator.node(self, id, value),
            None => value,
        })
    }

    fn object(&self, id: YamlId, depth: usize, annotator: Option<&Annotator>) -> Result<Map> {
        let member = |(key, value)| {
            let mut value = self.annotated_value(value, depth + 1, annotator)?;
            if let Some(annotator) = annotator {
                annotator.key(self, key, &mut value);
            }
            Ok((self.key(key), value))
        };
        let members: Result<Vec<_>> = if self.has_merge_key(id) {
            self.merged_members(id)?.values().map(|one| member((one.key, one.value))).collect()
        } else {
            self.members(id).map(member).collect()
        };
        // Collecting from a vector allocates the object once, at its final size.
        Ok(members?.into_iter().collect())
    }
}
