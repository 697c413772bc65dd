//! Redacting the titles and the comment lines of a table.

use crate::edit::plan::Plan;
use crate::edit::redact::{Redaction, values};
use crate::format::csv::row::CsvDialect;
use crate::{Error, ErrorKind, Path, Warnings};

pub(super) struct CommentRedactor<'a> {
    pub redaction: Option<&'a Redaction>,
    pub dialect: CsvDialect,
    /// Set to `None` once there has been a warning.
    pub warnings: Option<Warnings>,
    pub findings: Plan,
    pub has_changed: bool,
}

impl CommentRedactor<'_> {
    /// Redacts `text`, which has whole lines and no record.
    pub fn redact(&mut self, text: &mut String) {
        let Some(redaction) = self.redaction else { return };
        let (mut comments, mut start) = (Vec::new(), 0);
        for line in text.split_inclusive(['\n', '\r']) {
            let is_comment = self.dialect.is_comment(line);
            comments.push(start + usize::from(is_comment)..start + line.len());
            if is_comment {
                self.warn_of_cells(line);
            }
            start += line.len();
        }
        let (new, findings) = values::comments(redaction, text, comments);
        self.findings.add_findings(&findings, &Path::root());
        if let Some(new) = new {
            *text = new;
            self.has_changed = true;
        }
    }

    fn warn_of_cells(&mut self, comment: &str) {
        let has_cells = comment.contains(char::from(self.dialect.separator));
        if let Some(warnings) = self.warnings.take_if(|_| has_cells) {
            let message = "a comment may be a row that was commented out, and its cells stay";
            let warning = Error::new(ErrorKind::Conflict, message);
            warnings.warn(warning.with_hint("`treeglob filter` leaves comments out"));
        }
    }
}
