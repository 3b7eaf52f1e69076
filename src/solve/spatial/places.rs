//! Where in its range a variable is split.

use super::bounding::vast::VAST;
use crate::lp::sparse::Range;

/// A range is split at the mixed value, moved this share of the way to the middle, and leaves each
/// side at least the second share.
const PULL_TO_MIDDLE: f64 = 0.2;
const LEAST_PART: f64 = 0.1;
/// Below this depth each side keeps more. Such depths mostly come from a point that stays at a range's
/// end, where taking off a tenth at a time needs 22 levels for each digit.
const DEEP: usize = 14;
const LEAST_DEEP_PART: f64 = 0.3;
/// An amount is split at the first multiple of its value if its range goes on for the second
/// multiple of that.
const REACH: f64 = 2.0;
const FAR: f64 = 32.0;
/// An amount below this share of its range's end is split by orders of magnitude: the second
/// constant is how far up from it, on a logarithmic scale.
const TINY_SHARE: f64 = 1e-4;
const LOG_PULL_TO_END: f64 = 0.2;
/// A delivery that is blamed for less than the first share of its amount is split at the second share.
const TRACE_OF_AMOUNT: f64 = 1e-4;
const LOW_SHARE: f64 = 0.1;
/// A blend that is less than the first share of its range from an end is split by orders of magnitude. At less than
/// the second it is on that end, but for rounding.
const NEAR_AN_END: f64 = 1e-2;
const ON_AN_END: f64 = 1e-9;
/// Such a split leaves at least this width, because floats cannot work in a narrower range.
const LEAST_SLIVER: f64 = 1e-7;
/// A split moves to a limit that is within this share of the range's width.
const PULL_TO_LIMIT: f64 = 0.1;
/// Narrower ranges are not split.
pub const NARROWEST_SPLIT: f64 = 1e-9;
/// No split comes near a smaller amount, so splits of its range would take off tenths in vain.
const LEAST_AMOUNT: f64 = 0.01 * NARROWEST_SPLIT;
/// A blend's width is taken relative to its size, which counts as at least this.
const LEAST_SIZE: f64 = 1e-5;

/// Whether `range` goes on far beyond `place`.
pub fn is_far(range: Range, place: f64) -> bool {
    range.high >= VAST || range.high > FAR * place.max(REACH)
}

/// Where to split the `range` of an arc so as to cut off `amount`, which is blamed for `error`. `None` if it
/// is too narrow or too far out, or if the amount is too small.
pub fn for_an_amount(range: Range, amount: f64, error: f64, depth: usize) -> Option<f64> {
    // McCormick's inequalities say nothing until an amount has a moderate limit. So the first
    // child gets one, whatever the capacity was, and the second has to carry more.
    let size = amount.max(range.low);
    let near = REACH * size.max(1.0);
    let usual = if is_far(range, near) {
        (near < VAST.min(range.high)).then_some(near)?
    } else if 0.0 < size && size < LEAST_AMOUNT {
        return None;
    } else if let Some(place) = just_above_tiny(range, size) {
        place
    } else {
        (range.width() > NARROWEST_SPLIT).then(|| near_the_value(range, amount, depth))?
    };
    Some(low_for_a_trace(range, amount, error).map_or(usual, |low| low.min(usual)))
}

/// Where to split the `range` of a share or a quality so as to cut off `value`, which breaks the `limits`.
/// `None` if it is too narrow.
pub fn for_a_blend(
    range: Range,
    value: f64,
    limits: impl Iterator<Item = f64>,
    depth: usize,
) -> Option<f64> {
    // The share of a trace must be known to several digits of its own, once it is parted from zero.
    let size = if range.low > 0.0 {
        range.high.max(LEAST_SIZE)
    } else {
        1.0
    };
    let usual = just_off_an_end(range, value);
    let usual = usual.unwrap_or_else(|| near_the_value(range, value, depth));
    (range.width() > NARROWEST_SPLIT * size).then(|| on_a_near_limit(range, usual, limits))
}

fn near_the_value(range: Range, value: f64, depth: usize) -> f64 {
    let least_part = if depth > DEEP {
        LEAST_DEEP_PART
    } else {
        LEAST_PART
    };
    let margin = least_part * range.width();
    let middle = range.low + 0.5 * range.width();
    let value = value + PULL_TO_MIDDLE * (middle - value);
    value.min(range.high - margin).max(range.low + margin)
}

/// Where to split a blend that is just off an end made by an earlier split, which was often at a limit. Beside a vast
/// flow that distance can decide the cost, and tenths would take a level for each digit of it.
fn just_off_an_end(range: Range, value: f64) -> Option<f64> {
    let sliver = |distance: f64| {
        let share = distance / range.width();
        let width = range.width() * share.sqrt();
        (ON_AN_END < share && share < NEAR_AN_END && width > LEAST_SLIVER).then_some(width)
    };
    let above_low = sliver(value - range.low).filter(|_| range.low > 0.0);
    let below_high = sliver(range.high - value).filter(|_| range.high < 1.0);
    let place = above_low.map(|width| range.low + width);
    place.or(below_high.map(|width| range.high - width))
}

/// A low place for a delivery of `amount` whose `error` is only a trace of some input. McCormick's inequalities
/// hide that trace until the range is parted from zero, and a split near the amount only shaves the range.
fn low_for_a_trace(range: Range, amount: f64, error: f64) -> Option<f64> {
    let place = LOW_SHARE * amount.min(range.high);
    let hides_a_trace = range.low == 0.0 && error < TRACE_OF_AMOUNT * amount;
    (hides_a_trace && place > NARROWEST_SPLIT).then_some(place)
}

/// The nearest of the `limits` on a pool's quality if it is near `place`, and otherwise `place`. The best blend
/// is often on a limit. McCormick's inequalities are exact at a range's end, but splits only come ever closer.
fn on_a_near_limit(range: Range, place: f64, limits: impl Iterator<Item = f64>) -> f64 {
    let margin = LEAST_PART * range.width();
    let distance = |limit: &f64| (limit - place).abs();
    let inner = limits.filter(|&own| range.low + margin < own && own < range.high - margin);
    let near = inner.filter(|own| distance(own) < PULL_TO_LIMIT * range.width());
    let nearest = near.min_by(|a, b| distance(a).total_cmp(&distance(b)));
    nearest.unwrap_or(place)
}

/// Where to split an amount that is tiny beside its range, as a minimum flow is beside a vast optimum.
/// No bound moves until the range is near its size, and tenths would take a level for each digit.
fn just_above_tiny(range: Range, amount: f64) -> Option<f64> {
    let share = amount / range.high;
    let place = amount / share.powf(LOG_PULL_TO_END);
    (0.0 < share && share < TINY_SHARE && place > NARROWEST_SPLIT).then_some(place)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_deep_split_takes_more_off_the_end_of_a_range() {
        let place = |depth: usize| near_the_value(Range::UNIT, 1.0, depth);
        assert!((place(DEEP) - 0.9).abs() < 1e-12);
        assert!((place(DEEP + 1) - 0.7).abs() < 1e-12);
    }

    #[test]
    fn a_tiny_share_is_split_finer_once_it_is_parted_from_zero() {
        let splits = |low: f64| {
            let range = Range::new(low, low + 1e-10);
            for_a_blend(range, low, std::iter::empty(), 0).is_some()
        };
        assert_eq!([0.0, 1e-8, 0.5].map(splits), [false, true, false]);
    }

    #[test]
    fn a_blend_just_off_the_end_of_a_split_gets_a_sliver() {
        let [lower, upper] = [Range::new(0.0, 0.5), Range::new(0.5, 1.0)];
        let distance = 0.5f64.powi(21);
        let sliver = 0.5f64.powi(11);
        assert_eq!(just_off_an_end(upper, 0.5 + distance), Some(0.5 + sliver));
        assert_eq!(just_off_an_end(lower, 0.5 - distance), Some(0.5 - sliver));
        let narrow = Range::new(0.5, 0.5 + LEAST_SLIVER);
        for (range, value) in [
            (upper, 0.5),
            (upper, 0.6),
            (upper, 1.0 - distance),
            (lower, distance),
            (narrow, 0.5 + 1e-3 * LEAST_SLIVER),
        ] {
            assert_eq!(just_off_an_end(range, value), None, "{value}");
        }
    }

    #[test]
    fn a_split_moves_to_a_near_limit_unless_that_leaves_a_sliver() {
        let moved =
            |place, limits: &[f64]| on_a_near_limit(Range::UNIT, place, limits.iter().copied());
        assert_eq!(moved(0.5, &[0.42, 0.55, 0.8]), 0.55);
        assert_eq!(moved(0.5, &[0.3, 0.8]), 0.5);
        assert_eq!(moved(0.12, &[0.05]), 0.12);
    }

    #[test]
    fn a_trace_is_split_low_only_while_the_range_reaches_zero() {
        assert_eq!(low_for_a_trace(Range::UNIT, 1.0, 1e-6), Some(0.1));
        assert_eq!(low_for_a_trace(Range::UNIT, 1.0, 1e-2), None);
        assert_eq!(low_for_a_trace(Range::new(0.1, 1.0), 1.0, 1e-6), None);
    }

    #[test]
    fn an_amount_that_no_split_comes_near_is_not_split() {
        let splits = |amount: f64| for_an_amount(Range::UNIT, amount, amount, 0).is_some();
        assert_eq!([0.0, 1e-18, 1e-9].map(splits), [true, false, true]);
        let unlimited = Range::up_to(f64::INFINITY);
        assert_eq!(for_an_amount(unlimited, 1e-18, 1e-18, 0), Some(REACH));
    }

    #[test]
    fn only_a_tiny_amount_is_split_by_orders_of_magnitude() {
        let place = just_above_tiny(Range::up_to(1.0), 1e-5).unwrap();
        assert!((place / 1e-4 - 1.0).abs() < 1e-12, "{place}");
        for (high, value) in [(1.0, 1e-3), (1.0, 0.0), (1.0, 1e-15), (f64::INFINITY, 1.0)] {
            assert_eq!(just_above_tiny(Range::up_to(high), value), None);
        }
    }
}
