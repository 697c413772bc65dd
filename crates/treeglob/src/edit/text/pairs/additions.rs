//! Writes new pairs and sections, each near the lines that it belongs with and in their style.

use foldhash::{HashMap, HashSet};

use super::editor::PairEditor;
use crate::Result;
use crate::format::pairs::layout::Pair;
use crate::format::pairs::write::PairStyle;
use crate::format::text_lines::lines_before;

impl<'a> PairEditor<'a> {
    /// Adds the pairs and sections of the edited document that the text does not have.
    pub fn add_rest(&mut self) -> Result<()> {
        let last_pairs = self.last_pairs();
        let headers = self.targets.sections.iter().zip(&self.file.headers);
        let headers: HashMap<&str, usize> =
            headers.filter_map(|(name, header)| Some(((*name)?, header.line.end))).collect();
        let mut new_sections: HashMap<&str, String> = HashMap::default();
        // New pairs without a section that have no neighbour.
        let mut loose = String::new();
        let mut closed = HashSet::default();
        for &target in &self.targets.added {
            let Some((name, _)) = self.flat.pairs.get_index(target) else { continue };
            let section = name.section.as_deref();
            let mut groups = self.groups_of(&name.key);
            let neighbour = groups.find_map(|group| last_pairs.get(&(section, group))).copied();
            let line = self.new_line(target, neighbour)?;
            match (neighbour, section) {
                (Some(pair), _) => {
                    if pair.is_open && closed.insert(pair.lines.end) {
                        self.close(pair);
                    }
                    self.splices.insert(pair.lines.end, line);
                }
                (None, Some(section)) => match headers.get(section) {
                    Some(end) => self.splices.insert(*end, line),
                    None => new_sections.entry(section).or_default().push_str(&line),
                },
                (None, None) => loose.push_str(&line),
            }
        }
        let has_root_pairs = !loose.is_empty() || last_pairs.contains_key(&(None, ""));
        self.add_loose(loose);
        let mut needs_gap = has_root_pairs || !headers.is_empty() || !self.file.comments.is_empty();
        let line_end = self.file_style.line_end;
        let end = self.after_content(self.text.len());
        for name in self.flat.sections.iter().filter(|name| !headers.contains_key(*name)) {
            self.writer.check_section(name)?;
            let gap = if std::mem::replace(&mut needs_gap, true) { line_end } else { "" };
            let lines = new_sections.remove(name).unwrap_or_default();
            self.splices.insert(end, [gap, "[", name, "]", line_end, &lines].concat());
        }
        Ok(())
    }

    /// Returns the groups that a key belongs to, from the smallest to `""`, which is its whole
    /// section. In properties, keys that start with the same steps form a group.
    fn groups_of<'k>(&self, key: &'k str) -> impl Iterator<Item = &'k str> + use<'k> {
        let is_nested = self.writer.syntax.has_nested_keys();
        let parents = key.rmatch_indices('.').map(|(at, _)| &key[..at]);
        [key].into_iter().chain(parents).filter(move |_| is_nested).chain([""])
    }

    /// Returns the last pair that stays in each group of each section.
    fn last_pairs(&self) -> HashMap<(Option<&'a str>, &'a str), &'a Pair> {
        let mut last = HashMap::default();
        for (pair, target) in self.file.pairs.iter().zip(&self.targets.of_pairs) {
            if let Some((name, _)) = target.and_then(|it| self.flat.pairs.get_index(it)) {
                let groups = self.groups_of(&name.key);
                last.extend(groups.map(|group| ((name.section.as_deref(), group), pair)));
            }
        }
        last
    }

    /// Ends a pair whose last line ends in a backslash with a blank line, unless it has a new value.
    fn close(&mut self, pair: &Pair) {
        let is_replaced = self.splices.0.iter().any(|it| it.range.end == pair.spelling.end);
        if !is_replaced {
            self.splices.insert(pair.lines.end, self.file_style.line_end);
        }
    }

    /// Adds pairs without a section: above the first header and its comments, or else at the end.
    fn add_loose(&mut self, mut lines: String) {
        let Some(header) = self.file.headers.first().filter(|_| !lines.is_empty()) else {
            return self.splices.insert(self.after_content(self.text.len()), lines);
        };
        let above = lines_before(self.text, header.line.start);
        let comments = above.take_while(|line| line.text.trim_start().starts_with(['#', ';']));
        lines.push_str(self.file_style.line_end);
        self.splices.insert(comments.last().map_or(header.line.start, |line| line.start), lines);
    }

    fn new_line(&mut self, target: usize, neighbour: Option<&Pair>) -> Result<String> {
        let Some((name, new)) = self.flat.pairs.get_index(target) else { return Ok(String::new()) };
        let in_section = |pair: &&Pair| pair.header.is_some() == name.section.is_some();
        let model = neighbour.or(self.file.pairs.last().filter(in_section));
        let mut style = model.map_or(self.file_style, |pair| self.style_like(pair));
        let key = self.writer.key(&name.key, &new.path, &style)?;
        let value = match self.source_of(target, new.value) {
            // The lines of a longer value are indented for the key that it had.
            Some(source)
                if self.style_of(source).prefix == style.prefix
                    || self.suits_any_prefix(source) =>
            {
                let is_moved = self.targets.sources[target]
                    .is_some_and(|it| self.targets.of_pairs[it].is_none());
                style.suffix = if is_moved { self.style_of(source).suffix } else { "" };
                Some(self.text[source.spelling.clone()].to_owned())
            }
            _ => self.writer.value(new, "", &style)?,
        };
        Ok(style.line(&key, value.as_deref()))
    }

    /// Whether the value of a pair means the same after any prefix.
    fn suits_any_prefix(&self, pair: &Pair) -> bool {
        !self.writer.syntax.continues_by_indentation()
            || !self.text[pair.spelling.clone()].contains(['\r', '\n'])
    }

    /// Returns the style of a pair for a new one: without its comment, and without the blanks that
    /// align its value.
    fn style_like(&self, pair: &Pair) -> PairStyle<'a> {
        let style = self.style_of(pair);
        let is_spaced = style.separator.starts_with([' ', '\t']);
        let separator = match (style.separator.trim(), is_spaced) {
            ("=", true) => " = ",
            (":", true) => " : ",
            ("=" | ":", false) if style.separator.len() <= 2 => style.separator,
            (":", false) => ": ",
            _ => self.file_style.separator,
        };
        self.writer.syntax.safe_style(PairStyle { separator, suffix: "", ..style })
    }
}
