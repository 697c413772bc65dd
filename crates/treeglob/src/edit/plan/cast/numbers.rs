//! Parses numbers as people write them, and rounds them. Both work on the digits, so no precision
//! is lost.

use compact_str::CompactString;

use crate::value::number::is_number;
use crate::{CastOptions, CastType, Error, ErrorKind, Hint, Number, Result, Setting};

/// How many zeros an exponent may add to an integer.
const MAX_ZEROS: usize = 1000;
/// The characters that may group digits, in addition to whichever of `,` and `.` is not the decimal
/// mark.
const GROUP_MARKS: [char; 7] = [' ', '\u{A0}', '\u{2009}', '\u{202F}', '\'', '\u{2019}', '_'];

/// Parses a number. If it would be valid with the other decimal mark, the error says so.
pub(super) fn read(text: &str, decimal_comma: bool) -> Result<Number> {
    let text = text.trim();
    if !decimal_comma && is_number(text) {
        return Ok(Number::spelled(text));
    }
    normalize(text, decimal_comma).ok_or_else(|| {
        let error = Error::new(ErrorKind::Type, "the text is not a number");
        match normalize(text, !decimal_comma) {
            Some(_) if decimal_comma => {
                error.with_advice(Hint::naming("without ", Setting::DecimalComma, " it is one"))
            }
            Some(_) => {
                error.with_advice(Setting::DecimalComma.hint("reads a comma as the decimal mark"))
            }
            None => error,
        }
    })
}

/// Rewrites a number in JSON's syntax, or as `NaN` or `Infinity`. Returns `None` for other text.
fn normalize(text: &str, decimal_comma: bool) -> Option<Number> {
    let (sign, text) = match text.strip_prefix(['-', '\u{2212}']) {
        Some(rest) => ("-", rest),
        None => ("", text.strip_prefix('+').unwrap_or(text)),
    };
    let mut spelling = CompactString::new(sign);
    let is_any = |words: &[&str]| words.iter().any(|word| word.eq_ignore_ascii_case(text));
    if is_any(&["nan", ".nan"]) {
        return Some(Number::spelled("NaN"));
    } else if is_any(&["inf", ".inf", "infinity", "∞"]) {
        return Some(Number::spelled(&(spelling + "Infinity")));
    }
    let (decimal, group) = if decimal_comma { (',', '.') } else { ('.', ',') };
    let (mantissa, exponent) = text.split_at(text.find(['e', 'E']).unwrap_or(text.len()));
    let (whole, fraction) = mantissa.split_once(decimal).unwrap_or((mantissa, ""));
    if whole.is_empty() && fraction.is_empty() || !is_digits(fraction) || !is_whole(whole, group) {
        return None;
    }
    spelling.extend(whole.trim_start_matches('0').chars().filter(char::is_ascii_digit));
    if spelling.len() == sign.len() {
        spelling.push('0');
    }
    spelling.extend([if fraction.is_empty() { "" } else { "." }, fraction, exponent]);
    is_number(&spelling).then(|| Number::spelled(&spelling))
}

fn is_digits(text: &str) -> bool {
    text.bytes().all(|byte| byte.is_ascii_digit())
}

/// Whether the text is digits, plain or grouped by one mark: in threes, or in twos before the last
/// three as in India. Anything looser would read `1,5` as fifteen.
fn is_whole(text: &str, group: char) -> bool {
    let Some(mark) = text.chars().find(|char| !char.is_ascii_digit()) else { return true };
    let groups: Vec<&str> = text.split(mark).collect();
    let [first, middle @ .., last] = groups.as_slice() else { return false };
    let fits =
        |size| (1..=size).contains(&first.len()) && middle.iter().all(|each| each.len() == size);
    (mark == group || GROUP_MARKS.contains(&mark))
        && groups.iter().all(|each| is_digits(each))
        && !first.starts_with('0')
        && last.len() == 3
        && (fits(3) || fits(2))
}

/// Rounds the number if `to` is an integer, and checks that it is finite where it must be.
pub(super) fn fit(number: Number, to: CastType, options: &CastOptions) -> Result<Number> {
    match (number.is_finite(), to) {
        (true, CastType::Integer) => round(number),
        (true, _) => Ok(number),
        (false, CastType::Integer) if number.as_str() == "NaN" => {
            Err(Error::new(ErrorKind::Type, "cannot convert NaN to integer"))
        }
        (false, _) if options.non_finite => Ok(number),
        (false, _) => Err(Error::new(ErrorKind::Type, "the number is not finite")
            .with_advice(Setting::NonFinite.hint("allows infinity and NaN"))),
    }
}

/// Returns the nearest integer, written without an exponent. A half rounds away from zero.
fn round(number: Number) -> Result<Number> {
    let text = number.as_str();
    if !text.contains(['.', 'e', 'E']) && text != "-0" {
        return Ok(number);
    }
    let (sign, text) = text.split_at(usize::from(text.starts_with('-')));
    let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
    let huge = if exponent.starts_with('-') { i64::MIN } else { i64::MAX };
    let fraction = mantissa.split_once('.').map_or(0, |(_, fraction)| fraction.len());
    // The value is `digits` times ten to the power of `shift`.
    let shift = exponent.parse().unwrap_or(huge).saturating_sub(fraction as i64);
    let places = usize::try_from(shift.unsigned_abs()).unwrap_or(usize::MAX);
    let mut digits = mantissa.trim_start_matches(['0', '.']).replace('.', "");
    match digits.len().checked_sub(places) {
        _ if digits.is_empty() => {}
        _ if shift >= 0 && places > MAX_ZEROS => {
            let cause =
                format!("as an integer the number would end in more than {MAX_ZEROS} zeros");
            return Err(Error::new(ErrorKind::Limit, cause));
        }
        _ if shift >= 0 => digits.extend(std::iter::repeat_n('0', places)),
        None => digits.clear(),
        Some(kept) => {
            let goes_up = digits.as_bytes()[kept] >= b'5';
            digits.truncate(kept);
            if goes_up {
                increment(&mut digits);
            }
        }
    }
    Ok(if digits.is_empty() { 0.into() } else { Number::spelled(&[sign, &digits].concat()) })
}

/// Adds one to a decimal number.
fn increment(digits: &mut String) {
    let nines = digits.len() - digits.trim_end_matches('9').len();
    digits.truncate(digits.len() - nines);
    let last = digits.pop().map_or(b'0', |digit| digit as u8);
    digits.push(char::from(last + 1));
    digits.extend(std::iter::repeat_n('0', nines));
}
