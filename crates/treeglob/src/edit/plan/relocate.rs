//! Plans the edits that move and copy nodes.

use foldhash::HashMap;

use super::overlay::{Overlay, PutError, Traced};
use super::rename::Rename;
use super::target_pattern::{TargetPattern, exact_step};
use super::{Notice, Plan};
use crate::edit::StreamedEdit;
use crate::edit::from_yaml::{marked_like, spell_new_keys};
use crate::glob::single_steps::{self, Denies, all_allowed};
use crate::ops::select::SelectWalk;
use crate::options::options;
use crate::path::parse::WrittenStep;
use crate::{Edit, Glob, Path, Result, Step, Value};

options! {
    /// How nodes are moved or copied.
    pub struct MoveOptions {
        /// Whether a node that is at the target is replaced. Otherwise it is an error.
        overwrite: bool = false,
    }
}

impl Edit {
    /// Creates an edit that moves each selected node to the path `to`, and creates what is missing
    /// on the way.
    ///
    /// The wildcards of `to` repeat those of `from`, and stand for what they matched. A key that is
    /// renamed within its object keeps its position. A node with a denied node below it is not
    /// moved.
    ///
    /// # Errors
    ///
    /// Fails if `to` is not a valid pattern or has a deny, if it has neither one alternative nor as
    /// many as `from`, or if one of its wildcards or `select` steps does not repeat one of `from`.
    /// A target that is occupied is an error only when the edit is applied.
    ///
    /// ```
    /// use treeglob::{Edit, Glob, MoveOptions, Value};
    ///
    /// let edit = Edit::move_to(&Glob::new("*.age")?, "*.facts.years", &MoveOptions::new())?;
    /// let mut doc: Value = r#"{"car": {"age": 52}}"#.parse()?;
    /// edit.apply(&mut doc)?;
    /// assert_eq!(doc.to_string(), r#"{"car":{"facts":{"years":52}}}"#);
    /// # Ok::<(), treeglob::Error>(())
    /// ```
    pub fn move_to(from: &Glob, to: &str, options: &MoveOptions) -> Result<Self> {
        let targets = TargetPattern::new(from, to)?;
        let relocation = Relocation::new(from, options)?;
        let edit = Self::planned(move |doc, plan| relocation.move_nodes(&targets, doc, plan));
        let streamed = Rename::of(from, to).map(StreamedEdit::Rename);
        Ok(Self { moves: true, streamed, ..edit.selecting(from).reading_annotations() })
    }

    /// Like [`move_to`](Self::move_to), but the nodes also stay where they are. Denied nodes are
    /// left out of a copy.
    ///
    /// # Errors
    ///
    /// Fails if `to` is not a valid target for `from`, as for [`move_to`](Self::move_to).
    pub fn copy_to(from: &Glob, to: &str, options: &MoveOptions) -> Result<Self> {
        let targets = TargetPattern::new(from, to)?;
        let relocation = Relocation::new(from, options)?;
        let edit = Self::planned(move |document, plan| {
            let copies = relocation.copies(Some(&targets), document);
            relocation.put_copies(&copies, document, plan)
        });
        Ok(edit.selecting(from).reading_annotations())
    }

    /// Like [`copy_to`](Self::copy_to), but `from` selects in another document, `source`. If `to`
    /// is `None`, each node is copied to the same path that it has in `source`.
    ///
    /// If `source` was read with [`Annotations`](crate::Annotations), copies into YAML keep them.
    ///
    /// # Errors
    ///
    /// Fails if `to` is not a valid target for `from`, as for [`move_to`](Self::move_to).
    ///
    /// ```
    /// use treeglob::{Edit, Glob, MoveOptions, Value};
    ///
    /// let package: Value = r#"{"version": "1.0.0"}"#.parse()?;
    /// let edit = Edit::copy_from(&package, &Glob::new("version")?, Some("app.v"), &MoveOptions::new())?;
    /// let mut doc = Value::Null;
    /// edit.apply(&mut doc)?;
    /// assert_eq!(doc.to_string(), r#"{"app":{"v":"1.0.0"}}"#);
    /// # Ok::<(), treeglob::Error>(())
    /// ```
    pub fn copy_from(
        source: &Value,
        from: &Glob,
        to: Option<&str>,
        options: &MoveOptions,
    ) -> Result<Self> {
        let targets = to.map(|to| TargetPattern::new(from, to)).transpose()?;
        let relocation = Relocation::new(from, options)?;
        let mut copies = relocation.copies(targets.as_ref(), source);
        let take_node = |copy: &mut NodeCopy| Some((copy.from.take()?, copy.value.clone()));
        let nodes = copies.iter_mut().filter_map(take_node).collect();
        let bare = |copy: &NodeCopy| NodeCopy {
            value: copy.value.clone().stripped(),
            from: None,
            to: copy.to.clone(),
        };
        let bare_copies: Vec<_> = copies.iter().map(bare).collect();
        let same = relocation.clone();
        let edit =
            Self::planned(move |document, plan| same.put_copies(&bare_copies, document, plan));
        if !source.is_annotated_document() {
            return Ok(edit);
        }
        let source = source.clone();
        let in_yaml = Self::planned(move |document, plan| {
            relocation.put_copies(&copies, document, plan)?;
            spell_new_keys(&source, &mut plan.changes);
            Ok(())
        });
        Ok(edit.or_in_yaml(in_yaml, nodes))
    }
}

#[derive(Clone)]
struct Relocation {
    from: Glob,
    denies: Denies,
    overwrite: bool,
}

struct NodeCopy {
    value: Value,
    /// `None` if the node is in another document.
    from: Option<Path>,
    to: Vec<WrittenStep<'static>>,
}

struct NodeMove<'v> {
    node: &'v Value,
    from: Path,
    to: Path,
    /// How many nodes on the way to the target are also above the source.
    shared: usize,
}

impl Relocation {
    fn new(from: &Glob, options: &MoveOptions) -> Result<Self> {
        Ok(Self { from: from.clone(), denies: Denies::of(from)?, overwrite: options.overwrite })
    }

    fn copies(&self, targets: Option<&TargetPattern>, source: &Value) -> Vec<NodeCopy> {
        let (mut walk, mut copies) = (SelectWalk::new(self.from.matcher(), source), Vec::new());
        while let Some((state, node)) = walk.next_selected() {
            let path = walk.path();
            let target = match targets {
                Some(targets) => targets.target(source, &path),
                None => {
                    // The nodes below are copied as a part of this one.
                    walk.skip_below();
                    Some(path.steps().iter().map(exact_step).collect())
                }
            };
            let Some(to) = target else { continue };
            let value = marked_like(source, walk.allowed_copy(state, node));
            copies.push(NodeCopy { value, from: Some(path), to });
        }
        copies
    }

    fn put_copies(&self, copies: &[NodeCopy], document: &Value, plan: &mut Plan) -> Result<()> {
        let (mut overlay, mut paths) = (Overlay::new(plan), Vec::new());
        for NodeCopy { value, from, to } in copies {
            let to = resolved(to, document);
            if self.denies.forbid(document, to.steps(), value) {
                plan.note(Notice::Denied, &to);
                continue;
            }
            let value = Traced::new(value.clone(), from.as_ref());
            let put = overlay.put(document, to.steps(), value, 0, self.overwrite);
            put.map_err(|error| error.into_error(to.steps()))?;
            paths.push(to);
        }
        target_counts(paths.iter().map(|to| (to, 0)))?;
        overlay.plan(document, &mut Path::root(), plan);
        Ok(())
    }

    /// Returns the moves in document order, except that moves from inside a node come before the
    /// move of that node.
    fn moves<'v>(
        &self,
        targets: &TargetPattern,
        document: &'v Value,
        plan: &mut Plan,
    ) -> Vec<NodeMove<'v>> {
        let mut walk = SelectWalk::new(self.from.matcher(), document);
        let (mut moves, mut open) = (Vec::new(), Vec::<NodeMove<'v>>::new());
        while let Some((state, node)) = walk.next_selected() {
            let from = walk.path();
            let Some(target) = targets.target(document, &from) else { continue };
            let to = resolved(&target, document);
            if !all_allowed(&mut walk.matcher, state, node) {
                plan.note(Notice::Denied, &from);
            } else if self.denies.forbid(document, to.steps(), node) {
                plan.note(Notice::Denied, &to);
            } else if to == from {
                plan.matched = true;
            } else {
                let is_done =
                    |outer: &mut NodeMove<'_>| !from.steps().starts_with(outer.from.steps());
                moves.extend(std::iter::from_fn(|| open.pop_if(is_done)));
                let common = from.steps().iter().zip(to.steps()).take_while(|(a, b)| a == b);
                let shared = (common.count() + 1).min(from.len());
                open.push(NodeMove { node, from, to, shared });
            }
        }
        moves.extend(open.into_iter().rev());
        moves
    }

    /// Plans the moves. All sources are removed before any value is put, so one node can move to
    /// where another was.
    fn move_nodes(&self, targets: &TargetPattern, document: &Value, plan: &mut Plan) -> Result<()> {
        let moves = self.moves(targets, document, plan);
        let counts = target_counts(moves.iter().map(|one| (&one.to, one.shared)))?;
        // A key is renamed where it stands, unless another value needs its old place.
        let (renames, others): (Vec<_>, Vec<_>) = moves.iter().partition(|one| {
            let are_keys =
                [&one.from, &one.to].map(|path| path.steps().last().and_then(Step::as_key));
            are_keys.iter().all(Option::is_some)
                && (one.shared, one.to.len()) == (one.from.len(), one.from.len())
                && !counts.contains_key(one.from.steps())
        });
        let mut overlay = Overlay::new(plan);
        others.iter().for_each(|one| overlay.at(one.from.steps()).is_removed = true);
        for NodeMove { from, to, .. } in renames {
            let key = to.steps().last().and_then(Step::as_key);
            overlay.at(from.steps()).new_key = key.map(String::from);
            if document.has(to) {
                let old = overlay.at(to.steps());
                if !(old.is_removed || self.overwrite) {
                    return Err(PutError::Exists.into_error(to.steps()));
                }
                old.is_removed = true;
            }
        }
        for NodeMove { node, from, to, shared } in others {
            plan.moved.push(from.clone());
            let Traced(value, origins) = overlay.at(from.steps()).take(node, from)?;
            let value = Traced(marked_like(document, value), origins);
            let put = overlay.put(document, to.steps(), value, *shared, self.overwrite);
            put.map_err(|error| error.into_error(to.steps()))?;
        }
        overlay.plan(document, &mut Path::root(), plan);
        Ok(())
    }
}

/// Turns a target into a path. A step of digits is an index only where the document has an array.
fn resolved(target: &[WrittenStep<'_>], document: &Value) -> Path {
    let mut node = Some(document);
    let resolve = |step: &WrittenStep<'_>| {
        let step = single_steps::resolve(step.clone(), node);
        node = node.and_then(|node| Some(single_steps::child(node, &step)?.1));
        step
    };
    target.iter().map(resolve).collect()
}

/// Counts the targets at or below each path. Each target comes with the number of nodes at the
/// start of its path for which it is not counted.
///
/// Fails if a target has another at or below it, since one of the two values would be lost.
fn target_counts<'p>(
    paths: impl Iterator<Item = (&'p Path, usize)> + Clone,
) -> Result<HashMap<&'p [Step], usize>> {
    let mut counts = HashMap::default();
    for (to, skipped) in paths.clone() {
        for length in skipped.min(to.len())..=to.len() {
            *counts.entry(&to.steps()[..length]).or_default() += 1;
        }
    }
    match paths.map(|(to, _)| to.steps()).find(|to| counts[to] > 1) {
        Some(to) => Err(PutError::Claimed.into_error(to)),
        None => Ok(counts),
    }
}
