//! Numbers stored as text: recognizing them, and comparing them by exact value.

use std::cmp::Ordering;
use std::fmt;
use std::hash::{Hash, Hasher};
use std::str::FromStr;

use compact_str::{CompactString, format_compact};

use crate::{Error, ErrorKind, Result};

/// A number of any size and precision, stored as its JSON text.
///
/// YAML and TOML also have `Infinity`, `-Infinity` and `NaN`, which JSON cannot hold. Numbers
/// compare by exact value; `NaN` equals itself and comes last.
///
/// ```
/// use treeglob::Number;
///
/// let price: Number = "2.50".parse()?;
/// assert_eq!(price.as_str(), "2.50");
/// assert_eq!(price, "25e-1".parse()?);
/// assert_eq!(price.as_f64(), 2.5);
/// # Ok::<(), treeglob::Error>(())
/// ```
#[derive(Clone)]
pub struct Number(CompactString);

impl Number {
    /// Wraps text that is known to be a JSON number.
    pub(crate) fn spelled(text: &str) -> Self {
        Self(text.into())
    }

    /// Returns the number as text, with its original spelling.
    pub fn as_str(&self) -> &str {
        &self.0
    }

    /// Returns the value if it is a whole number in the range of `i64`. `1.0` and `1e3` are whole
    /// numbers.
    pub fn as_i64(&self) -> Option<i64> {
        self.as_i128()?.try_into().ok()
    }

    /// Returns the value if it is a whole number in the range of `u64`.
    pub fn as_u64(&self) -> Option<u64> {
        self.as_i128()?.try_into().ok()
    }

    /// Returns the nearest `f64`, which is infinite if the number is too large.
    pub fn as_f64(&self) -> f64 {
        self.0.parse().unwrap_or(f64::NAN)
    }

    /// Whether this is neither infinite nor `NaN`.
    pub fn is_finite(&self) -> bool {
        self.0.ends_with(|last: char| last.is_ascii_digit())
    }

    /// Whether the value is a whole number, however it is spelled.
    pub fn is_integer(&self) -> bool {
        let exact = Exact::of(&self.0);
        self.is_finite() && exact.digits().count() as i128 <= exact.point
    }

    fn as_i128(&self) -> Option<i128> {
        let exact = Exact::of(&self.0);
        if !self.is_integer() || exact.point > 38 {
            return None;
        }
        let digits = exact.digits().chain(std::iter::repeat(b'0')).take(exact.point as usize);
        let size = digits.fold(0, |size, digit| size * 10 + i128::from(digit - b'0'));
        Some(if exact.class == Class::Negative { -size } else { size })
    }
}

/// The length of the JSON number at the start of `text`.
#[inline(always)]
pub(crate) fn length(text: &[u8]) -> Option<usize> {
    let start = usize::from(text.first() == Some(&b'-'));
    let mut end = match text.get(start)? {
        b'0' => start + 1,
        _ => digits_end(text, start)?,
    };
    if text.get(end) == Some(&b'.') {
        end = digits_end(text, end + 1)?;
    }
    if matches!(text.get(end), Some(b'e' | b'E')) {
        let signed = matches!(text.get(end + 1), Some(b'+' | b'-'));
        end = digits_end(text, end + 1 + usize::from(signed))?;
    }
    Some(end)
}

/// Where the one or more digits at `start` end. Tests eight bytes at a time.
#[inline(always)]
fn digits_end(text: &[u8], start: usize) -> Option<usize> {
    const EACH: u64 = u64::from_le_bytes([1; 8]);
    let mut end = start;
    while let Some(word) = text.get(end..).and_then(<[u8]>::first_chunk) {
        let word = u64::from_le_bytes(*word) ^ (EACH * 0x30);
        // Digits are now 0 to 9. Adding 0x76 sets the high bit of any larger byte.
        let others = (word.wrapping_add(EACH * 0x76) | word) & (EACH * 0x80);
        if others != 0 {
            end += others.trailing_zeros() as usize / 8;
            return (end > start).then_some(end);
        }
        end += 8;
    }
    while text.get(end).is_some_and(u8::is_ascii_digit) {
        end += 1;
    }
    (end > start).then_some(end)
}

/// Whether the text is exactly a JSON number.
pub(crate) fn is_number(text: &str) -> bool {
    length(text.as_bytes()) == Some(text.len())
}

/// Orders two spellings by their exact values.
pub(crate) fn compare(a: &str, b: &str) -> Ordering {
    let (a, b) = (Exact::of(a), Exact::of(b));
    let size = || a.point.cmp(&b.point).then_with(|| a.digits().cmp(b.digits()));
    a.class.cmp(&b.class).then_with(|| match a.class {
        Class::Negative => size().reverse(),
        _ => size(),
    })
}

/// The sign or special value of a number, in ascending order.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Class {
    NegativeInfinity,
    Negative,
    Zero,
    Positive,
    Infinity,
    NotANumber,
}

/// A number in the normal form `0.DIGITS × 10^point`, where DIGITS neither starts nor ends with a
/// zero. Equal numbers have the same form.
struct Exact<'a> {
    class: Class,
    /// The digits, perhaps with the decimal point among them.
    significant: &'a str,
    point: i128,
}

impl<'a> Exact<'a> {
    fn of(text: &'a str) -> Self {
        let special = |class| Self { class, significant: "", point: 0 };
        let (class, text) = match text {
            "NaN" => return special(Class::NotANumber),
            "Infinity" => return special(Class::Infinity),
            "-Infinity" => return special(Class::NegativeInfinity),
            _ => text.strip_prefix('-').map_or((Class::Positive, text), |t| (Class::Negative, t)),
        };
        let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
        let Some(first) = mantissa.find(|c| !matches!(c, '0' | '.')) else {
            return special(Class::Zero);
        };
        let dot = mantissa.find('.').unwrap_or(mantissa.len());
        let point = dot as i128 - first as i128 + i128::from(first > dot);
        let huge = if exponent.starts_with('-') { i128::MIN } else { i128::MAX };
        Self {
            class,
            significant: mantissa[first..].trim_end_matches(['0', '.']),
            point: point.saturating_add(exponent.parse().unwrap_or(huge)),
        }
    }

    fn digits(&self) -> impl Iterator<Item = u8> + 'a {
        self.significant.bytes().filter(u8::is_ascii_digit)
    }
}

impl Ord for Number {
    fn cmp(&self, other: &Self) -> Ordering {
        if self.0 == other.0 { Ordering::Equal } else { compare(&self.0, &other.0) }
    }
}

impl PartialOrd for Number {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Number {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Number {}

impl Hash for Number {
    fn hash<H: Hasher>(&self, state: &mut H) {
        let exact = Exact::of(&self.0);
        (exact.class, exact.point).hash(state);
        exact.digits().for_each(|digit| state.write_u8(digit));
    }
}

impl fmt::Display for Number {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl fmt::Debug for Number {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl FromStr for Number {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        match is_number(text) {
            true => Ok(Self::spelled(text)),
            false => Err(Error::new(ErrorKind::Syntax, "not a number as JSON spells one")),
        }
    }
}

macro_rules! from_integers {
    ($($type:ty)*) => {$(
        impl From<$type> for Number {
            fn from(value: $type) -> Self {
                Self::spelled(itoa::Buffer::new().format(value))
            }
        }
    )*};
}

macro_rules! from_floats {
    ($($type:ty)*) => {$(
        impl From<$type> for Number {
            fn from(value: $type) -> Self {
                match value {
                    <$type>::INFINITY => Self::spelled("Infinity"),
                    <$type>::NEG_INFINITY => Self::spelled("-Infinity"),
                    _ => Self(format_compact!("{value:?}")),
                }
            }
        }
    )*};
}

from_integers!(i8 i16 i32 i64 i128 isize u8 u16 u32 u64 u128 usize);
from_floats!(f32 f64);
