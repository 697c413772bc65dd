//! How a document spaces its text, so that new text can do the same.

use super::gap;
use super::nodes::JsonNodes;

/// How many nodes are looked at for examples.
const SAMPLE: usize = 2000;

#[derive(Clone, Copy)]
pub(super) struct JsonStyle<'t> {
    /// The text between a key and its value.
    pub colon: &'t str,
    /// The text between two children on one line.
    pub comma: &'t str,
    /// The space inside the braces of an object on one line, and inside the brackets of an array.
    pub padding: [&'t str; 2],
    /// One level of indentation.
    pub unit: &'t str,
    /// Whether a comma follows the last child where each has a line of its own.
    pub trailing_comma: bool,
}

/// The parts of a style that were found so far. The first example of each part decides.
#[derive(Default)]
struct Examples<'t> {
    colon: Option<&'t str>,
    comma: Option<&'t str>,
    padding: [Option<&'t str>; 2],
    unit: Option<&'t str>,
    trailing_comma: Option<bool>,
}

impl<'t> JsonStyle<'t> {
    /// Infers the style of a document. If it has no example of a colon or a comma, a space follows
    /// each of them in a document that `is_alone` in its text or has several lines.
    pub fn of_document(nodes: &JsonNodes<'t>, is_alone: bool) -> Self {
        let mut seen = Examples::default();
        for node in (0..nodes.count().min(SAMPLE)).filter(|node| nodes.has_children(*node)) {
            seen.note(nodes, node);
            if seen.unit.is_none()
                && let Some(last) = nodes.children(node).last()
                && let Some(inner) = gap::indent(nodes.opening(node))
            {
                seen.unit = inner.strip_prefix(gap::indent(nodes.after(last, node)).unwrap_or(""));
            }
            if seen.trailing_comma.is_none() && gap::has_line_end(nodes.opening(node)) {
                seen.trailing_comma = Some(has_trailing_comma(nodes, node));
            }
        }
        let has_lines = seen.trailing_comma.is_some();
        let spacing = seen.colon.or(seen.comma).map(|mark| mark.ends_with(' '));
        let (colon, comma) = match spacing.unwrap_or(is_alone || has_lines) {
            true => (": ", ", "),
            false => (":", ","),
        };
        seen.or(Self { colon, comma, padding: [""; 2], unit: "  ", trailing_comma: false })
    }

    /// Returns this style, adjusted to the spacing of one container, which must have children.
    pub fn within(self, nodes: &JsonNodes<'t>, container: usize) -> Self {
        let mut seen = Examples::default();
        seen.note(nodes, container);
        let own_colon = seen.colon.filter(|colon| *colon != self.colon);
        let comma = own_colon.map(|colon| if colon.ends_with(' ') { ", " } else { "," });
        Examples { comma: seen.comma.or(comma), ..seen }.or(self)
    }
}

impl<'t> Examples<'t> {
    fn note(&mut self, nodes: &JsonNodes<'t>, container: usize) {
        let is_plain = |text: &&str| text.bytes().all(|byte| b" \t,:".contains(&byte));
        let (first, is_object) = (container + 1, nodes.opener(container) == b'{');
        if is_object {
            let colon = Some(nodes.colon(first)).filter(is_plain);
            self.colon = self.colon.or(colon.map(|colon| unaligned(colon, ": ")));
        }
        if nodes.children(container).nth(1).is_some() {
            let comma = Some(nodes.after(first, container)).filter(is_plain);
            self.comma = self.comma.or(comma.map(|comma| unaligned(comma, ", ")));
        }
        let padding = &mut self.padding[usize::from(!is_object)];
        let opening = Some(nodes.opening(container)).filter(is_plain);
        *padding = padding.or(opening.map(|opening| unaligned(opening, " ")));
    }

    fn or(self, other: JsonStyle<'t>) -> JsonStyle<'t> {
        JsonStyle {
            colon: self.colon.unwrap_or(other.colon),
            comma: self.comma.unwrap_or(other.comma),
            padding: [0, 1].map(|kind| self.padding[kind].unwrap_or(other.padding[kind])),
            unit: self.unit.unwrap_or(other.unit),
            trailing_comma: self.trailing_comma.unwrap_or(other.trailing_comma),
        }
    }
}

/// Returns `mark`, or `plain` if `mark` has a run of spaces. Such a run aligns values in a column,
/// and must not be copied.
fn unaligned<'t>(mark: &'t str, plain: &'t str) -> &'t str {
    if mark.contains("  ") { plain } else { mark }
}

fn has_trailing_comma(nodes: &JsonNodes<'_>, container: usize) -> bool {
    let last = nodes.children(container).last();
    last.is_some_and(|last| gap::has_comma(nodes.after(last, container)))
}

/// What the layout of a new value depends on, at the position where it is written.
#[derive(Clone, Copy)]
pub(super) struct ValueContext<'p> {
    /// The indentation of the line on which it starts.
    pub indent: &'p str,
    /// Whether a container without a model gives each child a line.
    pub multiline: bool,
    /// How many containers are around it.
    pub depth: usize,
    /// A container of the same type, with children, whose layout it takes.
    pub model: Option<usize>,
}
