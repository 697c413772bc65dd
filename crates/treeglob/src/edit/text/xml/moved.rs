//! Writes new elements. One that was moved or copied gets its old text, and so keeps its comments
//! and the order of its content, which its value does not have.

use foldhash::HashMap;

use super::editor::{XmlEditor, rename};
use super::layout::indentation;
use crate::edit::change::{Change, Origin};
use crate::edit::text::revision::Revision;
use crate::edit::text::splices::Splices;
use crate::format::untyped::is_element;
use crate::format::xml::escape;
use crate::format::xml::print::elements;
use crate::format::xml::tree::{Element, ElementId, ROOT, XmlTree};
use crate::value::{ensure_stack, identical};
use crate::{Result, Value};

/// The old element that each part of a new value is a copy of, by the address of that part.
pub(super) struct Sources(HashMap<*const Value, ElementId>);

impl Sources {
    pub fn of(tree: &XmlTree<'_>, revision: &Revision) -> Self {
        let mut sources = HashMap::default();
        let mut old_ids = HashMap::default();
        for change @ Change { origins, .. } in &revision.changes {
            for Origin { part, from } in origins {
                if old_ids.is_empty()
                    && let Some((_, root)) = revision.before.entries().next()
                {
                    note_ids(tree, ROOT, root, &mut old_ids);
                }
                let new = change.new_value().and_then(|new| new.get(part));
                let (Some(new), Some(old)) = (new, revision.before.get(from)) else { continue };
                for (new, old) in elements(new).iter().zip(elements(old)) {
                    if let Some(id) = old_ids.get(&std::ptr::from_ref(old))
                        && identical(old, new)
                    {
                        sources.insert(std::ptr::from_ref(new), *id);
                    }
                }
            }
        }
        Self(sources)
    }

    fn get(&self, new: &Value) -> Option<ElementId> {
        self.0.get(&std::ptr::from_ref(new)).copied()
    }
}

/// Notes the id of an element and of all below it, by the addresses of their values.
fn note_ids(
    tree: &XmlTree<'_>,
    id: ElementId,
    value: &Value,
    ids: &mut HashMap<*const Value, ElementId>,
) {
    ids.insert(value, id);
    let groups = value.as_object().into_iter().flatten().filter(|(key, _)| is_element(key));
    for ((_, values), group) in groups.zip(tree.groups(id).values()) {
        for (value, id) in elements(values).iter().zip(group) {
            ensure_stack(|| note_ids(tree, *id, value, ids));
        }
    }
}

impl XmlEditor<'_> {
    /// Returns the text of a new element. `indent` is that of its line, if it starts one.
    pub fn new_element(&self, name: &str, value: &Value, indent: Option<&str>) -> Result<String> {
        let mut text = String::new();
        let old_text = |name: &str, value: &Value, indent: Option<&str>| {
            self.sources.get(value).map(|id| self.copy(id, name, indent))
        };
        self.style.element(&old_text, name, value, indent, &mut text)?;
        Ok(text)
    }

    /// Returns the text for an element that is replaced by a moved or copied one, if it is.
    pub fn old_text_for(
        &self,
        new: &Value,
        name: &str,
        old: &Element<'_>,
    ) -> Result<Option<String>> {
        let Some(id) = self.sources.get(new) else { return Ok(None) };
        Ok(Some(self.copy(id, escape::name(name)?, indentation(self.tree.text, old.span.start))))
    }

    /// Returns the text of an old element, with another name and indentation.
    fn copy(&self, id: ElementId, name: &str, indent: Option<&str>) -> String {
        let XmlTree { text, elements, .. } = self.tree;
        let span = elements[id].span.clone();
        let mut splices = Splices::default();
        rename(&elements[id], name, &mut splices);
        if let (Some(old), Some(new)) = (indentation(text, span.start), indent) {
            let inside = elements[id..].iter().take_while(|it| it.span.start < span.end);
            // Only the white space between children is layout.
            let laid_out = inside.filter(|it| !it.children.is_empty() && !it.has_text());
            for piece in laid_out.flat_map(|element| &element.texts) {
                let end = piece.span.end;
                if let Some(own) = indentation(text, end).filter(|own| own.starts_with(old)) {
                    splices.replace(end - own.len()..end - own.len() + old.len(), new);
                }
            }
        }
        for splice in &mut splices.0 {
            splice.range = splice.range.start - span.start..splice.range.end - span.start;
        }
        splices.apply(&text[span])
    }
}
