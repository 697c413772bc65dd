//! Handles numbers with an exponent, such as `1e3`. PyYAML reads such a number as a string, unless
//! it has both a decimal point and a sign in its exponent.

use crate::value::children::children;
use crate::value::ensure_stack;
use crate::{Error, ErrorKind, Value};

/// The spelling that PyYAML needs for a JSON number, or `None` if the number has it already.
pub(super) fn respelled(number: &str) -> Option<String> {
    let (mantissa, exponent) = number.split_once(['e', 'E'])?;
    let point = if mantissa.contains('.') { "" } else { ".0" };
    let sign = if exponent.starts_with(['+', '-']) { "" } else { "+" };
    let needs_change = !point.is_empty() || !sign.is_empty();
    needs_change.then(|| format!("{mantissa}{point}e{sign}{exponent}"))
}

/// A warning about the first number in a value that PyYAML would read as a string. A number
/// from YAML is passed over, since PyYAML has read it the same way there.
pub(crate) fn misread_number(value: &Value) -> Option<Error> {
    if let Value::Number(number) = value {
        respelled(number.as_str())?;
        let message = "this number keeps its spelling, which PyYAML reads as a string";
        let hint = "with a point and a signed exponent, as in 1.0e+3, every reader sees a number";
        return Some(Error::new(ErrorKind::Unsupported, message).with_hint(hint));
    }
    children(value)
        .find_map(|(step, child)| Some(ensure_stack(|| misread_number(child))?.below(step)))
}
