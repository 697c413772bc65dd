//! From YAML to YAML, a node keeps its tag and its meaning.

use treeglob::stream::{self, FilterOptions};
use treeglob::{Annotations, Document, Edit, Format, Glob, MergeInputs, MergeOptions, MoveOptions};
use treeglob::{Identity, ReadOptions, Reader, SetOptions, Value};

use crate::common::{for_seeds, written};
use crate::model::{Content, Node};

fn reader(text: &str, kept: Annotations) -> Reader<'_> {
    let options = ReadOptions::new().format(Some(Format::Yaml)).annotations(kept);
    Reader::new(text.as_bytes(), &options).unwrap()
}

fn filtered(list: &str, text: &str) -> String {
    let (glob, reader) = (Glob::new(list).unwrap(), reader(text, Annotations::None));
    written(Format::Yaml, |writer| stream::filter(&glob, reader, writer, &FilterOptions::new()))
}

fn merge(later: &str, kept: Annotations, options: &MergeOptions) -> Edit {
    let mut inputs = MergeInputs::new(options);
    inputs.add(reader(later, kept)).unwrap();
    inputs.into_edit()
}

fn edited(text: &str, edit: &Edit) -> String {
    let mut document = Document::parse(text, Format::Yaml).unwrap();
    document.apply(edit).unwrap_or_else(|error| panic!("{error} in\n{text}"));
    document.into()
}

/// Asserts that the edit gives `expected`, both in the old text and as a new document.
fn assert_gives(text: &str, edit: &Edit, expected: &Node) {
    let new = written(Format::Yaml, |writer| {
        stream::edit_to(edit, reader(text, Annotations::None), writer)
    });
    assert_eq!(new, expected.document(), "as a new document, from\n{text}");
    assert_eq!(filtered("*", &edited(text, edit)), expected.document(), "from\n{text}");
}

#[test]
fn a_new_document_has_the_tags_and_spellings_of_the_old() {
    for_seeds(200, |rng| {
        let node = Node::random_mapping(rng, 3);
        assert_eq!(filtered("*, !**.missing", &node.in_random_style(rng, "")), node.document());
    });
}

#[test]
fn merged_nodes_have_their_own_tags_and_spellings() {
    for_seeds(500, |rng| {
        let [first, later] = [(); 2].map(|()| Node::random_mapping(rng, 3));
        let edit =
            merge(&later.in_random_style(rng, "new"), Annotations::None, &MergeOptions::new());
        let text = first.in_random_style(rng, "old");
        assert_gives(&text, &edit, &first.merged(&later));
        assert!(!edited(&text, &edit).contains("new"));
    });
}

#[test]
fn comments_change_no_meaning() {
    for_seeds(500, |rng| {
        let [first, later] = [(); 2].map(|()| Node::random_mapping(rng, 3));
        let later_text = later.in_random_style(rng, "new");
        let edit = merge(&later_text, Annotations::Comments, &MergeOptions::new());
        let result = edited(&first.in_random_style(rng, "old"), &edit);
        assert_eq!(filtered("*", &result), first.merged(&later).document(), "{result}");
        let comments = |text: &str| {
            Vec::from_iter(text.lines().filter_map(|line| Some(line.split_once('#')?.1.to_owned())))
        };
        assert_eq!(comments(&edited("other: 1\n", &edit)), comments(&later_text));
    });
}

#[test]
fn a_node_that_is_copied_or_set_over_another_has_its_own_tag_or_none() {
    for_seeds(200, |rng| {
        let [target, source] = [(); 2].map(|()| Node::random_mapping(rng, 3));
        let text = target.in_random_style(rng, "");
        let mut expected = target;
        let (Content::Mapping(members), Content::Mapping(new)) =
            (&mut expected.content, &source.content)
        else {
            unreachable!()
        };
        members[0].1 = new[0].1.clone();
        let (glob, options) = (Glob::new("a").unwrap(), MoveOptions::new().overwrite(true));
        let value =
            reader(&source.in_random_style(rng, ""), Annotations::Meaning).into_value().unwrap();
        assert_gives(&text, &Edit::copy_from(&value, &glob, None, &options).unwrap(), &expected);
        let set = Edit::set_yaml(&glob, &new[0].1.flow(), &SetOptions::new()).unwrap();
        assert_eq!(filtered("*", &edited(&text, &set)), expected.document());
        let moved = Edit::move_to(&Glob::new("z[0]").unwrap(), "a", &options).unwrap();
        let Content::Mapping(members) = &mut expected.content else { unreachable!() };
        members.push(("z", Node { tag: None, content: Content::Sequence(Vec::new()) }));
        assert_gives(&format!("{text}z:\n- {}\n", new[0].1.flow()), &moved, &expected);
    });
}

#[test]
fn unusual_tags_and_keys_survive() {
    for (text, expected) in [
        ("a: !reset\nb: !GetAZs ''\n", None),
        ("a: !vault |\n  x\n  y\n", None),
        ("a: !!binary aGk=\nb: !!str 1\nc: !!set\n  x: null\n", None),
        ("!Root\na: 1\n", None),
        ("~: 1\n1.10: 2\ntrue: 3\n2024-01-02: 4\n!Ref k: 5\n[a, b]: 6\n", None),
        ("a: !Sub >-\n  1\n", Some("a: !Sub \"1\"\n")),
        ("a: &x !Ref A\nb: *x\n", Some("a: !Ref A\nb: !Ref A\n")),
        ("a: {<<: {on: 0644}}\n", Some("a:\n  on: 0644\n")),
        ("%TAG !u! tag:x.org,2011:\n---\na: !u!1 x\n", Some("a: !<tag:x.org,2011:1> x\n")),
        ("%TAG ! tag:x.org,2011:\n---\na: !b x\n", Some("a: !<tag:x.org,2011:b> x\n")),
        ("a: !<tag:x.org,2011:b> x\n", None),
    ] {
        assert_eq!(filtered(".", text), expected.unwrap_or(text));
    }
}

#[test]
fn a_program_that_does_not_ask_gets_no_annotated_node() {
    fn is_bare(value: &Value) -> bool {
        !matches!(value, Value::Annotated(_)) && value.entries().all(|(_, child)| is_bare(child))
    }
    let text = "a: !Ref A\nl: [{id: !Ref B, on: yes}]\n";
    let input = || reader(text, Annotations::None);
    assert!(is_bare(&input().into_value().unwrap()));
    assert!(!is_bare(&reader(text, Annotations::Meaning).into_value().unwrap()));
    written(Format::Yaml, |writer| {
        stream::map(input(), writer, |value| {
            assert!(is_bare(value));
            Ok(())
        })
    });
    let report = Edit::replace(&Glob::new("l").unwrap(), |node| Ok(is_bare(node).into()));
    assert_eq!(
        written(Format::Yaml, |writer| stream::edit_to(&report, input(), writer)),
        "a: !Ref A\nl: true\n"
    );

    let by =
        Identity::from_fn("l[*]".parse().unwrap(), |element| is_bare(element).then(|| 1.into()));
    let mut inputs = MergeInputs::new(&MergeOptions::new().by(vec![by]));
    inputs.add(input()).unwrap();
    assert!(inputs.values().iter().all(is_bare));
    let (edit, mut value) = (inputs.into_edit(), Value::Null);
    assert_eq!(edited(text, &edit), text);
    edit.apply(&mut value).unwrap();
    assert!(is_bare(&value));

    #[cfg(feature = "diff")]
    {
        let other = reader("a: !Sub A\n", Annotations::None);
        let diff = treeglob::Diff::of_inputs(input(), other, &Default::default()).unwrap();
        assert_eq!(diff.differences().len(), 2);
        assert!(is_bare(&diff.to_json_patch()));
    }
}

#[test]
fn a_value_is_no_larger_for_its_annotations() {
    assert_eq!(size_of::<Value>(), 4 * size_of::<usize>());
}
