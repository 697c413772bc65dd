//! A move loses no comment.

use treeglob::{ErrorKind, Format, Glob, Path};

use crate::{as_document, edit};

#[track_caller]
fn check(format: Format, cases: &[(&str, &str, &str)]) {
    for (before, words, after) in cases {
        for end in ["\n", "\r\n"] {
            crate::check(format, &before.replace('\n', end), words, &after.replace('\n', end));
        }
    }
}

#[test]
fn a_toml_node_takes_its_spelling_and_comments_along() {
    check(
        Format::Toml,
        &[
            ("x = 0xFF  # c\n[t]\n", "move x t.x", "[t]\nx = 0xFF  # c\n"),
            ("x = 1_0 # c\n[t]\n", "copy x t.x", "x = 1_0 # c\n[t]\nx = 1_0\n"),
            ("x = [\n  1, # c\n]\n[t]\n", "move x t.y", "[t]\ny = [\n  1, # c\n]\n"),
            (
                "[s] # a\n# b\nk = 1 # c\n\n[t]\nq = 1\n",
                "move s t.s",
                "[t]\nq = 1\n\n[t.s] # a\n# b\nk = 1 # c\n",
            ),
            ("[[s]] # a\nk = 1 # b\n", "move s t.s", "[[t.s]] # a\nk = 1 # b\n"),
            ("x = 1 # c\nt = { q = 1 }\n", "move x t.x", "# c\nt = { q = 1, x = 1 }\n"),
            ("x = 0b1 # c\n", "move x x.v", "x = { v = 0b1 } # c\n"),
            ("a = [\n  1, # c\n  2,\n]\n", "move a[0] a[2]", "a = [\n  2,\n  1, # c\n]\n"),
        ],
    );
}

#[test]
fn a_yaml_comment_that_cannot_go_along_stays_behind() {
    check(
        Format::Yaml,
        &[
            ("x: 1 # c\nt: {q: 1}\n", "move x t.x", "# c\nt: {q: 1, x: 1}\n"),
            ("x: '# s' # c\nl:\n- 1\n", "move x l[1]", "# c\nl:\n- 1\n- '# s'\n"),
            ("a: # c\n  k: !t 1 # d\n", "move a a.b", "a: # c\n  b:\n    k: !t 1 # d\n"),
            ("l:\n  - 1 # c\nt:\n  q: 1\n", "overwrite l t.q", "t:\n  q:\n    - 1 # c\n"),
        ],
    );
}

#[test]
fn an_edit_of_lines_with_a_comment_is_refused() {
    let error = as_document("# c\na = 1\n", Format::Lines, &edit("set a 2")).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Unsupported);
    crate::check(Format::Lines, "a = \"#\"\n", "set b 2", "a = \"#\"\nb = 2\n");
}

const TOML: &str = "#0.\na = 1 #1.\nd.x = 'v' #2.\nl = [ #3.\n  1, #4.\n  #5.\n  { k = 2 }, #6.\n  #7.\n] #8.\n\
    #9.\nd.y = { i = [3] } #10.\n\n[s] #11.\n#12.\nk = 4 #13.\n\n#14.\n[[r]] #15.\nn = 5 #16.\n\n[s.t.u] #17.\n\
    m = 6 #18.\n\n[[r]] #19.\n#20.\nn = 7\n";
const YAML: &str = "#0.\na: 1 #1.\nl: #2.\n  #3.\n  - 2 #4.\n  - k: 3 #5.\n    #6.\n    j: | #7.\n      t\n\
    f: [ #8.\n  4, #9.\n  {i: 5} ] #10.\ns: !t #11.\n  #12.\n  t:\n    u: 'v' #13.\n    w: #14.\n  z: 6 #15.\n";
const JSONC: &str = "//0.\n{\n  \"a\": 1, //1.\n  \"l\": [ //2.\n    2, /*3.*/\n    //4.\n    {\"k\": 3} //5.\n  ], //6.\n\
    \x20 \"s\": {\n    //7.\n    \"t\": {\"u\": /*8.*/ 4}, //9.\n    \"z\": [5]\n  }\n}\n";

#[test]
fn every_move_of_every_node_keeps_each_comment_once() {
    let mut texts = vec![(Format::Toml, TOML, '#'), (Format::Yaml, YAML, '#')];
    texts.extend(cfg!(feature = "jsonc").then_some((Format::Jsonc, JSONC, '/')));
    let mut wrong = Vec::new();
    for (format, text, sign) in texts {
        let comments = |text: &str| {
            let number = |it: &str| it.trim_start_matches('*').split_once('.')?.0.parse().ok();
            let mut numbers: Vec<u8> = text.split(sign).filter_map(number).collect();
            numbers.sort_unstable();
            numbers
        };
        let value = format.parse(text).unwrap();
        let nodes: Vec<_> = Glob::new("., **").unwrap().select(&value).collect();
        let mut targets: Vec<Path> = Vec::new();
        for (path, node) in &nodes {
            targets.extend(node.as_array().map(|array| path.join(array.len())));
            if node.as_object().is_some() {
                targets.extend([path.join("new"), path.join("new").join("er")]);
            }
        }
        for (from, _) in &nodes {
            for to in &targets {
                let words = format!("move {from} {to}");
                let mut meant = value.clone();
                if edit(&words).apply(&mut meant).is_err() || format.print(&meant).is_err() {
                    continue;
                }
                match as_document(text, format, &edit(&words)) {
                    Ok(new) if comments(&new) == comments(text) => {}
                    // An array of `[[tables]]` with comments cannot take other elements.
                    Err(error) if error.message().contains("[[tables]]") => {}
                    found => wrong.push(format!("{words} in {format}: {found:?}")),
                }
            }
        }
    }
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}

#[test]
fn each_of_two_equal_values_keeps_its_own_text() {
    let swapped = "move {a,b} {t.z,s.x}";
    check(
        Format::Yaml,
        &[(
            "s:\n  k: 1\nt:\n  k: 1\na: 0x10 # a\nb: 0o20 # b\n",
            swapped,
            "s:\n  k: 1\n  x: 0o20 # b\nt:\n  k: 1\n  z: 0x10 # a\n",
        )],
    );
    check(
        Format::Toml,
        &[(
            "a = 0x10 # a\nb = 0o20 # b\n[s]\n[t]\n",
            swapped,
            "[s]\nx = 0o20 # b\n[t]\nz = 0x10 # a\n",
        )],
    );
    check(
        Format::Json,
        &[(
            r#"{"s": {}, "t": {}, "a": "\u0041", "b": "A"}"#,
            swapped,
            r#"{"s": {"x": "A"}, "t": {"z": "\u0041"}}"#,
        )],
    );
}

#[test]
fn an_element_of_a_new_array_takes_the_form_of_the_one_in_its_place() {
    let dates = r#"set l ["2021-01-01","2022-01-01"]"#;
    check(
        Format::Toml,
        &[("l = [2020-01-01, 2021-01-01]\n", dates, "l = [2021-01-01, 2022-01-01]\n")],
    );
    check(
        Format::Yaml,
        &[("l:\n- !Ref a\n- !Ref b\n", r#"set l ["b","a"]"#, "l:\n- !Ref b\n- !Ref a\n")],
    );
}
