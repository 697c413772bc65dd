//! The rules for records and tables, which the command and the bindings share.

use treeglob::{
    Diff, DiffOptions, Document, Edit, ErrorKind, FlattenOptions, Format, MergeOptions,
};
use treeglob::{ReadOptions, Reader, UnflattenOptions, stream};

use crate::common::{json, written};

fn reader(text: &str, format: Format) -> Reader<'_> {
    Reader::new(text.as_bytes(), &ReadOptions::new().format(Some(format))).unwrap()
}

#[test]
fn a_merge_never_wipes_records_out() {
    for later in [vec![json("1")], vec![json("[]"), json("{}")]] {
        let edit = Edit::merge(later, &MergeOptions::new());
        for (text, format) in [("{\"a\":1}\n", Format::Jsonl), ("a\n1\n", Format::Csv)] {
            let error = stream::edit(&edit, reader(text, format), Vec::new()).unwrap_err();
            assert_eq!(error.kind(), ErrorKind::Usage);
            assert!(Document::parse(text, format).unwrap().apply(&edit).is_err());
        }
    }
}

#[test]
fn records_are_compared_with_several_documents_as_one_array() {
    let old = reader("{\"a\":1,\"t\":1}\n{\"a\":2,\"t\":2}\n", Format::Jsonl);
    let new = reader("a: 1\n---\na: 3\n", Format::Yaml);
    let diff = Diff::of_inputs(old, new, &DiffOptions::new().ignore("t".parse().ok())).unwrap();
    assert_eq!(diff.to_string(), "- [1].a = 2\n+ [1].a = 3\n");
}

#[test]
fn a_flat_table_has_paths_for_headers_and_is_restored() {
    let (record, table) = ("{\"a\":{\"b\":[1]},\"x.y\":2}\n", "a.b[0],\"[\"\"x.y\"\"]\"\n1,2\n");
    let (input, options) = (reader(record, Format::Jsonl), FlattenOptions::new().depth(Some(1)));
    assert_eq!(written(Format::Csv, |out| stream::flatten(input, out, &options)), table);
    let (input, options) = (reader(table, Format::Csv), UnflattenOptions::new());
    assert_eq!(written(Format::Jsonl, |out| stream::unflatten(input, out, &options)), record);
}

#[test]
fn an_error_gives_the_io_error_as_its_source() {
    let error = Reader::open("no such file", &ReadOptions::new()).unwrap_err();
    let source = std::error::Error::source(&error).unwrap().downcast_ref::<std::io::Error>();
    assert_eq!(source.unwrap().kind(), std::io::ErrorKind::NotFound);
}
