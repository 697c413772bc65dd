//! The path of the node that a walk is at, kept as the text that is printed for it.

use crate::Step;
use crate::format::json::scan::{ChildCursor, ReadHook, Scanner};
use crate::path::print::PathStyle;
use crate::value::text::{self, TextBuffer};

pub(crate) struct PathText {
    /// Without a style, the text is the steps as JSON, between commas.
    style: Option<PathStyle>,
    pub text: Vec<u8>,
}

impl PathText {
    pub fn in_style(style: PathStyle) -> Self {
        Self { style: Some(style), text: Vec::new() }
    }

    pub fn of_steps() -> Self {
        Self { style: None, text: Vec::new() }
    }

    pub fn is_steps(&self) -> bool {
        self.style.is_none()
    }

    /// Goes to the root of a document, or of the record with this index.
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
        if !self
            .style
            .as_ref()
            .is_some_and(|style| style.push_plain_key(&mut self.text, tokens.inside(key)))
        {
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

    fn separated(&mut self) -> &mut Vec<u8> {
        if !self.text.is_empty() {
            self.text.push(b',');
        }
        &mut self.text
    }
}
