use treeglob::{ErrorKind, Glob, GlobOptions, Map, Path, Value};

use crate::common::naive::List;
use crate::common::{AWKWARD, PLAIN, for_seeds, json, pick, value};

/// The node with only those below it for which `stays` holds, or for something below which it does.
fn sifted(node: &Value, path: &Path, stays: &impl Fn(&Path) -> bool) -> Option<Value> {
    let children = node
        .entries()
        .filter_map(|(step, child)| Some((step.clone(), sifted(child, &path.join(step), stays)?)));
    let children: Vec<_> = children.collect();
    (stays(path) || !children.is_empty() || path.is_empty()).then(|| match node {
        Value::Array(_) => children.into_iter().map(|(_, child)| child).collect(),
        Value::Object(_) => {
            Map::from_iter(children.iter().map(|(step, v)| (step.as_key().unwrap(), v.clone())))
                .into()
        }
        scalar if stays(path) => scalar.clone(),
        _ => Value::Null,
    })
}

#[test]
fn the_matcher_agrees_with_a_naive_reading_of_the_rules() {
    for_seeds(6000, |rng| {
        let list = pick(
            rng,
            &[List::decidable, List::decidable_with_conditions, List::decidable_with_conditions],
        )(rng);
        let document = value(rng, 4, PLAIN);
        let (glob, verdicts) = (Glob::new(&list.to_string()).unwrap(), list.judge(&document));
        let selected: Vec<_> = verdicts.iter().filter(|node| node.2).map(|node| &node.0).collect();
        let found: Vec<_> = glob.select(&document).map(|(path, _)| path).collect();
        assert_eq!(Vec::from_iter(&found), selected, "{list} on {document}");

        let allowed = |path: &Path| verdicts.iter().any(|node| node.1 && node.0 == *path);
        let root = Path::root();
        assert_eq!(Some(glob.filter(&document)), sifted(&document, &root, &allowed), "{list}");
        let rest = sifted(&document, &root, &|path| !allowed(path));
        assert_eq!(Some(glob.remove(&document)), rest, "{list} on {document}");

        let mut line = Vec::new();
        glob.filter_json(document.to_string().as_bytes(), &mut line).unwrap();
        assert_eq!(line.is_empty(), list.turns_away(&document), "{list} on {document}");
    });
}

#[test]
fn the_order_of_a_list_does_not_matter() {
    for_seeds(500, |rng| {
        let (mut patterns, document) = (List::random(rng).patterns(), value(rng, 4, PLAIN));
        let before = Glob::new(&patterns.join(",")).unwrap();
        rng.shuffle(&mut patterns);
        let after = Glob::new(&patterns.join("\n")).unwrap();
        assert_eq!(before.filter(&document).to_string(), after.filter(&document).to_string());
        assert!(before.get(&document).eq(after.get(&document)));
    });
}

#[test]
fn escaped_text_stands_for_itself() {
    let document: Value = Map::from_iter(AWKWARD.iter().map(|key| (key, *key))).into();
    for key in AWKWARD {
        let glob = Glob::new(&Glob::escape(key)).unwrap();
        assert_eq!(Vec::from_iter(glob.select_values(&document)), [&Value::from(*key)], "{glob}");
    }
}

#[test]
fn any_text_compiles_or_is_a_mistake_in_the_pattern() {
    let marks = [
        "*", "**", ".", "[", "]", "{", "}", ",", "!", "\\", "\"", "=", "~", ":", "-", "1", "a",
        "é", " ",
    ];
    let document = json(r#"{"a": [1, {"a": "é"}], "1": {}}"#);
    for_seeds(5000, |rng| {
        let list: String = (0..rng.usize(..9)).map(|_| pick(rng, &marks)).collect();
        match Glob::new(&list) {
            Ok(glob) => assert!(glob.filter(&document).as_object().is_some()),
            Err(error) => assert_eq!(error.kind(), ErrorKind::Pattern, "{list}"),
        }
    });
}

#[test]
fn a_slip_that_would_switch_a_deny_off_is_a_mistake() {
    for list in [
        "* !password",
        "*\u{a0}!password",
        "*,\u{2003}!password",
        "*, \u{200b}!password",
        "*, a.!password",
        "*, !password # why",
        r#"*, !"password""#,
        r#"*, ![user."role"=admin]"#,
    ] {
        let error = Glob::with_options(list, &GlobOptions::new().comments(true)).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Pattern, "{list}");
    }
}

#[test]
fn pasted_white_space_leaves_a_deny_in_force() {
    for space in ['\u{a0}', '\u{feff}', '\u{85}', '\u{c}'] {
        let list = "_._\n_# c\n_!_a_,_!{_b_,_c_}_".replace('_', &space.to_string());
        let glob = Glob::with_options(&list, &GlobOptions::new().comments(true)).unwrap();
        assert_eq!(glob.filter(&json(r#"{"a": 1, "b": 2, "c": 3, "d": 4}"#)), json(r#"{"d": 4}"#));
    }
}

#[test]
fn a_pattern_with_more_states_than_are_remembered_still_matches() {
    let glob = Glob::new(&format!("**.a{}", ".*".repeat(20))).unwrap();
    for_seeds(400, |rng| {
        let keys: Vec<_> = (0..60).map(|_| pick(rng, &["a", "b"])).collect();
        let wrap = |inner: Value, key: &&str| Map::from_iter([(key, inner)]).into();
        let document = keys.iter().rev().fold(Value::Null, wrap);
        let depths: Vec<_> = glob.select(&document).map(|(path, _)| path.len()).collect();
        assert_eq!(depths, Vec::from_iter((21..=60).filter(|depth| keys[depth - 21] == "a")));
    });
}
