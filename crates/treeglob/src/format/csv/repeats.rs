//! Makes a deny cover all columns that share the denied header.
//!
//! The header row `pw,pw` is read as the keys `pw` and `pw_2`, and the deny `!pw` does not match
//! the second. So that cell is removed from the record before the list is applied.

use std::borrow::Cow;

use super::table::Table;
use crate::format::{Values, named};
use crate::glob::State;
use crate::glob::matcher::Matcher;
use crate::value::children::{StepRef, children};
use crate::value::ensure_stack;
use crate::{Error, ErrorKind, Glob, Path, Reader, Result, Step, Value};

/// A column whose header an earlier column has too.
#[derive(Clone)]
pub(crate) struct Repeat {
    /// The path that the header names, such as `pw`.
    pub header: Path,
    /// The path at which the column is read, such as `pw_2`.
    pub numbered: Path,
}

/// Applies the denies of one list to the repeated columns of one table.
pub(crate) struct RepeatFilter {
    list: Glob,
    /// The list with an allow of the root added. What this does not allow is denied.
    all_but_denied: Glob,
    repeats: Vec<Repeat>,
    is_slurped: bool,
}

impl RepeatFilter {
    /// Returns `None` if there is no list, or the table repeats no header.
    pub fn new(list: Option<&Glob>, repeats: &[Repeat], is_slurped: bool) -> Result<Option<Self>> {
        let Some(list) = list.filter(|_| !repeats.is_empty()) else { return Ok(None) };
        let options = list.program().options.clone().types(Vec::new()).value(None);
        let all_but_denied = Glob::with_options(&format!(".\n{list}"), &options)?;
        Ok(Some(Self { list: list.clone(), all_but_denied, repeats: repeats.to_vec(), is_slurped }))
    }

    /// Removes the repeated cells whose header is denied, from a record or a slurped array of
    /// records.
    ///
    /// Fails if the list has a condition that depends on such a cell.
    pub fn apply<'v>(&self, document: &'v Value) -> Result<Cow<'v, Value>> {
        let mut matcher = self.all_but_denied.matcher();
        let root = matcher.root(document);
        let mut denied = Vec::new();
        if self.is_slurped {
            for (step, record) in children(document) {
                let state = matcher.child(root, step.edge(), record);
                let cells = self.denied_cells(&mut matcher, state, record);
                let steps = |cell: &Path| [step.into()].into_iter().chain(cell.clone()).collect();
                denied.extend(cells.into_iter().map(steps));
            }
        } else {
            denied.extend(self.denied_cells(&mut matcher, root, document).into_iter().cloned());
        }
        let Some(first) = denied.first() else { return Ok(Cow::Borrowed(document)) };
        let mut visible = document.clone();
        denied.iter().for_each(|cell| remove_member(&mut visible, cell));
        if !decides_alike(&self.list, document, &visible) {
            let message = "a condition depends on a column that repeats a denied header";
            let error = Error::new(ErrorKind::Conflict, message).with_path(first.clone());
            return Err(error.with_hint("give the columns different headers first"));
        }
        Ok(Cow::Owned(visible))
    }

    /// Returns the numbered paths of the repeated cells that would be denied at their header's
    /// path.
    fn denied_cells(&self, matcher: &mut Matcher, state: State, record: &Value) -> Vec<&Path> {
        let is_denied = |Repeat { header, numbered }: &&Repeat| {
            let Some(cell) = record.get(numbered).filter(|cell| cell.is_leaf()) else {
                return false;
            };
            let mut values = record.get(header).into_iter().chain([cell]);
            values.any(|value| !state_at(matcher, state, record, header, value).is_allowed())
        };
        self.repeats.iter().filter(is_denied).map(|repeat| &repeat.numbered).collect()
    }
}

/// The state that `value` would have at a path of a record, whether or not the record has that path.
fn state_at(
    matcher: &mut Matcher,
    mut state: State,
    record: &Value,
    path: &Path,
    value: &Value,
) -> State {
    let mut parent = Some(record);
    for (depth, step) in path.steps().iter().enumerate() {
        let length = parent.map_or(0, |parent| parent.entries().len());
        let edge = match step {
            Step::Key(key) => StepRef::Key(key),
            Step::Index(index) => StepRef::Index(*index, length.max(index + 1)),
        };
        parent = parent.and_then(|parent| parent.child(step));
        let node = parent.filter(|_| depth + 1 < path.len()).unwrap_or(value);
        state = matcher.child(state, edge.edge(), node);
    }
    state
}

fn remove_member(document: &mut Value, path: &Path) {
    if let [parents @ .., Step::Key(key)] = path.steps()
        && let Some(parent) = parents.iter().try_fold(document, |node, step| node.child_mut(step))
        && let Some(object) = parent.as_object_mut()
    {
        object.remove(key);
    }
}

/// Whether the list allows and selects each node of `part` as it does in `whole`.
fn decides_alike(list: &Glob, whole: &Value, part: &Value) -> bool {
    fn below(matchers: &mut [&mut Matcher; 2], states: [State; 2], nodes: [&Value; 2]) -> bool {
        let [first, second] = states.map(|state| (state.is_allowed(), state.is_selected()));
        first == second
            && children(nodes[1]).all(|(step, child)| {
                let nodes = [nodes[0].child(&step.into()).unwrap_or(child), child];
                let states =
                    [0, 1].map(|at| matchers[at].child(states[at], step.edge(), nodes[at]));
                ensure_stack(|| below(matchers, states, nodes))
            })
    }
    let mut for_whole = list.matcher();
    let mut for_part = list.matcher();
    let states = [for_whole.root(whole), for_part.root(part)];
    below(&mut [&mut for_whole, &mut for_part], states, [whole, part])
}

/// Returns the records of a table, and the filter that must be applied to them before `list` is.
pub(crate) fn records_and_filter<'a>(
    reader: Reader<'a>,
    list: Option<&Glob>,
) -> (Values<'a>, Option<RepeatFilter>) {
    let format = reader.format;
    let mut filter = None;
    let records = reader.values_by(|bytes, options| {
        let table = Table::open(bytes, format, options)?;
        filter = RepeatFilter::new(list, &table.repeats, options.slurp)?;
        Ok(table.into_records())
    });
    (records, filter)
}

/// The records of a table, without the repeated cells whose header the list denies.
pub(crate) fn filtered_records<'a>(reader: Reader<'a>, list: &Glob) -> Values<'a> {
    let name = reader.options.name.clone();
    match records_and_filter(reader, Some(list)) {
        (records, None) => records,
        (records, Some(filter)) => Box::new(records.map(move |record| {
            filter.apply(&record?).map(Cow::into_owned).map_err(|error| named(error, &name))
        })),
    }
}
