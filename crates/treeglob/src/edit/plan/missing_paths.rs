//! Creating the plain tail of a pattern where it is missing.

use std::sync::Arc;

use super::Plan;
use super::overlay::{Overlay, PutError, Traced};
use super::set::{SetMode, SetOptions};
use crate::glob::State;
use crate::glob::condition::Condition;
use crate::glob::matcher::Matcher;
use crate::glob::selector::Selector;
use crate::glob::single_steps::all_allowed;
use crate::glob::single_steps::{self, Alternative};
use crate::path::parse::WrittenStep;
use crate::value::children::{StepRef, children};
use crate::value::ensure_stack;
use crate::{Glob, Path, Result, Value};

/// The alternatives of a list that can create something, and the value that they create.
pub(crate) struct MissingPaths {
    glob: Glob,
    tails: Vec<CreatingPattern>,
    value: Value,
    mode: SetMode,
}

struct CreatingPattern {
    /// The alternative without its `select` steps.
    alternative: Alternative,
    /// The condition of each `select`, and the depth of the node that must pass it.
    guards: Vec<(usize, Arc<Condition>)>,
    /// The first step from which on all are plain, with no `select` among them.
    start: usize,
}

/// The steps of an alternative that can create something, with `None` for each that is not plain.
pub(crate) struct CreationSteps<'t> {
    pub steps: Vec<Option<WrittenStep<'t>>>,
    /// The same steps with their keys as they were written, even where case is ignored.
    pub written: Vec<Option<WrittenStep<'t>>>,
    /// The first step from which on all are plain.
    pub start: usize,
    /// Whether the tail is wanted at every node to which the plain steps and the matcher both lead.
    pub is_certain: bool,
}

impl MissingPaths {
    pub(super) fn new(glob: &Glob, value: &Value, options: &SetOptions) -> Self {
        let mode = options.mode;
        let tail = |alternative: Alternative| {
            let steps = &alternative.steps;
            let creates = match (mode, steps.last()) {
                (SetMode::Insert, Some(Selector::Key(_))) | (SetMode::Insert, None) => false,
                (_, Some(last)) => last.plain().is_some() && !steps.contains(&Selector::Deep),
                (_, None) => mode == SetMode::Append,
            };
            creates.then(|| CreatingPattern::new(alternative))
        };
        // A node that is missing has no type or value that a narrowing could accept.
        let mut tails: Vec<CreatingPattern> =
            match options.existing || glob.program().narrowing.is_some() {
                true => Vec::new(),
                false => single_steps::alternatives(glob).into_iter().filter_map(tail).collect(),
            };
        // New keys come in the list's order, unless that would put an element before its turn.
        if !tails
            .iter()
            .map(CreatingPattern::indexes)
            .filter(|indexes| !indexes.is_empty())
            .is_sorted()
        {
            tails.sort_by_cached_key(CreatingPattern::indexes);
        }
        let value =
            if mode == SetMode::Append { vec![value.clone()].into() } else { value.clone() };
        Self { glob: glob.clone(), tails, value, mode }
    }

    /// The way of each tail, for a walk that has no values.
    pub fn creation_steps(&self) -> impl ExactSizeIterator<Item = CreationSteps<'_>> {
        let patterns = &self.glob.program().patterns;
        let is_only = matches!(&patterns[..], [only] if only.alternatives.len() == 1);
        let has_denies = patterns.iter().any(|pattern| pattern.deny);
        self.tails.iter().map(move |CreatingPattern { alternative, guards, start }| CreationSteps {
            steps: alternative.steps.iter().map(Selector::plain).collect(),
            written: alternative.written.iter().map(Selector::plain).collect(),
            start: *start,
            is_certain: is_only || !has_denies && *start == 0 && guards.is_empty(),
        })
    }

    pub(super) fn plan(&self, document: &Value, plan: &mut Plan) -> Result<()> {
        let (mut matcher, mut sketch) = (self.glob.matcher(), Overlay::default());
        for tail in &self.tails {
            let root = matcher.root(document);
            let (matcher, sketch) = (&mut *matcher, &mut sketch);
            MissingSearch { tails: self, tail, document, matcher, sketch, path: Path::root() }
                .node(root, document)?;
        }
        sketch.plan(document, &mut Path::root(), plan);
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

    fn indexes(&self) -> Vec<usize> {
        let index = |step: &Selector| single_steps::resolve(step.plain()?, None).as_index();
        self.alternative.steps[self.start..].iter().filter_map(index).collect()
    }
}

/// Follows one alternative down a document, to the places where it runs out of nodes.
struct MissingSearch<'a> {
    tails: &'a MissingPaths,
    tail: &'a CreatingPattern,
    document: &'a Value,
    matcher: &'a mut Matcher,
    sketch: &'a mut Overlay,
    path: Path,
}

impl MissingSearch<'_> {
    fn node(&mut self, state: State, node: &Value) -> Result<()> {
        let (mode, depth) = (self.tails.mode, self.path.len());
        if self.tail.guards.iter().any(|(at, guard)| *at == depth && !guard.passes(node)) {
            return Ok(());
        }
        let Some(selector) = self.tail.alternative.steps.get(depth) else {
            let is_missing = mode == SetMode::Append && node.is_null();
            return if is_missing { self.create(state, node) } else { Ok(()) };
        };
        if mode == SetMode::Replace && state.is_selected() && all_allowed(self.matcher, state, node)
        {
            return Ok(());
        }
        let (folds, mut found) = (self.tails.glob.program().options.ignore_case, false);
        let mut descend = |(step, child): (StepRef<'_>, &Value)| {
            found = true;
            let state = self.matcher.child(state, step.edge(), child);
            self.path.push(step);
            let outcome = ensure_stack(|| self.node(state, child));
            self.path.pop();
            outcome
        };
        match selector.plain().filter(|_| !folds) {
            Some(step) => single_steps::child(node, &single_steps::resolve(step, Some(node)))
                .map_or(Ok(()), descend)?,
            None => children(node)
                .filter(|(step, child)| selector.fits(*step, folds, |it| it.passes(*child)))
                .try_for_each(&mut descend)?,
        }
        if found || depth < self.tail.start { Ok(()) } else { self.create(state, node) }
    }

    /// Creates the rest of the tail below the last node that is there.
    fn create(&mut self, state: State, node: &Value) -> Result<()> {
        let (depth, mut path) = (self.path.len(), self.path.clone());
        for step in self.tail.alternative.written[depth..].iter().filter_map(Selector::plain) {
            path.push(single_steps::resolve(step, (path.len() == depth).then_some(node)));
        }
        let (path, value) = (path.steps(), &self.tails.value);
        let is_element = path.last().is_some_and(|step| step.as_index().is_some());
        if self.tails.mode == SetMode::Insert && !is_element
            || !single_steps::state_if_created(self.matcher, state, &path[depth..], value)
                .is_allowed()
        {
            return Ok(());
        }
        self.tails.glob.program().log.note_creation();
        match self.sketch.put(self.document, path, Traced::new(value.clone(), None), 0, true) {
            Err(PutError::Claimed) => Ok(()),
            Err(obstacle) if self.tail.start == 0 => Err(obstacle.into_error(path)),
            _ => Ok(()),
        }
    }
}
