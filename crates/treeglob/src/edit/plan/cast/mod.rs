//! Converting a node to another type.

mod containers;
mod numbers;

use crate::options::{choices, options};
use crate::{Edit, Error, ErrorKind, Glob, Number, Result, Setting, Value};

choices! {
    /// What a node can be converted to. A node that is of that type already stays as it is.
    pub enum CastType {
        /// A number, from text whose digits may be grouped.
        Number = "number",
        /// A whole number, from such text or a number. A half rounds away from zero.
        Integer = "integer",
        /// Text, from a number or a boolean.
        String = "string",
        /// A boolean, from true/false, yes/no, on/off or 1/0, in any letter case.
        Bool = "bool",
        /// An array: an object's `[key, value]` pairs, or a scalar wrapped.
        Array = "array",
        /// An object, from `[key, value]` pairs, or from any other array by index.
        Object = "object",
        /// The `[key, value]` pairs of an object, of an array, or of a string's characters.
        Entries = "entries",
    }
}

options! {
    /// How nodes are converted.
    pub struct CastOptions {
        /// The result for a node that cannot be converted. With `None`, such a node is an error.
        fallback: Option<Value> = None,
        /// To a number: whether `,` is the decimal mark and `.` groups digits.
        decimal_comma: bool = false,
        /// To a number: whether the input has no types, as in CSV, so that a number is read again
        /// as text. With a decimal comma, `1.234` is then 1234.
        untyped: bool = false,
        /// To a number: whether it may be infinite or `NaN`.
        non_finite: bool = false,
        /// To an array: whether an object whose keys are 0 to n−1 gives its values.
        index_keys: bool = false,
        /// To an object: whether each element is its own key, instead of its index.
        mirror: bool = false,
        /// To an object: whether the last of a repeated key wins. Otherwise it is an error.
        overwrite: bool = false,
        /// To entries: whether an array of `[key, value]` pairs counts as entries already, and is
        /// kept.
        detect_pairs: bool = false,
        /// To entries: whether they are in reverse order.
        reverse: bool = false,
    }
}

impl Value {
    /// Returns this value converted to another type. Numbers keep every digit, because none passes
    /// through a float.
    ///
    /// # Errors
    ///
    /// Unless there is a [`fallback`](CastOptions::fallback), fails with [`ErrorKind::Type`] if the
    /// value cannot be converted, with [`ErrorKind::Conflict`] if two elements give the same key
    /// and [`overwrite`](CastOptions::overwrite) is off, and with [`ErrorKind::Limit`] if an
    /// exponent would add more than 1000 zeros to an integer.
    ///
    /// ```
    /// use treeglob::{CastOptions, CastType, Value};
    ///
    /// let price = Value::from("1,234.50");
    /// assert_eq!(price.cast(CastType::Number, &CastOptions::new())?.to_string(), "1234.50");
    /// assert_eq!(price.cast(CastType::Integer, &CastOptions::new())?.to_string(), "1235");
    /// # Ok::<(), treeglob::Error>(())
    /// ```
    pub fn cast(&self, to: CastType, options: &CastOptions) -> Result<Value> {
        Ok(converted(self, to, options)?.unwrap_or_else(|| self.clone()))
    }
}

impl Edit {
    /// Creates an edit that converts each selected node, as [`Value::cast`] does. If a conversion
    /// fails when the edit is applied, the error has the node's path.
    ///
    /// ```
    /// use treeglob::{CastOptions, CastType, Edit, Glob, Value};
    ///
    /// let mut doc: Value = r#"{"db": {"port": "5432"}}"#.parse()?;
    /// Edit::cast(&Glob::new("**.port")?, CastType::Integer, &CastOptions::new()).apply(&mut doc)?;
    /// assert_eq!(doc.to_string(), r#"{"db":{"port":5432}}"#);
    /// # Ok::<(), treeglob::Error>(())
    /// ```
    pub fn cast(glob: &Glob, to: CastType, options: &CastOptions) -> Self {
        let options = options.clone();
        Self::replace(glob, move |node| node.cast(to, &options)).reading_annotations()
    }
}

/// The node as another type, or `None` if it stays as it is.
fn converted(node: &Value, to: CastType, options: &CastOptions) -> Result<Option<Value>> {
    let outcome = match (to, node.bare()) {
        (CastType::String, Value::String(_) | Value::DateTime(_))
        | (CastType::Bool, Value::Bool(_))
        | (CastType::Array, Value::Array(_))
        | (CastType::Object, Value::Object(_)) => return Ok(None),
        (CastType::Number | CastType::Integer, Value::Number(old)) => {
            let number = match options.untyped {
                true => numbers::read(old.as_str(), options.decimal_comma),
                false => Ok(old.clone()),
            };
            match number.and_then(|number| numbers::fit(number, to, options)) {
                Ok(new) if new.as_str() == old.as_str() => return Ok(None),
                outcome => outcome.map(Value::from),
            }
        }
        (CastType::Number | CastType::Integer, Value::String(text)) => {
            let number = numbers::read(text, options.decimal_comma);
            number.and_then(|number| numbers::fit(number, to, options)).map(Value::from)
        }
        (CastType::String, Value::Number(_) | Value::Bool(_)) => Ok(node.scalar_text().into()),
        (CastType::Bool, Value::String(_) | Value::Number(_)) => boolean(node).map(Value::from),
        (CastType::Array, Value::Object(map)) => Ok(containers::array(map, options)),
        (CastType::Array, _) => {
            let mut array = Value::from(vec![node.clone()]);
            if node.annotation().is_some() {
                // The tag has gone into the array with its scalar.
                array.annotate();
            }
            Ok(array)
        }
        (CastType::Object, Value::Array(array)) => containers::object(array, options),
        (CastType::Entries, _) => {
            containers::entries(node, options).ok_or_else(|| cannot_convert(node, to))
        }
        _ => Err(cannot_convert(node, to)),
    };
    outcome.map(Some).or_else(|error| match (&options.fallback, error.hint()) {
        (Some(fallback), _) => Ok(Some(fallback.clone())),
        (None, Some(_)) => Err(error),
        (None, None) => {
            let advice = Setting::CastFallback.hint("stands in for what cannot be converted");
            Err(error.with_advice(advice))
        }
    })
}

fn boolean(node: &Value) -> Result<bool> {
    const WORDS: [[&str; 2]; 4] = [["false", "true"], ["no", "yes"], ["off", "on"], ["0", "1"]];
    let truth = match node.as_str().map(str::trim) {
        Some(text) => {
            WORDS.iter().find_map(|pair| pair.iter().position(|w| w.eq_ignore_ascii_case(text)))
        }
        None => [0, 1].iter().position(|bit| node.as_number() == Some(&Number::from(*bit))),
    };
    let cause = "cannot convert to bool: expected true/false, yes/no, on/off or 1/0";
    truth.map(|truth| truth == 1).ok_or_else(|| Error::new(ErrorKind::Type, cause))
}

fn cannot_convert(node: &Value, to: CastType) -> Error {
    Error::new(ErrorKind::Type, format!("cannot convert {} to {to}", node.type_of()))
}
