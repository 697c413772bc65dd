//! Merging into selected nodes.

use std::cell::Cell;

use treeglob::{Document, Edit, Format, Glob, MergeOptions};

use crate::common::{PLAIN, for_seeds, pick, value};

#[test]
fn it_gives_what_a_merge_into_each_node_gives() {
    let changed = Cell::new(0);
    for_seeds(1000, |rng| {
        let (before, later) = (value(rng, 3, PLAIN), value(rng, 2, PLAIN));
        let glob = Glob::new(pick(rng, &[".", "*", "a", "*.*", "**.a", "**[*]", "**"])).unwrap();
        let options = MergeOptions::new().merge_patch(rng.bool());
        let mut expected = before.clone();
        glob.update(&mut expected, |_, node| node.merge(&later, &options).unwrap());
        changed.set(changed.get() + usize::from(expected != before));

        let options = options.targets(Some(glob));
        let mut merged = before.clone();
        merged.merge(&later, &options).unwrap();
        assert_eq!(merged, expected);
        for format in
            [Format::Json].into_iter().chain(cfg!(feature = "yaml").then_some(Format::Yaml))
        {
            let mut document = Document::parse(format.print(&before).unwrap(), format).unwrap();
            document.apply(&Edit::merge([later.clone()], &options)).unwrap();
            assert_eq!(document.value(), &expected);
        }
    });
    assert!(changed.get() > 400, "{changed:?}");
}
