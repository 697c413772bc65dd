//! What a YAML node has beside its value: its tag, its spelling and its comments.
//!
//! These are kept in a wrapper around the value, [`Value::Annotated`], so they go wherever the node
//! is cloned or moved. Only a node that has something to keep is wrapped, and so is the root of each
//! document. No other format makes a wrapper, and a caller of the library gets none unless it asks.

use std::sync::Arc;

use super::children::children;
use super::{Value, ensure_stack};
use crate::options::choices;

choices! {
    /// What the values that are read from YAML keep, so that YAML output can have it too.
    ///
    /// ```
    /// use treeglob::{Annotations, Format, ReadOptions, Reader};
    ///
    /// let text = "mode: 0644\nvpc: !Ref Net\n";
    /// let options = ReadOptions::new().annotations(Annotations::Meaning);
    /// let doc = Reader::new(text.as_bytes(), &options)?.into_value()?;
    /// assert_eq!(doc.to_string(), r#"{"mode":644,"vpc":"Net"}"#);
    /// assert_eq!(doc.require("vpc")?.tag(), Some("!Ref"));
    /// assert_eq!(Format::Yaml.print(&doc)?, text);
    /// # Ok::<(), treeglob::Error>(())
    /// ```
    pub enum Annotations {
        /// Nothing, so that no node is a [`Value::Annotated`].
        None = "none",
        /// Tags, the quotes of tagged scalars, and the spelling of keys and scalars that YAML 1.1
        /// would otherwise read differently.
        Meaning = "meaning",
        /// Comments too.
        Comments = "comments",
    }
}

/// A node from YAML with its [`Annotations`]. [`Value::bare`] returns the node without them.
#[derive(Clone, Debug)]
pub struct Annotated {
    /// This is never a wrapper itself.
    pub(crate) value: Value,
    pub(crate) annotation: Annotation,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Annotation {
    /// The tag, in a form that needs no `%TAG` directive.
    pub tag: Option<Box<str>>,
    pub spelling: Option<Spelling>,
    /// What YAML 1.1 reads the scalar as, if that is not its value.
    pub in_yaml11: Option<Yaml11>,
    /// Whether the spelling is to be written even over a node that means the same.
    pub is_exact: bool,
    /// The key that the node had, and the text of that key. Under another key it does not apply.
    pub key: Option<(Box<str>, Box<str>)>,
    pub comments: Option<Arc<Comments>>,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Spelling {
    /// The text of a scalar without quotes.
    Plain(Box<str>),
    /// The text of a scalar with its quotes, on one line.
    Quoted(Box<str>),
    /// A string of several lines of text, which is written as a block or in quotes.
    Lines,
    /// A collection in brackets.
    Flow,
}

/// How a reader of YAML 1.1 takes a scalar, where that differs from YAML 1.2.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Yaml11 {
    /// A boolean, as for `yes`.
    Bool,
    /// A number, as for `1:30`, or another number, as for `0644`.
    Number,
    /// A string, as for `1e3`.
    Text,
    Date,
}

/// The comments of a member or an element. Each starts with its `#`.
#[derive(Debug, Default, PartialEq)]
pub(crate) struct Comments {
    pub above: Vec<String>,
    /// The comment at the end of its first line.
    pub beside: Option<String>,
    /// The comments after it, each with how much further than the entry it is indented.
    pub below: Vec<(usize, String)>,
}

impl Annotation {
    /// The spelling of a scalar, if it decides what YAML 1.1 reads.
    fn decisive_spelling(&self) -> Option<&Spelling> {
        self.in_yaml11.and(self.spelling.as_ref())
    }
}

impl Value {
    /// Returns the node inside a [`Value::Annotated`], and any other value as it is. Its children
    /// keep their annotations.
    #[inline]
    pub fn bare(&self) -> &Self {
        if let Self::Annotated(node) = self { &node.value } else { self }
    }

    /// Returns the YAML tag, such as `!Ref`, of a node that was read with [`Annotations`].
    pub fn tag(&self) -> Option<&str> {
        self.annotation()?.tag.as_deref()
    }

    #[inline]
    pub(crate) fn bare_mut(&mut self) -> &mut Self {
        if let Self::Annotated(node) = self { &mut node.value } else { self }
    }

    #[inline]
    pub(crate) fn into_bare(self) -> Self {
        if let Self::Annotated(node) = self { node.value } else { self }
    }

    #[inline]
    pub(crate) fn annotation(&self) -> Option<&Annotation> {
        if let Self::Annotated(node) = self { Some(&node.annotation) } else { None }
    }

    /// Returns the annotation, and adds an empty one first if there is none.
    pub(crate) fn annotate(&mut self) -> &mut Annotation {
        match self {
            Self::Annotated(node) => &mut node.annotation,
            _ => {
                *self = std::mem::take(self).annotated(Annotation::default());
                self.annotate()
            }
        }
    }

    pub(crate) fn annotated(self, annotation: Annotation) -> Self {
        Self::Annotated(Box::new(Annotated { value: self.into_bare(), annotation }))
    }

    /// Gives a changed copy of the container `original` the annotation of that container.
    #[inline]
    pub(crate) fn annotated_like(self, original: &Self) -> Self {
        match original.annotation() {
            Some(annotation) => self.annotated(annotation.clone()),
            None => self,
        }
    }

    /// Gives a value that is not from YAML the tag of the node that it replaces, if the tag suits it.
    pub(crate) fn inherit_tag(&mut self, old: &Self) {
        let Some(tag) = old.tag().filter(|_| self.annotation().is_none()) else { return };
        let is_like_old = self.type_of() == old.type_of() && self.as_number().is_none();
        if is_like_old || old.application_tag().is_some() {
            self.annotate().tag = Some(tag.into());
        }
    }

    /// The tag, unless it only says what the type of the value says too, as `!!str` does.
    pub(crate) fn significant_tag(&self) -> Option<&str> {
        const CORE: [&str; 7] = ["str", "int", "float", "bool", "null", "map", "seq"];
        let is_core = |tag| standard_name(tag).is_some_and(|name| CORE.contains(&name));
        self.tag().filter(|tag| *tag != "!" && !is_core(tag))
    }

    /// The tag, unless YAML itself defines it.
    pub(crate) fn application_tag(&self) -> Option<&str> {
        self.significant_tag().filter(|tag| standard_name(tag).is_none())
    }

    /// Whether this node, without regard to its children, has the annotation that `new` asks for.
    /// A value that is not from YAML asks for none.
    pub(crate) fn is_annotated_as(&self, new: &Self) -> bool {
        let Some(new) = new.annotation() else { return true };
        let none = Annotation::default();
        let old = self.annotation().unwrap_or(&none);
        old.tag == new.tag
            && old.in_yaml11 == new.in_yaml11
            && old.decisive_spelling() == new.decisive_spelling()
    }

    /// Whether this is a whole document that was read with annotations, or an array of such
    /// documents. It takes constant time, so values of other formats are never searched.
    #[inline]
    pub(crate) fn is_annotated_document(&self) -> bool {
        match self {
            Self::Array(documents) => documents.first().is_some_and(|it| it.annotation().is_some()),
            _ => self.annotation().is_some(),
        }
    }

    /// Whether this node or one below it has an annotation that passes a test.
    pub(crate) fn has_annotation(&self, test: fn(&Annotation) -> bool) -> bool {
        let in_child = |child: &Self| child.has_annotation(test);
        self.annotation().is_some_and(test)
            || match self.bare() {
                Self::Array(array) => ensure_stack(|| array.iter().any(in_child)),
                Self::Object(map) => ensure_stack(|| map.values().any(in_child)),
                _ => false,
            }
    }

    pub(crate) fn has_inner_comments(&self) -> bool {
        children(self).any(|(_, child)| child.has_annotation(|it| it.comments.is_some()))
    }

    /// Returns the value without any annotation, at any depth.
    pub(crate) fn stripped(mut self) -> Self {
        self = self.into_bare();
        self.each_child_mut(|child| *child = std::mem::take(child).stripped());
        self
    }

    /// Wraps every node below a wrapped one. Each of them then shows that it is from YAML and has
    /// no tag, so it does not take the tag of a node that it replaces.
    pub(crate) fn mark_as_yaml(&mut self) {
        let is_yaml = self.annotation().is_some();
        self.each_child_mut(|child| {
            if is_yaml {
                child.annotate();
            }
            child.mark_as_yaml();
        });
    }

    fn each_child_mut(&mut self, visit: impl FnMut(&mut Self)) {
        match self.bare_mut() {
            Self::Array(array) => ensure_stack(|| array.iter_mut().for_each(visit)),
            Self::Object(map) => {
                ensure_stack(|| map.iter_mut().map(|(_, child)| child).for_each(visit));
            }
            _ => {}
        }
    }
}

/// The name of a tag that YAML defines, such as `set` for `!!set`.
fn standard_name(tag: &str) -> Option<&str> {
    tag.strip_prefix("!!").or_else(|| tag.strip_prefix("!<tag:yaml.org,2002:")?.strip_suffix('>'))
}
