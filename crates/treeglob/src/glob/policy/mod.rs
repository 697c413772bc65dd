//! Analyzing lists without a document: deciding a path, normalizing, union, and conversion to a
//! regular expression.
//!
//! The first three reduce to one question: is there a node, in any document, that one list allows
//! and some other lists do not? [`search`] turns that into sets of rules that must and must not
//! cover the node. [`example_node`] then builds such a node, or shows that none exists. If that is
//! too hard to decide, the node is assumed to exist, so a wrong list is never accepted as exact.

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
