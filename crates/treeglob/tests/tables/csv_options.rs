//! Tables without a header, with comments, without quotes, or with bad rows.

use std::cell::Cell;
use std::sync::mpsc;

use treeglob::{CsvOptions, Edit, Error, Format, ReadOptions, Reader, Result, Setting, Value};
use treeglob::{Warnings, WriteOptions, Writer, stream};

use crate::common::{for_seeds, json, pick};
use crate::words::edit;

fn options(format: Format, csv: CsvOptions) -> ReadOptions {
    ReadOptions::new().format(Some(format)).csv(csv)
}

fn read(text: &[u8], options: &ReadOptions) -> (Result<Value>, Vec<Error>) {
    let (sender, warnings) = mpsc::channel();
    let options = options.clone().warnings(Warnings::to(move |it| sender.send(it).unwrap()));
    (Reader::new(text, &options).and_then(Reader::into_value), warnings.try_iter().collect())
}

fn edited(text: &str, options: &ReadOptions, edit: &Edit) -> Result<String> {
    let mut out = Vec::new();
    stream::edit(edit, Reader::new(text.as_bytes(), options)?, &mut out)?;
    Ok(String::from_utf8(out).unwrap())
}

fn converted(text: &str, options: &ReadOptions, to: Format, csv: CsvOptions) -> Result<String> {
    let mut out = Vec::new();
    let mut writer = Writer::new(&mut out, to, &WriteOptions::new().csv(csv))?;
    stream::convert(Reader::new(text.as_bytes(), options)?, &mut writer, &Default::default())?;
    writer.finish()?;
    Ok(String::from_utf8(out).unwrap())
}

#[test]
fn rows_without_a_header_are_written_read_and_edited_as_arrays() {
    const CELLS: &[&str] =
        &["1", "\"a\"", "\"#b\"", "\"c,d\"", "\"e\\nf\"", "\"g\\\"\"", "\"=h\"", "null"];
    let changed = Cell::new(0);
    for_seeds(1000, |rng| {
        let csv = CsvOptions::new().no_header(true).comment(Some('#'));
        let row = |rng: &mut fastrand::Rng| {
            (0..rng.usize(2..5)).map(|_| json(pick(rng, CELLS))).collect::<Value>()
        };
        let mut rows: Vec<Value> = (0..rng.usize(1..4)).map(|_| row(rng)).collect();
        let format = pick(rng, &[Format::Csv, Format::Tsv]);
        let as_json = Value::from(rows.clone()).to_string();
        let table = converted(&as_json, &ReadOptions::new(), format, csv.clone()).unwrap();
        let (text, options) = (format!("# a, \"b\n{table}# end"), options(format, csv));
        assert_eq!(read(text.as_bytes(), &options).0.unwrap(), rows.clone().into(), "{text}");

        let new = pick(rng, CELLS);
        let words = [
            format!("set [1] {new}"),
            format!("insert [0] {new}"),
            format!("append . {new}"),
            "remove [0]".into(),
        ];
        let edit = edit(&words[rng.usize(..words.len())]);
        rows.iter_mut().for_each(|row| _ = edit.apply(row).unwrap());
        let result =
            edited(&text, &options, &edit).unwrap_or_else(|error| panic!("{error} in\n{text}"));
        assert_eq!(read(result.as_bytes(), &options).0.unwrap(), rows.into(), "{result}");
        assert!(result.starts_with("# a, \"b\n") && result.ends_with("\n# end"), "{result}");
        changed.set(changed.get() + usize::from(result != text));
    });
    assert!(changed.get() > 900, "{changed:?}");
}

#[test]
fn an_edit_keeps_the_other_cells_and_the_comments() {
    let comments = CsvOptions::new().comment(Some('#'));
    let arrays = CsvOptions::new().no_header(true);
    let no_quotes = CsvOptions::new().no_quotes(true);
    for (csv, slurp, text, words, expected) in [
        (&arrays, false, "1;\"a\";b\r\n2;c", "remove [0]", "\"a\";b\r\nc"),
        (&arrays, false, "1, a\n2, b\n", "insert [1] 0", "1, 0, a\n2, 0, b\n"),
        (&arrays, false, "sep=;\n1;2\n3;4\n", "remove select([0]=1)", "sep=;\n3;4\n"),
        (&arrays, true, "1,2\r\n", "append . [3,4]", "1,2\r\n3,4\r\n"),
        (&arrays, true, "", "append . [3,4]", "3,4\n"),
        (&comments, false, "# x\na,b\n# y,y,y\n1,#2\n", "remove a", "# x\nb\n# y,y,y\n\"#2\"\n"),
        (&comments, false, "a,b\n1,2\n", "set a \"#\"", "a,b\n\"#\",2\n"),
        (&comments, true, "a,b\n# x", "append . {\"a\":1}", "a,b\n# x\n1,"),
        (&no_quotes, false, "a,b\n\"1,2\n", "set b \"3\\\"\"", "a,b\n\"1,3\"\n"),
    ] {
        let options = options(Format::Csv, csv.clone()).slurp(slurp);
        assert_eq!(edited(text, &options, &edit(words)).unwrap(), expected, "{words}");
    }
    for (csv, words) in
        [(&no_quotes, "set a \"1,2\""), (&no_quotes, "set a \"1\\n2\""), (&arrays, "set [0] [1]")]
    {
        assert!(
            edited("a,b\n1,2\n", &options(Format::Csv, csv.clone()), &edit(words)).is_err(),
            "{words}"
        );
    }
}

#[test]
fn a_redaction_searches_the_comments_and_warns_of_rows_in_them() {
    let edit = Edit::redact(&"**.pw".parse().unwrap(), &Default::default()).unwrap();
    for slurp in [false, true] {
        let (sender, warnings) = mpsc::channel();
        let options = options(Format::Csv, CsvOptions::new().comment(Some('%')))
            .slurp(slurp)
            .warnings(Warnings::to(move |it| sender.send(it).unwrap()));
        let text = "% pw=X\r\nid,pw\r\n%pw: X\r\n1,X\r\n%2,y\r\n%3,z";
        assert_eq!(edited(text, &options, &edit).unwrap(), text.replace('X', "[REDACTED]"));
        assert_eq!(warnings.try_iter().count(), 1);
    }
}

#[test]
fn a_table_without_quotes_gets_them_only_in_the_other_format() {
    let csv = CsvOptions::new().no_quotes(true);
    let (text, options) = ("a\tb\n\"x\ty,z\n", options(Format::Tsv, csv.clone()));
    assert_eq!(converted(text, &options, Format::Tsv, csv.clone()).unwrap(), text);
    assert_eq!(
        converted(text, &options, Format::Csv, csv.clone()).unwrap(),
        "a,b\n\"\"\"x\",\"y,z\"\n"
    );
    assert!(converted(r#"{"a":"x\ty"}"#, &ReadOptions::new(), Format::Tsv, csv).is_err());
}

#[test]
fn a_doubtful_table_gets_a_warning_that_offers_the_option() {
    for (format, text, setting) in [
        (Format::Csv, "# a, b\nid,t\n", Some(Setting::CsvComment)),
        (Format::Csv, "# probe\nid,t\n1,2\n", Some(Setting::CsvComment)),
        (Format::Csv, "1,2.5\n3,4\n", Some(Setting::NoHeader)),
        (Format::Tsv, "a\tb\n1\t\"x\n2\ty\"\n3\t\"x\ny\"\n", Some(Setting::NoQuotes)),
        (Format::Csv, "a,b\n1,\"x\ny\"\n", None),
        (Format::Csv, "id,2024\n#1,2\n", None),
    ] {
        let (value, warnings) =
            read(text.as_bytes(), &options(format, CsvOptions::new().offer_options(true)));
        let offered: Vec<_> = warnings.iter().map(|it| it.advice().unwrap().setting()).collect();
        assert_eq!(offered, Vec::from_iter(setting.map(Some)), "{text}");
        assert!(value.is_ok());
    }
}

#[test]
fn bad_rows_are_skipped_and_reported_by_line() {
    let options = options(Format::Csv, CsvOptions::new()).skip_invalid(true);
    for (rows, ids, lines) in [
        (&b"1,a,x\n2,b\n"[..], "2", &[2][..]),
        (b"1,\"a\r\n2,b\r\n3,\"c\"\r\n4,\"d", "2 3", &[2, 5]),
        (b"1,\"a\r2,b\r", "2", &[2]),
        (b"1,\"a\nsecret\nmore\" x,secret\n2,b\n", "2", &[2, 3, 4]),
        (b"1,\xc3\xa9\n2,\"\xff\n3,c\"\n4,d\n", "1 4", &[3]),
    ] {
        let (value, warnings) = read(&[b"id,note\n", rows].concat(), &options);
        let found: Vec<_> =
            value.unwrap().entries().map(|(_, it)| it.get("id").unwrap().to_string()).collect();
        assert_eq!(found.join(" "), ids);
        assert_eq!(Vec::from_iter(warnings.iter().filter_map(Error::line)), lines, "{ids}");
    }
    assert_eq!(edited("a,b\n1,2,3\n4,5\n", &options, &edit("set b 0")).unwrap(), "a,b\n4,0\n");
}
