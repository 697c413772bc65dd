//! `flatten`.

use std::path::PathBuf;

use clap::Args;
use treeglob::{Arrays, FlattenOptions, Format, Glob, Result, stream};

use crate::args::{CommonArgs, FolderArgs, KeyCase, MatchArgs, VariableArgs, choice};
use crate::commands::Status;

/// Print a `path = value` line for each leaf, or with --to a flat object
#[derive(Args)]
#[command(after_help = "Examples:
  treeglob flatten shop.json | grep -i ada | treeglob unflatten
  treeglob flatten --to json --arrays dots shop.json
  treeglob flatten --keep '**.tags' shop.json")]
#[command(mut_group("MatchArgs", |group| group.requires("keep")))]
#[command(mut_group("VariableArgs", |group| group.requires("keep")))]
pub struct Flatten {
    /// The inputs [default: standard input]
    #[arg(value_name = "FILE")]
    files: Vec<PathBuf>,
    /// How arrays show: a[0], a.0, or whole
    #[arg(long, default_value = "brackets", value_parser = choice::<Arrays>(Arrays::NAMES))]
    arrays: Arrays,
    /// Give paths at most N steps
    #[arg(long, value_name = "N")]
    depth: Option<usize>,
    /// Take the selected nodes for leaves
    #[arg(long, value_name = "PATTERNS")]
    keep: Option<String>,
    /// Print an array of [steps, value] pairs for each document
    #[arg(long)]
    entries: bool,
    /// Write every key in this case
    #[arg(long, value_name = "CASE", conflicts_with_all = ["entries", "keep"])]
    key_case: Option<KeyCase>,
    #[command(flatten)]
    matching: MatchArgs,
    #[command(flatten)]
    variables: VariableArgs,
    #[command(flatten)]
    folders: FolderArgs,
    #[command(flatten)]
    common: CommonArgs,
}

impl Flatten {
    pub fn run(self) -> Result<Status> {
        let Self {
            files,
            arrays,
            depth,
            keep,
            entries,
            key_case,
            matching,
            variables,
            folders,
            common,
        } = self;
        let syntax = matching.added_to(variables.options(&common.delimiter)?);
        let options = FlattenOptions::new()
            .arrays(arrays)
            .depth(depth)
            .keep(keep.map(|list| Glob::with_options(&list, &syntax)).transpose()?)
            .delimiter(common.delimiter.clone());
        let format = |own: Format| match entries {
            true if own.holds_records() => Format::Jsonl,
            true => Format::Json,
            false => Format::Lines,
        };
        let flatten = if entries { stream::flatten_to_entries } else { stream::flatten };
        common.pipe(&files, &folders, &common.read_options(), format, |reader, writer| {
            match key_case {
                Some(case) => {
                    stream::flatten_renamed(reader, writer, &options, |key| case.apply(key))
                }
                None => flatten(reader, writer, &options),
            }
        })?;
        Ok(Status::Done)
    }
}
