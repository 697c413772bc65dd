//! The regular expression of a pattern matches the printed paths of just its nodes.

use regex::Regex;
use treeglob::{Delimiter, ErrorKind, Glob, GlobOptions, Map, Path, Value};

use crate::common::{AWKWARD, for_seeds, pick, value};
use crate::world::pattern;

#[rustfmt::skip]
const STEPS: &[&str] = &[
    "a", "A", "*", "**", "**", "0", "[*]", "[1]", "[1:3]", "[2:]", "[1:1]", "?", "??", "a*", "*b", r"*\.*", r"*\\", r#"\"*"#,
    "{a,b}", "{*}*", "GRÖ?e", r#"["a b"]"#, r#"[""]"#, r#"["\n"]"#, r#"[~"^a*$"]"#, r#"[~"^(a|b?)*(0|)$"]"#, "[~a]",
    r#"[~"^\d+$|b$"]"#, r#"[~"[^a-z]"]"#, r#"[~"^[\t-]{1,2}"]"#, r#"[~"^.$"]"#, r#"[~"^$"]"#,
];

#[test]
fn the_expression_finds_what_the_pattern_selects() {
    let everything = Glob::new("., **").unwrap();
    for_seeds(150, |rng| {
        let delimiter: Delimiter = pick(rng, &[".", ".", "/", "|>"]).parse().unwrap();
        let depth = rng.usize(1..4);
        let steps: Vec<String> = (0..depth).map(|_| pattern(rng, STEPS, 1)).collect();
        let text =
            if steps.contains(&".".into()) { ".".into() } else { steps.join(delimiter.as_str()) };
        let options = GlobOptions::new().ignore_case(rng.bool()).keys_only(rng.bool());
        let glob = Glob::with_options(&text, &options.delimiter(delimiter.clone())).unwrap();
        let regex = Regex::new(&glob.to_regex().unwrap()).unwrap();
        let object: Map = AWKWARD.iter().map(|key| (*key, value(rng, 2, AWKWARD))).collect();
        let array = (0..4).map(|_| value(rng, 3, &AWKWARD[..12])).collect();
        for document in [Value::from(object), array] {
            let printed = |(path, _): (Path, _)| path.to_string_with(&delimiter);
            let found =
                everything.select(&document).map(printed).filter(|path| regex.is_match(path));
            let selected: Vec<String> = glob.select(&document).map(printed).collect();
            assert_eq!(found.collect::<Vec<_>>(), selected, "{text} as {regex}");
        }
    });
}

#[test]
fn a_range_matches_just_its_indexes() {
    for_seeds(40, |rng| {
        let mut bound = || pick(rng, &[0, 10, 100, 1000, 240]) + pick(rng, &[0, 0, 1, 9, 37, 99]);
        let (first, end) = (bound(), Some(bound()).filter(|end| end % 3 > 0));
        let text = format!("[{first}:{}]", end.map_or(String::new(), |end| end.to_string()));
        let regex = Regex::new(&Glob::new(&text).unwrap().to_regex().unwrap()).unwrap();
        for index in (0..1200).chain([9999, 10_000, usize::MAX - 1]) {
            let inside = (first..end.unwrap_or(usize::MAX)).contains(&index);
            assert_eq!(regex.is_match(&format!("[{index}]")), inside, "{text} at {index}");
        }
    });
}

#[test]
fn what_a_path_does_not_show_is_refused() {
    for pattern in ["a[-1]", "a[1:-1]", "a[x=1]", "*, !a", r#"[~"\ba"]"#, r#"[~"a^b"]"#] {
        let error = Glob::new(pattern).unwrap().to_regex().unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Unsupported, "{pattern}");
    }
}
