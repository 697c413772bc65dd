//! What is written means the same to PyYAML, ruamel.yaml and go-yaml, or there is a warning.

use std::sync::mpsc;

use treeglob::{Format, ReadOptions, Reader, Warnings, WriteOptions, Writer, stream};

use crate::common::json;
use crate::words::edit;

/// The text that `write` makes, and the warnings that it gives.
fn with_warnings(write: impl FnOnce(Warnings, &mut Vec<u8>)) -> (String, Vec<String>) {
    let (sender, warnings) = mpsc::channel();
    let mut text = Vec::new();
    write(Warnings::to(move |warning| sender.send(warning.to_string()).unwrap()), &mut text);
    (String::from_utf8(text).unwrap(), warnings.try_iter().collect())
}

fn edited(text: &str, words: &str, slurp: bool) -> (String, Vec<String>) {
    with_warnings(|warnings, out| {
        let options = ReadOptions::new().format(Some(Format::Yaml)).slurp(slurp).warnings(warnings);
        stream::edit(&edit(words), Reader::new(text.as_bytes(), &options).unwrap(), out).unwrap();
    })
}

fn written(value: &str, options: WriteOptions) -> (String, Vec<String>) {
    with_warnings(|warnings, out| {
        let mut writer = Writer::new(out, Format::Yaml, &options.warnings(warnings)).unwrap();
        writer.write(&json(value)).and_then(|()| writer.finish()).unwrap();
    })
}

#[test]
fn strings_that_one_reader_takes_for_a_number_or_a_time_are_quoted() {
    for text in
        ["1e_3", "1e3_", "0_x1", "0_o7", "0b-1", "0o+7", "+_", "-_.5", "2001-1-2 3:4:5,6", "0X_1F"]
    {
        assert_eq!(Format::Yaml.print(&text.into()).unwrap(), format!("\"{text}\"\n"));
    }
}

#[test]
fn a_bare_date_or_word_stays_bare_only_for_another_of_its_type() {
    for (old, new, is_bare) in [
        ("2024-01-02", "2024-02-29", true),
        ("2024-01-02", "2024-12-31 23:59:59.5 +01:00", true),
        ("2024-01-02", "2024-13-45", false),
        ("2024-01-02", "2100-02-29", false),
        ("2024-01-02", "0000-01-01", false),
        ("2024-01-02", "2024-1-2", false),
        ("2024-01-02", "2024-01-02T24:00:00Z", false),
        ("2024-01-02", "2024-01-02T23:59:60Z", false),
        ("2024-1-2", "2024-01-02", false),
        ("yes", "Off", true),
        ("yEs", "no", false),
    ] {
        let found = edited(&format!("a: {old}\n"), &format!("set a \"{new}\""), false).0;
        let quote = if is_bare { "" } else { "\"" };
        assert_eq!(found, format!("a: {quote}{new}{quote}\n"));
    }
}

#[test]
fn a_new_key_among_numbers_is_bare_only_if_it_is_an_integer() {
    for (key, spelled) in
        [("404", "404"), ("1.10", "\"1.10\""), ("1e3", "\"1e3\""), ("-0", "\"-0\"")]
    {
        let added = edited("200: ok\n", &format!("set [\"{key}\"] 1"), false).0;
        assert_eq!(added, format!("200: ok\n{spelled}: 1\n"));
        let renamed = edited("200: ok\n", &format!("move 200 [\"{key}\"]"), false).0;
        assert_eq!(renamed, format!("{spelled}: ok\n"));
    }
}

#[test]
fn an_exponent_is_respelled_on_request_and_else_warned_of() {
    let numbers = "[1.5e-7,1e-5,1.5E3,10]";
    let respelled = written(numbers, WriteOptions::new().respell_exponents(true));
    assert_eq!(respelled, ("- 1.5e-7\n- 1.0e-5\n- 1.5e+3\n- 10\n".into(), vec![]));
    let warning = "[1]: this number keeps its spelling, which PyYAML reads as a string";
    let kept = written(numbers, WriteOptions::new());
    assert_eq!(kept, ("- 1.5e-7\n- 1e-5\n- 1.5E3\n- 10\n".into(), vec![warning.into()]));
    assert_eq!(edited("[1, 2]\n", "set [1] 1e-5", false).1, [warning]);
    assert_eq!(edited("a: 1e-5\n", "copy a b", false).1, [""; 0]);
}

#[test]
fn a_line_end_after_a_block_scalar_that_had_none_gives_a_warning() {
    for (text, words, slurp, warns) in [
        ("a: 1\nb: |\n  x", "set c 1", false, true),
        ("a: 1\nb: >+\n  x  ", "set c 1", false, true),
        ("a: 1\nb: |\n  x", "append . 1", true, true),
        ("a: {}\nb: |\n  x", "move b a.b", false, true),
        ("a: 1\nb: |\n  x", "set a 2", false, false),
        ("a: 1\nb: |\n  x", "move b c", false, false),
        ("a: 1\nb: |\n  x", "remove b", false, false),
        ("a: 1\nb: |\n  x", "set b \"y\\n\"", false, false),
        ("a: 1\nb: |-\n  x", "set c 1", false, false),
        ("a: 1\nb: |\n  x\n", "set c 1", false, false),
        ("a: 1\nb: |\n  x\n# end", "set c 1", false, false),
    ] {
        let (new, warnings) = edited(text, words, slurp);
        let is_right =
            |warning: &String| warning.starts_with("line 2, column 4: this block scalar");
        assert_eq!(warnings.len(), usize::from(warns), "{words} on {text:?} gave {new:?}");
        assert!(warnings.iter().all(is_right), "{warnings:?}");
    }
}
