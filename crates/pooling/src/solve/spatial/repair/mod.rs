//! From a flow that is nearly feasible to an exact flow, a ray, or a reason to split.
//!
//! The ways are tried in turn, those that give the simplest numbers first. Each works on the pools that the flow
//! uses, so the size of the network plays no part. All may fail, which costs only time.
//!
//! 1. Round the amounts to simple fractions, so that each pool balances and each full node is
//!    exactly full.
//! 2. Fix each pool's split, its blend, or only the outputs that it serves, at simple fractions.
//!    What is left is an LP, which is solved in rationals. It gives a vertex, or a ray that proves
//!    the network unbounded.
//! 3. Step to 1e-12 inside the quality limits, and round as in step 1. Full nodes stay full if they
//!    can.
//! 4. Look for a clash (`misfits/`), and repair the flow without one of its arcs.
//! 5. If there is no clash, repeat step 2 with fractions of any length. Limits that are equalities
//!    need this.
//!
//! The first exact flow that is about as cheap ends the repair.

mod balance;
mod columns;
mod inward;
mod patterns;

use super::bounding::vast::NEARLY_VAST;
use super::formulation::flows::Hint;
use super::formulation::model::Model;
use super::formulation::problem::Problem;
use super::incumbent::Incumbent;
use super::misfits::Clash;
use crate::deadline::{Deadline, TimedOut};
use crate::model::{Flow, NodeId, Rational};
use patterns::{Pattern, Rounding};

pub use balance::{ROUNDING, balanced};

/// An amount within this share of a simple fraction or a capacity is first tried at that.
const NOISE: f64 = 1e-10;

/// Where a repair begins.
pub struct Start {
    /// In the instance's units. Only the proportions within each pool need be about right.
    amounts: Flow,
    /// The same in floats, if they take it for a flow.
    pub hint: Option<Hint>,
}

impl Start {
    pub fn of_hint(problem: &Problem, hint: &Hint) -> Self {
        Self {
            amounts: balanced(problem, &hint.arcs, NOISE),
            hint: Some(hint.clone()),
        }
    }

    /// The route `flows` of an exact LP, which need not mix.
    pub fn of_routes(problem: &Problem, flows: &[Rational]) -> Self {
        let amounts = problem.routes.flow(flows);
        let arcs = problem.cleaned(&problem.scaled(&amounts), 0.0);
        Self {
            amounts,
            hint: problem.hint(&arcs, f64::INFINITY),
        }
    }

    /// Far along a ray, the pools that its `direction` uses have that one's proportions. The others keep those of
    /// the `point`. In the second start, the first also keep the point's deliveries to outputs with a minimum.
    pub fn of_ray(problem: &Problem, point: &[Rational], direction: &[Rational]) -> [Self; 2] {
        let network = problem.network;
        let [point, direction] = [point, direction].map(|flows| problem.routes.flow(flows));
        let is_on_ray = |node: NodeId| {
            let pool = node.pool().map(|pool| &problem.routes.pools[pool]);
            pool.is_some_and(|pool| pool.outflows.iter().any(|&arc| !direction[arc].is_zero()))
        };
        [false, true].map(|keeps_minimums| {
            let mut amounts = direction.clone();
            for (number, arc) in network.arcs.iter().enumerate() {
                let is_needed = keeps_minimums && !network.node(arc.to).minimum.is_zero();
                if is_needed || !is_on_ray(arc.from) && !is_on_ray(arc.to) {
                    amounts[number] += &point[number];
                }
            }
            Self {
                amounts,
                hint: None,
            }
        })
    }
}

/// The cheapest flow that is found, even if time runs out, and the clashes that rule out a flow as cheap as the
/// `start`. The first that costs at most `enough`, in scaled units, will do.
pub fn near(
    model: &Model,
    start: &Start,
    enough: f64,
    deadline: Deadline,
) -> (Option<Incumbent>, Result<Vec<Clash>, TimedOut>) {
    // Floats stop at vast amounts, so such a flow may lie on a ray, which only an LP shows.
    let is_far_out = |hint: &Hint| hint.arcs.iter().any(|&arc| arc >= NEARLY_VAST);
    let may_be_a_ray = start.hint.as_ref().is_some_and(is_far_out);
    let mut repair = Repair {
        problem: model.problem,
        start,
        enough: if may_be_a_ray { f64::MIN } else { enough },
        deadline,
        best: None,
        tried: Vec::new(),
    };
    let clashes = repair.try_each_way(model);
    (repair.best, clashes)
}

struct Repair<'a> {
    problem: &'a Problem<'a>,
    start: &'a Start,
    enough: f64,
    deadline: Deadline<'a>,
    best: Option<Incumbent>,
    tried: Vec<Pattern>,
}

impl Repair<'_> {
    fn try_each_way(&mut self, model: &Model) -> Result<Vec<Clash>, TimedOut> {
        self.try_flow(self.start.amounts.clone());
        self.try_vertices(Rounding::Simple)?;
        self.try_inside()?;
        let clashes = match &self.start.hint {
            Some(hint) if !self.is_done() => Clash::all_in(model, &hint.arcs, self.deadline)?,
            _ => Vec::new(),
        };
        // Long fractions make these slow on a large flow.
        if clashes.is_empty() {
            self.try_vertices(Rounding::Short)?;
            self.try_vertices(Rounding::None)?;
        }
        Ok(clashes)
    }

    fn cost(&self) -> f64 {
        self.best.as_ref().map_or(f64::INFINITY, Incumbent::cost)
    }

    fn is_done(&self) -> bool {
        self.cost() <= self.enough
    }

    fn keep(&mut self, found: Option<Incumbent>) {
        if found.as_ref().is_some_and(|new| new.cost() < self.cost()) {
            self.best = found;
        }
    }

    fn try_flow(&mut self, flow: Flow) {
        self.keep(Incumbent::checked(self.problem, flow));
    }

    /// With each pool's split, blend or outputs fixed, the rest is an LP.
    fn try_vertices(&mut self, rounding: Rounding) -> Result<(), TimedOut> {
        for choice in patterns::CHOICES {
            if !self.is_done()
                && let Some(pattern) =
                    Pattern::of(self.problem, &self.start.amounts, choice, rounding)
                && !self.tried.contains(&pattern)
            {
                self.keep(columns::best_flow(self.problem, &pattern, self.deadline)?);
                self.tried.push(pattern);
            }
        }
        Ok(())
    }

    /// A rounded blend loses an output whose limit it just meets, and a rounded split can upset two limits that
    /// balance. Just inside the limits, rounding does no harm.
    fn try_inside(&mut self) -> Result<(), TimedOut> {
        for stays_full in [true, false] {
            if !self.is_done()
                && let Some(hint) = &self.start.hint
                && let Some(inside) =
                    inward::stepped(self.problem, &hint.arcs, stays_full, self.deadline)?
            {
                self.try_flow(balanced(self.problem, &inside, ROUNDING));
            }
        }
        Ok(())
    }
}
