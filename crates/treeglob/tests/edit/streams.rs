//! Edits of inputs that are large, slow, broken or in another encoding.

use std::io::{self, Read, Write};
use std::sync::{Arc, Mutex};

use treeglob::{Format, ReadOptions, Reader, Warnings, stream};

use crate::{as_document, as_stream, edit, options};

const EACH_WAY: [&str; 4] = ["set a 0", "set b 0", "move a b", "remove a"];

#[derive(Clone, Default)]
struct Shared(Arc<Mutex<Vec<u8>>>);

impl Write for Shared {
    fn write(&mut self, text: &[u8]) -> io::Result<usize> {
        self.0.lock().unwrap().write(text)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// Gives one line for each read, and only once all earlier lines have been answered.
struct Dialogue {
    lines: usize,
    /// How much of the next line has been read.
    given: usize,
    out: Shared,
}

impl Read for Dialogue {
    fn read(&mut self, target: &mut [u8]) -> io::Result<usize> {
        let answers = self.out.0.lock().unwrap().iter().filter(|byte| **byte == b'\n').count();
        assert_eq!(answers, self.lines);
        if self.lines == 5 {
            return Ok(0);
        }
        let (line, given) = (b"{\"a\":1}\n", &mut self.given);
        let length = (&line[*given..]).read(target)?;
        *given = (*given + length) % line.len();
        self.lines += usize::from(*given == 0);
        Ok(length)
    }
}

#[test]
fn each_line_is_answered_before_the_next_is_read() {
    for (words, format) in EACH_WAY.iter().flat_map(|it| [(it, None), (it, Some(Format::Jsonl))]) {
        let (out, options) = (Shared::default(), ReadOptions::new().format(format));
        let input = Dialogue { lines: 0, given: 0, out: out.clone() };
        let reader = Reader::new(input, &options.threads(4.try_into().ok())).unwrap();
        assert!(stream::edit(&edit(words), reader, out).unwrap().matched());
    }
}

/// A thousand are more than one thread takes at a time.
fn many_records(count: usize) -> String {
    (0..count).map(|id| format!("{{\"id\":{id},\"a\":{{\"pad\":\"{:600}\"}}}}\n", "")).collect()
}

#[test]
fn threads_keep_the_order_of_records() {
    let text = many_records(2_500);
    for (words, old, new) in [("set a.x 1", "\"}}", "\",\"x\":1}}"), ("move a b", "\"a\"", "\"b\"")]
    {
        let options = options(Format::Jsonl).threads(3.try_into().ok());
        assert!(
            as_stream(text.as_bytes(), &options, &edit(words)).unwrap() == text.replace(old, new)
        );
    }
}

#[test]
fn an_error_names_its_line_and_record_and_follows_all_earlier_output() {
    let good = many_records(1_500) + "\n";
    for (bad, path) in [("{\"a\":5}\n", Some("[1500].a")), ("{\"a\":{}\n", None)] {
        let (text, mut out) = ([&good, bad, &good].concat(), Vec::new());
        let reader =
            Reader::new(text.as_bytes(), &options(Format::Jsonl).threads(3.try_into().ok()));
        let error = stream::edit(&edit("set a.pad 1"), reader.unwrap(), &mut out).unwrap_err();
        assert_eq!(error.line(), Some(1_502));
        assert_eq!(error.path().map(ToString::to_string).as_deref(), path);
        assert!(out == good.replace(&format!("\"{:600}\"", ""), "1").as_bytes());
    }
}

#[test]
fn a_record_cannot_be_nested_past_the_limit() {
    let deep = ["[".repeat(1000), "]".repeat(1000)].concat();
    for words in [format!("set a {deep}"), format!("set b {deep}")] {
        let error = as_stream(&b"{\"a\":1}"[..], &options(Format::Jsonl), &edit(&words));
        assert_eq!(error.unwrap_err().kind(), treeglob::ErrorKind::Limit);
    }
}

#[test]
fn the_encoding_stays() {
    let utf16 = |text: &str| text.encode_utf16().flat_map(u16::to_be_bytes).collect::<Vec<_>>();
    for encode in [utf16, |text: &str| text.into()] {
        for (format, words) in [Format::Json, Format::Jsonl]
            .into_iter()
            .flat_map(|it| EACH_WAY.map(|words| (it, words)))
        {
            let text = "{\"a\":1,\"é\":\"😀\"}\r\n";
            let (input, mut out) = (encode(&format!("\u{FEFF}{text}")), Vec::new());
            stream::edit(
                &edit(words),
                Reader::new(&input[..], &options(format)).unwrap(),
                &mut out,
            )
            .unwrap();
            let wanted = as_document(text, format, &edit(words)).unwrap();
            assert_eq!(out, encode(&format!("\u{FEFF}{wanted}")), "{words}");
        }
    }
}

#[test]
fn slurped_records_keep_their_text() {
    let (text, options) =
        ("{\"n\": 1}\r\n\r\n{ \"n\":2 }\r\n{\"n\": 3}", options(Format::Jsonl).slurp(true));
    let edited = |words| as_stream(text.as_bytes(), &options, &edit(words)).unwrap();
    assert_eq!(edited("remove [n=1]"), "\r\n{ \"n\":2 }\r\n{\"n\": 3}");
    assert_eq!(edited("set [-1].n 0"), text.replace('3', "0"));
    assert_eq!(edited("append . {\"n\":4}"), format!("{text}\r\n{{\"n\": 4}}\r\n"));
    assert_eq!(edited("insert [0] {\"n\":0}"), format!("{{\"n\": 0}}\r\n{text}"));
}

#[test]
fn a_node_that_is_spared_gets_one_warning() {
    let warnings = Arc::new(Mutex::new(Vec::new()));
    let heard = warnings.clone();
    let listener = Warnings::to(move |warning| heard.lock().unwrap().push(warning.path().cloned()));
    let text = "{\"a\":{\"k\":1}}\n".repeat(3);
    let edited = as_stream(
        text.as_bytes(),
        &options(Format::Jsonl).warnings(listener),
        &edit("set a,!a.k 0"),
    );
    assert_eq!(edited.unwrap(), text);
    assert_eq!(*warnings.lock().unwrap(), ["a".parse().ok()]);
}
