//! One field of a projection: a path from the result, a variable, or where the result is.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use super::ProjectionOptions;
use crate::glob::selector::Selector;
use crate::{Array, Error, ErrorKind, Glob, GlobOptions, Result, Value};

#[derive(Debug)]
pub(crate) struct Field {
    /// The path, as it was written.
    pub text: String,
    pub source: FieldSource,
    /// Whether the path can match several nodes, and so gives an array.
    is_list: bool,
    /// Whether any result has had a node at the path.
    is_found: AtomicBool,
}

#[derive(Debug)]
pub(crate) enum FieldSource {
    /// The nodes that this selects in the result.
    Result(Glob),
    /// A variable or a part of one, or `None` if it has no such part.
    Variable(Option<Value>),
    Key,
    Path,
    File,
}

impl Field {
    pub fn parse(text: &str, options: &ProjectionOptions) -> Result<Self> {
        let field =
            |source, is_list| Self { text: text.into(), source, is_list, is_found: false.into() };
        let in_variable = |(name, value)| Some((value, below_name(text, name, options)?));
        if let Some((value, rest)) = options.variables.iter().find_map(in_variable) {
            let glob = compile(rest, options)?;
            let mut found = glob.select_values(value).cloned();
            let value = if glob.names_one_node() { found.next() } else { Some(found.collect()) };
            return Ok(field(FieldSource::Variable(value), false));
        }
        Ok(match text {
            "$key" => field(FieldSource::Key, false),
            "$path" => field(FieldSource::Path, false),
            "$file" => field(FieldSource::File, false),
            _ => {
                let glob = compile(below_name(text, "value", options).unwrap_or(text), options)?;
                let is_list = !glob.names_one_node();
                field(FieldSource::Result(glob), is_list)
            }
        })
    }

    /// The pattern to match in each result, if the field has one.
    pub fn glob(&self) -> Option<&Glob> {
        if let FieldSource::Result(glob) = &self.source { Some(glob) } else { None }
    }

    /// Adds a node that the pattern has selected to what was captured of the same result before.
    #[inline]
    pub fn capture(&self, node: Value, captured: &mut Option<Value>) {
        set_once(&self.is_found);
        match captured.as_mut().and_then(Value::as_array_mut) {
            Some(list) if self.is_list => list.push(node),
            _ => *captured = Some(if self.is_list { vec![node].into() } else { node }),
        }
    }

    /// The value of the field in one result, or `None` if it is missing.
    #[inline]
    pub(super) fn value(
        &self,
        captured: Option<Value>,
        locate: impl Fn(&FieldSource) -> Option<Value>,
    ) -> Option<Value> {
        match &self.source {
            FieldSource::Result(_) => {
                captured.or_else(|| self.is_list.then(|| Array::new().into()))
            }
            FieldSource::Variable(value) => value.clone(),
            source => locate(source).inspect(|_| set_once(&self.is_found)),
        }
    }

    pub(super) fn is_always_missing(&self) -> bool {
        match &self.source {
            FieldSource::Variable(value) => value.is_none(),
            _ => !self.is_found.load(Relaxed),
        }
    }
}

/// Sets a flag unless it is set, so that threads do not compete for its cache line.
#[inline]
pub(super) fn set_once(flag: &AtomicBool) {
    if !flag.load(Relaxed) {
        flag.store(true, Relaxed);
    }
}

/// If a path starts with `$` and this name, returns the path from there.
fn below_name<'t>(text: &'t str, name: &str, options: &'t ProjectionOptions) -> Option<&'t str> {
    match text.strip_prefix('$')?.strip_prefix(name)? {
        "" => Some(options.delimiter.as_str()),
        rest if rest.starts_with('[') => Some(rest),
        rest => rest.strip_prefix(options.delimiter.as_str()),
    }
}

fn compile(path: &str, options: &ProjectionOptions) -> Result<Glob> {
    let refusal =
        |hint| Error::new(ErrorKind::Pattern, format!("{path} is not one path")).with_hint(hint);
    if path.starts_with('!') {
        return Err(refusal("a deny belongs among the patterns, as in 'users[*], !**.password'"));
    }
    if path.starts_with(['"', '\'']) {
        return Err(refusal(
            "--var NAME=TEXT gives a constant as $NAME, and [\"a b\"] is a key in quotes",
        ));
    }
    let texts = options
        .variables
        .iter()
        .filter_map(|(name, value)| Some((name.into(), value.scalar_text()?.into())));
    let syntax = GlobOptions::new()
        .delimiter(options.delimiter.clone())
        .ignore_case(options.ignore_case)
        .variables(texts.collect());
    let glob = Glob::with_options(path, &syntax)?;
    match glob.program().patterns.len() {
        1 => Ok(glob),
        _ => Err(refusal("give each path a placeholder of its own")),
    }
}

impl Glob {
    /// Whether the list is one path without wildcards, conditions or alternatives.
    pub(crate) fn names_one_node(&self) -> bool {
        let is_single = |step: &Selector| match step {
            Selector::Indexes(indexes) => indexes.is_single(),
            _ => step.plain().is_some(),
        };
        let [pattern] = &self.program().patterns[..] else { return false };
        matches!(&pattern.alternatives[..], [steps] if steps.iter().all(is_single))
    }
}
