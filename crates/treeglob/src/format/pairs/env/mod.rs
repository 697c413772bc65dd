//! `.env` files, which both shells and dotenv libraries read.

mod parse;
mod quoting;

use super::Syntax;
use super::flat::{FlatDocument, PairName};
use super::layout::PairFile;
use super::write::{PairStyle, Spelled};
use crate::format::untyped::{cannot_hold, root_members};
use crate::{Format, Path, ReadOptions, Result, Value};

pub(super) struct Env {
    strings: bool,
}

impl Env {
    pub fn new(options: &ReadOptions) -> Self {
        Self { strings: options.csv.strings }
    }
}

impl Syntax for Env {
    fn format(&self) -> Format {
        Format::Env
    }

    fn parse(&self, text: &str) -> Result<PairFile> {
        parse::parse(text, self.strings)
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
        quoting::key(key)
    }

    fn spell_value(&self, value: &Value, old: &str, style: &PairStyle<'_>) -> Result<Spelled> {
        quoting::value(value, old, style)
    }
}
