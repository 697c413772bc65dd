//! Turns the tree of elements into a value.

use super::entities::{Place, normalized};
use super::tree::{Element, ElementId, ROOT, XmlTree};
use crate::format::encoding::read_text;
use crate::format::untyped::{TEXT, scalar};
use crate::format::{Bytes, Values};
use crate::glob::State;
use crate::glob::matcher::Matcher;
use crate::value::children::StepRef;
use crate::value::ensure_stack;
use crate::{Error, ErrorKind, Map, ReadOptions, Result, Value};

pub(crate) fn read<'a>(bytes: Bytes<'a>, options: &ReadOptions) -> Result<Values<'a>> {
    let text = read_text(bytes)?;
    let tree = XmlTree::parse(&text)?;
    let name = tree.elements[ROOT].name;
    let mut document = Value::from(Map::from_iter([(name, tree.value(ROOT, options.csv.strings))]));
    if let Some(lists) = &options.xml.lists {
        let mut matcher = lists.matcher();
        let state = matcher.root(&document);
        // There is only one root element, so that is never a list.
        if let Some(root) = document.as_object_mut().and_then(|members| members.get_mut(name)) {
            let state = matcher.child(state, StepRef::Key(name).edge(), &*root);
            make_lists(&mut matcher, [state; 2], root);
        }
    }
    Ok(Box::new([Ok(document)].into_iter()))
}

impl XmlTree<'_> {
    fn value(&self, id: ElementId, strings: bool) -> Value {
        let element = &self.elements[id];
        let text = self.text_of(element);
        if element.attributes.is_empty() && element.children.is_empty() {
            return scalar(&text, strings);
        }
        let mut members = Map::new();
        for attribute in &element.attributes {
            members.insert(["@", attribute.name].concat(), scalar(&attribute.value, strings));
        }
        if !text.is_empty() {
            members.insert(TEXT, scalar(&text, strings));
        }
        for (name, group) in self.groups(id) {
            let value = |id: &ElementId| ensure_stack(|| self.value(*id, strings));
            match &group[..] {
                [only] => members.insert(name, value(only)),
                _ => members.insert(name, group.iter().map(value).collect::<Value>()),
            };
        }
        members.into()
    }

    /// Joins the pieces of an element's text. White space that is only layout is left out: that at
    /// both ends if there are children, and that of an otherwise empty element of several lines.
    fn text_of(&self, element: &Element<'_>) -> String {
        let mut filled = element.filled_texts().map(|piece| &piece.trimmed);
        let first = filled.next();
        let kept = match (first, filled.next_back().or(first)) {
            (Some(first), Some(last)) if !element.children.is_empty() => first.start..last.end,
            (None, _) if !element.children.is_empty() => return String::new(),
            _ => element.span.clone(),
        };
        let mut text = String::new();
        for piece in &element.texts {
            let before = piece.span.start.max(kept.start)..piece.trimmed.start.min(kept.end);
            let after = piece.trimmed.end..piece.span.end.min(kept.end);
            let [before, after] = [before, after]
                .map(|range| normalized(self.text.get(range).unwrap_or_default(), Place::Text));
            text.extend([&*before, &piece.value, &after]);
        }
        if first.is_none() && text.contains('\n') { String::new() } else { text }
    }
}

/// Returns a warning if a value cannot show the order of some element's content.
pub(crate) fn lost_order(text: &str) -> Option<Error> {
    let XmlTree { elements, .. } = XmlTree::parse(text).ok()?;
    let is_mixed = |element: &&Element<'_>| {
        let first_child = element.children.first().map(|id| elements[*id].span.start);
        let last_text = element.filled_texts().next_back().map(|piece| piece.span.start);
        let mut runs = element.children.chunk_by(|a, b| elements[*a].name == elements[*b].name);
        let mut names = foldhash::HashSet::default();
        first_child.is_some() && last_text > first_child
            || runs.any(|run| !names.insert(elements[run[0]].name))
    };
    let element = elements.iter().find(is_mixed)?;
    let message = "the content of this element changes its order: new XML has the text first, and \
                   children of one name together";
    let warning = Error::new(ErrorKind::Unsupported, message)
        .with_hint("an edit such as `remove` keeps the order");
    Some(warning.at_offset(text.as_bytes(), element.span.start))
}

/// Puts each selected child of an element into an array, at any depth. The first state is for paths
/// with the indexes of arrays, and the second for paths of names alone.
fn make_lists(matcher: &mut Matcher, states: [State; 2], element: &mut Value) {
    let Some(members) = element.as_object_mut() else { return };
    if !states.iter().any(|state| state.may_select_below()) {
        return;
    }
    for (name, child) in members.iter_mut().filter(|(key, _)| !key.starts_with(['@', '$'])) {
        let [indexed, named] =
            states.map(|state| matcher.child(state, StepRef::Key(name).edge(), &*child));
        if child.as_array().is_none() && (indexed.is_selected() || named.is_selected()) {
            *child = vec![std::mem::take(child)].into();
        }
        let Some(array) = child.as_array_mut() else {
            ensure_stack(|| make_lists(matcher, [indexed, named], child));
            continue;
        };
        let length = array.len();
        for (index, element) in array.iter_mut().enumerate() {
            let indexed = matcher.child(indexed, StepRef::Index(index, length).edge(), &*element);
            ensure_stack(|| make_lists(matcher, [indexed, named], element));
        }
    }
}
