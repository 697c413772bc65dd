//! Evaluating a condition on a node.

use foldhash::HashMap;

use super::{Check, Condition, Test};
use crate::glob::selector::Selector;
use crate::glob::subject::{NodeView, Subject};
use crate::value::ensure_stack;

impl Condition {
    pub fn passes(&self, subject: &impl Subject) -> bool {
        subject.view().is_some_and(|node| Evaluation::default().passes(self, node))
    }
}

#[derive(Default)]
struct Evaluation {
    /// The number of nested `**` searches that are in progress.
    searches: usize,
    /// The results of inner `**` searches, by the address of the step and the id of the node. An
    /// outer `**` repeats the inner search for every node, so without this cache each further `**`
    /// would multiply the time.
    found: Option<HashMap<(usize, usize), bool>>,
}

impl Evaluation {
    fn passes(&mut self, condition: &Condition, node: impl NodeView) -> bool {
        match condition {
            Condition::Check(check) => self.follow(check, &check.path, node),
            Condition::Not(inner) => !self.passes(inner, node),
            Condition::All(parts) => parts.iter().all(|part| self.passes(part, node)),
            Condition::Any(parts) => parts.iter().any(|part| self.passes(part, node)),
        }
    }

    /// Whether `steps`, the rest of the check's path, lead from a node to one that passes.
    fn follow<V: NodeView>(&mut self, check: &Check, mut steps: &[Selector], mut node: V) -> bool {
        while let [step, rest @ ..] = steps {
            // Where letter case is ignored, a plain key can match several members.
            if let Some(plain) = step.plain().filter(|_| !check.ignore_case) {
                let Some(child) = node.child(&plain) else { return false };
                node = child;
            } else if let Selector::Select(condition) = step {
                if !self.passes(condition, node) {
                    return false;
                }
            } else if let Selector::Deep = step {
                self.searches += 1;
                let found = self.search(check, steps, node);
                self.searches -= 1;
                return found;
            } else {
                return node.any_child(|to_child, child| {
                    step.fits(to_child, check.ignore_case, |inner| self.passes(inner, child))
                        && ensure_stack(|| self.follow(check, rest, child))
                });
            }
            steps = rest;
        }
        matches!(check.test, Test::Has)
            || check.accepts(node.node_type(), &node.text().unwrap_or_default())
    }

    /// As [`follow`](Self::follow), for steps that start with `**`.
    fn search<V: NodeView>(&mut self, check: &Check, steps: &[Selector], node: V) -> bool {
        let key = (steps.as_ptr().addr(), node.id());
        if let Some(found) = self.found.as_ref().and_then(|found| found.get(&key)) {
            return *found;
        }
        let found = ensure_stack(|| {
            self.follow(check, &steps[1..], node)
                || node.any_child(|_, child| self.search(check, steps, child))
        });
        if self.searches > 1 {
            self.found.get_or_insert_default().insert(key, found);
        }
        found
    }
}
