//! A library user's own method in a sweep.

use std::sync::Arc as Shared;
use std::time::Duration;

use pooling::{Network, Result, Solution, Status};

/// What a method of one's own tells a sweep. A [`Solution`] converts into one.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Answer {
    /// How the run ended.
    pub status: Status,
    /// The cost of the best flow found, which [`Status::Optimal`] needs. With [`Status::WithinTolerance`], it is
    /// that of the best exact flow.
    pub objective: Option<f64>,
    /// No feasible flow costs less.
    pub lower_bound: Option<f64>,
    /// The LPs solved, or any other count of work whose growth is to be judged.
    pub lps: Option<u64>,
}

impl Answer {
    /// An answer with no bound and no count of work.
    pub fn new(status: Status, objective: Option<f64>) -> Self {
        Self {
            status,
            objective,
            lower_bound: None,
            lps: None,
        }
    }

    /// Sets the bound, from which a report gives the gap of an unfinished run.
    pub fn lower_bound(self, lower_bound: f64) -> Self {
        Self {
            lower_bound: Some(lower_bound),
            ..self
        }
    }

    /// Sets the count of work.
    pub fn lps(self, lps: u64) -> Self {
        Self {
            lps: Some(lps),
            ..self
        }
    }
}

impl From<Solution> for Answer {
    fn from(solution: Solution) -> Self {
        Self {
            status: solution.status,
            objective: match solution.status {
                Status::WithinTolerance => solution.best_exact_objective,
                _ => solution.objective,
            },
            lower_bound: solution.lower_bound,
            lps: Some(solution.lps),
        }
    }
}

type Method = dyn Fn(&Network, Duration) -> Result<Answer> + Send + Sync;

#[derive(Clone)]
pub struct Closure(pub Shared<Method>);

impl std::fmt::Debug for Closure {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.write_str("Closure")
    }
}
