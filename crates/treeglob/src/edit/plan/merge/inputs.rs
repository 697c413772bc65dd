//! Which values an input brings to a merge.

use crate::format::pairs::LostExpansion;
use crate::{Annotations, Edit, Format, MergeOptions, Reader, Result, Value};

/// The later inputs of a merge, read by the rules of the `merge` command. Nodes from YAML
/// keep their tags and spellings.
///
/// ```
/// use treeglob::{Document, Format, MergeInputs, MergeOptions, ReadOptions, Reader};
///
/// let mut later = MergeInputs::new(&MergeOptions::new());
/// let records = ReadOptions::new().format(Some(Format::Jsonl));
/// later.add(Reader::new(&b"{\"a\": 2}\n{\"b\": 3}\n"[..], &records)?)?;
/// let mut doc = Document::parse(r#"{"a": 1}"#, Format::Json)?;
/// doc.apply(&later.into_edit())?;
/// assert_eq!(doc.as_str(), r#"{"a": 2, "b": 3}"#);
/// # Ok::<(), treeglob::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct MergeInputs {
    options: MergeOptions,
    values: Vec<Value>,
    /// The values from YAML with their annotations, by their index in `values`, where the reader has
    /// not asked for those.
    annotated: Vec<(usize, Value)>,
    /// How many of the values are arrays that stand for the records of an input.
    record_lists: usize,
    /// The first value from a `.env` file that a shell expands there.
    lost_expansion: Option<LostExpansion>,
}

impl MergeInputs {
    /// Starts with no input. [`MergeOptions::records`] is ignored, since the inputs decide it.
    pub fn new(options: &MergeOptions) -> Self {
        Self {
            options: options.clone(),
            values: Vec::new(),
            annotated: Vec::new(),
            record_lists: 0,
            lost_expansion: None,
        }
    }

    /// Reads an input. Its records count as one array, and each of its documents as one value, as
    /// in [`add_each`](Self::add_each). Slurped records are a plain array, and no longer records.
    /// A slurped input turns [`MergeOptions::slurped`] on.
    ///
    /// # Errors
    ///
    /// Fails if the input cannot be read, or is not valid in its format.
    pub fn add(&mut self, reader: Reader<'_>) -> Result<()> {
        self.options.slurped |= reader.options.slurp;
        if !reader.format.holds_records() {
            return self.add_each(reader);
        }
        self.record_lists += usize::from(reader.gives_records());
        self.values.push(reader.into_value()?);
        Ok(())
    }

    /// Reads an input, and takes each of its documents or records for one value. An empty YAML
    /// document is left out, unless the values are merge patches.
    ///
    /// # Errors
    ///
    /// Fails if the input cannot be read, or is not valid in its format.
    pub fn add_each(&mut self, mut reader: Reader<'_>) -> Result<()> {
        if reader.format == Format::Env && self.lost_expansion.is_none() {
            self.lost_expansion = LostExpansion::find(&reader.peek_text()?, &reader.options);
        }
        // A stray `---` starts an empty document, which is not meant to wipe out all before it.
        let skips_null = reader.format == Format::Yaml && !self.options.merge_patch;
        let shows_annotations = reader.options.annotations != Annotations::None;
        for value in reader.annotating() {
            let mut value = value?;
            if skips_null && value.is_null() {
                continue;
            }
            if !shows_annotations && value.is_annotated_document() {
                self.annotated.push((self.values.len(), value.clone()));
                value = value.stripped();
            }
            self.values.push(value);
        }
        Ok(())
    }

    /// The values that have been read, in the order in which they are merged.
    pub fn values(&self) -> &[Value] {
        &self.values
    }

    /// Returns the [`Edit::merge`] of the values. If every array among them stands for records, those
    /// merge into an object one after another.
    pub fn into_edit(mut self) -> Edit {
        for (index, value) in self.annotated {
            self.values[index] = value;
        }
        let arrays = self.values.iter().filter(|value| value.as_array().is_some()).count();
        let edit = Edit::merge(self.values, &self.options.records(arrays == self.record_lists));
        Edit { lost_expansion: self.lost_expansion, ..edit }
    }
}
