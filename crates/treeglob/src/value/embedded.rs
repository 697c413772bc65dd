//! JSON inside strings.

use super::{MAX_DEPTH, ensure_stack, too_deep};
use crate::format::json;
use crate::{Error, ErrorKind, Result, Value};

/// How many strings that hold JSON may be inside each other. Each is decoded by itself, so without
/// a limit the time would not be linear.
pub(crate) const MAX_STRING_DEPTH: usize = 16;

#[inline]
pub(crate) fn starts_like_json(text: &[u8]) -> bool {
    matches!(text.trim_ascii_start(), [b'{' | b'[', ..])
}

/// Where a node is: inside how many containers, and inside how many strings.
#[derive(Clone, Copy, Default)]
pub(crate) struct Nesting {
    containers: usize,
    strings: usize,
}

impl Nesting {
    pub fn in_container(self) -> Result<Self> {
        match self.containers < MAX_DEPTH {
            true => Ok(Self { containers: self.containers + 1, ..self }),
            false => Err(too_deep()),
        }
    }

    pub fn in_string(self) -> Result<Self> {
        if self.strings == MAX_STRING_DEPTH {
            let message =
                format!("strings that hold JSON are nested more than {MAX_STRING_DEPTH} deep");
            return Err(Error::new(ErrorKind::Limit, message));
        }
        Ok(Self { strings: self.strings + 1, ..self })
    }
}

impl Value {
    /// Replaces each string that holds one JSON object or array by that value, also inside such
    /// strings. A string that starts like JSON but is broken stays as it is.
    ///
    /// # Errors
    ///
    /// Fails with [`ErrorKind::Limit`] if such strings are nested more than 16 deep, or if the result
    /// would have more than 1,000 levels. Some strings may have been replaced by then.
    ///
    /// ```
    /// let mut event: treeglob::Value = r#"{"body": "{\"id\": 9}", "note": "{x}"}"#.parse()?;
    /// event.expand_embedded()?;
    /// assert_eq!(event.to_string(), r#"{"body":{"id":9},"note":"{x}"}"#);
    /// # Ok::<(), treeglob::Error>(())
    /// ```
    pub fn expand_embedded(&mut self) -> Result<()> {
        self.expand_at(Nesting::default())
    }

    fn expand_at(&mut self, mut nesting: Nesting) -> Result<()> {
        if let Some(inner) = self.embedded()? {
            nesting = nesting.in_string()?;
            *self = inner;
        }
        let expand = |child: &mut Self| ensure_stack(|| child.expand_at(nesting.in_container()?));
        match self.bare_mut() {
            Self::Array(array) => array.iter_mut().try_for_each(expand),
            Self::Object(map) => map.iter_mut().map(|(_, child)| child).try_for_each(expand),
            _ => Ok(()),
        }
    }

    /// The object or array that this value holds as text, if it is such a string.
    pub(crate) fn embedded(&self) -> Result<Option<Self>> {
        let text = self.as_str().map(str::as_bytes).filter(|text| starts_like_json(text));
        match text.map(|text| json::parse(text, false)) {
            Some(Err(error)) if error.kind() == ErrorKind::Limit => Err(too_deep()),
            parsed => Ok(parsed.and_then(Result::ok)),
        }
    }
}
