//! Edits of front matter. The YAML or the TOML editor changes the lines between the marks, and the
//! body is copied as it is.

use std::ops::Range;

use super::editor::{FormatEditor, Rewritten, end_line, line_end};
use super::revision::Revision;
use super::toml::Toml;
use super::yaml::Yaml;
use crate::edit::change::{Action, Change};
use crate::edit::order::Order;
use crate::edit::overridden::Overridden;
use crate::format::frontmatter::FrontMatter;
use crate::format::losses::LossWarnings;
use crate::format::untyped::root_members;
use crate::value::identical;
use crate::{Format, ReadOptions, Result, Value};

pub(super) struct Frontmatter;

fn editor_of(front: &FrontMatter) -> &'static dyn FormatEditor {
    if front.format == Format::Toml { &Toml } else { &Yaml }
}

impl FormatEditor for Frontmatter {
    /// A text is one document, even without front matter, so there is one revision.
    fn edit(&self, text: &str, revisions: &[Revision], options: &ReadOptions) -> Result<Rewritten> {
        let is_emptied = root_members(&revisions[0].after()?, Format::Frontmatter)?.is_empty();
        let line_end = line_end(text);
        let Some(front) = FrontMatter::find(text)? else {
            let lines = Yaml.edit("", revisions, options)?.text.replace('\n', line_end);
            let text = ["---", line_end, &lines, "---", line_end, text].concat();
            return Ok(Rewritten { text, meant: None });
        };
        let old = &text[front.range.clone()];
        let options = &front.options(options);
        let mut new = match front.format {
            Format::Toml => edit_toml(old, &revisions[0], options),
            _ => Yaml.edit(old, revisions, options),
        }
        .map_err(|error| error.after_lines(front.lines_before))?;
        if old.is_empty() {
            new.text = new.text.replace('\n', line_end);
        }
        if is_emptied {
            // The two marks alone are an empty mapping, and later keys then get a line each.
            new.text = new.text.split_inclusive('\n').filter(|line| line.trim() != "{}").collect();
        }
        end_line(&mut new.text, line_end);
        let text = [&text[..front.range.start], &new.text, &text[front.range.end..]].concat();
        Ok(Rewritten { text, ..new })
    }

    fn reorder(&self, text: &str, documents: &[(&Value, &Order)]) -> Result<Rewritten> {
        let Some(front) = FrontMatter::find(text)? else {
            return Ok(Rewritten { text: text.into(), meant: None });
        };
        let new = editor_of(&front).reorder(&text[front.range.clone()], documents);
        let new = new.map_err(|error| error.after_lines(front.lines_before))?;
        let text = [&text[..front.range.start], &new.text, &text[front.range.end..]].concat();
        Ok(Rewritten { text, ..new })
    }

    fn overridden(&self, text: &str, documents: &[Value]) -> Result<Vec<Overridden>> {
        let Some(front) = FrontMatter::find(text)? else { return Ok(Vec::new()) };
        editor_of(&front).overridden(&text[front.range], documents)
    }

    fn comments(&self, text: &str) -> Result<Vec<Range<usize>>> {
        let Some(front) = FrontMatter::find(text)? else { return Ok(Vec::new()) };
        let start = front.range.start;
        let comments = editor_of(&front).comments(&text[front.range])?;
        Ok(comments.into_iter().map(|it| start + it.start..start + it.end).collect())
    }

    fn has_aliases(&self) -> bool {
        true
    }

    fn reads_as(&self, found: &Value, meant: &Value) -> bool {
        Yaml.reads_as(found, meant) || Toml.reads_as(found, meant)
    }
}

/// Edits TOML, after taking out of the changes what was planned in case the text is YAML: tags and
/// spellings, and the values that a node has already, which only an alias needs.
fn edit_toml(text: &str, revision: &Revision, options: &ReadOptions) -> Result<Rewritten> {
    let mut losses = LossWarnings::default();
    let mut changes = revision.changes.clone();
    changes.retain_mut(|Change { path, action, .. }| {
        if let Action::Set(new) | Action::Insert(new) = action {
            losses.check(new, path, &options.warnings);
            *new = std::mem::take(new).stripped();
        }
        match (action, revision.before.get(&*path)) {
            (Action::Set(new), Some(old)) => !identical(old, new),
            _ => true,
        }
    });
    let moved = revision.moved.clone();
    let plain = Revision { before: revision.before.clone(), changes, moved, ..Revision::default() };
    let new = Toml.edit(text, std::slice::from_ref(&plain), options)?;
    Ok(Rewritten { meant: Some(vec![plain.into_after()?]), ..new })
}
