//! JSON Lines that is large enough to be shared among threads.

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
