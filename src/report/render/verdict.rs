//! How a verdict is put into words, the same for a sweep and for any other table.

use growth::{Growth, Verdict};

pub const CAVEAT: &str = "A verdict describes the sizes measured, and proves nothing beyond them. \
    Brackets are 95% intervals.";

pub const ABOUT_LOCAL_DEGREE: &str = "The local degree is the log-log slope between neighbouring \
    sizes. It levels off for a polynomial, and keeps rising for anything faster.";

pub const ABOUT_CENSORING: &str = "Censored runs did not finish, or were skipped. A size is fitted \
    if most of its runs finished.";

pub const ABOUT_FORECASTS: &str = "To test a law, it is fitted again without the largest quarter \
    of the sizes, and asked for them.";

/// A verdict as the end of a sentence.
pub fn predicate(growth: &Growth, axis: &str) -> String {
    match (growth.verdict, growth.details(axis)) {
        _ if growth.is_falling() => falling(growth, axis),
        (Verdict::Constant, _) => "stays level".into(),
        (Verdict::Inconclusive, details) => format!("has no verdict yet ({details})"),
        (verdict, details) => format!("is {verdict} ({details})"),
    }
}

fn falling(growth: &Growth, axis: &str) -> String {
    let n = growth::letter(axis);
    let degree = growth.degree.map_or(0.0, |degree| degree.value);
    format!(
        "falls, roughly as {n}^{degree:.1}; if it is a throughput, `fit --rate` judges its cost"
    )
}

/// The verdict, its estimates, the sizes fitted and the instances censored.
pub fn growth_cells(growth: &Growth, axis: &str) -> [String; 4] {
    let mut details = growth.details(axis);
    if let (Verdict::Inconclusive, Some(degree), Some(base)) =
        (growth.verdict, growth.degree, growth.base)
    {
        details += &format!(" (degree {degree} or base {base})");
    }
    let sizes = match growth.sizes.as_slice() {
        [first, .., last] => format!("{} from {first} to {last}", growth.sizes.len()),
        few => few.len().to_string(),
    };
    [
        growth.verdict.to_string(),
        details,
        sizes,
        growth.censored.to_string(),
    ]
}
