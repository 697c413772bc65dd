//! Merging later values into an earlier one.

mod edit;
mod identity;
mod inputs;
mod into;
mod merger;
mod part;
mod warnings;

use std::borrow::Cow;

pub use identity::Identity;
pub use inputs::MergeInputs;

use self::merger::{FormatRules, PlanWinner};
use crate::edit::change;
use crate::options::{choices, options};
use crate::{Delimiter, Glob, Result, Value};

choices! {
    /// How two arrays merge.
    pub enum ArrayMerge {
        /// The later elements are appended.
        Concat = "concat",
        /// One array wins, as a scalar does.
        Replace = "replace",
        /// The later elements that are not there yet are appended.
        Union = "union",
        /// The elements of the same index merge.
        Index = "index",
    }
}

options! {
    /// How values merge. Objects always merge deeply.
    pub struct MergeOptions {
        /// How arrays merge, where no [`Identity`] matches their elements.
        arrays: ArrayMerge = ArrayMerge::Concat,
        /// Which elements merge with each other. The first that identifies an element counts.
        by: Vec<Identity> = Vec::new(),
        /// The nodes that the later values merge into, instead of the root. If one lies inside
        /// another, the inner one comes first. A node with a denied node below it is left as it is.
        /// The list of an [`Identity`] may then start at the root or at such a node.
        targets: Option<Glob> = None,
        /// Whether the root arrays stand for the documents or records of slurped inputs. It is then
        /// an error if a later element has an identity that several earlier elements share.
        /// Otherwise it merges into the first of them.
        slurped: bool = false,
        /// Whether the earlier of two values wins, instead of the later.
        keep_first: bool = false,
        /// Whether a key that the earlier value lacks is left out. A new element of an array, and a
        /// value that replaces another, still come whole.
        existing: bool = false,
        /// Whether the keys at the top of a later value, or of each of its records, are paths.
        expand: bool = false,
        /// Whether a later value is a JSON Merge Patch (RFC 7386): `null` removes a member.
        /// Arrays then replace and the later value wins, whatever the other options say.
        merge_patch: bool = false,
        /// Whether a later root array stands for records, which merge into an object one after
        /// another. Otherwise the array wins over the object.
        records: bool = false,
        /// What stands between the steps of those paths.
        delimiter: Delimiter = Delimiter::default(),
    }
}

impl Value {
    /// Merges a later value into this one. New keys go last.
    ///
    /// # Errors
    ///
    /// [`expand`](MergeOptions::expand) fails with an index that would leave a gap in an array or a
    /// path that is too deep, and [`slurped`](MergeOptions::slurped) with an identity that is not
    /// unique. The value is then as it was.
    ///
    /// # Examples
    ///
    /// ```
    /// use treeglob::{MergeOptions, Value};
    ///
    /// let mut config: Value = r#"{"db": {"host": "a", "port": 1}, "tags": ["x"]}"#.parse()?;
    /// config.merge(&r#"{"db": {"port": 2}, "tags": ["y"]}"#.parse()?, &MergeOptions::new())?;
    /// assert_eq!(config.to_string(), r#"{"db":{"host":"a","port":2},"tags":["x","y"]}"#);
    /// # Ok::<(), treeglob::Error>(())
    /// ```
    pub fn merge(&mut self, later: &Value, options: &MergeOptions) -> Result<()> {
        self.merge_all([later], options)
    }

    /// Merges several values in their order, in one pass over this one.
    ///
    /// # Errors
    ///
    /// Fails where [`merge`](Self::merge) would.
    pub fn merge_all<'a>(
        &mut self,
        later: impl IntoIterator<Item = &'a Value>,
        options: &MergeOptions,
    ) -> Result<()> {
        let marked = |later: &'a Value| match later.is_annotated_document() {
            true => {
                let mut later = later.clone();
                later.mark_as_yaml();
                Cow::Owned(later)
            }
            false => Cow::Borrowed(later),
        };
        let later: Vec<_> = later.into_iter().map(marked).collect();
        let replace: PlanWinner =
            |path, _, value, plan| plan.push(path.clone(), change::Action::Set(value));
        let merge = |target: into::Target<'_>| {
            merger::plan(
                target,
                later.iter().map(|it| &**it),
                options,
                FormatRules::default(),
                replace,
            )
        };
        let plan = into::plan(self, options.targets.as_ref(), &merge, replace)?;
        change::apply_inheriting(self, plan.changes)
    }
}
