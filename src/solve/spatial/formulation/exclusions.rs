//! Feeds and deliveries that cannot both carry anything.
//!
//! An output's limits may leave no room for even a trace of some input. If that input has a minimum flow,
//! a relaxation still hides it in a vast pool, at a share that no split of a range parts from zero. And if
//! the limits bar it only by a hair, floats let any amount of it through.

use crate::deadline::{Deadline, TimedOut};
use crate::lp::exact::{self, Exact, Inequality};
use crate::model::{Input, Limit, Network, NodeId, Number, Rational, to_f64};
use crate::view::{Route, Routes};

/// Multipliers of an output's limits. With them the excesses add up to at least 1 for each input that it
/// bars, and to at least 0 for the others.
pub type Reason = Vec<(Limit, Rational)>;

/// A [`Reason`] rests on a hair if terms as large as this cancel down to 1.
const LEAST_CANCELLATION: f64 = 1e6;

/// Two arcs of a pool that mixes and splits. In every feasible flow, one of them is empty.
#[derive(Clone)]
pub struct Exclusion {
    pub feed: usize,
    pub delivery: usize,
    pub reason: Reason,
}

/// Those whose input has a minimum flow.
pub fn of_minimums(routes: &Routes, deadline: Deadline) -> Result<Vec<Exclusion>, TimedOut> {
    let has_minimum = |input: usize| {
        let node = routes.network.node(NodeId::Input(input));
        !node.minimum.is_zero()
    };
    find(routes, has_minimum, deadline)
}

/// Those that would not hold if a limit moved by a hair.
pub fn by_a_hair(routes: &Routes, deadline: Deadline) -> Result<Vec<Exclusion>, TimedOut> {
    let is_large = |(limit, multiplier): &(Limit, Rational)| {
        let inputs = routes.network.inputs.iter();
        let excess = |own: &Input| (own.quality[limit.quality].float() - limit.value.float()).abs();
        let largest_excess = inputs.map(excess).fold(0.0, f64::max);
        to_f64(multiplier) * largest_excess >= LEAST_CANCELLATION
    };
    let mut found = find(routes, |_| true, deadline)?;
    found.retain(|own| own.reason.iter().any(is_large));
    Ok(found)
}

/// Those whose input `is_suspect`.
fn find(
    routes: &Routes,
    is_suspect: impl Fn(usize) -> bool,
    deadline: Deadline,
) -> Result<Vec<Exclusion>, TimedOut> {
    let feed_of = |route: &Route| {
        let source = &routes.sources[route.source?];
        source
            .feed
            .filter(|_| routes.pools[source.pool].mixes_and_splits())
    };
    let mut exclusions = Vec::new();
    for (output, members) in routes.to_outputs().into_iter().enumerate() {
        let arriving = Vec::from_iter(members.into_iter().map(|route| routes.all[route]));
        let mut inputs = Vec::from_iter(arriving.iter().map(|route| route.input));
        inputs.sort_unstable();
        inputs.dedup();
        let suspects = Vec::from_iter((0..inputs.len()).filter(|&own| is_suspect(inputs[own])));
        let (barred, reason) = barred_inputs(routes.network, output, &inputs, suspects, deadline)?;
        for route in arriving.iter().filter(|own| barred.contains(&own.input)) {
            exclusions.extend(feed_of(route).map(|feed| Exclusion {
                feed,
                delivery: route.arc,
                reason: reason.clone(),
            }));
        }
    }
    Ok(exclusions)
}

/// Of the `inputs` at the places `suspects`, those that are in no blend of `inputs` that `output` accepts.
fn barred_inputs(
    network: &Network,
    output: usize,
    inputs: &[usize],
    mut suspects: Vec<usize>,
    deadline: Deadline,
) -> Result<(Vec<usize>, Reason), TimedOut> {
    if suspects.is_empty() {
        return Ok(Default::default());
    }
    let rows = accepted_blends(network, output, inputs);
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
            let limits = &network.outputs[output].limits;
            let of_limit =
                |(row, multiplier): (usize, Rational)| Some((*limits.get(row)?, multiplier));
            let reason = optimum.multipliers.into_iter().filter_map(of_limit);
            let barred = suspects.into_iter().map(|place| inputs[place]);
            return Ok((barred.collect(), reason.collect()));
        }
        suspects.retain(|&own| optimum.point[own].is_zero());
    }
    Ok(Default::default())
}

/// A row on the amounts of `inputs` for each of the `output`'s limits, and one that holds their sum to 1.
fn accepted_blends(network: &Network, output: usize, inputs: &[usize]) -> Vec<Inequality> {
    let mut rows = Vec::new();
    for limit in &network.outputs[output].limits {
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

#[cfg(test)]
mod tests {
    use super::*;

    /// Only equal parts of a and b have S = N = 2, and c is worse than that on both.
    #[test]
    fn an_input_is_barred_only_where_the_limits_leave_no_room() {
        let text = "kind,name,price,capacity,minimum,S,N,S max,N max
input,a,1,9,5,1,3,,
input,b,1,9,,3,1,,
input,c,1,9,5,3,3,,
output,edge,2,9,,,,2,2
output,roomy,2,9,,,,2,2.000000000001
";
        let network = Network::parse("test.csv", text).unwrap();
        let routes = Routes::new(&network).unwrap();
        let found = of_minimums(&routes, Deadline::NEVER).unwrap();
        let ends = |own: &Exclusion| (network.arcs[own.feed].from, network.arcs[own.delivery].to);
        let expected = [(NodeId::Input(2), NodeId::Output(0))];
        assert_eq!(Vec::from_iter(found.iter().map(ends)), expected);
    }
}
