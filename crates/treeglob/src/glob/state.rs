//! The matcher's state at a node: whether the node is allowed, and what can still match below it.

use super::program::{Position, Program};

/// The matcher's state at one node. It is valid only in the matcher that made it, and only while a
/// depth-first walk is at or below that node.
///
/// The low bits are flags, so that the common questions need no lookup. The other bits are the
/// number of the state's entry in the matcher.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct State(u32);

impl State {
    const MATCHED: u32 = 1;
    const ALLOWED: u32 = 2;
    const ALL_BELOW: u32 = 4;
    const MAY_SELECT: u32 = 8;
    const READS_VALUES: u32 = 16;
    const PENDING: u32 = 32;
    /// How many of the low bits are flags.
    const FLAG_BITS: u32 = 6;

    /// Nothing here or below is allowed. Every matcher has this as its first state.
    pub const DEAD: Self = Self(0);

    pub(super) fn new(
        number: usize,
        key: &StateKey,
        program: &Program,
        reads_values: bool,
    ) -> Self {
        if key.pending {
            return Self((number as u32) << Self::FLAG_BITS | Self::PENDING);
        }
        let below = |test: fn(&super::program::TrieNode) -> bool| {
            key.positions.iter().any(|at| test(&program.nodes[*at as usize]))
        };
        let allowed = key.covered && key.denies.is_empty();
        let flags = [
            (key.matched, Self::MATCHED),
            (allowed, Self::ALLOWED),
            (allowed && !below(|node| node.deny_below), Self::ALL_BELOW),
            (below(|node| node.allow_below), Self::MAY_SELECT),
            (reads_values, Self::READS_VALUES),
        ];
        let flags = flags.iter().fold(0, |all, (set, flag)| if *set { all | flag } else { all });
        Self((number as u32) << Self::FLAG_BITS | flags)
    }

    #[inline(always)]
    pub(super) fn number(self) -> usize {
        (self.0 >> Self::FLAG_BITS) as usize
    }

    /// Whether a `select` must still be evaluated on the node. The other flags of such a state mean
    /// nothing until it is [settled](super::matcher::Matcher::settle).
    #[inline(always)]
    pub fn is_pending(self) -> bool {
        self.0 & Self::PENDING != 0
    }

    /// Whether an allow matches the node itself. The node may still be denied.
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

    /// Whether the node and everything below it are allowed, whatever the node contains.
    #[inline(always)]
    pub fn allows_all(self) -> bool {
        self.0 & Self::ALL_BELOW != 0
    }

    /// Whether neither the node nor anything below it is allowed, whatever the node contains.
    #[inline(always)]
    pub fn allows_none(self) -> bool {
        self.0 & (Self::ALLOWED | Self::MAY_SELECT) == 0
    }

    /// Whether a node below this one may be selected.
    #[inline(always)]
    pub fn may_select_below(self) -> bool {
        self.0 & Self::MAY_SELECT != 0
    }

    /// Whether the state of a child can depend on the child's value, and not only on its key or
    /// index.
    #[inline(always)]
    pub fn looks_at_children(self) -> bool {
        self.0 & Self::READS_VALUES != 0
    }
}

/// The data that identifies a state. Its vectors are sorted, so that equal states have equal keys.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct StateKey {
    /// The positions in the trie from which a rule can match below the node.
    pub positions: Vec<Position>,
    /// Whether an allow covers the node.
    pub covered: bool,
    pub matched: bool,
    /// Whether an allow that ends in `select` matches the node.
    pub matched_by_select: bool,
    /// Whether a `select` must still be evaluated on the node. If so, `positions` holds all
    /// positions that the node reached without a `select`, and `covered`, `denies` and `overridden`
    /// are still those of its parent.
    pub pending: bool,
    /// The denies that cover the node and are not overridden.
    pub denies: Vec<u32>,
    /// The denies that a narrower allow has overridden here. They stay overridden below this node,
    /// even if they match again there.
    pub overridden: Vec<u32>,
}

impl StateKey {
    /// Returns the state of a child whose step led to the positions `reached`. If `accepted` is
    /// false, the child failed a test of type or value, and no allow matches it.
    pub fn child(&self, program: &Program, reached: Vec<Position>, accepted: bool) -> Self {
        let reached = child_positions(program, &self.positions, reached);
        if reached.iter().all(|at| program.nodes[*at as usize].selects.is_empty()) {
            return self.with_rules_at(program, reached, accepted);
        }
        let Self { covered, denies, overridden, .. } = self.clone();
        Self { covered, denies, overridden, positions: reached, pending: true, ..Self::default() }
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
        let ended: Vec<u32> = reached.iter().flat_map(|at| node(at).ends.iter().copied()).collect();
        let mut key = self.after_rules(program, &ended, accepted);
        reached.retain(|at| node(at).allow_below || node(at).deny_below);
        key.overridden.retain(|deny| program.can_end(*deny, &reached));
        let can_override = |deny: &u32| {
            program.overriders(*deny).iter().any(|allow| program.can_end(*allow, &reached))
        };
        // If nothing here or below can be allowed any more, this is the dead state.
        if !(key.covered || reached.iter().any(|at| node(at).allow_below))
            || !key.denies.iter().all(can_override)
        {
            return Self::default();
        }
        Self { positions: reached, ..key }
    }

    /// Returns the state once the rules `ended` have matched. Its positions stay the same.
    pub fn after_rules(&self, program: &Program, ended: &[u32], accepted: bool) -> Self {
        let node = |at: &Position| &program.nodes[*at as usize];
        let rule = |number: &u32| &program.rules[*number as usize];
        ended.iter().for_each(|number| program.log.note_match(rule(number).alternative));
        let (mut denies, mut allows): (Vec<u32>, Vec<u32>) =
            ended.iter().partition(|number| rule(number).deny);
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
            let is_overridden = allows.iter().any(overrides);
            overridden.extend(is_overridden.then_some(*deny));
            !is_overridden
        });
        overridden.sort_unstable();
        Self {
            positions: self.positions.clone(),
            covered: self.covered || !allows.is_empty(),
            matched: !allows.is_empty(),
            matched_by_select: allows.iter().any(|allow| node(&rule(allow).end).follows_select),
            pending: false,
            denies,
            overridden,
        }
    }
}

/// Returns all positions of a child, sorted: those that its step has `reached`, and those of each
/// `**` that goes on from its parent or starts here.
pub(super) fn child_positions(
    program: &Program,
    parent: &[Position],
    mut reached: Vec<Position>,
) -> Vec<Position> {
    let node = |at: &Position| &program.nodes[*at as usize];
    reached.extend(parent.iter().filter(|at| node(at).repeats));
    let deep: Vec<Position> = reached.iter().filter_map(|at| node(at).deep).collect();
    reached.extend(deep);
    reached.sort_unstable();
    reached.dedup();
    reached
}
