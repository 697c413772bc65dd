use treeglob::{CsvOptions, Format};

use crate::common::json;
use crate::{assert_edits, assert_invalid, assert_reads, assert_refused, options};

#[test]
fn keys_and_values_are_read_as_java_reads_them() {
    assert_reads(
        &options(Format::Properties),
        &[
            ("# c\\\n! d\na=1\nb : x \n c y\nd\n", r#"{"a":1,"b":"x ","c":"y","d":""}"#),
            ("a=x\\\n   y\\\\\nb\\\n c==\\\n\nd=\\", r#"{"a":"xy\\","bc":"=","d":""}"#),
            ("a\\ \\:b=\\u00e9\\ud83d\\ude00\\t\\z # c", r#"{"a :b":"é😀\tz # c"}"#),
            ("a=\"x\"\nb[0]=1\n=2", r#"{"a":"\"x\"","b[0]":1,"":2}"#),
            ("a.b.c=1\na=2\na.b=3\na.=4\n", r#"{"a":{"b":{"c":1,"$text":3},"$text":2,"":4}}"#),
        ],
    );
    let plain = options(Format::Properties).csv(CsvOptions::new().flat(true).strings(true));
    assert_reads(&plain, &[("a=1\na.b=true\n", r#"{"a":"1","a.b":"true"}"#)]);
    assert_edits(&plain, &[("a.b=1\nc=2\n", r#"set ["a.d"] 3"#, "a.b=1\na.d=3\nc=2\n")]);
}

#[test]
fn bad_escapes_and_keys_are_errors() {
    let deep = "a.".repeat(1000) + "a=1";
    assert_invalid(
        Format::Properties,
        &[
            ("a=1\nb=c:\\users\\secret", (2, 5), "four hexadecimal digits"),
            ("a.$text=secret", (1, 1), "`$text`"),
            (&deep, (1, 1), "too deep"),
        ],
    );
}

#[test]
fn an_edit_changes_only_its_lines() {
    assert_edits(
        &options(Format::Properties),
        &[
            (
                "a.x = 1\n\nb = 2\n",
                r#"set a.y "é \"q\"""#,
                "a.x = 1\na.y = \\u00E9 \"q\"\n\nb = 2\n",
            ),
            ("a=é\n", r#"set b "é""#, "a=é\nb=é\n"),
            ("a x\\\n  y\nb\n", r#"set * "=\nc=1""#, "a \\=\\nc=1\nb=\\=\\nc=1\n"),
            ("a=x\\", "set b 1", "a=x\\\n\nb=1"),
            ("# c\na.x=1\nb=2\n", "remove a.x", "# c\nb=2\n"),
            ("# c\na.x=1\nb=2\na.y=3\n", "move a c", "# c\nc.x=1\nb=2\nc.y=3\n"),
            ("# c\na.x=\\u0031\nb.y=2\n", "move a.x b.z", "# c\nb.z=\\u0031\nb.y=2\n"),
            ("a=1\n", r#"set b {"c":[1,{"d":2}]}"#, "a=1\nb.c[0]=1\nb.c[1].d=2\n"),
            ("a.k=1\na.k=2\n", "set **.k 2", "a.k=2\na.k=2\n"),
        ],
    );
}

#[test]
fn a_key_can_have_both_a_value_and_longer_keys() {
    let both = "log=INFO\nlog.file=a\n";
    assert_edits(
        &options(Format::Properties),
        &[
            (both, "set log 1", "log=1\nlog.file=a\n"),
            (both, "set log,log.* 1", "log=1\nlog.file=1\n"),
            (both, r#"set log {"x":1}"#, "log.x=1\n"),
            (both, "remove log.$text", "log.file=a\n"),
            (both, "remove log.file", "log=INFO\n"),
            (both, "move log.$text log.level", "log.level=INFO\nlog.file=a\n"),
            (both, r#"merge {"log":1}"#, "log=1\nlog.file=a\n"),
            ("log=INFO\n", r#"merge {"log":{"file":"a"}}"#, both),
            ("log=INFO\n", r#"set log.file "a""#, both),
            ("a=1\nb.x=2\n", "set *.y 3", "a=1\nb.x=2\nb.y=3\n"),
        ],
    );
}

#[test]
fn two_nodes_cannot_have_one_key() {
    assert_refused(&options(Format::Properties), "a.b=1\n", &[(r#"set ["a.b"] 2"#, "same key")]);
    assert!(Format::Properties.print(&json(r#"{"a":[1],"a[0]":2}"#)).is_err());
}
