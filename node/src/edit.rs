//! The native parts of the classes `Edit` and `Document`.

use std::path::Path;

use napi::{Env, Result};
use napi_derive::napi;
use treeglob::Value;
use treeglob::bindings::{self, Applied, files};

use crate::error::run;
use crate::text::{Input, Text};
use crate::wire;

#[napi]
pub struct Edit {
    compiled: bindings::Edit,
}

#[napi]
impl Edit {
    #[napi(constructor, catch_unwind)]
    pub fn new(kind: String, arguments: String) -> Result<Self> {
        run(|_| Ok(Self { compiled: bindings::Edit::new(&kind, wire::arguments(&arguments)?)? }))
    }

    /// Returns a pair: the new data, and with `lists_replaced` the steps to each replaced node.
    #[napi(catch_unwind)]
    pub fn apply(&self, data: String, lists_replaced: bool) -> Result<String> {
        run(|warnings| {
            let Applied { value, replaced } =
                self.compiled.apply(wire::marked(&data)?, warnings)?;
            let replaced = replaced.into_iter().filter(|_| lists_replaced).map(Value::from_iter);
            Ok(wire::from_objects(vec![value, replaced.collect()].into()))
        })
    }

    #[napi(catch_unwind)]
    pub fn apply_text<'env>(
        &self,
        env: &'env Env,
        text: Text<'_>,
        options: String,
    ) -> Result<Text<'env>> {
        let input = Input::new(&text);
        let out = run(|warnings| {
            self.compiled.apply_to_text(
                &input.bytes,
                wire::arguments(&options)?.for_text(input.is_string)?,
                warnings,
            )
        })?;
        input.same_type(env, &out)
    }

    #[napi(catch_unwind)]
    pub fn apply_file(
        &self,
        source: String,
        target: Option<String>,
        options: String,
    ) -> Result<bool> {
        let target = target.as_deref().map(Path::new);
        run(|warnings| {
            files::edit(
                &self.compiled,
                source.as_ref(),
                target,
                wire::arguments(&options)?,
                warnings,
            )
        })
    }
}

#[napi]
pub struct Document {
    text: bindings::Document,
}

#[napi]
impl Document {
    #[napi(factory, catch_unwind)]
    pub fn parse(text: Text<'_>, options: String) -> Result<Self> {
        let input = Input::new(&text);
        run(|warnings| {
            bindings::Document::parse(
                input.bytes.into(),
                wire::arguments(&options)?.for_text(input.is_string)?,
                warnings,
            )
        })
        .map(|text| Self { text })
    }

    #[napi(factory, catch_unwind)]
    pub fn open(path: String, options: String) -> Result<Self> {
        run(|warnings| {
            bindings::Document::open(path.as_ref(), wire::arguments(&options)?, warnings)
        })
        .map(|text| Self { text })
    }

    #[napi(catch_unwind)]
    pub fn format(&self) -> &'static str {
        self.text.format().name()
    }

    #[napi(catch_unwind)]
    pub fn delimiter(&self) -> Option<String> {
        self.text.delimiter().map(String::from)
    }

    #[napi(catch_unwind)]
    pub fn text(&self) -> Result<String> {
        run(|_| self.text.text())
    }

    #[napi(catch_unwind)]
    pub fn value(&self) -> Result<String> {
        run(|_| self.text.value().map(wire::from_text))
    }

    #[napi(catch_unwind)]
    pub fn values(&self) -> Result<String> {
        run(|_| self.text.values().map(wire::from_text))
    }

    #[napi(catch_unwind)]
    pub fn apply(&mut self, edit: &Edit) -> Result<bool> {
        run(|warnings| self.text.apply(&edit.compiled, warnings))
    }

    #[napi(catch_unwind)]
    pub fn save(&mut self, path: Option<String>) -> Result<()> {
        run(|warnings| self.text.save(path.as_deref().map(Path::new), warnings))
    }
}
