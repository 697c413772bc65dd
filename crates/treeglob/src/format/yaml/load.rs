//! The value of a tree, with its aliases expanded and its merge keys applied.

use super::schema::resolve;
use super::tree::{Id, Kind, Style, Tree};
use crate::value::{MAX_DEPTH, deep, too_deep};
use crate::{Error, ErrorKind, Map, Result, Value};

/// How many nodes a document may have once its aliases are expanded.
const MAX_EXPANSION: usize = 5_000_000;
/// A large document may instead grow to this many times its written size.
const MAX_GROWTH: usize = 10;
/// This much text weighs as much as one more node.
const BYTES_PER_NODE: usize = 100;

/// How many nodes a scalar or a key counts for.
pub(crate) fn weight(text: &str) -> usize {
    1 + text.len() / BYTES_PER_NODE
}

pub(crate) fn too_many_aliases() -> Error {
    let message =
        "aliases expand the document too far: the limit is 5,000,000 nodes, or ten times its size";
    Error::new(ErrorKind::Limit, message)
}

impl Tree<'_> {
    /// The value of the document.
    pub fn load(&self) -> Result<Value> {
        if self.has_aliases {
            self.check_expansion()?;
        }
        self.value(Self::ROOT, 0)
    }

    /// How heavy the document may become.
    pub fn allowance(&self) -> usize {
        let written = self.nodes.len() + self[Self::ROOT].content.len() / BYTES_PER_NODE;
        MAX_EXPANSION.max(written.saturating_mul(MAX_GROWTH))
    }

    /// Weighs the expanded document without building it.
    fn check_expansion(&self) -> Result<()> {
        let allowance = self.allowance();
        // The weight of all that comes before each node. An alias comes after all of its target.
        let mut before = Vec::with_capacity(self.nodes.len());
        let mut total = 0;
        for node in &self.nodes {
            before.push(total);
            total += match &node.kind {
                Kind::Alias(target) => before[self[*target].after] - before[*target],
                Kind::Scalar(text, _) => weight(text),
                _ => 1,
            };
            if total > allowance {
                return Err(self.source.place(too_many_aliases(), node.content.start));
            }
        }
        Ok(())
    }

    /// The value of a node that is inside `depth` containers.
    pub fn value(&self, id: Id, depth: usize) -> Result<Value> {
        let node = &self[self.target(id)];
        let place = |error| self.source.place(error, self[id].content.start);
        match &node.kind {
            Kind::Scalar(text, style) => {
                let is_plain = matches!(style, Style::Plain | Style::Omitted);
                resolve(text, is_plain, node.tag().map(|(tag, _)| tag)).map_err(place)
            }
            _ if depth >= MAX_DEPTH => Err(place(too_deep())),
            Kind::Mapping(_) => deep(|| self.object(self.target(id), depth)).map(Value::from),
            _ => deep(|| {
                self.children(self.target(id)).map(|child| self.value(child, depth + 1)).collect()
            }),
        }
    }

    fn object(&self, id: Id, depth: usize) -> Result<Map> {
        let (mut members, mut object) = (Vec::new(), None::<Map>);
        for (key, value) in self.members(id) {
            if self.is_merge_key(key) {
                let object = object.get_or_insert_default();
                object.extend(members.drain(..));
                inherit(object, self.value(value, depth)?)
                    .map_err(|error| self.source.place(error, self[key].content.start))?;
            } else {
                members.push((self.key(key), self.value(value, depth + 1)?));
            }
        }
        Ok(match object {
            Some(mut object) => {
                object.extend(members);
                object
            }
            // Collecting makes the object at its size.
            None => members.into_iter().collect(),
        })
    }
}

/// Adds the members that the value of a merge key offers, and that the heir does not have yet.
pub(crate) fn inherit(heir: &mut Map, offered: Value) -> Result<()> {
    let sources = match offered {
        Value::Array(sources) => sources.into(),
        source => vec![source],
    };
    for source in sources {
        let Value::Object(source) = source else {
            let message = "the merge key << takes a mapping, or a sequence of mappings";
            return Err(Error::new(ErrorKind::Syntax, message));
        };
        for (key, value) in source {
            if !heir.contains_key(&key) {
                heir.insert(key, value);
            }
        }
    }
    Ok(())
}
