//! The kernel's dense simplex tableau: a vertex of LP(J') and the edges that leave it.
//!
//! The LP has m + 1 variables: the input flows and the revenue. Points and edges also carry the
//! linear functions of them that rows need, so that every row reads two coordinates and a pivot is
//! one pass over contiguous memory:
//!
//! `[flows (m), quality totals (q), total flow, revenue, cost]`

use super::BlendData;
use super::revenue::Piece;
use crate::lp::add_multiple;

/// Smaller entries are not pivoted on.
const PIVOT_TOLERANCE: f64 = 1e-10;

/// Input costs are lowered by this fraction, so that the true reduced costs come out positive
/// beyond rounding. A bound of exactly 0 can then be certified, and unlimited inputs do not spoil a
/// certificate.
const COST_SHIFT: f64 = 1e-12;

/// A row of the LP: `sign × point[index] + slope × total flow ≤ rhs`.
#[derive(Clone, Copy, Debug, Default)]
pub struct Facet {
    pub index: usize,
    pub sign: f64,
    pub slope: f64,
    pub rhs: f64,
}

impl Facet {
    pub fn at_most(index: usize, rhs: f64) -> Self {
        Self {
            index,
            sign: 1.0,
            slope: 0.0,
            rhs,
        }
    }

    pub fn at_least(index: usize, least: f64) -> Self {
        Self {
            index,
            sign: -1.0,
            slope: 0.0,
            rhs: -least,
        }
    }

    pub fn share(input: usize, share: f64) -> Self {
        Self {
            index: input,
            sign: 1.0,
            slope: -share,
            rhs: 0.0,
        }
    }

    pub fn revenue(total: usize, piece: &Piece) -> Self {
        Self {
            index: total + 1,
            sign: 1.0,
            slope: -piece.price,
            rhs: piece.intercept,
        }
    }
}

#[derive(Clone, Debug)]
pub struct Tableau {
    /// The position of the total flow in a point.
    pub(super) total: usize,
    pub(super) point: Vec<f64>,
    /// The rows that are tight at `point`.
    pub(super) basis: Vec<Facet>,
    /// Edge e slackens `basis[e]` by one and keeps the others tight. Its cost is that row's
    /// multiplier.
    edges: Vec<f64>,
}

impl Tableau {
    pub fn new(data: &BlendData) -> Self {
        let rows = data.m + 1;
        let width = data.m + data.q + 3;
        let basis = vec![Facet::default(); rows];
        Self {
            total: data.m + data.q,
            point: vec![0.0; width],
            basis,
            edges: vec![0.0; rows * width],
        }
    }

    pub fn copy_from(&mut self, other: &Self) {
        self.point.copy_from_slice(&other.point);
        self.basis.copy_from_slice(&other.basis);
        self.edges.copy_from_slice(&other.edges);
    }

    pub fn flows(&self) -> &[f64] {
        &self.point[..self.basis.len() - 1]
    }

    /// The input flows when each tight row, but for the inputs' own limits and the revenue, is left
    /// with a slack of `margin`.
    pub(super) fn flows_drawn_in(&self, margin: f64) -> Vec<f64> {
        let mut flows = self.flows().to_vec();
        let inputs = flows.len();
        let is_limit_of_input = |row: &Facet| row.index < inputs && row.slope == 0.0;
        for (row, edge) in self.basis.iter().zip(self.edges()) {
            if !is_limit_of_input(row) && row.index <= self.total {
                add_multiple(&mut flows, margin, &edge[..inputs]);
            }
        }
        for row in self.basis.iter().filter(|row| is_limit_of_input(row)) {
            flows[row.index] = row.sign * row.rhs;
        }
        flows
    }

    /// Each scaled quality times the total flow.
    pub fn quality_totals(&self) -> &[f64] {
        &self.point[self.basis.len() - 1..self.total]
    }

    pub fn total_flow(&self) -> f64 {
        self.point[self.total]
    }

    /// In units of [`BlendData::price_unit`].
    pub(super) fn cost(&self) -> f64 {
        self.point[self.total + 2]
    }

    pub(super) fn edges(&self) -> impl Iterator<Item = &[f64]> {
        self.edges.chunks_exact(self.point.len())
    }

    /// Each row of the basis, with its multiplier.
    pub(super) fn multipliers(&self) -> impl Iterator<Item = (f64, Facet)> {
        self.edges()
            .map(|edge| edge[self.total + 2])
            .zip(self.basis.iter().copied())
    }

    /// The combination of rows that contradicts `row`, if no edge mends it.
    pub(super) fn ray(&self, row: Facet) -> impl Iterator<Item = (f64, Facet)> {
        let rates = self.edges().map(move |edge| self.activity(&row, edge));
        // Rounding noise on a revenue row would turn the proof of infeasibility into a mere bound.
        let without_revenue = rates
            .zip(self.basis.iter().copied())
            .filter(|(_, variable)| variable.index <= self.total);
        without_revenue.chain([(1.0, row)])
    }

    pub(super) fn activity(&self, row: &Facet, vector: &[f64]) -> f64 {
        row.sign * vector[row.index] + row.slope * vector[self.total]
    }

    /// Moves to a vertex with no negative multiplier: all inputs at their minimum and revenue on
    /// `piece`, then, if that pays, as much of the cheapest input as `most` allows.
    pub(super) fn start(&mut self, data: &BlendData, piece: &Piece, most: f64) {
        let m = data.m;
        let q = data.q;
        let total = self.total;
        let width = self.point.len();
        self.edges.fill(0.0);
        self.point.fill(0.0);
        self.point[total + 1..].copy_from_slice(&[piece.intercept, -piece.intercept]);
        for (i, (input, edge)) in data
            .inputs
            .iter()
            .zip(self.edges.chunks_exact_mut(width))
            .enumerate()
        {
            // Unequal shifts also break ties between inputs of one price.
            let shift = COST_SHIFT * (1.0 + input.price.abs()) * (1.0 + i as f64 / m as f64);
            edge[i] = 1.0;
            (0..q).for_each(|k| edge[m + k] = data.quality(k)[i]);
            edge[total..].copy_from_slice(&[1.0, piece.price, input.price - shift - piece.price]);
            if input.minimum > 0.0 {
                add_multiple(&mut self.point, input.minimum, edge);
            }
            self.basis[i] = Facet::at_least(i, input.minimum);
        }
        self.edges[m * width + total + 1..].copy_from_slice(&[-1.0, 1.0]);
        self.basis[m] = Facet::revenue(total, piece);

        let margin = |i: usize| self.edges[i * width + total + 2];
        let cheapest = (0..m).fold(0, |best, i| if margin(i) < margin(best) { i } else { best });
        if margin(cheapest) < 0.0 {
            // An infinite `most` stays in the row, so that no certificate can lean on that
            // stand-in.
            let reach = if most.is_finite() {
                most
            } else {
                data.stand_in_flow
            };
            self.pivot(
                cheapest,
                Facet::at_most(total, most),
                self.total_flow() - reach,
            );
        }
    }

    /// The dual ratio test: the edge that mends `row` at the least cost per unit of violation.
    pub(super) fn cheapest_repair(&self, row: &Facet) -> Option<usize> {
        let mut best = None;
        let mut best_cost = 1.0;
        let mut best_rate = 0.0;
        for (index, edge) in self.edges().enumerate() {
            // The offset prefers large pivots among edges that cost nothing.
            let rate = -self.activity(row, edge);
            let cost = edge[self.total + 2].max(0.0) + 1e-15;
            if cost * best_rate < best_cost * rate && rate > PIVOT_TOLERANCE {
                best = Some(index);
                best_cost = cost;
                best_rate = rate;
            }
        }
        best
    }

    /// Swaps `row`, which the point exceeds by `violation`, for `basis[leaving]`.
    pub(super) fn pivot(&mut self, leaving: usize, row: Facet, violation: f64) {
        let total = self.total;
        let width = self.point.len();
        let activity = |edge: &[f64]| row.sign * edge[row.index] + row.slope * edge[total];
        let (before, rest) = self.edges.split_at_mut(leaving * width);
        let (chosen, after) = rest.split_at_mut(width);
        let scale = -1.0 / activity(chosen);
        chosen.iter_mut().for_each(|entry| *entry *= scale);
        for edge in before
            .chunks_exact_mut(width)
            .chain(after.chunks_exact_mut(width))
        {
            add_multiple(edge, activity(edge), chosen);
        }
        add_multiple(&mut self.point, violation, chosen);
        self.basis[leaving] = row;
    }
}
