//! The options of a list, in a form that a package can read, compare and hash.

use std::collections::BTreeMap;

use crate::{GlobOptions, Type};

/// The values in a [`GlobOptions`].
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[expect(missing_docs, reason = "each is the option of that name")]
pub struct GlobSettings {
    pub delimiter: String,
    pub ignore_case: bool,
    pub keys_only: bool,
    pub comments: bool,
    pub types: Vec<Type>,
    pub value: Option<String>,
    pub variables: BTreeMap<String, String>,
}

impl From<GlobOptions> for GlobSettings {
    fn from(options: GlobOptions) -> Self {
        Self {
            delimiter: options.delimiter.as_str().into(),
            ignore_case: options.ignore_case,
            keys_only: options.keys_only,
            comments: options.comments,
            types: options.types,
            value: options.value,
            variables: options.variables.into_iter().collect(),
        }
    }
}
