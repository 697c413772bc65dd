//! Checks that the edits on tokens give the same text as those on parsed documents.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use fastrand::Rng;

use super::{Case, open, spell};
use crate::common::{for_seeds, pick, value};
use crate::edit::redact::walk::Redactor;
use crate::edit::replacements::applied;
use crate::format::log::parser::{NodeParser, Progress};
use crate::stream::{self, Summary};
use crate::{Edit, Format, Glob, Mask, MoveOptions, ReadOptions, RedactOptions, Result};

/// Keys and strings, some of which `redact` takes apart.
#[rustfmt::skip]
const WORDS: &[&str] = &[
    "a", "b", "c", "ab", "0", "A", "a.b", "x a", "é", "a=1 b: 2", "<a>1</a>", r#"{"a": [1], "b": 2}"#, r#"x {"b": "#,
];

/// Returns a random case whose text is objects with these words, one on each line.
fn case_of_objects(rng: &mut Rng) -> Case {
    let mut case = Case::random(rng);
    case.text.clear();
    while case.text.is_empty() || rng.bool() {
        let document = value(rng, 5, WORDS);
        if document.as_object().is_some() {
            spell(&document, pick(rng, &[&[""][..], &["", " "]]), rng, &mut case.text);
            case.text.push('\n');
        }
    }
    let format = pick(rng, &[Format::Json, Format::Jsonl]);
    case.options = ReadOptions::new().format(Some(format)).threads(case.options.threads);
    case
}

fn edited(edit: &Edit, case: &Case) -> Result<(String, Summary)> {
    let mut text = Vec::new();
    let reader = open(case.text.as_bytes(), case.read_size, &case.options);
    let summary = stream::edit(edit, reader, &mut text)?;
    Ok((String::from_utf8(text).unwrap(), summary))
}

#[test]
fn redacting_tokens_hides_what_redacting_nodes_hides() {
    let changed = AtomicUsize::new(0);
    for_seeds(1200, |rng| {
        let case = case_of_objects(rng);
        let options = (RedactOptions::new().exact(rng.u8(..4) == 0))
            .mask(if rng.bool() { Mask::KeepLast(1) } else { Mask::default() })
            .matching((rng.u8(..4) == 0).then(|| "[a1]".into()));
        let edit = Edit::redact(&case.glob, &options).unwrap();

        let mut redactor = Redactor::new(edit.redaction().unwrap(), false);
        let mut expected = String::new();
        for line in case.text.split_inclusive('\n') {
            let mut parser = NodeParser::default();
            assert_eq!(parser.feed(line.as_bytes(), 0), Progress::Complete);
            redactor.document(parser.finish(line.as_bytes()));
            expected.push_str(&applied(line, &std::mem::take(&mut redactor.replacements)));
        }
        let findings = redactor.finish();

        let (text, summary) = edited(&edit, &case).unwrap();
        case.check(&text, &expected);
        assert_eq!((summary.matched, summary.redacted), (findings.matched, findings.redacted));
        changed.fetch_add((text != case.text).into(), Relaxed);
    });
    assert!(changed.into_inner() > 300);
}

#[test]
fn replacing_and_renaming_on_tokens_write_what_the_editor_writes() {
    let changed = AtomicUsize::new(0);
    for_seeds(1200, |rng| {
        let case = case_of_objects(rng);
        let parents = pick(rng, &["", "*.", "**.", "a.", "**[-1].", "**[has(b)].", "*.**.0."]);
        let glob = Glob::new(&format!("{parents}a")).unwrap();
        let target = format!("{parents}{}", pick(rng, &["b", "new", "é"]));
        let edit = match rng.u8(..3) {
            0 => Edit::replace(&glob, |_| Ok("new".into())),
            _ => Edit::move_to(&glob, &target, &MoveOptions::new().overwrite(rng.bool())).unwrap(),
        };
        let mut on_values = edit.clone();
        assert!(on_values.streamed.take().is_some());
        let outcome = |edit| {
            let outcome = edited(edit, &case).map_err(|error| error.to_string());
            outcome.map(|(text, summary)| (text, summary.matched))
        };
        let got = outcome(&edit);
        assert_eq!(got, outcome(&on_values), "{glob} to {target} on {}", case.text);
        changed.fetch_add(got.is_ok_and(|(text, _)| text != case.text).into(), Relaxed);
    });
    let changed = changed.into_inner();
    assert!(changed > 120, "{changed}");
}
