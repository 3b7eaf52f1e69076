//! The ends of the last few tied LPs over one network.
//!
//! A box and its children often have the same optimum, and so the same restrictions near it. Where those find no
//! flow, they would be solved again at each level.

use std::collections::VecDeque;
use std::sync::{Mutex, MutexGuard, PoisonError};

use super::meter::{self, metered};
use super::{Exact, Inequality, Optimum, RouteLp, TiedLp};
use crate::deadline::{Deadline, TimedOut};
use crate::model::Rational;

/// A box tries about ten, and a repeat mostly comes within a few boxes.
const MOST_KEPT: usize = 64;

struct Solved {
    ties: Vec<(usize, Rational)>,
    added_rows: Vec<Inequality>,
    end: Exact<Optimum>,
    work: u64,
}

pub struct RecentLps {
    base: RouteLp,
    solved: Mutex<VecDeque<Solved>>,
}

impl RecentLps {
    pub fn new(base: RouteLp) -> Self {
        let solved = Mutex::default();
        Self { base, solved }
    }

    /// Minimises the base LP, with the ties and the rows that `restrict` adds to it.
    ///
    /// A repeat counts as much work as the first solve did. So nothing but the time depends on what is kept, or on
    /// which thread came first.
    pub fn minimise(
        &self,
        restrict: impl FnOnce(&mut TiedLp),
        deadline: Deadline,
    ) -> Result<Exact<Optimum>, TimedOut> {
        deadline.check()?;
        let mut tied = TiedLp::new(&self.base);
        restrict(&mut tied);
        let added_rows = &tied.lp.rows[self.base.rows.len()..];
        let is_same = |own: &&Solved| own.ties == tied.ties && own.added_rows == added_rows;
        if let Some(known) = self.kept().iter().find(is_same) {
            meter::count(known.work);
            return Ok(known.end.clone());
        }
        let (end, work) = metered(|| tied.minimise(deadline));
        let end = end?;
        let mut kept = self.kept();
        kept.truncate(MOST_KEPT - 1);
        kept.push_front(Solved {
            added_rows: added_rows.to_vec(),
            ties: tied.ties,
            end: end.clone(),
            work,
        });
        Ok(end)
    }

    fn kept(&self) -> MutexGuard<'_, VecDeque<Solved>> {
        self.solved.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Two routes earn 1 and 2 for each unit, and carry 12 together.
    fn two_routes() -> RecentLps {
        let mut lp = RouteLp {
            costs: [-1, -2].map(Rational::from).to_vec(),
            rows: Vec::new(),
            subjects: Vec::new(),
        };
        lp.limit([0, 1].map(|route| (route, Rational::ONE)), 12.into());
        RecentLps::new(lp)
    }

    /// With the second route at `ratio` times the first, and at `most`. Also returns the work.
    fn least_cost(recent: &RecentLps, ratio: usize, most: u8) -> (Rational, u64) {
        let restrict = |tied: &mut TiedLp| {
            tied.tie(&[0, 1], &[Rational::ONE, ratio.into()]);
            tied.lp.to_mut().limit([(1, Rational::ONE)], most.into());
        };
        match metered(|| recent.minimise(restrict, Deadline::NEVER)) {
            (Ok(Exact::Optimal(optimum)), work) => (optimum.cost, work),
            _ => panic!("there is an optimum"),
        }
    }

    #[test]
    fn only_the_same_ties_and_rows_are_a_repeat() {
        let recent = two_routes();
        let cases = [(1, 12, -18), (2, 12, -20), (1, 2, -6)];
        let solve_all = || cases.map(|(ratio, most, _)| least_cost(&recent, ratio, most));
        let first = solve_all();
        for ((cost, work), (.., expected)) in first.iter().zip(cases) {
            assert_eq!(*cost, expected.into());
            assert!(*work > 0);
        }
        assert_eq!(solve_all(), first);
        assert_eq!(recent.kept().len(), cases.len());
    }

    #[test]
    fn the_oldest_are_forgotten() {
        let recent = two_routes();
        for ratio in 0..2 * MOST_KEPT {
            least_cost(&recent, ratio, 12);
        }
        assert_eq!(recent.kept().len(), MOST_KEPT);
        assert_eq!(recent.kept()[MOST_KEPT - 1].ties[1].1, MOST_KEPT.into());
    }
}
