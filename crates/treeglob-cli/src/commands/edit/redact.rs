//! `redact`.

use std::path::PathBuf;

use clap::Args;
use treeglob::{Edit, Error, Mask, RedactOptions, Result};

use super::{EditArgs, EditJob};
use crate::args::{CommonArgs, FolderArgs, PatternArgs, usage};
use crate::commands::Status;
use crate::io::report;

const KEY_VARIABLE: &str = "TREEGLOB_KEY";

/// Hide the selected nodes, in data and in logs, and keep all other text
///
/// Unlike set, it errs on the side of hiding. It ignores letter case, looks inside strings that hold
/// JSON, and lets **.KEY also find KEY=value and KEY: value in text. It hides only what a pattern
/// names: to let nothing else through, use filter.
#[derive(Args)]
#[command(after_help = "Examples:
  treeglob redact '**.{password,token}' app.log
  treeglob redact --keep-last 4 --report '**.ip, **.card' log.jsonl
  treeglob redact --matching '\\w+@[\\w.]+' '**' shop.json
  treeglob redact '**.password' settings.toml")]
pub struct Redact {
    #[command(flatten)]
    patterns: PatternArgs,
    /// The inputs [default: standard input]
    #[arg(value_name = "FILE")]
    files: Vec<PathBuf>,
    /// Put TEXT in the place of each value [default: [REDACTED]]
    #[arg(long, value_name = "TEXT", group = "mask", allow_hyphen_values = true)]
    with: Option<String>,
    /// Put **** and the last N characters there, if the value has at least twice as many
    #[arg(long, value_name = "N", group = "mask")]
    keep_last: Option<usize>,
    /// Put a hash there, so that equal values stay equal; its key is in TREEGLOB_KEY or --key-file
    #[arg(long, group = "mask")]
    hash: bool,
    /// Read the key for --hash from FILE
    #[arg(long, value_name = "FILE", requires = "hash", conflicts_with_all = ["with", "keep_last"])]
    key_file: Option<PathBuf>,
    /// Hide only the matches of REGEX in strings; with the pattern **, in all other text too
    #[arg(long, value_name = "REGEX", allow_hyphen_values = true)]
    matching: Option<String>,
    /// Hide only what `set --existing` would replace
    #[arg(long)]
    exact: bool,
    /// Print to standard error how many values each pattern has hidden
    #[arg(long)]
    report: bool,
    #[command(flatten)]
    edit: EditArgs,
    #[command(flatten)]
    folders: FolderArgs,
    #[command(flatten)]
    common: CommonArgs,
}

impl Redact {
    pub fn run(mut self) -> Result<Status> {
        let glob = self.patterns.compile(&self.common.delimiter, &mut self.files)?;
        let options = RedactOptions::new().mask(self.mask()?).matching(self.matching.clone());
        let edit = Edit::redact(&glob, &options.exact(self.exact))?;
        self.folders.redacting = true;
        self.common.expects_log = !self.exact;
        let summary = self.edit.summarize(
            &EditJob::new(&edit, &self.files, &self.folders, &self.common)?,
            Some(&glob),
        )?;
        if self.report {
            summary
                .redacted()
                .for_each(|(pattern, count)| report::line(&format!("{count}\t{pattern}")));
        }
        Ok(self.edit.status(&summary))
    }

    fn mask(&self) -> Result<Mask> {
        Ok(match (&self.with, self.keep_last) {
            (Some(text), _) => Mask::Text(text.clone()),
            (_, Some(count)) => Mask::KeepLast(count),
            _ if self.hash => Mask::Hash(self.key()?),
            _ => Mask::default(),
        })
    }

    fn key(&self) -> Result<Vec<u8>> {
        let Some(path) = &self.key_file else {
            let key = std::env::var_os(KEY_VARIABLE).filter(|key| !key.is_empty());
            return key.map(|key| key.into_encoded_bytes()).ok_or_else(|| {
                usage(format!(
                    "--hash needs a secret key, in {KEY_VARIABLE} or from --key-file FILE"
                ))
                .with_hint("without one, anyone could test a guess against a hash")
            });
        };
        let text = std::fs::read(path)
            .map_err(|error| Error::from(error).in_file(path.display().to_string()))?;
        let key = text.strip_suffix(b"\r\n").or(text.strip_suffix(b"\n"));
        Ok(key.unwrap_or(&text).to_vec())
    }
}
