//! Follows an [`Audit`]'s flow through the search. Without an audit it does nothing.

use super::subproblem::{Split, Subproblem};
use crate::model::{Number, Side, sum_of};
use crate::solve::Audit;
use crate::view::{OnePool, Slabs};

pub struct Watch<'a> {
    audit: &'a Audit,
    slabs: &'a Slabs,
    /// By face: the deepest trimming that the known blend is inside.
    region: Vec<u32>,
    /// Among the pool's outputs.
    served: Vec<usize>,
}

impl<'a> Watch<'a> {
    /// `None` if the flow is empty, and so has no blend to follow.
    pub fn new(audit: &'a Audit, pool: &'a OnePool) -> Option<Self> {
        let fed = || pool.inputs.iter().map(|port| &audit.flow[port.arc]);
        let total = sum_of(fed());
        if total.is_zero() {
            return None;
        }
        let mut region = Vec::new();
        for (k, cuts) in pool.slabs.cuts.iter().enumerate() {
            let brought = fed()
                .zip(pool.quality(k))
                .map(|(amount, value)| amount * value.exact());
            let value = sum_of(brought) / &total;
            // A blend on a limit satisfies it: it is above a lower limit, and below an upper one.
            let is_passed = |(level, side): &&(Number, Side)| match side {
                Side::Lower => value >= level.exact(),
                Side::Upper => value > level.exact(),
            };
            let slab = cuts.iter().filter(is_passed).count();
            region.extend([slab as u32, (cuts.len() - slab) as u32]);
        }
        let is_served = |&output: &usize| !audit.flow[pool.outputs[output].arc].is_zero();
        Some(Self {
            audit,
            slabs: &pool.slabs,
            region,
            served: (0..pool.outputs.len()).filter(is_served).collect(),
        })
    }

    fn holds(&self, node: &Subproblem) -> bool {
        let is_inside = node
            .region
            .iter()
            .zip(&self.region)
            .all(|(depth, most)| depth <= most);
        let is_dropped = |&output: &usize| node.dropped.contains(&(output as u32));
        is_inside && !self.served.iter().any(is_dropped)
    }

    /// `bound` is what `step` claims for the flows of `node`.
    pub fn check_bound(&self, node: &Subproblem, bound: f64, step: &str) {
        if self.holds(node) {
            self.audit.check(bound <= self.audit.cost.next_up(), step);
        }
    }

    pub fn check_split(&self, node: &Subproblem, split: Split) {
        if self.holds(node) {
            let [mut inside, mut outside] = [node.clone(), node.clone()];
            inside.keep_inside(self.slabs, split);
            outside.keep_outside(self.slabs, split);
            self.audit
                .check(self.holds(&inside) || self.holds(&outside), "a split");
        }
    }
}
