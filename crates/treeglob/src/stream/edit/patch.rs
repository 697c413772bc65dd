//! Editing JSON and JSON Lines one document or record at a time.
//!
//! Where scalars are replaced or a member is added, [`Spotter`] finds the places among the tokens.
//! Any other document is built as a value, and edited as a text of its own.

use std::collections::BTreeMap;
use std::slice;
use std::sync::{Mutex, PoisonError};

use super::patch_buffer::{PatchBuffer, PatchingWalker};
use super::set_tokens::TokenSetter;
use crate::edit::StreamedEdit;
use crate::edit::plan::Notice;
use crate::edit::run::EditRun;
use crate::edit::text::editor::FormatEditor;
use crate::edit::text::json::{self, Json};
use crate::edit::text::read_back;
use crate::edit::text::revision::Revision;
use crate::format::json::print::JsonLayout;
use crate::format::json::scan::{ChildCursor, ScanInput, Scanner};
use crate::format::json::{parse, to_string};
use crate::stream::Summary;
use crate::stream::engine::pass::{InputPart, Pass};
use crate::stream::engine::walker::Walker;
use crate::{Edit, Format, Glob, Path, ReadOptions, Reader, Result, Value, Warnings};

const EDITOR: &Json = &Json(Format::Json);

/// An edit of one input of JSON, whose parts may be on several threads.
pub(super) struct Patcher<'e> {
    edit: &'e Edit,
    spotter: Option<TokenSetter<'e>>,
    keeps_layout: bool,
    warnings: Warnings,
    /// For each notice, the first record of the earliest part that has it, and the path.
    notices: Mutex<BTreeMap<Notice, (usize, Path)>>,
}

impl<'e> Patcher<'e> {
    pub fn new(edit: &'e Edit, reader: &Reader<'_>, keeps_layout: bool) -> Self {
        let spotter = match &edit.streamed {
            Some(StreamedEdit::Replace(replace, missing)) => {
                TokenSetter::new(replace, missing.as_deref(), reader.gives_records())
            }
            _ => None,
        };
        let warnings = reader.options.warnings.clone();
        Self { edit, spotter, keeps_layout, warnings, notices: Mutex::default() }
    }

    /// Gives the warnings, once all parts are done.
    pub fn finish(self, summary: Summary) -> Summary {
        for (notice, (_, path)) in self.notices.into_inner().unwrap_or_else(PoisonError::into_inner)
        {
            self.warnings.warn(notice.warning(path));
        }
        summary
    }

    /// Edits a part. The edited text is written as it is, or else given to `reprint` piece by piece.
    pub fn run(&self, part: InputPart<'_>, reprint: Option<&Pass<'_>>) -> Result<Summary> {
        let mut run = EditRun::new(self.edit);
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
        let scan =
            Scanner::with_input(input, lines, PatchBuffer::new(&mut deliver)).allow_nan(allow_nan);
        let mut walker = Walker {
            scan,
            matcher: self.edit.glob.as_ref().unwrap_or_else(|| Glob::root()).matcher(),
        };
        let mut work = |walker: &mut PatchingWalker<'_, '_>| {
            let mut documents = ChildCursor::documents();
            while walker.scan.next(&mut documents)? {
                self.document(&mut run, walker, documents, lines.then_some(first_record))?;
            }
            Ok(documents.count)
        };
        let count = work(&mut walker);
        let options = || ReadOptions::new().allow_nan(allow_nan);
        let is_empty = !lines && matches!(count, Ok(0));
        let first = is_empty.then(|| run.edit_text(EDITOR, "", Format::Json, &options()));
        let delivered = walker.scan.hook.close(first.transpose()?.flatten());
        let documents = count.and_then(|count| delivered.map(|()| count))?;
        for (notice, path) in run.findings.notices {
            let mut notices = self.notices.lock().unwrap_or_else(PoisonError::into_inner);
            if notices.get(&notice).is_none_or(|(earliest, _)| first_record < *earliest) {
                notices.insert(notice, (first_record, path));
            }
        }
        Ok(Summary { documents, matched: run.findings.matched, ..Summary::default() })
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
                    run.findings.matched |= matched;
                    walker.finish(end);
                    return Ok(());
                }
                (end, parse(walker.text(end).as_bytes(), true)?)
            }
            None => walker.scan.value().map(|value| (walker.end(), value))?,
        };
        let overridden = EDITOR.overridden(walker.text(end), slice::from_ref(&before))?.pop();
        let (revision, _) =
            run.revise(EDITOR, before, overridden.unwrap_or_default()).map_err(|error| {
                match first_record {
                    Some(first) => {
                        let line = walker.scan.error_here("").line().unwrap_or(1);
                        error.in_record(first + documents.count - 1).at(line, 1)
                    }
                    None => error,
                }
            })?;
        walker.scan.hook.forget_patches();
        if revision.changes_text() {
            let is_first = first_record.is_none() && documents.count == 1;
            let text = self.rewrite(walker, end, revision, is_first)?;
            walker.scan.hook.patch(start..end, &text);
        }
        walker.finish(end);
        Ok(())
    }

    /// The new text of a document. If it `is_first`, it may be a file's only one, and is read back.
    fn rewrite(
        &self,
        walker: &mut PatchingWalker<'_, '_>,
        end: u64,
        revision: Revision,
        is_first: bool,
    ) -> Result<String> {
        let allow_nan = walker.scan.allows_nan();
        if !self.keeps_layout {
            return to_string(&revision.into_after()?, JsonLayout::Compact, allow_nan);
        }
        // Looking ahead can mean waiting, so it is done only where the answer matters.
        let is_alone = is_first
            && shows_no_spacing(&revision.before)
            && !walker.scan.and_return(|scan| scan.next(&mut ChildCursor::documents()))?;
        let text =
            json::rewrite(walker.text(end), slice::from_ref(&revision), is_alone, allow_nan)?;
        if is_first {
            let options = ReadOptions::new().allow_nan(allow_nan);
            read_back::check(EDITOR, &text, &[revision.into_after()?], Format::Json, &options)?;
        }
        Ok(text)
    }
}

fn shows_no_spacing(document: &Value) -> bool {
    match document.as_array().map(|array| array.as_slice()) {
        Some([only]) => only.is_leaf(),
        _ => document.is_leaf(),
    }
}
