//! The inputs that an output *bars*: no blend that it accepts has even a trace of them.
//!
//! Limits can bar an input by less than floats see, as 3.999999999 does an input of 4. The tolerance would
//! then let the output's whole profit through, so this is decided in rationals.

use crate::deadline::{Deadline, TimedOut};
use crate::lp::exact::{self, Exact, Inequality};
use crate::model::{Input, Limit, Network, Number, Rational};
use crate::view::Routes;

#[derive(Default)]
pub struct Barred {
    pub inputs: Vec<usize>,
    /// Multipliers of the output's limits. With them the excesses add up to at least 1 for each of these
    /// inputs, and to at least 0 for the others.
    pub reason: Vec<(Limit, Rational)>,
}

/// By output: those that it bars, of the inputs that reach it.
pub fn by_output(routes: &Routes, deadline: Deadline) -> Result<Vec<Barred>, TimedOut> {
    let network = routes.network;
    let mut found = Vec::new();
    for (output, arriving) in network.outputs.iter().zip(routes.to_outputs()) {
        let mut inputs = Vec::from_iter(arriving.iter().map(|&route| routes.all[route].input));
        inputs.sort_unstable();
        inputs.dedup();
        found.push(among(network, &output.limits, &inputs, deadline)?);
    }
    Ok(found)
}

/// It has the sign of its exact value.
fn worst_excess(input: &Input, limits: &[Limit]) -> f64 {
    let excess = |limit: &Limit| Number::float_sum(limit.excess(input.quality[limit.quality]));
    limits.iter().map(excess).fold(f64::NEG_INFINITY, f64::max)
}

/// Those of the `inputs` that are in no blend of them that meets the `limits`.
fn among(
    network: &Network,
    limits: &[Limit],
    inputs: &[usize],
    deadline: Deadline,
) -> Result<Barred, TimedOut> {
    let worst = |&input: &usize| worst_excess(&network.inputs[input], limits);
    let worst = Vec::from_iter(inputs.iter().map(worst));
    // An input that is strictly inside every limit leaves room for a trace of any other.
    if worst.iter().any(|&excess| excess < 0.0) {
        return Ok(Barred::default());
    }
    let mut suspects = Vec::from_iter((0..inputs.len()).filter(|&place| worst[place] > 0.0));
    let rows = accepted_blends(network, limits, inputs);
    // Each LP either clears a suspect, or shows that all of them are always zero.
    while !suspects.is_empty() {
        let mut costs = vec![Rational::ZERO; inputs.len()];
        for &place in &suspects {
            costs[place] = -Rational::ONE;
        }
        let Exact::Optimal(optimum) = exact::minimise(&costs, &rows, deadline)? else {
            unreachable!("the empty blend is feasible, and no blend exceeds one unit");
        };
        if optimum.cost.is_zero() {
            let of_limit =
                |(row, multiplier): (usize, Rational)| Some((*limits.get(row)?, multiplier));
            let reason = optimum.multipliers.into_iter().filter_map(of_limit);
            return Ok(Barred {
                inputs: suspects.into_iter().map(|place| inputs[place]).collect(),
                reason: reason.collect(),
            });
        }
        suspects.retain(|&own| optimum.point[own].is_zero());
    }
    Ok(Barred::default())
}

/// A row on the amounts of `inputs` for each of the `limits`, and one that holds their sum to 1.
fn accepted_blends(network: &Network, limits: &[Limit], inputs: &[usize]) -> Vec<Inequality> {
    let mut rows = Vec::new();
    for limit in limits {
        let excess = |&input: &usize| {
            let value = network.inputs[input].quality[limit.quality];
            Number::exact_sum(limit.excess(value))
        };
        rows.push(Inequality {
            terms: exact::terms(inputs.iter().map(excess).enumerate()),
            rhs: Rational::ZERO,
        });
    }
    rows.push(Inequality {
        terms: exact::terms((0..inputs.len()).map(|place| (place, Rational::ONE))),
        rhs: Rational::ONE,
    });
    rows
}
