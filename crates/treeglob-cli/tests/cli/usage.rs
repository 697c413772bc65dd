//! Help, and mistakes on the command line.

use crate::shell::Shell;

#[test]
fn an_unknown_command_is_an_error() {
    let outcome = Shell::new().run("treeglob frobnicate");
    assert_eq!((outcome.status, outcome.stdout.as_str()), (2, ""));
    assert!(outcome.stderr.contains("frobnicate"));
}
