//! `tree`.

use std::path::PathBuf;

use clap::{Arg, Args};
use treeglob::{Result, TreeShape, stream};

use super::style::StyleArgs;
use crate::args::{CommonArgs, FolderArgs, choice, usage};
use crate::commands::Status;
use crate::io::Highlighting;

/// Draw a document or an outline as a tree
#[derive(Args)]
#[command(after_help = "Examples:\n  treeglob tree --depth 2 shop.json\n  \
        treeglob tree --sort --style ascii pipeline.yaml\n  \
        treeglob get users shop.json | treeglob tree --shape nodes --label name --children tags")]
#[command(mut_args = hide_data_options)]
pub struct Tree {
    /// The inputs [default: standard input]
    #[arg(value_name = "FILE")]
    files: Vec<PathBuf>,
    /// What the nodes are: keys and indexes; the strings of nested arrays; or objects with --label
    /// and --children [default: data, but nodes for an outline]
    #[arg(long, value_parser = choice::<TreeShape>(TreeShape::NAMES))]
    shape: Option<TreeShape>,
    /// Sort siblings by key or label
    #[arg(long)]
    sort: bool,
    /// Draw at most N levels
    #[arg(short, long, value_name = "N")]
    depth: Option<usize>,
    #[command(flatten)]
    style: StyleArgs,
    #[command(flatten)]
    folders: FolderArgs,
    #[command(flatten)]
    common: CommonArgs,
}

/// Hides the shared options that are about writing data, since `tree` only draws.
fn hide_data_options(arg: Arg) -> Arg {
    match arg.get_id().as_str() {
        "to" | "compact" | "pretty" | "threads" => arg.hide(true),
        "file" => arg.help("Write to FILE, atomically"),
        _ => arg,
    }
}

impl Tree {
    pub fn run(self) -> Result<Status> {
        let Self { files, shape, sort, depth, style, folders, common } = self;
        if common.output.to.is_some() {
            let error = usage("tree prints a drawing, which has no format for --to to choose");
            return Err(error.with_hint("`treeglob convert --to FORMAT` prints data"));
        }
        let options = (style.options(&common.output).shape(shape).sort(sort).depth(depth))
            .label(common.outline.label.clone())
            .children(common.outline.children.clone());
        let mut paths = folders.readable_inputs(&files, &common.read_options(), &common)?;
        common.output.write_text(Highlighting::Styled, |sink| {
            paths.try_for_each(|path| stream::draw(common.open(&path)?, &options, &mut *sink))
        })?;
        Ok(Status::Done)
    }
}
