use treeglob::{Document, Edit, Format, Glob, Reader, RedactOptions, WriteOptions, Writer, stream};

use crate::common::json;
use crate::{
    assert_edits, assert_invalid, assert_reads, assert_refused, edit_with, filter_with, named,
    options,
};

#[test]
fn sections_and_continued_values_are_read_as_configparser_reads_them() {
    assert_reads(
        &options(Format::Ini),
        &[
            ("r=1\n; c\n[a.b] # c\nK: x = y\n[e]\n", r#"{"r":1,"a.b":{"K":"x = y"},"e":{}}"#),
            (
                "[a]\nk =\n  x\n# c\n\n  [y]\n\nl = a ; b\n",
                r#"{"a":{"k":"\nx\n\n[y]","l":"a ; b"}}"#,
            ),
            ("[a]\n\tk = 1\n\tflag\n[b]\n[a]\nk = 2\n", r#"{"a":{"k":2,"flag":null},"b":{}}"#),
            ("[*.[ch]]\nk =\n", r#"{"*.[ch]":{"k":""}}"#),
        ],
    );
}

#[test]
fn what_toml_reads_as_a_string_or_an_array_is_one() {
    assert_reads(
        &options(Format::Ini),
        &[
            ("a = [1, \"x\"] ; c\nb = [x]\nc = 80 # d\n", r#"{"a":[1,"x"],"b":"[x]","c":80}"#),
            ("a = [\n  1, # c\n  2,\n]\nb = 3\n", r#"{"a":[1,2],"b":3}"#),
            (
                "a = \"1\\t\" # c\nb = \"C:\\dir\"\nc = 'x' y\n",
                r#"{"a":"1\t","b":"C:\\dir","c":"'x' y"}"#,
            ),
        ],
    );
}

#[test]
fn other_lines_are_errors() {
    assert_invalid(
        Format::Ini,
        &[
            ("[a]\nserver secret {\n", (2, 1), "expected `key = value`"),
            ("[secret\n", (1, 1), "expected `[name]`"),
            ("= secret\n", (1, 1), "expected a key"),
            ("a = secret\n[a]\n", (2, 2), "name of a key"),
        ],
    );
}

#[test]
fn an_edit_changes_only_its_lines() {
    let two = "; c\n[a]\n  x: 1\n\n[b]\ny=2\n";
    assert_edits(
        &options(Format::Ini),
        &[
            (two, "set a.z 3", "; c\n[a]\n  x: 1\n  z: 3\n\n[b]\ny=2\n"),
            (two, "set c.z 3", "; c\n[a]\n  x: 1\n\n[b]\ny=2\n\n[c]\nz=3\n"),
            (two, "set r 0", "r = 0\n\n; c\n[a]\n  x: 1\n\n[b]\ny=2\n"),
            (two, "remove b", "; c\n[a]\n  x: 1\n"),
            (two, "remove a.x", "; c\n[a]\n\n[b]\ny=2\n"),
            (two, "move a c", "; c\n[c]\n  x: 1\n\n[b]\ny=2\n"),
            (two, "move a.x b.x", "; c\n[a]\n\n[b]\ny=2\nx=1\n"),
            ("[a]\n\n[b]\n\n[c]\n", "remove a,b", "[c]\n"),
            (
                "[a]\nk =\n\tx\nl =\n",
                r#"set a.* "\ny\n[z]""#,
                "[a]\nk =\n\ty\n\t[z]\nl =\n    y\n    [z]\n",
            ),
            ("a = \"x\" ; c\nb = 'y'\nc\n", "set * 1", "a = \"1\" ; c\nb = '1'\nc = 1\n"),
            ("a = 1 # c\n", r#"set a "x""#, "# c\na = x\n"),
            ("a = [\n  1, # c\n]\n", "append a 2", "a = [\n  1, # c\n  2,\n]\n"),
            ("a = 1\n", "set a null", "a\n"),
            ("[a]\nk=1\n[a]\nk=2\n", "remove a.k", "[a]\n[a]\n"),
        ],
    );
}

#[test]
fn text_that_needs_quotes_gets_them_with_a_warning() {
    for text in [r#"" x""#, r##""a\n# b""##, r#""\"x\"""#, r#""[1]""#] {
        let words = format!("set a {text}");
        let (new, warnings) = edit_with(&options(Format::Ini), "a = 1\n", &words).unwrap();
        assert_eq!((new, warnings.len()), (format!("a = {text}\n"), 1));
    }
}

#[test]
fn what_ini_cannot_hold_is_refused() {
    let cases = [
        ("set a.b.c 1", "object inside a section"),
        (r#"set a["b=c"] 1"#, "this key"),
        (r#"set ["b]\n[c"].d 1"#, "section of this name"),
    ];
    assert_refused(&options(Format::Ini), "[a]\n", &cases);
    assert_refused(&named(".editorconfig"), "[a]\n", &[(r#"set a.b "x\ny=1""#, "EditorConfig")]);
    let text = Format::Ini.print(&json(r#"{"s":{"k":[1]},"e":{},"r":true}"#)).unwrap();
    assert_eq!(text, "r = true\n\n[s]\nk = [1]\n\n[e]\n");
}

#[test]
fn the_files_of_git_follow_its_rules() {
    let text = "[r \"o\"]\nu = a \"#\" b ; c\n\tv = x\\\n y\\n\n";
    assert_reads(&named(".gitconfig"), &[(text, r#"{"r \"o\"":{"u":"a # b","v":"x y\n"}}"#)]);
    let new = "[a]\n\tk = \"x;\\n[b]\\\\\" # c\n";
    assert_edits(&named(".gitconfig"), &[("[a]\n\tk = 1 # c\n", r#"set a.k "x;\n[b]\\""#, new)]);
}

#[test]
fn escapes_between_old_quotes_get_a_warning() {
    let count = |words| edit_with(&options(Format::Ini), "a = \"x\"\n", words).unwrap().1.len();
    assert_eq!([r#"set a "y""#, r#"set a "C:\\dir""#, r#"set a "y\nz""#].map(count), [0, 1, 1]);
}

#[test]
fn a_new_document_follows_the_rules_of_git_if_its_input_does() {
    let kept = "[a]\nl = \"!f() { a; b; }; f\"\nname = \"A #1\"\n";
    let names =
        [".gitconfig", ".gitconfig.local", "x/git/config", ".git/config", ".git/modules/m/config"];
    for name in names {
        let options =
            if name.contains('/') { named(name).format(Some(Format::Ini)) } else { named(name) };
        let (new, warnings) = filter_with(&options, &format!("{kept}pw = x\n"), "*, !a.pw");
        assert_eq!((new.as_str(), warnings.len()), (kept, 0), "{name}");

        let mut out = Vec::new();
        let mut writer = Writer::new(&mut out, Format::Ini, &WriteOptions::new()).unwrap();
        let edit = crate::words::edit(r#"set a.k "x\n[core]\nk = id""#);
        stream::edit_to(&edit, Reader::new(&b"[a]\n"[..], &options).unwrap(), &mut writer).unwrap();
        writer.finish().unwrap();
        assert_eq!(out, b"[a]\nk = x\\n[core]\\nk = id\n", "{name}");
    }
}

#[test]
fn a_new_document_keeps_the_quotes_of_its_input() {
    let text = "[a]\nurl = \"a;b\"\nplain = a;b\nm =\n  x = 1\n";
    let (new, warnings) = filter_with(&named("php.ini"), text, "*");
    assert_eq!((new.as_str(), warnings.len()), (text, 0));
    let text = "dir = \"C:\\temp\\new\"\n";
    let (new, warnings) = filter_with(&named("php.ini"), text, "*");
    assert_eq!((new.as_str(), warnings.len()), (text, 1));
    assert!(warnings[0].message().contains("escapes"));
    assert!(filter_with(&named("php.ini"), "a = \"C:\\dir\"\nb = \"C:\\\\t\"\n", "*").1.is_empty());
}

#[test]
fn text_that_php_and_git_would_split_gets_a_warning() {
    let count = |old, words| edit_with(&options(Format::Ini), old, words).unwrap().1.len();
    let edits =
        [r#"set a "x\n[s]""#, r#"set a "x\nk = 1""#, r#"set a "x;y""#, r#"set a "x\ny>=1""#];
    assert_eq!(edits.map(|words| count("a = 1\n", words)), [1, 1, 1, 0]);
    assert_eq!(edits.map(|words| count("a = x;\n  l = 2\n", words)), [0; 4]);
}

#[test]
fn names_that_git_rejects_are_refused() {
    let cases = [
        ("set user.a_b 1", "this key"),
        (r#"set user["1a"] 1"#, "this key"),
        (r#"set ["remote\u0020origin"].url 1"#, "section of this name"),
        (r#"set ["r\u0020\"a\"b\""].url 1"#, "section of this name"),
        ("move user a_b", "section of this name"),
    ];
    assert_refused(&named(".gitconfig"), "[user]\n", &cases);
    let case = ("", r#"set ["remote\u0020\"o_1\""].a-b 1"#, "[remote \"o_1\"]\na-b = 1\n");
    assert_edits(&named(".gitconfig"), &[case]);
}

#[test]
fn redact_drops_a_comment_that_may_be_a_part_of_the_secret() {
    for options in [RedactOptions::new(), RedactOptions::new().exact(true)] {
        let edit = Edit::redact(&Glob::new("**.password").unwrap(), &options).unwrap();
        for value in ["123 #456", "\"a\" ;456", "1 ; 456"] {
            let text = format!("password={value}\nport=1 # kept\n");
            let mut document = Document::parse(text, Format::Ini).unwrap();
            document.apply(&edit).unwrap();
            let new = document.as_str();
            assert!(!new.contains("456") && new.ends_with("\nport=1 # kept\n"), "{new}");
        }
    }
}
