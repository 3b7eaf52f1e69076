//! What one component's LPs and splits prove, as records.

use std::sync::{Arc as Shared, Mutex};

use super::blends::{self, Numbered};
use super::log::{Log, Terms};
use super::names::{Charge, Names, Walls};
use crate::certificate::Proof;
use crate::lp::sparse::Range;
use crate::model::{Rational, Side, from_f64};
use crate::solve::spatial::bounding::evidence::{End, Face};
use crate::solve::spatial::bounding::relaxation::{LazyRow, Region, Solver};
use crate::solve::spatial::bounding::slant::Slant;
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
    /// Of all the components.
    pub(super) blends: Shared<Mutex<Numbered>>,
}

pub(super) fn side_of(is_high: bool) -> Side {
    if is_high { Side::Upper } else { Side::Lower }
}

impl Prover<'_> {
    pub(super) fn wall(&self, (variable, side): End) -> &str {
        &self.names.variables[variable].walls[side as usize]
    }

    pub(super) fn twin_wall(&self, (variable, side): End) -> &str {
        &self.names.variables[variable].twin_walls[side as usize]
    }

    pub(super) fn product(&self, factor: &str, amount: End) -> String {
        format!("{factor}*{}", self.wall(amount))
    }

    /// A scaled `value` of the `variable`, exactly, in the instance's units.
    pub(super) fn level(&self, variable: usize, value: f64) -> Rational {
        from_f64(value * self.names.variables[variable].unit)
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

    /// Adds `multiplier` times the slack of the wall `factor` times `arc`, which is its lower end plus its slack.
    pub(super) fn times_arc(
        &self,
        terms: &mut Terms,
        factor: &str,
        arc: usize,
        ranges: &[Range],
        multiplier: &Rational,
    ) {
        terms.add_exactly(&self.product(factor, (arc, Side::Lower)), multiplier);
        terms.add_exactly(factor, &(multiplier * self.level(arc, ranges[arc].low)));
    }

    /// The wall's name and its level. A certificate's blend has no negative weight, so each excess is raised by
    /// that level.
    pub(super) fn slanted_wall(&self, slant: &Slant) -> (String, Rational) {
        let least = slant.excess.iter().cloned().fold(Rational::ZERO, Ord::min);
        let weights = slant.excess.iter().map(|entry| entry - &least);
        let shares = self.model.mixers[slant.mixer].shares.iter();
        let parts = shares.map(|&share| self.wall((share, Side::Upper)));
        let level = -&least;
        let name = blends::unnumbered(parts.zip(weights), &level);
        match slant.side {
            Side::Upper => (name, level),
            Side::Lower => (format!("least-{name}"), level),
        }
    }

    /// The LPs write a wall's level as the level times the sum of the shares. These walls add up to that, and the
    /// first is the `face` itself.
    pub(super) fn without_constant(&self, face: Face, region: &Region) -> [(String, Rational); 2] {
        let mixers = &self.model.mixers;
        let (mixer, side, (wall, level)) = match face {
            Face::End((factor, side)) => {
                // A pool's factors are numbered together, and its shares come first.
                let mixer = mixers.partition_point(|mixer| mixer.shares[0] <= factor) - 1;
                let level = from_f64(region.ranges[factor].end(side == Side::Upper));
                (mixer, side, (self.wall((factor, side)).into(), level))
            }
            Face::Slant(number) => {
                let slant = &region.slants[number];
                (slant.mixer, slant.side, self.slanted_wall(slant))
            }
        };
        let whole = self.names.parts_wall(mixers[mixer].pool, side.opposite());
        [(wall, Rational::ONE), (whole, level)]
    }

    /// Adds `multiplier` times the slack of `face`, without a constant, times that of the `amount`'s end.
    pub(super) fn times_end(
        &self,
        terms: &mut Terms,
        face: Face,
        amount: End,
        region: &Region,
        multiplier: &Rational,
    ) {
        for (wall, weight) in self.without_constant(face, region) {
            terms.add_exactly(&self.product(&wall, amount), &(weight * multiplier));
        }
    }

    /// Logs the multipliers behind the `solver`'s last safe bound, which is not −∞.
    pub fn log_lp(&self, log: &mut Log, solver: &Solver, region: &Region) {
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
                    let key = self.product(
                        self.wall((product.factor, factor)),
                        (product.amount, amount),
                    );
                    terms.add(&key, size * units.price);
                }
                LazyRow::Slant {
                    slant,
                    amount,
                    is_high,
                } => {
                    let (slant, amount) = (slant as usize, (amount as usize, side_of(is_high)));
                    let multiplier = from_f64(size * units.price / region.slants[slant].unit);
                    self.times_end(&mut terms, Face::Slant(slant), amount, region, &multiplier);
                }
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
        log.split(wall, &self.level(variable, range.end(is_high)), true);
    }
}
