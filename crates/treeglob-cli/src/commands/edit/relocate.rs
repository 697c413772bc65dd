//! `move` and `copy`.

use std::ffi::OsString;
use std::path::PathBuf;
use std::slice;

use clap::{Arg, Args};
use treeglob::{Edit, Glob, MoveOptions, Result};

use super::{EditArgs, EditJob, take_operand};
use crate::args::{CommentArgs, CommonArgs, FolderArgs, PatternArgs};
use crate::commands::Status;
use crate::io::{input, report};

/// Move the selected nodes to another path, or rename their keys
#[derive(Args)]
#[command(mut_args(name_patterns_from))]
#[command(after_help = "Examples:
  treeglob move shop name shop.json
  treeglob move 'users[*].email' 'users[*].contact.email' shop.json
  treeglob rename -i '**.ms' '**.millis' log.jsonl")]
pub struct MoveArgs {
    #[command(flatten)]
    relocate: RelocateArgs,
    #[command(flatten)]
    edit: EditArgs,
    #[command(flatten)]
    folders: FolderArgs,
    #[command(flatten)]
    common: CommonArgs,
}

/// Copy the selected nodes to another path, also from another file
#[derive(Args)]
#[command(mut_args(name_patterns_from), mut_arg("comments", |arg| arg.requires("source")))]
#[command(after_help = "Examples:
  treeglob copy 'users[*].name' 'users[*].nick' shop.json
  treeglob copy -i --source settings.toml server.host host shop.json
  treeglob copy --source settings.toml --same-path 'limits.*' shop.json")]
pub struct CopyArgs {
    #[command(flatten)]
    relocate: RelocateArgs,
    /// Select in FILE, and not in the document that is edited
    #[arg(long, value_name = "FILE")]
    source: Option<PathBuf>,
    /// In place of TO: put each node at the path that it has in the source
    #[arg(long, requires = "source")]
    same_path: bool,
    #[command(flatten)]
    comments: CommentArgs,
    #[command(flatten)]
    edit: EditArgs,
    #[command(flatten)]
    folders: FolderArgs,
    #[command(flatten)]
    common: CommonArgs,
}

#[derive(Args)]
struct RelocateArgs {
    #[command(flatten)]
    patterns: PatternArgs,
    /// The new path; its wildcards repeat those of FROM, and stand for what they matched
    #[arg(value_name = "TO")]
    target: Option<OsString>,
    /// The inputs [default: standard input]
    #[arg(value_name = "FILE")]
    files: Vec<PathBuf>,
    /// Replace a node that is at the new path
    #[arg(long)]
    overwrite: bool,
}

fn name_patterns_from(arg: Arg) -> Arg {
    if arg.get_id() == "list" { arg.value_name("FROM") } else { arg }
}

impl RelocateArgs {
    /// The patterns, the arguments after them, and the options.
    fn resolve(self, common: &CommonArgs) -> Result<(Glob, Vec<PathBuf>, MoveOptions)> {
        let mut rest = self.target.map(PathBuf::from).into_iter().chain(self.files).collect();
        let from = self.patterns.compile(&common.delimiter, &mut rest)?;
        Ok((from, rest, MoveOptions::new().overwrite(self.overwrite)))
    }
}

impl MoveArgs {
    pub fn run(self) -> Result<Status> {
        let (from, mut files, options) = self.relocate.resolve(&self.common)?;
        let edit = Edit::move_to(&from, &take_operand("TO", &mut files)?, &options)?;
        self.edit.run(&EditJob::new(&edit, &files, &self.folders, &self.common)?, Some(&from))
    }
}

impl CopyArgs {
    pub fn run(self) -> Result<Status> {
        let (from, mut files, options) = self.relocate.resolve(&self.common)?;
        let Some(source) = &self.source else {
            let edit = Edit::copy_to(&from, &take_operand("TO", &mut files)?, &options)?;
            return self
                .edit
                .run(&EditJob::new(&edit, &files, &self.folders, &self.common)?, Some(&from));
        };
        self.folders.require_glob("--source would add to every file")?;
        let to = (!self.same_path).then(|| take_operand("TO", &mut files)).transpose()?;
        input::stdin_once(input::or_stdin(&files).chain([source.as_path()]))?;
        let source =
            self.common.open_annotated(source, self.comments.annotations())?.into_value()?;
        let edit = Edit::copy_from(&source, &from, to.as_deref(), &options)?;
        report::option_warnings("--source", &from, slice::from_ref(&source));
        let job = EditJob {
            by_extension: true,
            ..EditJob::new(&edit, &files, &self.folders, &self.common)?
        };
        self.edit.run(&job, Some(&from))
    }
}
