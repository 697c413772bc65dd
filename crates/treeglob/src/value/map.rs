//! The members of an object.

use std::cmp::Ordering;
use std::hash::{BuildHasher, Hash, Hasher};
use std::sync::LazyLock;

use compact_str::CompactString;
use foldhash::fast::RandomState;
use indexmap::{IndexMap, map};

use super::{Value, ensure_stack};

type MapStorage = IndexMap<CompactString, Value, RandomState>;

/// The members of an object: keys and their values, in the order in which they were inserted.
///
/// ```
/// use treeglob::{Map, Value};
///
/// let mut user = Map::new();
/// user.insert("name", "Ann");
/// user.insert("id", 1);
/// assert_eq!(Value::from(user).to_string(), r#"{"name":"Ann","id":1}"#);
/// ```
#[derive(Default)]
pub struct Map(Box<MapStorage>);

impl Map {
    /// Creates an empty object.
    pub fn new() -> Self {
        Self::default()
    }

    /// Returns the number of members.
    pub fn len(&self) -> usize {
        self.0.len()
    }

    /// Whether the object has no members.
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Returns the value of a key, or `None` if the key is missing.
    pub fn get(&self, key: &str) -> Option<&Value> {
        self.0.get(key)
    }

    /// Like [`get`](Self::get), but returns a mutable reference.
    pub fn get_mut(&mut self, key: &str) -> Option<&mut Value> {
        self.0.get_mut(key)
    }

    /// Whether the object has this key.
    pub fn contains_key(&self, key: &str) -> bool {
        self.0.contains_key(key)
    }

    /// Sets the value of a key, and returns the previous value if there was one. A new key goes
    /// last, and an existing key keeps its position.
    pub fn insert(&mut self, key: impl AsRef<str>, value: impl Into<Value>) -> Option<Value> {
        self.0.insert(key.as_ref().into(), value.into())
    }

    /// Removes a member and returns its value. This shifts all later members, so to remove many,
    /// use [`retain`](Self::retain).
    pub fn remove(&mut self, key: &str) -> Option<Value> {
        self.0.shift_remove(key)
    }

    /// Keeps only the members for which `keep` returns true.
    pub fn retain(&mut self, mut keep: impl FnMut(&str, &mut Value) -> bool) {
        self.0.retain(|key, value| keep(key, value));
    }

    /// Sorts the members by their keys. Members that compare as equal keep their order.
    pub fn sort_by(&mut self, mut compare: impl FnMut(&str, &str) -> Ordering) {
        self.0.sort_by(|a, _, b, _| compare(a, b));
    }

    /// Returns an iterator over the members, in order.
    pub fn iter(&self) -> Iter<'_> {
        Iter(self.0.iter())
    }

    /// Returns an iterator over the members, in order, with mutable references to the values.
    pub fn iter_mut(&mut self) -> IterMut<'_> {
        IterMut(self.0.iter_mut())
    }

    /// Returns an iterator over the keys, in order.
    pub fn keys(&self) -> impl DoubleEndedIterator<Item = &str> + ExactSizeIterator {
        self.iter().map(|(key, _)| key)
    }

    /// Returns an iterator over the values, in order.
    pub fn values(&self) -> impl DoubleEndedIterator<Item = &Value> + ExactSizeIterator {
        self.0.values()
    }

    /// Returns the position of a key among the members, counted from 0.
    pub fn index_of(&self, key: &str) -> Option<usize> {
        self.0.get_index_of(key)
    }

    /// Returns the member at a position, counted from 0.
    pub fn get_index(&self, index: usize) -> Option<(&str, &Value)> {
        self.0.get_index(index).map(|(key, value)| (key.as_str(), value))
    }

    pub(crate) fn from_members(members: impl Iterator<Item = (CompactString, Value)>) -> Self {
        Self(Box::new(members.collect()))
    }
}

impl Drop for Map {
    fn drop(&mut self) {
        ensure_stack(|| self.0.clear());
    }
}

impl Clone for Map {
    fn clone(&self) -> Self {
        ensure_stack(|| Self(self.0.clone()))
    }
}

impl PartialEq for Map {
    fn eq(&self, other: &Self) -> bool {
        ensure_stack(|| self.0 == other.0)
    }
}

impl Eq for Map {}

impl Hash for Map {
    fn hash<H: Hasher>(&self, state: &mut H) {
        static MEMBER: LazyLock<foldhash::quality::RandomState> = LazyLock::new(Default::default);
        // A sum does not depend on the order of the members.
        let add = |sum: u64, member| sum.wrapping_add(MEMBER.hash_one(member));
        state.write_u64(ensure_stack(|| self.iter().fold(0, add)));
    }
}

impl std::fmt::Debug for Map {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_map().entries(self).finish()
    }
}

impl<K: AsRef<str>, V: Into<Value>> FromIterator<(K, V)> for Map {
    fn from_iter<I: IntoIterator<Item = (K, V)>>(members: I) -> Self {
        let members = members.into_iter();
        Self::from_members(members.map(|(key, value)| (key.as_ref().into(), value.into())))
    }
}

impl<K: AsRef<str>, V: Into<Value>> Extend<(K, V)> for Map {
    fn extend<I: IntoIterator<Item = (K, V)>>(&mut self, members: I) {
        for (key, value) in members {
            self.insert(key, value);
        }
    }
}

/// Wraps an iterator of the inner map, so that `indexmap` is not part of the public API.
macro_rules! members {
    ($name:ident$(<$life:lifetime>)?, $inner:ident, $item:ty, $key:expr) => {
        /// An iterator over the members of a [`Map`].
        #[derive(Debug)]
        pub struct $name$(<$life>)?(map::$inner<$($life,)? CompactString, Value>);

        impl$(<$life>)? Iterator for $name$(<$life>)? {
            type Item = $item;

            #[inline]
            fn next(&mut self) -> Option<$item> {
                self.0.next().map(|(key, value)| ($key(key), value))
            }

            fn size_hint(&self) -> (usize, Option<usize>) {
                self.0.size_hint()
            }
        }

        impl$(<$life>)? DoubleEndedIterator for $name$(<$life>)? {
            fn next_back(&mut self) -> Option<$item> {
                self.0.next_back().map(|(key, value)| ($key(key), value))
            }
        }

        impl$(<$life>)? ExactSizeIterator for $name$(<$life>)? {}
    };
}

members!(Iter<'a>, Iter, (&'a str, &'a Value), CompactString::as_str);
members!(IterMut<'a>, IterMut, (&'a str, &'a mut Value), CompactString::as_str);
members!(IntoIter, IntoIter, (String, Value), CompactString::into_string);

impl IntoIterator for Map {
    type Item = (String, Value);
    type IntoIter = IntoIter;

    fn into_iter(mut self) -> IntoIter {
        IntoIter(std::mem::take(&mut *self.0).into_iter())
    }
}

impl<'a> IntoIterator for &'a Map {
    type Item = (&'a str, &'a Value);
    type IntoIter = Iter<'a>;

    fn into_iter(self) -> Iter<'a> {
        self.iter()
    }
}

impl<'a> IntoIterator for &'a mut Map {
    type Item = (&'a str, &'a mut Value);
    type IntoIter = IterMut<'a>;

    fn into_iter(self) -> IterMut<'a> {
        self.iter_mut()
    }
}
