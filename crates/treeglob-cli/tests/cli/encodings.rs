//! `--encoding`, on each way from a file to an output.

use crate::shell::Shell;

const FILE: &[u8] = b"{\"a\": \"\xc8\", \"b\": 1}\n";

/// Runs a command on a file in Windows-1251, and returns its status, its output and the file.
fn run(command: &str) -> (i32, String, Vec<u8>) {
    let shell = Shell::new();
    std::fs::write(shell.path("a.json"), FILE).unwrap();
    let outcome = shell.run(&format!("treeglob {command} --encoding cp1251 a.json"));
    (outcome.status, outcome.stdout, std::fs::read(shell.path("a.json")).unwrap())
}

#[test]
fn an_edit_in_place_keeps_the_encoding_or_the_file() {
    assert_eq!(run("remove -i b").2, b"{\"a\": \"\xc8\"}\n");
    assert_eq!(run("set -i -c b я").2, b"{\"a\":\"\xc8\",\"b\":\"\xff\"}\n");
    for command in ["set -i b é", "set -i -c b é"] {
        assert_eq!(run(command), (2, String::new(), FILE.to_vec()), "{command}");
    }
}

#[test]
fn configuration_files_are_read_and_edited_in_the_encoding() {
    for (name, path, text) in [
        ("a.env", "a", "# Щ\na=И\n"),
        ("a.ini", "s.a", "[s]\n; Щ\na = И\n"),
        ("a.md", "a", "---\na: И\n---\nЩ\n"),
        ("a.properties", "a", "# Щ\na=И\n"),
        ("a.xml", "a", "<?xml version='1.0' encoding='windows-1251'?>\n<!-- Щ --><a>И</a>\n"),
    ] {
        let encoded = |text: &str| -> Vec<u8> {
            let code = |it| if it < 0x80 { it } else { it - 'А' as u32 + 0xc0 };
            text.chars().map(|char| code(char as u32) as u8).collect()
        };
        let shell = Shell::new();
        std::fs::write(shell.path(name), encoded(text)).unwrap();
        let run =
            |command: &str| shell.run(&format!("treeglob {command} --encoding cp1251 {name}"));
        assert_eq!(run(&format!("get -r {path}")).stdout, "И\n", "{name}");
        assert_eq!(run(&format!("set -i {path} Я")).stderr, "", "{name}");
        assert_eq!(std::fs::read(shell.path(name)).unwrap(), encoded(&text.replace('И', "Я")));
    }
}

#[test]
fn new_documents_and_diffs_are_in_utf8() {
    assert_eq!(run("convert --to yaml").1, "a: И\nb: 1\n");
    assert_eq!(run("repair -c").1, "{\"a\":\"И\",\"b\":1}\n");
    let diff = run("set --diff b я").1;
    assert!(diff.ends_with("-{\"a\": \"И\", \"b\": 1}\n+{\"a\": \"И\", \"b\": \"я\"}\n"), "{diff}");
}

#[test]
fn xml_is_never_written_in_another_encoding_than_it_declares() {
    let shell = Shell::new();
    let text = "<?xml version='1.0' encoding='ISO-8859-1'?><a>x</a>";
    std::fs::write(shell.path("a.xml"), text).unwrap();
    assert_eq!(shell.run("treeglob set -i --pretty --encoding latin1 a é a.xml").status, 2);
    assert_eq!(shell.run("treeglob set a y a.xml").stdout, text.replace(">x<", ">y<"));
}

#[test]
fn new_xml_text_has_references_where_readers_would_misread_it() {
    for (declared, option, old, new) in [
        ("ISO-8859-1", "", &b"\xe9"[..], &b"\xe9&#8364;"[..]),
        ("ISO-8859-1", "", b"\xc3\xa9", b"&#233;&#8364;"),
        ("UTF-8", "--encoding latin1", b"e", b"&#233;&#8364;"),
        ("windows-1252", "", b"\xe9", b"\xe9\x80"),
        ("UTF-8", "", b"e", "é€".as_bytes()),
    ] {
        let start = format!("<?xml version='1.0' encoding='{declared}'?><a b='");
        let xml = |b: &[u8]| [start.as_bytes(), b, b"'>", old, b"</a>"].concat();
        let shell = Shell::new();
        std::fs::write(shell.path("a.xml"), xml(b"1")).unwrap();
        shell.run(&format!("treeglob set -i {option} a.@b é€ a.xml"));
        assert_eq!(std::fs::read(shell.path("a.xml")).unwrap(), xml(new), "{declared}");
    }
}
