//! Picking and flattening, where options and inputs meet.

use crate::shell::Shell;

fn printed(line: &str) -> String {
    let outcome = Shell::new().run(line);
    assert_eq!((outcome.status, outcome.stderr.as_str()), (0, ""), "{line}");
    outcome.stdout
}

fn assert_tells(line: &str, status: i32, words: &str) {
    let outcome = Shell::new().run(line);
    assert_eq!((outcome.status, outcome.stdout.as_str()), (status, ""), "{line}");
    assert!(outcome.stderr.contains(words), "{line}: {outcome:?}");
}

#[test]
fn a_flat_table_has_plain_paths_for_headers_and_is_restored() {
    let record = r#"{"a":{"b":[1,2]},"x.y":3}"#;
    for (options, header) in [
        ("", "a.b[0],a.b[1]"),
        ("--arrays keep", "a.b[0],a.b[1]"),
        ("--arrays dots", "a.b.0,a.b.1"),
    ] {
        let flatten = format!("echo '{record}' | treeglob flatten --to csv {options}");
        assert_eq!(printed(&flatten), format!("{header},\"[\"\"x.y\"\"]\"\n1,2,3\n"));
        let back = format!("{flatten} | treeglob unflatten --from csv --to jsonl {options}");
        assert_eq!(printed(&back).trim_end(), record);
    }
}

#[test]
fn quotes_around_a_step_do_not_become_part_of_a_key() {
    assert_tells(r#"echo '"a.b" = 1' | treeglob unflatten --from lines"#, 2, "--from toml");
}

#[test]
fn keep_takes_the_options_of_patterns() {
    let line = r#"echo '{"a":[1],"b":{"c":2}}' | treeglob flatten --keep '*' --type array"#;
    assert_eq!(printed(line), "a = [1]\nb.c = 2\n");
    assert_tells("treeglob flatten --type array shop.json", 2, "--keep");
}

#[test]
fn get_lays_out_each_input_by_its_own_format() {
    let line = "echo '[[1]]' | tee a.json > a.jsonl; treeglob get 0 a.json a.jsonl a.json";
    assert_eq!(printed(line), "[\n  1\n]\n[1]\n[\n  1\n]\n");
}

#[test]
fn a_printed_path_may_look_like_a_negative_number() {
    assert_eq!(printed(r#"echo '{"-1":[7]}' | treeglob get -c -c -1"#), "[7]\n");
}

#[test]
fn standard_input_is_not_both_the_list_and_the_data() {
    assert_tells("echo a | treeglob filter -f -", 2, "only one of the inputs");
}

#[test]
fn a_file_named_as_compressed_is_not_written_plain() {
    assert_tells("treeglob convert -o a.json.GZ shop.json || ls a.json.GZ", 2, "not compressed");
}

#[test]
fn habits_from_other_languages_get_a_hint() {
    assert_tells("treeglob get '.users[] | .name' shop.json", 2, "no pipe");
    assert_tells("treeglob get '.users | length' shop.json", 1, "no pipe");
    assert_tells("treeglob find '$.users' shop.json", 1, "$ is a key");
}

#[test]
fn every_command_with_patterns_takes_variables() {
    for (command, output) in [
        ("get '$k'", "1\n"),
        ("remove '$k'", "{}\n"),
        ("set '$k' 2", "{\"a.b\":2}\n"),
        ("cast '$k' string", "{\"a.b\":\"1\"}\n"),
        ("move '$k' c", "{\"c\":1}\n"),
        ("flatten --keep '$k'", "[\"a.b\"] = 1\n"),
        ("diff --ignore '$k' - <(echo {})", ""),
        ("globs normalize '$k, a\\.b.c'", "[\"a.b\"]\n"),
    ] {
        assert_eq!(
            printed(&format!("echo '{{\"a.b\":1}}' | treeglob {command} --var k=a.b")),
            output
        );
    }
    assert_tells("treeglob get --var k a shop.json", 2, "NAME=TEXT");
    assert_tells("treeglob flatten --var k=a shop.json", 2, "--keep");
}

#[test]
fn every_command_with_patterns_warns_of_a_near_key() {
    for command in [
        "get 'shop, Prices' shop.json",
        "find 'shop, Prices' shop.json",
        "remove 'shop, Prices' shop.json",
        "set Prices 1 shop.json",
        "cast 'shop, Prices' string shop.json",
        "copy --overwrite --source shop.json --same-path 'shop, Prices' shop.json",
        "flatten --keep Prices shop.json",
        "diff --ignore Prices shop.json shop.json",
        "merge --by 'Prices[*]=id' shop.json shop.json",
    ] {
        let outcome = Shell::new().run(&format!("treeglob {command}"));
        assert_eq!(outcome.status, 0, "{command}");
        assert_eq!(
            outcome.stderr.matches("did you mean \"prices\"?").count(),
            1,
            "{command}: {outcome:?}"
        );
    }
}

#[test]
fn slurped_lines_keep_their_form() {
    let line = r"printf 'a = 1\nb = 2\n' | treeglob set --slurp --from lines '[0].a' 5";
    assert_eq!(printed(line), "a = 5\nb = 2\n");
}

#[test]
fn a_merge_rule_whose_key_no_element_has_gets_a_warning() {
    let outcome = Shell::new().run("treeglob merge --by 'users[*]=Id' shop.json shop.json");
    assert!(outcome.stderr.contains("has the key Id"), "{outcome:?}");
}

#[test]
fn a_root_that_select_ignores_on_one_side_is_not_shown() {
    let line = r#"echo '{"v":1}' | treeglob diff --ignore 'select(v=1)' - <(echo '{"v":2}')"#;
    assert_eq!(Shell::new().run(line).stdout, "+ . = {\"v\":2}\n");
}

#[test]
fn a_glob_for_a_directory_has_no_conditions_and_warns_of_a_near_name() {
    assert_tells("treeglob dir --glob '**, ![has(*)]'", 2, "condition");
    let outcome = Shell::new().run("treeglob dir --glob '**, !**/Shop.json'");
    assert!(outcome.stderr.contains("did you mean \"shop.json\"?"), "{outcome:?}");
}

#[test]
fn a_slurped_document_that_moves_keeps_its_comments() {
    let line = r"printf 'a: 1 # A\n---\nz: 1\n' | treeglob move -s --from yaml '[*]' '[*].w'";
    assert!(printed(line).contains("# A"));
}

#[test]
fn a_step_for_elements_is_warned_of_where_there_are_none() {
    let outcome = Shell::new().run(r#"printf '{"a":1}\n{"a":1}\n' | treeglob get '[*], a'"#);
    assert!(outcome.stderr.contains("[*] matches nothing"), "{outcome:?}");
}

#[test]
fn rows_from_a_pipe_that_stays_open_are_answered() {
    let line = r"mkfifo rows; exec 3<>rows; printf 'a,b\n1,2\n3,4\n' >&3; timeout 60 treeglob get --from csv -m 1 a < rows";
    assert_eq!(Shell::new().run(line).stdout, "1\n");
}
