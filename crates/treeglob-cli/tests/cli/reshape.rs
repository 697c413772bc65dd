//! What the commands that merge, compare, fill in and check add to the library.

use crate::shell::Shell;

#[track_caller]
fn assert_runs(line: &str, status: i32, stdout: &str, stderr: &str) {
    let outcome = Shell::new().run(line);
    assert_eq!((outcome.status, outcome.stdout.as_str()), (status, stdout), "{outcome:?}");
    assert!(outcome.stderr.contains(stderr), "{outcome:?}");
}

#[test]
fn merging_in_place_changes_only_the_first_file() {
    let line = "printf 'a = 1 # one\n' > a.toml; echo 'a: 2' > b.yaml
        treeglob merge -i a.toml b.yaml; cat a.toml b.yaml";
    assert_runs(line, 0, "a = 2 # one\na: 2\n", "");
}

#[test]
fn a_rule_may_have_a_condition_and_a_quoted_key() {
    let line = r#"echo '[{"t":1,"a=b":1},{"t":2,"a=b":2}]' > a.json
        treeglob merge --by '[t=1]=["a=b"]' a.json a.json"#;
    assert_runs(line, 0, "[{\"t\":1,\"a=b\":1},{\"t\":2,\"a=b\":2},{\"t\":2,\"a=b\":2}]\n", "");
    assert_runs("treeglob merge --by id shop.json shop.json", 2, "", "PATTERN=KEY");
}

#[test]
fn records_are_not_wiped_out_by_a_scalar_nor_a_document_by_an_empty_one() {
    assert_runs("echo 5 | treeglob merge log.jsonl -", 2, "", "log.jsonl");
    let line = "echo 'a: 1' > a.yaml; printf 'b: 2\n---\n' | treeglob merge a.yaml -";
    assert_runs(line, 0, "a: 1\nb: 2\n", "");
}

#[test]
fn a_later_value_holds_against_a_changed_anchor() {
    let line = "printf 'd: &d {n: 3}\nx: *d\ny:\n  <<: *d\nz: *d\n' > a.yaml
        echo 'd: {n: 5}\nx: {n: 3}\ny: {n: 3}' | treeglob merge a.yaml - | treeglob get '*.n'";
    assert_runs(line, 0, "5\n3\n3\n5\n", "");
}

#[test]
fn a_later_value_that_is_inherited_anyway_is_not_written_out() {
    let line = "printf 'd: &d {n: 0x1F}\nx: *d\ny:\n  <<: *d\n' > a.yaml
        echo '{\"d\":{\"n\":31},\"x\":{\"n\":31},\"y\":{\"n\":31},\"z\":1}' | treeglob merge a.yaml -";
    assert_runs(line, 0, "d: &d {n: 0x1F}\nx: *d\ny:\n  <<: *d\nz: 1\n", "");
}

#[test]
fn standard_input_is_read_once() {
    for command in ["merge - -", "diff - -", "check -", "contains -", "align -", "render --vars -"]
    {
        assert_runs(&format!("echo '{{}}' | treeglob {command}"), 2, "", "standard input");
    }
}

#[test]
fn from_is_for_files_without_a_known_extension() {
    let line = "echo '{\"n\": \"integer\"}' > s.json; printf 'n\n1\nx\n' | treeglob check --from csv s.json";
    assert_runs(line, 1, "[1].n: expected integer, found string\n", "");
}

#[test]
fn an_empty_or_broken_input_neither_passes_nor_fails() {
    for command in ["check", "contains"] {
        let start = format!("echo '{{\"a\": \"null\"}}' > s.json; treeglob {command} s.json");
        assert_runs(&start, 2, "", "there is none");
        assert_runs(&format!("{start} <<< '{{}} {{}} {{' > /dev/null"), 2, "", "<stdin>:");
    }
}

#[test]
fn failures_do_not_replace_the_trimmed_file() {
    let line =
        "echo old > out.json; echo 'shop: bool' | treeglob check --trim -o out.json - shop.json
        status=$?; cat out.json; exit $status";
    assert_runs(line, 1, "shop: expected bool, found string\nold\n", "");
}

#[test]
fn several_documents_are_told_apart() {
    let start = "printf 'a: 1\n---\na: x\n' > a.yaml";
    let line = format!("{start}; echo 'a: number' | treeglob check - a.yaml");
    assert_runs(&line, 1, "document 2: a: expected number, found string\n", "");
    let line = format!("{start}; echo 'a: 1' | treeglob diff a.yaml -");
    assert_runs(&line, 1, "- [1] = {\"a\":\"x\"}\n", "");
}

#[test]
fn a_coloured_diff_escapes_control_characters() {
    let line = r#"echo '{"a":{"b":"\u009b"}}' > a.json
        echo 'a: {}' | treeglob diff --color always --delimiter / a.json -"#;
    assert_runs(line, 1, "\x1b[31m- a/b = \"\\u009b\"\x1b[0m\n", "");
}

#[test]
fn a_variable_is_a_string_at_a_path_and_wins_over_files() {
    let line = r#"echo '["{{prices.sencha}}","{{prices.order-id}}"]' |
        treeglob render -c --var prices.sencha=1=1 --vars shop.json"#;
    assert_runs(line, 0, "[\"1=1\",12345678901234567890123]\n", "");
}

#[test]
fn the_type_follows_a_pattern_file() {
    let line = "echo a > list; echo '{\"a\": \"x\"}' | treeglob cast -f list --else -1 number";
    assert_runs(line, 0, "{\"a\": -1}\n", "");
}

#[test]
fn with_a_decimal_comma_a_point_groups_digits_in_a_cell_but_not_in_a_json_number() {
    let cast = "treeglob cast --decimal-comma p number";
    let line = format!("printf 'n;p\\na;1.234\\nb;1.234,5\\nc;7\\n' > t.csv; {cast} t.csv");
    assert_runs(&line, 0, "n;p\na;1234\nb;1234.5\nc;7\n", "");
    assert_runs(&format!("echo '{{\"p\":1.234}}' | {cast}"), 0, "{\"p\":1.234}\n", "");
}

#[test]
fn records_merge_into_an_object_in_turn_and_join_an_array() {
    let files = r#"printf '{"a":2}\n{"b":3}\n' > r.jsonl;"#;
    let merge = |first| format!("{files} echo '{first}' | treeglob merge -c - r.jsonl");
    assert_runs(&merge(r#"{"z":0,"a":1}"#), 0, "{\"z\":0,\"a\":2,\"b\":3}\n", "");
    assert_runs(&merge("[0]"), 0, "[0,{\"a\":2},{\"b\":3}]\n", "");
}

#[test]
fn a_rule_that_matches_the_array_for_its_elements_gets_a_warning() {
    let merge = |rule| {
        let line = r#"echo '{"l":[{"id":1}]}' > a.json; treeglob merge a.json a.json --by"#;
        Shell::new().run(&format!("{line} {rule}"))
    };
    assert!(merge("l=id").stderr.contains("[*]"));
    let right = merge("'L[*]=id' --ignore-case");
    assert_eq!((right.stdout.as_str(), right.stderr.as_str()), ("{\"l\":[{\"id\":1}]}\n", ""));
}

#[test]
fn diff_can_ignore_keys_in_any_letter_case() {
    let line =
        "echo 'At: 1' > a.yaml; echo 'AT: 2' | treeglob diff --ignore at --ignore-case a.yaml -";
    assert_runs(line, 0, "", "");
}

#[test]
fn a_file_without_variables_leaves_the_earlier_ones() {
    let line = r#"echo 'k: 1' > a.yaml; echo --- > b.yaml; echo '# none' > c.yaml
        echo '"{{k}}"' | treeglob render --vars a.yaml --vars b.yaml --vars c.yaml"#;
    assert_runs(line, 0, "1\n", "");
}

#[test]
fn a_cast_reads_each_input_by_its_own_format() {
    let shell = Shell::new();
    shell.run(r#"printf 'p;q\n1.234;x\n' > m.csv; echo '{"p":1.234}' > n.jsonl"#);
    let cast =
        |rest: &str| shell.run(&format!("treeglob cast --decimal-comma p number {rest}")).stdout;
    assert_eq!(cast("--to jsonl m.csv n.jsonl"), "{\"p\":1234,\"q\":\"x\"}\n{\"p\":1.234}\n");
    assert_eq!(cast("-i n.jsonl m.csv; cat m.csv n.jsonl"), "p;q\n1234;x\n{\"p\":1.234}\n");
}

#[test]
fn variables_that_are_no_object_neither_vanish_nor_wipe_out_others() {
    let shell = Shell::new();
    shell.run(r#"echo '[1]' > v.json; echo '"{{.}}"' > t.json"#);
    let render = |sources: &str| shell.run(&format!("treeglob render -c t.json {sources}"));
    assert_eq!(render("--vars v.json").stdout, "[1]\n");
    for sources in ["v.json --var b=1", "v.json --vars shop.json", "shop.json --vars v.json"] {
        let outcome = render(&format!("--vars {sources}"));
        assert!(outcome.status == 2 && outcome.stderr.contains("found array"), "{outcome:?}");
    }
}
