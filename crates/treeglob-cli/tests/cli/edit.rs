//! The arguments and the output of set, remove, move and copy.

use crate::shell::Shell;

#[track_caller]
fn prints(line: &str, wanted: &str) {
    let outcome = Shell::new().run(line);
    assert_eq!((outcome.stdout.as_str(), outcome.status), (wanted, 0), "{}", outcome.stderr);
}

#[test]
fn a_value_is_json_if_it_parses() {
    let line =
        "for v in -5 1.10 007 '' '[1' '\"x\"'; do treeglob set a \"$v\" <<< '{\"a\":0}'; done";
    let values = ["-5", "1.10", "\"007\"", "\"\"", "\"[1\"", "\"x\""];
    prints(line, &values.map(|value| format!("{{\"a\":{value}}}\n")).concat());
    prints("treeglob set --string a 1.10 <<< '{\"a\":0}'", "{\"a\":\"1.10\"}\n");
}

#[test]
fn a_pattern_file_takes_the_place_of_the_first_argument() {
    let setup = "echo a > p; echo '{\"a\":0}' > f.json;";
    prints(&format!("{setup} treeglob set -f p -1 f.json"), "{\"a\":-1}\n");
    prints(&format!("{setup} treeglob move -f p b f.json"), "{\"b\":0}\n");
    prints(&format!("{setup} treeglob remove -f p f.json"), "{}\n");
    assert_eq!(Shell::new().run(&format!("{setup} treeglob set -f p")).status, 2);
}

#[test]
fn no_match_is_a_warning_that_names_a_near_key() {
    for edit in ["remove prises", "set --existing prises 1", "move prises x"] {
        let outcome = Shell::new().run(&format!("treeglob {edit} shop.json | cmp - shop.json"));
        assert_eq!(outcome.status, 0);
        assert!(outcome.stderr.contains("\"prices\""), "{edit}: {}", outcome.stderr);
        let strict = Shell::new().run(&format!("treeglob {edit} --must-match shop.json"));
        assert_eq!(strict.status, 1);
    }
}

#[test]
fn beside_a_source_from_is_for_the_input_without_an_extension() {
    let line = "echo 'b = 1' > f.toml; echo 'a: 2' | treeglob copy --from yaml --source - --same-path a f.toml";
    prints(line, "b = 1\na = 2\n");
}

#[test]
fn several_files_stay_apart_in_one_output() {
    prints("printf 'a: 1' > a.yml; treeglob set a 2 a.yml a.yml", "a: 2\n---\na: 2");
}

#[test]
fn a_diff_changes_no_file_and_shows_each_change_in_context() {
    let line = "seq 9 | head -c -1 > n.jsonl; treeglob set --diff . 0 --value '{1,9}' n.jsonl; head -1 n.jsonl";
    let last = "\\ No newline at end of file\n";
    let hunks = "@@ -1,4 +1,4 @@\n-1\n+0\n 2\n 3\n 4\n@@ -6,4 +6,4 @@\n 6\n 7\n 8\n";
    prints(line, &format!("--- n.jsonl\n+++ n.jsonl\n{hunks}-9\n{last}+0\n{last}1\n"));
    prints("treeglob set --diff shop 'Leaf & Pot' shop.json", "");
}

#[cfg(target_os = "linux")]
#[test]
fn a_diff_spells_an_odd_file_name_as_patch_reads_it() {
    for (name, label) in [
        ("a b", "a b\t"),
        ("é", "é"),
        (" a", r#"" a""#),
        (r"a\tb\nc", r#""a\tb\nc""#),
        (r#""a\\"#, r#""\"a\\""#),
        (r"a\xff\e1", r#""a\377\0331""#),
    ] {
        let line = format!("echo 1 > $'{name}'; treeglob set --diff . 2 $'{name}'");
        let expected = format!("--- {label}\n+++ {label}\n@@ -1 +1 @@\n-1\n+2\n");
        assert_eq!(Shell::new().run(&line).stdout, expected);
    }
}

#[test]
fn a_rename_by_type_takes_the_overridden_key_along() {
    let outcome = Shell::new().run(r#"echo '{"a":"x","a":{}}' | treeglob move a z --type object"#);
    assert_eq!(outcome.stdout, "{\"z\":\"x\",\"z\":{}}\n");
}
