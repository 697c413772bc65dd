//! The union of lists: one list that allows what any of them allows.

use super::pattern_line::PatternLine;
use super::refusals::{MAX_WORK, check_analyzable};
use super::roles::Roles;
use super::rules::{RuleList, RuleTable};
use super::union_candidate::UnionCandidate;
use crate::{Error, ErrorKind, Glob, GlobOptions, Result};

/// Increasing limits on the number of patterns that may be added to a candidate. Both candidates
/// are tried with one limit before the next, so that one that grows forever does not delay one that
/// finishes soon.
const GROWTH_LIMITS: [usize; 3] = [300, 3000, 20_000];

/// The work limit for the search when [`Roles`] can build the union without it. The search is still
/// tried first, because it keeps the original text of the patterns, and may find a shorter list.
const SHORT_SEARCH: usize = 2_000_000;

impl Glob {
    /// Returns a [normalized](Self::normalize) list that allows exactly the nodes that at least one
    /// of the lists allows, for example for a user with several roles. Concatenating the lists
    /// would not do that, because the denies of one list would then apply to the others too.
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
    /// - [`ErrorKind::Unsupported`] if no exact list is found, which cannot happen with only plain
    ///   steps, `*`, `[*]` and `[n]`. Also for a list that [`normalize`](Self::normalize) does not
    ///   support.
    /// - [`ErrorKind::Limit`] if the result or the work is too large.
    /// - [`ErrorKind::Usage`] if the lists differ in `delimiter`, `ignore_case`, `keys_only` or
    ///   `variables`.
    pub fn union<'a>(lists: impl IntoIterator<Item = &'a Self>) -> Result<Self> {
        let lists: Vec<&Self> = lists.into_iter().collect();
        let mut rules = RuleTable::new(&shared_options(&lists)?);
        let (mut inputs, mut initial) = (Vec::new(), Vec::new());
        for list in lists {
            let lines = PatternLine::all_of(list, &mut rules)?;
            let lines = rules.normalize(lines)?;
            inputs.push(RuleList::of(&lines));
            initial.extend(lines);
        }
        let lines = match Roles::new(&rules, &inputs) {
            None => search(&mut rules, &inputs, &initial)?,
            Some(roles) => {
                rules.budget.limit = MAX_WORK.min(rules.budget.spent + SHORT_SEARCH);
                let found = search(&mut rules, &inputs, &initial);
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
        check_analyzable(list)?;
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

/// Searches for the union, starting from two candidates.
///
/// The first keeps the denies of the input lists, and needs exceptions for what other lists allow.
/// The second drops them, and needs new denies for exactly what stays denied. Either can be much
/// shorter than the other, or be the only one that the syntax can express.
fn search(
    rules: &mut RuleTable,
    inputs: &[RuleList],
    initial: &[PatternLine],
) -> Result<Vec<PatternLine>> {
    let all = UnionCandidate::new(inputs, initial.iter());
    let allows = UnionCandidate::new(inputs, initial.iter().filter(|line| !line.deny));
    let mut candidates = vec![all, allows];
    let mut failure = None;
    for limit in GROWTH_LIMITS {
        let (mut best, mut unfinished) = (None::<Vec<PatternLine>>, Vec::new());
        for mut candidate in candidates {
            let outcome = candidate.correct(rules, limit).and_then(|is_exact| {
                is_exact.then(|| rules.normalize(candidate.lines.clone())).transpose()
            });
            match outcome {
                Ok(Some(lines)) if candidate.added.is_empty() => return Ok(lines),
                Ok(Some(lines)) => best = best.into_iter().chain([lines]).min_by_key(Vec::len),
                Ok(None) => unfinished.push(candidate),
                Err(error) => failure = Some(error),
            }
            // With an answer in hand, a second one is not worth a long wait.
            if best.is_some() && limit > GROWTH_LIMITS[0] {
                break;
            }
        }
        if let Some(lines) = best {
            return Ok(lines);
        }
        candidates = unfinished;
    }
    let message = "the union is too large: no exact list was found within 20,000 patterns";
    Err(failure.unwrap_or_else(|| Error::new(ErrorKind::Limit, message)))
}
