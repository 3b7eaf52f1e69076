//! The simplex method in rationals: minimise `cost · x` over x ≥ 0 and rows `a · x ≤ b`.
//!
//! It starts from the floating-point simplex's basis, so the usual run only confirms that with two
//! exact solves. If it breaks a constraint by a trace, floats get a closer look before any exact pivot.
//! Correctness does not depend on the start. Ties go to the lowest constraint (Bland's rule), so every
//! run ends.
//!
//! Constraint v < n is `−x_v ≤ 0`, and constraint n + i is row i. A basis is n tight constraints.

use dashu_int::{IBig, UBig};
use dashu_ratio::Relaxed;

use super::lifting::System;
use super::meter;
use super::program::{Exact, Inequality, Optimum, Terms, check_if_long, terms};
use super::reconstruction::Fractions;
use super::start::{self, Start};
use crate::deadline::{Deadline, TimedOut};
use crate::model::{Rational, common_denominator, made_whole};

/// One refinement in floats mostly does the work of dozens of exact pivots. Where a few have not, the
/// pivots that are needed are on entries too small for floats.
const MOST_REFINEMENTS: usize = 3;

pub fn minimise(
    cost: &[Rational],
    rows: &[Inequality],
    deadline: Deadline,
) -> Result<Exact<Optimum>, TimedOut> {
    meter::count_lp(rows.iter().map(|row| row.terms.len()).sum());
    minimise_from(cost, rows, start::find(cost, rows, deadline)?, deadline)
}

fn minimise_from(
    cost: &[Rational],
    rows: &[Inequality],
    start: Start,
    deadline: Deadline,
) -> Result<Exact<Optimum>, TimedOut> {
    let variables = cost.len();
    let bounds = (0..variables).map(|v| Whole {
        terms: vec![(v, -IBig::ONE)],
        rhs: IBig::ZERO,
        scale: UBig::ONE,
    });
    let mut constraints: Vec<Whole> = bounds.collect();
    for row in rows {
        check_if_long(&row.terms, deadline)?;
        constraints.push(Whole::new(&row.terms, &row.rhs));
    }
    let descent = Whole::new(
        &terms(cost.iter().map(|entry| -entry).enumerate()),
        &Rational::ZERO,
    );
    deadline.check()?;
    let mut stuck = start.stuck;
    let mut vertex = match Vertex::at(start, &constraints, variables, deadline) {
        Some(vertex) => vertex,
        None => Vertex::regular(&constraints, variables, Vec::new(), Vec::new(), deadline),
    };

    // The dual simplex needs non-negative multipliers. Changing the cost to get them does not
    // affect feasibility.
    let mut stand_in = None;
    let mut refinements = 0;
    let mut point = loop {
        if let Some(suspect) = stuck.take() {
            let parts = vertex.express(&constraints[suspect])?;
            if let Some(multipliers) = vertex.refutation(suspect, &parts) {
                return Ok(Exact::Infeasible { multipliers });
            }
        }
        let point = vertex.point()?;
        let is_violated = |constraint: &Whole| constraint.slack(&point) < IBig::ZERO;
        let Some(violated) = constraints.iter().position(is_violated) else {
            break point;
        };
        if refinements < MOST_REFINEMENTS {
            refinements += 1;
            let slacks = Vec::from_iter(
                constraints
                    .iter()
                    .map(|constraint| constraint.rounded_slack(&point)),
            );
            let start = start::refined(cost, rows, &vertex.as_start(), &slacks, deadline)?;
            let stuck_there = start.stuck;
            if let Some(refined) = Vertex::at(start, &constraints, variables, deadline) {
                (vertex, stuck, stand_in) = (refined, stuck_there, None);
                continue;
            }
        }
        let parts = vertex.express(&constraints[violated])?;
        if let Some(multipliers) = vertex.refutation(violated, &parts) {
            return Ok(Exact::Infeasible { multipliers });
        }
        let goal = match &stand_in {
            Some(goal) => goal,
            None => stand_in.insert(vertex.nearest_optimal_goal(&descent)?),
        };
        let multipliers = vertex.express(goal)?;
        // Compares multiplier / part without reducing any fraction.
        let cross = |a: usize, b: usize| &multipliers.numerators[a] * &parts.numerators[b];
        let leaving = (0..constraints.len())
            .filter(|&row| parts.numerators[row] > IBig::ZERO)
            .min_by(|&a, &b| cross(a, b).cmp(&cross(b, a)))
            .expect("a violated constraint with no positive part is a refutation");
        vertex = vertex.exchanged(leaving, violated);
    };

    loop {
        let multipliers = vertex.express(&descent)?;
        let Some(leaving) = multipliers
            .numerators
            .iter()
            .position(|multiplier| *multiplier < IBig::ZERO)
        else {
            let profit = descent.activity(&point);
            return Ok(Exact::Optimal(Optimum {
                cost: fraction(-profit, &(&point.denominator * &descent.scale)),
                point: reduced(point),
                multipliers: vertex.by_row(
                    &multipliers.numerators,
                    &(multipliers.denominator * &descent.scale),
                ),
            }));
        };
        let direction = vertex.edge(leaving)?;
        let Some(entering) = first_to_block(&constraints, &point, &direction) else {
            return Ok(Exact::Unbounded {
                point: reduced(point),
                direction: reduced(direction),
            });
        };
        vertex = vertex.exchanged(leaving, entering);
        point = vertex.point()?;
    }
}

/// The constraint that ends a move from `point` along `direction`, or the lowest of several.
fn first_to_block(
    constraints: &[Whole],
    point: &Fractions,
    direction: &Fractions,
) -> Option<usize> {
    // The least slack / rate so far. Such fractions are compared without reducing them.
    let mut first: Option<(usize, IBig, IBig)> = None;
    for (row, constraint) in constraints.iter().enumerate() {
        let rate = constraint.activity(direction);
        if rate <= IBig::ZERO {
            continue;
        }
        let slack = constraint.slack(point);
        if slack.is_zero() {
            return Some(row);
        }
        let is_sooner = |(_, other_slack, other_rate): &(usize, IBig, IBig)| {
            &slack * other_rate < other_slack * &rate
        };
        if first.as_ref().is_none_or(is_sooner) {
            first = Some((row, slack, rate));
        }
    }
    first.map(|(row, ..)| row)
}

/// An inequality times the `scale` that makes it whole.
struct Whole {
    terms: Vec<(usize, IBig)>,
    rhs: IBig,
    scale: UBig,
}

impl Whole {
    fn new(terms: &Terms, rhs: &Rational) -> Self {
        let scale = common_denominator(terms.iter().map(|(_, entry)| entry).chain([rhs]));
        let whole = |value| made_whole(value, &scale);
        Self {
            terms: terms.iter().map(|(v, entry)| (*v, whole(entry))).collect(),
            rhs: whole(rhs),
            scale,
        }
    }

    /// Times the point's denominator, as is the slack.
    fn activity(&self, point: &Fractions) -> IBig {
        let used = self
            .terms
            .iter()
            .filter(|(v, _)| !point.numerators[*v].is_zero());
        used.map(|(v, entry)| entry * &point.numerators[*v]).sum()
    }

    fn slack(&self, point: &Fractions) -> IBig {
        &self.rhs * &point.denominator - self.activity(point)
    }

    /// The slack of the inequality as it was given.
    fn rounded_slack(&self, point: &Fractions) -> f64 {
        let denominator = &point.denominator * &self.scale;
        Relaxed::from_parts_signed(self.slack(point), denominator).to_f64_fast()
    }
}

struct Vertex<'a> {
    constraints: &'a [Whole],
    /// The variables whose bounds are not in the basis, and the rows that are.
    basic: Vec<usize>,
    tight: Vec<usize>,
    /// Each variable's place in `basic`.
    places: Vec<Option<usize>>,
    /// The tight rows' entries on the basic variables.
    system: System<'a>,
    deadline: Deadline<'a>,
}

impl<'a> Vertex<'a> {
    fn new(
        constraints: &'a [Whole],
        variables: usize,
        basic: Vec<usize>,
        tight: Vec<usize>,
        attempts: u64,
        deadline: Deadline<'a>,
    ) -> Option<Self> {
        let mut places = vec![None; variables];
        basic
            .iter()
            .enumerate()
            .for_each(|(place, &v)| places[v] = Some(place));
        let mut columns = vec![Vec::new(); basic.len()];
        for (row, &constraint) in tight.iter().enumerate() {
            for (v, entry) in &constraints[constraint].terms {
                if let Some(place) = places[*v] {
                    columns[place].push((row, entry));
                }
            }
        }
        let system = System::new(columns, attempts)?;
        Some(Self {
            constraints,
            basic,
            tight,
            places,
            system,
            deadline,
        })
    }

    /// `None` if the basis seems singular.
    fn at(
        start: Start,
        constraints: &'a [Whole],
        variables: usize,
        deadline: Deadline<'a>,
    ) -> Option<Self> {
        let tight = start.tight.iter().map(|row| variables + row).collect();
        Self::new(constraints, variables, start.basic, tight, 1, deadline)
    }

    fn as_start(&self) -> Start {
        let variables = self.places.len();
        Start {
            basic: self.basic.clone(),
            tight: self.tight.iter().map(|row| row - variables).collect(),
            stuck: None,
        }
    }

    /// For a basis that is known to be regular.
    fn regular(
        constraints: &'a [Whole],
        variables: usize,
        basic: Vec<usize>,
        tight: Vec<usize>,
        deadline: Deadline<'a>,
    ) -> Self {
        // These moduli include 100,000 primes, and a determinant that they all divide has 6 million
        // bits.
        Self::new(constraints, variables, basic, tight, 1 << 21, deadline)
            .expect("some prime spares the determinant")
    }

    fn exchanged(mut self, leaving: usize, entering: usize) -> Self {
        let variables = self.places.len();
        if leaving < variables {
            self.basic.push(leaving);
        } else {
            self.tight.retain(|&row| row != leaving);
        }
        if entering < variables {
            self.basic.retain(|&variable| variable != entering);
        } else {
            self.tight.push(entering);
        }
        Self::regular(
            self.constraints,
            variables,
            self.basic,
            self.tight,
            self.deadline,
        )
    }

    /// The vector, zero off the basic variables, on which each tight row has the given activity.
    fn with_activities(&self, activity: impl Fn(usize) -> IBig) -> Result<Fractions, TimedOut> {
        let rhs: Vec<IBig> = self.tight.iter().map(|&row| activity(row)).collect();
        let solved = self.system.solve(&rhs, false, self.deadline)?;
        let mut numerators = vec![IBig::ZERO; self.places.len()];
        self.basic
            .iter()
            .zip(solved.numerators)
            .for_each(|(&v, value)| numerators[v] = value);
        Ok(Fractions {
            numerators,
            denominator: solved.denominator,
        })
    }

    fn point(&self) -> Result<Fractions, TimedOut> {
        self.with_activities(|row| self.constraints[row].rhs.clone())
    }

    /// The direction that slackens `leaving`, and keeps the rest of the basis tight.
    fn edge(&self, leaving: usize) -> Result<Fractions, TimedOut> {
        if leaving >= self.places.len() {
            return self.with_activities(|row| -IBig::from(row == leaving));
        }
        let mut direction = self.with_activities(|row| {
            let entry = self.constraints[row]
                .terms
                .iter()
                .find(|(v, _)| *v == leaving);
            entry.map_or(IBig::ZERO, |(_, entry)| -entry)
        })?;
        direction.numerators[leaving] = direction.denominator.clone();
        Ok(direction)
    }

    /// `goal`'s terms as a combination of the basis, by constraint.
    fn express(&self, goal: &Whole) -> Result<Fractions, TimedOut> {
        let mut rhs = vec![IBig::ZERO; self.basic.len()];
        for (v, entry) in &goal.terms {
            if let Some(place) = self.places[*v] {
                rhs[place] = entry.clone();
            }
        }
        let solved = self.system.solve(&rhs, true, self.deadline)?;
        let mut numerators = vec![IBig::ZERO; self.constraints.len()];
        let at_bound = |(v, _): &&(usize, IBig)| self.places[*v].is_none();
        for (v, entry) in goal.terms.iter().filter(at_bound) {
            numerators[*v] = -(entry * &solved.denominator);
        }
        for (&row, part) in self.tight.iter().zip(solved.numerators) {
            for (v, entry) in self.constraints[row].terms.iter().filter(at_bound) {
                numerators[*v] += entry * &part;
            }
            numerators[row] = part;
        }
        Ok(Fractions {
            numerators,
            denominator: solved.denominator,
        })
    }

    /// The multipliers that prove infeasibility, if the vertex violates `suspect` and no edge helps. `parts` is
    /// how it is [expressed](Self::express). They give its activity too, which spares a solve for the point.
    fn refutation(&self, suspect: usize, parts: &Fractions) -> Option<Terms> {
        if parts.numerators.iter().any(|part| *part > IBig::ZERO) {
            return None;
        }
        let mut ray = Vec::from_iter(parts.numerators.iter().map(|part| -part));
        ray[suspect] += &parts.denominator;
        let weighted = ray.iter().zip(self.constraints);
        let rhs: IBig = weighted
            .map(|(weight, constraint)| weight * &constraint.rhs)
            .sum();
        (rhs < IBig::ZERO).then(|| self.by_row(&ray, &IBig::ONE))
    }

    /// `goal`, less the constraints that have a negative part in it. This vertex maximises the
    /// result.
    fn nearest_optimal_goal(&self, goal: &Whole) -> Result<Whole, TimedOut> {
        let parts = self.express(goal)?;
        let mut dense = vec![IBig::ZERO; self.places.len()];
        for (v, entry) in &goal.terms {
            dense[*v] = entry.clone();
        }
        for (constraint, part) in self.constraints.iter().zip(&parts.numerators) {
            if *part < IBig::ZERO {
                // Rounding up keeps the entries short.
                let removed = -part / &parts.denominator + IBig::ONE;
                constraint
                    .terms
                    .iter()
                    .for_each(|(v, entry)| dense[*v] += entry * &removed);
            }
        }
        Ok(Whole {
            terms: dense.into_iter().enumerate().collect(),
            rhs: IBig::ZERO,
            scale: UBig::ONE,
        })
    }

    /// Multipliers of the whole constraints as multipliers of the rows that were given.
    fn by_row(&self, numerators: &[IBig], denominator: &IBig) -> Terms {
        let rows = self
            .constraints
            .iter()
            .zip(numerators)
            .skip(self.places.len())
            .enumerate();
        let used = rows.filter(|(_, (_, part))| !part.is_zero());
        used.map(|(row, (constraint, part))| (row, fraction(part * &constraint.scale, denominator)))
            .collect()
    }
}

fn fraction(numerator: IBig, denominator: &IBig) -> Rational {
    Rational::from_parts_signed(numerator, denominator.clone())
}

fn reduced(vector: Fractions) -> Vec<Rational> {
    vector
        .numerators
        .into_iter()
        .map(|numerator| fraction(numerator, &vector.denominator))
        .collect()
}

#[cfg(test)]
mod tests {
    use rand::{RngExt, SeedableRng};
    use rand_chacha::ChaCha8Rng;

    use super::*;
    use crate::lp::exact::dot;

    /// Each ending carries its own proof, so checking that needs no second solver.
    #[test]
    fn every_ending_is_proved_from_any_start() {
        let mut random = ChaCha8Rng::seed_from_u64(1);
        let mut endings = [0; 3];
        for trial in 0..1500 {
            let n = random.random_range(1..6);
            let m = random.random_range(1..7);
            let mut number = || Rational::from(random.random_range(-3..5)) / Rational::from(3);
            let cost: Vec<Rational> = (0..n).map(|_| -number()).collect();
            let row = |_| Inequality {
                terms: terms((0..n).map(|v| (v, number()))),
                rhs: number(),
            };
            let rows: Vec<Inequality> = (0..m).map(row).collect();
            let first = Vec::from_iter(0..n.min(m).min(trial % 4));
            let start = Start {
                basic: first.clone(),
                tight: first,
                stuck: Some(trial % (n + m)),
            };
            let found = match trial % 5 {
                0 => minimise(&cost, &rows, Deadline::default()),
                _ => minimise_from(&cost, &rows, start, Deadline::default()),
            };
            let zero = Rational::ZERO;
            let feasible = |x: &[Rational], rhs_weight: Rational| {
                x.iter().all(|amount| *amount >= zero)
                    && rows
                        .iter()
                        .all(|row| dot(&row.terms, x) <= &row.rhs * &rhs_weight)
            };
            // The lower bound that the multipliers prove on `combined · x`.
            let proved = |multipliers: &Terms, mut combined: Vec<Rational>| {
                let mut bound = Rational::ZERO;
                for (row, multiplier) in multipliers {
                    assert!(*multiplier > zero);
                    rows[*row]
                        .terms
                        .iter()
                        .for_each(|(v, entry)| combined[*v] += multiplier * entry);
                    bound -= multiplier * &rows[*row].rhs;
                }
                assert!(combined.iter().all(|entry| *entry >= zero));
                bound
            };
            let cost_of = |x: &[Rational]| dot(&terms(cost.iter().cloned().enumerate()), x);
            match found.unwrap() {
                Exact::Optimal(best) => {
                    assert!(
                        feasible(&best.point, Rational::ONE) && cost_of(&best.point) == best.cost
                    );
                    assert_eq!(proved(&best.multipliers, cost.clone()), best.cost);
                    endings[0] += 1;
                }
                Exact::Infeasible { multipliers } => {
                    assert!(proved(&multipliers, vec![Rational::ZERO; n]) > zero);
                    endings[1] += 1;
                }
                Exact::Unbounded { point, direction } => {
                    assert!(
                        feasible(&point, Rational::ONE) && feasible(&direction, Rational::ZERO)
                    );
                    assert!(cost_of(&direction) < zero);
                    endings[2] += 1;
                }
            }
        }
        assert!(endings.iter().all(|&count| count > 100), "{endings:?}");
    }
}
