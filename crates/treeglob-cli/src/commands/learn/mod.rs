//! `help`, `man` and `completions`.

mod man;
mod overview;

use std::io::{self, Write};
use std::path::PathBuf;

use clap::{CommandFactory, Subcommand};
use clap_complete::Shell;
use treeglob::{Error, Result};

pub use overview::program;

use super::Status;
use crate::Cli;
use crate::args::usage;

const PATTERNS: &str = include_str!("patterns.txt");

#[derive(Subcommand)]
pub enum LearnCommand {
    /// Explain a command, or with `patterns` the pattern language
    #[command(after_help = "Examples:\n  treeglob help patterns\n  treeglob help globs union")]
    Help {
        /// A command, or `patterns`
        topic: Vec<String>,
    },
    /// Print the manual page
    #[command(
        after_help = "Examples:\n  treeglob man | man -l -\n  treeglob man get | man -l -\n  \
        treeglob man --dir ~/.local/share/man/man1"
    )]
    Man {
        /// The command whose page is printed
        command: Vec<String>,
        /// Write the pages of all commands into DIR
        #[arg(long, conflicts_with = "command")]
        dir: Option<PathBuf>,
    },
    /// Print a shell's script for completing commands and options
    #[command(after_help = "Examples:\n  source <(treeglob completions bash)\n  \
        treeglob completions fish > ~/.config/fish/completions/treeglob.fish")]
    Completions {
        /// The shell
        shell: Shell,
    },
}

impl LearnCommand {
    pub fn run(self) -> Result<Status> {
        match self {
            Self::Help { topic } if topic == ["patterns"] => {
                io::stdout().write_all(PATTERNS.as_bytes())?
            }
            Self::Help { topic } => find_command(&topic)?.print_help()?,
            Self::Man { dir: Some(dir), .. } => man::pages(&find_command(&[])?, &dir)
                .map_err(|error| Error::from(error).in_file(dir.display().to_string()))?,
            Self::Man { command, .. } => man::page(&find_command(&command)?, &mut io::stdout())?,
            Self::Completions { shell } => {
                // The generator panics if it cannot write, as into a closed pipe.
                let mut script = Vec::new();
                clap_complete::generate(shell, &mut Cli::command(), "treeglob", &mut script);
                io::stdout().write_all(&script)?;
            }
        }
        Ok(Status::Done)
    }
}

/// The command that these words name.
fn find_command(words: &[String]) -> Result<clap::Command> {
    let mut top = program();
    top.build();
    words.iter().try_fold(top, |parent, word| {
        parent.find_subcommand(word).cloned().ok_or_else(|| {
            usage(format!("there is no command {word:?}")).with_hint("`treeglob help` lists them")
        })
    })
}
