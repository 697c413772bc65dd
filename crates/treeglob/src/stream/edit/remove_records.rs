//! Removing from the array of all records of JSON Lines, one record at a time.

use super::patch_buffer::{PatchBuffer, PatchingWalker};
use crate::edit::overridden::Overridden;
use crate::edit::plan::Plan;
use crate::edit::plan::overridden::plan_removal_below;
use crate::edit::plan::remove::plan_removal;
use crate::edit::text::{self, Revision};
use crate::format::json::scan::Scanner;
use crate::glob::State;
use crate::stream::Summary;
use crate::stream::engine::pass::InputPart;
use crate::stream::engine::walker::Walker;
use crate::{Gaps, Glob, Result};

/// Copies the records that stay. One that goes takes its line along.
pub(super) fn weed(glob: &Glob, part: InputPart<'_>) -> Result<Summary> {
    let InputPart { input, out, allow_nan, .. } = part;
    let mut deliver = |text: &[u8]| Ok(out.write_all(text).and_then(|()| out.flush())?);
    let scan = Scanner::fed(input, true, PatchBuffer::new(&mut deliver)).allow_nan(allow_nan);
    let mut walker = Walker { scan, matcher: glob.matcher() };
    let work = |walker: &mut PatchingWalker<'_, '_>| {
        walker.scan.slurp();
        let root = walker.root()?;
        let (mut records, mut matched) = (walker.open(root)?, root.is_allowed());
        while let Some(state) = walker.next(&mut records)? {
            matched |= record(walker, state)?;
        }
        // The records count as the one array that they are read as.
        Ok(Summary { matched, documents: 1, ..Summary::default() })
    };
    let outcome = work(&mut walker);
    let delivered = walker.scan.tap.close(None);
    outcome.and_then(|summary| delivered.map(|()| summary))
}

/// Passes a record, and returns whether anything in it is allowed.
fn record(walker: &mut PatchingWalker<'_, '_>, state: State) -> Result<bool> {
    let (start, mut plan) = (walker.start(), Plan::default());
    walker.begin();
    let (goes, before) = if state.allows_all() || state.allows_none() {
        walker.scan.skip().map(|()| (state.is_allowed(), Default::default()))?
    } else {
        let before = walker.scan.value()?;
        (plan_removal(&mut walker.matcher, state, &before, Gaps::Close, &mut plan), before)
    };
    let end = walker.end();
    if goes {
        walker.scan.tap.drop_line(end);
        return Ok(true);
    }
    let mut overridden = Overridden::default();
    if !before.is_leaf() {
        overridden = Overridden::of_json(walker.text(end), &before)?;
        plan_removal_below(&mut walker.matcher, state, &before, &mut overridden, &mut plan)?;
    }
    let revision = Revision { overridden, ..Revision::new(before, plan.changes) };
    if revision.changes_text() {
        let allow_nan = walker.scan.allows_nan();
        let text = text::rewrite_json(walker.text(end), revision, false, false, allow_nan)?;
        walker.scan.tap.patch(start..end, &text);
    }
    walker.finish(end);
    Ok(plan.matched)
}
