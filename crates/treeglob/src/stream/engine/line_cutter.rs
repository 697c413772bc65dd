//! Cuts an input that has one value on each line, such as JSON Lines.

use super::blocks::{BlockStart, Cutter};

/// Cuts after a line end, and counts the lines that are not blank.
#[derive(Default)]
pub(super) struct LineCutter {
    records: usize,
    /// Whether the line that has not ended yet has a record.
    is_in_record: bool,
}

impl Cutter for LineCutter {
    fn last_cut(&mut self, text: &[u8]) -> Option<(usize, BlockStart)> {
        let mut start = 0;
        for end in memchr::memchr_iter(b'\n', text) {
            self.records += usize::from(self.is_in_record || !is_blank(&text[start..end]));
            self.is_in_record = false;
            start = end + 1;
        }
        self.is_in_record |= !is_blank(&text[start..]);
        (start > 0).then(|| (start, BlockStart { records: self.records, ..Default::default() }))
    }
}

/// Counts the records in whole lines.
pub(super) fn count_records(text: &[u8]) -> usize {
    let mut cutter = LineCutter::default();
    cutter.last_cut(text);
    cutter.records + usize::from(cutter.is_in_record)
}

fn is_blank(line: &[u8]) -> bool {
    line.iter().all(|byte| matches!(byte, b' ' | b'\t' | b'\r'))
}
