//! `render`.

use std::collections::HashSet;
use std::path::PathBuf;

use clap::Args;
use treeglob::{ArrayMerge, Map, MergeOptions, Reader, Result, Template, Value, stream};

use super::inputs;
use crate::args::{CommonArgs, split_variable, usage};
use crate::commands::Status;
use crate::io::input;

/// Fill each {{path}} in the strings and keys of a template
#[derive(Args)]
#[command(after_help = "Examples:
  echo 'title: \"{{shop}} ({{env}})\"' | treeglob render --vars shop.json --var env=test
  echo 'url: \"{{server.host}}:{{server.port}}\"' | treeglob render --variables")]
pub struct Render {
    /// The template
    #[arg(default_value = "-")]
    template: PathBuf,
    /// Take variables from FILE; may be repeated, and a later file wins
    #[arg(long, value_name = "FILE")]
    vars: Vec<PathBuf>,
    /// Set the variable at the path NAME to a string; may be repeated, and wins over --vars
    #[arg(long, value_name = "NAME=TEXT")]
    var: Vec<String>,
    /// List the names of the variables, each once, and fill nothing
    #[arg(long)]
    variables: bool,
    #[command(flatten)]
    common: CommonArgs,
}

impl Render {
    pub fn run(self) -> Result<Status> {
        input::stdin_once(self.vars.iter().chain([&self.template]).map(PathBuf::as_path))?;
        let open = || self.common.open_by_extension(&self.template);
        if self.variables {
            return self.list(open()?).map(|()| Status::Done);
        }
        let (variables, reader) = (self.read_variables()?, open()?);
        self.common.write(reader.format(), |writer| {
            stream::map(reader, writer, |value| {
                *value = self.parse(std::mem::take(value))?.render(&variables)?;
                Ok(())
            })
        })?;
        Ok(Status::Done)
    }

    fn parse(&self, template: Value) -> Result<Template> {
        Template::with_delimiter(template, &self.common.delimiter)
    }

    fn read_variables(&self) -> Result<Value> {
        let options = MergeOptions::new().arrays(ArrayMerge::Replace);
        let mut variables = Value::from(Map::new());
        let mut documents = Vec::new();
        for path in &self.vars {
            // A YAML file that has only comments or a `---` must not wipe out the others.
            let found = inputs::read_auxiliary_all(path, &self.common)?
                .into_iter()
                .filter(|it| !it.is_null());
            documents.extend(found.map(|document| (path, document)));
        }
        let is_only_source = documents.len() == 1 && self.var.is_empty();
        for (path, document) in &documents {
            if document.as_object().is_none() && !is_only_source {
                let found = document.type_of();
                let cause =
                    format!("expected an object to merge with the other variables, found {found}");
                let error = usage(cause).in_file(input::name(path));
                return Err(error.with_hint("put it under a key"));
            }
            variables.merge(document, &options)?;
        }
        let options = options.expand(true).delimiter(self.common.delimiter.clone());
        for pair in &self.var {
            let merged = variables.merge(&Map::from_iter([split_variable(pair)?]).into(), &options);
            merged.map_err(|error| error.in_file("--var"))?;
        }
        Ok(variables)
    }

    fn list(&self, reader: Reader<'_>) -> Result<()> {
        let (mut seen, mut lines) = (HashSet::new(), String::new());
        for value in reader {
            let template = self.parse(value?);
            let template = template.map_err(|error| error.in_file(input::name(&self.template)))?;
            for name in template.variables().filter(|name| seen.insert(name.to_string())) {
                lines.extend([name, "\n"]);
            }
        }
        self.common.output.write_plain(&lines)
    }
}
