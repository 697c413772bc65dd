//! `get`.

use std::path::PathBuf;

use clap::Args;
use treeglob::stream::{self, GetOptions, Summary};
use treeglob::{Array, Format, Map, Projection, ProjectionOptions, Reader, Result, Writer};

use crate::args::{CommonArgs, FolderArgs, JsonVariableArgs, PatternArgs};
use crate::commands::Status;
use crate::io::{Highlighting, report};

/// Print each selected value, or its fields, keys or length
#[derive(Args)]
#[command(after_help = "Examples:
  treeglob get 'users[*].email' shop.json
  treeglob get -r 'users[name=Ada].email' shop.json
  treeglob get -c 'users[0], !**.password' shop.json
  treeglob get --to table --fields 'name, how=auth.kind' 'users[*]' shop.json
  treeglob get --template '{{level}}\\t{{user.ip}}' 'select(ms>10)' log.jsonl
  treeglob get -r --keys . shop.json")]
pub struct Get {
    #[command(flatten)]
    patterns: PatternArgs,
    /// The inputs [default: standard input]
    #[arg(value_name = "FILE")]
    files: Vec<PathBuf>,
    /// Print strings bare
    #[arg(short, long)]
    raw: bool,
    /// Like -r, with a NUL after each result instead of a line end
    #[arg(short = '0', long, conflicts_with = "array")]
    null: bool,
    /// Print an object with these members of each result: PATH or NAME=PATH, between commas
    #[arg(long, value_name = "LIST", group = "shape")]
    fields: Option<String>,
    /// Print a line for each result, with {{PATH}} filled in; also {{$key}}, {{$path}}, {{$file}}
    #[arg(long, value_name = "TEXT", group = "shape", allow_hyphen_values = true)]
    template: Option<String>,
    /// Print the keys or indexes of each result
    #[arg(long, group = "shape")]
    keys: bool,
    /// Print how many members, elements or characters each result has
    #[arg(long, group = "shape")]
    length: bool,
    /// Gather all results into one array
    #[arg(long)]
    array: bool,
    /// Leave nulls out, and exit with 0 even if nothing is left
    #[arg(long)]
    optional: bool,
    /// Print VALUE for a document with no match; JSON if it parses, else a string
    #[arg(long, value_name = "VALUE", allow_hyphen_values = true)]
    default: Option<String>,
    /// Stop reading after N results
    #[arg(short, long, value_name = "N")]
    max: Option<u64>,
    #[command(flatten)]
    json_variables: JsonVariableArgs,
    #[command(flatten)]
    folders: FolderArgs,
    #[command(flatten)]
    common: CommonArgs,
}

impl Get {
    pub fn run(mut self) -> Result<Status> {
        self.null |= self.patterns.take_flag("-0", &mut self.files);
        let variables = self.patterns.variables(&self.json_variables, self.common.allow_nan)?;
        let glob =
            self.patterns.compile_with(&variables, &self.common.delimiter, &mut self.files)?;
        let options = self.options(variables)?;
        let Self { files, array, max, folders, common, .. } = &self;

        let format = common.output.format().unwrap_or(Format::Json);
        let is_text = (self.raw || self.null || self.template.is_some()) && !array;
        let style = if is_text { Highlighting::Plain } else { Highlighting::of(format) };
        let is_compact = |reader: &Reader<'_>| {
            let has_lines = reader.format().holds_records() || reader.format() == Format::Log;
            let by_line = format == Format::Json && has_lines && !array;
            common.output.compact || by_line && !common.output.pretty
        };
        let mut paths = folders.readable_inputs(files, &common.read_options(), common)?;
        let mut next = paths.next().map(|path| common.open(&path)).transpose()?;
        let mut summary = Summary::default();
        common.output.write_text(style, |sink| {
            if *array && next.is_none() {
                let mut writer = Writer::new(&mut *sink, format, &common.write_options())?;
                writer.write(&Array::new().into())?;
                writer.finish()?;
            }
            // Inputs share a writer for as long as they have the same layout.
            while let Some(compact) = next.as_ref().map(is_compact) {
                // The results from a log are spelled as they are there, unless a format is asked for.
                let is_log = next.as_ref().is_some_and(|reader| reader.format() == Format::Log);
                let allow_nan = common.allow_nan || is_log && common.output.format().is_none();
                let layout = common.write_options().compact(compact).allow_nan(allow_nan);
                let mut writer = Writer::new(&mut *sink, format, &layout)?;
                while let Some(reader) = next.take_if(|reader| is_compact(reader) == compact) {
                    let options = options.clone().max(max.map(|max| max - summary.results()));
                    summary.add(stream::get(&glob, reader, &mut writer, &options)?);
                    let path = if *max == Some(summary.results()) { None } else { paths.next() };
                    next = path.map(|path| common.open(&path)).transpose()?;
                }
                writer.finish()?;
            }
            Ok(())
        })?;
        report::pattern_warnings(&summary);
        Ok(Status::done_if(summary.results() > 0 || self.array || self.optional))
    }

    fn options(&self, variables: Map) -> Result<GetOptions> {
        let paths = ProjectionOptions::new()
            .delimiter(self.common.delimiter.clone())
            .ignore_case(self.patterns.ignores_case())
            .variables(variables);
        let projection = match (&self.fields, &self.template) {
            (Some(list), _) => {
                Some(Projection::fields(list, &paths).map_err(|it| it.in_file("--fields"))?)
            }
            (_, Some(text)) => {
                Some(Projection::template(text, &paths).map_err(|it| it.in_file("--template"))?)
            }
            _ => self.keys.then(Projection::keys).or(self.length.then(Projection::length)),
        };
        let fallback =
            self.default.as_ref().map(|text| self.common.option_value("--default", text));
        Ok(GetOptions::new()
            .raw(self.raw)
            .nul_terminated(self.null)
            .projection(projection)
            .array(self.array)
            .skip_nulls(self.optional)
            .fallback(fallback.transpose()?))
    }
}
