//! The path of the node that a walk is at, kept as the text that is printed for it.

use crate::Step;
use crate::format::json::scan::{Children, Scanner, Tap};
use crate::path::print::Style;
use crate::value::text;

pub(super) struct Trail {
    /// Without a style, the text is the steps as JSON, between commas.
    style: Option<Style>,
    pub text: String,
}

impl Trail {
    pub fn in_style(style: Style) -> Self {
        Self { style: Some(style), text: String::new() }
    }

    pub fn of_steps() -> Self {
        Self { style: None, text: String::new() }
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
    #[inline]
    pub fn push_child(&mut self, scan: &Scanner<'_, impl Tap>, siblings: Children) {
        match siblings.has_keys() {
            true => self.push_key(&scan.tokens().string(scan.token() - 2)),
            false => self.push_index(siblings.count - 1),
        }
    }

    pub fn push(&mut self, step: &Step) {
        match step {
            Step::Key(key) => self.push_key(key),
            Step::Index(index) => self.push_index(*index),
        }
    }

    #[inline]
    fn push_key(&mut self, key: &str) {
        match &self.style {
            Some(style) => style.push_key(&mut self.text, key),
            None => text::quote(key, self.separated()),
        }
    }

    fn push_index(&mut self, index: usize) {
        match &self.style {
            Some(style) => style.push_index(&mut self.text, index),
            None => self.separated().push_str(itoa::Buffer::new().format(index)),
        }
    }

    fn separated(&mut self) -> &mut String {
        if !self.text.is_empty() {
            self.text.push(',');
        }
        &mut self.text
    }
}
