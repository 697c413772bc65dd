//! No denied value reaches the output or an error, even from broken input.

use treeglob::stream::{self, FilterOptions, FindOptions, GetOptions};
use treeglob::{Format, Glob, ReadOptions, Reader, Warnings, WriteOptions, Writer};

use crate::common::{for_seeds, pick};

const MARK: &str = "7357";

/// Each text has the mark only in values under the key `secret`.
const TEXTS: &[(Format, &str)] = &[
    (
        Format::Json,
        r#"{"a": {"secret": "x7357", "b": 1}, "c": [{"secret": [7357, {"k": "7357"}]}, 2]}"#,
    ),
    (Format::Json, r#"{"s\u0065cret": 7357, "a": 1, "secret": "7357"}"#),
    (Format::Jsonc, "{\"a\": 1, // c\n \"secret\": \"x7357\", \"b\": {\"secret\": 7357,},}"),
    (Format::Jsonl, "{\"a\":1,\"secret\":\"x7357\"}\n{\"b\":{\"secret\":7357}}\n"),
    (
        Format::Yaml,
        "a:\n  secret: \"x7357\"\n  b: 1\nc:\n  - secret: [7357]\n  - 2\nsecret: y7357\n",
    ),
    (Format::Toml, "secret = \"x7357\"\nb = 1\n[a]\nsecret = [7357]\nc = { secret = 7357 }\n"),
    (Format::Csv, "a,secret,b.secret\n1,\"x7357\",7357\n2,7357,y7357\n"),
    (Format::Tsv, "a\tsecret\n1\tx7357\n"),
    (Format::Lines, "a.secret = \"x7357\"\na.b = 1\nsecret[0] = 7357\n"),
];

/// All that `get`, `find` or `filter` shows, and all that it says in errors and warnings.
fn shown_and_said(text: &[u8], from: Format, rng: &mut fastrand::Rng) -> (String, String) {
    let glob = Glob::new(pick(rng, &["*, !**.secret", "**, !**.secret", "., !**.secret"])).unwrap();
    let (sender, warnings) = std::sync::mpsc::channel();
    let options = ReadOptions::new()
        .format(Some(from))
        .slurp(rng.u8(..5) == 0)
        .skip_invalid(from == Format::Jsonl && rng.bool())
        .warnings(Warnings::to(move |warning| sender.send(warning).unwrap()));
    let mut shown = Vec::new();
    let to = pick(rng, &[Format::Json, Format::Json, Format::Yaml, Format::Toml, Format::Lines]);
    let outcome = Reader::new(text, &options).and_then(|reader| {
        let mut out = Writer::new(&mut shown, to, &WriteOptions::new())?;
        match rng.u8(..3) {
            0 => stream::get(&glob, reader, &mut out, &GetOptions::new()),
            1 => stream::find(&glob, reader, &mut out, &FindOptions::new().values(true)),
            _ => stream::filter(&glob, reader, &mut out, &FilterOptions::new()),
        }?;
        out.finish()
    });
    let said = outcome.err().into_iter().chain(warnings.try_iter());
    let said = said.map(|error| format!("{error} {:?}", error.hint())).collect();
    (String::from_utf8_lossy(&shown).into_owned(), said)
}

#[test]
fn input_that_is_cut_off_anywhere_shows_no_secret() {
    for_seeds(10, |rng| {
        for (format, text) in TEXTS {
            assert!(text.contains(MARK));
            for end in 0..=text.len() {
                let (shown, said) = shown_and_said(&text.as_bytes()[..end], *format, rng);
                assert!(!(shown + &said).contains(MARK), "{:?}: {said}", &text[..end]);
            }
        }
    });
}

/// Damage can give a value another key, under which it is rightly shown. No error may show it.
#[test]
fn errors_about_damaged_input_show_no_secret() {
    for_seeds(6000, |rng| {
        let (format, text) = pick(rng, TEXTS);
        let mut text = text.as_bytes().to_vec();
        text.insert(rng.usize(..text.len()), pick(rng, b"{}[]\"'\\\xff\x01&*!=@%"));
        let (_, said) = shown_and_said(&text, format, rng);
        assert!(!said.contains(MARK), "{}: {said}", text.escape_ascii());
    });
}
