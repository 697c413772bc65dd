//! The pattern language: its syntax, the automaton that matches it, and operations on whole lists.
//!
//! A list goes through these modules in order:
//!
//! - [`syntax`] parses the text into patterns, whose steps are [`selector::Selector`]s.
//! - [`program`] expands the patterns into rules, and merges the rules into a trie.
//! - [`matcher`] runs the trie on a document, and gives each node a [`State`].
//!
//! [`containment`] decides whether an allow is narrower than a deny. [`policy`] explains,
//! simplifies and combines lists without a document. [`warnings`] finds out why a pattern matched
//! nothing. [`lenient`] reads a list in the wider sense that `redact` needs.

pub(crate) mod condition;
pub(crate) mod containment;
mod key_map;
pub(crate) mod lenient;
pub(crate) mod marked_keys;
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
        /// The text between steps, in the patterns and in the paths that are printed for them.
        delimiter: Delimiter = Delimiter::default(),
        /// Whether keys, conditions and [`value`](Self::value) ignore letter case.
        ignore_case: bool = false,
        /// Whether `*` matches only the members of objects, and not the elements of arrays.
        keys_only: bool = false,
        /// Whether a line that starts with `#` is a comment, as it is in a pattern file.
        comments: bool = false,
        /// Restricts the allows to nodes of these types. If it is empty, all types match.
        types: Vec<Type> = Vec::new(),
        /// Restricts the allows to scalars whose text matches this glob, which may use `*`, `?` and
        /// braces.
        value: Option<String> = None,
        /// Pairs of a name and a text. In the patterns, `$NAME` then stands for that text, as a
        /// whole step or as a whole unquoted value. The text is never read as pattern syntax, so it
        /// need not be trusted. If a name is given twice, the last text is used.
        variables: Vec<(String, String)> = Vec::new(),
    }
}

/// A compiled list of patterns, such as `users[*].name, !**.password`.
///
/// A pattern names nodes of a document, as a shell glob names files. Compile a list once and reuse
/// it: a `Glob` is cheap to clone, and threads can share it.
///
/// # Steps
///
/// A pattern is a sequence of steps, with dots between keys and brackets around indexes. The
/// pattern `.` matches the root.
///
/// | step | matches |
/// | --- | --- |
/// | `name` | that key |
/// | `["a.b"]`, `a\.b` | a key with special characters |
/// | `2` | both the key `"2"` and the index 2 |
/// | `*` | every child |
/// | `user_*`, `i?` | keys, where `*` is any text and `?` is any one character |
/// | `[~"^v[0-9]+$"]` | keys that contain a match of the regular expression |
/// | `**` | zero or more steps; but `**` alone does not match the root |
/// | `{id,auth.kind}`, `v{1..3}` | each of the alternatives |
/// | `[*]`, `[]` | every element of an array |
/// | `[0]`, `[-1]`, `[0,2]` | the elements at these indexes; `-1` is the last |
/// | `[1:3]`, `[-2:]` | a range of elements; the end index is not included |
/// | `[name=Ada]` | the children that pass a [condition](#conditions) |
/// | `select(level=error)` | the current node, [if it passes the condition](#select) |
///
/// ```
/// use treeglob::{Glob, Value};
///
/// let doc: Value = r#"{"users": [{"id": 1}, {"id": 2, "auth": {"id": 7}}]}"#.parse()?;
/// let paths = |glob: Glob| Vec::from_iter(glob.select(&doc).map(|(path, _)| path.to_string()));
///
/// assert_eq!(paths("users[*].id".parse()?), ["users[0].id", "users[1].id"]);
/// assert_eq!(paths("**.id".parse()?), ["users[0].id", "users[1].id", "users[1].auth.id"]);
/// assert_eq!(paths("users[-1].{id,a*}".parse()?), ["users[1].id", "users[1].auth"]);
/// # Ok::<(), treeglob::Error>(())
/// ```
///
/// # Allow and deny
///
/// Commas or line breaks separate the patterns of a list, and their order never matters. A pattern
/// *allows* the nodes that it matches, and everything inside them. A pattern that starts with `!`
/// *denies* them instead. A list needs at least one allow.
///
/// ```
/// use treeglob::{Glob, Value};
///
/// let doc: Value = r#"{"shop": "Pot", "users": [{"name": "Ada", "pin": 1}]}"#.parse()?;
/// let keep = |list| Glob::new(list).map(|glob| glob.filter(&doc).to_string());
///
/// // A deny hides a part of what is allowed.
/// assert_eq!(keep("users, !**.pin")?, r#"{"users":[{"name":"Ada"}]}"#);
/// // A deny wins, unless an allow names a smaller part of what it denies.
/// assert_eq!(keep("*, !users, users[*].name")?, r#"{"shop":"Pot","users":[{"name":"Ada"}]}"#);
/// // `**.name` is not a part of `users`, because it can also match elsewhere. So the deny wins.
/// assert_eq!(keep("shop, **.name, !users")?, r#"{"shop":"Pot"}"#);
/// # Ok::<(), treeglob::Error>(())
/// ```
///
/// The exact rule is:
///
/// 1. A pattern *covers* the nodes that it matches, and all nodes below them.
/// 2. An allow is *narrower* than a deny if the deny covers everything that the allow covers, in
///    every possible document, and covers more in at least one. If this cannot be proved, the allow
///    does not count as narrower.
/// 3. A node is *allowed* if an allow covers it, and for each deny that covers it, some allow that
///    covers it is narrower than that deny. [`filter`](Self::filter) keeps the allowed nodes.
/// 4. A node is *selected* if it is allowed, and an allow matches the node itself.
///    [`get`](Self::get) returns the selected nodes.
///
/// # Conditions
///
/// The step `[PATH OP VALUE]` matches the children that pass a test. PATH starts at the child, and
/// `.` is the child itself. If the child has nothing at PATH, the test fails, even with `!=`. PATH
/// may be a pattern; the test then passes if it passes for at least one match.
///
/// OP is one of `=`, `!=`, `<`, `<=`, `>`, `>=`, or `~` to search a string with a regular
/// expression. VALUE usually needs no quotes. `has(PATH)` tests that a path exists. Combine tests
/// with `and`, `or`, `not(…)` and parentheses.
///
/// ```
/// use treeglob::{Glob, Value};
///
/// let users: Value = r#"[{"id": 1, "tags": ["admin"]}, {"id": 2, "name": "Ben"}]"#.parse()?;
/// let keep = |list| Glob::new(list).map(|glob| glob.filter(&users).to_string());
///
/// assert_eq!(keep("[id>1].name")?, r#"[{"name":"Ben"}]"#);
/// assert_eq!(keep("[tags[*]=admin].id")?, r#"[{"id":1}]"#);
/// assert_eq!(keep(r#"[name~"^B" and not(has(tags))].id"#)?, r#"[{"id":2}]"#);
/// # Ok::<(), treeglob::Error>(())
/// ```
///
/// # Select
///
/// A condition in brackets tests the children of the current node. `select(CONDITION)` tests the
/// current node itself, and the next step continues from that same node. Use it at the start of a
/// pattern to test a whole record or document.
///
/// ```
/// use treeglob::{Glob, Value};
///
/// let glob = Glob::new("select(level=error).ms")?;
/// let error: Value = r#"{"level": "error", "ms": 340}"#.parse()?;
/// let info: Value = r#"{"level": "info", "ms": 12}"#.parse()?;
/// assert_eq!(glob.filter(&error).to_string(), r#"{"ms":340}"#);
/// assert_eq!(glob.filter(&info).to_string(), "{}");
/// # Ok::<(), treeglob::Error>(())
/// ```
///
/// # Variables
///
/// `$NAME` stands for a text from [`GlobOptions::variables`], as a whole step or as a whole
/// unquoted value. The text is never read as pattern syntax, so it is safe even if you do not trust
/// it. If no variable has the name, `$` is an ordinary character. To insert text as only a part of
/// a key, use [`escape`](Self::escape).
///
/// ```
/// use treeglob::{Glob, GlobOptions, Value};
///
/// let variables = vec![("who".into(), "Ada".into()), ("field".into(), "id".into())];
/// let glob = Glob::with_options("[name=$who].$field", &GlobOptions::new().variables(variables))?;
/// let users: Value = r#"[{"id": 1, "name": "Ada"}, {"id": 2, "name": "Ben"}]"#.parse()?;
/// assert_eq!(glob.filter(&users).to_string(), r#"[{"id":1}]"#);
/// # Ok::<(), treeglob::Error>(())
/// ```
///
/// `docs/patterns.md` in the repository is the full reference.
#[derive(Clone)]
pub struct Glob(Arc<GlobInner>);

struct GlobInner {
    program: Arc<Program>,
    /// Matchers that are not in use. They are kept so that the next walk can reuse their caches.
    pool: Mutex<Vec<Matcher>>,
}

impl Glob {
    /// Compiles a list of patterns separated by commas or line breaks, such as
    /// `users[*].name, !**.password`. See [`Glob`] for the syntax.
    ///
    /// # Errors
    ///
    /// - [`ErrorKind::Pattern`](crate::ErrorKind::Pattern) if a pattern is not valid, or the list
    ///   has no allow.
    /// - [`ErrorKind::Limit`](crate::ErrorKind::Limit) if the list is too large, for example if its
    ///   braces expand to more than 10,000 alternatives.
    pub fn new(list: &str) -> Result<Self> {
        Self::with_options(list, &GlobOptions::default())
    }

    /// Like [`new`](Self::new), with options.
    ///
    /// # Errors
    ///
    /// Those of [`new`](Self::new), which also apply to the glob in [`GlobOptions::value`]. Also
    /// [`ErrorKind::Usage`](crate::ErrorKind::Usage) if the delimiter contains one of
    /// `, ! * ? { } # '`, or the name of a variable is not made of letters, digits, `_` and `-`.
    pub fn with_options(list: &str, options: &GlobOptions) -> Result<Self> {
        Program::compile(list, options).map(Self::from_program)
    }

    fn from_program(program: Program) -> Self {
        Self(Arc::new(GlobInner { program: Arc::new(program), pool: Mutex::default() }))
    }

    /// Returns the text that the list was compiled from.
    pub fn as_str(&self) -> &str {
        &self.program().list
    }

    /// Escapes untrusted text, so that a pattern reads it literally. The result can be used as a
    /// key, as a part of a key, or as the unquoted value of a condition.
    ///
    /// Empty text and text with a line break cannot be escaped in that way. For them the result is
    /// a whole step in brackets, such as `[""]`.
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

    /// Takes a matcher from the pool, or creates one. It goes back to the pool when it is dropped.
    pub(crate) fn matcher(&self) -> PooledMatcher {
        let pool = self.0.pool.lock().ok().and_then(|mut pool| pool.pop());
        let matcher = pool.unwrap_or_else(|| Matcher::new(self.0.program.clone()));
        PooledMatcher { matcher: Some(matcher), owner: self.clone() }
    }
}

/// A [`Matcher`] that goes back to the pool of its [`Glob`] when it is dropped.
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
        if let Ok(mut pool) = self.owner.0.pool.lock() {
            pool.extend(self.matcher.take());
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
