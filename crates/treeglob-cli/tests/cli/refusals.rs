//! A refusal names the way out, and that way works.

use crate::shell::Shell;

/// A line that is refused, a part of its hint, and the line that follows the hint.
#[rustfmt::skip]
const CASES: &[[&str; 3]] = &[
    ["treeglob '.users[].name' shop.json", "treeglob get", "treeglob get '.users[].name' shop.json"],
    ["treeglob -r .shop shop.json", "treeglob get", "treeglob get -r .shop shop.json"],
    [r"printf '```json\n{}\n```\n' > a.json; treeglob get . a.json", "treeglob repair", "treeglob repair a.json"],
    [r"printf '```json\n{}\n```\n' | tee a | treeglob get .", "treeglob repair", "treeglob repair < a"],
    ["echo \"{'a': 1}\" > a.json; treeglob set a 2 a.json", "treeglob repair", "treeglob repair a.json"],
    ["printf '[\"cut' > a.json; treeglob tree a.json", "treeglob repair", "treeglob repair a.json"],
    ["echo '[1,]' | tee a | treeglob get .", "--from jsonc", "treeglob get --from jsonc . < a"],
    [r"printf '1\nx\n' > a.jsonl; treeglob get . a.jsonl", "--skip-invalid", "treeglob get --skip-invalid . a.jsonl"],
    ["cp shop.json a.jsonl; treeglob get . a.jsonl", "--from json ", "treeglob get --from json . a.jsonl"],
    ["echo '{}{}' > a.jsonl; treeglob get . a.jsonl", "--from json ", "treeglob get --from json . a.jsonl"],
    [r#"printf '"\xe9"' > a.json; treeglob get . a.json"#, "iconv", "iconv -f WINDOWS-1252 -t UTF-8 a.json | treeglob get ."],
    [r"printf '1\nx\n' > a.jsonl; treeglob set -i . 2 a.jsonl", "-o FILE instead", "treeglob set --skip-invalid -o b.jsonl . 2 a.jsonl"],
    ["echo 'It is {\"a\":1}' | tee a | treeglob get a", "use repair", "treeglob repair < a"],
    ["treeglob filter -i shop shop.json", "-o FILE", "treeglob filter -o shop.json shop shop.json"],
    ["treeglob get --skip-invalid . settings.toml", "leave out --skip-invalid", "treeglob get . settings.toml"],
    ["treeglob dir --to outline --attributes size", "--to json", "treeglob dir --to json --attributes size"],
    ["echo 'a: null' | tee a | treeglob convert --to toml", "remove", "treeglob remove --type null --to toml '**' a"],
    ["echo '[1]' | treeglob convert --to toml", "under a key", "echo '[1]' | treeglob move --to toml . a"],
    ["echo '{} {}' | tee a | treeglob convert --to toml", "merge", "treeglob merge --to toml a"],
    ["echo 'a: 1e999' | tee a | treeglob convert --to toml", "cast", "treeglob cast --to toml a string a"],
    ["echo 'a: .nan' | tee a | treeglob convert --to csv", "cast", "treeglob cast --to csv a string a"],
    ["treeglob set --allow-nan a -Infinity shop.json", "-- before", "treeglob set --allow-nan a -- -Infinity shop.json"],
    [r"printf '[s]\nk\n  b=1\n' > a.ini; treeglob set s.k 1 a.ini", "indent both", "sed 's/^ *//' a.ini | treeglob set --from ini s.k 1"],
    [r"printf 'k\n\n [s]\n' > a.ini; treeglob set k 1 a.ini", "indent both", "sed 's/^ *//' a.ini | treeglob set --from ini k 1"],
    ["echo NaN | treeglob get .", "--allow-nan", "echo NaN | treeglob get --allow-nan ."],
];

#[test]
fn following_the_hint_succeeds() {
    for [refused, hint, way_out] in CASES {
        let shell = Shell::new();
        let outcome = shell.run(refused);
        assert_eq!(outcome.status, 2, "{refused}: {outcome:?}");
        let (_, advice) = outcome.stderr.split_once("hint: ").unwrap_or_default();
        assert!(advice.contains(hint), "{refused}: {outcome:?}");
        let outcome = shell.run(way_out);
        assert_eq!(outcome.status, 0, "{way_out}: {outcome:?}");
    }
}

#[test]
fn a_mistake_after_the_command_is_not_taken_for_a_missing_command() {
    for line in ["treeglob get --frobnicate a", "treeglob globs frobnicate"] {
        let outcome = Shell::new().run(line);
        assert!(outcome.status == 2 && !outcome.stderr.contains("hint:"), "{outcome:?}");
    }
}
