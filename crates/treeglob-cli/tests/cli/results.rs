//! The options that shape results and values, where the manual has no example.

use crate::shell::Shell;

#[track_caller]
fn check(line: &str, status: i32, stdout: &str, in_stderr: &str) {
    let outcome = Shell::new().run(line);
    assert_eq!((outcome.status, outcome.stdout.as_str()), (status, stdout), "{line}: {outcome:?}");
    assert!(
        outcome.stderr.contains(in_stderr) && outcome.stderr.is_empty() == in_stderr.is_empty(),
        "{line}: {outcome:?}"
    );
}

#[test]
fn no_shape_shows_a_denied_node() {
    for format in ["json", "yaml"] {
        let get = |options| {
            format!(
                "treeglob convert --to {format} shop.json | treeglob get -c {options} 'users[1], !**.password, !**.email'"
            )
        };
        check(
            &get("--fields 'auth, all=**.password'"),
            0,
            "{\"auth\":{\"kind\":\"otp\"},\"all\":[]}\n",
            "is missing",
        );
        check(
            &get("--template '{{auth.password}}|{{auth}}'"),
            0,
            "|{\"kind\":\"otp\"}\n",
            "is missing",
        );
        check(&get("--keys --array"), 0, "[\"id\",\"name\",\"auth\"]\n", "");
        check(&get("--length"), 0, "3\n", "");
    }
}

#[test]
fn fields_have_names_and_variables() {
    let line = r#"treeglob get -c --var key=k --var-json v='{"x":[1]}' --fields '.name, auth.kind, "a=b"=tags[-1], $key, $v.x[0], t=tags[.="a,b"]' 'users[0]' shop.json"#;
    check(
        line,
        0,
        "{\"name\":\"Ada\",\"auth.kind\":null,\"a=b\":\"admin\",\"$key\":\"k\",\"$v.x[0]\":1,\"t\":[]}\n",
        "auth.kind is missing",
    );
    check(
        r"treeglob get --template '{{$file}}\\n{{$path}}\t{{$key}}' 'select(ms=7)' log.jsonl",
        0,
        "log.jsonl\\n[2]\t2\n",
        "",
    );
    check(
        "treeglob get --to csv --fields user.id 'select(ms=12)' log.jsonl",
        0,
        "user.id\n1\n",
        "",
    );
    check("treeglob get --fields 'id, id' . shop.json", 2, "", "two fields are named id");
}

#[test]
fn all_results_are_gathered_or_ended() {
    check(
        "treeglob get -c --array '**.id' log.jsonl pipeline.yaml shop.json",
        0,
        "[1,2,1,2]\n",
        "",
    );
    check("treeglob get --array '**.zzz' shop.json", 0, "[]\n", "");
    check("mkdir none; treeglob get --array -R . none", 0, "[]\n", "no file");
    check("treeglob get -0 -c 'users[0].{id,tags}' shop.json", 0, "1\0[\"admin\"]\0", "");
    check(r#"echo '"a\u0000b"' | treeglob get -0 ."#, 2, "", "holds a NUL");
}

#[test]
fn a_cell_cannot_break_its_table() {
    let line = r#"echo '[{"a|":"x\\|y\n\u001b</td>","日本":"é"}]' | treeglob convert --to table"#;
    let table = "| a\\|                    | 日本 |\n| ---------------------- | ---- |\n| x\\\\\\|y<br>\\u001b\\</td> | é    |\n";
    check(line, 0, table, "");
    check(
        r#"echo '"<7@a.ch> <7"' | treeglob get --to table . | tail -1"#,
        0,
        "| \\<7@a.ch> \\<7 |\n",
        "",
    );
    check("treeglob get --from table . shop.json", 2, "", "not read");
}

#[test]
fn several_sets_happen_together_or_not_at_all() {
    let unchanged = "; cmp shop.json before.json";
    let start = "cp shop.json before.json; treeglob set -i shop x";
    check(&format!("{start} --also shop.y 1 shop.json{unchanged}"), 0, "", "cannot be made");
    check(
        &format!("{start} --must-match --also '**.zzz' 1 shop.json{unchanged}"),
        0,
        "",
        "nothing matches **.zzz",
    );
    check(
        "printf 'a\\n1\\n' | treeglob set --from csv --to jsonl b '\"2\"' --also c -3",
        0,
        "{\"a\":1,\"b\":\"2\",\"c\":-3}\n",
        "",
    );
}

#[test]
fn a_first_attempt_gets_the_right_form() {
    for (line, hint) in [
        ("get --fields name users shop.json", "[*]"),
        ("get --fields '{id,name}' . shop.json", "'name, city=address.city'"),
        ("get --fields 'who: .name' . shop.json", "'name, city=address.city'"),
        (r"get --template '\(.shop)' . shop.json", "{{name}}"),
        ("get --keys shop.json", "the patterns come first"),
        ("get --length prices.sencha shop.json", "find --count"),
        ("find --count users shop.json", "get --length"),
        ("get users.length shop.json", "get --length users"),
        ("keys . shop.json", "get --keys"),
        ("get --arg n Ada . shop.json", "--var NAME=TEXT"),
        ("get 'users|length' shop.json", "get --length users"),
        ("sort < shop.json", "sort . FILE"),
        ("sort users --by -id shop.json", "--by id --reverse"),
        ("get --to markdown . shop.json", "--to table"),
        ("set --var n=x shop '$n' shop.json", "--render"),
        ("set --replace zzz shop x shop.json", "no selected string"),
        ("set --replace 4 prices.sencha 5 shop.json", "changes only strings"),
        ("sort --by name 'users[*]' shop.json", "select the array itself"),
        (r"sort --from yaml . <(printf 'b: 1\na: |\n  x')", "PyYAML now reads"),
        ("sort '**' shop.json", "'., **'"),
        ("set --render shop '{{$value + 1}}' shop.json", "no arithmetic"),
        ("set --render --yaml shop 'x: {{shop}}' shop.json", "in quotes"),
        ("set shop '{{$value}}!' shop.json", "--render"),
        ("get --template '{{shop|length}}' . shop.json", "no function"),
        ("get --fields 'n=4' . shop.json", "--var-json"),
        ("get --fields 'id name' 'users[*]' shop.json", "'name, city=address.city'"),
        ("get --template '{{$key}}' . shop.json", "has no key"),
        ("sort --by nmae users shop.json", "no element has the path"),
        ("sort 'users[0].tags[*]' shop.json", "select the container"),
    ] {
        let outcome = Shell::new().run(&format!("treeglob {line}"));
        assert!(outcome.stderr.contains(hint), "{line}: {outcome:?}");
    }
}

#[test]
fn bags_differ_only_in_how_often_they_have_an_element() {
    let diff = |options: &str, old: &str, new: &str| {
        format!(
            "echo '{old}' > a.json; echo '{new}' | treeglob diff -c --unordered {options} a.json -"
        )
    };
    check(&diff("", r#"[{"a":[1,2.0],"b":0},3]"#, r#"[3,{"b":0,"a":[2,1]}]"#), 0, "", "");
    check(&diff("", "[1,1,2,4]", "[3,2,1]"), 1, "- [1] = 1\n- [3] = 4\n+ [0] = 3\n", "");
    let patch = r#"[{"op":"remove","path":"/0"},{"op":"add","path":"/1","value":3}]"#;
    check(&diff("--json-patch", "[1,2]", "[3,2]"), 1, &format!("{patch}\n"), "");
    check(
        &diff(
            "--ignore '**.t'",
            r#"[{"i":1,"m":{"t":1}},{"i":2}]"#,
            r#"[{"i":2,"t":0},{"i":1,"m":{"t":2}}]"#,
        ),
        0,
        "",
        "",
    );
}

#[test]
fn a_merge_of_existing_keys_still_brings_whole_new_values() {
    let line = r#"echo '{"a":{"b":1},"l":[],"n":null}' > a.json; echo '{"a":{"b":2,"c":3},"l":[{"x":1}],"n":{"y":1},"z":0}' | treeglob merge --existing a.json -"#;
    check(line, 0, "{\"a\":{\"b\":2},\"l\":[{\"x\":1}],\"n\":{\"y\":1}}\n", "");
}

#[test]
fn a_template_keeps_the_meaning_of_yaml_or_warns() {
    let input = "printf 'a: !Ref x\\nc: 0644\\n' | treeglob";
    check(
        &format!("{input} set --render b '{{{{a}}}}' --also d '{{{{c}}}}'"),
        0,
        "a: !Ref x\nc: 0644\nb: !Ref x\nd: 0644\n",
        "",
    );
    check(
        &format!("{input} set --render c 'm{{{{$value}}}}'"),
        0,
        "a: !Ref x\nc: m644\n",
        "without its tag or its spelling",
    );
    check(&format!("{input} get --template '{{{{$value}}}}' c"), 0, "644\n", "warning");
    check(
        r#"echo '{"n":5}' | treeglob set --render --string a '{{n}}'"#,
        0,
        "{\"n\":5,\"a\":\"5\"}\n",
        "",
    );
}

#[test]
fn a_sort_by_a_path_that_selects_no_array_changes_nothing() {
    check("treeglob sort --by pay . staff.csv | cmp - staff.csv", 0, "", "--slurp");
}
