//! Feeds and deliveries that cannot both carry anything.
//!
//! An output's limits may leave no room for even a trace of some input. A relaxation still hides that trace
//! in a pool, at a share that no split of a range parts from zero.

use super::barred::Barred;
use crate::view::{Route, Routes};

/// One arc is a trace beside another below this share of it.
const TRACE_SHARE: f64 = 1e-5;

/// Two arcs of a pool that mixes and splits. In every feasible flow, one of them is empty.
pub struct Exclusion {
    pub feed: usize,
    pub delivery: usize,
    /// Whether the input has a minimum flow, which a growing pool makes a trace.
    has_minimum: bool,
}

impl Exclusion {
    /// Whether `point`, which uses both arcs, needs this split. If not, splits of ranges will do, and they
    /// tighten more of the relaxation.
    pub fn is_needed_at(&self, point: &[f64]) -> bool {
        let [fed, delivered] = [self.feed, self.delivery].map(|arc| point[arc]);
        self.has_minimum || fed.min(delivered) < TRACE_SHARE * fed.max(delivered)
    }
}

/// `barred` is by output.
pub fn of(routes: &Routes, barred: &[Barred]) -> Vec<Exclusion> {
    if barred.iter().all(|own| own.inputs.is_empty()) {
        return Vec::new();
    }
    let network = routes.network;
    let feed_of = |route: &Route| {
        let source = &routes.sources[route.source?];
        source
            .feed
            .filter(|_| routes.pools[source.pool].mixes_and_splits())
    };
    let mut exclusions = Vec::new();
    for (barred, arriving) in barred.iter().zip(routes.to_outputs()) {
        let arriving = arriving.into_iter().map(|route| &routes.all[route]);
        for route in arriving.filter(|own| barred.inputs.contains(&own.input)) {
            let has_minimum = !network.inputs[route.input].node.minimum.is_zero();
            exclusions.extend(feed_of(route).map(|feed| Exclusion {
                feed,
                delivery: route.arc,
                has_minimum,
            }));
        }
    }
    exclusions
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::deadline::Deadline;
    use crate::model::{Network, NodeId};
    use crate::solve::spatial::formulation::barred;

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
        let barred = barred::by_output(&routes, Deadline::NEVER).unwrap();
        let found = of(&routes, &barred);
        let ends = |own: &Exclusion| (network.arcs[own.feed].from, network.arcs[own.delivery].to);
        let expected = [(NodeId::Input(2), NodeId::Output(0))];
        assert_eq!(Vec::from_iter(found.iter().map(ends)), expected);
    }
}
