//! The commands that draw.

mod dir;
mod look;
mod tree;

use clap::Subcommand;
use treeglob::Result;

use super::Status;

#[derive(Subcommand)]
pub enum Command {
    /// Draw a document or an outline as a tree
    #[command(after_help = "Examples:\n  treeglob tree --depth 2 package.json\n  \
        treeglob tree --sort --style ascii compose.yaml\n  \
        treeglob tree --shape nodes --label author --children replies thread.json")]
    Tree(tree::Tree),
    /// Draw a directory, or with --to turn it into data
    #[command(after_help = "Examples:\n  treeglob dir --gitignore --depth 2\n  \
        treeglob dir src --glob '**/*.rs, !**/tests'\n  \
        treeglob dir --to json --attributes size | treeglob get '**[size>1000000].path'")]
    Dir(dir::Dir),
}

impl Command {
    pub fn run(self) -> Result<Status> {
        match self {
            Self::Tree(tree) => tree.run(),
            Self::Dir(dir) => dir.run(),
        }
    }
}
