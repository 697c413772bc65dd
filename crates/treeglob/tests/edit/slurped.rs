//! Several documents that are edited as one array stay several documents, with their layout.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use treeglob::{ErrorKind, Format, Warnings};

use crate::{as_stream, edit, options};

#[track_caller]
fn check(format: Format, cases: &[(&str, &str, &str)]) {
    for (before, words, after) in cases {
        for end in ["\n", "\r\n"] {
            let (before, options) = (before.replace('\n', end), options(format).slurp(true));
            let found = as_stream(before.as_bytes(), &options, &edit(words)).unwrap();
            assert_eq!(found, after.replace('\n', end), "{words} in {before:?}");
        }
    }
}

#[test]
fn yaml_documents_come_and_go_with_their_markers() {
    let two = "# top\nk: a # one\n# between\n---\nk: 'b'\n";
    check(
        Format::Yaml,
        &[
            (two, "set [k=b].k \"c\"", &two.replace("'b'", "'c'")),
            (two, "remove [k=b]", "# top\nk: a # one\n# between\n"),
            (two, "remove [0]", "# top\n# between\n---\nk: 'b'\n"),
            (two, "append . {\"k\":1}", &format!("{two}---\nk: 1\n")),
            (two, "insert [0] {\"k\":1}", &two.replace("k: a", "k: 1\n---\nk: a")),
            ("a: 1\n---\n---\na: 2\n", "remove [1]", "a: 1\n---\na: 2\n"),
        ],
    );
}

#[test]
fn json_documents_come_and_go_with_their_lines() {
    let two = "{\"a\": 1}\n{\n  \"a\": 2\n}\n";
    check(
        Format::Json,
        &[
            (two, "set [1].a 3", &two.replace('2', "3")),
            (two, "remove [0]", "{\n  \"a\": 2\n}\n"),
            (two, "insert [0] {\"b\":0}", &format!("{{\"b\": 0}}\n{two}")),
            ("1 2 3\n", "remove [1]", "1 \n3\n"),
        ],
    );
    check(Format::Jsonl, &[("{\"a\": 1}\n2\n", "set . [{\"b\":1},3]", "{\"b\":1}\n3\n")]);
}

#[test]
fn a_toml_text_stays_one_document() {
    check(Format::Toml, &[("a = 1 # c\n", "set [0].a 2", "a = 2 # c\n")]);
    let options = options(Format::Toml).slurp(true);
    let error = as_stream(&b"a = 1\n"[..], &options, &edit("append . {}")).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Unsupported);
}

#[test]
fn reading_back_repeats_no_warning() {
    for (slurp, words) in [(false, "set c 1"), (true, "set [0].c 1"), (true, "append . 1")] {
        let count = Arc::new(AtomicUsize::new(0));
        let counter = Arc::clone(&count);
        let warnings = Warnings::to(move |_| _ = counter.fetch_add(1, Ordering::Relaxed));
        let options = options(Format::Yaml).slurp(slurp).warnings(warnings);
        as_stream("a:\n  b:\u{A0}1\n".as_bytes(), &options, &edit(words)).unwrap();
        assert_eq!(count.load(Ordering::Relaxed), 1, "{words}");
    }
}

#[test]
#[cfg(all(feature = "csv", feature = "jsonc"))]
fn the_summary_counts_what_was_read() {
    use treeglob::{Reader, WriteOptions, Writer, stream};

    for (format, text, count) in [
        (Format::Yaml, "a: 1\n---\na: 2\n", 2),
        (Format::Yaml, "", 0),
        (Format::Toml, "a = 1\n", 1),
        (Format::Csv, "a,b\n1,2\n\n3,4\n5,6\n", 3),
        (Format::Jsonc, "{\"a\": 1} // c\n", 1),
        (Format::Json, "{\"a\": 1} {\"a\": 2}", 2),
        (Format::Jsonl, "{\"a\": 1}\n{\"a\": 2}\n", 2),
        (Format::Lines, "a = 1\n", 1),
    ] {
        for (slurp, words) in [false, true].into_iter().flat_map(|slurp| {
            ["set **.a 0", "remove **.a", "move **.a **.c"].map(|words| (slurp, words))
        }) {
            let reader = || Reader::new(text.as_bytes(), &options(format).slurp(slurp)).unwrap();
            let mut writer = Writer::new(Vec::new(), Format::Json, &WriteOptions::new()).unwrap();
            let counts = [
                stream::edit(&edit(words), reader(), Vec::new()).unwrap().documents(),
                stream::edit_to(&edit(words), reader(), &mut writer).unwrap().documents(),
            ];
            assert_eq!(counts, [if slurp { 1 } else { count }; 2], "{words}, {format}, {slurp}");
        }
    }
}
