//! Templates: replacing `{{path}}` placeholders in strings and keys.

use std::borrow::Cow;

use foldhash::HashMap;
use foldhash::fast::RandomState;
use indexmap::IndexMap;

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
        let (mut parts, mut done, mut at) = (Vec::new(), 0, 0);
        while let Some(close) = text[at..].find("}}").map(|offset| at + offset) {
            // Use the nearest `{{`, so that `{{{a}}}` is a variable between braces.
            let open = text[at..close].rfind("{{").map(|offset| at + offset);
            at = close + 2;
            let Some(open) = open else { continue };
            let name = text[open + 2..close].trim();
            if name.is_empty() {
                continue;
            }
            let path = Path::parse_with(name, delimiter).map_err(|error| {
                let cause = format!("a placeholder holds no path: {}", error.message());
                Error::new(ErrorKind::Pattern, cause).with_path(Path::root())
            })?;
            let variable = self.variables.entry(path);
            parts.extend((open > done).then(|| TemplatePart::Text(text[done..open].into())));
            parts.push(TemplatePart::Variable(variable.index()));
            variable.or_insert_with(|| name.into());
            done = at;
        }
        if !parts.is_empty() {
            parts.extend((done < text.len()).then(|| TemplatePart::Text(text[done..].into())));
            self.texts.insert(text.into(), parts);
        }
        Ok(())
    }

    fn fill(&self, node: &Value, variables: &Value) -> Result<Value> {
        match node {
            Value::Annotated(inner) => self.fill_annotated(node, &inner.value, variables),
            Value::String(text) => match self.texts.get(text).map(Vec::as_slice) {
                Some([TemplatePart::Variable(only)]) => self.look_up(*only, variables).cloned(),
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
    fn fill_annotated(&self, node: &Value, bare: &Value, variables: &Value) -> Result<Value> {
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

    fn fill_text<'a>(&self, text: &'a str, variables: &Value) -> Result<Cow<'a, str>> {
        let Some(parts) = self.texts.get(text) else { return Ok(text.into()) };
        let mut filled = String::new();
        for part in parts {
            match part {
                TemplatePart::Text(text) => filled.push_str(text),
                TemplatePart::Variable(variable) => {
                    let value = self.look_up(*variable, variables)?;
                    filled +=
                        &value.scalar_text().map_or_else(|| value.to_string().into(), Cow::from);
                }
            }
        }
        Ok(filled.into())
    }

    fn look_up<'a>(&self, variable: usize, variables: &'a Value) -> Result<&'a Value> {
        let (path, name) = self.variables.get_index(variable).expect("pieces name known variables");
        variables.require(path).map_err(|error| {
            Error::new(ErrorKind::Missing, format!("the variable {name} is missing ({error})"))
                .with_path(Path::root())
                .with_advice(Setting::TemplateVariables.hint("give variables"))
        })
    }
}
