//! `globs`: computing with lists of patterns.

mod lists;

use std::io::Write;
use std::path::PathBuf;

use clap::Subcommand;
use treeglob::{Delimiter, Glob, Path, Result, Value};

use super::Status;
use crate::io::{Highlighting, Sink, report};
use lists::Lists;

#[derive(Subcommand)]
pub enum PolicyCommand {
    /// Compute with lists of patterns: normalize, unite, or ask about a path
    #[command(after_help = "Examples:\n  treeglob globs normalize -f staff.globs\n  \
        treeglob globs union -f staff.globs -f support.globs\n  \
        treeglob globs allows '*, !**.token' auth.token")]
    Globs {
        #[command(subcommand)]
        action: GlobsCommand,
        /// What stands between steps, in patterns and in paths
        #[arg(long, value_name = "TEXT", default_value = ".", allow_hyphen_values = true)]
        #[arg(global = true)]
        delimiter: Delimiter,
        /// Write to FILE, atomically
        #[arg(short = 'o', long = "output", value_name = "FILE", global = true)]
        file: Option<PathBuf>,
    },
}

#[derive(Subcommand)]
pub enum GlobsCommand {
    /// Drop each pattern that changes nothing, and sort the rest
    #[command(after_help = "Examples:\n  treeglob globs normalize '*, name, !auth, !auth.pin'\n  \
        treeglob globs normalize -f staff.globs -o staff.globs")]
    Normalize {
        /// Patterns between commas, where a leading ! denies
        #[arg(required_unless_present = "pattern_files", conflicts_with = "pattern_files")]
        list: Option<String>,
        #[command(flatten)]
        lists: Lists,
    },
    /// Print one list that allows just what any of the lists allows
    #[command(after_help = "Examples:\n  treeglob globs union '*, !**.salary' employees\n  \
        treeglob globs union -f staff.globs -f support.globs -o both.globs")]
    Union {
        /// The lists; each -f gives one more
        #[arg(value_name = "LIST", required_unless_present = "pattern_files")]
        texts: Vec<String>,
        #[command(flatten)]
        lists: Lists,
    },
    /// Exit 0 if a path is allowed and 1 if not, and print the pattern that decides
    #[command(override_usage = "treeglob globs allows [OPTIONS] <LIST> <PATH>\n       \
        treeglob globs allows [OPTIONS] -f <FILE> <PATH>")]
    #[command(after_help = "Examples:\n  treeglob globs allows '*, !**.token' auth.token\n  \
        treeglob globs allows -f staff.globs 'users[0].email'")]
    Allows {
        /// Patterns between commas, where a leading ! denies; with -f, the path
        #[arg(value_name = "LIST")]
        first: String,
        /// A path, as `find` prints it
        #[arg(required_unless_present = "pattern_files", conflicts_with = "pattern_files")]
        path: Option<String>,
        #[command(flatten)]
        lists: Lists,
    },
    /// Print a regular expression for the printed paths that a pattern matches
    #[command(after_help = "Examples:\n  treeglob globs regex 'users[*].name'\n  \
        treeglob find '**' shop.json | grep -P \"$(treeglob globs regex '**.password')\"")]
    Regex {
        /// A pattern, or several between commas
        #[arg(required_unless_present = "pattern_files", conflicts_with = "pattern_files")]
        pattern: Option<String>,
        #[command(flatten)]
        lists: Lists,
    },
    /// Print a path's steps as a JSON array
    #[command(after_help = "Examples:\n  treeglob globs steps 'users[0][\"first name\"]'")]
    Steps {
        /// A path, as `find` prints it
        path: String,
    },
}

impl PolicyCommand {
    pub fn run(self) -> Result<Status> {
        let Self::Globs { action, delimiter, file } = self;
        let (answer, status) = action.answer(&delimiter)?;
        let file = file.filter(|path| path.as_os_str() != "-");
        let mut sink = Sink::open(file.as_ref(), Highlighting::Plain, false)?;
        let text = answer.map(|answer| answer + "\n").unwrap_or_default();
        let written = sink.write_all(text.as_bytes()).map_err(Into::into);
        status.once_written(written.and_then(|()| sink.commit()))
    }
}

impl GlobsCommand {
    fn answer(self, delimiter: &Delimiter) -> Result<(Option<String>, Status)> {
        let text = match self {
            Self::Normalize { list, lists } => lists.one(list, delimiter)?.normalize()?.to_string(),
            Self::Union { texts, lists } => {
                Glob::union(&lists.each(&texts, delimiter)?)?.to_string()
            }
            Self::Regex { pattern, lists } => lists.one(pattern, delimiter)?.to_regex()?,
            Self::Steps { path } => {
                Value::from_iter(Path::parse_with(&path, delimiter)?).to_string()
            }
            Self::Allows { first, path, lists } => {
                let (list, path) = match path {
                    Some(path) => (Some(first), path),
                    None => (None, first),
                };
                let decision = lists.one(list, delimiter)?.decide_str(&path)?;
                if decision.pattern().is_none() {
                    report::note("no pattern covers the path");
                }
                let pattern = decision.pattern().map(String::from);
                return Ok((pattern, Status::done_if(decision.is_allowed())));
            }
        };
        Ok((Some(text), Status::Done))
    }
}
