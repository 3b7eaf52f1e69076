//! Bound tightening from the constraints, by interval arithmetic, and from reduced costs (Ryoo and
//! Sahinidis, 1995). All is rounded outwards.
//!
//! # Rounding
//!
//! All variables are non-negative. γ, `up` and `down` are from `lp::rounding`.
//!
//! | Step | Allowance |
//! |---|---|
//! | A row's slack, rhs − Σ aⱼ·(best end), over k terms | + γ(k + 6)·sizes: four roundings in the data, a product, k additions, a difference |
//! | How far a variable can then move, slack / \|aⱼ\| | `up(·, 5)`: four in aⱼ, and the division |
//! | The same from a reduced cost, (cutoff − bound) / \|dⱼ\| | `up(·, 2)`. The bound was formed with the lowered dⱼ, so dⱼ counts as exact |
//! | The new end of the range | `up` or `down` by one step |
//! | A product's or quotient's end | one step per operation, and one per term of a sum |
//! | A split at an output's limit | both children overlap by six steps: three in the level, and three in the weights |

use crate::lp::rounding::{self, down, up};
use crate::lp::sparse::{Packed, Program, Range, SafeBound};
use crate::solve::spatial::formulation::model::Model;

/// A range is changed only if that takes off this share of it, so that propagation ends soon.
const LEAST_GAIN: f64 = 0.03;
/// No range is narrowed below this, except to zero, so that rounding is not chased. A trace of 1e-9 must
/// still pass from a feed to its share, or no split can show where it has to go.
const NARROWEST_RANGE: f64 = 1e-14;

/// Quality rows with more routes than this hardly ever tighten anything.
const LONGEST_ROW: usize = 60;

/// No point of the box is feasible.
#[derive(Debug)]
pub struct Empty;

/// Constraints below `rows.rows.len()` are linear. The rest are the model's products.
pub struct Propagator<'a> {
    model: &'a Model<'a>,
    rows: Program,
    /// The constraints that each variable appears in.
    uses: Packed<()>,
}

/// Ranges, with the variables that changed since they were last propagated.
pub struct Narrowing<'a> {
    pub ranges: &'a mut [Range],
    pub changed: Vec<usize>,
}

impl<'a> Narrowing<'a> {
    pub fn new(ranges: &'a mut [Range]) -> Self {
        Self {
            ranges,
            changed: Vec::new(),
        }
    }

    /// Intersects, however little that gains.
    pub fn impose(&mut self, variable: usize, range: Range) -> Result<(), Empty> {
        let narrowed = &mut self.ranges[variable];
        narrowed.low = narrowed.low.max(range.low);
        narrowed.high = narrowed.high.min(range.high);
        self.changed.push(variable);
        if narrowed.low > narrowed.high {
            Err(Empty)
        } else {
            Ok(())
        }
    }

    #[inline]
    pub fn cap(&mut self, variable: usize, high: f64) -> Result<(), Empty> {
        let narrowed = &mut self.ranges[variable];
        if high < narrowed.low {
            return Err(Empty);
        }
        let high = if high < narrowed.low + NARROWEST_RANGE && high > 0.0 {
            narrowed.low + NARROWEST_RANGE
        } else {
            high
        };
        if high - narrowed.low < (1.0 - LEAST_GAIN) * narrowed.width() {
            narrowed.high = high;
            self.changed.push(variable);
        }
        Ok(())
    }

    #[inline]
    pub fn raise(&mut self, variable: usize, low: f64) -> Result<(), Empty> {
        let narrowed = &mut self.ranges[variable];
        if low > narrowed.high {
            return Err(Empty);
        }
        let low = if low > narrowed.high - NARROWEST_RANGE {
            narrowed.high - NARROWEST_RANGE
        } else {
            low
        };
        if low - narrowed.low > LEAST_GAIN * narrowed.width() {
            narrowed.low = low;
            self.changed.push(variable);
        }
        Ok(())
    }

    /// Removes what `safe`, a bound on these ranges, shows to cost `cutoff` or more.
    pub fn apply_slopes(&mut self, safe: &SafeBound, cutoff: f64) -> Result<(), Empty> {
        let room = cutoff - safe.bound;
        for (variable, &slope) in safe.slopes.iter().enumerate() {
            let Range { low, high } = self.ranges[variable];
            let reach = up(room / slope.abs(), 2);
            if reach < high - low && slope > 0.0 {
                self.cap(variable, up(low + reach, 1))?;
            } else if reach < high - low {
                self.raise(variable, down(high - reach, 1))?;
            }
        }
        Ok(())
    }
}

impl<'a> Propagator<'a> {
    pub fn new(model: &'a Model<'a>) -> Self {
        let mut rows = model.linear.clone();
        for row in model
            .problem
            .quality_rows
            .iter()
            .filter(|row| row.excess.len() <= LONGEST_ROW)
        {
            rows.row(model.quality_terms(row), Range::at_most(0.0));
        }
        let mut members = Packed::default();
        for row in 0..rows.rows.len() {
            members.entries.extend(
                rows.rows
                    .get(row)
                    .iter()
                    .map(|&(variable, _)| (variable, ())),
            );
            members.close();
        }
        for product in &model.products {
            let variables = product
                .carriers
                .iter()
                .map(|carrier| carrier.0)
                .chain([product.factor, product.amount]);
            members
                .entries
                .extend(variables.map(|variable| (variable as u32, ())));
            members.close();
        }
        let mut uses = Packed::default();
        uses.transpose(&members, rows.costs.len());
        Self { model, rows, uses }
    }

    pub fn propagate(&self, narrowing: &mut Narrowing) -> Result<(), Empty> {
        let linear = self.rows.rows.len();
        let mut is_due = vec![false; linear + self.model.products.len()];
        for _ in 0..self.model.problem.effort.propagation_passes {
            if narrowing.changed.is_empty() {
                break;
            }
            for variable in narrowing.changed.drain(..) {
                self.uses
                    .get(variable)
                    .iter()
                    .for_each(|&(constraint, ())| is_due[constraint as usize] = true);
            }
            for (constraint, is_due) in is_due.iter_mut().enumerate() {
                match constraint.checked_sub(linear) {
                    _ if !std::mem::take(is_due) => {}
                    Some(product) => self.by_product(product, narrowing)?,
                    None => {
                        let terms = self.rows.rows.get(constraint);
                        let range = self.rows.row_ranges[constraint];
                        by_inequality(terms, 1.0, range.high, |_| true, narrowing)?;
                        by_inequality(terms, -1.0, -range.low, |_| true, narrowing)?;
                    }
                }
            }
        }
        narrowing.changed.clear();
        Ok(())
    }

    /// Comparisons with NaN are false, so 0 × ∞ and 0 / 0 change nothing.
    fn by_product(&self, index: usize, narrowing: &mut Narrowing) -> Result<(), Empty> {
        let product = &self.model.products[index];
        let factor = narrowing.ranges[product.factor];
        let amount = narrowing.ranges[product.amount];
        let mut carried = Range::default();
        for &(carrier, weight) in &product.carriers {
            let most = if factor.high == 0.0 {
                0.0
            } else {
                up(factor.high * amount.high / weight, 2)
            };
            narrowing.cap(carrier, most)?;
            carried.low += weight * narrowing.ranges[carrier].low;
            carried.high += weight * narrowing.ranges[carrier].high;
        }
        if let [(carrier, weight)] = product.carriers[..] {
            narrowing.raise(carrier, down(factor.low * amount.low / weight, 2))?;
        }
        let steps = product.carriers.len() + 1;
        for (variable, other) in [(product.factor, amount), (product.amount, factor)] {
            if carried.low > 0.0 {
                narrowing.raise(variable, down(carried.low / other.high, steps))?;
            }
            if other.low > 0.0 {
                narrowing.cap(variable, up(carried.high / other.low, steps))?;
            }
        }
        Ok(())
    }
}

/// Tightens the variables that `may_move`, by `sign × terms ≤ rhs`.
pub fn by_inequality(
    terms: &[(u32, f64)],
    sign: f64,
    rhs: f64,
    may_move: impl Fn(usize) -> bool,
    narrowing: &mut Narrowing,
) -> Result<(), Empty> {
    if rhs.is_infinite() {
        return Ok(());
    }
    let mut least = 0.0;
    let mut size = rhs.abs();
    for &(variable, entry) in terms {
        let range = narrowing.ranges[variable as usize];
        let term = sign * entry * range.end(sign * entry <= 0.0);
        least += term;
        size += term.abs();
    }
    if size.is_infinite() {
        return Ok(());
    }
    let slack = rhs - least + rounding::of_steps(terms.len() + 6) * size;
    if slack < 0.0 {
        return Err(Empty);
    }
    for &(variable, entry) in terms {
        let Range { low, high } = narrowing.ranges[variable as usize];
        if slack >= entry.abs() * (high - low) || !may_move(variable as usize) {
            continue;
        }
        let reach = up(slack / entry.abs(), 5);
        if sign * entry > 0.0 {
            narrowing.cap(variable as usize, up(low + reach, 1))?;
        } else {
            narrowing.raise(variable as usize, down(high - reach, 1))?;
        }
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use rand::{RngExt, SeedableRng};
    use rand_chacha::ChaCha8Rng;

    use super::*;
    use crate::model::Rational;

    fn exact(value: f64) -> Rational {
        value.try_into().unwrap()
    }

    #[test]
    fn tightening_keeps_every_point_in_rationals_with_no_slack() {
        let mut random = ChaCha8Rng::seed_from_u64(1);
        let tenths = |value: i32| Rational::from(value) / Rational::from(10);
        for _ in 0..1000 {
            // a·x − b·y ≤ c, whose true entries are tenths, caps x at (c + b·y)/a.
            let [a, b, c, y] = [0; 4].map(|_| random.random_range(1..99));
            let mut ranges = [Range::up_to(1e6), Range::up_to(f64::from(y))];
            let terms = [(0, f64::from(a) / 10.0), (1, f64::from(-b) / 10.0)];
            by_inequality(
                &terms,
                1.0,
                f64::from(c) / 10.0,
                |_| true,
                &mut Narrowing::new(&mut ranges),
            )
            .unwrap();
            let most = (tenths(c) + tenths(b * y)) / tenths(a);
            assert!(exact(ranges[0].high) >= most && exact(ranges[0].high * (1.0 - 1e-12)) < most);

            let safe = SafeBound {
                bound: -f64::from(c) / 10.0,
                slopes: vec![f64::from(a) / 10.0],
                ..SafeBound::default()
            };
            let mut ranges = [Range::up_to(1e6)];
            Narrowing::new(&mut ranges)
                .apply_slopes(&safe, 0.0)
                .unwrap();
            assert!(
                exact(ranges[0].high) >= -exact(safe.bound) / exact(safe.slopes[0])
                    && ranges[0].high < 1e3
            );
        }
    }
}
