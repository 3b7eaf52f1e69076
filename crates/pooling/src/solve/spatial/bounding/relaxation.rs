//! The LP relaxation of a box: each product is replaced by its envelope (McCormick, 1976). Rows are
//! separated lazily, so beside the model's linear rows the LP holds only those that lately
//! mattered.

use std::sync::Arc as Shared;

use super::slant::Slant;
use super::tighten::Propagator;
use super::vast::{Shift, VAST};
use crate::deadline::Deadline;
use crate::lp::sparse::{Basis, LpStatus, Program, Range, SafeBound, Simplex};
use crate::solve::spatial::formulation::model::Model;
use crate::solve::spatial::formulation::problem::worst_by_output;
use crate::solve::spatial::formulation::product::Product;

/// A row is added when a point breaks it by this much.
const LEAST_VIOLATION: f64 = 2e-10;

/// The most times that a box's LP is solved again with more rows.
const MOST_ROUNDS: usize = 60;

/// A row is dropped once it has been slack for more solves than this.
const LONGEST_IDLE: u8 = 1;

/// A row that is written only when it is needed, for whatever box is then at hand.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum LazyRow {
    Quality(u32),
    /// McCormick's inequality at one corner of a product's ranges: whether it has the high end
    /// of the factor's, and of the amount's.
    Envelope(u32, [bool; 2]),
    /// See [`Slant::times`].
    Slant {
        slant: u16,
        amount: u32,
        is_high: bool,
    },
}

/// A box, and what its LP starts from.
#[derive(Clone, Debug, Default)]
pub struct Region {
    pub ranges: Vec<Range>,
    pub slants: Vec<Shared<Slant>>,
    /// Each with the number of solves since it was last tight.
    rows: Vec<(LazyRow, u8)>,
    basis: Basis,
}

impl Region {
    pub fn new(ranges: Vec<Range>) -> Self {
        Self {
            ranges,
            ..Self::default()
        }
    }

    pub fn basis(&self) -> &Basis {
        &self.basis
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.ranges[..]) + size_of_val(&self.rows[..]) + size_of_val(&self.basis.0[..])
    }
}

/// Everything about the relaxation that does not depend on the box.
pub struct Relaxation<'a> {
    pub model: &'a Model<'a>,
    pub propagator: Propagator<'a>,
}

impl<'a> Relaxation<'a> {
    pub fn new(model: &'a Model<'a>) -> Self {
        Self {
            model,
            propagator: Propagator::new(model),
        }
    }
}

/// One thread's means of solving boxes.
pub struct Solver<'a> {
    relaxation: &'a Relaxation<'a>,
    program: Program,
    /// What the rows of `program` after the model's own stand for.
    pub lazy_rows: Vec<LazyRow>,
    pub simplex: Simplex,
    /// For the last solve. Its bound is infinite if the box is proved empty.
    pub safe: SafeBound,
    /// What the bound would be, were it not for rounding on vast ranges. It proves nothing.
    pub estimate: f64,
    pub lps: u64,
}

impl<'a> Solver<'a> {
    pub fn new(relaxation: &'a Relaxation<'a>) -> Self {
        let program = relaxation.model.linear.clone();
        Self {
            relaxation,
            program,
            lazy_rows: Vec::new(),
            simplex: Simplex::default(),
            safe: SafeBound::default(),
            estimate: f64::NEG_INFINITY,
            lps: 0,
        }
    }

    /// The last solve's LP.
    pub fn program(&self) -> &Program {
        &self.program
    }

    /// What the last solve's point costs without the [`Shift`].
    pub fn unshifted_cost(&self) -> f64 {
        let terms = self.program.costs.iter().zip(self.simplex.point());
        terms.map(|(cost, value)| cost * value).sum()
    }

    /// Minimises the cost over `region`, adding the rows that the optimum breaks.
    pub fn solve(&mut self, region: &mut Region, cutoff: f64, deadline: Deadline) -> LpStatus {
        let mut end = self.solve_shifted(region, cutoff, Shift::Down, deadline);
        let mut estimate = f64::NEG_INFINITY;
        if self.safe.bound < cutoff && self.is_far_out(end) {
            // Raised costs draw a far optimum back, if it only breaks even.
            end = self.solve_shifted(region, cutoff, Shift::Up, deadline);
            if matches!(end, LpStatus::Optimal | LpStatus::CutOff) && !self.is_far_out(end) {
                estimate = self.simplex.cost().min(cutoff);
            }
        }
        if end == LpStatus::Infeasible {
            estimate = cutoff;
        }
        self.estimate = estimate.max(self.safe.bound);
        end
    }

    fn is_far_out(&self, end: LpStatus) -> bool {
        let has_vast_value = || self.simplex.point().iter().any(|&value| value >= VAST);
        matches!(end, LpStatus::Optimal | LpStatus::CutOff) && has_vast_value()
    }

    fn solve_shifted(
        &mut self,
        region: &mut Region,
        cutoff: f64,
        shift: Shift,
        deadline: Deadline,
    ) -> LpStatus {
        let linear = &self.relaxation.model.linear;
        let costs = &linear.costs;
        self.lps += 1;
        self.program.ranges.clone_from(&region.ranges);
        shift.apply(&mut self.program);
        self.program.truncate_rows(linear.rows.len());
        self.lazy_rows.clear();

        let mut end = LpStatus::Stopped;
        for round in 1..=MOST_ROUNDS {
            for &(row, _) in &region.rows[self.lazy_rows.len()..] {
                self.write(row, region);
            }
            // The margin lets the safe bound, which is a little lower, still reach the cutoff.
            end = self.simplex.solve(
                &self.program,
                &mut region.basis,
                cutoff + 1e-9 * cutoff.abs() + 1e-12,
                deadline,
            );
            if end != LpStatus::Optimal || round == MOST_ROUNDS || !self.separate(region) {
                break;
            }
        }
        self.program.costs.copy_from_slice(costs);
        self.program.ranges.copy_from_slice(&region.ranges);
        let weight = if end == LpStatus::Infeasible {
            0.0
        } else {
            1.0
        };
        self.program
            .safe_bound(weight, self.simplex.multipliers(), &mut self.safe);
        if end == LpStatus::Infeasible {
            self.safe.bound = if self.safe.bound > 0.0 {
                f64::INFINITY
            } else {
                f64::NEG_INFINITY
            };
        }
        region
            .basis
            .retain_rows(&mut region.rows, |_, (_, idle), is_slack| {
                *idle = if is_slack { *idle + 1 } else { 0 };
                *idle <= LONGEST_IDLE
            });
        end
    }

    fn write(&mut self, row: LazyRow, region: &Region) {
        self.lazy_rows.push(row);
        let model = self.relaxation.model;
        match row {
            LazyRow::Quality(row) => {
                self.program.row(
                    model.quality_terms(&model.problem.quality_rows[row as usize]),
                    Range::at_most(0.0),
                );
            }
            LazyRow::Envelope(product, is_high) => {
                let product = &model.products[product as usize];
                let corner = Corner::new(product, &self.program.ranges, is_high);
                let terms = product.carriers.iter().copied();
                let terms = terms.chain([
                    (product.amount, -corner.factor),
                    (product.factor, -corner.amount),
                ]);
                let rhs = -corner.factor * corner.amount;
                self.program.row(
                    terms.map(|(variable, entry)| (variable, corner.sign * entry)),
                    Range::at_most(corner.sign * rhs),
                );
            }
            LazyRow::Slant {
                slant,
                amount,
                is_high,
            } => {
                let slant = &region.slants[slant as usize];
                let terms = slant.times(model, &region.ranges, amount as usize, is_high);
                self.program
                    .row(terms.unwrap_or_default(), Range::at_most(0.0));
            }
        }
    }

    /// Adds rows that the simplex's point breaks, and says whether there are any.
    fn separate(&mut self, region: &mut Region) -> bool {
        let model = self.relaxation.model;
        let point = self.simplex.point();
        let mut broken = broken_limits(model, point);
        broken.extend(broken_slants(model, region, point));
        // In a large LP, the many products are worth a look only once the limits hold.
        if broken.is_empty() || !model.problem.is_large() {
            let products = model.products.iter().zip(0..);
            broken.extend(products.filter_map(|(product, index)| {
                broken_envelope(product, index, &region.ranges, point)
            }));
            self.simplex.work += 4 * model.products.len() as u64;
        }
        region.rows.extend(broken.iter().map(|&row| (row, 0)));
        !broken.is_empty()
    }
}

/// The worst few of each output. Its limits overlap, so mending those often mends the others.
fn broken_limits(model: &Model, point: &[f64]) -> Vec<LazyRow> {
    const MOST_PER_OUTPUT: usize = 3;
    let mut broken = Vec::new();
    for (row, index) in model.problem.quality_rows.iter().zip(0..) {
        let terms = model
            .quality_terms(row)
            .map(|(variable, excess)| excess * point[variable]);
        let violation = terms.sum::<f64>();
        broken.extend((violation > LEAST_VIOLATION).then_some((row.output, violation, index)));
    }
    worst_by_output(&mut broken, MOST_PER_OUTPUT)
        .map(LazyRow::Quality)
        .collect()
}

/// The products of the `region`'s slanted walls that `point` breaks.
fn broken_slants(model: &Model, region: &Region, point: &[f64]) -> Vec<LazyRow> {
    let is_broken = |terms: Vec<(usize, f64)>| {
        let values = terms
            .iter()
            .map(|&(variable, entry)| entry * point[variable]);
        values.sum::<f64>() > LEAST_VIOLATION
    };
    let mut broken = Vec::new();
    for (inequality, slant) in region.slants.iter().zip(0..) {
        let mixer = &model.mixers[inequality.mixer];
        for &amount in mixer.deliveries.iter().chain([&model.totals[mixer.pool]]) {
            for is_high in [false, true] {
                if inequality
                    .times(model, &region.ranges, amount, is_high)
                    .is_some_and(is_broken)
                {
                    let amount = amount as u32;
                    broken.push(LazyRow::Slant {
                        slant,
                        amount,
                        is_high,
                    });
                }
            }
        }
    }
    broken
}

/// The one of McCormick's inequalities that `point` breaks most, if any.
fn broken_envelope(
    product: &Product,
    index: u32,
    ranges: &[Range],
    point: &[f64],
) -> Option<LazyRow> {
    let carriers = product.carriers.iter();
    let carried: f64 = carriers
        .map(|&(variable, weight)| weight * point[variable])
        .sum();
    let (factor, amount) = (point[product.factor], point[product.amount]);
    if (carried - factor * amount).abs() <= LEAST_VIOLATION {
        return None;
    }
    let is_above = carried > factor * amount;
    let violation = |is_high: [bool; 2]| {
        let corner = Corner::new(product, ranges, is_high);
        let plane = corner.factor * amount + corner.amount * (factor - corner.factor);
        let violation = corner.sign * (carried - plane);
        (if corner.amount < VAST { violation } else { 0.0 }, is_high)
    };
    let [low, high] = [[false, is_above], [true, !is_above]].map(violation);
    let (violation, is_high) = if low.0 > high.0 { low } else { high };
    (violation > LEAST_VIOLATION).then_some(LazyRow::Envelope(index, is_high))
}

/// (factor − its end) × (amount − its end) has a known sign.
struct Corner {
    factor: f64,
    amount: f64,
    /// +1 where the plane through the corner lies above the product, and −1 where below.
    sign: f64,
}

impl Corner {
    fn new(product: &Product, ranges: &[Range], [high_factor, high_amount]: [bool; 2]) -> Self {
        Self {
            factor: ranges[product.factor].end(high_factor),
            amount: ranges[product.amount].end(high_amount),
            sign: if high_factor == high_amount {
                -1.0
            } else {
                1.0
            },
        }
    }
}
