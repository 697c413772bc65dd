//! Converts between rows and nested records. Each header names a path, and the paths of all columns
//! are stored as a tree.

use std::collections::BTreeMap;

use compact_str::CompactString;
use foldhash::fast::RandomState;
use indexmap::IndexMap;

use super::row::Row;
use super::{CsvOptions, EmptyCells, cell};
use crate::path::parse::flat_key;
use crate::path::print::PathStyle;
use crate::value::ensure_stack;
use crate::{Delimiter, Error, ErrorKind, Map, Path, Result, Setting, Step, Value};

/// The path that a header names.
pub(crate) fn path_of(header: &str, delimiter: &Delimiter, options: &CsvOptions) -> Path {
    match options.flat {
        true => Path::from_iter([header]),
        false => flat_key(header, delimiter, true).into_iter().collect(),
    }
}

/// Returns the header that names `path`, without a formula guard.
pub(crate) fn header_of(path: &Path, delimiter: &Delimiter, csv: &CsvOptions) -> Result<String> {
    let keys = || path.steps().iter().filter_map(Step::as_key);
    keys()
        .try_for_each(|key| cell::checked(key).map(drop).map_err(|error| error.below_path(path)))?;
    // A zero byte would make the text look like UTF-16.
    let flat = !keys().any(|key| key.contains('\0'));
    let style = PathStyle { delimiter: delimiter.clone(), flat, dots: false };
    Ok(match path.steps() {
        [Step::Key(key)] if csv.flat || key == "0" => key.clone(),
        steps @ ([] | [_]) => style.print(steps),
        steps => steps.iter().fold(String::new(), |mut header, step| {
            match step.as_key() {
                // Bare digits are a key in a header, so 0 needs no quotes.
                Some("0") => PathStyle { dots: true, ..style.clone() }.push_index(&mut header, 0),
                _ => style.push(&mut header, step),
            }
            header
        }),
    })
}

/// A node in the tree of column paths. Its children are indexes into `Columns::nodes`.
#[derive(Clone, Default)]
pub(super) struct ColumnNode {
    /// The column whose path ends at this node, if any.
    pub column: Option<usize>,
    pub keys: IndexMap<CompactString, usize, RandomState>,
    pub indexes: BTreeMap<usize, usize>,
}

impl ColumnNode {
    /// The child for the key of the member at `position`.
    #[inline]
    pub fn member(&self, position: usize, key: &[u8]) -> Option<usize> {
        // Records mostly have their keys in the same order.
        let expected = self.keys.get_index(position).filter(|(known, _)| known.as_bytes() == key);
        expected
            .map(|(_, below)| below)
            .or_else(|| self.keys.get(str::from_utf8(key).ok()?))
            .copied()
    }
}

#[derive(Clone)]
pub(crate) struct Columns {
    /// The root comes first.
    pub(super) nodes: Vec<ColumnNode>,
    pub paths: Vec<Path>,
}

impl Columns {
    pub fn new() -> Self {
        Self { nodes: vec![ColumnNode::default()], paths: Vec::new() }
    }

    fn slot(&self, path: &Path) -> Option<usize> {
        path.steps().iter().try_fold(0, |slot: usize, step| match step {
            Step::Key(key) => self.nodes[slot].keys.get(key.as_str()).copied(),
            Step::Index(index) => self.nodes[slot].indexes.get(index).copied(),
        })
    }

    pub fn find(&self, path: &Path) -> Option<usize> {
        self.nodes[self.slot(path)?].column
    }

    /// The columns at and below a path.
    pub fn under(&self, path: &Path) -> Vec<usize> {
        let (mut open, mut columns) = (Vec::from_iter(self.slot(path)), Vec::new());
        while let Some(slot) = open.pop().map(|slot| &self.nodes[slot]) {
            columns.extend(slot.column);
            open.extend(slot.keys.values().chain(slot.indexes.values()));
        }
        columns
    }

    /// The column of a path, which is added if it is new.
    pub fn add(&mut self, path: Path) -> usize {
        let mut slot = 0;
        for step in path.steps() {
            let (new, parent) = (self.nodes.len(), &mut self.nodes[slot]);
            slot = match step {
                Step::Key(key) => *parent.keys.entry(key.into()).or_insert(new),
                Step::Index(index) => *parent.indexes.entry(*index).or_insert(new),
            };
            self.nodes.resize_with(new.max(slot + 1), ColumnNode::default);
        }
        *self.nodes[slot].column.get_or_insert_with(|| {
            self.paths.push(path);
            self.paths.len() - 1
        })
    }

    /// The number of array indexes that the paths skip. For `a[0]` and `a[3]`, it is 2.
    pub fn gaps(&self) -> usize {
        let gaps =
            |slot: &ColumnNode| Some(slot.indexes.last_key_value()?.0 - (slot.indexes.len() - 1));
        self.nodes.iter().filter_map(gaps).fold(0, usize::saturating_add)
    }

    /// Returns the text of each column for `record`, first adding columns for any new paths in it.
    pub fn cell_texts<'v>(&mut self, record: &'v Value) -> Result<Vec<Option<&'v str>>> {
        let mut texts = vec![None; self.paths.len()];
        // An empty object is a row of empty cells, unless the root has a column already.
        let is_empty = record.as_object().is_some_and(Map::is_empty);
        if self.fill(0, record, &mut texts).is_none() && !is_empty {
            let leaves = record.leaves(&Default::default());
            texts.clear();
            for (path, leaf) in leaves {
                let text = cell::text(leaf).map_err(|error| error.with_path(path.clone()))?;
                let column = self.add(path);
                texts.resize(self.paths.len(), None);
                texts[column] = Some(text);
            }
        }
        Ok(texts)
    }

    /// The fast path of [`cell_texts`](Self::cell_texts). Returns `None` at a leaf that has no column yet or that a cell
    /// cannot hold.
    fn fill<'v>(&self, slot: usize, node: &'v Value, texts: &mut [Option<&'v str>]) -> Option<()> {
        let slot = &self.nodes[slot];
        match node {
            _ if node.is_leaf() => texts[slot.column?] = Some(cell::text(node).ok()?),
            Value::Object(members) => ensure_stack(|| {
                members.iter().enumerate().try_for_each(|(at, (key, child))| {
                    self.fill(slot.member(at, key.as_bytes())?, child, texts)
                })
            })?,
            _ => ensure_stack(|| {
                let mut elements = node.as_array()?.iter().enumerate();
                elements
                    .try_for_each(|(at, child)| self.fill(*slot.indexes.get(&at)?, child, texts))
            })?,
        }
        Some(())
    }

    /// Builds the record for a row. In a column for which `padding` is set, an empty cell adds no
    /// key.
    pub fn record(&self, row: &Row, padding: &[bool], options: &CsvOptions) -> Result<Value> {
        let members = Vec::with_capacity(self.nodes[0].keys.len());
        let mut builder = RecordBuilder { columns: self, row, padding, options, members };
        Ok(builder.node(0)?.0.unwrap_or_else(|| Map::new().into()))
    }
}

struct RecordBuilder<'b> {
    columns: &'b Columns,
    row: &'b Row,
    padding: &'b [bool],
    options: &'b CsvOptions,
    /// A stack of members, so that each object is allocated once, at its final size.
    members: Vec<(CompactString, Value)>,
}

/// A built node, or `None` if it is omitted, and the column of one non-empty cell inside it.
type Built = (Option<Value>, Option<usize>);

impl RecordBuilder<'_> {
    #[inline]
    fn node(&mut self, slot: usize) -> Result<Built> {
        let slot = &self.columns.nodes[slot];
        let leaf = slot.column.map_or((None, None), |column| match self.row.text(column) {
            "" if self.padding[column] => (None, None),
            "" => (self.empty(), None),
            text => (Some(cell::value(text, self.options)), Some(column)),
        });
        if slot.keys.is_empty() && slot.indexes.is_empty() {
            return Ok(leaf);
        }
        let (object, array) =
            ensure_stack(|| Ok::<_, Error>((self.object(slot)?, self.array(slot)?)))?;
        self.either(self.either(leaf, object)?, array)
    }

    fn empty(&self) -> Option<Value> {
        match self.options.empty {
            EmptyCells::Null => Some(Value::Null),
            EmptyCells::String => Some("".into()),
            EmptyCells::Omit => None,
        }
    }

    fn object(&mut self, slot: &ColumnNode) -> Result<Built> {
        let (start, mut filled) = (self.members.len(), None);
        for (key, below) in &slot.keys {
            let (value, column) = self.node(*below)?;
            self.members.extend(value.map(|value| (key.clone(), value)));
            filled = filled.or(column);
        }
        let is_there = self.members.len() > start;
        Ok((is_there.then(|| Map::from_members(self.members.drain(start..)).into()), filled))
    }

    fn array(&mut self, slot: &ColumnNode) -> Result<Built> {
        let (mut elements, mut filled) = (Vec::new(), None);
        for (index, below) in &slot.indexes {
            if let (Some(element), column @ Some(_)) = self.node(*below)? {
                elements.resize(*index, self.empty().unwrap_or_default());
                elements.push(element);
                filled = column;
            }
        }
        Ok((filled.map(|_| Value::Array(elements.into())), filled))
    }

    /// Chooses between two values for the same node, as with the columns `a` and `a.b`. The one
    /// with a non-empty cell wins, and it is an error if both have one.
    fn either(&self, first: Built, second: Built) -> Result<Built> {
        match (first.1, second.1) {
            (Some(one), Some(other)) => {
                let [a, b] = [one, other].map(|column| &self.columns.paths[column]);
                let message = format!("the columns {a} and {b} clash, and both are filled");
                let error = self.row.place(Error::new(ErrorKind::Conflict, message), other);
                Err(error.with_advice(Setting::FlatHeaders.hint("reads each header as one key")))
            }
            (_, None) if first.0.is_some() => Ok(first),
            _ => Ok(second),
        }
    }
}
