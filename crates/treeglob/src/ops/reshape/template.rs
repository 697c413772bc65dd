//! Templates: replacing `{{path}}` placeholders in strings and keys.

use std::borrow::Cow;

use foldhash::HashMap;
use foldhash::fast::RandomState;
use indexmap::IndexMap;

use super::placeholders::{self, TextPiece};
use crate::value::ensure_stack;
use crate::{Delimiter, Error, ErrorKind, Map, Path, Result, Setting, Value};

/// A value with `{{path}}` in its strings and keys, parsed once to be rendered many times.
///
/// A string that is exactly one placeholder is replaced by the variable's value, of any type.
/// Inside longer text, and in a key, a string is inserted as it is, and any other value as JSON.
/// Inserted text is not searched for placeholders again.
///
/// ```
/// use treeglob::{Template, Value};
///
/// let template = Template::new(r#"{"to": "Dear {{ name }}", "n": "{{count}}"}"#.parse()?)?;
/// assert!(template.variables().eq(["name", "count"]));
/// let variables: Value = r#"{"name": "Ann", "count": 2}"#.parse()?;
/// assert_eq!(template.render(&variables)?.to_string(), r#"{"to":"Dear Ann","n":2}"#);
/// # Ok::<(), treeglob::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Template {
    value: Value,
    /// Each string and key that has a placeholder, split into its parts.
    texts: HashMap<String, Vec<TemplatePart>>,
    /// Each variable, and its name as it was first written.
    variables: IndexMap<Path, String, RandomState>,
}

/// Returns the value of a placeholder, given its path and its text.
type LookUp<'f, 'v> = dyn Fn(&Path, &str) -> Result<Cow<'v, Value>> + 'f;

#[derive(Clone, Debug)]
enum TemplatePart {
    Text(String),
    Variable(usize),
}

impl Template {
    /// Creates a template by finding the placeholders in `value`. `{{}}`, and a `{{` that is never
    /// closed, are ordinary text.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::Pattern`] if a placeholder contains something other than a path.
    pub fn new(value: Value) -> Result<Self> {
        Self::with_delimiter(value, &Delimiter::default())
    }

    /// Like [`new`](Self::new), for paths that have `delimiter` between their steps.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::Pattern`] if a placeholder contains something other than a path.
    pub fn with_delimiter(value: Value, delimiter: &Delimiter) -> Result<Self> {
        let mut template =
            Self { value: Value::Null, texts: HashMap::default(), variables: IndexMap::default() };
        template.scan(&value, delimiter)?;
        Ok(Self { value, ..template })
    }

    /// Returns the name of each variable once, in order of first appearance.
    pub fn variables(&self) -> impl ExactSizeIterator<Item = &str> {
        self.variables.values().map(String::as_str)
    }

    /// Returns the value with each placeholder replaced by the node at its path in `variables`.
    ///
    /// # Errors
    ///
    /// - [`ErrorKind::Missing`] if `variables` has no node at the path of a placeholder.
    /// - [`ErrorKind::Conflict`] if two keys of one object become the same.
    pub fn render(&self, variables: &Value) -> Result<Value> {
        self.render_by(&|path, name| {
            variables.require(path).map(Cow::Borrowed).map_err(|error| {
                Error::new(ErrorKind::Missing, format!("the variable {name} is missing ({error})"))
                    .with_advice(Setting::TemplateVariables.hint("give variables"))
            })
        })
    }

    pub(crate) fn render_by(&self, variables: &LookUp<'_, '_>) -> Result<Value> {
        self.fill(&self.value, variables)
    }

    fn scan(&mut self, node: &Value, delimiter: &Delimiter) -> Result<()> {
        if let Value::String(text) = node.bare() {
            return self.scan_text(text, delimiter);
        }
        node.entries().try_for_each(|(step, child)| {
            let key = self.scan_text(step.as_key().unwrap_or_default(), delimiter);
            key.and_then(|()| ensure_stack(|| self.scan(child, delimiter)))
                .map_err(|e| e.below(step))
        })
    }

    fn scan_text(&mut self, text: &str, delimiter: &Delimiter) -> Result<()> {
        let pieces = placeholders::split(text);
        if pieces.iter().all(|piece| matches!(piece, TextPiece::Text(_))) {
            return Ok(());
        }
        let parts = pieces.into_iter().map(|piece| match piece {
            TextPiece::Text(text) => Ok(TemplatePart::Text(text.into())),
            TextPiece::Placeholder(name) => {
                let path = Path::parse_with(name, delimiter).map_err(|error| {
                    let cause = format!("a placeholder holds no path: {}", error.message());
                    Error::new(ErrorKind::Pattern, cause).with_path(Path::root())
                })?;
                let variable = self.variables.entry(path);
                let part = TemplatePart::Variable(variable.index());
                variable.or_insert_with(|| name.into());
                Ok(part)
            }
        });
        let parts = parts.collect::<Result<_>>()?;
        self.texts.insert(text.into(), parts);
        Ok(())
    }

    fn fill(&self, node: &Value, variables: &LookUp<'_, '_>) -> Result<Value> {
        match node {
            Value::Annotated(inner) => self.fill_annotated(node, &inner.value, variables),
            Value::String(text) => match self.texts.get(text).map(Vec::as_slice) {
                Some([TemplatePart::Variable(only)]) => {
                    self.look_up(*only, variables).map(Cow::into_owned)
                }
                _ => self.fill_text(text, variables).map(Value::from),
            },
            Value::Array(array) => {
                let fill = |(index, child)| {
                    ensure_stack(|| self.fill(child, variables)).map_err(|error| error.below(index))
                };
                array.iter().enumerate().map(fill).collect()
            }
            Value::Object(map) => {
                let mut filled = Map::new();
                for (key, child) in map {
                    let mut fill = || {
                        let key = self.fill_text(key, variables)?;
                        match filled.insert(&key, ensure_stack(|| self.fill(child, variables))?) {
                            Some(_) => Err(Error::new(
                                ErrorKind::Conflict,
                                "once filled in, this key is the same as an earlier one",
                            )),
                            None => Ok(()),
                        }
                    };
                    fill().map_err(|error| error.below(key))?;
                }
                Ok(filled.into())
            }
            _ => Ok(node.clone()),
        }
    }

    /// Fills a node from YAML. A string that changes keeps its tag, but not its spelling.
    fn fill_annotated(
        &self,
        node: &Value,
        bare: &Value,
        variables: &LookUp<'_, '_>,
    ) -> Result<Value> {
        let mut filled = self.fill(bare, variables)?;
        if !bare.as_str().is_some_and(|text| self.texts.contains_key(text)) {
            return Ok(filled.annotated_like(node));
        }
        let tag = filled.tag().or(node.application_tag()).map(Box::from);
        let annotation = filled.annotate();
        annotation.tag = tag;
        annotation.key = node.annotation().and_then(|it| it.key.clone());
        Ok(filled)
    }

    fn fill_text<'a>(&self, text: &'a str, variables: &LookUp<'_, '_>) -> Result<Cow<'a, str>> {
        let Some(parts) = self.texts.get(text) else { return Ok(text.into()) };
        let mut filled = String::new();
        for part in parts {
            match part {
                TemplatePart::Text(text) => filled.push_str(text),
                TemplatePart::Variable(variable) => {
                    placeholders::push_value(&*self.look_up(*variable, variables)?, &mut filled);
                }
            }
        }
        Ok(filled.into())
    }

    fn look_up<'v>(&self, variable: usize, variables: &LookUp<'_, 'v>) -> Result<Cow<'v, Value>> {
        let (path, name) = self.variables.get_index(variable).expect("parts name known variables");
        variables(path, name).map_err(|error| error.with_path(Path::root()))
    }
}
