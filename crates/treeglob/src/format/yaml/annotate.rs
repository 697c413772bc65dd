//! Decides what a value must keep of its node in a [`YamlTree`], to mean the same when it is
//! written as YAML again.

use std::sync::Arc;

use foldhash::HashMap;

use super::comments::comments_by_node;
use super::quoting::{can_be_plain, is_one_token};
use super::tree::{CollectionStyle, ScalarStyle, YamlId, YamlKind, YamlTree};
use super::yaml11::other_meaning;
use crate::value::annotation::{Annotation, Comments, Spelling};
use crate::{Annotations, Value};

/// Annotates the values of one document.
#[derive(Default)]
pub(crate) struct Annotator {
    /// Whether quotes, brackets and spellings are kept even where they make no difference.
    is_exact: bool,
    comments: HashMap<YamlId, Arc<Comments>>,
}

impl Annotator {
    /// Returns `None` if no annotations are wanted.
    pub fn new(tree: &YamlTree<'_>, wanted: Annotations) -> Option<Self> {
        match wanted {
            Annotations::None => None,
            Annotations::Meaning => Some(Self::default()),
            Annotations::Comments => {
                Some(Self { is_exact: false, comments: comments_by_node(tree) })
            }
        }
    }

    /// An annotator for a value that is to be written as it is spelled.
    pub fn exact(tree: &YamlTree<'_>) -> Self {
        Self { is_exact: true, comments: comments_by_node(tree) }
    }

    /// Wraps `value`, the value of the node `id`, if there is anything to keep.
    pub fn node(&self, tree: &YamlTree<'_>, id: YamlId, value: Value) -> Value {
        let target = tree.target(id);
        let tag = tree.portable_tag(target);
        let keeps_style = tag.is_some() || self.is_exact;
        let is_respelled = match &tree[target].kind {
            YamlKind::Scalar(text, ScalarStyle::Plain) => is_respelled(text, &value),
            _ => false,
        };
        if !keeps_style && !is_respelled && self.comments.is_empty() {
            return value;
        }
        let mut annotation = Annotation {
            tag: tag.map(Box::from),
            is_exact: self.is_exact,
            comments: self.comments.get(&id).cloned(),
            ..Annotation::default()
        };
        annotation.spelling = match &tree[target].kind {
            YamlKind::Scalar(text, ScalarStyle::Plain) if keeps_style || is_respelled => {
                let is_typed_by_text = tag.is_none() || value.as_number().is_some();
                annotation.in_yaml11 = other_meaning(text, &value).filter(|_| is_typed_by_text);
                is_one_token(text, false).then(|| Spelling::Plain(text[..].into()))
            }
            YamlKind::Scalar(_, ScalarStyle::Omitted) if keeps_style => {
                Some(Spelling::Plain("".into()))
            }
            YamlKind::Scalar(..) if keeps_style => Some(match one_line(tree, target) {
                Some(text) => Spelling::Quoted(text.into()),
                None => Spelling::Lines,
            }),
            YamlKind::Sequence(CollectionStyle::Flow)
            | YamlKind::Mapping(CollectionStyle::Flow)
                if self.is_exact =>
            {
                Some(Spelling::Flow)
            }
            _ => None,
        };
        if annotation == Annotation::default() { value } else { value.annotated(annotation) }
    }

    /// Gives `value` the spelling of its key, if a writer would not spell that key the same way.
    pub fn key(&self, tree: &YamlTree<'_>, key: YamlId, value: &mut Value) {
        let (id, name) = (tree.target(key), tree.key(key));
        let tag = tree.portable_tag(id);
        let keeps_style = tag.is_some() || self.is_exact;
        let has_no_references = || {
            (id + 1..tree[id].after).all(|it| tree.target(it) == it && tree[it].anchor().is_none())
        };
        let text = match tree[id].kind {
            YamlKind::Scalar(_, ScalarStyle::Plain)
                if keeps_style || !can_be_plain(name, false) =>
            {
                // A plain `<<` is reached only through an alias, and would become a merge key.
                Some(name).filter(|name| is_one_token(name, false) && *name != "<<")
            }
            YamlKind::Scalar(..) if keeps_style => one_line(tree, id),
            YamlKind::Sequence(CollectionStyle::Flow)
            | YamlKind::Mapping(CollectionStyle::Flow)
                if has_no_references() =>
            {
                one_line(tree, id)
            }
            _ => None,
        };
        if let Some(text) = text {
            let text = tag.map_or_else(|| text.into(), |tag| format!("{tag} {text}").into());
            value.annotate().key = Some((name.into(), text));
        }
    }
}

/// Whether a writer that has only the value of an unquoted scalar may change what YAML 1.1 reads.
fn is_respelled(text: &str, value: &Value) -> bool {
    match value {
        Value::String(_) => !can_be_plain(text, false),
        Value::Number(number) => {
            number.is_finite() && (number.as_str() != text || text.contains(['e', 'E']))
        }
        _ => false,
    }
}

/// The text of a quoted scalar or a flow collection, if it is on one line.
fn one_line<'t>(tree: &YamlTree<'t>, id: YamlId) -> Option<&'t str> {
    let text = &tree.source.0[tree[id].content.clone()];
    let is_delimited = text.starts_with(['"', '\'', '[', '{']);
    (is_delimited && !text.contains(['\n', '\r'])).then_some(text)
}
