//! Finding example keys that match some steps and not others, by treating the keys of each step as
//! a regular language.

use std::collections::VecDeque;
use std::sync::{Arc, LazyLock};

use foldhash::{HashMap, HashSet};
use regex_automata::hybrid::LazyStateID;
use regex_automata::hybrid::dfa::{Cache, DFA};
use regex_automata::nfa::thompson;
use regex_automata::util::start;
use regex_automata::{Anchored, MatchKind};
use regex_syntax::ParserBuilder;
use regex_syntax::hir::{
    Class, ClassUnicode, ClassUnicodeRange, Dot, Hir, HirKind, Look, Repetition,
};

use super::refusals::WorkBudget;
use crate::glob::containment::{Answer, step_within};
use crate::glob::selector::Selector;
use crate::glob::wildcard::WildcardPart;
use crate::value::text::fold_case;
use crate::{Error, ErrorKind, Result};

/// How many states of the product automaton one search for keys may visit.
const MAX_STATES: usize = 20_000;
/// The text for wildcards in a guessed key. It is a private-use character, so the key is unlikely
/// to match another pattern by accident.
const FILLER: &str = "\u{10FFFD}";

/// Returns a regular expression that matches exactly the keys that the step matches, from start to
/// end.
pub(super) fn language(step: &Selector, ignore_case: bool) -> Option<Hir> {
    let part = |part: WildcardPart| match part {
        WildcardPart::Char(char) => spellings(char, ignore_case),
        WildcardPart::One => Hir::dot(Dot::AnyChar),
        WildcardPart::Many => anything(),
    };
    Some(match step {
        Selector::Key(key) => Hir::concat(key.chars().map(WildcardPart::Char).map(part).collect()),
        Selector::Wildcard(parts) => Hir::concat(parts.0.iter().copied().map(part).collect()),
        Selector::Regex(regex) => {
            let mut parser = ParserBuilder::new().case_insensitive(ignore_case).build();
            pad(&parser.parse(regex.0.as_str()).ok()?, true, true)
        }
        _ => anything(),
    })
}

fn anything() -> Hir {
    let sub = Box::new(Hir::dot(Dot::AnyChar));
    Hir::repetition(Repetition { min: 0, max: None, greedy: true, sub })
}

/// Returns a class of all characters that case-fold to `folded`, or of `folded` alone if case
/// matters.
fn spellings(folded: char, ignore_case: bool) -> Hir {
    static OTHERS: LazyLock<HashMap<char, Vec<char>>> = LazyLock::new(|| {
        let mut others = HashMap::<char, Vec<char>>::default();
        // Only the first two planes have letters with case.
        for char in '\0'..'\u{20000}' {
            for folded in fold_case(char.encode_utf8(&mut [0; 4])).filter(|to| *to != char) {
                others.entry(folded).or_default().push(char);
            }
        }
        others
    });
    let others = ignore_case.then(|| OTHERS.get(&folded)).flatten().into_iter().flatten();
    let ranges = others.chain([&folded]).map(|char| ClassUnicodeRange::new(*char, *char));
    Hir::class(Class::Unicode(ClassUnicode::new(ranges)))
}

/// Lets any text come before and after a match, except where `^` or `$` stands at that end.
fn pad(hir: &Hir, before: bool, after: bool) -> Hir {
    let any_if = |wanted| if wanted { anything() } else { Hir::empty() };
    match hir.kind() {
        HirKind::Look(Look::Start) if before => any_if(after),
        HirKind::Look(Look::End) if after => any_if(before),
        HirKind::Capture(group) => pad(&group.sub, before, after),
        HirKind::Alternation(all) => {
            Hir::alternation(all.iter().map(|one| pad(one, before, after)).collect())
        }
        HirKind::Concat(all) => {
            let padded = |(at, one)| pad(one, before && at == 0, after && at + 1 == all.len());
            Hir::concat(all.iter().enumerate().map(padded).collect())
        }
        _ => Hir::concat(vec![any_if(before), hir.clone(), any_if(after)]),
    }
}

/// Finds example keys, and caches the automaton of each step that it has needed.
pub(super) struct KeyLanguage {
    ignore_case: bool,
    automata: Vec<(DFA, Cache)>,
    numbers: HashMap<Selector, usize>,
}

impl KeyLanguage {
    pub fn new(ignore_case: bool) -> Self {
        Self { ignore_case, automata: Vec::new(), numbers: HashMap::default() }
    }

    /// Returns candidate keys that match all `wanted` steps and as few `unwanted` steps as
    /// possible: at least one for each minimal set of unwanted steps that such a key matches.
    ///
    /// The caller must check the candidates, because some may not match `wanted`. Steps that do not
    /// test keys are ignored.
    pub fn find(
        &mut self,
        wanted: &[&Selector],
        unwanted: &[&Selector],
        budget: &mut WorkBudget,
    ) -> Result<Vec<Arc<str>>> {
        let is_regex = |step: &&Selector| matches!(step, Selector::Regex(_));
        // The shortcuts do not work if case is ignored and there is a regular expression, which can
        // distinguish spellings that are the same key to a plain step.
        if !(self.ignore_case && wanted.iter().chain(unwanted).any(is_regex)) {
            if let Some(Selector::Key(key)) = wanted.iter().find(|s| matches!(s, Selector::Key(_)))
            {
                return Ok(vec![key.clone()]);
            }
            if let Some(key) = guess(wanted, unwanted) {
                return Ok(vec![key.into()]);
            }
        }
        let tests = |steps: &[&Selector]| {
            let tests = steps.iter().filter(|step| passes(step, "").is_some());
            tests.map(|step| (*step).clone()).collect::<Vec<_>>()
        };
        // Wanting any key keeps the search to valid UTF-8.
        let wanted = [tests(wanted), vec![Selector::AnyKey]].concat();
        self.explore(&wanted, &tests(unwanted), budget).ok_or_else(|| {
            let message = "the keys that the regular expressions and wildcards share are too hard \
                           to work out";
            Error::new(ErrorKind::Unsupported, message)
        })
    }

    /// Returns the index of the step's automaton, and builds it if necessary.
    fn number(&mut self, step: &Selector, budget: &mut WorkBudget) -> Option<usize> {
        if let Some(number) = self.numbers.get(step) {
            return Some(*number);
        }
        let config = thompson::Config::new().which_captures(thompson::WhichCaptures::None);
        let hir = language(step, self.ignore_case)?;
        let nfa = thompson::Compiler::new().configure(config).build_from_hir(&hir).ok()?;
        budget.charge(5000 + nfa.memory_usage());
        // The search keeps state ids, which clearing the cache would invalidate. So a full cache
        // must be an error.
        let config = DFA::config().match_kind(MatchKind::All).minimum_cache_clear_count(Some(0));
        let dfa = DFA::builder().configure(config).build_from_nfa(nfa).ok()?;
        let cache = dfa.create_cache();
        self.automata.push((dfa, cache));
        self.numbers.insert(step.clone(), self.automata.len() - 1);
        Some(self.automata.len() - 1)
    }

    /// Searches the product of the steps' automata breadth first, so that the shortest keys come
    /// first. Returns `None` if an automaton cannot be built or the search is too large.
    fn explore(
        &mut self,
        wanted: &[Selector],
        unwanted: &[Selector],
        budget: &mut WorkBudget,
    ) -> Option<Vec<Arc<str>>> {
        let steps = wanted.iter().chain(unwanted);
        let numbers = steps.map(|step| self.number(step, budget)).collect::<Option<Vec<_>>>()?;
        let mut bytes: Vec<u8> = (0..=255).collect();
        bytes.dedup_by(|a, b| {
            let mut classes = numbers.iter().map(|number| self.automata[*number].0.byte_classes());
            classes.all(|classes| classes.get(*a) == classes.get(*b))
        });
        let anchored = start::Config::new().anchored(Anchored::Yes);
        let start = self.each(&numbers, |_, dfa, cache| dfa.start_state(cache, &anchored).ok())?;
        let mut seen = HashSet::default();
        let mut outcomes = HashSet::<Vec<bool>>::default();
        let mut pending = VecDeque::from([(start, Vec::new())]);
        let mut keys = Vec::new();
        while let Some((states, text)) = pending.pop_front() {
            budget.charge(bytes.len() * (4 + numbers.len()));
            if seen.len() > MAX_STATES {
                return None;
            }
            let ends = self.each(&numbers, |at, dfa, c| dfa.next_eoi_state(c, states[at]).ok())?;
            let (good, bad) = ends.split_at(wanted.len());
            if good.iter().all(LazyStateID::is_match) {
                let key = Arc::from(str::from_utf8(&text).ok()?);
                if !bad.iter().any(LazyStateID::is_match) {
                    return Some(vec![key]);
                }
                if outcomes.insert(bad.iter().map(LazyStateID::is_match).collect()) {
                    keys.push(key);
                }
            }
            for &byte in &bytes {
                let next =
                    self.each(&numbers, |at, dfa, c| dfa.next_state(c, states[at], byte).ok())?;
                let is_dead = next[..wanted.len()].iter().any(LazyStateID::is_dead);
                if !is_dead && seen.insert(next.clone()) {
                    pending.push_back((next, [&text[..], &[byte]].concat()));
                }
            }
        }
        Some(keys)
    }

    /// Calls `step` on each of the automata in `numbers`, and collects the resulting states.
    fn each(
        &mut self,
        numbers: &[usize],
        step: impl Fn(usize, &DFA, &mut Cache) -> Option<LazyStateID>,
    ) -> Option<Vec<LazyStateID>> {
        let one = |(at, number): (usize, &usize)| {
            let (dfa, cache) = &mut self.automata[*number];
            step(at, dfa, cache)
        };
        numbers.iter().enumerate().map(one).collect()
    }
}

/// Whether a step matches a key. Returns `None` for a step that does not test keys.
fn passes(step: &Selector, key: &str) -> Option<bool> {
    match step {
        Selector::Key(plain) => Some(**plain == *key),
        Selector::Wildcard(wildcard) => Some(wildcard.fits(key)),
        Selector::Regex(regex) => Some(regex.0.is_match(key)),
        _ => None,
    }
}

/// Guesses a key without building automata. The guess is returned only if it is the best possible:
/// each unwanted step that matches it also matches every other wanted key.
fn guess(wanted: &[&Selector], unwanted: &[&Selector]) -> Option<String> {
    let mut samples = wanted.iter().filter_map(|step| match step {
        Selector::Wildcard(wildcard) => Some(wildcard.sample(FILLER.parse().ok()?, FILLER)),
        _ => None,
    });
    let fits = |key: &String| wanted.iter().all(|step| passes(step, key) != Some(false));
    let key = samples.find(fits).or_else(|| Some(FILLER.into()).filter(fits))?;
    let is_sure = |step| wanted.iter().any(|inner| step_within(inner, step) == Answer::Yes);
    unwanted.iter().all(|step| passes(step, &key) != Some(true) || is_sure(step)).then_some(key)
}
