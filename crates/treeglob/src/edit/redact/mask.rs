//! What takes the place of a hidden value.

use std::fmt::{self, Write};

use hmac::{Hmac, KeyInit, Mac};
use sha2::Sha256;

use crate::format::log::nodes::NodeRef;
use crate::{Error, ErrorKind, Result};

const REDACTED: &str = "[REDACTED]";
const STARS: &str = "****";
/// How many bytes of an HMAC are shown.
const HASH_LENGTH: usize = 8;

/// What takes the place of a value that [`Edit::redact`](crate::Edit::redact) hides. The default is
/// the text `[REDACTED]`.
#[derive(Clone)]
#[non_exhaustive]
pub enum Mask {
    /// This text.
    Text(String),
    /// `****` and this many of the last characters of a scalar's text. A container, or a scalar with
    /// fewer than twice as many characters, becomes `****` alone.
    KeepLast(usize),
    /// The first 16 hex digits of the HMAC-SHA-256 under this key, of a scalar's text or a container's
    /// compact JSON. Equal values get equal masks, so they can still be joined.
    Hash(Vec<u8>),
}

impl Default for Mask {
    fn default() -> Self {
        Self::Text(REDACTED.into())
    }
}

/// It does not show the key of a hash.
impl fmt::Debug for Mask {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Text(text) => f.debug_tuple("Text").field(text).finish(),
            Self::KeepLast(count) => f.debug_tuple("KeepLast").field(count).finish(),
            Self::Hash(_) => f.debug_tuple("Hash").finish_non_exhaustive(),
        }
    }
}

/// A [`Mask`] that is ready for use.
pub(super) enum Masker {
    Text(String),
    KeepLast(usize),
    Hash(Hmac<Sha256>),
}

impl Masker {
    pub fn new(mask: &Mask) -> Result<Self> {
        Ok(match mask {
            Mask::Text(text) => Self::Text(text.clone()),
            Mask::KeepLast(count) => Self::KeepLast(*count),
            Mask::Hash(key) => {
                let hmac = Hmac::new_from_slice(key).ok().filter(|_| !key.is_empty());
                let empty = || Error::new(ErrorKind::Usage, "the key for the hash is empty");
                Self::Hash(hmac.ok_or_else(empty)?)
            }
        })
    }

    pub fn marker(&self) -> &str {
        match self {
            Self::Text(text) => text,
            Self::KeepLast(_) => STARS,
            Self::Hash(_) => REDACTED,
        }
    }

    pub fn of_node(&self, node: NodeRef<'_>) -> String {
        match (self, node.first_byte()) {
            (Self::Hash(_), b'{' | b'[') => match node.to_value() {
                Some(value) => self.of_text(value.to_string().as_bytes()),
                None => self.marker().into(),
            },
            (Self::Text(_), _) | (_, b'{' | b'[') => self.marker().into(),
            (_, b'"') => self.of_text(&node.string()),
            _ => self.of_text(node.spelled()),
        }
    }

    pub fn of_text(&self, secret: &[u8]) -> String {
        match self {
            Self::Text(text) => text.clone(),
            Self::KeepLast(count) => {
                let secret = String::from_utf8_lossy(secret);
                let length = secret.chars().count();
                let hidden = if length / 2 < *count { length } else { length - count };
                STARS.chars().chain(secret.chars().skip(hidden)).collect()
            }
            Self::Hash(hmac) => {
                let hash = hmac.clone().chain_update(secret).finalize().into_bytes();
                let mut digits = String::new();
                hash[..HASH_LENGTH].iter().for_each(|byte| _ = write!(digits, "{byte:02x}"));
                digits
            }
        }
    }
}
