//! Boxes that floating point can neither close nor split are solved in rationals.
//!
//! That happens where an unlimited route breaks even, where the optimum is zero, and on badly
//! scaled data.

use super::evidence::{Evidence, Face, Reason};
use super::relaxation::Region;
use super::vast::VAST;
use crate::deadline::{Deadline, TimedOut};
use crate::lp::exact::{Exact, Optimum, RouteLp, Terms};
use crate::lp::sparse::Range;
use crate::model::{ArcKind, Rational, Side, float_below, from_f64};
use crate::solve::spatial::choices::Choice;
use crate::solve::spatial::formulation::model::{Mixer, Model};

/// How a box's LP ends. Points and directions hold route flows.
pub enum Settled {
    Empty,
    /// A bound in scaled units, and the point that attains it.
    Bounded(f64, Vec<Rational>),
    Ray {
        point: Vec<Rational>,
        direction: Vec<Rational>,
    },
}

impl Settled {
    pub fn bound(&self) -> f64 {
        match self {
            Self::Empty => f64::INFINITY,
            Self::Bounded(bound, _) => *bound,
            Self::Ray { .. } => f64::NEG_INFINITY,
        }
    }
}

/// The LP has the box's ranges and walls, and meets the limits in `met` exactly.
///
/// McCormick's inequalities make it some ten times as slow. So a pool gets them only once an optimum below the
/// `cutoff` uses it, and an idle pool costs little however large it is.
pub fn settle(
    model: &Model,
    region: &Region,
    met: &[Choice],
    cutoff: f64,
    deadline: Deadline,
) -> Result<(Settled, Evidence), TimedOut> {
    let problem = model.problem;
    let routes = &problem.routes;
    let lp = problem.route_lp(deadline)?.clone();

    let rules = lp
        .subjects
        .iter()
        .map(|&(subject, side)| Reason::Rule(subject, side));
    let mut exact_box = ExactBox {
        model,
        region,
        reasons: rules.collect(),
        lp,
    };
    exact_box.limit_flows();
    for mixer in &model.mixers {
        deadline.check()?;
        exact_box.limit_blends(mixer);
    }

    for &choice in met {
        let limit = problem.quality_rows[choice.row].limit;
        for &delivery in &routes.pools[choice.pool].outflows {
            exact_box.reasons.push(Reason::Met(choice, delivery));
            exact_box.lp.meet(routes, &routes.on_arc[delivery], limit);
        }
    }
    let mut plain = Vec::from_iter(&model.mixers);
    loop {
        let (settled, evidence) = exact_box.minimise(deadline)?;
        let points = match &settled {
            Settled::Bounded(bound, point) if *bound < cutoff => vec![point],
            Settled::Ray { point, direction } => vec![point, direction],
            _ => Vec::new(),
        };
        let is_used = |mixer: &mut &Mixer| {
            let carries = |route: usize| points.iter().any(|flows| !flows[route].is_zero());
            routes.in_pool(mixer.pool).any(carries)
        };
        let used = Vec::from_iter(plain.extract_if(.., is_used));
        if used.is_empty() {
            return Ok((settled, evidence));
        }
        for mixer in used {
            exact_box.add_products(mixer, deadline)?;
        }
    }
}

/// The routes' LP, and a variable for each share. A share is held times the unit of flow, so that
/// all variables have one scale.
struct ExactBox<'a> {
    model: &'a Model<'a>,
    region: &'a Region,
    lp: RouteLp,
    /// By row.
    reasons: Vec<Reason>,
}

/// A linear function of a pool's shares that is never negative in the box, by its value at each
/// source. The shares sum to 1, so it needs no constant.
struct Wall {
    face: Face,
    values: Vec<Rational>,
}

impl ExactBox<'_> {
    fn unit(&self) -> Rational {
        from_f64(self.model.problem.units.flow)
    }

    fn limit(
        &mut self,
        reason: Reason,
        row: impl IntoIterator<Item = (usize, Rational)>,
        rhs: Rational,
    ) {
        self.reasons.push(reason);
        self.lp.limit(row, rhs);
    }

    fn minimise(&self, deadline: Deadline) -> Result<(Settled, Evidence), TimedOut> {
        let problem = self.model.problem;
        let on_routes = |point: Vec<Rational>| point[..problem.routes.all.len()].to_vec();
        let (settled, multipliers) = match self.lp.minimise(deadline)? {
            Exact::Infeasible { multipliers } => (Settled::Empty, multipliers),
            Exact::Optimal(Optimum {
                cost,
                point,
                multipliers,
            }) => {
                let bound = float_below(&(cost / from_f64(problem.units.cost_unit())));
                (Settled::Bounded(bound, on_routes(point)), multipliers)
            }
            Exact::Unbounded { point, direction } => {
                let [point, direction] = [point, direction].map(on_routes);
                (Settled::Ray { point, direction }, Terms::new())
            }
        };
        let wanted = multipliers.into_iter().filter(|_| problem.effort.provable);
        let evidence = wanted.map(|(row, value)| (self.reasons[row], value));
        Ok((settled, evidence.collect()))
    }

    fn limit_flows(&mut self) {
        let problem = self.model.problem;
        let routes = &problem.routes;
        let unit = self.unit();
        let arcs = problem.network.arcs.iter().enumerate();
        for (arc, _) in arcs.filter(|(_, arc)| arc.kind() != ArcKind::Bypass) {
            let Range { low, high } = self.region.ranges[arc];
            let total = |sign: i8| {
                routes
                    .terms_on(arc)
                    .map(move |(route, weight)| (route, weight.exact() * Rational::from(sign)))
            };
            if high < problem.arcs.ranges[arc].high.min(VAST) {
                self.limit(
                    Reason::Flow((arc, Side::Upper)),
                    total(1),
                    from_f64(high) * &unit,
                );
            }
            if low > 0.0 {
                self.limit(
                    Reason::Flow((arc, Side::Lower)),
                    total(-1),
                    -from_f64(low) * &unit,
                );
            }
        }
    }

    /// Each wall times each delivery is non-negative, and is linear.
    fn limit_blends(&mut self, mixer: &Mixer) {
        let routes = &self.model.problem.routes;
        for wall in self.walls(mixer).iter().filter(|wall| !is_trivial(wall)) {
            for &delivery in &mixer.deliveries {
                let negated = wall.values.iter().map(|value| -value);
                let members = routes.on_arc[delivery].iter().copied();
                self.limit(
                    Reason::TimesArc(wall.face, delivery),
                    members.zip(negated),
                    Rational::ZERO,
                );
            }
        }
    }

    /// So is each wall times an amount's distance from either end of its range.
    fn add_products(&mut self, mixer: &Mixer, deadline: Deadline) -> Result<(), TimedOut> {
        let routes = &self.model.problem.routes;
        let sources = &routes.pools[mixer.pool].sources;
        let first_share = self.lp.costs.len();
        let shares = first_share..first_share + sources.len();
        self.lp.costs.resize(shares.end, Rational::ZERO);
        for (sign, side) in [(1, Side::Upper), (-1, Side::Lower)] {
            let total = shares.clone().map(|share| (share, sign.into()));
            self.limit(
                Reason::Whole(mixer.pool, side),
                total,
                self.unit() * Rational::from(sign),
            );
        }
        // By amount: its variable, and the routes that each source has in it.
        let column = |&arc: &usize| (arc, routes.on_arc[arc].chunks(1).collect());
        let whole = sources
            .iter()
            .map(|&source| &routes.sources[source].leaving[..]);
        let mut amounts: Vec<(usize, Vec<&[usize]>)> =
            mixer.deliveries.iter().map(column).collect();
        amounts.push((self.model.totals[mixer.pool], whole.collect()));

        for wall in self.walls(mixer) {
            deadline.check()?;
            let at_blend: Terms = shares.clone().zip(wall.values.iter().cloned()).collect();
            if !is_trivial(&wall) {
                self.limit(
                    Reason::Blend(wall.face),
                    scaled(&at_blend, -1.0),
                    Rational::ZERO,
                );
            }
            for (amount, by_source) in &amounts {
                let parts = by_source.iter().zip(&wall.values);
                let carried = parts.flat_map(|(carriers, value)| {
                    carriers.iter().map(|&route| (route, value.clone()))
                });
                let carried: Terms = carried.collect();
                let Range { low, high } = self.region.ranges[*amount];
                if low > 0.0 {
                    let row = scaled(&at_blend, low).chain(scaled(&carried, -1.0));
                    self.limit(
                        Reason::Product(wall.face, (*amount, Side::Lower)),
                        row,
                        Rational::ZERO,
                    );
                }
                if high > 0.0 && high < VAST {
                    let row = scaled(&at_blend, -high).chain(carried);
                    self.limit(
                        Reason::Product(wall.face, (*amount, Side::Upper)),
                        row,
                        Rational::ZERO,
                    );
                }
            }
        }
        Ok(())
    }

    /// The ends of the ranges of the pool's shares and qualities, and its slanted walls.
    fn walls(&self, mixer: &Mixer) -> Vec<Wall> {
        let only = |place: usize| {
            (0..mixer.shares.len()).map(move |other| f64::from(u8::from(other == place)))
        };
        let shares = mixer.shares.iter().enumerate();
        let shares = shares.map(|(place, &share)| (share, only(place).collect(), true));
        let qualities = mixer.qualities.iter();
        let qualities = qualities.map(|quality| (quality.variable, quality.weights.clone(), false));
        let mut walls = Vec::new();
        for (factor, weights, is_share) in shares.chain(qualities) {
            let Range { low, high } = self.region.ranges[factor];
            let weights: Vec<Rational> = Vec::into_iter(weights).map(from_f64).collect();
            // The ends 0 and 1 follow from the shares' being non-negative.
            if low > 0.0 || is_share {
                let values = weights
                    .iter()
                    .map(|weight| weight - from_f64(low))
                    .collect();
                walls.push(Wall {
                    face: Face::End((factor, Side::Lower)),
                    values,
                });
            }
            if high < 1.0 {
                let values = weights
                    .iter()
                    .map(|weight| from_f64(high) - weight)
                    .collect();
                walls.push(Wall {
                    face: Face::End((factor, Side::Upper)),
                    values,
                });
            }
        }
        for (number, slant) in self.region.slants.iter().enumerate() {
            if self.model.mixers[slant.mixer].pool == mixer.pool {
                walls.push(Wall {
                    face: Face::Slant(number),
                    values: slant.slacks(),
                });
            }
        }
        walls
    }
}

/// Whether every blend is within the wall.
fn is_trivial(wall: &Wall) -> bool {
    wall.values.iter().all(|value| *value >= Rational::ZERO)
}

fn scaled(terms: &Terms, factor: f64) -> impl Iterator<Item = (usize, Rational)> {
    let factor = from_f64(factor);
    terms
        .iter()
        .map(move |(variable, entry)| (*variable, entry * &factor))
}
