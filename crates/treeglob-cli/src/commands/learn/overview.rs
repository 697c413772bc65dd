//! The main help, which groups the commands by task.

use std::fmt::Write;

use clap::{Command, CommandFactory};

use crate::Cli;

const TASKS: [(&str, &[&str]); 7] = [
    ("Query", &["get", "find", "filter"]),
    (
        "Edit, and keep the layout",
        &["set", "remove", "redact", "move", "copy", "sort", "merge", "cast"],
    ),
    (
        "Convert and reshape",
        &["convert", "flatten", "unflatten", "collapse", "align", "render", "repair"],
    ),
    ("Compare and check", &["diff", "contains", "check"]),
    ("Draw", &["tree", "dir"]),
    ("Work with lists of patterns", &["globs"]),
    ("Learn", &["help", "man", "completions"]),
];

/// Returns the description of the command line, with the commands in groups.
pub fn program() -> Command {
    let program = Cli::command();
    // A command has no description until it is built.
    let mut built = program.clone();
    built.build();
    let (header, literal) = (program.get_styles().get_header(), program.get_styles().get_literal());
    let mut help = String::new();
    for (task, names) in TASKS {
        _ = writeln!(help, "\n{header}{task}:{header:#}");
        for command in names.iter().filter_map(|name| built.find_subcommand(name)) {
            let (name, about) =
                (command.get_name(), command.get_about().cloned().unwrap_or_default());
            _ = writeln!(help, "  {literal}{name:11}{literal:#}  {about}");
        }
    }
    // The list is not a part of the template, where its braces would be taken for tags.
    let template = format!(
        "{{about}}\n\n{{usage-heading}} {{usage}}\n\n{{before-help}}{header}Options:{header:#}\n{{options}}{{after-help}}"
    );
    program.before_help(help.trim().to_owned()).help_template(template)
}

#[test]
fn each_command_is_under_one_task() {
    let mut listed = TASKS.map(|(_, names)| names).concat();
    let program = Cli::command();
    let mut all = Vec::from_iter(program.get_subcommands().map(Command::get_name));
    listed.sort_unstable();
    all.sort_unstable();
    assert_eq!(listed, all);
}
