//! Decodes the references in text and in attributes. No external entity is ever loaded, and the
//! expansion of the others is limited.

use std::borrow::Cow;
use std::ops::Range;

use foldhash::HashMap;
use xmlparser::{Reference, Stream};

use crate::{Error, ErrorKind, Result};

/// The bytes that entities may add to any document. A large one gets [`EXPANSION_FACTOR`] times its
/// size.
const MIN_EXPANSION: usize = 1 << 20;
const EXPANSION_FACTOR: usize = 10;
/// How deep entities may refer to other entities.
const MAX_NESTING: usize = 32;

const HOLDS_MARKUP: &str = "this entity holds markup, which is not supported";

/// Where a text stands, which decides what becomes of its white space.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Place {
    /// Each line end is read as LF.
    Text,
    /// Each line end and each tab is read as a space.
    Attribute,
}

pub(super) fn normalized(text: &str, place: Place) -> Cow<'_, str> {
    match place {
        Place::Text if text.contains('\r') => text.replace("\r\n", "\n").replace('\r', "\n").into(),
        Place::Attribute if text.contains(['\r', '\n', '\t']) => {
            text.replace("\r\n", " ").replace(['\r', '\n', '\t'], " ").into()
        }
        _ => text.into(),
    }
}

pub(super) struct Entities<'t> {
    text: &'t str,
    /// The text of each declared entity, or `None` for an external one.
    declared: HashMap<&'t str, Option<&'t str>>,
    /// How many more bytes of entities may be expanded.
    budget: usize,
    /// How many references to declared entities were expanded.
    pub uses: usize,
}

impl<'t> Entities<'t> {
    pub fn new(text: &'t str) -> Self {
        let budget = MIN_EXPANSION.max(text.len().saturating_mul(EXPANSION_FACTOR));
        Self { text, declared: HashMap::default(), budget, uses: 0 }
    }

    /// Notes a declaration. Of several with one name, the first counts.
    pub fn declare(&mut self, name: &'t str, value: Option<&'t str>) {
        self.declared.entry(name).or_insert(value);
    }

    /// Returns what a range of the document stands for.
    pub fn decode(&mut self, range: Range<usize>, place: Place) -> Result<Cow<'t, str>> {
        let mut rest = &self.text[range.clone()];
        if !rest.contains('&') {
            return Ok(normalized(rest, place));
        }
        let mut decoded = String::new();
        self.expand(&mut rest, place, 0, &mut decoded)
            .map_err(|error| error.at_offset(self.text.as_bytes(), range.end - rest.len()))?;
        Ok(decoded.into())
    }

    /// Decodes `rest` and appends it. After an error, `rest` starts at the reference that failed.
    fn expand(
        &mut self,
        rest: &mut &str,
        place: Place,
        depth: usize,
        out: &mut String,
    ) -> Result<()> {
        while let Some(at) = rest.find('&') {
            out.push_str(&normalized(&rest[..at], place));
            *rest = &rest[at..];
            let (reference, length) = reference_at(rest).unzip();
            match reference {
                // XML decodes the text of an entity twice, so there `&#60;` starts a tag.
                Some(Reference::Char('<' | '&')) if depth > 0 && rest.starts_with("&#") => {
                    return Err(Error::new(ErrorKind::Unsupported, HOLDS_MARKUP));
                }
                Some(Reference::Char(char)) => out.push(char),
                Some(Reference::Entity(name)) => {
                    let mut value = self.value_of(name, depth)?;
                    self.expand(&mut value, place, depth + 1, out)?;
                }
                None => {
                    let error = Error::new(ErrorKind::Syntax, "this is not a valid reference");
                    return Err(error.with_hint("the character & is written as &amp;"));
                }
            }
            *rest = &rest[length.unwrap_or_default()..];
        }
        out.push_str(&normalized(rest, place));
        Ok(())
    }

    /// Returns the text of an entity, and charges it to the budget.
    fn value_of(&mut self, name: &str, depth: usize) -> Result<&'t str> {
        let unsupported = |message| Err(Error::new(ErrorKind::Unsupported, message));
        let value = match self.declared.get(name) {
            None => return Err(Error::new(ErrorKind::Syntax, "this entity is not declared")),
            Some(None) => return unsupported("this entity is external, and is not loaded"),
            Some(Some(value)) if value.contains('<') => return unsupported(HOLDS_MARKUP),
            Some(Some(value)) => *value,
        };
        if depth == MAX_NESTING {
            let message =
                format!("entities are nested too deep: the limit is {MAX_NESTING} levels");
            return Err(Error::new(ErrorKind::Limit, message));
        }
        self.budget = self.budget.checked_sub(value.len()).ok_or_else(|| {
            let message = format!(
                "entities expand to too much text: the limit is {} MiB, or {EXPANSION_FACTOR} times \
                 the size of the document",
                MIN_EXPANSION >> 20
            );
            Error::new(ErrorKind::Limit, message)
        })?;
        self.uses += 1;
        Ok(value)
    }
}

/// Returns the reference at the start of `text` and its length, if it is valid.
fn reference_at(text: &str) -> Option<(Reference<'_>, usize)> {
    let mut stream = Stream::from(text);
    let reference = stream.try_consume_reference()?;
    // xmlparser also gives U+FFFD for a number that is no character, such as a surrogate.
    let number = text[..stream.pos()].trim_start_matches(['&', '#', 'x', '0']);
    let is_replaced = reference == Reference::Char(char::REPLACEMENT_CHARACTER)
        && !["fffd;", "65533;"].iter().any(|own| number.eq_ignore_ascii_case(own));
    (!is_replaced).then_some((reference, stream.pos()))
}
