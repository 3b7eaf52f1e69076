//! A race against the same network with its vast capacities lifted.
//!
//! People write 1e9 or 1e20 for "no limit". Where the relaxation would fill such a capacity but no real
//! flow can, the model's units are vast, and the flows that matter drown in its tolerances. Lifting the
//! capacities only relaxes the network. So if that has no flow, or a best flow that fits them, it is the
//! answer.

use super::parts::Parts;
use super::setup::with_parts;
use super::vast_capacities::VastCapacities;
use crate::model::check::cost_if_feasible;
use crate::model::{Network, Number, Rational, to_f64};
use crate::solve::gap::spatial_tolerance;
use crate::solve::{Job, Outcome, Status};

/// Solves `parts`, which are those of `network`.
pub fn race(parts: &mut Parts, network: &Network, job: &Job) -> Outcome {
    let mut status = parts.solve_within(job.effort.work_per_lap);
    // A certificate has room for only one tree at a time.
    let may_race =
        status.is_none() && job.proof.is_none() && network.arcs.len() <= job.effort.exact_routes;
    let mut rival = None;
    let vast = may_race.then(|| VastCapacities::of(network)).flatten();
    if let Some(vast) = vast.filter(|own| may_drown(parts, own)) {
        let take_turns = |lifted: &mut Parts| loop {
            if let Some(end) = lifted.solve_within(allowance(parts, vast.least)) {
                return lifted.answer(end);
            }
            status = parts.solve_within(parts.work() + job.effort.work_per_lap);
            match status {
                None => {}
                Some(Status::TimeLimit) => return lifted.outcome(Status::TimeLimit),
                // The rival is cut short, and only its LPs count.
                Some(_) => {
                    return Outcome {
                        lps: lifted.lps(),
                        ..Outcome::without_flow(Status::TimeLimit)
                    };
                }
            }
        };
        rival = with_parts(&vast.replaced(network, None), &job.aside(), take_turns).ok();
    }
    if let Some(mut winner) = rival.take_if(|relaxed| settles(relaxed, network)) {
        winner.lps += parts.lps();
        return winner;
    }
    let status = status.or_else(|| parts.solve_within(u64::MAX));
    let own = parts.answer(status.unwrap_or(Status::NumericalTrouble));
    match rival {
        Some(relaxed) => combined(own, relaxed, network),
        None => own,
    }
}

/// Whether the `vast` capacities weigh on `parts`. If presolve has lowered them all, or the units are those of the
/// other amounts, the rival would only do the same work again.
fn may_drown(parts: &Parts, vast: &VastCapacities) -> bool {
    const MOST_ORDINARY_UNIT: f64 = 16.0;
    let ordinary = MOST_ORDINARY_UNIT * vast.largest_other.float();
    parts.has_room_for(vast.least) && parts.largest_flow_unit() > ordinary
}

/// The work that the rival may have done by now. It gets the most while the best flow of `parts` has no use
/// for a vast capacity. Once that flow has, the rival would only chase a ray that the capacities end.
fn allowance(parts: &Parts, least_vast: Number) -> u64 {
    const MOST_TURNS: u64 = 4;
    match parts.turnover() {
        None => parts.work(),
        Some(amount) if amount < least_vast.float() => MOST_TURNS * parts.work(),
        Some(_) => 0,
    }
}

/// Whether the outcome of a relaxation holds for `network` too.
fn settles(relaxed: &Outcome, network: &Network) -> bool {
    match relaxed.status {
        Status::Optimal => cost_in(network, relaxed).is_some(),
        status => status == Status::Infeasible,
    }
}

/// Where time has run out, the better bound of the two, and the better flow that fits `network`.
fn combined(mut own: Outcome, relaxed: Outcome, network: &Network) -> Outcome {
    own.lps += relaxed.lps;
    if own.status != Status::TimeLimit {
        return own;
    }
    own.lower_bound = own.lower_bound.max(relaxed.lower_bound);
    // A flow that holds only to a tolerance may cost less than the other's bound, which then refutes it.
    let bound = own.lower_bound;
    let cost_of = |outcome: &Outcome| cost_in(network, outcome).filter(|own| to_f64(own) >= bound);
    let to_beat = cost_of(&own);
    if to_beat.is_none() {
        (own.flow, own.is_exact) = (None, true);
    }
    if let Some(cost) = cost_of(&relaxed)
        && to_beat.is_none_or(|to_beat| cost < to_beat)
    {
        (own.flow, own.is_exact) = (relaxed.flow, relaxed.is_exact);
    }
    own
}

/// `None` unless `outcome` has a flow that fits `network`.
fn cost_in(network: &Network, outcome: &Outcome) -> Option<Rational> {
    let tolerance = if outcome.is_exact {
        Number::ZERO
    } else {
        spatial_tolerance()
    };
    cost_if_feasible(network, outcome.flow.as_ref()?, tolerance).ok()
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The network earns 1 for each unit that it sends, up to 10.
    #[test]
    fn a_time_limit_keeps_the_better_bound_and_the_better_flow_that_fits() {
        let text = "kind,name,price,capacity,S,S max\ninput,a,1,10,1,\noutput,b,2,,,1\n";
        let network = Network::parse("test.csv", text).unwrap();
        let sending = |amount: u8, lower_bound: f64| Outcome {
            flow: Some(vec![amount.into(); 2]),
            lower_bound,
            ..Outcome::without_flow(Status::TimeLimit)
        };
        for (rivals, kept) in [(2, 5), (8, 8), (11, 5)] {
            let both = combined(sending(5, -30.0), sending(rivals, -20.0), &network);
            assert_eq!(both.flow, sending(kept, 0.0).flow);
            assert_eq!(both.lower_bound, -20.0);
        }
        let refuted = combined(sending(8, -30.0), sending(2, -6.0), &network);
        assert_eq!(refuted.flow, sending(2, 0.0).flow);
        let both_refuted = combined(sending(8, -30.0), sending(7, -6.0), &network);
        assert_eq!(both_refuted.flow, None);
    }
}
