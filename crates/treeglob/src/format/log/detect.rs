//! Tells a log from other content.
//!
//! Most logs are valid YAML, in which the prefix of each line is a key. So these tests come after
//! the others, and take over only content that has clear signs of a log.

use foldhash::HashSet;

use super::colour_code_length;
use super::lexer::object_start;
use crate::format::json;
use crate::{Format, ReadOptions};

const LEVELS: [&str; 17] = [
    "TRACE", "DEBUG", "INFO", "NOTICE", "WARN", "WARNING", "ERROR", "FATAL", "CRITICAL", "SEVERE",
    "PANIC", "LOG", "TRC", "DBG", "INF", "WRN", "ERR",
];
/// The keys that a line of `key=value` pairs starts with, in the usual loggers.
const LOGFMT_KEYS: [&str; 8] = ["time", "timestamp", "ts", "t", "level", "lvl", "severity", "at"];

/// How many lines of other text may come before the first that shows a log.
const MAX_OTHER_LINES: usize = 100;

/// What content would be taken for if it were no log.
#[derive(Clone, Copy)]
pub(crate) enum Resembles {
    Json,
    Yaml,
    /// TOML or lines.
    Assignment,
    Nothing,
}

pub(crate) enum LogVerdict {
    Yes,
    No,
    /// Later lines may still show a log.
    NotYet,
}

/// Decides from the first lines of an input, without blank lines and comments.
pub(crate) fn verdict(lines: &[&str], resembles: Resembles, options: &ReadOptions) -> LogVerdict {
    let Some(first) = lines.first().map(|line| line.trim()) else { return LogVerdict::No };
    let is_named_log = is_named_log(options);
    let is_expected = options.expect_log || is_named_log;
    let is_log = match resembles {
        Resembles::Json => starts_with_log_tag(first, is_expected),
        Resembles::Yaml => return yaml_verdict(lines, is_expected, is_named_log),
        Resembles::Assignment => {
            let has_sign = is_expected || has_log_prefix(first) || is_logfmt(first);
            has_sign && !options.expect_lines && !is_assignment(first)
        }
        Resembles::Nothing if is_table_header(first) && !is_named_log => false,
        Resembles::Nothing if is_expected || has_log_prefix(first) => true,
        Resembles::Nothing if lines.iter().take(MAX_OTHER_LINES).any(|it| is_log_record(it)) => {
            true
        }
        Resembles::Nothing if lines.len() < MAX_OTHER_LINES => return LogVerdict::NotYet,
        Resembles::Nothing => false,
    };
    if is_log { LogVerdict::Yes } else { LogVerdict::No }
}

/// Whether the input has a name such as `app.log` or `app.log.1`.
pub(crate) fn is_named_log(options: &ReadOptions) -> bool {
    let path = options.name.as_deref().unwrap_or_default();
    let name = path.rsplit(['/', '\\']).next().unwrap_or(path);
    name.split('.').skip(1).any(|extension| extension.eq_ignore_ascii_case("log"))
}

/// Whether a line starts with brackets that are no JSON, as in `[main] {"a":1}` or `[7] INFO up`.
fn starts_with_log_tag(line: &str, is_expected: bool) -> bool {
    let Some((tag, rest)) = line.strip_prefix('[').and_then(|line| line.split_once(']')) else {
        return false;
    };
    let rest = rest.trim_start();
    !tag.contains(['{', '[', '"'])
        && !rest.starts_with(['#', ','])
        && json::validate(line.as_bytes(), false, true).is_err()
        && (has_object(rest) || !rest.is_empty() && (is_expected || has_log_prefix(line)))
}

/// Decides on content that looks like YAML. The first rule that applies wins.
fn yaml_verdict(lines: &[&str], is_expected: bool, is_named_log: bool) -> LogVerdict {
    // A banner such as `Warning: old version` must not hide that a log follows.
    if is_expected && lines.iter().take(MAX_OTHER_LINES).any(|line| is_log_entry(line)) {
        return LogVerdict::Yes;
    }
    let undecided = if is_expected { LogVerdict::NotYet } else { LogVerdict::No };
    let first = lines[0].trim();
    let is_marker = |line: &&str| line.starts_with("---") || line.starts_with("...");
    let is_item = first == "-" || first.starts_with("- ");
    if is_marker(&first) || is_item || first.starts_with(['%', '?', '"', '\'']) {
        return undecided;
    }
    let document = &lines[..lines.iter().position(is_marker).unwrap_or(lines.len())];
    let key = key_of(first);
    let words = key.split_whitespace().count();
    let is_sentence = words > 2 || key.contains(['{', '=']);
    let has_record = || document.iter().take(MAX_OTHER_LINES).any(|line| is_log_record(line));
    let starts_as_log = match words {
        0 | 1 if !key.contains(':') => false,
        // One word with more colons, such as `03:04:05` or `INFO:root:up`.
        0 | 1 => (is_expected && has_log_prefix(first)) || has_record(),
        _ => is_named_log || (is_expected && is_sentence) || has_log_prefix(first) || has_record(),
    };
    if starts_as_log || repeats_prefix(document.iter().copied()) {
        LogVerdict::Yes
    } else if document.len() < lines.len() {
        undecided
    } else {
        LogVerdict::NotYet
    }
}

/// What YAML would take for the key of a line.
fn key_of(line: &str) -> &str {
    line.split(": ").next().unwrap_or(line).trim_end().trim_end_matches(':')
}

/// Whether the line is not indented, and starts with several words that no YAML has as a key: they
/// hold a time or a process, or a level before an object.
fn is_log_entry(line: &str) -> bool {
    let key = key_of(line);
    let has_sign = || has_time(key) || has_process(key) || is_log_record(line);
    !line.starts_with([' ', '\t', '-', '"', '\'', '?', '[', '{']) && key.contains(' ') && has_sign()
}

/// Whether the line is not indented, and has both the prefix of a log and an object.
fn is_log_record(line: &str) -> bool {
    !line.starts_with([' ', '\t', '-']) && has_object(line) && has_log_prefix(line)
}

/// Whether the line starts with a time, a level or a process, before any JSON, `=` or `: `.
fn has_log_prefix(line: &str) -> bool {
    let line = without_colours(line);
    let ends = [line.find(['{', '"', '=']), line.find(": ")];
    let prefix = &line[..ends.into_iter().flatten().min().unwrap_or(line.len())];
    let precedes_object = object_start(line.as_bytes(), prefix.len()) == Some(prefix.len());
    let is_level = |word: &str| {
        LEVELS.contains(&word) || precedes_object && LEVELS.contains(&&*word.to_ascii_uppercase())
    };
    has_time(prefix)
        || has_process(prefix)
        || prefix.split(|char: char| !is_word_character(char)).any(is_level)
}

/// Whether an object starts in the line. A `{` at its end counts.
fn has_object(line: &str) -> bool {
    object_start(line.as_bytes(), 0).is_some()
}

/// Whether the line starts with a time or a level as `key=value`, and has more such pairs.
fn is_logfmt(line: &str) -> bool {
    line.split_once('=').is_some_and(|(key, rest)| LOGFMT_KEYS.contains(&key) && rest.contains('='))
}

/// Whether the line is valid TOML, or a valid line of `flatten` whose path is no sentence.
fn is_assignment(line: &str) -> bool {
    let is_path = |path: &str| {
        let path = path.trim().replace("\\\"", "");
        path.split('"').step_by(2).all(|unquoted| !unquoted.contains(' '))
    };
    Format::Toml.parse(line).is_ok()
        || line.split('=').next().is_some_and(is_path) && Format::Lines.parse(line).is_ok()
}

/// Whether lines that look like a YAML mapping are a log, because a top-level key repeats. That
/// alone could be a slip in real YAML, so the key must be a level, or some line must hold an object.
fn repeats_prefix<'t>(lines: impl Iterator<Item = &'t str>) -> bool {
    let mut keys = HashSet::default();
    let mut repeats = false;
    let mut has_sign = false;
    for line in lines.filter(|line| !line.starts_with([' ', '\t', '-'])) {
        let Some((key, rest)) = line.split_once(": ") else { continue };
        let is_repeated = !keys.insert(key);
        repeats |= is_repeated;
        has_sign |= has_object(rest) && rest.contains('"') || is_repeated && has_log_prefix(key);
    }
    repeats && has_sign
}

/// Whether the line could be the header of a table.
fn is_table_header(line: &str) -> bool {
    let is_name = |cell: &str| {
        !cell.starts_with(|first: char| first == ' ' || first.is_ascii_digit())
            && !cell.contains(['{', '=', ':'])
    };
    [',', ';', '\t'].into_iter().any(|mark| line.contains(mark) && line.split(mark).all(is_name))
}

/// Whether the text has `1:23:45`, or starts with a date or a time and then more words.
fn has_time(prefix: &str) -> bool {
    let digit_as_zero = |char: char| if char.is_ascii_digit() { '0' } else { char };
    let shape: String = prefix.chars().map(digit_as_zero).collect();
    let starts = ["0000-00-00 ", "0000/00/00 ", "00:00 ", "[0000-00-00]", "[00:00]"];
    shape.contains("0:00:00") || starts.iter().any(|start| shape.starts_with(start))
}

/// Whether the text has `name[123]` after other words, as syslog writes it, or starts with
/// `name |`, as docker compose and pm2 do.
fn has_process(prefix: &str) -> bool {
    let words: Vec<_> = prefix.split_whitespace().collect();
    let has_id = |word: &&str| {
        let parts = word.strip_suffix(']').and_then(|word| word.split_once('['));
        parts.is_some_and(|(name, id)| !name.is_empty() && id.parse::<u32>().is_ok())
    };
    words.get(1) == Some(&"|") || words.iter().skip(1).any(has_id)
}

fn is_word_character(char: char) -> bool {
    char.is_alphanumeric() || char == '_'
}

fn without_colours(line: &str) -> String {
    let mut plain = String::new();
    let mut rest = line;
    while let Some(at) = rest.find('\x1b') {
        plain.push_str(&rest[..at]);
        rest = &rest[at + colour_code_length(&rest.as_bytes()[at..]).unwrap_or(1)..];
    }
    plain + rest
}
