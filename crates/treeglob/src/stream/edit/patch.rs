//! Edits JSON and JSON Lines one document or record at a time.
//!
//! In the common cases, such as replacing a scalar, adding a member or renaming a key, a [`FastPath`]
//! finds the changes from the tokens alone. Any other document is built as a value and given to the
//! JSON editor.

use std::slice;

use super::patch_buffer::{PatchBuffer, PatchingWalker};
use super::rename_tokens::TokenRenamer;
use super::set_tokens::TokenSetter;
use crate::edit::StreamedEdit;
use crate::edit::run::EditRun;
use crate::edit::text::editor::FormatEditor;
use crate::edit::text::json::{self, Json};
use crate::edit::text::revision::{DocumentChange, Revision};
use crate::edit::text::{read_back, whole};
use crate::format::json::print::JsonLayout;
use crate::format::json::scan::{ChildCursor, ScanInput, Scanner};
use crate::format::json::{parse, to_string};
use crate::stream::Summary;
use crate::stream::engine::pass::{InputPart, Pass};
use crate::stream::engine::walker::Walker;
use crate::{Edit, Format, Glob, ReadOptions, Reader, Result, Value};

const EDITOR: &Json = &Json(Format::Json);

/// Applies an edit to one input of JSON. The threads that work on its parts share it.
pub(super) struct Patcher<'e> {
    edit: &'e Edit,
    fast_path: Option<FastPath<'e>>,
    keeps_layout: bool,
}

enum FastPath<'e> {
    Set(TokenSetter<'e>),
    Rename(TokenRenamer<'e>),
}

impl<'e> Patcher<'e> {
    pub fn new(edit: &'e Edit, reader: &Reader<'_>, keeps_layout: bool) -> Self {
        let fast_path = match edit.on_tokens() {
            Some(StreamedEdit::Replace(replace, missing)) => {
                TokenSetter::new(replace, missing.as_deref(), reader.gives_records())
                    .map(FastPath::Set)
            }
            Some(StreamedEdit::Rename(rename)) => Some(FastPath::Rename(TokenRenamer::new(rename))),
            _ => None,
        };
        Self { edit, fast_path, keeps_layout }
    }

    /// Edits a part. The edited text is written as it is or, if there is a `reprint`, passed to
    /// that in batches of whole documents to be laid out again.
    pub fn run(&self, part: InputPart<'_>, reprint: Option<&Pass<'_>>) -> Result<Summary> {
        let mut run = EditRun::new(self.edit);
        let InputPart { input, out, lines, allow_nan, first_record, .. } = part;
        let mut next = first_record;
        let mut write = |text: &[u8]| {
            if let Some(reprint) = reprint {
                let part = InputPart::new(ScanInput::bytes(text), out);
                next +=
                    reprint(InputPart { lines, allow_nan, first_record: next, ..part })?.documents;
            } else {
                out.write_all(text)?;
            }
            Ok(out.flush()?)
        };
        let may_spill = self.fast_path.is_some() && reprint.is_none();
        let scan = Scanner::with_input(input, lines, PatchBuffer::new(&mut write, may_spill));
        let glob = self.edit.glob.as_ref().unwrap_or_else(|| Glob::root());
        let mut walker = Walker { scan: scan.allow_nan(allow_nan), matcher: glob.matcher() };
        let mut work = |walker: &mut PatchingWalker<'_>| {
            let mut documents = ChildCursor::documents();
            while walker.scan.next(&mut documents)? {
                self.document(&mut run, walker, documents, lines.then_some(first_record))?;
            }
            Ok(documents.count)
        };
        let count = work(&mut walker);
        let options = || ReadOptions::new().allow_nan(allow_nan);
        let is_empty = !lines && !walker.scan.follows_documents() && matches!(count, Ok(0));
        let first = is_empty.then(|| run.edit_text(EDITOR, "", Format::Json, &options()));
        let written = walker.scan.hook.close(first.transpose()?.flatten());
        let documents = count.and_then(|count| written.map(|()| count))?;
        Ok(Summary::of_edit(run.findings, documents))
    }

    /// Edits the document at the cursor. For records, `first_record` is the index of the part's
    /// first record.
    #[inline]
    fn document(
        &self,
        run: &mut EditRun<'_>,
        walker: &mut PatchingWalker<'_>,
        documents: ChildCursor,
        first_record: Option<usize>,
    ) -> Result<()> {
        let start = walker.start();
        walker.begin();
        let (end, before) = match &self.fast_path {
            Some(fast_path) => {
                let matched = match fast_path {
                    FastPath::Set(setter) => setter.document(walker, run.looks_for_retyped())?,
                    FastPath::Rename(renamer) => renamer.document(walker)?,
                };
                let end = walker.end();
                if let Some(matched) = matched {
                    run.findings.matched |= matched;
                    return walker.finish(end);
                }
                walker.scan.hook.restore()?;
                (end, parse(walker.text(end).as_bytes(), true)?)
            }
            None => walker.scan.value().map(|value| (walker.end(), value))?,
        };
        let overridden = EDITOR.overridden(walker.text(end), slice::from_ref(&before))?.pop();
        let revised = run.revise(EDITOR, before, overridden.unwrap_or_default());
        let (revision, _) = revised.map_err(|error| {
            let Some(first) = first_record else { return error };
            let line = walker.scan.error_here("").line().unwrap_or(1);
            error.in_record(first + documents.count - 1).at(line, 1)
        })?;
        walker.scan.hook.forget_patches();
        let is_first =
            first_record.is_none() && documents.count == 1 && !walker.scan.follows_documents();
        if !revision.order.is_empty() {
            // The editor of JSON Lines does not read its result back.
            let format = if is_first { Format::Json } else { Format::Jsonl };
            let options = ReadOptions::new().allow_nan(walker.scan.allows_nan());
            let changes = (vec![revision], vec![DocumentChange::default(); 2]);
            let text = whole::edit(&Json(format), walker.text(end), changes, format, &options)?;
            text.inspect(|text| walker.scan.hook.patch(start..end, text));
        } else if revision.changes_text() {
            let text = self.rewrite(walker, end, revision, is_first)?;
            walker.scan.hook.patch(start..end, &text);
        }
        walker.finish(end)
    }

    /// Returns the new text of a document. The first document may be a file's only one, so its new
    /// text is parsed again as a check.
    fn rewrite(
        &self,
        walker: &mut PatchingWalker<'_>,
        end: u64,
        revision: Revision,
        is_first: bool,
    ) -> Result<String> {
        let allow_nan = walker.scan.allows_nan();
        if !self.keeps_layout {
            return to_string(&revision.into_after()?, JsonLayout::Compact, allow_nan);
        }
        // Looking for a next document can block on the input, so it is done only where the answer
        // changes the layout.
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

/// Whether the document has no comma or colon from which its spacing could be inferred.
fn shows_no_spacing(document: &Value) -> bool {
    match document.as_array().map(|array| array.as_slice()) {
        Some([only]) => only.is_leaf(),
        _ => document.is_leaf(),
    }
}
