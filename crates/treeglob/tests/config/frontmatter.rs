use treeglob::Format;

use crate::common::json;
use crate::{
    assert_edits, assert_invalid, assert_reads, assert_refused, options, warnings_of_rewriting,
};

#[test]
fn only_the_first_block_is_read() {
    assert_reads(
        &options(Format::Frontmatter),
        &[
            ("---\na: 1\n---\n# T\n---\nb: 2\n---\n", r#"{"a":1}"#),
            ("\n+++ \na = 1\n+++", r#"{"a":1}"#),
            ("---\na: 1\n...\ntext", r#"{"a":1}"#),
            ("---\n# c\n---\n", "{}"),
            ("# T\n---\na: 1\n---\n", "{}"),
            ("", "{}"),
        ],
    );
}

#[test]
fn errors_count_lines_from_the_start_of_the_file() {
    assert_invalid(
        Format::Frontmatter,
        &[
            ("\n+++\na = 1\na = 'secret'\n+++\n", (4, 1), ""),
            ("---\na: secret\n", (1, 1), "not closed"),
            ("---\n- secret\n---\n", (2, 1), "one mapping"),
            ("---js\n{a: 'secret'}\n---\n", (1, 1), "its language"),
            ("{\n \"a\": \"secret\"\n}\ntext", (1, 1), "JSON"),
        ],
    );
}

#[test]
fn an_edit_never_changes_the_body() {
    assert_edits(
        &options(Format::Frontmatter),
        &[
            ("---\na: 1 # c\n---\na: 1\n", "set **.a 2", "---\na: 2 # c\n---\na: 1\n"),
            ("+++\nd = 2024-01-02\n+++\nx", r#"set d "2025-01-02""#, "+++\nd = 2025-01-02\n+++\nx"),
            ("+++\na = 0x1\n+++\n", r#"merge {"a":1,"b":2}"#, "+++\na = 0x1\nb = 2\n+++\n"),
            ("---\n---\nx\n", "set a 1", "---\na: 1\n---\nx\n"),
            ("---\na: 1\n---\n{}\n", "remove a", "---\n---\n{}\n"),
            ("# T\n", "set a 1", "---\na: 1\n---\n# T\n"),
            ("a: 1\n", "remove a", "a: 1\n"),
            ("---\na: 1\nb: 2\na: 3\n---\n", "remove a", "---\nb: 2\n---\n"),
        ],
    );
    assert_refused(&options(Format::Frontmatter), "x", &[("set . 1", "only an object")]);
}

#[test]
fn new_front_matter_is_yaml() {
    assert_eq!(Format::Frontmatter.print(&json(r#"{"a":1}"#)).unwrap(), "---\na: 1\n---\n");
    assert_eq!(Format::Frontmatter.print(&json("{}")).unwrap(), "---\n---\n");
}

#[test]
fn a_new_document_warns_that_it_has_no_body() {
    let count = |text| warnings_of_rewriting(Format::Frontmatter, text).len();
    assert_eq!(["---\na: 1\n---\n\n", "---\na: 1\n---\ntext", "text"].map(count), [0, 1, 1]);
}
