//! Reading a directory as data, as a drawing, or as a list of its data files.

use std::path::{Path, PathBuf};

use super::arguments::fill;
use super::{Arguments, CollectedWarnings, options};
use crate::{DirEntry, DirOptions, DirWalk, FolderOptions, Map, Result, Tree, Value};

/// How many levels of names are searched for a reason why a pattern matches nothing.
const MAX_INSPECTED_DEPTH: usize = 32;

/// Returns the entries as nested objects. `filter` gets each entry as an object, with its `type` and
/// its `depth`, and says whether it is kept.
pub fn read(
    path: &Path,
    arguments: Arguments,
    filter: Option<impl FnMut(Value) -> bool>,
    warnings: &CollectedWarnings,
) -> Result<Value> {
    walk(path, arguments, filter, warnings).map(Value::from)
}

/// Like [`read`], but returns a drawing without its last line end.
pub fn draw(
    path: &Path,
    mut arguments: Arguments,
    filter: Option<impl FnMut(Value) -> bool>,
    warnings: &CollectedWarnings,
) -> Result<String> {
    let style = options::style(&mut arguments)?;
    let tree = walk(path, arguments, filter, warnings)?;
    let lines: Vec<String> = tree.draw_entries().options(&style).lines().collect();
    Ok(lines.join("\n"))
}

/// Returns the files that the command takes for a folder under `-R`.
pub fn data_files(
    folder: &Path,
    mut arguments: Arguments,
    warnings: &CollectedWarnings,
) -> Result<Vec<PathBuf>> {
    let mut options = FolderOptions::new().warnings(warnings.listener());
    fill!(options, arguments; globs, redacting);
    arguments.finish()?;
    crate::data_files(folder, &options)?.into_iter().collect()
}

fn walk(
    path: &Path,
    mut arguments: Arguments,
    filter: Option<impl FnMut(Value) -> bool>,
    warnings: &CollectedWarnings,
) -> Result<Tree<DirEntry>> {
    let mut options = DirOptions::new();
    fill!(options, arguments; attributes, depth, exclude, extensions, dirs_only, gitignore, only);
    fill!(options, arguments; follow_links, skip_links);
    options.glob = arguments.glob("glob", &"/".parse()?)?;
    let skips_unreadable = arguments.flag("skip_unreadable")?;
    arguments.finish()?;

    let mut walk = DirWalk::new(path, &options);
    if let Some(mut filter) = filter {
        walk = walk.filter(move |entry| filter(described(entry)));
    }
    if skips_unreadable {
        walk = walk.on_error(|error| warnings.extend([error]));
    }
    let tree = walk.run()?;
    warnings.extend(options.glob.iter().flat_map(|glob| glob.warnings(&names(&tree, 0))));
    Ok(tree)
}

fn described(entry: &DirEntry) -> Value {
    let mut copy = entry.clone();
    copy.attach("type", entry.kind().name());
    copy.attach("depth", entry.depth());
    copy.into()
}

/// The names in the upper levels of a directory, as the nested keys that a pattern sees.
fn names(folder: &Tree<DirEntry>, depth: usize) -> Value {
    let entries = folder.children().iter().filter(|_| depth < MAX_INSPECTED_DEPTH);
    let members = entries.map(|entry| (entry.value().name().into_owned(), names(entry, depth + 1)));
    Map::from_iter(members).into()
}
