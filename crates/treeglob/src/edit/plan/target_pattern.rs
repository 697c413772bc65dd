//! Where a node goes: a target pattern, whose wildcards stand for what the source's matched.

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
    routes: Vec<TargetRule>,
    folds: bool,
}

struct TargetRule {
    from: Vec<Selector>,
    to: Vec<TargetStep>,
}

/// One step of a target, or for `**` several.
enum TargetStep {
    Plain(WrittenStep<'static>),
    /// What the source's step at this position matched.
    Matched(usize),
    /// A key made of what the `*` and `?` in the source's step at this position matched.
    Filled(usize, Wildcard),
}

impl TargetPattern {
    pub fn new(from: &Glob, to: &str) -> Result<Self> {
        let options = &from.program().options;
        let patterns = parse_list(to, &options.clone().ignore_case(false).comments(false))?;
        if patterns.iter().any(|pattern| pattern.deny) {
            return Err(mistake("a target cannot deny"));
        }
        let targets: Vec<_> = patterns.iter().flat_map(|pattern| &pattern.alternatives).collect();
        let sources = single_steps::alternatives(from);
        if targets.len() != 1 && targets.len() != sources.len() {
            let (to, from) = (targets.len(), sources.len());
            return Err(mistake(&format!(
                "the target has {to} alternatives, and the source {from}"
            )));
        }
        let route = |(source, target): (single_steps::Alternative, &Vec<Selector>)| {
            Ok(TargetRule { to: pair(&source.written, target)?, from: source.steps })
        };
        let routes = sources.into_iter().zip(targets.into_iter().cycle()).map(route);
        Ok(Self { routes: routes.collect::<Result<_>>()?, folds: options.ignore_case })
    }

    /// The target of the selected node at `path`, by the first alternative that matches it.
    pub fn target(&self, document: &Value, path: &Path) -> Option<Vec<WrittenStep<'static>>> {
        let mut node = document;
        let trail = path.steps().iter().map(|step| {
            let (step, child) = single_steps::child(node, step)?;
            node = child;
            Some((step, child))
        });
        let trail = trail.collect::<Option<Vec<_>>>()?;
        self.routes.iter().find_map(|route| {
            let fits = |at: usize, depth: usize| match &route.from[at] {
                Selector::Select(condition) => {
                    condition.passes(depth.checked_sub(1).map_or(document, |above| trail[above].1))
                }
                step => step.fits(trail[depth].0, self.folds, |it| it.passes(trail[depth].1)),
            };
            let width = |step: &Selector| match step {
                Selector::Deep => Width::Any,
                Selector::Select(_) => Width::Zero,
                _ => Width::One,
            };
            let starts = align(&route.from, width, trail.len(), fits)?;
            let mut target = Vec::new();
            for part in &route.to {
                match part {
                    TargetStep::Plain(step) => target.push(step.clone()),
                    TargetStep::Matched(at) => {
                        target
                            .extend(path.steps()[starts[*at]..starts[at + 1]].iter().map(exactly));
                    }
                    TargetStep::Filled(at, form) => {
                        let key = self.fill(form, &route.from[*at], trail[starts[*at]].0)?;
                        target.push(WrittenStep::Key(key.into()));
                    }
                }
            }
            Some(target)
        })
    }

    fn fill(&self, form: &Wildcard, selector: &Selector, step: StepRef<'_>) -> Option<String> {
        let text = match step {
            StepRef::Key(key) => key.to_owned(),
            StepRef::Index(index, _) => index.to_string(),
        };
        let chars: Vec<char> = text.chars().collect();
        let compared = if self.folds { fold_case(&text).collect() } else { chars.clone() };
        let source = parts(selector);
        let fits = |at: usize, char: usize| {
            [WildcardPart::One, WildcardPart::Char(compared[char])].contains(&source[at])
        };
        let width =
            |part: &WildcardPart| if *part == WildcardPart::Many { Width::Any } else { Width::One };
        let starts = align(source, width, chars.len(), fits)?;
        let mut matched = (0..source.len()).filter(|at| is_mark(&source[*at]));
        let mut key = String::new();
        for part in &form.0 {
            match part {
                WildcardPart::Char(char) => key.push(*char),
                _ => key.extend(matched.next().map(|at| &chars[starts[at]..starts[at + 1]])?),
            }
        }
        Some(key)
    }
}

/// A step that is never read as the other kind.
pub(super) fn exactly(step: &Step) -> WrittenStep<'static> {
    match step {
        Step::Key(key) => WrittenStep::Key(key.clone().into()),
        Step::Index(index) => WrittenStep::Index(*index),
    }
}

/// Ties each wildcard of the target to one of the source: in order if they are as many, and else
/// to the next one that it repeats.
fn pair(from: &[Selector], to: &[Selector]) -> Result<Vec<TargetStep>> {
    if to.iter().any(|step| step.is_select() && !from.contains(step)) {
        return Err(mistake("a select in the target must repeat one of the source"));
    }
    let is_wild = |step: &&Selector| step.plain().is_none() && !step.is_select();
    let are_as_many = from.iter().filter(is_wild).count() == to.iter().filter(is_wild).count();
    let mut sources = from.iter().enumerate().filter(|(_, step)| is_wild(step));
    let mut part = |step: &Selector| {
        if let Some(plain) = step.plain() {
            return Some(TargetStep::Plain(plain.into_owned()));
        }
        let (at, source) = sources.find(|(_, source)| are_as_many || *source == step)?;
        let marks = |step| parts(step).iter().filter(|part| is_mark(part));
        match (source, step) {
            _ if source == step => Some(TargetStep::Matched(at)),
            (Selector::Deep, _) | (_, Selector::Deep) => None,
            (Selector::Wildcard(_), Selector::Any | Selector::AnyKey)
            | (_, Selector::Wildcard(_))
                if marks(source).eq(marks(step)) =>
            {
                Some(TargetStep::Filled(at, Wildcard(parts(step).to_vec())))
            }
            (_, Selector::Any | Selector::AnyKey | Selector::Indexes(Indexes::ALL)) => {
                Some(TargetStep::Matched(at))
            }
            _ => None,
        }
    };
    to.iter().filter(|step| !step.is_select()).map(&mut part).collect::<Option<_>>().ok_or_else(
        || {
            mistake("each wildcard of the target must repeat one of the source, in the same order")
                .with_hint("write it as in: users[*].name users[*].profile.name")
        },
    )
}

/// A step as a wildcard. One that is none stands for its whole key.
fn parts(step: &Selector) -> &[WildcardPart] {
    match step {
        Selector::Wildcard(wildcard) => &wildcard.0,
        _ => &[WildcardPart::Many],
    }
}

fn is_mark(part: &WildcardPart) -> bool {
    !matches!(part, WildcardPart::Char(_))
}

/// How many items a part of a pattern takes.
#[derive(Clone, Copy)]
enum Width {
    Zero,
    One,
    /// As few as will do.
    Any,
}

/// Lays a pattern over `length` items, and gives the item at which each of its parts starts, and
/// then the end. `fits` says whether a part of a fixed width can start at an item.
fn align<P>(
    pattern: &[P],
    width: impl Fn(&P) -> Width,
    length: usize,
    fits: impl Fn(usize, usize) -> bool,
) -> Option<Vec<usize>> {
    let (mut starts, mut item) = (Vec::new(), 0);
    // Only the latest repeating part ever needs to take more, so there is one place to go back to.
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

fn mistake(message: &str) -> Error {
    Error::new(ErrorKind::Pattern, message)
}
