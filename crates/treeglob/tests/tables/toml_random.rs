//! Random edits of TOML in varied layouts.

use fastrand::Rng;
use treeglob::{Document, Format, Map, Path, Value};

use crate::common::{AWKWARD, PLAIN, for_seeds, pick};
use crate::toml_text::{holdable, read_by_toml_edit};
use crate::{edit, random_edit};

/// Writes a value in a random layout. Each comment is numbered, and noted with its node's path.
struct Author<'r> {
    rng: &'r mut Rng,
    text: String,
    comments: Vec<Path>,
}

fn key(step: &str) -> String {
    let is_bare = !step.is_empty() && step.bytes().all(|byte| byte.is_ascii_alphanumeric());
    if is_bare { step.into() } else { Value::from(step).to_string() }
}

impl Author<'_> {
    fn any(&mut self, texts: &[&str]) {
        self.text += pick(self.rng, texts);
    }

    fn comment(&mut self, owner: &Path) {
        self.text += &format!(" # c{}.", self.comments.len());
        self.comments.push(owner.clone());
    }

    /// Ends a line that belongs to a node, and adds lines that lie inside `around`.
    fn end_line(&mut self, owner: &Path, around: &Path) {
        if self.rng.u8(..3) == 0 {
            self.comment(owner);
        }
        self.any(&["\n", "\n", "\n\n"]);
        if self.rng.u8(..4) == 0 {
            self.comment(around);
            self.any(&["\n", "\n\n"]);
        }
    }

    fn inline(&mut self, value: &Value, path: &Path) {
        let brackets = match value {
            Value::Array(_) => ["[", "]"],
            Value::Object(_) => ["{", "}"],
            _ => return self.text += &value.to_string(),
        };
        let (breaks, count) = (pick(self.rng, &[0, 0, 2, 4]), value.entries().len());
        let gap = |author: &mut Self, owner: &Path| match author.rng.u8(..4) < breaks {
            true => author.end_line(owner, path),
            false => author.any(&["", " "]),
        };
        self.text += brackets[0];
        gap(self, path);
        for (at, (step, child)) in value.entries().enumerate() {
            let mut below = path.join(step.clone());
            match (step.as_key(), child.as_object().filter(|it| it.len() == 1 && self.rng.bool())) {
                (Some(name), Some(table)) => {
                    let (inner, child) = table.iter().next().unwrap();
                    self.text += &format!("{}.{} = ", key(name), key(inner));
                    below.push(inner);
                    self.inline(child, &below);
                }
                (name, _) => {
                    self.text.extend(name.map(|name| key(name) + " = "));
                    self.inline(child, &below);
                }
            }
            if self.rng.u8(..12) == 0 {
                gap(self, &below);
            }
            if at + 1 < count || self.rng.bool() {
                self.text.push(',');
            }
            gap(self, &below);
        }
        self.text += brackets[1];
    }

    /// Writes the pairs of a table, and notes the members that are to get headers.
    fn pairs<'v>(
        &mut self,
        table: &'v Map,
        (path, section, prefix): (&Path, &Path, &str),
        later: &mut Vec<(Path, &'v Value)>,
    ) {
        for (name, child) in table {
            let (below, name) = (path.join(name), format!("{prefix}{}", key(name)));
            let is_table = |value: &Value| value.as_object().is_some();
            let are_tables = !child.is_leaf() && child.entries().all(|(_, it)| is_table(it));
            match child {
                _ if (is_table(child) || are_tables) && self.rng.bool() => {
                    later.push((below, child))
                }
                Value::Object(inner) if !inner.is_empty() && self.rng.bool() => {
                    self.pairs(inner, (&below, section, &(name + ".")), later);
                }
                _ => {
                    self.any(&["", "", "  "]);
                    self.text += &name;
                    self.any(&[" = ", " = ", "=", "   = "]);
                    self.inline(child, &below);
                    self.end_line(&below, section);
                }
            }
        }
    }

    fn section(&mut self, value: &Value, path: &Path) {
        let Value::Object(table) = value else {
            return value.entries().for_each(|(step, it)| self.section(it, &path.join(step)));
        };
        let keys: Vec<_> = path.steps().iter().filter_map(|step| step.as_key().map(key)).collect();
        let is_element = path.steps().last().is_some_and(|step| step.as_index().is_some());
        let are_tables = !table.is_empty() && table.values().all(|it| it.as_object().is_some());
        let mut later = Vec::new();
        if are_tables && !is_element && self.rng.bool() {
            later.extend(table.iter().map(|(name, child)| (path.join(name), child)));
        } else {
            if !path.is_empty() {
                let [open, close] = if is_element { ["[[", "]]"] } else { ["[", "]"] };
                self.text += &format!("{open}{}{close}", keys.join("."));
                self.end_line(path, path);
            }
            self.pairs(table, (path, path, ""), &mut later);
        }
        self.rng.shuffle(&mut later);
        later.iter().for_each(|(path, child)| self.section(child, path));
    }
}

#[test]
fn random_edits_give_the_meant_value_and_keep_every_other_comment() {
    for_seeds(200, |rng| {
        let member = |rng: &mut Rng| (pick(rng, PLAIN), holdable(rng, 3, PLAIN));
        let mut meant: Value = (0..4).map(|_| member(rng)).collect::<Map>().into();
        let new = holdable(rng, 2, AWKWARD);
        let (command, path) = random_edit(rng, &meant, &new);
        let mut author = Author { rng, text: String::new(), comments: Vec::new() };
        author.section(&meant, &Path::root());
        let Author { mut text, comments, .. } = author;
        if rng.bool() {
            text = text.trim_end().replace('\n', "\r\n");
        }
        let mut document = Document::parse(&text, Format::Toml).expect(&text);
        assert_eq!(document.value(), &meant, "{text}");
        edit(&command).apply(&mut meant).unwrap();
        if let Err(error) = document.apply(&edit(&command)) {
            return assert!(
                error.message().contains("[[tables]]"),
                "{error}: {command} in\n{text}"
            );
        }
        let story = format!("{command} in\n{text}\ngave\n{document}");
        assert_eq!(read_by_toml_edit(document.as_str()), meant, "{story}");
        let takes_out = command.starts_with("remove") || command.starts_with("set");
        for (number, owner) in comments.iter().enumerate() {
            let is_inside = takes_out && owner.steps().starts_with(path.steps());
            let is_kept = document.as_str().contains(&format!("# c{number}."));
            assert!(is_kept || is_inside, "c{number}: {story}");
        }
    });
}
