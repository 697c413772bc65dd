//! Editing through the public interface.

use treeglob::{Document, Edit, Format, Glob, MoveOptions, ReadOptions, Reader, stream};

fn edited(text: &str, edit: &Edit) -> String {
    let mut document = Document::parse(text, Format::Yaml).unwrap();
    assert!(document.apply(edit).unwrap());
    document.into()
}

fn copied(text: &str, from: &str, to: &str) -> String {
    let options = MoveOptions::new().overwrite(true);
    edited(text, &Edit::copy_to(&Glob::new(from).unwrap(), to, &options).unwrap())
}

#[test]
fn a_copy_is_spelled_like_its_source() {
    for (text, from, to, added) in [
        ("a: !Ref x\n", "a", "b", "b: !Ref x\n"),
        ("a: 0644\nb: yes\n", "*", "c.*", "c:\n  a: 0644\n  b: yes\n"),
        ("a: 0644\n", ".", "b", "b:\n  a: 0644\n"),
        ("a: &k {p: 1}\nb:\n  <<: *k # c\n", "b", "c", "c:\n  <<: *k # c\n"),
        ("a: &k 1\nb: *k\nc: &k 2\n", "b", "d", "d: 1\n"),
        ("a: &k {p: !t 1}\nb: *k\n", "b.p", "c", "c: !t 1\n"),
    ] {
        assert_eq!(copied(text, from, to), format!("{text}{added}"));
    }
}

#[test]
fn a_copy_does_not_repeat_an_anchor() {
    let text = "a:\n  p: &k 0x1F\nb:\n  q: 1\nc: *k\n";
    assert_eq!(copied(text, "a", "b.r"), text.replace("c:", "  r:\n    p: 0x1F\nc:"));
}

#[test]
fn a_copy_that_overwrites_brings_its_tag() {
    for old in ["!Sub z", "z", "2024-01-02"] {
        let text = format!("a: !Ref 2025-01-02\nb: {old} # c\n");
        assert_eq!(copied(&text, "a", "b"), text.replace(old, "!Ref 2025-01-02"));
    }
}

#[test]
fn a_new_value_takes_nothing_from_an_equal_one() {
    let edit = Edit::set(&Glob::new("b").unwrap(), "x");
    assert_eq!(edited("a: !Ref x # c\n", &edit), "a: !Ref x # c\nb: x\n");
}

#[test]
fn each_document_is_edited() {
    let text = "# c\na: 1\n...\n%YAML 1.2\n---\nb: 1\n--- {a: 1}\n";
    let edit = Edit::set(&Glob::new("**.a").unwrap(), 2);
    assert_eq!(edited(text, &edit), text.replace("a: 1", "a: 2"));
}

#[test]
fn an_edit_keeps_the_encoding_and_the_line_ends() {
    let utf16 = |text: &str| text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>();
    let utf8 = |text: &str| text.as_bytes().to_vec();
    let edit = Edit::set(&Glob::new("a.c").unwrap(), "ü");
    for encode in [utf8, utf16] {
        for (mark, end) in [("", "\n"), ("\u{feff}", "\r\n"), ("\u{feff}", "\r")] {
            let save = |text: &str| encode(&(mark.to_owned() + &text.replace('\n', end)));
            let (before, mut after) = (save("a:\n  b: é # c\nd: 1\n"), Vec::new());
            let options = ReadOptions::new().format(Some(Format::Yaml));
            stream::edit(&edit, Reader::new(&before[..], &options).unwrap(), &mut after).unwrap();
            assert_eq!(after, save("a:\n  b: é # c\n  c: ü\nd: 1\n"));
        }
    }
}

#[test]
fn a_byte_order_mark_before_a_document_is_no_indentation() {
    let [a, z] = ["a", "z"].map(|list| Glob::new(list).unwrap());
    let text = "# x\n\u{feff}a:\n  - 1 # y\nb: 2\n";
    assert_eq!(edited(text, &Edit::set(&z, 3)), format!("{text}z: 3\n"));
    assert_eq!(edited(text, &Edit::remove(&a)), "# x\n\u{feff}b: 2\n");
    let text = "a: 1\n...\n\u{feff}a: 1\n";
    assert_eq!(edited(text, &Edit::set(&z, 3)), "a: 1\nz: 3\n...\n\u{feff}a: 1\nz: 3\n");
}
