//! The automaton that decides what matches, for streams and values alike.
//!
//! States and transitions are worked out when first met, and remembered up to a budget. Past the
//! budget, a state lives only while the walk is below its node, so memory stays bounded.

use std::sync::Arc;

use foldhash::HashMap;

use super::condition::Condition;
use super::program::{Literal, Position, Program};
use super::selector::{ChildKind, Indexes, Selector};
use super::state::{State, StateKey};
use super::subject::{Subject, Unknown};
use crate::Type;
use crate::value::children::StepRef;
use crate::value::text::fold_case;

/// About how many bytes of states and transitions one matcher remembers.
const BUDGET: usize = if cfg!(test) { 4096 } else { 2 << 20 };

/// The step from a container to a child.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Edge<'a> {
    /// A key, in UTF-8 and without escapes.
    Key(&'a [u8]),
    /// An index, and the distance from the end: 1 for the last element. Any distance of at least
    /// [`Matcher::reach`] can stand for a larger one.
    Index(usize, usize),
}

impl<'a> StepRef<'a> {
    #[inline]
    pub fn edge(self) -> Edge<'a> {
        match self {
            Self::Key(key) => Edge::Key(key.as_bytes()),
            Self::Index(index, length) => Edge::Index(index, length - index),
        }
    }
}

pub(crate) struct Matcher {
    program: Arc<Program>,
    entries: Vec<StateEntry>,
    known: HashMap<StateKey, State>,
    /// Transitions by a plain key, from states that have no other test for keys.
    by_key: HashMap<(State, u32), State>,
    /// Any other transition, by the state and all that was found out about the step.
    by_signature: HashMap<Box<[u32]>, State>,
    /// The entry that holds the short-lived state of each level past the budget.
    levels: Vec<usize>,
    spent: usize,
    signature: Vec<u32>,
    folded: String,
}

#[derive(Default)]
struct StateEntry {
    core: StateKey,
    /// How many short-lived states there are from the root down to this one.
    level: usize,
    keys: Edges,
    indexes: Edges,
    /// One more than the largest literal index.
    index_end: usize,
    /// Where the first literal indexes lead, once known, if no test can tell indexes apart.
    first_indexes: [Option<State>; 4],
    /// Where a key leads that is in no pattern, once known, if no test can tell such keys apart.
    other_key: Option<State>,
    /// Where every index from `index_end` on leads, on the same terms.
    any_index: Option<State>,
    /// The only step that any pattern takes from here, if it is a literal one.
    sole_step: Option<Literal>,
    reach: usize,
    /// Whether a condition may look into a child that is an array. In a pending state, the same
    /// about the node itself.
    looks_into_arrays: bool,
    looks_into_objects: bool,
}

/// The steps from a state that are not literal, for keys or for indexes.
#[derive(Default)]
struct Edges {
    always: Vec<Position>,
    tested: Vec<(Selector, Position)>,
}

impl Matcher {
    pub fn new(program: Arc<Program>) -> Self {
        let dead = StateEntry {
            other_key: Some(State::DEAD),
            any_index: Some(State::DEAD),
            ..StateEntry::default()
        };
        Self {
            program,
            entries: vec![dead],
            known: HashMap::from_iter([(StateKey::default(), State::DEAD)]),
            by_key: HashMap::default(),
            by_signature: HashMap::default(),
            levels: Vec::new(),
            spent: 0,
            signature: Vec::new(),
            folded: String::new(),
        }
    }

    pub fn program(&self) -> &Program {
        &self.program
    }

    /// The state of the root.
    pub fn root(&mut self, subject: &impl Subject) -> State {
        self.root_where(subject, || true)
    }

    /// The state of the root, if allows match it only when `accept` agrees.
    pub fn root_where(&mut self, subject: &impl Subject, accept: impl FnOnce() -> bool) -> State {
        match self.unsettled_root(subject) {
            state if state.is_pending() => self.settle_where(state, subject, accept),
            state if state.is_matched() && !accept() => self.enter(false),
            state => state,
        }
    }

    /// The state of the root, which may be [pending](State::is_pending).
    #[inline]
    pub fn unsettled_root(&mut self, subject: &impl Subject) -> State {
        let state = self.enter(true);
        if state.is_matched() && !self.accepts(subject) { self.enter(false) } else { state }
    }

    fn enter(&mut self, accepted: bool) -> State {
        // The dead state has no transitions of its own, so it can stand above the root.
        self.signature.clear();
        self.signature.extend([0, accepted.into(), 0]);
        self.follow_signature(State::DEAD, accepted)
    }

    /// The state of a child.
    #[inline(always)]
    pub fn child(&mut self, parent: State, edge: Edge<'_>, subject: &impl Subject) -> State {
        let state = self.unsettled_child(parent, edge, subject);
        if state.is_pending() { self.settle(state, subject) } else { state }
    }

    /// The state of a child, which may be [pending](State::is_pending). The subject is asked only
    /// if `parent.looks_at_children()`. So a stream learns which nodes it must hold for a `select`.
    #[inline(always)]
    pub fn unsettled_child(
        &mut self,
        parent: State,
        edge: Edge<'_>,
        subject: &impl Subject,
    ) -> State {
        let entry = &self.entries[parent.number()];
        let known = match edge {
            Edge::Key(key) if self.program.literals.may_have(key) => None,
            Edge::Key(_) => entry.other_key,
            Edge::Index(index, _) if index >= entry.index_end => entry.any_index,
            Edge::Index(index, _) => entry.first_indexes.get(index).copied().flatten(),
        };
        known.unwrap_or_else(|| self.uncommon_child(parent, edge, subject))
    }

    /// The state of a child, if allows match it only when `accept` agrees.
    #[inline]
    pub fn child_where(
        &mut self,
        parent: State,
        edge: Edge<'_>,
        subject: &impl Subject,
        accept: impl FnOnce() -> bool,
    ) -> State {
        match self.unsettled_child(parent, edge, subject) {
            state if state.is_pending() => self.settle_where(state, subject, accept),
            state if state.is_matched() && !accept() => self.follow(parent, edge, subject, false),
            state => state,
        }
    }

    /// Puts the `select` steps of a pending state to its node, and gives the node's real state.
    #[inline(never)]
    pub fn settle(&mut self, pending: State, subject: &impl Subject) -> State {
        self.settle_where(pending, subject, || true)
    }

    fn settle_where(
        &mut self,
        pending: State,
        subject: &impl Subject,
        accept: impl FnOnce() -> bool,
    ) -> State {
        self.signature.clear();
        self.signature.extend([pending.number() as u32, true.into()]);
        let reached = &self.entries[pending.number()].core.positions;
        follow_selects(&self.program, reached, &mut self.signature, |it| it.passes(subject));
        let state = self.follow_signature(pending, true);
        if !state.is_matched() || self.accepts(subject) && accept() {
            return state;
        }
        self.signature[1] = false.into();
        self.follow_signature(pending, false)
    }

    /// Whether an allow that ends in `select` matches the node.
    #[inline]
    pub fn is_matched_by_select(&self, state: State) -> bool {
        state.is_matched() && self.entries[state.number()].core.matched_by_select
    }

    /// Whether `filter` writes nothing at all for a document whose root has this state.
    #[inline]
    pub fn turns_away(&self, root: State) -> bool {
        root == State::DEAD && self.program.selects_documents
    }

    /// How far from the end of an array the state's patterns can tell elements apart.
    /// If this is at most 1, the distance does not matter.
    #[inline]
    pub fn reach(&self, state: State) -> usize {
        self.entries[state.number()].reach
    }

    /// Whether a condition may look below the top of a node of this type. The state is that of the
    /// node's parent, or the node's own if that is pending.
    pub fn looks_into(&self, state: State, node_type: Type) -> bool {
        let entry = &self.entries[state.number()];
        node_type == Type::Array && entry.looks_into_arrays
            || node_type == Type::Object && entry.looks_into_objects
    }

    /// Whether all children are known to have this same state, but those under a plain key of the
    /// list. So it is below `**` in `**.id`.
    #[inline]
    pub fn is_steady(&mut self, state: State) -> bool {
        let entry = &self.entries[state.number()];
        if entry.other_key != Some(state) || entry.index_end > 0 {
            return false;
        }
        if entry.any_index.is_none() && entry.indexes.tested.is_empty() {
            self.uncommon_child(state, Edge::Index(0, 1), &Unknown);
        }
        self.entries[state.number()].any_index == Some(state)
    }

    /// Whether all members are known to be dead, but those under a plain key of the list.
    #[inline(always)]
    pub fn other_keys_are_dead(&self, state: State) -> bool {
        self.entries[state.number()].other_key == Some(State::DEAD)
    }

    /// Whether all elements from this index on are known to be dead.
    #[inline(always)]
    pub fn indexes_are_dead(&self, state: State, from: usize) -> bool {
        let entry = &self.entries[state.number()];
        entry.any_index == Some(State::DEAD) && from >= entry.index_end
    }

    /// The step to the only child that can be selected or lead to a selected node, if it is known
    /// without a look at the others.
    #[inline]
    pub fn sole_step(&self, state: State) -> Option<Literal> {
        self.entries[state.number()].sole_step
    }

    fn accepts(&self, subject: &impl Subject) -> bool {
        self.program.narrowing.as_ref().is_none_or(|narrowing| narrowing.passes(subject))
    }

    #[inline(never)]
    fn uncommon_child(&mut self, parent: State, edge: Edge<'_>, subject: &impl Subject) -> State {
        let entry = &self.entries[parent.number()];
        let lasting = entry.level == 0 && self.program.narrowing.is_none();
        let key = match edge {
            Edge::Key(key)
                if lasting && entry.keys.tested.is_empty() && !self.program.options.ignore_case =>
            {
                key
            }
            _ => {
                let alike = lasting && entry.indexes.tested.is_empty();
                let state = self.follow(parent, edge, subject, true);
                if let Edge::Index(index, _) = edge
                    && alike
                    && self.lasts(state)
                {
                    self.entries[parent.number()].note_index(index, state);
                }
                let refused = state.is_matched() && !self.accepts(subject);
                return if refused { self.follow(parent, edge, subject, false) } else { state };
            }
        };
        let literal = self.program.literals.find(key);
        let known = match literal {
            Some(literal) => self.by_key.get(&(parent, literal)).copied(),
            None => entry.other_key,
        };
        known.unwrap_or_else(|| {
            let state = self.follow(parent, edge, subject, true);
            match literal {
                _ if !self.lasts(state) => {}
                None => self.entries[parent.number()].other_key = Some(state),
                Some(literal) if self.spend(16) => _ = self.by_key.insert((parent, literal), state),
                Some(_) => {}
            }
            state
        })
    }

    /// Finds out where the step leads in the trie, and from that the state.
    fn follow(
        &mut self,
        parent: State,
        edge: Edge<'_>,
        subject: &impl Subject,
        accepted: bool,
    ) -> State {
        let (program, entry) = (&*self.program, &self.entries[parent.number()]);
        if parent == State::DEAD {
            return parent;
        }
        let (edges, original, key, literal) = match edge {
            Edge::Key(key) => {
                let original = simdutf8::basic::from_utf8(key).unwrap_or_default();
                let key = if program.options.ignore_case {
                    self.folded.clear();
                    self.folded.extend(fold_case(original));
                    &self.folded
                } else {
                    original
                };
                (
                    &entry.keys,
                    original,
                    key,
                    program.literals.find(key.as_bytes()).map(Literal::Key),
                )
            }
            Edge::Index(index, _) => {
                (&entry.indexes, "", "", (index < entry.index_end).then_some(Literal::Index(index)))
            }
        };
        let passes = |selector: &Selector| match (selector, edge) {
            (Selector::Wildcard(wildcard), _) => wildcard.fits(key),
            (Selector::Regex(regex), _) => regex.0.is_match(original),
            (Selector::Condition(condition, _), _) => condition.passes(subject),
            (Selector::Indexes(indexes), Edge::Index(index, from_end)) => {
                indexes.contains(index, from_end)
            }
            _ => false,
        };
        let signature = &mut self.signature;
        signature.clear();
        signature.extend([parent.number() as u32, accepted.into()]);
        signature.extend(&edges.always);
        signature
            .extend(edges.tested.iter().filter(|(selector, _)| passes(selector)).map(|(_, to)| to));
        if let Some(literal) = literal {
            let from = entry.core.positions.iter();
            signature.extend(from.filter_map(|from| program.literal_edges.get(&(*from, literal))));
        }
        self.follow_signature(parent, accepted)
    }

    /// The signature is the parent's number, `accepted`, and the positions that the step reached.
    /// A pending state counts as the parent of the state that it settles into.
    fn follow_signature(&mut self, parent: State, accepted: bool) -> State {
        let entry = &self.entries[parent.number()];
        let level = entry.level;
        if let Some(state) = self.by_signature.get(self.signature.as_slice()).filter(|_| level == 0)
        {
            return *state;
        }
        let core = match &self.signature[2..] {
            passed if parent.is_pending() => entry.core.settled(&self.program, passed, accepted),
            reached => entry.core.child(&self.program, reached.to_vec(), accepted),
        };
        let state = self.intern(core, level);
        if level == 0 && self.lasts(state) && self.spend(48 + 4 * self.signature.len()) {
            self.by_signature.insert(self.signature.as_slice().into(), state);
        }
        state
    }

    fn intern(&mut self, core: StateKey, level: usize) -> State {
        // Below a short-lived state all are short-lived, or a level's entry could be used twice.
        // The few states without positions are safe to keep, as they lead only to each other.
        match self.known.get(&core) {
            Some(state) if level == 0 || core.positions.is_empty() => return *state,
            _ => {}
        }
        let mut entry = StateEntry::new(core, &self.program);
        let lasts = entry.core.positions.is_empty() || level == 0 && self.spend(entry.size());
        let number = if lasts { self.entries.len() } else { self.entry_of_level(level) };
        let looks = self.program.narrowing.is_some() || entry.has_conditions();
        let state = State::new(number, &entry.core, &self.program, looks);
        if lasts {
            self.known.insert(entry.core.clone(), state);
            self.entries.push(entry);
        } else {
            entry.level = level + 1;
            self.entries[number] = entry;
        }
        state
    }

    fn entry_of_level(&mut self, level: usize) -> usize {
        if level == self.levels.len() {
            self.levels.push(self.entries.len());
            self.entries.push(StateEntry::default());
        }
        self.levels[level]
    }

    fn lasts(&self, state: State) -> bool {
        self.entries[state.number()].level == 0
    }

    fn spend(&mut self, bytes: usize) -> bool {
        let affordable = self.spent + bytes <= BUDGET;
        self.spent += if affordable { bytes } else { 0 };
        affordable
    }
}

/// Adds to `found` each position that is not in `reached`, and to which `select` steps that pass
/// lead from there.
fn follow_selects(
    program: &Program,
    reached: &[Position],
    found: &mut Vec<Position>,
    mut passes: impl FnMut(&Condition) -> bool,
) {
    let mut starts = reached.iter().copied();
    let mut next = found.len();
    while let Some(at) = starts.next().or_else(|| found.get(next).copied().inspect(|_| next += 1)) {
        for (_, to) in program.nodes[at as usize].selects.iter().filter(|(it, _)| passes(it)) {
            found.push(*to);
            let deep = program.nodes[*to as usize].deep;
            found.extend(deep.filter(|deep| reached.binary_search(deep).is_err()));
        }
    }
}

impl StateEntry {
    fn new(core: StateKey, program: &Program) -> Self {
        let mut entry = Self::default();
        if core.pending {
            follow_selects(program, &core.positions, &mut Vec::new(), |condition| {
                entry.note_condition(condition);
                true
            });
            return Self { core, ..entry };
        }
        for node in core.positions.iter().map(|at| &program.nodes[*at as usize]) {
            entry.index_end = entry.index_end.max(node.index_end);
            for (selector, to) in &node.edges {
                entry.add(selector, *to);
            }
        }
        let nodes = || core.positions.iter().map(|at| &program.nodes[*at as usize]);
        let mut literals = nodes().flat_map(|node| &node.first_literals);
        let is_plain = nodes().all(|node| node.edges.is_empty() && !node.repeats);
        let sole_step = literals.next().copied().filter(|first| {
            is_plain && !program.options.ignore_case && literals.all(|other| other == first)
        });
        Self { core, sole_step, ..entry }
    }

    fn add(&mut self, selector: &Selector, to: Position) {
        match selector {
            Selector::Any => {
                self.keys.always.push(to);
                self.indexes.always.push(to);
            }
            Selector::AnyKey => self.keys.always.push(to),
            Selector::Indexes(Indexes::ALL) => self.indexes.always.push(to),
            Selector::Indexes(indexes) => {
                self.reach = self.reach.max(indexes.reach());
                self.indexes.tested.push((selector.clone(), to));
            }
            Selector::Condition(condition, side) => {
                self.note_condition(condition);
                let edges =
                    if *side == ChildKind::Keys { &mut self.keys } else { &mut self.indexes };
                edges.tested.push((selector.clone(), to));
            }
            _ => self.keys.tested.push((selector.clone(), to)),
        }
    }

    fn note_condition(&mut self, condition: &Condition) {
        self.looks_into_arrays |= condition.looks_into(Type::Array);
        self.looks_into_objects |= condition.looks_into(Type::Object);
    }

    fn note_index(&mut self, index: usize, state: State) {
        if index >= self.index_end {
            self.any_index = Some(state);
        } else if let Some(known) = self.first_indexes.get_mut(index) {
            *known = Some(state);
        }
    }

    fn has_conditions(&self) -> bool {
        let mut tested = self.keys.tested.iter().chain(&self.indexes.tested);
        tested.any(|(selector, _)| matches!(selector, Selector::Condition(..)))
    }

    fn size(&self) -> usize {
        let core = self.core.positions.len() + self.core.denies.len() + self.core.overridden.len();
        let always = self.keys.always.len() + self.indexes.always.len();
        let tested = self.keys.tested.len() + self.indexes.tested.len();
        2 * size_of::<Self>() + 8 * core + 4 * always + size_of::<(Selector, Position)>() * tested
    }
}
