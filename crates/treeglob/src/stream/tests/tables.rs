//! Checks that tables which are read and written on tokens are those of the values.

use std::cell::Cell;
use std::num::NonZeroUsize;
use std::sync::mpsc;

use fastrand::Rng;

use super::{Case, collecting_warnings, open};
use crate::common::{AWKWARD, for_seeds, pick, value};
use crate::stream::engine::pass;
use crate::stream::{self, FilterOptions, FindOptions, GetOptions};
use crate::{
    CsvOptions, EmptyCells, Format, Glob, Map, ReadOptions, Reader, Value, WriteOptions, Writer,
};

/// Runs an operation, and returns its output or its error. A writer that allows NaN makes it work on
/// values.
fn output(
    operation: u8,
    glob: &Glob,
    reader: Reader<'_>,
    format: Format,
    options: &WriteOptions,
    on_values: bool,
) -> Result<String, String> {
    let mut text = Vec::new();
    let mut writer = Writer::new(&mut text, format, &options.clone().allow_nan(on_values)).unwrap();
    let outcome = match operation {
        0 => stream::filter(glob, reader, &mut writer, &FilterOptions::new()),
        1 => stream::get(glob, reader, &mut writer, &GetOptions::new()),
        2 => stream::convert(reader, &mut writer, &Default::default()).map(|()| Default::default()),
        _ => stream::find(glob, reader, &mut writer, &FindOptions::new().values(true)),
    };
    outcome
        .and_then(|_| writer.finish())
        .map_err(|error| format!("{:?}: {}", error.line(), error.message()))?;
    Ok(String::from_utf8(text).unwrap())
}

/// Records that mostly have the same keys, as those of a table do.
fn similar_records(rng: &mut Rng) -> String {
    let record = |_| {
        let keys =
            ["a", "b", "c\"", "d"].into_iter().filter(|_| rng.u8(..8) > 0).collect::<Vec<_>>();
        let mut members = Vec::from_iter(
            keys.into_iter().map(|key| (key, value(rng, usize::from(key == "d"), AWKWARD))),
        );
        if rng.u8(..6) == 0 {
            rng.shuffle(&mut members);
        }
        format!("{}\n", Value::from(Map::from_iter(members)))
    };
    (0..40).map(record).collect()
}

#[test]
fn rows_are_written_as_values_would_be() {
    let long_tables = Cell::new(0);
    for_seeds(800, |rng| {
        let mut case = Case::random(rng);
        if rng.bool() {
            case.text = similar_records(rng);
            case.glob = pick(rng, &[".", ".", "*, !b"]).parse().unwrap();
        }
        let csv = CsvOptions::default()
            .no_header(rng.u8(..8) == 0)
            .no_quotes(rng.u8(..8) == 0)
            .comment((rng.u8(..8) == 0).then_some('#'));
        let (operation, format) =
            (rng.u8(..3), pick(rng, &[Format::Csv, Format::Tsv, Format::Table]));
        let options = WriteOptions::new().csv(csv);
        let [streamed, built] = [false, true].map(|on_values| {
            output(operation, &case.glob, case.reader(), format, &options, on_values)
        });
        assert_eq!(streamed, built, "{}\n{}", case.glob, case.text);
        long_tables
            .set(long_tables.get() + usize::from(built.is_ok_and(|it| it.lines().count() > 30)));
    });
    assert!(long_tables.get() > 150, "{long_tables:?}");
}

#[test]
fn rows_are_read_as_values_would_be() {
    const HEADERS: &[&str] = &[
        "a,b,c",
        "a,b.x,b.y",
        "b.x,a,b.y",
        "a,a,c",
        "a[0],a[1],b",
        "a,a.b,c",
        "a,b,",
        "\"a\"\"\",é,c",
    ];
    const CELLS: &[&str] = &[
        "",
        "",
        "1",
        "-2.50",
        "007",
        "true",
        "[]",
        "x",
        " y",
        "é",
        "'=1",
        "\"a,\"\"\n\"",
        "5\" x",
        "\\",
        "\"\"",
        "\"x\" \"y",
        "\"\r\"",
        "\t",
    ];
    let valid = Cell::new(0);
    for_seeds(800, |rng| {
        let end = pick(rng, &["\n", "\r\n"]);
        let mut text = [pick(rng, HEADERS), end].concat();
        for _ in 0..rng.usize(..20) {
            let width = if rng.u8(..30) == 0 { rng.usize(..5) } else { 3 };
            text += &(Vec::from_iter((0..width).map(|_| pick(rng, CELLS))).join(",") + end);
        }
        let empty =
            pick(rng, &[EmptyCells::Null, EmptyCells::Null, EmptyCells::String, EmptyCells::Omit]);
        let csv = CsvOptions::default().strings(rng.u8(..4) == 0).empty(empty);
        let options = ReadOptions::new()
            .format(Some(Format::Csv))
            .csv(csv)
            .threads(NonZeroUsize::new(rng.usize(..4)));
        let glob = pick(rng, &[".", "*, !a", "b", "select(c=1)", "**"]).parse().unwrap();
        let (operation, read_size) = (rng.u8(..4), pick(rng, &[1, 7, 50, 1 << 20]));
        let format = pick(rng, &[Format::Json, Format::Jsonl, Format::Csv]);
        let [streamed, built] = [false, true].map(|on_values| {
            output(
                operation,
                &glob,
                open(text.as_bytes(), read_size, &options),
                format,
                &WriteOptions::new(),
                on_values,
            )
        });
        assert_eq!(streamed, built, "{glob}\n{text}");
        valid.set(valid.get() + usize::from(built.is_ok()));
    });
    assert!(valid.get() > 400, "{valid:?}");
}

#[test]
fn threads_read_any_text_as_one_thread_does() {
    const PIECES: &[&[u8]] =
        &[b"x", b"1", b"S", b"S", b"\n", b"\n", b"\r\n", b"\"", b"\"\"", b"S\"aS\n\"S", b" "];
    const RARE: &[&[u8]] = &[b"\r", b"\xc3\xa9", b"\xe9", b"#"];
    let long_tables = Cell::new(0);
    for_seeds(1000, |rng| {
        let (format, separator) = pick(rng, &[(Format::Csv, b','), (Format::Tsv, b'\t')]);
        let mut text = b"aSbScSdSeSfSgSh\n".to_vec();
        for _ in 0..rng.usize(..150) {
            match rng.u8(..40) {
                0 => text.extend(pick(rng, RARE)),
                1..10 => text.extend(pick(rng, PIECES)),
                _ => text.extend(pick(rng, &[&b"xSy\n"[..], b"2", b"\"q\"S3\r\n"])),
            }
        }
        text.iter_mut().filter(|byte| **byte == b'S').for_each(|byte| *byte = separator);
        let csv = CsvOptions::default()
            .no_header(rng.u8(..8) == 0)
            .no_quotes(rng.u8(..8) == 0)
            .offer_options(true);
        let outcome = |read_size, threads| {
            collecting_warnings(|warnings| {
                let options = ReadOptions::new().format(Some(format)).csv(csv.clone());
                let options = options.threads(NonZeroUsize::new(threads)).warnings(warnings);
                let reader = open(&text, read_size, &options);
                output(3, &"*".parse().unwrap(), reader, Format::Json, &WriteOptions::new(), false)
            })
        };
        let (expected, warnings) = outcome(1 << 20, 1);
        let (found, reports) = outcome(pick(rng, &[20, 70, 1 << 20]), rng.usize(2..=4));
        assert_eq!(found, expected, "{}", text.escape_ascii());
        // The input is read ahead of an error, and may give a further warning.
        assert!(reports == warnings || found.is_err() && reports.starts_with(&warnings));
        long_tables.set(long_tables.get() + usize::from(found.is_ok() && text.len() > 200));
    });
    assert!(long_tables.get() > 60, "{long_tables:?}");
}

/// The length of the JSON of each block that threads get for a table.
fn block_lengths(text: &str) -> Vec<usize> {
    let options = ReadOptions::new().format(Some(Format::Csv)).threads(NonZeroUsize::new(2));
    let (sender, lengths) = mpsc::channel();
    pass::run(open(text.as_bytes(), 1 << 20, &options), &mut Vec::new(), true, &|part| {
        sender.send(part.input.loaded.unwrap().length).unwrap();
        Ok(Default::default())
    })
    .unwrap();
    lengths.try_iter().collect()
}

#[test]
fn a_block_of_rows_is_neither_huge_nor_one_row() {
    let header = Vec::from_iter((0..3000).map(|column| format!("column_{column:04}"))).join(",");
    let lengths = block_lengths(&format!("{header}\n{}", "1\n".repeat(40)));
    assert!(lengths.iter().all(|length| *length < 256 << 10), "{lengths:?}");
    let lengths = block_lengths(&format!("a,b\n{}", "1,2\r\r\n".repeat(200)));
    assert!(lengths.len() < 50, "{lengths:?}");
}
