//! Ordering the keys of a value like those of another.

use crate::Value;
use crate::value::ensure_stack;

impl Value {
    /// Puts the keys in the order that they have in `reference`, at every depth. Keys that
    /// `reference` does not have go last, in their existing order.
    ///
    /// An element of an array is aligned with the element of `reference` at the same index, or with
    /// the first one if there is none at that index.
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
        match (self.bare_mut(), reference.bare()) {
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
