//! Random records and edits in CSV, which come back as far as it has types.

use std::collections::BTreeMap;

use fastrand::Rng;
use treeglob::{CsvOptions, Format, Map, Value, WriteOptions, Writer};

use crate::common::{AWKWARD, PLAIN, for_seeds, pick, value};
use crate::csv_edits::edited;
use crate::csv_text::read;
use crate::{edit, nodes, random_edit};

/// For each record, the text of each leaf that fills a cell.
fn cells(records: &Value) -> Vec<BTreeMap<String, String>> {
    let of_record = |(_, record)| {
        let leaves = nodes(record).into_iter().filter(|(_, it)| it.is_leaf() && !it.is_null());
        let text = |leaf: &Value| leaf.as_str().map_or(leaf.to_string(), String::from);
        let texts = leaves.map(|(path, leaf)| (path.to_string(), text(leaf)));
        texts.filter(|(_, text)| !text.is_empty()).collect()
    };
    records.entries().map(of_record).collect()
}

fn records(rng: &mut Rng, keys: &[&str], depth: usize) -> Value {
    let record = |rng: &mut Rng| -> Value {
        let members = (0..rng.usize(..4)).map(|_| (pick(rng, keys), value(rng, depth, keys)));
        members.collect::<Map>().into()
    };
    (0..rng.usize(1..5)).map(|_| record(rng)).collect()
}

fn written(records: &Value, format: Format, separator: char) -> Vec<u8> {
    let options = WriteOptions::new().csv(CsvOptions::new().separator(Some(separator)));
    let mut text = Vec::new();
    let mut writer = Writer::new(&mut text, format, &options).unwrap();
    writer.write(records).and_then(|()| writer.finish()).unwrap();
    text
}

#[test]
fn what_is_written_reads_back() {
    for_seeds(500, |rng| {
        let (format, depth) = (pick(rng, &[Format::Csv, Format::Tsv]), rng.usize(..3));
        let records = records(rng, AWKWARD, depth);
        let bytes = written(&records, format, pick(rng, &[',', ',', ';', '|']));
        let text = format!("{:?}", String::from_utf8_lossy(&bytes));
        let (found, mut warnings) = read(&bytes, format, CsvOptions::new()).expect(&text);
        assert_eq!(cells(&found), cells(&records), "{text}");
        // The empty key is written as an empty header, as other programs expect.
        if records.entries().any(|(_, record)| record.as_object().unwrap().contains_key("")) {
            warnings.retain(|warning| !warning.contains("this column has no header"));
        }
        assert_eq!(warnings, [""; 0], "{text}");
    });
}

#[test]
fn random_edits_give_the_meant_records() {
    for_seeds(200, |rng| {
        let depth = rng.usize(..3);
        let bytes = written(&records(rng, PLAIN, depth), Format::Csv, pick(rng, &[',', ';', '\t']));
        let text =
            String::from_utf8(bytes).unwrap().replace('\n', pick(rng, &["\n", "\r\n", "\n\n"]));
        let mut meant = read(text.as_bytes(), Format::Csv, CsvOptions::new()).unwrap().0;
        let (new, slurps) = (value(rng, 1, AWKWARD), rng.bool());
        let (command, _) =
            random_edit(rng, meant.get(if slurps { "." } else { "[0]" }).unwrap(), &new);
        let change = edit(&command);
        let outcome = match slurps {
            true => change.apply(&mut meant).map(drop),
            false => (meant.as_array_mut().unwrap().iter_mut())
                .try_for_each(|record| change.apply(record).map(drop)),
        };
        let command = if slurps { format!("slurp {command}") } else { command };
        let (story, found) = (format!("{command} in {text:?}"), edited(text.as_bytes(), &command));
        assert_eq!(found.is_ok(), outcome.is_ok(), "{story}: {:?}", found.as_ref().err());
        if let Ok(bytes) = found {
            let found = read(&bytes, Format::Csv, CsvOptions::new()).expect(&story).0;
            assert_eq!(cells(&found), cells(&meant), "{story}");
        }
    });
}
