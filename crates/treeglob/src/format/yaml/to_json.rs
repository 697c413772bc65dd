//! Prints a [`YamlTree`] as JSON without building its value, which saves over a third of the time
//! and of the memory.

use super::schema::plain;
use super::tree::{ScalarStyle, YamlId, YamlKind, YamlTree};
use super::yaml11::{other_meaning, other_meaning_of_string};
use crate::Result;
use crate::format::json::print::Printer;
use crate::value::annotation::Yaml11;
use crate::value::ensure_stack;

impl YamlTree<'_> {
    /// Whether each node stands for itself alone, and JSON holds it without an error or a warning. The
    /// caller must check that no key is repeated.
    pub fn is_like_json(&self) -> bool {
        let fits = |id: YamlId| match &self[id].kind {
            YamlKind::Scalar(text, ScalarStyle::Plain) => match plain(text) {
                Ok(None) => other_meaning_of_string(text).is_none_or(|it| it == Yaml11::Date),
                Ok(Some(value)) => {
                    value.as_number().is_none_or(|number| number.is_finite())
                        && other_meaning(text, &value).is_none()
                }
                Err(_) => false,
            },
            _ => true,
        };
        // A key is its text, whatever that would mean as a value.
        let children_fit = |id: YamlId| match self[id].kind {
            YamlKind::Mapping(_) => {
                self.members(id).all(|(key, value)| !self.is_merge_key(key) && fits(value))
            }
            _ => self.children(id).all(fits),
        };
        !self.has_aliases
            && fits(Self::ROOT)
            && (0..self.nodes.len()).all(|id| self[id].tag().is_none() && children_fit(id))
    }

    /// Prints a node of a tree that [is like JSON](Self::is_like_json).
    pub fn print(&self, id: YamlId, printer: &mut Printer<'_>) -> Result<()> {
        match &self[id].kind {
            YamlKind::Scalar(text, ScalarStyle::Plain | ScalarStyle::Omitted) => {
                match plain(text)? {
                    Some(value) => printer.value(&value)?,
                    None => printer.string(text),
                }
            }
            YamlKind::Scalar(text, _) => printer.string(text),
            YamlKind::Mapping(_) => {
                printer.open(b'{');
                let member = |(key, value)| {
                    printer.key(self.key(key));
                    self.print(value, printer)
                };
                ensure_stack(|| self.members(id).try_for_each(member))?;
                printer.close(b'}');
            }
            _ => {
                printer.open(b'[');
                ensure_stack(|| {
                    self.children(id).try_for_each(|child| self.print(child, printer))
                })?;
                printer.close(b']');
            }
        }
        Ok(())
    }
}
