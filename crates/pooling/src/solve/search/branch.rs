//! Choosing a split. Everything here is an estimate: it affects the size of the tree, never the
//! answer.

use super::offer::Offer;
use super::subproblem::{Split, Subproblem};
use crate::bits;
use crate::lp::kernel::{BlendData, Kernel, Revenue, Tableau};
use crate::view::{OnePool, Slabs};

/// From this rank on, splitting off whole outputs was measured to give the smaller trees.
const HIGH_RANK: usize = 15;
/// The limits looked at on each face.
const SAMPLE: usize = 200;
/// How an output's score is weighted against a limit's.
const OUTPUT_WEIGHT: f64 = 1.7;

/// Whether the search may split on outputs. That alone could take 2ⁿ nodes, so it is allowed only
/// where 2ⁿ is below (n·q) to the power of the rank: for fixed m the worst case stays polynomial.
pub fn splits_on_outputs(pool: &OnePool) -> bool {
    let (m, n, q) = pool.shape();
    let rank = q.min(m - 1);
    rank >= HIGH_RANK && n <= rank * (n * q).max(1).ilog2() as usize
}

/// An output that the relaxation serves although its blend breaks the output's limits.
#[derive(Clone, Copy, Default)]
struct Violation {
    /// What the relaxation counts from it, in scaled prices. Zero for any other output.
    profit: f64,
    /// Over the limits that are broken.
    squared_distance: f64,
}

pub struct Brancher<'a> {
    data: &'a BlendData<'a>,
    splits_on_outputs: bool,
    /// Per face: the deepest trim that the relaxed blend satisfies.
    reach: Vec<u32>,
    /// By output, and the outputs that have one.
    violations: Vec<Violation>,
    violated: Vec<usize>,
    satisfied: Vec<u64>,
}

impl<'a> Brancher<'a> {
    pub fn new(data: &'a BlendData<'a>) -> Self {
        Self {
            data,
            splits_on_outputs: splits_on_outputs(data.pool),
            reach: vec![0; 2 * data.q],
            violations: vec![Violation::default(); data.outputs.len()],
            violated: Vec::new(),
            satisfied: bits::empty(data.outputs.len()),
        }
    }

    /// Finds the limits that the relaxed blend breaks, and the split that hurts most on both sides:
    /// inside, the blend must move far; outside, much profit is given up.
    pub fn choose(
        &mut self,
        node: &Subproblem,
        offer: &Offer,
        tableau: &Tableau,
        kernel: &Kernel,
    ) -> Option<Split> {
        // A sample of the broken limits is enough to choose by, unless it finds none.
        [SAMPLE, usize::MAX]
            .into_iter()
            .find_map(|looks| self.choose_among(looks, node, offer, tableau, kernel))
    }

    fn choose_among(
        &mut self,
        looks: usize,
        node: &Subproblem,
        offer: &Offer,
        tableau: &Tableau,
        kernel: &Kernel,
    ) -> Option<Split> {
        let data = self.data;
        let total = tableau.total_flow();
        let tolerance = kernel.tolerance(tableau);
        let last_served = offer.revenue.piece_at(total - tolerance).output;
        let marginal_price = kernel.marginal_price(tableau);
        // Lets an output that earns nothing at the margin still count.
        let least_profit = 1e-6 * total / data.outputs.len() as f64;
        for output in self.violated.drain(..) {
            self.violations[output] = Violation::default();
        }
        let mut best_score = 0.0;
        let mut best = None;
        for &face in &data.faces {
            let height = Slabs::side(face).sign() * tableau.quality_totals()[face / 2] / total;
            let levels = &data.levels[face];
            let trimmed = node.region[face];
            let room = data.pool.slabs.room(face, &node.region).max(trimmed);
            let deeper = &levels[trimmed as usize + 1..=room as usize];
            self.reach[face] = trimmed
                + deeper.partition_point(|&level| height <= level + tolerance / total) as u32;
            let mut loss = 0.0;
            for (output, depth, count) in offer.sieve.deeper_than(face, self.reach[face], looks) {
                let terms = &data.outputs[output];
                if output > last_served && terms.minimum == 0.0 {
                    continue;
                }
                let margin = (terms.price - marginal_price).max(0.0);
                let profit = count as f64 * terms.capacity.min(total) * margin + least_profit;
                let distance = height - levels[depth as usize];
                let violation = &mut self.violations[output];
                if violation.profit == 0.0 {
                    self.violated.push(output);
                }
                violation.profit = profit;
                violation.squared_distance += distance * distance;
                loss += profit;
                // Among limits alone, the power 1.5 gave the smallest trees on `anchored` for m = 3
                // to 20.
                let score = distance
                    * if self.splits_on_outputs {
                        loss
                    } else {
                        loss * loss.sqrt()
                    };
                if score >= best_score {
                    best_score = score;
                    best = Some(Split::Limit { face, depth });
                }
            }
        }
        for &output in self.violated.iter().filter(|_| self.splits_on_outputs) {
            let Violation {
                profit,
                squared_distance,
            } = self.violations[output];
            let score = OUTPUT_WEIGHT * profit * squared_distance.sqrt();
            if score > best_score {
                best_score = score;
                best = Some(Split::Output(output));
            }
        }
        best
    }

    /// The offered outputs that the relaxed blend satisfies, if selling it to them costs less than
    /// `cutoff`.
    pub fn promising_outputs(
        &mut self,
        offer: &Offer,
        tableau: &Tableau,
        kernel: &Kernel,
        cutoff: f64,
    ) -> Option<&[u64]> {
        let data = self.data;
        // Prices only fall as others take the place of the violated outputs.
        let false_profit: f64 = self
            .violated
            .iter()
            .map(|&output| self.violations[output].profit)
            .sum();
        if kernel.estimate(tableau) + false_profit * data.price_unit >= cutoff
            && !self.violated.is_empty()
        {
            return None;
        }
        self.satisfied.copy_from_slice(offer.outputs());
        for &face in &data.faces {
            offer
                .sieve
                .deeper_than(face, self.reach[face], usize::MAX)
                .for_each(|(j, ..)| bits::remove(&mut self.satisfied, j));
        }
        let is_promising = self.violated.is_empty() || self.cost_of_selling(tableau) < cutoff;
        is_promising.then_some(&self.satisfied)
    }

    fn cost_of_selling(&self, tableau: &Tableau) -> f64 {
        let data = self.data;
        let spent: f64 = data
            .inputs
            .iter()
            .zip(tableau.flows())
            .map(|(input, flow)| input.price * flow)
            .sum();
        let unit_cost = spent / tableau.total_flow();
        let mut left = tableau.total_flow();
        let mut cost = 0.0;
        for output in bits::members(&self.satisfied).map(|j| &data.outputs[j]) {
            let wanted = if output.price > unit_cost {
                output.capacity.min(left)
            } else {
                0.0
            };
            let amount = wanted.max(output.minimum);
            left -= amount;
            cost += amount * (unit_cost - output.price);
        }
        cost * data.price_unit
    }
}
