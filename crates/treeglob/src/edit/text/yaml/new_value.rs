//! A value that is to be written, with references to the old nodes whose text it can reuse.

use crate::edit::change::Origin;
use crate::format::yaml::tree::YamlId;
use crate::value::identical;
use crate::{Map, Value};

pub(super) struct NewValue {
    pub value: Value,
    pub origins: Vec<Origin>,
    /// The node that it is a changed copy of.
    pub original: Option<YamlId>,
    /// Whether the first member is a placeholder for `<<: *alias`, where the alias is `original`.
    pub has_merge_key: bool,
}

impl NewValue {
    pub fn new(value: Value, origins: Vec<Origin>, original: Option<YamlId>) -> Self {
        Self { value, origins, original, has_merge_key: false }
    }

    /// Expresses `wanted` as a mapping that merges `alias`, whose value is `aliased`, and then
    /// lists only the members that differ. Returns `None` if that cannot give `wanted`, or if no
    /// member would be inherited.
    pub fn merging(wanted: &Value, alias: YamlId, aliased: &Value) -> Option<Self> {
        let (wanted, aliased) = (wanted.as_object()?, aliased.as_object()?);
        if wanted.contains_key("<<") || !wanted.keys().take(aliased.len()).eq(aliased.keys()) {
            return None;
        }
        let differs =
            |(key, new): &(&str, &Value)| !aliased.get(key).is_some_and(|old| identical(old, new));
        let mut members = Map::from_iter([("<<", Value::Null)]);
        members.extend(wanted.iter().filter(differs).map(|(key, new)| (key, new.clone())));
        let inherits = members.len() <= wanted.len();
        let mapping = Self::new(members.into(), Vec::new(), Some(alias));
        inherits.then_some(Self { has_merge_key: true, ..mapping })
    }
}
