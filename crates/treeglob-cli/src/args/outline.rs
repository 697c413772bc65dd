//! The flags of outlines.

use clap::Args;
use treeglob::OutlineOptions;

#[derive(Args)]
#[command(next_help_heading = "Outlines")]
pub struct OutlineArgs {
    /// The key of a node's label
    #[arg(long, value_name = "KEY", default_value = "text", hide_short_help = true)]
    pub label: String,
    /// The key of a node's children
    #[arg(long, value_name = "KEY", default_value = "children", hide_short_help = true)]
    pub children: String,
    /// Give each node its label as `id`, and its parent's as `parentId`
    #[arg(long, hide_short_help = true)]
    ids: bool,
    /// Read the one root node, in place of an array of roots
    #[arg(long, hide_short_help = true)]
    single_root: bool,
    /// Take an empty line for a node with an empty label
    #[arg(long, hide_short_help = true)]
    keep_empty: bool,
}

impl OutlineArgs {
    pub fn options(&self) -> OutlineOptions {
        OutlineOptions::new()
            .label(self.label.clone())
            .children(self.children.clone())
            .ids(self.ids)
            .single_root(self.single_root)
            .keep_empty(self.keep_empty)
    }
}
