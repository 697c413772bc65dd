//! Edits that are written as on the command line.

use treeglob::{CastOptions, Edit, Glob, MergeOptions, MoveOptions, SetMode, SetOptions};

/// An edit from words like those of the command, as in `set a.b 1` or `append ports 80`.
pub fn edit(words: &str) -> Edit {
    let (verb, rest) = words.split_once(' ').unwrap();
    if let "merge" | "patch" = verb {
        let options = MergeOptions::new().merge_patch(verb == "patch");
        return Edit::merge([crate::common::json(rest)], &options);
    }
    let (list, operand) = rest.split_once(' ').unwrap_or((rest, ""));
    let (glob, moves) = (Glob::new(list).unwrap(), MoveOptions::new());
    let set = |options| Edit::set_with(&glob, crate::common::json(operand), &options);
    match verb {
        "remove" => Edit::remove(&glob),
        "set" => set(SetOptions::new()),
        "existing" => set(SetOptions::new().existing(true)),
        "cast" => Edit::cast(&glob, operand.parse().unwrap(), &CastOptions::new()),
        "move" => Edit::move_to(&glob, operand, &moves).unwrap(),
        "overwrite" => Edit::move_to(&glob, operand, &moves.overwrite(true)).unwrap(),
        "copy" => Edit::copy_to(&glob, operand, &moves).unwrap(),
        mode => set(SetOptions::new().mode(mode.parse::<SetMode>().unwrap())),
    }
}
