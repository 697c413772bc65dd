//! The `filter` operation, which writes new documents that have only the allowed nodes.

use super::Summary;
use super::engine::pass::{self, CutRule, Framing, InputPart};
use super::filter_tokens::TokenFilter;
use crate::format::value_loop::rewrite_values;
use crate::ops::filter::{Keep, ValueFilter};
use crate::options::options;
use crate::{Gaps, Glob, Reader, Result, Writer};

options! {
    /// How [`filter`] works.
    pub struct FilterOptions {
        /// What happens to the position of an array element that is left out.
        gaps: Gaps = Gaps::Close,
    }
}

/// Writes each document or record with only its allowed nodes and the containers that lead to them.
///
/// A `select` can drop a whole document or record, and nothing is written for it. That happens if
/// every allow starts with a `select` and none of them passes, or if a deny that ends in `select`
/// matches the root.
///
/// # Errors
///
/// Fails if the input cannot be read, is not valid or exceeds a limit, if the output's format
/// cannot hold a value, or if writing fails. Earlier output may already have been written.
pub fn filter(
    glob: &Glob,
    reader: Reader<'_>,
    writer: &mut Writer<'_>,
    options: &FilterOptions,
) -> Result<Summary> {
    Summary::with_sample(glob, reader, |reader| {
        let mut reader = reader.hiding_denied_repeats(glob);
        reader.warn_of_lost_content(writer.format)?;
        if pass::can_print(&reader, writer) {
            return filter_to_json(glob, Keep::Allowed, options.gaps, reader, writer);
        }
        let mut matcher = glob.matcher();
        let mut filter = ValueFilter::new(&mut matcher, Keep::Allowed, options.gaps);
        let mut documents = 0;
        rewrite_values(reader.annotating(), writer, |document| {
            documents += 1;
            Ok(filter.unless_dropped(&document))
        })?;
        Ok(Summary { matched: filter.matched, documents, ..Summary::default() })
    })
}

/// Copies JSON to JSON, keeping either the allowed nodes (`filter`) or the others (`remove`).
pub(super) fn filter_to_json(
    glob: &Glob,
    keep: Keep,
    gaps: Gaps,
    reader: Reader<'_>,
    writer: &mut Writer<'_>,
) -> Result<Summary> {
    let pass = |part: InputPart<'_>, framing| filter_part(glob, keep, gaps, part, framing);
    let rule = Some(CutRule::for_copy(glob, keep));
    pass::rewrite_json(reader, writer, true, glob.program().has_select, rule, pass)
}

/// Does the work of [`filter_to_json`] for one part of the input.
pub(super) fn filter_part(
    glob: &Glob,
    keep: Keep,
    gaps: Gaps,
    part: InputPart<'_>,
    framing: Framing,
) -> Result<Summary> {
    let mut filter = TokenFilter::new(keep, gaps);
    let are_records = part.lines;
    part.print(glob, framing.layout, |walker, index, summary| {
        let state = walker.root()?;
        let is_dropped = match keep {
            Keep::Allowed => walker.matcher.drops_document(state),
            Keep::Others => walker.removes_document(state, !are_records && index == 0)?,
        };
        let outcome = if is_dropped {
            summary.dropped += 1;
            walker.scan.skip()
        } else {
            framing.begin(&mut walker.scan.hook, index - summary.dropped);
            filter.root(walker, state, &mut ())
        };
        summary.matched |= filter.matched || state.is_allowed();
        outcome.map(|()| true)
    })
}
