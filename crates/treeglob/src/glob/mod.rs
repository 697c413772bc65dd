//! The pattern language: its syntax, the automaton that matches it, and the algebra of lists.

pub(crate) mod condition;
pub(crate) mod containment;
pub(crate) mod matcher;
mod narrowing;
pub(crate) mod policy;
mod print;
pub(crate) mod program;
pub(crate) mod selector;
pub(crate) mod single_steps;
pub(crate) mod state;
pub(crate) mod subject;
pub(crate) mod syntax;
pub(crate) mod warnings;
pub(crate) mod wildcard;

use std::fmt;
use std::str::FromStr;
use std::sync::{Arc, LazyLock, Mutex};

use matcher::Matcher;
use program::Program;
pub(crate) use state::State;

use crate::options::options;
use crate::{Delimiter, Error, Result, Type};

options! {
    /// How a list of patterns is read and matched.
    ///
    /// ```
    /// use treeglob::{Glob, GlobOptions, Type, Value};
    ///
    /// let options = GlobOptions::new().ignore_case(true).types(vec![Type::String]);
    /// let tokens = Glob::with_options("**.token", &options)?;
    /// let doc: Value = r#"{"TOKEN": "t0", "a": {"token": 1}}"#.parse()?;
    /// assert_eq!(tokens.filter(&doc).to_string(), r#"{"TOKEN":"t0"}"#);
    /// # Ok::<(), treeglob::Error>(())
    /// ```
    pub struct GlobOptions {
        /// What stands between steps, in the patterns and in the paths that are printed for them.
        delimiter: Delimiter = Delimiter::default(),
        /// Whether keys, conditions and [`value`](Self::value) ignore letter case.
        ignore_case: bool = false,
        /// Whether `*` matches keys alone, and no indexes.
        keys_only: bool = false,
        /// Whether a line that starts with `#` is a comment, as it is in a pattern file.
        comments: bool = false,
        /// Narrows the allowing patterns to nodes of these types. None means any.
        types: Vec<Type> = Vec::new(),
        /// Narrows the allowing patterns to scalars whose text fits this glob of `*`, `?` and braces.
        value: Option<String> = None,
        /// Pairs of a name and a text. In the patterns, `$NAME` then stands for that text as a whole
        /// step or a whole unquoted value. The text is never read as syntax, so it may come from
        /// anywhere. If a name is given twice, its last text counts.
        variables: Vec<(String, String)> = Vec::new(),
    }
}

/// A compiled list of allowing and denying patterns.
///
/// Compile it once: it is cheap to clone, and threads can share it.
///
/// ```
/// use treeglob::{Glob, Value};
///
/// let view: Glob = "*, !**.password".parse()?;
/// let user: Value = r#"{"name": "Ann", "auth": {"password": "p1"}}"#.parse()?;
/// assert_eq!(view.filter(&user).to_string(), r#"{"name":"Ann","auth":{}}"#);
/// # Ok::<(), treeglob::Error>(())
/// ```
#[derive(Clone)]
pub struct Glob(Arc<GlobInner>);

struct GlobInner {
    program: Arc<Program>,
    /// Matchers that are not in use, kept for the states that they have worked out.
    idle: Mutex<Vec<Matcher>>,
}

impl Glob {
    /// Compiles a list.
    pub fn new(list: &str) -> Result<Self> {
        Self::with_options(list, &GlobOptions::default())
    }

    /// Compiles a list with options.
    pub fn with_options(list: &str, options: &GlobOptions) -> Result<Self> {
        let program = Arc::new(Program::compile(list, options)?);
        Ok(Self(Arc::new(GlobInner { program, idle: Mutex::default() })))
    }

    /// The list as it was given.
    pub fn as_str(&self) -> &str {
        &self.program().list
    }

    /// Makes text from outside safe to put into a pattern, as a key, a part of a key, or the bare
    /// value of a condition. It then stands for just that text.
    ///
    /// Empty text and text with a line break have no such form; they come back as a whole step in
    /// brackets.
    ///
    /// ```
    /// use treeglob::{Glob, Value};
    ///
    /// let name = "*, secrets";
    /// let glob = Glob::new(&format!("users.{}", Glob::escape(name)))?;
    /// let doc: Value = r#"{"users": {"ann": 1}, "secrets": 2}"#.parse()?;
    /// assert_eq!(glob.select(&doc).count(), 0);
    /// # Ok::<(), treeglob::Error>(())
    /// ```
    pub fn escape(text: &str) -> String {
        syntax::escape(text)
    }

    /// The list `.`, which allows everything.
    pub(crate) fn root() -> &'static Self {
        static ROOT: LazyLock<Glob> = LazyLock::new(|| Glob::new(".").expect("`.` is a list"));
        &ROOT
    }

    pub(crate) fn program(&self) -> &Program {
        &self.0.program
    }

    pub(crate) fn delimiter(&self) -> &Delimiter {
        &self.program().options.delimiter
    }

    /// A matcher for one walk. It returns to the glob when dropped.
    pub(crate) fn matcher(&self) -> PooledMatcher {
        let idle = self.0.idle.lock().ok().and_then(|mut idle| idle.pop());
        let matcher = idle.unwrap_or_else(|| Matcher::new(self.0.program.clone()));
        PooledMatcher { matcher: Some(matcher), owner: self.clone() }
    }
}

/// A [`Matcher`] on loan from a [`Glob`].
pub(crate) struct PooledMatcher {
    matcher: Option<Matcher>,
    owner: Glob,
}

impl std::ops::Deref for PooledMatcher {
    type Target = Matcher;

    fn deref(&self) -> &Matcher {
        self.matcher.as_ref().expect("a lease has its matcher until it is dropped")
    }
}

impl std::ops::DerefMut for PooledMatcher {
    fn deref_mut(&mut self) -> &mut Matcher {
        self.matcher.as_mut().expect("a lease has its matcher until it is dropped")
    }
}

impl Drop for PooledMatcher {
    fn drop(&mut self) {
        if let Ok(mut idle) = self.owner.0.idle.lock() {
            idle.extend(self.matcher.take());
        }
    }
}

impl FromStr for Glob {
    type Err = Error;

    fn from_str(list: &str) -> Result<Self> {
        Self::new(list)
    }
}

impl fmt::Display for Glob {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.as_str())
    }
}

impl fmt::Debug for Glob {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Glob").field(&self.as_str()).finish()
    }
}
