//! Functions that read or write text.

use napi::{Env, Result};
use napi_derive::napi;
use treeglob::bindings::{Pass, formats};
use treeglob::{Fix, Map, Value};

use crate::error::run;
use crate::text::{Input, Text};
use crate::wire;

#[napi(catch_unwind)]
pub fn flatten_json<'env>(env: &'env Env, text: Text<'_>, options: String) -> Result<Text<'env>> {
    Input::new(&text)?.through(env, &run(|_| Pass::flatten(wire::arguments(&options)?))?)
}

#[napi(catch_unwind)]
pub fn parse(text: Text<'_>, options: String) -> Result<String> {
    let input = Input::new(&text)?;
    run(|warnings| formats::parse(&input.bytes, input.arguments(&options)?, warnings))
        .map(wire::from_text)
}

#[napi(catch_unwind)]
pub fn stringify(data: String, options: String) -> Result<String> {
    run(|warnings| formats::write(wire::plain(&data)?, wire::arguments(&options)?, warnings))
        .map(|text| String::from_utf8_lossy(&text).into_owned())
}

#[napi(catch_unwind)]
pub fn repair(text: Text<'_>, options: String) -> Result<String> {
    let input = Input::new(&text)?;
    let describe = |fix: &Fix| {
        let members: [(_, Value); 4] = [
            ("kind", fix.kind().name().into()),
            ("message", fix.message().into()),
            ("line", fix.line().into()),
            ("column", fix.column().into()),
        ];
        Map::from_iter(members)
    };
    run(|_| {
        let repaired = formats::repair(&input.bytes, input.arguments(&options)?)?;
        let members = [
            ("data", repaired.to_value()?),
            ("json", repaired.json().into()),
            ("fixes", repaired.fixes().iter().map(describe).collect()),
        ];
        Ok(wire::from_text(Map::from_iter(members).into()))
    })
}
