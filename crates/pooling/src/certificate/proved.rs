//! What a checked certificate tells its reader.

use std::fmt;

/// What a certificate claims.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ClaimKind {
    /// Its flow is optimal, to 1e-9 of the cost.
    Optimal,
    /// No flow is feasible.
    Infeasible,
    /// The cost has no lower limit.
    Unbounded,
    /// No flow costs less than a stated bound.
    Bound,
}

impl ClaimKind {
    /// As a certificate writes it.
    pub fn word(self) -> &'static str {
        ["optimal", "infeasible", "unbounded", "bound"][self as usize]
    }
}

/// What a certificate proves. It displays as a sentence.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Proved {
    /// What it claims, and so proves.
    pub claim: ClaimKind,
    /// The cost of the certificate's feasible flow.
    pub objective: Option<f64>,
    /// That cost as a fraction.
    pub objective_exact: Option<String>,
    /// No feasible flow costs less.
    pub lower_bound: Option<f64>,
    /// `optimal`, `infeasible` or `unbounded`, as `verify --expect` takes them, if the certificate settles the instance.
    /// A bound settles it only within 1e-6 of its flow's cost, and then that flow counts as `optimal`.
    pub answer: Option<&'static str>,
}

impl fmt::Display for Proved {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let cost = match (&self.objective_exact, self.objective) {
            (Some(exact), _) if !exact.contains('/') => Some(exact.clone()),
            (Some(exact), Some(cost)) if exact.len() <= 50 => {
                Some(format!("{exact} (about {cost})"))
            }
            (_, cost) => cost.map(|cost| format!("about {cost}")),
        };
        let flow = cost.map_or("no flow is given".into(), |cost| {
            format!("a feasible flow costs {cost}")
        });
        let bound = self
            .lower_bound
            .map_or("no bound is given".into(), |bound| {
                format!("no flow costs less than {bound}")
            });
        match self.claim {
            ClaimKind::Infeasible => write!(f, "infeasible: no flow meets the constraints"),
            ClaimKind::Unbounded => write!(
                f,
                "unbounded: the cost falls without end from a feasible flow"
            ),
            ClaimKind::Bound if self.answer.is_some() => {
                write!(f, "optimal to 1e-6: {flow}, and {bound}")
            }
            _ => write!(f, "{}: {flow}, and {bound}", self.claim.word()),
        }
    }
}
