//! The flags that let a folder stand for its files.

use std::path::{Path, PathBuf};

use clap::Args;
use treeglob::{Error, FolderOptions, ReadOptions, Reader, Result, Warnings, data_files, stream};

use super::{CommonArgs, usage};
use crate::io::{input, report};

#[derive(Args)]
pub struct FolderArgs {
    /// Let a folder stand for the data files below it, without hidden and ignored ones
    #[arg(short = 'R', long, help_heading = "Input")]
    pub recursive: bool,
    /// With -R, take the files that GLOB matches instead, or leave them out with !GLOB; may be
    /// repeated
    #[arg(short = 'g', long = "glob", value_name = "GLOB", requires = "recursive")]
    #[arg(help_heading = "Input")]
    file_globs: Vec<String>,
    /// Whether the files are to be redacted.
    #[arg(skip)]
    pub redacting: bool,
}

impl FolderArgs {
    fn options(&self) -> FolderOptions {
        FolderOptions::new()
            .globs(self.file_globs.clone())
            .redacting(self.redacting)
            .warnings(Warnings::to(|warning| report::warning(&warning)))
    }

    /// Refuses `-R` without a glob that chooses the files. `danger` says what would then happen to
    /// every file, whatever its format.
    pub fn require_glob(&self, danger: &str) -> Result<()> {
        if !self.recursive || self.options().chooses_by_glob() {
            return Ok(());
        }
        let error = usage(format!("with -R, {danger}"));
        Err(error.with_hint("-g GLOB says which files are meant, as in -g '*.yaml'"))
    }

    /// The inputs of a command that needs all of them. Standard input is `-`.
    pub fn all_inputs(&self, files: &[PathBuf], common: &CommonArgs) -> Result<Vec<PathBuf>> {
        self.expand(files, common)?.into_iter().collect()
    }

    /// The inputs of a command that only reads. Under `-R`, each file that cannot be read with
    /// `options` is reported and left out once its turn comes.
    pub fn readable_inputs(
        &self,
        files: &[PathBuf],
        options: &ReadOptions,
        common: &CommonArgs,
    ) -> Result<impl Iterator<Item = PathBuf> + use<>> {
        let (recursive, quiet) = (self.recursive, options.clone().warnings(Warnings::default()));
        let checked = move |path: PathBuf| {
            // A pipe can be read only once.
            let is_pipe = || input::is_stdin(&path) || path.exists() && !path.is_file();
            if recursive && !is_pipe() {
                stream::validate(Reader::open(&path, &quiet)?)?;
            }
            Ok(path)
        };
        let paths = self.expand(files, common)?.into_iter();
        Ok(paths
            .filter_map(move |path| path.and_then(&checked).inspect_err(report::passed_over).ok()))
    }

    /// Puts the files below each folder in its place, with an error for each part of it that cannot
    /// be listed.
    fn expand(&self, files: &[PathBuf], common: &CommonArgs) -> Result<Vec<Result<PathBuf>>> {
        if self.recursive && files.is_empty() {
            return Err(usage("-R needs a folder").with_hint("the current one is ."));
        }
        let mut paths = Vec::new();
        for path in input::or_stdin(files) {
            if input::is_stdin(path) || !path.is_dir() {
                paths.push(Ok(path.to_owned()));
            } else if self.recursive {
                let mut found = data_files(path, &self.options())?;
                // The output must not be read back as an input.
                let is_output = common.output.recognizer();
                found.retain(|file| !file.as_deref().is_ok_and(&is_output));
                paths.append(&mut found);
            } else {
                return Err(folder_error(path));
            }
        }
        Ok(paths)
    }
}

fn folder_error(path: &Path) -> Error {
    let error = std::io::Error::new(std::io::ErrorKind::IsADirectory, "Is a directory");
    Error::from(error).in_file(input::name(path)).with_hint("-R takes the data files below it")
}
