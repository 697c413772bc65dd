//! Pairs the equal elements of two arrays, where the order of elements does not count at any depth.

use std::collections::VecDeque;

use foldhash::HashMap;

use crate::Value;
use crate::ops::pairing::ElementMatch;
use crate::value::ensure_stack;
use crate::value::meaning::yaml11_text;

/// Returns what became of each old element, in order, and then the new elements that are left over.
pub(super) fn match_bags(old: &[Value], new: &[Value], sees_tags: bool) -> Vec<ElementMatch> {
    let mut classes = Classes { numbers: HashMap::default(), sees_tags };
    let mut unpaired = HashMap::<usize, VecDeque<usize>>::default();
    for (to, element) in new.iter().enumerate() {
        unpaired.entry(classes.of(element)).or_default().push_back(to);
    }
    let pair = |(from, element)| {
        let to = unpaired.get_mut(&classes.of(element)).and_then(VecDeque::pop_front);
        to.map_or(ElementMatch::Removed(from), |to| ElementMatch::Kept(from, to))
    };
    let mut matches = Vec::from_iter(old.iter().enumerate().map(pair));
    let mut added = Vec::from_iter(unpaired.into_values().flatten());
    added.sort_unstable();
    matches.extend(added.into_iter().map(ElementMatch::Added));
    matches
}

/// Gives equal values the same number. A container is described by the numbers of its children, so
/// each node is looked at once.
struct Classes<'v> {
    numbers: HashMap<(Content<'v>, YamlMeaning<'v>), usize>,
    sees_tags: bool,
}

/// The children of a container are sorted.
#[derive(PartialEq, Eq, Hash)]
enum Content<'v> {
    Scalar(&'v Value),
    Array(Box<[usize]>),
    Object(Box<[(&'v str, usize)]>),
}

/// A node's tag, and whether YAML 1.1 reads it as another value.
type YamlMeaning<'v> = (Option<&'v str>, bool);

impl<'v> Classes<'v> {
    fn of(&mut self, node: &'v Value) -> usize {
        let content = match node.bare() {
            Value::Array(array) => {
                Content::Array(ensure_stack(|| sorted(array.iter().map(|child| self.of(child)))))
            }
            Value::Object(map) => Content::Object(ensure_stack(|| {
                sorted(map.iter().map(|(key, child)| (key, self.of(child))))
            })),
            scalar => Content::Scalar(scalar),
        };
        let meaning = match self.sees_tags {
            true => (node.significant_tag(), yaml11_text(node).is_some()),
            false => (None, false),
        };
        let next = self.numbers.len();
        *self.numbers.entry((content, meaning)).or_insert(next)
    }
}

fn sorted<T: Ord>(items: impl Iterator<Item = T>) -> Box<[T]> {
    let mut items = Box::from_iter(items);
    items.sort_unstable();
    items
}
