//! The Python module `treeglob._native`, which converts arguments, results and errors between
//! Python and the library.
//!
//! The doc comment of a function or method here is its docstring. Its types are in
//! `treeglob/_native.pyi`.

mod arguments;
mod command;
mod draw;
mod edit;
mod error;
mod files;
mod flat;
mod formats;
mod glob;
mod objects;
mod repair;
mod reshape;
mod rows;
mod shapes;
mod text;

#[pyo3::pymodule]
mod _native {
    #[pymodule_export]
    use crate::{
        command::run_command,
        draw::tree,
        edit::{Document, Edit},
        files::{data_files, edit_file, query_file, read_dir},
        flat::{flatten, flatten_json, from_leaves, leaves, unflatten},
        formats::{dumps, loads},
        glob::{Glob, escape, steps},
        repair::repair,
        reshape::{align, collapse, contains, diff, json_patch, merge},
        rows::RowPass,
        shapes::{check, render, template_variables, trim},
    };

    #[pymodule_export]
    #[expect(non_upper_case_globals, reason = "it is Python's name")]
    const __version__: &str = env!("CARGO_PKG_VERSION");
}
