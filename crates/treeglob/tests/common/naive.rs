//! Random lists, and the rules of the language read as plainly as possible.

use std::fmt;

use fastrand::Rng;
use treeglob::{Path, Step, Value};

use super::naive_condition::Condition;
use super::pick;

/// One step of a pattern. Each has one reading, so a pattern is its own only alternative.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Part {
    Key(&'static str),
    Any,
    Deep,
    AnyIndex,
    Index(usize),
    FromEnd(usize),
    StartsWithA,
    /// `[a=1]`.
    AIsOne,
    /// A condition in brackets.
    Where(&'static Condition),
    Select(&'static Condition),
}

const SIMPLE: &[Part] = &[
    Part::Key("a"),
    Part::Key("a"),
    Part::Key("b"),
    Part::Key("b"),
    Part::Any,
    Part::Deep,
    Part::Deep,
    Part::AnyIndex,
    Part::Index(0),
];
const OTHERS: &[Part] =
    &[Part::Key("ab"), Part::FromEnd(1), Part::FromEnd(2), Part::StartsWithA, Part::AIsOne];

/// A step with all that a pattern can ask about it.
#[derive(Clone)]
pub struct Edge<'v> {
    step: Step,
    from_end: usize,
    /// The node that the step leads to.
    node: &'v Value,
}

impl Part {
    fn fits(self, edge: &Edge) -> bool {
        match (self, &edge.step) {
            (Self::Any, _) => true,
            (Self::AIsOne, _) => {
                let a = edge.node.as_object().and_then(|map| map.get("a"));
                a.is_some_and(|a| *a == 1.into() || *a == "1".into())
            }
            (Self::Where(condition), _) => condition.passes(edge.node),
            (Self::Key(wanted), Step::Key(key)) => wanted == key,
            (Self::StartsWithA, Step::Key(key)) => key.starts_with('a'),
            (Self::AnyIndex, Step::Index(_)) => true,
            (Self::Index(wanted), Step::Index(index)) => wanted == *index,
            (Self::FromEnd(wanted), Step::Index(_)) => wanted == edge.from_end,
            _ => false,
        }
    }
}

/// Whether the parts take just these edges, which start at `node`.
fn fit(parts: &[Part], node: &Value, edges: &[Edge]) -> bool {
    let after_edge = |parts| fit(parts, edges[0].node, &edges[1..]);
    match parts {
        [] => edges.is_empty(),
        [Part::Select(condition), rest @ ..] => condition.passes(node) && fit(rest, node, edges),
        [Part::Deep, rest @ ..] => fit(rest, node, edges) || !edges.is_empty() && after_edge(parts),
        [part, rest @ ..] => !edges.is_empty() && part.fits(&edges[0]) && after_edge(rest),
    }
}

fn ends_in_select(pattern: &[Part]) -> bool {
    matches!(pattern.last(), Some(Part::Select(_)))
}

/// Only `select` matches the root.
fn matches(pattern: &[Part], root: &Value, edges: &[Edge]) -> bool {
    let descents =
        pattern.split(|part| matches!(part, Part::Select(_))).filter(|it| !it.is_empty());
    let may_match_root = ends_in_select(pattern) || descents.count() > 1;
    (may_match_root || !edges.is_empty()) && fit(pattern, root, edges)
}

fn covers(pattern: &[Part], root: &Value, edges: &[Edge]) -> bool {
    (0..=edges.len()).any(|length| matches(pattern, root, &edges[..length]))
}

/// The nodes that the path of a condition matches.
pub fn nodes_at<'v>(path: &[Part], root: &'v Value) -> Vec<&'v Value> {
    let mut all = Vec::new();
    gather(root, Vec::new(), &mut all);
    all.retain(|edges| matches(path, root, edges));
    all.iter().map(|edges| edges.last().map_or(root, |edge| edge.node)).collect()
}

/// Whether `wide` covers all that `narrow` does, by trying each path that `narrow` matches, with
/// steps that no simple pattern names in the places of its wildcards.
fn contains(wide: &[Part], narrow: &[Part]) -> bool {
    let edge = |step| Edge { step, from_end: 9, node: &Value::Null };
    let (key, index) = (edge("other".into()), edge(7.into()));
    let mut paths = vec![Vec::new()];
    for part in narrow {
        let choices: Vec<Vec<Edge>> = match *part {
            Part::Key(name) => vec![vec![edge(name.into())]],
            Part::Index(place) => vec![vec![edge(place.into())]],
            Part::AnyIndex => vec![vec![index.clone()]],
            Part::Any => vec![vec![key.clone()], vec![index.clone()]],
            _ => (0..=4).flat_map(|n| [vec![key.clone(); n], vec![index.clone(); n]]).collect(),
        };
        let longer = |path: &Vec<Edge<'static>>| {
            choices.iter().map(|more| [&path[..], more].concat()).collect::<Vec<_>>()
        };
        paths = paths.iter().flat_map(longer).collect();
    }
    paths.iter().all(|path| path.is_empty() || covers(wide, &Value::Null, path))
}

pub struct List {
    pub allows: Vec<Vec<Part>>,
    pub denies: Vec<Vec<Part>>,
}

impl List {
    /// A list with any kind of step.
    pub fn random(rng: &mut Rng) -> Self {
        Self::of(rng, &[SIMPLE, OTHERS].concat(), 3)
    }

    /// A list for which [`contains`] is exact: it has only simple steps, or no deny.
    pub fn decidable(rng: &mut Rng) -> Self {
        if rng.u8(..3) > 0 {
            Self::of(rng, SIMPLE, 3)
        } else {
            Self::of(rng, &[SIMPLE, OTHERS].concat(), 1)
        }
    }

    /// A list with conditions and `select`, in its allows and its denies.
    pub fn with_conditions(rng: &mut Rng) -> Self {
        let mut list = Self::of(rng, SIMPLE, 3);
        for part in list.allows.iter_mut().chain(&mut list.denies).flatten() {
            match rng.u8(..5) {
                0 => *part = Part::Where(Condition::random(rng, 2)),
                1 => *part = Part::Select(Condition::random(rng, 2)),
                _ => {}
            }
        }
        list
    }

    /// As [`with_conditions`](Self::with_conditions), but no allow is narrower than a deny.
    pub fn decidable_with_conditions(rng: &mut Rng) -> Self {
        let list = Self::with_conditions(rng);
        match rng.bool() {
            true => Self { denies: Vec::new(), ..list },
            false => Self { allows: vec![vec![Part::Any]], denies: list.allows },
        }
    }

    /// Whether `filter` writes nothing for the document.
    pub fn turns_away(&self, document: &Value) -> bool {
        let fails_at_start = |allow: &Vec<Part>| {
            let selects = allow.iter().take_while(|part| matches!(part, Part::Select(_))).count();
            !fit(&allow[..selects], document, &[])
        };
        self.allows.iter().all(fails_at_start)
            || self.denies.iter().any(|deny| ends_in_select(deny) && matches(deny, document, &[]))
    }

    fn of(rng: &mut Rng, parts: &[Part], deny_bound: usize) -> Self {
        let (allows, denies) = (rng.usize(1..4), rng.usize(..deny_bound));
        let mut pattern = |_| (0..rng.usize(1..4)).map(|_| pick(rng, parts)).collect();
        Self {
            allows: (0..allows).map(&mut pattern).collect(),
            denies: (0..denies).map(&mut pattern).collect(),
        }
    }

    pub fn patterns(&self) -> Vec<String> {
        let allows = self.allows.iter().map(|parts| spell(parts));
        allows.chain(self.denies.iter().map(|parts| format!("!{}", spell(parts)))).collect()
    }

    /// Each node's path, whether it is allowed, and whether it is selected, in document order.
    pub fn judge(&self, document: &Value) -> Vec<(Path, bool, bool)> {
        let narrower = |allow: &[Part], deny| {
            allow != [Part::Any] && contains(deny, allow) && !contains(allow, deny)
        };
        let overriders: Vec<Vec<_>> = (self.denies.iter())
            .map(|deny| self.allows.iter().filter(|allow| narrower(allow, deny)).collect())
            .collect();
        let verdict = |edges: Vec<Edge>| {
            let holds = |(deny, overriders): (&Vec<Part>, &Vec<&Vec<Part>>)| {
                covers(deny, document, &edges)
                    && !overriders.iter().any(|allow| covers(allow, document, &edges))
            };
            let allowed = self.allows.iter().any(|allow| covers(allow, document, &edges))
                && !self.denies.iter().zip(&overriders).any(holds);
            let matched = self.allows.iter().any(|allow| matches(allow, document, &edges));
            (edges.into_iter().map(|edge| edge.step).collect(), allowed, allowed && matched)
        };
        let mut nodes = Vec::new();
        gather(document, Vec::new(), &mut nodes);
        nodes.into_iter().map(verdict).collect()
    }
}

fn gather<'v>(node: &'v Value, edges: Vec<Edge<'v>>, nodes: &mut Vec<Vec<Edge<'v>>>) {
    nodes.push(edges.clone());
    let count = node.entries().count();
    for (place, (step, child)) in node.entries().enumerate() {
        let edge = Edge { step, from_end: count - place, node: child };
        gather(child, [&edges[..], &[edge]].concat(), nodes);
    }
}

pub fn spell(parts: &[Part]) -> String {
    let step = |part: &Part| match part {
        Part::Key(key) => format!(".{key}"),
        Part::Any => ".*".into(),
        Part::Deep => ".**".into(),
        Part::StartsWithA => ".a*".into(),
        Part::AnyIndex => "[*]".into(),
        Part::Index(index) => format!("[{index}]"),
        Part::FromEnd(distance) => format!("[-{distance}]"),
        Part::AIsOne => "[a=1]".into(),
        Part::Where(condition) => format!("[{condition}]"),
        Part::Select(condition) => format!(".select({condition})"),
    };
    parts.iter().map(step).collect::<String>().trim_start_matches('.').into()
}

impl fmt::Display for List {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.patterns().join(", "))
    }
}
