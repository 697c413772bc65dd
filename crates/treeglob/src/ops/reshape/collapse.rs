//! Merging the objects of each array into one.

use crate::options::options;
use crate::value::ensure_stack;
use crate::{Array, MergeOptions, Value};

options! {
    /// How [`Value::collapse`] treats arrays.
    pub struct CollapseOptions {
        /// Whether each array that holds a string is emptied.
        empty_string_arrays: bool = false,
    }
}

impl Value {
    /// Merges the objects of each array into one, at the position of the first. The result shows
    /// every key that occurs, each with its last value. Objects and arrays under the same key are
    /// merged too, so inner arrays are concatenated.
    ///
    /// ```
    /// use treeglob::{CollapseOptions, Value};
    ///
    /// let mut events: Value = r#"[{"id": 1}, 7, {"id": 2, "err": true}]"#.parse()?;
    /// events.collapse(&CollapseOptions::new());
    /// assert_eq!(events.to_string(), r#"[{"id":2,"err":true},7]"#);
    /// # Ok::<(), treeglob::Error>(())
    /// ```
    pub fn collapse(&mut self, options: &CollapseOptions) {
        self.collapse_keeping(options, 0);
    }

    /// Collapses a value into which more will be merged.
    pub(crate) fn collapse_so_far(&mut self, options: &CollapseOptions) {
        // One string stays in an array that is to be emptied, so that it is emptied in the end.
        self.collapse_keeping(options, 1);
    }

    /// `kept_strings` is how many strings stay in an array that is emptied.
    fn collapse_keeping(&mut self, options: &CollapseOptions, kept_strings: usize) {
        let below =
            |child: &mut Value| ensure_stack(|| child.collapse_keeping(options, kept_strings));
        match self.bare_mut() {
            Self::Object(map) => map.iter_mut().map(|(_, child)| child).for_each(below),
            Self::Array(array) => {
                if options.empty_string_arrays && array.iter().any(|each| each.as_str().is_some()) {
                    array.retain(|each| each.as_str().is_some());
                    array.truncate(kept_strings);
                }
                merge_objects(array);
                array.iter_mut().for_each(below);
            }
            _ => {}
        }
    }
}

fn merge_objects(array: &mut Array) {
    let is_object = |element: &Value| element.as_object().is_some();
    let Some(first) = array.iter().position(is_object) else { return };
    let later: Vec<Value> = array.extract_if(first + 1.., |each| is_object(each)).collect();
    let merged = array[first].merge_all(&later, &MergeOptions::new());
    debug_assert!(merged.is_ok(), "only keys that are paths can fail to merge");
}
