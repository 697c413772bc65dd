//! Checks the options that shape the results of `get`.

use fastrand::Rng;

use super::Case;
use crate::common::{for_seeds, pick};
use crate::stream::{GetOptions, get};
use crate::{Format, Map, Projection, ProjectionOptions, Value, WriteOptions, Writer};

const PATHS: &[&str] = &[
    ".",
    "a",
    "b",
    "a.b",
    "0",
    "[0]",
    "[-1]",
    "[-2].a",
    "*",
    "**.a",
    "[*].b",
    "[a=1]",
    "{a,b}",
    "a*",
    "select(has(a)).b",
    "**.select(b=1)",
    "$key",
    "$path",
    "$file",
];

/// The output of `get`, or `None` if it fails. A writer that allows NaN makes it work on values.
fn output(case: &Case, options: &GetOptions, format: Format, on_values: bool) -> Option<String> {
    let mut text = Vec::new();
    let layout = WriteOptions::new().allow_nan(on_values).compact(case.read_size > 7);
    let mut writer = Writer::new(&mut text, format, &layout).unwrap();
    get(&case.glob, case.reader(), &mut writer, options).ok()?;
    writer.finish().unwrap();
    String::from_utf8(text).ok()
}

fn random_projection(rng: &mut Rng) -> Option<Projection> {
    let paths = Vec::from_iter((0..rng.usize(1..4)).map(|_| pick(rng, PATHS)));
    let options = ProjectionOptions::new();
    match rng.u8(..6) {
        0 => None,
        1 => Some(Projection::keys()),
        2 => Some(Projection::length()),
        3 => Some(
            Projection::template(&format!("{{{{ {} }}}}", paths.join(" }}-{{ ")), &options)
                .unwrap(),
        ),
        _ => {
            let fields = paths.iter().enumerate().map(|(at, path)| format!("f{at}={path}"));
            Some(Projection::fields(&Vec::from_iter(fields).join(","), &options).unwrap())
        }
    }
}

#[test]
fn tokens_give_what_values_give() {
    let with_results = std::cell::Cell::new(0);
    for_seeds(2000, |rng| {
        let case = Case::random(rng);
        let ending = rng.u8(..4);
        let options = GetOptions::new()
            .projection(random_projection(rng))
            .array(ending == 0)
            .nul_terminated(ending == 1)
            .raw(rng.bool())
            .skip_nulls(rng.bool())
            .fallback((rng.u8(..6) == 0).then(|| "none".into()))
            .max((rng.u8(..4) == 0).then(|| rng.u64(..4)));
        let format = pick(rng, &[Format::Json, Format::Json, Format::Jsonl]);
        let streamed = output(&case, &options, format, false);
        assert_eq!(
            streamed,
            output(&case, &options, format, true),
            "{} {options:?}\n{}",
            case.glob,
            case.text
        );
        with_results.set(with_results.get() + usize::from(streamed.is_some_and(|it| it.len() > 3)));
    });
    assert!(with_results.get() > 500, "{with_results:?}");
}

#[test]
fn fields_are_those_of_the_result_without_its_denied_nodes() {
    let fields = Projection::fields("a, b, all=.", &ProjectionOptions::new()).unwrap();
    let options = GetOptions::new().projection(Some(fields));
    for_seeds(600, |rng| {
        let case = Case::random(rng);
        let expected = case.results().map(|(_, result)| {
            let member = |key| (key, result.get(key).cloned().unwrap_or_default());
            let members = [member("a"), member("b"), ("all", result.clone())];
            format!("{}\n", Value::from(Map::from_iter(members)))
        });
        case.check(
            &output(&case, &options, Format::Jsonl, false).unwrap(),
            &String::from_iter(expected),
        );
    });
}
