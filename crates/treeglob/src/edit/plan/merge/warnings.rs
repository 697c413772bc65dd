//! Warnings about an identity that has no effect, since the merge then quietly appends every
//! element.

use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;

use super::{Identity, MergeOptions};
use crate::{Error, ErrorKind, Glob, Setting, Step, Value};

/// How many of the later values are searched for the reason why a list matches nothing.
const MAX_SEARCHED: usize = 100;

/// Notes which identities of a merge have matched an element of an earlier document.
pub(super) struct IdentityLog(Vec<AtomicBool>);

impl IdentityLog {
    pub fn new(options: &MergeOptions) -> Self {
        Self(options.by.iter().map(|_| AtomicBool::new(false)).collect())
    }

    pub fn note(&self, options: &MergeOptions, earlier: &Value) {
        for (by, has_matched) in options.by.iter().zip(&self.0) {
            if !has_matched.load(Relaxed) && elements(&by.elements, earlier).next().is_some() {
                has_matched.store(true, Relaxed);
            }
        }
    }

    /// Notes that the identity with this index has matched an element.
    pub fn note_match(&self, rule: usize) {
        self.0[rule].store(true, Relaxed);
    }

    pub fn warnings(&self, options: &MergeOptions, later: &[Value]) -> Vec<Error> {
        let of_identity = |(by, has_matched): (&Identity, &AtomicBool)| {
            let mut found = later.iter().flat_map(|each| elements(&by.elements, each)).peekable();
            match found.peek() {
                Some(_) => missing_keys(by, found.collect()),
                None if has_matched.load(Relaxed) => Vec::new(),
                None => unmatched(&by.elements, later, options.slurped),
            }
        };
        options.by.iter().zip(&self.0).flat_map(of_identity).collect()
    }
}

/// The array elements that a list selects.
fn elements<'v>(list: &Glob, document: &'v Value) -> impl Iterator<Item = &'v Value> + use<'v> {
    let selected = list.select(document);
    selected
        .filter(|(path, _)| matches!(path.steps().last(), Some(Step::Index(_))))
        .map(|(_, node)| node)
}

fn warning(message: String) -> Error {
    Error::new(ErrorKind::Usage, message)
}

fn missing_keys(by: &Identity, mut elements: Vec<&Value>) -> Vec<Error> {
    elements.retain(|element| element.as_object().is_some());
    let missing = by
        .keys
        .iter()
        .filter(|key| !elements.is_empty() && !elements.iter().any(|it| it.has(*key)));
    missing
        .map(|key| warning(format!("no element that {} matches has the key {key}", by.elements)))
        .collect()
}

/// Explains why a list has matched no element.
fn unmatched(list: &Glob, later: &[Value], is_slurped: bool) -> Vec<Error> {
    let (text, later) = (list.as_str(), &later[..later.len().min(MAX_SEARCHED)]);
    let nothing = || warning(format!("{text} matches no element"));
    // `users=id` for `users[*]=id` is an easy mistake.
    if later.iter().flat_map(|each| list.select_values(each)).any(|it| it.as_array().is_some()) {
        let message = format!("{text} matches an array, but no element");
        return vec![warning(message).with_hint("[*] after it matches the elements")];
    }
    let mut reasons = later.iter().map(|each| list.warnings(each));
    let reasons = reasons.find(|reasons| !reasons.is_empty());
    if !is_slurped && elements(list, &later.to_vec().into()).next().is_some() {
        let advice =
            Setting::Slurp.hint("makes the documents of each file the elements of an array");
        return vec![nothing().with_advice(advice)];
    }
    reasons.unwrap_or_else(|| vec![nothing()])
}
