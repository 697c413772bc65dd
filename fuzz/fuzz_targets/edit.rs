//! An edit of a text gives what it gives on the value, or is refused for a reason and changes nothing.
//!
//! The input has a line each for the format (a hexadecimal digit), the edit and the patterns, and then the text.
#![no_main]

use std::collections::BTreeMap;

use treeglob::{
    Document, Edit, Error, FlattenOptions, Format, Gaps, Glob, MoveOptions, SetMode, SetOptions,
    SortOptions, Value,
};

const FORMATS: [Format; 12] = [
    Format::Json,
    Format::Jsonc,
    Format::Jsonl,
    Format::Yaml,
    Format::Toml,
    Format::Csv,
    Format::Tsv,
    Format::Env,
    Format::Properties,
    Format::Ini,
    Format::Frontmatter,
    Format::Xml,
];

fn edit(choice: u8, glob: &Glob) -> treeglob::Result<Edit> {
    let nested: Value = r#"{"k": [1, "two\nlines"], "": {}}"#.parse()?;
    Ok(match choice % 12 {
        0 => Edit::set(glob, "no"),
        1 => Edit::remove(glob),
        2 => Edit::set(glob, nested),
        3 => Edit::remove_with_gaps(glob, Gaps::Null),
        4 => Edit::set_with(glob, 1.5, &SetOptions::new().mode(SetMode::Append)),
        5 => Edit::set_with(glob, nested, &SetOptions::new().mode(SetMode::Insert)),
        6 => Edit::move_to(glob, "z", &MoveOptions::new())?,
        7 => Edit::copy_to(glob, "z.y", &MoveOptions::new())?,
        sort => Edit::sort(glob, &SortOptions::new().reverse(sort % 2 == 0).unique(sort > 9)),
    })
}

/// Whether the editor wrote a wrong text, and only the check afterwards stopped it.
fn is_caught_by_reading_back(error: &Error) -> bool {
    error.message().starts_with("the edit is refused: the new text")
}

/// The text of each filled cell of a record, which is all that a table keeps.
fn cells(record: &Value) -> BTreeMap<String, String> {
    let leaves = record.leaves(&FlattenOptions::new()).into_iter();
    let filled = leaves.filter(|(path, leaf)| {
        !leaf.is_null()
            && leaf.as_str() != Some("")
            && !(path.is_empty() && leaf.as_object().is_some())
    });
    let text = |leaf: &Value| leaf.as_str().map_or_else(|| leaf.to_string(), String::from);
    filled.map(|(path, leaf)| (path.to_string(), text(leaf))).collect()
}

libfuzzer_sys::fuzz_target!(|input: &str| {
    let [format, choice, list, text] = input.splitn(4, '\n').collect::<Vec<_>>()[..] else {
        return;
    };
    let (&[format], &[choice]) = (format.as_bytes(), choice.as_bytes()) else { return };
    let Some(&format) = char::from(format).to_digit(16).and_then(|it| FORMATS.get(it as usize))
    else {
        return;
    };
    let Ok(mut document) = Document::parse(text, format) else { return };
    let Ok(edit) = Glob::new(list).and_then(|glob| edit(choice, &glob)) else { return };
    let before = String::from_iter(document.values().iter().map(Value::to_string));
    let mut meant = document.values().to_vec();
    let planned = meant.iter_mut().try_for_each(|value| edit.apply(value).map(drop));
    if let Err(error) = document.apply(&edit) {
        // A sort moves text as it is, and leaves it to that check whether the text fits its new place.
        assert!(choice % 12 >= 8 || !is_caught_by_reading_back(&error), "{error}");
        return assert_eq!(document.as_str(), text);
    }
    // An alias shows an edit in more places, a stream sees each copy of a repeated key, and a deny
    // covers a repeated header.
    let is_table = matches!(format, Format::Csv | Format::Tsv);
    let is_plain = match format {
        // These have no types, and rules of their own for `$text`. Reading back has checked them.
        Format::Env | Format::Properties | Format::Ini | Format::Xml => false,
        Format::Yaml | Format::Frontmatter => !text.contains('&'),
        Format::Toml => true,
        _ if is_table => !list.contains('!'),
        _ => before.matches(':').count() >= text.matches(':').count(),
    };
    if !is_plain || meant.is_empty() {
        return;
    }
    planned.unwrap();
    if is_table {
        let [found, meant] =
            [document.values(), &meant].map(|all| Vec::from_iter(all.iter().map(cells)));
        assert_eq!(found, meant, "{document}");
    } else {
        assert_eq!(document.values(), meant, "{document}");
    }
});
