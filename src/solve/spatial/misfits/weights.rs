//! The weights of an output's limits that show that some blends cannot meet them.

use crate::deadline::{Deadline, TimedOut};
use crate::lp::exact::{self, Exact, Inequality, Terms};
use crate::model::{Rational, from_f64, to_f64};

/// By limit: how far a blend or an input is on its bad side.
pub type Excesses = Vec<Rational>;

pub struct Weights {
    /// By limit. They sum to 1.
    pub of_limits: Terms,
    /// About the least weighted excess of the blends.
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
    let weights = of_least_miss(&short, others, deadline)?;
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

    #[test]
    fn one_blend_misfits_by_less_than_a_rounding() {
        let hair = Rational::ONE / Rational::from(10i128.pow(30));
        let blend = vec![Rational::ONE + hair, -Rational::ONE];
        let diluent = vec![-Rational::ONE, Rational::ONE];
        let found = separating(&[blend], &[diluent], Deadline::NEVER).unwrap();
        assert!(found.is_some_and(|own| (own.miss / 5e-31 - 1.0).abs() < 1e-12));
    }
}
