//! An edit of CSV changes its cells, and a column only if all rows agree.

use treeglob::{Format, ReadOptions, Reader, Result, stream};

use crate::edit;

pub fn edited(bytes: &[u8], command: &str) -> Result<Vec<u8>> {
    let (slurp, command) = command.strip_prefix("slurp ").map_or((false, command), |it| (true, it));
    let (options, mut out) =
        (ReadOptions::new().format(Some(Format::Csv)).slurp(slurp), Vec::new());
    let outcome = stream::edit(&edit(command), Reader::new(bytes, &options)?, &mut out);
    assert!(outcome.is_ok() || out.is_empty(), "a refused edit wrote something");
    outcome.map(|_| out)
}

#[track_caller]
fn check(cases: &[(&str, &str, &str)]) {
    let mut wrong = Vec::new();
    for (before, command, after) in cases {
        let found = edited(before.as_bytes(), command);
        let found =
            found.map_or_else(|error| error.to_string(), |it| String::from_utf8(it).unwrap());
        if found != *after {
            wrong.push(format!("{command} in {before:?} gave {found:?}"));
        }
    }
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}

#[test]
fn only_the_cell_changes() {
    check(&[
        (
            "T;\r\n\r\na;b\r\n\"1\";x\r\n;\r\n2;\"y\"",
            r#"set b "z""#,
            "T;\r\n\r\na;b\r\n\"1\";z\r\n;\r\n2;\"z\"",
        ),
        ("a,b\n1,x\n", r#"set b "p,\"q\"""#, "a,b\n1,\"p,\"\"q\"\"\"\n"),
        ("a, b\n1, x\n", r#"set b " y""#, "a, b\n1, \" y\"\n"),
        ("a,b\n1,x\n", r#"set b "=1""#, "a,b\n1,'=1\n"),
        ("a,b,c\n1\n", "set b 2", "a,b,c\n1,2\n"),
        ("a,b\n1,\n", "set a null", "a,b\n\"\",\n"),
        ("\u{feff}sep=|\na|b\n1|2\n", "set a 3", "\u{feff}sep=|\na|b\n3|2\n"),
        ("t[1],b\nx,1\n", "set b 2", "t[1],b\nx,2\n"),
    ]);
}

#[test]
fn columns_come_go_and_are_renamed_in_place() {
    check(&[
        ("a,b\n1,2\n\n3,4", "set c.d 5", "a,b,c.d\n1,2,5\n\n3,4,5"),
        ("\"a\",\"b\"\n\"x\",2\n", r#"set c "y""#, "\"a\",\"b\",\"c\"\n\"x\",2,\"y\"\n"),
        ("a, b\n1, 2\n", "set c 3", "a, b, c\n1, 2, 3\n"),
        ("a, b, c\n1, 2, 3\n", "remove a", "b, c\n2, 3\n"),
        ("a,u.x,u.y,t[0],t[1]\n1,2,,a,\n", "remove {u,t}", "a\n1\n"),
        ("a,b\n1,x;y\n2,\n", "remove a", "b\n\"x;y\"\n\"\"\n"),
        ("a,b,c\n1,2,3\n5,6,7\n", "remove [.=2]", "a,b,c\n1,,3\n5,6,7\n"),
        ("a,a,b\n1,2,3\n", "remove a", "a_2,b\n2,3\n"),
        ("u.x,u.y,b\n\"1\",,3\n", "move u v", "v.x,v.y,b\n\"1\",,3\n"),
        ("t[0],b\nx,1\n,2\n", r#"append t "y""#, "t[0],b,t[1]\nx,1,y\ny,2,\n"),
    ]);
}

#[test]
fn rows_come_and_go_in_an_array_of_records() {
    check(&[
        ("a;b\r\n1;2\r\n\r\n3;4\r\n", "slurp remove [a=1]", "a;b\r\n\r\n3;4\r\n"),
        ("a;b\n1;2\n3;4\n", "slurp set [a=3].c 5", "a;b;c\n1;2;\n3;4;5\n"),
        ("a;b\n\"x\";2", r#"slurp append . {"a":"y","b":4}"#, "a;b\n\"x\";2\n\"y\";4"),
        ("a;b\n1;2\n", r#"slurp insert [0] {"b":4}"#, "a;b\n;4\n1;2\n"),
        ("a;b\n1;2\n", "slurp remove [*]", "a;b\n"),
        ("", r#"slurp append . {"a":1,"b":2}"#, "a,b\n1,2\n"),
    ]);
}

#[test]
fn the_encoding_stays() {
    assert_eq!(edited(b"a;b\nK\xf6ln;1\n", r#"set b "€""#).unwrap(), b"a;b\nK\xf6ln;\x80\n");
    let error = edited(b"a;b\nK\xf6ln;1\n", r#"set b "日本""#).unwrap_err();
    assert!(error.message().contains("Windows-1252"));
    let utf16 = |text: &str| text.encode_utf16().flat_map(u16::to_be_bytes).collect::<Vec<_>>();
    assert_eq!(
        edited(&utf16("\u{feff}a,b\né,1\n"), "set b 2").unwrap(),
        utf16("\u{feff}a,b\né,2\n")
    );
}

#[test]
fn a_column_without_a_header_gets_one_only_if_the_row_would_pass_for_a_title() {
    check(&[
        ("a,b,\n1,2,3\n", "remove a", "b,\"[\"\"\"\"]\"\n2,3\n"),
        (",a\n1,2\n", "remove a", "\"[\"\"\"\"]\"\n1\n"),
        (",a,b\n1,2,3\n", "remove a", ",b\n1,3\n"),
        ("a,b,c,\n1,2,3,4\n", "remove a", "b,c,\n2,3,4\n"),
        ("a,b,,\n1,2,,\n3,4,,\n", "remove a", "b\n2\n4\n"),
    ]);
}

#[test]
fn an_empty_row_loses_the_cells_of_the_columns_that_go() {
    check(&[
        ("a;b\n1;2\n;\n3;4\n", "remove b", "a\n1\n\n3\n"),
        ("a,b,c\n1,2,3\n,,\n\n", "remove b", "a,c\n1,3\n,\n\n"),
    ]);
}

#[test]
fn the_only_header_left_is_quoted_if_it_holds_another_separator() {
    check(&[("id;net,gross\n1;2\n", "remove id", "\"net,gross\"\n2\n")]);
}

#[test]
fn a_title_above_a_single_column_is_refused() {
    let error = edited(b"Staff\na,b\n1,2\n3,4\n", "remove b").unwrap_err();
    assert!(error.message().contains("the title would be read as the header"), "{error}");
}
