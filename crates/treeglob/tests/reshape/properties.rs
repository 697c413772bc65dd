//! What holds for all values, checked against the json-patch crate and a naive merge.

use fastrand::Rng;
use treeglob::{ArrayMerge, CollapseOptions, DiffOptions, Document, Edit, Format, Glob, Identity};
use treeglob::{Map, MergeOptions, Template, Value};

use crate::common::{AWKWARD, PLAIN, for_seeds, json, pick, value};

fn foreign(value: &Value) -> serde_json::Value {
    serde_json::from_str(&value.to_string()).unwrap()
}

/// The value as serde_json would leave it, which rounds long numbers.
fn rounded(value: &Value) -> Value {
    json(&foreign(value).to_string())
}

fn patched(old: &Value, patch: &Value) -> Value {
    let patch: json_patch::Patch = serde_json::from_value(foreign(patch)).unwrap();
    let mut document = foreign(old);
    json_patch::patch(&mut document, &patch).unwrap();
    json(&document.to_string())
}

/// A value that has much in common with `old`.
fn varied(rng: &mut Rng, old: &Value, words: &[&str]) -> Value {
    match old {
        _ if rng.u8(..10) == 0 => value(rng, 2, words),
        Value::Array(array) => {
            let mut array: Vec<_> = array.iter().map(|each| varied(rng, each, words)).collect();
            array.retain(|_| rng.u8(..6) > 0);
            while rng.u8(..3) == 0 {
                array.insert(rng.usize(..=array.len()), value(rng, 2, words));
            }
            if rng.u8(..6) == 0 {
                rng.shuffle(&mut array);
            }
            array.into()
        }
        Value::Object(map) => {
            let mut map: Map = map.iter().map(|(k, each)| (k, varied(rng, each, words))).collect();
            map.retain(|_, _| rng.u8(..6) > 0);
            map.extend(rng.bool().then(|| (pick(rng, words), value(rng, 2, words))));
            map.into()
        }
        scalar => scalar.clone(),
    }
}

fn relatives<const N: usize>(rng: &mut Rng, words: &[&str]) -> [Value; N] {
    let ancestor = value(rng, 4, words);
    std::array::from_fn(|_| varied(rng, &ancestor, words))
}

#[test]
fn a_json_patch_turns_the_first_value_into_the_second() {
    for_seeds(1200, |rng| {
        let words = pick(rng, &[PLAIN, AWKWARD, &["~", "~1", "/", "-", ""]]);
        let [old, new] = relatives(rng, words);
        let diff = old.diff(&new, &DiffOptions::new());
        assert_eq!(diff.is_empty(), old == new);
        assert_eq!(patched(&old, &diff.to_json_patch()), rounded(&new));
        for difference in diff.differences() {
            for (side, whole) in [(difference.before(), &old), (difference.after(), &new)] {
                assert!(side.is_none_or(|(path, node)| whole.get(path) == Some(node)));
            }
        }
    });
}

#[test]
fn a_patch_that_ignores_nodes_still_gives_all_the_others() {
    for_seeds(600, |rng| {
        let [old, new] = relatives(rng, PLAIN);
        let glob = Glob::new(pick(rng, &["**.a", "*.{b,c}", "**.ab, b"])).unwrap();
        let diff = old.diff(&new, &DiffOptions::new().ignore(Some(glob.clone())));
        let rest = |mut value: Value| {
            Edit::remove(&glob).apply(&mut value).unwrap();
            value
        };
        assert_eq!(rest(patched(&old, &diff.to_json_patch())), rest(rounded(&new)));
    });
}

#[test]
fn one_inserted_element_is_one_difference() {
    for_seeds(1000, |rng| {
        let old: Vec<Value> = (0..rng.usize(..60)).map(|_| value(rng, 1, &["a"])).collect();
        let mut new = old.clone();
        new.insert(rng.usize(..=old.len()), value(rng, 1, &["a"]));
        let (old, new) = (Value::from(old), Value::from(new));
        assert_eq!(old.diff(&new, &DiffOptions::new()).differences().len(), 1);
        assert_eq!(new.diff(&old, &DiffOptions::new()).differences().len(), 1);
    });
}

#[test]
fn merge_patches_agree_with_rfc_7386() {
    for_seeds(1200, |rng| {
        let [mut ours, patches @ ..] = relatives::<4>(rng, PLAIN);
        let (patches, mut theirs) = (&patches[..rng.usize(1..=3)], foreign(&ours));
        patches.iter().for_each(|patch| json_patch::merge(&mut theirs, &foreign(patch)));
        ours.merge_all(patches, &MergeOptions::new().merge_patch(true)).unwrap();
        assert_eq!(rounded(&ours), json(&theirs.to_string()));
    });
}

#[derive(Clone, Copy, Debug)]
struct Rules {
    arrays: ArrayMerge,
    keep_first: bool,
    is_keyed: bool,
}

impl Rules {
    fn random(rng: &mut Rng) -> Self {
        let is_keyed = rng.u8(..3) == 0;
        let arrays = if is_keyed { "concat" } else { pick(rng, ArrayMerge::NAMES) };
        Self { arrays: arrays.parse().unwrap(), keep_first: rng.bool(), is_keyed }
    }

    fn options(self) -> MergeOptions {
        let by = self.is_keyed.then(|| Identity::key("**[*]".parse().unwrap(), "a").unwrap());
        MergeOptions::new().arrays(self.arrays).keep_first(self.keep_first).by(Vec::from_iter(by))
    }

    fn merge_naively(self, earlier: &mut Value, later: &Value) {
        match (earlier, later) {
            (Value::Object(earlier), Value::Object(later)) => {
                for (key, later) in later {
                    match earlier.get_mut(key) {
                        Some(earlier) => self.merge_naively(earlier, later),
                        None => _ = earlier.insert(key, later.clone()),
                    }
                }
            }
            (Value::Array(earlier), Value::Array(later)) if self.arrays != ArrayMerge::Replace => {
                for (index, later) in later.iter().enumerate() {
                    let is_same = |each: &Value| later.has("a") && each.get("a") == later.get("a");
                    let place = match self.arrays {
                        _ if self.is_keyed => earlier.iter().position(is_same),
                        ArrayMerge::Union if earlier.contains(later) => continue,
                        ArrayMerge::Index => Some(index).filter(|index| *index < earlier.len()),
                        _ => None,
                    };
                    match place {
                        Some(place) => self.merge_naively(&mut earlier[place], later),
                        None => earlier.push(later.clone()),
                    }
                }
            }
            _ if self.keep_first => {}
            (earlier, later) => *earlier = later.clone(),
        }
    }
}

#[test]
fn merging_in_one_pass_equals_merging_naively_one_by_one() {
    for_seeds(2000, |rng| {
        let ([mut ours, later @ ..], rules) = (relatives::<4>(rng, PLAIN), Rules::random(rng));
        let mut naive = ours.clone();
        later.iter().for_each(|later| rules.merge_naively(&mut naive, later));
        ours.merge_all(&later, &rules.options()).unwrap();
        assert_eq!(ours.to_string(), naive.to_string(), "{rules:?}");
    });
}

#[test]
fn merging_into_text_equals_merging_values() {
    for_seeds(600, |rng| {
        let [mut earlier, later] =
            relatives(rng, PLAIN).map(|each| Value::from(Map::from_iter([("k", each)])));
        let options = Rules::random(rng).options().merge_patch(rng.u8(..4) == 0);
        let is_yaml = rng.bool() && cfg!(feature = "yaml");
        let format = if is_yaml { Format::Yaml } else { Format::Json };
        let mut document = Document::parse(format.print(&earlier).unwrap(), format).unwrap();
        earlier.merge(&later, &options).unwrap();
        document.apply(&Edit::merge([later], &options)).unwrap();
        assert_eq!(rounded(document.value()), rounded(&earlier));
    });
}

#[test]
fn aligning_changes_only_the_order_and_can_restore_it() {
    for_seeds(500, |rng| {
        let [original, other] = relatives(rng, PLAIN);
        let mut value = original.clone();
        value.sort_keys();
        value.align(&other);
        assert_eq!(value, original);
        value.align(&original);
        assert_eq!(value.to_string(), original.to_string());
    });
}

#[test]
fn no_depth_overflows_the_stack() {
    let nested = |leaf: &str| {
        (0..5_000).fold(Value::from(leaf), |inner, _| Map::from_iter([("a", vec![inner])]).into())
    };
    let (mut old, new) = (nested("{{x}}"), nested("y"));
    assert!(!old.contains(&new));
    assert_eq!(old.diff(&new, &DiffOptions::new()).differences().len(), 1);
    assert_eq!(Template::new(old.clone()).unwrap().render(&json(r#"{"x":"y"}"#)).unwrap(), new);
    old.align(&new);
    old.collapse(&CollapseOptions::new());
    old.merge(&new, &MergeOptions::new().arrays(ArrayMerge::Index)).unwrap();
    assert_eq!(old, new);
}
