//! Tells a merge which elements of two arrays are the same item, such as those with the same id.

use std::fmt;
use std::sync::Arc;

use crate::{Error, ErrorKind, Glob, Map, Path, Result, ToPath, Value};

/// Says which array elements merge with each other: those that a list selects and that have the
/// same identity. Elements without an identity are appended.
///
/// ```
/// use treeglob::{Identity, MergeOptions, Value};
///
/// let by_id = Identity::key("**[*]".parse()?, "id")?;
/// let mut users: Value = r#"[{"id": 1}, {"id": 2}]"#.parse()?;
/// users.merge(&r#"[{"id": 2, "ok": true}]"#.parse()?, &MergeOptions::new().by(vec![by_id]))?;
/// assert_eq!(users.to_string(), r#"[{"id":1},{"id":2,"ok":true}]"#);
/// # Ok::<(), treeglob::Error>(())
/// ```
#[derive(Clone)]
pub struct Identity {
    pub(super) elements: Glob,
    /// The paths that identify an element, unless a closure does.
    pub(super) keys: Vec<Path>,
    pub(super) identify: Arc<Identify>,
}

type Identify = dyn Fn(&Value) -> Option<Value> + Send + Sync;

impl Identity {
    /// Identifies each element that `elements` selects by its value at `key`, which may be a longer
    /// path.
    ///
    /// # Errors
    ///
    /// Fails if `key` is text that is not a valid path.
    pub fn key(elements: Glob, key: impl ToPath) -> Result<Self> {
        Self::keys(elements, [key])
    }

    /// Like [`key`](Self::key), for several paths. Two elements merge if they have the same of
    /// these paths, at least one, with equal values.
    ///
    /// # Errors
    ///
    /// Fails if a key is text that is not a valid path.
    ///
    /// ```
    /// let by_resource = treeglob::Identity::keys("[*]".parse()?, ["kind", "metadata.name"])?;
    /// # Ok::<(), treeglob::Error>(())
    /// ```
    pub fn keys(elements: Glob, keys: impl IntoIterator<Item = impl ToPath>) -> Result<Self> {
        let keys = keys.into_iter().map(|key| Ok(key.to_path()?.into_owned()));
        let keys: Vec<Path> = keys.collect::<Result<_>>()?;
        let paths = keys.clone();
        let identify = move |element: &Value| {
            if let [only] = &paths[..] {
                return element.get(only).cloned();
            }
            let member =
                |(at, path): (usize, _)| Some((at.to_string(), element.get(path)?.clone()));
            let found: Map = paths.iter().enumerate().filter_map(member).collect();
            (!found.is_empty()).then(|| found.into())
        };
        Ok(Self { elements, keys, identify: Arc::new(identify) })
    }

    /// Identifies each element that `elements` selects by what `identify` returns for it. `None`
    /// means that it has no identity.
    ///
    /// ```
    /// use treeglob::Identity;
    ///
    /// let by_email = Identity::from_fn("users[*]".parse()?, |user| {
    ///     Some(user.get("email")?.as_str()?.to_lowercase().into())
    /// });
    /// # Ok::<(), treeglob::Error>(())
    /// ```
    pub fn from_fn(
        elements: Glob,
        identify: impl Fn(&Value) -> Option<Value> + Send + Sync + 'static,
    ) -> Self {
        let identify = move |element: &Value| match element.has_annotation(|_| true) {
            true => identify(&element.clone().stripped()),
            false => identify(element),
        };
        Self { elements, keys: Vec::new(), identify: Arc::new(identify) }
    }

    /// The error for a later element whose identity the earlier elements at two indexes share.
    pub(super) fn shared_by(&self, first: usize, second: usize) -> Error {
        let keys: Vec<_> = self.keys.iter().map(Path::to_string).collect();
        let id = if keys.is_empty() { "identity".into() } else { keys.join(" and ") };
        let message = format!(
            "a later element could merge into [{first}] or [{second}], which have the same {id}"
        );
        Error::new(ErrorKind::Conflict, message)
            .with_hint("identify the elements by more keys, as in kind,metadata.name")
    }
}

impl fmt::Debug for Identity {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Identity").field("elements", &self.elements).finish_non_exhaustive()
    }
}
