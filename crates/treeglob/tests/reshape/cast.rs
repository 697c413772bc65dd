use treeglob::{CastOptions, CastType, Edit, Value};

use crate::common::json;

/// Each case is an input and its result as JSON, where an empty result stands for an error.
#[track_caller]
fn assert_casts(to: CastType, options: CastOptions, cases: &[(&str, &str)]) {
    for (input, expected) in cases {
        let found = json(input).cast(to, &options).map(|value| value.to_string());
        assert_eq!(found.unwrap_or_default(), *expected, "{input} to {to}");
    }
}

#[track_caller]
fn assert_reads(to: CastType, options: CastOptions, cases: &[(&str, &str)]) {
    for (text, expected) in cases {
        assert_casts(to, options.clone(), &[(&Value::from(*text).to_string(), expected)]);
    }
}

#[test]
#[rustfmt::skip]
fn numbers_are_read_as_people_write_them() {
    assert_reads(CastType::Number, CastOptions::new(), &[
        ("1.20", "1.20"), (" +7 ", "7"), ("007", "7"), (".5", "0.5"), ("5.", "5"), ("1E-7", "1E-7"),
        ("-1,234,567.80", "-1234567.80"), ("12,34,567", "1234567"), ("1 234", "1234"),
        ("1'234", "1234"), ("1_000", "1000"), ("\u{2212}3", "-3"),
    ]);
    assert_reads(CastType::Number, CastOptions::new().decimal_comma(true), &[
        ("1.234,50", "1234.50"), ("1,234", "1.234"), ("1.234", "1234"), ("1.5", ""),
    ]);
}

#[test]
#[rustfmt::skip]
fn doubtful_text_is_no_number() {
    for text in [
        "", " ", "-", ".", "1,5", "0,123", "1,,234", "1,2345", "1,234 567", "1.2.3", "12abc", "0x10",
        "e5", "1e", "--1", "$5", "5%", "٣", "Infinity", "nan",
    ] {
        assert_reads(CastType::Number, CastOptions::new(), &[(text, "")]);
    }
    assert_casts(CastType::Number, CastOptions::new(), &[("null", ""), ("true", ""), ("[1]", "")]);
    let options = CastOptions::new().non_finite(true);
    assert_reads(CastType::Number, options, &[("-inf", "-Infinity"), ("nan", "NaN")]);
}

#[test]
#[rustfmt::skip]
fn integers_round_half_away_from_zero_on_digits() {
    assert_casts(CastType::Integer, CastOptions::new(), &[
        ("2.5", "3"), ("-2.5", "-3"), ("0.5", "1"), ("-0.4", "0"), ("0.05", "0"), ("99.5", "100"),
        ("0.49999999999999999999", "0"), ("1e3", "1000"), ("125e-1", "13"), ("1.0", "1"),
        ("12345678901234567890123.5", "12345678901234567890124"), ("1e-99999999999999999999", "0"),
        ("0e999999999", "0"), ("1e999999999", ""),
    ]);
}

#[test]
#[rustfmt::skip]
fn strings_and_booleans() {
    assert_casts(CastType::String, CastOptions::new(), &[
        ("1.50", r#""1.50""#), ("true", r#""true""#), (r#""a""#, r#""a""#), ("null", ""), ("{}", ""),
    ]);
    assert_casts(CastType::Bool, CastOptions::new(), &[
        (r#""YES""#, "true"), (r#""Off""#, "false"), (r#""0""#, "false"), ("1", "true"),
        ("0.0", "false"), ("true", "true"), ("2", ""), (r#""y""#, ""), (r#""""#, ""), ("null", ""),
    ]);
}

#[test]
#[rustfmt::skip]
fn containers_turn_into_each_other() {
    let plain = CastOptions::new;
    assert_casts(CastType::Array, plain(), &[
        (r#"{"0":1}"#, r#"[["0",1]]"#), ("null", "[null]"), ("[1]", "[1]"), ("{}", "[]"),
    ]);
    assert_casts(CastType::Array, plain().index_keys(true), &[
        (r#"{"1":"b","0":"a"}"#, r#"["a","b"]"#), (r#"{"1":"b"}"#, r#"[["1","b"]]"#),
    ]);
    let repeated = r#"[["a",1],["b",2],["a",3]]"#;
    assert_casts(CastType::Object, plain(), &[
        (repeated, ""), ("[]", "{}"), (r#"[["a",1],2]"#, r#"{"0":["a",1],"1":2}"#), ("1", ""),
    ]);
    assert_casts(CastType::Object, plain().overwrite(true), &[(repeated, r#"{"a":3,"b":2}"#)]);
    assert_casts(CastType::Object, plain().mirror(true), &[
        (r#"["x",1]"#, r#"{"x":"x","1":1}"#), (r#"["x","x"]"#, ""), ("[{}]", ""),
    ]);
    assert_casts(CastType::Entries, plain(), &[
        (r#"[["a",1]]"#, r#"[[0,["a",1]]]"#), (r#""😀\ud800""#, r#"[[0,"😀"],[1,"\ud800"]]"#), ("1", ""),
    ]);
    assert_casts(CastType::Entries, plain().detect_pairs(true).reverse(true), &[
        (r#"[["a",1],["b",2]]"#, r#"[["b",2],["a",1]]"#), ("[7,8]", "[[1,8],[0,7]]"),
    ]);
}

#[test]
fn an_error_names_the_path_and_not_the_value() {
    let (glob, mut doc) = ("l[*]".parse().unwrap(), json(r#"{"l":["1","hunter2"]}"#));
    let cast = |options| Edit::cast(&glob, CastType::Number, &options);
    let error = cast(CastOptions::new()).apply(&mut doc).unwrap_err();
    assert_eq!(error.to_string(), "l[1]: the text is not a number");
    cast(CastOptions::new().fallback(Some(Value::Null))).apply(&mut doc).unwrap();
    assert_eq!(doc, json(r#"{"l":[1,null]}"#));
}
