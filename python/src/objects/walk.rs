//! Applies a list of patterns to Python objects without converting them.
//!
//! The walk enters only the containers in which something can be kept or selected. A result shares
//! its strings and numbers with the input, and has containers of its own.

use pyo3::prelude::*;
use pyo3::types::{PyBool, PyDict, PyFloat, PyInt, PyList, PyString};
use treeglob::bindings::{Cursor, Goal, MAX_DEPTH, Verdict};
use treeglob::{Gaps, Glob, Path, Step};

use super::containers::{Children, Container};
use super::to_value::{SIGNAL_INTERVAL, key_clash, too_deep};
use super::{Objects, to_str};
use crate::error::{Raise, Result};

type Object<'py> = Bound<'py, PyAny>;

pub struct Walk<'py> {
    py: Python<'py>,
    cursor: Cursor,
    /// The containers above the current node, outermost first.
    open: Vec<Open<'py>>,
    entered: usize,
}

struct Open<'py> {
    original: Object<'py>,
    verdict: Verdict,
    /// Whether all below it is kept, so that the children need not be judged.
    is_whole: bool,
    rest: Children<'py>,
    /// How many children have been taken from `rest`.
    taken: usize,
    /// The key of the last of those, as an exact `str` or `int`.
    key: Option<Object<'py>>,
    /// The copy, once a child has been kept.
    copy: Option<Object<'py>>,
}

/// What became of a node in a copy.
enum Copied<'py> {
    Kept(Object<'py>),
    Dropped,
    /// It is a container, and its children come next.
    Entered,
}

impl<'py> Walk<'py> {
    pub fn new(py: Python<'py>, glob: &Glob) -> Self {
        Self { py, cursor: Cursor::new(glob), open: Vec::new(), entered: 0 }
    }

    pub fn may_warn(&self) -> bool {
        self.cursor.may_warn()
    }

    /// Returns what `filter` or `remove` leaves of a document.
    pub fn document(&mut self, root: &Object<'py>, goal: Goal, gaps: Gaps) -> Result<Object<'py>> {
        let verdict = self.judge_root(root)?;
        if let Some(kept) = self.copy(root.clone(), verdict, goal, gaps)? {
            return Ok(kept);
        }
        Ok(match Container::of(root)? {
            Some(Container::Array) => PyList::empty(self.py).into_any(),
            Some(Container::Object) => PyDict::new(self.py).into_any(),
            None => self.scalar(root.clone()).map(|_| self.py.None().into_bound(self.py))?,
        })
    }

    /// Calls `found` with a copy of each selected node, without what is denied below it.
    pub fn select(
        &mut self,
        root: &Object<'py>,
        mut found: impl FnMut(&Self, Object<'py>) -> Result<()>,
    ) -> Result<()> {
        let mut next = Some((root.clone(), self.judge_root(root)?));
        loop {
            match next {
                Some((node, verdict)) => {
                    if verdict.is_selected()
                        && let Some(copy) =
                            self.copy(node.clone(), verdict, Goal::Filter, Gaps::Close)?
                    {
                        found(self, copy)?;
                    }
                    if verdict.may_select_below() {
                        match Container::of(&node)? {
                            Some(container) => {
                                self.enter(node, container, verdict, Goal::Filter, false)?
                            }
                            // An object of an unknown type could hold a match, so it is refused.
                            None => drop(self.scalar(node)?),
                        }
                    }
                }
                None => drop(self.open.pop()),
            }
            if self.open.is_empty() {
                return Ok(());
            }
            next = self.next_child()?;
        }
    }

    /// The path of the current node.
    pub fn path(&self) -> Path {
        self.path_at(self.open.len())
    }

    fn path_at(&self, depth: usize) -> Path {
        let step = |open: &Open<'py>| match &open.key {
            Some(key) => {
                let mut text = String::new();
                // The key has been converted before, so this cannot fail.
                _ = Objects::round_trip(self.py).key(key, &mut text);
                Step::from(text)
            }
            None => Step::from(open.taken - 1),
        };
        self.open[..depth].iter().map(step).collect()
    }

    fn judge_root(&mut self, root: &Object<'py>) -> Result<Verdict> {
        self.cursor.root(|levels| Objects::round_trip(root.py()).upper_levels(root, levels))
    }

    fn copy(
        &mut self,
        node: Object<'py>,
        verdict: Verdict,
        goal: Goal,
        gaps: Gaps,
    ) -> Result<Option<Object<'py>>> {
        let floor = self.open.len();
        let mut copied = self.begin_copy(node, verdict, goal)?;
        loop {
            match copied {
                Copied::Kept(copy) if self.open.len() == floor => return Ok(Some(copy)),
                Copied::Dropped if self.open.len() == floor => return Ok(None),
                Copied::Kept(copy) => self.keep(copy, gaps)?,
                Copied::Dropped | Copied::Entered => {}
            }
            copied = match self.next_child()? {
                Some((child, verdict)) => self.begin_copy(child, verdict, goal)?,
                None => self.open.pop().map_or(Copied::Dropped, |closed| closed.into_copy(goal)),
            };
        }
    }

    fn begin_copy(
        &mut self,
        node: Object<'py>,
        verdict: Verdict,
        goal: Goal,
    ) -> Result<Copied<'py>> {
        if verdict.keeps_none(goal) {
            return Ok(Copied::Dropped);
        }
        if let Some(container) = Container::of(&node)? {
            self.enter(node, container, verdict, goal, verdict.keeps_all(goal))?;
            return Ok(Copied::Entered);
        }
        let scalar = self.scalar(node)?;
        Ok(if verdict.keeps_node(goal) { Copied::Kept(scalar) } else { Copied::Dropped })
    }

    /// Adds the copy of the current node to the copy of its parent.
    fn keep(&mut self, child: Object<'py>, gaps: Gaps) -> Result<()> {
        let Some(parent) = self.open.last_mut() else { return Ok(()) };
        let copy = parent.copy.get_or_insert_with(|| empty_like(self.py, &parent.rest));
        if let Some(key) = &parent.key {
            let dict = copy.cast::<PyDict>().map_err(PyErr::from)?;
            let count = dict.len();
            dict.set_item(key, child)?;
            if dict.len() == count {
                return Err(Raise::At("ObjectError", "this key is repeated".into(), self.path()));
            }
            return Ok(());
        }
        let list = copy.cast::<PyList>().map_err(PyErr::from)?;
        while gaps == Gaps::Null && list.len() + 1 < parent.taken {
            list.append(self.py.None())?;
        }
        Ok(list.append(child)?)
    }

    /// Returns a scalar as a result has it, or fails if the object is not data.
    fn scalar(&self, object: Object<'py>) -> Result<Object<'py>> {
        let is_plain = object.is_exact_instance_of::<PyString>()
            || object.is_none()
            || object.is_exact_instance_of::<PyBool>()
            || object.is_exact_instance_of::<PyFloat>()
            || object.is_exact_instance_of::<PyInt>() && object.extract::<i64>().is_ok();
        if is_plain {
            return Ok(object);
        }
        let mut objects = Objects::round_trip(self.py);
        let value = objects.scalar(&object).map_err(|error| error.below(self.path()))?;
        objects.object(&value)
    }

    fn enter(
        &mut self,
        original: Object<'py>,
        container: Container,
        verdict: Verdict,
        goal: Goal,
        is_whole: bool,
    ) -> Result<()> {
        if let Some(depth) = self.open.iter().position(|above| above.original.is(&original)) {
            return Err(Raise::Circular { at: self.path(), target: self.path_at(depth) });
        }
        if self.open.len() == MAX_DEPTH {
            return Err(too_deep(self.path()));
        }
        self.entered += 1;
        if self.entered.is_multiple_of(SIGNAL_INTERVAL) {
            self.py.check_signals()?;
        }
        let test = self.cursor.key_test(verdict).filter(|_| goal == Goal::Filter && !is_whole);
        let rest = match test.zip(original.cast_exact::<PyDict>().ok()) {
            Some((test, dict)) => Children::passing(dict, test),
            None => Children::of(&original, container)?,
        };
        self.open.push(Open { original, verdict, is_whole, rest, taken: 0, key: None, copy: None });
        Ok(())
    }

    /// Moves to the next child of the innermost open container, and judges it.
    fn next_child(&mut self) -> Result<Option<(Object<'py>, Verdict)>> {
        let depth = self.open.len() - 1;
        let parent = &mut self.open[depth];
        let load = |child: &Object<'py>, levels| {
            Objects::round_trip(child.py()).upper_levels(child, levels)
        };
        let (child, verdict) = match &mut parent.rest {
            Children::Elements(rest) => {
                let length = parent.taken + rest.len();
                let Some(child) = rest.next() else { return Ok(None) };
                let verdict = match parent.is_whole {
                    true => Ok(parent.verdict),
                    false => self
                        .cursor
                        .element(parent.verdict, parent.taken, length, |it| load(&child, it)),
                };
                (child, verdict)
            }
            Children::Members(rest) => {
                let Some((key, child)) = rest.next() else { return Ok(None) };
                let mut judge = |text: &str| match parent.is_whole {
                    true => Ok(parent.verdict),
                    false => self.cursor.member(parent.verdict, text, |it| load(&child, it)),
                };
                let text = key.cast_exact::<PyString>().ok().and_then(|text| text.to_str().ok());
                let (verdict, key) = match text {
                    Some(text) => (judge(text), key),
                    None => match unusual_key(&parent.original, &key) {
                        Ok((text, key)) => (judge(&text), key),
                        Err(error) => return Err(error.below(self.path_at(depth))),
                    },
                };
                parent.key = Some(key);
                (child, verdict)
            }
        };
        parent.taken += 1;
        Ok(Some((child, verdict.map_err(|error| error.below(self.path()))?)))
    }
}

impl<'py> Open<'py> {
    fn into_copy(self, goal: Goal) -> Copied<'py> {
        let empty =
            || self.verdict.keeps_node(goal).then(|| empty_like(self.original.py(), &self.rest));
        self.copy.or_else(empty).map_or(Copied::Dropped, Copied::Kept)
    }
}

fn empty_like<'py>(py: Python<'py>, children: &Children<'py>) -> Object<'py> {
    match children {
        Children::Elements(_) => PyList::empty(py).into_any(),
        Children::Members(_) => PyDict::new(py).into_any(),
    }
}

/// Converts a key that is an `int`, an instance of a subclass, or has a lone surrogate. Returns its
/// text, and the key for a copy.
fn unusual_key<'py>(mapping: &Object<'py>, key: &Object<'py>) -> Result<(String, Object<'py>)> {
    let (mut objects, mut text) = (Objects::round_trip(key.py()), String::new());
    objects.key(key, &mut text)?;
    let is_int = key.is_instance_of::<PyInt>();
    if is_int && mapping.contains(to_str(key.py(), &text)?).unwrap_or(false) {
        return Err(key_clash(&text));
    }
    let key = objects.key_object(&text)?;
    Ok((text, key))
}
