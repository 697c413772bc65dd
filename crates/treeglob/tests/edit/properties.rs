//! Random edits of random layouts.

use fastrand::Rng;
use treeglob::{Edit, Format, Glob, Path, Reader, Value, WriteOptions, Writer, stream};

use crate::common::{self, PLAIN, for_seeds, pick};
use crate::random::{self, Habits, Trickle};
use crate::{as_document, as_stream, options};

/// The value after the edit as JSON, which shows the order of keys and the spelling of numbers.
fn meant(edit: &Edit, value: &Value) -> Option<String> {
    let mut value = value.clone();
    edit.apply(&mut value).ok().map(|_| value.to_string())
}

fn read(text: &str, format: Format) -> String {
    format.parse(text).unwrap_or_else(|error| panic!("{error} in\n{text}")).to_string()
}

fn untidy(rng: &mut Rng) -> Habits {
    Habits { noise: pick(rng, &[0, 10, 40]), ..Habits::tidy(rng) }
}

fn any_node(rng: &mut Rng, value: &Value) -> Option<Path> {
    rng.choice(Vec::from_iter(Glob::new("**").unwrap().select(value).map(|(path, _)| path)))
}

#[test]
fn an_edit_of_json_gives_the_meant_value_however_the_text_arrives() {
    for_seeds(400, |rng| {
        let (value, (edit, words)) = (common::value(rng, 3, PLAIN), random::edit(rng));
        let text = untidy(rng).write(rng, &value).text;
        let streamed =
            as_stream(Trickle(text.as_bytes(), rng.fork()), &options(Format::Json), &edit);
        let meant = meant(&edit, &value);
        for edited in [streamed, as_document(&text, Format::Json, &edit)] {
            let edited = edited.ok();
            assert_eq!(edited.as_ref().map(|it| read(it, Format::Json)), meant, "{words}\n{text}");
            if meant == Some(value.to_string()) && words.starts_with("set") {
                assert_eq!(edited.unwrap(), text, "{words}");
            }
        }
    });
}

#[test]
fn each_record_gets_the_meant_value_on_its_own_line() {
    for_seeds(200, |rng| {
        let ((edit, words), habits) = (random::edit(rng), untidy(rng).on_one_line());
        let values: Vec<_> = (0..4).map(|_| common::value(rng, 3, PLAIN)).collect();
        let text: String = values.iter().map(|it| habits.write(rng, it).text + "\n").collect();
        // `select` takes out a record of which nothing is left.
        let goes = |value: &&Value| {
            let Some(list) = words.strip_prefix("remove ") else { return false };
            let glob = Glob::new(list).unwrap();
            let matches_root = glob.select(*value).any(|(path, _)| path.is_empty());
            list != "." && matches_root && glob.filter(*value) == **value
        };
        let staying = values.iter().filter(|value| !goes(value));
        let meant: Option<Vec<_>> = staying.map(|value| meant(&edit, value)).collect();
        let options = options(Format::Jsonl).threads(rng.usize(1..3).try_into().ok());

        let kept = as_stream(Trickle(text.as_bytes(), rng.fork()), &options, &edit).ok();
        let kept = kept.map(|it| it.lines().map(|line| read(line, Format::Json)).collect());
        assert_eq!(kept, meant, "{words}\n{text}");

        let (mut out, compact) = (Vec::new(), WriteOptions::new().compact(true));
        let mut writer = Writer::new(&mut out, Format::Json, &compact).unwrap();
        let reader = Reader::new(Trickle(text.as_bytes(), rng.fork()), &options).unwrap();
        let anew = stream::edit_to(&edit, reader, &mut writer).and_then(|_| writer.finish());
        let anew = anew.ok().map(|()| String::from_utf8(out).unwrap());
        assert_eq!(anew, meant.map(|all| format!("[{}]\n", all.join(","))), "{words}\n{text}");
    });
}

#[test]
fn slurped_records_are_edited_as_one_array() {
    for_seeds(400, |rng| {
        let (edit, words) = match rng.bool() {
            true => random::edit(rng),
            false => {
                let words = format!("remove {}", random::list(rng));
                (crate::edit(&words), words)
            }
        };
        let mut all: Value = (0..rng.usize(..5)).map(|_| common::value(rng, 2, PLAIN)).collect();
        let (text, options) = (Format::Jsonl.print(&all).unwrap(), options(Format::Jsonl));
        let edited = as_stream(Trickle(text.as_bytes(), rng.fork()), &options.slurp(true), &edit);
        let meant = edit.apply(&mut all).map(|_| Format::Jsonl.print(&all).unwrap());
        assert_eq!(edited.ok(), meant.ok(), "{words}\n{text}");
    });
}

#[test]
fn streams_and_documents_agree_on_matches_and_on_tidy_text() {
    for_seeds(400, |rng| {
        let (value, (edit, words)) = (common::value(rng, 3, PLAIN), random::edit(rng));
        let text = Habits::tidy(rng).write(rng, &value).text;
        let (reader, mut out) = (Reader::new(text.as_bytes(), &options(Format::Json)), Vec::new());
        let matched = stream::edit(&edit, reader.unwrap(), &mut out).map(|it| it.matched());
        assert_eq!(
            matched.as_ref().ok(),
            edit.apply(&mut value.clone()).ok().as_ref(),
            "{words}\n{text}"
        );
        if matched.is_ok() {
            let document = as_document(&text, Format::Json, &edit).unwrap();
            assert_eq!(String::from_utf8(out).unwrap(), document, "{words}\n{text}");
        }
    });
}

#[test]
fn text_that_a_program_wrote_stays_as_it_would_write_it() {
    for_seeds(200, |rng| {
        let (mut value, (edit, words)) = (common::value(rng, 3, PLAIN), random::edit(rng));
        let (compact, pretty) = (format!("{value}\n"), format!("{value:#}\n"));
        if edit.apply(&mut value).is_ok() {
            let compact = as_stream(compact.as_bytes(), &options(Format::Jsonl), &edit);
            assert_eq!(compact.unwrap(), format!("{value}\n"), "{words}");
            let edited = as_stream(pretty.as_bytes(), &options(Format::Json), &edit);
            assert_eq!(edited.unwrap(), format!("{value:#}\n"), "{words}\n{pretty}");
        }
    });
}

#[test]
#[cfg(feature = "jsonc")]
fn an_edit_of_jsonc_is_never_refused_and_gives_the_meant_value() {
    for_seeds(400, |rng| {
        let (value, (edit, words)) = (common::value(rng, 3, PLAIN), random::edit(rng));
        let text = Habits { has_comments: true, ..untidy(rng) }.write(rng, &value).text;
        let edited = as_document(&text, Format::Jsonc, &edit).ok();
        assert_eq!(
            edited.map(|it| read(&it, Format::Jsonc)),
            meant(&edit, &value),
            "{words}\n{text}"
        );
    });
}

#[test]
#[cfg(feature = "jsonc")]
fn an_edit_of_one_node_keeps_every_other_comment() {
    for_seeds(400, |rng| {
        let value = Value::from_iter([common::value(rng, 3, PLAIN), common::json("{}")]);
        let written = Habits { has_comments: true, ..untidy(rng) }.write(rng, &value);
        let path = any_node(rng, &value).unwrap();
        let verb = pick(rng, &["remove", "set", "insert", "append", "copy", "move"]);
        let operand = if matches!(verb, "copy" | "move") { "[1].new" } else { "[{}]" };
        let words = format!("{verb} {path} {operand}");
        let edit = crate::edit(&words);
        if meant(&edit, &value).is_none() {
            return;
        }
        let edited = as_document(&written.text, Format::Jsonc, &edit).unwrap();
        for (name, place) in &written.comments {
            let may_go = matches!(verb, "remove" | "set") && place.starts_with(path.steps())
                // A comment between a key and its value belongs to the key.
                || verb == "move" && place == path.steps();
            let is_kept =
                edited.matches(name).count() == 1 || verb == "copy" && edited.contains(name);
            assert!(is_kept || may_go, "{words} loses {name}\n{}\n{edited}", written.text);
        }
    });
}
