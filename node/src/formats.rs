//! Functions that read or write text.

use napi::{Env, Result};
use napi_derive::napi;
use treeglob::bindings::{CollectedWarnings, Operation, Pass, options};
use treeglob::{Fix, Format, Map, ReadOptions, Reader, Value, Writer};

use crate::error::run;
use crate::text::{Input, Text};
use crate::wire;

/// Returns a line for each document. The last one has a line end only if the input has one.
pub(crate) fn lines(
    pass: &Pass,
    text: &[u8],
    warnings: &CollectedWarnings,
) -> treeglob::Result<Vec<u8>> {
    let mut out = Vec::new();
    warnings.extend(pass.run(text, &mut out)?.warnings);
    if !text.ends_with(b"\n") {
        out.pop();
    }
    Ok(out)
}

#[napi(catch_unwind)]
pub fn flatten_json<'env>(env: &'env Env, text: Text<'_>, options: String) -> Result<Text<'env>> {
    let input = Input::new(&text);
    let out = run(|warnings| {
        let mut arguments = wire::arguments(&options)?;
        let operation = Operation::Flatten(options::flatten(&mut arguments)?);
        let pass = Pass::new(operation, arguments.flag("allow_nan")?);
        arguments.finish()?;
        lines(&pass, &input.bytes, warnings)
    })?;
    input.same_type(env, &out)
}

#[napi(catch_unwind)]
pub fn parse(text: Text<'_>, options: String) -> Result<String> {
    let input = Input::new(&text);
    run(|warnings| {
        let mut arguments = wire::arguments(&options)?.for_text(input.is_string)?;
        let options = options::read(&mut arguments, warnings)?;
        arguments.finish()?;
        Reader::new(&input.bytes[..], &options)?.into_value().map(wire::from_text)
    })
}

#[napi(catch_unwind)]
pub fn stringify(data: String, options: String) -> Result<String> {
    run(|warnings| {
        let mut arguments = wire::arguments(&options)?;
        let format = arguments.optional("format")?.unwrap_or(Format::Json);
        let options = options::write(&mut arguments, warnings)?.respell_exponents(true);
        let mut value = wire::plain(&data)?;
        if arguments.flag("sort_keys")? {
            value.sort_keys();
        }
        arguments.finish()?;
        let mut text = Vec::new();
        let mut writer = Writer::new(&mut text, format, &options)?;
        writer.write(&value)?;
        writer.finish()?;
        Ok(String::from_utf8_lossy(&text).into_owned())
    })
}

#[napi(catch_unwind)]
pub fn repair(text: Text<'_>, options: String) -> Result<String> {
    let input = Input::new(&text);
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
        let mut arguments = wire::arguments(&options)?;
        let options =
            ReadOptions::new().format(Some(Format::Json)).allow_nan(arguments.flag("allow_nan")?);
        arguments.finish()?;
        let repaired = Reader::new(&input.bytes[..], &options)?.repair()?;
        let members = [
            ("data", repaired.to_value()?),
            ("json", repaired.json().into()),
            ("fixes", repaired.fixes().iter().map(describe).collect()),
        ];
        Ok(wire::from_text(Map::from_iter(members).into()))
    })
}
