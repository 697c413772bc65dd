//! The trait through which globs read values, so that they work on `serde_json::Value` without
//! converting it.

use std::borrow::Cow;

use super::{Type, Value, map};

/// A type of value that a [`Glob`](crate::Glob) works on: [`Value`], and `serde_json::Value` with
/// the feature `serde_json`. It cannot be implemented outside this crate.
pub trait Data: DataNode {}

/// The methods of [`Data`]. This trait is not exported, which seals [`Data`]. A default value is
/// `null`.
pub trait DataNode: Clone + Default + 'static {
    type Members<'a>: Iterator<Item = (&'a str, &'a Self)>;

    fn node_type(&self) -> Type;
    /// The text of a string, or the JSON text of another scalar. `None` for a container.
    fn text(&self) -> Option<Cow<'_, str>>;
    fn elements(&self) -> Option<&[Self]>;
    fn elements_mut(&mut self) -> Option<&mut [Self]>;
    fn members(&self) -> Option<Self::Members<'_>>;
    fn members_mut(&mut self) -> Option<impl Iterator<Item = (&str, &mut Self)>>;
    fn member(&self, key: &str) -> Option<&Self>;
    fn member_with_key(&self, key: &str) -> Option<(&str, &Self)>;
    fn from_elements(elements: Vec<Self>) -> Self;
    fn from_members(members: Vec<(&str, Self)>) -> Self;

    /// Gives a container what `original`, of which it is a changed copy, has beside its children.
    fn copy_of(self, _original: &Self) -> Self {
        self
    }
}

impl Data for Value {}

impl DataNode for Value {
    type Members<'a> = map::Iter<'a>;

    fn node_type(&self) -> Type {
        self.type_of()
    }

    fn text(&self) -> Option<Cow<'_, str>> {
        self.scalar_text().map(Cow::Borrowed)
    }

    fn elements(&self) -> Option<&[Self]> {
        self.as_array().map(|array| array.as_slice())
    }

    fn elements_mut(&mut self) -> Option<&mut [Self]> {
        self.as_array_mut().map(|array| array.as_mut_slice())
    }

    fn members(&self) -> Option<map::Iter<'_>> {
        self.as_object().map(|map| map.iter())
    }

    fn members_mut(&mut self) -> Option<impl Iterator<Item = (&str, &mut Self)>> {
        self.as_object_mut().map(|map| map.iter_mut())
    }

    fn member(&self, key: &str) -> Option<&Self> {
        self.as_object()?.get(key)
    }

    fn member_with_key(&self, key: &str) -> Option<(&str, &Self)> {
        let map = self.as_object()?;
        map.get_index(map.index_of(key)?)
    }

    fn from_elements(elements: Vec<Self>) -> Self {
        Self::Array(elements.into())
    }

    fn from_members(members: Vec<(&str, Self)>) -> Self {
        Self::Object(members.into_iter().collect())
    }

    fn copy_of(self, original: &Self) -> Self {
        self.annotated_like(original)
    }
}

#[cfg(feature = "serde_json")]
mod for_serde_json {
    use serde_json::Value;

    use super::{Cow, Data, DataNode, Type};

    type Member<'a> = fn((&'a String, &'a Value)) -> (&'a str, &'a Value);

    impl Data for Value {}

    impl DataNode for Value {
        type Members<'a> = std::iter::Map<serde_json::map::Iter<'a>, Member<'a>>;

        fn node_type(&self) -> Type {
            match self {
                Self::Null => Type::Null,
                Self::Bool(_) => Type::Bool,
                Self::Number(_) => Type::Number,
                Self::String(_) => Type::String,
                Self::Array(_) => Type::Array,
                Self::Object(_) => Type::Object,
            }
        }

        fn text(&self) -> Option<Cow<'_, str>> {
            match self {
                Self::Array(_) | Self::Object(_) => None,
                Self::String(text) => Some(text.into()),
                scalar => Some(scalar.to_string().into()),
            }
        }

        fn elements(&self) -> Option<&[Self]> {
            self.as_array().map(Vec::as_slice)
        }

        fn elements_mut(&mut self) -> Option<&mut [Self]> {
            self.as_array_mut().map(Vec::as_mut_slice)
        }

        fn members<'a>(&'a self) -> Option<Self::Members<'a>> {
            let member: Member<'a> = |(key, value)| (key, value);
            Some(self.as_object()?.iter().map(member))
        }

        fn members_mut(&mut self) -> Option<impl Iterator<Item = (&str, &mut Self)>> {
            Some(self.as_object_mut()?.iter_mut().map(|(key, value)| (key.as_str(), value)))
        }

        fn member(&self, key: &str) -> Option<&Self> {
            self.as_object()?.get(key)
        }

        fn member_with_key(&self, key: &str) -> Option<(&str, &Self)> {
            self.as_object()?.get_key_value(key).map(|(key, value)| (key.as_str(), value))
        }

        fn from_elements(elements: Vec<Self>) -> Self {
            Self::Array(elements)
        }

        fn from_members(members: Vec<(&str, Self)>) -> Self {
            members.into_iter().collect()
        }
    }
}
