//! `.env` files, which both shells and dotenv libraries read.

mod parse;
mod quoting;
mod shell;

use super::flat::{FlatDocument, PairName};
use super::layout::{Pair, PairFile};
use super::write::{PairStyle, Spelled};
use super::{MisreadLine, Rewrite, Syntax};
use crate::format::untyped::{cannot_hold, root_members};
use crate::{Format, Path, ReadOptions, Result, Value};
use shell::ShellEncoding;

pub(super) struct Env {
    strings: bool,
    encoding: ShellEncoding,
}

impl Env {
    pub fn new(options: &ReadOptions) -> Self {
        Self { strings: options.csv.strings, encoding: ShellEncoding::of(options) }
    }
}

impl Syntax for Env {
    fn format(&self) -> Format {
        Format::Env
    }

    fn parse(&self, text: &str) -> Result<PairFile> {
        parse::parse(text, self.strings)
    }

    fn ambiguity(&self, pair: &Pair, text: &str) -> Option<&'static str> {
        let message = "a shell reads a second variable on this line, which is read here as a part \
                       of the first one's value";
        let spelling = &text[pair.spelling.clone()];
        // In `A= B=2`, the blank before the value counts too.
        let value = text[pair.key.end..pair.spelling.end].strip_prefix('=').unwrap_or(spelling);
        (!spelling.starts_with(['"', '\'']) && shell::has_assignment(value)).then_some(message)
    }

    fn rewrite(&self, spelling: &str) -> Rewrite {
        let message = "a shell expands this value in the input, but not in the quotes that it is \
                       written with";
        if shell::expands(spelling) { Rewrite::Warn(message) } else { Rewrite::Spell }
    }

    fn misread_lines(&self, old: &str, new: &str) -> Vec<MisreadLine> {
        shell::misread_lines(old, new, self.encoding)
    }

    fn flatten<'v>(&self, document: &'v Value) -> Result<FlatDocument<'v>> {
        let mut flat = FlatDocument::default();
        for (key, value) in root_members(document, Format::Env)? {
            if !value.is_leaf() {
                let hint = "`treeglob flatten --delimiter _ --to env` gives each leaf a key";
                return Err(cannot_hold(Format::Env, "nested values").below(key).with_hint(hint));
            }
            flat.add(PairName::without_section(key), Path::root().join(key), value)?;
        }
        Ok(flat)
    }

    fn name(&self, keys: &[&str]) -> PairName {
        PairName::without_section(keys.concat())
    }

    /// With a blank beside the `=`, a shell would run the line as a command.
    fn safe_style<'s>(&self, found: PairStyle<'s>) -> PairStyle<'s> {
        PairStyle { separator: "=", ..found }
    }

    fn spell_key(&self, key: &str, _: &PairStyle<'_>) -> Result<Spelled> {
        quoting::key(key, self.encoding)
    }

    fn spell_value(&self, value: &Value, old: &str, style: &PairStyle<'_>) -> Result<Spelled> {
        quoting::value(value, old, style, self.encoding)
    }
}
