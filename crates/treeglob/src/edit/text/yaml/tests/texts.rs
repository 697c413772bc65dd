//! Random YAML texts in many layouts.

use fastrand::Rng;

use crate::Path;

#[rustfmt::skip]
const SCALARS: &[&str] = &[
    "1", "0x1F", "~", "true", "é", "a b", "a#b", "''", "'it''s'", "\"q # r\"", "!t x", "!!str 1", "yes", "[]", "{ }",
];

pub struct Text<'r> {
    rng: &'r mut Rng,
    pub text: String,
    /// Each comment, and the entry that it may go with.
    pub comments: Vec<(String, Path)>,
    /// Where each anchor is, and whether it is a mapping's.
    pub anchors: Vec<(Path, bool)>,
    /// The anchors whose nodes have ended.
    usable: Vec<usize>,
    has_aliases: bool,
    /// Where the last block scalar ended.
    block_end: usize,
}

pub fn pick<T: Copy>(rng: &mut Rng, items: &[T]) -> T {
    items[rng.usize(..items.len())]
}

impl<'r> Text<'r> {
    pub fn new(rng: &'r mut Rng, has_aliases: bool) -> Self {
        let text = pick(rng, &["", "", "---\n", "%YAML 1.2\n---\n"]).to_owned();
        let (comments, anchors, usable) = Default::default();
        let mut this =
            Self { rng, text, comments, anchors, usable, has_aliases, block_end: usize::MAX };
        this.filler(&Path::root(), 0);
        let is_mapping = this.rng.bool();
        this.block(&Path::root(), 0, is_mapping);
        this.filler(&Path::root(), 0);
        match this.rng.usize(..8) {
            0 => this.text = this.text.replace('\n', "\r\n"),
            1 => _ = this.text.pop(),
            2 => this.put("...\n"),
            _ => {}
        }
        this
    }

    fn put(&mut self, text: &str) {
        self.text.push_str(text);
    }

    fn pad(&mut self, width: usize) {
        self.put(&" ".repeat(width));
    }

    fn one_in(&mut self, count: usize) -> bool {
        self.rng.usize(..count) == 0
    }

    fn comment(&mut self, owner: Path) {
        let comment = format!("# c{}.", self.comments.len());
        self.put(&comment);
        self.comments.push((comment, owner));
    }

    fn end_line(&mut self, owner: &Path) {
        if self.one_in(3) {
            self.put(" ");
            self.comment(owner.clone());
        }
        self.put("\n");
    }

    /// Blank lines and comments inside a collection.
    fn filler(&mut self, collection: &Path, column: usize) {
        while self.one_in(4) {
            let width = pick(self.rng, &[0, column, column, column + 5]);
            // Anything indented would be part of a block scalar before it.
            let is_after_block =
                self.text.get(self.block_end..).is_some_and(|s| s.trim().is_empty());
            self.pad(if is_after_block { 0 } else { width });
            if self.rng.bool() {
                self.comment(collection.join("#"));
            }
            self.put("\n");
        }
    }

    fn anchor(&mut self, path: &Path, is_mapping: bool) -> Option<usize> {
        (self.has_aliases && self.one_in(3)).then(|| {
            self.put(&format!(" &k{}", self.anchors.len()));
            self.anchors.push((path.clone(), is_mapping));
            self.anchors.len() - 1
        })
    }

    fn alias(&mut self, of_mapping: bool) -> Option<String> {
        let anchor = self.rng.choice(self.usable.iter().copied())?;
        (self.one_in(2) && (self.anchors[anchor].1 || !of_mapping)).then(|| format!("*k{anchor}"))
    }

    /// The entries of a collection, whose column has been reached.
    fn block(&mut self, path: &Path, column: usize, is_mapping: bool) {
        for index in 0..self.rng.usize(1..4) {
            if index > 0 {
                self.filler(path, column);
                self.pad(column);
            }
            if !is_mapping {
                self.put("-");
                self.value(&path.join(index), column, true);
                continue;
            }
            if let Some(alias) = self.alias(true) {
                self.put(&format!("<<: {alias}\n"));
                self.pad(column);
            }
            let key = pick(self.rng, &["a", "b"]).to_owned() + &index.to_string();
            let form = self.rng.usize(..10);
            self.put(&match form {
                0 => format!("? {key}\n{}:", " ".repeat(column)),
                1 => format!("? {key}\n"),
                2 => format!("'{key}' :"),
                _ => format!("{key}:"),
            });
            if form != 1 {
                self.value(&path.join(key), column, form == 0);
            }
        }
    }

    fn value(&mut self, path: &Path, column: usize, may_share_line: bool) {
        if let Some(alias) = self.alias(false).filter(|_| self.rng.bool()) {
            self.put(&format!(" {alias}"));
            return self.end_line(path);
        }
        let (form, is_mapping) =
            (self.rng.usize(..if path.len() > 3 { 6 } else { 12 }), self.rng.bool());
        let anchor = self.anchor(path, is_mapping && form > 5);
        let inner = column + pick(self.rng, &[2, 2, 3, 4]);
        let indent = " ".repeat(inner);
        match form {
            0 => self.end_line(path),
            1 => {
                let header = pick(self.rng, &[" |", " |-", " |+", " >"]);
                self.put(header);
                self.end_line(path);
                let end = pick(self.rng, &["", "\n"]);
                self.put(&format!("{indent}x\n\n{indent} # y\n{end}"));
                self.block_end = self.text.len();
            }
            2..=7 => {
                if self.one_in(6) {
                    self.end_line(path);
                    self.put(&indent);
                }
                match form {
                    2 => self.put(&format!(" two\n{indent}lines")),
                    6 | 7 => self.flow(path, inner, is_mapping),
                    _ => self.scalar(),
                }
                self.end_line(path);
            }
            _ if may_share_line && anchor.is_none() && !self.one_in(4) => {
                self.pad(inner - column - 1);
                self.block(path, inner, is_mapping);
            }
            _ => {
                let inner =
                    if !is_mapping && !may_share_line && self.rng.bool() { column } else { inner };
                self.end_line(path);
                self.filler(path, inner);
                self.pad(inner);
                self.block(path, inner, is_mapping);
            }
        }
        self.usable.extend(anchor);
    }

    fn scalar(&mut self) {
        let scalar = pick(self.rng, SCALARS);
        self.put(&format!(" {scalar}"));
    }

    fn flow(&mut self, path: &Path, column: usize, is_mapping: bool) {
        self.put(if is_mapping { " {" } else { " [" });
        let (count, breaks) = (self.rng.usize(1..5), pick(self.rng, &[1, 2, 100]));
        let mut last = path.join("#");
        for index in 0..=count {
            if self.one_in(breaks) {
                self.end_line(&last);
                self.filler(path, column);
                self.pad(column);
            }
            if index == count {
                break;
            }
            last = if is_mapping { path.join(format!("a{index}")) } else { path.join(index) };
            self.put(&if is_mapping { format!(" a{index}:") } else { String::new() });
            match (self.rng.usize(..10), self.alias(false)) {
                (0 | 1, _) if path.len() < 5 => self.flow(&last, column + 1, index % 2 == 0),
                (2, _) if is_mapping => self.put(" "),
                (2, _) => self.put(" p: 1"),
                (3 | 4, Some(alias)) => self.put(&format!(" {alias}")),
                _ => self.scalar(),
            }
            if index + 1 < count || self.one_in(4) {
                let comma =
                    if self.one_in(12) { format!("\n{},", " ".repeat(column)) } else { ",".into() };
                self.put(&comma);
            }
        }
        self.put(if is_mapping { "}" } else { "]" });
    }
}
