//! The splits and blends of a flow, rounded.

use crate::model::{ArcKind, Flow, Rational, from_f64, sum_of, to_f64};
use crate::solve::spatial::formulation::problem::Problem;
use crate::view::PoolArcs;

/// With larger denominators, too many floats would be near a fraction by chance.
const LARGEST_DENOMINATOR: f64 = 1e4;

/// What a pool keeps.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Fixed {
    Splits,
    Blends,
    /// Only whom it serves. Its blend must then meet all their limits unaided. That allows a ray along which both its
    /// blend and its split change.
    Outputs,
}

/// What all pools keep, and whether one with a lone arc in or out keeps just that instead. If it does not, it may take
/// in the trace of another input that some limit asks for, or serve another output.
pub type Choice = (Fixed, bool);

/// The likeliest to keep the cost come first.
pub const CHOICES: [Choice; 5] = [
    (Fixed::Splits, true),
    (Fixed::Blends, true),
    (Fixed::Splits, false),
    (Fixed::Blends, false),
    (Fixed::Outputs, false),
];

/// How far each arc's ratio to the fullest of its pool may move.
#[derive(Clone, Copy, Debug)]
pub enum Rounding {
    /// To a simple fraction or zero, within the tolerance of hints. Every ratio must be near one.
    Simple,
    /// To the shortest fraction within the simplex's rounding.
    Short,
    None,
}

impl Rounding {
    fn of(self, ratio: Rational) -> Option<Rational> {
        match self {
            Self::Simple if to_f64(&ratio) < 1e-8 => Some(Rational::ZERO),
            Self::Simple => simple_fraction(to_f64(&ratio), 1e-9),
            Self::Short => {
                let reach = &ratio * from_f64(1e-11);
                Some(Rational::simplest_in(&ratio - &reach, &ratio + reach))
            }
            Self::None => Some(ratio),
        }
    }
}

#[derive(PartialEq)]
pub struct Pattern {
    /// By pool, unless it stays empty. Pools that pass flow to each other keep the same.
    pub fixed: Vec<Option<Fixed>>,
    /// By arc: its part of the pool whose split or blend it belongs to.
    pub fractions: Vec<Rational>,
}

impl Pattern {
    pub fn of(
        problem: &Problem,
        amounts: &Flow,
        choice: Choice,
        rounding: Rounding,
    ) -> Option<Self> {
        let mut pattern = Self {
            fixed: Vec::new(),
            fractions: problem.network.no_flow(),
        };
        for pool in &problem.routes.pools {
            let fixed = what_to_fix(problem, pool, amounts, choice);
            let arcs = match fixed {
                Some(Fixed::Splits | Fixed::Outputs) => &pool.outflows[..],
                Some(Fixed::Blends) => &pool.inflows,
                None => &[],
            };
            let mut parts = ratios(arcs, amounts, rounding)?;
            if fixed == Some(Fixed::Outputs) {
                parts
                    .iter_mut()
                    .for_each(|(_, part)| *part = u8::from(!part.is_zero()).into());
            }
            let whole = sum_of(parts.iter().map(|(_, part)| part));
            for (arc, part) in parts {
                pattern.fractions[arc] = part / &whole;
            }
            pattern.fixed.push(fixed);
        }
        Some(pattern)
    }
}

fn what_to_fix(
    problem: &Problem,
    pool: &PoolArcs,
    amounts: &Flow,
    choice: Choice,
) -> Option<Fixed> {
    let [inflows, outflows] = [&pool.inflows, &pool.outflows].map(|arcs| used(arcs, amounts));
    let is_transfer = |&arc: &usize| problem.network.arcs[arc].kind() == ArcKind::Transfer;
    let is_linked = inflows.iter().chain(&outflows).any(is_transfer);
    let (usual, may_keep_a_lone_arc) = choice;
    match (inflows.len(), outflows.len()) {
        (0, _) | (_, 0) => None,
        (_, 1) if may_keep_a_lone_arc && !is_linked => Some(Fixed::Splits),
        (1, _) if may_keep_a_lone_arc && !is_linked => Some(Fixed::Blends),
        _ if is_linked && usual == Fixed::Outputs => Some(Fixed::Splits),
        _ => Some(usual),
    }
}

fn used(arcs: &[usize], amounts: &Flow) -> Vec<usize> {
    let is_used = |&arc: &usize| amounts[arc] > Rational::ZERO;
    arcs.iter().copied().filter(is_used).collect()
}

/// The used `arcs`, each with its ratio to the fullest.
fn ratios(arcs: &[usize], amounts: &Flow, rounding: Rounding) -> Option<Vec<(usize, Rational)>> {
    let arcs = used(arcs, amounts);
    let fullest = arcs.iter().map(|&arc| &amounts[arc]).max();
    let ratio = |&arc: &usize| Some((arc, rounding.of(&amounts[arc] / fullest?)?));
    arcs.iter().map(ratio).collect()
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
            let found = simple_fraction(value, 1e-11).map(|fraction| fraction.to_string());
            assert_eq!(found.as_deref(), fraction, "{value}");
        }
    }
}
