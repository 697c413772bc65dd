//! Checks that can be combined, and that convert a value to Rust types.

use std::fmt;
use std::sync::Arc;

use super::unexpected;
use crate::value::ensure_stack;
use crate::{Map, Number, Result, Type, Value};

/// Checks a value and converts it to a `T`. An error carries the path of the node that failed.
///
/// ```
/// use treeglob::{Checker, Error, ErrorKind};
///
/// let port = Checker::number().and_then(|number| {
///     let port = number.as_u64().and_then(|port| u16::try_from(port).ok());
///     port.ok_or_else(|| Error::new(ErrorKind::Type, "expected a port"))
/// });
/// let (host, ports) = (Checker::string(), Checker::array_of(port));
/// let server = Checker::object_of(move |fields| {
///     Ok((fields.required("host", &host)?, fields.optional("ports", &ports)?))
/// });
///
/// let good = server.check(&r#"{"host": "a", "ports": [80]}"#.parse()?)?;
/// assert_eq!(good, ("a".to_string(), Some(vec![80])));
/// let error = server.check(&r#"{"host": "a", "ports": [80, -1]}"#.parse()?).unwrap_err();
/// assert_eq!(error.to_string(), "ports[1]: expected a port");
/// # Ok::<(), treeglob::Error>(())
/// ```
pub struct Checker<T>(Arc<CheckFn<T>>);

type CheckFn<T> = dyn Fn(&Value) -> Result<T> + Send + Sync;

/// The members of the object that [`Checker::object_of`] is checking.
#[derive(Clone, Copy, Debug)]
pub struct Fields<'a>(&'a Map);

impl Checker<String> {
    /// Accepts a string.
    pub fn string() -> Self {
        Self::of_type(Type::String, |value| value.as_str().map(String::from))
    }
}

impl Checker<Number> {
    /// Accepts a number.
    pub fn number() -> Self {
        Self::of_type(Type::Number, |value| value.as_number().cloned())
    }
}

impl Checker<bool> {
    /// Accepts a boolean.
    pub fn bool() -> Self {
        Self::of_type(Type::Bool, Value::as_bool)
    }
}

impl<T: 'static> Checker<Vec<T>> {
    /// Accepts an array if `element` accepts each of its elements.
    pub fn array_of(element: Checker<T>) -> Self {
        Self::new(move |value| {
            let array = value.as_array().ok_or_else(|| unexpected(Type::Array, Some(value)))?;
            let check = |(index, each)| element.check(each).map_err(|error| error.below(index));
            array.iter().enumerate().map(check).collect()
        })
    }
}

impl<T: 'static> Checker<Vec<(String, T)>> {
    /// Accepts an object with any keys if `member` accepts each of its values. The result has the
    /// members in order.
    pub fn map_of(member: Checker<T>) -> Self {
        Self::object_of(move |fields| {
            fields.0.keys().map(|key| Ok((key.into(), fields.required(key, &member)?))).collect()
        })
    }
}

impl<T: 'static> Checker<T> {
    /// Creates a checker from a function. To accept values of other types too, call [`Value::cast`]
    /// in the function.
    pub fn new(check: impl Fn(&Value) -> Result<T> + Send + Sync + 'static) -> Self {
        Self(Arc::new(check))
    }

    /// Accepts an object if `build` can make a `T` from its fields.
    pub fn object_of(build: impl Fn(Fields<'_>) -> Result<T> + Send + Sync + 'static) -> Self {
        Self::new(move |value| {
            build(Fields(value.as_object().ok_or_else(|| unexpected(Type::Object, Some(value)))?))
        })
    }

    fn of_type(expected: Type, take: fn(&Value) -> Option<T>) -> Self {
        Self::new(move |value| take(value).ok_or_else(|| unexpected(expected, Some(value))))
    }

    /// Checks a value, and returns what it converts to.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::Type`](crate::ErrorKind::Type) if a node has the wrong type,
    /// [`ErrorKind::Missing`](crate::ErrorKind::Missing) if a required key is missing, or any error
    /// from a function that the checker was built with.
    pub fn check(&self, value: &Value) -> Result<T> {
        ensure_stack(|| (self.0)(value))
    }

    /// Returns a checker that applies `convert` to the result of this one.
    pub fn map<U: 'static>(self, convert: impl Fn(T) -> U + Send + Sync + 'static) -> Checker<U> {
        self.and_then(move |passed| Ok(convert(passed)))
    }

    /// Like [`map`](Self::map), but `convert` can fail, and so can check the result further.
    pub fn and_then<U: 'static>(
        self,
        convert: impl Fn(T) -> Result<U> + Send + Sync + 'static,
    ) -> Checker<U> {
        Checker::new(move |value| convert(self.check(value)?))
    }

    /// Returns a checker that tries `other` if this one fails. If both fail, the error is that of
    /// `other`.
    #[must_use]
    pub fn or(self, other: Self) -> Self {
        Self::new(move |value| self.check(value).or_else(|_| other.check(value)))
    }

    /// Returns a checker that also accepts `null`, and converts it to `None`.
    pub fn nullable(self) -> Checker<Option<T>> {
        Checker::new(move |value| (!value.is_null()).then(|| self.check(value)).transpose())
    }
}

impl Fields<'_> {
    /// Checks the value of a key that must exist.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::Missing`](crate::ErrorKind::Missing) if the key is missing, or the error of
    /// `checker`. The key is prepended to the error's path.
    pub fn required<T: 'static>(&self, key: &str, checker: &Checker<T>) -> Result<T> {
        self.optional(key, checker)?.ok_or_else(|| unexpected("a value", None).below(key))
    }

    /// Checks the value of a key, or returns `None` if the key is missing.
    ///
    /// # Errors
    ///
    /// The error of `checker`, with the key prepended to its path.
    pub fn optional<T: 'static>(&self, key: &str, checker: &Checker<T>) -> Result<Option<T>> {
        let check = |value| checker.check(value).map_err(|error| error.below(key));
        self.0.get(key).map(check).transpose()
    }
}

impl<T> Clone for Checker<T> {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}

impl<T> fmt::Debug for Checker<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Checker").finish_non_exhaustive()
    }
}
