use std::cell::Cell;

use fastrand::Rng;
use treeglob::{FixKind, Value, repair};

use crate::common::{AWKWARD, for_seeds, pick, value};

#[rustfmt::skip]
const PIECES: &[&str] = &[
    "{", "}", "[", "]", "(", ")", "\"", "\"", "'", "“", "”", "`", "```", "```json\n", ",", ":", ";", "=", " ", " ", "\n",
    "\r\n", "\\", "\\\"", "\\u", "\\n", "//", "/*", "*/", "#", "...", "+", "-", ".", "1", "0x", "e", "true", "None", "é",
    "\u{a0}", "\0", "\"k\":", "\"\"\"", "，", "<think>", "</think>", ">", "\"\"", "**", "C:\\",
];

fn document(rng: &mut Rng) -> (Value, String) {
    let words =
        [AWKWARD, &["a\": \"b", "x\", y", "// no", "```", "}]", "C:\\dir", "a: 1"]].concat();
    let children = [value(rng, 3, &words), value(rng, 2, &words)];
    let root: Value = match rng.bool() {
        true => children.into_iter().collect(),
        false => ["k", "l"].into_iter().zip(children).collect::<treeglob::Map>().into(),
    };
    let text = if rng.bool() { format!("{root}") } else { format!("{root:#}") };
    (root, text.replace('😀', "\\ud83d\\ude00"))
}

#[test]
fn valid_json_stays_as_it_is_without_a_report() {
    for_seeds(300, |rng| {
        let text = format!(" {:#}\n{}", value(rng, 3, AWKWARD), document(rng).1);
        let repaired = repair(&text).unwrap();
        assert_eq!((repaired.json(), repaired.fixes()), (text.as_str(), &[][..]));
    });
}

#[test]
fn valid_json_among_prose_keeps_its_value() {
    for_seeds(1000, |rng| {
        let (root, text) = document(rng);
        let repaired = repair(&format!("Here it is:\n```json\n{text}\n```\nBye.")).unwrap();
        assert_eq!(repaired.to_value().unwrap(), root, "{text}");
        assert_eq!(repaired.fixes().len(), 4, "{text}");
    });
}

/// Whether `part` is `whole` up to some point, where only its last node may differ.
fn is_start_of(part: &Value, whole: &Value) -> bool {
    match (part, whole) {
        (Value::Array(part), Value::Array(whole)) => {
            let last = part.len().saturating_sub(1);
            part.len() <= whole.len()
                && part[..last] == whole[..last]
                && part.last().is_none_or(|child| is_start_of(child, &whole[last]))
        }
        (Value::Object(part), Value::Object(whole)) => {
            type Member<'a> = (&'a str, &'a Value);
            let same = |(at, (a, b)): (usize, (Member, Member))| {
                let is_begun = || a.1.is_null() || is_start_of(a.1, b.1);
                a == b || a.0 == b.0 && at + 1 == part.len() && is_begun()
            };
            part.len() <= whole.len() && part.iter().zip(whole.iter()).enumerate().all(same)
        }
        (Value::String(part), Value::String(whole)) => whole.starts_with(part),
        (Value::Number(part), Value::Number(whole)) => whole.as_str().starts_with(part.as_str()),
        _ => part == whole || part.is_null() && whole.as_number().is_some(),
    }
}

#[test]
fn every_prefix_becomes_the_start_of_the_document() {
    for_seeds(100, |rng| {
        let (root, text) = document(rng);
        for (end, _) in text.char_indices().skip(1) {
            let prefix = &text[..end];
            let repaired = repair(prefix).unwrap_or_else(|error| panic!("{prefix}: {error}"));
            let json = repaired.json();
            assert!(
                serde_json::from_str::<serde_json::Value>(json).is_ok(),
                "{prefix} gave {json}"
            );
            assert!(is_start_of(&json.parse().unwrap(), &root), "{prefix} gave {json}");
            assert!(!repaired.fixes().is_empty(), "{prefix}");
        }
    });
}

#[test]
fn any_text_gives_valid_json_and_loses_no_word_unreported() {
    let repairs = Cell::new(0);
    for_seeds(20_000, |rng| {
        let (mut text, mut words) =
            (String::from(pick(rng, &["", "{", "[", "{\"a\":"])), Vec::new());
        for number in 0..rng.usize(..14) {
            if rng.usize(..4) == 0 {
                words.push((text.len(), format!("wq{number}z")));
                text += &format!("wq{number}z");
            } else {
                text += pick(rng, PIECES);
            }
        }
        let Ok(repaired) = repair(&text) else {
            // All that stands before `</think>` is reasoning, and no answer.
            assert!(!text.starts_with("{\"a\":") || text.contains("</think>"), "{text:?}");
            return;
        };
        repairs.set(repairs.get() + 1);
        let json = repaired.json();
        assert!(repaired.to_value().is_ok(), "{text:?} gave {json}");
        assert!(json == text || !repaired.fixes().is_empty(), "{text:?} gave {json}");
        let drops =
            [FixKind::Prose, FixKind::Fence, FixKind::Comment, FixKind::Ellipsis, FixKind::CutKey];
        for (at, word) in words {
            let mut fixes = repaired.fixes().iter();
            let reported = fixes.any(|fix| drops.contains(&fix.kind()) && fix.span().contains(&at));
            assert!(json.contains(&word) != reported, "{word} of {text:?} in {json}");
        }
    });
    assert!(repairs.get() > 13_000, "only {} texts were repaired", repairs.get());
}
