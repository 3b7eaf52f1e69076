//! Successive linear programming (Baker and Lasdon, 1985): LPs over the arcs alone, in which each
//! pool's mixing is taken as linear around given fractions.

use crate::deadline::Deadline;
use crate::lp::rounding::typical_size;
use crate::lp::sparse::{Basis, LpStatus, Program, Range, Simplex};
use crate::model::ArcKind;
use crate::solve::spatial::bounding::relaxation::{COST_SHIFT, VAST};
use crate::solve::spatial::formulation::flows::total;
use crate::solve::spatial::formulation::problem::{DEAREST, Problem, worst_by_output};

/// The most broken rows of one output that are added at a time.
const MOST_PER_OUTPUT: usize = 4;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Mode {
    /// Distributed recursion: each output takes the pool's assumed quality, and its split of the
    /// difference from what the feeds really bring. Limits may be broken at a price.
    Recursion,
    /// Each pool keeps its blend. Every solution is feasible.
    FixedShares,
    /// Each pool keeps its split. Every solution is feasible.
    FixedSplits,
}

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

    /// By pool, then by quality: the sum over its feeds of `amounts` × quality.
    fn pool_totals(&self, problem: &Problem, amounts: &[f64]) -> Vec<f64> {
        let mut totals = vec![0.0; problem.network.pools.len() * self.qualities];
        let feeds = problem.network.arcs_of(ArcKind::Feed).iter().zip(amounts);
        for (arc, &amount) in feeds.filter(|(_, amount)| **amount != 0.0) {
            let own = &self.values[arc.from.index() * self.qualities..][..self.qualities];
            totals[arc.to.index() * self.qualities..]
                .iter_mut()
                .zip(own)
                .for_each(|(total, value)| *total += amount * value);
        }
        totals
    }
}

/// One mode's LP, with the quality rows that lately mattered. Output j's slack is variable `arcs +
/// j`.
#[derive(Clone)]
pub struct Linearised {
    mode: Mode,
    pub program: Program,
    rows: Vec<usize>,
    basis: Basis,
}

/// What a solve reads.
pub struct Around<'a> {
    pub problem: &'a Problem<'a>,
    pub table: &'a Table,
    /// By arc: a feed's share of its pool, or a delivery's split.
    pub fractions: &'a [f64],
}

impl Linearised {
    pub fn new(problem: &Problem, mode: Mode) -> Self {
        let mut program = problem.arcs.clone();
        program
            .costs
            .iter_mut()
            .for_each(|cost| *cost = cost.clamp(-DEAREST, DEAREST));
        program
            .ranges
            .iter_mut()
            .for_each(|range| range.high = range.high.min(VAST));
        // Of flows that cost the same, the small ones are wanted.
        for (cost, range) in program.costs.iter_mut().zip(&program.ranges) {
            *cost += if range.high < VAST { 0.0 } else { COST_SHIFT };
        }
        let slack = Range::up_to(if mode == Mode::Recursion {
            f64::INFINITY
        } else {
            0.0
        });
        for _ in &problem.outlets {
            program.variable(0.0, slack);
        }
        Self {
            mode,
            program,
            rows: Vec::new(),
            basis: Basis::default(),
        }
    }

    /// Whether the simplex now holds an optimum.
    pub fn solve(&mut self, around: &Around, simplex: &mut Simplex, deadline: Deadline) -> bool {
        let problem = around.problem;
        self.program.truncate_rows(problem.arcs.rows.len());
        self.fix_fractions(around);
        let first = self.program.rows.len();
        let blends = around.table.pool_totals(problem, around.fractions);
        loop {
            for &row in &self.rows[self.program.rows.len() - first..] {
                write_row(&mut self.program, around, self.mode, &blends, row);
            }
            if simplex.solve(&self.program, &mut self.basis, f64::INFINITY, deadline)
                != LpStatus::Optimal
            {
                return false;
            }
            simplex.work +=
                (self.program.rows.entries.len() + 8 * problem.quality_rows.len()) as u64;
            if !self.add_broken_rows(around, &blends, simplex.point()) {
                break;
            }
        }
        self.drop_slack_rows(first, simplex.point());
        true
    }

    fn fix_fractions(
        &mut self,
        Around {
            problem, fractions, ..
        }: &Around,
    ) {
        for pool in &problem.routes.pools {
            let fixed = match self.mode {
                Mode::Recursion => return,
                Mode::FixedShares => &pool.inflows,
                Mode::FixedSplits => &pool.outflows,
            };
            let Some(&largest) = fixed
                .iter()
                .max_by(|&&a, &&b| fractions[a].total_cmp(&fractions[b]))
            else {
                continue;
            };
            for &arc in fixed.iter().filter(|&&arc| arc != largest) {
                let ratio = fractions[arc] / fractions[largest].max(f64::MIN_POSITIVE);
                if ratio == 0.0 {
                    self.program.ranges[arc].high = 0.0;
                } else {
                    self.program
                        .row([(arc, 1.0), (largest, -ratio)], Range::exactly(0.0));
                }
            }
        }
    }

    /// Adds the worst few of each output, and says whether there are any.
    fn add_broken_rows(&mut self, around: &Around, blends: &[f64], point: &[f64]) -> bool {
        let Around {
            problem,
            table,
            fractions,
        } = around;
        let brought = table.pool_totals(problem, point);
        let pools = problem.routes.pools.iter();
        let held: Vec<f64> = pools.map(|pool| total(point, &pool.inflows)).collect();
        let mut is_present = vec![false; problem.quality_rows.len()];
        self.rows.iter().for_each(|&row| is_present[row] = true);
        let mut broken = Vec::new();
        for (index, row) in problem
            .quality_rows
            .iter()
            .enumerate()
            .filter(|(index, _)| !is_present[*index])
        {
            let outlet = &problem.outlets[row.output];
            let k = row.limit.quality;
            let mut excess = 0.0;
            for stream in &outlet.streams {
                if let Some(pool) = stream.pool {
                    let blend = blends[pool * table.qualities + k];
                    excess += (blend - table.levels[index]) * point[stream.arc];
                    excess += fractions[stream.arc]
                        * (brought[pool * table.qualities + k] - blend * held[pool]);
                } else if point[stream.arc] != 0.0 {
                    let input = problem.network.arcs[stream.arc].from.index();
                    excess += (table.values[input * table.qualities + k] - table.levels[index])
                        * point[stream.arc];
                }
            }
            let violation =
                row.limit.side.sign() * excess - point[problem.arcs.costs.len() + row.output];
            if violation > 1e-11 {
                broken.push((row.output, violation, index));
            }
        }
        self.rows
            .extend(worst_by_output(&mut broken, MOST_PER_OUTPUT));
        !broken.is_empty()
    }

    /// Drops rows that are far from tight. `first` is the first quality row.
    fn drop_slack_rows(&mut self, first: usize, point: &[f64]) {
        self.basis
            .retain_rows(&mut self.rows, |index, _, is_slack| {
                let terms = self.program.terms_at(first + index, point);
                !is_slack || terms.clone().sum::<f64>() > -0.1 * terms.map(f64::abs).sum::<f64>()
            });
    }
}

/// With either kind of fraction fixed, the linearisation is exact. So one formula serves every
/// mode, and fixed shares only let its second part be left out.
fn write_row(program: &mut Program, around: &Around, mode: Mode, blends: &[f64], index: usize) {
    let Around {
        problem,
        table,
        fractions,
    } = around;
    let row = &problem.quality_rows[index];
    let outlet = &problem.outlets[row.output];
    let value = |input: usize| table.values[input * table.qualities + row.limit.quality];
    let mut terms = Vec::new();
    for stream in &outlet.streams {
        let Some(pool) = stream.pool else {
            let input = problem.network.arcs[stream.arc].from.index();
            terms.push((stream.arc, value(input) - table.levels[index]));
            continue;
        };
        let blend = blends[pool * table.qualities + row.limit.quality];
        terms.push((stream.arc, blend - table.levels[index]));
        if mode != Mode::FixedShares && fractions[stream.arc] > 0.0 {
            let difference = |feed: usize| value(problem.network.arcs[feed].from.index()) - blend;
            terms.extend(
                problem.routes.pools[pool]
                    .inflows
                    .iter()
                    .map(|&feed| (feed, fractions[stream.arc] * difference(feed))),
            );
        }
    }
    terms.retain(|&(arc, entry)| entry.abs() > 1e-13 && program.ranges[arc].high > 0.0);
    let signed = terms
        .into_iter()
        .map(|(arc, entry)| (arc, row.limit.side.sign() * entry));
    program.row(
        signed.chain([(problem.arcs.costs.len() + row.output, -1.0)]),
        Range::at_most(0.0),
    );
}
