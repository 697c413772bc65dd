//! The native part of the class `Glob`, and functions on paths.

use napi::{Env, Result};
use napi_derive::napi;
use treeglob::bindings::{FirstCalls, Pass, options};
use treeglob::{Delimiter, Map, Path, Step, Value};

use crate::error::run;
use crate::text::{Input, Text};
use crate::wire;

#[napi]
pub struct Glob {
    compiled: treeglob::Glob,
    delimiter: Delimiter,
    inspected: FirstCalls,
}

#[napi]
impl Glob {
    #[napi(constructor, catch_unwind)]
    pub fn new(arguments: String) -> Result<Self> {
        run(|_| {
            let mut arguments = wire::arguments(&arguments)?;
            let delimiter = options::delimiter(&mut arguments)?;
            let compiled = options::glob(arguments)?;
            Ok(Self { compiled, delimiter, inspected: FirstCalls::default() })
        })
    }

    /// Filters data, or with `removes` leaves out what is allowed.
    #[napi(catch_unwind)]
    pub fn rewrite(&self, data: String, removes: bool, options: String) -> Result<String> {
        self.on_data(&data, |value| {
            let mut arguments = wire::arguments(&options)?;
            let gaps = options::gaps(&mut arguments)?;
            arguments.finish()?;
            Ok(match removes {
                true => self.compiled.remove_with_gaps(value, gaps),
                false => self.compiled.filter_with_gaps(value, gaps),
            })
        })
    }

    #[napi(catch_unwind)]
    pub fn get(&self, data: String) -> Result<String> {
        self.on_data(&data, |value| Ok(self.compiled.get(value).map(|(_, node)| node).collect()))
    }

    #[napi(catch_unwind)]
    pub fn find(&self, data: String) -> Result<String> {
        let member = |(path, node): (Path, Value)| (path.to_string_with(&self.delimiter), node);
        self.on_data(&data, |value| {
            Ok(self.compiled.get(value).map(member).collect::<Map>().into())
        })
    }

    /// Returns the path of each selected node, as text and as steps.
    #[napi(catch_unwind)]
    pub fn scan(&self, data: String) -> Result<String> {
        let pair = |(path, _): (Path, &Value)| {
            Value::from(vec![path.to_string_with(&self.delimiter).into(), Value::from_iter(path)])
        };
        self.on_data(&data, |value| Ok(self.compiled.select(value).map(pair).collect()))
    }

    /// Like [`rewrite`](Self::rewrite), for JSON text.
    #[napi(catch_unwind)]
    pub fn rewrite_json<'env>(
        &self,
        env: &'env Env,
        text: Text<'_>,
        removes: bool,
        options: String,
    ) -> Result<Text<'env>> {
        let new = if removes { Pass::remove } else { Pass::filter };
        let pass = run(|_| new(&self.compiled, wire::arguments(&options)?))?;
        Input::new(&text)?.through(env, &pass)
    }

    #[napi(catch_unwind)]
    pub fn get_json(&self, text: Text<'_>, options: String) -> Result<Vec<String>> {
        let input = Input::new(&text)?;
        run(|warnings| {
            let pass = Pass::get(&self.compiled, wire::arguments(&options)?)?;
            let mut out = Vec::new();
            warnings.extend(pass.run(&input.bytes, &mut out)?.warnings);
            Ok(pass.results(&out, |result| String::from_utf8_lossy(result).into_owned()))
        })
    }

    #[napi(catch_unwind)]
    pub fn normalize(&self) -> Result<String> {
        run(|_| Ok(self.compiled.normalize()?.to_string()))
    }

    #[napi(catch_unwind)]
    pub fn union(&self, others: Vec<String>) -> Result<String> {
        run(|_| {
            let compile = |arguments: &String| options::glob(wire::arguments(arguments)?);
            let others = others.iter().map(compile).collect::<treeglob::Result<Vec<_>>>()?;
            Ok(treeglob::Glob::union([&self.compiled].into_iter().chain(&others))?.to_string())
        })
    }

    #[napi(catch_unwind)]
    pub fn allows(&self, path: String) -> Result<bool> {
        run(|_| Ok(self.compiled.decide_str(&path)?.is_allowed()))
    }

    #[napi(catch_unwind)]
    pub fn deciding_pattern(&self, path: String) -> Result<Option<String>> {
        run(|_| Ok(self.compiled.decide_str(&path)?.pattern().map(String::from)))
    }

    #[napi(catch_unwind)]
    pub fn to_regex(&self) -> Result<String> {
        run(|_| self.compiled.to_regex())
    }
}

impl Glob {
    /// Calls `work` on the data, and then warns of the patterns that seem to be mistyped.
    fn on_data(
        &self,
        data: &str,
        work: impl FnOnce(&Value) -> treeglob::Result<Value>,
    ) -> Result<String> {
        run(|warnings| {
            let value = wire::marked(data)?;
            let outcome = work(&value)?;
            if self.inspected.admit() {
                warnings.extend(self.compiled.warnings(&value));
            }
            Ok(wire::from_objects(outcome))
        })
    }
}

/// The text and the result are JSON strings, which can hold a lone surrogate.
#[napi(catch_unwind)]
pub fn escape(text: String) -> Result<String> {
    run(|_| {
        let escaped = treeglob::Glob::escape(wire::plain(&text)?.as_str().unwrap_or_default());
        Ok(wire::from_text(escaped.into()))
    })
}

#[napi(catch_unwind)]
pub fn steps(options: String) -> Result<String> {
    run(|_| {
        let mut arguments = wire::arguments(&options)?;
        let text: String = arguments.required("path")?;
        let path = Path::parse_with(&text, &options::delimiter(&mut arguments)?)?;
        arguments.finish().map(|()| wire::from_text(Value::from_iter(path)))
    })
}

/// Spells the path that a JSON array of keys and indexes stands for.
#[napi(catch_unwind)]
pub fn spell_path(steps: String) -> Result<String> {
    let step = |(_, step): (Step, &Value)| match step.as_number().and_then(|index| index.as_u64()) {
        Some(index) => Step::Index(index as usize),
        None => step.as_str().unwrap_or_default().into(),
    };
    run(|_| Ok(steps.parse::<Value>()?.entries().map(step).collect::<Path>().to_string()))
}
