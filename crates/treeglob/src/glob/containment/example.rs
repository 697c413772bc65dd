//! Searching for a counterexample: a node that passes one condition and fails another.
//!
//! The nodes are guesses. Each is tested with the real conditions, so a bad guess cannot give a
//! wrong answer.

use super::conditions::Assertion;
use crate::glob::condition::{Check, Condition, Test};
use crate::glob::selector::Selector;
use crate::value::ensure_stack;
use crate::{Map, Type, Value};

/// How many cases are tried.
const MAX_CASES: usize = 64;
/// A case with more checks than this, or a path with more steps, is not tried.
const MAX_CHECKS: usize = 200;
/// The key that is used where any key would do. Patterns are unlikely to name it.
const OTHER_KEY: &str = "\0";

/// One way to make an assertion true: some checks, each with the outcome that it must have.
type Outcomes<'c> = Vec<(&'c Check, bool)>;

/// Whether a node is found that passes one condition and fails the other.
pub(super) fn exists(passed: &Condition, failed: &Condition) -> bool {
    let cases = combined(&cases(Assertion::of(passed, true)), &cases(Assertion::of(failed, false)));
    cases.iter().map(build).any(|node| passed.passes(&node) && !failed.passes(&node))
}

/// Lists the ways to make an assertion true. This is its disjunctive normal form, cut off at the
/// limits.
fn cases(assertion: Assertion<'_>) -> Vec<Outcomes<'_>> {
    match assertion {
        Assertion::Check(check, passes) => vec![vec![(check, passes)]],
        Assertion::One(..) => assertion.parts().flat_map(cases).take(MAX_CASES).collect(),
        Assertion::Each(..) => {
            assertion.parts().fold(vec![Outcomes::new()], |all, part| combined(&all, &cases(part)))
        }
    }
}

fn combined<'c>(first: &[Outcomes<'c>], second: &[Outcomes<'c>]) -> Vec<Outcomes<'c>> {
    let pairs = first.iter().flat_map(|a| second.iter().map(move |b| (a, b)));
    let pairs = pairs.filter(|(a, b)| a.len() + b.len() <= MAX_CHECKS);
    pairs.take(MAX_CASES).map(|(a, b)| [&a[..], b].concat()).collect()
}

/// A node with a value at the path of each check that must pass, and nothing else.
fn build(case: &Outcomes<'_>) -> Value {
    let mut wanted: Vec<&Check> =
        case.iter().filter(|(_, passes)| *passes).map(|(check, _)| *check).collect();
    wanted.retain(|check| check.path.len() <= MAX_CHECKS);
    // Short paths go first, because a longer path replaces their value with a container.
    wanted.sort_by_key(|check| check.path.len());
    wanted.dedup_by(|a, b| a.path == b.path);
    let mut node = Value::Null;
    for check in wanted {
        let same_path = || case.iter().filter(|(other, _)| other.path == check.path);
        let suits = |value: &Value| {
            let text = value.scalar_text().unwrap_or_default();
            same_path().all(|(other, passes)| other.accepts(value.type_of(), text) == *passes)
        };
        let value = same_path().flat_map(|(other, _)| values_near(&other.test)).find(suits);
        put(&mut node, &check.path, value.unwrap_or_default());
    }
    node
}

/// Returns candidate values, of which some are likely to pass the test and some to fail it.
fn values_near(test: &Test) -> Vec<Value> {
    let mut values = vec![Value::Null, "".into()];
    match test {
        Test::Has => {}
        Test::Compare(_, scalar) => {
            let text = &scalar.text;
            values.extend([text.as_str().into(), format!("{text}\0").into()]);
            values.extend(text.parse::<Value>().ok().filter(|_| scalar.node_type != Type::String));
            if let Ok(number) = text.parse::<f64>() {
                let near = [1.0, -1.0, 1e-6, -1e-6].map(|distance| (number + distance).to_string());
                values.extend(near.iter().filter_map(|text| text.parse::<Value>().ok()));
            }
        }
        Test::Regex(regex) => {
            let stems = super::literal_prefixes(&regex.0).into_iter().take(8);
            values.extend(stems.flat_map(|stem| [format!("{stem}0").into(), stem.into()]));
        }
    }
    values
}

/// Puts a value at one path that the steps match, and creates the containers on the way.
fn put(node: &mut Value, steps: &[Selector], value: Value) {
    let [step, rest @ ..] = steps else { return *node = value };
    let key = match step {
        Selector::Deep | Selector::Select(_) => return put(node, rest, value),
        Selector::Indexes(indexes) => {
            if node.as_array().is_none() {
                *node = Vec::<Value>::new().into();
            }
            let index = indexes.index.0.min(MAX_CHECKS);
            let Some(array) = node.as_array_mut() else { return };
            let missing = array.len()..=index;
            array.extend(missing.map(|_| Value::Null));
            return ensure_stack(|| put(&mut array[index], rest, value));
        }
        Selector::Key(key) => key.to_string(),
        Selector::Digits(number) => number.to_string(),
        Selector::Wildcard(wildcard) => wildcard.sample('\0', OTHER_KEY),
        _ => OTHER_KEY.into(),
    };
    if node.as_object().is_none() {
        *node = Map::new().into();
    }
    let Some(map) = node.as_object_mut() else { return };
    let mut child = map.get(&key).cloned().unwrap_or_default();
    ensure_stack(|| put(&mut child, rest, value));
    map.insert(key.as_str(), child);
}
