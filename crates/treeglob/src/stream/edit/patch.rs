//! Editing JSON and JSON Lines one document or record at a time.
//!
//! Where scalars are replaced or a member is added, [`Spotter`] finds the places among the tokens.
//! Any other document is built as a value, and edited as a text of its own.

use super::patch_buffer::{PatchBuffer, PatchingWalker};
use super::set_tokens::TokenSetter;
use crate::edit::change;
use crate::edit::overridden::Overridden;
use crate::edit::run::EditRun;
use crate::edit::text::{self, Revision};
use crate::format::json::print::JsonLayout;
use crate::format::json::scan::{ChildCursor, ScanInput, Scanner};
use crate::format::json::{parse, to_string};
use crate::stream::Summary;
use crate::stream::engine::pass::{InputPart, Pass};
use crate::stream::engine::walker::Walker;
use crate::{Format, Glob, ReadOptions, Result, Value};

/// One edit, and what all parts of an input share.
pub(super) struct Patcher<'e> {
    pub glob: Glob,
    pub spotter: Option<TokenSetter<'e>>,
    pub keeps_layout: bool,
}

impl Patcher<'_> {
    /// Edits a part. The edited text is written as it is, or else given to `reprint` piece by piece.
    pub fn run(
        &self,
        run: &mut EditRun<'_>,
        part: InputPart<'_>,
        reprint: Option<&Pass<'_>>,
    ) -> Result<Summary> {
        let InputPart { input, out, lines, allow_nan, first_record, .. } = part;
        let mut next = first_record;
        let mut deliver = |text: &[u8]| {
            if let Some(reprint) = reprint {
                let (input, slurp) = (ScanInput::bytes(text), false);
                let part = InputPart { input, out, lines, slurp, allow_nan, first_record: next };
                next += reprint(part)?.documents;
            } else {
                out.write_all(text)?;
            }
            Ok(out.flush()?)
        };
        let scan = Scanner::fed(input, lines, PatchBuffer::new(&mut deliver)).allow_nan(allow_nan);
        let mut walker = Walker { scan, matcher: self.glob.matcher() };
        let mut work = |walker: &mut PatchingWalker<'_, '_>| {
            let mut documents = ChildCursor::documents();
            while walker.scan.next(&mut documents)? {
                self.document(run, walker, documents, lines.then_some(first_record))?;
            }
            Ok(Summary { documents: documents.count, matched: run.matched, ..Summary::default() })
        };
        let outcome = work(&mut walker);
        let is_empty = !lines && outcome.as_ref().is_ok_and(|summary| summary.documents == 0);
        let options = || ReadOptions::new().allow_nan(allow_nan);
        let first = is_empty.then(|| text::rewrite("", Format::Json, &options(), run));
        let delivered = walker.scan.tap.close(first.transpose()?.flatten());
        outcome.and_then(|summary| delivered.map(|()| summary))
    }

    /// Edits the document at the cursor. With records, `first_record` is the index of the part's.
    #[inline]
    fn document(
        &self,
        run: &mut EditRun<'_>,
        walker: &mut PatchingWalker<'_, '_>,
        documents: ChildCursor,
        first_record: Option<usize>,
    ) -> Result<()> {
        let start = walker.start();
        walker.begin();
        let (end, before) = match &self.spotter {
            Some(spotter) => {
                let (matched, end) =
                    (spotter.document(walker, run.looks_for_retyped())?, walker.end());
                if let Some(matched) = matched {
                    run.matched |= matched;
                    walker.finish(end);
                    return Ok(());
                }
                (end, parse(walker.text(end).as_bytes(), true)?)
            }
            None => walker.scan.value().map(|value| (walker.end(), value))?,
        };
        let overridden = Overridden::of_json(walker.text(end), &before)?;
        let revision =
            run.revise(before, overridden, Format::Json).map_err(|error| match first_record {
                Some(first) => {
                    let line = walker.scan.error_here("").line().unwrap_or(1);
                    error.in_record(first + documents.count - 1).at(line, 1)
                }
                None => error,
            })?;
        walker.scan.tap.forget_patches();
        if revision.changes_text() {
            let is_first = first_record.is_none() && documents.count == 1;
            let text = self.rewrite(walker, end, revision, is_first)?;
            walker.scan.tap.patch(start..end, &text);
        }
        walker.finish(end);
        Ok(())
    }

    /// The new text of a document. If it `is_first`, it may be a file's only one, and is read back.
    fn rewrite(
        &self,
        walker: &mut PatchingWalker<'_, '_>,
        end: u64,
        mut revision: Revision,
        is_first: bool,
    ) -> Result<String> {
        let allow_nan = walker.scan.allows_nan();
        if !self.keeps_layout {
            change::apply(&mut revision.before, revision.changes)?;
            return to_string(&revision.before, JsonLayout::Compact, allow_nan);
        }
        // Looking ahead can mean waiting, so it is done only where the answer matters.
        let is_alone = is_first
            && shows_no_spacing(&revision.before)
            && !walker.scan.and_return(|scan| scan.next(&mut ChildCursor::documents()))?;
        text::rewrite_json(walker.text(end), revision, is_alone, is_first, allow_nan)
    }
}

fn shows_no_spacing(document: &Value) -> bool {
    match document.as_array().map(|array| array.as_slice()) {
        Some([only]) => only.is_leaf(),
        _ => document.is_leaf(),
    }
}
