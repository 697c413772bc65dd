//! The commands that draw.

mod dir;
mod style;
mod tree;

use clap::Subcommand;
use treeglob::Result;

use super::Status;

#[derive(Subcommand)]
pub enum TreeCommand {
    /// Draw a document or an outline as a tree
    #[command(after_help = "Examples:\n  treeglob tree --depth 2 shop.json\n  \
        treeglob tree --sort --style ascii pipeline.yaml\n  \
        treeglob get users shop.json | treeglob tree --shape nodes --label name --children tags")]
    Tree(tree::Tree),
    /// Draw a directory, or with --to turn it into data
    #[command(after_help = "Examples:\n  treeglob dir --gitignore --depth 2\n  \
        treeglob dir . --glob '**/*.json, !**/node_modules'\n  \
        treeglob dir --to json --attributes size | treeglob get '**[size>200].path'")]
    Dir(dir::Dir),
}

impl TreeCommand {
    pub fn run(self) -> Result<Status> {
        match self {
            Self::Tree(tree) => tree.run(),
            Self::Dir(dir) => dir.run(),
        }
    }
}
