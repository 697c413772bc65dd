use treeglob::{
    Arrays, Delimiter, FlattenOptions, Format, Glob, ReadOptions, Reader, UnflattenOptions, stream,
};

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
