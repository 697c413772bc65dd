//! Running a [`FormatEditor`] on a text that is held in memory.

use super::editor::{FormatEditor, Rewritten};
use super::revision::{DocumentChange, Revision};
use super::{read_back, reorder};
use crate::{Format, ReadOptions, Result, Value};

/// Returns the text after it has been edited and read back, or `None` if nothing is to change.
///
/// Each document is first reordered and edited where it stands. Then whole documents are added and removed.
pub(crate) fn edit(
    editor: &dyn FormatEditor,
    old: &str,
    (mut revisions, documents): (Vec<Revision>, Vec<DocumentChange>),
    format: Format,
    options: &ReadOptions,
) -> Result<Option<String>> {
    let sorted = reorder::documents(editor, old, &mut revisions, format, options)?;
    let old = sorted.as_deref().unwrap_or(old);
    let changes_inside = revisions.iter().any(Revision::changes_text);
    let rearranges = documents.iter().any(|it| it.is_removed || !it.put_before.is_empty());
    let Rewritten { mut text, meant } = match changes_inside {
        true => editor.edit(old, &revisions, options)?,
        false if rearranges => Rewritten { text: old.into(), meant: None },
        false => return Ok(sorted),
    };
    if rearranges {
        text = editor.rearrange(&text, &documents, options)?;
    }
    // JSON Lines is not read back, just as when it is streamed. Property tests cover both ways.
    if format != Format::Jsonl {
        let edited = || revisions.into_iter().map(Revision::into_after).collect();
        let mut edited = meant.map_or_else(edited, Ok)?.into_iter();
        let meant = documents.into_iter().flat_map(|DocumentChange { put_before, is_removed }| {
            put_before.into_iter().chain(edited.next().filter(|_| !is_removed))
        });
        read_back::check(editor, &text, &meant.collect::<Vec<Value>>(), format, options)?;
    }
    editor.warn_of_side_effects(old, &text, &options.warnings)?;
    Ok(Some(text))
}
