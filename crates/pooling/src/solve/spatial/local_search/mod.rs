//! The primal heuristic: iterated local search, whose descent is the distributed recursion that
//! refinery planners use, with penalties. Each restart draws a few pools afresh.

mod linearised;

use std::time::Duration;

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::findings::Findings;
use super::formulation::around::{Around, Table};
use super::formulation::model::Model;
use super::incumbent::Incumbent;
use crate::deadline::Deadline;
use crate::lp::exact::metered;
use crate::lp::sparse::{Range, Simplex};
use crate::solve::spatial::bounding::vast::VAST;
use crate::solve::spatial::formulation::flows::{Hint, TRACE};
use crate::solve::spatial::formulation::fractions::Fractions;
use crate::solve::spatial::formulation::problem::{DEAREST, Problem};
use crate::view::PoolArcs;
use linearised::{Linearised, Mode};

/// The walk may move to a flow that is worse than its last by the first fraction, and worse than
/// the best by the second.
const LONGEST_STEP_UP: f64 = 0.0005;
const WIDEST_DRIFT: f64 = 0.002;
/// The price of breaking a limit, which doubles while it is broken. A low one lets the recursion
/// roam, and a high one keeps it near a relaxed flow that is almost feasible already.
const FIRST_PENALTY: f64 = 3.0;
const WARM_PENALTY: f64 = 100.0;

/// The most LPs of one descent, and the most pools that a restart draws afresh.
const MOST_STEPS: usize = 40;
const MOST_REDRAWN: usize = 4;

/// How long after a time limit the last flow may still be repaired.
const GRACE: Duration = Duration::from_millis(500);

/// A flow that the recursion has reached, with the LP that it ended on.
#[derive(Clone)]
struct LocalOptimum {
    flow: Hint,
    recursion: Linearised,
}

pub struct LocalSearch<'a> {
    model: &'a Model<'a>,
    problem: &'a Problem<'a>,
    table: Table,
    simplex: Simplex,
    random: ChaCha8Rng,
    /// Where the walk stands. It may be a little worse than the best flow.
    current: Option<LocalOptimum>,
    fractions: Fractions,
    pub lps: u64,
}

impl<'a> LocalSearch<'a> {
    pub fn new(model: &'a Model<'a>) -> Self {
        let problem = model.problem;
        Self {
            model,
            problem,
            table: Table::new(problem),
            simplex: Simplex::default(),
            random: ChaCha8Rng::seed_from_u64(0),
            current: None,
            fractions: Fractions::none(problem.arcs.costs.len()),
            lps: 0,
        }
    }

    pub fn work(&self) -> u64 {
        self.simplex.work
    }

    /// A quick flow, in which each pool serves one output.
    pub fn first_flow(&mut self, findings: &mut Findings, deadline: Deadline) {
        (0..self.problem.network.pools.len()).for_each(|pool| self.redraw(pool, 1));
        let mut lp = Linearised::new(self.problem, Mode::FixedSplits);
        if let Some(arcs) = self.step(&mut lp, deadline)
            && let Some(hint) = self.problem.hint(&arcs, f64::INFINITY)
        {
            self.offer(&hint, findings, deadline);
        }
    }

    /// A repair counts as the search's work.
    fn offer(&mut self, hint: &Hint, findings: &mut Findings, deadline: Deadline) {
        let ((), work) = metered(|| findings.offer(self.model, hint, deadline.with_grace(GRACE)));
        self.simplex.work += work;
    }

    /// One start: from the `relaxed_flow` if there is one, or from a known flow with some pools redrawn. The descent
    /// gets this `share` of the time.
    pub fn improve(
        &mut self,
        findings: &mut Findings,
        relaxed_flow: Option<Vec<f64>>,
        share: f64,
        deadline: Deadline,
    ) {
        let to_beat = findings.cost();
        if deadline.passed() || to_beat == f64::NEG_INFINITY {
            return;
        }
        let pools = self.problem.network.pools.len();
        let mut recursion = match &self.current {
            Some(current) => current.recursion.clone(),
            None => Linearised::new(self.problem, Mode::Recursion),
        };

        (0..pools).for_each(|pool| self.redraw(pool, 2));
        let tolerated = to_beat + WIDEST_DRIFT * to_beat.abs();
        let current = self
            .current
            .as_ref()
            .map(|current| &current.flow)
            .filter(|flow| flow.cost <= tolerated);
        let from = current.or(findings.best().map(Incumbent::rounded)).cloned();
        let mut needed = tolerated;
        let is_warm_start = relaxed_flow.is_some();
        match (relaxed_flow, from) {
            (Some(relaxed_flow), _) => self.fractions.follow(&self.problem.routes, &relaxed_flow),
            (None, Some(from)) => {
                self.fractions.follow(&self.problem.routes, &from.arcs);

                needed = needed.min(from.cost + LONGEST_STEP_UP * from.cost.abs());
                for _ in 0..self.random.random_range(1..=MOST_REDRAWN).min(pools) {
                    let pool = self.random.random_range(0..pools);
                    self.redraw(pool, 2);
                }
            }
            (None, None) => {}
        }
        let descent = deadline.share(share);
        if let Some(flow) = self.descend(&mut recursion, needed, is_warm_start, descent) {
            self.offer(&flow, findings, deadline);
            if flow.cost <= needed {
                self.current = Some(LocalOptimum { flow, recursion });
            }
        }
    }

    /// Gives `pool` a random blend of `picks` inflows, and a random split among as many outflows.
    fn redraw(&mut self, pool: usize, picks: usize) {
        let PoolArcs {
            inflows, outflows, ..
        } = &self.problem.routes.pools[pool];
        let Fractions { shares, splits } = &mut self.fractions;
        for (arcs, parts) in [(inflows, shares), (outflows, splits)] {
            arcs.iter().for_each(|&arc| parts[arc] = 0.0);
            for _ in 0..picks * arcs.len().min(1) {
                parts[arcs[self.random.random_range(0..arcs.len())]] += 1.0 / picks as f64;
            }
        }
    }

    /// Solves `lp` around the current fractions, and moves them to its optimum.
    fn step(&mut self, lp: &mut Linearised, deadline: Deadline) -> Option<Vec<f64>> {
        deadline.check().ok()?;
        self.lps += 1;
        let around = Around::new(self.problem, &self.table, &self.fractions);
        lp.solve(&around, &mut self.simplex, deadline)
            .then_some(())?;
        let arcs = self.problem.cleaned(self.simplex.point(), TRACE);
        self.fractions.follow(&self.problem.routes, &arcs);
        Some(arcs)
    }

    /// Gives up once the cost is unlikely to come down to `needed`.
    fn descend(
        &mut self,
        recursion: &mut Linearised,
        needed: f64,
        is_warm_start: bool,
        deadline: Deadline,
    ) -> Option<Hint> {
        // Some of the time is kept for making the last step feasible.
        let stepping = deadline.share(0.9);
        let problem = self.problem;
        let arc_count = problem.arcs.costs.len();
        recursion.program.costs[arc_count..].fill(if is_warm_start && problem.is_small() {
            WARM_PENALTY
        } else {
            FIRST_PENALTY
        });
        let mut radius = f64::INFINITY;
        let mut previous = vec![0.0; arc_count];
        let mut previous_move = f64::INFINITY;
        let mut previous_cost = f64::INFINITY;
        let mut best: Option<Hint> = None;
        for step in 0..MOST_STEPS {
            for (arc, range) in recursion.program.ranges[..arc_count].iter_mut().enumerate() {
                let high = problem.arcs.ranges[arc].high.min(VAST);
                *range = Range::new(
                    (previous[arc] - radius).max(0.0),
                    high.min(previous[arc] + radius),
                );
            }
            let Some(arcs) = self.step(recursion, stepping) else {
                break;
            };
            let cost = self.simplex.cost();
            let mut is_elastic = false;
            for (penalty, &slack) in recursion.program.costs[arc_count..]
                .iter_mut()
                .zip(&self.simplex.point()[arc_count..])
            {
                if slack > TRACE {
                    *penalty = (2.0 * *penalty).min(DEAREST);
                    is_elastic = true;
                }
            }
            let moved = arcs
                .iter()
                .zip(&previous)
                .map(|(a, b)| (a - b).abs())
                .fold(0.0, f64::max);
            let is_settled = (cost - previous_cost).abs() <= 1e-8 * cost.abs();
            if is_settled || moved < 1e-3 {
                best = problem
                    .hint(&arcs, best.as_ref().map_or(f64::INFINITY, |best| best.cost))
                    .or(best);
                if is_settled && best.is_some() {
                    return best;
                }
            }
            // The next LP would be this one again, so its flow breaks something by less than it can see.
            if is_settled && moved <= TRACE && !is_elastic {
                break;
            }
            // Each step is a fresh chance of a gain, but a smaller one than the last.
            let hope = 2.0 * (cost - previous_cost).abs();
            if step >= 3 && cost - hope > needed {
                return best;
            }
            // Steps that no longer shrink are circling an optimum that is no vertex.
            if step >= 6 && moved > 0.7 * previous_move && !is_elastic {
                radius = 0.5 * moved;
            }
            previous = arcs;
            previous_move = moved;
            previous_cost = cost;
        }
        for mode in [Mode::FixedSplits, Mode::FixedShares] {
            if deadline.passed() {
                break;
            }
            let arcs = self.step(&mut Linearised::new(problem, mode), deadline);
            let to_beat = best.as_ref().map_or(f64::INFINITY, |best| best.cost);
            best = arcs.and_then(|arcs| problem.hint(&arcs, to_beat)).or(best);
        }
        best
    }
}
