//! The named arguments of one call, and their conversion to the library's types.

use std::num::NonZeroUsize;
use std::path::PathBuf;

use crate::{ArrayMerge, Arrays, Attribute, CastType, Delimiter, DrawStyle, EmptyCells, Error};
use crate::{ErrorKind, Format, Gaps, Glob, GlobOptions, Map, Marks, Result, Roots, SetMode};
use crate::{TreeShape, Type, Value};

/// How a language spells a name of several words.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Naming {
    /// `ignore_case`, as in Rust and Python.
    Snake,
    /// `ignoreCase`, as in JavaScript.
    Camel,
}

impl Naming {
    /// Whether `given` is how the language spells `name`. Most calls give few options and ask for
    /// many, so this spells only the names that could fit.
    fn fits(self, given: &str, name: &str) -> bool {
        if self == Self::Snake || !name.contains('_') {
            return given == name;
        }
        given.bytes().next() == name.bytes().next() && given == self.spell(name)
    }

    pub(super) fn spell(self, name: &str) -> String {
        if self == Self::Snake {
            return name.into();
        }
        let mut words = name.split('_');
        let mut spelled = words.next().unwrap_or_default().to_owned();
        for (initial, rest) in words.filter_map(|word| word.split_at_checked(1)) {
            spelled.extend([&initial.to_ascii_uppercase(), rest]);
        }
        spelled
    }
}

/// The named arguments of one call. They are asked for by their names in Rust.
///
/// A caller must end with [`finish`](Self::finish). A misspelled option that was silently ignored
/// could let a secret through.
#[derive(Clone, Debug)]
pub struct Arguments {
    given: Map,
    naming: Naming,
    /// The compiled lists. Where patterns are expected, a number is an index of one of these.
    globs: Vec<Glob>,
    /// The names that have been asked for.
    known: Vec<&'static str>,
}

/// Overwrites each listed field of an options type with the argument of that name, if it is given.
macro_rules! fill {
    ($options:expr, $arguments:expr; $($field:ident),+) => {
        $(if let Some(given) = $arguments.optional(stringify!($field))? {
            $options.$field = given;
        })+
    };
}
pub(super) use fill;

impl Arguments {
    /// Takes the members of an object as the arguments.
    pub fn new(given: Map, naming: Naming) -> Self {
        Self { given, naming, globs: Vec::new(), known: Vec::new() }
    }

    /// Adds an argument. `name` is spelled as in the caller's language.
    pub fn insert(&mut self, name: &str, value: impl Into<Value>) {
        self.given.insert(name, value.into());
    }

    /// Returns what stands for a compiled list in the value of an argument.
    pub fn refer_to(&mut self, glob: &Glob) -> Value {
        self.globs.push(glob.clone());
        (self.globs.len() - 1).into()
    }

    /// Returns an argument that is data, and so may be `null`.
    pub fn data(&mut self, name: &'static str) -> Option<&Value> {
        if self.given.is_empty() {
            return None;
        }
        self.known.push(name);
        self.given.iter().find(|(given, _)| self.naming.fits(given, name)).map(|(_, value)| value)
    }

    /// Converts an argument, unless it is missing or `null`.
    pub fn optional<T: Argument>(&mut self, name: &'static str) -> Result<Option<T>> {
        let given = self.data(name).filter(|given| !given.is_null());
        let converted = given.map(T::from_value).transpose();
        converted.map_err(|error| self.invalid(name, error.message()))
    }

    /// Converts an argument that must be there.
    pub fn required<T: Argument>(&mut self, name: &'static str) -> Result<T> {
        self.optional(name)?.ok_or_else(|| self.invalid(name, "it is missing"))
    }

    /// Returns whether an option is on.
    pub fn flag(&mut self, name: &'static str) -> Result<bool> {
        Ok(self.optional(name)?.unwrap_or(false))
    }

    /// Compiles an argument that is a list of patterns, unless it is missing or `null`.
    pub(super) fn glob(
        &mut self,
        name: &'static str,
        delimiter: &Delimiter,
    ) -> Result<Option<Glob>> {
        let given = self.data(name).filter(|given| !given.is_null()).cloned();
        given.map(|given| self.compile(name, given, delimiter)).transpose()
    }

    /// Compiles one string or several. A package's `Glob`, which has a delimiter of its own, comes as
    /// a [reference](Self::refer_to), or as an object with the arguments that it was made from.
    pub(super) fn compile(&self, name: &str, given: Value, delimiter: &Delimiter) -> Result<Glob> {
        if let Some(glob) = usize::from_value(&given).ok().and_then(|index| self.globs.get(index)) {
            return Ok(glob.clone());
        }
        if let Value::Object(given) = given {
            return super::options::glob(Self::new(given, self.naming));
        }
        let lines = Vec::<String>::from_value(&given);
        let lines = lines.map_err(|error| self.invalid(name, error.message()))?;
        Glob::with_options(&lines.join("\n"), &GlobOptions::new().delimiter(delimiter.clone()))
    }

    /// Fixes the encoding as UTF-8 if the text to read was a string.
    ///
    /// Otherwise a string with NULs near its start would be taken for UTF-16, in which a redaction
    /// would find nothing.
    pub fn for_text(mut self, is_string: bool) -> Result<Self> {
        if is_string && self.given.insert("encoding", "utf-8").is_some_and(|it| !it.is_null()) {
            return Err(self.invalid("encoding", "it is for bytes, and not for a string"));
        }
        Ok(self)
    }

    pub(super) fn values_mut(&mut self) -> impl Iterator<Item = &mut Value> {
        self.given.iter_mut().map(|(_, given)| given)
    }

    pub(super) fn values(&self) -> impl Iterator<Item = &Value> {
        self.given.values()
    }

    pub(super) fn invalid(&self, name: &str, cause: &str) -> Error {
        usage(format!("{}: {cause}", self.naming.spell(name)))
    }

    /// Fails if an argument was given that nobody has asked for.
    pub fn finish(self) -> Result<()> {
        let is_unknown =
            |name: &&str| !self.known.iter().any(|known| self.naming.fits(name, known));
        let Some(unknown) = self.given.keys().find(is_unknown) else { return Ok(()) };
        let error = usage(format!("there is no option {unknown:?}"));
        let likeness = |known: &String| strsim::normalized_levenshtein(known, unknown);
        let nearest = self
            .known
            .iter()
            .map(|known| self.naming.spell(known))
            .max_by(|a, b| likeness(a).total_cmp(&likeness(b)));
        Err(match nearest.filter(|nearest| likeness(nearest) > 0.6) {
            Some(nearest) => error.with_hint(format!("did you mean {nearest:?}?")),
            None => error,
        })
    }
}

pub(super) fn usage(message: impl Into<String>) -> Error {
    Error::new(ErrorKind::Usage, message)
}

/// A type that an argument can have.
pub trait Argument: Sized {
    /// Converts a value, or says what was expected.
    fn from_value(value: &Value) -> Result<Self>;
}

fn expected(what: &str, found: &Value) -> Error {
    usage(format!("expected {what}, found {}", found.type_of()))
}

impl Argument for bool {
    fn from_value(value: &Value) -> Result<Self> {
        value.as_bool().ok_or_else(|| expected("a bool", value))
    }
}

impl Argument for String {
    fn from_value(value: &Value) -> Result<Self> {
        value.as_str().map(Self::from).ok_or_else(|| expected("a string", value))
    }
}

impl Argument for PathBuf {
    fn from_value(value: &Value) -> Result<Self> {
        String::from_value(value).map(Self::from)
    }
}

impl Argument for char {
    fn from_value(value: &Value) -> Result<Self> {
        String::from_value(value)?.parse().map_err(|_| usage("expected one character"))
    }
}

impl Argument for NonZeroUsize {
    fn from_value(value: &Value) -> Result<Self> {
        Self::new(usize::from_value(value)?).ok_or_else(|| usage("it must be at least 1"))
    }
}

impl Argument for Marks {
    fn from_value(value: &Value) -> Result<Self> {
        match &Vec::<String>::from_value(value)?[..] {
            [branch, last, pipe, space] => Ok(Self::new(branch, last, pipe, space)),
            _ => Err(usage("expected four marks: a branch, a last branch, a pipe and a space")),
        }
    }
}

impl<T: Argument> Argument for Option<T> {
    fn from_value(value: &Value) -> Result<Self> {
        T::from_value(value).map(Some)
    }
}

/// One item may stand for a list of that item.
impl<T: Argument> Argument for Vec<T> {
    fn from_value(value: &Value) -> Result<Self> {
        let items = value.as_array().map_or(std::slice::from_ref(value), |all| all.as_slice());
        items.iter().map(T::from_value).collect()
    }
}

macro_rules! counts {
    ($($type:ty),+) => {$(
        impl Argument for $type {
            fn from_value(value: &Value) -> Result<Self> {
                let count = value.as_number().and_then(|number| number.as_u64()?.try_into().ok());
                count.ok_or_else(|| usage("expected a whole number that is not negative"))
            }
        }
    )+};
}
counts!(u8, u64, usize);

macro_rules! parsed {
    ($($type:ty),+) => {$(
        impl Argument for $type {
            fn from_value(value: &Value) -> Result<Self> {
                String::from_value(value)?.parse()
            }
        }
    )+};
}
parsed!(ArrayMerge, Arrays, Attribute, CastType, Delimiter, DrawStyle, EmptyCells, Format, Gaps);
parsed!(Roots, SetMode, TreeShape, Type);
