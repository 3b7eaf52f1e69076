//! The splits and blends of a flow in floats, as rationals.

use super::columns::{Fixed, Pattern};
use crate::model::{ArcKind, Rational, from_f64, sum_of};
use crate::solve::spatial::formulation::problem::Problem;
use crate::view::PoolArcs;

/// With larger denominators, too many floats would be near a fraction by chance.
const LARGEST_DENOMINATOR: f64 = 1e4;

/// Which of a pool's numbers become simple fractions, where they are near one.
#[derive(Clone, Copy, PartialEq)]
enum Snapped {
    /// They may be at capacities or minimum flows.
    Amounts,
    /// To the pool's largest amount. The blend may be at a limit.
    Ratios,
}

/// The patterns of `amounts`, the likeliest to keep their cost first. Numbers move by at most the share
/// `reach`.
pub fn of<'a>(
    problem: &'a Problem,
    amounts: &'a [f64],
    reach: f64,
) -> impl Iterator<Item = Pattern> + 'a {
    let pools = Pools {
        problem,
        amounts,
        reach,
    };
    let uniform = [Snapped::Amounts, Snapped::Ratios]
        .into_iter()
        .flat_map(move |snapped| {
            [Fixed::Splits, Fixed::Blends]
                .into_iter()
                .map(move |usual| pools.pattern(usual, snapped, |_| usual))
        });
    // A blend in simple proportions is most likely held there by limits. The other pools adapt to it.
    let mixed = std::iter::once_with(move || {
        pools.pattern(Fixed::Splits, Snapped::Ratios, |pool| {
            let mut ratios = pools.values(&pool.inflows, Snapped::Ratios);
            match ratios.all(|(_, ratio)| simple_fraction(ratio, reach).is_some()) {
                true => Fixed::Blends,
                false => Fixed::Splits,
            }
        })
    });
    uniform.chain(mixed)
}

#[derive(Clone, Copy)]
struct Pools<'a> {
    problem: &'a Problem<'a>,
    amounts: &'a [f64],
    reach: f64,
}

impl Pools<'_> {
    /// Pools that pass flow to each other keep what is `usual`, and the others what they `choose`.
    fn pattern(
        self,
        usual: Fixed,
        snapped: Snapped,
        choose: impl Fn(&PoolArcs) -> Fixed,
    ) -> Pattern {
        let network = self.problem.network;
        let mut pattern = Pattern {
            fixed: Vec::new(),
            fractions: network.no_flow(),
        };
        for pool in &self.problem.routes.pools {
            let is_transfer = |arc: usize| network.arcs[arc].kind() == ArcKind::Transfer;
            let is_linked = self
                .used(&pool.inflows)
                .chain(self.used(&pool.outflows))
                .any(is_transfer);
            // To fix the part of a lone arc is to fix nothing.
            let fixed = match [&pool.inflows, &pool.outflows].map(|arcs| self.used(arcs).count()) {
                _ if is_linked => usual,
                [_, 1] => Fixed::Splits,
                [1, _] => Fixed::Blends,
                _ => choose(pool),
            };
            let arcs = if fixed == Fixed::Splits {
                &pool.outflows
            } else {
                &pool.inflows
            };
            let rational =
                |value: f64| simple_fraction(value, self.reach).unwrap_or_else(|| from_f64(value));
            let parts = Vec::from_iter(
                self.values(arcs, snapped)
                    .map(|(arc, own)| (arc, rational(own))),
            );
            let whole = sum_of(parts.iter().map(|own| &own.1));
            for (arc, part) in parts {
                pattern.fractions[arc] = part / &whole;
            }
            pattern.fixed.push(fixed);
        }
        pattern
    }

    fn used(self, arcs: &[usize]) -> impl Iterator<Item = usize> {
        arcs.iter()
            .copied()
            .filter(move |&arc| self.amounts[arc] > 0.0)
    }

    /// The used `arcs`, each with the number that is to be snapped.
    fn values(self, arcs: &[usize], snapped: Snapped) -> impl Iterator<Item = (usize, f64)> {
        let unit = match snapped {
            Snapped::Amounts => 1.0,
            Snapped::Ratios => arcs
                .iter()
                .map(|&arc| self.amounts[arc])
                .fold(0.0, f64::max),
        };
        self.used(arcs)
            .map(move |arc| (arc, self.amounts[arc] / unit))
    }
}

/// The first convergent of the continued fraction of `value` that is within the share `reach` of it.
pub fn simple_fraction(value: f64, reach: f64) -> Option<Rational> {
    // Each is a numerator and a denominator, which are whole numbers.
    let (mut earlier, mut latest) = ([0.0, 1.0], [1.0, 0.0]);
    let mut rest = value;
    loop {
        let whole = rest.floor();
        let next = [0, 1].map(|part| whole * latest[part] + earlier[part]);
        (earlier, latest) = (latest, next);
        let [numerator, denominator] = latest;
        if !(..=LARGEST_DENOMINATOR).contains(&denominator) {
            return None;
        }
        if (numerator - value * denominator).abs() <= reach * numerator {
            return Some(from_f64(numerator) / from_f64(denominator));
        }
        rest = (rest - whole).recip();
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_floats_near_a_simple_fraction_are_snapped() {
        for (value, fraction) in [
            (0.0, Some("0")),
            (99.999_999_999_999, Some("100")),
            (200.0 / 3.0, Some("200/3")),
            (0.1 + 0.2, Some("3/10")),
            (1e20, Some("100000000000000000000")),
            (2f64.sqrt(), None),
            (1e-9, None),
            (f64::NAN, None),
        ] {
            let found = simple_fraction(value, 1e-11).map(|own| own.to_string());
            assert_eq!(found.as_deref(), fraction, "{value}");
        }
    }
}
