//! Labelled trees: their operations, drawing them, and reading a directory as one.

mod change;
mod convert;
#[cfg(feature = "dir")]
pub(crate) mod dir;
pub(crate) mod draw;
mod node;
pub(crate) mod shape;
mod visit;

pub use change::Placement;
pub(crate) use convert::TreeBuilder;
#[cfg(feature = "dir")]
pub use dir::{Attribute, DirEntry, DirOptions, DirWalk, EntryKind, FolderOptions, data_files};
pub use draw::{DrawOptions, DrawStyle, Drawing, Marks, Roots};
pub use node::Tree;
pub use shape::{Labelled, TreeShape};
pub use visit::Visit;
