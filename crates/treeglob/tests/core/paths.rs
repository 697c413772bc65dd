use treeglob::{Delimiter, FlattenOptions, Glob, GlobOptions, Path};

use crate::common::{AWKWARD, for_seeds, pick, value};

pub const DELIMITERS: &[&str] = &[".", ".", "/", ":", "__", "::", "-", "a", "→"];

#[test]
fn every_printed_path_selects_its_own_node_and_no_other() {
    for_seeds(300, |rng| {
        let document = value(rng, 3, AWKWARD);
        let delimiter: Delimiter = pick(rng, DELIMITERS).parse().unwrap();
        let options = GlobOptions::new().delimiter(delimiter.clone());
        for (path, _) in Glob::new("., **").unwrap().select(&document) {
            let text = path.to_string_with(&delimiter);
            let glob = Glob::with_options(&text, &options).unwrap();
            let found: Vec<_> = glob.select(&document).map(|(path, _)| path).collect();
            assert_eq!(found, std::slice::from_ref(&path), "{text}");
            assert_eq!(Path::parse_with(&text, &delimiter).unwrap(), path);
        }
    });
}

#[test]
fn a_pointer_leads_to_the_same_node_as_its_path() {
    for_seeds(300, |rng| {
        let document = value(rng, 3, AWKWARD);
        for (path, leaf) in document.leaves(&FlattenOptions::new()) {
            let back = Path::from_pointer(&path.to_pointer()).unwrap();
            assert!(std::ptr::eq(document.get(&back).unwrap(), leaf), "{path}");
        }
    });
}
