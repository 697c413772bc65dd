//! The nodes that some steps lead to, so that a pattern can be followed one step at a time.

use std::cell::{Cell, OnceCell};
use std::rc::Rc;

use foldhash::HashSet;
use foldhash::fast::RandomState;
use indexmap::IndexMap;

use crate::Value;
use crate::glob::selector::Selector;
use crate::value::children::children;
use crate::value::data::DataNode;

/// The work that may still be spent on the warnings of a list, counted in nodes and keys.
pub(super) struct WarningBudget(Cell<usize>);

impl WarningBudget {
    pub fn new() -> Self {
        Self(Cell::new(20_000_000))
    }

    /// Subtracts `work`. Returns `None` if the budget is then used up.
    pub fn charge(&self, work: usize) -> Option<()> {
        self.0.set(self.0.get().saturating_sub(work));
        (!self.is_spent()).then_some(())
    }

    pub fn is_spent(&self) -> bool {
        self.0.get() == 0
    }
}

/// About how many nodes a `**` visits at most. The rest of a large value is not examined.
const MAX_DESCENDANTS: usize = 200_000;

/// The nodes of the input that a prefix of a pattern matches.
pub(super) struct NodeSet<'v, T> {
    pub nodes: Vec<&'v T>,
    pub budget: &'v WarningBudget,
    // The fields below are caches, because most patterns of a long list start with the same steps.
    descendants: OnceCell<Rc<Self>>,
    members: OnceCell<IndexMap<&'v str, Vec<&'v T>, RandomState>>,
    embedded: OnceCell<Vec<Value>>,
}

impl<'v, T: DataNode> NodeSet<'v, T> {
    pub fn new(nodes: Vec<&'v T>, budget: &'v WarningBudget) -> Rc<Self> {
        let (descendants, members, embedded) = Default::default();
        Rc::new(Self { nodes, budget, descendants, members, embedded })
    }

    /// Returns this set, followed by the set after each of the steps.
    pub fn follow(self: &Rc<Self>, steps: &[Selector], ignore_case: bool) -> Vec<Rc<Self>> {
        let mut sets = vec![self.clone()];
        for (at, step) in steps.iter().enumerate() {
            sets.push(sets[at].after(step, ignore_case));
        }
        sets
    }

    pub fn leads_somewhere(self: &Rc<Self>, steps: &[Selector], ignore_case: bool) -> bool {
        !self.follow(steps, ignore_case)[steps.len()].nodes.is_empty()
    }

    /// Returns the nodes that one more step leads to. The result is incomplete if the budget runs
    /// out.
    pub fn after(&self, step: &Selector, ignore_case: bool) -> Rc<Self> {
        let cost = step.condition().map_or(1, |condition| 10 * condition.size());
        let nodes = match step {
            Selector::Deep => return self.descendants(),
            Selector::Key(key) if !ignore_case => {
                self.members().get(&**key).cloned().unwrap_or_default()
            }
            _ if self.budget.charge(cost * self.nodes.len()).is_none() => Vec::new(),
            Selector::Select(condition) => {
                self.nodes.iter().copied().filter(|node| condition.passes(*node)).collect()
            }
            _ => (self.nodes.iter().flat_map(|node| children(*node)))
                .filter(|(to_child, child)| {
                    self.budget.charge(cost).is_some()
                        && step.fits(*to_child, ignore_case, |it| it.passes(*child))
                })
                .map(|(_, child)| child)
                .collect(),
        };
        Self::new(nodes, self.budget)
    }

    /// The nodes and all below them, each once.
    pub fn descendants(&self) -> Rc<Self> {
        let collect = || {
            let mut seen: HashSet<_> =
                self.nodes.iter().map(|it| std::ptr::from_ref(*it)).collect();
            let mut all = self.nodes.clone();
            let mut next = 0;
            while next < all.len() && all.len() < MAX_DESCENDANTS {
                let below = children(all[next]).take(MAX_DESCENDANTS).map(|(_, child)| child);
                all.extend(below.filter(|child| seen.insert(std::ptr::from_ref(*child))));
                next += 1;
            }
            self.budget.charge(all.len());
            Self::new(all, self.budget)
        };
        self.descendants.get_or_init(collect).clone()
    }

    /// Each key that the nodes have, with its values.
    pub fn members(&self) -> &IndexMap<&'v str, Vec<&'v T>, RandomState> {
        self.members.get_or_init(|| {
            let mut members = IndexMap::<_, Vec<_>, _>::default();
            let all = self.nodes.iter().filter_map(|node| node.members()).flatten();
            for (key, value) in all.take_while(|_| self.budget.charge(1).is_some()) {
                members.entry(key).or_default().push(value);
            }
            members
        })
    }

    /// Parses the strings among the nodes as JSON, and returns the non-empty objects and arrays.
    pub fn embedded(&self) -> &[Value] {
        self.embedded.get_or_init(|| {
            let texts = self.nodes.iter().filter_map(|node| node.text());
            let texts = texts.filter(|text| text.trim_start().starts_with(['{', '[']));
            let texts = texts.take_while(|text| self.budget.charge(100 + text.len()).is_some());
            texts.filter_map(|text| text.parse::<Value>().ok()).filter(|it| !it.is_leaf()).collect()
        })
    }
}
