use treeglob::{Result, Template};

use crate::common::json;

fn rendered(template: &str, variables: &str) -> Result<String> {
    Ok(Template::new(json(template))?.render(&json(variables))?.to_string())
}

#[test]
fn only_a_whole_placeholder_keeps_the_type() {
    let variables = r#"{"n":1.50,"z":null,"l":[1,"a"],"a.b":true}"#;
    assert_eq!(
        rendered(
            r#"["{{ n }}"," {{n}}","{{z}}","{{l}}","{{l}}{{l[1]}}","{{[\"a.b\"]}}",{"{{n}}":0}]"#,
            variables
        )
        .unwrap(),
        r#"[1.50," 1.50",null,[1,"a"],"[1,\"a\"]a",true,{"1.50":0}]"#
    );
}

#[test]
fn what_is_filled_in_is_data() {
    let variables = r#"{"a":"<{{b}}>&$1","b":["{{a}}"]}"#;
    assert_eq!(
        rendered(r#"["x{{a}}","{{b}}"]"#, variables).unwrap(),
        r#"["x<{{b}}>&$1",["{{a}}"]]"#
    );
}

#[test]
fn braces_that_make_no_placeholder_are_text() {
    let text = r#"["{{","}} {{a","{{}}","{a}","{\"x\":{\"y\":1}}"]"#;
    assert_eq!(rendered(text, "{}").unwrap(), text);
    assert_eq!(rendered(r#""{{{a}}}""#, r#"{"a":1}"#).unwrap(), r#""{1}""#);
}

#[test]
fn variables_come_once_and_in_order() {
    let template = Template::new(json(r#"{"{{k}}":"{{ b.c }}{{a}}","x":["{{b.c}}","{{k}}"]}"#));
    assert!(template.unwrap().variables().eq(["k", "b.c", "a"]));
}

#[test]
fn errors_name_the_place_in_the_template() {
    let error = rendered(r#"{"l":["{{u.mail}}"]}"#, r#"{"u":{"id":1}}"#).unwrap_err();
    assert!(error.to_string().starts_with("l[0]: the variable u.mail is missing"), "{error}");
    let error = rendered(r#"{"a":1,"{{k}}":2}"#, r#"{"k":"a"}"#).unwrap_err();
    assert_eq!(error.kind(), treeglob::ErrorKind::Conflict);
    let error = rendered(r#"{"t":"{{a[}}"}"#, "{}").unwrap_err();
    assert!(error.to_string().starts_with("t: a placeholder holds no path"), "{error}");
}
