//! The best exactly feasible flow that a one-pool method has found.

use std::time::Duration;

use super::{Outcome, Status};
use crate::lp::BlendData;
use crate::lp::exact::Exact;
use crate::lp::exact_blend::{self, Blend};
use crate::model::{Deadline, OnePool, TimedOut, to_f64};

/// An LP is dropped when it provably cannot improve the incumbent by this fraction. It is a tenth of the gap that
/// the exact methods promise; the rest covers an incumbent that was first known in floating point.
pub const PRUNING_GAP: f64 = 1e-10;

/// How far past its time limit a method may go to make its best flow exact.
pub fn overtime(deadline: Deadline) -> Deadline {
    deadline.share(1.05).extended(Duration::from_millis(50))
}

/// What a lower bound must reach to be of no interest beside a flow that costs `cost`.
pub fn cutoff(cost: f64) -> f64 {
    if cost.is_finite() {
        cost - PRUNING_GAP * cost.abs()
    } else {
        cost
    }
}

#[derive(Clone, Debug)]
pub struct Incumbent(Exact<Blend>);

impl Incumbent {
    pub const NONE: Self = Self(Exact::Infeasible);

    pub fn cost(&self) -> f64 {
        match &self.0 {
            Exact::Optimal(blend) => to_f64(&blend.cost),
            Exact::Infeasible => f64::INFINITY,
            Exact::Unbounded => f64::NEG_INFINITY,
        }
    }

    /// Solves LP(`outputs`) in rationals, and keeps the result if it is better. `guess` estimates its input flows.
    pub fn try_outputs(
        &mut self,
        data: &BlendData,
        outputs: &[u64],
        guess: &[f64],
        deadline: Deadline,
    ) -> Result<(), TimedOut> {
        let mut region = vec![0; 2 * data.q];
        data.common_box(outputs, &mut region);
        let found = exact_blend::solve(data.pool, &region, outputs, guess, deadline)?;
        match (&found, &self.0) {
            (Exact::Infeasible, _) | (_, Exact::Unbounded) => {}
            (Exact::Optimal(new), Exact::Optimal(old)) if new.cost >= old.cost => {}
            _ => self.0 = found,
        }
        Ok(())
    }

    /// `unexplored` is a lower bound on whatever the method left undone at its time limit.
    pub fn outcome(self, pool: &OnePool, lps: u64, unexplored: Option<f64>) -> Outcome {
        let lower_bound = cutoff(self.cost()).min(unexplored.unwrap_or(f64::INFINITY));
        let (status, flow) = match self.0 {
            Exact::Unbounded => {
                return Outcome {
                    lps,
                    ..Outcome::without_flow(Status::Unbounded)
                };
            }
            Exact::Infeasible => (Status::Infeasible, None),
            Exact::Optimal(blend) => (Status::Optimal, Some(blend.flow(pool))),
        };
        Outcome {
            status: if unexplored.is_some() {
                Status::TimeLimit
            } else {
                status
            },
            flow,
            lower_bound,
            lps,
            counts: None,
        }
    }
}
