//! Trees: their operations, drawings, outlines and directories.

#[path = "../common/mod.rs"]
mod common;
#[cfg(all(feature = "dir", unix))]
mod dir;
mod draw;
mod operations;
mod outline;

use fastrand::Rng;
use treeglob::Tree;

/// A tree at most `depth` high, whose values come from `value` in pre-order.
fn random_tree<T>(rng: &mut Rng, depth: usize, value: &mut impl FnMut(&mut Rng) -> T) -> Tree<T> {
    let root = Tree::new(value(rng));
    let count = if depth == 0 { 0 } else { rng.usize(..4) };
    root.with_children((0..count).map(|_| random_tree(rng, depth - 1, value)))
}
