//! Writing new documents with one side of a list.

use super::Summary;
use super::pass::{self, Framing, Part};
use super::sieve::Sieve;
use crate::glob::Lease;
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
pub fn filter(
    glob: &Glob,
    reader: Reader<'_>,
    writer: &mut Writer<'_>,
    options: &FilterOptions,
) -> Result<Summary> {
    sift(glob, Keep::Allowed, options.gaps, reader.hiding_denied_repeats(glob), writer)
}

/// Writes each document or record as a new one, without what the list removes.
pub(crate) fn remove_anew(
    glob: &Glob,
    gaps: Gaps,
    reader: Reader<'_>,
    writer: &mut Writer<'_>,
) -> Result<Summary> {
    sift(glob, Keep::Others, gaps, reader, writer)
}

fn sift(
    glob: &Glob,
    keep: Keep,
    gaps: Gaps,
    reader: Reader<'_>,
    writer: &mut Writer<'_>,
) -> Result<Summary> {
    if pass::can_scan(&reader, writer) && writer.is_json() {
        let pass = |part: Part<'_>, framing| sift_json(glob, keep, gaps, part, framing);
        return pass::rewrite_json(reader, writer, true, pass);
    }
    let work = |matcher: &mut Lease| {
        let mut sieve = on_values::Sieve::new(matcher, keep, gaps);
        let mut documents = 0;
        pass::rewrite_values(reader, writer, |document| {
            documents += 1;
            Ok(sieve.document(&document))
        })?;
        Ok(Summary { matched: sieve.matched, documents, ..Summary::default() })
    };
    pass::noting_keys(&mut glob.matcher(), |matcher| matcher, true, work)
}

pub(super) fn sift_json(
    glob: &Glob,
    keep: Keep,
    gaps: Gaps,
    part: Part<'_>,
    framing: Framing,
) -> Result<Summary> {
    let mut sieve = Sieve::new(keep, gaps);
    part.print(glob, framing.layout, |walker, index, summary| {
        framing.begin(&mut walker.scan.tap, index);
        let state = walker.root()?;
        sieve.root(walker, state, &mut ())?;
        summary.matched = sieve.matched;
        Ok(true)
    })
}
