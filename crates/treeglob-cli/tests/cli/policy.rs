//! The `globs` commands.

use crate::shell::Shell;

fn run(line: &str) -> (i32, String) {
    let outcome = Shell::new().run(line);
    (outcome.status, outcome.stdout)
}

#[test]
fn each_file_is_a_role_in_a_union_and_a_part_of_one_list_elsewhere() {
    let files = r"printf '*\n!a' > x; printf '# all\n*\n!b\n' > y; echo '!c' > z; treeglob globs";
    assert_eq!(run(&format!("{files} union -f x -f y")), (0, "*\n".into()));
    assert_eq!(run(&format!("{files} union -f x a.b")), (0, "*\n!a\na.b\n".into()));
    assert_eq!(run(&format!("{files} normalize -f x -f y -f z")), (0, "*\n!a\n!b\n!c\n".into()));
    assert_eq!(run(&format!("{files} allows -f x -f z c.d")), (1, "!c\n".into()));
    assert_eq!(run(&format!("{files} union -f x -f z")), (2, String::new()));
}

#[test]
fn a_mistake_names_its_own_file_and_line() {
    let outcome =
        Shell::new().run(r"printf 'a\nb[' > bad; treeglob globs normalize -f staff.globs -f bad");
    assert_eq!(outcome.status, 2);
    assert!(outcome.stderr.contains("bad:2:2"), "{}", outcome.stderr);
}

#[test]
fn a_list_can_be_normalized_onto_its_own_file() {
    let line = "echo 'b, a, a.x' > x; treeglob globs normalize -f x -o x && cat x";
    assert_eq!(run(line), (0, "a\nb\n".into()));
}

#[test]
fn the_options_of_patterns_apply() {
    assert_eq!(run("treeglob globs allows --ignore-case '*, !pw' PW"), (1, "!pw\n".into()));
    assert_eq!(run("treeglob globs allows --keys-only '*' '[0]'"), (1, String::new()));
    assert_eq!(
        run("treeglob globs steps --delimiter / 'a.b/c[1]'"),
        (0, "[\"a.b\",\"c\",1]\n".into())
    );
}

#[test]
fn a_closed_pipe_does_not_turn_a_no_into_a_yes() {
    // The reader has ended before the command starts.
    let line = "exec 3> >(:); wait $!; treeglob globs allows '*, !a' a >&3";
    assert_eq!(run(line).0, 1);
}
