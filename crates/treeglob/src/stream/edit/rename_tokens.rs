//! The fast path of a move that renames a key, which finds the changes from a document's tokens.
//!
//! It gives up on an object that has the new key already, or has the old key twice. The caller then
//! builds the document as a value and plans the edit on that.

use super::patch_buffer::PatchingWalker;
use crate::edit::plan::rename::Rename;
use crate::glob::State;
use crate::{Result, Value};

pub(super) struct TokenRenamer<'e> {
    new_key: &'e str,
    /// The new key as JSON.
    spelled: String,
}

/// What has been found in one document.
#[derive(Default)]
struct Findings {
    matched: bool,
    gave_up: bool,
}

impl<'e> TokenRenamer<'e> {
    pub fn new(rename: &'e Rename) -> Self {
        let new_key = rename.new_key.as_str();
        Self { new_key, spelled: Value::from(new_key).to_string() }
    }

    /// Moves past the document at the cursor and records its patches. Returns whether anything
    /// matched, or `None` after giving up.
    pub fn document(&self, walker: &mut PatchingWalker<'_>) -> Result<Option<bool>> {
        let state = walker.root()?;
        let mut found = Findings::default();
        self.node(walker, state, &mut found)?;
        Ok((!found.gave_up).then_some(found.matched))
    }

    #[inline]
    fn node(
        &self,
        walker: &mut PatchingWalker<'_>,
        state: State,
        found: &mut Findings,
    ) -> Result<()> {
        if state.may_select_below() && walker.scan.at_container() && !found.gave_up {
            walker.descend(|walker| self.container(walker, state, found))
        } else {
            walker.scan.skip()
        }
    }

    fn container(
        &self,
        walker: &mut PatchingWalker<'_>,
        state: State,
        found: &mut Findings,
    ) -> Result<()> {
        let mut frame = walker.open(state)?;
        let mut old_keys = 0;
        let mut has_new_key = false;
        while let Some(child) = walker.next(&mut frame)? {
            if frame.children.has_keys() {
                let (tokens, key) = (walker.scan.tokens(), walker.scan.token() - 2);
                has_new_key |= match tokens.is_escaped(key) {
                    true => tokens.string(key) == self.new_key,
                    false => tokens.inside(key) == self.new_key.as_bytes(),
                };
                if child.is_selected() {
                    old_keys += 1;
                    let in_input = |at: usize| walker.scan.offset() + at as u64;
                    let span = in_input(tokens.start(key))..in_input(tokens.end(key));
                    walker.scan.hook.patch(span, &self.spelled);
                }
            }
            self.node(walker, child, found)?;
        }
        found.matched |= old_keys > 0;
        found.gave_up |= old_keys > 1 || old_keys == 1 && has_new_key;
        Ok(())
    }
}
