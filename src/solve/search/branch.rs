//! Choosing a split. Everything here is an estimate: it affects the size of the tree, never the answer.

use super::node::{Node, Split};
use crate::lp::{BlendData, Kernel, Tableau};
use crate::model::{Slabs, bits};

pub struct Brancher<'a> {
    data: &'a BlendData<'a>,
    /// Per face: the deepest trim that the relaxed blend satisfies, and the blend's signed quality.
    reach: Vec<u32>,
    heights: Vec<f64>,
    satisfied: Vec<u64>,
    /// The outputs that the relaxation serves wrongly, and the profit it counts from each.
    violated: Vec<(usize, f64)>,
    by_depth: Vec<(u32, f64)>,
}

impl<'a> Brancher<'a> {
    pub fn new(data: &'a BlendData<'a>) -> Self {
        let faces = 2 * data.q;
        let satisfied = bits::empty(data.outputs.len());
        Self {
            data,
            reach: vec![0; faces],
            heights: vec![0.0; faces],
            satisfied,
            violated: Vec::new(),
            by_depth: Vec::new(),
        }
    }

    pub fn satisfied(&self) -> &[u64] {
        &self.satisfied
    }

    /// Finds the offered outputs that the relaxed blend satisfies. Returns the cost of sending that blend to them.
    pub fn observe(&mut self, node: &Node, tableau: &Tableau, kernel: &Kernel) -> f64 {
        let (data, total) = (self.data, tableau.total_flow());
        let tolerance = kernel.tolerance(tableau) / total;
        for &face in &data.faces {
            let height = Slabs::side(face).sign() * tableau.quality_totals()[face / 2] / total;
            let deeper = &data.levels[face][node.region[face] as usize + 1..];
            self.reach[face] = node.region[face]
                + deeper.partition_point(|&level| height <= level + tolerance) as u32;
            self.heights[face] = height;
        }
        self.satisfied.copy_from_slice(&node.offered);
        let within = |j: usize| {
            data.pool
                .slabs
                .accepted_box(j)
                .iter()
                .zip(&self.reach)
                .fold(true, |all, (need, reach)| all & (need <= reach))
        };
        bits::retain(&mut self.satisfied, within);
        self.violated.clear();
        self.violated.extend(
            kernel
                .served(tableau)
                .filter(|&(j, _)| !bits::contains(&self.satisfied, j)),
        );
        if self.violated.is_empty() {
            return kernel.estimate(tableau);
        }

        let unit_cost = data
            .inputs
            .iter()
            .zip(tableau.flows())
            .map(|(input, flow)| input.price * flow)
            .sum::<f64>()
            / total;
        let (mut left, mut cost) = (total, 0.0);
        for output in bits::members(&self.satisfied).map(|j| &data.outputs[j]) {
            let amount = if output.price > unit_cost {
                output.capacity.min(left).max(output.minimum)
            } else {
                output.minimum
            };
            (left, cost) = (left - amount, cost + amount * (unit_cost - output.price));
        }
        cost * data.money
    }

    /// The violated hyperplane that hurts most on both sides: inside, the blend must move far; outside, much profit
    /// is given up. Weighting the profit by the power 1.5 gave the smallest trees on `anchored` for m = 3 to 20.
    pub fn choose(&mut self, tableau: &Tableau) -> Option<Split> {
        let (data, mut best) = (self.data, (f64::NEG_INFINITY, None));
        let token = 1e-6 * tableau.total_flow() * data.money;
        for &face in &data.faces {
            let limits = self
                .violated
                .iter()
                .map(|&(j, profit)| (data.pool.slabs.accepted_box(j)[face], profit));
            self.by_depth.clear();
            self.by_depth
                .extend(limits.filter(|&(depth, _)| depth > self.reach[face]));
            self.by_depth
                .sort_unstable_by_key(|&(depth, _)| std::cmp::Reverse(depth));
            let mut loss = 0.0;
            for &(depth, profit) in &self.by_depth {
                loss += profit + token;
                let score =
                    loss * loss.sqrt() * (self.heights[face] - data.levels[face][depth as usize]);
                if score > best.0 {
                    best = (score, Some(Split { face, depth }));
                }
            }
        }
        best.1
    }
}
