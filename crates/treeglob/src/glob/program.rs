//! A compiled list: its rules, and the trie of steps that the matcher runs on.
//!
//! A pattern has one *alternative* for each choice in its braces. A step of digits and a condition
//! each have two *readings*, one for keys and one for indexes. A [`Rule`] is an alternative with
//! one reading chosen for each such step. Rules that start with the same steps share nodes of the
//! trie.

use std::sync::{Arc, OnceLock};

use foldhash::HashMap;

use super::GlobOptions;
use super::condition::Condition;
use super::containment::is_strictly_narrower;
use super::narrowing::Narrowing;
use super::selector::Selector;
use super::syntax::{self, Pattern};
use super::warnings::MatchLog;
use crate::{Error, ErrorKind, Result};

/// How many rules a list may have, once digit steps and conditions are split into their readings.
const MAX_RULES: usize = 100_000;
/// How many steps all rules together may have.
const MAX_STEPS: usize = 2_000_000;

/// Up to this many literal keys, the first filter of [`Literals`] rejects enough other keys.
const SHORT_LIST: usize = 8;

/// The index of a node of the trie in [`Program::nodes`]. The root is 0.
pub(crate) type Position = u32;

/// The immutable part of a [`Glob`](super::Glob), which all its matchers share.
pub(crate) struct Program {
    pub list: String,
    pub options: GlobOptions,
    pub patterns: Vec<Pattern>,
    pub rules: Vec<Rule>,
    pub narrowing: Option<Narrowing>,
    pub nodes: Vec<TrieNode>,
    pub literals: Literals,
    /// The edges of the trie for literal steps. The other edges are in each [`TrieNode`].
    pub literal_edges: HashMap<(Position, Literal), Position>,
    /// Whether a `select` can drop a whole document. That is so if every allow starts with
    /// `select`, or a deny that ends in `select` can match the root.
    pub selects_documents: bool,
    pub has_select: bool,
    pub log: MatchLog,
}

/// One alternative of a pattern, in one reading. Its steps contain no [`Selector::Digits`], and no
/// condition that applies to both keys and indexes.
pub(crate) struct Rule {
    /// The index of its pattern in [`Program::patterns`].
    pub pattern: usize,
    /// The number of its alternative, counted through the whole list.
    pub alternative: usize,
    pub deny: bool,
    pub steps: Vec<Selector>,
    /// The position in the trie at which the rule has matched.
    pub end: Position,
    /// For a deny, the cached result of [`Program::overriders`].
    pub(super) overriders: OnceLock<Vec<u32>>,
}

#[derive(Default)]
pub(crate) struct TrieNode {
    pub parent: Position,
    /// Whether this node is the target of a `**`. If so, every child stays at this position.
    pub repeats: bool,
    /// The target of a `**` from here. It is reached without descending to a child.
    pub deep: Option<Position>,
    /// Each `select` from here, with its target. It is reached without descending to a child.
    pub selects: Vec<(Arc<Condition>, Position)>,
    /// Whether a `select` leads here.
    pub follows_select: bool,
    /// The steps from here that are not literal.
    pub edges: Vec<(Selector, Position)>,
    /// One more than the largest literal index from here, or 0 if there is none.
    pub index_end: usize,
    /// The first two different literal steps from here. Two are enough to know whether there is
    /// exactly one.
    pub first_literals: Vec<Literal>,
    /// The rules that end here.
    pub ends: Vec<u32>,
    /// Whether a further step from here can lead to the end of an allow.
    pub allow_below: bool,
    pub deny_below: bool,
}

impl TrieNode {
    /// Whether the only step from here is a `**`.
    pub fn only_leads_deep(&self) -> bool {
        let has_others =
            !(self.edges.is_empty() && self.first_literals.is_empty() && self.selects.is_empty());
        self.deep.is_some() && !self.repeats && !has_others
    }
}

/// A step that names exactly one child: a key, by its number in [`Literals`], or an index.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Literal {
    Key(u32),
    Index(usize),
}

/// The literal keys of a list, each with a number.
///
/// Most keys of a document are in no pattern. Two bit filters reject such keys without a hash table
/// lookup.
pub(crate) struct Literals {
    /// The first filter: for each mix of a first and a last byte, one bit for each key length modulo 64.
    lengths: [u64; 256],
    /// The second filter: one bit for each hash of a few bytes of a key. It is for lists that are
    /// so long that most bits of `lengths` are set.
    samples: Box<[u64; 2048]>,
    numbers: HashMap<Box<[u8]>, u32>,
    /// For each key, its text and the numbers of the allow rules that contain it.
    pub uses: Vec<(Arc<str>, Vec<u32>)>,
}

impl Literals {
    /// The word and the bit for a key in `lengths`.
    #[inline(always)]
    fn slot(key: &[u8]) -> (usize, u64) {
        let mix = if key.is_empty() { 0 } else { key[0] ^ key[key.len() - 1].rotate_left(3) };
        (mix.into(), 1 << (key.len() % 64))
    }

    /// The word and the bit for a key in `samples`.
    #[inline(always)]
    fn sample(key: &[u8]) -> (usize, u64) {
        let byte = |at: usize| key.get(at).copied().unwrap_or(0);
        let (middle, last) = (key.len() / 2, key.len().wrapping_sub(1));
        let places =
            [0, 1, middle / 2, middle, (middle + key.len()) / 2, last.wrapping_sub(1), last];
        let sample =
            places.iter().fold(key.len() as u64, |all, at| all << 8 | u64::from(byte(*at)));
        let hash = sample.wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 47;
        (hash as usize / 64, 1 << (hash % 64))
    }

    /// The first and quickest part of [`may_have`](Self::may_have).
    #[inline(always)]
    pub fn may_have_length(&self, key: &[u8]) -> bool {
        let (first, length) = Self::slot(key);
        self.lengths[first] & length != 0
    }

    /// A quick test that is true for every literal key, and false for most other keys.
    #[inline(always)]
    pub fn may_have(&self, key: &[u8]) -> bool {
        self.may_have_length(key) && (self.uses.len() <= SHORT_LIST || self.may_have_sample(key))
    }

    #[inline(never)]
    fn may_have_sample(&self, key: &[u8]) -> bool {
        let (word, bit) = Self::sample(key);
        self.samples[word] & bit != 0
    }

    #[inline]
    pub fn find(&self, key: &[u8]) -> Option<u32> {
        if self.may_have(key) { self.numbers.get(key).copied() } else { None }
    }

    fn add(&mut self, key: &Arc<str>) -> u32 {
        self.find(key.as_bytes()).unwrap_or_else(|| {
            let ((first, length), number) = (Self::slot(key.as_bytes()), self.uses.len() as u32);
            self.lengths[first] |= length;
            let (word, bit) = Self::sample(key.as_bytes());
            self.samples[word] |= bit;
            self.numbers.insert(key.as_bytes().into(), number);
            self.uses.push((key.clone(), Vec::new()));
            number
        })
    }
}

impl Program {
    pub fn compile(list: &str, options: &GlobOptions) -> Result<Self> {
        Self::from_patterns(syntax::parse_list(list, options)?, list, options)
    }

    pub fn from_patterns(
        patterns: Vec<Pattern>,
        list: &str,
        options: &GlobOptions,
    ) -> Result<Self> {
        let values = options.value.as_deref().map(|glob| syntax::parse_value(glob, options));
        let narrowing = Narrowing {
            types: options.types.clone(),
            values: values.transpose()?,
            ignore_case: options.ignore_case,
        };
        let rules = rules(&patterns)?;
        let mut program = Self {
            list: list.into(),
            options: options.clone(),
            selects_documents: selects_documents(&rules),
            has_select: rules.iter().flat_map(|rule| &rule.steps).any(Selector::is_select),
            log: MatchLog::new(patterns.iter().map(|pattern| pattern.alternatives.len()).sum()),
            rules,
            patterns,
            narrowing: (!options.types.is_empty() || options.value.is_some()).then_some(narrowing),
            nodes: vec![TrieNode::default()],
            literals: Literals {
                lengths: [0; 256],
                samples: Box::new([0; 2048]),
                numbers: HashMap::default(),
                uses: vec![],
            },
            literal_edges: HashMap::default(),
        };
        #[allow(clippy::mutable_key_type, reason = "a regex is hashed by its text alone")]
        let mut edges = HashMap::default();
        for rule in 0..program.rules.len() {
            program.insert(rule, &mut edges);
        }
        Ok(program)
    }

    /// Adds a rule to the trie. `edges` holds the non-literal edges so far, so that rules can share
    /// them.
    #[allow(clippy::mutable_key_type, reason = "a regex is hashed by its text alone")]
    fn insert(&mut self, number: usize, edges: &mut HashMap<(Position, Selector), Position>) {
        let rule = &mut self.rules[number];
        let mut at: Position = 0;
        let mark = |node: &mut TrieNode| match rule.deny {
            true => node.deny_below = true,
            false => node.allow_below = true,
        };
        for step in &rule.steps {
            let new_node = self.nodes.len() as Position;
            let node = &mut self.nodes[at as usize];
            // A `select` tests this node, so it needs no child, unless it follows a `**`.
            if !step.is_select() || node.repeats {
                mark(node);
            }
            let literal = match step {
                Selector::Key(key) => Some(Literal::Key(self.literals.add(key))),
                Selector::Indexes(indexes) => indexes.as_single().map(Literal::Index),
                _ => None,
            };
            if node.first_literals.len() < 2 {
                node.first_literals.extend(literal);
                node.first_literals.dedup();
            }
            match literal {
                Some(Literal::Key(key)) if !rule.deny => {
                    self.literals.uses[key as usize].1.push(number as u32);
                }
                Some(Literal::Index(index)) => {
                    node.index_end = node.index_end.max(index.saturating_add(1))
                }
                _ => {}
            }
            let next = match (literal, step) {
                (Some(literal), _) => *self.literal_edges.entry((at, literal)).or_insert(new_node),
                (None, Selector::Deep) => *node.deep.get_or_insert(new_node),
                (None, _) => *edges.entry((at, step.clone())).or_insert_with(|| {
                    match step {
                        Selector::Select(condition) => {
                            node.selects.push((condition.clone(), new_node))
                        }
                        _ => node.edges.push((step.clone(), new_node)),
                    }
                    new_node
                }),
            };
            if next == new_node {
                self.nodes.push(TrieNode {
                    parent: at,
                    repeats: *step == Selector::Deep,
                    follows_select: step.is_select(),
                    ..TrieNode::default()
                });
            }
            at = next;
        }
        let end = &mut self.nodes[at as usize];
        if end.repeats {
            mark(end);
        }
        end.ends.push(number as u32);
        rule.end = at;
    }

    /// The allows that are strictly narrower than a deny, in ascending order.
    pub fn overriders(&self, deny: u32) -> &[u32] {
        let deny = &self.rules[deny as usize];
        deny.overriders.get_or_init(|| {
            // A narrower allow contains every literal key of the deny. So it is enough to try the
            // allows that contain the rarest of those keys.
            let users = |step: &Selector| match step {
                Selector::Key(key) => self.literals.find(key.as_bytes()),
                _ => None,
            };
            let users = deny.steps.iter().filter_map(users);
            let rarest =
                users.map(|key| &self.literals.uses[key as usize].1).min_by_key(|uses| uses.len());
            let mut allows =
                rarest.cloned().unwrap_or_else(|| (0..self.rules.len() as u32).collect());
            allows.dedup();
            allows.retain(|allow| {
                let allow = &self.rules[*allow as usize];
                !allow.deny && is_strictly_narrower(&allow.steps, &deny.steps)
            });
            allows
        })
    }

    /// Whether a rule can still match below a node whose positions in the trie are `positions`,
    /// which must be sorted.
    pub fn can_end(&self, rule: u32, positions: &[Position]) -> bool {
        let mut at = self.rules[rule as usize].end;
        // A `select` at one of `positions` has already been evaluated for this node. It is
        // evaluated again for a lower node only if it follows a `**`.
        let mut is_decided = false;
        while is_decided || positions.binary_search(&at).is_err() {
            if at == 0 {
                return false;
            }
            let node = &self.nodes[at as usize];
            at = node.parent;
            is_decided = node.follows_select && !self.nodes[at as usize].repeats;
        }
        true
    }
}

fn selects_documents(rules: &[Rule]) -> bool {
    let starts_with_select = |rule: &Rule| rule.steps.first().is_some_and(Selector::is_select);
    let selects_root = |rule: &Rule| {
        rule.steps.last().is_some_and(Selector::is_select)
            && rule.steps.iter().all(|step| step.is_select() || *step == Selector::Deep)
    };
    rules.iter().filter(|rule| !rule.deny).all(starts_with_select)
        || rules.iter().filter(|rule| rule.deny).any(selects_root)
}

/// Expands the patterns into one rule for each reading of each alternative.
fn rules(patterns: &[Pattern]) -> Result<Vec<Rule>> {
    let (mut rules, mut size) = (Vec::new(), 0);
    let mut alternative = 0;
    for (number, pattern) in patterns.iter().enumerate() {
        for steps in &pattern.alternatives {
            let split_steps = steps.iter().filter(|step| step.readings().is_some()).count();
            let readings = 1_usize << split_steps.min(20);
            size += readings.saturating_mul(steps.len());
            if rules.len() + readings > MAX_RULES || size > MAX_STEPS {
                let message = format!(
                    "the list is too large: the limit is {MAX_RULES} readings and {MAX_STEPS} steps"
                );
                let hint =
                    r#"a digit step or a condition doubles its pattern; [0] and ["0"] do not"#;
                return Err(Error::new(ErrorKind::Limit, message).with_hint(hint));
            }
            rules.extend((0..readings).map(|choice| Rule {
                pattern: number,
                alternative,
                deny: pattern.deny,
                steps: reading(steps, choice),
                end: 0,
                overriders: OnceLock::new(),
            }));
            alternative += 1;
        }
    }
    Ok(rules)
}

/// Returns one reading of the steps. Each bit of `choice` belongs to a step with two readings, and
/// picks the key (0) or the index (1).
fn reading(steps: &[Selector], mut choice: usize) -> Vec<Selector> {
    let pick = |step: &Selector| {
        let Some([key, index]) = step.readings() else { return step.clone() };
        let side = if choice & 1 == 0 { key } else { index };
        choice >>= 1;
        side
    };
    syntax::below_root(steps.iter().map(pick).collect())
}
