//! Decimal marks and groups of digits, which differ between countries.

/// The last comma or point, unless it repeats and so groups digits.
pub fn decimal_mark(cell: &str) -> Option<char> {
    cell.chars()
        .rfind(|c| [',', '.'].contains(c))
        .filter(|&mark| cell.matches(mark).count() == 1)
}

/// Whether the cell has the shape of 1,500 or 12.345.
pub fn could_be_thousands(cell: &str) -> bool {
    let Some((whole, fraction)) = cell
        .trim_start_matches(['+', '-', '\u{2212}'])
        .split_once([',', '.'])
    else {
        return false;
    };
    let digits = whole
        .bytes()
        .chain(fraction.bytes())
        .all(|byte| byte.is_ascii_digit());
    digits && (1..=3).contains(&whole.len()) && !whole.starts_with('0') && fraction.len() == 3
}

/// The cell with a point for its decimal `mark`, and no grouping. `None` if the groups are not
/// thousands.
pub fn ungrouped(cell: &str, mark: Option<char>) -> Option<String> {
    let signed = cell.replace('\u{2212}', "-");
    let (whole, fraction) = mark
        .and_then(|mark| signed.rsplit_once(mark))
        .map_or((&signed[..], None), |(w, f)| (w, Some(f)));
    let groups: Vec<&str> = whole
        .split([',', '.', ' ', '\'', '’', '\u{a0}', '\u{202f}'])
        .collect();
    let leading = groups[0].trim_start_matches(['+', '-']).len();
    let are_thousands =
        (1..=3).contains(&leading) && groups[1..].iter().all(|group| group.len() == 3);
    let fraction = fraction.map_or(String::new(), |fraction| format!(".{fraction}"));
    (groups.len() == 1 || are_thousands).then(|| groups.concat() + &fraction)
}
