//! Editing. An [`Edit`] is turned into a list of changes by [`plan`], and [`text`] turns those into
//! the smallest change of a format's text. [`run`] leads one input through both.

pub(crate) mod change;
#[cfg_attr(
    not(all(feature = "csv", feature = "toml", feature = "yaml")),
    allow(dead_code, reason = "each editor uses a part")
)]
mod change_tree;
mod document;
mod origins;
pub(crate) mod overridden;
pub(crate) mod plan;
pub(crate) mod run;
pub(crate) mod text;

use std::fmt;
use std::sync::Arc;

pub use document::Document;
use plan::Plan;
use plan::missing_paths::MissingPaths;
use plan::replace::{Replace, Replacement};

use crate::{Gaps, Glob, Result, Value};

/// A change to make in documents: worked out anew for each, and the same in every format.
///
/// Apply it to a [`Value`], to a [`Document`](crate::Document), or to a whole input with
/// [`stream::edit`](crate::stream::edit). It is cheap to clone, and threads can share it.
///
/// ```
/// use treeglob::{Edit, Glob, Value};
///
/// let shout = Edit::replace(&Glob::new("**.name")?, |name| {
///     Ok(name.as_str().unwrap_or_default().to_uppercase().into())
/// });
/// let mut doc: Value = r#"{"users": [{"name": "Ann"}]}"#.parse()?;
/// assert!(shout.apply(&mut doc)?);
/// assert_eq!(doc.to_string(), r#"{"users":[{"name":"ANN"}]}"#);
/// # Ok::<(), treeglob::Error>(())
/// ```
#[derive(Clone)]
pub struct Edit {
    planner: Arc<Planner>,
    pub(crate) streamed: Option<StreamedEdit>,
    /// The list that selects in the edited documents, if one does.
    pub(crate) glob: Option<Glob>,
    /// Whether it sees all the records of an input as one array.
    pub(crate) spans_records: bool,
    /// Whether it takes the selected nodes out and puts them elsewhere.
    pub(crate) moves: bool,
    /// Whether it sets a number or a boolean, and is to warn where that replaces a string.
    pub(crate) warns_of_retyping: bool,
}

type Planner = dyn Fn(&Value, &mut Plan) -> Result<()> + Send + Sync;

/// What an edit amounts to, where a stream can do that without building each document.
#[derive(Clone)]
pub(crate) enum StreamedEdit {
    Replace(Replace, Option<Arc<MissingPaths>>),
    Remove(Glob, Gaps),
}

impl Edit {
    /// An edit whose closure fills in the plan for a document. An input without any shows as `null`.
    pub(crate) fn planned(
        planner: impl Fn(&Value, &mut Plan) -> Result<()> + Send + Sync + 'static,
    ) -> Self {
        let planner = Arc::new(planner);
        Self {
            planner,
            streamed: None,
            glob: None,
            spans_records: false,
            moves: false,
            warns_of_retyping: false,
        }
    }

    /// Replaces each selected node with what a closure makes of it.
    ///
    /// A match inside a match comes first. A node with a denied node below it is left as it is.
    /// An error of the closure gets the node's path put before its own.
    pub fn replace(
        glob: &Glob,
        convert: impl Fn(&Value) -> Result<Value> + Send + Sync + 'static,
    ) -> Self {
        let replace = Replace { glob: glob.clone(), with: Replacement::Closure(Arc::new(convert)) };
        let shortcut = StreamedEdit::Replace(replace.clone(), None);
        Self::planned(move |document, plan| replace.plan(document, plan)).streamed_as(shortcut)
    }

    /// Makes the edit see all the records of an input as one array.
    pub(crate) fn over_all_records(self) -> Self {
        Self { spans_records: true, ..self }
    }

    fn streamed_as(self, shortcut: StreamedEdit) -> Self {
        let (StreamedEdit::Replace(Replace { glob, .. }, _) | StreamedEdit::Remove(glob, _)) =
            &shortcut;
        Self { glob: Some(glob.clone()), streamed: Some(shortcut), ..self }
    }

    fn selecting(self, glob: &Glob) -> Self {
        Self { glob: Some(glob.clone()), ..self }
    }

    /// Changes a value, and returns whether anything matched. An error leaves the value as it was.
    pub fn apply(&self, document: &mut Value) -> Result<bool> {
        let plan = self.plan(document)?;
        change::apply(document, plan.changes)?;
        Ok(plan.matched)
    }

    pub(crate) fn plan(&self, document: &Value) -> Result<Plan> {
        let mut plan = Plan::default();
        (self.planner)(document, &mut plan)?;
        Ok(plan)
    }
}

impl fmt::Debug for Edit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Edit").finish_non_exhaustive()
    }
}
