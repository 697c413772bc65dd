//! Warns of keys that a list seems to name but does not, because they carry a mark: the `@` of an XML
//! attribute, or the index in a properties key such as `hosts[0]`.

use super::matcher::Matcher;
use super::{Glob, State};
use crate::format::untyped::split_indexes;
use crate::value::children::{StepRef, children};
use crate::value::ensure_stack;
use crate::{Error, ErrorKind, Format, Path, Value};

/// A key that a pattern can match only by a wildcard.
const OTHER_NAME: &str = "\0";

/// Which patterns get the warning.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Patterns {
    All,
    Denies,
}

/// Returns the warning for the first node that the list would treat otherwise without such a mark.
pub(crate) fn warning(
    list: &Glob,
    patterns: Patterns,
    format: Format,
    document: &Value,
) -> Option<Error> {
    let has_denies = || list.program().patterns.iter().any(|pattern| pattern.deny);
    if !format.has_own_text() || patterns == Patterns::Denies && !has_denies() {
        return None;
    }
    let mut matcher = list.matcher();
    let root = matcher.root(document);
    let is_xml = format == Format::Xml;
    let mut search = Search { matcher: &mut matcher, patterns, is_xml, path: Path::root() };
    if !search.finds(document, [root; 3]) {
        return None;
    }
    let (message, hint) = match is_xml {
        true => (
            "a pattern has the name of this attribute, but does not match it",
            "an attribute needs its @, as in **.{id,@id}",
        ),
        false => (
            "a pattern does not match this key, because the index in it is a part of the key",
            r#"name the whole key, as in ["hosts[0]"], or use a wildcard, as in hosts*"#,
        ),
    };
    Some(Error::new(ErrorKind::Pattern, message).with_hint(hint).with_path(search.path))
}

struct Search<'m> {
    matcher: &'m mut Matcher,
    patterns: Patterns,
    is_xml: bool,
    /// The path of the current node, and in the end of the one that was found.
    path: Path,
}

impl Search<'_> {
    /// The states are those for the path as it is read, for the path without its marks, and for that
    /// path with other names. The last shows whether the list cares about the names at all.
    fn finds(&mut self, node: &Value, states: [State; 3]) -> bool {
        if node.is_leaf() {
            let [as_read, unmarked, renamed] = states.map(State::is_allowed);
            let is_wanted = self.patterns == Patterns::All || as_read;
            return is_wanted && unmarked != as_read && unmarked != renamed;
        }
        if states.iter().all(|it| it.allows_none()) || states.iter().all(|it| it.allows_all()) {
            return false;
        }
        children(node).any(|(step, child)| {
            let unmarked = self.without_marks(node, step);
            let mut follow =
                |state, step: StepRef<'_>| self.matcher.child(state, step.edge(), child);
            let states = match unmarked {
                None => states.map(|state| follow(state, step)),
                Some((name, indexes)) => {
                    let as_read = follow(states[0], step);
                    let [unmarked, renamed] =
                        [(states[1], name), (states[2], OTHER_NAME)].map(|(state, name)| {
                            let indexes = indexes.iter().map(|at| StepRef::Index(*at, at + 1));
                            [StepRef::Key(name)].into_iter().chain(indexes).fold(state, &mut follow)
                        });
                    [as_read, unmarked, renamed]
                }
            };
            self.path.push(step);
            let is_found = ensure_stack(|| self.finds(child, states));
            if !is_found {
                self.path.pop();
            }
            is_found
        })
    }

    /// Returns the name and the indexes in a key that has a mark.
    fn without_marks<'k>(
        &self,
        parent: &Value,
        step: StepRef<'k>,
    ) -> Option<(&'k str, Vec<usize>)> {
        let StepRef::Key(key) = step else { return None };
        if !self.is_xml {
            return Some(split_indexes(key)).filter(|(_, indexes)| !indexes.is_empty());
        }
        let name = key.strip_prefix('@')?;
        // If a child element has that name, the pattern is meant for it.
        (!parent.as_object()?.contains_key(name)).then_some((name, Vec::new()))
    }
}
