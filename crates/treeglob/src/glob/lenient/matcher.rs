//! Runs the trie of a list for `redact`.
//!
//! The states are those of the [`Matcher`](crate::glob::matcher::Matcher). Only the way from one to
//! the next differs: a key is compared in several ways, so the result is cached for each whole key.

use std::cell::Cell;

use foldhash::HashMap;

use crate::format::untyped::split_indexes;
use crate::glob::condition::Condition;
use crate::glob::key_map::KeyMap;
use crate::glob::matcher::{Edge, follow_selects};
use crate::glob::program::{Literal, Position, Program};
use crate::glob::selector::{Indexes, Selector};
use crate::glob::state::{StateKey, child_positions};
use crate::glob::subject::Subject;
use crate::glob::{Glob, State};
use crate::value::children::StepRef;
use crate::value::text::fold_case;

/// The approximate size of the caches, in bytes.
const CACHE_LIMIT: usize = if cfg!(test) { 4096 } else { 1 << 20 };

/// A node whose state is being computed.
pub(crate) trait LenientSubject: Subject {
    /// Whether the node passes a condition. In doubt, it passes that of an allow and fails that of
    /// a deny.
    fn passes(&self, condition: &Condition, is_allow: bool) -> bool;
}

/// The state at one node. It is valid until the next call of [`LenientMatcher::root`].
#[derive(Clone, Copy)]
pub(crate) struct LenientState {
    pub flags: State,
    number: u32,
}

pub(crate) struct LenientMatcher {
    glob: Glob,
    /// The list as the user compiled it.
    exact: Glob,
    is_lenient: bool,
    entries: Vec<StateEntry>,
    known: HashMap<(StateKey, Vec<usize>), LenientState>,
    /// The cached transitions, by the number of the parent and the positions that were reached.
    transitions: HashMap<(u32, Reached), LenientState>,
    /// The state of the root before it is settled, unless it depends on the root's value.
    root: Option<LenientState>,
    /// The state of every root, if none depends on the root's value.
    settled_root: Option<LenientState>,
    cache_size: usize,
    /// Whether a condition has been tested for the current child. Its state then depends on more than
    /// its key, even if its parent has no condition, since a key such as `a.b` takes two steps.
    has_tested: Cell<bool>,
}

struct StateEntry {
    key: StateKey,
    /// The allows that match the node, or else its nearest ancestor that any matches.
    patterns: Vec<usize>,
    by_key: KeyMap<LenientState>,
    /// The state of every element, once computed. Not used if a step tells elements apart.
    any_index: Option<LenientState>,
    tests_indexes: bool,
    reach: usize,
}

/// Where one step of a document leads in the trie.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
struct Reached {
    positions: Vec<Position>,
    /// The rules that match a first part of a key with delimiters.
    ended_before: Vec<u32>,
    /// Whether the node fails a test of type or value.
    is_refused: bool,
}

impl LenientMatcher {
    /// `lenient` is the result of [`Glob::lenient`]. Without it, the list is matched exactly.
    pub fn new(exact: &Glob, lenient: Option<&Glob>) -> Self {
        Self {
            glob: lenient.unwrap_or(exact).clone(),
            exact: exact.clone(),
            is_lenient: lenient.is_some(),
            entries: Vec::new(),
            known: HashMap::default(),
            transitions: HashMap::default(),
            root: None,
            settled_root: None,
            cache_size: 0,
            has_tested: Cell::new(false),
        }
    }

    /// The indexes of the allows that cover a node.
    pub fn patterns(&self, state: LenientState) -> &[usize] {
        &self.entries[state.number as usize].patterns
    }

    /// See [`Matcher::reach`](crate::glob::matcher::Matcher::reach).
    pub fn reach(&self, state: LenientState) -> usize {
        self.entries[state.number as usize].reach
    }

    /// Whether an allow has matched up to this node and goes on below it, other than by a `**`.
    pub fn is_inside_path(&self, state: LenientState) -> bool {
        let positions = self.entries[state.number as usize].key.positions.iter();
        let mut nodes = positions.map(|at| &self.glob.program().nodes[*at as usize]);
        nodes.any(|node| node.allow_below && !node.repeats)
    }

    #[inline]
    pub fn root(&mut self, subject: &impl LenientSubject) -> LenientState {
        if self.cache_size > CACHE_LIMIT {
            *self = Self::new(&self.exact, self.is_lenient.then_some(&self.glob));
        }
        self.settled_root.unwrap_or_else(|| self.new_root(subject))
    }

    fn new_root(&mut self, subject: &impl LenientSubject) -> LenientState {
        let is_refused = self.refuses(subject);
        let root = self.root.unwrap_or_else(|| {
            let above = self.intern(StateKey::default(), Vec::new());
            self.transition(above, Reached { positions: vec![0], is_refused, ended_before: vec![] })
        });
        let settled = self.settled(root, subject);
        let program = self.exact.program();
        self.root = program.narrowing.is_none().then_some(root);
        self.settled_root = self.root.filter(|_| !program.has_select).map(|_| settled);
        settled
    }

    #[inline(always)]
    pub fn child(
        &mut self,
        parent: LenientState,
        edge: Edge<'_>,
        subject: &impl LenientSubject,
    ) -> LenientState {
        let entry = &self.entries[parent.number as usize];
        let known = match edge {
            Edge::Key(key) => entry.by_key.get(key),
            Edge::Index(..) => entry.any_index,
        };
        let state = known.unwrap_or_else(|| self.new_child(parent, edge, subject));
        if state.flags.is_pending() { self.settled(state, subject) } else { state }
    }

    /// The state of an XML element that is not repeated. The allows also see it as an array of one.
    pub fn single_element(
        &mut self,
        parent: LenientState,
        name: &str,
        subject: &impl LenientSubject,
    ) -> LenientState {
        let from = &self.entries[parent.number as usize].key.positions;
        let mut reached = self.follow_key(from, name, subject);
        let array = child_positions(self.glob.program(), from, reached.positions.clone());
        let step = StepRef::Index(0, 1);
        reached.positions.extend(self.follow(&self.of_allows(array), step, Some(subject)));
        self.settled_child(parent, reached, subject)
    }

    /// The state of an XML element at `step` of an array. The allows also see it without its index.
    pub fn repeated_element(
        &mut self,
        parent: LenientState,
        name: &str,
        array: LenientState,
        step: StepRef<'_>,
        subject: &impl LenientSubject,
    ) -> LenientState {
        let positions = |state: LenientState| &self.entries[state.number as usize].key.positions;
        let by_name = self.follow_key(positions(parent), name, subject);
        // Such a state has lost its denies, so they are found again from the parent.
        if array.flags.allows_none() {
            return self.settled_child(parent, by_name, subject);
        }
        let mut reached = self.of_allows(by_name.positions);
        reached.extend(self.follow(positions(array), step, Some(subject)));
        self.settled_child(array, Reached { positions: reached, ..Reached::default() }, subject)
    }

    fn settled_child(
        &mut self,
        parent: LenientState,
        reached: Reached,
        subject: &impl LenientSubject,
    ) -> LenientState {
        let is_refused = self.refuses(subject);
        let state = self.transition(parent, Reached { is_refused, ..reached });
        self.settled(state, subject)
    }

    /// Leaves out the positions of denies.
    fn of_allows(&self, mut positions: Vec<Position>) -> Vec<Position> {
        positions.retain(|at| leads_to_allow(self.glob.program(), *at));
        positions
    }

    #[inline(never)]
    fn new_child(
        &mut self,
        parent: LenientState,
        edge: Edge<'_>,
        subject: &impl LenientSubject,
    ) -> LenientState {
        self.has_tested.set(false);
        let from = &self.entries[parent.number as usize].key.positions;
        let reached = match edge {
            Edge::Key(key) => self.follow_key(from, &String::from_utf8_lossy(key), subject),
            Edge::Index(index, from_end) => {
                let step = StepRef::Index(index, index + from_end);
                Reached { positions: self.follow(from, step, Some(subject)), ..Reached::default() }
            }
        };
        let state =
            self.transition(parent, Reached { is_refused: self.refuses(subject), ..reached });
        let entry = &mut self.entries[parent.number as usize];
        match edge {
            _ if parent.flags.looks_at_children() || self.has_tested.get() => {}
            _ if self.cache_size > CACHE_LIMIT => {}
            Edge::Key(key) => {
                self.cache_size += 48 + key.len();
                entry.by_key.insert(key, state);
            }
            Edge::Index(..) => entry.any_index = (!entry.tests_indexes).then_some(state),
        }
        state
    }

    /// Follows a key as one step, and also as the steps between its delimiters. After a `**`, its last
    /// word counts too, as in `old pin`, and in the XML names `@pin` and `wsse:pin`.
    fn follow_key<S: LenientSubject>(&self, from: &[Position], key: &str, subject: &S) -> Reached {
        let program = self.glob.program();
        let mut reached = Reached::default();
        let delimiter = program.options.delimiter.as_str();
        if let Some((parents, last)) = key.rsplit_once(delimiter).filter(|_| self.is_lenient) {
            let steps = Vec::from_iter(parents.split(delimiter).chain([last]).map(StepRef::Key));
            self.follow_steps(from.to_vec(), &steps, subject, &mut reached);
        }
        if let Some((_, word)) =
            key.trim_end().rsplit_once([' ', '@', ':']).filter(|_| self.is_lenient)
        {
            let mut deep = from.to_vec();
            deep.retain(|at| program.nodes[*at as usize].repeats && leads_to_allow(program, *at));
            reached.positions.extend(self.follow(&deep, StepRef::Key(word), Some(subject)));
        }
        if self.is_lenient && key.contains(']') {
            self.follow_with_indexes(from, key, subject, &mut reached);
        }
        reached.positions.extend(self.follow(from, StepRef::Key(key), Some(subject)));
        reached
    }

    /// Follows the allows through a key such as `users[0].pin`, as keys and indexes.
    fn follow_with_indexes<S: LenientSubject>(
        &self,
        from: &[Position],
        key: &str,
        subject: &S,
        reached: &mut Reached,
    ) {
        let program = self.glob.program();
        let mut steps = Vec::new();
        for (name, indexes) in key.split(program.options.delimiter.as_str()).map(split_indexes) {
            steps.push(StepRef::Key(name));
            // The length is not known, so each element counts as the last.
            steps.extend(indexes.into_iter().map(|index| StepRef::Index(index, index + 1)));
        }
        self.follow_steps(self.of_allows(from.to_vec()), &steps, subject, reached);
    }

    /// Follows the steps that one key stands for. Only the last leads to a node, `subject`.
    fn follow_steps<S: LenientSubject>(
        &self,
        mut at: Vec<Position>,
        steps: &[StepRef<'_>],
        subject: &S,
        reached: &mut Reached,
    ) {
        let program = self.glob.program();
        let Some((last, parents)) = steps.split_last() else { return };
        for step in parents {
            at = child_positions(program, &at, self.follow(&at, *step, None::<&S>));
            reached.ended_before.extend(ended(program, &at));
            reached.ended_before.sort_unstable();
            reached.ended_before.dedup();
        }
        reached.positions.extend(self.follow(&at, *last, Some(subject)));
        reached.positions.extend(at.iter().filter(|at| program.nodes[**at as usize].repeats));
    }

    /// Returns the positions that one step leads to. Without a subject, no condition passes.
    fn follow(
        &self,
        from: &[Position],
        step: StepRef<'_>,
        subject: Option<&impl LenientSubject>,
    ) -> Vec<Position> {
        let program = self.glob.program();
        let mut reached = Vec::new();
        for at in from {
            let node = &program.nodes[*at as usize];
            let ignore_case =
                self.exact.program().options.ignore_case || self.is_lenient && node.allow_below;
            let literal = match step {
                _ if node.first_literals.is_empty() => None,
                StepRef::Key(key) if ignore_case => program
                    .literals
                    .find(String::from_iter(fold_case(key)).as_bytes())
                    .map(Literal::Key),
                StepRef::Key(key) => program.literals.find(key.as_bytes()).map(Literal::Key),
                StepRef::Index(index, _) => Some(Literal::Index(index)),
            };
            reached.extend(literal.and_then(|it| program.literal_edges.get(&(*at, it))));
            for (selector, to) in &node.edges {
                let passes = |it: &Condition| {
                    self.has_tested.set(self.has_tested.get() || subject.is_some());
                    subject.is_some_and(|subject| subject.passes(it, leads_to_allow(program, *to)))
                };
                reached.extend(selector.fits(step, ignore_case, passes).then_some(*to));
            }
        }
        reached
    }

    /// Evaluates the `select` steps of a pending state.
    #[inline(never)]
    fn settled(&mut self, state: LenientState, subject: &impl LenientSubject) -> LenientState {
        if !state.flags.is_pending() {
            return state;
        }
        let program = self.glob.program();
        let from = &self.entries[state.number as usize].key.positions;
        let mut reached = Reached { is_refused: self.refuses(subject), ..Reached::default() };
        follow_selects(program, from, &mut reached.positions, |condition, to| {
            subject.passes(condition, leads_to_allow(program, to))
        });
        self.transition(state, reached)
    }

    fn refuses(&self, subject: &impl Subject) -> bool {
        self.glob.program().narrowing.as_ref().is_some_and(|it| !it.passes(subject))
    }

    /// Returns the state of a child, or the state that a pending one settles into.
    fn transition(&mut self, from: LenientState, reached: Reached) -> LenientState {
        let cache_key = (from.number, reached);
        if let Some(state) = self.transitions.get(&cache_key) {
            return *state;
        }
        let Reached { positions, ended_before, is_refused } = &cache_key.1;
        let program = self.glob.program();
        let entry = &self.entries[from.number as usize];
        let (key, all) = if from.flags.is_pending() {
            let all = [&entry.key.positions[..], positions].concat();
            (entry.key.settled(program, positions, !is_refused), all)
        } else {
            let parent = entry.key.after_rules(program, ended_before, !is_refused);
            let all = child_positions(program, &entry.key.positions, positions.clone());
            (parent.child(program, positions.clone(), !is_refused), all)
        };
        let own = ended(program, &all).filter(|_| key.matched);
        let rules = own.chain(ended_before.iter().copied()).map(|it| &program.rules[it as usize]);
        let mut patterns: Vec<_> = rules.filter(|it| !it.deny).map(|it| it.pattern).collect();
        patterns.sort_unstable();
        patterns.dedup();
        if patterns.is_empty() {
            patterns.clone_from(&entry.patterns);
        }
        let state = self.intern(key, patterns);
        if self.cache_size <= CACHE_LIMIT {
            self.cache_size += 80 + 4 * (positions.len() + ended_before.len());
            self.transitions.insert(cache_key, state);
        }
        state
    }

    fn intern(&mut self, key: StateKey, patterns: Vec<usize>) -> LenientState {
        let program = self.glob.program();
        *self.known.entry((key, patterns)).or_insert_with_key(|(key, patterns)| {
            let nodes = || key.positions.iter().map(|at| &program.nodes[*at as usize]);
            let selectors = || nodes().flat_map(|node| &node.edges).map(|(selector, _)| selector);
            let reads_values =
                program.narrowing.is_some() || selectors().any(|it| it.condition().is_some());
            self.cache_size += 2 * size_of::<StateEntry>() + 8 * key.positions.len();
            self.entries.push(StateEntry {
                key: key.clone(),
                patterns: patterns.clone(),
                by_key: KeyMap::default(),
                any_index: None,
                reach: selectors().map(reach).max().unwrap_or(0),
                tests_indexes: nodes().any(|node| node.index_end > 0)
                    || selectors().any(|it| matches!(it, Selector::Indexes(_))),
            });
            let number = self.entries.len() as u32 - 1;
            LenientState { flags: State::new(0, key, program, reads_values), number }
        })
    }
}

fn reach(selector: &Selector) -> usize {
    match selector {
        Selector::Indexes(Indexes::ALL) => 0,
        Selector::Indexes(indexes) => indexes.reach(),
        _ => 0,
    }
}

/// The rules that end at these positions.
fn ended(program: &Program, positions: &[Position]) -> impl Iterator<Item = u32> {
    positions.iter().flat_map(|at| &program.nodes[*at as usize].ends).copied()
}

/// Whether an allow ends at or below a position.
fn leads_to_allow(program: &Program, at: Position) -> bool {
    let node = &program.nodes[at as usize];
    node.allow_below
        || node.ends.iter().any(|rule| !program.rules[*rule as usize].deny)
        || node.selects.iter().any(|(_, to)| leads_to_allow(program, *to))
}
