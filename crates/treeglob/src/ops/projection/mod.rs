//! What `get` makes of each result: some of its fields, a line of text, its keys or its length.
//!
//! [`field_list`] and [`field`] parse what the user wrote. The nodes that the fields ask for are then
//! *captured*: by [`values`] from a value, and in `stream/project_tokens.rs` from JSON text.

pub(crate) mod field;
mod field_list;
pub(crate) mod values;
mod warnings;

use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use field::{Field, FieldSource};

use super::reshape::placeholders::{self, TextPiece};
use crate::options::options;
use crate::{Delimiter, Error, ErrorKind, Map, Result, Type, Value};

options! {
    /// How the paths of a [`Projection`] are read.
    pub struct ProjectionOptions {
        /// The text between steps.
        delimiter: Delimiter = Delimiter::default(),
        /// Whether keys and conditions ignore letter case.
        ignore_case: bool = false,
        /// The variables by name. A path that starts with `$NAME` starts at that value. Further on
        /// in a path, a scalar stands for its text, as in [`GlobOptions`](crate::GlobOptions).
        variables: Map = Map::new(),
    }
}

/// What [`stream::get`](crate::stream::get) makes of each selected node. It never shows a node that
/// the list denies.
///
/// A path in a field or a template starts at the selected node. If it has wildcards or conditions,
/// it gives an array. `$value` is the node, and `$key`, `$path` and `$file` tell where it is, unless a
/// [variable](ProjectionOptions::variables) has that name.
///
/// A path gets a [warning](crate::stream::Summary::warnings) if it has been missing from every result
/// since the projection was created.
///
/// ```
/// use treeglob::stream::{self, GetOptions};
/// use treeglob::{Format, Glob, Projection, ProjectionOptions};
/// use treeglob::{ReadOptions, Reader, WriteOptions, Writer};
///
/// let input = r#"{"web": {"ip": "10.0.0.1"}, "db": {"ip": "10.0.0.2"}}"#;
/// let line = Projection::template("{{$key}} at {{ip}}", &ProjectionOptions::new())?;
/// let reader = Reader::new(input.as_bytes(), &ReadOptions::new())?;
/// let mut text = Vec::new();
/// let mut writer = Writer::new(&mut text, Format::Json, &WriteOptions::new())?;
/// stream::get(&Glob::new("*")?, reader, &mut writer, &GetOptions::new().projection(Some(line)))?;
/// writer.finish()?;
/// assert_eq!(text, b"web at 10.0.0.1\ndb at 10.0.0.2\n");
/// # Ok::<(), treeglob::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Projection(Arc<ProjectionInner>);

#[derive(Debug)]
struct ProjectionInner {
    form: ResultForm,
    fields: Vec<Field>,
    /// Whether it has been applied to any node.
    is_used: AtomicBool,
}

#[derive(Debug)]
pub(crate) enum ResultForm {
    /// An object, with this key for each field.
    Object(Vec<String>),
    /// A line, with this text before each field and after the last.
    Line(Vec<String>),
    Keys,
    Length,
}

impl Projection {
    /// Makes each result an object with these members, in this order. The list has `PATH` or
    /// `NAME=PATH` between commas. A missing member is `null`.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::Pattern`] if a path is not valid, or two fields have the same name.
    pub fn fields(list: &str, options: &ProjectionOptions) -> Result<Self> {
        let (names, fields) = field_list::parse(list, options)?.into_iter().unzip();
        Ok(Self::new(ResultForm::Object(names), fields))
    }

    /// Makes each result a line of text. In it, `{{PATH}}` is a string as it is, another value as
    /// JSON, and nothing if it is missing. `\t`, `\n` and `\\` are escapes.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::Pattern`] if a placeholder does not hold a valid path.
    pub fn template(text: &str, options: &ProjectionOptions) -> Result<Self> {
        let (mut texts, mut fields) = (Vec::new(), Vec::new());
        let mut before = "";
        for piece in placeholders::split(text) {
            match piece {
                TextPiece::Text(text) => before = text,
                TextPiece::Placeholder(path) => {
                    texts.push(unescaped(std::mem::take(&mut before)));
                    fields.push(Field::parse(path, options)?);
                }
            }
        }
        texts.push(unescaped(before));
        Ok(Self::new(ResultForm::Line(texts), fields))
    }

    /// Makes a result of each key or index of a selected node. A scalar has none.
    pub fn keys() -> Self {
        Self::new(ResultForm::Keys, Vec::new())
    }

    /// Makes each result the number of its members, elements or characters. Any other selected node
    /// is an error.
    pub fn length() -> Self {
        Self::new(ResultForm::Length, Vec::new())
    }

    fn new(form: ResultForm, fields: Vec<Field>) -> Self {
        Self(Arc::new(ProjectionInner { form, fields, is_used: false.into() }))
    }

    pub(crate) fn form(&self) -> &ResultForm {
        &self.0.form
    }

    pub(crate) fn all_fields(&self) -> &[Field] {
        &self.0.fields
    }

    /// Whether a field tells where the result is in its input.
    pub(crate) fn needs_path(&self) -> bool {
        self.0.fields.iter().any(|it| matches!(it.source, FieldSource::Key | FieldSource::Path))
    }

    /// Builds the object or the line of one result, and empties `captured`, which has a place for
    /// each field. `locate` gives the value of `$key`, `$path` or `$file`.
    pub(crate) fn assemble(
        &self,
        captured: &mut [Option<Value>],
        locate: impl Fn(&FieldSource) -> Option<Value>,
    ) -> Value {
        field::set_once(&self.0.is_used);
        let values = self.0.fields.iter().zip(captured);
        let values = values.map(|(field, captured)| field.value(captured.take(), &locate));
        match self.form() {
            ResultForm::Object(names) => {
                let keys = names.iter().map(|name| name.into());
                Map::from_members(keys.zip(values.map(Option::unwrap_or_default))).into()
            }
            ResultForm::Line(texts) => {
                let mut line = String::with_capacity(128);
                for (text, value) in texts.iter().zip(values.chain([None])) {
                    line.push_str(text);
                    value.iter().for_each(|value| placeholders::push_value(value, &mut line));
                }
                line.into()
            }
            ResultForm::Keys | ResultForm::Length => Value::Null,
        }
    }
}

/// The error for a selected node that has no length.
pub(crate) fn has_no_length(found: Type) -> Error {
    let message = format!("only an object, an array or a string has a length, found {found}");
    let hint = match found {
        Type::Null => "--optional leaves nulls out, and `find --count` counts the results",
        _ => "`find --count` counts the results",
    };
    Error::new(ErrorKind::Type, message).with_hint(hint)
}

/// The number of characters in a string. A lone surrogate is one.
pub(crate) fn length_of(text: &str) -> usize {
    crate::value::text::displayable(text).chars().count()
}

/// Replaces the escapes of a template. Any other backslash stays.
fn unescaped(text: &str) -> String {
    let parts = text.split(r"\\").map(|part| part.replace(r"\t", "\t").replace(r"\n", "\n"));
    Vec::from_iter(parts).join(r"\")
}
