//! An edit of a text gives what it gives on the value, or is refused and changes nothing.
//!
//! The input has a line each for the format, the edit and the patterns, and then the text.
#![no_main]

use treeglob::{Document, Edit, Format, Gaps, Glob, MoveOptions, SetMode, SetOptions, Value};

const FORMATS: [Format; 5] =
    [Format::Json, Format::Jsonc, Format::Jsonl, Format::Yaml, Format::Toml];

fn edit(choice: u8, glob: &Glob) -> treeglob::Result<Edit> {
    let nested: Value = r#"{"k": [1, "two\nlines"], "": {}}"#.parse()?;
    Ok(match choice % 8 {
        0 => Edit::set(glob, "no"),
        1 => Edit::remove(glob),
        2 => Edit::set(glob, nested),
        3 => Edit::remove_with_gaps(glob, Gaps::Null),
        4 => Edit::set_with(glob, 1.5, &SetOptions::new().mode(SetMode::Append)),
        5 => Edit::set_with(glob, nested, &SetOptions::new().mode(SetMode::Insert)),
        6 => Edit::move_to(glob, "z", &MoveOptions::new())?,
        _ => Edit::copy_to(glob, "z.y", &MoveOptions::new())?,
    })
}

libfuzzer_sys::fuzz_target!(|input: &str| {
    let [format, choice, list, text] = input.splitn(4, '\n').collect::<Vec<_>>()[..] else {
        return;
    };
    let (&[format], &[choice]) = (format.as_bytes(), choice.as_bytes()) else { return };
    let format = FORMATS[usize::from(format % 8) % FORMATS.len()];
    let Ok(mut document) = Document::parse(text, format) else { return };
    let Ok(edit) = Glob::new(list).and_then(|glob| edit(choice, &glob)) else { return };
    let mut meant = document.values().to_vec();
    let planned = meant.iter_mut().try_for_each(|value| edit.apply(value).map(drop));
    if document.apply(&edit).is_err() {
        return assert_eq!(document.as_str(), text);
    }
    // An alias shows an edit in more places, and a stream sees each copy of a repeated key.
    let is_plain = match format {
        Format::Yaml => !text.contains('&'),
        Format::Toml => true,
        _ => {
            let before = Document::parse(text, format).unwrap();
            let printed = String::from_iter(before.values().iter().map(Value::to_string));
            printed.matches(':').count() >= text.matches(':').count()
        }
    };
    if is_plain && !meant.is_empty() {
        planned.unwrap();
        assert_eq!(document.values(), meant, "{document}");
    }
});
