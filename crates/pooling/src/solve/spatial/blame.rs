//! Which variables let a relaxed point get past the limits that it would break if the pools mixed.
//!
//! The violation at an output is a sum over the arcs out of pools: what each would carry more of the
//! excess if it had its pool's blend, times the part of its flow that ends at that output.
//!
//! An arc whose routes are already its amount times the pool's shares is not at fault, however much it
//! hides: another delivery takes more than its share of some input, and skews what the pool is fed.
//! Splitting the first would not cut off the point, so its blame passes to the others.

use super::formulation::fractions::total;
use super::formulation::model::{Mixer, Model};
use super::formulation::problem::QualityRow;

/// Blame below this share of the largest is the rounding of a product that holds.
const LEAST_SHARE: f64 = 1e-12;

pub struct Culprit {
    pub variable: usize,
    /// When its table has rank one.
    pub value: f64,
    pub error: f64,
}

pub struct Blame<'a> {
    model: &'a Model<'a>,
    /// The relaxed point, and its arcs cleaned.
    point: &'a [f64],
    arcs: &'a [f64],
    /// See [`Model::relaxed_blends`].
    blends: Vec<f64>,
    /// The quality of the limit at hand, and each input's excess over that limit.
    quality: usize,
    excess: Vec<f64>,
    /// By variable.
    errors: Vec<f64>,
    /// By pool: the blame that its deliveries have passed on.
    passed_on: Vec<f64>,
}

impl<'a> Blame<'a> {
    pub fn new(model: &'a Model<'a>, arcs: &'a [f64], point: &'a [f64]) -> Self {
        let blends = model.relaxed_blends(arcs, point);
        Self {
            model,
            point,
            arcs,
            blends,
            quality: 0,
            excess: vec![0.0; model.problem.network.inputs.len()],
            errors: vec![0.0; point.len()],
            passed_on: vec![0.0; model.problem.network.pools.len()],
        }
    }

    pub fn turn_to(&mut self, row: &QualityRow) {
        let problem = self.model.problem;
        self.quality = row.limit.quality;
        for (&route, &excess) in problem.outlets[row.output].routes.iter().zip(&row.excess) {
            self.excess[problem.routes.all[route].input] = excess;
        }
    }

    /// Blames `arc` and its pool for `part` of what it hides. Returns the excess that it really
    /// carries, unless it hides none.
    pub fn add(&mut self, arc: usize, part: f64) -> Option<f64> {
        let model = self.model;
        let routes = &model.problem.routes;
        let pool = routes.network.arcs[arc]
            .from
            .pool()
            .filter(|_| self.arcs[arc] > 0.0)?;
        let mixer = &model.mixers[model.mixer_of[pool]?];
        let (mut hidden, mut carried) = (0.0, 0.0);
        // How each route changes when the pool mixes.
        let mut shifts = Vec::with_capacity(mixer.shares.len());
        for (&route, &source) in routes.on_arc[arc].iter().zip(&routes.pools[pool].sources) {
            let mixed = self.blends[source] * self.arcs[arc];
            let shift = mixed - self.point[model.route_variables[route]];
            let excess = self.excess[routes.all[route].input];
            hidden += excess * shift;
            carried += excess * mixed;
            shifts.push(shift);
        }
        let error = Some(part * hidden).filter(|&error| error > 0.0)?;
        let kept_part = (self.looseness(mixer, arc) / distance(&shifts)).min(1.0);
        self.errors[arc] += error * kept_part;
        self.passed_on[pool] += error * (1.0 - kept_part);
        let quality = model.quality(pool, self.quality);
        quality.inspect(|quality| self.errors[quality.variable] += error);
        let qualities_will_do = mixer.splits_on_qualities && quality.is_some();
        let on_shares = !qualities_will_do && (shifts.len() > 2 || mixer.qualities.is_empty());
        if on_shares {
            // Of two shares, only the first has products.
            let share = |place: usize| mixer.shares[if shifts.len() == 2 { 0 } else { place }];
            self.spread(error, &shifts, share);
        }
        Some(carried)
    }

    /// How far the routes on `arc` are from its amount times the variables of the pool's shares.
    fn looseness(&self, mixer: &Mixer, arc: usize) -> f64 {
        let (model, point) = (self.model, self.point);
        let routes = model.problem.routes.on_arc[arc].iter();
        let miss = |(&route, &share): (&usize, &usize)| {
            (point[share] * self.arcs[arc] - point[model.route_variables[route]]).abs()
        };
        routes.zip(&mixer.shares).map(miss).sum()
    }

    /// Divides the blame that was passed on among the pool's deliveries, by their looseness.
    fn blame_loose_deliveries(&mut self, mixer: &Mixer) {
        let error = std::mem::take(&mut self.passed_on[mixer.pool]);
        if error == 0.0 {
            return;
        }
        let deliveries = mixer.deliveries.iter();
        let parts = Vec::from_iter(deliveries.clone().map(|&arc| self.looseness(mixer, arc)));
        let whole = parts.iter().sum::<f64>().max(f64::MIN_POSITIVE);
        for (&arc, part) in deliveries.zip(parts) {
            self.errors[arc] += error * part / whole;
        }
    }

    /// Blames each source's `share` by how far its route shifts.
    fn spread(&mut self, error: f64, shifts: &[f64], share: impl Fn(usize) -> usize) {
        let moved = distance(shifts);
        for (place, shift) in shifts.iter().enumerate() {
            self.errors[share(place)] += 2.0 * error * shift.abs() / moved;
        }
    }

    /// Blames the tables of [`Model::origins`], if `row` breaks once they have rank one.
    pub fn add_origins(&mut self, row: &QualityRow) {
        const LEAST_VIOLATION: f64 = 1e-8;
        let (model, point) = (self.model, self.point);
        self.turn_to(row);
        let mut violation: f64 = model
            .quality_terms(row)
            .map(|(variable, excess)| excess * point[variable])
            .sum();
        let mut suspects = Vec::new();
        for origin in &model.origins {
            let Some(column) = origin
                .columns
                .iter()
                .find(|column| column.output == row.output)
            else {
                continue;
            };
            let parts = origin.shares_in(self.arcs).into_iter().zip(&column.parts);
            let shift = |(share, routes): (f64, &Vec<usize>)| {
                share * point[column.amount] - total(point, routes)
            };
            let shifts: Vec<f64> = parts.map(shift).collect();
            let inputs = origin
                .feeds
                .iter()
                .map(|&feed| model.problem.routes.sources[feed].input);
            let error: f64 = inputs
                .zip(&shifts)
                .map(|(input, shift)| self.excess[input] * shift)
                .sum();
            violation += error;
            suspects.extend((error > 0.0).then_some((origin, column.amount, shifts, error)));
        }
        for (origin, amount, shifts, error) in
            suspects.into_iter().filter(|_| violation > LEAST_VIOLATION)
        {
            self.errors[amount] += error;
            self.spread(error, &shifts, |place| origin.shares[place]);
        }
    }

    /// The blamed variables of the pools' own tables.
    pub fn in_pools(&mut self) -> Vec<Culprit> {
        let mut culprits = Vec::new();
        for mixer in &self.model.mixers {
            self.blame_loose_deliveries(mixer);
            let sources = &self.model.problem.routes.pools[mixer.pool].sources;
            let shares: Vec<f64> = sources.iter().map(|&source| self.blends[source]).collect();
            let amounts = mixer.deliveries.iter().map(|&arc| (arc, self.arcs[arc]));
            culprits.extend(self.blamed(amounts.chain(mixer.factors(&shares))));
        }
        // Pseudo-costs are per unit of error, so one chance gain would make such a split the best.
        let largest = culprits
            .iter()
            .map(|culprit| culprit.error)
            .fold(0.0, f64::max);
        culprits.retain(|culprit| culprit.error >= LEAST_SHARE * largest);
        culprits
    }

    pub fn in_origins(&self) -> Vec<Culprit> {
        let mut culprits = Vec::new();
        for origin in &self.model.origins {
            let amounts = origin
                .columns
                .iter()
                .map(|column| (column.amount, self.point[column.amount]));
            let shares = origin
                .shares
                .iter()
                .copied()
                .zip(origin.shares_in(self.arcs));
            culprits.extend(self.blamed(amounts.chain(shares)));
        }
        culprits
    }

    fn blamed(&self, values: impl Iterator<Item = (usize, f64)>) -> impl Iterator<Item = Culprit> {
        let culprit = |(variable, value)| Culprit {
            variable,
            value,
            error: self.errors[variable],
        };
        values.map(culprit).filter(|suspect| suspect.error > 0.0)
    }
}

fn distance(shifts: &[f64]) -> f64 {
    shifts.iter().map(|shift| shift.abs()).sum()
}
