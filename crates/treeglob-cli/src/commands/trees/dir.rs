//! `dir`.

use std::path::PathBuf;

use clap::Args;
use treeglob::{Attribute, DirEntry, DirOptions, DirWalk, Format, Glob};
use treeglob::{Map, Result, Tree, Value, WriteOptions, Writer, stream};

use super::style::StyleArgs;
use crate::args::{OutputArgs, VariableArgs, choice, usage};
use crate::commands::Status;
use crate::io::{Highlighting, report};

/// Draw a directory, or with --to turn it into data
#[derive(Args)]
#[command(after_help = "Examples:\n  treeglob dir --gitignore --depth 2\n  \
        treeglob dir . --glob '**/*.json, !**/node_modules'\n  \
        treeglob dir --to json --attributes size | treeglob get '**[size>200].path'")]
pub struct Dir {
    /// The directory [default: .]
    #[arg(value_name = "PATH")]
    start: Option<PathBuf>,
    /// The directory, to print as JSON on one line, like the npm package directory-tree
    #[arg(short, long, conflicts_with = "start")]
    path: Option<PathBuf>,
    /// What to tell of each entry
    #[arg(long, value_name = "NAMES", value_delimiter = ',')]
    #[arg(value_parser = choice::<Attribute>(Attribute::NAMES))]
    attributes: Vec<Attribute>,
    /// In a drawing, put TEXT after each link to an ancestor
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
    circular: Option<String>,
    #[command(flatten)]
    entries: EntryArgs,
    #[command(flatten)]
    style: StyleArgs,
    #[command(flatten)]
    output: OutputArgs,
}

#[derive(Args)]
#[command(next_help_heading = "Entries")]
#[command(mut_group("VariableArgs", |group| group.requires("glob")))]
struct EntryArgs {
    /// Read at most N levels
    #[arg(short, long, value_name = "N")]
    depth: Option<usize>,
    /// Leave out each entry in whose path REGEX matches; may be repeated
    #[arg(short, long, value_name = "REGEX", allow_hyphen_values = true)]
    exclude: Vec<String>,
    /// Keep only the files with these extensions
    #[arg(long, value_name = "LIST", value_delimiter = ',')]
    extensions: Vec<String>,
    /// Keep only directories
    #[arg(long)]
    dirs_only: bool,
    /// Leave out .git and what the ignore files match, even if git tracks it
    #[arg(long)]
    gitignore: bool,
    /// Keep what these patterns allow, with / between their steps; may be repeated
    #[arg(long, value_name = "PATTERNS")]
    glob: Vec<String>,
    /// Ignore letter case in --glob
    #[arg(long, requires = "glob")]
    ignore_case: bool,
    #[command(flatten)]
    variables: VariableArgs,
    /// Keep only these entries, which must exist, and what is below them
    #[arg(long, value_name = "PATHS", value_delimiter = ',')]
    only: Vec<PathBuf>,
    /// Show links without following them
    #[arg(long)]
    no_follow: bool,
    /// Leave links out
    #[arg(long, conflicts_with = "no_follow")]
    no_links: bool,
}

impl EntryArgs {
    fn glob(&self) -> Result<Option<Glob>> {
        let syntax = self.variables.options(&"/".parse()?)?.ignore_case(self.ignore_case);
        let compile = || Glob::with_options(&self.glob.join(", "), &syntax);
        (!self.glob.is_empty()).then(compile).transpose()
    }

    fn options(self) -> DirOptions {
        DirOptions::new()
            .depth(self.depth)
            .exclude(self.exclude)
            .extensions(self.extensions)
            .dirs_only(self.dirs_only)
            .gitignore(self.gitignore)
            .only(self.only)
            .follow_links(!self.no_follow)
            .skip_links(self.no_links)
    }
}

impl Dir {
    pub fn run(self) -> Result<Status> {
        let Self { start, path, attributes, circular, entries, style, output } = self;
        let format = match (&path, output.to) {
            (Some(_), None | Some(Format::Json)) => Some(Format::Json),
            (Some(_), Some(_)) => {
                let error = usage("--path always gives JSON");
                return Err(error.with_hint("for another format, name the directory without it"));
            }
            _ => output.format().or((output.compact || output.pretty).then_some(Format::Json)),
        };
        if format == Some(Format::Outline) && !attributes.is_empty() {
            let error = usage("an outline holds only names, and no --attributes");
            return Err(error.with_hint("--to json and --to yaml hold them"));
        }
        let layout =
            WriteOptions::new().compact(output.compact || path.is_some() && !output.pretty);
        let mut status = Status::Done;
        let glob = entries.glob()?;
        let options = entries.options().glob(glob.clone()).attributes(attributes);
        let tree = DirWalk::new(path.or(start).unwrap_or(".".into()), &options)
            .on_error(|error| {
                report::error(&error);
                status = Status::Error;
            })
            .run()?;
        glob.iter().for_each(|glob| report::option_warnings("--glob", glob, &[names(&tree, 0)]));
        status.once_written(match format {
            Some(format) => {
                output.write_values(format, Highlighting::of(format), &layout, |writer| {
                    write_data(&tree, writer)
                })
            }
            None => output.write_text(Highlighting::Styled, |sink| {
                tree.draw_entries()
                    .options(&style.options(&output).circular(circular))
                    .write_to(sink)
            }),
        })
    }
}

fn write_data(tree: &Tree<DirEntry>, writer: &mut Writer<'_>) -> Result<()> {
    if writer.format() != Format::Outline {
        return stream::write_entries(tree, writer);
    }
    writer.write(&tree.map(|node| node.value().to_string()).into_value("children"))
}

/// The names in the upper levels of a directory, as the nested keys that a pattern sees.
fn names(folder: &Tree<DirEntry>, depth: usize) -> Value {
    let entries = folder.children().iter().filter(|_| depth < 32);
    let members = entries.map(|entry| (entry.value().name().into_owned(), names(entry, depth + 1)));
    Map::from_iter(members).into()
}
