//! The best exactly feasible flow that a one-pool method has found.

use std::time::Duration;

use super::gap::EXACT_GAP;
use super::{Outcome, Status};
use crate::deadline::{Deadline, TimedOut};
use crate::lp::exact::Exact;
use crate::lp::exact::one_pool::{self, Blend};
use crate::lp::kernel::{BlendData, MANY_INPUTS};
use crate::model::to_f64;
use crate::view::OnePool;

/// How long after the deadline the best set's exact LP may still take.
const GRACE: Duration = Duration::from_millis(200);

/// An LP is dropped when it provably cannot improve the incumbent by this fraction.
#[derive(Clone, Copy, Debug)]
pub struct Pruning(f64);

impl Pruning {
    pub const EXACT: Self = Self(0.1 * EXACT_GAP);

    /// Nine tenths of the exact gap are kept for an incumbent that was first known in floating
    /// point, and for a certificate's rounded multipliers.
    pub fn within(gap: f64) -> Self {
        Self(Self::EXACT.0 + (gap - EXACT_GAP))
    }

    /// What a lower bound must reach to be of no interest beside a flow that costs `cost`.
    pub fn cutoff(self, cost: f64) -> f64 {
        if cost.abs() < f64::MAX {
            cost - self.0 * cost.abs()
        } else {
            cost
        }
    }
}

/// The cost of an exact LP as a float. One that is too large for a float still counts as finite.
pub fn cost_of(lp: &Exact<Blend>) -> f64 {
    match lp {
        Exact::Optimal(blend) => to_f64(&blend.cost).clamp(f64::MIN, f64::MAX),
        Exact::Infeasible { .. } => f64::INFINITY,
        Exact::Unbounded { .. } => f64::NEG_INFINITY,
    }
}

#[derive(Clone, Debug)]
pub struct Incumbent(Exact<Blend>);

impl Incumbent {
    pub const NONE: Self = Self(Exact::Infeasible {
        multipliers: Vec::new(),
    });

    pub fn cost(&self) -> f64 {
        cost_of(&self.0)
    }

    /// Solves LP(`outputs`) in rationals, and keeps the result if it is better. `total` estimates
    /// its flow.
    pub fn try_outputs(
        &mut self,
        data: &BlendData,
        outputs: &[u64],
        total: f64,
        deadline: Deadline,
    ) -> Result<(), TimedOut> {
        let mut region = vec![0; 2 * data.q];
        data.common_box(outputs, &mut region);
        let found = one_pool::solve(data.pool, &region, outputs, total, deadline)?;
        self.keep(found);
        Ok(())
    }

    /// Makes an exactly feasible flow of `inner_flows`, if there are any and that can be done.
    pub fn try_floats(&mut self, data: &BlendData, outputs: &[u64], inner_flows: &[f64]) {
        if !inner_flows.is_empty()
            && let Some(blend) = one_pool::from_floats(data.pool, outputs, inner_flows)
        {
            self.keep(Exact::Optimal(blend));
        }
    }

    fn keep(&mut self, found: Exact<Blend>) {
        match (&found, &self.0) {
            (Exact::Infeasible { .. }, _) | (_, Exact::Unbounded { .. }) => {}
            (Exact::Optimal(new), Exact::Optimal(old)) if new.cost >= old.cost => {}
            _ => self.0 = found,
        }
    }

    /// Solves the LP of the best set that a run has found, which is not given up for want of time. With
    /// many inputs its LP can take minutes. Once time is up, the flow is then made from the floats
    /// `inner_flows` instead: it is exactly feasible, but a little short of the LP's optimum.
    pub fn adopt(
        &mut self,
        data: &BlendData,
        outputs: &[u64],
        total: f64,
        inner_flows: &[f64],
        deadline: Deadline,
    ) -> Result<(), TimedOut> {
        if data.m < MANY_INPUTS {
            return self.try_outputs(data, outputs, total, Deadline::NEVER);
        }
        let mut attempt = |deadline| self.try_outputs(data, outputs, total, deadline);
        let solved =
            attempt(deadline).or_else(|TimedOut| attempt(Deadline::new(Some(GRACE), None)));
        if solved.is_err() {
            self.try_floats(data, outputs, inner_flows);
        }
        solved
    }

    /// `unexplored` is a lower bound on whatever the method left undone at its time limit.
    pub fn outcome(self, pool: &OnePool, lps: u64, unexplored: Option<f64>) -> Outcome {
        let lower_bound = Pruning::EXACT
            .cutoff(self.cost())
            .min(unexplored.unwrap_or(f64::INFINITY));
        let (status, flow) = match self.0 {
            Exact::Unbounded { point, direction } => {
                let ray = Some([point, direction].map(|amounts| one_pool::flow(pool, amounts)));
                return Outcome {
                    lps,
                    ray,
                    ..Outcome::without_flow(Status::Unbounded)
                };
            }
            Exact::Infeasible { .. } => (Status::Infeasible, None),
            Exact::Optimal(blend) => (Status::Optimal, Some(one_pool::flow(pool, blend.amounts))),
        };
        let status = if unexplored.is_some() {
            Status::TimeLimit
        } else {
            status
        };
        Outcome {
            flow,
            lower_bound,
            lps,
            ..Outcome::without_flow(status)
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::generate::{Family, Shape, generate};
    use crate::lp::kernel::SetSolver;

    #[test]
    fn a_flow_made_from_floats_is_feasible_and_nearly_optimal() {
        let shape = Shape::new(MANY_INPUTS, 1, 12).two_sided(true);
        for seed in 0..5 {
            let network = generate(Family::Anchored, shape, seed).unwrap();
            let pool = OnePool::new(&network).unwrap();
            let data = BlendData::new(&pool);
            let mut solver = SetSolver::new(&data, Deadline::NEVER);
            solver.solve(&[1]);
            let [mut rough, mut exact] = [Incumbent::NONE; 2];
            rough.try_floats(&data, &[1], &solver.inner_flows());
            exact
                .try_outputs(&data, &[1], 0.0, Deadline::NEVER)
                .unwrap();
            let loss = rough.cost() - exact.cost();
            assert!(
                (0.0..=1e-5 * exact.cost().abs()).contains(&loss),
                "{seed}: {loss}"
            );
        }
    }
}
