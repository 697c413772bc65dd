//! Editing a text that is held whole, and reading the result back.

use super::{Revision, Rewritten, json};
use crate::edit::change;
use crate::edit::overridden::Overridden;
use crate::edit::run::EditRun;
use crate::{Error, ErrorKind, Format, Path, ReadOptions, Result, Setting, Value, Warnings};

/// The edited text, or `None` if nothing is to change.
pub(crate) fn rewrite(
    text: &str,
    format: Format,
    options: &ReadOptions,
    run: &mut EditRun<'_>,
) -> Result<Option<String>> {
    revised(text, format, options, revisions(text, format, options, run)?)
}

/// What the edit wants of each document of a text.
pub(crate) fn revisions(
    text: &str,
    format: Format,
    options: &ReadOptions,
    run: &mut EditRun<'_>,
) -> Result<Vec<Revision>> {
    let mut documents = read(text, format, options)?;
    let count = documents.len();
    if documents.is_empty() && !format.holds_records() {
        documents.push(Value::Null);
    }
    let overridden = Overridden::of_documents(text, format, &documents)?;
    let revise = |(index, (before, overridden))| match run.revise(before, overridden, format) {
        Err(error) if format.holds_records() => Err(error.in_record(index)),
        outcome => outcome,
    };
    let documents = documents.into_iter().zip(overridden).enumerate();
    let revisions = documents.map(revise).collect::<Result<Vec<_>>>()?;
    // The `null` that stands for an empty text was not read.
    run.documents = count;
    Ok(revisions)
}

/// As [`rewrite`], given a revision for each document.
pub(crate) fn revised(
    text: &str,
    format: Format,
    options: &ReadOptions,
    revisions: Vec<Revision>,
) -> Result<Option<String>> {
    if !revisions.iter().any(Revision::changes_text) {
        return Ok(None);
    }
    let rewritten = match format {
        #[cfg(feature = "yaml")]
        Format::Yaml => super::yaml::rewrite(text, &revisions, &options.warnings)?,
        #[cfg(feature = "toml")]
        Format::Toml => super::toml::rewrite(text, &revisions)?,
        Format::Jsonl => {
            return Ok(Some(json::rewrite(text, &revisions, false, options.allow_nan)?.text));
        }
        _ => json::rewrite(text, &revisions, revisions.len() == 1, options.allow_nan)?,
    };
    checked(rewritten, revisions, format, options).map(Some)
}

/// The edited text of one JSON document, which [may be alone](json::rewrite) in its input.
pub(crate) fn rewrite_json(
    text: &str,
    revision: Revision,
    is_alone: bool,
    is_read_back: bool,
    allow_nan: bool,
) -> Result<String> {
    let rewritten = json::rewrite(text, std::slice::from_ref(&revision), is_alone, allow_nan)?;
    match is_read_back {
        true => checked(
            rewritten,
            vec![revision],
            Format::Json,
            &ReadOptions::new().allow_nan(allow_nan),
        ),
        false => Ok(rewritten.text),
    }
}

pub(crate) fn read(text: &str, format: Format, options: &ReadOptions) -> Result<Vec<Value>> {
    format.decode(Box::new(text.as_bytes()), options)?.collect()
}

/// The options for reading a text again, whose warnings have been given.
pub(crate) fn quiet(options: &ReadOptions) -> ReadOptions {
    options.clone().warnings(Warnings::default())
}

/// The new text, if it reads as the revisions meant.
fn checked(
    Rewritten { text, meant }: Rewritten,
    revisions: Vec<Revision>,
    format: Format,
    options: &ReadOptions,
) -> Result<String> {
    let apply =
        |Revision { mut before, changes, .. }| change::apply(&mut before, changes).map(|()| before);
    let meant = match meant {
        Some(meant) => meant,
        None => revisions.into_iter().map(apply).collect::<Result<_>>()?,
    };
    read_back(text, &meant, format, options)
}

/// The new text, if it holds these documents.
pub(crate) fn read_back(
    text: String,
    meant: &[Value],
    format: Format,
    options: &ReadOptions,
) -> Result<String> {
    let found = read(&text, format, &quiet(options)).map_err(|error| match error.kind() {
        ErrorKind::Limit => Error::new(ErrorKind::Limit, error.message()),
        _ => refusal(&format!("would not be valid {format} ({})", error.message())),
    })?;
    if found.len() != meant.len() {
        return Err(refusal("would have another number of documents"));
    }
    let differs = |(found, meant): &(&Value, &Value)| match format {
        #[cfg(feature = "toml")]
        Format::Toml => !super::toml::reads_as(found, meant),
        _ => found != meant,
    };
    match found.iter().zip(meant).find(differs) {
        Some((found, meant)) => {
            Err(refusal("would not read back as meant").with_path(first_difference(found, meant)))
        }
        None => Ok(text),
    }
}

pub(crate) fn refusal(why: &str) -> Error {
    Error::new(ErrorKind::Unsupported, format!("the edit is refused: the new text {why}"))
        .with_advice(
            Setting::OutputFormat.hint("writes a new document, without the comments and layout"),
        )
}

/// The deepest node down to which two unequal values can be followed together.
fn first_difference<'v>(mut found: &'v Value, mut meant: &'v Value) -> Path {
    let mut path = Path::root();
    while let Some((step, child)) =
        meant.entries().find(|(step, child)| found.child(step) != Some(*child))
    {
        let other = found.child(&step);
        path.push(step);
        let Some(other) = other else { break };
        (found, meant) = (other, child);
    }
    path
}
