//! The target of a move or a copy: a pattern whose wildcards stand for what the wildcards of the
//! source matched.
//!
//! With the source `users[*].name` and the target `names[*]`, `users[2].name` goes to `names[2]`.

use crate::glob::selector::{Indexes, Selector};
use crate::glob::single_steps;
use crate::glob::syntax::parse_list;
use crate::glob::wildcard::{Wildcard, WildcardPart};
use crate::path::parse::WrittenStep;
use crate::value::children::StepRef;
use crate::value::text::fold_case;
use crate::{Error, ErrorKind, Glob, Path, Result, Step, Value};

/// A target for each alternative of the source.
pub(super) struct TargetPattern {
    rules: Vec<TargetRule>,
    ignore_case: bool,
}

/// One alternative of the source, and the target for the nodes that it matches.
struct TargetRule {
    from: Vec<Selector>,
    to: Vec<TargetStep>,
}

/// One step of a target, or for `**` several.
enum TargetStep {
    Plain(WrittenStep<'static>),
    /// The steps that the source's selector at this position matched.
    Matched(usize),
    /// A key built from this wildcard, with each `*` and `?` replaced by what its counterpart
    /// matched in the source's selector at this position.
    Filled(usize, Wildcard),
}

impl TargetPattern {
    pub fn new(from: &Glob, to: &str) -> Result<Self> {
        let options = &from.program().options;
        let patterns = parse_list(to, &options.clone().ignore_case(false).comments(false))?;
        if patterns.iter().any(|pattern| pattern.deny) {
            return Err(invalid("a target cannot deny"));
        }
        let targets: Vec<_> = patterns.iter().flat_map(|pattern| &pattern.alternatives).collect();
        let sources = single_steps::alternatives(from);
        if targets.len() != 1 && targets.len() != sources.len() {
            let (to, from) = (targets.len(), sources.len());
            let message = format!("the target has {to} alternatives, and the source {from}");
            return Err(invalid(&message));
        }
        let rule = |(source, target): (single_steps::Alternative, &Vec<Selector>)| {
            Ok(TargetRule { to: bind_wildcards(&source.written, target)?, from: source.steps })
        };
        let rules = sources.into_iter().zip(targets.into_iter().cycle()).map(rule);
        Ok(Self { rules: rules.collect::<Result<_>>()?, ignore_case: options.ignore_case })
    }

    /// Returns the target of the selected node at `path`, by the first alternative that matches it.
    pub fn target(&self, document: &Value, path: &Path) -> Option<Vec<WrittenStep<'static>>> {
        let mut node = document;
        let nodes = path.steps().iter().map(|step| {
            let (step, child) = single_steps::child(node, step)?;
            node = child;
            Some((step, child))
        });
        let nodes = nodes.collect::<Option<Vec<_>>>()?;
        self.rules.iter().find_map(|rule| {
            let fits = |at: usize, depth: usize| match &rule.from[at] {
                Selector::Select(condition) => {
                    condition.passes(depth.checked_sub(1).map_or(document, |above| nodes[above].1))
                }
                step => step.fits(nodes[depth].0, self.ignore_case, |it| it.passes(nodes[depth].1)),
            };
            let width = |step: &Selector| match step {
                Selector::Deep => Width::Any,
                Selector::Select(_) => Width::Zero,
                _ => Width::One,
            };
            let starts = align(&rule.from, width, nodes.len(), fits)?;
            let mut target = Vec::new();
            for part in &rule.to {
                match part {
                    TargetStep::Plain(step) => target.push(step.clone()),
                    TargetStep::Matched(at) => {
                        let matched = &path.steps()[starts[*at]..starts[at + 1]];
                        target.extend(matched.iter().map(exact_step));
                    }
                    TargetStep::Filled(at, template) => {
                        let key = self.fill(template, &rule.from[*at], nodes[starts[*at]].0)?;
                        target.push(WrittenStep::Key(key.into()));
                    }
                }
            }
            Some(target)
        })
    }

    /// Builds a key from `template`, filling in what the wildcards of `selector` matched in `step`.
    fn fill(&self, template: &Wildcard, selector: &Selector, step: StepRef<'_>) -> Option<String> {
        let text = match step {
            StepRef::Key(key) => key.to_owned(),
            StepRef::Index(index, _) => index.to_string(),
        };
        let chars: Vec<char> = text.chars().collect();
        let compared = if self.ignore_case { fold_case(&text).collect() } else { chars.clone() };
        let source = parts(selector);
        let fits = |at: usize, char: usize| {
            [WildcardPart::One, WildcardPart::Char(compared[char])].contains(&source[at])
        };
        let width =
            |part: &WildcardPart| if *part == WildcardPart::Many { Width::Any } else { Width::One };
        let starts = align(source, width, chars.len(), fits)?;
        let mut matched = (0..source.len()).filter(|at| is_wild_part(&source[*at]));
        let mut key = String::new();
        for part in &template.0 {
            match part {
                WildcardPart::Char(char) => key.push(*char),
                _ => key.extend(matched.next().map(|at| &chars[starts[at]..starts[at + 1]])?),
            }
        }
        Some(key)
    }
}

/// Converts a step so that a key of digits is never read as an index, nor an index as a key.
pub(super) fn exact_step(step: &Step) -> WrittenStep<'static> {
    match step {
        Step::Key(key) => WrittenStep::Key(key.clone().into()),
        Step::Index(index) => WrittenStep::Index(*index),
    }
}

/// Ties each wildcard of the target to one of the source. If both have the same number, they are
/// paired in order. Otherwise each is tied to the next one of the source that is written the same.
fn bind_wildcards(from: &[Selector], to: &[Selector]) -> Result<Vec<TargetStep>> {
    if to.iter().any(|step| step.is_select() && !from.contains(step)) {
        return Err(invalid("a select in the target must repeat one of the source"));
    }
    let is_wild = |step: &&Selector| step.plain().is_none() && !step.is_select();
    let are_as_many = from.iter().filter(is_wild).count() == to.iter().filter(is_wild).count();
    let mut sources = from.iter().enumerate().filter(|(_, step)| is_wild(step));
    let part = |step: &Selector| {
        if let Some(plain) = step.plain() {
            return Some(TargetStep::Plain(plain.into_owned()));
        }
        let (at, source) = sources.find(|(_, source)| are_as_many || *source == step)?;
        let wild_parts = |step| parts(step).iter().filter(|part| is_wild_part(part));
        match (source, step) {
            _ if source == step => Some(TargetStep::Matched(at)),
            (Selector::Deep, _) | (_, Selector::Deep) => None,
            (Selector::Wildcard(_), Selector::Any | Selector::AnyKey)
            | (_, Selector::Wildcard(_))
                if wild_parts(source).eq(wild_parts(step)) =>
            {
                Some(TargetStep::Filled(at, Wildcard(parts(step).to_vec())))
            }
            (_, Selector::Any | Selector::AnyKey | Selector::Indexes(Indexes::ALL)) => {
                Some(TargetStep::Matched(at))
            }
            _ => None,
        }
    };
    let steps = to.iter().filter(|step| !step.is_select()).map(part);
    steps.collect::<Option<_>>().ok_or_else(|| {
        invalid("each wildcard of the target must repeat one of the source, in the same order")
            .with_hint("write it as in: users[*].name users[*].profile.name")
    })
}

/// Returns the parts of a wildcard. Any other selector counts as `*`, which matches the whole key.
fn parts(step: &Selector) -> &[WildcardPart] {
    match step {
        Selector::Wildcard(wildcard) => &wildcard.0,
        _ => &[WildcardPart::Many],
    }
}

fn is_wild_part(part: &WildcardPart) -> bool {
    !matches!(part, WildcardPart::Char(_))
}

/// How many items a part of a pattern takes.
#[derive(Clone, Copy)]
enum Width {
    Zero,
    One,
    /// Any number, and as few as possible.
    Any,
}

/// Matches a pattern against `length` items, which are steps or characters. Returns the index of
/// the item at which each part of the pattern starts, followed by `length`.
///
/// `fits(part, item)` says whether a part of fixed width matches at an item.
fn align<P>(
    pattern: &[P],
    width: impl Fn(&P) -> Width,
    length: usize,
    fits: impl Fn(usize, usize) -> bool,
) -> Option<Vec<usize>> {
    let (mut starts, mut item) = (Vec::new(), 0);
    // Only the latest part of width `Any` ever needs to take more items, so one point to backtrack
    // to is enough.
    let mut retry = None;
    loop {
        let at = starts.len();
        starts.push(item);
        match pattern.get(at).map(&width) {
            None if item == length => return Some(starts),
            Some(Width::Any) => retry = Some((at + 1, item)),
            Some(Width::Zero) if fits(at, item) => {}
            Some(Width::One) if item < length && fits(at, item) => item += 1,
            _ => {
                let (at, from) = retry.filter(|(_, from)| *from < length)?;
                starts.truncate(at);
                item = from + 1;
                retry = Some((at, item));
            }
        }
    }
}

fn invalid(message: &str) -> Error {
    Error::new(ErrorKind::Pattern, message)
}
