//! Random edits, and random ways to write a value.

use fastrand::Rng;
use treeglob::{CastOptions, CastType, Edit, Glob, Step, Value};

use crate::common::{self, PLAIN, pick};

fn pattern(rng: &mut Rng) -> String {
    #[rustfmt::skip]
    const STEPS: &[&str] = &[
        ".a", ".a", ".b", ".b", ".c", ".0", ".new", ".*", ".*", ".**", "[0]", "[1]", "[-1]", "[*]", ".{a,b}", ".a*", "[a=1]",
        "[has(a)||not(*=b)]", ".select(has(b)&&a!=c)", ".select(not(has(a)))",
    ];
    (0..rng.usize(1..4)).map(|_| pick(rng, STEPS)).collect()
}

pub fn list(rng: &mut Rng) -> String {
    match rng.usize(..20) {
        0 => ".".into(),
        1..3 => format!("{},{}", pattern(rng), pattern(rng)),
        3..5 => format!("{},!{}", pattern(rng), pattern(rng)),
        _ => pattern(rng),
    }
}

/// An edit, and the words for it.
pub fn edit(rng: &mut Rng) -> (Edit, String) {
    let (list, depth) = (list(rng), pick(rng, &[0, 0, 2]));
    let value = common::value(rng, depth, PLAIN);
    let words = match rng.usize(..12) {
        0..4 => format!("set {list} {value}"),
        4..6 => format!("remove {list}"),
        6..8 => format!("{} {list} {value}", pick(rng, &["append", "insert", "if-missing"])),
        8 => {
            let to = pick(rng, &[CastType::String, CastType::Number, CastType::Array]);
            let edit = Edit::cast(&Glob::new(&list).unwrap(), to, &CastOptions::new());
            return (edit, format!("cast {list} {to}"));
        }
        _ => {
            let (verb, base) =
                (pick(rng, &["move", "overwrite", "copy"]), pick(rng, &["", "*.", "**."]));
            let to = pick(rng, &["b", "new", "new.a", "a.new", "c[0]"]);
            format!("{verb} {base}{} {base}{to}", pick(rng, &["a", "b", "c.a"]))
        }
    };
    (crate::edit(&words), words)
}

/// How a text is laid out.
#[derive(Clone, Copy)]
pub struct Habits {
    pub colon: &'static str,
    pub comma: &'static str,
    pub padding: &'static str,
    pub unit: &'static str,
    pub line_end: &'static str,
    /// Of 100 containers, how many give each child a line, if their parent does.
    pub tall: u8,
    /// Of 100 places where space may stand, how many get some at random.
    pub noise: u8,
    /// Whether the text is JSONC, with comments among the noise and with trailing commas.
    pub has_comments: bool,
}

impl Habits {
    /// As a program or a tidy person writes.
    pub fn tidy(rng: &mut Rng) -> Self {
        let (colon, comma, padding) =
            pick(rng, &[(":", ",", ""), (": ", ", ", ""), (": ", ", ", " ")]);
        let (unit, line_end) = (pick(rng, &["  ", "    ", "\t"]), pick(rng, &["\n", "\r\n"]));
        let tall = pick(rng, &[0, 70, 100]);
        Self { colon, comma, padding, unit, line_end, tall, noise: 0, has_comments: false }
    }

    /// For a record: its noise has no line end.
    pub fn on_one_line(self) -> Self {
        Self { line_end: " ", tall: 0, ..self }
    }

    pub fn write(self, rng: &mut Rng, value: &Value) -> Written {
        let mut written = Written::default();
        let mut pen = Pen { habits: self, rng, path: Vec::new(), written: &mut written };
        pen.noise(&[]);
        pen.value(value, true);
        pen.noise(&[]);
        written
    }
}

#[derive(Default)]
pub struct Written {
    pub text: String,
    /// Each comment, with the path of the node that it is in or directly after.
    pub comments: Vec<(String, Vec<Step>)>,
}

struct Pen<'a> {
    habits: Habits,
    rng: &'a mut Rng,
    path: Vec<Step>,
    written: &'a mut Written,
}

impl Pen<'_> {
    fn put(&mut self, text: &str) {
        self.written.text.push_str(text);
    }

    /// `after` is the step to the child that came last, if the noise can be on its line.
    fn noise(&mut self, after: &[Step]) {
        while self.rng.u8(..100) < self.habits.noise {
            let (line_end, name) =
                (self.habits.line_end, format!("<{}>", self.written.comments.len()));
            let choice = self.rng.usize(..if self.habits.has_comments { 7 } else { 3 });
            self.put(&match choice {
                0 => " ".into(),
                1 => "\t".into(),
                2 => line_end.into(),
                3 => format!("/* {name}, \"] */"),
                4 => format!("/*{line_end}{name}*/"),
                _ => format!(" // {name}, }}{line_end}"),
            });
            if choice > 2 {
                self.written.comments.push((name, [&self.path, after].concat()));
            }
        }
    }

    fn new_line(&mut self, depth: usize) {
        self.put(self.habits.line_end);
        self.put(&self.habits.unit.repeat(depth));
    }

    fn value(&mut self, value: &Value, may_be_tall: bool) {
        let [opener, closer] = match value {
            Value::Array(_) => ["[", "]"],
            Value::Object(_) => ["{", "}"],
            _ if self.rng.u8(..100) < self.habits.noise && value.as_str().is_some() => {
                return self.put(&value.to_string().replace('a', "\\u0061"));
            }
            _ => return self.put(&value.to_string()),
        };
        let (is_tall, depth) =
            (may_be_tall && self.rng.u8(..100) < self.habits.tall, self.path.len());
        let mut last = Vec::new();
        self.put(opener);
        for (step, child) in value.entries() {
            match (last.is_empty(), is_tall) {
                (true, true) => {}
                (true, false) => self.put(self.habits.padding),
                (false, true) => self.put(","),
                (false, false) => self.put(self.habits.comma),
            }
            self.noise(&last);
            if is_tall {
                self.new_line(depth + 1);
            }
            self.path.push(step.clone());
            if let Some(key) = step.as_key() {
                self.put(&Value::from(key).to_string());
                self.noise(&[]);
                self.put(self.habits.colon);
            }
            self.value(child, is_tall);
            self.noise(&[]);
            last = self.path.split_off(depth);
        }
        if !last.is_empty() && self.habits.has_comments && self.rng.bool() {
            self.put(",");
        }
        self.noise(&last);
        match (last.is_empty(), is_tall) {
            (true, _) => {}
            (false, true) => self.new_line(depth),
            (false, false) => self.put(self.habits.padding),
        }
        self.put(closer);
    }
}

/// Gives its bytes in pieces of random sizes.
pub struct Trickle<'a>(pub &'a [u8], pub Rng);

impl std::io::Read for Trickle<'_> {
    fn read(&mut self, target: &mut [u8]) -> std::io::Result<usize> {
        let most = self.1.usize(1..40).min(target.len());
        self.0.read(&mut target[..most])
    }
}
