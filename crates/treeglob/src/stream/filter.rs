//! Writing new documents with one side of a list.

use super::Summary;
use super::engine::pass::{self, Framing, InputPart};
use super::filter_tokens::TokenFilter;
use crate::format::value_loop::rewrite_values;
use crate::ops::filter::{self as on_values, Keep};
use crate::options::options;
use crate::{Gaps, Glob, Reader, Result, Writer};

options! {
    /// How [`filter`] works.
    pub struct FilterOptions {
        /// What an element leaves behind.
        gaps: Gaps = Gaps::Close,
    }
}

/// Writes each document or record with only its allowed nodes and the containers that lead to them.
///
/// Nothing is written for one that `select` turns away: where `select` starts every allow and none
/// passes, or where a deny that ends in `select` matches the root.
pub fn filter(
    glob: &Glob,
    reader: Reader<'_>,
    writer: &mut Writer<'_>,
    options: &FilterOptions,
) -> Result<Summary> {
    Summary::with_sample(glob, reader, |reader| {
        if pass::can_scan(&reader, writer) && writer.is_json() {
            return filter_to_json(glob, Keep::Allowed, options.gaps, reader, writer);
        }
        let mut matcher = glob.matcher();
        let mut sieve = on_values::ValueFilter::new(&mut matcher, Keep::Allowed, options.gaps);
        let mut documents = 0;
        rewrite_values(reader.hiding_denied_repeats(glob), writer, |document| {
            documents += 1;
            Ok(sieve.unless_dropped(&document))
        })?;
        Ok(Summary { matched: sieve.matched, documents, ..Summary::default() })
    })
}

/// Writes one side of a list from JSON to JSON.
pub(super) fn filter_to_json(
    glob: &Glob,
    keep: Keep,
    gaps: Gaps,
    reader: Reader<'_>,
    writer: &mut Writer<'_>,
) -> Result<Summary> {
    let pass = |part: InputPart<'_>, framing| filter_part(glob, keep, gaps, part, framing);
    pass::rewrite_json(reader, writer, true, glob.program().has_select, pass)
}

pub(super) fn filter_part(
    glob: &Glob,
    keep: Keep,
    gaps: Gaps,
    part: InputPart<'_>,
    framing: Framing,
) -> Result<Summary> {
    let mut sieve = TokenFilter::new(keep, gaps);
    let are_records = part.lines;
    part.print(glob, framing.layout, |walker, index, summary| {
        let state = walker.root()?;
        let is_dropped = match keep {
            Keep::Allowed => walker.matcher.drops_document(state),
            Keep::Others => walker.removes_document(state, !are_records && index == 0)?,
        };
        if is_dropped {
            summary.dropped += 1;
            walker.scan.skip()?;
        } else {
            framing.begin(&mut walker.scan.hook, index - summary.dropped);
            sieve.root(walker, state, &mut ())?;
        }
        summary.matched |= sieve.matched || state.is_allowed();
        Ok(true)
    })
}
