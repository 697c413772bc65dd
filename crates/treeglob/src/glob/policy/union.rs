//! One list that allows what any of several allows.

use super::pattern_line::PatternLine;
use super::refusals::{MAX_WORK, refuse_tests_of_nodes};
use super::roles::Roles;
use super::rules::{RuleList, RuleTable};
use super::union_candidate::UnionCandidate;
use crate::{Error, ErrorKind, Glob, GlobOptions, Result};

/// How many patterns a draft may gain. Both drafts are tried on each allowance in turn, so that one
/// that grows without end does not hold up one that is soon done.
const ALLOWANCES: [usize; 3] = [300, 3000, 20_000];

/// The work that a search gets where [`Roles`] can do without one. A search keeps the spelling of
/// the patterns, and may find a shorter list.
const SHORT_SEARCH: usize = 2_000_000;

impl Glob {
    /// A [normalized](Self::normalize) list that allows just the nodes that any of the lists
    /// allows, as for a user with several roles. Joining the lists would not do that, since the
    /// denies of one would then hold for the others.
    ///
    /// ```
    /// use treeglob::Glob;
    ///
    /// let staff: Glob = "*, !**.salary".parse()?;
    /// let payroll: Glob = "employees".parse()?;
    /// let both = Glob::union([&staff, &payroll])?;
    /// assert_eq!(both.as_str(), "*\n!**.salary\nemployees.**.salary");
    /// # Ok::<(), treeglob::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`ErrorKind::Unsupported`] if no exact list is found, which cannot happen with only plain
    /// steps, `*`, `[*]` and `[n]`. [`ErrorKind::Limit`] if the list or the work is too large.
    /// [`ErrorKind::Usage`] if the lists differ in their delimiter, `ignore_case`, `keys_only` or
    /// `variables`.
    pub fn union<'a>(lists: impl IntoIterator<Item = &'a Self>) -> Result<Self> {
        let lists: Vec<&Self> = lists.into_iter().collect();
        let mut rules = RuleTable::new(&shared_options(&lists)?);
        let (mut parts, mut seeds) = (Vec::new(), Vec::new());
        for list in lists {
            let lines = PatternLine::all_of(list, &mut rules)?;
            let lines = rules.normalize(lines)?;
            parts.push(RuleList::of(&lines));
            seeds.extend(lines);
        }
        let lines = match Roles::new(&rules, &parts) {
            None => search(&mut rules, &parts, &seeds)?,
            Some(roles) => {
                rules.budget.limit = MAX_WORK.min(rules.budget.spent + SHORT_SEARCH);
                let found = search(&mut rules, &parts, &seeds);
                rules.budget.limit = MAX_WORK;
                found.or_else(|_| roles.unite(&mut rules).and_then(|all| rules.normalize(all)))?
            }
        };
        PatternLine::compile(&lines, &rules.options).map_err(|error| {
            Error::new(error.kind(), format!("the union is too large: {}", error.message()))
        })
    }
}

fn shared_options(lists: &[&Glob]) -> Result<GlobOptions> {
    let first = lists.first().map(|list| list.program().options.clone()).unwrap_or_default();
    for list in lists {
        refuse_tests_of_nodes(list)?;
        let GlobOptions { delimiter, ignore_case, keys_only, variables, .. } =
            &list.program().options;
        if (delimiter, *ignore_case, *keys_only, variables)
            != (&first.delimiter, first.ignore_case, first.keys_only, &first.variables)
        {
            let message = "the lists of a union need the same delimiter, ignore_case, keys_only \
                           and variables";
            return Err(Error::new(ErrorKind::Usage, message));
        }
    }
    Ok(first)
}

/// A deny that is right for one part can be kept, with exceptions for the others, or be said anew
/// for just what it denied. Either can be far shorter, or the only one that the language can say.
fn search(
    rules: &mut RuleTable,
    parts: &[RuleList],
    seeds: &[PatternLine],
) -> Result<Vec<PatternLine>> {
    let all = UnionCandidate::new(seeds.iter());
    let mut drafts = vec![all, UnionCandidate::new(seeds.iter().filter(|line| !line.deny))];
    let mut failure = None;
    for allowance in ALLOWANCES {
        let (mut best, mut unfinished) = (None::<Vec<PatternLine>>, Vec::new());
        for mut draft in drafts {
            let outcome = draft.mend(rules, parts, allowance).and_then(|is_exact| {
                is_exact.then(|| rules.normalize(draft.lines.clone())).transpose()
            });
            match outcome {
                Ok(Some(lines)) if draft.gained.is_empty() => return Ok(lines),
                Ok(Some(lines)) => best = best.into_iter().chain([lines]).min_by_key(Vec::len),
                Ok(None) => unfinished.push(draft),
                Err(error) => failure = Some(error),
            }
            // With an answer in hand, a second one is not worth a long wait.
            if best.is_some() && allowance > ALLOWANCES[0] {
                break;
            }
        }
        if let Some(lines) = best {
            return Ok(lines);
        }
        drafts = unfinished;
    }
    let message = "the union is too large: no exact list was found within 20,000 patterns";
    Err(failure.unwrap_or_else(|| Error::new(ErrorKind::Limit, message)))
}
