//! Plans the `sort` edit, which orders the children of the selected containers.

use std::borrow::Cow;

use foldhash::HashMap;

use super::sort_key::push_parts;
use super::{Notice, Plan};
use crate::edit::Edit;
use crate::edit::change::{self, Action, Change};
use crate::edit::order::Order;
use crate::glob::State;
use crate::glob::matcher::Matcher;
use crate::glob::single_steps::all_allowed;
use crate::options::options;
use crate::value::children::{StepRef, children};
use crate::value::ensure_stack;
use crate::value::meaning::Meaning;
use crate::{Glob, Path, Result, Step, Value};

options! {
    /// How [`Edit::sort`] orders children.
    pub struct SortOptions {
        /// The paths in each element by which elements are compared, the most important first.
        /// Without any, whole elements are compared. With any, a document in which no array is
        /// selected stays as it is.
        by: Vec<Path> = Vec::new(),
        /// Whether the greatest comes first. Equal elements still keep their order.
        reverse: bool = false,
        /// Whether only the first of equal elements is kept. One that lacks a path of
        /// [`by`](Self::by) equals no other, and one that holds a denied node is kept too.
        unique: bool = false,
    }
}

impl Edit {
    /// Creates an edit that orders the members of each selected object by key, and the elements of
    /// each selected array by value. Inner containers are sorted first.
    ///
    /// The order is stable: missing, `null`, booleans, numbers by value, strings by code point,
    /// arrays, objects. In a text, a node takes the comments on its lines and directly above it along.
    ///
    /// ```
    /// use treeglob::{Document, Edit, Format, Glob, SortOptions};
    ///
    /// let mut doc = Document::parse("# pinned\nzod: 3\najv: [10, 9]\n", Format::Yaml)?;
    /// doc.apply(&Edit::sort(&Glob::new("., ajv")?, &SortOptions::new()))?;
    /// assert_eq!(doc.as_str(), "ajv: [9, 10]\n# pinned\nzod: 3\n");
    /// # Ok::<(), treeglob::Error>(())
    /// ```
    pub fn sort(glob: &Glob, options: &SortOptions) -> Self {
        let list = glob.clone();
        let options = options.clone();
        let edit = Self::planned(move |document, plan| {
            let mut matcher = list.matcher();
            let root = matcher.root(document);
            let mut sorter = Sorter {
                options: &options,
                matcher: &mut matcher,
                path: Path::root(),
                seen: Seen::default(),
            };
            let Sorted { order, removed } = sorter.node(root, document)?;
            // With `by`, a list that selects only objects has a mistake, and their keys are not meant.
            if options.by.is_empty() || sorter.seen.array.is_some() {
                plan.order = order;
            }
            let has_unsorted_keys = document.as_object().is_some_and(|it| !it.keys().is_sorted());
            if list.as_str().trim() == "**" && has_unsorted_keys && options.by.is_empty() {
                plan.note(Notice::UnsortedRoot, &Path::root());
            }
            plan.changes = removed.into_iter().map(removal).collect();
            sorter.seen.report(&options, plan);
            Ok(())
        });
        Self { reorders: true, ..edit.selecting(glob).reading_annotations() }
    }
}

/// What is to change in a node.
#[derive(Default)]
struct Sorted {
    order: Order,
    /// The repeated elements, by their paths from the node once it is in that order.
    removed: Vec<Path>,
}

fn removal(path: Path) -> Change {
    Change::new(path, Action::Remove)
}

/// The first selected node of each kind.
#[derive(Default)]
struct Seen {
    scalar: Option<Path>,
    object: Option<Path>,
    array: Option<Path>,
    /// An array of several elements, in all of which a path of `by` is missing.
    array_without_key: Option<Path>,
}

impl Seen {
    fn report(self, options: &SortOptions, plan: &mut Plan) {
        plan.matched = self.object.is_some() || self.array.is_some();
        let wants_array = self.array.is_none() && !options.by.is_empty();
        let notices = [
            (Notice::NothingToSort, self.scalar.filter(|_| !plan.matched)),
            (Notice::NoArrayToSort, self.object.filter(|_| wants_array)),
            (Notice::NoSortKey, self.array_without_key),
        ];
        plan.notices.extend(notices.into_iter().filter_map(|(notice, path)| Some((notice, path?))));
    }
}

struct Sorter<'a> {
    options: &'a SortOptions,
    matcher: &'a mut Matcher,
    path: Path,
    seen: Seen,
}

impl Sorter<'_> {
    fn node(&mut self, state: State, node: &Value) -> Result<Sorted> {
        let mut inside = Vec::new();
        for (position, (step, child)) in
            children(node).enumerate().take_while(|_| state.may_select_below())
        {
            let state = self.matcher.child(state, step.edge(), child);
            if state.is_selected() || state.may_select_below() && !child.is_leaf() {
                self.path.push(step);
                let sorted = ensure_stack(|| self.node(state, child))?;
                self.path.pop();
                if !sorted.order.is_empty() || !sorted.removed.is_empty() {
                    inside.push((position, step, sorted));
                }
            }
        }
        let mut sorted = Sorted::default();
        let mut repeated = HashMap::default();
        let seen = match node.bare() {
            _ if !state.is_selected() => None,
            Value::Object(map) => {
                let keys = Vec::from_iter(map.keys());
                sorted.order.ranks = ranks(&self.sequence(keys.len(), |at| keys[at]));
                Some(&mut self.seen.object)
            }
            Value::Array(array) => {
                let elements = with_sorted_insides(array, &inside)?;
                if self.options.unique {
                    repeated = self.repeated(state, array, &elements);
                }
                sorted.order.ranks =
                    ranks(&before_their_twins(self.sorted_elements(&elements), &repeated));
                let mut removed = Vec::from_iter(repeated.keys().map(|at| sorted.order.rank(*at)));
                removed.sort_unstable();
                sorted.removed.extend(removed.into_iter().map(|at| Path::from_iter([at])));
                Some(&mut self.seen.array)
            }
            _ => Some(&mut self.seen.scalar),
        };
        if let Some(first @ None) = seen {
            *first = Some(self.path.clone());
        }
        for (position, step, Sorted { order, mut removed }) in inside {
            if !repeated.contains_key(&position) {
                let step = match step {
                    StepRef::Index(..) => Step::Index(sorted.order.rank(position)),
                    key => key.into(),
                };
                removed.iter_mut().for_each(|path| path.prepend(step.clone()));
                sorted.removed.append(&mut removed);
            }
            sorted.order.below.extend((!order.is_empty()).then_some((position, order)));
        }
        Ok(sorted)
    }

    /// Returns the old positions in their new order.
    fn sequence<K: Ord>(&self, count: usize, key: impl Fn(usize) -> K) -> Vec<usize> {
        let mut keyed = Vec::from_iter((0..count).map(|position| (key(position), position)));
        keyed.sort_by(|(a, _), (b, _)| if self.options.reverse { b.cmp(a) } else { a.cmp(b) });
        keyed.into_iter().map(|(_, position)| position).collect()
    }

    fn sorted_elements(&mut self, elements: &[Cow<'_, Value>]) -> Vec<usize> {
        let is_missing = |path: &Path| !elements.iter().any(|element| element.has(path));
        if elements.len() > 1 && self.options.by.iter().any(is_missing) {
            self.seen.array_without_key.get_or_insert_with(|| self.path.clone());
        }
        let (mut parts, mut starts) = (Vec::new(), vec![0]);
        for element in elements {
            self.compared(element).for_each(|node| push_parts(node, &mut parts));
            starts.push(parts.len());
        }
        self.sequence(elements.len(), |at| &parts[starts[at]..starts[at + 1]])
    }

    /// The nodes by which an element is compared.
    fn compared<'v>(&self, element: &'v Value) -> impl Iterator<Item = Option<&'v Value>> {
        let whole = self.options.by.is_empty().then_some(Some(element));
        self.options.by.iter().map(|path| element.get(path)).chain(whole)
    }

    /// Maps the position of each element that may be removed to that of the first equal one.
    fn repeated(
        &mut self,
        state: State,
        array: &[Value],
        elements: &[Cow<'_, Value>],
    ) -> HashMap<usize, usize> {
        let mut firsts = HashMap::default();
        let with_twin = |(position, element): (usize, &Value)| {
            let key = self.compared(&elements[position]).map(|node| node.map(Meaning));
            let first = *firsts.entry(key.collect::<Option<Vec<_>>>()?).or_insert(position);
            if first == position {
                return None;
            }
            let edge = StepRef::Index(position, array.len()).edge();
            let state = self.matcher.child(state, edge, element);
            all_allowed(self.matcher, state, element).then_some((position, first))
        };
        array.iter().enumerate().filter_map(with_twin).collect()
    }
}

/// Moves each repeated element to just before the equal one that stays. The comments above it are
/// then above that one, once it is removed.
fn before_their_twins(mut sequence: Vec<usize>, repeated: &HashMap<usize, usize>) -> Vec<usize> {
    if repeated.is_empty() {
        return sequence;
    }
    let order = Order { ranks: ranks(&sequence), below: Default::default() };
    sequence.sort_by_cached_key(|position| match repeated.get(position) {
        Some(twin) => (order.rank(*twin), false),
        None => (order.rank(*position), true),
    });
    sequence
}

/// Returns the elements as they are once the containers inside them are sorted.
fn with_sorted_insides<'v>(
    array: &'v [Value],
    inside: &[(usize, StepRef<'_>, Sorted)],
) -> Result<Vec<Cow<'v, Value>>> {
    let mut elements = Vec::from_iter(array.iter().map(Cow::Borrowed));
    for (position, _, Sorted { order, removed }) in inside {
        let element = elements[*position].to_mut();
        order.apply(element);
        change::apply(element, removed.iter().cloned().map(removal).collect())?;
    }
    Ok(elements)
}

/// Turns the old positions in their new order into [`Order::ranks`].
fn ranks(sequence: &[usize]) -> Vec<usize> {
    if sequence.is_sorted() {
        return Vec::new();
    }
    let mut ranks = vec![0; sequence.len()];
    sequence.iter().enumerate().for_each(|(rank, position)| ranks[*position] = rank);
    ranks
}
