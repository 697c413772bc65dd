//! The [`Scanner`], a cursor that moves over the tokens of an input and validates them.

use std::io::Read;

use super::grammar::{self, Expected, GrammarState, UnexpectedToken, ValueStart, Visitor};
use super::input::{Cut, InputContext, ScanInput, TokenList};
use super::tokens::Tokens;
use super::window::Window;
use crate::value::{MAX_DEPTH, too_deep};
use crate::{Error, ErrorKind, Hint, Result, Setting, Type};

/// How many tokens stay in the window behind the cursor: the last of the previous child, a comma,
/// a key and a colon.
const BEHIND: usize = 4;
/// Stands in for the closing bracket of the sequence of documents, which has no brackets.
const DOCUMENTS: u8 = 0;

/// Is called before each read of the input. It is usually the output of the scan, which the scanner
/// owns so that it can be flushed before a read blocks.
pub(crate) trait ReadHook {
    /// Called when the scanner is about to read. The read may block, and may drop the bytes
    /// `passed` from the window. Those bytes start at `offset` in the input.
    fn before_read(&mut self, passed: &[u8], offset: u64) -> Result<()>;
}

impl ReadHook for () {
    fn before_read(&mut self, _: &[u8], _: u64) -> Result<()> {
        Ok(())
    }
}

/// The progress of a loop over the children of a container, or over the documents of the input.
#[derive(Clone, Copy)]
pub(crate) struct ChildCursor {
    pub(super) closer: u8,
    /// How many children have been found, including those that an earlier block has.
    pub count: usize,
    /// How many of them an earlier block has.
    pub(super) skipped: usize,
}

impl ChildCursor {
    pub fn documents() -> Self {
        Self { closer: DOCUMENTS, count: 0, skipped: 0 }
    }

    /// A cursor inside an object, just after one of its members.
    pub fn further_members() -> Self {
        Self { closer: b'}', count: 1, skipped: 0 }
    }

    /// Whether the cursor is still just after the opening bracket.
    #[inline(always)]
    pub fn is_at_start(&self) -> bool {
        self.count == self.skipped
    }

    #[inline(always)]
    pub fn has_keys(&self) -> bool {
        self.closer == b'}'
    }
}

/// A streaming JSON parser that its caller drives. Between calls, the cursor is at a value, just
/// inside a container, or just after a value.
pub(crate) struct Scanner<'r, T> {
    pub hook: T,
    pub(super) window: Window<'r>,
    context: InputContext<'r>,
    has_reached_cut: bool,
    pub(super) at: usize,
    pub(super) depth: usize,
    closers: [u8; 1024],
    /// Whether the cursor is at the imaginary array of all documents. See [`Self::slurp`].
    pub(super) slurping: bool,
    allows_nan: bool,
    /// The earliest token that must stay in the window, counted from the start of the input.
    pub(super) pinned: Option<u64>,
    /// Indexed by token: the number of tokens in each held container, at its opening bracket. Other
    /// entries are 0 or missing.
    pub(super) sizes: Vec<u32>,
}

impl<'r, T: ReadHook> Scanner<'r, T> {
    /// Makes a scanner. If `lines` is set, each document must be on a line of its own.
    pub fn new(input: impl Read + 'r, lines: bool, hook: T) -> Self {
        Self::with_input(ScanInput::bytes(input), lines, hook)
    }

    pub fn with_input(input: ScanInput<'r>, lines: bool, hook: T) -> Self {
        let context = input.context;
        let window = Window::new(input, lines);
        let closers = [0; 1024];
        Self {
            hook,
            window,
            context,
            has_reached_cut: false,
            at: 0,
            depth: 0,
            closers,
            slurping: false,
            allows_nan: false,
            pinned: None,
            sizes: Vec::new(),
        }
    }

    /// Sets whether `NaN`, `Infinity` and `-Infinity` are numbers.
    pub fn allow_nan(mut self, allow_nan: bool) -> Self {
        self.allows_nan = allow_nan;
        self
    }

    pub fn allows_nan(&self) -> bool {
        self.allows_nan
    }

    /// Whether the input is a block that comes after whole documents.
    pub fn follows_documents(&self) -> bool {
        self.context.follows_documents
    }

    /// Whether the last error only says that the block has ended, and that another thread continues
    /// the document.
    pub fn has_reached_cut(&self) -> bool {
        self.has_reached_cut
    }

    /// Treats all documents as the elements of one array, and puts the cursor at that array. The
    /// array can be opened or skipped, but not passed to [`Self::visit`].
    pub fn slurp(&mut self) {
        self.slurping = true;
    }

    #[inline(always)]
    pub fn is_slurping(&self) -> bool {
        self.slurping
    }

    #[inline(always)]
    pub fn tokens(&self) -> Tokens<'_> {
        self.window.tokens()
    }

    /// Borrows the tokens and the read hook at the same time.
    #[inline(always)]
    pub fn parts(&mut self) -> (Tokens<'_>, &mut T) {
        (self.window.tokens(), &mut self.hook)
    }

    /// The token at the cursor. At a member's value, its key is two tokens before.
    #[inline(always)]
    pub fn token(&self) -> usize {
        self.at
    }

    /// How many bytes of input are before the window.
    #[inline(always)]
    pub fn offset(&self) -> u64 {
        self.window.bytes_before
    }

    /// The type of the value at the cursor, which has not been validated yet.
    #[inline(always)]
    pub fn value_type(&self) -> Type {
        if self.slurping { Type::Array } else { self.tokens().value_type(self.at) }
    }

    /// Whether the value at the cursor is an object or an array.
    #[inline(always)]
    pub fn at_container(&self) -> bool {
        self.tokens().byte(self.at) | 0x20 == b'{' || self.slurping
    }

    /// Moves into the container at the cursor.
    #[inline(always)]
    pub fn open(&mut self) -> Result<ChildCursor> {
        if std::mem::take(&mut self.slurping) {
            return Ok(ChildCursor::documents());
        }
        if self.depth >= MAX_DEPTH {
            return Err(self.error(UnexpectedToken { token: self.at, wanted: Expected::LessDepth }));
        }
        let closer = self.tokens().byte(self.at) + 2;
        let start = self.offset() + self.tokens().start(self.at) as u64;
        let count = match start < self.context.prefix_length as u64 {
            true => self.context.skipped_children[self.depth],
            false => 0,
        };
        (self.at, self.depth) = (self.at + 1, self.depth + 1);
        self.closers[self.depth % 1024] = closer;
        Ok(ChildCursor { closer, count, skipped: count })
    }

    /// Moves to the value of the next child and returns `true`. If there are no more children,
    /// moves past the end of the container and returns `false`.
    #[inline(always)]
    pub fn next(&mut self, children: &mut ChildCursor) -> Result<bool> {
        if children.closer == DOCUMENTS {
            return self.next_document(children);
        }
        let is_further = children.has_keys() && !children.is_at_start();
        if is_further && self.at + 3 < self.window.count && self.tokens().is_further_member(self.at)
        {
            (self.at, children.count) = (self.at + 3, children.count + 1);
            return Ok(true);
        }
        loop {
            let first = children.is_at_start();
            let unexpected =
                match grammar::next_child(self.tokens(), self.at, children.closer, first) {
                    Ok(Some(token)) if token < self.window.count => {
                        (self.at, children.count) = (token, children.count + 1);
                        return Ok(true);
                    }
                    Ok(None) => {
                        (self.at, self.depth) = (self.at + 1, self.depth - 1);
                        return Ok(false);
                    }
                    Ok(Some(token)) => UnexpectedToken { token, wanted: Expected::Value },
                    Err(unexpected) => unexpected,
                };
            self.refill_or_fail(unexpected)?;
        }
    }

    fn next_document(&mut self, documents: &mut ChildCursor) -> Result<bool> {
        let mut shares_line = self.window.lines && documents.count > 0;
        loop {
            if self.at == self.window.count {
                if !self.refill()? {
                    return Ok(false);
                }
            } else if self.tokens().byte(self.at) == b'\n' {
                (self.at, shares_line) = (self.at + 1, false);
            } else if shares_line {
                let cause = "expected the line to end; JSON Lines has one record on each line";
                return Err(self.error_here(cause).with_advice(any_layout_hint()));
            } else if self.at_inner_bom(documents) {
                self.at += 1;
            } else {
                documents.count += 1;
                return Ok(true);
            }
        }
    }

    /// Whether the cursor is at a byte-order mark before a container, as happens when files are
    /// concatenated.
    #[inline]
    fn at_inner_bom(&self, documents: &ChildCursor) -> bool {
        let text = &self.tokens().bytes[self.tokens().start(self.at)..];
        matches!(text, [0xEF, 0xBB, 0xBF, b'{' | b'[', ..])
            && (self.window.lines || documents.count > 0 || self.follows_documents())
    }

    /// Validates all documents, and returns how many there are.
    pub fn skip_documents(&mut self) -> Result<usize> {
        let mut documents = ChildCursor::documents();
        while self.next(&mut documents)? {
            self.skip()?;
        }
        Ok(documents.count)
    }

    /// The tokens of an input that was [loaded](ScanInput::loaded) and has been read to its end.
    pub fn into_tokens(self) -> TokenList {
        self.window.into_tokens()
    }

    /// Validates the value at the cursor and moves past it.
    #[inline(always)]
    pub fn skip(&mut self) -> Result<()> {
        if self.at_container() { self.skip_container() } else { self.pass_scalar() }
    }

    #[inline(never)]
    fn skip_container(&mut self) -> Result<()> {
        if self.slurping {
            let mut documents = self.open()?;
            while self.next(&mut documents)? {
                self.skip()?;
            }
        } else if let Some(size) = self.held_size(self.at) {
            self.at += size;
        } else {
            self.visit(&mut ())?;
        }
        Ok(())
    }

    #[inline(always)]
    fn pass_scalar(&mut self) -> Result<()> {
        let tokens = self.tokens();
        let is_valid = tokens.byte(self.at) == b'"'
            || tokens.is_scalar(self.at)
            || self.allows_nan && tokens.is_non_finite(self.at);
        if !is_valid {
            return Err(self.error(UnexpectedToken { token: self.at, wanted: Expected::Value }));
        }
        self.at += 1;
        Ok(())
    }

    /// Validates the value at the cursor, passes its tokens to `visitor`, and moves past it.
    #[inline(always)]
    pub fn visit(&mut self, visitor: &mut impl Visitor<T>) -> Result<()> {
        let child =
            ValueStart { token: self.at, byte: self.tokens().byte(self.at), has_key: false };
        let (floor, is_container) = (self.depth, self.at_container());
        if is_container {
            self.open()?;
        } else {
            self.pass_scalar()?;
        }
        visitor.window(self.window.tokens_before);
        visitor.child(self.window.tokens(), child, &mut self.hook);
        if is_container {
            self.run(floor, true, visitor)?;
        }
        Ok(())
    }

    /// How many containers are open.
    #[inline(always)]
    pub fn depth(&self) -> usize {
        self.depth
    }

    /// Validates and visits tokens until only `floor` containers are open, and returns `false`. If
    /// the visitor stops at a member before that, puts the cursor at its value and returns `true`.
    ///
    /// The cursor must be just inside a container if `first` is set, and otherwise just after a
    /// child.
    #[inline(never)]
    pub fn run(
        &mut self,
        floor: usize,
        mut first: bool,
        visitor: &mut impl Visitor<T>,
    ) -> Result<bool> {
        loop {
            visitor.window(self.window.tokens_before);
            let mut run = GrammarState {
                at: self.at,
                depth: self.depth,
                first,
                closers: &mut self.closers,
                allows_nan: self.allows_nan,
            };
            let outcome = run.finish(self.window.tokens(), floor, visitor, &mut self.hook);
            let end = run.at - usize::from(matches!(outcome, Ok(None)));
            visitor.passed(self.window.tokens(), self.at..end, &mut self.hook);
            (self.at, self.depth, first) = (run.at, run.depth, run.first);
            match outcome {
                Ok(None) => return Ok(false),
                Ok(Some(token)) if token < self.window.count => {
                    self.at = token;
                    return Ok(true);
                }
                Ok(Some(token)) => {
                    self.refill_or_fail(UnexpectedToken { token, wanted: Expected::Value })?
                }
                Err(unexpected) => self.refill_or_fail(unexpected)?,
            }
        }
    }

    /// Reads more input if the grammar only ran out of tokens. Otherwise returns a syntax error.
    #[cold]
    fn refill_or_fail(&mut self, unexpected: UnexpectedToken) -> Result<()> {
        let ran_out = unexpected.token >= self.window.count;
        if ran_out && self.refill()? { Ok(()) } else { Err(self.error(unexpected)) }
    }

    /// Reads more input into the window. Returns `false` at the end of the input.
    #[cold]
    fn refill(&mut self) -> Result<bool> {
        if self.window.is_at_cut() {
            let passed = &self.window.tokens().bytes[..self.window.limit];
            self.hook.before_read(passed, self.window.bytes_before)?;
            self.has_reached_cut = true;
            return Err(Cut::error().into());
        }
        let keep = match self.pinned {
            Some(pinned) => ((pinned - self.window.tokens_before) as usize).saturating_sub(BEHIND),
            None if self.depth == 0 => self.at,
            None => self.at.saturating_sub(BEHIND),
        };
        let tokens = self.window.tokens();
        self.hook.before_read(&tokens.bytes[..tokens.start(keep)], self.window.bytes_before)?;
        let Some(dropped) = self.window.advance(keep)? else { return Ok(false) };
        self.at -= dropped;
        self.sizes.drain(..dropped.min(self.sizes.len()));
        Ok(true)
    }

    #[cold]
    fn error(&self, UnexpectedToken { token, wanted }: UnexpectedToken) -> Error {
        let (tokens, token) = (self.tokens(), token.min(self.window.count));
        let found = (token < self.window.count).then(|| tokens.byte(token));
        let previous = token.checked_sub(1).map(|previous| tokens.byte(previous));
        let syntax = || self.window.syntax_error(grammar::cause(wanted, found, previous));
        // A line after the first that fails at its first word, or in brackets as `[INFO]` does.
        let is_text_line = (self.follows_documents()
            || self.window.tokens_before + token as u64 > 1)
            && (self.depth == 0 || self.depth == 1 && previous == Some(b'['))
            && !matches!(found, Some(b'/' | b'\n' | b',' | b']' | b'}'));
        let error = match (wanted, found) {
            (Expected::LessDepth, _) => too_deep(),
            (Expected::Value, Some(_)) if tokens.is_non_finite(token) => {
                Error::new(ErrorKind::Syntax, "expected a value; JSON has no infinity or NaN")
                    .with_advice(Setting::AllowNan.hint("reads them as Python writes them"))
            }
            (Expected::Value, Some(_)) if is_text_line => {
                syntax().with_advice(log_hint(self.window.lines))
            }
            (_, Some(b'/')) if !self.window.lines => {
                syntax().with_advice(Setting::JsoncInput.hint("reads JSON with comments"))
            }
            (_, Some(b'}' | b']')) if previous == Some(b',') && !self.window.lines => {
                syntax().with_advice(Setting::JsoncInput.hint("reads JSON with trailing commas"))
            }
            // A line that ends right after an opening bracket suggests indented JSON.
            (_, Some(b'\n')) if matches!(previous, Some(b'{' | b'[')) => {
                syntax().with_advice(any_layout_hint())
            }
            _ => syntax(),
        };
        self.window.locate(error, tokens.start(token))
    }

    /// A syntax error at the cursor.
    #[cold]
    pub fn error_here(&self, cause: &str) -> Error {
        self.window.locate(Error::new(ErrorKind::Syntax, cause), self.tokens().start(self.at))
    }
}

fn any_layout_hint() -> Hint {
    Setting::JsonInput.hint("reads documents however they are spread over lines")
}

/// The advice for a line of text between documents or records.
pub(crate) fn log_hint(lines: bool) -> Hint {
    match lines {
        true => Setting::SkipInvalid
            .hint("leaves the bad lines out, and --from log takes them for text"),
        false => Setting::LogInput.hint("reads the JSON objects in a text"),
    }
}
