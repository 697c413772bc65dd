//! Writing the entries of a directory as data.

use crate::format::json::print::Printer;
use crate::tree::dir::EntryField;
use crate::value::ensure_stack;
use crate::{DirEntry, Result, Tree, Writer};

/// Writes a tree of directory entries as one document, the same as converting it to a
/// [`Value`](crate::Value) and writing that. JSON is written without building the value, in a
/// fraction of the time and memory.
///
/// # Errors
///
/// Fails if the writer's format cannot hold the value, or if writing fails.
///
/// ```
/// use treeglob::{DirOptions, DirWalk, Format, WriteOptions, Writer, stream};
///
/// let tree = DirWalk::new("src", &DirOptions::new().depth(Some(0))).run()?;
/// let mut text = Vec::new();
/// let mut writer = Writer::new(&mut text, Format::Jsonl, &WriteOptions::new())?;
/// stream::write_entries(&tree, &mut writer)?;
/// writer.finish()?;
/// assert_eq!(text, b"{\"path\":\"src\",\"name\":\"src\"}\n");
/// # Ok::<(), treeglob::Error>(())
/// ```
pub fn write_entries(tree: &Tree<DirEntry>, writer: &mut Writer<'_>) -> Result<()> {
    // Attached data may replace an entry's own members, which only the conversion handles.
    if !writer.is_json() || tree.values().any(DirEntry::has_attached) {
        return writer.write(&tree.into());
    }
    writer.end_records()?;
    writer.print_as(writer.layout(), |printer| {
        print(tree, printer);
        Ok(())
    })
}

fn print(tree: &Tree<DirEntry>, printer: &mut Printer<'_>) {
    printer.open(b'{');
    tree.value().each_member(!tree.children().is_empty(), |key, member| {
        printer.key(key);
        match member {
            EntryField::Text(text) => printer.string(text),
            EntryField::Fact(fact) => match fact.as_str() {
                Some(text) => printer.string(text),
                None => printer.literal(fact.scalar_text().unwrap_or_default()),
            },
            EntryField::Children => {
                printer.open(b'[');
                ensure_stack(|| tree.children().iter().for_each(|child| print(child, printer)));
                printer.close(b']');
            }
        }
    });
    printer.close(b'}');
}
