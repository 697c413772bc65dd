//! The flags of XML.

use clap::Args;
use treeglob::{Glob, XmlOptions};

#[derive(Args)]
#[command(next_help_heading = "XML")]
pub struct XmlArgs {
    /// Read these elements as an array even where there is only one
    #[arg(id = "xml_lists", long = "list", value_name = "PATTERNS", hide_short_help = true)]
    lists: Option<Glob>,
}

impl XmlArgs {
    pub fn options(&self) -> XmlOptions {
        XmlOptions::new().lists(self.lists.clone())
    }
}
