//! The path of the current node, kept as text so that it can be printed without more work.

use crate::Step;
use crate::format::json::scan::{ChildCursor, ReadHook, Scanner};
use crate::path::print::PathStyle;
use crate::value::text::{self, TextBuffer};

/// The text of a path. To go back up, truncate `text` to the length that it had there.
pub(crate) struct PathText {
    /// With `None`, the text is the steps as JSON values with commas between them.
    style: Option<PathStyle>,
    pub text: Vec<u8>,
}

impl PathText {
    pub fn in_style(style: PathStyle) -> Self {
        Self { style: Some(style), text: Vec::new() }
    }

    pub fn as_json() -> Self {
        Self { style: None, text: Vec::new() }
    }

    pub fn is_json(&self) -> bool {
        self.style.is_none()
    }

    /// Resets the path to the root of a document, or to the index of a record.
    pub fn restart(&mut self, record: Option<usize>) {
        self.text.clear();
        record.into_iter().for_each(|index| self.push_index(index));
    }

    /// Adds the step to the child at the scanner's cursor.
    #[inline(always)]
    pub fn push_child(&mut self, scan: &Scanner<'_, impl ReadHook>, siblings: ChildCursor) {
        if !siblings.has_keys() {
            return self.push_index(siblings.count - 1);
        }
        let (tokens, key) = (scan.tokens(), scan.token() - 2);
        let style = self.style.as_ref();
        if !style.is_some_and(|style| style.push_plain_key(&mut self.text, tokens.inside(key))) {
            self.push_key(&tokens.string(key));
        }
    }

    pub fn push(&mut self, step: &Step) {
        match step {
            Step::Key(key) => self.push_key(key),
            Step::Index(index) => self.push_index(*index),
        }
    }

    fn push_key(&mut self, key: &str) {
        match &self.style {
            Some(style) => style.push_key(&mut self.text, key),
            None => text::quote(key, self.separated()),
        }
    }

    fn push_index(&mut self, index: usize) {
        match &self.style {
            Some(style) => style.push_index(&mut self.text, index),
            None => self.separated().add(itoa::Buffer::new().format(index)),
        }
    }

    /// Adds a comma unless the text is empty, and returns the text.
    fn separated(&mut self) -> &mut Vec<u8> {
        if !self.text.is_empty() {
            self.text.push(b',');
        }
        &mut self.text
    }
}
