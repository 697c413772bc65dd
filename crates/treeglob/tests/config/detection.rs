use treeglob::{Format, ReadOptions, Reader, stream};

use crate::{edit_with, named, words};

#[test]
fn the_name_decides_unless_the_content_is_json_or_a_yaml_mapping() {
    let cases = [
        (".env", "A=\"x\"\n", Format::Env),
        ("dir/.env.local", "", Format::Env),
        ("prod.ENV", "# c\n", Format::Env),
        (".env.json", "{}", Format::Json),
        (".env", "{\"a\": 1}", Format::Json),
        (".env", "a: 1\n", Format::Yaml),
        ("a.properties", "a = b: c\n", Format::Properties),
        ("a.properties", "a: 1\nb=2\n", Format::Properties),
        ("a.properties", "{\"a\": tru", Format::Json),
        ("a.ini", "[a]\nb = 1\n", Format::Ini),
        ("a.cfg", "[a]\nb = 1\n", Format::Toml),
        ("dir/setup.cfg", "[a]\nb = 1\n", Format::Ini),
        ("a.conf", "[a]\nb = x\n", Format::Ini),
        ("a.conf", "// c\n{}", Format::Jsonc),
        ("fonts.conf", "<a/>", Format::Xml),
        (".editorconfig", "root = true\n", Format::Ini),
        ("a.md", "---\na: 1\n---\nb: 2\n", Format::Frontmatter),
        ("a.md", "# T\n\n- a\n- b\n", Format::Frontmatter),
        ("a.md", "[a](b)\n", Format::Frontmatter),
        ("a.md", "---\na: 1\n", Format::Yaml),
        ("a.csproj", "<a/>", Format::Xml),
        ("a.xml", "[1]", Format::Json),
        ("web.config", "<a/>", Format::Xml),
    ];
    for (name, text, format) in cases {
        let reader = Reader::new(text.as_bytes(), &ReadOptions::new().name(Some(name.into())));
        assert_eq!(reader.unwrap().format(), format, "{name}: {text:?}");
    }
}

#[test]
fn an_edit_keeps_the_encoding_and_the_byte_order_mark() {
    let files = [
        (".env", "a=1\r\n"),
        ("a.properties", "a=1\r\n"),
        ("a.ini", "a=1\r\n"),
        ("a.md", "---\r\na: 1\r\n---\r\né"),
        ("a.xml", "<a>1</a>\r\n"),
    ];
    let encodings: [fn(String) -> Vec<u8>; 3] = [
        String::into_bytes,
        |text| text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        |text| text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
    ];
    for (name, text) in files {
        for encode in encodings {
            let old = encode(format!("\u{FEFF}{text}"));
            let reader = Reader::new(&old[..], &ReadOptions::new().name(Some(name.into())));
            let mut new = Vec::new();
            stream::edit(&words::edit("set a 2"), reader.unwrap(), &mut new).unwrap();
            assert_eq!(new, encode(format!("\u{FEFF}{}", text.replace('1', "2"))), "{name}");
        }
    }
}

#[test]
fn there_is_a_warning_if_properties_or_markdown_are_taken_for_yaml() {
    let count = |name| edit_with(&named(name), "a: 1\n", "set a 2").unwrap().1.len();
    assert_eq!(["a.properties", "a.md", "a.conf"].map(count), [1, 1, 0]);
}

#[test]
fn an_edit_warns_if_a_file_may_be_toml_only_by_chance() {
    let warnings = |options, text| edit_with(&options, text, r#"set db.host "x""#).unwrap().1;
    let plain = "# it's\n[db]\nport = 5432\n";
    assert!(warnings(named("app.conf"), plain)[0].hint().unwrap().starts_with("--from ini"));
    assert!(warnings(named("app.toml"), plain).is_empty());
    assert!(warnings(named("app.conf").format(Some(Format::Toml)), plain).is_empty());
    for text in ["a = 'x'\n", "a = [1]\n", "a = { b = 1 }\n", "[[a]]\n"] {
        assert!(warnings(named("app.conf"), text).is_empty(), "{text}");
    }
    assert!(crate::filter_with(&named("app.conf"), plain, "*").1.is_empty());
}
