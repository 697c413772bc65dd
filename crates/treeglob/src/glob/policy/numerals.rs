//! A regular expression for a range of whole numbers.

/// Returns an expression for the numbers from `first` to `last` inclusive, written without leading
/// zeros. If `last` is `None`, there is no upper limit.
pub(super) fn range(first: usize, last: Option<usize>) -> String {
    if (first, last) == (0, None) {
        return "[0-9]+".into();
    }
    let (first, mut choices) = (first as u128, Vec::new());
    let digits = first.to_string().len() as u32;
    let end = last.map_or(10_u128.pow(digits), |last| last as u128 + 1);
    let mut at = first;
    while at < end {
        // Take the largest block that has a fixed prefix, one range of digits, and then `free`
        // arbitrary digits, such as `1[2-5][0-9]`.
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
