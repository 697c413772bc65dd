//! Edits whose new values come from YAML, and so have [annotations](crate::value::annotation).
//!
//! Such an edit exists twice. The editors of other formats get the one without annotations.

use std::sync::Arc;

use super::Edit;
use super::change::{Action, Change};
use crate::format::losses::LossWarnings;
use crate::value::ensure_stack;
use crate::{Path, Value, Warnings};

pub(crate) struct YamlEdit {
    edit: Edit,
    /// The annotated nodes that the edit brings, each with its path in its own document.
    nodes: Vec<(Path, Value)>,
}

impl YamlEdit {
    pub fn embedded(&self) -> Self {
        Self { edit: self.edit.clone().embedded(), nodes: self.nodes.clone() }
    }
}

impl Edit {
    /// Adds the edit that takes the place of this one in YAML.
    pub(crate) fn or_in_yaml(self, edit: Self, nodes: Vec<(Path, Value)>) -> Self {
        let edit = edit.reading_annotations();
        Self { in_yaml: Some(Arc::new(YamlEdit { edit, nodes })), ..self }
    }

    /// Says that the planner can be given documents with annotations.
    pub(crate) fn reading_annotations(self) -> Self {
        Self { reads_annotations: true, ..self }
    }

    /// The edit to make in YAML.
    pub(crate) fn for_yaml(&self) -> &Self {
        self.in_yaml.as_ref().map_or(self, |yaml| &yaml.edit)
    }

    /// Warns of what the new values lose in a format other than YAML.
    pub(crate) fn warn_of_losses(&self, warnings: &Warnings) {
        let mut losses = LossWarnings::default();
        for (path, node) in self.in_yaml.iter().flat_map(|yaml| &yaml.nodes) {
            losses.check(node, path, warnings);
        }
    }
}

/// [Marks](Value::mark_as_yaml) a part of `document` as YAML, if the document has annotations.
pub(super) fn marked_like(document: &Value, mut part: Value) -> Value {
    if document.is_annotated_document() {
        part.annotate();
        part.mark_as_yaml();
    }
    part
}

/// Spells the keys that the changes create on the way to a copy as `source` does at the same paths.
pub(super) fn spell_new_keys(source: &Value, changes: &mut [Change]) {
    for Change { path, action, .. } in changes {
        if let (Action::Insert(new) | Action::Set(new), Some(model)) = (action, source.get(&*path))
        {
            spell_keys(model, new);
        }
    }
}

fn spell_keys(model: &Value, new: &mut Value) {
    // The copy itself has its own spellings.
    if new.annotation().is_some() {
        return;
    }
    for (key, child) in new.as_object_mut().into_iter().flatten() {
        let Some(model) = model.as_object().and_then(|map| map.get(key)) else { continue };
        ensure_stack(|| spell_keys(model, child));
    }
    if let Some(key) = model.annotation().and_then(|it| it.key.clone()) {
        new.annotate().key = Some(key);
    }
}
