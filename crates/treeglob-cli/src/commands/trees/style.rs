//! The flags that say how a drawing looks.

use clap::Args;
use treeglob::{DrawOptions, DrawStyle, Marks, Roots};

use crate::args::{OutputArgs, choice};

#[derive(Args)]
#[command(next_help_heading = "Drawing")]
pub struct StyleArgs {
    /// Whether roots have branch marks [default: bare for --shape nested and for directories]
    #[arg(long, value_parser = choice::<Roots>(Roots::NAMES))]
    roots: Option<Roots>,
    /// The marks before the labels
    #[arg(long, default_value = "unicode", value_parser = choice::<DrawStyle>(DrawStyle::NAMES))]
    style: DrawStyle,
    /// Marks of your own, for a branch, a last branch, a pipe and a space
    #[arg(long, value_name = "A,B,C,D", allow_hyphen_values = true)]
    chars: Option<Marks>,
    /// What stands between a key and its value
    #[arg(long, value_name = "TEXT", default_value = ": ", allow_hyphen_values = true)]
    separator: String,
}

impl StyleArgs {
    pub fn options(self, output: &OutputArgs) -> DrawOptions {
        DrawOptions::new()
            .roots(self.roots)
            .marks(self.chars.unwrap_or(self.style.into()))
            .separator(self.separator)
            .color(output.has_color())
    }
}
