//! Branch and bound on one connected network, a round at a time.
//!
//! A round explores a list of subtrees for a fixed number of nodes each, beside a fixed amount of
//! local search, and merges the results in order. Effort is counted in work, not in seconds. So no
//! answer depends on the threads or the machine, unless a time limit cuts it short.

use rayon::prelude::*;

use super::branch::History;
use super::explorer::{Explorer, Node, Report};
use super::local_search::LocalSearch;
use super::problem::Feasible;
use super::relaxation::Relaxation;
use crate::model::Deadline;

/// Subtrees in a round at most, which is also the most threads that can help.
const WIDEST_ROUND: u64 = 32;
const MOST_NODES_PER_SUBTREE: u64 = 12;
/// Open nodes are taken best bound first while they fit in this many bytes, and newest first
/// beyond.
const OPEN_BYTES: usize = 300 << 20;
/// With this much work per LP, about 3 ms, a tree is unlikely to close, and flows matter more.
const COSTLY_LP: u64 = 2_000_000;
/// Of a time limit, the most that the first LP may take from the search for flows.
const ROOT_SHARE: f64 = 0.3;

/// How near a bound must come to a cost, in scaled units.
#[derive(Clone, Copy, Debug)]
pub struct Gap {
    pub relative: f64,
    pub absolute: f64,
}

impl Gap {
    pub fn cutoff(self, cost: f64) -> f64 {
        if cost.is_finite() {
            cost - (self.relative * cost.abs()).max(self.absolute)
        } else {
            cost
        }
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Stage {
    Root,

    Branching,
    /// The root's LP did not end within its share of the time, so only local search goes on.
    Searching,
}

pub struct Tree<'a> {
    relaxation: &'a Relaxation<'a>,
    gap: Gap,
    stage: Stage,
    open: Vec<Node>,
    /// The least bound of the boxes that were given up.
    abandoned: f64,

    history: History,
    search: LocalSearch<'a>,
    lead: Option<Vec<f64>>,
    pub best: Option<Feasible>,
    pub unbounded: bool,
    nodes: u64,
    lps: u64,
    work: u64,
}

impl<'a> Tree<'a> {
    pub fn new(relaxation: &'a Relaxation<'a>, gap: Gap) -> Self {
        let model = relaxation.model;
        let nothing = vec![0.0; model.problem.arcs.costs.len()];
        Self {
            relaxation,
            gap,
            stage: Stage::Root,
            open: vec![Node::root(model.linear.ranges.clone())],
            abandoned: f64::INFINITY,

            history: History::new(model),
            search: LocalSearch::new(model.problem),
            lead: None,
            best: model.problem.feasible(&nothing, f64::INFINITY),
            unbounded: false,
            nodes: 0,
            lps: 0,
            work: 0,
        }
    }

    pub fn cost(&self) -> f64 {
        self.best.as_ref().map_or(f64::INFINITY, |best| best.cost)
    }

    /// No feasible flow costs less.
    pub fn bound(&self) -> f64 {
        let unproved = self
            .open
            .iter()
            .map(|node| node.bound)
            .fold(self.abandoned, f64::min);
        unproved.min(self.gap.cutoff(self.cost()))
    }

    pub fn is_proved(&self) -> bool {
        self.bound() >= self.gap.cutoff(self.cost())
    }

    pub fn is_exhausted(&self) -> bool {
        self.open.is_empty() || self.unbounded
    }

    pub fn lps(&self) -> u64 {
        self.lps + self.search.lps
    }

    pub fn work(&self) -> u64 {
        self.work + self.search.work()
    }

    pub fn advance(&mut self, deadline: Deadline) {
        match self.stage {
            Stage::Root => self.solve_root(deadline),

            Stage::Branching => self.branch(deadline),
            Stage::Searching => {
                let found = self.search.improve(self.best.as_ref(), None, deadline);
                self.keep(found);
            }
        }
        let cutoff = self.gap.cutoff(self.cost());
        self.open.retain(|node| node.bound < cutoff);
    }

    fn explorer<'d>(&self, deadline: Deadline<'d>) -> Explorer<'d>
    where
        'a: 'd,
    {
        Explorer::new(
            self.relaxation,
            self.gap,
            self.history.clone(),
            self.cost(),
            deadline,
        )
    }

    fn solve_root(&mut self, deadline: Deadline) {
        let is_large = self.relaxation.model.problem.is_large();
        if is_large {
            // The first LP of a large network takes long, so flows are looked for before it.
            let found = self.search.first_flow(deadline);
            self.keep(found);
            let found = self
                .search
                .improve(self.best.as_ref(), None, deadline.share(0.6));
            self.keep(found);
        }
        let share = deadline.share(if is_large { ROOT_SHARE } else { 1.0 });
        for root in std::mem::take(&mut self.open) {
            self.merge(self.explorer(share).explore(root, 1, false));
        }
        self.stage = if share.passed() {
            Stage::Searching
        } else {
            Stage::Branching
        };

        if !self.open.is_empty() {
            let found = self
                .search
                .improve(self.best.as_ref(), self.lead.take(), deadline);
            self.keep(found);
        }
    }

    fn branch(&mut self, deadline: Deadline) {
        let width = (1 + self.nodes / 100).min(WIDEST_ROUND) as usize;
        let budget = (1 + self.nodes / 8).min(MOST_NODES_PER_SUBTREE);
        let first = self.open.len().saturating_sub(width);
        if self.open.len() * self.open[0].parent.region.bytes() < OPEN_BYTES {
            self.open
                .select_nth_unstable_by(first, |a, b| b.bound.total_cmp(&a.bound));
        }
        let taken = self.open.split_off(first).into_iter();
        let tasks: Vec<_> = taken.map(|node| (self.explorer(deadline), node)).collect();
        let allowance = self.search_allowance();
        let explore = || {
            tasks
                .into_par_iter()
                .map(|(explorer, node)| explorer.explore(node, budget, true))
                .collect::<Vec<_>>()
        };
        let search = || {
            let mut found: Option<Feasible> = None;
            while self.search.work() < allowance && !deadline.passed() {
                found = self
                    .search
                    .improve(
                        found.as_ref().or(self.best.as_ref()),
                        self.lead.take(),
                        deadline,
                    )
                    .or(found);
            }
            found
        };
        let (reports, found) = rayon::join(explore, search);
        self.keep(found);
        reports.into_iter().for_each(|report| self.merge(report));
    }

    /// The work that local search may have done by now. It gets little while the tree can hope to
    /// close.
    fn search_allowance(&self) -> u64 {
        let per_node = self.work / self.lps.max(1);
        let share = if per_node > COSTLY_LP { 4.0 } else { 0.07 };
        (share * self.work as f64) as u64
    }

    fn keep(&mut self, found: Option<Feasible>) {
        if let Some(better) = found.filter(|found| found.cost < self.cost()) {
            self.best = Some(better);
        }
    }

    fn merge(&mut self, report: Report) {
        self.keep(report.best);
        self.unbounded |= report.unbounded;
        self.open.extend(report.open);
        self.abandoned = report.abandoned.into_iter().fold(self.abandoned, f64::min);
        report
            .observations
            .into_iter()
            .for_each(|observation| self.history.record(observation));
        self.lead = report.lead.or(self.lead.take());
        self.nodes += report.nodes;
        self.lps += report.lps;
        self.work += report.work;
    }
}
