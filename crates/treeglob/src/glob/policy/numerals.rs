//! A regular expression for a range of whole numbers.

/// Matches the numbers from `first` to `last`, or without end, when written without leading zeros.
pub(super) fn range(first: usize, last: Option<usize>) -> String {
    if (first, last) == (0, None) {
        return "[0-9]+".into();
    }
    let (first, mut choices) = (first as u128, Vec::new());
    let digits = first.to_string().len() as u32;
    let end = last.map_or(10_u128.pow(digits), |last| last as u128 + 1);
    let mut at = first;
    while at < end {
        // Takes the largest run of numbers that differ in one digit and all digits after it.
        let fits =
            |free: &u32| at > 0 && at % 10_u128.pow(*free) == 0 && at + 10_u128.pow(*free) <= end;
        let free = (1..).take_while(fits).count();
        let unit = 10_u128.pow(free as u32);
        let (head, low) = (at / unit / 10, at / unit % 10);
        let count = ((end - at) / unit).min(10 - low);
        let head = if head == 0 { String::new() } else { head.to_string() };
        let digit =
            if count == 1 { low.to_string() } else { format!("[{low}-{}]", low + count - 1) };
        choices.push(head + &digit + &"[0-9]".repeat(free));
        at += count * unit;
    }
    choices.extend(last.is_none().then(|| format!("[0-9]{{{},}}", digits + 1)));
    match choices.as_slice() {
        [only] => only.clone(),
        _ => format!("(?:{})", choices.join("|")),
    }
}
