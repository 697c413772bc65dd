//! Checking a document against a shape, which is a simple schema.

use foldhash::fast::RandomState;
use indexmap::IndexMap;

use super::unexpected;
use crate::value::{MAX_DEPTH, ensure_stack, too_deep};
use crate::{Error, ErrorKind, Map, Number, Path, Result, Type, Value};

/// A simple schema for documents, which is itself written as a document.
///
/// - A string is a list of types joined by `|`: the names of [`Type`], `integer` and `any`.
/// - `[S]` is an array whose elements have the shape S.
/// - An object lists keys and their shapes. A key that ends in `?` is optional; for a required key
///   that really ends in `?`, write `\?`. A document may have other keys too.
///
/// ```
/// use treeglob::{Shape, Value};
///
/// let shape = Shape::new(&r#"{"id": "integer", "tags?": ["string"]}"#.parse()?)?;
/// let user: Value = r#"{"id": 1, "tags": ["a", 2], "token": "t"}"#.parse()?;
/// assert_eq!(shape.failures(&user)[0].to_string(), "tags[1]: expected string, found number");
/// assert_eq!(shape.trim(&user).to_string(), r#"{"id":1,"tags":["a",2]}"#);
/// # Ok::<(), treeglob::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Shape(ShapeNode);

#[derive(Clone, Debug)]
enum ShapeNode {
    OneOf(Vec<TypeName>),
    Array(Box<Shape>),
    /// Each key's shape, and whether it is optional.
    Object(IndexMap<String, (Shape, bool), RandomState>),
}

#[derive(Clone, Copy, Debug)]
enum TypeName {
    Of(Type),
    Integer,
    Any,
}

impl TypeName {
    fn named(name: &str) -> Result<Self> {
        match name.trim() {
            "integer" => Ok(Self::Integer),
            "any" => Ok(Self::Any),
            name => name.parse().map(Self::Of).map_err(|_| {
                let types = Type::NAMES.join(", ");
                invalid(format!("{name:?} is not a type; the types are {types}, integer, any"))
            }),
        }
    }

    fn name(&self) -> &'static str {
        match self {
            Self::Of(kind) => kind.name(),
            Self::Integer => "integer",
            Self::Any => "any",
        }
    }

    fn fits(self, node: &Value) -> bool {
        match self {
            Self::Of(kind) => kind.includes(node.type_of(), || node.is_leaf()),
            Self::Integer => node.as_number().is_some_and(Number::is_integer),
            Self::Any => true,
        }
    }
}

fn invalid(cause: impl Into<String>) -> Error {
    Error::new(ErrorKind::Usage, cause).with_path(Path::root())
}

impl Shape {
    /// Reads a shape from a value.
    ///
    /// # Errors
    ///
    /// - [`ErrorKind::Usage`] if a node is not a valid shape, such as an unknown type name. The
    ///   error has the [path](Error::path) of that node.
    /// - [`ErrorKind::Limit`] if the shape is nested more than 1,000 levels deep.
    pub fn new(shape: &Value) -> Result<Self> {
        Self::read(shape, 0)
    }

    fn read(shape: &Value, depth: usize) -> Result<Self> {
        let below = |child| ensure_stack(|| Self::read(child, depth + 1));
        let node = match shape.bare() {
            _ if depth > MAX_DEPTH => return Err(too_deep()),
            // In YAML, an unquoted `null` is the value and not the name of the type, so accept
            // both.
            Value::Null => ShapeNode::OneOf(vec![TypeName::Of(Type::Null)]),
            Value::String(names) => {
                ShapeNode::OneOf(names.split('|').map(TypeName::named).collect::<Result<_>>()?)
            }
            Value::Array(array) => match array.as_slice() {
                [] => ShapeNode::OneOf(vec![TypeName::Of(Type::Array)]),
                [element] => {
                    ShapeNode::Array(below(element).map_err(|error| error.below(0))?.into())
                }
                _ => return Err(invalid("an array in a shape holds one shape, for all elements")),
            },
            Value::Object(map) => {
                let mut members = IndexMap::default();
                for (written, child) in map {
                    let (key, is_optional) = match written.strip_suffix("\\?") {
                        Some(start) => (format!("{start}?"), false),
                        None => written
                            .strip_suffix('?')
                            .map_or_else(|| (written.into(), false), |key| (key.into(), true)),
                    };
                    let child = below(child).map_err(|error| error.below(written))?;
                    if members.insert(key, (child, is_optional)).is_some() {
                        return Err(invalid("the shape lists this key twice").below(written));
                    }
                }
                ShapeNode::Object(members)
            }
            _ => return Err(invalid("expected a shape: names of types, an array or an object")),
        };
        Ok(Self(node))
    }

    /// Returns an error, with its path, for each place where the document does not have this shape.
    /// The result is empty if the document passes.
    pub fn failures(&self, document: &Value) -> Vec<Error> {
        let mut failures = Vec::new();
        self.check(Some(document), &mut failures);
        failures
    }

    fn check(&self, node: Option<&Value>, failures: &mut Vec<Error>) {
        let mut below = |shape: &Self, child, step: &dyn Fn() -> crate::Step| {
            let mut found = Vec::new();
            ensure_stack(|| shape.check(child, &mut found));
            failures.extend(found.into_iter().map(|failure| failure.below(step())));
        };
        match (&self.0, node.map(Value::bare)) {
            (ShapeNode::OneOf(kinds), Some(node)) if kinds.iter().any(|kind| kind.fits(node)) => {}
            (ShapeNode::Array(shape), Some(Value::Array(array))) => {
                for (index, element) in array.iter().enumerate() {
                    below(shape, Some(element), &|| index.into());
                }
            }
            (ShapeNode::Object(members), Some(Value::Object(map))) => {
                for (key, (shape, is_optional)) in members {
                    if !is_optional || map.contains_key(key) {
                        below(shape, map.get(key), &|| key.as_str().into());
                    }
                }
            }
            (ShapeNode::OneOf(kinds), _) => {
                let names: Vec<&str> = kinds.iter().map(TypeName::name).collect();
                failures.push(unexpected(names.join("|"), node));
            }
            (ShapeNode::Array(_), _) => failures.push(unexpected(Type::Array, node)),
            (ShapeNode::Object(_), _) => failures.push(unexpected(Type::Object, node)),
        }
    }

    /// Returns a copy that has only the keys that the shape lists, in the document's order.
    ///
    /// A node for which the shape gives only a type is copied whole. So is a node of the wrong
    /// type, so check the [`failures`](Self::failures) first.
    pub fn trim(&self, document: &Value) -> Value {
        ensure_stack(|| match (&self.0, document.bare()) {
            (ShapeNode::Array(shape), Value::Array(array)) => array
                .iter()
                .map(|element| shape.trim(element))
                .collect::<Value>()
                .annotated_like(document),
            (ShapeNode::Object(members), Value::Object(map)) => {
                let declared = |(key, child)| Some((key, members.get::<str>(key)?.0.trim(child)));
                Value::from(map.iter().filter_map(declared).collect::<Map>())
                    .annotated_like(document)
            }
            _ => document.clone(),
        })
    }
}
