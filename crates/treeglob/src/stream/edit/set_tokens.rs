//! The fast path of `set` and `cast`, which finds the changes from a document's tokens.
//!
//! It covers the usual cases: a scalar replaces a node, a member of a record gets any value, or an
//! object on one line gains a member. In any other case it gives up, and the caller builds the
//! document as a value and plans the edit on that.

use std::borrow::Cow;

use super::new_text::{self, NewText, spacing_before};
use super::patch_buffer::PatchingWalker;
use crate::edit::plan::missing_paths::{CreationSteps, MissingPaths};
use crate::edit::plan::replace::{Replace, ReplaceWith};
use crate::glob::State;
use crate::glob::subject::names;
use crate::path::parse::WrittenStep;
use crate::stream::engine::walker::Frame;
use crate::value::identical;
use crate::{Map, Result, Step, Type, Value};

/// A subset of [`TokenSetter::creators`], with one bit for each.
type Mask = u64;

/// The longest pattern that the fast path creates nodes for. The text for each suffix of a pattern
/// is prepared in advance, which only pays for a short one.
const MAX_STEPS: usize = 32;

pub(super) struct TokenSetter<'e> {
    with: &'e ReplaceWith,
    /// The text of the new value, unless a closure computes it.
    text: Option<NewText>,
    has_records: bool,
    creators: Vec<Creator<'e>>,
    ignore_case: bool,
}

/// A pattern that can create missing nodes, with the text that it adds.
struct Creator<'e> {
    pattern: CreationSteps<'e>,
    /// For each depth, the text to append to an object that lacks the pattern's key there, in each
    /// spacing. `None` where the fast path cannot create the key.
    members: Vec<Option<[String; 2]>>,
}

/// What has been found in one document.
#[derive(Default)]
struct Findings {
    matched: bool,
    gave_up: bool,
    stops_at_strings: bool,
}

impl<'e> TokenSetter<'e> {
    /// Returns `None` if the edit's patterns or value rule out the fast path.
    pub fn new(
        replace: &'e Replace,
        missing: Option<&'e MissingPaths>,
        has_records: bool,
    ) -> Option<Self> {
        let value = match &replace.with {
            ReplaceWith::Value(value) => Some(&**value),
            ReplaceWith::Closure(_) => None,
        };
        let creators = match missing.map(MissingPaths::creation_steps) {
            Some(steps) if steps.len() > Mask::BITS as usize => return None,
            Some(steps) => steps.map(|it| Creator::new(it, value?)).collect::<Option<_>>()?,
            None => Vec::new(),
        };
        let ignore_case = replace.glob.program().options.ignore_case;
        let text = value.and_then(NewText::of);
        Some(Self { with: &replace.with, text, has_records, creators, ignore_case })
    }

    /// Moves past the document at the cursor and records its patches. Returns whether anything
    /// matched, or `None` after giving up. With `stops_at_strings`, it gives up at a selected
    /// string, so that the caller can warn that its type changes.
    #[inline]
    pub fn document(
        &self,
        walker: &mut PatchingWalker<'_>,
        stops_at_strings: bool,
    ) -> Result<Option<bool>> {
        let state = walker.root()?;
        let mut found = Findings { stops_at_strings, ..Findings::default() };
        let unused_bits = Mask::BITS - self.creators.len() as u32;
        let all = Mask::MAX.checked_shr(unused_bits).unwrap_or(0);
        // Nothing is created in a document that fails a `select`.
        let mask = if state.allows_none() { 0 } else { all };
        self.node(walker, state, mask, &mut found)?;
        Ok((!found.gave_up).then_some(found.matched))
    }

    /// Processes the node at the cursor. `mask` holds the creators whose patterns may lead to this
    /// node and continue below it.
    #[inline]
    fn node(
        &self,
        walker: &mut PatchingWalker<'_>,
        state: State,
        mask: Mask,
        found: &mut Findings,
    ) -> Result<()> {
        if found.gave_up {
            walker.scan.skip()
        } else if state.is_selected() {
            found.matched = true;
            if found.stops_at_strings && walker.scan.value_type() == Type::String {
                found.gave_up = true;
                return walker.scan.skip();
            }
            self.replace(walker, state).map(|is_done| found.gave_up = !is_done)
        } else if state.may_select_below() && walker.scan.at_container() {
            walker.descend(|walker| self.container(walker, state, mask, found))
        } else {
            found.gave_up = self.creating_at(mask, walker.scan.depth()) != 0;
            walker.scan.skip()
        }
    }

    /// Moves past a selected node and patches it if needed. Returns `false` to give up.
    fn replace(&self, walker: &mut PatchingWalker<'_>, state: State) -> Result<bool> {
        let (start, token, depth) = (walker.start(), walker.scan.token(), walker.scan.depth());
        let (tokens, old_type) = (walker.scan.tokens(), walker.scan.value_type());
        let is_member = self.has_records && depth > 0 && tokens.byte(token - 1) == b':';
        let spacing = is_member.then(|| spacing_before(walker)).flatten();
        let is_whole = !old_type.is_container() || state.allows_all();
        let text = match (self.with, &self.text) {
            (ReplaceWith::Value(new), Some(text)) if is_whole => {
                // If the node has the new value already, in another spelling, its text stays.
                let may_vary = old_type.is_container() || tokens.is_escaped(token);
                if !may_vary || old_type != new.type_of() {
                    walker.scan.skip()?;
                } else if identical(&walker.scan.value()?, new) {
                    // A container's text may also hold overridden values of repeated keys, which
                    // only the slow path handles.
                    return Ok(!old_type.is_container());
                }
                Cow::Borrowed(text)
            }
            (ReplaceWith::Closure(convert), _)
                if is_whole && !(old_type.is_container() && state.may_select_below()) =>
            {
                let old = walker.scan.value()?;
                let Ok(new) = convert(&old) else { return Ok(false) };
                if identical(&old, &new) {
                    return Ok(true);
                }
                let Some(text) = NewText::of(&new) else { return Ok(false) };
                Cow::Owned(text)
            }
            _ => return walker.scan.skip().map(|()| false),
        };
        let end = walker.end();
        let text = text.at(depth, spacing);
        Ok(text.map(|text| walker.scan.hook.patch(start..end, text)).is_some())
    }

    fn container(
        &self,
        walker: &mut PatchingWalker<'_>,
        state: State,
        mask: Mask,
        found: &mut Findings,
    ) -> Result<()> {
        let depth = walker.scan.depth();
        if mask == 0 && walker.can_fast_scan(state) {
            let mut first = true;
            walker.scan.open()?;
            while let Some(member) = walker.fast_scan(state, depth, first, ())? {
                self.node(walker, member, 0, found)?;
                first = false;
            }
            return Ok(());
        }
        let mut frame = walker.open(state)?;
        let mut missing = self.creating_at(mask, depth);
        let mut spacing = None;
        // A new member copies the spacing of the last one, so while a key is missing no member may
        // be skipped.
        while let Some(child) = match missing {
            0 => walker.next_live(&mut frame)?,
            _ => walker.next(&mut frame)?,
        } {
            if missing != 0 && frame.children.has_keys() {
                spacing = spacing_before(walker);
            }
            if child.allows_none() {
                walker.scan.skip()?;
                continue;
            }
            let leading = self.leading_to_child(walker, &frame, mask, depth);
            missing &= !leading;
            let further = self.subset(leading, |pattern| pattern.steps.len() > depth + 1);
            self.node(walker, child, further, found)?;
        }
        if missing != 0 {
            found.matched = true;
            walker.matcher.program().log.note_creation();
            found.gave_up |= self.add_member(walker, missing, depth, spacing).is_none();
        }
        Ok(())
    }

    /// Adds a member to the object that the cursor has just left. Returns `None` to give up: if
    /// several keys are missing, the text is not known, or there is space before the closing brace.
    fn add_member(
        &self,
        walker: &mut PatchingWalker<'_>,
        missing: Mask,
        depth: usize,
        spacing: Option<usize>,
    ) -> Option<()> {
        let creator = &self.creators[missing.trailing_zeros() as usize];
        let member =
            &creator.members[depth].as_ref().filter(|_| missing.is_power_of_two())?[spacing?];
        let (tokens, closer) = (walker.scan.tokens(), walker.scan.token() - 1);
        let at = walker.end() - 1;
        (tokens.end(closer - 1) == tokens.start(closer))
            .then(|| walker.scan.hook.patch(at..at, member))
    }

    /// Returns the creators in `mask` that create their step at this depth if it is missing.
    #[inline]
    fn creating_at(&self, mask: Mask, depth: usize) -> Mask {
        self.subset(mask, |pattern| pattern.start <= depth)
    }

    /// Returns the creators in `mask` whose step at this depth may match the child at the cursor.
    #[inline]
    fn leading_to_child(
        &self,
        walker: &PatchingWalker<'_>,
        frame: &Frame,
        mask: Mask,
        depth: usize,
    ) -> Mask {
        self.subset(mask, |pattern| match &pattern.steps[depth] {
            None => true,
            Some(step) if frame.children.has_keys() => {
                names(step, &walker.scan.tokens().string(walker.scan.token() - 2), self.ignore_case)
            }
            Some(WrittenStep::Index(index) | WrittenStep::Digits(index)) => {
                index + 1 == frame.children.count
            }
            Some(WrittenStep::Key(_)) => false,
        })
    }

    /// Returns the creators in `mask` whose patterns pass `test`.
    #[inline]
    fn subset(&self, mask: Mask, test: impl Fn(&CreationSteps<'_>) -> bool) -> Mask {
        let (mut rest, mut passed) = (mask, 0);
        while rest != 0 {
            let at = rest.trailing_zeros();
            passed |= Mask::from(test(&self.creators[at as usize].pattern)) << at;
            rest &= rest - 1;
        }
        passed
    }
}

impl<'e> Creator<'e> {
    fn new(pattern: CreationSteps<'e>, value: &Value) -> Option<Self> {
        if pattern.steps.len() > MAX_STEPS {
            return None;
        }
        let mut members = Vec::new();
        let mut value = value.clone();
        let mut is_known = pattern.is_certain;
        // The value is also wrapped for the steps that are never created, so that the limit on
        // nesting is checked for the whole path.
        for step in pattern.written.iter().rev() {
            let step = step.clone().map(Step::from);
            let key = step.as_ref().and_then(Step::as_key);
            is_known &= key.is_some();
            value = Map::from_iter([(key.unwrap_or_default(), value)]).into();
            let member = new_text::appended_member(&value)?;
            members.push(is_known.then_some(member));
        }
        members.reverse();
        Some(Self { pattern, members })
    }
}
