//! Plans the `set` edit, which replaces nodes with a value, creates them, or adds the value to
//! arrays.

use std::cell::RefCell;
use std::sync::Arc;

use super::Plan;
use super::missing_paths::MissingPaths;
use super::overlay::described;
use super::render::RenderedValue;
use super::replace::{Replace, ReplaceWith};
use crate::edit::change::Action;
use crate::edit::{Edit, StreamedEdit};
use crate::glob::single_steps;
use crate::ops::select::SelectWalk;
use crate::options::{choices, options};
use crate::{Error, ErrorKind, Glob, Map, Path, Result, Step, Type, Value};

choices! {
    /// What [`Edit::set_with`] does to a selected node.
    pub enum SetMode {
        /// The value takes its place.
        Replace = "replace",
        /// It stays as it is, so the value goes only where a node is missing.
        IfMissing = "if-missing",
        /// It is an array, and the value is added to its end.
        Append = "append",
        /// It is an element, and the value is put before it.
        Insert = "insert",
    }
}

options! {
    /// How a value is set.
    pub struct SetOptions {
        /// What is done to a selected node.
        mode: SetMode = SetMode::Replace,
        /// Whether only existing nodes are set, so that no missing path is created.
        existing: bool = false,
        /// Whether to report a warning to the input's [`Warnings`](crate::Warnings), once, if a
        /// number or a boolean replaces a string. Use it for a value whose type was guessed from
        /// text.
        warn_of_retyping: bool = false,
        /// Whether the value is filled as a [`Template`](crate::Template) for each node. Paths start at the
        /// node's container, or at the root for the root. `$value` is the old value, and `$key` and
        /// `$path` tell where it is. A missing path makes the edit fail.
        render: bool = false,
        /// The values of `$NAME` in a value that is [rendered](Self::render).
        variables: Map = Map::new(),
        /// Whether a [rendered](Self::render) value always becomes a string, even if it is one
        /// placeholder for another type.
        render_as_string: bool = false,
    }
}

impl Edit {
    /// Creates an edit that replaces each selected node with `value`. The plain keys and indexes at
    /// the end of a pattern are created where they are missing.
    ///
    /// Nothing is created by a pattern with `**`, or by a list that is narrowed by type or value. A
    /// `null` on the way counts as missing. If another node is in the way, such as a string where
    /// an object is needed, applying the edit fails for a plain path, and skips that place for a
    /// pattern with a wildcard.
    ///
    /// ```
    /// use treeglob::{Edit, Glob, Value};
    ///
    /// let mut doc: Value = r#"{"web": {"port": 80}, "db": {}}"#.parse()?;
    /// Edit::set(&Glob::new("*.port")?, 8080).apply(&mut doc)?;
    /// assert_eq!(doc.to_string(), r#"{"web":{"port":8080},"db":{"port":8080}}"#);
    /// # Ok::<(), treeglob::Error>(())
    /// ```
    pub fn set(glob: &Glob, value: impl Into<Value>) -> Self {
        Self::set_with(glob, value, &SetOptions::new())
    }

    /// Like [`set`](Self::set), with options, for example to append to arrays.
    ///
    /// ```
    /// use treeglob::{Edit, Glob, SetMode, SetOptions, Value};
    ///
    /// let append = SetOptions::new().mode(SetMode::Append);
    /// let mut doc: Value = r#"{"ports": [80]}"#.parse()?;
    /// Edit::set_with(&Glob::new("ports")?, 443, &append).apply(&mut doc)?;
    /// assert_eq!(doc.to_string(), r#"{"ports":[80,443]}"#);
    /// # Ok::<(), treeglob::Error>(())
    /// ```
    pub fn set_with(glob: &Glob, value: impl Into<Value>, options: &SetOptions) -> Self {
        let mut value = value.into();
        if !value.has_annotation(|_| true) && options.render {
            // In YAML, a placeholder brings the tag and the spelling of its node.
            let edit = Self::set_value(glob, value, options);
            return edit.clone().or_in_yaml(edit, Vec::new());
        }
        if !value.has_annotation(|_| true) {
            return Self::set_value(glob, value, options);
        }
        value.mark_as_yaml();
        let nodes = vec![(Path::root(), value.clone())];
        Self::set_value(glob, value.clone().stripped(), options)
            .or_in_yaml(Self::set_value(glob, value, options), nodes)
    }

    /// Like [`set_with`](Self::set_with), for a value that is given as YAML. In YAML it is written
    /// as it is spelled, with its own tag or none.
    ///
    /// # Errors
    ///
    /// Fails if `text` is not valid YAML, or has no document or several.
    ///
    /// ```
    /// use treeglob::{Document, Edit, Format, Glob, SetOptions};
    ///
    /// let mut doc = Document::parse("mode: !Ref Mode\n", Format::Yaml)?;
    /// doc.apply(&Edit::set_yaml(&Glob::new("mode")?, "0600", &SetOptions::new())?)?;
    /// assert_eq!(doc.as_str(), "mode: 0600\n");
    /// # Ok::<(), treeglob::Error>(())
    /// ```
    #[cfg(feature = "yaml")]
    pub fn set_yaml(glob: &Glob, text: &str, options: &SetOptions) -> Result<Self> {
        Ok(Self::set_with(glob, crate::format::yaml::split::read_as_spelled(text)?, options))
    }

    fn set_value(glob: &Glob, value: Value, options: &SetOptions) -> Self {
        let (value, mode) = (Arc::new(value), options.mode);
        let replace = Replace { glob: glob.clone(), with: ReplaceWith::Value(value.clone()) };
        let missing = Arc::new(MissingPaths::new(glob, &value, options));
        let streamed = StreamedEdit::Replace(replace.clone(), Some(missing.clone()));
        let is_plain = single_steps::alternatives(glob).iter().all(|alternative| {
            alternative.steps.iter().all(|step| step.plain().is_some() || step.is_select())
        });
        let warns_of_retyping = options.warn_of_retyping
            && mode == SetMode::Replace
            && matches!(value.type_of(), Type::Number | Type::Bool);
        let rendered = options.render.then(|| RenderedValue::new(&value, glob, options));
        let is_streamed = mode == SetMode::Replace && rendered.is_none();
        let edit = Self::planned(move |document, plan| {
            let glob = &replace.glob;
            let rendered = rendered.as_ref().map(Result::as_ref).transpose();
            let rendered = rendered.map_err(|error| {
                error
                    .advice()
                    .into_iter()
                    .cloned()
                    .fold(Error::new(error.kind(), error.message()), Error::with_advice)
            })?;
            let findings = RefCell::new(Plan::default());
            let value_at = |path: &[Step]| match rendered {
                Some(rendered) => rendered.at(document, path, &mut findings.borrow_mut()),
                None => Ok((*value).clone()),
            };
            match (mode, rendered) {
                (SetMode::Replace, Some(rendered)) => rendered.replace(glob, document, plan)?,
                (SetMode::Replace, None) => replace.plan(document, plan)?,
                (SetMode::IfMissing, _) => {
                    plan.matched = glob.select_values(document).next().is_some()
                }
                _ => add_to_arrays(glob, &value_at, mode, is_plain, document, plan)?,
            }
            missing.plan(document, &value_at, plan)?;
            plan.add_findings(&findings.into_inner(), &Path::root());
            Ok(())
        });
        let edit = Self { warns_of_retyping, ..edit };
        if is_streamed { edit.streamed_as(streamed) } else { edit.selecting(glob) }
    }
}

/// Returns the value to set at a path, or to add to the array or before the element there.
pub(super) type ValueAt<'a> = dyn Fn(&[Step]) -> Result<Value> + 'a;

/// Plans an append or an insert at each selected node. A node where that is impossible is an error
/// if every pattern is a plain path (`is_plain`), and is skipped otherwise.
fn add_to_arrays(
    glob: &Glob,
    value_at: &ValueAt<'_>,
    mode: SetMode,
    is_plain: bool,
    document: &Value,
    plan: &mut Plan,
) -> Result<()> {
    let mut walk = SelectWalk::new(glob.matcher(), document);
    while let Some((state, node)) = walk.next_selected() {
        let mut path = walk.path();
        let message = match (mode, node.bare(), path.steps().last()) {
            (SetMode::Append, Value::Array(array), _) => {
                let (end, value) = ([Step::Index(array.len())], value_at(path.steps())?);
                let state = single_steps::state_if_created(&mut walk.matcher, state, &end, &value);
                if state.is_allowed() {
                    path.push(array.len());
                    plan.push(path, Action::Insert(value));
                }
                continue;
            }
            // A null counts as a missing array, which `MissingPaths` creates.
            (SetMode::Append, Value::Null, _) => continue,
            (SetMode::Append, ..) => format!("cannot append to {}", described(node)),
            (.., Some(Step::Index(_))) => {
                let value = value_at(path.steps())?;
                plan.push(path, Action::Insert(value));
                continue;
            }
            _ => "cannot insert before this, since it is no element of an array".into(),
        };
        if is_plain {
            return Err(Error::new(ErrorKind::Type, message).with_path(path));
        }
    }
    Ok(())
}
