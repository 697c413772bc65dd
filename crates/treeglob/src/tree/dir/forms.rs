//! Converts directory entries to values and to drawings.

use super::{DirEntry, EntryKind};
use crate::tree::draw::text::Color;
use crate::value::ensure_stack;
use crate::{DrawOptions, Drawing, Map, Roots, Tree, Value};

/// The value of one built-in member of an entry.
pub(crate) enum EntryField<'a> {
    Text(&'a str),
    Fact(Value),
    Children,
}

impl DirEntry {
    fn attributes(&self) -> impl Iterator<Item = (&'static str, Value)> {
        let asked = self.start.attributes.iter();
        asked.filter_map(|attribute| Some((attribute.name(), attribute.of(self)?)))
    }

    /// Calls `put` for each built-in member in order. Attached members are not included. Every
    /// directory that was read has the key `children`, even if it is empty.
    pub(crate) fn each_member(
        &self,
        has_children: bool,
        mut put: impl FnMut(&str, EntryField<'_>),
    ) {
        let path = self.spelled_path();
        put("path", EntryField::Text(&path));
        match path.rsplit('/').next() {
            Some(name) if !self.is_start() => put("name", EntryField::Text(name)),
            _ => put("name", EntryField::Text(&self.name())),
        }
        if self.is_link {
            put("isSymbolicLink", EntryField::Fact(true.into()));
        }
        if self.is_read || has_children {
            put("children", EntryField::Children);
        }
        self.attributes().for_each(|(key, value)| put(key, EntryField::Fact(value)));
    }

    pub(crate) fn has_attached(&self) -> bool {
        self.attached.is_some()
    }

    fn push_label(&self, options: &DrawOptions, out: &mut String) {
        let color = match self.kind {
            _ if self.is_link => Color("\x1b[1;36m"),
            EntryKind::Directory => Color::KEY,
            _ => Color::NONE,
        };
        let name = if self.is_start() { self.spelled_path().into() } else { self.name() };
        color.push(options.color, &name, out);
        if let Some(mark) = options.circular.as_ref().filter(|_| self.is_circular) {
            out.push_str(&options.separator);
            Color::MARK.push(options.color, mark, out);
        }
        let details = self.attributes().filter_map(|(name, value)| {
            let text = value.scalar_text().filter(|text| !text.is_empty())?;
            Some([name, &options.separator, text].concat())
        });
        let details = details.collect::<Vec<_>>().join(", ");
        if !details.is_empty() {
            Color::MARK.push(options.color, &format!(" ({details})"), out);
        }
    }
}

impl Tree<DirEntry> {
    /// Returns a drawing of the directory. The root is the starting path, without a branch mark,
    /// and each name is followed by the requested attributes.
    pub fn draw_entries(&self) -> Drawing<'_, DirEntry> {
        let mut drawing = Drawing::escaped(std::slice::from_ref(self), |node, options, out| {
            node.value().push_label(options, out)
        });
        drawing.default_roots = Roots::Bare;
        drawing
    }
}

impl From<DirEntry> for Value {
    /// Converts the entry to an object, without the key `children`.
    fn from(entry: DirEntry) -> Self {
        Tree::new(DirEntry { is_read: false, ..entry }).into()
    }
}

impl From<Tree<DirEntry>> for Value {
    fn from(tree: Tree<DirEntry>) -> Self {
        Self::from(&tree)
    }
}

impl From<&Tree<DirEntry>> for Value {
    /// Converts the tree to nested objects. Every directory that was read has the key `children`,
    /// even if it is empty.
    fn from(tree: &Tree<DirEntry>) -> Self {
        let (entry, mut map) = (tree.value(), Map::new());
        entry.each_member(!tree.children().is_empty(), |key, member| {
            let value = match member {
                EntryField::Text(text) => text.into(),
                EntryField::Fact(value) => value,
                EntryField::Children => ensure_stack(|| tree.children().iter().collect()),
            };
            map.insert(key, value);
        });
        map.extend(entry.attached.clone().into_iter().flatten());
        map.into()
    }
}
