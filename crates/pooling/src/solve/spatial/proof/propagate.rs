//! Bound tightening that a certificate can follow: by the linear rows alone, with a record for each
//! step. Products and quality rows narrow mostly routes, which would take far more records than they
//! save nodes.

use super::log::{Log, Terms};
use super::names::Charge;
use super::prover::{Prover, side_of};
use crate::lp::rounding::up;
use crate::lp::sparse::Range;
use crate::model::{Side, Subject};
use crate::solve::spatial::bounding::tighten::{Empty, Narrowing, by_inequality};

impl Prover<'_> {
    pub fn propagate(&self, log: &mut Log, narrowing: &mut Narrowing) -> Result<(), Empty> {
        let model = self.model;
        // A share's row has rounded entries on sums, whose rounding would fall on unlimited routes.
        let mut is_usable = vec![true; model.linear.rows.len()];
        for &(row, subject) in &model.subjects {
            is_usable[row] = !matches!(subject, Subject::Share(_));
        }
        for _ in 0..model.problem.effort.propagation_passes {
            if narrowing.changed.is_empty() {
                break;
            }
            narrowing.changed.clear();
            self.derive_ranges(narrowing.ranges);
            for row in (0..is_usable.len()).filter(|&row| is_usable[row]) {
                self.by_row(log, row, Side::Upper, narrowing)?;
                self.by_row(log, row, Side::Lower, narrowing)?;
            }
        }
        narrowing.changed.clear();
        self.derive_ranges(narrowing.ranges);
        Ok(())
    }

    /// As the checker does: a route is at most its arc, and at most its feed if nothing else brings its
    /// input.
    fn derive_ranges(&self, ranges: &mut [Range]) {
        let (model, routes) = (self.model, &self.model.problem.routes);
        for (source, &content) in routes.sources.iter().zip(&model.contents) {
            let is_feed = source.arriving.is_empty();
            let most = if is_feed {
                ranges[content].high
            } else {
                f64::INFINITY
            };
            let mut sum = 0.0;
            for &route in &source.leaving {
                let high = most.min(ranges[routes.all[route].arc].high);
                ranges[model.route_variables[route]].high = high;
                sum += high;
            }
            if !is_feed {
                ranges[content].high = up(sum, source.leaving.len());
            }
        }
    }

    fn by_row(
        &self,
        log: &mut Log,
        row: usize,
        side: Side,
        narrowing: &mut Narrowing,
    ) -> Result<(), Empty> {
        let linear = &self.model.linear;
        let (entries, sign) = (linear.rows.get(row), side.sign());
        let rhs = sign * linear.row_ranges[row].end(side == Side::Upper);
        let has_name = |variable: usize| self.names.variables[variable].charge != Charge::Derived;
        let earlier = narrowing.changed.len();
        let outcome = by_inequality(entries, sign, rhs, has_name, narrowing);

        // The row, with each variable but the `target` at the end that helps it most.
        let terms = |target: Option<usize>, multiplier: f64| {
            let mut terms = Terms::default();
            Self::add_row(&mut terms, &self.names.rows[row][side as usize], multiplier);
            for &(variable, entry) in entries
                .iter()
                .filter(|&&(variable, _)| Some(variable as usize) != target)
            {
                let end = (variable as usize, side_of(sign * entry < 0.0));
                self.charge(&mut terms, end, narrowing.ranges, multiplier * entry.abs());
            }
            terms
        };
        let moved = &narrowing.changed[earlier..];
        for &(variable, entry) in entries
            .iter()
            .filter(|&&(variable, _)| moved.contains(&(variable as usize)))
        {
            let variable = variable as usize;
            let is_high = sign * entry > 0.0;
            // Rounded up, so that what is left of the target is charged at the end that did not move.
            let inverse = if entry.abs() == 1.0 {
                1.0
            } else {
                entry.abs().recip().next_up()
            };
            let terms = terms(
                Some(variable),
                inverse * self.names.variables[variable].unit,
            );
            let level = self.level(variable, narrowing.ranges[variable].end(is_high));
            log.narrow(self.wall((variable, side_of(is_high))), &level, &terms);
        }
        outcome.inspect_err(|Empty| log.contradiction(terms(None, 1.0)))
    }
}
