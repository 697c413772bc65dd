//! Recognizes the moves that only rename a key.

use crate::Glob;
use crate::glob::selector::Selector;
use crate::glob::syntax::parse_list;

/// A move that gives each selected member a new key, and leaves it in its object.
#[derive(Clone)]
pub(crate) struct Rename {
    pub glob: Glob,
    pub new_key: String,
}

impl Rename {
    /// Returns the move from `from` to `to` if they are single patterns that differ only in their last
    /// key.
    pub fn of(from: &Glob, to: &str) -> Option<Self> {
        let program = from.program();
        // Where case is ignored, the target can name another parent than the one that was matched.
        // And a test of type or value can select one occurrence of a repeated key without the others.
        if program.options.ignore_case || program.narrowing.is_some() {
            return None;
        }
        let targets = parse_list(to, &program.options.clone().comments(false)).ok()?;
        let ([source], [target]) = (&program.patterns[..], &targets[..]) else { return None };
        let ([source_steps], [target_steps]) = (&source.alternatives[..], &target.alternatives[..])
        else {
            return None;
        };
        let (Selector::Key(old), parents) = source_steps.split_last()? else { return None };
        let (Selector::Key(new), new_parents) = target_steps.split_last()? else { return None };
        let is_rename = !source.deny && parents == new_parents && old != new;
        is_rename.then(|| Self { glob: from.clone(), new_key: new.to_string() })
    }
}
