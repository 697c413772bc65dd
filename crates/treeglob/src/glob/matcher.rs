//! The automaton that matches a list against a document, for both streams and values.
//!
//! A caller walks the document depth first. It gets the [`State`] of the root from
//! [`Matcher::root`], and the state of each child from [`Matcher::child`].
//!
//! The automaton is a lazy DFA over the trie in [`Program`]: each state and transition is computed
//! when it is first needed, and then cached. Once the cache is full, new states are temporary. A
//! temporary state is valid only while the walk is at or below its node, which keeps memory
//! bounded.

use std::sync::Arc;

use foldhash::HashMap;

use super::condition::Condition;
use super::key_map::KeyMap;
use super::program::{Literal, Literals, Position, Program};
use super::selector::{ChildKind, Indexes, Selector};
use super::state::{State, StateKey};
use super::subject::{Subject, Unknown};
use crate::Type;
use crate::value::children::StepRef;
use crate::value::text::fold_case;

/// The approximate size, in bytes, of one matcher's cache of states and transitions.
const CACHE_LIMIT: usize = if cfg!(test) { 4096 } else { 2 << 20 };

/// The approximate size of all [`KnownKeys`]. They have their own limit, because an input can have
/// any number of different keys, and these must not take the room of the states.
const KNOWN_KEYS_LIMIT: usize = CACHE_LIMIT / 2;

/// The state of a member, by its key as the input has it.
pub(crate) type KnownKeys = KeyMap<State>;

/// The step from a container to a child.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Edge<'a> {
    /// A key, in UTF-8 and without escapes.
    Key(&'a [u8]),
    /// An index, and the distance from the end of the array, which is 1 for the last element. If
    /// the true distance is at least [`Matcher::reach`], any number that is at least that large
    /// will do. So a stream needs to look only a few elements ahead.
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

/// Computes the state of each node in one walk, and caches what it has computed.
pub(crate) struct Matcher {
    program: Arc<Program>,
    /// The data of each state, indexed by [`State::number`].
    entries: Vec<StateEntry>,
    /// The cached states.
    known: HashMap<StateKey, State>,
    /// The cached states of the root, indexed by whether an allow may match it.
    roots: [Option<State>; 2],
    /// The cached transitions, by their [signature](Self::follow_signature).
    by_signature: HashMap<Box<[u32]>, State>,
    /// For each level of temporary states, the index of the entry that is reused for that level.
    levels: Vec<usize>,
    /// The approximate number of bytes that the cache takes.
    cache_size: usize,
    /// The same for the [`KnownKeys`] of all states.
    known_keys_size: usize,
    /// A reused buffer for the signature of the current transition.
    signature: Vec<u32>,
    /// A reused buffer for the case-folded key.
    folded: String,
}

/// The data of one state, with shortcuts for its most common transitions.
#[derive(Default)]
struct StateEntry {
    key: StateKey,
    /// The number of temporary states from the root down to this one. It is 0 for a cached state.
    level: usize,
    keys: Edges,
    indexes: Edges,
    /// One more than the largest literal index.
    index_end: usize,
    /// For the children that an allow may match.
    shortcuts: Shortcuts,
    /// For the children that have failed a test of type or value.
    refused: Option<Box<Shortcuts>>,
    /// For a pending state, what it settles into if no `select` passes, once computed.
    unselected: Option<State>,
    /// The only step that any pattern takes from here, if it is a literal one.
    sole_step: Option<Literal>,
    /// See [`Matcher::reach`].
    reach: usize,
    /// Whether a condition may read the elements of a child that is an array. In a pending state,
    /// this is about the node itself and not about its children.
    looks_into_arrays: bool,
    looks_into_objects: bool,
}

/// The states of the children of one state, once they have been computed.
#[derive(Default)]
struct Shortcuts {
    /// Not used if a condition tests members.
    by_key: KnownKeys,
    /// The state of every member whose key is in no pattern. Not used if a step tests keys, or if
    /// their case is ignored.
    other_key: Option<State>,
    /// The states of the first few elements. Not used if a step tests indexes.
    first_indexes: [Option<State>; 4],
    /// The state of every element from [`StateEntry::index_end`] on. Not used if a step tests indexes.
    any_index: Option<State>,
}

impl Shortcuts {
    #[inline(always)]
    fn get(&self, edge: Edge<'_>, index_end: usize, literals: &Literals) -> Option<State> {
        match edge {
            Edge::Key(key) if self.other_key.is_some() && !literals.may_have_length(key) => {
                self.other_key
            }
            Edge::Key(key) => self.by_key.get(key),
            Edge::Index(index, _) if index >= index_end => self.any_index,
            Edge::Index(index, _) => self.first_indexes.get(index).copied().flatten(),
        }
    }
}

/// The steps from a state that are not literal, for keys or for indexes.
#[derive(Default)]
struct Edges {
    /// The positions that every child reaches.
    always: Vec<Position>,
    /// The positions that a child reaches only if it passes the selector.
    tested: Vec<(Selector, Position)>,
}

impl Edges {
    fn has_conditions(&self) -> bool {
        self.tested.iter().any(|(selector, _)| matches!(selector, Selector::Condition(..)))
    }
}

impl Matcher {
    pub fn new(program: Arc<Program>) -> Self {
        let shortcuts = Shortcuts {
            other_key: Some(State::DEAD),
            any_index: Some(State::DEAD),
            ..Shortcuts::default()
        };
        let dead = StateEntry { shortcuts, ..StateEntry::default() };
        Self {
            program,
            entries: vec![dead],
            known: HashMap::from_iter([(StateKey::default(), State::DEAD)]),
            roots: [None; 2],
            by_signature: HashMap::default(),
            levels: Vec::new(),
            cache_size: 0,
            known_keys_size: 0,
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

    /// Like [`root`](Self::root), but an allow matches the root only if `accept` returns true.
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

    /// Computes the state of the root. If `accepted` is false, no allow matches the root.
    #[inline]
    fn enter(&mut self, accepted: bool) -> State {
        if let Some(root) = self.roots[usize::from(accepted)] {
            return root;
        }
        // The dead state has no transitions of its own, so it can serve as the root's parent.
        self.signature.clear();
        self.signature.extend([0, accepted.into(), 0]);
        let root = self.follow_signature(State::DEAD, accepted);
        self.roots[usize::from(accepted)] = self.is_cached(root).then_some(root);
        root
    }

    /// The state of a child.
    #[inline(always)]
    pub fn child(&mut self, parent: State, edge: Edge<'_>, subject: &impl Subject) -> State {
        let state = self.unsettled_child(parent, edge, subject);
        if state.is_pending() { self.settle(state, subject) } else { state }
    }

    /// Returns the state of a child, which may be [pending](State::is_pending).
    ///
    /// `subject` is read only if `parent.looks_at_children()`. A stream can therefore call this
    /// before it has read the child, and buffer the child only if a `select` needs it.
    #[inline(always)]
    pub fn unsettled_child(
        &mut self,
        parent: State,
        edge: Edge<'_>,
        subject: &impl Subject,
    ) -> State {
        let entry = &self.entries[parent.number()];
        let known = entry.shortcuts.get(edge, entry.index_end, &self.program.literals);
        let state = known.unwrap_or_else(|| self.slow_child(parent, edge, subject, true));
        if parent.looks_at_children() && state.is_matched() && !self.accepts(subject) {
            return self.refused_child(parent, edge, subject);
        }
        state
    }

    /// The state of a child that has failed a test of type or value.
    #[inline(never)]
    fn refused_child(&mut self, parent: State, edge: Edge<'_>, subject: &impl Subject) -> State {
        let entry = &self.entries[parent.number()];
        let shortcuts = entry.refused.as_ref();
        let known = shortcuts.and_then(|it| it.get(edge, entry.index_end, &self.program.literals));
        known.unwrap_or_else(|| self.slow_child(parent, edge, subject, false))
    }

    /// Like [`child`](Self::child), but an allow matches the child only if `accept` returns true.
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

    /// Evaluates the `select` steps of a pending state on its node, and returns the node's final
    /// state.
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
        let reached = &self.entries[pending.number()].key.positions;
        follow_selects(&self.program, reached, &mut self.signature, |it, _| it.passes(subject));
        let state = match self.entries[pending.number()].unselected {
            Some(state) if self.signature.len() == 2 => state,
            _ => self.follow_signature(pending, true),
        };
        if self.signature.len() == 2 && self.is_cached(pending) && self.is_cached(state) {
            self.entries[pending.number()].unselected = Some(state);
        }
        if !state.is_matched() || self.accepts(subject) && accept() {
            return state;
        }
        self.signature[1] = false.into();
        self.follow_signature(pending, false)
    }

    /// Whether an allow that ends in `select` matches the node.
    #[inline]
    pub fn is_matched_by_select(&self, state: State) -> bool {
        state.is_matched() && self.entries[state.number()].key.matched_by_select
    }

    /// Whether `filter` writes nothing at all for a document whose root has this state.
    #[inline]
    pub fn drops_document(&self, root: State) -> bool {
        root == State::DEAD && self.program.selects_documents
    }

    /// How far from the end of an array the state's patterns can tell elements apart.
    /// If this is at most 1, the distance does not matter.
    #[inline]
    pub fn reach(&self, state: State) -> usize {
        self.entries[state.number()].reach
    }

    /// Whether a condition may read the children of a node of this type. `state` is the state of
    /// the node's parent, or the node's own state if that is pending.
    #[inline]
    pub fn looks_into(&self, state: State, node_type: Type) -> bool {
        let entry = &self.entries[state.number()];
        node_type == Type::Array && entry.looks_into_arrays
            || node_type == Type::Object && entry.looks_into_objects
    }

    /// Whether every child is known to have this same state, except for members whose key is a
    /// literal key of the list. For example, this holds while `**.id` searches for `id`.
    #[inline]
    pub fn loops_to_itself(&mut self, state: State) -> bool {
        self.entries[state.number()].shortcuts.other_key == Some(state) && self.elements_loop(state)
    }

    /// Like [`loops_to_itself`](Self::loops_to_itself), for a state that tests keys or ignores their
    /// case. The exception is then any key for which [`known_keys`](Self::known_keys) does not have
    /// this same state.
    #[inline]
    pub fn loops_for_known_keys(&mut self, state: State) -> bool {
        let shortcuts = &self.entries[state.number()].shortcuts;
        shortcuts.other_key.is_none() && !shortcuts.by_key.is_empty() && self.elements_loop(state)
    }

    /// The state of the members with each key that has been seen so far. Returns `None` if that is not
    /// needed, because all keys but the literal ones lead to this same state.
    #[inline]
    pub fn known_keys(&self, state: State) -> Option<&KnownKeys> {
        let shortcuts = &self.entries[state.number()].shortcuts;
        (shortcuts.other_key != Some(state)).then_some(&shortcuts.by_key)
    }

    /// Whether every element is known to have this same state.
    #[inline]
    fn elements_loop(&mut self, state: State) -> bool {
        let entry = &self.entries[state.number()];
        // A matched child may still fail a test of type or value.
        if entry.index_end > 0 || state.is_matched() && state.looks_at_children() {
            return false;
        }
        if entry.shortcuts.any_index.is_none() && entry.indexes.tested.is_empty() {
            // Building the state of an element would count as a match of `[*]`, and so stop its warning.
            let mut edges =
                entry.key.positions.iter().flat_map(|at| &self.program.nodes[*at as usize].edges);
            if edges.any(|(step, _)| matches!(step, Selector::Indexes(_))) {
                return false;
            }
            self.slow_child(state, Edge::Index(0, 1), &Unknown, true);
        }
        self.entries[state.number()].shortcuts.any_index == Some(state)
    }

    /// Whether every member is known to be dead, except those whose key is a literal key of the
    /// list.
    #[inline(always)]
    pub fn other_keys_are_dead(&self, state: State) -> bool {
        self.entries[state.number()].shortcuts.other_key == Some(State::DEAD)
    }

    /// The state of every member whose key is no literal key of the list, if that is known and does not
    /// depend on its value.
    #[inline(always)]
    pub fn state_of_other_keys(&self, state: State) -> Option<State> {
        let other = self.entries[state.number()].shortcuts.other_key;
        other.filter(|other| !other.is_pending() && !state.looks_at_children())
    }

    /// Whether all elements from this index on are known to be dead.
    #[inline(always)]
    pub fn indexes_are_dead(&self, state: State, from: usize) -> bool {
        let entry = &self.entries[state.number()];
        entry.shortcuts.any_index == Some(State::DEAD) && from >= entry.index_end
    }

    /// If only one child can be selected or lead to a selected node, and it can be looked up
    /// directly, returns the step to that child.
    #[inline]
    pub fn sole_step(&self, state: State) -> Option<Literal> {
        self.entries[state.number()].sole_step
    }

    /// Whether the node passes the options `types` and `value`.
    #[inline]
    fn accepts(&self, subject: &impl Subject) -> bool {
        self.program.narrowing.as_ref().is_none_or(|narrowing| narrowing.passes(subject))
    }

    /// Computes the state of a child for which the parent's entry has no shortcut, and records a
    /// shortcut if possible.
    #[inline(never)]
    fn slow_child(
        &mut self,
        parent: State,
        edge: Edge<'_>,
        subject: &impl Subject,
        accepted: bool,
    ) -> State {
        let entry = &self.entries[parent.number()];
        let state = match (edge, entry.shortcuts.other_key) {
            (Edge::Key(key), Some(state))
                if accepted && self.program.literals.find(key).is_none() =>
            {
                state
            }
            _ => self.follow(parent, edge, subject, accepted),
        };
        if self.is_cached(parent) && self.is_cached(state) {
            self.add_shortcut(parent, edge, accepted, state);
        }
        state
    }

    /// Records the state of a child, unless it depends on more than the child's key or index.
    fn add_shortcut(&mut self, parent: State, edge: Edge<'_>, accepted: bool, state: State) {
        let entry = &mut self.entries[parent.number()];
        let shortcuts =
            if accepted { &mut entry.shortcuts } else { entry.refused.get_or_insert_default() };
        match edge {
            Edge::Index(..) if !entry.indexes.tested.is_empty() => {}
            Edge::Index(index, _) if index >= entry.index_end => shortcuts.any_index = Some(state),
            Edge::Index(index, _) => {
                if let Some(known) = shortcuts.first_indexes.get_mut(index) {
                    *known = Some(state);
                }
            }
            Edge::Key(_) if entry.keys.has_conditions() => {}
            Edge::Key(key) => {
                let is_plain = entry.keys.tested.is_empty() && !self.program.options.ignore_case;
                if is_plain && self.program.literals.find(key).is_none() {
                    shortcuts.other_key = Some(state);
                }
                let size = 48 + key.len();
                if self.known_keys_size + size <= KNOWN_KEYS_LIMIT {
                    self.known_keys_size += size;
                    shortcuts.by_key.insert(key, state);
                }
            }
        }
    }

    /// Finds the trie positions that an edge leads to, and returns the state for them. If
    /// `accepted` is false, no allow matches the child.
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
                let literal = program.literals.find(key.as_bytes()).map(Literal::Key);
                (&entry.keys, original, key, literal)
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
            let from = entry.key.positions.iter();
            signature.extend(from.filter_map(|from| program.literal_edges.get(&(*from, literal))));
        }
        self.follow_signature(parent, accepted)
    }

    /// Returns the state for the transition that `self.signature` describes.
    ///
    /// A signature holds all that determines a transition: the number of the parent state,
    /// `accepted`, and then the positions that the step reached. A pending state counts as the
    /// parent of the state that it settles into.
    fn follow_signature(&mut self, parent: State, accepted: bool) -> State {
        let entry = &self.entries[parent.number()];
        let level = entry.level;
        if let Some(state) = self.by_signature.get(self.signature.as_slice()).filter(|_| level == 0)
        {
            return *state;
        }
        let key = match &self.signature[2..] {
            passed if parent.is_pending() => entry.key.settled(&self.program, passed, accepted),
            reached => entry.key.child(&self.program, reached.to_vec(), accepted),
        };
        let state = self.intern(key, level);
        if level == 0 && self.is_cached(state) && self.reserve(48 + 4 * self.signature.len()) {
            self.by_signature.insert(self.signature.as_slice().into(), state);
        }
        state
    }

    /// Returns the state for `key`, and creates it if necessary. `level` is that of the
    /// parent.
    fn intern(&mut self, mut key: StateKey, level: usize) -> State {
        // The state has the target of such a `**` too. Without the position before it, the node at which
        // `**.id` starts has the same state as those below, and so takes part in their fast scan.
        key.positions
            .retain(|at| key.pending || !self.program.nodes[*at as usize].only_leads_deep());
        // All states below a temporary state must be temporary too. Otherwise two nodes on the
        // current path could use the entry of the same level. The few states without positions are
        // safe to cache, because they lead only to each other.
        match self.known.get(&key) {
            Some(state) if level == 0 || key.positions.is_empty() => return *state,
            _ => {}
        }
        let mut entry = StateEntry::new(key, &self.program);
        let is_cached = entry.key.positions.is_empty() || level == 0 && self.reserve(entry.size());
        let number = if is_cached { self.entries.len() } else { self.entry_of_level(level) };
        let reads_values = self.program.narrowing.is_some() || entry.has_conditions();
        let state = State::new(number, &entry.key, &self.program, reads_values);
        if is_cached {
            self.known.insert(entry.key.clone(), state);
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

    fn is_cached(&self, state: State) -> bool {
        self.entries[state.number()].level == 0
    }

    /// Counts `bytes` towards the size of the cache. Returns false, and counts nothing, if they do
    /// not fit.
    fn reserve(&mut self, bytes: usize) -> bool {
        let has_room = self.cache_size + bytes <= CACHE_LIMIT;
        self.cache_size += if has_room { bytes } else { 0 };
        has_room
    }
}

/// Follows the `select` steps that pass, starting from `reached`, and adds each new position to
/// `found`.
pub(super) fn follow_selects(
    program: &Program,
    reached: &[Position],
    found: &mut Vec<Position>,
    mut passes: impl FnMut(&Condition, Position) -> bool,
) {
    let mut starts = reached.iter().copied();
    let mut next = found.len();
    while let Some(at) = starts.next().or_else(|| found.get(next).copied().inspect(|_| next += 1)) {
        for (_, to) in program.nodes[at as usize].selects.iter().filter(|(it, to)| passes(it, *to))
        {
            found.push(*to);
            let deep = program.nodes[*to as usize].deep;
            found.extend(deep.filter(|deep| reached.binary_search(deep).is_err()));
        }
    }
}

impl StateEntry {
    fn new(key: StateKey, program: &Program) -> Self {
        let mut entry = Self::default();
        if key.pending {
            follow_selects(program, &key.positions, &mut Vec::new(), |condition, _| {
                entry.note_condition(condition);
                true
            });
            return Self { key, ..entry };
        }
        for node in key.positions.iter().map(|at| &program.nodes[*at as usize]) {
            entry.index_end = entry.index_end.max(node.index_end);
            for (selector, to) in &node.edges {
                entry.add(selector, *to);
            }
        }
        let nodes = || key.positions.iter().map(|at| &program.nodes[*at as usize]);
        let mut literals = nodes().flat_map(|node| &node.first_literals);
        let is_plain = nodes().all(|node| node.edges.is_empty() && !node.repeats);
        let sole_step = literals.next().copied().filter(|first| {
            is_plain && !program.options.ignore_case && literals.all(|other| other == first)
        });
        Self { key, sole_step, ..entry }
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

    fn has_conditions(&self) -> bool {
        self.keys.has_conditions() || self.indexes.has_conditions()
    }

    /// Estimates how many bytes the state takes in the cache.
    fn size(&self) -> usize {
        let StateKey { positions, denies, overridden, .. } = &self.key;
        let ids = positions.len() + denies.len() + overridden.len();
        let always = self.keys.always.len() + self.indexes.always.len();
        let tested = self.keys.tested.len() + self.indexes.tested.len();
        2 * size_of::<Self>() + 8 * ids + 4 * always + size_of::<(Selector, Position)>() * tested
    }
}
