use treeglob::{ErrorKind, Format, Glob, XmlOptions};

use crate::common::json;
use crate::{
    assert_edits, assert_invalid, assert_reads, assert_refused, edit_with, options,
    warnings_of_rewriting,
};

#[test]
fn elements_attributes_and_text_become_members() {
    assert_reads(
        &options(Format::Xml),
        &[
            ("<?xml version='1.0'?>\n<!-- c --><a/>", r#"{"a":""}"#),
            (
                "<a x:k='1' l=\"a\nb&#10;\"> t </a>",
                r#"{"a":{"@x:k":1,"@l":"a b\n","$text":" t "}}"#,
            ),
            (
                "<a>\n <b>1.0</b>\n <c>\n </c>\n <b>007</b>\n</a>",
                r#"{"a":{"b":[1.0,"007"],"c":""}}"#,
            ),
            ("<a>\n x <b/> y\n</a>", r#"{"a":{"$text":"x  y","b":""}}"#),
            ("<a>&lt;<!-- c -->\n<![CDATA[&lt;\n]]></a>", r#"{"a":"<\n&lt;\n"}"#),
            ("<!DOCTYPE a [<!ENTITY e 'x&f;'><!ENTITY f 'y'>]><a>&e;</a>", r#"{"a":"xy"}"#),
        ],
    );
}

#[test]
fn listed_elements_are_always_arrays() {
    let listing =
        |list| options(Format::Xml).xml(XmlOptions::new().lists(Some(Glob::new(list).unwrap())));
    let text = "<a k='1'><b><c>1</c></b></a>";
    for list in ["a.b, a.b.c", "a.b, a.b[*].c", "**.{b,c}", "**"] {
        assert_reads(&listing(list), &[(text, r#"{"a":{"@k":1,"b":[{"c":[1]}]}}"#)]);
    }
    assert_edits(
        &listing("**.c"),
        &[(text, "append a.b.c 2", "<a k='1'><b><c>1</c><c>2</c></b></a>")],
    );
}

#[test]
fn malformed_xml_is_an_error_with_its_place() {
    assert_invalid(
        Format::Xml,
        &[
            ("<a>\n<secret></a>", (2, 9), "start tag on line 2"),
            ("<a>\n <b>secret", (2, 2), "not closed"),
            ("<a k='1' k='secret'/>", (1, 10), "repeated"),
            ("<a k=secret/>", (1, 6), "expected a quote"),
            ("<a>x & secret</a>", (1, 6), "not a valid reference"),
            ("<a>&secret;</a>", (1, 4), "not declared"),
            ("<a/><secret/>", (1, 5), "one root element"),
            ("<!DOCTYPE a [<!ENTITY e SYSTEM 'secret'>]>\n<a>&e;</a>", (2, 4), "external"),
            ("<!DOCTYPE a [<!ENTITY e '<secret/>'>]>\n<a>&e;</a>", (2, 4), "markup"),
            ("<!DOCTYPE a [<!ENTITY e '&#60;secret/>'>]>\n<a>&e;</a>", (2, 4), "markup"),
            ("<a>&#xFFFD;&#xD800;</a>", (1, 12), "not a valid reference"),
            (" ", (1, 2), "expected an element"),
        ],
    );
}

#[test]
fn depth_and_the_expansion_of_entities_are_limited() {
    let nested = |depth| "<a>".repeat(depth) + &"</a>".repeat(depth);
    assert!(edit_with(&options(Format::Xml), &nested(1000), "set **.a.a.a 1").is_ok());
    let entity = |at| format!("<!ENTITY e{at} '{}'>", format!("&e{};", at - 1).repeat(10));
    let entities = String::from_iter((1..10).map(entity));
    let bomb = |first| format!("<!DOCTYPE a [<!ENTITY e0 '{first}'>{entities}]>\n<a>&e9;</a>");
    for (text, place) in
        [(nested(1001), (1, 3001)), (bomb("x"), (2, 4)), (bomb(""), (2, 4)), (bomb("&e9;"), (2, 4))]
    {
        let error = Format::Xml.parse(&text).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Limit);
        assert_eq!(error.line().zip(error.column()), Some(place));
    }
}

#[test]
fn text_and_attributes_change_in_place() {
    assert_edits(
        &options(Format::Xml),
        &[
            ("<a k='1'>x</a>", r#"set a "</a><b>""#, "<a k='1'>&lt;/a&gt;&lt;b&gt;</a>"),
            ("<a k='1'/>", r#"set a.@k "' l='\n""#, "<a k='&apos; l=&apos;&#10;'/>"),
            ("<a k='1'\n   l='2'/>", "set a.@m 3", "<a k='1'\n   l='2'\n   m='3'/>"),
            ("<a k='1' l='2'/>", "remove a.@k", "<a l='2'/>"),
            ("<a><b>1</b><b/></a>", "set a.b[*].@k 2", "<a><b k=\"2\">1</b><b k=\"2\"/></a>"),
            ("<a><b /></a>", "set a.b 1", "<a><b>1</b></a>"),
            ("<a><![CDATA[x]]></a>", r#"set a "<""#, "<a><![CDATA[<]]></a>"),
            ("<a><![CDATA[x]]></a>", r#"set a "]]>""#, "<a>]]&gt;</a>"),
            ("<a>x<!-- c -->y</a>", "set a 1", "<a>1<!-- c --></a>"),
            ("<a k='1'><b>2</b></a>", "move a.@k a.k", "<a><b>2</b><k>1</k></a>"),
            ("<a k='1'><b>2</b></a>", "move a z", "<z k='1'><b>2</b></z>"),
            ("<a><b k='1'>x</b></a>", r#"merge {"a":{"b":2}}"#, "<a><b k='1'>2</b></a>"),
        ],
    );
}

#[test]
fn elements_come_and_go_with_their_lines() {
    let list = "<a>\n\t<b>1</b> <!-- c -->\n\t<c/>\n\t<b>2</b>\n</a>\n";
    assert_edits(
        &options(Format::Xml),
        &[
            (list, "remove a.b[0]", "<a>\n\t<c/>\n\t<b>2</b>\n</a>\n"),
            (list, "remove a.*", "<a>\n</a>\n"),
            (list, "insert a.b[1] 3", &list.replace("\t<c/>", "\t<b>3</b>\n\t<c/>")),
            (list, "insert a.b[0] 3", &list.replace("<a>", "<a>\n\t<b>3</b>")),
            (
                list,
                "set a.c.d.e 3",
                &list.replace("<c/>", "<c>\n\t\t<d>\n\t\t\t<e>3</e>\n\t\t</d>\n\t</c>"),
            ),
            (list, "set a.b [1]", &list.replace("\t<b>2</b>\n", "")),
            ("<a>\n  <!-- c -->\n</a>", "set a.b 1", "<a>\n  <!-- c -->\n  <b>1</b>\n</a>"),
            ("<p>x <b>y</b> z</p>", "remove p.b", "<p>x  z</p>"),
            (
                "<a>\n  <b>\n    <x/><!-- c --><y/><x/>\n  </b>\n  <c/>\n</a>",
                "move a.b a.c.d",
                "<a>\n  <c>\n    <d>\n      <x/><!-- c --><y/><x/>\n    </d>\n  </c>\n</a>",
            ),
        ],
    );
}

#[test]
fn what_xml_cannot_hold_is_refused() {
    let cases = [
        ("set b 1", "one root element"),
        (r#"set a["b><c"] 1"#, "valid name"),
        ("set a.@k [1]", "container"),
        ("set a.b [[1]]", "array in an array"),
        (r#"set a.b "\u0001""#, "control character"),
        ("remove a.@xmlns:x", "prefix"),
    ];
    assert_refused(&options(Format::Xml), "<a xmlns:x='u' x:l='1'/>", &cases);
}

#[test]
fn an_edit_warns_if_an_old_value_stays_in_an_entity() {
    let text = "<!DOCTYPE a [<!ENTITY e 'x'>]><a k='1'><b>&e;</b></a>";
    let count = |words| edit_with(&options(Format::Xml), text, words).unwrap().1.len();
    assert_eq!(["set a.@k 2", "set a.b 2"].map(count), [0, 1]);
}

#[test]
fn new_documents_are_indented() {
    let value = json(r#"{"a":{"b":[1,null],"@k":"\"","c":{"$text":" x","d":{}},"e":[]}}"#);
    let text = "<a k=\"&quot;\">\n  <b>1</b>\n  <b/>\n  <c>&#32;x<d/></c>\n</a>\n";
    assert_eq!(Format::Xml.print(&value).unwrap(), text);
}

#[test]
fn a_new_document_warns_if_its_content_changes_its_order() {
    let count = |text| warnings_of_rewriting(Format::Xml, text).len();
    assert_eq!(["<a>x<b/><b/></a>", "<a><b/>x</a>", "<a><b/><c/><b/></a>"].map(count), [0, 1, 1]);
}

#[test]
fn new_text_suits_the_declared_encoding() {
    let xml = |root| format!("<?xml version='1.0' encoding='ISO-8859-1'?>{root}");
    let old = xml("<a k='1'><![CDATA[x]]></a>");
    let new = xml("<a k='&#233;'>&#233;</a>");
    assert_edits(&options(Format::Xml), &[(&old, r#"set a.* "é""#, &new)]);
    assert_refused(&options(Format::Xml), &old, &[(r#"set a["é"] 1"#, "not be valid")]);
}

#[test]
#[cfg(feature = "encoding")]
fn a_file_is_read_and_edited_in_its_declared_encoding() {
    let xml = |root: &[u8]| [b"<?xml version='1.0' encoding='windows-1251'?>", root].concat();
    let old = xml(b"<a>\xC8</a>");
    let reader = || treeglob::Reader::new(&old[..], &treeglob::ReadOptions::new()).unwrap();
    assert_eq!(reader().into_value().unwrap(), json(r#"{"a":"И"}"#));
    let mut new = Vec::new();
    treeglob::stream::edit(&crate::words::edit(r#"set a.@k "р""#), reader(), &mut new).unwrap();
    assert_eq!(new, xml(b"<a k=\"\xF0\">\xC8</a>"));
}
