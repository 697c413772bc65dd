//! The text of a node that is moved or copied, which goes along with its value.

use std::collections::VecDeque;
use std::ops::Range;

use foldhash::HashMap;

use super::gap;
use super::new_value::ValueContext;
use super::nodes::{JsonNode, JsonNodes};
use crate::edit::text::Revision;
use crate::format::jsonc::lex;
use crate::value::identical;
use crate::value::{MAX_DEPTH, ensure_stack};
use crate::{Step, Value};

/// Changes hold only values, so each is paired with the next source that is identical to it.
#[derive(Default)]
pub(super) struct MovedText<'t> {
    sources: HashMap<&'t Value, VecDeque<SourceText<'t>>>,
    /// Comments that have left the end of a line, each with the end of its value in the output.
    remarks: Vec<(usize, &'t str)>,
}

struct SourceText<'t> {
    value: &'t Value,
    text: &'t str,
    /// The comments that go with the node's line.
    remark: &'t str,
}

/// The places on the way to a source. One that is a source says whether its line goes.
type Ways<'p> = HashMap<&'p [Step], Option<bool>>;

impl<'t> MovedText<'t> {
    pub fn of(nodes: &JsonNodes<'t>, revision: &'t Revision) -> Self {
        let (mut cargo, mut ways) = (Self::default(), Ways::default());
        for (paths, is_moved) in [(&revision.copied, false), (&revision.moved, true)] {
            for steps in paths.iter().map(|path| path.steps()) {
                (0..steps.len()).for_each(|length| _ = ways.entry(&steps[..length]).or_default());
                ways.insert(steps, Some(is_moved));
            }
        }
        ways.extend(revision.replaced_sources().map(|change| (change.path.steps(), Some(false))));
        let Some(root) = ways.get(&[][..]) else { return cargo };
        cargo.collect(nodes, 0, &revision.before, &mut Vec::new(), &ways);
        if root.is_some() {
            cargo.add(&revision.before, &nodes.text[nodes[0].start..nodes[0].end], "");
        }
        cargo
    }

    fn add(&mut self, value: &'t Value, text: &'t str, remark: &'t str) {
        self.sources.entry(value).or_default().push_back(SourceText { value, text, remark });
    }

    fn collect(
        &mut self,
        nodes: &JsonNodes<'t>,
        parent: usize,
        value: &'t Value,
        path: &mut Vec<Step>,
        ways: &Ways<'_>,
    ) {
        // With a repeated key, the text says more than the value does.
        if value.is_leaf() || nodes.children(parent).count() != value.entries().len() {
            return;
        }
        let mut before = nodes.opening(parent);
        for (node, (step, value)) in nodes.children(parent).zip(value.entries()) {
            let after = nodes.after(node, parent);
            path.push(step);
            if let Some(way) = ways.get(&path[..]) {
                ensure_stack(|| self.collect(nodes, node, value, path, ways));
                let JsonNode { lead, start, end, .. } = nodes[node];
                match way {
                    Some(true) => {
                        let start = comment_after_key(nodes.text, lead..start).unwrap_or(start);
                        self.add(value, &nodes.text[start..end], gap::remark(before, after));
                    }
                    Some(false) => self.add(value, &nodes.text[start..end], ""),
                    None => {}
                }
            }
            path.pop();
            before = after;
        }
    }

    /// Takes the source of a value, if it has one. Gives its text for the new place, unless that
    /// is better spelled anew, and its remark.
    pub fn take(
        &mut self,
        value: &Value,
        place: ValueContext<'_>,
    ) -> Option<(Option<String>, &'t str)> {
        let queue = if self.sources.is_empty() { None } else { self.sources.get_mut(value) }?;
        let SourceText { text, remark, .. } = queue
            .front()
            .is_some_and(|it| identical(it.value, value))
            .then(|| queue.pop_front())??;
        let fits = place.depth + height(value) <= MAX_DEPTH;
        Some((fits.then(|| reindented(text, place)).flatten(), remark))
    }

    pub fn note_remark(&mut self, after: usize, remark: &'t str) {
        self.remarks.extend((!remark.is_empty()).then_some((after, remark)));
    }

    /// Puts each remark at the end of the line on which its value now ends.
    pub fn put_remarks(self, out: &mut String) {
        let Some(&(start, _)) = self.remarks.first() else { return };
        let rest = out.split_off(start);
        let mut copied = 0;
        for (after, remark) in self.remarks {
            let end = end_of_line(rest.as_bytes(), copied.max(after - start));
            out.extend([&rest[copied..end], " ", remark]);
            copied = end;
        }
        out.push_str(&rest[copied..]);
    }
}

/// Where the comments between a colon and its value start, given the text from key to value.
fn comment_after_key(text: &str, head: Range<usize>) -> Option<usize> {
    let key_end = (!head.is_empty()).then(|| lex::string_end(text.as_bytes(), head.start))?;
    let gap = text[key_end..head.end].trim_ascii_start().strip_prefix(':')?;
    Some(head.end - gap.trim_ascii_start().len())
}

fn height(value: &Value) -> usize {
    let highest = || value.entries().map(|(_, child)| height(child)).max().unwrap_or(0);
    if value.type_of().is_container() { 1 + ensure_stack(highest) } else { 0 }
}

/// A text of several lines does not go into one line, unless it has comments to keep.
fn reindented(text: &str, place: ValueContext<'_>) -> Option<String> {
    let Some((_, last)) = text.rsplit_once('\n') else { return Some(text.into()) };
    let old = &last[..last.len() - last.trim_ascii_start().len()];
    let line = |line: &'_ str| match line.strip_prefix(old).filter(|_| !line.trim().is_empty()) {
        Some(rest) => [place.indent, rest].concat(),
        None => line.into(),
    };
    (place.is_tall || lex::has_comment(text.as_bytes())).then(|| {
        let mut lines = text.split_inclusive('\n');
        lines.next().map(String::from).into_iter().chain(lines.map(line)).collect()
    })
}

/// The next line end that is in no comment.
fn end_of_line(text: &[u8], mut at: usize) -> usize {
    loop {
        at = match text.get(at) {
            None | Some(b'\r' | b'\n') => return at,
            Some(b'"') => lex::string_end(text, at),
            Some(b'/') => lex::comment_end(text, at).unwrap_or(text.len()),
            Some(_) => at + 1,
        };
    }
}
