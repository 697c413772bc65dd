//! A map for the keys of a document, which the matchers look up for almost every member.

use foldhash::HashMap;

/// A map from keys that is quick for short ones. It holds those as numbers, which are hashed and
/// compared in a few instructions.
pub(crate) struct KeyMap<V> {
    short: HashMap<(u64, u64), V>,
    long: HashMap<Box<[u8]>, V>,
}

impl<V> Default for KeyMap<V> {
    fn default() -> Self {
        Self { short: HashMap::default(), long: HashMap::default() }
    }
}

impl<V: Copy> KeyMap<V> {
    pub fn is_empty(&self) -> bool {
        self.short.is_empty() && self.long.is_empty()
    }

    #[inline(always)]
    pub fn get(&self, key: &[u8]) -> Option<V> {
        match packed(key) {
            Some(packed) => self.short.get(&packed).copied(),
            None => self.get_long(key),
        }
    }

    #[inline(never)]
    fn get_long(&self, key: &[u8]) -> Option<V> {
        self.long.get(key).copied()
    }

    pub fn insert(&mut self, key: &[u8], value: V) {
        match packed(key) {
            Some(packed) => self.short.insert(packed, value),
            None => self.long.insert(key.into(), value),
        };
    }
}

/// Returns two numbers that no other key gives, if the key has fewer than 16 bytes. They hold its
/// length, and its first and last bytes, which may overlap.
#[inline(always)]
fn packed(key: &[u8]) -> Option<(u64, u64)> {
    let length = key.len() as u64;
    if let (Some(first), Some(last)) = (key.first_chunk(), key.last_chunk()) {
        // The length takes the place of a byte that is in `first` too.
        let last = u64::from_le_bytes(*last) & !0xFF | length;
        return (length < 16).then_some((u64::from_le_bytes(*first), last));
    }
    let bytes = match (key.first_chunk(), key.last_chunk()) {
        (Some(first), Some(last)) => {
            u64::from(u32::from_le_bytes(*first)) << 32 | u64::from(u32::from_le_bytes(*last))
        }
        _ if key.is_empty() => 0,
        _ => u32::from_le_bytes([key[0], key[key.len() / 2], key[key.len() - 1], 0]).into(),
    };
    Some((bytes, length))
}

#[cfg(test)]
mod tests {
    use super::KeyMap;

    #[test]
    fn keys_that_differ_in_their_length_or_in_one_byte_are_kept_apart() {
        let mut keys = Vec::new();
        for length in 0..20 {
            keys.push(vec![0; length]);
            keys.extend(
                (0..length).map(|at| Vec::from_iter((0..length).map(|it| (it == at).into()))),
            );
        }
        let mut map = KeyMap::default();
        keys.iter().enumerate().for_each(|(number, key)| map.insert(key, number));
        assert!(keys.iter().enumerate().all(|(number, key)| map.get(key) == Some(number)));
    }
}
