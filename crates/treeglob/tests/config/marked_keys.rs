//! Patterns that seem to name an attribute, or a properties key with an index.

use std::sync::mpsc;

use treeglob::{Format, Glob, Reader, Warnings, WriteOptions, Writer, stream};

use crate::{edit_with, options};

const KEYS: &str = "api.keys[0]=s\napi.users[0].pw=s\napi.url=u\n";
const XML: &str = "<a password='s' id='1'><id>2</id></a>";

#[test]
fn a_deny_that_misses_a_key_by_its_mark_gets_a_warning() {
    for (format, text, list, count) in [
        (Format::Properties, KEYS, "*, !api.keys", 1),
        (Format::Properties, KEYS, "*, !**.users[*].pw", 1),
        (Format::Properties, KEYS, "*, !api.keys*", 0),
        (Format::Properties, KEYS, "*, !api.*.pw, !api.url", 0),
        (Format::Xml, XML, "*, !**.password", 1),
        (Format::Xml, XML, "*, !**.{password,@password}", 0),
        (Format::Xml, XML, "*, !**.id", 0),
    ] {
        let (sender, warnings) = mpsc::channel();
        let options = options(format).warnings(Warnings::to(move |it| sender.send(it).unwrap()));
        let reader = Reader::new(text.as_bytes(), &options).unwrap();
        let mut writer = Writer::new(std::io::sink(), format, &WriteOptions::new()).unwrap();
        let glob = Glob::new(list).unwrap();
        stream::filter(&glob, reader, &mut writer, &stream::FilterOptions::new()).unwrap();
        assert_eq!(warnings.try_iter().count(), count, "{list}");
    }
}

#[test]
fn an_edit_that_misses_a_key_by_its_mark_gets_a_warning() {
    let count = |format, text, words| edit_with(&options(format), text, words).unwrap().1.len();
    assert_eq!(count(Format::Properties, KEYS, "remove api.{keys,url}"), 1);
    assert_eq!(count(Format::Properties, KEYS, r#"remove api["keys[0]"]"#), 0);
    assert_eq!(count(Format::Xml, XML, "remove **.password"), 1);
    assert_eq!(count(Format::Xml, XML, "remove **.@password"), 0);
}
