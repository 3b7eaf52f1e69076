//! The weights of an output's limits that show that some blends cannot meet them.

use crate::deadline::{Deadline, TimedOut};
use crate::lp::exact::{self, Exact, Inequality, Terms};
use crate::model::{Rational, from_f64, sum_of, to_f64};
use crate::solve::spatial::heuristics::near_miss::HAIR;

/// The share of a hair's miss that each blend keeps, when the weights move to give the others more.
const KEPT_SHARE: f64 = 0.5;

/// By limit: how far a blend or an input is on its bad side.
pub type Excesses = Vec<Rational>;

pub struct Weights {
    /// By limit. They sum to 1.
    pub of_limits: Terms,
    /// About the least by which any amounts with one unit of the blends miss some limit.
    pub miss: f64,
}

/// Weights that give each of the `blends` a positive excess, and none of the `others` a negative one.
/// `None` if some amounts of them meet the limits and include a blend, or if several miss by only a rounding.
pub fn separating(
    blends: &[Excesses],
    others: &[Excesses],
    deadline: Deadline,
) -> Result<Option<Weights>, TimedOut> {
    let meets_all = |blend: &Excesses| blend.iter().all(|own| *own <= Rational::ZERO);
    if blends.iter().any(meets_all) {
        return Ok(None);
    }
    // The weights of several blends depend on their digits, which would grow with every wall. One blend only
    // chooses among the same few weights.
    let shortened = |blend: &Excesses| match blends.len() {
        1 => blend.clone(),
        _ => blend.iter().map(|own| from_f64(to_f64(own))).collect(),
    };
    let short = Vec::from_iter(blends.iter().map(shortened));
    let mut weights = of_least_miss(&short, others, deadline)?;
    if blends.len() > 1 && 0.0 < weights.miss && weights.miss < HAIR {
        let least = from_f64(KEPT_SHARE * weights.miss);
        weights.of_limits = of_most_excess(&short, others, &least, deadline)?;
    }
    let is_beyond = |blend: &Excesses| exact::dot(&weights.of_limits, blend) > Rational::ZERO;
    Ok(blends.iter().all(is_beyond).then_some(weights))
}

/// The multipliers of the LP that makes the largest excess least, with one unit of the `blends` and any amounts
/// of the `others`.
fn of_least_miss(
    blends: &[Excesses],
    others: &[Excesses],
    deadline: Deadline,
) -> Result<Weights, TimedOut> {
    let limits = blends[0].len();
    let row_of = |limit: usize| {
        let excesses = blends.iter().chain(others).map(|own| own[limit].clone());
        Inequality {
            terms: exact::terms(excesses.chain([-Rational::ONE]).enumerate()),
            rhs: Rational::ZERO,
        }
    };
    let mut rows = Vec::from_iter((0..limits).map(row_of));
    rows.push(Inequality {
        terms: exact::terms((0..blends.len()).map(|own| (own, -Rational::ONE))),
        rhs: -Rational::ONE,
    });
    let mut costs = vec![Rational::ZERO; blends.len() + others.len()];
    costs.push(Rational::ONE);
    let Exact::Optimal(mut optimum) = exact::minimise(&costs, &rows, deadline)? else {
        unreachable!("a large miss is feasible, and none is negative");
    };
    optimum.multipliers.retain(|(row, _)| *row < limits);
    Ok(Weights {
        of_limits: optimum.multipliers,
        miss: to_f64(&optimum.cost),
    })
}

/// The weights that give the `blends` the most excess in sum, each at least `least`, and none of the `others` a
/// negative one. There must be some.
///
/// Where one blend can be only a hair beyond its wall, the weights of the least miss bring the other walls within a
/// hair of their blends too. Those pools then get behind their walls by a trace, and the split gains nothing.
fn of_most_excess(
    blends: &[Excesses],
    others: &[Excesses],
    least: &Rational,
    deadline: Deadline,
) -> Result<Terms, TimedOut> {
    let limits = 0..blends[0].len();
    let at_least = |excesses: &Excesses, least: &Rational| Inequality {
        terms: exact::terms(excesses.iter().map(|own| -own).enumerate()),
        rhs: -least,
    };
    let mut rows = Vec::from_iter(blends.iter().map(|own| at_least(own, least)));
    rows.extend(others.iter().map(|own| at_least(own, &Rational::ZERO)));
    rows.push(Inequality {
        terms: exact::terms(limits.clone().map(|own| (own, Rational::ONE))),
        rhs: Rational::ONE,
    });
    let cost = |limit: usize| -sum_of(blends.iter().map(|own| &own[limit]));
    let costs = Vec::from_iter(limits.map(cost));
    let Exact::Optimal(optimum) = exact::minimise(&costs, &rows, deadline)? else {
        unreachable!("the weights of the least miss are feasible, and no weight is above 1");
    };
    Ok(exact::terms(optimum.point.into_iter().enumerate()))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn weights_of(blends: &[[i8; 2]], others: &[[i8; 2]]) -> Option<(String, f64)> {
        let exact = |all: &[[i8; 2]]| {
            Vec::from_iter(all.iter().map(|own| own.map(Rational::from).to_vec()))
        };
        let found = separating(&exact(blends), &exact(others), Deadline::NEVER).unwrap()?;
        let shown = |(limit, weight): &(usize, Rational)| format!("{limit}={weight} ");
        Some((found.of_limits.iter().map(shown).collect(), found.miss))
    }

    /// The other input takes 1 off the first excess for each 2 that it adds to the second.
    #[test]
    fn a_blend_misfits_where_a_diluent_would_break_another_limit() {
        assert_eq!(weights_of(&[[3, -6]], &[[-1, 2]]), None);
        let expected = ("0=2/3 1=1/3 ".into(), 1.0);
        assert_eq!(weights_of(&[[3, -3]], &[[-1, 2]]), Some(expected));
    }

    #[test]
    fn two_blends_misfit_where_no_mixture_of_them_meets_both_limits() {
        assert_eq!(weights_of(&[[2, -2], [-2, 2]], &[]), None);
        let expected = ("0=1/2 1=1/2 ".into(), 0.5);
        assert_eq!(weights_of(&[[3, -2], [-2, 3]], &[]), Some(expected));
    }

    /// With weights w and 1 − w, the first blend has the excess (2w − 1)·h and the second 3 − 4w. The least miss
    /// makes them equal, at about w = 3/4 and h/2. Half of that leaves w = 5/8, where the second has 1/2.
    #[test]
    fn a_hair_in_one_blend_leaves_the_other_far_beyond_its_wall() {
        let hair = from_f64(2f64.powi(-30));
        let blends = [vec![hair.clone(), -&hair], vec![(-1).into(), 3.into()]];
        let found = separating(&blends, &[], Deadline::NEVER).unwrap().unwrap();
        let [first, second] = blends.map(|own| exact::dot(&found.of_limits, &own));
        assert!((to_f64(&(first / hair)) - 0.25).abs() < 1e-8);
        assert!((to_f64(&second) - 0.5).abs() < 1e-8);
    }

    #[test]
    fn one_blend_misfits_by_less_than_a_rounding() {
        let hair = Rational::ONE / Rational::from(10i128.pow(30));
        let blend = vec![Rational::ONE + hair, -Rational::ONE];
        let diluent = vec![-Rational::ONE, Rational::ONE];
        let found = separating(&[blend], &[diluent], Deadline::NEVER).unwrap();
        assert!(found.is_some_and(|own| (own.miss / 5e-31 - 1.0).abs() < 1e-12));
    }
}
