//! Which variables let a relaxed point get past the limits that it would break if the pools mixed.
//!
//! The violation at an output is a sum over the arcs out of pools: what each would carry more of the
//! excess if it had its pool's blend, times the part of its flow that ends at that output.

use super::formulation::model::Model;
use super::formulation::problem::QualityRow;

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
}

impl<'a> Blame<'a> {
    pub fn new(model: &'a Model<'a>, arcs: &'a [f64], point: &'a [f64]) -> Self {
        Self {
            model,
            point,
            arcs,
            blends: model.relaxed_blends(arcs, point),
            quality: 0,
            excess: vec![0.0; model.problem.network.inputs.len()],
            errors: vec![0.0; point.len()],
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
        self.errors[arc] += error;
        let quality = model.quality(pool, self.quality);
        quality.inspect(|quality| self.errors[quality.variable] += error);
        let on_shares = (!mixer.splits_on_qualities || quality.is_none())
            && (shifts.len() > 2 || mixer.qualities.is_empty());
        let moved: f64 = shifts.iter().map(|shift| shift.abs()).sum();
        for (place, shift) in shifts.iter().enumerate().filter(|_| on_shares) {
            let share = mixer.shares[if shifts.len() == 2 { 0 } else { place }];
            self.errors[share] += 2.0 * error * shift.abs() / moved;
        }
        Some(carried)
    }

    /// Each variable that was blamed, with its value when its pool mixes, and its error.
    pub fn culprits(&self) -> Vec<(usize, f64, f64)> {
        let mut culprits = Vec::new();
        for mixer in &self.model.mixers {
            let sources = &self.model.problem.routes.pools[mixer.pool].sources;
            let shares: Vec<f64> = sources.iter().map(|&own| self.blends[own]).collect();
            let amounts = mixer.deliveries.iter().map(|&arc| (arc, self.arcs[arc]));
            let values = amounts.chain(mixer.factors(&shares));
            let blamed = values.filter(|&(variable, _)| self.errors[variable] > 0.0);
            culprits
                .extend(blamed.map(|(variable, value)| (variable, value, self.errors[variable])));
        }
        culprits
    }
}
