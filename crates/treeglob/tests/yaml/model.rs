//! Random YAML with tags and with spellings that YAML 1.1 reads in its own way.

use fastrand::Rng;

use crate::common::pick;

/// Each is spelled as a writer must spell it.
const SCALARS: &[&str] = &[
    "a",
    "1",
    "644",
    "0644",
    "\"0644\"",
    "yes",
    "\"yes\"",
    "no",
    "2024-01-02",
    "\"2024-01-02\"",
    "1:30",
    "1e3",
    "null",
    "true",
];
/// These keep their spelling only after a tag.
const TAGGED_SCALARS: &[&str] = &["'a'", "\"a\"", "\"1\"", "~", "True"];
const KEYS: &[&str] = &["a", "b", "c", "on", "200", "\"404\""];

#[derive(Clone, Debug)]
pub struct Node {
    pub tag: Option<&'static str>,
    pub content: Content,
}

#[derive(Clone, Debug)]
pub enum Content {
    Scalar(&'static str),
    Sequence(Vec<Node>),
    Mapping(Vec<(&'static str, Node)>),
}

impl Node {
    pub fn random(rng: &mut Rng, depth: usize) -> Self {
        let tag = pick(rng, &[None, None, None, Some("!Ref"), Some("!Sub")]);
        let content = match rng.usize(..if depth == 0 { 2 } else { 5 }) {
            0 if tag.is_some() => Content::Scalar(pick(rng, TAGGED_SCALARS)),
            0 | 1 => Content::Scalar(pick(rng, SCALARS)),
            2 => Content::Sequence(
                (0..rng.usize(..3)).map(|_| Self::random(rng, depth - 1)).collect(),
            ),
            _ => Self::random_mapping(rng, depth).content,
        };
        Self { tag, content }
    }

    pub fn random_mapping(rng: &mut Rng, depth: usize) -> Self {
        let keys: Vec<_> = KEYS.iter().filter(|key| **key == "a" || rng.bool()).collect();
        let members = keys.into_iter().map(|key| (*key, Self::random(rng, depth - 1)));
        Self { tag: None, content: Content::Mapping(members.collect()) }
    }

    /// The result of merging `later` into this node.
    pub fn merged(&self, later: &Self) -> Self {
        let content = match (&self.content, &later.content) {
            (Content::Mapping(old), Content::Mapping(new))
                if later.tag.is_none() || later.tag == self.tag =>
            {
                let mut members = old.clone();
                for (key, new) in new {
                    match members.iter_mut().find(|(old, _)| old == key) {
                        Some((_, old)) => *old = old.merged(new),
                        None => members.push((key, new.clone())),
                    }
                }
                Content::Mapping(members)
            }
            (Content::Sequence(old), Content::Sequence(new))
                if self.tag.or(later.tag).is_none() =>
            {
                Content::Sequence([&old[..], new].concat())
            }
            _ => return later.clone(),
        };
        Self { tag: self.tag, content }
    }

    /// The node on one line.
    pub fn flow(&self) -> String {
        let content = match &self.content {
            Content::Scalar(text) => text.to_string(),
            Content::Sequence(elements) => {
                format!("[{}]", Vec::from_iter(elements.iter().map(Self::flow)).join(", "))
            }
            Content::Mapping(members) => {
                let members = members.iter().map(|(key, value)| format!("{key}: {}", value.flow()));
                format!("{{{}}}", Vec::from_iter(members).join(", "))
            }
        };
        self.tag.map_or(content.clone(), |tag| format!("{tag} {content}"))
    }

    /// The node as a new document.
    pub fn document(&self) -> String {
        self.written(&mut || false, &mut || None)
    }

    /// The node as a document with brackets in random places, and with comments that end in `mark`.
    pub fn in_random_style(&self, rng: &mut Rng, mark: &str) -> String {
        let (mut for_comments, mut count) = (rng.fork(), 0);
        self.written(&mut || rng.usize(..4) == 0, &mut || {
            count += 1;
            (for_comments.usize(..4) == 0).then(|| format!("# {count} {mark}"))
        })
    }

    fn written(
        &self,
        is_flow: &mut dyn FnMut() -> bool,
        comment: &mut dyn FnMut() -> Option<String>,
    ) -> String {
        let mut text = String::new();
        self.write_entries(0, is_flow, comment, &mut text);
        text
    }

    fn entries(&self) -> Vec<(String, &Self)> {
        match &self.content {
            Content::Scalar(_) => Vec::new(),
            Content::Sequence(elements) => elements.iter().map(|it| ("-".into(), it)).collect(),
            Content::Mapping(members) => {
                members.iter().map(|(key, it)| (format!("{key}:"), it)).collect()
            }
        }
    }

    fn write_entries(
        &self,
        column: usize,
        is_flow: &mut dyn FnMut() -> bool,
        comment: &mut dyn FnMut() -> Option<String>,
        out: &mut String,
    ) {
        for (lead, child) in self.entries() {
            if out.ends_with('-') {
                out.push(' ');
            } else {
                out.extend(comment().map(|text| format!("{:column$}{text}\n", "")));
                out.push_str(&" ".repeat(column));
            }
            out.push_str(&lead);
            let beside = comment().map_or(String::new(), |text| format!(" {text}"));
            if child.entries().is_empty() || is_flow() {
                out.push_str(&format!(" {}{beside}\n", child.flow()));
                continue;
            }
            out.extend(child.tag.map(|tag| format!(" {tag}")));
            if !out.ends_with('-') || !beside.is_empty() {
                out.push_str(&format!("{beside}\n"));
            }
            child.write_entries(column + 2, is_flow, comment, out);
        }
    }
}
