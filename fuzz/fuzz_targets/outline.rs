//! Any bytes are an error or a tree as an outline, and that tree reads back as it is written.
#![no_main]

use treeglob::{Format, ReadOptions, Reader};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let reader = Reader::new(bytes, &ReadOptions::new().format(Some(Format::Outline)));
    let Ok(tree) = reader.and_then(Reader::into_value) else { return };
    let text = Format::Outline.print(&tree).unwrap();
    assert_eq!(Format::Outline.parse(&text).unwrap(), tree, "{text:?}");
});
