//! Detects the separator and the header row from the first rows of a table.

use std::cmp::Reverse;
use std::io::Read;

use super::CsvOptions;
use super::row::{CsvDialect, Row};
use super::rows::Rows;
use crate::{Error, ErrorKind, Format, ReadOptions, Result, Setting};

pub(super) const SEPARATORS: [u8; 4] = *b",;\t|";
/// How many non-blank rows are examined if the first two are not conclusive.
const SAMPLE: usize = 50;

/// The dialect that is written, and that reading tries first.
pub(super) fn usual(format: Format, options: &CsvOptions) -> Result<CsvDialect> {
    let separator = usual_separator(format, options)?;
    let is_valid =
        |sign: char| can_separate(sign) && !sign.is_whitespace() && sign as u8 != separator;
    if !options.comment.is_none_or(is_valid) {
        let message = "a comment starts with ASCII punctuation other than a quote or the separator";
        return Err(Error::new(ErrorKind::Usage, message));
    }
    let comment = options.comment.map(|sign| sign as u8);
    Ok(CsvDialect { separator, padded: false, has_quotes: !options.no_quotes, comment })
}

fn usual_separator(format: Format, options: &CsvOptions) -> Result<u8> {
    match options.separator {
        _ if format == Format::Tsv => Ok(b'\t'),
        None => Ok(b','),
        Some(separator) if can_separate(separator) => Ok(separator as u8),
        Some(_) => {
            let message = "a separator is a tab, a space or ASCII punctuation other than a quote";
            Err(Error::new(ErrorKind::Usage, message))
        }
    }
}

fn can_separate(char: char) -> bool {
    matches!(char, '\t' | ' ') || char.is_ascii_punctuation() && char != '"'
}

/// The non-blank rows above the header.
#[derive(Clone, Copy)]
pub(super) struct Preamble {
    /// Whether the first row is a `sep=` line.
    pub declares: bool,
    /// The number of title rows.
    pub titles: usize,
}

/// The shape that the first rows have if they are split at one candidate separator.
struct SeparatorTrial {
    dialect: CsvDialect,
    titles: usize,
    width: usize,
    /// How many rows from the header on have several cells, and no more than the header.
    fitting: usize,
}

/// Detects the dialect. Afterwards `rows` is back at the start of the input and uses that dialect.
pub(super) fn detect<R: Read>(
    rows: &mut Rows<R>,
    format: Format,
    options: &ReadOptions,
) -> Result<Preamble> {
    let usual = rows.dialect;
    let declared = declared(rows)?;
    let named = declared.or(options.csv.separator.and(Some(usual.separator)));
    let others = SEPARATORS.into_iter().filter(|other| {
        named.is_none() && *other != usual.separator && Some(*other) != usual.comment
    });
    let candidates: Vec<u8> =
        [named.unwrap_or(usual.separator)].into_iter().chain(others).collect();
    let skipped = usize::from(declared.is_some());
    let mut trials = Vec::new();
    // Two rows are usually enough, and waiting for more would delay a live stream.
    for size in [2, SAMPLE] {
        trials.clear();
        for separator in &candidates {
            trials.extend(SeparatorTrial::of(
                rows,
                CsvDialect { separator: *separator, ..usual },
                skipped,
                size,
                &options.csv,
            )?);
        }
        if matches!(trials[..], [SeparatorTrial { titles: 0, fitting: 2, .. }]) {
            break;
        }
    }
    if format == Format::Tsv {
        let has_tabs = trials.iter().any(|trial| trial.dialect.separator == b'\t');
        trials.retain(|trial| match has_tabs {
            true => trial.dialect.separator == b'\t',
            false => trial.titles == 0 && trial.fitting > 1,
        });
    }
    let rank =
        |trial: &SeparatorTrial| (Reverse(trial.fitting), trial.titles, Reverse(trial.width));
    trials.sort_by_key(rank);
    if let [best, next, ..] = &trials[..]
        && rank(best) == rank(next)
    {
        let [best, next] = [best, next].map(|trial| char::from(trial.dialect.separator));
        let message =
            format!("the separator could be {best:?} or {next:?}; reading it as {best:?}");
        let warning = Error::new(ErrorKind::Conflict, message);
        options.warnings.warn(warning.with_advice(Setting::CsvSeparator.hint("names it")));
    }
    let one_column = (CsvDialect { separator: candidates[0], ..usual }, 0);
    let (dialect, titles) = trials.first().map_or(one_column, |best| (best.dialect, best.titles));
    rows.restart(dialect, false);
    let titles = if options.csv.no_header { 0 } else { titles };
    Ok(Preamble { declares: declared.is_some(), titles })
}

/// The separator that a first line like `sep=;` names.
fn declared<R: Read>(rows: &mut Rows<R>) -> Result<Option<u8>> {
    let first = sample(rows, rows.dialect, 1)?.0;
    let line = first.first().map_or("", |row| row.spelled.trim_end_matches(['\r', '\n']));
    Ok(match line.as_bytes().split_at_checked(4) {
        Some((start, [separator, rest @ ..]))
            if start.eq_ignore_ascii_case(b"sep=")
                && can_separate(char::from(*separator))
                && rest.iter().all(|byte| byte == separator) =>
        {
            Some(*separator)
        }
        _ => None,
    })
}

/// Reads up to `size` non-blank rows from the start, stopping early at a syntax error. Also returns
/// whether a blank row follows the first of them.
fn sample<R: Read>(
    rows: &mut Rows<R>,
    dialect: CsvDialect,
    size: usize,
) -> Result<(Vec<Row>, bool)> {
    rows.restart(dialect, true);
    let (mut sample, mut row, mut has_gap) = (Vec::new(), Row::default(), false);
    while sample.len() < size {
        match rows.next(&mut row) {
            Ok(true) if dialect.is_comment(&row.spelled) => {}
            Ok(true) if row.is_blank() => has_gap |= sample.len() == 1,
            Ok(true) => sample.push(row.clone()),
            Err(error) if error.kind() == ErrorKind::Io => return Err(error),
            _ => break,
        }
    }
    Ok((sample, has_gap))
}

impl SeparatorTrial {
    /// Tries the separator of `dialect`. Returns `None` if it does not give a table of several columns.
    fn of<R: Read>(
        rows: &mut Rows<R>,
        mut dialect: CsvDialect,
        skipped: usize,
        size: usize,
        options: &CsvOptions,
    ) -> Result<Option<Self>> {
        let (mut first, mut has_gap) = sample(rows, dialect, skipped + size)?;
        let starts_table =
            |row: &Row| if options.no_header { row.width() > 1 } else { is_header(row) };
        let Some(titles) = first.iter().skip(skipped).position(starts_table) else {
            return Ok(None);
        };
        let header = &first[skipped + titles];
        if (1..header.width()).all(|column| header.cell(column).starts_with(' ')) {
            dialect.padded = true;
            (first, has_gap) = sample(rows, dialect, skipped + size)?;
        }
        let table = first.get(skipped + titles..).unwrap_or_default();
        let width = table.first().map_or(0, Row::width);
        // Without a header, nothing limits the length of a row.
        let most = if options.no_header { usize::MAX } else { width };
        let fitting = table.iter().filter(|row| (2..=most).contains(&row.width())).count();
        // Otherwise the table has one column, and a few cells happen to contain the separator.
        let is_table = titles == 0
            || first[skipped].width() > 1
            || 2 * table.iter().filter(|row| row.width() > 1).count() > table.len()
                && (table.len() > 1 || has_gap);
        Ok(is_table.then_some(Self { dialect, titles, width, fitting }))
    }
}

/// Whether a row can be the header rather than a title. `,name` can, because that is the header of
/// a data frame with an index and one column.
fn is_header(row: &Row) -> bool {
    row.filled() > 1 || row.width() == 2 && row.text(0).is_empty() && row.filled() == 1
}
