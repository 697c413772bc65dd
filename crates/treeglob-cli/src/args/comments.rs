//! The flag of the commands that take nodes from another file.

use clap::Args;
use treeglob::Annotations;

#[derive(Args)]
pub struct CommentArgs {
    /// From YAML to YAML, bring the comments of each node along
    #[arg(long)]
    comments: bool,
}

impl CommentArgs {
    /// What the nodes of the other file keep.
    pub fn annotations(&self) -> Annotations {
        if self.comments { Annotations::Comments } else { Annotations::Meaning }
    }
}
