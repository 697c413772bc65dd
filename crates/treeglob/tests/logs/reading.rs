use std::num::NonZeroUsize;

use treeglob::stream::{self, FindOptions, GetOptions};
use treeglob::{Document, Edit, Format, Glob, ReadOptions, Reader, Setting};

use crate::common::written;
use crate::{Edited, Trickle};

fn as_log() -> ReadOptions {
    ReadOptions::new().format(Some(Format::Log))
}

fn objects(text: &[u8]) -> Vec<String> {
    let reader = Reader::new(Trickle(text, 3), &as_log()).unwrap();
    reader.into_iter().map(|object| object.unwrap().to_string()).collect()
}

fn detected(text: &str, options: &ReadOptions) -> Option<Format> {
    let formats = [1, usize::MAX].map(|size| {
        Reader::new(Trickle(text.as_bytes(), size), options).ok().map(|reader| reader.format())
    });
    assert_eq!(formats[0], formats[1], "{text:?}");
    formats[0]
}

#[test]
fn usual_logs_are_detected() {
    for text in [
        "Jan 02 03:04:05 box api[71]: {\"a\":1}\n",
        "Jan  2 03:04:05 box systemd[1]: Started api.\n",
        "-- Logs begin at Mon --\nJan 02 03:04:05 box api: {\"a\":1}\n",
        "2024-01-02T03:04:05.678Z stdout F {\"a\":1}\n",
        "2024-01-02T03:04:05: {\"a\":1}\n",
        "2024-01-02 03:04:05,678 - app - started\n",
        "0|api    | {\"a\":1}\n",
        "\x1b[36mapi-1  |\x1b[0m starting\n",
        "Attaching to api-1\napi-1  | {\"a\":1}\n",
        "INFO:root:{\"a\":1}\n",
        "info {\"a\":1}\n",
        "info: {\"a\":1}\nwarn: b\ninfo: c\n",
        "INFO sent a=1\n",
        "INFO: a\nINFO: b\n",
        "[main] {\"a\":1}\n",
        "[1234] INFO up\n",
        "[2024-01-02 03:04:05] up\n",
        "event: a\ndata: {\"a\":1}\n\nevent: a\n",
        "time=\"2024-01-02T03:04:05Z\" level=info msg=up\n",
        "10.0.0.1 - - [02/Jan/2024:03:04:05 +0000] \"GET / HTTP/1.1\" 200\n",
    ] {
        assert_eq!(detected(text, &ReadOptions::new()), Some(Format::Log), "{text:?}");
    }
}

#[test]
fn other_formats_are_not_taken_for_logs() {
    for (text, format) in [
        ("{\"a\":1}\ntext\n", Some(Format::Json)),
        ("[1] {\"a\":1}\n", Some(Format::Json)),
        ("// a = b\n{}\n", Some(Format::Jsonc)),
        ("[a, b]\n", Some(Format::Json)),
        ("time: 12:00:00\nlevel: INFO\n", Some(Format::Yaml)),
        ("data: {\"a\":1}\n\nother: 1\n", Some(Format::Yaml)),
        ("a: 1\na: 2\n", Some(Format::Yaml)),
        ("a: {\"b\":1}\n---\na: 2\n", Some(Format::Yaml)),
        ("2024-01-02: holiday\n", Some(Format::Yaml)),
        ("Display name: INFO {\"a\":1}\n", Some(Format::Yaml)),
        ("- 12:00:00 INFO\n", Some(Format::Yaml)),
        ("time=12:00:00 # a=b\n", Some(Format::Toml)),
        ("level=\"INFO a=b\"\n", Some(Format::Toml)),
        ("[log] # {\"a\"\nlevel = 1\n", Some(Format::Toml)),
        ("time,body\n2024-01-02 03:04:05,\"{\"\"a\"\":1}\"\n", None),
    ] {
        for expects in [false, true] {
            assert_eq!(detected(text, &ReadOptions::new().expect_log(expects)), format, "{text:?}");
        }
    }
}

#[test]
fn plain_text_is_a_log_only_where_one_is_expected() {
    for text in [
        "retry, with token=1\n",
        "token=abc user=ann\n",
        "token=abc\n",
        "[main] up\n",
        "12:00:00: up\n",
        "\"a\": 1\n12:00:00 up\n",
        "a: 1\n---\n12:00:00 up\n",
    ] {
        assert_ne!(detected(text, &ReadOptions::new()), Some(Format::Log), "{text:?}");
        for options in
            [ReadOptions::new().expect_log(true), ReadOptions::new().name(Some("a.log.1".into()))]
        {
            assert_eq!(detected(text, &options), Some(Format::Log), "{text:?}");
        }
    }
}

#[test]
fn a_broken_object_takes_its_indented_and_closing_lines_with_it() {
    let log =
        b"a {\n  \"x\": oops,\n  \"in\": {\"b\":1},\n\n  \"c\": [\n] } {\"b\":2}\nb {\"b\":3}\n";
    assert_eq!(objects(log), [r#"{"b":3}"#]);
    assert_eq!(objects(b"{\"a\":\n{\"b\":1}\n}\n"), [r#"{"b":1}"#]);
    assert_eq!(
        objects(b"{\"a\":[\n[api] {\"b\":1}\n{\"a\":\n12 INFO {\"b\":2}"),
        [r#"{"b":1}"#, r#"{"b":2}"#]
    );
    assert_eq!(
        objects(b"{\n\"a\": [\n1,\n2\n]\n}{\n\n \"b\": 1}"),
        [r#"{"a":[1,2]}"#, r#"{"b":1}"#]
    );
}

#[test]
fn stray_bytes_in_strings_are_read_and_kept() {
    let log = b"x {\"a\":\"\xff\t\\x41\xef\xb7\x91ff\",\"b\":1} \xfe\n";
    assert_eq!(objects(log), ["{\"a\":\"\u{fffd}\\t\\\\x41\u{fdd1}ff\",\"b\":1}"]);
    let rename = Edit::move_to(&Glob::new("a").unwrap(), "c", &Default::default()).unwrap();
    let wanted = b"x {\"c\":\"\xff\t\\x41\xef\xb7\x91ff\",\"b\":1} \xfe\n";
    assert_eq!(Edited::of(&rename, log, as_log(), 5).bytes, wanted);
}

#[test]
fn an_edit_stops_before_a_broken_object_and_warns_of_a_lone_brace() {
    let log = b"x {\"a\":1} {\n  a: 1\ny {\"a\":2,\"secret\n{\"a\":3}\n";
    let result = Edited::of(&Edit::set(&Glob::new("a").unwrap(), 0), log, as_log(), 4);
    assert_eq!(result.text(), "x {\"a\":0} {\n  a: 1\ny ");
    assert_eq!(result.error.unwrap(), "line 3, column 3: this object is broken or cut off");
    assert!(matches!(&result.warnings[..], [one] if one.starts_with("line 1, column 11: this {")));
}

#[test]
fn an_error_of_an_edit_names_the_line_of_its_object() {
    let set = Edit::set(&Glob::new("a.b").unwrap(), 0);
    let result = Edited::of(&set, b"x {\"a\":{}}\nyy {\"a\":1}\n", as_log(), 100);
    assert!(result.error.unwrap().starts_with("line 2, column 4: a"));
}

#[test]
fn select_removes_whole_objects_and_leaves_the_text() {
    let mut log = Document::parse("a {\"n\":1} b\nc {\"n\":2}\n", Format::Log).unwrap();
    assert!(log.remove("select(n=1)").unwrap());
    assert_eq!(log.as_str(), "a  b\nc {\"n\":2}\n");
}

#[test]
fn queries_give_the_same_results_on_any_number_of_threads() {
    let line = |n| format!("12:00:00 {{\"n\":{n},\n \"pad\":\"{}\"}} end\n", "x".repeat(100));
    let log: String = (0..8000).map(line).collect();
    let wanted: String = (0..8000).map(|n| format!("{n}\n")).collect();
    let glob = Glob::new("n").unwrap();
    for threads in [1, 3] {
        let options = as_log().threads(NonZeroUsize::new(threads));
        let reader = || Reader::new(log.as_bytes(), &options).unwrap();
        let got =
            written(Format::Log, |writer| stream::get(&glob, reader(), writer, &GetOptions::new()));
        assert!(got == wanted);
        let found = written(Format::Json, |writer| {
            stream::find(&glob, reader(), writer, &FindOptions::new())
        });
        assert!(found == "n\n".repeat(8000));
    }
}

#[test]
fn an_error_on_a_line_of_text_offers_the_format() {
    for text in ["plain", "[INFO] up", "2024-01-02 up", "200 OK"] {
        let json = format!("{{\"a\":1}}\n{text}\n");
        let reader = Reader::new(json.as_bytes(), &ReadOptions::new()).unwrap();
        let error = reader.into_iter().find_map(Result::err).unwrap();
        assert_eq!(error.advice().unwrap().setting(), Some(Setting::LogInput), "{text}");
    }
}
