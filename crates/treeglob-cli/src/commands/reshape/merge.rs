//! `merge`.

use std::path::{Path, PathBuf};

use clap::Args;
use treeglob::{ArrayMerge, Edit, Glob, Identity, MergeInputs, MergeOptions, Result, Step, Value};

use crate::args::{CommentArgs, CommonArgs, VariableArgs, choice, usage};
use crate::commands::Status;
use crate::commands::edit::{EditArgs, EditJob};
use crate::io::{input, report};

/// Merge later documents into the first, which keeps its format and layout
#[derive(Args)]
#[command(mut_arg("in_place", |arg| arg.requires("later").help("Write the result back into the first file, atomically")))]
#[command(mut_arg("diff", |arg| arg.requires("later")))]
#[command(mut_group("VariableArgs", |group| group.requires("by")))]
#[command(after_help = "Examples:
  treeglob merge settings.toml editor.jsonc
  echo 'users: [{id: 2, name: Bo}]' | treeglob merge -i --by 'users[*]=id' shop.json -
  echo '[{\"name\": \"Bo\", \"pay\": 5000}]' | treeglob merge --by '[*]=name' staff.csv -
  echo '{\"server.port\": 587}' | treeglob merge --expand settings.toml -")]
pub struct Merge {
    /// The file to merge into; if it is the only one, its own documents are merged
    #[arg(value_name = "FILE", default_value = "-")]
    first: PathBuf,
    /// The files to merge into it, in this order
    #[arg(value_name = "LATER")]
    later: Vec<PathBuf>,
    /// How two arrays merge
    #[arg(long, value_name = "HOW", default_value = "concat")]
    #[arg(value_parser = choice::<ArrayMerge>(ArrayMerge::NAMES))]
    arrays: ArrayMerge,
    /// Merge the elements that PATTERN matches where their KEY is equal; may be repeated
    #[arg(long, value_name = "PATTERN=KEY")]
    by: Vec<String>,
    /// Ignore letter case in the PATTERN of --by
    #[arg(long, requires = "by")]
    ignore_case: bool,
    #[command(flatten)]
    variables: VariableArgs,
    /// Let the earlier of two values win
    #[arg(long)]
    keep_first: bool,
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
    common: CommonArgs,
}

impl Merge {
    pub fn run(self) -> Result<Status> {
        input::stdin_once(self.later.iter().chain([&self.first]).map(PathBuf::as_path))?;
        let rules = self.by.iter().map(|rule| self.rule(rule));
        let (patterns, identities): (Vec<_>, _) = rules.collect::<Result<_>>()?;
        let options = MergeOptions::new()
            .arrays(self.arrays)
            .by(identities)
            .keep_first(self.keep_first)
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
        patterns.iter().for_each(|(pattern, key)| warn_about_rule(pattern, key, later.values()));
        self.edit_first(&later.into_edit())
    }

    fn edit_first(&self, edit: &Edit) -> Result<Status> {
        let job = EditJob::new(edit, std::slice::from_ref(&self.first), &self.common);
        self.edit.run(&EditJob { by_extension: true, ..job }, None)
    }

    /// Parses the `PATTERN=KEY` of `--by`. Conditions and quoted keys can contain `=` too, so the
    /// text is split at the last `=` that leaves two valid parts.
    fn rule(&self, rule: &str) -> Result<((Glob, treeglob::Path), Identity)> {
        let delimiter = &self.common.delimiter;
        let options = self.variables.options(delimiter)?.ignore_case(self.ignore_case);
        let readings = rule.rmatch_indices('=').map(|(at, _)| {
            let elements = Glob::with_options(&rule[..at], &options)?;
            let key = treeglob::Path::parse_with(&rule[at + 1..], delimiter)?;
            Ok(((elements.clone(), key.clone()), Identity::key(elements, key)?))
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
            return self.edit_first(&Edit::merge([], options));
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

/// Warns of a rule that matches no element, since the merge would quietly append every element.
fn warn_about_rule(pattern: &Glob, key: &treeglob::Path, later: &[Value]) {
    let selected = || later.iter().flat_map(|document| pattern.select(document));
    if selected().any(|(path, _)| matches!(path.steps().last(), Some(Step::Index(_)))) {
        let objects = || selected().map(|(_, node)| node).filter(|node| node.as_object().is_some());
        if objects().next().is_some() && !objects().any(|object| object.has(key)) {
            let warning = usage(format!("no element that {pattern} matches has the key {key}"));
            report::warning(&warning.in_file("--by"));
        }
        return;
    }
    // `users=id` for `users[*]=id` is an easy mistake.
    if selected().any(|(_, node)| node.as_array().is_some()) {
        let warning = usage(format!("{} matches an array, but no element", pattern.as_str()));
        report::warning(&warning.in_file("--by").with_hint("[*] after it matches the elements"));
    }
    report::option_warnings("--by", pattern, later);
}
