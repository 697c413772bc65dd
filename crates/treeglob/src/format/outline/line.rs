//! Splits one line of an outline into its indentation and its label.

/// A line that is not empty.
pub(super) struct LineParts<'a> {
    /// The number of columns before the label, or before a branch mark such as `├─`.
    pub width: usize,
    pub has_branch: bool,
    /// The label, with its escapes not yet decoded.
    pub label: &'a str,
}

impl<'a> LineParts<'a> {
    pub fn of(line: &'a str) -> Option<Self> {
        let line = line.trim_end();
        // A label may start with `|`, so `|` counts as indentation only before a branch mark.
        let mut width = 0;
        for (at, char) in line.char_indices() {
            if let Some(label) = after_branch(&line[at..]) {
                return Some(Self { width, has_branch: true, label: label.trim_start() });
            }
            if !is_indent(char) && char != '|' {
                break;
            }
            width += columns(char);
        }
        let label = line.trim_start_matches(is_indent);
        let width = width_of(&line[..line.len() - label.len()]);
        (!label.is_empty()).then_some(Self { width, has_branch: false, label })
    }
}

pub(super) fn width_of(indent: &str) -> usize {
    indent.chars().map(columns).sum()
}

fn is_indent(char: char) -> bool {
    // Concatenated files may each start with a byte-order mark.
    char.is_whitespace() || matches!(char, '│' | '┃' | '\u{FEFF}')
}

fn columns(char: char) -> usize {
    match char {
        '\u{FEFF}' => 0,
        '\t' | '\u{3000}' => 2,
        _ => 1,
    }
}

/// What follows the branch mark that starts the text, if one does.
fn after_branch(text: &str) -> Option<&str> {
    if let Some(rest) = text.strip_prefix(['├', '└', '╰', '┣', '┗']) {
        return Some(rest.trim_start_matches(['─', '━', '┬']));
    }
    let rest = text.strip_prefix(['|', '`'])?.strip_prefix('-')?.trim_start_matches('-');
    (rest.is_empty() || rest.starts_with(char::is_whitespace)).then_some(rest)
}

/// Whether a label looks like the summary that ends the output of the Unix command `tree`, such as
/// `2 directories, 1 file`.
pub(super) fn is_summary(label: &str) -> bool {
    let counts = |text: &str, nouns: [&str; 2]| {
        text.split_once(' ')
            .is_some_and(|(number, noun)| number.parse::<u64>().is_ok() && nouns.contains(&noun))
    };
    let label = label.split_once(" used in ").map_or(label, |(_size, rest)| rest);
    let (directories, files) = label.split_once(", ").unwrap_or((label, "0 files"));
    counts(directories, ["directory", "directories"]) && counts(files, ["file", "files"])
}
