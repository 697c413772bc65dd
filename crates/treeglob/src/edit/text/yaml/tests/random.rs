//! Random changes of random texts.

use fastrand::Rng;

use super::edit;
use super::texts::{Text, pick};
use crate::edit::change::{Action, Change, apply};
use crate::{Document, Edit, ErrorKind, Format, Glob, MoveOptions, Path, Value};

const SEEDS: u64 = 600;

#[rustfmt::skip]
const VALUES: &[&str] = &[
    "null", "1.50", r#""x""#, r#""no""#, r#""""#, r#""a, b: #""#, r#""x\ny\n""#, r#""\nx\n y""#, r#""x\n\n""#, "[]", "{}",
    "[1]", r#"[[1,2],{"a0":"x\n"}]"#, r#"{"a0":1}"#, r#"{"z":{"w":[1]},"<<":"x\ny"}"#,
];

fn add_changes(rng: &mut Rng, node: &Value, path: Path, rarity: usize, changes: &mut Vec<Change>) {
    let value = |rng: &mut Rng| pick(rng, VALUES).parse().unwrap();
    let mut push = |path: Path, action| changes.push(Change::new(path, action));
    match (rng.usize(..rarity), path.steps().last().map(|step| step.as_key())) {
        (0, _) => return push(path, Action::Set(value(rng))),
        (1 | 2, Some(_)) => return push(path, Action::Remove),
        (3, Some(Some(key))) => push(path.clone(), Action::Rename(format!("{key}, new"))),
        _ => {}
    }
    for count in 0..3 {
        let place = match node {
            _ if rng.usize(..rarity) > 1 => continue,
            Value::Array(array) => path.join(rng.usize(..=array.len())),
            Value::Object(_) => path.join(format!("new{count}")),
            _ => break,
        };
        push(place, Action::Insert(value(rng)));
    }
    for (step, child) in node.entries() {
        add_changes(rng, child, path.join(step), rarity, changes);
    }
}

fn is_within(path: &Path, outer: &Path) -> bool {
    path.steps().starts_with(outer.steps())
}

/// Returns whether the changes were made. They may be refused only where aliases stand in the way.
fn run(seed: u64, has_aliases: bool) -> bool {
    let mut rng = Rng::with_seed(seed);
    let Text { text, comments, anchors, .. } = Text::new(&mut rng, has_aliases);
    let mut meant = Format::Yaml.parse(&text).unwrap_or_else(|error| panic!("{error}\n{text}"));
    let (mut changes, rarity) = (Vec::new(), pick(&mut rng, &[6, 15, 40]));
    add_changes(&mut rng, &meant, Path::root(), rarity, &mut changes);
    // An addition of what is removed is a move.
    let removed = changes.iter().find(|change| change.action == Action::Remove);
    let moved = removed.and_then(|change| meant.get(&change.path)).filter(|_| rng.bool());
    let addition = changes.iter_mut().find(|change| matches!(change.action, Action::Insert(_)));
    if let Some((moved, addition)) = moved.zip(addition) {
        addition.action = Action::Insert(moved.clone());
    }
    let case = format!("seed {seed}\n{text}\n{changes:?}");
    let after = match edit(&text, changes.clone()) {
        Err(error) if error.kind() == ErrorKind::Conflict => {
            let reasons = ["still uses it", "is inherited", "would no longer be a mapping"];
            let has_reason = reasons.iter().any(|reason| error.message().contains(reason));
            assert!(has_reason && text.contains('*'), "{error}\n{case}");
            return false;
        }
        result => result.unwrap_or_else(|error| panic!("{error}\n{case}")),
    };
    for (comment, owner) in comments {
        let takes_it = |change: &Change| match change.action {
            Action::Remove => is_within(&owner, &change.path),
            Action::Set(_) => is_within(&owner, &change.path) && owner != change.path,
            _ => false,
        };
        let is_kept = after.matches(&comment).count() == 1;
        assert!(is_kept || changes.iter().any(takes_it), "{comment} is lost\n{case}\n{after}");
    }
    let is_seen_elsewhere = |change: &Change| {
        let touches = |anchor| is_within(&change.path, anchor) || is_within(anchor, &change.path);
        anchors.iter().any(|(anchor, _)| touches(anchor))
    };
    if !changes.iter().any(is_seen_elsewhere) {
        apply(&mut meant, changes).unwrap();
        assert_eq!(Format::Yaml.parse(&after).unwrap(), meant, "{case}\n{after}");
    }
    true
}

#[test]
fn changes_give_the_meant_value_and_keep_every_other_comment() {
    assert!((0..SEEDS).all(|seed| run(seed, false)));
}

#[test]
fn changes_among_aliases_are_made_or_refused_for_a_reason() {
    let made = (0..SEEDS).filter(|seed| run(*seed, true)).count();
    assert!(made >= 560, "only {made} of {SEEDS} edits were made");
}

#[test]
fn a_copy_has_the_value_of_its_source_and_takes_no_comment_away() {
    let everything = Glob::new("**").unwrap();
    let mut copies = 0;
    for seed in 0..SEEDS {
        let mut rng = Rng::with_seed(seed);
        let Text { text, comments, anchors, .. } = Text::new(&mut rng, seed % 2 == 0);
        let mut document = Document::parse(&text, Format::Yaml).unwrap();
        let mut meant = document.value().clone();
        let nodes: Vec<_> = everything.select(&meant).collect();
        let is_seen_elsewhere = |path| anchors.iter().any(|(anchor, _)| is_within(path, anchor));
        let objects = nodes
            .iter()
            .filter(|(path, node)| node.as_object().is_some() && !is_seen_elsewhere(path));
        let Some((parent, _)) = rng.choice(objects.collect::<Vec<_>>()) else { continue };
        let (from, to) =
            (rng.choice(&nodes).unwrap().0.to_string(), parent.join("new").to_string());
        let edit = Edit::copy_to(&Glob::new(&from).unwrap(), &to, &MoveOptions::new()).unwrap();
        let case = format!("seed {seed}: {from} to {to}\n{text}");
        document.apply(&edit).unwrap_or_else(|error| panic!("{error}\n{case}"));
        edit.apply(&mut meant).unwrap();
        assert_eq!(document.value(), &meant, "{case}");
        assert!(comments.iter().all(|(comment, _)| document.as_str().contains(comment)), "{case}");
        copies += 1;
    }
    assert!(copies >= 300, "only {copies} of {SEEDS} texts had a place for a copy");
}
