//! LP(J') by a dense dual simplex that adds rows as they are violated, and allocates nothing per LP.
//!
//! The LP is given by a box of quality values and a set of offered outputs. Shrinking either keeps every old row
//! valid, so a tableau warm-starts any LP below it.

use super::revenue::{Piece, Revenue};
use super::tableau::Row;
use super::{BlendData, Tableau, certificate};
use crate::model::{Deadline, Slabs, bits};

/// Violations below this fraction of the total flow count as none.
const FEASIBILITY_TOLERANCE: f64 = 1e-12;

/// From this many inputs one LP can outlast a time limit, so each pivot looks at the clock.
pub const MANY_INPUTS: usize = 100;

/// Why the kernel stopped.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Stop {
    /// No row is violated beyond rounding. Only [`Kernel::safe_bound`] is a guarantee.
    Optimal,
    /// Proved: no feasible point costs less than the cutoff.
    CutOff,
    /// Floating point could not decide, or time ran out.
    Doubtful,
}

#[derive(Debug)]
pub struct Kernel<'a> {
    data: &'a BlendData<'a>,
    revenue: Revenue,
    /// The box's trimmed faces.
    walls: Vec<Row>,
    region: Vec<u32>,
    scratch: Vec<f64>,
    /// What rounding leaves in a point that has returned to zero flow.
    noise: f64,
    deadline: Deadline,
}

impl<'a> Kernel<'a> {
    pub fn new(data: &'a BlendData<'a>, deadline: Deadline) -> Self {
        let (walls, region) = (Vec::with_capacity(2 * data.q), vec![0; 2 * data.q]);
        Self {
            data,
            revenue: Revenue::new(data),
            walls,
            region,
            scratch: vec![0.0; data.m + data.q],
            noise: 0.0,
            deadline,
        }
    }

    /// Solves LP(`outputs`) from scratch and to the end. Returns a safe lower bound on its value.
    pub fn solve_set(&mut self, outputs: &[u64], tableau: &mut Tableau) -> f64 {
        let mut region = std::mem::take(&mut self.region);
        self.data.common_box(outputs, &mut region);
        let stop = self.solve(&region, outputs, tableau, false, f64::INFINITY);
        self.region = region;
        if stop == Stop::CutOff {
            f64::INFINITY
        } else {
            self.safe_bound(tableau)
        }
    }

    /// With `warm`, `tableau` comes from an LP whose box and offered outputs contain these.
    pub fn solve(
        &mut self,
        region: &[u32],
        offered: &[u64],
        tableau: &mut Tableau,
        warm: bool,
        cutoff: f64,
    ) -> Stop {
        let data = self.data;
        if !bits::is_subset(&data.required, offered) {
            return Stop::CutOff;
        }
        self.revenue.offer(data, offered);
        if self.revenue.pieces.is_empty() {
            // Nothing can flow. Any line through the origin bounds the revenue.
            self.revenue.pieces.push(Piece {
                output: usize::MAX,
                end: 0.0,
                price: 0.0,
                intercept: 0.0,
            });
        }
        self.walls.clear();
        for (face, &depth) in region.iter().enumerate().filter(|&(_, &depth)| depth > 0) {
            self.walls.push(self.wall(face, depth));
        }
        self.noise = 1e-14 * self.revenue.most.min(data.far);
        if !warm {
            let cheapest = data
                .inputs
                .iter()
                .fold(f64::INFINITY, |least, input| least.min(input.price));
            let paying = self
                .revenue
                .pieces
                .partition_point(|piece| piece.price > cheapest);
            let piece = &self.revenue.pieces[paying.min(self.revenue.position(self.revenue.most))];
            tableau.start(data, piece, self.revenue.most);
        }
        self.iterate(tableau, cutoff)
    }

    fn iterate(&mut self, tableau: &mut Tableau, cutoff: f64) -> Stop {
        for _ in 0..100 + 20 * self.data.m {
            if self.estimate(tableau) >= cutoff && self.safe_bound(tableau) >= cutoff {
                return Stop::CutOff;
            }
            if self.data.m >= MANY_INPUTS && self.deadline.passed() {
                break;
            }
            let Some((row, violation)) = self.most_violated(tableau) else {
                return Stop::Optimal;
            };
            let Some(leaving) = tableau.cheapest_repair(&row) else {
                let rates = tableau.edges().map(|edge| tableau.activity(&row, edge));
                // Rounding noise on a revenue row would turn the proof of infeasibility into a mere bound.
                let ray = rates
                    .zip(tableau.basis.iter().copied())
                    .filter(|(_, row)| row.index <= tableau.total);
                let bound = certificate::bound(
                    self.data,
                    ray.chain([(1.0, row)]),
                    self.revenue.most,
                    &mut self.scratch,
                );
                return if bound == f64::INFINITY {
                    Stop::CutOff
                } else {
                    Stop::Doubtful
                };
            };
            tableau.pivot(leaving, row, violation);
        }
        Stop::Doubtful
    }

    fn wall(&self, face: usize, depth: u32) -> Row {
        let slope = -self.data.levels[face][depth as usize];
        Row {
            index: self.data.m + face / 2,
            sign: Slabs::side(face).sign(),
            slope,
            rhs: 0.0,
        }
    }

    fn most_violated(&self, tableau: &Tableau) -> Option<(Row, f64)> {
        let total = tableau.total_flow();
        let (mut worst, mut most) = (None, self.tolerance(tableau));
        let mut consider = |row: Row, violation: f64| {
            if violation > most {
                (worst, most) = (Some(row), violation);
            }
        };
        for (i, (input, &flow)) in self.data.inputs.iter().zip(tableau.flows()).enumerate() {
            consider(Row::at_least(i, input.minimum), input.minimum - flow);
            consider(Row::at_most(i, input.capacity), flow - input.capacity);
            if input.share < 1.0 {
                consider(
                    Row {
                        index: i,
                        sign: 1.0,
                        slope: -input.share,
                        rhs: 0.0,
                    },
                    flow - input.share * total,
                );
            }
        }
        let revenue = Row::revenue(
            tableau.total,
            &self.revenue.pieces[self.revenue.position(total)],
        );
        let totals = [
            Row::at_least(tableau.total, self.revenue.least),
            Row::at_most(tableau.total, self.revenue.most),
        ];
        for row in self.walls.iter().chain(&totals).chain([&revenue]) {
            consider(*row, tableau.activity(row, &tableau.point) - row.rhs);
        }
        worst.map(|row| (row, most))
    }

    /// The flow, or violation, below which the kernel sees only rounding.
    pub fn tolerance(&self, tableau: &Tableau) -> f64 {
        FEASIBILITY_TOLERANCE * tableau.total_flow().abs() + self.noise
    }

    /// The cost at the tableau's point, with no guarantee.
    pub fn estimate(&self, tableau: &Tableau) -> f64 {
        tableau.cost() * self.data.money
    }

    /// A lower bound on the value of the last LP, valid under rounding.
    pub fn safe_bound(&mut self, tableau: &Tableau) -> f64 {
        let multipliers = tableau
            .edges()
            .map(|edge| edge[tableau.total + 2])
            .zip(tableau.basis.iter().copied());
        certificate::bound(self.data, multipliers, self.revenue.most, &mut self.scratch)
            * self.data.money
    }

    /// The outputs that take flow at the tableau's point beyond their minimum, each with an estimate of the profit
    /// that would be lost without it.
    pub fn served(&self, tableau: &Tableau) -> impl Iterator<Item = (usize, f64)> {
        let rows = tableau
            .edges()
            .zip(&tableau.basis)
            .filter(|(_, row)| row.index >= tableau.total);
        let marginal: f64 = rows
            .map(|(edge, row)| {
                edge[tableau.total + 2]
                    * if row.index == tableau.total {
                        -row.sign
                    } else {
                        -row.slope
                    }
            })
            .sum();
        let (total, money) = (tableau.total_flow(), self.data.money);
        let (mut start, enough) = (self.revenue.least, total - self.tolerance(tableau));
        self.revenue.pieces.iter().map_while(move |piece| {
            let amount = (start < enough && piece.output != usize::MAX)
                .then(|| piece.end.min(total) - start)?;
            start = piece.end;
            Some((
                piece.output,
                amount * (piece.price - marginal).max(0.0) * money,
            ))
        })
    }
}
