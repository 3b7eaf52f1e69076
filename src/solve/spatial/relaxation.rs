//! The PQ relaxation over a box, and where to split the box.
//!
//! A route's flow must equal its feed's *share* of the pool times its delivery's flow. The box bounds those two
//! factors: entry f is feed f's share, entry `feeds + d` is delivery d's flow.

use crate::lp::sparse::Program;
use crate::model::Number;
use crate::model::routes::Via;
use crate::solve::scaled_routes::ScaledRoutes;

pub type Range = (f64, f64);

/// A new range for one entry of the box.
#[derive(Clone, Copy, Debug)]
pub struct Cut(usize, Range);

const UNBOUNDED: f64 = f64::INFINITY;

pub struct Relaxation<'a> {
    scaled: &'a ScaledRoutes<'a>,
    /// The pools that both mix and split. The others are linear already.
    pools: Vec<usize>,
    root: Vec<Range>,
    feeds: usize,
}

impl<'a> Relaxation<'a> {
    pub fn new(scaled: &'a ScaledRoutes<'a>) -> Self {
        let (routes, network) = (scaled.routes, scaled.routes.network);
        let pools =
            (0..network.pools.len()).filter(|&l| routes.pool_feeds[l].len() > 1 && routes.pool_deliveries[l].len() > 1);
        let deliveries = network.deliveries.iter().zip(&routes.on_delivery).map(|(arc, on_arc)| {
            let own = [arc.capacity, network.pools[arc.from].capacity, network.outputs[arc.to].node.capacity];
            let supply: f64 = on_arc.iter().map(|&route| scaled.capacities[route]).sum();
            (0.0, supply.min(Number::or_infinite(own.into_iter().flatten().min()) / scaled.unit))
        });
        // Shares that sum to less than 1 keep a pool empty. The routes' own rows say so, without making it infeasible.
        let room = |l: usize| routes.pool_feeds[l].iter().map(|&f| network.feeds[f].share.float()).sum::<f64>();
        let shares =
            network.feeds.iter().map(|arc| (0.0, if room(arc.to) > 1.0 + 1e-9 { arc.share.float() } else { 1.0 }));
        Self { scaled, pools: pools.collect(), root: shares.chain(deliveries).collect(), feeds: network.feeds.len() }
    }

    /// The box after `cuts`, tightened by each pool's shares summing to 1.
    pub fn ranges(&self, cuts: &[Cut]) -> Vec<Range> {
        let mut ranges = self.root.clone();
        cuts.iter().for_each(|&Cut(entry, range)| ranges[entry] = range);
        for feeds in self.pools.iter().map(|&l| &self.scaled.routes.pool_feeds[l]) {
            let (least, most) = feeds.iter().fold((0.0, 0.0), |sum, &f| (sum.0 + ranges[f].0, sum.1 + ranges[f].1));
            for &f in feeds {
                let (low, high) = ranges[f];
                let raised = (1.0 - (most - high)).clamp(low, high);
                ranges[f] = (raised, (1.0 - (least - low)).clamp(raised, high));
            }
        }
        ranges
    }

    /// The first variables are the routes.
    pub fn program(&self, ranges: &[Range]) -> Program {
        let (routes, mut program) = (self.scaled.routes, self.scaled.program());
        for &pool in &self.pools {
            let (feeds, deliveries) = (&routes.pool_feeds[pool], &routes.pool_deliveries[pool]);
            let shares: Vec<usize> = feeds.iter().map(|&f| program.variable(0.0, ranges[f].0, ranges[f].1)).collect();
            program.row(1.0, shares.iter().map(|&share| (share, 1.0)), 1.0);
            let mut throughput = 0.0;
            for &delivery in deliveries {
                let range = ranges[self.feeds + delivery];
                let (flow, on_arc) = (program.variable(0.0, range.0, range.1), &routes.on_delivery[delivery]);
                program.row(0.0, on_arc.iter().map(|&route| (route, 1.0)).chain([(flow, -1.0)]), 0.0);
                for ((&route, &share), &feed) in on_arc.iter().zip(&shares).zip(feeds) {
                    envelope(&mut program, &[route], (share, ranges[feed]), (flow, range));
                }
                throughput += range.1;
            }
            let capacity = Number::or_infinite(routes.network.pools[pool].capacity) / self.scaled.unit;
            if capacity < throughput && capacity < 1e9 {
                let total = program.variable(0.0, 0.0, capacity);
                let all = feeds.iter().flat_map(|&feed| &routes.on_feed[feed]);
                program.row(0.0, all.map(|&route| (route, 1.0)).chain([(total, -1.0)]), 0.0);
                for (&feed, &share) in feeds.iter().zip(&shares) {
                    envelope(&mut program, &routes.on_feed[feed], (share, ranges[feed]), (total, (0.0, capacity)));
                }
            }
        }
        program
    }

    /// Splits where the routes are furthest from one blend per pool. Also returns that distance over the total flow.
    pub fn split(&self, ranges: &[Range], point: &[f64]) -> (Option<[Cut; 2]>, f64) {
        let routes = self.scaled.routes;
        let sum = |on_arc: &Vec<usize>| on_arc.iter().map(|&route| point[route].max(0.0)).sum::<f64>();
        let mut values: Vec<f64> = routes.on_feed.iter().chain(&routes.on_delivery).map(sum).collect();
        let (mut errors, mut total_flow) = (vec![0.0; ranges.len()], f64::MIN_POSITIVE);
        for feeds in self.pools.iter().map(|&l| &routes.pool_feeds[l]) {
            let total = feeds.iter().map(|&feed| values[feed]).sum::<f64>().max(f64::MIN_POSITIVE);
            total_flow += total;
            feeds.iter().for_each(|&feed| values[feed] /= total);
            for &route in feeds.iter().flat_map(|&feed| &routes.on_feed[feed]) {
                if let Via::Pool { feed, delivery } = routes.all[route].via {
                    let error = (point[route] - values[feed] * values[self.feeds + delivery]).abs();
                    errors[feed] += error;
                    errors[self.feeds + delivery] += error;
                }
            }
        }
        // Splitting flows as well as shares makes the relaxation's error shrink quadratically, but shares gain more.
        let weight = |entry: usize| if entry < self.feeds { 1.0 } else { 0.3 };
        let score = |entry: usize| errors[entry] * self.relative_width(ranges, entry) * weight(entry);
        let chosen =
            (0..ranges.len()).filter(|&entry| score(entry) > 0.0).max_by(|&a, &b| score(a).total_cmp(&score(b)));
        let split = chosen.map(|entry| {
            let (low, high) = ranges[entry];
            let margin = 0.2 * (high - low);
            halves(entry, ranges[entry], values[entry].min(high - margin).max(low + margin))
        });
        (split, errors[..self.feeds].iter().sum::<f64>() / total_flow)
    }

    /// Zero for an entry that is unbounded, or too narrow to split.
    fn relative_width(&self, ranges: &[Range], entry: usize) -> f64 {
        Some((ranges[entry].1 - ranges[entry].0) / self.root[entry].1)
            .filter(|&width| width > 1e-10 && self.root[entry].1 < 1e9)
            .unwrap_or(0.0)
    }

    /// Halves the widest share, when there is no point to go by.
    pub fn bisect(&self, ranges: &[Range]) -> Option<[Cut; 2]> {
        let shares = self
            .pools
            .iter()
            .flat_map(|&l| &self.scaled.routes.pool_feeds[l])
            .map(|&f| (self.relative_width(ranges, f), f));
        let (_, feed) = shares.filter(|(width, _)| *width > 0.0).max_by(|a, b| a.0.total_cmp(&b.0))?;
        Some(halves(feed, ranges[feed], (ranges[feed].0 + ranges[feed].1) / 2.0))
    }

    pub fn central_shares(&self, ranges: &[Range]) -> Vec<f64> {
        ranges[..self.feeds].iter().map(|(low, high)| (low + high) / 2.0).collect()
    }
}

fn halves(entry: usize, (low, high): Range, at: f64) -> [Cut; 2] {
    [Cut(entry, (low, at)), Cut(entry, (at, high))]
}

/// McCormick's inequalities for `Σ routes = share × flow`, less those that the other rows imply.
fn envelope(
    program: &mut Program,
    routes: &[usize],
    (share, (low, high)): (usize, Range),
    (flow, (least, most)): (usize, Range),
) {
    let bounded = most < 1e9;
    for (at_share, at_flow, is_floor, needed) in [
        (low, least, true, low > 0.0 || least > 0.0),
        (high, most, true, high < 1.0 && bounded),
        (high, least, false, high < 1.0),
        (low, most, false, bounded),
    ] {
        if needed {
            let terms = routes.iter().map(|&route| (route, 1.0)).chain([(flow, -at_share), (share, -at_flow)]);
            let rhs = -at_share * at_flow;
            if is_floor { program.row(rhs, terms, UNBOUNDED) } else { program.row(-UNBOUNDED, terms, rhs) }
        }
    }
}
