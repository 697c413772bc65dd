//! The native parts of the classes `Edit` and `Document`.

use std::path::Path;

use napi::{Env, Result};
use napi_derive::napi;
use treeglob::bindings::{self, Applied, files};
use treeglob::{ReadOptions, Value};

use crate::error::run;
use crate::text::{Input, Text};
use crate::wire;

#[napi]
pub struct Edit {
    compiled: bindings::Edit,
    last_reading: Option<Reading>,
}

/// The options of a call on text. Most calls repeat them, and parsing them costs as much as editing
/// a short text.
struct Reading {
    json: String,
    is_string: bool,
    options: ReadOptions,
}

#[napi]
impl Edit {
    #[napi(constructor, catch_unwind)]
    pub fn new(kind: String, arguments: String, document: Option<&Document>) -> Result<Self> {
        let documents = document.map(|it| std::slice::from_ref(&it.text)).unwrap_or_default();
        let compiled =
            run(|_| bindings::Edit::new(&kind, wire::arguments(&arguments)?, documents))?;
        Ok(Self { compiled, last_reading: None })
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
        &mut self,
        env: &'env Env,
        text: Text<'_>,
        options: String,
    ) -> Result<Text<'env>> {
        let input = Input::new(&text)?;
        let is_same =
            |last: &mut Reading| last.json == options && last.is_string == input.is_string;
        let reading = match self.last_reading.take_if(is_same) {
            Some(last) => last,
            None => Reading {
                options: run(|_| self.compiled.text_options(input.arguments(&options)?))?,
                json: options,
                is_string: input.is_string,
            },
        };
        let options = &mut self.last_reading.insert(reading).options;
        let out = run(|warnings| self.compiled.apply_to_text(&input.bytes, options, warnings))?;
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
        let input = Input::new(&text)?;
        run(|warnings| {
            let arguments = input.arguments(&options)?;
            bindings::Document::parse(input.bytes.into(), arguments, warnings)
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
