//! How much can flow through one pool, in rationals. These bounds are the MILP's big-Ms, and together
//! they leave it an optimal flow.

use super::lp_file::finite;
use crate::model::{Limit, Number, Rational};
use crate::view::{OnePool, Port};

/// `None` is unlimited.
pub type Amount = Option<Rational>;

/// By input: how far its value is beyond the limit.
pub fn excess(pool: &OnePool, limit: &Limit) -> Vec<Rational> {
    let values = pool.quality(limit.quality);
    values
        .map(|value| Number::exact_sum(limit.excess(value)))
        .collect()
}

/// By output: the most that it gets, and the most that all the others get together.
pub fn deliveries(pool: &OnePool) -> Vec<(Amount, Amount)> {
    let supply = pool.inputs.iter().map(|port| written(port.capacity));
    let throughput = least(written(pool.capacity), total(supply));
    // Selling less at a loss shrinks every feed in proportion, which only their minimums can forbid.
    let may_shrink = pool.inputs.iter().all(|port| port.minimum.is_zero());
    let cheapest = pool.inputs.iter().map(Port::exact_price).min();
    let most = |port: &Port| {
        let is_futile = may_shrink && Some(port.exact_price()) <= cheapest;
        let limits = pool.network.outputs[port.node].limits.iter();
        limits
            .map(|limit| most_within(&excess(pool, limit), &pool.inputs))
            .chain([
                written(port.capacity),
                is_futile.then(|| port.minimum.exact()),
            ])
            .fold(throughput.clone(), least)
    };
    let all: Vec<Amount> = pool.outputs.iter().map(most).collect();
    let unlimited = all.iter().filter(|most| most.is_none()).count();
    let limited = all
        .iter()
        .flatten()
        .fold(Rational::ZERO, |sum, most| sum + most);
    let with_others = |most: Amount| {
        let others = (unlimited == usize::from(most.is_none()))
            .then(|| &limited - most.as_ref().unwrap_or(&Rational::ZERO));
        (most, least(throughput.clone(), others))
    };
    all.into_iter().map(with_others).collect()
}

/// The most flow for which Σ excess × flow stays at most 0: the best inputs first.
fn most_within(excess: &[Rational], inputs: &[Port]) -> Amount {
    let mut best_first: Vec<(&Rational, &Port)> = excess.iter().zip(inputs).collect();
    best_first.sort_by_key(|&(excess, _)| excess);
    let (mut flow, mut slack) = (Rational::ZERO, Rational::ZERO);
    for (excess, port) in best_first {
        let allowed = (*excess > Rational::ZERO).then(|| &slack / excess);
        let amount = least(written(port.capacity), allowed)?;
        slack -= excess * &amount;
        flow += amount;
    }
    Some(flow)
}

/// The most that Σ excess × flow can reach: the worst inputs first, up to their capacities and
/// `room` in all.
pub fn largest_excess(excess: &[Rational], inputs: &[Port], mut room: Amount) -> Amount {
    let mut worst_first: Vec<(&Rational, &Port)> = excess.iter().zip(inputs).collect();
    worst_first.retain(|&(excess, _)| *excess > Rational::ZERO);
    worst_first.sort_by(|a, b| b.0.cmp(a.0));
    let mut largest = Rational::ZERO;
    for (excess, port) in worst_first {
        let amount = least(written(port.capacity), room.clone())?;
        largest += excess * &amount;
        room = room.map(|room| room - amount);
    }
    Some(largest)
}

/// A capacity as the file has it.
fn written(capacity: Option<Number>) -> Amount {
    capacity
        .filter(|_| finite(capacity).is_finite())
        .map(Number::exact)
}

fn least(a: Amount, b: Amount) -> Amount {
    a.into_iter().chain(b).min()
}

fn total(mut amounts: impl Iterator<Item = Amount>) -> Amount {
    amounts.try_fold(Rational::ZERO, |sum, amount| Some(sum + amount?))
}
