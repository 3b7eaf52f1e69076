//! The box that spatial branch and bound splits, and where to split it.
//!
//! On each of a pool's deliveries, the routes must carry the pool's one blend: for every *factor* of the blend, their
//! weighted sum must equal the factor times the delivery's flow. A factor is an input's share or a pool quality.
//! The box has a range for each feed's share, then each delivery's flow, then each quality that is a factor.

use crate::model::Number;
use crate::solve::scaled_routes::ScaledRoutes;

pub type Range = (f64, f64);

/// Flows from here up, in scaled units, get no McCormick rows and are not split.
pub const VAST: f64 = 1e9;

/// A new range for one entry of the box.
#[derive(Clone, Copy, Debug)]
pub struct Cut(usize, Range);

/// A linear function of a pool's shares, with values in [0, 1].
pub struct Factor {
    pub entry: usize,
    /// By position among the pool's feeds.
    pub weights: Vec<(usize, f64)>,
}

/// A pool that both mixes and splits. The others are linear already.
pub struct Mixer {
    pub pool: usize,
    pub shares: Vec<Factor>,
    /// A pool with fewer qualities than feeds is split on its qualities: they need no more dimensions than the shares,
    /// and their cuts run parallel to the limits. Otherwise this is `None`.
    pub qualities: Option<Vec<Factor>>,
}

pub struct Domain<'a> {
    pub scaled: &'a ScaledRoutes<'a>,
    pub mixers: Vec<Mixer>,
    pub root: Vec<Range>,
}

impl<'a> Domain<'a> {
    pub fn new(scaled: &'a ScaledRoutes<'a>) -> Self {
        let (routes, network) = (scaled.routes, scaled.routes.network);
        // Shares that sum to less than 1 keep a pool empty. The routes' own rows say so, without making it infeasible.
        let room = |l: usize| {
            routes.pool_feeds[l]
                .iter()
                .map(|&f| network.feeds[f].share.float())
                .sum::<f64>()
        };
        let shares = network.feeds.iter().map(|arc| {
            (
                0.0,
                if room(arc.to) > 1.0 + 1e-9 {
                    arc.share.float()
                } else {
                    1.0
                },
            )
        });
        let flows = network
            .deliveries
            .iter()
            .zip(&routes.on_delivery)
            .map(|(arc, on_arc)| {
                let own = [
                    arc.capacity,
                    network.pools[arc.from].capacity,
                    network.outputs[arc.to].node.capacity,
                ];
                let supply: f64 = on_arc.iter().map(|&route| scaled.capacities[route]).sum();
                (
                    0.0,
                    supply.min(Number::or_infinite(own.into_iter().flatten().min()) / scaled.unit),
                )
            });
        let (mut root, mut mixers): (Vec<Range>, _) = (shares.chain(flows).collect(), Vec::new());
        for (pool, feeds) in routes
            .pool_feeds
            .iter()
            .enumerate()
            .filter(|(l, feeds)| feeds.len() > 1 && routes.pool_deliveries[*l].len() > 1)
        {
            let quality = |k: usize| {
                let values = feeds
                    .iter()
                    .map(|&f| network.inputs[network.feeds[f].from].quality[k].float());
                let (low, high) = (
                    values.clone().fold(f64::MAX, f64::min),
                    values.clone().fold(f64::MIN, f64::max),
                );
                root.push((0.0, 1.0));
                Factor {
                    entry: root.len() - 1,
                    weights: values
                        .map(|value| (value - low) / (high - low).max(f64::MIN_POSITIVE))
                        .enumerate()
                        .collect(),
                }
            };
            let qualities = (network.qualities.len() < feeds.len())
                .then(|| (0..network.qualities.len()).map(quality).collect());
            let shares = feeds
                .iter()
                .enumerate()
                .map(|(position, &entry)| Factor {
                    entry,
                    weights: vec![(position, 1.0)],
                })
                .collect();
            mixers.push(Mixer {
                pool,
                shares,
                qualities,
            });
        }
        Self {
            scaled,
            mixers,
            root,
        }
    }

    pub fn flow_entry(&self, delivery: usize) -> usize {
        self.scaled.routes.on_feed.len() + delivery
    }

    /// The box after `cuts`, tightened by each pool's shares summing to 1.
    pub fn ranges(&self, cuts: &[Cut]) -> Vec<Range> {
        let mut ranges = self.root.clone();
        cuts.iter()
            .for_each(|&Cut(entry, range)| ranges[entry] = range);
        for feeds in self
            .mixers
            .iter()
            .map(|mixer| &self.scaled.routes.pool_feeds[mixer.pool])
        {
            let (least, most) = feeds.iter().fold((0.0, 0.0), |sum, &f| {
                (sum.0 + ranges[f].0, sum.1 + ranges[f].1)
            });
            for &f in feeds {
                let (low, high) = ranges[f];
                let raised = (1.0 - (most - high)).clamp(low, high);
                ranges[f] = (raised, (1.0 - (least - low)).clamp(raised, high));
            }
        }
        ranges
    }

    /// Splits where the routes are furthest from one blend per pool. Also returns that distance over the total flow.
    pub fn split(&self, ranges: &[Range], point: &[f64]) -> (Option<[Cut; 2]>, f64) {
        let routes = self.scaled.routes;
        let sum = |on_arc: &Vec<usize>| {
            on_arc
                .iter()
                .map(|&route| point[route].max(0.0))
                .sum::<f64>()
        };
        let (fed, delivered): (Vec<f64>, Vec<f64>) = (
            routes.on_feed.iter().map(sum).collect(),
            routes.on_delivery.iter().map(sum).collect(),
        );
        let (mut values, mut errors) = (vec![0.0; ranges.len()], vec![0.0; ranges.len()]);
        let (mut mismatch, mut total_flow) = (0.0, f64::MIN_POSITIVE);
        for mixer in &self.mixers {
            let feeds = &routes.pool_feeds[mixer.pool];
            let total = feeds
                .iter()
                .map(|&feed| fed[feed])
                .sum::<f64>()
                .max(f64::MIN_POSITIVE);
            total_flow += total;
            for Factor { entry, weights } in mixer.qualities.as_ref().unwrap_or(&mixer.shares) {
                values[*entry] = weights
                    .iter()
                    .map(|&(at, weight)| weight * fed[feeds[at]])
                    .sum::<f64>()
                    / total;
                for &delivery in &routes.pool_deliveries[mixer.pool] {
                    let carried: f64 = weights
                        .iter()
                        .map(|&(at, weight)| weight * point[routes.on_delivery[delivery][at]])
                        .sum();
                    let error = (carried - values[*entry] * delivered[delivery]).abs();
                    mismatch += error;
                    errors[*entry] += error;
                    // Splitting flows too makes the relaxation's error shrink quadratically, but factors gain more.
                    errors[self.flow_entry(delivery)] += 0.3 * error;
                    values[self.flow_entry(delivery)] = delivered[delivery];
                }
            }
        }
        let score = |entry: usize| errors[entry] * self.relative_width(ranges, entry);
        let chosen = (0..ranges.len())
            .filter(|&entry| score(entry) > 0.0)
            .max_by(|&a, &b| score(a).total_cmp(&score(b)));
        let split = chosen.map(|entry| {
            let (low, high) = ranges[entry];
            let margin = 0.2 * (high - low);
            halves(
                entry,
                ranges[entry],
                values[entry].min(high - margin).max(low + margin),
            )
        });
        (split, mismatch / total_flow)
    }

    /// Zero for an entry that is unbounded, or too narrow to split.
    fn relative_width(&self, ranges: &[Range], entry: usize) -> f64 {
        let width = (ranges[entry].1 - ranges[entry].0) / self.root[entry].1;
        if width > 1e-10 && self.root[entry].1 < VAST {
            width
        } else {
            0.0
        }
    }

    /// Halves the widest share, when there is no point to go by.
    pub fn bisect(&self, ranges: &[Range]) -> Option<[Cut; 2]> {
        let shares = self
            .mixers
            .iter()
            .flat_map(|mixer| &mixer.shares)
            .map(|share| (self.relative_width(ranges, share.entry), share.entry));
        let (_, feed) = shares
            .filter(|(width, _)| *width > 0.0)
            .max_by(|a, b| a.0.total_cmp(&b.0))?;
        Some(halves(
            feed,
            ranges[feed],
            (ranges[feed].0 + ranges[feed].1) / 2.0,
        ))
    }

    pub fn central_shares(&self, ranges: &[Range]) -> Vec<f64> {
        ranges[..self.flow_entry(0)]
            .iter()
            .map(|(low, high)| (low + high) / 2.0)
            .collect()
    }
}

fn halves(entry: usize, (low, high): Range, at: f64) -> [Cut; 2] {
    [Cut(entry, (low, at)), Cut(entry, (at, high))]
}
