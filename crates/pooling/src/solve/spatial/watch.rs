//! Follows an [`Audit`]'s flow through one component's tree. Without an audit it does nothing.

use super::bounding::relaxation::Region;
use super::bounding::slant::Slant;
use super::bounding::tighten::Narrowing;
use super::components::Component;
use super::formulation::model::{Mixer, Model};
use super::open_box::OpenBox;
use crate::lp::sparse::{Program, Range, SafeBound};
use crate::model::to_f64;
use crate::solve::Audit;

/// The known flow is rounded, and so are the values that follow from it.
const SLACK: f64 = 1e-7;
/// A blend that lies on a slanted wall counts as on both its sides.
const ROUNDING: f64 = 1e-13;

pub struct Watch<'a>(Option<Known<'a>>);

pub struct Known<'a> {
    audit: &'a Audit,
    /// A value for each of the model's variables.
    point: Vec<f64>,
    /// By mixer, then by source.
    shares: Vec<Vec<f64>>,
    cost: f64,
}

impl<'a> Watch<'a> {
    pub fn new(audit: Option<&'a Audit>, component: &Component, model: &Model) -> Self {
        Self(audit.map(|audit| {
            let problem = model.problem;

            let scaled = |&arc: &usize| to_f64(&audit.flow[arc]) / problem.units.flow;
            let arcs: Vec<f64> = component.arcs.iter().map(scaled).collect();
            let routes = problem.mixed_routes(&arcs);
            let point = model.point_of(&arcs);
            let shares = |mixer: &Mixer| mixer.shares.iter().map(|&share| point[share]).collect();
            Known {
                audit,
                shares: model.mixers.iter().map(shares).collect(),
                point,
                cost: problem.cost_of(&routes),
            }
        }))
    }

    /// The known flow, if the box holds it.
    pub fn within(&self, region: &Region) -> Option<&Known<'a>> {
        let is_inside = |known: &&Known| {
            known.lies_in(&region.ranges, 0.0) && known.is_behind(region, ROUNDING)
        };
        self.0.as_ref().filter(is_inside)
    }
}

impl Known<'_> {
    /// Whether it is on the good side of the `region`'s slanted walls.
    fn is_behind(&self, region: &Region, slack: f64) -> bool {
        let shares = |slant: &Slant| self.shares[slant.mixer].iter().copied();
        region
            .slants
            .iter()
            .all(|slant| slant.slack_of(shares(slant)) >= -slack)
    }

    fn lies_in(&self, ranges: &[Range], slack: f64) -> bool {
        let mut values = self.point.iter().zip(ranges);
        values.all(|(&value, &range)| is_within(value, range, slack * (1.0 + value)))
    }

    /// `ranges` are what `step` left of the box, if anything.
    pub fn check_ranges(&self, ranges: Option<&[Range]>, step: &str) {
        let is_kept = ranges.is_some_and(|ranges| self.lies_in(ranges, SLACK));
        self.audit.check(is_kept, step);
    }

    pub fn check_bound(&self, bound: f64, step: &str) {
        let slack = SLACK * (1.0 + self.cost.abs());
        self.audit.check(bound <= self.cost + slack, step);
    }

    /// Every row of the box's LP, and the bound that it gave.
    pub fn check_lp(&self, program: &Program, safe: &SafeBound) {
        for (row, &range) in program.row_ranges.iter().enumerate() {
            let terms = program.terms_at(row, &self.point);
            let size: f64 = terms.clone().map(f64::abs).sum();
            let holds = is_within(terms.sum(), range, SLACK * (1.0 + size));
            self.audit.check(holds, "a row");
        }
        self.check_bound(safe.bound, "an LP's bound");
        if safe.bound.is_finite() {
            // The real cutoff is soon below the known cost, and then may well exclude the flow.
            let cutoff = self.cost.max(safe.bound) + SLACK * (1.0 + self.cost.abs());
            let mut ranges = program.ranges.clone();
            let narrowed = Narrowing::new(&mut ranges).apply_slopes(safe, cutoff);
            let ranges = narrowed.is_ok().then_some(&ranges[..]);
            self.check_ranges(ranges, "tightening by reduced costs");
        }
    }

    /// Some child, given by the ranges that it imposes, must hold the flow.
    pub fn check_children(&self, children: &[Vec<(usize, Range)>]) {
        let is_kept = children.iter().any(|imposed| self.meets(imposed));
        self.audit.check(is_kept, "a split");
    }

    /// The same for children that have slanted walls of their own.
    pub fn check_boxes(&self, children: &[OpenBox]) {
        let holds = |open_box: &OpenBox| {
            self.meets(&open_box.imposed) && self.is_behind(&open_box.parent.region, SLACK)
        };
        self.audit
            .check(children.iter().any(holds), "a split at a misfit or a clash");
    }

    fn meets(&self, imposed: &[(usize, Range)]) -> bool {
        let mut ranges = imposed.iter();
        ranges.all(|&(variable, range)| is_within(self.point[variable], range, SLACK))
    }
}

fn is_within(value: f64, range: Range, slack: f64) -> bool {
    (range.low - slack..=range.high + slack).contains(&value)
}
