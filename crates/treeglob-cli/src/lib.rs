//! The command `treeglob`: arguments, files and terminals around the library.
//!
//! It is a library so that the Python and Node packages can hold the command too.

mod args;
mod commands;
mod io;

use std::ffi::OsString;
use std::io::ErrorKind::BrokenPipe;
use std::io::Write;

use clap::{CommandFactory, FromArgMatches, Parser};

use commands::{Command, Status};

/// Pick, redact, flatten, edit, merge and draw JSON, YAML, TOML and CSV with globs
#[derive(Parser)]
#[command(name = "treeglob", version, max_term_width = 100, disable_help_subcommand = true)]
#[command(after_help = "Examples:
  treeglob get 'users[*].email' shop.json
  treeglob filter '*, !**.password' shop.json
  treeglob set -i server.port 587 settings.toml

`treeglob COMMAND -h` shows the common options of a command, and --help all of them. \
`treeglob help patterns` explains the patterns. The exit status is 0 when done, 1 for nothing found, \
a failed check or differences, and 2 for an error.")]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

/// Runs the command with `arguments`, which do not include the program's name, and returns its exit
/// status.
///
/// The command takes over the standard streams and the signals that end a process. So call this
/// once, and then exit.
pub fn run(arguments: impl IntoIterator<Item = OsString>) -> u8 {
    let arguments: Vec<_> = std::iter::once("treeglob".into()).chain(arguments).collect();
    let parse = |program: clap::Command| {
        Cli::from_arg_matches_mut(&mut program.try_get_matches_from(&arguments)?)
    };
    // Only help and errors need the description of all commands.
    let status = match parse(Cli::command()).or_else(|_| parse(commands::learn::program())) {
        Ok(cli) => run_command(cli.command),
        Err(error) => explain(&error, &arguments),
    };
    // Rust flushes at the end of its own `main`, but not when an interpreter exits.
    _ = std::io::stdout().flush();
    status as u8
}

/// Prints the help or the version that was asked for, or else the mistake in the arguments.
fn explain(error: &clap::Error, arguments: &[OsString]) -> Status {
    _ = error.print();
    if let Some(hint) = args::hint_for(error, &Cli::command(), arguments) {
        io::report::note(&format!("hint: {hint}"));
    }
    if error.use_stderr() { Status::Error } else { Status::Done }
}

fn run_command(command: Command) -> Status {
    treeglob::files::clean_up_on_signals();
    let status = match command.run() {
        Ok(status) => status,
        Err(error) if error.io_kind() == Some(BrokenPipe) => Status::Done,
        Err(error) => {
            io::report::error(&error);
            Status::Error
        }
    };
    if io::report::has_passed_over() { Status::Error } else { status }
}
