//! Reading and writing CSV and TSV.

use std::sync::{Arc, Mutex};

use treeglob::{CsvOptions, EmptyCells, Format, ReadOptions, Reader, Result, Value, Warnings};

use crate::common::json;

/// The records, and the warnings.
pub fn read(bytes: &[u8], format: Format, csv: CsvOptions) -> Result<(Value, Vec<String>)> {
    let warnings = Arc::new(Mutex::new(Vec::new()));
    let sink = warnings.clone();
    let listener = Warnings::to(move |warning| sink.lock().unwrap().push(warning.to_string()));
    let options = ReadOptions::new().format(Some(format)).csv(csv).warnings(listener);
    let records = Reader::new(bytes, &options)?.into_value()?;
    Ok((records, warnings.lock().unwrap().clone()))
}

fn records(text: &str, csv: CsvOptions) -> String {
    read(text.as_bytes(), Format::Csv, csv).unwrap().0.to_string()
}

#[test]
fn a_file_as_people_save_it_reads_like_the_clean_one() {
    let utf16 = "\u{feff}name\tn\r\nJosé\t1\r\nBo\t2\r\n".encode_utf16();
    let utf16: Vec<u8> = utf16.flat_map(u16::to_le_bytes).collect();
    let cases: [(&[u8], Option<&str>); 11] = [
        ("\u{feff}name,n\r\nJosé,1\r\nBo,2".as_bytes(), None),
        ("name;n\rJosé;1\rBo;2\r".as_bytes(), None),
        ("name|n\nJosé|1\nBo|2\n".as_bytes(), None),
        ("sep=;\nname;n\nJosé;1\nBo;2\n".as_bytes(), None),
        ("\n,\nname,n\n\nJosé,1\n , \nBo,2\n,,,\n\n".as_bytes(), None),
        ("name, n\nJosé, 1\n\"Bo\", 2\n".as_bytes(), None),
        ("\"name\",\"n\"\n\"José\",\"1\"\n\"Bo\",\"2\"\n".as_bytes(), None),
        (&utf16, None),
        (b"name,n\nJos\xe9,1\nBo,2\n", Some("Windows-1252")),
        ("Staff list\nname,n\nJosé,1\nBo,2\n".as_bytes(), Some("title")),
        ("Staff, by name;\n\nname;n\nJosé;1\nBo;2\n".as_bytes(), Some("title")),
    ];
    for (bytes, warning) in cases {
        let text = String::from_utf8_lossy(bytes);
        let (records, warnings) = read(bytes, Format::Csv, CsvOptions::new()).expect(&text);
        assert_eq!(records, json(r#"[{"name":"José","n":1},{"name":"Bo","n":2}]"#), "{text}");
        assert_eq!(warnings.len(), usize::from(warning.is_some()), "{text}: {warnings:?}");
        assert!(warning.is_none_or(|word| warnings[0].contains(word)), "{warnings:?}");
    }
}

#[test]
fn only_json_spellings_have_a_type() {
    let text = "a,b,c,d,e,f,g\n1.50,0042,true,TRUE,[],null,+1\n";
    let typed = r#"[{"a":1.50,"b":"0042","c":true,"d":"TRUE","e":[],"f":"null","g":"+1"}]"#;
    assert_eq!(records(text, CsvOptions::new()), typed);
    assert_eq!(
        records("a,b\n1,true\n", CsvOptions::new().strings(true)),
        r#"[{"a":"1","b":"true"}]"#
    );
}

#[test]
fn an_empty_cell_adds_no_element_and_gives_way() {
    let text = "e,e.code,t[0],t[1],z\n,5,a,,\n";
    for (empty, z) in [
        (EmptyCells::Null, r#","z":null"#),
        (EmptyCells::String, r#","z":"""#),
        (EmptyCells::Omit, ""),
    ] {
        let expected = format!(r#"[{{"e":{{"code":5}},"t":["a"]{z}}}]"#);
        assert_eq!(records(text, CsvOptions::new().empty(empty)), expected);
    }
}

#[test]
fn headers_are_paths_unless_flat() {
    assert_eq!(records("a.0,No.\n1,2\n", CsvOptions::new()), r#"[{"a":{"0":1},"No.":2}]"#);
    assert_eq!(records("a.0,b[0]\n1,2\n", CsvOptions::new().flat(true)), r#"[{"a.0":1,"b[0]":2}]"#);
}

#[test]
fn a_repeated_header_is_numbered_with_a_warning() {
    let (records, warnings) = read(b"a,a,a_2\n1,2,3\n", Format::Csv, CsvOptions::new()).unwrap();
    assert_eq!(records.to_string(), r#"[{"a":1,"a_3":2,"a_2":3}]"#);
    assert!(warnings[0].contains("repeated"));
}

#[test]
fn a_header_in_two_rows_gets_a_warning() {
    let text = b"Who,,Pay\nname,town,net\n";
    assert!(read(text, Format::Csv, CsvOptions::new()).unwrap().1[0].contains("no header"));
}

#[test]
fn formulas_are_guarded_and_come_back() {
    let value = json(r#"[{"=h":"=1+1","b":"'=x","c":-5,"d":"@me","e":"'tis"}]"#);
    let text = Format::Csv.print(&value).unwrap();
    assert_eq!(text, "'=h,b,c,d,e\n'=1+1,''=x,-5,'@me,'tis\n");
    assert_eq!(Format::Csv.parse(&text).unwrap(), value);
    assert_eq!(records("a\n'=1\n", CsvOptions::new().raw_cells(true)), r#"[{"a":"'=1"}]"#);
}

#[test]
fn broken_rows_are_errors_that_name_their_line() {
    let cases: [(&[u8], u64, &str); 6] = [
        (b"a,b\n\"x\ny\",2\n1,2,3\n", 4, "3 cells"),
        (b"a,b\n1,\"open\n3,4\n", 2, "never closed"),
        (b"a,a.b\n1,2\n", 2, "clash"),
        (b"a,b\n\xc3\xa9,1\n\xe9,2\n", 3, "UTF-8"),
        (b"a,b\n\xc3\xa9\xc3\xa9,\xeb\n", 2, "UTF-8"),
        (b"PK\x03\x04\0\0", 1, "workbook"),
    ];
    for (bytes, line, cause) in cases {
        let error = read(bytes, Format::Csv, CsvOptions::new()).unwrap_err();
        assert!(error.line() == Some(line) && error.message().contains(cause), "{error}");
    }
}

#[test]
fn earlier_rows_get_the_columns_of_later_ones() {
    let value = json(r#"[{"a":1},{},{"b":{"c":"x\ty"},"d":[]}]"#);
    assert_eq!(Format::Tsv.print(&value).unwrap(), "a\tb.c\td\n1\t\t\n\"\"\t\t\n\t\"x\ty\"\t[]\n");
}

#[test]
fn a_sign_or_a_percentage_needs_no_guard() {
    for (cell, written) in [
        ("-", "-"),
        ("+", "+"),
        ("-3%", "-3%"),
        ("+0.5%", "+0.5%"),
        ("-1,5%", "\"-1,5%\""),
        ("-%", "'-%"),
        ("--3%", "'--3%"),
        ("-3%+A1", "'-3%+A1"),
        ("-A1%", "'-A1%"),
        ("+1+1", "'+1+1"),
        ("=3%", "'=3%"),
        ("'-3%", "''-3%"),
    ] {
        let value = json(&format!(r#"[{{"a":"{cell}","b":1}}]"#));
        let text = Format::Csv.print(&value).unwrap();
        assert_eq!(text, format!("a,b\n{written},1\n"));
        assert_eq!(Format::Csv.parse(&text).unwrap(), value);
    }
    assert_eq!(records("a,b\n'-3%,'-\n", CsvOptions::new()), r#"[{"a":"-3%","b":"-"}]"#);
}

#[test]
fn columns_without_a_header_keep_their_place_and_stay_without() {
    for text in ["a,,b\n1,,3\n4,5,6\n", ",a\n,1\nx,2\n", ",a,,,b\n,1,,2,3\n", "a,b,\n1,2,3\n"] {
        assert_eq!(Format::Csv.print(&Format::Csv.parse(text).unwrap()).unwrap(), text);
    }
    assert_eq!(records("a,b,,\n1,2,,\n", CsvOptions::new()), r#"[{"a":1,"b":2}]"#);
}
