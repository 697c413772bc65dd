//! Plans the nodes that `set` creates where a path is missing.
//!
//! Only the plain steps at the end of a pattern can be created, that is, its literal keys and
//! indexes. For `users[*].address.city`, these are `address.city` in each existing user.

use std::sync::Arc;

use super::overlay::{Overlay, PutError, Traced};
use super::set::{SetMode, SetOptions, ValueAt};
use super::{Plan, own_text};
use crate::glob::State;
use crate::glob::condition::Condition;
use crate::glob::matcher::Matcher;
use crate::glob::selector::Selector;
use crate::glob::single_steps::{self, Alternative, all_allowed};
use crate::path::parse::WrittenStep;
use crate::value::children::{StepRef, children};
use crate::value::ensure_stack;
use crate::{Glob, Path, Result, Value};

/// The alternatives of a list that can create something, and the value that they create.
pub(crate) struct MissingPaths {
    glob: Glob,
    creating: Vec<CreatingPattern>,
    /// What conditions see of a new node. A template in it is not filled.
    value: Value,
    mode: SetMode,
}

/// An alternative that ends in plain steps.
struct CreatingPattern {
    /// The alternative without its `select` steps.
    alternative: Alternative,
    /// The condition of each `select`, and the depth of the node that must pass it.
    guards: Vec<(usize, Arc<Condition>)>,
    /// The index of the first step that can be created. From there on all steps are plain, with no
    /// `select` between them.
    start: usize,
}

/// The steps of an alternative that can create something, with `None` for each that is not plain.
pub(crate) struct CreationSteps<'t> {
    pub steps: Vec<Option<WrittenStep<'t>>>,
    /// The same steps with their keys as they were written, even where case is ignored.
    pub written: Vec<Option<WrittenStep<'t>>>,
    /// The first step from which on all are plain.
    pub start: usize,
    /// Whether the path is surely to be created at every node that both the plain steps and the
    /// matcher reach. If not, another pattern or a `select` must be checked first.
    pub is_certain: bool,
}

impl MissingPaths {
    pub(super) fn new(glob: &Glob, value: &Value, options: &SetOptions) -> Self {
        let mode = options.mode;
        let pattern = |alternative: Alternative| {
            let steps = &alternative.steps;
            let creates = match (mode, steps.last()) {
                (SetMode::Insert, Some(Selector::Key(_))) | (SetMode::Insert, None) => false,
                (_, Some(last)) => last.plain().is_some() && !steps.contains(&Selector::Deep),
                (_, None) => mode == SetMode::Append,
            };
            creates.then(|| CreatingPattern::new(alternative))
        };
        // A node that is missing has no type or value that a narrowing could accept.
        let mut creating = Vec::new();
        if !options.existing && glob.program().narrowing.is_none() {
            creating.extend(single_steps::alternatives(glob).into_iter().filter_map(pattern));
        }
        // New keys are created in the list's order, unless an element would then be created before
        // one with a lower index.
        let indexes = creating.iter().map(CreatingPattern::indexes);
        if !indexes.filter(|indexes| !indexes.is_empty()).is_sorted() {
            creating.sort_by_cached_key(CreatingPattern::indexes);
        }
        let value =
            if mode == SetMode::Append { vec![value.clone()].into() } else { value.clone() };
        Self { glob: glob.clone(), creating, value, mode }
    }

    /// Returns the steps of each pattern, for the fast path that works on tokens instead of values.
    pub fn creation_steps(&self) -> impl ExactSizeIterator<Item = CreationSteps<'_>> {
        let patterns = &self.glob.program().patterns;
        let is_only = matches!(&patterns[..], [only] if only.alternatives.len() == 1);
        let has_denies = patterns.iter().any(|pattern| pattern.deny);
        self.creating.iter().map(move |pattern| CreationSteps {
            steps: pattern.alternative.steps.iter().map(Selector::plain).collect(),
            written: pattern.alternative.written.iter().map(Selector::plain).collect(),
            start: pattern.start,
            is_certain: is_only || !has_denies && pattern.start == 0 && pattern.guards.is_empty(),
        })
    }

    pub(super) fn plan(
        &self,
        document: &Value,
        value_at: &ValueAt<'_>,
        plan: &mut Plan,
    ) -> Result<()> {
        let (mut matcher, mut overlay) = (self.glob.matcher(), Overlay::new(plan));
        for pattern in &self.creating {
            let root = matcher.root(document);
            let (matcher, overlay) = (&mut *matcher, &mut overlay);
            MissingSearch {
                paths: self,
                pattern,
                document,
                value_at,
                matcher,
                overlay,
                path: Path::root(),
            }
            .node(root, document)?;
        }
        overlay.plan(document, &mut Path::root(), plan);
        Ok(())
    }
}

impl CreatingPattern {
    fn new(mut alternative: Alternative) -> Self {
        let mut guards = Vec::new();
        let mut start = 0;
        for (at, step) in alternative.steps.iter().enumerate() {
            if let Selector::Select(condition) = step {
                guards.push((at - guards.len(), condition.clone()));
            }
            if step.plain().is_none() {
                start = at + 1 - guards.len();
            }
        }
        alternative.steps.retain(|step| !step.is_select());
        alternative.written.retain(|step| !step.is_select());
        Self { alternative, guards, start }
    }

    /// Returns the array indexes among the steps that can be created.
    fn indexes(&self) -> Vec<usize> {
        let index = |step: &Selector| single_steps::resolve(step.plain()?, None).as_index();
        self.alternative.steps[self.start..].iter().filter_map(index).collect()
    }
}

/// Follows one alternative down a document, to the places where its next node is missing.
struct MissingSearch<'a> {
    paths: &'a MissingPaths,
    pattern: &'a CreatingPattern,
    document: &'a Value,
    value_at: &'a ValueAt<'a>,
    matcher: &'a mut Matcher,
    overlay: &'a mut Overlay,
    path: Path,
}

impl MissingSearch<'_> {
    fn node(&mut self, state: State, node: &Value) -> Result<()> {
        let (mode, depth) = (self.paths.mode, self.path.len());
        if self.pattern.guards.iter().any(|(at, guard)| *at == depth && !guard.passes(node)) {
            return Ok(());
        }
        let Some(selector) = self.pattern.alternative.steps.get(depth) else {
            let is_missing = mode == SetMode::Append && node.is_null();
            return if is_missing { self.create(state, node) } else { Ok(()) };
        };
        if mode == SetMode::Replace && state.is_selected() && all_allowed(self.matcher, state, node)
        {
            return Ok(());
        }
        let (ignore_case, mut found) = (self.paths.glob.program().options.ignore_case, false);
        let mut descend = |(step, child): (StepRef<'_>, &Value)| {
            found = true;
            let state = self.matcher.child(state, step.edge(), child);
            self.path.push(step);
            let outcome = ensure_stack(|| self.node(state, child));
            self.path.pop();
            outcome
        };
        match selector.plain().filter(|_| !ignore_case) {
            Some(step) => single_steps::child(node, &single_steps::resolve(step, Some(node)))
                .map_or(Ok(()), descend)?,
            None => children(node)
                .filter(|(step, child)| selector.fits(*step, ignore_case, |it| it.passes(*child)))
                .try_for_each(&mut descend)?,
        }
        if found || depth < self.pattern.start { Ok(()) } else { self.create(state, node) }
    }

    /// Creates the remaining steps below `node`, which is the last existing node on the path.
    fn create(&mut self, state: State, node: &Value) -> Result<()> {
        let (depth, mut path) = (self.path.len(), self.path.clone());
        for step in self.pattern.alternative.written[depth..].iter().filter_map(Selector::plain) {
            path.push(single_steps::resolve(step, (path.len() == depth).then_some(node)));
        }
        let (path, value) = (path.steps(), &self.paths.value);
        let is_element = path.last().is_some_and(|step| step.as_index().is_some());
        if self.paths.mode == SetMode::Insert && !is_element
            || !single_steps::state_if_created(self.matcher, state, &path[depth..], value)
                .is_allowed()
        {
            return Ok(());
        }
        self.paths.glob.program().log.note_creation();
        let is_scalar = !node.type_of().is_container() && !node.is_null();
        if is_scalar && self.pattern.start > 0 && !own_text::is_attribute(path) {
            return Ok(());
        }
        let value = (self.value_at)(path)?;
        let value = if self.paths.mode == SetMode::Append { vec![value].into() } else { value };
        match self.overlay.put(self.document, path, Traced::new(value, None), 0, true) {
            // An earlier pattern has created this path, or one above or below it.
            Err(PutError::Claimed) => Ok(()),
            // Only a plain path must succeed. Under a wildcard, the place is skipped.
            Err(error) if self.pattern.start == 0 => Err(error.into_error(path)),
            _ => Ok(()),
        }
    }
}
