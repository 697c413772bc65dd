//! The native part of the Node package. `lib/native.ts` has its types.
//!
//! It never touches a JavaScript object. Data, options and errors cross over as JSON text (see
//! [`wire`]), because V8 writes and parses that faster than Node-API can visit properties. So no
//! getter, proxy or prototype has any effect on the code here.

pub mod data;
pub mod edit;
pub mod error;
pub mod files;
pub mod formats;
pub mod glob;
mod text;
mod utf16;
mod wire;

use napi_derive::napi;

/// Runs the command, and returns its exit status.
#[napi(catch_unwind)]
pub fn run_command(arguments: Vec<String>) -> u8 {
    treeglob_cli::run(arguments.into_iter().map(Into::into))
}
