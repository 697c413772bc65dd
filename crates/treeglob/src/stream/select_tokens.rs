//! Prints the selected nodes for `get` and `find` straight from the tokens of JSON.

use std::mem;

use super::Summary;
use super::engine::pass::{CutRule, InputPart};
use super::engine::path_text::PathText;
use super::filter_tokens::{PrintingWalker, SelectionListener, TokenFilter};
use super::project_tokens::TokenProjector;
use super::result_shape::ResultShape;
use crate::format::json::output::Output;
use crate::format::json::print::{JsonLayout, Printer};
use crate::format::json::scan::ChildCursor;
use crate::glob::State;
use crate::ops::filter::Keep;
use crate::path::print::PathStyle;
use crate::{Gaps, Glob, Projection, Result, Type, Value};

/// What to print for each selected node, and how many results are still wanted.
#[derive(Default)]
pub(super) struct TokenSelection<'a> {
    /// The name of the input, if it is printed before each path.
    pub name: Option<&'a str>,
    /// Whether a path and its value are a record of JSON Lines, instead of `path = value`.
    pub as_records: bool,
    /// The path of the current node, or `None` if paths are not printed.
    pub path: Option<PathText>,
    pub values: bool,
    pub shape: ResultShape<'a>,
    /// It is there if results are built as values, and not copied.
    pub projector: Option<Box<TokenProjector<'a>>>,
    /// The last step of the path, if there is one and `path` is kept.
    pub position: Option<Position>,
    /// Whether a container was selected, if values are not printed.
    pub found_container: bool,
    /// The result for a document in which nothing is selected.
    pub default: Option<&'a Value>,
    pub remaining: u64,
    /// The output for results that lie inside the one being printed. It is written after that one.
    pub deferred: Vec<u8>,
}

/// Where the node at the cursor is in its parent.
#[derive(Clone, Copy)]
pub(super) enum Position {
    /// It is a member, so its key is just before the cursor.
    Member,
    Index(usize),
}

impl Position {
    #[inline(always)]
    pub fn among(siblings: ChildCursor) -> Self {
        if siblings.has_keys() { Self::Member } else { Self::Index(siblings.count - 1) }
    }
}

impl<'a> TokenSelection<'a> {
    /// Creates a selection that only counts results, up to `max`. Set other fields to print them.
    pub fn new(max: Option<u64>) -> Self {
        Self { remaining: max.unwrap_or(u64::MAX), ..Self::default() }
    }

    /// Where a document may be cut for several threads. `values` is as in the selection.
    pub fn cut_rule(glob: &Glob, values: bool) -> CutRule<'_> {
        // Inside a result, only a plain copy needs no memory of what came before.
        let is_plain = |it: State| !it.is_selected() || it.allows_all() && !it.may_select_below();
        CutRule::for_results(glob, if values { is_plain } else { |_| true })
    }

    pub fn shaped(self, glob: &Glob, shape: ResultShape<'a>) -> Self {
        let needs_path = shape.projection.is_some_and(Projection::needs_path);
        Self {
            shape,
            projector: shape.builds_values().then(|| TokenProjector::new(shape.projection).into()),
            path: needs_path.then(|| PathText::in_style(PathStyle::path(glob.delimiter()))),
            ..self
        }
    }

    pub fn run(mut self, glob: &Glob, part: InputPart<'_>, layout: JsonLayout) -> Result<Summary> {
        let are_records = part.lines && !part.slurp;
        if self.remaining == 0 {
            return Ok(Summary::default());
        }
        part.print(glob, layout, |walker, index, summary| {
            self.path.iter_mut().for_each(|path| path.restart(are_records.then_some(index)));
            self.position = are_records.then_some(Position::Index(index));
            let (before, state) = (self.remaining, walker.root()?);
            let outcome = self.node(walker, state);
            summary.matched |= self.remaining < before;
            summary.results += before - self.remaining;
            summary.counted_container |= self.found_container;
            outcome?;
            if let Some(default) = self.default.filter(|_| self.remaining == before) {
                self.remaining -= 1;
                summary.results += 1;
                self.shape.print(default, &mut walker.scan.hook)?;
            }
            Ok(self.remaining > 0)
        })
    }

    /// Prints the results at and below the cursor, and moves past the node. Once no more results
    /// are wanted, it returns at once and leaves the cursor wherever it is.
    #[inline(always)]
    fn node(&mut self, walker: &mut PrintingWalker<'_>, state: State) -> Result<()> {
        if state.is_selected() {
            if self.values {
                return self.result(walker, state);
            }
            self.found_container |= walker.scan.at_container();
            self.begin_result(&mut walker.scan.hook);
            self.end_result(&mut walker.scan.hook);
            if self.remaining == 0 {
                return Ok(());
            }
        }
        self.below(walker, state)
    }

    /// Like [`node`](Self::node), for the results below the cursor alone.
    #[inline(always)]
    fn below(&mut self, walker: &mut PrintingWalker<'_>, state: State) -> Result<()> {
        if state.may_select_below() && walker.scan.at_container() {
            walker.descend(|walker| self.container(walker, state))
        } else {
            walker.scan.skip()
        }
    }

    #[inline(never)]
    fn container(&mut self, walker: &mut PrintingWalker<'_>, state: State) -> Result<()> {
        if self.path.is_none() && !state.is_selected() && walker.can_fast_scan(state) {
            let (floor, mut first) = (walker.scan.depth(), true);
            walker.scan.open()?;
            while self.remaining > 0
                && let Some(member) = walker.fast_scan(state, floor, first, ())?
            {
                self.node(walker, member)?;
                first = false;
            }
            return Ok(());
        }
        let length = self.path.as_ref().map_or(0, |path| path.text.len());
        let mut frame = walker.open(state)?;
        while self.remaining > 0
            && let Some(child) = walker.next_live(&mut frame)?
        {
            if let Some(path) = &mut self.path
                && (child.is_selected() || child.may_select_below() && walker.scan.at_container())
            {
                path.text.truncate(length);
                path.push_child(&walker.scan, frame.children);
                self.position = Some(Position::among(frame.children));
            }
            self.node(walker, child)?;
        }
        Ok(())
    }

    /// Counts a result, and prints what comes before its value.
    #[inline(always)]
    pub fn begin_result(&mut self, printer: &mut Printer<'_>) {
        self.remaining -= 1;
        match &self.path {
            Some(path) if self.as_records => self.begin_record(path, printer),
            Some(path) => self.begin_line(path, &mut printer.out),
            None => {}
        }
    }

    fn begin_line(&self, path: &PathText, out: &mut Output<'_>) {
        if let Some(name) = self.name {
            out.put(name.as_bytes());
            out.push(b':');
        }
        let (before, after): (&[u8], &[u8]) = match path.is_json() {
            true => (b"[", b"]"),
            false => (b"", if path.text.is_empty() { b"." } else { b"" }),
        };
        let end: &[u8] = if self.values { b" = " } else { b"\n" };
        [before, &path.text, after, end].iter().for_each(|text| out.put(text));
    }

    fn begin_record(&self, path: &PathText, printer: &mut Printer<'_>) {
        printer.open(b'{');
        if let Some(name) = self.name {
            printer.key("file");
            printer.string(name);
        }
        printer.key("path");
        match String::from_utf8_lossy(&path.text) {
            steps if path.is_json() => printer.literal(&format!("[{steps}]")),
            text => printer.string(if text.is_empty() { "." } else { &text }),
        }
        if self.values {
            printer.key("value");
        }
    }

    #[inline(always)]
    fn end_result(&self, printer: &mut Printer<'_>) {
        if self.as_records {
            printer.close(b'}');
        }
    }

    /// Prints the selected value at the cursor, and then those inside it.
    #[inline]
    fn result(&mut self, walker: &mut PrintingWalker<'_>, state: State) -> Result<()> {
        if self.shape.skips_nulls && walker.scan.value_type() == Type::Null {
            return walker.scan.skip();
        }
        if self.projector.is_some() {
            return self.projected_result(walker, state);
        }
        if self.shape.in_array {
            walker.scan.hook.resume_array();
        }
        self.begin_result(&mut walker.scan.hook);
        if walker.scan.at_container() {
            return self.container_result(walker, state);
        }
        if self.shape.raw && walker.scan.value_type() == Type::String {
            let token = walker.scan.token();
            let (tokens, printer) = walker.scan.parts();
            printer.raw(&tokens.string(token));
            return walker.scan.skip();
        }
        walker.copy().map(|()| self.end_result(&mut walker.scan.hook))
    }

    /// Prints what the projection makes of the node at the cursor. If there may be results inside
    /// it, the node is held and walked again for those.
    #[inline(never)]
    fn projected_result(&mut self, walker: &mut PrintingWalker<'_>, state: State) -> Result<()> {
        let Some(projector) = &mut self.projector else { return Ok(()) };
        let may_nest = state.may_select_below() && walker.scan.at_container();
        let bookmark = may_nest.then(|| walker.scan.pin());
        let place = self.path.as_ref().map(|path| (path, self.position));
        self.remaining -= projector.print(walker, state, self.shape, place, self.remaining)?;
        let Some(bookmark) = bookmark.filter(|_| self.remaining > 0) else { return Ok(()) };
        walker.scan.back_to(bookmark);
        self.below(walker, state)
    }

    #[inline(never)]
    fn container_result(&mut self, walker: &mut PrintingWalker<'_>, state: State) -> Result<()> {
        TokenFilter::new(Keep::Allowed, Gaps::Close).root(walker, state, self)?;
        self.end_result(&mut walker.scan.hook);
        walker.scan.hook.out.put(&mem::take(&mut self.deferred));
        Ok(())
    }
}

impl SelectionListener for TokenSelection<'_> {
    fn path(&mut self) -> Option<&mut PathText> {
        self.path.as_mut()
    }

    /// Prints a nested result into `deferred`, then moves back so that the outer result can go on.
    fn selected(&mut self, walker: &mut PrintingWalker<'_>, state: State) -> Result<()> {
        if self.remaining == 0 {
            return Ok(());
        }
        let in_memory = Printer::new(Output::in_memory(), walker.scan.hook.layout());
        let outer = mem::replace(&mut walker.scan.hook, in_memory);
        let (mut deferred, bookmark) = (mem::take(&mut self.deferred), walker.scan.pin());
        let outcome = self.result(walker, state);
        walker.scan.back_to(bookmark);
        deferred.extend(mem::replace(&mut walker.scan.hook, outer).out.into_bytes());
        self.deferred = deferred;
        outcome
    }
}
