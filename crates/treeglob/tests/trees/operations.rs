use fastrand::Rng;
use treeglob::{DrawOptions, ErrorKind, Marks, Placement, Tree, Value, Visit};

use crate::common::{for_seeds, json};
use crate::random_tree;

/// Each node's value is its place in pre-order.
fn numbered(rng: &mut Rng) -> Tree<usize> {
    let mut numbers = 0..;
    random_tree(rng, 4, &mut |_| numbers.next().unwrap())
}

/// Each value with its parent's, in pre-order.
fn edges(tree: &Tree<usize>) -> Vec<(usize, Option<usize>)> {
    tree.iter().map(|node| (*node.value(), node.parent().map(|up| *up.value()))).collect()
}

/// Whether a node of a numbered tree, or one above it, passes a test.
fn is_at_or_below(
    edges: &[(usize, Option<usize>)],
    id: usize,
    test: impl Fn(usize) -> bool,
) -> bool {
    std::iter::successors(Some(id), |id| edges[*id].1).any(test)
}

fn is(id: usize) -> impl Fn(Visit<'_, usize>) -> bool + Copy {
    move |node| *node.value() == id
}

#[test]
fn questions_see_nodes_in_pre_order_with_parent_and_depth() {
    let left = Tree::new(1).with_children([Tree::new(2), Tree::new(3)]);
    let tree = Tree::new(0).with_children([left.clone(), Tree::new(4)]);
    assert_eq!((tree.size(), tree.height()), (5, 2));
    assert!(tree.values().eq(&[0, 1, 2, 3, 4]));
    assert_eq!(tree.count(|node| node.depth() == 1), 2);
    assert!(tree.contains(is(4)) && !tree.contains(is(5)));
    assert_eq!(tree.find(|node| node.depth() > 0), Some(&left));
    assert_eq!(tree.find_parent(is(3)), Some(&left));
    assert_eq!(tree.find_parent(is(0)), None);
    assert_eq!(tree.fold(0, |digits, node| 10 * digits + node.depth()), 1221);
    assert_eq!(format!("{tree:?}"), "Tree(0 [1 [2, 3], 4])");
}

#[test]
fn tests_see_the_tree_as_it_was_before_the_change() {
    let mut tree = Tree::new(1).with_children([Tree::new(2).with_children([Tree::new(3)])]);
    let below_small = |node: Visit<'_, i32>| node.parent().is_some_and(|up| *up.value() < 10);
    tree.apply_where(below_small, |value| *value *= 10);
    assert!(tree.values().eq(&[1, 20, 30]));
}

#[test]
fn prune_keeps_every_other_node() {
    for_seeds(500, |rng| {
        let (tree, divisor) = (numbered(rng), rng.usize(2..9));
        let (all, rest) = (edges(&tree), rng.usize(..divisor));
        let goes = |id| id % divisor == rest;
        let mut expected = all.clone();
        expected.retain(|(id, _)| !is_at_or_below(&all, *id, goes));
        let pruned = tree.prune(|node| goes(*node.value()));
        assert_eq!(pruned.as_ref().map(edges).unwrap_or_default(), expected);
    });
}

#[test]
fn split_puts_each_node_in_one_of_its_parts() {
    for_seeds(500, |rng| {
        let tree = numbered(rng);
        let (all, at) = (edges(&tree), rng.usize(..=tree.size()));
        let (mut inside, outside): (Vec<_>, Vec<_>) =
            all.iter().copied().partition(|(id, _)| is_at_or_below(&all, *id, |id| id == at));
        if let Some((_, parent)) = inside.first_mut() {
            *parent = None;
        }
        let (rest, part) = tree.split(is(at));
        assert_eq!(rest.as_ref().map(edges).unwrap_or_default(), outside);
        assert_eq!(part.as_ref().map(edges).unwrap_or_default(), inside);
    });
}

#[test]
fn insert_puts_a_tree_in_its_place_and_keeps_every_other_node() {
    const NEW: usize = 1000;
    for_seeds(500, |rng| {
        let (before, new) = (numbered(rng), numbered(rng).map(|node| NEW + node.value()));
        let at = rng.usize(..before.size());
        for placement in [Placement::Below, Placement::Before, Placement::After] {
            let mut tree = before.clone();
            if let Err(error) = tree.insert(new.clone(), placement, is(at)) {
                assert_eq!((at, error.kind(), &tree), (0, ErrorKind::Conflict, &before));
                assert_ne!(placement, Placement::Below);
                continue;
            }
            let parent = tree.find_parent(is(NEW)).unwrap();
            let siblings: Vec<usize> = parent.children().iter().map(|node| *node.value()).collect();
            assert!(match placement {
                Placement::Before => siblings.windows(2).any(|pair| pair == [NEW, at]),
                Placement::After => siblings.windows(2).any(|pair| pair == [at, NEW]),
                _ => *parent.value() == at && siblings.last() == Some(&NEW),
            });
            assert_eq!(tree.split(is(NEW)), (Some(before.clone()), Some(new.clone())));
        }
    });
    let nowhere = Tree::new(0).insert(Tree::new(1), Placement::Below, is(7));
    assert_eq!(nowhere.unwrap_err().kind(), ErrorKind::Missing);
}

#[test]
fn signatures_are_equal_exactly_when_trees_are() {
    const IDS: &[&str] = &["a", "", "a\", \"a", "a\" [\"a", "]"];
    let mut rng = Rng::with_seed(0);
    let mut tree = || random_tree(&mut rng, 2, &mut |rng| IDS[rng.usize(..IDS.len())]);
    let trees: Vec<_> = (0..300).map(|_| tree()).collect();
    let signed: Vec<_> = trees.iter().map(|tree| (tree, tree.signature(Visit::value))).collect();
    for (a, of_a) in &signed {
        signed.iter().for_each(|(b, of_b)| assert_eq!(a == b, of_a == of_b, "{a:?} {b:?}"));
    }
}

#[test]
fn a_value_comes_back_from_its_tree_as_it_was() {
    let text = r#"{"kids":[{"n":1.0,"kids":[]},"leaf",{"kids":null},{"kids":[{}],"z":0}],"a":1}"#;
    let tree = Tree::from_value(json(text), "kids").unwrap();
    assert_eq!(tree.size(), 6);
    assert_eq!(tree.into_value("kids").to_string(), text);
    let error = Tree::from_value(json(r#"{"kids":[{"kids":3}]}"#), "kids").unwrap_err();
    assert_eq!(error.path().unwrap().to_string(), "kids[0].kids");
}

#[test]
fn a_tree_100_000_levels_deep_overflows_nothing() {
    const LAST: usize = 99_999;
    let chain =
        (0..LAST).rev().fold(Tree::new(LAST), |below, id| Tree::new(id).with_children([below]));
    assert_eq!((chain.size(), chain.height()), (LAST + 1, LAST));
    assert_eq!(chain.signature(|_| "").matches('[').count(), LAST);
    assert!(format!("{chain:#?}").contains("99998 [99999]]"));

    let mut copy = chain.clone();
    copy.insert(Tree::new(0), Placement::After, is(LAST)).unwrap();
    assert!(
        copy != chain
            && copy.clone().prune(|node| node.depth() > 0 && is(0)(node)).unwrap() == chain
    );
    copy.apply(|value, _, depth| *value = depth);
    assert_eq!(copy.split(is(LAST / 2)).1.unwrap().height(), LAST - LAST / 2);

    let no_indent = DrawOptions::new().marks(Marks::new("+", "+", "", ""));
    assert_eq!(chain.draw().options(&no_indent).lines().last().unwrap(), "+99999");
    let value: Value = chain.into_value("children");
    assert_eq!(value.draw(&no_indent).unwrap().lines().last(), Some("+[0]: 99999"));
    assert_eq!(Tree::from_value(value, "children").unwrap().height(), LAST);
}
