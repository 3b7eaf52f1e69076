//! The routes' LP with groups of routes held in fixed proportions.
//!
//! Each group becomes one variable. Rows could state the proportions too, but floats see no way through a
//! row that says x = 1e-19·y, and every pivot would then be made in rationals.

use std::borrow::Cow;
use std::collections::BTreeMap;

use super::{Exact, Inequality, Optimum, RouteLp, Terms, check_if_long, minimise, terms};
use crate::deadline::{Deadline, TimedOut};
use crate::model::Rational;

pub struct TiedLp<'a> {
    /// Copied only if rows are added.
    pub lp: Cow<'a, RouteLp>,
    /// By route: the first route of its group, and what it carries for each unit of the group's variable.
    pub(super) ties: Vec<(usize, Rational)>,
}

impl<'a> TiedLp<'a> {
    pub fn new(lp: &'a RouteLp) -> Self {
        let alone = (0..lp.costs.len()).map(|route| (route, Rational::ONE));
        let ties = alone.collect();
        let lp = Cow::Borrowed(lp);
        Self { lp, ties }
    }

    /// The routes `members` carry some multiple of `parts`, none of which is negative. A route may be a
    /// member only once.
    pub fn tie(&mut self, members: &[usize], parts: &[Rational]) {
        for (&route, part) in members.iter().zip(parts) {
            self.ties[route] = (members[0], part.clone());
        }
    }

    /// Points and directions are by route. No multipliers are given, since the ties have no rows.
    pub fn minimise(&self, deadline: Deadline) -> Result<Exact<Optimum>, TimedOut> {
        let (variables, count) = self.variables();
        let mut costs = vec![Rational::ZERO; count];
        for (variable, cost) in self.merged(&variables, self.lp.costs.iter().enumerate()) {
            costs[variable] = cost;
        }
        let mut rows = Vec::new();
        for row in &self.lp.rows {
            check_if_long(&row.terms, deadline)?;
            let entries = row.terms.iter().map(|(route, entry)| (*route, entry));
            let terms = self.merged(&variables, entries);
            let can_break = terms.iter().any(|(_, entry)| *entry > Rational::ZERO);
            if can_break || row.rhs < Rational::ZERO {
                let rhs = row.rhs.clone();
                rows.push(Inequality { terms, rhs });
            }
        }
        let by_route = |point: Vec<Rational>| {
            let amount = |(variable, (_, part)): (&Option<usize>, &(usize, Rational))| {
                variable.map_or(Rational::ZERO, |own| &point[own] * part)
            };
            variables.iter().zip(&self.ties).map(amount).collect()
        };
        let multipliers = Terms::new();
        Ok(match minimise(&costs, &rows, deadline)? {
            Exact::Infeasible { .. } => Exact::Infeasible { multipliers },
            Exact::Unbounded { point, direction } => Exact::Unbounded {
                point: by_route(point),
                direction: by_route(direction),
            },
            Exact::Optimal(Optimum { cost, point, .. }) => Exact::Optimal(Optimum {
                cost,
                point: by_route(point),
                multipliers,
            }),
        })
    }

    /// By route: its group's variable, unless its part is zero. And how many variables there are.
    fn variables(&self) -> (Vec<Option<usize>>, usize) {
        let mut by_group = vec![None; self.ties.len()];
        let mut count = 0;
        let mut variables = Vec::new();
        for (group, part) in &self.ties {
            if !part.is_zero() && by_group[*group].is_none() {
                by_group[*group] = Some(count);
                count += 1;
            }
            variables.push(by_group[*group].filter(|_| !part.is_zero()));
        }
        (variables, count)
    }

    /// The `entries` of routes, as those of the `variables`.
    fn merged<'b>(
        &self,
        variables: &[Option<usize>],
        entries: impl Iterator<Item = (usize, &'b Rational)>,
    ) -> Terms {
        let mut sums: BTreeMap<usize, Rational> = BTreeMap::new();
        for (route, entry) in entries {
            if let Some(variable) = variables[route] {
                *sums.entry(variable).or_default() += entry * &self.ties[route].1;
            }
        }
        terms(sums)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Earns 1, 2 and 4 for each unit of three routes.
    fn earning(rows: &[([i8; 3], i128)]) -> RouteLp {
        let mut lp = RouteLp {
            costs: [-1, -2, -4].map(Rational::from).to_vec(),
            rows: Vec::new(),
            subjects: Vec::new(),
        };
        for &(entries, rhs) in rows {
            let entries = entries.map(Rational::from).into_iter();
            lp.limit(entries.enumerate(), rhs.into());
        }
        lp
    }

    #[test]
    fn a_tiny_part_limits_its_whole_group() {
        let vast = Rational::from(10i128.pow(19));
        let lp = earning(&[([0, 1, 0], 7), ([0, 0, 1], 5)]);
        let mut tied = TiedLp::new(&lp);
        tied.tie(&[0, 1], &[Rational::ONE, Rational::ONE / &vast]);
        let Ok(Exact::Optimal(best)) = tied.minimise(Deadline::NEVER) else {
            panic!("there is an optimum");
        };
        let first = Rational::from(7) * vast;
        assert_eq!(best.cost, -&first - Rational::from(34));
        assert_eq!(best.point, [first, 7.into(), 5.into()]);
    }

    #[test]
    fn a_route_with_no_part_carries_nothing() {
        let lp = earning(&[([0, 0, -1], -1)]);
        let mut tied = TiedLp::new(&lp);
        tied.tie(&[0, 1], &[Rational::ZERO, Rational::ONE]);
        let Ok(Exact::Unbounded { point, direction }) = tied.minimise(Deadline::NEVER) else {
            panic!("nothing limits the last two routes");
        };
        assert!(point[0].is_zero() && direction[0].is_zero());

        let mut closed = TiedLp::new(&lp);
        closed.tie(&[0, 1, 2], &[Rational::ZERO; 3]);
        let end = closed.minimise(Deadline::NEVER);
        assert!(matches!(end, Ok(Exact::Infeasible { .. })));
    }
}
