use std::io::Read;

use fastrand::Rng;
use treeglob::{DrawOptions, ErrorKind, Format, OutlineOptions, OutlineReader, Result, Roots};
use treeglob::{DrawStyle, Drawing, Tree, Value, Visit, WriteOptions, Writer};

use crate::common::{AWKWARD, PLAIN, for_seeds, json, pick};
use crate::random_tree;

/// What an outline would take for its own.
#[rustfmt::skip]
const MARKS: &[&str] = &[
    "", "", "\\", "\\\\", "n", "&", "\\&", "u0041", "\\u0041", "\\ud800", " ", "\t", "\n", "\r", "├─ ", "└──", "│", "|", "|- ",
    "`-", "-", "\u{3000}", "\u{feff}", "1 directory, 2 files",
];

fn read(text: impl Read, options: &OutlineOptions) -> Result<Vec<Tree<String>>> {
    let trees = OutlineReader::new(text, options)?.into_trees()?;
    Ok(trees.iter().map(|tree| tree.map(|node| node.value().label().to_owned())).collect())
}

/// Each node as its depth and its label.
fn nodes(text: &str, options: &OutlineOptions) -> Result<String> {
    let lines = OutlineReader::new(text.as_bytes(), options)?;
    let nodes = lines.map(|line| line.map(|line| format!("{}{line}", line.depth())));
    Ok(nodes.collect::<Result<Vec<_>>>()?.join(" "))
}

fn write(value: &Value, options: &OutlineOptions) -> Result<String> {
    let (mut text, options) = (Vec::new(), WriteOptions::new().outline(options.clone()));
    let mut writer = Writer::new(&mut text, Format::Outline, &options)?;
    writer.write(value)?;
    writer.finish()?;
    Ok(String::from_utf8(text).unwrap())
}

fn forest(rng: &mut Rng, mut label: impl FnMut(&mut Rng) -> String) -> Vec<Tree<String>> {
    (0..rng.usize(..4)).map(|_| random_tree(rng, 3, &mut label)).collect()
}

fn as_value(trees: &[Tree<String>]) -> Value {
    trees.iter().map(|tree| tree.clone().into_value("children")).collect()
}

#[test]
fn an_outline_reads_back_as_the_tree_that_was_written() {
    let lone_surrogate = json(r#""\udc00""#);
    for_seeds(3000, |rng| {
        let piece = |rng: &mut Rng| match rng.usize(..20) {
            0 => lone_surrogate.as_str().unwrap(),
            1..6 => pick(rng, AWKWARD),
            _ => pick(rng, MARKS),
        };
        let trees = forest(rng, |rng| (0..rng.usize(..4)).map(|_| piece(rng)).collect());
        let indent = pick(rng, &[None, None, Some("\t"), Some("   ")]).map(String::from);
        let options = OutlineOptions::new().keep_empty(rng.bool()).indent(indent);
        let text = write(&as_value(&trees), &options).unwrap();
        assert_eq!(read(text.as_bytes(), &options).unwrap(), trees, "{text}");
    });
}

#[test]
fn a_drawing_reads_back_as_its_trees() {
    for_seeds(500, |rng| {
        let label = |rng: &mut Rng| [pick(rng, PLAIN), pick(rng, &["", "\nb", " |- c"])].concat();
        let trees = forest(rng, label);
        let options = DrawOptions::new()
            .marks(pick(rng, &[DrawStyle::Unicode, DrawStyle::Ascii, DrawStyle::Plain]).into())
            .roots(Some(pick(rng, &[Roots::Bare, Roots::Branch])));
        let text = Drawing::new(&trees, Visit::value).options(&options).to_string();
        assert_eq!(read(text.as_bytes(), &OutlineOptions::new()).unwrap(), trees, "{text}");
    });
}

#[test]
fn another_encoding_line_end_or_indent_reads_like_the_clean_one() {
    let (clean, options) = ("Ä\n  b\n    c\n\n  d\ne\n", OutlineOptions::new().keep_empty(true));
    let expected = read(clean.as_bytes(), &options).unwrap();
    for end in ["\n", "\r\n", "\r", " \t\n"] {
        for indent in [" ", "   ", "        ", "\t", "\t\t", "\u{a0}\u{a0}", "\u{3000}"] {
            let text = format!("\u{feff}{}", clean.replace("  ", indent).replace('\n', end));
            let utf16 = |order: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(order).collect();
            let utf32 = text.chars().flat_map(|char| u32::from(char).to_le_bytes()).collect();
            for bytes in
                [text.clone().into(), utf16(u16::to_le_bytes), utf16(u16::to_be_bytes), utf32]
            {
                let bytes: Vec<u8> = bytes;
                assert_eq!(read(&bytes[..], &options).unwrap(), expected, "{text:?}");
            }
        }
    }
    let cut_line_end = b"a\r".chain(&b"\n"[..]).chain(&b"bcd\r"[..]).chain(&b"\ne"[..]);
    assert_eq!(read(cut_line_end, &options).unwrap().len(), 3);
}

#[test]
fn levels_come_from_indents_and_from_marks() {
    for (text, expected) in [
        ("", ""),
        ("a\n\tb\n  c\n\t  d\n    e", "0a 1b 1c 2d 2e"),
        ("    a\n      b\n    c", "0a 1b 0c"),
        ("a\n b\n        c\n d", "0a 1b 2c 1d"),
        ("| a | b |\n  |-|-|\n  - c", "0| a | b | 1|-|-| 1- c"),
        (
            ".\n├── a\n│\u{a0}\u{a0} └── b\n└── c\n    └── d\n\n3 directories, 1 file\n",
            "0. 1a 2b 1c 2d",
        ),
        (".\n|-- a\n|   `-- b\n`-- c\n\n 12K used in 2 directories\n\n", "0. 1a 2b 1c"),
        ("empty\n\n0 directories, 0 files\n", "0empty"),
        ("app\n├─┬ a\n│ └── b\n│\n└── c", "0app 1a 2b 1c"),
        ("a\n└─ b\n1 directory\n└─ 2 directories", "0a 1b 01 directory 12 directories"),
        ("a\n└─ b\n   └─ c\n      1 directory\nd", "0a 1b 2c 31 directory 0d"),
        ("a\n  b\n\n2 directories, 1 file", "0a 1b 02 directories, 1 file"),
    ] {
        assert_eq!(nodes(text, &OutlineOptions::new()).unwrap(), expected);
    }
}

#[test]
fn a_backslash_that_starts_no_escape_stays_as_typed() {
    for path in [r"C:\Users\tim\bin\", r"\\server\share", r"a\&b", r"\usr\u12"] {
        assert_eq!(nodes(path, &OutlineOptions::new()).unwrap(), format!("0{path}"));
        assert_eq!(write(&path.into(), &OutlineOptions::new()).unwrap(), format!("{path}\n"));
    }
    let labels = json(r#"["a\nb", "C:\\new", "", " a ", "└─ a", "\u001b"]"#);
    let written = "a\\nb\nC:\\\\new\n\\&\n\\& a \\&\n\\&└─ a\n\\u001b\n";
    assert_eq!(write(&labels, &OutlineOptions::new()).unwrap(), written);
}

#[test]
fn empty_lines_take_the_level_of_the_next_line_or_at_the_end_of_the_last() {
    let options = OutlineOptions::new().keep_empty(true);
    assert_eq!(nodes("\n\nR\n\n \n  a\n\nS\n  b\n\n", &options).unwrap(), "0R 1 1 1a 0 0S 1b 1");
    assert_eq!(nodes(".\n└── a\n\n1 directory, 1 file\n", &options).unwrap(), "0. 1a");
}

#[test]
fn a_mistake_is_an_error_at_its_line_that_quotes_no_label() {
    let new = OutlineOptions::new;
    let too_deep: String = (0..1001).map(|depth| " ".repeat(depth) + "secret\n").collect();
    let cases: [(&[u8], _, _, _); 8] = [
        (b"a\n    b\n\n  secret", new(), ErrorKind::Syntax, (4, 3)),
        (b"  a\nsecret", new(), ErrorKind::Syntax, (2, 1)),
        (b"a\r\nsecret\xE9", new(), ErrorKind::Syntax, (2, 7)),
        (b"secret\n b\n secret", new().ids(true), ErrorKind::Conflict, (3, 2)),
        (b"a\n b\nsecret", new().single_root(true), ErrorKind::Conflict, (3, 1)),
        (b"a\n   secret", new().indent(Some("  ".into())), ErrorKind::Syntax, (2, 4)),
        (b"a\n\t\tsecret", new().indent(Some("\t".into())), ErrorKind::Syntax, (2, 3)),
        (too_deep.as_bytes(), new(), ErrorKind::Limit, (1001, 1001)),
    ];
    for (text, options, kind, place) in cases {
        let error = OutlineReader::new(text, &options).unwrap().into_value().unwrap_err();
        assert_eq!((error.kind(), error.line().zip(error.column())), (kind, Some(place)));
        assert!(!error.to_string().contains("secret"));
    }
}

#[test]
fn all_four_keys_can_be_named_but_not_alike() {
    let value = |options| OutlineReader::new(&b"a\n b"[..], &options)?.into_value();
    let named = OutlineOptions::new().label("l".into()).children("c".into()).id("i".into());
    let named = named.parent_id("p".into()).ids(true);
    let expected = r#"[{"l":"a","i":"a","p":null,"c":[{"l":"b","i":"b","p":"a","c":[]}]}]"#;
    assert_eq!(value(named.clone()).unwrap().to_string(), expected);
    assert_eq!(write(&json(expected), &named).unwrap(), "a\n  b\n");
    assert_eq!(value(named.id("c".into())).unwrap_err().kind(), ErrorKind::Usage);
}

#[test]
fn a_member_that_would_be_lost_is_an_error_that_names_its_path() {
    let with_child = |child| json(&format!(r#"[{{"text":1.0,"children":[{child}]}}]"#));
    let (options, ids) = (OutlineOptions::new(), OutlineOptions::new().ids(true));
    for (child, key) in [
        (r#"{"text":"b","done":true}"#, "done"),
        (r#"{"text":"b","id":7}"#, "id"),
        (r#"{"text":"b","id":"b","parentId":"a"}"#, "parentId"),
    ] {
        let error = write(&with_child(child), &options).unwrap_err();
        assert_eq!(error.path().unwrap().to_string(), format!("[0].children[0].{key}"));
    }
    let repeating = with_child(r#"{"text":"b","id":"b","parentId":1.0}"#);
    assert_eq!(write(&repeating, &options).unwrap(), "1.0\n  b\n");
    assert_eq!(write(&with_child(r#"{"text":"b","id":7}"#), &ids).unwrap(), "1.0\n  b\n");
}

#[test]
fn lines_come_before_the_input_ends() {
    let endless = b"a\n b\n".chain(std::io::repeat(b'\n'));
    let mut lines = OutlineReader::new(endless, &OutlineOptions::new()).unwrap();
    assert_eq!(lines.nth(1).unwrap().unwrap().label(), "b");
}
