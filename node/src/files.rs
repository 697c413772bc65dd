//! Queries from file to file, and directories.

use napi::Result;
use napi::bindgen_prelude::Function;
use napi_derive::napi;
use treeglob::Value;
use treeglob::bindings::{dir, files};

use crate::error::run;
use crate::wire;

#[napi(catch_unwind)]
pub fn query_file(kind: String, source: String, target: String, options: String) -> Result<bool> {
    run(|warnings| {
        files::query(&kind, source.as_ref(), target.as_ref(), wire::arguments(&options)?, warnings)
    })
}

#[napi(catch_unwind)]
pub fn data_files(folder: String, options: String) -> Result<Vec<String>> {
    let paths =
        run(|warnings| dir::data_files(folder.as_ref(), wire::arguments(&options)?, warnings))?;
    Ok(paths.iter().map(|path| path.display().to_string()).collect())
}

/// Returns the entries of a directory, or a drawing of them.
#[napi(catch_unwind)]
pub fn read_dir(
    path: String,
    options: String,
    filter: Option<Function<'_, String, bool>>,
    is_drawing: bool,
) -> Result<String> {
    // After the filter has failed, it is not called again, and the walk enters nothing more.
    let mut failure = None;
    let test = filter.as_ref().map(|filter| {
        |entry: Value| {
            let call = || filter.call(wire::from_text(entry));
            failure.is_none() && call().map_err(|error| failure = Some(error)) == Ok(true)
        }
    });
    let tree = run(|warnings| {
        let arguments = wire::arguments(&options)?;
        match is_drawing {
            true => dir::draw(path.as_ref(), arguments, test, warnings).map(Value::from),
            false => dir::read(path.as_ref(), arguments, test, warnings),
        }
    });
    failure.map_or(tree, Err).map(wire::from_text)
}
