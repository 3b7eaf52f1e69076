//! The routes' LP in rationals: every constraint of a network but that each pool has one blend.

use super::exact::{self, Exact, Inequality, Optimum};
use crate::model::routes::{Routes, Subject};
use crate::model::{Deadline, Rational, Side, TimedOut};

/// Variable r is route r.
#[derive(Clone)]
pub struct RouteLp {
    pub costs: Vec<Rational>,
    pub rows: Vec<Inequality>,
    /// What each of the network's own rows limits, and from which side.
    pub subjects: Vec<(Subject, Side)>,
}

impl RouteLp {
    pub fn new(routes: &Routes, deadline: Deadline) -> Result<Self, TimedOut> {
        let costs = routes
            .all
            .iter()
            .map(|route| route.exact_cost(routes.network))
            .collect();
        let mut lp = Self {
            costs,
            rows: Vec::new(),
            subjects: Vec::new(),
        };
        for constraint in routes.constraints() {
            deadline.check()?;
            let entries = constraint
                .terms
                .iter()
                .map(|&(route, a, b)| (route, a.exact() - b.exact()));
            let terms = exact::terms(entries);
            if !constraint.least.is_zero() {
                let negated = terms
                    .iter()
                    .map(|(route, entry)| (*route, -entry))
                    .collect();
                lp.rows.push(Inequality {
                    terms: negated,
                    rhs: -constraint.least.exact(),
                });
                lp.subjects.push((constraint.subject, Side::Lower));
            }
            if let Some(most) = constraint.most {
                lp.rows.push(Inequality {
                    terms,
                    rhs: most.exact(),
                });
                lp.subjects.push((constraint.subject, Side::Upper));
            }
        }
        Ok(lp)
    }

    /// Adds `entries · x ≤ rhs`.
    pub fn limit(&mut self, entries: impl IntoIterator<Item = (usize, Rational)>, rhs: Rational) {
        self.rows.push(Inequality {
            terms: exact::terms(entries),
            rhs,
        });
    }

    pub fn minimise(&self, deadline: Deadline) -> Result<Exact<Optimum>, TimedOut> {
        exact::minimise(&self.costs, &self.rows, deadline)
    }
}
