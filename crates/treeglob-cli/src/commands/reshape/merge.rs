//! `merge`.

use std::path::{Path, PathBuf};

use clap::{ArgGroup, Args};
use treeglob::{ArrayMerge, Edit, Glob, Identity, MergeInputs, MergeOptions, Result};
use treeglob::{Error, Hint, Setting};

use crate::args::{CommentArgs, CommonArgs, FolderArgs, VariableArgs, choice, parse_paths, usage};
use crate::commands::Status;
use crate::commands::edit::{EditArgs, EditJob};
use crate::io::{input, report};

/// Merge later documents into the first, which keeps its format and layout
#[derive(Args)]
#[command(mut_arg("in_place", |arg| arg.requires("later").help("Write the result back into the first file, atomically")))]
#[command(mut_arg("diff", |arg| arg.requires("later")))]
#[command(mut_group("VariableArgs", |group| group.requires("patterns")))]
#[command(group(ArgGroup::new("patterns").args(["by", "into"]).multiple(true)))]
#[command(after_help = "Examples:
  treeglob merge settings.toml editor.jsonc
  echo 'users: [{id: 2, name: Bo}]' | treeglob merge -i --by 'users[*]=id' shop.json -
  echo '[{\"name\": \"Bo\", \"pay\": 5000}]' | treeglob merge --by '[*]=name' staff.csv -
  echo 'active: true' | treeglob merge --into 'users[*]' shop.json -
  echo '{\"server.port\": 587}' | treeglob merge --expand settings.toml -")]
pub struct Merge {
    /// The file to merge into; if it is the only one, its own documents are merged
    #[arg(value_name = "FILE", default_value = "-")]
    first: PathBuf,
    /// The files to merge into it, in this order
    #[arg(value_name = "LATER")]
    later: Vec<PathBuf>,
    /// Merge into each node that PATTERNS select, instead of the root
    #[arg(long, value_name = "PATTERNS", requires = "later")]
    into: Option<String>,
    /// How two arrays merge
    #[arg(long, value_name = "HOW", default_value = "concat")]
    #[arg(value_parser = choice::<ArrayMerge>(ArrayMerge::NAMES))]
    arrays: ArrayMerge,
    /// Merge the elements that PATTERN matches where their KEY is equal; KEY may be several paths
    /// between commas; may be repeated
    #[arg(long, value_name = "PATTERN=KEY")]
    by: Vec<String>,
    /// Ignore letter case in the patterns of --by and --into
    #[arg(long, requires = "patterns")]
    ignore_case: bool,
    #[command(flatten)]
    variables: VariableArgs,
    /// Let the earlier of two values win
    #[arg(long)]
    keep_first: bool,
    /// Add no key that the first document lacks
    #[arg(long)]
    existing: bool,
    /// Read the keys of the later documents as paths
    #[arg(long)]
    expand: bool,
    /// Apply JSON Merge Patches (RFC 7386): null removes, and arrays replace
    #[arg(long, conflicts_with_all = ["arrays", "by", "keep_first"])]
    merge_patch: bool,
    #[command(flatten)]
    comments: CommentArgs,
    #[command(flatten)]
    edit: EditArgs,
    #[command(flatten)]
    folders: FolderArgs,
    #[command(flatten)]
    common: CommonArgs,
}

impl Merge {
    pub fn run(mut self) -> Result<Status> {
        self.expand_folders()?;
        input::stdin_once(self.later.iter().chain([&self.first]).map(PathBuf::as_path))?;
        let identities = self.by.iter().map(|rule| self.rule(rule)).collect::<Result<_>>()?;
        let targets = self.into.as_deref().map(|list| self.compile(list)).transpose();
        let targets = targets.map_err(|error| error.in_file("--into"))?;
        let options = MergeOptions::new()
            .arrays(self.arrays)
            .by(identities)
            .targets(targets.clone())
            .keep_first(self.keep_first)
            .existing(self.existing)
            .expand(self.expand)
            .merge_patch(self.merge_patch)
            .delimiter(self.common.delimiter.clone());
        if self.later.is_empty() {
            return self.merge_within(&self.first, &options);
        }
        let mut later = MergeInputs::new(&options);
        for path in &self.later {
            later.add(self.common.open_annotated(path, self.comments.annotations())?)?;
        }
        let edit = later.into_edit();
        let status = self.edit_first(&edit, targets.as_ref())?;
        edit.warnings().into_iter().for_each(warn_about_rule);
        Ok(status)
    }

    /// Puts the files below each folder in its place. The first of all is the one to merge into.
    fn expand_folders(&mut self) -> Result<()> {
        if self.edit.in_place && self.first.is_dir() {
            let error = usage("a merge in place needs one file to merge into, not a folder");
            return Err(error.in_file(input::name(&self.first)));
        }
        let named = [std::slice::from_ref(&self.first), &self.later].concat();
        let mut files = self.folders.all_inputs(&named, &self.common)?.into_iter();
        self.first = files.next().ok_or_else(|| usage("there is no file to merge"))?;
        let later = Vec::from_iter(files);
        if later.is_empty() && (!self.later.is_empty() || self.into.is_some()) {
            return Err(usage("there is no later file to merge"));
        }
        self.later = later;
        Ok(())
    }

    fn edit_first(&self, edit: &Edit, targets: Option<&Glob>) -> Result<Status> {
        let job = EditJob::of_files(edit, vec![self.first.clone()], &self.common);
        self.edit.run(&EditJob { by_extension: true, ..job }, targets)
    }

    fn compile(&self, list: &str) -> Result<Glob> {
        let options = self.variables.options(&self.common.delimiter)?;
        Glob::with_options(list, &options.ignore_case(self.ignore_case))
    }

    /// Parses the `PATTERN=KEY` of `--by`. Conditions and quoted keys can contain `=` too, so the
    /// text is split at the last `=` that leaves two valid parts.
    fn rule(&self, rule: &str) -> Result<Identity> {
        let readings = rule.rmatch_indices('=').map(|(at, _)| {
            let elements = self.compile(&rule[..at])?;
            Identity::keys(elements, parse_paths(&rule[at + 1..], &self.common.delimiter)?)
        });
        let best = readings.reduce(|best, next| best.or_else(|error| next.or(Err(error))));
        best.unwrap_or_else(|| Err(usage("the KEY is missing"))).map_err(|error| {
            error.in_file("--by").with_hint("it takes PATTERN=KEY, as in --by 'users[*]=id'")
        })
    }

    /// Merges the documents or records of one input into the first of them.
    fn merge_within(&self, path: &Path, options: &MergeOptions) -> Result<Status> {
        let reader = self.common.open_annotated(path, self.comments.annotations())?;
        let format = reader.format();
        let mut inputs = MergeInputs::new(options);
        inputs.add_each(reader)?;
        let documents = inputs.values();
        // With nothing to merge, a file that can be read again keeps its layout.
        if documents.len() < 2 && !input::is_stdin(path) && path.is_file() {
            return self.edit_first(&Edit::merge([], options), None);
        }
        if !self.by.is_empty() {
            for warning in Edit::merge(documents.to_vec(), options).warnings() {
                // A single input that is slurped has nothing left to merge.
                warn_about_rule(match warning.advice().and_then(Hint::setting) {
                    Some(Setting::Slurp) => {
                        warning.with_hint("PATTERN applies inside each document")
                    }
                    _ => warning,
                });
            }
        }
        self.common.write(format, |writer| {
            let Some((first, later)) = documents.split_first() else { return Ok(()) };
            let mut merged = first.clone();
            merged.merge_all(later, options).map_err(|error| error.in_file(input::name(path)))?;
            writer.write(&merged)
        })?;
        Ok(Status::Done)
    }
}

fn warn_about_rule(warning: Error) {
    report::warning(&warning.in_file("--by"));
}
