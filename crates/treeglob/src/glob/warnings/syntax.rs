//! Finding reasons in the text of a pattern: syntax from another tool, such as jq, that is read
//! here as a key.

use super::Reason;
use crate::GlobOptions;
use crate::glob::print::{print, quoted};
use crate::glob::selector::Selector;
use crate::glob::syntax::Pattern;
use crate::glob::wildcard::WildcardPart;

/// Returns a reason to think that one of the `unmatched` steps was meant as syntax. `creates` says
/// that the pattern creates its keys, so missing keys alone are not suspicious.
pub(super) fn reason(
    pattern: &Pattern,
    unmatched: &[Selector],
    creates: bool,
    options: &GlobOptions,
) -> Option<Reason> {
    let written = pattern.text.to_lowercase();
    // A key in quotes or with escapes is surely meant as a key.
    let is_bare = |key: &str| {
        let key = key.to_lowercase();
        written.contains(&key)
            && ['"', '\''].iter().all(|quote| !written.contains(&format!("{quote}{key}{quote}")))
    };
    let bare_key = |step: &Selector| {
        let text = match step {
            Selector::Key(key) => key.to_string(),
            Selector::Wildcard(wildcard) => wildcard.sample('?', "*"),
            _ => return None,
        };
        is_bare(&text).then_some(text)
    };
    let keys: Vec<String> = unmatched.iter().filter_map(bare_key).collect();
    let is_query = !pattern.deny && !creates && !pattern.text.contains("**");
    let checks = unmatched.iter().filter_map(Selector::condition).flat_map(|it| it.checks());
    let mut condition_keys = checks.flat_map(|check| &check.path).filter_map(bare_key);
    (keys.iter().find_map(|key| of_key(key, pattern)))
        .or_else(|| of_group(&keys.join(options.delimiter.as_str())))
        .or_else(|| unmatched.iter().find_map(of_optional))
        .or_else(|| of_function(&bare_key(unmatched.last().filter(|_| is_query)?)?))
        .or_else(|| condition_keys.find_map(|key| of_condition_key(&key, is_query)))
        .or_else(|| of_variable(&print(unmatched, options)?, options))
}

fn of_key(key: &str, pattern: &Pattern) -> Option<Reason> {
    Some(match key {
        "$" => Reason::new("$ is a key here", "a pattern starts at the root without it"),
        "+" => Reason::new("+ is a key here", "any one step is *"),
        "++" => Reason::new("++ is a key here", "any depth is **"),
        _ if key.contains(" //") || key.contains("// ") || key.ends_with("//empty") => Reason::new(
            "// is part of a key here",
            "what is missing gives no result, so leave it out; `get --default VALUE` gives another, with --optional also for null",
        ),
        _ if key.ends_with("|length") || key.ends_with("|keys") => Reason::new(
            "a pattern has no pipe; | is part of a key",
            "jq's .users|length is `get --length users`, and .user|keys is `get --keys user`",
        ),
        _ if key.contains('|') && !key.contains(['(', ')', ' ']) => {
            let hint = format!("alternatives are written {{{}}}", key.replace('|', ","));
            Reason::new("a pattern has no pipe; | is part of a key", hint)
        }
        _ if key.contains(" |") || key.contains("| ") => Reason::new(
            "a pattern has no pipe; | is part of a key",
            "jq's .users | .[] | .name is users[].name, and `get --length` or `find --count` counts",
        ),
        _ if key.starts_with("select (") => {
            Reason::new("select is part of a key here", "write select( without the space")
        }
        _ if key.starts_with("map(") => {
            Reason::new("map( is part of a key here", "jq's map(.name) is [*].name")
        }
        _ if key.starts_with("has(") => Reason::new(
            "has( is part of a key here",
            "a condition goes into select, as in select(has(name))",
        ),
        _ if ["sort_by(", "unique_by(", "max_by(", "min_by("]
            .iter()
            .any(|it| key.starts_with(it)) =>
        {
            Reason::new("a pattern has no functions", "`sort --by PATH` orders an array")
        }
        _ if key.starts_with("del(") => {
            Reason::new("del( is part of a key here", "jq's del(.name) is `remove name`")
        }
        _ if pattern.text.contains('{') && (key.contains(": ") || key.ends_with(':')) => {
            let hint = "`get --fields 'a, new=b.c'` builds one, and `filter '{a,b}'` keeps keys";
            Reason::new("braces hold alternatives, and build no object", hint)
        }
        _ if key.contains('+') && !key.contains('(') => {
            Reason::new("+ is part of a key here", "any text in a key is *, as in user*")
        }
        _ => return None,
    })
}

/// Recognizes `(a|b)` and `(^a)`. `keys` are the steps joined again, because the parentheses may
/// contain the delimiter.
fn of_group(keys: &str) -> Option<Reason> {
    let (before, rest) = keys.split_once('(')?;
    let (inside, _) = rest.rsplit_once(')')?;
    let problem = "parentheses are part of a key here";
    if inside.contains(['^', '$', '*', '+', '?']) {
        Some(Reason::new(problem, format!("a regular expression is written [~{}]", quoted(inside))))
    } else if inside.contains('|') {
        let hint = format!("alternatives are written {{{}}}", inside.replace('|', ","));
        Some(Reason::new(problem, hint))
    } else {
        // `size (cm)` is a common key, but a whole step in parentheses is not.
        let hint = format!("a regular expression is written [~{}]", quoted(inside));
        (!before.ends_with(|char: char| char.is_alphanumeric() || char == ' '))
            .then(|| Reason::new(problem, hint))
    }
}

/// Recognizes jq's `a?`.
fn of_optional(step: &Selector) -> Option<Reason> {
    let Selector::Wildcard(wildcard) = step else { return None };
    let [key @ .., WildcardPart::One] = &wildcard.0[..] else { return None };
    (!key.is_empty() && key.iter().all(|part| matches!(part, WildcardPart::Char(_)))).then(|| {
        let written = wildcard.sample('?', "*");
        let key = written.strip_suffix('?').unwrap_or(&written);
        let hint = format!("what is missing is no error, so write {key}");
        Reason::new("? stands for one character", hint)
    })
}

/// Recognizes a last step that is a function in jq. It is not called for denies, where these are
/// ordinary keys.
fn of_function(key: &str) -> Option<Reason> {
    let hint = match key {
        "length" => {
            "`get --length users` counts the elements of users, as `find --count 'users[*]'` does"
        }
        "keys" => "`get --keys user` lists the keys of user, and `find 'user.*'` their paths",
        "to_entries" => "`get --fields '$key, $value' '*'` gives each member with its key",
        "add" => "there is no arithmetic; pipe the result to jq for that",
        _ => return None,
    };
    Some(Reason::new(format!("{key} is a key here"), hint))
}

fn of_condition_key(key: &str, is_query: bool) -> Option<Reason> {
    let has_connective = [" and ", " or ", "&&", "||"].iter().any(|it| key.contains(it));
    Some(match key {
        "@" => Reason::new("@ is a key here", "JSONPath's [?(@.id==1)] is [id=1]"),
        _ if key.starts_with('?') => {
            Reason::new("? stands for one character", "JMESPath's [?id==1] is [id=1]")
        }
        "length" if is_query => {
            Reason::new("length is a key here", "has(tags[2]) tests for three elements or more")
        }
        _ if key.contains('|') && !has_connective => Reason::new(
            "a condition has no pipe; | is part of a key",
            "jq's .name | test(\"^a\") is name~\"^a\"",
        ),
        _ if has_connective => Reason::new(
            format!("{} is one key", quoted(key)),
            "each side of a connective is a whole condition, as in has(a) and b=1",
        ),
        _ if key.starts_with("not ") => Reason::new(
            format!("{} is one key", quoted(key)),
            "a condition is negated as in not(a=1)",
        ),
        _ => return None,
    })
}

/// Recognizes a variable that is defined, but is used where variables are not replaced.
fn of_variable(steps: &str, options: &GlobOptions) -> Option<Reason> {
    let (name, _) =
        options.variables.iter().find(|(name, _)| steps.contains(&format!("${name}")))?;
    let hint = "a variable stands for a whole step, or a whole value without quotes";
    Some(Reason::new(format!("${name} is plain text here"), hint))
}
