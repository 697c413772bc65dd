//! Moving and copying nodes.

use foldhash::HashMap;

use super::Notice;
use super::Plan;
use super::overlay::{Overlay, PutError, Traced};
use super::target_pattern::{TargetPattern, exactly};
use crate::edit::Edit;
use crate::glob::single_steps::all_allowed;
use crate::glob::single_steps::{self, Denies};
use crate::ops::select::SelectWalk;
use crate::options::options;
use crate::path::parse::WrittenStep;
use crate::{Glob, Path, Result, Step, Value};

options! {
    /// How nodes are moved or copied.
    pub struct MoveOptions {
        /// Whether a node that is at the target is replaced. Otherwise it is an error.
        overwrite: bool = false,
    }
}

impl Edit {
    /// Moves each selected node to the path `to`, and creates what is missing on the way.
    ///
    /// The wildcards of `to` repeat those of `from`, and stand for what they matched. A key that
    /// is renamed in its own object keeps its place. A node with a denied node below it stays.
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
        let (routes, relocation) = (TargetPattern::new(from, to)?, Relocation::new(from, options)?);
        let edit =
            Self::planned(move |document, plan| relocation.move_nodes(&routes, document, plan));
        Ok(Self { moves: true, ..edit.selecting(from) })
    }

    /// As [`move_to`](Self::move_to), but the nodes also stay. A copy leaves denied nodes out.
    pub fn copy_to(from: &Glob, to: &str, options: &MoveOptions) -> Result<Self> {
        let (routes, relocation) = (TargetPattern::new(from, to)?, Relocation::new(from, options)?);
        Ok(Self::planned(move |document, plan| {
            let copies = relocation.copies(Some(&routes), document);
            relocation.put_copies(&copies, document, plan)
        })
        .selecting(from))
    }

    /// As [`copy_to`](Self::copy_to), but `from` selects in another document. Without a target,
    /// each node goes to the path that it has there.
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
        let routes = to.map(|to| TargetPattern::new(from, to)).transpose()?;
        let relocation = Relocation::new(from, options)?;
        let mut copies = relocation.copies(routes.as_ref(), source);
        copies.iter_mut().for_each(|copy| copy.from = None);
        Ok(Self::planned(move |document, plan| relocation.put_copies(&copies, document, plan)))
    }
}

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

    fn copies(&self, routes: Option<&TargetPattern>, source: &Value) -> Vec<NodeCopy> {
        let (mut walk, mut copies) = (SelectWalk::new(self.from.matcher(), source), Vec::new());
        while let Some((state, node)) = walk.next_selected() {
            let path = walk.path();
            let target = match routes {
                Some(routes) => routes.target(source, &path),
                None => {
                    // What is below the node gets to its path as a part of it.
                    walk.skip_below();
                    Some(path.steps().iter().map(exactly).collect())
                }
            };
            copies.extend(target.map(|to| NodeCopy {
                value: walk.allowed_copy(state, node),
                from: Some(path),
                to,
            }));
        }
        copies
    }

    fn put_copies(&self, copies: &[NodeCopy], document: &Value, plan: &mut Plan) -> Result<()> {
        let (mut sketch, mut targets) = (Overlay::default(), Vec::new());
        for NodeCopy { value, from, to } in copies {
            let to = resolved(to, document);
            if self.denies.forbid(document, to.steps(), value) {
                plan.note(Notice::Spared, &to);
                continue;
            }
            let put = sketch.put(
                document,
                to.steps(),
                Traced::new(value.clone(), from.as_ref()),
                0,
                self.overwrite,
            );
            put.map_err(|obstacle| obstacle.into_error(to.steps()))?;
            targets.push(to);
        }
        claims(targets.iter().map(|to| (to, 0)))?;
        sketch.plan(document, &mut Path::root(), plan);
        Ok(())
    }

    /// The moves in document order, but with those inside a node before that node's.
    fn moves<'v>(
        &self,
        routes: &TargetPattern,
        document: &'v Value,
        plan: &mut Plan,
    ) -> Vec<NodeMove<'v>> {
        let mut walk = SelectWalk::new(self.from.matcher(), document);
        let (mut moves, mut open) = (Vec::new(), Vec::<NodeMove<'v>>::new());
        while let Some((state, node)) = walk.next_selected() {
            let from = walk.path();
            let Some(target) = routes.target(document, &from) else { continue };
            let to = resolved(&target, document);
            if !all_allowed(&mut walk.matcher, state, node) {
                plan.note(Notice::Spared, &from);
            } else if self.denies.forbid(document, to.steps(), node) {
                plan.note(Notice::Spared, &to);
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

    /// Every source is taken out before any value is put, so one can go where another was.
    fn move_nodes(&self, routes: &TargetPattern, document: &Value, plan: &mut Plan) -> Result<()> {
        let moves = self.moves(routes, document, plan);
        let claims = claims(moves.iter().map(|one| (&one.to, one.shared)))?;
        // A key is renamed where it stands, unless another value needs its old place.
        let (renames, others): (Vec<_>, Vec<_>) = moves.iter().partition(|one| {
            let are_keys =
                [&one.from, &one.to].map(|path| path.steps().last().and_then(Step::as_key));
            are_keys.iter().all(Option::is_some)
                && (one.shared, one.to.len()) == (one.from.len(), one.from.len())
                && !claims.contains_key(one.from.steps())
        });
        let mut sketch = Overlay::default();
        others.iter().for_each(|one| sketch.at(one.from.steps()).is_gone = true);
        for NodeMove { from, to, .. } in renames {
            let key = to.steps().last().and_then(Step::as_key);
            sketch.at(from.steps()).new_key = key.map(String::from);
            if document.has(to) {
                let old = sketch.at(to.steps());
                if !(old.is_gone || self.overwrite) {
                    return Err(PutError::Exists.into_error(to.steps()));
                }
                old.is_gone = true;
            }
        }
        for NodeMove { node, from, to, shared } in others {
            plan.moved.push(from.clone());
            let value = sketch.at(from.steps()).take(node, from)?;
            let put = sketch.put(document, to.steps(), value, *shared, self.overwrite);
            put.map_err(|obstacle| obstacle.into_error(to.steps()))?;
        }
        sketch.plan(document, &mut Path::root(), plan);
        Ok(())
    }
}

fn resolved(target: &[WrittenStep<'_>], document: &Value) -> Path {
    let mut node = Some(document);
    let resolve = |step: &WrittenStep<'_>| {
        let step = single_steps::resolve(step.clone(), node);
        node = node.and_then(|node| Some(single_steps::child(node, &step)?.1));
        step
    };
    target.iter().map(resolve).collect()
}

/// How many targets lie at or below each place, where the first places on the way to each do not
/// count. It is an error if a target has another at or below it, since one value would be lost.
fn claims<'p>(
    targets: impl Iterator<Item = (&'p Path, usize)> + Clone,
) -> Result<HashMap<&'p [Step], usize>> {
    let mut claims = HashMap::default();
    for (to, skipped) in targets.clone() {
        for length in skipped.min(to.len())..=to.len() {
            *claims.entry(&to.steps()[..length]).or_default() += 1;
        }
    }
    match targets.map(|(to, _)| to.steps()).find(|to| claims[to] > 1) {
        Some(to) => Err(PutError::Claimed.into_error(to)),
        None => Ok(claims),
    }
}
