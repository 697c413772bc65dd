//! `repair`.

use crate::shell::Shell;

#[test]
fn fixes_go_to_standard_error_with_their_place() {
    let outcome = Shell::new().run(r#"printf '{"a": 1.50,\n b: 2}' > t; treeglob repair -c t"#);
    assert_eq!((outcome.status, outcome.stdout.as_str()), (0, "{\"a\":1.50,\"b\":2}\n"));
    assert_eq!(outcome.stderr, "treeglob: t:2:2: put a key in quotes\n");
}

#[test]
fn valid_json_keeps_a_repeated_key_and_gets_no_report() {
    let outcome = Shell::new().run(r#"echo '{"a": 1, "a": 2}' | treeglob repair -c"#);
    assert_eq!((outcome.stdout.as_str(), outcome.stderr.as_str()), ("{\"a\":1,\"a\":2}\n", ""));
}

#[test]
fn a_text_without_json_leaves_the_output_file_alone() {
    let outcome =
        Shell::new().run("echo old > out; echo Sorry. | treeglob repair -o out; echo $?; cat out");
    assert_eq!(outcome.stdout, "2\nold\n");
}
