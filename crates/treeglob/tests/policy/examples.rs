//! What particular lists become.

use treeglob::{ErrorKind, Glob, GlobOptions, Result, Type};

fn joined(list: &Glob) -> String {
    list.as_str().replace('\n', ", ")
}

fn normal(list: &str) -> String {
    joined(&Glob::new(list).unwrap().normalize().unwrap())
}

fn union(lists: &[&str]) -> Result<String> {
    let lists: Vec<Glob> = lists.iter().map(|list| list.parse().unwrap()).collect();
    Glob::union(&lists).map(|union| joined(&union))
}

#[test]
fn normalizing_drops_what_changes_nothing_and_sorts() {
    for (list, expected) in [
        ("*, !id, name, car.model, !car.*, id, name, age", "*, !car.*, !id, car.model"),
        ("*, !pw, !pw_reset, !pw.hash", "*, !pw, !pw_reset"),
        ("a, !b, !a.x, a.x", "a, !a.x"),
        ("*, **, a.**", "*"),
        ("., *", "."),
        ("*, !**.a, !b.a, !**.a.**.b", "*, !**.a"),
        ("{a,b}, a", "{a,b}"),
        ("[0], [1:], [:3]", "[1:], [:3]"),
        ("x[*], !x[0], !x[1:], y", "y"),
        ("?, ??*, ?*", "?*"),
        (r#"[~"^a"], [~"^ab"], ab*"#, r#"[~"^a"]"#),
        ("[n>1], [n>2], [n=7]", "[n=7], [n>1]"),
        ("[n<5], ![n>5].x", "[n<5]"),
        ("a[2:2], b", "b"),
    ] {
        assert_eq!(normal(list), expected, "{list}");
    }
}

#[test]
fn a_list_that_allows_nothing_has_one_form() {
    for list in ["a, !a", "*, !*", "., !.", "**, !*", "a[1:1]"] {
        assert_eq!(normal(list), "!*, *", "{list}");
    }
    assert_eq!(union(&[]).unwrap(), "!*, *");
    assert_eq!(union(&["a, !a", "b, !b"]).unwrap(), "!*, *");
}

#[test]
fn a_deny_stays_where_its_removal_cannot_be_shown_harmless() {
    assert_eq!(normal(r#"*, ![~"\bé"], ![~"é"]"#), r#"*, ![~"\bé"], ![~"é"]"#);
    // A dotless ı folds to i for a key, and not for a regular expression.
    let options = GlobOptions::new().ignore_case(true);
    let list = Glob::with_options(r#"*, !id, ![~"^id$"]"#, &options).unwrap();
    assert_eq!(joined(&list.normalize().unwrap()), "*, !id");
}

#[test]
fn unions_are_short_and_keep_their_spelling() {
    let cases: &[(&[&str], &str)] = &[
        (
            &["*, !car.model, car.brand, !*.age", "car.model, user.age, user.name"],
            "*, !*.age, user.age",
        ),
        (&["*, !car", "*, !*.age"], "*, !car.age"),
        (&["*, !a", "*, !b"], "*"),
        (&["u.{id,name}", "u['e mail']"], "u.{id,name}, u['e mail']"),
        (&["*, !**.pw", "*, !**.ip"], "*, !**.ip.**.pw, !**.pw.**.ip"),
        (&["*, !a*", "*, !*z"], "*, !a*z"),
        (&["*, !x[2:]", "*, !x[:5]"], "*, !x[2:5]"),
        (&["*, !u.*.mail", "u[name=Ann]"], r#"*, !u.*.mail, u[name="Ann"].mail"#),
        (&["[role=a], ![role=a].x", "[role=b]"], "[role=a], [role=b], ![role=a].x"),
        (&[r#"*, ![~"^_"]"#, "*, !tmp*"], "*"),
    ];
    for (lists, expected) in cases {
        assert_eq!(union(lists).unwrap(), *expected, "{lists:?}");
    }
}

#[test]
fn an_allow_of_one_list_does_not_escape_its_own_deny() {
    let lists = ["*.a, !x", "*, !*.a, !x"].map(|list| Glob::new(list).unwrap());
    let document = crate::common::json(r#"{"x":{"a":1},"y":{"a":2,"b":3}}"#);
    let union = Glob::union(&lists).unwrap();
    assert_eq!(union.filter(&document).to_string(), r#"{"y":{"a":2,"b":3}}"#);
}

#[test]
fn a_union_that_the_language_cannot_say_is_refused() {
    for lists in [["*, !a", "*, ![x=1]"], ["*, ![1:]", "*, ![-3:]"], ["*, ![~a]", "*, ![~b]"]] {
        let error = union(&lists).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Unsupported);
        assert!(error.message().starts_with("no exact list"), "{error}");
    }
}

#[test]
fn lists_with_other_options_are_refused() {
    let with = |options: GlobOptions| Glob::with_options("a", &options).unwrap();
    let (plain, strings) =
        (with(GlobOptions::new()), with(GlobOptions::new().types(vec![Type::String])));
    let caseless = with(GlobOptions::new().ignore_case(true));
    assert_eq!(Glob::union([&plain, &caseless]).unwrap_err().kind(), ErrorKind::Usage);
    assert_eq!(Glob::union([&plain, &strings]).unwrap_err().kind(), ErrorKind::Unsupported);
    assert_eq!(strings.normalize().unwrap_err().kind(), ErrorKind::Unsupported);
}

#[test]
fn each_line_reads_back_from_a_file() {
    assert_eq!(normal("#a, b #c*, x.{y,\nz}"), r##"b\ \#c*, ["#a"], x.y, x.z"##);
    assert_eq!(normal("[\"\u{FEFF}a\"]"), "[\"\u{FEFF}a\"]");
    assert_eq!(normal("#[a.0[1]>=2][-3:-1][~'x\"']"), r##"["#"][a.0[1]>=2][-3:-1][~"x\""]"##);
}

#[test]
fn new_patterns_quote_their_keys_and_use_the_delimiter() {
    let options = GlobOptions::new().delimiter("/".parse().unwrap());
    let lists =
        [r#"*, !["a/b"]"#, r"*, !*/\*/c"].map(|list| Glob::with_options(list, &options).unwrap());
    assert_eq!(joined(&Glob::union(&lists).unwrap()), r#"*, !["a/b"]["*"]/c"#);
}
