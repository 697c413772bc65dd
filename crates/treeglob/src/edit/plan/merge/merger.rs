//! Plans the changes of a merge.
//!
//! All later values are walked together with the earlier one. So each node is visited once, and the
//! path of every change refers to the earlier value as it was before the merge.

use std::borrow::Cow;
use std::collections::BTreeMap;

use foldhash::fast::RandomState;
use foldhash::{HashMap, HashSet};
use indexmap::IndexMap;

use super::Identity;
use super::into::Target;
use super::part::{MergePart, MergeSource, add_sources};
use super::warnings::IdentityLog;
use crate::edit::change::{self, Action, Change};
use crate::edit::plan::{Plan, own_text};
use crate::format::untyped::is_element;
use crate::glob::matcher::Matcher;
use crate::glob::{PooledMatcher, State, single_steps};
use crate::path::parse::WrittenStep;
use crate::value::children::StepRef;
use crate::value::ensure_stack;
use crate::value::meaning::Meaning;
use crate::{
    Array, ArrayMerge, Error, ErrorKind, Map, MergeOptions, Path, Result, Step, Type, Value,
};

/// Adds the changes that turn the node at a path into a later value that replaces it.
pub(super) type PlanWinner = fn(&mut Path, &Value, Value, &mut Plan);

/// What the later values have for one node, in their order.
type Parts<'a> = Vec<MergePart<'a>>;

/// The rules that the format of the earlier value adds to a merge.
#[derive(Clone, Copy, Default)]
pub(super) struct FormatRules<'a> {
    /// Whether a scalar that meets an object becomes its member `$text`.
    pub has_own_text: bool,
    /// Whether a single element may stand for an array of one.
    pub is_xml: bool,
    /// It is told of the identities that match such a single element.
    pub log: Option<&'a IdentityLog>,
}

pub(super) fn plan<'a>(
    target: Target<'_>,
    later: impl IntoIterator<Item = &'a Value>,
    options: &MergeOptions,
    rules: FormatRules<'_>,
    replace: PlanWinner,
) -> Result<Plan> {
    let earlier = target.node;
    let mut sources = Vec::new();
    let takes_records = options.records && earlier.as_object().is_some();
    for later in later {
        let records = later.as_array().filter(|_| takes_records);
        let documents = records.map_or(std::slice::from_ref(later), |records| records);
        documents.iter().try_for_each(|each| add_sources(each, options, &mut sources))?;
    }
    let by = if options.merge_patch { &[][..] } else { &options.by };
    let mut matchers: Vec<PooledMatcher> = by.iter().map(|by| by.elements.matcher()).collect();
    let mut states: Vec<State> = matchers.iter_mut().map(|matcher| matcher.root(earlier)).collect();
    for by in by.iter().filter(|_| !target.path.is_empty()) {
        let mut matcher = by.elements.matcher();
        states.push(state_in_document(&mut matcher, target));
        matchers.push(matcher);
    }
    let mut merger = Merger {
        by,
        merge_patch: options.merge_patch,
        arrays: if options.merge_patch { ArrayMerge::Replace } else { options.arrays },
        keep_first: options.keep_first && !options.merge_patch,
        needs_unique_ids: options.slurped,
        adds_keys: !options.existing,
        rules,
        document: target.document,
        matchers,
        replace,
        path: Path::root(),
        plan: Plan::default(),
    };
    let parts: Parts<'_> = sources.iter().map(MergeSource::part).collect();
    let list = match target.path.steps() {
        [_, .., Step::Key(key)] => merger.merge_as_lists(key, Some(earlier), &parts, &states)?,
        _ => None,
    };
    match list {
        Some(list) => replace(&mut merger.path, earlier, list, &mut merger.plan),
        None => merger.node(earlier, parts, &states)?,
    }
    Ok(merger.plan)
}

/// The state of the target for a list that starts at the root of the document.
fn state_in_document(matcher: &mut Matcher, target: Target<'_>) -> State {
    let (mut state, mut node) = (matcher.root(target.document), target.document);
    for step in target.path.steps() {
        let Some((step, child)) = single_steps::child(node, step) else { break };
        (state, node) = (matcher.child(state, step.edge(), child), child);
    }
    state
}

struct Merger<'o> {
    by: &'o [Identity],
    merge_patch: bool,
    arrays: ArrayMerge,
    keep_first: bool,
    /// Whether it is an error to merge into one of several elements that share an identity.
    needs_unique_ids: bool,
    adds_keys: bool,
    rules: FormatRules<'o>,
    document: &'o Value,
    /// One matcher for each identity, and then another for each if the target is not the root. The
    /// `states` that the methods take are in the same order.
    matchers: Vec<PooledMatcher>,
    replace: PlanWinner,
    path: Path,
    plan: Plan,
}

impl Merger<'_> {
    fn node(&mut self, earlier: &Value, mut parts: Parts<'_>, states: &[State]) -> Result<()> {
        if self.rules.has_own_text {
            let own = MergePart::whole(earlier);
            let is_object = |part: &MergePart<'_>| part.type_at(Type::Null) == Type::Object;
            let gets_members = own.is_scalar() && parts.iter().any(is_object);
            if gets_members || own_text::has_members(earlier) {
                for part in parts.iter_mut().filter(|part| !(self.merge_patch && part.is_null())) {
                    *part = part.into_own_text();
                }
            }
            if gets_members {
                let value = self.combine([&[own.into_own_text()], &parts[..]].concat(), states)?;
                (self.replace)(&mut self.path, earlier, value, &mut self.plan);
                return Ok(());
            }
        }
        // A part that cannot merge with the current value is dropped under `keep_first`. Otherwise
        // it replaces everything before it.
        let (mut current, mut winner) = (MergePart::whole(earlier), None);
        if self.keep_first {
            parts.retain(|part| self.can_merge(current, *part, states));
        }
        for (index, part) in parts.iter().enumerate() {
            if !self.can_merge(current, *part, states) {
                (current, winner) = (*part, Some(index));
            }
        }
        match (earlier.bare(), winner) {
            (_, Some(winner)) => {
                let value = self.new_value(parts.split_off(winner), states)?;
                (self.replace)(&mut self.path, earlier, value, &mut self.plan);
                Ok(())
            }
            _ if parts.is_empty() => Ok(()),
            (Value::Object(map), _) => ensure_stack(|| self.object(map, &parts, states)),
            (Value::Array(array), _) => ensure_stack(|| self.array(array, &parts, states)),
            _ => Ok(()),
        }
    }

    fn can_merge(&mut self, current: MergePart<'_>, part: MergePart<'_>, states: &[State]) -> bool {
        let current_type = current.type_at(Type::Null);
        let current_tag = current.yaml_tag().flatten();
        let has_other_tag = part.yaml_tag().is_some_and(|tag| tag != current_tag);
        match part.type_at(current_type) {
            Type::Object => {
                current_type == Type::Object && !(has_other_tag && part.yaml_tag() != Some(None))
            }
            Type::Array if current_type == Type::Array && !has_other_tag => {
                // The elements of `!If [a, b, c]` are arguments, to which no more can be added.
                let is_call = part.steps.is_empty() && part.value.application_tag().is_some();
                (self.arrays == ArrayMerge::Index || self.arrays != ArrayMerge::Replace && !is_call)
                    || !part.steps.is_empty()
                    || self.is_keyed(part.value, states)
                    || current.steps.is_empty() && self.is_keyed(current.value, states)
            }
            _ => false,
        }
    }

    /// Combines parts of which none is the earlier value, so that all their keys are taken.
    fn new_value(&mut self, parts: Parts<'_>, states: &[State]) -> Result<Value> {
        let adds_keys = std::mem::replace(&mut self.adds_keys, true);
        let value = self.combine(parts, states);
        self.adds_keys = adds_keys;
        value
    }

    /// Merges the parts with each other into one value.
    fn combine(&mut self, mut parts: Parts<'_>, states: &[State]) -> Result<Value> {
        let first = parts[0];
        let mut value = match first.type_at(Type::Null) {
            // A merge patch is applied to an empty object, which drops its nulls.
            Type::Object if self.merge_patch || !first.steps.is_empty() => {
                let map = Value::from(Map::new());
                if first.steps.is_empty() { map.annotated_like(first.value) } else { map }
            }
            Type::Array if !first.steps.is_empty() => Array::new().into(),
            _ => parts.remove(0).value.clone(),
        };
        let outer_path = std::mem::take(&mut self.path);
        let outer_plan = std::mem::take(&mut self.plan);
        let needs_unique_ids = std::mem::take(&mut self.needs_unique_ids);
        let outcome = self.node(&value, parts, states);
        self.needs_unique_ids = needs_unique_ids;
        self.path = outer_path;
        let changes = std::mem::replace(&mut self.plan, outer_plan).changes;
        outcome.and_then(|()| change::apply(&mut value, changes)).map(|()| value)
    }

    /// Merges the XML elements with the name `key` as arrays, if a single one meets an array, or if
    /// several single ones have an identity. Returns `None` if they merge as they are.
    fn merge_as_lists(
        &mut self,
        key: &str,
        earlier: Option<&Value>,
        parts: &[MergePart<'_>],
        states: &[State],
    ) -> Result<Option<Value>> {
        if !self.rules.is_xml || self.merge_patch || !is_element(key) {
            return Ok(None);
        }
        let is_single = |part: &MergePart<'_>| part.type_at(Type::Array) != Type::Array;
        let all = Vec::from_iter(earlier.map(MergePart::whole).iter().chain(parts).copied());
        if !all.iter().any(is_single) {
            return Ok(None);
        }
        let has_array = !all.iter().all(is_single);
        if all.iter().any(|part| is_single(part) && !part.steps.is_empty()) {
            let cause = "this element is repeated, so a path into it needs an index";
            return if has_array { Err(Error::new(ErrorKind::Conflict, cause)) } else { Ok(None) };
        }
        let mut identified = 0;
        for part in all.iter().filter(|part| is_single(part)) {
            if let (_, Some((rule, _))) = self.identify(0, 1, part.value, states) {
                identified += 1;
                self.rules.log.inspect(|log| log.note_match(rule));
            }
        }
        if !has_array && identified < 2 {
            return Ok(None);
        }
        let as_list = |part| is_single(part).then(|| Value::from(vec![part.value.clone()]));
        let lists = Vec::from_iter(all.iter().map(as_list));
        let parts = all.iter().zip(&lists);
        let parts = parts.map(|(part, list)| list.as_ref().map_or(*part, MergePart::whole));
        let merged = self.combine(parts.collect(), states)?;
        Ok(Some(match merged.as_array().map(|array| &array[..]) {
            Some([only]) if !has_array => only.clone(),
            _ => merged,
        }))
    }

    fn object(&mut self, map: &Map, parts: &[MergePart<'_>], states: &[State]) -> Result<()> {
        let mut members = IndexMap::<Cow<'_, str>, Parts<'_>, RandomState>::default();
        let mut add = |key, part| members.entry(key).or_default().push(part);
        for part in parts {
            match part.split() {
                Some((WrittenStep::Key(key), rest)) => add(Cow::Borrowed(key), rest),
                Some((WrittenStep::Digits(key) | WrittenStep::Index(key), rest)) => {
                    add(key.to_string().into(), rest);
                }
                None => {
                    let members = part.value.as_object().into_iter().flatten();
                    members.for_each(|(key, value)| add(key.into(), MergePart::whole(value)));
                }
            }
        }
        members.retain(|key, _| self.adds_keys || map.contains_key(key));
        for (key, parts) in members {
            if !(self.merge_patch && parts.last().is_some_and(|last| last.is_null())) {
                self.child(StepRef::Key(&key), None, map.get(&key), parts, states)?;
            } else if map.contains_key(&key) {
                self.plan.push(self.path.join(&*key), Action::Remove);
            } else {
                self.plan.requested.push(Change::new(self.path.join(&*key), Action::Remove));
            }
        }
        Ok(())
    }

    fn array(&mut self, array: &Array, parts: &[MergePart<'_>], states: &[State]) -> Result<()> {
        let mut by_index: BTreeMap<usize, Parts<'_>> = BTreeMap::new();
        let mut identified = HashMap::default();
        // For the first of several elements with one identity, the index of the second.
        let mut twins = HashMap::default();
        let mut present = HashSet::default();
        let mut is_keyed = false;
        for (index, element) in array.iter().enumerate() {
            let (is_selected, identity) = self.identify(index, array.len(), element, states);
            is_keyed |= is_selected;
            if let Some(identity) = identity {
                let first = *identified.entry(identity).or_insert(index);
                if self.needs_unique_ids && first != index {
                    twins.entry(first).or_insert(index);
                }
            } else if self.arrays == ArrayMerge::Union {
                present.insert(Meaning(element));
            }
        }
        let mut length = array.len();
        for part in parts {
            if let Some((WrittenStep::Index(index) | WrittenStep::Digits(index), rest)) =
                part.split()
            {
                by_index.entry(*index).or_default().push(rest);
                length = length.max(index.saturating_add(1));
                continue;
            }
            let Some(elements) = part.value.as_array() else { continue };
            is_keyed = is_keyed || self.is_keyed(part.value, states);
            for (index, element) in elements.iter().enumerate() {
                let (_, identity) = self.identify(index, elements.len(), element, states);
                let target = match (identity, self.arrays) {
                    (Some(identity), _) => {
                        let by = &self.by[identity.0];
                        let target = *identified.entry(identity).or_insert(length);
                        if let Some(twin) = twins.get(&target) {
                            return Err(by.shared_by(target, *twin));
                        }
                        target
                    }
                    (_, ArrayMerge::Union) if !present.insert(Meaning(element)) => continue,
                    (_, ArrayMerge::Index) if !is_keyed => index,
                    _ => length,
                };
                by_index.entry(target).or_default().push(MergePart::whole(element));
                length = length.max(target.saturating_add(1));
            }
        }
        let mut next = array.len();
        for (index, parts) in by_index {
            if index > next {
                let cause = format!("the index is past the end of an array of length {next}");
                return Err(Error::new(ErrorKind::Missing, cause).below(index));
            }
            next = next.max(index + 1);
            let step = StepRef::Index(index, length);
            self.child(step, Some(array.len()), array.get(index), parts, states)?;
        }
        Ok(())
    }

    /// Merges into a child, or adds the child if there is no `earlier` one. For an array, `end` is
    /// its original length, where new elements are inserted.
    fn child(
        &mut self,
        step: StepRef<'_>,
        end: Option<usize>,
        earlier: Option<&Value>,
        parts: Parts<'_>,
        states: &[State],
    ) -> Result<()> {
        let subject = earlier.unwrap_or(parts[0].value);
        let matchers = self.matchers.iter_mut().zip(states);
        let states: Vec<State> =
            matchers.map(|(matcher, state)| matcher.child(*state, step.edge(), subject)).collect();
        let list = match step {
            StepRef::Key(key) if !self.is_root_element(earlier) => {
                self.merge_as_lists(key, earlier, &parts, &states)
            }
            _ => Ok(None),
        };
        let outcome = match (earlier, list.map_err(|error| error.below(step))?) {
            (Some(earlier), Some(list)) => {
                (self.replace)(&mut self.path.join(step), earlier, list, &mut self.plan);
                Ok(())
            }
            (Some(earlier), None) => {
                self.path.push(step);
                let outcome = self.node(earlier, parts, &states);
                self.path.pop();
                outcome
            }
            (None, list) => list.map_or_else(|| self.new_value(parts, &states), Ok).map(|value| {
                let path = end.map_or_else(|| self.path.join(step), |end| self.path.join(end));
                self.plan.push(path, Action::Insert(value));
            }),
        };
        outcome.map_err(|error| error.below(step))
    }

    /// Whether a node is the first member of the document. In XML that is never repeated.
    fn is_root_element(&self, node: Option<&Value>) -> bool {
        let root = self.document.as_object().and_then(|members| members.get_index(0));
        root.zip(node).is_some_and(|((_, root), node)| std::ptr::eq(root, node))
    }

    /// Returns whether the list of any identity selects the element, and the element's first
    /// identity together with the index of the rule that gave it.
    fn identify(
        &mut self,
        index: usize,
        length: usize,
        element: &Value,
        states: &[State],
    ) -> (bool, Option<(usize, Meaning<Value>)>) {
        let (edge, mut is_selected) = (StepRef::Index(index, length).edge(), false);
        for (rule, by) in self.by.iter().enumerate() {
            let mut own = (rule..states.len()).step_by(self.by.len());
            if own.any(|at| self.matchers[at].child(states[at], edge, element).is_selected()) {
                is_selected = true;
                if let Some(identity) = (by.identify)(element) {
                    return (true, Some((rule, Meaning(identity))));
                }
            }
        }
        (is_selected, None)
    }

    /// Whether an identity's list selects any element of the array.
    fn is_keyed(&mut self, array: &Value, states: &[State]) -> bool {
        let elements = array.as_array().map_or(&[][..], |array| array);
        self.matchers.iter_mut().zip(states).any(|(matcher, state)| {
            elements.iter().enumerate().any(|(index, element)| {
                let edge = StepRef::Index(index, elements.len()).edge();
                matcher.child(*state, edge, element).is_selected()
            })
        })
    }
}
