//! The PQ relaxation over a box: the routes' LP, with McCormick's inequalities for each factor times a flow.

use super::domain::{Domain, Factor, Range, VAST};
use crate::lp::sparse::Program;
use crate::model::Number;

/// The first variables are the routes.
pub fn program(domain: &Domain, ranges: &[Range]) -> Program {
    let (routes, mut program) = (domain.scaled.routes, domain.scaled.program());
    for mixer in &domain.mixers {
        let variable =
            |program: &mut Program, range: Range| (program.variable(0.0, range.0, range.1), range);
        let mut factors: Vec<(&Factor, (usize, Range))> = mixer
            .shares
            .iter()
            .map(|share| (share, variable(&mut program, ranges[share.entry])))
            .collect();
        let shares: Vec<(usize, Range)> = factors.iter().map(|&(_, share)| share).collect();
        program.row(1.0, shares.iter().map(|&(share, _)| (share, 1.0)), 1.0);
        // Until its range is cut, a quality's rows follow from the shares'.
        for quality in mixer
            .qualities
            .iter()
            .flatten()
            .filter(|quality| ranges[quality.entry] != domain.root[quality.entry])
        {
            let own = variable(&mut program, ranges[quality.entry]);
            program.row(
                0.0,
                quality
                    .weights
                    .iter()
                    .map(|&(at, weight)| (shares[at].0, weight))
                    .chain([(own.0, -1.0)]),
                0.0,
            );
            factors.push((quality, own));
        }

        let mut throughput = 0.0;
        for &delivery in &routes.pool_deliveries[mixer.pool] {
            let (flow, on_arc) = (
                variable(&mut program, ranges[domain.flow_entry(delivery)]),
                &routes.on_delivery[delivery],
            );
            program.row(
                0.0,
                on_arc
                    .iter()
                    .map(|&route| (route, 1.0))
                    .chain([(flow.0, -1.0)]),
                0.0,
            );
            for &(factor, own) in &factors {
                envelope(
                    &mut program,
                    factor
                        .weights
                        .iter()
                        .map(|&(at, weight)| (on_arc[at], weight)),
                    own,
                    flow,
                );
            }
            throughput += flow.1.1;
        }
        let (feeds, capacity) = (
            &routes.pool_feeds[mixer.pool],
            Number::or_infinite(routes.network.pools[mixer.pool].capacity) / domain.scaled.unit,
        );
        if capacity < throughput && capacity < VAST {
            let total = variable(&mut program, (0.0, capacity));
            let on_feed = |&feed: &usize| routes.on_feed[feed].iter().map(|&route| (route, 1.0));
            program.row(
                0.0,
                feeds.iter().flat_map(on_feed).chain([(total.0, -1.0)]),
                0.0,
            );
            for (feed, &share) in feeds.iter().zip(&shares) {
                envelope(&mut program, on_feed(feed), share, total);
            }
        }
    }
    program
}

/// McCormick's inequalities for `carried = factor × flow`, less those that the other rows imply.
fn envelope(
    program: &mut Program,
    carried: impl Iterator<Item = (usize, f64)> + Clone,
    (factor, (low, high)): (usize, Range),
    (flow, (least, most)): (usize, Range),
) {
    for (at_factor, at_flow, is_floor, needed) in [
        (low, least, true, low > 0.0 || least > 0.0),
        (high, most, true, high < 1.0 && most < VAST),
        (high, least, false, high < 1.0),
        (low, most, false, most < VAST),
    ] {
        if needed {
            let (terms, rhs) = (
                carried
                    .clone()
                    .chain([(flow, -at_factor), (factor, -at_flow)]),
                -at_factor * at_flow,
            );
            if is_floor {
                program.row(rhs, terms, f64::INFINITY)
            } else {
                program.row(f64::NEG_INFINITY, terms, rhs)
            }
        }
    }
}
