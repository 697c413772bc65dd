//! Merging as an edit: with as few changes as will do, so that the rest keeps its layout.

use std::sync::Arc;

use foldhash::HashMap;

use super::into::{self, Target};
use super::merger::{self, FormatRules};
use super::warnings::IdentityLog;
use crate::edit::change::{Action, Change, Origin};
use crate::edit::change_tree::ChangeTree;
use crate::edit::plan::{Plan, own_text};
use crate::ops::pairing::match_elements;
use crate::value::{ensure_stack, identical};
use crate::{Edit, MergeOptions, Path, Result, Type, Value};

impl Edit {
    /// Merges later values into each document, as [`Value::merge_all`] does. Even where one wins
    /// over a container, the children that both have keep their text.
    ///
    /// In an input of records, later arrays merge with all the records as one array, and later
    /// objects merge into each record. Any other values, or a mix of both, would wipe the records out,
    /// so the edit then fails. With [`targets`](MergeOptions::targets), those are selected in each
    /// record.
    ///
    /// Later values that were read with [`Annotations`](crate::Annotations) keep them in YAML.
    ///
    /// ```
    /// use treeglob::{Document, Edit, Format, MergeOptions};
    ///
    /// let mut doc = Document::parse(r#"{ "port": 80, "host": "a" }"#, Format::Json)?;
    /// doc.apply(&Edit::merge([r#"{"port": 443}"#.parse()?], &MergeOptions::new()))?;
    /// assert_eq!(doc.as_str(), r#"{ "port": 443, "host": "a" }"#);
    /// # Ok::<(), treeglob::Error>(())
    /// ```
    pub fn merge(later: impl IntoIterator<Item = Value>, options: &MergeOptions) -> Self {
        let mut later = Vec::from_iter(later);
        let log = Arc::new(IdentityLog::new(options));
        if !later.iter().any(Value::is_annotated_document) {
            return Self::merge_values(later, options.clone(), log);
        }
        later.iter_mut().for_each(Value::mark_as_yaml);
        let nodes = later.iter().map(|each| (Path::root(), each.clone())).collect();
        let bare = later.iter().cloned().map(Value::stripped).collect();
        Self::merge_values(bare, options.clone(), log.clone())
            .or_in_yaml(Self::merge_values(later, options.clone(), log), nodes)
    }

    fn merge_values(later: Vec<Value>, options: MergeOptions, log: Arc<IdentityLog>) -> Self {
        let glob = options.targets.clone();
        let are_all = |wanted| later.iter().all(|each| each.type_of() == wanted);
        let spans_records = glob.is_none() && later.iter().any(|each| each.as_array().is_some());
        let wipes_records = glob.is_none() && !are_all(Type::Array) && !are_all(Type::Object);
        let merge = Arc::new(Merge { later, options, log });
        let planner = merge.clone();
        let edit = Self::planned(move |document, plan| {
            let Plan { has_own_text, is_xml, .. } = *plan;
            let rules = FormatRules { has_own_text, is_xml, log: Some(&planner.log) };
            *plan = Plan { has_own_text, is_xml, ..planner.plan(document, rules)? };
            if has_own_text && !is_xml {
                note_removed_keys(document, plan);
            }
            Ok(())
        });
        let warnings = move || merge.log.warnings(&merge.options, &merge.later);
        Self { spans_records, wipes_records, glob, warnings: Some(Arc::new(warnings)), ..edit }
    }
}

struct Merge {
    later: Vec<Value>,
    options: MergeOptions,
    log: Arc<IdentityLog>,
}

impl Merge {
    fn plan(&self, document: &Value, rules: FormatRules<'_>) -> Result<Plan> {
        let Self { options, log, .. } = self;
        log.note(options, document);
        let merge = |target: Target<'_>| self.plan_target(target, rules);
        let mut plan = into::plan(document, options.targets.as_ref(), &merge, in_text)?;
        if !options.keep_first {
            plan.requested.extend(plan.changes.iter().filter_map(new_member));
        }
        Ok(plan)
    }

    fn plan_target(&self, target: Target<'_>, rules: FormatRules<'_>) -> Result<Plan> {
        let Self { later, options, log } = self;
        if !target.path.is_empty() {
            log.note(options, target.node);
        }
        match later.split_first() {
            // An empty input shows as `null`, and has nothing that could be kept.
            Some((first, rest)) if target.document.is_null() && options.keep_first => {
                let (mut merged, mut plan) = (Value::Null, Plan::default());
                let options = options.clone().targets(None);
                merged.merge(first, &options.clone().keep_first(false))?;
                merged.merge_all(rest, &options)?;
                plan.set(Path::root(), target.node, merged);
                Ok(plan)
            }
            _ => merger::plan(target, later, options, rules, in_text),
        }
    }
}

/// Warns where an array wins over the keys of a properties file.
fn note_removed_keys(document: &Value, plan: &mut Plan) {
    let changes = std::mem::take(&mut plan.changes);
    for Change { path, action, .. } in &changes {
        if let (Action::Set(new), Some(old)) = (action, document.get(path)) {
            own_text::note_losses(old, new, path, plan);
        }
    }
    plan.changes = changes;
}

/// A new member as a change of its value, for an overridden object that has its key already.
fn new_member(change: &Change) -> Option<Change> {
    let Action::Insert(value) = &change.action else { return None };
    change.path.steps().last()?.as_key()?;
    Some(Change::new(change.path.clone(), Action::Set(value.clone())))
}

/// Plans for a value that has won. One that is there already must still win if the node is an alias
/// whose anchor changes.
fn in_text(path: &mut Path, old: &Value, new: Value, plan: &mut Plan) {
    plan.requested.push(Change::new(path.clone(), Action::Set(new.clone())));
    if is_there(old, &new) {
        plan.unchanged.push(Change::new(path.clone(), Action::Set(new)));
    } else {
        add_smallest_changes(path, old, &new, &mut plan.changes);
    }
}

/// Whether a node needs no change to be `new`. Only the editor can tell whether it has the comments.
fn is_there(old: &Value, new: &Value) -> bool {
    identical(old, new) && !new.has_annotation(|it| it.comments.is_some())
}

/// Adds the changes that turn `old` into `new`, down to key order and the spelling of numbers.
fn add_smallest_changes(path: &mut Path, old: &Value, new: &Value, changes: &mut Vec<Change>) {
    let is_emptied = new.as_array().is_some_and(|array| array.is_empty());
    let has_comments = new.annotation().is_some_and(|it| it.comments.is_some());
    let Some(between) =
        ChangeTree::between(old, new, match_elements).filter(|_| !is_emptied && !has_comments)
    else {
        if !is_there(old, new) {
            changes.push(Change::new(path.clone(), Action::Set(new.clone())));
        }
        return;
    };
    // An element that goes and comes again elsewhere has moved, and can keep its text.
    let mut removed: HashMap<&Value, Vec<Path>> = HashMap::default();
    for ((step, child), change) in old.entries().zip(between.children.values()) {
        path.push(step);
        if let Some(new) = change.set {
            ensure_stack(|| add_smallest_changes(path, child, new, changes));
        } else {
            changes.push(Change::new(path.clone(), Action::Remove));
            removed.entry(child).or_default().push(path.clone());
        }
        path.pop();
    }
    for (key, new) in between.inserts {
        let from = key.index().and_then(|_| removed.get_mut(new)?.pop());
        let origins = Vec::from_iter(from.map(|from| Origin { part: Path::root(), from }));
        changes
            .push(Change { origins, ..Change::new(path.join(key), Action::Insert(new.clone())) });
    }
}
