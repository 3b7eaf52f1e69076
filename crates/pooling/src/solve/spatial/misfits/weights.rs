//! The weights of limits that show that some blends cannot meet them.

use crate::deadline::{Deadline, TimedOut};
use crate::lp::exact::{self, Exact, Inequality, Terms};
use crate::model::{Limit, Network, Number, Rational, from_f64, sum_of, to_f64};
use crate::solve::spatial::formulation::problem::QualityRow;

/// A weighted sum of one output's limits.
#[derive(Clone, PartialEq)]
pub struct Reason {
    pub output: usize,
    pub limits: Vec<(Limit, Rational)>,
}

impl Reason {
    pub fn excess(&self, network: &Network, input: usize) -> Rational {
        let part = |(limit, weight): &(Limit, Rational)| weight * excess(network, *limit, input);
        sum_of(self.limits.iter().map(part))
    }
}

/// Some limits of one output, and the inputs that may come there by other arcs.
pub struct Demand<'a> {
    pub output: usize,
    pub rows: Vec<&'a QualityRow>,
    pub helpers: Vec<usize>,
}

/// Reasons whose excesses add up to at least 1 for each of the `blends`, which are shares by input. None of them
/// has a negative excess for its helpers. Also about how far the blends miss, in the rows' units.
///
/// `None` if some mixture of the blends, with enough help, meets all the `demands`.
pub fn separating(
    network: &Network,
    demands: &[Demand],
    blends: &[Terms],
    deadline: Deadline,
) -> Result<Option<(Vec<Reason>, f64)>, TimedOut> {
    let limits = || demands.iter().flat_map(|demand| &demand.rows).enumerate();
    let shortfall = |row: &QualityRow, input: usize| -excess(network, row.limit, input);
    let mut rows = Vec::new();
    for blend in blends {
        let of_blend = |row| {
            sum_of(
                blend
                    .iter()
                    .map(|(input, share)| share * shortfall(row, *input)),
            )
        };
        let terms = exact::terms(limits().map(|(weight, row)| (weight, of_blend(row))));
        if terms.iter().all(|(_, entry)| *entry > Rational::ZERO) {
            return Ok(None);
        }
        rows.push(Inequality {
            terms,
            rhs: -Rational::ONE,
        });
    }
    for demand in demands {
        for &input in &demand.helpers {
            let its_limits = limits().filter(|(_, row)| row.output == demand.output);
            let terms =
                exact::terms(its_limits.map(|(weight, row)| (weight, shortfall(row, input))));
            rows.push(Inequality {
                terms,
                rhs: Rational::ZERO,
            });
        }
    }
    let costs = Vec::from_iter(limits().map(|(_, row)| from_f64(row.scale)));
    let Exact::Optimal(optimum) = exact::minimise(&costs, &rows, deadline)? else {
        return Ok(None);
    };
    let mut weights = optimum.point.into_iter();
    let reason = |demand: &Demand| {
        let weighted = demand.rows.iter().map(|row| row.limit).zip(&mut weights);
        let limits = Vec::from_iter(weighted.filter(|(_, weight)| !weight.is_zero()));
        (!limits.is_empty()).then_some(Reason {
            output: demand.output,
            limits,
        })
    };
    let reasons = demands.iter().filter_map(reason).collect();
    Ok(Some((reasons, to_f64(&optimum.cost).recip())))
}

fn excess(network: &Network, limit: Limit, input: usize) -> Rational {
    Number::exact_sum(limit.excess(network.inputs[input].quality[limit.quality]))
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The inputs have these S and T, and both must be at most 0. All but the first `tried` are helpers.
    fn miss(inputs: &[&str], tried: usize) -> Option<f64> {
        let rows = inputs.iter().enumerate();
        let rows = rows.map(|(number, values)| format!("input,i{number},1,,{values},,\n"));
        let text = format!(
            "kind,name,price,capacity,S,T,S max,T max\n{}output,j,2,,,,0,0",
            String::from_iter(rows)
        );
        let network = Network::parse("test.csv", &text).unwrap();
        let row = |&limit| QualityRow {
            output: 0,
            limit,
            excess: Vec::new(),
            scale: 1.0,
        };
        let rows = Vec::from_iter(network.outputs[0].limits.iter().map(row));
        let demand = Demand {
            output: 0,
            rows: rows.iter().collect(),
            helpers: (tried..inputs.len()).collect(),
        };
        let blends = Vec::from_iter((0..tried).map(|input| vec![(input, Rational::ONE)]));
        let (reasons, miss) = separating(&network, &[demand], &blends, Deadline::NEVER).unwrap()?;
        for input in 0..inputs.len() {
            assert!(reasons[0].excess(&network, input) >= u8::from(input < tried).into());
        }
        Some(miss)
    }

    /// With y of the helper the excesses are 3 − y and 2y − 3, which meet at y = 2.
    #[test]
    fn a_helper_dilutes_until_it_breaks_another_limit() {
        assert_eq!(miss(&["3,-3", "-1,2"], 1), Some(1.0));
        assert_eq!(miss(&["3,-6", "-1,2"], 1), None);
    }

    #[test]
    fn two_blends_misfit_where_no_mixture_of_them_meets_both_limits() {
        assert_eq!(miss(&["2,-2", "-2,2"], 2), None);
        assert_eq!(miss(&["3,-2", "-2,3"], 2), Some(0.5));
    }

    #[test]
    fn a_blend_misfits_by_less_than_a_rounding() {
        let found = miss(&["1.000000000000000000000000000001,-1", "-1,1"], 1);
        assert!((found.unwrap() / 5e-31 - 1.0).abs() < 1e-12);
    }
}
