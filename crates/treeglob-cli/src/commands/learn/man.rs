//! Manual pages, from the same text as `--help`.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::Path;

use clap::Command;
use clap_mangen::Man;
use clap_mangen::roff::{Roff, roman};

/// Writes the page of a command, on which `Command::build` must have been called.
pub fn page(command: &Command, out: &mut dyn Write) -> io::Result<()> {
    let source = concat!("treeglob ", env!("CARGO_PKG_VERSION"));
    Man::new(command.clone().after_help(None::<&str>)).source(source).render(out)?;
    let examples = command.get_after_help().map(ToString::to_string).unwrap_or_default();
    verbatim("EXAMPLES", examples.trim_start_matches("Examples:\n"), out)?;
    if command.get_name() == "treeglob" {
        verbatim("PATTERNS", super::PATTERNS, out)?;
    }
    Ok(())
}

/// Writes the pages of a command and of all its subcommands into a folder.
pub fn pages(command: &Command, folder: &Path) -> io::Result<()> {
    fs::create_dir_all(folder)?;
    page(command, &mut File::create(folder.join(Man::new(command.clone()).get_filename()))?)?;
    command.get_subcommands().try_for_each(|below| pages(below, folder))
}

/// A section whose lines and columns stay as they are.
fn verbatim(title: &str, text: &str, out: &mut dyn Write) -> io::Result<()> {
    let mut section = Roff::new();
    section.control("SH", [title]).control("nf", []);
    text.lines().for_each(|line| _ = section.text([roman(line)]));
    out.write_all(section.control("fi", []).render().as_bytes())
}
