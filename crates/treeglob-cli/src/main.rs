//! The command `treeglob`: arguments, files and terminals around the library.

mod args;
mod commands;
mod io;

use std::io::ErrorKind::BrokenPipe;
use std::process::ExitCode;

use clap::{CommandFactory, Parser};

use commands::{Command, Status};

/// Pick, redact, flatten, edit, merge and draw JSON, YAML, TOML and CSV with globs
#[derive(Parser)]
#[command(name = "treeglob", version, max_term_width = 100, disable_help_subcommand = true)]
#[command(after_help = "Examples:
  treeglob get 'users[*].email' shop.json
  treeglob filter '*, !**.password' shop.json
  treeglob set -i server.port 587 settings.toml

`treeglob help patterns` explains the patterns. The exit status is 0 when done, 1 for nothing found, \
a failed check or differences, and 2 for an error.")]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

fn main() -> ExitCode {
    let cli = match Cli::try_parse() {
        Ok(cli) => cli,
        Err(error) => {
            let Some(hint) = args::hint_for(&error, &Cli::command()) else { error.exit() };
            _ = error.print();
            io::report::note(&format!("hint: {hint}"));
            return ExitCode::from(Status::Error as u8);
        }
    };
    treeglob::files::clean_up_on_signals();
    let status = match cli.command.run() {
        Ok(status) => status,
        Err(error) if error.io_kind() == Some(BrokenPipe) => Status::Done,
        Err(error) => {
            io::report::error(&error);
            Status::Error
        }
    };
    ExitCode::from(if io::report::has_passed_over() { Status::Error } else { status } as u8)
}
