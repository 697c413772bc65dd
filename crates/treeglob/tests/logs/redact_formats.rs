use treeglob::{Document, Format, ReadOptions, Reader, RedactOptions, stream};

use crate::common::written;
use crate::{redaction, redaction_with};

fn check(format: Format, cases: &[(&str, &str, &str)]) {
    for (list, text, wanted) in cases {
        let mut document = Document::parse(*text, format).unwrap();
        document.apply(&redaction(list)).unwrap_or_else(|error| panic!("{error} in {text}"));
        assert_eq!(document.as_str(), *wanted, "{list}");
    }
}

#[test]
fn a_yaml_value_is_redacted_at_its_anchor() {
    check(
        Format::Yaml,
        &[
            ("b", "a: &p s\nb: *p\n", "a: &p X\nb: *p\n"),
            ("b.pw", "a: &p {pw: s, n: 1}\nb: {<<: *p}\n", "a: &p {pw: X, n: 1}\nb: {<<: *p}\n"),
            ("b", "a: &p s\nb: [*p]\n", "a: &p X\nb: X\n"),
            ("a", "a: {k: &p s, n: 1}\nb: *p\n", "a: {k: &p X, n: X}\nb: *p\n"),
            ("a", "a: &p {k: s}\nb: {<<: *p, n: 1}\n", "a: &p {k: X}\nb: {<<: *p, n: 1}\n"),
            ("b, **.pw", "a: &p s pw=t\nb: *p\n", "a: &p X\nb: *p\n"),
            ("b", "a: &p s\nb: *p\nb: t\n", "a: &p X\nb: *p\nb: X\n"),
            ("a.k", "a: {<<: &p {k: s}, k: t}\nb: *p\n", "a: {<<: &p {k: X}, k: X}\nb: *p\n"),
        ],
    );
}

#[test]
fn comments_and_overridden_values_are_redacted() {
    check(
        Format::Yaml,
        &[
            (
                "**.pw",
                "# pw: s\na: '# pw' # pw=s\nb: | # pw=s\n  # pw=s\n#pw=s",
                "# pw: X\na: '# pw' # pw=X\nb: | # pw=X\n  # pw=X\n#pw=X",
            ),
            ("**.pw", "a: /?pw=s\na: /b?pw=t\n", "a: /?pw=X\na: /b?pw=X\n"),
            ("**.pw", "# pw: s\n", "# pw: X\n"),
        ],
    );
    check(
        Format::Toml,
        &[(
            "**.pw",
            "# pw = \"s\"\n[a]\nPW = 1 # pw: s\n",
            "# pw = \"X\"\n[a]\nPW = \"X\" # pw: X\n",
        )],
    );
    check(
        Format::Jsonc,
        &[
            (
                "**.pw",
                "{/* pw: s */ \"a\": \"//\\u00e9 pw=s\"} // pw=s",
                "{/* pw: X */ \"a\": \"//\\u00e9 pw=X\"} // pw=X",
            ),
            (
                "**.pw",
                r#"{"a": {"pw": 1}, "a": "{\"pw\":2,\"pw\":3}"}"#,
                r#"{"a": {"pw": "X"}, "a": "{\"pw\":\"X\",\"pw\":\"X\"}"}"#,
            ),
        ],
    );
}

#[test]
fn each_column_of_a_repeated_header_is_redacted() {
    check(Format::Csv, &[("pw", "pw,a,pw,PW\ns,1,t,u\n,2,t,\n", "pw,a,pw,PW\nX,1,X,X\nX,2,X,X\n")]);
}

#[test]
fn a_new_document_has_no_copy_of_a_secret_either() {
    for (format, text, wanted) in [
        (Format::Yaml, "a: &p s\npw: *p\n", "{\"a\":\"X\",\"pw\":\"X\"}\n"),
        (Format::Csv, "pw,pw\ns,t\n", "{\"pw\":\"X\",\"pw_2\":\"X\"}\n"),
        (Format::Log, "a {\"PW\":1} pw=s\n", "{\"PW\":\"X\"}\n"),
    ] {
        let reader =
            Reader::new(text.as_bytes(), &ReadOptions::new().format(Some(format))).unwrap();
        assert_eq!(
            written(Format::Jsonl, |writer| stream::edit_to(&redaction("pw"), reader, writer)),
            wanted
        );
    }
}

#[test]
fn a_mask_cannot_turn_a_comment_into_data() {
    let options = RedactOptions::new().mask(treeglob::Mask::Text("x\nb: 2".into()));
    let edit = treeglob::Edit::redact(&"**.pw".parse().unwrap(), &options).unwrap();
    assert!(Document::parse("a: 1 # pw=s\n", Format::Yaml).unwrap().apply(&edit).is_err());

    let mut document = Document::parse("a: 1 # b\n", Format::Yaml).unwrap();
    document
        .apply(&redaction_with("**", RedactOptions::new().matching(Some(".+".into()))))
        .unwrap();
    assert_eq!(document.as_str(), "a: 1 #X\n");
}
