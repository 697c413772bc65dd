use treeglob::{Format, Map, MergeInputs, MergeOptions, Reader, Value, Warnings, stream};

use crate::common::{AWKWARD, json};
use crate::{
    assert_edits, assert_invalid, assert_reads, assert_refused, edit_with, filter_with, options,
};

#[test]
fn quotes_comments_and_export_are_understood() {
    assert_reads(
        &options(Format::Env),
        &[
            ("# c\n\nexport A=1\n  B = two words # c\nC=\n", r#"{"A":1,"B":"two words","C":""}"#),
            ("A='1'\nB=\"true\"#c\nC=007\nD=[]", r#"{"A":"1","B":"true","C":"007","D":[]}"#),
            (
                "A=a#b\nB=#b\nC= # c\nD\nexport=1\n",
                r##"{"A":"a#b","B":"#b","C":"","D":null,"export":1}"##,
            ),
            ("A=\"x\ny\\n\\\"\\$\\d\"\nB='\\n${A}'\n", r#"{"A":"x\ny\n\"$\\d","B":"\\n${A}"}"#),
            (
                "A='it'\\''s'\nB='C:\\dir\\'\nC='a\\'b'\n",
                r#"{"A":"it's","B":"C:\\dir\\","C":"a'b"}"#,
            ),
            ("A=1\nB=2\nA=3\n", r#"{"A":3,"B":2}"#),
            ("export A='1 B=2'\nC=1 D=2\n", r#"{"A":"1 B=2","C":"1 D=2"}"#),
            ("", "{}"),
        ],
    );
}

#[test]
fn a_line_that_is_no_pair_is_an_error() {
    assert_invalid(
        Format::Env,
        &[
            ("A=1\nB=\"secret\n", (2, 3), "not closed"),
            ("A='a' secret\n", (1, 7), "end of the line"),
            ("source secret.sh\n", (1, 8), "expected `=`"),
            ("export A=1 B=secret\n", (1, 10), "several variables"),
            ("=secret\n", (1, 1), "expected a key"),
        ],
    );
}

#[test]
fn an_edit_changes_only_its_line() {
    assert_edits(
        &options(Format::Env),
        &[
            ("export A=1 # c\nB=2\n", r#"set A "x y""#, "export A='x y' # c\nB=2\n"),
            ("A=\"x\"\nB='y'\n", "set * 2", "A=\"2\"\nB='2'\n"),
            ("A=\"x\"\n", r#"set A "$x""#, "A='$x'\n"),
            ("A= # c\nB\n", "set * 1", "A=1 # c\nB=1\n"),
            ("A=1 # c\n", r#"set A """#, "A='' # c\n"),
            ("export A = 1\n# end", r#"set B "a\nb""#, "export A = 1\nexport B='a\nb'\n# end"),
            ("A=1\n\nB=2", "remove B", "A=1\n\n"),
            ("A=1", "set B null", "A=1\nB="),
            ("# c\nA=\"$B/x\"\n", "copy A C", "# c\nA=\"$B/x\"\nC=\"$B/x\"\n"),
            ("A=$X\nB=2\n", "overwrite A B", "B=$X\n"),
            ("A=1\nB=2\nA=3\n", "set A 4", "A=4\nB=2\nA=4\n"),
            ("A=1\nB=2\nA=3\n", "move A C", "C=1\nB=2\nC=3\n"),
            ("A=1\nB=2\nA=3\n", "remove A", "B=2\n"),
        ],
    );
}

#[test]
fn what_env_cannot_hold_is_refused() {
    let cases =
        [("set B.C 1", "nested"), (r#"set ["B;id"] 1"#, "a key"), (r#"set A "\u0000""#, "NUL")];
    assert_refused(&options(Format::Env), "A=1\n", &cases);
    assert!(Format::Env.print(&json("[1]")).is_err());
}

#[test]
fn there_is_a_warning_where_a_shell_and_dotenv_disagree() {
    let count = |words| edit_with(&options(Format::Env), "A=1\n", words).unwrap().1.len();
    assert_eq!([r#"set A "$(id)""#, r#"set A "it's""#, r#"set A "a\\""#].map(count), [0; 3]);
    assert_eq!([r#"set A "${B}""#, r#"set A "it's $5""#, "set a-b 1"].map(count), [1; 3]);
}

#[test]
#[cfg(unix)]
fn a_shell_reads_each_written_value_as_it_is() {
    let risky =
        ["$(echo x)", "`echo x`", "'$a'", "a\nB=1", "a;echo x", "\\\\$a\\", "~", "a:~", "\\\n"];
    let texts = Vec::from_iter(AWKWARD.iter().chain(&risky).filter(|text| !text.contains('\0')));
    let members = texts.iter().enumerate().map(|(at, text)| (format!("V{at}"), **text));
    let mut script = Format::Env.print(&Value::from(Map::from_iter(members))).unwrap();
    script.extend((0..texts.len()).map(|at| format!("printf '%s\\0' \"$V{at}\"\n")));
    let output = std::process::Command::new("bash").args(["-ec", &script]).output().unwrap();
    let expected = String::from_iter(texts.iter().map(|text| format!("{text}\0")));
    assert_eq!(String::from_utf8(output.stdout).unwrap(), expected);
}

/// A shell would run the value in `A= id` as a command.
#[test]
fn a_new_value_has_no_blank_beside_its_sign() {
    let case = ("A= 1\nB = 2 # c\nC = 3\n", r#"set A,B "id""#, "A=id\nB=id # c\nC = 3\n");
    assert_edits(&options(Format::Env), &[case]);
}

#[test]
fn a_second_assignment_on_a_line_gets_a_warning() {
    let count = |text| filter_with(&options(Format::Env), text, "*, !B").1.len();
    assert_eq!(
        ["A=1 B=s", "A= B=s", "A=1 x B=s", "A=1;B=s", "export A=x y B=s"].map(count),
        [1; 5]
    );
    assert_eq!(["A='1 B=s'", "A=B=s", "A = B=s", "A=-x -Db=c", "A=1 # B=s"].map(count), [0; 5]);
}

#[test]
fn a_value_that_is_no_longer_expanded_gets_one_warning() {
    let count = |text| filter_with(&options(Format::Env), text, "*, !B").1.len();
    assert_eq!(["U=$H/x\nV=\"${H}\"", "U=`id`", "U=~/x"].map(count), [1; 3]);
    assert_eq!(["U='$H'", "U=\"\\$H\"", "U=5$", "B=$H"].map(count), [0; 4]);

    let count_in_merge = |format, later: &str| {
        let mut inputs = MergeInputs::new(&MergeOptions::new());
        inputs.add(Reader::new(later.as_bytes(), &options(Format::Env)).unwrap()).unwrap();
        let (sender, warnings) = std::sync::mpsc::channel();
        let first = options(format).warnings(Warnings::to(move |it| sender.send(it).unwrap()));
        let reader = Reader::new(&b"A=1\n"[..], &first).unwrap();
        stream::edit(&inputs.into_edit(), reader, std::io::sink()).unwrap();
        warnings.try_iter().count()
    };
    assert_eq!(count_in_merge(Format::Env, "U=$H/x\nV=$H\n"), 1);
    assert_eq!(count_in_merge(Format::Env, "U='$H/x'\n"), 0);
    assert_eq!(count_in_merge(Format::Toml, "U=$H/x\n"), 0);
}

#[test]
fn nothing_is_written_where_an_earlier_line_would_make_a_shell_misread_it() {
    let env = options(Format::Env);
    let count = |old, words| edit_with(&env, old, words).unwrap().1.len();
    let quoted = r#"set B "\necho RAN #""#;
    for old in ["A=it's\n", "A=5\"\nB=1\n", "A=`x\n", "A=$(x\n", "A='x'#it's\n", "A=x<<y\n"] {
        assert_refused(&env, old, &[(quoted, "open")]);
        assert_eq!(count(old, "set B 2"), 1, "{old}");
    }
    for old in
        ["# it's\nA=1 # it's\n", "A=\"it's\"\n", "B=1\nA=it's\nC=1\n", "A=x\\\\\n", "A=${B#x}\n"]
    {
        assert_eq!(count(old, quoted), 0, "{old}");
    }
    assert_refused(&env, "A=x\\", &[("set B 2", "backslash")]);
    assert_eq!(count("A=x\\\nB=1\n", "set B 2"), 1);
    assert_eq!(count("A=it's\nB=it's\nC='x'\n", "remove A"), 1);
}

#[test]
#[cfg(feature = "encoding")]
fn a_trail_byte_is_never_left_where_a_shell_takes_it_for_syntax() {
    let options = options(Format::Env).encoding(Some("shift_jis".into()));
    let edit = |old: &[u8], words| {
        let mut out = Vec::new();
        stream::edit(&crate::words::edit(words), Reader::new(old, &options)?, &mut out).map(|_| out)
    };
    assert_eq!(edit(b"A=1\nB=\"x\"\n", r#"set * "表""#).unwrap(), b"A='\x95\\'\nB='\x95\\'\n");
    assert!(edit(b"A=1\n", r#"set A "表's""#).is_err());
    assert!(edit(b"A=1\n", "set ポ 1").is_err());
    assert!(edit(b"A=\x95\\\n", "set B 1").is_err());
}
