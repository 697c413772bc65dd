//! Merging and setting where one key stands for several elements or lines.

use treeglob::{Document, Edit, Format, Identity, MergeOptions};

use crate::common::json;
use crate::{assert_edits, edit_with, options};

const ONE: &str = "<p><d><i>x</i></d></p>";
const TWO: &str = "<p><d><i>x</i></d><d><i>z</i></d></p>";

/// Merges XML by the key `i`, which must give no warning.
#[track_caller]
fn merged_by(elements: &str, first: &str, later: &[&str]) -> String {
    let by = Identity::key(elements.parse().unwrap(), "i").unwrap();
    let later = later.iter().map(|text| Format::Xml.parse(text).unwrap());
    let edit = Edit::merge(later, &MergeOptions::new().by(vec![by]));
    let mut document = Document::parse(first, Format::Xml).unwrap();
    document.apply(&edit).unwrap();
    assert!(edit.warnings().is_empty(), "{:?}", edit.warnings());
    document.into()
}

#[test]
fn a_single_element_that_meets_an_array_is_an_array_of_one() {
    assert_edits(
        &options(Format::Xml),
        &[
            (
                "<p><d>1</d><d>2</d></p>",
                r#"merge {"p":{"d":3}}"#,
                "<p><d>1</d><d>2</d><d>3</d></p>",
            ),
            (
                "<p><d>1<!--c--></d></p>",
                r#"merge {"p":{"d":[2,3]}}"#,
                "<p><d>1<!--c--></d><d>2</d><d>3</d></p>",
            ),
            ("<p><d>1</d></p>", r#"merge {"p":{"d":2}}"#, "<p><d>2</d></p>"),
            ("<p><d>1</d><d>2</d></p>", r#"patch {"p":{"d":3}}"#, "<p><d>3</d></p>"),
        ],
    );
}

#[test]
fn single_elements_merge_by_their_identity() {
    let with_v = "<p><d><i>x</i><v>2</v></d></p>";
    let both = "<p><d><i>x</i><v>2</v></d><d><i>z</i></d></p>";
    let z = "<p><d><i>z</i></d></p>";
    for elements in ["p.d[*]", "**[*]"] {
        assert_eq!(merged_by(elements, TWO, &[with_v]), both);
        assert_eq!(merged_by(elements, with_v, &[TWO]), both);
        assert_eq!(merged_by(elements, ONE, &[with_v]), with_v);
        assert_eq!(merged_by(elements, ONE, &[z]), TWO);
        assert_eq!(merged_by(elements, "<p/>", &[ONE, z, with_v]), both);
    }
    // The root cannot be repeated, whatever its identity.
    let root = |id: &str| ONE.replace("<p>", &format!("<p><i>{id}</i>"));
    assert_eq!(merged_by("**[*]", &root("1"), &[&root("2")]), root("2"));
}

#[test]
fn a_path_into_repeated_elements_needs_an_index() {
    let mut document = Document::parse(TWO, Format::Xml).unwrap();
    let merge = |later| Edit::merge([json(later)], &MergeOptions::new().expand(true));
    assert!(document.apply(&merge(r#"{"p.d.i":1}"#)).is_err());
    document.apply(&merge(r#"{"p.d[1].i":1}"#)).unwrap();
    assert_eq!(document.as_str(), TWO.replace('z', "1"));
}

#[test]
fn a_merged_scalar_keeps_the_members_of_a_node() {
    let cases = [("a.b.c=1\n", r#"merge {"a":{"b":2}}"#, "a.b.c=1\na.b=2\n")];
    assert_edits(&options(Format::Properties), &cases);
    assert_edits(&options(Format::Xml), &[(ONE, r#"merge {"p":{"d":""}}"#, ONE)]);
    let later = [r#"{"a":{"b":1}}"#, r#"{"a":2}"#, r#"{"a":{"c":3}}"#].map(json);
    for first in ["", "a=0\n"] {
        let mut document = Document::parse(first, Format::Properties).unwrap();
        document.apply(&Edit::merge(later.clone(), &MergeOptions::new())).unwrap();
        assert_eq!(*document.value(), json(r#"{"a":{"$text":2,"b":1,"c":3}}"#));
    }
}

#[test]
fn replacing_several_lines_or_elements_by_one_gets_a_warning() {
    let hints = |format, text, words| -> Vec<String> {
        let warnings = edit_with(&options(format), text, words).unwrap().1;
        warnings.iter().map(|warning| warning.hint().unwrap().into()).collect()
    };
    for words in ["set log 1", r#"merge {"log":[1]}"#] {
        assert_eq!(hints(Format::Properties, "log.file=a", words), ["to keep them, set log.$text"]);
    }
    assert!(hints(Format::Properties, "log.file=a", "set log.$text 1").is_empty());
    assert_eq!(hints(Format::Xml, TWO, "set **.d 3"), ["to set each of them, use p.d[*]"]);
    assert!(hints(Format::Xml, TWO, "set **.d[*] 3").is_empty());
}
