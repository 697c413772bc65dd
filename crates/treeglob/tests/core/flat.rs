use treeglob::{
    Arrays, Delimiter, FlattenOptions, Format, Glob, ReadOptions, Reader, UnflattenOptions, stream,
};
use treeglob::{ErrorKind, WriteOptions, Writer};

use crate::common::naive::List;
use crate::common::{AWKWARD, PLAIN, for_seeds, pick, value, written};
use crate::paths::DELIMITERS;

#[test]
fn unflatten_undoes_flatten_under_every_option() {
    for_seeds(2000, |rng| {
        let words = pick(rng, &[PLAIN, AWKWARD]);
        let text = format!("{}\n", value(rng, 3, words));
        let delimiter: Delimiter = pick(rng, DELIMITERS).parse().unwrap();
        let arrays = pick(rng, &[Arrays::Brackets, Arrays::Dots, Arrays::Keep]);
        let options = FlattenOptions::new()
            .arrays(arrays)
            .depth(pick(rng, &[None, None, None, Some(0), Some(1), Some(2)]))
            .keep((rng.u8(..3) == 0).then(|| Glob::new(&List::random(rng).to_string()).unwrap()))
            .delimiter(delimiter.clone());
        let back =
            UnflattenOptions::new().delimiter(delimiter).arrays(rng.bool().then_some(arrays));

        let (format, flatten) = match rng.u8(..3) {
            0 => (Format::Lines, stream::flatten as fn(Reader, &mut treeglob::Writer, &_) -> _),
            1 => (Format::Json, stream::flatten as _),
            _ => (Format::Json, stream::flatten_to_entries as _),
        };
        let open =
            |text, format| Reader::new(text, &ReadOptions::new().format(Some(format))).unwrap();
        let flat =
            written(format, |out| flatten(open(text.as_bytes(), Format::Json), out, &options));
        // JSONC is flattened as a value, and JSON as a stream.
        assert_eq!(
            flat,
            written(format, |out| flatten(open(text.as_bytes(), Format::Jsonc), out, &options))
        );
        let restored = written(Format::Json, |out| {
            stream::unflatten(open(flat.as_bytes(), format), out, &back)
        });
        assert_eq!(restored, text, "{flat} with {options:?}");
    });
}

fn unflattened(text: &str, format: Format, options: &UnflattenOptions) -> treeglob::Result<String> {
    let reader = Reader::new(text.as_bytes(), &ReadOptions::new().format(Some(format)))?;
    let mut out = Vec::new();
    let mut writer = Writer::new(&mut out, Format::Json, &WriteOptions::new().compact(true))?;
    stream::unflatten_renamed(reader, &mut writer, options, str::to_uppercase)?;
    writer.finish()?;
    Ok(String::from_utf8(out).unwrap())
}

#[test]
fn nested_keys_are_expanded_and_renamed_in_every_flat_form() {
    let nested = UnflattenOptions::new().nested(true);
    for (text, format) in [
        (r#"{"a": {"b.c": 1}, "a.b.d": {}}"#, Format::Json),
        (r#"[[["a"], {"b.c": 1}], [["a", "b", "d"], {}]]"#, Format::Json),
        ("a = {\"b.c\": 1}\na.b.d = {}\n", Format::Lines),
    ] {
        let restored = unflattened(text, format, &nested).unwrap();
        assert_eq!(restored, "{\"A\":{\"B\":{\"C\":1,\"D\":{}}}}\n");
    }
    assert_eq!(unflattened("a.b\n1\n", Format::Csv, &nested).unwrap(), "[{\"A\":{\"B\":1}}]\n");
}

#[test]
fn keys_that_fall_together_are_a_conflict() {
    let nested = UnflattenOptions::new().nested(true);
    for (text, path) in
        [(r#"{"x.a": 1, "x.A": 2}"#, "x.A"), (r#"{"x": {"a": 1, "a.b": 2}}"#, "x.a.b")]
    {
        let error = unflattened(text, Format::Json, &nested).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Conflict);
        assert_eq!(error.path().unwrap().to_string(), path);
    }
}
