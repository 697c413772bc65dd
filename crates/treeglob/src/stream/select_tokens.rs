//! Printing the selected nodes of JSON, for `get` and `find`.

use std::mem;

use super::Summary;
use super::engine::pass::InputPart;
use super::engine::path_text::PathText;
use super::filter_tokens::{PrintingWalker, SelectionListener, TokenFilter};
use crate::format::json::output::Output;
use crate::format::json::print::{JsonLayout, Printer};
use crate::glob::State;
use crate::ops::filter::Keep;
use crate::{Gaps, Glob, Result, Type, Value};

/// What is printed for each selected node, and how many are left to print.
pub(super) struct TokenSelection<'a> {
    /// The name of the input, if it stands before each path.
    pub name: Option<&'a str>,
    /// Whether a path and its value are a record of JSON Lines, instead of `path = value`.
    pub as_records: bool,
    /// Paths are printed if there is one.
    pub trail: Option<PathText>,
    pub values: bool,
    pub raw: bool,
    pub default: Option<&'a Value>,
    pub left: u64,
    /// The results inside the one that is being printed, which come after it.
    pub deferred: Vec<u8>,
}

impl TokenSelection<'_> {
    /// Counts results and prints nothing.
    pub fn new(max: Option<u64>) -> Self {
        let (left, deferred) = (max.unwrap_or(u64::MAX), Vec::new());
        Self {
            name: None,
            as_records: false,
            trail: None,
            values: false,
            raw: false,
            default: None,
            left,
            deferred,
        }
    }

    pub fn run(mut self, glob: &Glob, part: InputPart<'_>, layout: JsonLayout) -> Result<Summary> {
        let are_records = part.lines && !part.slurp;
        if self.left == 0 {
            return Ok(Summary::default());
        }
        part.print(glob, layout, |walker, index, summary| {
            self.trail.iter_mut().for_each(|trail| trail.restart(are_records.then_some(index)));
            let (left, state) = (self.left, walker.root()?);
            self.node(walker, state)?;
            summary.matched |= self.left < left;
            if let Some(default) = self.default.filter(|_| self.left == left) {
                self.left -= 1;
                match default.as_str() {
                    Some(text) if self.raw => walker.scan.hook.raw(text),
                    _ => walker.scan.hook.value(default)?,
                }
            }
            summary.results += left - self.left;
            Ok(self.left > 0)
        })
    }

    /// Once no result is left, this returns with the cursor anywhere.
    #[inline(always)]
    fn node(&mut self, walker: &mut PrintingWalker<'_, '_>, state: State) -> Result<()> {
        if state.is_selected() {
            if self.values {
                return self.result(walker, state);
            }
            self.begin_result(&mut walker.scan.hook);
            self.end_result(&mut walker.scan.hook);
            if self.left == 0 {
                return Ok(());
            }
        }
        if state.may_select_below() && walker.scan.at_container() {
            walker.descend(|walker| self.container(walker, state))
        } else {
            walker.scan.skip()
        }
    }

    #[inline(never)]
    fn container(&mut self, walker: &mut PrintingWalker<'_, '_>, state: State) -> Result<()> {
        if self.trail.is_none() && !state.is_selected() && walker.can_fast_scan(state) {
            let (floor, mut first) = (walker.scan.depth(), true);
            walker.scan.open()?;
            while self.left > 0
                && let Some(member) = walker.fast_scan(state, floor, first, ())?
            {
                self.node(walker, member)?;
                first = false;
            }
            return Ok(());
        }
        let length = self.trail.as_ref().map_or(0, |trail| trail.text.len());
        let mut frame = walker.open(state)?;
        while self.left > 0
            && let Some(child) = walker.next_live(&mut frame)?
        {
            if let Some(trail) = &mut self.trail
                && (child.is_selected() || child.may_select_below() && walker.scan.at_container())
            {
                trail.text.truncate(length);
                trail.push_child(&walker.scan, frame.children);
            }
            self.node(walker, child)?;
        }
        Ok(())
    }

    /// Counts a result, and prints what comes before its value.
    #[inline(always)]
    pub fn begin_result(&mut self, printer: &mut Printer<'_>) {
        self.left -= 1;
        match &self.trail {
            Some(trail) if self.as_records => self.begin_record(trail, printer),
            Some(trail) => self.begin_line(trail, &mut printer.out),
            None => {}
        }
    }

    fn begin_line(&self, trail: &PathText, out: &mut Output<'_>) {
        if let Some(name) = self.name {
            out.put(name.as_bytes());
            out.push(b':');
        }
        let (before, after): (&[u8], &[u8]) = match trail.is_steps() {
            true => (b"[", b"]"),
            false => (b"", if trail.text.is_empty() { b"." } else { b"" }),
        };
        let end: &[u8] = if self.values { b" = " } else { b"\n" };
        [before, &trail.text, after, end].iter().for_each(|piece| out.put(piece));
    }

    fn begin_record(&self, trail: &PathText, printer: &mut Printer<'_>) {
        printer.open(b'{');
        if let Some(name) = self.name {
            printer.key("file");
            printer.string(name);
        }
        printer.key("path");
        match String::from_utf8_lossy(&trail.text) {
            steps if trail.is_steps() => printer.literal(&format!("[{steps}]")),
            path => printer.string(if path.is_empty() { "." } else { &path }),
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
    fn result(&mut self, walker: &mut PrintingWalker<'_, '_>, state: State) -> Result<()> {
        self.begin_result(&mut walker.scan.hook);
        if walker.scan.at_container() {
            return self.container_result(walker, state);
        }
        if self.raw && walker.scan.value_type() == Type::String {
            let token = walker.scan.token();
            let (tokens, printer) = walker.scan.parts();
            printer.raw(&tokens.string(token));
            return walker.scan.skip();
        }
        walker.copy().map(|()| self.end_result(&mut walker.scan.hook))
    }

    #[inline(never)]
    fn container_result(
        &mut self,
        walker: &mut PrintingWalker<'_, '_>,
        state: State,
    ) -> Result<()> {
        TokenFilter::new(Keep::Allowed, Gaps::Close).root(walker, state, self)?;
        self.end_result(&mut walker.scan.hook);
        walker.scan.hook.out.put(&mem::take(&mut self.deferred));
        Ok(())
    }
}

impl SelectionListener for TokenSelection<'_> {
    fn trail(&mut self) -> Option<&mut PathText> {
        self.trail.as_mut()
    }

    fn selected(&mut self, walker: &mut PrintingWalker<'_, '_>, state: State) -> Result<()> {
        if self.left == 0 {
            return Ok(());
        }
        let aside = Printer::new(Output::in_memory(), walker.scan.hook.layout());
        let outer = mem::replace(&mut walker.scan.hook, aside);
        let (mut deferred, pin) = (mem::take(&mut self.deferred), walker.scan.pin());
        let outcome = self.result(walker, state);
        walker.scan.back_to(pin);
        deferred.extend(mem::replace(&mut walker.scan.hook, outer).out.into_bytes());
        self.deferred = deferred;
        outcome
    }
}
