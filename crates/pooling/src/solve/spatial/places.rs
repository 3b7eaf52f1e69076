//! Where in its range a variable is split.

use super::bounding::vast::VAST;
use crate::lp::sparse::Range;

/// A range is split at the mixed value, moved this share of the way to the middle, and leaves each
/// side at least the second share.
const PULL_TO_MIDDLE: f64 = 0.2;
const LEAST_PART: f64 = 0.1;

/// An amount is split at the first multiple of its value if its range goes on for the second
/// multiple of that.
const REACH: f64 = 2.0;
const FAR: f64 = 32.0;

/// Narrower ranges are not split.
pub const NARROWEST_SPLIT: f64 = 1e-9;

/// Whether `range` goes on far beyond `place`.
pub fn is_far(range: Range, place: f64) -> bool {
    range.high >= VAST || range.high > FAR * place.max(REACH)
}

/// Where to split the `range` of an arc so as to cut off `amount`. `None` if it is too narrow or too far out.
pub fn for_an_amount(range: Range, amount: f64) -> Option<f64> {
    // McCormick's inequalities say nothing until an amount has a moderate limit. So the first
    // child gets one, whatever the capacity was, and the second has to carry more.
    let near = REACH * amount.max(range.low).max(1.0);
    match is_far(range, near) {
        true => (near < VAST.min(range.high)).then_some(near),
        false => near_the_value(range, amount),
    }
}

/// `None` if the `range` is too narrow.
pub fn near_the_value(range: Range, value: f64) -> Option<f64> {
    let margin = LEAST_PART * range.width();
    let middle = range.low + 0.5 * range.width();
    let value = value + PULL_TO_MIDDLE * (middle - value);
    let place = value.min(range.high - margin).max(range.low + margin);
    (range.width() > NARROWEST_SPLIT).then_some(place)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_unlimited_amount_first_gets_a_moderate_limit() {
        let unlimited = Range::up_to(f64::INFINITY);
        let places = [0.0, 3.0, VAST].map(|amount| for_an_amount(unlimited, amount));
        assert_eq!(places, [Some(2.0), Some(6.0), None]);
        assert_eq!(for_an_amount(Range::UNIT, 1.0), Some(0.9));
    }
}
