//! Random texts of each format, in many layouts. Each has the comment `keep` where no edit of one
//! node may remove it.

use fastrand::Rng;
use treeglob::Format;

use crate::common::pick;

pub fn random(rng: &mut Rng, format: Format) -> String {
    let text = match format {
        Format::Env => lines(rng, env_line, "# keep\n"),
        Format::Properties => lines(rng, properties_line, "! keep\n"),
        Format::Ini => ini(rng),
        Format::Frontmatter => front_matter(rng),
        _ => format!("<!-- keep -->\n{}\n", element(rng, "r", 3, "")),
    };
    let text = if rng.bool() { text.trim_end_matches('\n') } else { &text };
    text.replace('\n', pick(rng, &["\n", "\r\n"]))
}

/// Joins one choice from each list.
fn joined(rng: &mut Rng, parts: &[&[&str]]) -> String {
    parts.iter().map(|choices| pick(rng, choices)).collect()
}

fn lines(rng: &mut Rng, line: fn(&mut Rng) -> String, comment: &str) -> String {
    let mut lines = Vec::from_iter((0..rng.usize(..6)).map(|_| line(rng)));
    lines.insert(rng.usize(..=lines.len()), comment.into());
    lines.concat()
}

fn env_line(rng: &mut Rng) -> String {
    let values = ["", "1", "x y", "'x'", "\"$x\\n\"", "\"x\n#y\"", "a#b", "{}"];
    let ends = ["\n", "\n\n", " # c\n", " \n"];
    joined(rng, &[&["", "", "export ", "  "], &["a", "b", "c"], &["=", "=", " = "], &values, &ends])
}

fn properties_line(rng: &mut Rng) -> String {
    let keys = ["a", "b", "a.b", "a.c", "a.b.c", "c\\ d.e", "c.\\\n  f"];
    let values = ["", "1", "x y ", "\\u00e9", "x\\\n  y", "\\\n  y", "# x", "{}", "x\\\n"];
    joined(rng, &[&["", " "], &keys, &["=", " = ", ":", " "], &values, &["\n", "\n\n"]])
}

fn ini(rng: &mut Rng) -> String {
    let mut text = String::from("; keep\n\n");
    let indent = pick(rng, &["", "", " "]);
    let values =
        ["", "1", "x y", "\"x\" ; c", "1 # c", "[1, 2]", "\n   x\n# c\n\n   y", "[\n  1,\n]"];
    for section in 0..rng.usize(1..4) {
        if section > 0 {
            text += &joined(rng, &[&["", "\n", "# c\n"], &["[s]", "[t]", "[u v] ; c"], &["\n"]]);
        }
        for _ in 0..rng.usize(..4) {
            text +=
                &joined(rng, &[&[indent], &["a", "b", "c"], &["=", " = ", ": "], &values, &["\n"]]);
        }
    }
    text
}

fn front_matter(rng: &mut Rng) -> String {
    let blocks = [
        "",
        "---\n---\n",
        "---\na: 1 # c\nb:\n  - x\n  - c: 'y'\nc: |\n  z\n---\n",
        "+++\na = 1 # c\nb = [1, 2]\n\n[c]\nd = 'x'\n+++\n",
    ];
    joined(rng, &[&blocks, &["keep\n\n---\na: 1\n---\n"]])
}

fn element(rng: &mut Rng, name: &str, depth: usize, indent: &str) -> String {
    let attributes = joined(rng, &[&["", "", " k='1'"], &["", "", "\n l=\"&amp;\""]]);
    let inner = format!("{indent}  ");
    let content = match rng.usize(..if depth == 0 { 2 } else { 6 }) {
        0 => return format!("<{name}{attributes}{}", pick(rng, &["/>", " />"])),
        1 => pick(rng, &["", "1", " x ", "<![CDATA[<]]>", "x<!-- c -->y", "\n"]).into(),
        _ => {
            let lead = if rng.usize(..4) == 0 { String::new() } else { format!("\n{inner}") };
            let child = |rng: &mut Rng| {
                let name = pick(rng, &["a", "a", "b", "c"]);
                let after = pick(rng, &["", "", "", "", "", " <!-- c -->", " t "]);
                format!("{lead}{}{after}", element(rng, name, depth - 1, &inner))
            };
            let children = String::from_iter((0..rng.usize(1..4)).map(|_| child(rng)));
            children + lead.strip_suffix("  ").unwrap_or_default()
        }
    };
    format!("<{name}{attributes}>{content}</{name}>")
}
