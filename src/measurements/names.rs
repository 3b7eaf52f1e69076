//! Sizes inside names, as in `BM_sort/1024` or `./scan -n 500`.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use super::cell::Amount;

/// What Google Benchmark appends to the name of a row that summarises others.
const AGGREGATES: [&str; 8] = [
    "_mean", "_median", "_stddev", "_cv", "_min", "_max", "_BigO", "_RMS",
];

/// The name without the ending of an aggregate row, and that ending.
pub fn split_aggregate(name: &str) -> (&str, &str) {
    let split = |ending: &&'static str| Some((name.strip_suffix(ending)?, *ending));
    let found = AGGREGATES.iter().find_map(split);
    // `find_min` is a benchmark's own name. An aggregate follows arguments, or is a fitted curve.
    let is_aggregate =
        |&(rest, ending): &(&str, &str)| rest.contains('/') || ["_BigO", "_RMS"].contains(&ending);
    found.filter(is_aggregate).unwrap_or((name, ""))
}

/// A name, taken apart at its numbers.
struct Name<'a> {
    text: &'a str,
    numbers: Vec<(Range<usize>, f64)>,
}

impl<'a> Name<'a> {
    fn new(text: &'a str) -> Self {
        let mut numbers = Vec::new();
        let mut end = 0;
        while let Some(offset) = text[end..].find(|c: char| c.is_ascii_digit()) {
            let start = end + offset;
            let (length, value) = leading_number(&text[start..]);
            end = start + length;
            numbers.push((start..end, value));
        }
        Self { text, numbers }
    }

    /// The text with `{n}` for each number at one of `slots`.
    fn without(&self, slots: impl IntoIterator<Item = usize>) -> String {
        let mut text = String::new();
        let mut end = 0;
        for slot in slots {
            let place = &self.numbers[slot].0;
            text += &self.text[end..place.start];
            text += "{n}";
            end = place.end;
        }
        text + &self.text[end..]
    }
}

/// The length and value of the longest of `1024`, `10_000`, `1e6`, `2^20` and `64KiB` that `text`
/// begins with.
fn leading_number(text: &str) -> (usize, f64) {
    const LONGEST: usize = 16;
    let digits = text.len() - text.trim_start_matches(|c: char| c.is_ascii_digit()).len();
    let longer = |end: usize| {
        let (number, after) = text.split_at_checked(end)?;
        let groups_thousands = number.split('_').skip(1).all(|group| group == "000");
        let is_one_word = number
            .chars()
            .all(|c| c.is_ascii_alphanumeric() || "_^".contains(c));
        let is_whole_word = !after.starts_with(|c: char| c.is_ascii_alphanumeric());
        let amount =
            Amount::of(number).filter(|_| groups_thousands && is_one_word && is_whole_word)?;
        Some((end, amount.size(None).ok()?))
    };
    let found = (digits + 1..=LONGEST).rev().find_map(longer);
    found.unwrap_or_else(|| (digits, text[..digits].parse().unwrap_or(f64::INFINITY)))
}

/// Groups the places of names that differ only in their numbers.
fn by_pattern(names: &[Name]) -> impl Iterator<Item = Vec<usize>> {
    let mut groups: BTreeMap<(String, usize), Vec<usize>> = BTreeMap::new();
    for (place, name) in names.iter().enumerate() {
        let count = name.numbers.len();
        groups
            .entry((name.without(0..count), count))
            .or_default()
            .push(place);
    }
    groups.into_values()
}

/// For each name: the name with `{n}` for its size, and that size. Among names that differ only in
/// their numbers, the size is the number that takes the most values. A name with no number gets
/// `None`. The error is the place of a name in which two numbers could be the size.
pub fn sizes_in(texts: &[&str]) -> Result<Vec<Option<(String, f64)>>, usize> {
    let names: Vec<Name> = texts.iter().map(|text| Name::new(text)).collect();
    let mut found = vec![None; names.len()];
    for places in by_pattern(&names) {
        let values = |slot: usize| -> Vec<u64> {
            let value = |&place: &usize| names[place].numbers[slot].1.to_bits();
            places.iter().map(value).collect()
        };
        let distinct = |slot: usize| BTreeSet::from_iter(values(slot)).len();
        let slots = 0..names[places[0]].numbers.len();
        let Some(best) = slots.clone().max_by_key(|&slot| distinct(slot)) else {
            continue;
        };
        // Both sides of `100x100` are the size, and so are those of `100x200`, `200x400`.
        let best_values = values(best);
        let moves_with_best = |&slot: &usize| {
            let pairs = BTreeSet::from_iter(values(slot).into_iter().zip(&best_values));
            pairs.len() == distinct(best)
        };
        let tied: Vec<usize> = match distinct(best) {
            1 => vec![best],
            most => slots.filter(|&slot| distinct(slot) == most).collect(),
        };
        if !tied.iter().all(moves_with_best) {
            return Err(places[0]);
        }
        for &place in &places {
            let name = &names[place];
            found[place] = Some((name.without(tied.iter().copied()), name.numbers[tied[0]].1));
        }
    }
    Ok(found)
}

/// Each label with `{n}` for a number that is its row's size throughout, as in hyperfine's
/// `command`. A number that equals the size in one row by chance stays.
pub fn without_sizes(texts: &[&str], sizes: &[f64]) -> Vec<String> {
    let names: Vec<Name> = texts.iter().map(|text| Name::new(text)).collect();
    let mut labels: Vec<String> = texts.iter().map(|text| text.to_string()).collect();
    for places in by_pattern(&names) {
        let is_size = |&slot: &usize| {
            let mut places = places.iter();
            places.all(|&place| names[place].numbers[slot].1 == sizes[place])
        };
        let slots = 0..names[places[0]].numbers.len();
        let slots: Vec<usize> = slots.filter(is_size).collect();
        for &place in &places {
            labels[place] = names[place].without(slots.iter().copied());
        }
    }
    labels
}

#[cfg(test)]
mod tests {
    use super::*;

    fn first(names: &[&str]) -> (String, f64) {
        sizes_in(names).unwrap().remove(0).unwrap()
    }

    #[test]
    fn the_size_is_the_number_that_varies_most() {
        let hashes = [
            "sha256/64/threads:2",
            "sha256/512/threads:2",
            "sha512/4k/threads:2",
        ];
        assert_eq!(first(&hashes), ("sha256/{n}/threads:2".into(), 64.0));
        assert_eq!(
            first(&["mul 10x10", "mul 20x20"]),
            ("mul {n}x{n}".into(), 10.0)
        );
        assert_eq!(
            first(&["in_10_000.txt", "in_500.txt"]),
            ("in_{n}.txt".into(), 1e4)
        );
        assert_eq!(
            first(&["Sort/1e3-8", "Sort/1e4-8"]),
            ("Sort/{n}-8".into(), 1e3)
        );
        assert_eq!(
            first(&["read/64KiB", "read/1MiB"]),
            ("read/{n}".into(), 65536.0)
        );
        assert_eq!(sizes_in(&["f/1/1", "f/1/2", "f/2/1", "f/2/2"]), Err(0));
    }

    #[test]
    fn a_label_loses_only_the_size() {
        let labels = without_sizes(&["sort -j 4 4", "sort -j 4 8"], &[4.0, 8.0]);
        assert_eq!(labels, ["sort -j 4 {n}", "sort -j 4 {n}"]);
        assert_eq!(split_aggregate("BM_x/8_mean"), ("BM_x/8", "_mean"));
        assert_eq!(split_aggregate("find_min"), ("find_min", ""));
    }
}
