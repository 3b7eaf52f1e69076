//! The quality limits, linearised around given fractions.
//!
//! Each pool is taken to have the blend that its shares give. What its inflows really bring beyond
//! that is its *error*, which the splits carry to the outputs. With either kind of fraction fixed, the
//! linearisation is exact.

use crate::lp::add_multiple;
use crate::lp::rounding::typical_size;
use crate::model::{ArcKind, NodeId};
use crate::solve::spatial::formulation::fractions::{Fractions, total};
use crate::solve::spatial::formulation::problem::Problem;

/// The qualities in floats of moderate size.
pub struct Table {
    qualities: usize,
    /// By input, then by quality.
    values: Vec<f64>,
    /// By quality row.
    levels: Vec<f64>,
}

impl Table {
    pub fn new(problem: &Problem) -> Self {
        let network = problem.network;
        let qualities = network.qualities.len();
        let mut values = vec![0.0; network.inputs.len() * qualities];
        let mut frames = Vec::new();
        for k in 0..qualities {
            let column: Vec<f64> = network
                .inputs
                .iter()
                .map(|input| input.quality[k].float())
                .collect();
            let mut sorted = column.clone();
            sorted.sort_by(f64::total_cmp);
            let centre = sorted.get(sorted.len() / 2).copied().unwrap_or(0.0);
            let spread = typical_size(column.iter().map(|value| value - centre));
            column
                .iter()
                .enumerate()
                .for_each(|(i, value)| values[i * qualities + k] = (value - centre) / spread);
            frames.push((centre, spread));
        }
        let levels = problem.quality_rows.iter().map(|row| {
            let (centre, spread) = frames[row.limit.quality];
            (row.limit.value.float() - centre) / spread
        });
        Self {
            qualities,
            values,
            levels: levels.collect(),
        }
    }
}

pub struct Around<'a> {
    pub problem: &'a Problem<'a>,
    pub fractions: &'a Fractions,
    table: &'a Table,
    /// By pool, then by quality.
    blends: Vec<f64>,
    /// By output: see [`Fractions::suppliers`].
    suppliers: Vec<Vec<(usize, f64)>>,
}

impl<'a> Around<'a> {
    pub fn new(problem: &'a Problem<'a>, table: &'a Table, fractions: &'a Fractions) -> Self {
        let (network, q) = (problem.network, table.qualities);
        let mut fed = vec![0.0; network.pools.len() * q];
        let feeds = network.arcs_of(ArcKind::Feed).iter().zip(&fractions.shares);
        for (arc, &share) in feeds.filter(|&(_, share)| *share != 0.0) {
            add_multiple(
                &mut fed[arc.to.index() * q..][..q],
                share,
                &table.values[arc.from.index() * q..],
            );
        }
        let mut blends = vec![0.0; fed.len()];
        let passage = fractions.upstream(&problem.routes);
        for pool in 0..network.pools.len() {
            for (upstream, weight) in passage.of(pool) {
                add_multiple(&mut blends[pool * q..][..q], weight, &fed[upstream * q..]);
            }
        }
        let passage = fractions.downstream(&problem.routes);
        let suppliers = problem
            .outlets
            .iter()
            .map(|outlet| fractions.suppliers(&outlet.streams, &passage));
        Self {
            problem,
            fractions,
            table,
            blends,
            suppliers: suppliers.collect(),
        }
    }

    /// The qualities that `arc` is taken to carry.
    fn on(&self, arc: usize) -> &[f64] {
        let q = self.table.qualities;
        match self.problem.network.arcs[arc].from {
            NodeId::Pool(pool) => &self.blends[pool * q..][..q],
            input => &self.table.values[input.index() * q..][..q],
        }
    }

    /// The entries of quality row `index`, by arc. Where the shares are fixed, the errors are zero
    /// and can be left out.
    pub fn row(&self, index: usize, with_errors: bool) -> Vec<(usize, f64)> {
        let row = &self.problem.quality_rows[index];
        let (k, sign) = (row.limit.quality, row.limit.side.sign());
        let streams = self.problem.outlets[row.output].streams.iter();
        let excess = |arc: usize| (arc, sign * (self.on(arc)[k] - self.table.levels[index]));
        let mut terms: Vec<_> = streams.map(|stream| excess(stream.arc)).collect();
        for &(pool, part) in self.suppliers[row.output].iter().filter(|_| with_errors) {
            let blend = self.blends[pool * self.table.qualities + k];
            let error = |&arc: &usize| (arc, sign * part * (self.on(arc)[k] - blend));
            terms.extend(self.problem.routes.pools[pool].inflows.iter().map(error));
        }
        terms
    }

    /// The value of every quality row at `arcs`. It is far quicker than writing them all.
    pub fn activities(&self, arcs: &[f64]) -> Vec<f64> {
        let (problem, q) = (self.problem, self.table.qualities);
        let mut errors = vec![0.0; self.blends.len()];
        for (pool, pool_arcs) in problem.routes.pools.iter().enumerate() {
            let error = &mut errors[pool * q..][..q];
            for &arc in pool_arcs.inflows.iter().filter(|&&arc| arcs[arc] != 0.0) {
                add_multiple(error, arcs[arc], self.on(arc));
            }
            add_multiple(
                error,
                -total(arcs, &pool_arcs.inflows),
                &self.blends[pool * q..],
            );
        }
        let mut activities = Vec::with_capacity(problem.quality_rows.len());
        let mut carried = vec![0.0; q];
        for rows in problem.quality_rows.chunk_by(|a, b| a.output == b.output) {
            let streams = problem.outlets[rows[0].output].streams.iter();
            let mut amount = 0.0;
            carried.fill(0.0);
            for stream in streams.filter(|stream| arcs[stream.arc] != 0.0) {
                amount += arcs[stream.arc];
                add_multiple(&mut carried, arcs[stream.arc], self.on(stream.arc));
            }
            for &(pool, part) in &self.suppliers[rows[0].output] {
                add_multiple(&mut carried, part, &errors[pool * q..]);
            }
            for row in rows {
                let allowed = amount * self.table.levels[activities.len()];
                activities.push(row.limit.side.sign() * (carried[row.limit.quality] - allowed));
            }
        }
        activities
    }
}
