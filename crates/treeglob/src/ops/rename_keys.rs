//! Giving every key of a value a new name.

use crate::value::ensure_stack;
use crate::{Error, ErrorKind, Map, Result, Value};

impl Value {
    /// Returns a copy in which each key, at every depth, is replaced by what `rename` returns for it.
    ///
    /// ```
    /// use treeglob::Value;
    ///
    /// let doc: Value = r#"{"db": [{"port": 80}]}"#.parse()?;
    /// assert_eq!(doc.rename_keys(str::to_uppercase)?.to_string(), r#"{"DB":[{"PORT":80}]}"#);
    /// # Ok::<(), treeglob::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`ErrorKind::Conflict`] if two keys of one object get the same name.
    pub fn rename_keys(&self, mut rename: impl FnMut(&str) -> String) -> Result<Value> {
        renamed(self, &mut rename)
    }
}

fn renamed(node: &Value, rename: &mut dyn FnMut(&str) -> String) -> Result<Value> {
    let copy: Value = match node.bare() {
        Value::Array(elements) => {
            let element = |(index, element)| {
                ensure_stack(|| renamed(element, rename)).map_err(|error| error.below(index))
            };
            elements.iter().enumerate().map(element).collect::<Result<_>>()?
        }
        Value::Object(members) => {
            let mut copy = Map::new();
            for (key, member) in members {
                let name = rename(key);
                if copy.contains_key(&name) {
                    let message = format!("an earlier key is also renamed to {name:?}");
                    return Err(Error::new(ErrorKind::Conflict, message).below(key));
                }
                let member = ensure_stack(|| renamed(member, rename));
                copy.insert(name, member.map_err(|error| error.below(key))?);
            }
            copy.into()
        }
        _ => return Ok(node.clone()),
    };
    Ok(copy.annotated_like(node))
}
