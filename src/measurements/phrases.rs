//! Counts and lists, as the notes and errors put them.

/// Such as `1 row` or `3 rows`.
pub fn counted(count: usize, noun: &str) -> String {
    let ending = if count == 1 { "" } else { "s" };
    format!("{count} {noun}{ending}")
}

/// Users' texts in quotes, the first few only.
pub fn listed<'a>(texts: impl IntoIterator<Item = &'a str>) -> String {
    const MOST_LISTED: usize = 6;
    let mut texts = texts.into_iter();
    let first = texts.by_ref().take(MOST_LISTED).map(pooling::text::quoted);
    let list = first.collect::<Vec<_>>().join(", ");
    match texts.count() {
        0 => list,
        more => format!("{list} and {more} more"),
    }
}
