//! Presolve: an arc is closed if all that it could carry is barred where it ends.

use super::formulation::barred::{self, Barred};
use crate::deadline::Deadline;
use crate::model::{Network, NodeId, Number};
use crate::solve::Effort;
use crate::view::Routes;

/// An arc that is empty in every feasible flow.
pub struct Closure {
    pub arc: usize,
    /// Where its routes end.
    pub outputs: Vec<usize>,
}

#[derive(Default)]
pub struct Closures {
    /// By output. Empty if they were not looked for.
    pub barred: Vec<Barred>,
    pub closed: Vec<Closure>,
}

/// Sets their capacities to zero. That takes LPs in rationals, so it is done only in a small network.
pub fn close_barred_arcs(network: &mut Network, effort: &Effort, deadline: Deadline) -> Closures {
    let closures = find(network, effort, deadline).unwrap_or_default();
    for closure in &closures.closed {
        network.arcs[closure.arc].capacity = Some(Number::ZERO);
    }
    closures
}

fn find(network: &Network, effort: &Effort, deadline: Deadline) -> Option<Closures> {
    // Each route adds at most two arcs, so a large network is spared the time to list its routes.
    if network.arcs.len() > 2 * effort.exact_routes || deadline.passed() {
        return None;
    }
    let routes = Routes::new(network).ok()?;
    let count = routes.all.len();
    if !effort.allows_rationals(count) || !effort.is_small(count, network.qualities.len()) {
        return None;
    }
    let barred = barred::by_output(&routes, deadline).ok()?;
    let arcs = 0..network.arcs.len();
    let closed = Vec::from_iter(arcs.filter_map(|arc| closure_of(&routes, &barred, arc)));
    Some(Closures { barred, closed })
}

/// `None` unless `arc` has routes, and all of them are `barred`.
fn closure_of(routes: &Routes, barred: &[Barred], arc: usize) -> Option<Closure> {
    let mut outputs = Vec::new();
    // What other pools bring only lessens a feed.
    for (route, _) in routes.terms_on(arc).filter(|own| own.1 > Number::ZERO) {
        let route = routes.all[route];
        let NodeId::Output(output) = routes.network.arcs[route.arc].to else {
            return None;
        };
        if !barred[output].inputs.contains(&route.input) {
            return None;
        }
        outputs.push(output);
    }
    outputs.dedup();
    (!outputs.is_empty()).then_some(Closure { arc, outputs })
}
