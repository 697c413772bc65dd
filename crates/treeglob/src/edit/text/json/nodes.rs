//! Where the nodes of one document lie in its text.

use std::borrow::Cow;
use std::ops::{Index, Range};

use crate::format::jsonc::lex;
use crate::value::text::unescape;

/// The position of a node. Its value is the bytes `start..end` of the text.
#[derive(Clone, Copy)]
pub(super) struct JsonNode {
    /// Where the key starts, or the value if it has none.
    pub lead: usize,
    pub start: usize,
    pub end: usize,
    /// The number of the first node that is not below this one.
    next: usize,
}

/// The nodes of one document. They are numbered in document order, from 0 for the root.
pub(super) struct JsonNodes<'t> {
    pub text: &'t str,
    all: Vec<JsonNode>,
}

impl<'t> JsonNodes<'t> {
    /// Reads the first document at or after `at`, if there is one. The text must be valid.
    pub fn read(text: &'t str, mut at: usize) -> Self {
        let bytes = text.as_bytes();
        let (mut all, mut open, mut key) = (Vec::<JsonNode>::new(), Vec::<usize>::new(), None);
        let mut in_object = false;
        while let Some(&byte) = bytes.get(at).filter(|_| all.is_empty() || !open.is_empty()) {
            let start = at;
            at += 1;
            match byte {
                b' ' | b'\t' | b'\r' | b'\n' | b',' | b':' => continue,
                // The bytes of a byte-order mark between documents.
                0x80.. => continue,
                b'/' => {
                    at = lex::comment_end(bytes, start).unwrap_or(bytes.len());
                    continue;
                }
                b'}' | b']' => {
                    let (closed, next) = (open.pop().unwrap_or_default(), all.len());
                    all[closed] = JsonNode { end: at, next, ..all[closed] };
                    in_object = open.last().is_some_and(|outer| bytes[all[*outer].start] == b'{');
                    continue;
                }
                b'{' | b'[' => {
                    open.push(all.len());
                    in_object = byte == b'{';
                }
                b'"' => {
                    at = lex::string_end(bytes, start);
                    if in_object && key.is_none() {
                        key = Some(start);
                        continue;
                    }
                }
                _ => {
                    let in_word = |byte: &u8| byte.is_ascii_alphanumeric() || b"+-.".contains(byte);
                    at += bytes[at..].iter().take_while(|byte| in_word(byte)).count();
                }
            }
            let lead = key.take().unwrap_or(start);
            all.push(JsonNode { lead, start, end: at, next: all.len() + 1 });
        }
        Self { text, all }
    }

    pub fn root(&self) -> Option<JsonNode> {
        self.all.first().copied()
    }

    pub fn count(&self) -> usize {
        self.all.len()
    }

    pub fn children(&self, parent: usize) -> impl Iterator<Item = usize> {
        let inside = move |child: usize| (child < self[parent].next).then_some(child);
        std::iter::successors(inside(parent + 1), move |child| inside(self[*child].next))
    }

    /// The numbers of all nodes below one.
    pub fn descendants(&self, node: usize) -> Range<usize> {
        node + 1..self[node].next
    }

    /// The first byte of a node's value, which tells its type.
    pub fn opener(&self, node: usize) -> u8 {
        self.text.as_bytes()[self[node].start]
    }

    pub fn has_children(&self, node: usize) -> bool {
        self[node].next > node + 1
    }

    /// Where a member's key ends.
    pub fn key_end(&self, member: usize) -> usize {
        lex::string_end(self.text.as_bytes(), self[member].lead)
    }

    pub fn key(&self, member: usize) -> Cow<'t, str> {
        let inside = &self.text[self[member].lead + 1..self.key_end(member) - 1];
        if !inside.contains('\\') {
            return inside.into();
        }
        let mut key = String::new();
        unescape(inside, &mut key);
        key.into()
    }

    /// The text between a member's key and its value.
    pub fn colon(&self, member: usize) -> &'t str {
        &self.text[self.key_end(member)..self[member].start]
    }

    /// The text between a container's opening bracket and its first child, or its closing bracket
    /// if it is empty.
    pub fn opening(&self, node: usize) -> &'t str {
        let end = if self.has_children(node) { self[node + 1].lead } else { self[node].end - 1 };
        &self.text[self[node].start + 1..end]
    }

    /// The text between a child and the next one, or its parent's closing bracket if it is the
    /// last.
    pub fn after(&self, child: usize, parent: usize) -> &'t str {
        let next = self[child].next;
        let end = if next < self[parent].next { self[next].lead } else { self[parent].end - 1 };
        &self.text[self[child].end..end]
    }
}

impl Index<usize> for JsonNodes<'_> {
    type Output = JsonNode;

    fn index(&self, node: usize) -> &JsonNode {
        &self.all[node]
    }
}
