//! Computing with lists: what they allow, their normal form and their union.
//!
//! Each answer rests on one question: is there a node, in any document, that this list allows and
//! those deny? `search` breaks it down into which rules must cover the node and which must not,
//! and `witness` builds such a node or shows that there is none. Where that is too hard to tell,
//! the node is taken to exist, so a wrong list never passes as exact.

mod decide;
mod deny_orders;
mod escaped_keys;
mod example_child;
mod example_node;
mod intersection;
mod key_language;
mod make_child;
mod normalize;
mod numerals;
mod pattern_line;
mod refusals;
mod regex;
mod role_union;
mod roles;
mod rules;
mod search;
mod union;
mod union_candidate;

pub use decide::Decision;
