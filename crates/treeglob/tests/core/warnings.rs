//! Warnings for patterns that matched nothing.

use treeglob::stream::{self, FilterOptions};
use treeglob::{Error, Format, Glob, ReadOptions, Reader};

use crate::common::{json, written};

const DOCUMENT: &str = r#"{
    "level": "error", "Token": "SECRET", "password ": "SECRET", "db.host": "SECRET",
    "headers": {"authorization": "SECRET"}, "body": "{\"card\": \"SECRET\"}",
    "users": [{"id": 1, "name": "SECRET", "role": "SECRET"}]
}"#;

fn told(warnings: &[Error]) -> String {
    warnings.iter().map(|it| format!("{it}; {}\n", it.hint().unwrap_or_default())).collect()
}

fn streamed(list: &str, text: &str, format: Format) -> String {
    let glob = Glob::new(list).unwrap();
    let reader = Reader::new(text.as_bytes(), &ReadOptions::new().format(Some(format))).unwrap();
    let mut warnings = Vec::new();
    written(Format::Jsonl, |out| {
        stream::filter(&glob, reader, out, &FilterOptions::new()).map(|it| warnings = it.warnings())
    });
    told(&warnings)
}

#[test]
fn each_reason_offers_its_form_and_shows_no_value() {
    for (list, offer) in [
        ("*, !token", "write !Token, or use --ignore-case"),
        ("*, !**.tok*", "--ignore-case"),
        ("*, !**.autorization", "write !**.authorization"),
        ("*, !password", r#""password ""#),
        ("*, !db.host", r#"!["db.host"]"#),
        ("*, !headers[*]", "write !headers.*"),
        ("*, !users.name", "write !users[*].name"),
        ("*, !body.card", "holds JSON"),
        ("*, !**.card", "holds JSON"),
        ("*, !users[*].{id,nmae}", "write !users[*].name"),
        ("*, !users[ID=1].name", "write !users[id=1].name"),
        ("[level=error]", r#"write select(level="error")"#),
        ("users[id=1][has(name)]", "write users[id=1 and has(name)]"),
        ("users[role=adm*]", "~"),
        ("users[role!=a|b]", " or "),
        ("users[role={a,b}]", " or "),
        ("users[id=1,role=a]", " and "),
        ("users[name=$who]", "--var"),
        ("users[name=${who}]", "--var"),
        ("users[id!=1 or 2]", " or "),
        ("users[role!=a And id>5]", " and "),
        ("users[role!=a &&]", " and "),
        ("users[role~a || b]", " or "),
        ("*, !users[role~^a, id=1]", " and "),
        ("*, !users[?id==1]", "[id=1]"),
        ("headers, !haeders.authorization", "write !headers.authorization"),
        ("$.users", "$ is a key"),
        ("(users|level)", "{users,level}"),
        ("*, !(^Tok)", r#"[~"^Tok"]"#),
        ("++.id", "**"),
        ("level?", "write level"),
        ("level // empty", "leave it out"),
        ("users.length", "--count"),
        ("headers.keys", "find"),
        ("{who: level}", "build no object"),
    ] {
        let (glob, document) = (Glob::new(list).unwrap(), json(DOCUMENT));
        glob.filter(&document);
        let warnings = told(&glob.warnings(&document));
        assert!(warnings.contains(offer) && !warnings.contains("SECRET"), "{list}: {warnings}");
        assert_eq!(streamed(list, DOCUMENT, Format::Json), warnings);
        assert_eq!(streamed(list, DOCUMENT, Format::Yaml), warnings);
    }
}

#[test]
fn a_pattern_that_is_idle_for_no_likely_reason_is_silent() {
    for list in [
        "*, !**.ssn, !card.number, !**.{keys,length,pin,ip}, !users[*].email",
        "*, !token, !Token",
        "level, !levels, **.keys",
        "*, !users[not(has(id))], !select(not(has(level))), !select(not(level=error))",
        "*, !users[name=Tom and Jerry], !users[name~^(a|b)*x{1,2}]",
        "*, !users[id=2 and role=admin], !select(level=debug)",
        r#"*, !["$"], !users[role="a|b"]"#,
    ] {
        assert_eq!(streamed(list, DOCUMENT, Format::Json), "", "{list}");
    }
}

#[test]
fn the_first_part_of_a_large_input_is_evidence_and_a_late_match_counts() {
    let filler = "{\"Token\": 1}\n".repeat(40_000);
    for (format, text) in [
        (Format::Jsonl, filler.clone()),
        (Format::Json, format!("[{}0]", filler.replace('\n', ","))),
        (Format::Csv, format!("Token\n{}", "1234567\n".repeat(40_000))),
    ] {
        assert!(streamed("*, !**.token", &text, format).contains("Token"), "{format}");
    }
    assert_eq!(streamed("*, !**.token", &(filler + "{\"token\": 1}\n"), Format::Jsonl), "");
}

#[test]
fn only_the_first_calls_on_json_text_keep_evidence() {
    let glob = Glob::new("*, !token").unwrap();
    let warns =
        |_: &u8| !glob.filter_json(DOCUMENT.as_bytes(), Vec::new()).unwrap().warnings().is_empty();
    assert_eq!((0..100).take_while(warns).count(), 32);
}
