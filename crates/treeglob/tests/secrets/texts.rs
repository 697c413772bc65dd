//! Random texts in which each scalar is marked: as a secret if it is below the key `key`, and else
//! as public. Keys and headers are repeated wherever the format allows that.

use fastrand::Rng;
use treeglob::{Format, Value};

use crate::common::pick;

pub const SECRET: &str = "secret";
pub const PUBLIC: &str = "public";

/// Few keys, so that they are often repeated.
const KEYS: &[&str] = &["key", "a", "b"];
const DEPTH: usize = 3;

pub fn random(rng: &mut Rng, format: Format) -> String {
    let count = rng.usize(1..3);
    let mut texts = Texts { rng, marks: 0, anchors: Vec::new() };
    let mut documents = |each: fn(&mut Texts<'_>) -> String, count, separator| {
        (0..count).map(|_| each(&mut texts)).collect::<Vec<_>>().join(separator)
    };
    match format {
        Format::Json => documents(|it| it.json_object(DEPTH, false, &["", "\n  "]), count, " "),
        Format::Jsonl => documents(|it| it.json_object(DEPTH, false, &["", " "]), count, "\n"),
        Format::Jsonc => texts.json_object(DEPTH, false, &["", " /* : */ ", " // c\n"]),
        Format::Yaml => documents(|it| it.yaml_document(), count, "---\n"),
        Format::Csv => texts.table(","),
        Format::Tsv => texts.table("\t"),
        Format::Outline => texts.outline(),
        Format::Env => texts.pairs(&["key", "a", "export key", "export b"], &["=", " = "]),
        Format::Properties => {
            let keys = ["key", "a", "a.key", "a.b", "key.a", "k\\u0065y.b.a", "b.key.key"];
            texts.pairs(&keys, &["=", " : ", " \\\n  "])
        }
        Format::Ini => texts.ini(),
        Format::Frontmatter => format!("---\n{}---\nThe body.\n", texts.yaml_document()),
        Format::Xml => format!("<root>{}</root>", texts.xml_children(DEPTH, false)),
        // TOML and flattened lines have no way to repeat a key.
        _ => {
            let value: Value = texts.json_object(DEPTH, false, &[""]).parse().unwrap();
            format.print(&value).unwrap()
        }
    }
}

struct Texts<'r> {
    rng: &'r mut Rng,
    marks: usize,
    /// The anchors of the current YAML document whose nodes have ended.
    anchors: Vec<Anchor>,
}

struct Anchor {
    name: String,
    is_mapping: bool,
    is_secret: bool,
}

impl Texts<'_> {
    fn one_in(&mut self, count: usize) -> bool {
        self.rng.usize(..count) == 0
    }

    /// A word that is no part of any other.
    fn mark(&mut self, is_secret: bool) -> String {
        self.marks += 1;
        format!("{}{}x", if is_secret { SECRET } else { PUBLIC }, self.marks)
    }

    /// `gaps` are what may stand before a member.
    fn json_object(&mut self, depth: usize, is_secret: bool, gaps: &[&str]) -> String {
        let member = |this: &mut Self| {
            let key = pick(this.rng, KEYS);
            let value = this.json(depth - 1, is_secret || key == "key", gaps);
            let key = if this.one_in(5) { key.replace('e', "\\u0065") } else { key.into() };
            format!("{}\"{key}\": {value}", pick(this.rng, gaps))
        };
        let members: Vec<_> = (0..self.rng.usize(1..5)).map(|_| member(self)).collect();
        format!("{{{}}}", members.join(","))
    }

    fn json(&mut self, depth: usize, is_secret: bool, gaps: &[&str]) -> String {
        match self.rng.usize(..if depth == 0 { 1 } else { 4 }) {
            0 => format!("\"{}\"", self.mark(is_secret)),
            1 => {
                format!("[{}]", [(); 2].map(|()| self.json(depth - 1, is_secret, gaps)).join(", "))
            }
            _ => self.json_object(depth, is_secret, gaps),
        }
    }

    fn table(&mut self, separator: &str) -> String {
        let choices = ["key", "key", "a", "b.key", "b.key", "b.a", "c[0].key", "d.key[0]"];
        let mut headers = vec!["id"];
        headers.extend((0..self.rng.usize(1..6)).map(|_| pick(self.rng, &choices)));
        let mut text = headers.join(separator) + "\n";
        for _ in 0..self.rng.usize(1..4) {
            let cell = |header: &&str| match *header != "id" && self.one_in(5) {
                true => String::new(),
                false => self.mark(header.contains("key")),
            };
            text += &(headers.iter().map(cell).collect::<Vec<_>>().join(separator) + "\n");
        }
        text
    }

    /// Lines of env or properties.
    fn pairs(&mut self, keys: &[&str], separators: &[&str]) -> String {
        let line = |this: &mut Self| {
            let key = pick(this.rng, keys);
            let mark = this.mark(key.contains("key") || key.contains("u0065"));
            format!("{key}{}{mark}\n", pick(this.rng, separators))
        };
        (0..self.rng.usize(2..8)).map(|_| line(self)).collect()
    }

    fn ini(&mut self) -> String {
        let mut text = String::new();
        for _ in 0..self.rng.usize(1..5) {
            let section = pick(self.rng, KEYS);
            text += &format!("[{section}]\n");
            for _ in 0..self.rng.usize(1..4) {
                let key = pick(self.rng, KEYS);
                let [first, second] = [(); 2].map(|()| self.mark(section == "key" || key == "key"));
                text += &match self.rng.usize(..3) {
                    0 => format!("{key} = [\"{first}\", \"{second}\"]\n"),
                    1 => format!("{key}: {first}\n; c\n  {second}\n"),
                    _ => format!("{key} = {first}\n"),
                };
            }
        }
        text
    }

    fn xml_children(&mut self, depth: usize, is_secret: bool) -> String {
        let element = |this: &mut Self| {
            let name = pick(this.rng, KEYS);
            let is_secret = is_secret || name == "key";
            let attribute = if this.one_in(3) {
                format!(" a='{}'", this.mark(is_secret))
            } else {
                String::new()
            };
            let content = match this.rng.usize(..if depth == 1 { 2 } else { 5 }) {
                0 => this.mark(is_secret),
                1 => format!("<![CDATA[{}]]><!-- c -->", this.mark(is_secret)),
                2 => this.xml_children(depth - 1, is_secret) + &this.mark(is_secret),
                _ => this.xml_children(depth - 1, is_secret),
            };
            format!("{}<{name}{attribute}>{content}</{name}>", pick(this.rng, &["", "\n  "]))
        };
        (0..self.rng.usize(1..5)).map(|_| element(self)).collect()
    }

    /// The children of a node are read into its member `key`, so only the roots are public.
    fn outline(&mut self) -> String {
        let mut text = String::new();
        let mut depth = 0;
        for _ in 0..self.rng.usize(3..9) {
            text += &format!("{}{}\n", "  ".repeat(depth), self.mark(depth > 0));
            depth = self.rng.usize(..=depth + 1);
        }
        text
    }

    fn yaml_document(&mut self) -> String {
        self.anchors.clear();
        self.yaml_members(DEPTH, false, Some(0)).join("\n") + "\n"
    }

    /// `column` is that of the keys, or `None` between brackets.
    fn yaml_members(
        &mut self,
        depth: usize,
        is_secret: bool,
        column: Option<usize>,
    ) -> Vec<String> {
        let indent = " ".repeat(column.unwrap_or(0));
        let member = |this: &mut Self| {
            if depth > 1 && this.one_in(4) {
                return format!("{indent}<<: {}", this.yaml_merged(depth - 1, is_secret, column));
            }
            let key = pick(this.rng, KEYS);
            let value = this.yaml_node(depth - 1, is_secret || key == "key", false, column);
            let quote = pick(this.rng, &["", "", "'"]);
            format!("{indent}{quote}{key}{quote}: {value}")
        };
        (0..self.rng.usize(1..5)).map(|_| member(self)).collect()
    }

    /// The value of a merge key.
    fn yaml_merged(&mut self, depth: usize, is_secret: bool, column: Option<usize>) -> String {
        if self.one_in(3) {
            let sources = [(); 2].map(|()| self.yaml_node(depth, is_secret, true, None));
            return format!("[{}]", sources.join(", "));
        }
        self.yaml_node(depth, is_secret, true, column)
    }

    /// What follows a key or a dash at `column`.
    fn yaml_node(
        &mut self,
        depth: usize,
        is_secret: bool,
        must_be_mapping: bool,
        column: Option<usize>,
    ) -> String {
        // An alias under a public key would make the secret public.
        let fits =
            |it: &&Anchor| (is_secret || !it.is_secret) && (it.is_mapping || !must_be_mapping);
        if self.rng.usize(..3) == 0
            && let Some(anchor) =
                self.rng.choice(self.anchors.iter().filter(fits).collect::<Vec<_>>())
        {
            return format!("*{} ", anchor.name);
        }
        let inner = column.filter(|_| self.rng.bool()).map(|column| column + 2);
        let indent = " ".repeat(inner.unwrap_or(0));
        let kind =
            if must_be_mapping { 2 } else { self.rng.usize(..if depth == 0 { 1 } else { 4 }) };
        let text = match (kind, inner) {
            (0, Some(_)) if self.one_in(3) => format!("|\n{indent}{}", self.mark(is_secret)),
            (0, _) => self.mark(is_secret),
            (1, _) => {
                let [first, second] =
                    [(); 2].map(|()| self.yaml_node(depth - 1, is_secret, false, inner));
                match inner {
                    Some(_) => format!("\n{indent}- {first}\n{indent}- {second}"),
                    None => format!("[{first}, {second}]"),
                }
            }
            (_, Some(_)) => format!("\n{}", self.yaml_members(depth, is_secret, inner).join("\n")),
            (_, None) => format!("{{{}}}", self.yaml_members(depth, is_secret, None).join(", ")),
        };
        if !self.one_in(3) {
            return text;
        }
        let name = format!("n{}", self.anchors.len());
        let anchored = format!("&{name} {text}");
        self.anchors.push(Anchor { name, is_mapping: kind >= 2, is_secret });
        anchored
    }
}
