//! The routes' LP in rationals: every constraint of a network but that each pool has one blend.

use crate::deadline::{Deadline, TimedOut};
use crate::lp::exact::{self, Exact, Inequality, Optimum};
use crate::model::{Limit, Number, Rational, Side, Subject, from_f64};
use crate::view::Routes;

/// A cost that only breaks ties, beside a typical `price`.
pub fn surcharge(price: f64) -> Rational {
    from_f64(f64::EPSILON / 256.0 * price)
}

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
            .map(|&route| Number::exact_sum(routes.costs(route)))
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
                .map(|&(route, parts)| (route, Number::exact_sum(parts)));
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

    /// The blend of the routes `members` meets `limit`.
    pub fn meet(&mut self, routes: &Routes, members: &[usize], limit: Limit) {
        let excess = |&route: &usize| {
            let value = routes.quality(route, limit.quality);
            (route, Number::exact_sum(limit.excess(value)))
        };
        self.limit(members.iter().map(excess), Rational::ZERO);
    }

    /// The same LP with a [`surcharge`] on all flow.
    pub fn preferring_small_flows(&self, price: f64) -> Self {
        let surcharge = surcharge(price);
        let mut lp = self.clone();
        lp.costs.iter_mut().for_each(|cost| *cost += &surcharge);
        lp
    }

    pub fn minimise(&self, deadline: Deadline) -> Result<Exact<Optimum>, TimedOut> {
        exact::minimise(&self.costs, &self.rows, deadline)
    }
}
