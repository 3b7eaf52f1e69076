//! What one component's LPs and splits prove, as records.

use super::log::{Log, Terms};
use super::names::{Charge, Names, Walls};
use crate::certificate::Proof;
use crate::lp::sparse::Range;
use crate::model::{Rational, Side, Subject, from_f64};
use crate::solve::spatial::bounding::relaxation::{LazyRow, Solver};
use crate::solve::spatial::bounding::settle::End;
use crate::solve::spatial::branch::{self, Choice};
use crate::solve::spatial::components::Component;
use crate::solve::spatial::formulation::model::Model;

/// A basic variable's slope is only rounding. It needs no multiplier if it can move the bound by less
/// than this share, which is far inside what the claim leaves for rounding.
const NEGLIGIBLE: f64 = 1e-12;

pub struct Prover<'a> {
    pub(super) proof: &'a dyn Proof,
    /// Among the components.
    pub(super) number: usize,
    pub(super) component: &'a Component,
    pub(super) model: &'a Model<'a>,
    pub(super) names: Names<'a>,
}

pub(super) fn side_of(is_high: bool) -> Side {
    if is_high { Side::Upper } else { Side::Lower }
}

impl Prover<'_> {
    pub(super) fn wall(&self, (variable, side): End) -> &str {
        &self.names.variables[variable].walls[side as usize]
    }

    /// A scaled `value` of the `variable`, exactly, in the instance's units.
    pub(super) fn level(&self, variable: usize, value: f64) -> Rational {
        from_f64(value * self.names.variables[variable].unit)
    }

    pub(super) fn product(&self, factor: End, amount: End) -> String {
        format!("{}*{}", self.wall(factor), self.wall(amount))
    }

    /// Adds `multiplier` times the scaled slack of `end`, unless the checker charges that by itself.
    pub(super) fn charge(&self, terms: &mut Terms, end: End, ranges: &[Range], multiplier: f64) {
        let variable = &self.names.variables[end.0];
        let is_needed = match variable.charge {
            Charge::Derived | Charge::Implicit => false,
            Charge::Sum => end.1 == Side::Upper || ranges[end.0].low > 0.0,
            Charge::Difference => true,
        };
        if is_needed && multiplier > 0.0 {
            terms.add(self.wall(end), multiplier / variable.unit);
        }
    }

    pub(super) fn add_row(terms: &mut Terms, walls: &Walls, multiplier: f64) {
        walls
            .iter()
            .for_each(|(wall, weight)| terms.add(wall, multiplier * weight));
    }

    /// Adds `multiplier` times the slack of `factor` times `arc`, which is its lower end plus its slack.
    pub(super) fn times_arc(
        &self,
        terms: &mut Terms,
        factor: End,
        arc: usize,
        ranges: &[Range],
        multiplier: &Rational,
    ) {
        terms.add_exactly(&self.product(factor, (arc, Side::Lower)), multiplier);
        terms.add_exactly(
            self.wall(factor),
            &(multiplier * self.level(arc, ranges[arc].low)),
        );
    }

    /// Logs the multipliers behind the `solver`'s last safe bound, which is not −∞.
    pub fn log_lp(&self, log: &mut Log, solver: &Solver) {
        let (model, program) = (self.model, solver.program());
        let units = model.problem.units;
        let mut terms = Terms::default();
        let multipliers = solver.simplex.multipliers().iter().zip(&program.row_ranges);
        for (row, (&multiplier, range)) in multipliers.enumerate() {
            // These are the rows that the safe bound skips.
            let is_high = multiplier <= 0.0;
            if multiplier == 0.0 || !(multiplier * range.end(is_high)).is_finite() {
                continue;
            }
            let size = multiplier.abs();
            let Some(lazy) = row.checked_sub(self.names.rows.len()) else {
                let walls = &self.names.rows[row][usize::from(is_high)];
                Self::add_row(&mut terms, walls, size * units.cost_unit());
                continue;
            };
            match solver.lazy_rows[lazy] {
                LazyRow::Quality(row) => {
                    let scale = model.problem.quality_rows[row as usize].scale;
                    terms.add(&self.names.limits[row as usize], size * units.price / scale);
                }
                LazyRow::Envelope(product, is_high) => {
                    let product = &model.products[product as usize];
                    let [factor, amount] = is_high.map(side_of);
                    let key = self.product((product.factor, factor), (product.amount, amount));
                    terms.add(&key, size * units.price);
                }
                LazyRow::Cut { .. } => unreachable!("a provable solve has no cuts"),
            }
        }
        let is_empty = solver.safe.bound == f64::INFINITY;
        let negligible = if is_empty {
            0.0
        } else {
            NEGLIGIBLE * solver.safe.bound.abs()
        };
        for (variable, &slope) in solver.safe.slopes.iter().enumerate() {
            let is_sum = self.names.variables[variable].charge == Charge::Sum;
            if is_sum && slope.abs() * program.ranges[variable].high.max(1.0) < negligible {
                continue;
            }
            let end = (variable, side_of(slope < 0.0));
            self.charge(
                &mut terms,
                end,
                &program.ranges,
                slope.abs() * units.cost_unit(),
            );
        }
        match is_empty {
            true => log.contradiction(terms),
            false => log.bound(terms),
        }
    }

    /// Logs that the ends of the `variable`'s range have crossed.
    pub fn log_crossed(&self, log: &mut Log, variable: usize) {
        let mut terms = Terms::default();
        let walls = &self.names.variables[variable].walls;
        walls.iter().for_each(|wall| terms.add(wall, 1.0));
        log.contradiction(terms);
    }

    /// Logs a split, given what the child that comes first imposes on its variable.
    pub fn log_split(&self, log: &mut Log, (variable, range): (usize, Range)) {
        let is_high = range.high.is_finite();
        let wall = self.wall((variable, side_of(is_high)));
        log.append(&format!(
            "split {wall} {}\n",
            self.level(variable, range.end(is_high))
        ));
    }

    /// The records that close streams once a pool's blend is past the limit of its `choice`.
    ///
    /// The output's limit, and each mixed stream times its pool's wall, leave every route with a slope
    /// that is tiny but positive. A vast multiplier makes those outweigh the stream itself.
    pub fn closures(&self, choice: Choice, ranges: &[Range]) -> String {
        let model = self.model;
        let mut log = Log::default();
        for (row, closed) in choice.closed_streams(model, ranges) {
            let streams = model.problem.outlets[row.output].streams.iter();
            let mixed = streams.filter(|own| {
                own.arc == closed.arc || branch::has_diluent(model, row, own, ranges)
            });
            let qualities = mixed
                .filter_map(|own| Some((own.arc, model.quality(own.pool?, row.limit.quality)?)));
            let span = model
                .quality(choice.pool, row.limit.quality)
                .map_or(1.0, |own| own.span);
            let multiplier = from_f64(f64::EPSILON.recip() / span);
            let mut terms = Terms::default();
            terms.add_exactly(
                &self
                    .names
                    .wall(Subject::Limit(row.output, row.limit), Side::Upper),
                &multiplier,
            );
            for (arc, quality) in qualities {
                let past = (quality.variable, row.limit.side.opposite());
                self.times_arc(
                    &mut terms,
                    past,
                    arc,
                    ranges,
                    &(&multiplier * from_f64(quality.span)),
                );
            }
            log.narrow(
                self.wall((closed.arc, Side::Upper)),
                &Rational::ZERO,
                &terms,
            );
        }
        log.into_text()
    }
}
