//! Converts between values and the JSON that `lib/wire.ts` writes and reads.
//!
//! What JSON cannot hold is a string that starts with NUL and a letter:
//!
//! | letter | the rest is |
//! | --- | --- |
//! | `s` | a string that starts with NUL itself |
//! | `i` | the digits of a `BigInt` |
//! | `f` | `NaN`, `Infinity`, `-Infinity` or `-0` |
//! | `u` | empty, for `undefined` |
//! | `o` | the index of a leaf such as a `Date`, a colon, and the text that patterns see |

use std::mem;

use treeglob::bindings::{Arguments, Naming, marks};
use treeglob::{Map, Number, Result, Value};

/// The largest integer that a JavaScript number can tell from its neighbours.
const MAX_SAFE_INTEGER: u64 = (1 << 53) - 1;

/// Reads data whose leaves are to come back as they were.
pub fn marked(json: &str) -> Result<Value> {
    let mut value: Value = json.parse()?;
    if json.contains("\\u0000") {
        decode(&mut value);
    }
    Ok(value)
}

/// Reads data that will become text, or is only looked at.
pub fn plain(json: &str) -> Result<Value> {
    let mut value = marked(json)?;
    marks::strip(&mut value);
    Ok(value)
}

/// Reads the options of a call, which `lib/options.ts` has written as an object.
pub fn arguments(json: &str) -> Result<Arguments> {
    let given = match json {
        "{}" => Map::new(),
        _ => marked(json)?.as_object_mut().map(mem::take).unwrap_or_default(),
    };
    Ok(Arguments::new(given, Naming::Camel))
}

fn decode(value: &mut Value) {
    let Value::String(text) = value else { return marks::for_each_child(value, decode) };
    let tagged = text.strip_prefix('\0').and_then(|tagged| tagged.split_at_checked(1));
    let decoded = match tagged {
        Some(("s", text)) => Some(text.into()),
        Some(("i", digits)) => [digits, marks::EXACT].concat().parse().ok().map(Value::Number),
        Some(("f", "-0")) => "-0".parse().ok().map(Value::Number),
        Some(("f", name)) => name.parse::<f64>().ok().map(|float| Value::Number(float.into())),
        Some(("u", _)) => Some(marks::undefined()),
        Some(("o", leaf)) => leaf
            .split_once(':')
            .and_then(|(index, text)| Some(marks::labelled(text, index.parse().ok()?))),
        _ => None,
    };
    if let Some(decoded) = decoded {
        *value = decoded;
    }
}

/// Writes a result that was made from [`marked`] values.
pub fn from_objects(mut value: Value) -> String {
    encode(&mut value, |number| match number.as_str().strip_suffix(marks::EXACT) {
        Some(digits) => is_integer(digits).then_some(digits),
        // A cast can make an integer that no JavaScript number is printed as.
        None => unsafe_integer(number).filter(|digits| number.as_f64().to_string() != *digits),
    });
    value.to_string()
}

/// Writes a result that was read from text. A large integer becomes a `BigInt`, to keep its digits.
pub fn from_text(mut value: Value) -> String {
    encode(&mut value, unsafe_integer);
    value.to_string()
}

/// `big_int` returns the digits of a number that is to become a `BigInt`.
fn encode(value: &mut Value, big_int: fn(&Number) -> Option<&str>) {
    let tagged = match (marks::label(value), &*value) {
        (Some(index), _) => format!("\0o{index}"),
        _ if marks::is_undefined(value) => "\0u".into(),
        (_, Value::String(text)) if text.starts_with('\0') => format!("\0s{text}"),
        (_, Value::Number(number)) if !number.is_finite() => {
            format!("\0f{}", number.as_f64().to_string().replace("inf", "Infinity"))
        }
        (_, Value::Number(number)) => match big_int(number) {
            Some(digits) => format!("\0i{digits}"),
            None => return,
        },
        _ => return marks::for_each_child(value, |child| encode(child, big_int)),
    };
    *value = tagged.into();
}

fn is_integer(text: &str) -> bool {
    text.trim_start_matches('-').bytes().all(|byte| byte.is_ascii_digit())
}

fn unsafe_integer(number: &Number) -> Option<&str> {
    let text = number.as_str();
    let is_safe =
        || text.parse::<i64>().is_ok_and(|small| small.unsigned_abs() <= MAX_SAFE_INTEGER);
    (is_integer(text) && !is_safe()).then_some(text)
}
