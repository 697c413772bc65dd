//! Ordering keys as another value does.

use crate::Value;
use crate::value::ensure_stack;

impl Value {
    /// Orders the keys as `reference` does, at every depth. Other keys follow as they were.
    /// An element of an array follows the reference's element of the same index, or else its first.
    ///
    /// ```
    /// use treeglob::Value;
    ///
    /// let mut doc: Value = r#"{"note": 0, "name": "Ann", "id": 1}"#.parse()?;
    /// doc.align(&r#"{"id": null, "name": null}"#.parse()?);
    /// assert_eq!(doc.to_string(), r#"{"id":1,"name":"Ann","note":0}"#);
    /// # Ok::<(), treeglob::Error>(())
    /// ```
    pub fn align(&mut self, reference: &Value) {
        match (self, reference) {
            (Self::Object(map), Self::Object(reference)) => {
                let place = |key: &str| reference.index_of(key).unwrap_or(usize::MAX);
                map.sort_by(|a, b| place(a).cmp(&place(b)));
                for (key, child) in map {
                    let Some(model) = reference.get(key) else { break };
                    ensure_stack(|| child.align(model));
                }
            }
            (Self::Array(array), Self::Array(reference)) => {
                let models = reference.iter().chain(reference.first().into_iter().cycle());
                ensure_stack(|| {
                    array.iter_mut().zip(models).for_each(|(to, model)| to.align(model))
                });
            }
            _ => {}
        }
    }
}
