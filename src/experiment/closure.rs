//! A library user's own methods and generators in a sweep.

use std::sync::Arc as Shared;
use std::time::Duration;

use pooling::{Network, Result, Shape, Solution, Status};

use super::counters::{self, Counters, MOST_COUNTERS};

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
    /// One more than the limit fit, so that a sweep can tell that it was passed.
    counters: [Option<(&'static str, f64)>; MOST_COUNTERS + 1],
}

impl Answer {
    /// An answer with no bound and no count of work.
    pub fn new(status: Status, objective: Option<f64>) -> Self {
        Self {
            status,
            objective,
            lower_bound: None,
            lps: None,
            counters: [None; _],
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

    /// Adds a count of one's own, such as nodes or cuts. It is stored, and judged as the LPs are.
    /// An answer with more than 32 is an error.
    pub fn counter(mut self, name: &'static str, value: f64) -> Self {
        let mut places = self.counters.iter_mut();
        if let Some(place) = places.find(|place| place.is_none_or(|(known, _)| known == name)) {
            *place = Some((name, value));
        }
        self
    }

    pub(super) fn counters(&self) -> Result<Counters> {
        let given = self.counters.iter().flatten();
        counters::checked(given.map(|&(name, value)| (name.into(), value)))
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
            counters: [None; _],
        }
    }
}

pub type Method = dyn Fn(&Network, Duration) -> Result<Answer> + Send + Sync;
pub type Maker = dyn Fn(Shape, u64) -> Result<Network> + Send + Sync;

// Only a host program, such as Python, can time its functions without the way there and back, or end
// them at their limits. So each answers with a line of JSON that has its clocks.

/// Gets an instance and the time limit, and answers as an outside solver does.
pub type HostedMethod = dyn Fn(Shared<Network>, Duration) -> Result<String> + Send + Sync;
/// Gets a size, a seed, and the time limits for preparing and for the run. Its answer has a
/// `status`, and may have `seconds`, `cpu_seconds`, a `note` and an object of `counters`.
pub type Probed = dyn Fn(usize, u64, [Duration; 2]) -> Result<String> + Send + Sync;

/// What a name that the caller has chosen stands for among the methods.
#[derive(Debug)]
#[cfg_attr(not(feature = "cli"), expect(dead_code))]
pub enum NamedMethod {
    Closure(Closure<Method>),
    Hosted(Closure<HostedMethod>),
    /// One of ours, by its usual name.
    Renamed(String),
}

pub struct Closure<F: ?Sized> {
    pub call: Shared<F>,
    /// If the caller knows one. It keeps an edited function from taking over the old one's rows.
    pub version: String,
}

impl<F: ?Sized> Closure<F> {
    pub fn unversioned(call: Shared<F>) -> Self {
        let version = String::new();
        Self { call, version }
    }
}

impl<F: ?Sized> Clone for Closure<F> {
    fn clone(&self) -> Self {
        Self {
            call: self.call.clone(),
            version: self.version.clone(),
        }
    }
}

impl<F: ?Sized> std::fmt::Debug for Closure<F> {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.write_str("Closure")
    }
}
