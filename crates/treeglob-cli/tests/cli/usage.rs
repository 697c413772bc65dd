//! Help, and mistakes on the command line.

use crate::shell::Shell;

#[test]
fn an_unknown_command_is_an_error() {
    let outcome = Shell::new().run("treeglob frobnicate");
    assert_eq!((outcome.status, outcome.stdout.as_str()), (2, ""));
    assert!(outcome.stderr.contains("frobnicate"));
}

#[test]
fn every_command_has_examples_in_its_help_and_is_completed() {
    let shell = Shell::new();
    let (help, script) = (shell.run("treeglob help"), shell.run("treeglob completions bash"));
    let list = help.stdout.lines().take_while(|line| *line != "Options:");
    let names = Vec::from_iter(list.filter_map(|line| line.strip_prefix("  ")?.split(' ').next()));
    assert!(names.len() > 20, "{names:?}");
    for name in names {
        let own = shell.run(&format!("treeglob help {name}"));
        assert!(own.stdout.contains("Examples:"), "{name}: {own:?}");
        assert_eq!(own.stdout, shell.run(&format!("treeglob {name} -h")).stdout);
        let examples = own.stdout.lines().skip_while(|line| *line != "Examples:").skip(1);
        for example in examples.take_while(|line| !line.is_empty()) {
            if !["man", "completions"].contains(&name) {
                let outcome = Shell::new().run(example);
                assert!(outcome.status < 2, "{example}: {outcome:?}");
            }
        }
        assert!(script.stdout.contains(&format!("treeglob,{name})")), "{name}");
    }
}

#[test]
fn the_short_help_leaves_rare_options_to_the_long_one() {
    let shell = Shell::new();
    let (short, long) =
        (shell.run("treeglob get -h").stdout, shell.run("treeglob get --help").stdout);
    assert!(short.contains("--fields") && long.contains("--fields"));
    for option in ["--csv-separator", "--single-root", "--list", "--threads"] {
        assert!(long.contains(option) && !short.contains(option), "{option}");
    }
}

#[test]
fn the_guide_to_patterns_fits_a_screen_and_its_examples_run() {
    let shell = Shell::new();
    let guide = shell.run("treeglob help patterns").stdout;
    assert!(guide.lines().count() <= 24 && guide.lines().all(|line| line.len() <= 80));
    let examples = Vec::from_iter(guide.lines().filter(|line| line.starts_with("  treeglob")));
    assert!(!examples.is_empty() && examples.iter().all(|line| shell.run(line).status == 0));
}

#[test]
fn there_is_a_manual_page_for_each_command() {
    let shell = Shell::new();
    let page = shell.run("treeglob man").stdout;
    assert!(
        page.contains(".TH treeglob 1") && page.contains(".SH PATTERNS\n.nf\nSteps\n"),
        "{page}"
    );
    assert_eq!(shell.run("treeglob man --dir pages && grep -c 'values' pages/*-find.1").status, 0);
}
