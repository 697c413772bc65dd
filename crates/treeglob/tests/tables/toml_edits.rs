//! An edit of TOML changes what a person would.

use treeglob::{Document, ErrorKind, Format};

use crate::edit;

fn edited(text: &str, command: &str) -> treeglob::Result<String> {
    let mut document = Document::parse(text, Format::Toml)?;
    document.apply(&edit(command)).map(|_| document.into())
}

/// Each case is also tried with CRLF, and without a last line end.
#[track_caller]
fn check(cases: &[(&str, &str, &str)]) {
    let forms: [fn(&str) -> String; 3] = [
        |text| text.into(),
        |text| text.replace('\n', "\r\n"),
        |text| text.strip_suffix('\n').unwrap_or(text).into(),
    ];
    let mut wrong = Vec::new();
    for (before, command, after) in cases {
        for form in &forms[..if before.is_empty() { 1 } else { 3 }] {
            let found = edited(&form(before), command).unwrap_or_else(|error| error.to_string());
            if found != form(after) {
                wrong.push(format!("{command} in {:?} gave {found:?}", form(before)));
            }
        }
    }
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}

#[test]
fn a_scalar_keeps_its_quotes_and_its_comment() {
    check(&[
        ("a  =  \"x\"  # c\n", r#"set a "y""#, "a  =  \"y\"  # c\n"),
        ("a = 'x'\n", r#"set a "y\\z""#, "a = 'y\\z'\n"),
        ("a = 'x'\n", r#"set a "it's""#, "a = \"it's\"\n"),
        ("a = \"\"\"\nx\n\"\"\"\n", r#"set a "y\nz\n""#, "a = \"\"\"\ny\nz\n\"\"\"\n"),
        ("a = 2024-01-02\n", r#"set a "2025-03-04""#, "a = 2025-03-04\n"),
        ("a = 2024-01-02\n", r#"set a "soon""#, "a = \"soon\"\n"),
        ("a = \"x\"\n", r#"set a "2025-03-04""#, "a = \"2025-03-04\"\n"),
        ("a = 0xFF\nb = 1_000\n", "set * 255", "a = 0xFF\nb = 255\n"),
        ("a = \"1\" # c\n", r#"set a {"v":"1"}"#, "a = { v = \"1\" } # c\n"),
    ]);
}

#[test]
fn a_new_pair_follows_the_last() {
    check(&[
        (
            "[t]\nlong = 1\na    = 2\n\n[u]\n",
            "set t.b 3",
            "[t]\nlong = 1\na    = 2\nb    = 3\n\n[u]\n",
        ),
        ("[t]\n  a='x'\n# end\n", r#"set t.b "y""#, "[t]\n  a='x'\n  b='y'\n# end\n"),
        ("[t] # c\n[u]\n", "set t.a 1", "[t] # c\na = 1\n[u]\n"),
        ("a.b = 1\nc = 2\n", "set a.d 3", "a.b = 1\na.d = 3\nc = 2\n"),
        ("#:schema s\n# t\n[t]\n", "set a 1", "#:schema s\na = 1\n\n# t\n[t]\n"),
        ("# only\n", "set a 1", "# only\na = 1\n"),
        ("", "set a.b 1", "[a]\nb = 1\n"),
        ("[a.b]\nx = 1\n", "set a.y 2", "[a]\ny = 2\n\n[a.b]\nx = 1\n"),
        ("a = 1\n", r#"set ["b\u0020c"] 2"#, "a = 1\n\"b c\" = 2\n"),
    ]);
}

#[test]
fn a_new_table_takes_the_form_of_its_siblings() {
    check(&[
        ("[d]\na = {v=1}\n", "set d.b.v 2", "[d]\na = {v=1}\nb = {v = 2}\n"),
        ("[d]\na.v = 1\n", "set d.b.v 2", "[d]\na.v = 1\nb.v = 2\n"),
        ("[d.a]\nv = 1\n\n# e\n[e]\n", "set d.b.v 2", "[d.a]\nv = 1\n\n[d.b]\nv = 2\n\n# e\n[e]\n"),
        ("[a]\nv = 1\n[b]\n", "set c.v 2", "[a]\nv = 1\n[b]\n[c]\nv = 2\n"),
        (
            "[p]\nv = 1\n# w = 2\n\n[q]\n",
            "set p.m.n.x 1",
            "[p]\nv = 1\n# w = 2\n\n[p.m.n]\nx = 1\n\n[q]\n",
        ),
    ]);
}

#[test]
fn a_removal_takes_only_its_own_lines() {
    check(&[
        ("# a\na = 1 # one\nb = 2\n", "remove a", "# a\nb = 2\n"),
        ("a = [\n 1, # c\n]\nb = 2\n", "remove a", "b = 2\n"),
        ("[a]\nx = 1\n\n[b]\nx = 1\n\n[c]\n", "remove b", "[a]\nx = 1\n\n[c]\n"),
        ("[a]\n\n[b]\nx = 1\n\n[c]\n", "remove {b,c}", "[a]\n"),
        ("[a]\nx = 1\n\n# b\n[b]\n\n[a.c]\n", "remove a", "# b\n[b]\n"),
        ("a.b = 1\nc = 2\n", "remove a.b", "a = {}\nc = 2\n"),
        ("[a.b]\nx = 1\n\n[c]\n", "remove a.b", "[a]\n\n[c]\n"),
        ("[t]\nv = 1\n\n[[t.a]]\n", "remove t.a[0]", "[t]\nv = 1\na = []\n"),
    ]);
}

#[test]
fn commas_are_mended() {
    check(&[
        ("a = [1, 2, 3]\n", "remove a[0]", "a = [2, 3]\n"),
        ("a = [ 1, 2, 3 ]\n", "remove a[1:]", "a = [ 1 ]\n"),
        ("a = { b = 1 }\n", "remove a.b", "a = {}\n"),
        ("a = {}\n", "set a.b 1", "a = { b = 1 }\n"),
        ("a = {b=1,c=2}\n", "set a.d 3", "a = {b=1,c=2,d=3}\n"),
        ("a = { b.c = 1, d = 2 }\n", "set a.b.e 3", "a = { b.c = 1, b.e = 3, d = 2 }\n"),
        ("a = [1, 3]\n", "insert a[*] 0", "a = [0, 1, 0, 3]\n"),
        ("a = [\n  1, # c\n]\n", "append a 2", "a = [\n  1, # c\n  2,\n]\n"),
        ("a = [\n  1 # c\n]\n", "append a 2", "a = [\n  1, # c\n  2\n]\n"),
        ("a = [\n  1, # c\n  2 # d\n]\n", "remove a[1]", "a = [\n  1 # c\n]\n"),
        ("a = [\n  # c\n  1,\n]\n", "insert a[0] 0", "a = [\n  0,\n  # c\n  1,\n]\n"),
        ("a = [\n  # none\n]\n", "append a 1", "a = [\n  # none\n    1,\n]\n"),
        ("a = [1,\n     2]\n", "append a 3", "a = [1,\n     2,\n     3]\n"),
        ("a = [1,\n     2]\n", "remove a[1]", "a = [1]\n"),
        ("a = [\n  1, # c\n  2,\n]\n", "set a [1,5,6]", "a = [\n  1, # c\n  5,\n  6,\n]\n"),
    ]);
}

#[test]
fn arrays_of_tables_keep_their_headers() {
    let two = "[[a]]\nx = 1\n\n[a.s]\n\n# second\n[[a]]\nx = 2\n";
    check(&[
        (two, r#"append a {"x":3}"#, &format!("{two}\n[[a]]\nx = 3\n")),
        (two, r#"insert a[1] {}"#, &two.replace("# second", "[[a]]\n\n# second")),
        (two, "remove a[0]", "# second\n[[a]]\nx = 2\n"),
        ("[[a]]\nx = 1\n", "append a 2", "a = [{ x = 1 }, 2]\n"),
    ]);
}

#[test]
fn a_renamed_key_keeps_its_place() {
    check(&[
        ("[a] # c\n[b]\n[a.d]\n", "move a z", "[z] # c\n[b]\n[z.d]\n"),
        ("long = 1\na    = 2 # c\n", "move a bc", "long = 1\nbc   = 2 # c\n"),
        ("'a'.b = 1\n", "move a z", "'z'.b = 1\n"),
    ]);
}

#[test]
fn what_toml_cannot_hold_is_refused_by_its_path() {
    for (text, command, path) in [
        ("[t]\n", r#"set t.a {"b":[null]}"#, "t.a.b[0]"),
        ("a = 1\n", "set a 12345678901234567890123", "a"),
        ("a = 1\n", "set . 5", "."),
        ("[[t.a]]\nx = 1 # keep\n", "append t.a 2", "t.a"),
    ] {
        let error = edited(text, command).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Unsupported);
        assert_eq!(error.path().unwrap().to_string(), path);
    }
}

#[test]
fn a_new_date_is_one_that_readers_of_toml_1_0_accept() {
    let old = "a = 07:32:00\n";
    check(&[
        (old, r#"set a "09:00""#, "a = 09:00:00\n"),
        (old, r#"set a "2024-01-02 09:00+01:00""#, "a = 2024-01-02 09:00:00+01:00\n"),
        (old, r#"set a "23:59:60""#, "a = \"23:59:60\"\n"),
        (old, r#"set a "0000-01-01""#, "a = \"0000-01-01\"\n"),
        (old, r#"set a "2023-02-29""#, "a = \"2023-02-29\"\n"),
        ("a = [07:32:00]\n", r#"set a ["09:00"]"#, "a = [09:00:00]\n"),
        ("a = 07:32\nb = 1\n", "set b 2", "a = 07:32\nb = 2\n"),
    ]);
}
