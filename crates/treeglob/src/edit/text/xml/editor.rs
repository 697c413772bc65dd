//! Follows the changes through the elements, and changes their names, attributes and text.

use super::layout::{before_spaces, lead, quote_of, style_of};
use super::members::{Member, MemberChanges};
use super::moved::Sources;
use crate::edit::change_tree::{ChangeTree, ChildKey, EntryAction};
use crate::edit::text::revision::Revision;
use crate::edit::text::splices::Splices;
use crate::format::untyped::{TEXT, cannot_hold, is_element};
use crate::format::xml::declaration::last_safe_char;
use crate::format::xml::escape;
use crate::format::xml::print::{self, XmlStyle};
use crate::format::xml::tree::{Element, ElementId, ROOT, XmlTree};
use crate::{Format, Result, Value};

pub(super) struct XmlEditor<'a> {
    pub tree: &'a XmlTree<'a>,
    pub style: XmlStyle<'a>,
    /// Readers would misread a higher character, so it is written as a reference.
    pub last_safe_char: char,
    pub sources: Sources,
    pub splices: Splices,
}

/// Returns the text with the changes made. `saved_in` is its legacy encoding, if it has one.
pub(super) fn rewrite(text: &str, revision: &Revision, saved_in: Option<&str>) -> Result<String> {
    let tree = &XmlTree::parse(text)?;
    let after = revision.after()?;
    let (name, new) = print::root(&after)?;
    let (old_name, old) = print::root(&revision.before)?;
    let mut editor = XmlEditor {
        tree,
        style: style_of(tree),
        last_safe_char: last_safe_char(text, saved_in),
        sources: Sources::of(tree, revision),
        splices: Splices::default(),
    };
    let changes = ChangeTree::of(&revision.changes);
    let replacement = ChangeTree { set: Some(new), ..ChangeTree::default() };
    let own = changes.child(ChildKey::Key(old_name)).filter(|own| !own.is_removed());
    let edited = editor.element(ROOT, name, old, own.unwrap_or(&replacement));
    edited.map_err(|error| error.below(name))?;
    for splice in &mut editor.splices.0 {
        splice.text = escape::with_references_above(editor.last_safe_char, &splice.text);
    }
    let new = editor.splices.apply(text);
    let breaks_names = XmlTree::parse(&new).is_ok_and(|new| new.has_undeclared_prefix());
    if breaks_names && !tree.has_undeclared_prefix() {
        let error = cannot_hold(Format::Xml, "a name whose prefix is not declared");
        return Err(
            error.with_hint("the attribute @xmlns:PREFIX must be at or above each such name")
        );
    }
    Ok(new)
}

impl XmlEditor<'_> {
    /// Makes the changes in an element whose value is `old`, and gives it the name `name`.
    pub fn element(
        &mut self,
        id: ElementId,
        name: &str,
        old: &Value,
        changes: &ChangeTree<'_>,
    ) -> Result<()> {
        let element = &self.tree.elements[id];
        if let Some(new) = changes.set {
            print::check_element(new)?;
            if let Some(text) = self.old_text_for(new, name, element)? {
                self.splices.replace(element.span.clone(), text);
                return Ok(());
            }
        }
        if name != element.name {
            rename(element, escape::name(name)?, &mut self.splices);
        }
        // A member that turns from an attribute into an element, or the like, is written anew.
        let kind = |key: &str| (key == TEXT, is_element(key));
        let mut converted = Vec::new();
        let mut members = MemberChanges::of(old, changes);
        for Member { key, old, changes } in &mut members.changed {
            if let Some(new_key) = changes.action.key(key).filter(|new| kind(new) != kind(key)) {
                converted.push((new_key, changes.apply(old, None)));
                changes.action = EntryAction::Remove;
            }
        }
        members.added.extend(converted.iter().map(|(key, value)| (*key, value)));
        self.attributes(element, &members)?;
        self.content(id, name, &members)
    }

    fn attributes(&mut self, element: &Element<'_>, members: &MemberChanges<'_>) -> Result<()> {
        let text = self.tree.text;
        // Both lists are in the order of the text.
        let mut attributes = element.attributes.iter();
        for Member { key, changes, .. } in
            members.changed.iter().filter(|it| it.key.starts_with('@'))
        {
            let Some(attribute) = attributes.find(|it| it.name == &key[1..]) else { continue };
            let start = attribute.span.start;
            let Some(new_key) = changes.action.key(key) else {
                self.splices.remove(before_spaces(text, start)..attribute.span.end);
                continue;
            };
            if new_key != *key {
                let name = escape::name(&new_key[1..]).map_err(|error| error.below(new_key))?;
                self.splices.replace(start..start + attribute.name.len(), name);
            }
            if let Some(new) = changes.set {
                let spelled = escape::attribute(new, quote_of(text, attribute));
                let spelled = spelled.map_err(|error| error.below(new_key))?;
                self.splices.replace(attribute.spelling.clone(), spelled);
            }
        }
        let last = element.attributes.last();
        let quote = last.map_or(self.style.quote, |last| quote_of(text, last));
        let gap = last.map(|last| lead(text, last.span.start));
        let gap = gap.filter(|gap| gap.starts_with(['\r', '\n'])).unwrap_or(" ");
        for (key, value) in members.added.iter().filter(|(key, _)| key.starts_with('@')) {
            let spelled = XmlStyle { quote, ..self.style }.attribute(key, value);
            let spelled = spelled.map_err(|error| error.below(*key))?;
            let end = last.map_or(element.name_end(), |last| last.span.end);
            self.splices.insert(end, [gap, &spelled].concat());
        }
        Ok(())
    }

    /// Changes the text and the children of an element.
    fn content(&mut self, id: ElementId, name: &str, members: &MemberChanges<'_>) -> Result<()> {
        let element = &self.tree.elements[id];
        let new_text = members.new_text();
        let gets_text = new_text.map(escape::checked).transpose()?.is_some_and(|it| !it.is_empty());
        let children = self.children(id, members, gets_text || element.has_text())?;
        let spelled = match new_text {
            Some(new) => self.spelled_text(element, new, children.count > 0)?,
            None => String::new(),
        };
        match &element.content {
            None if spelled.is_empty() && children.first.is_empty() => {}
            None => {
                let closer = before_spaces(self.tree.text, element.span.end - "/>".len());
                let content = [">", &spelled, &children.first, "</", name, ">"].concat();
                self.splices.replace(closer..element.span.end, content);
            }
            Some(content) => {
                if new_text.is_some() {
                    self.replace_text(element, content.start, spelled, children.count > 0);
                }
                if !children.first.is_empty() {
                    let is_laid_out = children.first.starts_with(['\r', '\n']);
                    let layout = before_spaces(self.tree.text, content.end);
                    let start = if is_laid_out { layout } else { content.end };
                    self.splices.replace(start..content.end, children.first);
                }
            }
        }
        Ok(())
    }

    /// Spells new text, as a CDATA section if the old text is one and that can hold it.
    fn spelled_text(
        &self,
        element: &Element<'_>,
        new: &Value,
        has_children: bool,
    ) -> Result<String> {
        let text = escape::checked(new)?;
        let was_cdata = element.filled_texts().next().is_some_and(|piece| piece.is_cdata);
        let fits_cdata = !text.is_empty() && !text.contains("]]>") && !text.contains('\r');
        if was_cdata && fits_cdata && text.chars().all(|char| char <= self.last_safe_char) {
            return Ok(format!("<![CDATA[{}]]>", text.replace('\n', self.style.line_end)));
        }
        escape::text(new, has_children, self.style.line_end)
    }

    /// Puts new text in the place of the first old piece, or else at `start`, and removes the other
    /// pieces. Beside children, the white space around the pieces stays.
    fn replace_text(
        &mut self,
        element: &Element<'_>,
        start: usize,
        new: String,
        has_children: bool,
    ) {
        let first = element.filled_texts().next();
        self.splices.insert(first.map_or(start, |piece| piece.trimmed.start), new);
        for piece in &element.texts {
            self.splices.remove(if has_children { &piece.trimmed } else { &piece.span }.clone());
        }
    }
}

/// Changes the name in both tags of an element.
pub(super) fn rename(element: &Element<'_>, name: &str, splices: &mut Splices) {
    splices.replace(element.span.start + 1..element.name_end(), name);
    if let Some(content) = &element.content {
        let start = content.end + "</".len();
        splices.replace(start..start + element.name.len(), name);
    }
}
