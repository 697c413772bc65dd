//! Detects the format of an input from its content.

use std::io::{Cursor, Read};

use super::encoding::read_some;
use super::log::detect::{LogVerdict, Resembles, is_named_log, verdict};
use super::{Bytes, Format, ReadOptions, json, lines};
use crate::{Error, ErrorKind, Hint, Result, Setting, Warnings};

/// How much of an input is looked at.
const HEAD: usize = 64 << 10;
/// Up to this size, a `.json` file may have comments and trailing commas.
pub(super) const MAX_LENIENT_JSON: u64 = 4 << 20;

/// Detects the format, and returns it with the complete input. Reads no more than is needed to
/// decide, so that a live stream is not delayed.
pub(super) fn detect_format<'a>(
    mut bytes: Bytes<'a>,
    options: &ReadOptions,
) -> Result<(Format, Bytes<'a>)> {
    let mut head = Vec::new();
    let guess = loop {
        let complete = head.len() == HEAD || !read_some(&mut bytes, &mut head, HEAD)?;
        let text = String::from_utf8_lossy(&head);
        match log_or(guess(&text, complete, options), &text, complete, options) {
            Guess::NeedsMore => {}
            guess => break guess,
        }
    };
    // A log may well start with a line such as `user=ann` or `panic: oops`.
    let doubted: &[Format] = match guess {
        _ if !options.expect_log || !is_named_log(options) => &[],
        Guess::Is(Format::Json | Format::Log) => &[],
        Guess::Is(format) => &[format],
        _ => &[Format::Toml, Format::Lines],
    };
    if !doubted.is_empty() {
        while head.len() < HEAD && read_some(&mut bytes, &mut head, HEAD)? {}
        let quiet = options.clone().warnings(Warnings::default());
        let fits =
            |format: &Format| format.decode_all(&String::from_utf8_lossy(&head), &quiet).is_ok();
        if head.len() == HEAD || !doubted.iter().any(fits) {
            return Ok((Format::Log, Box::new(Cursor::new(head).chain(bytes))));
        }
    }
    match guess {
        Guess::Is(format) => Ok((format, Box::new(Cursor::new(head).chain(bytes)))),
        // TOML quotes a key that contains dots, but in lines no path starts with a quote.
        Guess::Assignment
            if options.expect_lines
                && !head.split(|byte| *byte == b'\n').any(|line| line.starts_with(b"\"")) =>
        {
            Ok((Format::Lines, Box::new(Cursor::new(head).chain(bytes))))
        }
        Guess::Assignment => {
            bytes.read_to_end(&mut head)?;
            let format = better_of(Format::Toml, Format::Lines, &head, options);
            Ok((format, Box::new(Cursor::new(head))))
        }
        _ => {
            let error = Error::new(ErrorKind::Usage, "cannot tell the format from the content");
            Err(error.with_advice(unknown_format_hint(&String::from_utf8_lossy(&head))))
        }
    }
}

/// Whether a whole text would be detected as YAML.
pub(super) fn starts_as_yaml(text: &str, options: &ReadOptions) -> bool {
    guess(text, true, options) == Guess::Is(Format::Yaml)
}

fn unknown_format_hint(head: &str) -> Hint {
    let may_hold_json = head.contains(['{', '[']);
    if may_hold_json && head.lines().any(|line| line.trim_start().starts_with("```")) {
        return Setting::Repair.hint("takes JSON out of a code fence");
    }
    let readable = Format::NAMES.iter().copied().filter(|name| *name != Format::Table.name());
    let mut names = format!(": {}", Vec::from_iter(readable).join(", "));
    if may_hold_json {
        names.push_str("; for JSON with other text around it, use repair");
    }
    Hint::naming("name it with ", Setting::InputFormat, &names)
}

/// Decides whether a `.json` file that is known to be small is JSON or JSONC.
pub(super) fn json_or_jsonc<'a>(
    mut bytes: Bytes<'a>,
    options: &ReadOptions,
) -> (Format, Bytes<'a>) {
    let mut text = Vec::new();
    let outcome = bytes.by_ref().take(MAX_LENIENT_JSON + 1).read_to_end(&mut text);
    if let Err(error) = outcome {
        // Replay the error, so that the scanner reports it with a line number.
        return (Format::Json, Box::new(Cursor::new(text).chain(Failing(Some(error)))));
    }
    let is_whole = text.len() as u64 <= MAX_LENIENT_JSON;
    let format = if is_whole {
        better_of(Format::Json, Format::Jsonc, &text, options)
    } else {
        Format::Json
    };
    (format, Box::new(Cursor::new(text).chain(bytes)))
}

/// A reader that returns one error and then ends.
struct Failing(Option<std::io::Error>);

impl Read for Failing {
    fn read(&mut self, _: &mut [u8]) -> std::io::Result<usize> {
        self.0.take().map_or(Ok(0), Err)
    }
}

/// Returns `first` if the text is valid in it. Otherwise returns the format that parses more of the
/// text, because its error is the more useful one.
fn better_of(first: Format, second: Format, text: &[u8], options: &ReadOptions) -> Format {
    let error_in = |format: Format| match format {
        Format::Json => json::validate(text, false, options.allow_nan).err(),
        _ => format
            .decode(Box::new(text), options)
            .and_then(|mut all| all.try_for_each(|one| one.map(drop)))
            .err(),
    };
    let Some(first_error) = error_in(first) else { return first };
    let mentions = |cause| first_error.message().ends_with(cause);
    // Try JSONC only if JSON failed at a comment or a trailing comma.
    if first == Format::Json && !mentions("comments") && !mentions("trailing commas") {
        return first;
    }
    let place = |error: &Error| (error.line(), error.column());
    let gets_further = error_in(second).is_none_or(|error| place(&error) > place(&first_error));
    if gets_further { second } else { first }
}

#[derive(Debug, PartialEq, Eq)]
enum Guess {
    Is(Format),
    /// `key = value`, which is TOML or lines.
    Assignment,
    NeedsMore,
    Unknown,
}

/// Returns the format log if the content has the signs of one, and otherwise `guess`.
fn log_or(guess: Guess, head: &str, complete: bool, options: &ReadOptions) -> Guess {
    let resembles = match guess {
        Guess::Is(Format::Json) => Resembles::Json,
        Guess::Is(Format::Yaml) => Resembles::Yaml,
        Guess::Assignment => Resembles::Assignment,
        Guess::Unknown => Resembles::Nothing,
        _ => return guess,
    };
    let is_whole = |line: &&str| complete || line.ends_with(['\n', '\r']);
    let lines: Vec<_> = significant_lines(head).filter(is_whole).collect();
    match verdict(&lines, resembles, options) {
        LogVerdict::Yes => Guess::Is(Format::Log),
        LogVerdict::NotYet if !complete => Guess::NeedsMore,
        LogVerdict::NotYet | LogVerdict::No => guess,
    }
}

/// Guesses the format from the start of the input. `complete` means that no more will be read.
fn guess(head: &str, complete: bool, options: &ReadOptions) -> Guess {
    let mut lines = significant_lines(head);
    let Some(first) = lines.next() else {
        return match (complete, head.contains('#')) {
            (false, _) => Guess::NeedsMore,
            (true, false) => Guess::Is(Format::Json),
            (true, true) => Guess::Is(Format::Yaml),
        };
    };
    let is_whole = |line: &str| complete || line.ends_with(['\n', '\r']);
    let line = first.trim();
    match line.as_bytes() {
        [b'{', ..] => return Guess::Is(Format::Json),
        [b'[', ..] if line.trim_start_matches(['[', ' ']).starts_with('{') => {
            return Guess::Is(Format::Json);
        }
        // In the format lines, a key may start like a comment.
        [b'/', b'/' | b'*', ..] if !complete && !head.contains("\n{") => return Guess::NeedsMore,
        [b'/', b'/' | b'*', ..] if !line.contains(" = ") || head.contains("\n{") => {
            return Guess::Is(Format::Jsonc);
        }
        // `<<` is YAML's merge key, and `<13>` starts a line of syslog.
        [b'<', next, ..] if *next != b'<' && !next.is_ascii_digit() && !options.expect_lines => {
            return Guess::Is(Format::Xml);
        }
        _ if !is_whole(first) => return Guess::NeedsMore,
        _ => {}
    }
    if line.starts_with('[') {
        if lines::is_line(line, &options.delimiter) {
            return Guess::Is(Format::Lines);
        }
        let is_json =
            |line: &str| json::validate(line.as_bytes(), false, options.allow_nan).is_ok();
        // A line such as `[1]` is both JSON and a TOML header. After two such lines, choose JSON
        // rather than wait for more.
        let could_be_json = is_json(line);
        let is_second_json = |at, line| could_be_json && at > 0 && is_json(line);
        let mut rest = [first].into_iter().chain(lines).enumerate();
        return match rest.find(|(at, line)| !is_table(line) || is_second_json(*at, *line)) {
            Some((1.., line)) if is_assignment(line) => Guess::Is(Format::Toml),
            Some((_, line)) if is_whole(line) => Guess::Is(Format::Json),
            _ if !complete => Guess::NeedsMore,
            _ => Guess::Is(Format::Json),
        };
    }
    let marks_yaml = |mark: &str| {
        line.strip_prefix(mark).is_some_and(|rest| rest.is_empty() || rest.starts_with([' ', '\t']))
    };
    let assigns = |line: &str| is_assignment(line) || lines::is_line(line, &options.delimiter);
    let is_flat_line = |line: &str| assigns(line) && (line.contains(" = ") || !has_yaml_key(line));
    // A bare `NaN` counts as JSON, because the error for it then names the option that allows it.
    if json::validate(line.as_bytes(), false, true).is_ok() {
        Guess::Is(Format::Json)
    } else if options.expect_lines && line == "---" {
        // Lines that were filtered with grep may start with the document separator.
        match lines.next() {
            Some(next) if is_whole(next) && is_flat_line(next.trim()) => Guess::Assignment,
            next if complete || next.is_some_and(is_whole) => Guess::Is(Format::Yaml),
            _ => Guess::NeedsMore,
        }
    } else if options.expect_lines && is_flat_line(line) {
        Guess::Assignment
    } else if ["---", "-", "?", "%YAML", "%TAG"].into_iter().any(marks_yaml)
        || options.expect_lines && has_yaml_key(line)
    {
        Guess::Is(Format::Yaml)
    } else if is_assignment(line)
        || assigns(line) && !line.split('=').next().unwrap_or_default().contains(": ")
    {
        Guess::Assignment
    } else if has_yaml_key(line) {
        Guess::Is(Format::Yaml)
    } else if line.starts_with('"') && !after_quoted(line).is_some_and(starts_another_cell) {
        Guess::Is(Format::Json)
    } else {
        Guess::Unknown
    }
}

/// The lines of a text with their line ends, without blank lines and comments.
fn significant_lines(text: &str) -> impl Iterator<Item = &str> + Clone {
    let is_ignored = |line: &str| {
        line.trim().is_empty() || line.trim_start().starts_with('#') || line.trim() == "--"
    };
    text.split_inclusive(['\n', '\r']).filter(move |line| !is_ignored(line))
}

/// Whether a line starts with `key:`. A colon inside a string, or in JSON that follows other text,
/// does not count, because almost any broken JSON would then be read as YAML.
fn has_yaml_key(line: &str) -> bool {
    let rest =
        if line.starts_with('"') { after_quoted(line).map(str::trim_start) } else { Some(line) };
    let is_colon = |rest: &str| rest == ":" || rest.starts_with(": ") || rest.starts_with(":\t");
    rest.is_some_and(|rest| {
        let colon = rest.match_indices(':').map(|(at, _)| at).find(|at| is_colon(&rest[*at..]));
        colon.is_some_and(|at| at == 0 || !line.starts_with('"') && !rest[..at].ends_with('"'))
    })
}

fn starts_another_cell(rest: &str) -> bool {
    rest.starts_with([',', ';', '\t', '|'])
}

/// Returns what follows the quoted string at the start of `text`.
fn after_quoted(text: &str) -> Option<&str> {
    let (mut chars, quote) = (text.get(1..)?.chars(), text.chars().next()?);
    while let Some(char) = chars.next() {
        match char {
            '\\' if quote == '"' => _ = chars.next(),
            _ if char == quote => return Some(chars.as_str()),
            _ => {}
        }
    }
    None
}

/// What follows a TOML key, dotted or not.
fn after_key(line: &str) -> Option<&str> {
    let mut rest = line.trim_start();
    loop {
        let after = match rest.chars().next()? {
            '"' | '\'' => after_quoted(rest)?,
            _ => rest.trim_start_matches(|c: char| c.is_alphanumeric() || c == '_' || c == '-'),
        };
        if after.len() == rest.len() {
            return None;
        }
        match after.trim_start().strip_prefix('.') {
            Some(more) => rest = more.trim_start(),
            None => return Some(after.trim_start()),
        }
    }
}

fn is_assignment(line: &str) -> bool {
    after_key(line).is_some_and(|rest| rest.starts_with('='))
}

fn is_table(line: &str) -> bool {
    let line = line.trim_start();
    let inside = line.strip_prefix("[[").or(line.strip_prefix('['));
    let rest = inside.and_then(after_key).and_then(|rest| rest.strip_prefix(']'));
    rest.is_some_and(|rest| {
        matches!(rest.trim_start_matches(']').trim().chars().next(), None | Some('#'))
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn content_tells_the_format() {
        let cases = [
            ("{\"a\": tru}", Guess::Is(Format::Json)),
            ("[1]\n[2]\n", Guess::Is(Format::Json)),
            ("[a, b]\n", Guess::Is(Format::Json)),
            ("\"a: b = c\"\n", Guess::Is(Format::Json)),
            ("\"cut of", Guess::Is(Format::Json)),
            ("-1.5 null", Guess::Is(Format::Json)),
            ("", Guess::Is(Format::Json)),
            ("// settings\n{}", Guess::Is(Format::Jsonc)),
            ("# c\n[a]\n[[b.c]] # d\n\nx = 1\n", Guess::Is(Format::Toml)),
            ("[a]\n[\"b c\"]\n[1]\nx = 1\n", Guess::Is(Format::Toml)),
            ("// a = b\n{}", Guess::Is(Format::Jsonc)),
            ("// = \"note\"\n", Guess::Assignment),
            ("# c\r[1]\r", Guess::Is(Format::Json)),
            ("[0].a = 1\n", Guess::Is(Format::Lines)),
            ("[\"a b\"] = 1\n", Guess::Is(Format::Lines)),
            ("a = \"x: y\"\n", Guess::Assignment),
            ("a[0] = 1\n", Guess::Assignment),
            (". = 5\n", Guess::Assignment),
            ("run: a = 1\n", Guess::Is(Format::Yaml)),
            ("\"a\": 1\n", Guess::Is(Format::Yaml)),
            ("# c\n- 1\n", Guess::Is(Format::Yaml)),
            ("<?xml version='1.0'?><a/>", Guess::Is(Format::Xml)),
            ("\n <a>b: c</a>", Guess::Is(Format::Xml)),
            ("<<: {a: 1}\n", Guess::Is(Format::Yaml)),
            ("---\n", Guess::Is(Format::Yaml)),
            ("\"a: cut of", Guess::Is(Format::Json)),
            ("\"a\\\"b\" = 1\n", Guess::Assignment),
            ("callback({\"a\": 1})\n", Guess::Unknown),
            ("\"a\";\"b: c\"\n", Guess::Unknown),
            ("a,b\n1,2\n", Guess::Unknown),
            ("\"a\",\"b\"\n1,2\n", Guess::Unknown),
        ];
        for (text, expected) in cases {
            assert_eq!(guess(text, true, &ReadOptions::new()), expected, "{text:?}");
        }
    }

    #[test]
    fn a_live_stream_is_not_waited_for_once_it_is_clear() {
        for text in ["{", "[{", "1\n", "[1,2]\n"] {
            assert_eq!(
                guess(text, false, &ReadOptions::new()),
                Guess::Is(Format::Json),
                "{text:?}"
            );
        }
        assert_eq!(guess("[a]\n", false, &ReadOptions::new()), Guess::NeedsMore);
    }
}
