//! Finding among the tokens of a document where `set` and `cast` change it.
//!
//! This covers the usual cases: a scalar takes a node's place, a member of a record gets any value,
//! or an object on one line gains a member. At anything else it gives up, and leaves the document
//! to the edit's own plan.

use std::borrow::Cow;

use super::new_text::{self, NewText, spacing_before};
use super::patch_buffer::PatchingWalker;
use crate::edit::plan::missing_paths::{CreationSteps, MissingPaths};
use crate::edit::plan::replace::{Replace, Replacement};
use crate::glob::State;
use crate::glob::subject::names;
use crate::path::parse::WrittenStep;
use crate::stream::engine::walker::Frame;
use crate::value::identical;
use crate::{Map, Result, Step, Type, Value};

/// One bit for each tail.
type CreationSet = u64;

/// Each ending of a tail is spelled in advance, which only pays for a short one.
const MOST_STEPS: usize = 32;

pub(super) struct TokenSetter<'e> {
    with: &'e Replacement,
    /// The text of the one value that is set.
    spelling: Option<NewText>,
    has_records: bool,
    tails: Vec<Creation<'e>>,
    folds: bool,
}

struct Creation<'e> {
    course: CreationSteps<'e>,
    /// For each depth and spacing, the comma and the member that an object lacks there.
    members: Vec<Option<[String; 2]>>,
}

/// What has been found in one document.
#[derive(Default)]
struct Findings {
    matched: bool,
    gave_up: bool,
    leaves_strings: bool,
}

impl<'e> TokenSetter<'e> {
    pub fn new(
        replace: &'e Replace,
        tails: Option<&'e MissingPaths>,
        has_records: bool,
    ) -> Option<Self> {
        let value = match &replace.with {
            Replacement::Value(value) => Some(&**value),
            Replacement::Closure(_) => None,
        };
        let tails = match tails.map(MissingPaths::creation_steps) {
            Some(courses) if courses.len() > CreationSet::BITS as usize => return None,
            Some(courses) => courses.map(|it| Creation::new(it, value?)).collect::<Option<_>>()?,
            None => Vec::new(),
        };
        let folds = replace.glob.program().options.ignore_case;
        Some(Self {
            with: &replace.with,
            spelling: value.and_then(NewText::of),
            has_records,
            tails,
            folds,
        })
    }

    /// Passes the document at the cursor and notes its patches. Returns whether anything matched,
    /// or `None` after giving up. If it `leaves_strings`, it gives up at a selected string.
    #[inline]
    pub fn document(
        &self,
        walker: &mut PatchingWalker<'_, '_>,
        leaves_strings: bool,
    ) -> Result<Option<bool>> {
        let (state, mut finds) =
            (walker.root()?, Findings { leaves_strings, ..Findings::default() });
        let all =
            CreationSet::MAX.checked_shr(CreationSet::BITS - self.tails.len() as u32).unwrap_or(0);
        // Nothing is created in a document that `select` turns away.
        let tails = if state.allows_none() { 0 } else { all };
        self.node(walker, state, tails, &mut finds)?;
        Ok((!finds.gave_up).then_some(finds.matched))
    }

    /// `tails` are those that may lead to the node at the cursor and go on below it.
    #[inline]
    fn node(
        &self,
        walker: &mut PatchingWalker<'_, '_>,
        state: State,
        tails: CreationSet,
        finds: &mut Findings,
    ) -> Result<()> {
        if finds.gave_up {
            walker.scan.skip()
        } else if state.is_selected() {
            finds.matched = true;
            if finds.leaves_strings && walker.scan.value_type() == Type::String {
                finds.gave_up = true;
                return walker.scan.skip();
            }
            self.replace(walker, state).map(|is_done| finds.gave_up = !is_done)
        } else if state.may_select_below() && walker.scan.at_container() {
            walker.descend(|walker| self.container(walker, state, tails, finds))
        } else {
            finds.gave_up = self.due(tails, walker.scan.depth()) != 0;
            walker.scan.skip()
        }
    }

    /// Passes a selected node, and returns whether it is dealt with.
    fn replace(&self, walker: &mut PatchingWalker<'_, '_>, state: State) -> Result<bool> {
        let (start, token, depth) = (walker.start(), walker.scan.token(), walker.scan.depth());
        let (tokens, old_type) = (walker.scan.tokens(), walker.scan.value_type());
        let is_member = self.has_records && depth > 0 && tokens.byte(token - 1) == b':';
        let spacing = is_member.then(|| spacing_before(walker)).flatten();
        let is_whole = !old_type.is_container() || state.allows_all();
        let spelling = match (self.with, &self.spelling) {
            (Replacement::Value(new), Some(spelling)) if is_whole => {
                // Another spelling of the same value stays.
                let may_vary = old_type.is_container() || tokens.is_escaped(token);
                if !may_vary || old_type != new.type_of() {
                    walker.scan.skip()?;
                } else if identical(&walker.scan.value()?, new) {
                    // The text of a container may also hold values that are overridden.
                    return Ok(!old_type.is_container());
                }
                Cow::Borrowed(spelling)
            }
            (Replacement::Closure(convert), _)
                if is_whole && !(old_type.is_container() && state.may_select_below()) =>
            {
                let old = walker.scan.value()?;
                let Ok(new) = convert(&old) else { return Ok(false) };
                if identical(&old, &new) {
                    return Ok(true);
                }
                let Some(spelling) = NewText::of(&new) else { return Ok(false) };
                Cow::Owned(spelling)
            }
            _ => return walker.scan.skip().map(|()| false),
        };
        let end = walker.end();
        Ok(spelling
            .at(depth, spacing)
            .map(|text| walker.scan.hook.patch(start..end, text))
            .is_some())
    }

    fn container(
        &self,
        walker: &mut PatchingWalker<'_, '_>,
        state: State,
        tails: CreationSet,
        finds: &mut Findings,
    ) -> Result<()> {
        let depth = walker.scan.depth();
        if tails == 0 && walker.can_fast_scan(state) {
            let mut first = true;
            walker.scan.open()?;
            while let Some(member) = walker.fast_scan(state, depth, first, ())? {
                self.node(walker, member, 0, finds)?;
                first = false;
            }
            return Ok(());
        }
        let (mut frame, mut missing, mut spacing) =
            (walker.open(state)?, self.due(tails, depth), None);
        // A member is added in the style of the last one, so then none is passed unseen.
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
            let led = self.leading_to_child(walker, &frame, tails, depth);
            missing &= !led;
            let further = self.those(led, |course| course.steps.len() > depth + 1);
            self.node(walker, child, further, finds)?;
        }
        if missing != 0 {
            finds.matched = true;
            walker.matcher.program().log.note_creation();
            finds.gave_up |= self.add_member(walker, missing, depth, spacing).is_none();
        }
        Ok(())
    }

    /// Adds a member to the object that was just passed.
    fn add_member(
        &self,
        walker: &mut PatchingWalker<'_, '_>,
        missing: CreationSet,
        depth: usize,
        spacing: Option<usize>,
    ) -> Option<()> {
        let tail = &self.tails[missing.trailing_zeros() as usize];
        let member = &tail.members[depth].as_ref().filter(|_| missing.is_power_of_two())?[spacing?];
        let (tokens, closer) = (walker.scan.tokens(), walker.scan.token() - 1);
        let at = walker.end() - 1;
        (tokens.end(closer - 1) == tokens.start(closer))
            .then(|| walker.scan.hook.patch(at..at, member))
    }

    /// The tails whose step at this depth is created if it is missing.
    #[inline]
    fn due(&self, tails: CreationSet, depth: usize) -> CreationSet {
        self.those(tails, |course| course.start <= depth)
    }

    /// The tails that may lead on to the child at the cursor.
    #[inline]
    fn leading_to_child(
        &self,
        walker: &PatchingWalker<'_, '_>,
        frame: &Frame,
        tails: CreationSet,
        depth: usize,
    ) -> CreationSet {
        self.those(tails, |course| match &course.steps[depth] {
            None => true,
            Some(step) if frame.children.has_keys() => {
                names(step, &walker.scan.tokens().string(walker.scan.token() - 2), self.folds)
            }
            Some(WrittenStep::Index(index) | WrittenStep::Digits(index)) => {
                index + 1 == frame.children.count
            }
            Some(WrittenStep::Key(_)) => false,
        })
    }

    #[inline]
    fn those(&self, tails: CreationSet, test: impl Fn(&CreationSteps<'_>) -> bool) -> CreationSet {
        let (mut rest, mut passed) = (tails, 0);
        while rest != 0 {
            let at = rest.trailing_zeros();
            passed |= CreationSet::from(test(&self.tails[at as usize].course)) << at;
            rest &= rest - 1;
        }
        passed
    }
}

impl<'e> Creation<'e> {
    fn new(course: CreationSteps<'e>, value: &Value) -> Option<Self> {
        if course.steps.len() > MOST_STEPS {
            return None;
        }
        let (mut members, mut value, mut is_known) = (Vec::new(), value.clone(), course.is_certain);
        // The steps before the tail are put around it too, to meet the limit on nesting.
        for step in course.written.iter().rev() {
            let step = step.clone().map(Step::from);
            let key = step.as_ref().and_then(Step::as_key);
            is_known &= key.is_some();
            value = Map::from_iter([(key.unwrap_or_default(), value)]).into();
            let member = new_text::further_member(&value)?;
            members.push(is_known.then_some(member));
        }
        members.reverse();
        Some(Self { course, members })
    }
}
