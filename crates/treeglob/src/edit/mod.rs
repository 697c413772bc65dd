//! Editing. [`plan`] turns an [`Edit`] and a document into a list of [changes](change), and [`text`]
//! turns those into the smallest change of a format's text. [`run`] leads one input through both.

pub(crate) mod change;
mod change_tree;
mod document;
mod embedded;
mod from_yaml;
mod inherit;
pub(crate) mod order;
mod origins;
pub(crate) mod overridden;
pub(crate) mod plan;
pub(crate) mod redact;
pub(crate) mod replacements;
pub(crate) mod run;
pub(crate) mod text;

use std::fmt;
use std::sync::Arc;

pub use document::Document;
use from_yaml::YamlEdit;
use overridden::Overridden;
use plan::Plan;
use plan::missing_paths::MissingPaths;
use plan::rename::Rename;
use plan::replace::{Replace, ReplaceWith};
use redact::Redaction;
use redact::walk::Redactor;

use crate::format::named;
use crate::format::pairs::LostExpansion;
use crate::{Error, ErrorKind, Format, Gaps, Glob, Reader, Result, Value};

/// An operation such as set, remove or move, which can be applied to documents of any format.
///
/// Apply it to a [`Value`], to a [`Document`], or to a whole input with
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
    planner: Planner,
    pub(crate) streamed: Option<StreamedEdit>,
    /// The list that selects in the edited documents, if one does.
    pub(crate) glob: Option<Glob>,
    /// Whether it sees all the records of an input as one array.
    pub(crate) spans_records: bool,
    /// Whether it is a merge that would put a single value in the place of all records.
    wipes_records: bool,
    /// Whether it takes the selected nodes out and puts them elsewhere.
    pub(crate) moves: bool,
    /// Whether its plans have an [order](Plan::order).
    pub(crate) reorders: bool,
    /// The edits that are made after this one. None of them has later edits of its own.
    pub(crate) later: Vec<Edit>,
    /// Whether it sets a number or a boolean, and is to warn where that replaces a string.
    pub(crate) warns_of_retyping: bool,
    /// Whether the planner is given the annotations of a document. Otherwise it gets bare values.
    reads_annotations: bool,
    in_yaml: Option<Arc<YamlEdit>>,
    /// Whether it sees a string that holds JSON as that value.
    pub(crate) enters_strings: bool,
    /// A value that it brings from a `.env` file, to warn of if the result is env too.
    pub(crate) lost_expansion: Option<LostExpansion>,
    warnings: Option<Arc<dyn Fn() -> Vec<Error> + Send + Sync>>,
}

#[derive(Clone)]
enum Planner {
    Closure(Arc<PlanFn>),
    Redaction(Arc<Redaction>),
}

type PlanFn = dyn Fn(&Value, &mut Plan) -> Result<()> + Send + Sync;

/// The kinds of edit that a stream can make in JSON without building each document as a value.
#[derive(Clone)]
pub(crate) enum StreamedEdit {
    Replace(Replace, Option<Arc<MissingPaths>>),
    Remove(Glob, Gaps),
    Rename(Rename),
}

impl Edit {
    /// An edit whose closure fills in the plan for a document. For an input without a document,
    /// the closure is given `null`.
    pub(crate) fn planned(
        planner: impl Fn(&Value, &mut Plan) -> Result<()> + Send + Sync + 'static,
    ) -> Self {
        Self::new(Planner::Closure(Arc::new(planner)))
    }

    fn new(planner: Planner) -> Self {
        Self {
            planner,
            streamed: None,
            glob: None,
            spans_records: false,
            wipes_records: false,
            moves: false,
            reorders: false,
            later: Vec::new(),
            warns_of_retyping: false,
            reads_annotations: false,
            in_yaml: None,
            enters_strings: false,
            lost_expansion: None,
            warnings: None,
        }
    }

    pub(crate) fn redaction(&self) -> Option<&Redaction> {
        match &self.planner {
            Planner::Redaction(redaction) => Some(redaction),
            Planner::Closure(_) => None,
        }
    }

    /// What a stream can do on the tokens of JSON to make this edit, if anything.
    pub(crate) fn on_tokens(&self) -> Option<&StreamedEdit> {
        self.streamed.as_ref().filter(|_| !self.enters_strings)
    }

    /// Replaces each selected node with what a closure makes of it.
    ///
    /// If one selected node lies inside another, the inner one is replaced first. A node with a denied
    /// node below it is left as it is. If the closure fails, so does the edit, and the path of the
    /// node is put before the path of the error.
    pub fn replace(
        glob: &Glob,
        convert: impl Fn(&Value) -> Result<Value> + Send + Sync + 'static,
    ) -> Self {
        let replace = Replace { glob: glob.clone(), with: ReplaceWith::Closure(Arc::new(convert)) };
        let streamed = StreamedEdit::Replace(replace.clone(), None);
        Self::planned(move |document, plan| replace.plan(document, plan)).streamed_as(streamed)
    }

    /// Fails if the edit must not be made in this input.
    pub(crate) fn check_input(&self, reader: &Reader<'_>) -> Result<()> {
        if self.wipes_records && reader.format.holds_records() {
            let message = "what merges into records must be all records and arrays, or all objects";
            let error = Error::new(ErrorKind::Usage, message).with_hint("merge them in two steps");
            return Err(named(error, &reader.options.name));
        }
        Ok(())
    }

    fn streamed_as(self, streamed: StreamedEdit) -> Self {
        let (StreamedEdit::Replace(Replace { glob, .. }, _)
        | StreamedEdit::Remove(glob, _)
        | StreamedEdit::Rename(Rename { glob, .. })) = &streamed;
        Self { glob: Some(glob.clone()), streamed: Some(streamed), ..self }
    }

    fn selecting(self, glob: &Glob) -> Self {
        Self { glob: Some(glob.clone()), ..self }
    }

    /// Changes a value, and returns whether anything matched.
    ///
    /// # Errors
    ///
    /// Fails if the edit does not fit the value, as when a scalar is in the way of a new path, the
    /// target of a move is taken, or a node cannot be converted. The value is then as it was.
    pub fn apply(&self, document: &mut Value) -> Result<bool> {
        if !self.later.is_empty() {
            return self.in_turn(document, Self::apply);
        }
        let edit = if document.is_annotated_document() { self.for_yaml() } else { self };
        let plan = edit.plan(document, &mut Overridden::default())?;
        let matched = plan.matched;
        plan.apply(document).map(|()| matched)
    }

    /// Returns an edit that makes this one, and then `next` in its result. If either fails, nothing is
    /// changed. It counts as a match only if both match.
    ///
    /// A stream keeps the result of each edit but the last in a temporary file, so it writes nothing
    /// before its input has ended.
    ///
    /// ```
    /// use treeglob::{Edit, Glob, Value};
    ///
    /// let both = Edit::set(&Glob::new("a")?, 1).then(Edit::remove(&Glob::new("b")?));
    /// let mut doc: Value = r#"{"b": 2}"#.parse()?;
    /// both.apply(&mut doc)?;
    /// assert_eq!(doc.to_string(), r#"{"a":1}"#);
    /// # Ok::<(), treeglob::Error>(())
    /// ```
    #[must_use]
    pub fn then(mut self, next: Self) -> Self {
        self.later.extend(next.stages());
        self
    }

    /// The single edits that [`then`](Self::then) has joined, in order.
    pub(crate) fn stages(&self) -> Vec<Self> {
        [&[Self { later: Vec::new(), ..self.clone() }], &self.later[..]].concat()
    }

    /// Applies each stage to a copy of `target`, which replaces it if all succeed.
    fn in_turn<T: Clone>(
        &self,
        target: &mut T,
        apply: fn(&Self, &mut T) -> Result<bool>,
    ) -> Result<bool> {
        let (mut copy, mut all_match) = (target.clone(), true);
        for stage in self.stages() {
            all_match &= apply(&stage, &mut copy)?;
        }
        *target = copy;
        Ok(all_match)
    }

    /// Returns the warnings about the options of the edit, given all documents that it has been
    /// applied to so far. A merge has one for each [`Identity`](crate::Identity) that has matched no
    /// element, and for each of its keys that no later element has.
    pub fn warnings(&self) -> Vec<Error> {
        let stages = [self].into_iter().chain(&self.later);
        stages.filter_map(|stage| stage.warnings.as_ref()).flat_map(|warnings| warnings()).collect()
    }

    /// Plans for one document, and fills in the changes of its overridden values.
    pub(crate) fn plan(&self, document: &Value, overridden: &mut Overridden) -> Result<Plan> {
        self.plan_in(Format::Json, document, overridden)
    }

    /// As [`plan`](Self::plan), for a document that was read from `format`.
    pub(crate) fn plan_in(
        &self,
        format: Format,
        document: &Value,
        overridden: &mut Overridden,
    ) -> Result<Plan> {
        let planner = match &self.planner {
            Planner::Closure(planner) => planner,
            Planner::Redaction(redaction) => {
                let redactor = Redactor::new(redaction, self.enters_strings).in_format(format);
                return redact::values::plan(redactor, document, overridden);
            }
        };
        let plan_for = |document: &Value, overridden: &mut Overridden| {
            let mut plan = Plan {
                has_own_text: format.has_own_text(),
                is_xml: format == Format::Xml,
                ..Plan::default()
            };
            if !self.reads_annotations && document.is_annotated_document() {
                planner(&document.clone().stripped(), &mut plan)?;
            } else {
                planner(document, &mut plan)?;
            }
            if self.warns_of_retyping && !format.is_untyped() {
                plan.note_replaced_string(document);
            }
            // A sort moves overridden values with their keys, and changes nothing in them.
            if !self.reorders {
                plan::overridden::plan(self, document, overridden, &mut plan)?;
            }
            Ok(plan)
        };
        match self.enters_strings {
            true => embedded::plan(document, overridden, plan_for),
            false => plan_for(document, overridden),
        }
    }
}

impl fmt::Debug for Edit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Edit").finish_non_exhaustive()
    }
}
