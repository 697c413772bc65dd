//! What a list says about a node, and what it remembers for the node's children.

use super::program::{Position, Program};

/// The matcher's state at one node. It is valid in the matcher that made it, while a depth-first
/// walk is at or below that node.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct State(u32);

impl State {
    const MATCHED: u32 = 1;
    const ALLOWED: u32 = 2;
    const ALL_BELOW: u32 = 4;
    const MAY_SELECT: u32 = 8;
    const LOOKS: u32 = 16;
    const PENDING: u32 = 32;
    const FLAGS: u32 = 6;

    /// Nothing here or below is allowed. Every matcher has this as its first state.
    pub const DEAD: Self = Self(0);

    pub(super) fn new(number: usize, core: &StateKey, program: &Program, looks: bool) -> Self {
        if core.pending {
            return Self((number as u32) << Self::FLAGS | Self::PENDING);
        }
        let below = |test: fn(&super::program::TrieNode) -> bool| {
            core.positions.iter().any(|at| test(&program.nodes[*at as usize]))
        };
        let allowed = core.covered && core.denies.is_empty();
        let flags = [
            (core.matched, Self::MATCHED),
            (allowed, Self::ALLOWED),
            (allowed && !below(|node| node.deny_below), Self::ALL_BELOW),
            (below(|node| node.allow_below), Self::MAY_SELECT),
            (looks, Self::LOOKS),
        ];
        let flags = flags.iter().fold(0, |all, (set, flag)| if *set { all | flag } else { all });
        Self((number as u32) << Self::FLAGS | flags)
    }

    #[inline(always)]
    pub(super) fn number(self) -> usize {
        (self.0 >> Self::FLAGS) as usize
    }

    /// Whether a `select` has yet to be put to the node. Such a state says nothing else until it is
    /// [settled](super::matcher::Matcher::settle).
    #[inline(always)]
    pub fn is_pending(self) -> bool {
        self.0 & Self::PENDING != 0
    }

    /// Whether an allowing pattern matches the node, allowed or not.
    #[inline(always)]
    pub fn is_matched(self) -> bool {
        self.0 & Self::MATCHED != 0
    }

    #[inline(always)]
    pub fn is_allowed(self) -> bool {
        self.0 & Self::ALLOWED != 0
    }

    #[inline(always)]
    pub fn is_selected(self) -> bool {
        self.is_matched() && self.is_allowed()
    }

    /// Whether the node and all below it are allowed, whatever is there.
    #[inline(always)]
    pub fn allows_all(self) -> bool {
        self.0 & Self::ALL_BELOW != 0
    }

    /// Whether neither the node nor anything below it is allowed, whatever is there.
    #[inline(always)]
    pub fn allows_none(self) -> bool {
        self.0 & (Self::ALLOWED | Self::MAY_SELECT) == 0
    }

    /// Whether a node below this one may be selected.
    #[inline(always)]
    pub fn may_select_below(self) -> bool {
        self.0 & Self::MAY_SELECT != 0
    }

    /// Whether a child's state can depend on what the child holds.
    #[inline(always)]
    pub fn looks_at_children(self) -> bool {
        self.0 & Self::LOOKS != 0
    }
}

/// What tells one state from another. Its lists are sorted.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct StateKey {
    pub positions: Vec<Position>,
    /// Whether an allow covers the node.
    pub covered: bool,
    pub matched: bool,
    /// Whether an allow that ends in `select` matches the node.
    pub matched_by_select: bool,
    /// Whether a `select` has yet to be put to the node. If so, `positions` has all that the node
    /// reached without one, and the other fields are still those of its parent.
    pub pending: bool,
    /// The denies that cover the node and are not overridden.
    pub denies: Vec<u32>,
    /// The denies that are overridden here, and so for all below, where they may match again.
    pub overridden: Vec<u32>,
}

impl StateKey {
    /// The state of a child at which the trie has got to `reached`. If the child is not
    /// `accepted` by a narrowing, no allow matches it.
    pub fn child(&self, program: &Program, mut reached: Vec<Position>, accepted: bool) -> Self {
        let node = |at: &Position| &program.nodes[*at as usize];
        reached.extend(self.positions.iter().filter(|at| node(at).repeats));
        let deep: Vec<Position> = reached.iter().filter_map(|at| node(at).deep).collect();
        reached.extend(deep);
        reached.sort_unstable();
        reached.dedup();
        if reached.iter().all(|at| node(at).selects.is_empty()) {
            return self.with_rules_at(program, reached, accepted);
        }
        let pending = Self { positions: reached, pending: true, ..Self::default() };
        let Self { covered, denies, overridden, .. } = self.clone();
        Self { covered, denies, overridden, ..pending }
    }

    /// The state that a pending one turns into, if the node's `select` steps lead to `passed`.
    pub fn settled(&self, program: &Program, passed: &[Position], accepted: bool) -> Self {
        let mut reached = [&self.positions, passed].concat();
        reached.sort_unstable();
        self.with_rules_at(program, reached, accepted)
    }

    /// Applies the rules that end at `reached`, which are all the positions of a node, sorted.
    fn with_rules_at(&self, program: &Program, mut reached: Vec<Position>, accepted: bool) -> Self {
        let node = |at: &Position| &program.nodes[*at as usize];
        let rule = |number: &u32| &program.rules[*number as usize];
        let ended = reached.iter().flat_map(|at| node(at).ends.iter().copied());
        ended.clone().for_each(|number| program.usage.note_match(rule(&number).alternative));
        let (mut denies, mut allows): (Vec<u32>, Vec<u32>) =
            ended.partition(|number| rule(number).deny);
        if !accepted {
            allows.clear();
        }
        denies.retain(|deny| self.overridden.binary_search(deny).is_err());
        denies.extend(&self.denies);
        denies.sort_unstable();
        denies.dedup();

        // A narrower allow matches at or below the node that its deny matches, never above.
        let mut overridden = self.overridden.clone();
        denies.retain(|deny| {
            let overrides = |allow| program.overriders(*deny).binary_search(allow).is_ok();
            let lifted = allows.iter().any(overrides);
            overridden.extend(lifted.then_some(*deny));
            !lifted
        });

        reached.retain(|at| node(at).allow_below || node(at).deny_below);
        overridden.retain(|deny| program.can_end(*deny, &reached));
        overridden.sort_unstable();
        let covered = self.covered || !allows.is_empty();
        let can_lift = |deny: &u32| {
            program.overriders(*deny).iter().any(|allow| program.can_end(*allow, &reached))
        };
        if !(covered || reached.iter().any(|at| node(at).allow_below))
            || !denies.iter().all(can_lift)
        {
            return Self::default();
        }
        Self {
            positions: reached,
            covered,
            matched: !allows.is_empty(),
            matched_by_select: allows.iter().any(|allow| node(&rule(allow).end).follows_select),
            pending: false,
            denies,
            overridden,
        }
    }
}
