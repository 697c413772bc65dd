//! The list of changes that a repair reports.

use std::fmt;
use std::ops::Range;

use crate::error::LineColumn;
use crate::options::choices;

choices! {
    /// The kind of change that a [`Fix`] reports.
    pub enum FixKind {
        /// Text that is not part of the JSON was dropped.
        Prose = "prose",
        /// The mark of a code fence was dropped.
        Fence = "fence",
        /// A comment was dropped.
        Comment = "comment",
        /// A `...` that stands for omitted data was dropped.
        Ellipsis = "ellipsis",
        /// White space that JSON does not allow, such as a no-break space, was dropped.
        Space = "space",
        /// A string's quotes were changed to JSON's double quotes.
        Quotes = "quotes",
        /// A quote inside a string was escaped.
        InnerQuote = "inner-quote",
        /// A string's missing opening or closing quote was added.
        MissingQuote = "missing-quote",
        /// A raw line break or another control character in a string was escaped.
        Control = "control",
        /// A backslash that did not start a valid JSON escape was corrected.
        Escape = "escape",
        /// Strings with a `+` between them were joined.
        Joined = "joined",
        /// A key without quotes was put in quotes.
        BareKey = "bare-key",
        /// A value without quotes was made a string.
        BareText = "bare-text",
        /// A constant such as `True` or `None` was changed to `true`, `false` or `null`.
        Constant = "constant",
        /// `NaN` or an infinity became `null`.
        NonFinite = "non-finite",
        /// A number such as `.5` or `0x1F` was rewritten in JSON's syntax.
        Number = "number",
        /// A tuple or a set became an array.
        Sequence = "sequence",
        /// A comma was added.
        MissingComma = "missing-comma",
        /// A colon was added.
        MissingColon = "missing-colon",
        /// A key without a value got `null`.
        MissingValue = "missing-value",
        /// A value without a key got the empty key.
        MissingKey = "missing-key",
        /// An opening bracket or brace was added.
        MissingOpener = "missing-opener",
        /// A closing bracket or brace was added.
        MissingCloser = "missing-closer",
        /// A trailing or repeated comma was dropped.
        ExtraComma = "extra-comma",
        /// A misplaced bracket, brace or colon was dropped.
        Stray = "stray",
        /// The text ended inside the document, which was completed.
        CutOff = "cut-off",
        /// The text ended inside a key, which was dropped.
        CutKey = "cut-key",
        /// The text ended inside a character or an escape, which was dropped.
        CutCharacter = "cut-character",
    }
}

/// One change that [`repair`](crate::repair) made. It never quotes the text, which may be secret.
///
/// ```
/// use treeglob::FixKind;
///
/// let text = "[1, 2]\nHope this helps!";
/// let repaired = treeglob::repair(text)?;
/// let fix = &repaired.fixes()[0];
/// assert_eq!((fix.kind(), fix.line(), &text[fix.span()]), (FixKind::Prose, 2, "Hope this helps!"));
/// # Ok::<(), treeglob::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fix {
    kind: FixKind,
    // These are `u32` to save memory, because a text can need a fix for every second byte.
    span: Range<u32>,
    line: u32,
    column: u32,
}

impl Fix {
    pub(super) fn new(kind: FixKind, span: Range<usize>) -> Self {
        Self { kind, span: span.start as u32..span.end as u32, line: 0, column: 0 }
    }

    /// Extends this fix over `next` if that is of the same kind and starts where this one ends.
    /// Returns whether it did.
    pub(super) fn absorb(&mut self, next: &Self) -> bool {
        let follows = self.kind == next.kind && self.span.end == next.span.start;
        if follows {
            self.span.end = next.span.end;
        }
        follows
    }

    /// Returns the kind of change.
    pub fn kind(&self) -> FixKind {
        self.kind
    }

    /// Returns the byte range of the input that was changed or dropped. The range is empty if the
    /// fix only added something.
    pub fn span(&self) -> Range<usize> {
        self.span.start as usize..self.span.end as usize
    }

    /// Returns the line of the input on which the fix starts, counted from 1.
    pub fn line(&self) -> u64 {
        self.line.into()
    }

    /// Returns the column at which the fix starts, counted in characters from 1.
    pub fn column(&self) -> u64 {
        self.column.into()
    }

    /// Returns a description of the change, without its position.
    pub fn message(&self) -> &'static str {
        match self.kind {
            FixKind::Prose => "dropped text that is not part of the JSON",
            FixKind::Fence => "dropped a code fence",
            FixKind::Comment => "dropped a comment",
            FixKind::Ellipsis => "dropped an ellipsis, which may stand for missing data",
            FixKind::Space => "dropped a space that JSON does not have",
            FixKind::Quotes => "changed a string's quotes to double quotes",
            FixKind::InnerQuote => "escaped a quote inside a string",
            FixKind::MissingQuote => "added a missing quote",
            FixKind::Control => "escaped a line break or control character in a string",
            FixKind::Escape => "mended an escape that JSON does not have",
            FixKind::Joined => "joined two strings",
            FixKind::BareKey => "put a key in quotes",
            FixKind::BareText => "put a value in quotes",
            FixKind::Constant => "respelled a constant as true, false or null",
            FixKind::NonFinite => "replaced a number that JSON cannot hold with null",
            FixKind::Number => "respelled a number",
            FixKind::Sequence => "made an array of a tuple or a set",
            FixKind::MissingComma => "added a missing comma",
            FixKind::MissingColon => "added a missing colon",
            FixKind::MissingValue => "added null for a missing value",
            FixKind::MissingKey => "added an empty key for a value that had none",
            FixKind::MissingOpener => "added a missing opening bracket",
            FixKind::MissingCloser => "added a missing closing bracket",
            FixKind::ExtraComma => "dropped an extra comma",
            FixKind::Stray => "dropped a stray bracket or colon",
            FixKind::CutOff => "completed a document that was cut off; data may be missing",
            FixKind::CutKey => "dropped a key that was cut off",
            FixKind::CutCharacter => "dropped a character that was cut off",
        }
    }
}

impl fmt::Display for Fix {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "line {}, column {}: {}", self.line, self.column, self.message())
    }
}

/// Sorts the fixes, and gives each its line and column.
pub(super) fn place(fixes: &mut [Fix], text: &str) {
    fixes.sort_by_key(|fix| fix.span.start);
    let (mut place, mut done) = (LineColumn::START, 0);
    for fix in fixes {
        place = place.after(&text.as_bytes()[done..fix.span().start]);
        done = fix.span().start;
        (fix.line, fix.column) = (place.line as u32, place.column as u32);
    }
}
