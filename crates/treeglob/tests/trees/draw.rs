use treeglob::{DrawOptions, DrawStyle, Drawing, Format, ReadOptions, Reader, Result, Roots};
use treeglob::{Tree, TreeShape, Value, stream};

use crate::common::{AWKWARD, for_seeds, json, pick, value};

fn streamed(text: &str, format: Format, options: &DrawOptions) -> Result<String> {
    let reader = Reader::new(text.as_bytes(), &ReadOptions::new().format(Some(format)))?;
    let mut drawing = Vec::new();
    stream::draw(reader, options, &mut drawing)?;
    Ok(String::from_utf8(drawing).unwrap())
}

fn shaped(shape: TreeShape, text: &str) -> Result<String> {
    json(text).draw(&DrawOptions::new().shape(Some(shape)))
}

#[test]
fn tokens_are_drawn_as_their_values_are() {
    for_seeds(1500, |rng| {
        let options = DrawOptions::new()
            .depth(pick(rng, &[None, None, Some(0), Some(1), Some(2)]))
            .roots(pick(rng, &[None, Some(Roots::Bare)]))
            .color(rng.bool());
        let documents: Vec<Value> = (0..rng.usize(..3)).map(|_| value(rng, 4, AWKWARD)).collect();
        let text: String = documents.iter().map(|document| format!("{document}\n")).collect();
        let each: String = documents.iter().map(|one| one.draw(&options).unwrap()).collect();
        assert_eq!(streamed(&text, Format::Json, &options).unwrap(), each);
        let as_array = Value::from(documents).draw(&options).unwrap();
        assert_eq!(streamed(&text, Format::Jsonl, &options).unwrap(), as_array);
    });
}

#[test]
fn data_cannot_forge_a_line_or_drive_a_terminal() {
    let text = r#"{"a\n└─ b":"\u001b[2J\r\t\u007f\u009b\u2028\u202e\ud800 é\\"}"#;
    let drawn = "└─ a\\n└─ b: \\u001b[2J\\r\\t\\u007f\\u009b\\u2028\\u202e\\ud800 é\\\n";
    assert_eq!(streamed(text, Format::Json, &DrawOptions::new()).unwrap(), drawn);
    assert_eq!(shaped(TreeShape::Nested, r#"["a\nb",["\u0007"]]"#).unwrap(), "a\\nb\n└─ \\u0007\n");
    assert_eq!(Tree::new("\x1b").to_string(), "\\u001b\n");
}

#[test]
fn a_root_that_is_a_leaf_stands_alone() {
    for leaf in ["null", "1.50", "[]", "{}"] {
        assert_eq!(shaped(TreeShape::Data, leaf).unwrap(), format!("{leaf}\n"));
    }
}

#[test]
fn sorting_leaves_indexes_in_order_and_depth_marks_only_what_it_cuts() {
    let options = DrawOptions::new().sort(true).marks(DrawStyle::Plain.into());
    let numbers = (0..12).collect::<Value>().draw(&options).unwrap();
    assert!(numbers.ends_with("   [9]: 9\n   [10]: 10\n   [11]: 11\n"));
    let cut = json(r#"{"b":[1],"a b":{},"a":2}"#).draw(&options.depth(Some(1))).unwrap();
    assert_eq!(cut, "   a: 2\n   a b: {}\n   b …\n");
}

#[test]
fn a_value_of_the_wrong_shape_is_an_error_that_names_its_path() {
    for (shape, text, path) in [
        (TreeShape::Nested, r#"[["a"]]"#, "[0]"),
        (TreeShape::Nested, r#"["a",["b",[["c"]]]]"#, "[1][1][0]"),
        (TreeShape::Nested, r#"["a",{}]"#, "[1]"),
        (TreeShape::Nodes, r#"["a",{"name":"b"}]"#, "[1]"),
        (TreeShape::Nodes, r#"{"text":"a","children":[{"text":[]}]}"#, "children[0].text"),
        (TreeShape::Nodes, r#"[{"text":"a","children":"b"}]"#, "[0].children"),
    ] {
        assert_eq!(shaped(shape, text).unwrap_err().path().unwrap().to_string(), path);
    }
}

#[test]
fn broken_json_is_an_error_below_the_depth_too() {
    let options = DrawOptions::new().depth(Some(1));
    let error = streamed("{\"a\":\n[[tru]]}", Format::Json, &options).unwrap_err();
    assert_eq!(error.line(), Some(2));
}

#[test]
fn lines_are_made_when_they_are_asked_for() {
    let trees = [Tree::new(0).with_children((1..100).map(Tree::new))];
    let labelled = std::cell::Cell::new(0);
    let drawing = Drawing::new(&trees, |node| labelled.replace(labelled.get() + 1) + node.value());
    assert_eq!(drawing.lines().take(2).collect::<Vec<_>>(), ["└─ 0", "   ├─ 2"]);
    assert_eq!(labelled.get(), 2);
}
