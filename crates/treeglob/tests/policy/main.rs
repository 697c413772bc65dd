//! Computing with lists, checked against what the lists do to documents.

#[path = "../common/mod.rs"]
mod common;
mod decide;
mod examples;
mod properties;
mod regex;
mod sizes;
mod world;
