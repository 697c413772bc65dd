//! Input that is large enough to be shared among threads.

use std::fs::{self, File};
use std::io::{self, Read, Seek, Write};
use std::num::NonZeroUsize;

use treeglob::stream::{self, FindOptions};
use treeglob::{Format, Glob, ReadOptions, Reader, WriteOptions, Writer};

#[test]
fn output_is_in_order_up_to_the_line_that_an_error_names() {
    let record =
        |n: usize| format!("{{\"n\": {n}, \"pad\": \"{}\"}}\n\n", "x".repeat(n * n % 3001));
    let long = format!("{{\"n\": 2000, \"pad\": \"{}\"}}\n", "x".repeat(1 << 21));
    let (before, after) = ((0..2000).map(record), (2001..3000).map(record));
    let text: String = before.chain([long]).chain(after).chain(["{\"n\": }\n".into()]).collect();
    let text = text.repeat(2);

    let options = ReadOptions::new().format(Some(Format::Jsonl)).threads(NonZeroUsize::new(4));
    let (reader, mut found) = (Reader::new(text.as_bytes(), &options).unwrap(), Vec::new());
    let mut out = Writer::new(&mut found, Format::Lines, &WriteOptions::new()).unwrap();
    let (glob, values) = (Glob::new("n").unwrap(), FindOptions::new().values(true));
    let error = stream::find(&glob, reader, &mut out, &values).unwrap_err();
    drop(out);

    assert_eq!((error.line(), error.column()), (Some(6000), Some(7)));
    let expected: String = (0..3000).map(|n| format!("[{n}].n = {n}\n")).collect();
    assert!(found == expected.as_bytes());
}

/// Changes the length of a file once a part of it has been read.
struct Resizing {
    file: File,
    change: Option<Box<dyn FnOnce() + Send>>,
}

impl Read for Resizing {
    fn read(&mut self, target: &mut [u8]) -> io::Result<usize> {
        if self.file.stream_position()? > 1 << 20
            && let Some(change) = self.change.take()
        {
            change();
        }
        self.file.read(target)
    }
}

#[test]
fn a_file_that_shrinks_or_grows_is_read_as_far_as_it_goes() {
    let text = format!("[{}]\n", vec![r#"{"id": 1, "tags": ["a"]}"#; 200_000].join(","));
    let count = |change: fn(File)| {
        let file = tempfile::NamedTempFile::with_suffix(".json").unwrap();
        fs::write(&file, &text).unwrap();
        let writable = File::options().append(true).open(&file).unwrap();
        let change = Some(Box::new(move || change(writable)) as _);
        let options = ReadOptions::new().threads(NonZeroUsize::new(3));
        let reader = Reader::open_through(&file, &options, |file| Resizing { file, change })?;
        let mut out = Writer::new(io::sink(), Format::Json, &WriteOptions::new())?;
        stream::find(&Glob::new("[*].id")?, reader, &mut out, &FindOptions::new())
    };
    let grown = count(|mut file| file.write_all(br#"[{"id": 2}]"#).unwrap());
    assert_eq!(grown.unwrap().results(), 200_001);
    for shrink in
        [|file: File| file.set_len(0).unwrap(), |file: File| file.set_len(3 << 20).unwrap()]
    {
        assert!(count(shrink).unwrap_err().message().contains("the input ends"));
    }
}
