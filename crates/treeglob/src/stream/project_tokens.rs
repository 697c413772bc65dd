//! Applies a projection to a selected node in JSON text. Only the nodes that its fields capture are
//! built as values.

use std::ops::Range;

use super::engine::path_text::PathText;
use super::filter_tokens::PrintingWalker;
use super::result_shape::ResultShape;
use super::select_tokens::Position;
use crate::format::json::scan::{ChildCursor, Lookahead};
use crate::glob::matcher::Edge;
use crate::glob::program::Literal;
use crate::glob::{PooledMatcher, State};
use crate::ops::projection::field::{Field, FieldSource};
use crate::ops::projection::values::visible_part;
use crate::ops::projection::{ResultForm, has_no_length, length_of};
use crate::{Error, Path, Projection, Result, Type, Value};

pub(super) struct TokenProjector<'a> {
    /// The fields that have a pattern.
    searches: Vec<FieldSearch<'a>>,
    /// What each field has captured of the current result.
    captured: Vec<Option<Value>>,
    /// A stack with the searches that can still match at or below each node on the way to the cursor.
    live: Vec<LiveSearch>,
}

struct FieldSearch<'a> {
    field: &'a Field,
    /// The index of the field in its projection.
    index: usize,
    matcher: PooledMatcher,
}

struct LiveSearch {
    search: usize,
    state: State,
    ahead: Lookahead,
    /// If only one key can match below the node, its length. That rules out most others cheaply.
    sole_key_length: Option<usize>,
}

impl LiveSearch {
    fn new(search: usize, state: State) -> Self {
        Self { search, state, ahead: Lookahead::default(), sole_key_length: None }
    }
}

impl<'a> TokenProjector<'a> {
    pub fn new(projection: Option<&'a Projection>) -> Self {
        let fields = projection.map_or(&[][..], Projection::all_fields);
        let search = |(index, field): (usize, &'a Field)| {
            Some(FieldSearch { field, index, matcher: field.glob()?.matcher() })
        };
        let searches = fields.iter().enumerate().filter_map(search).collect();
        Self { searches, captured: vec![None; fields.len()], live: Vec::new() }
    }

    /// Prints at most `max` results for the selected node at the cursor, and returns how many. Unless
    /// there are that many, the cursor moves past the node. `place` is there if a field needs it.
    pub fn print(
        &mut self,
        walker: &mut PrintingWalker<'_>,
        state: State,
        shape: ResultShape<'_>,
        place: Option<(&PathText, Option<Position>)>,
        max: u64,
    ) -> Result<u64> {
        let result = match shape.projection.map(|projection| (projection, projection.form())) {
            None => visible_value(walker, state)?.unwrap_or_default(),
            Some((_, ResultForm::Keys)) => return print_keys(walker, state, shape, max),
            Some((_, ResultForm::Length)) => length(walker, state)?.into(),
            Some((projection, _)) => {
                let key = place.and_then(|(_, position)| position).map(|it| key_at(walker, it));
                self.capture(walker, state)?;
                projection.assemble(&mut self.captured, |source| match source {
                    FieldSource::Key => key.clone(),
                    FieldSource::Path => place.map(|(path, _)| match &path.text[..] {
                        [] => Path::root().to_string().into(),
                        text => String::from_utf8_lossy(text).into_owned().into(),
                    }),
                    _ => shape.file.map(Value::from),
                })
            }
        };
        shape.print(&result, &mut walker.scan.hook).map_err(|error| at_cursor(walker, error))?;
        Ok(1)
    }

    /// Captures the fields of the result at the cursor, and moves past it.
    fn capture(&mut self, walker: &mut PrintingWalker<'_>, state: State) -> Result<()> {
        self.live.clear();
        for (search, FieldSearch { matcher, .. }) in self.searches.iter_mut().enumerate() {
            let mut state = matcher.unsettled_root(&walker.scan);
            if state.is_pending() {
                walker.scan.hold()?;
                state = matcher.settle(state, &walker.scan);
            }
            self.live.push(LiveSearch::new(search, state));
        }
        self.node(walker, state, 0..self.live.len())
    }

    /// Captures at and below the cursor, and moves past the node. `live` is the top of the stack.
    fn node(
        &mut self,
        walker: &mut PrintingWalker<'_>,
        state: State,
        live: Range<usize>,
    ) -> Result<()> {
        let searches = &self.live[live.clone()];
        let goes_below =
            walker.scan.at_container() && searches.iter().any(|it| it.state.may_select_below());
        let selecting = searches.iter().filter(|it| it.state.is_selected());
        let count = selecting.clone().count();
        if count > 0 {
            let bookmark = goes_below.then(|| walker.scan.pin());
            if let Some(value) = visible_value(walker, state)? {
                for (live, value) in selecting.zip(std::iter::repeat_n(value, count)) {
                    let FieldSearch { field, index, .. } = self.searches[live.search];
                    field.capture(value, &mut self.captured[index]);
                }
            }
            let Some(bookmark) = bookmark else { return Ok(()) };
            walker.scan.back_to(bookmark);
        }
        match goes_below {
            true => walker.descend(|walker| self.children(walker, state, live)),
            false => walker.scan.skip(),
        }
    }

    fn children(
        &mut self,
        walker: &mut PrintingWalker<'_>,
        state: State,
        live: Range<usize>,
    ) -> Result<()> {
        for live in &mut self.live[live.clone()] {
            let matcher = &self.searches[live.search].matcher;
            live.sole_key_length = match matcher.sole_step(live.state) {
                Some(Literal::Key(key)) => {
                    Some(matcher.program().literals.uses[key as usize].0.len())
                }
                _ => None,
            };
        }
        let mut frame = walker.open(state)?;
        // Below a node that is allowed whole, the list's matcher has nothing to say.
        while let Some(child) = match state.allows_all() {
            true => walker.scan.next(&mut frame.children)?.then_some(state),
            false => walker.next(&mut frame)?,
        } {
            self.live.truncate(live.end);
            let (tokens, key) = (walker.scan.tokens(), walker.scan.token().wrapping_sub(2));
            let is_plain_key = frame.children.has_keys() && !tokens.is_escaped(key);
            let key_length = is_plain_key.then(|| tokens.inside(key).len());
            for parent in live.clone().filter(|_| !child.allows_none()) {
                if self.live[parent].sole_key_length.zip(key_length).is_some_and(|(a, b)| a != b) {
                    continue;
                }
                let state = self.child_state(walker, frame.children, parent)?;
                if state.is_selected() || state.may_select_below() {
                    let search = self.live[parent].search;
                    self.live.push(LiveSearch::new(search, state));
                }
            }
            match live.end..self.live.len() {
                below if below.is_empty() => walker.scan.skip()?,
                below => self.node(walker, child, below)?,
            }
        }
        Ok(())
    }

    /// Returns the state of the child at the cursor, for the search at `parent` on the stack.
    #[inline(always)]
    fn child_state(
        &mut self,
        walker: &mut PrintingWalker<'_>,
        siblings: ChildCursor,
        parent: usize,
    ) -> Result<State> {
        let LiveSearch { search, state, ahead, .. } = &mut self.live[parent];
        let (matcher, scan) = (&mut self.searches[*search].matcher, &mut walker.scan);
        if state.looks_at_children() {
            scan.hold()?;
        }
        let child = if siblings.has_keys() {
            let (tokens, key) = (scan.tokens(), scan.token() - 2);
            let decoded = tokens.is_escaped(key).then(|| tokens.string(key));
            let key = decoded.as_deref().map_or_else(|| tokens.inside(key), str::as_bytes);
            matcher.unsettled_child(*state, Edge::Key(key), scan)
        } else {
            let from_end = match matcher.reach(*state) {
                0 | 1 => 1,
                reach => scan.distance_from_end(siblings, ahead, reach)?,
            };
            matcher.unsettled_child(*state, Edge::Index(siblings.count - 1, from_end), scan)
        };
        if !child.is_pending() {
            return Ok(child);
        }
        scan.hold()?;
        Ok(matcher.settle(child, scan))
    }
}

/// Reads the node at the cursor, without what is denied. Returns `None` if all of it is.
fn visible_value(walker: &mut PrintingWalker<'_>, state: State) -> Result<Option<Value>> {
    let value = if walker.scan.is_slurping() {
        let (mut documents, mut all) = (walker.scan.open()?, Vec::new());
        while walker.scan.next(&mut documents)? {
            all.push(walker.scan.value()?);
        }
        all.into()
    } else {
        walker.scan.value()?
    };
    Ok(if state.allows_all() {
        Some(value)
    } else {
        visible_part(&mut walker.matcher, state, &value)
    })
}

/// Whether the node at the cursor is allowed, or leads to an allowed node. Moves past it.
fn is_visible(walker: &mut PrintingWalker<'_>, state: State) -> Result<bool> {
    if state.is_allowed() || state.allows_none() || !walker.scan.at_container() {
        return walker.scan.skip().map(|()| state.is_allowed());
    }
    walker.descend(|walker| count_visible(walker, state)).map(|count| count > 0)
}

fn count_visible(walker: &mut PrintingWalker<'_>, state: State) -> Result<usize> {
    let (mut frame, mut count) = (walker.open(state)?, 0);
    while let Some(child) = walker.next(&mut frame)? {
        count += usize::from(is_visible(walker, child)?);
    }
    Ok(count)
}

fn length(walker: &mut PrintingWalker<'_>, state: State) -> Result<usize> {
    match walker.scan.value_type() {
        Type::Array | Type::Object => count_visible(walker, state),
        Type::String => {
            let length = length_of(&walker.scan.tokens().string(walker.scan.token()));
            walker.scan.skip().map(|()| length)
        }
        other => {
            let error = at_cursor(walker, has_no_length(other));
            walker.scan.skip().and(Err(error))
        }
    }
}

fn print_keys(
    walker: &mut PrintingWalker<'_>,
    state: State,
    shape: ResultShape<'_>,
    max: u64,
) -> Result<u64> {
    if !walker.scan.at_container() {
        return walker.scan.skip().map(|()| 0);
    }
    let (mut frame, mut count) = (walker.open(state)?, 0);
    while count < max
        && let Some(child) = walker.next(&mut frame)?
    {
        let key = key_at(walker, Position::among(frame.children));
        if is_visible(walker, child)? {
            shape.print(&key, &mut walker.scan.hook).map_err(|error| at_cursor(walker, error))?;
            count += 1;
        }
    }
    Ok(count)
}

/// The key or the index of the node at the cursor.
fn key_at(walker: &PrintingWalker<'_>, position: Position) -> Value {
    match position {
        Position::Member => walker.scan.tokens().string(walker.scan.token() - 2).into(),
        Position::Index(index) => index.into(),
    }
}

/// Gives an error the line and column of the cursor.
#[cold]
fn at_cursor(walker: &PrintingWalker<'_>, error: Error) -> Error {
    let cursor = walker.scan.error_here("");
    error.at(cursor.line().unwrap_or(1), cursor.column().unwrap_or(1))
}
