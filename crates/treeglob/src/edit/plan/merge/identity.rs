//! Tells a merge which elements of two arrays are the same item, such as those with the same id.

use std::fmt;
use std::sync::Arc;

use crate::{Glob, Result, ToPath, Value};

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
        let key = key.to_path()?.into_owned();
        Ok(Self { elements, identify: Arc::new(move |element| element.get(&key).cloned()) })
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
        Self { elements, identify: Arc::new(identify) }
    }
}

impl fmt::Debug for Identity {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Identity").field("elements", &self.elements).finish_non_exhaustive()
    }
}
