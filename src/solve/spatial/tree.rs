//! Branch and bound on one connected network, a round at a time.
//!
//! A round explores a list of subtrees for a fixed number of nodes each, beside a fixed amount of
//! local search, and merges the results in order. Effort is counted in work, not in seconds. So no
//! answer depends on the threads or the machine, unless a time limit cuts it short.

use std::sync::Arc;

use rayon::prelude::*;

use super::branch::History;
use super::explorer::{Explorer, Node, Report};
use super::flows::Feasible;
use super::local_search::LocalSearch;
use super::relaxation::Relaxation;
use super::vouch::vouched;
use super::watch::Watch;
use crate::deadline::Deadline;
use crate::solve::gap::Gap;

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

#[derive(Clone, Copy, PartialEq)]
enum Stage {
    Root,

    Branching,
    /// The root's LP did not end within its share of the time, so only local search goes on.
    Searching,
}

pub struct Tree<'a> {
    relaxation: &'a Relaxation<'a>,
    watch: &'a Watch<'a>,
    gap: Gap,
    stage: Stage,
    open: Vec<Node>,
    /// The least bound of the boxes that were given up.
    abandoned: f64,

    history: History,
    search: LocalSearch<'a>,
    lead: Option<Vec<f64>>,
    pub best: Option<Arc<Feasible>>,
    nodes: u64,
    lps: u64,
    work: u64,
}

impl<'a> Tree<'a> {
    pub fn new(relaxation: &'a Relaxation<'a>, gap: Gap, watch: &'a Watch<'a>) -> Self {
        let model = relaxation.model;
        let nothing = vec![0.0; model.problem.arcs.costs.len()];
        let nothing = model.problem.feasible(&nothing, f64::INFINITY);
        Self {
            relaxation,
            watch,
            gap,
            stage: Stage::Root,
            open: vec![Node::root(model.linear.ranges.clone())],
            abandoned: f64::INFINITY,

            history: History::new(model),
            search: LocalSearch::new(model.problem),
            lead: None,
            best: nothing
                .filter(|_| !model.problem.network.has_minimum_flows())
                .map(Arc::new),
            nodes: 0,
            lps: 0,
            work: 0,
        }
    }

    pub fn cost(&self) -> f64 {
        self.best.as_deref().map_or(f64::INFINITY, |best| best.cost)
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
        self.open.is_empty()
    }

    pub fn is_unbounded(&self) -> bool {
        self.best.as_deref().is_some_and(Feasible::is_unbounded)
    }

    /// Starts again with the best flow kept, unless the gap is as small as `absolute` already.
    pub fn narrow_gap(&mut self, absolute: f64) {
        if self.gap.allowed(self.cost()) > absolute {
            self.gap = Gap {
                relative: 0.0,
                absolute,
            };
            self.open = vec![Node::root(self.relaxation.model.linear.ranges.clone())];
            self.abandoned = f64::INFINITY;
            self.stage = Stage::Root;
        }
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
                let found = self.search.improve(self.best.as_deref(), None, deadline);
                self.keep(found, deadline);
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
            self.watch,
            self.gap,
            self.history.clone(),
            self.best.clone(),
            deadline,
        )
    }

    fn solve_root(&mut self, deadline: Deadline) {
        let is_large = self.relaxation.model.problem.is_large();
        if is_large {
            // The first LP of a large network takes long, so flows are looked for before it.
            let found = self.search.first_flow(deadline);
            self.keep(found, deadline);
            let best = self.best.as_deref().filter(|best| !best.is_unbounded());
            let found = self.search.improve(best, None, deadline.share(0.6));
            self.keep(found, deadline);
        }
        let share = deadline.share(if is_large { ROOT_SHARE } else { 1.0 });
        if deadline.passed() {
            return;
        }
        for root in std::mem::take(&mut self.open) {
            self.merge(self.explorer(share).explore(root, 1, false));
        }
        self.stage = if share.passed() {
            Stage::Searching
        } else {
            Stage::Branching
        };

        if !self.open.is_empty() && !self.is_unbounded() {
            let found = self
                .search
                .improve(self.best.as_deref(), self.lead.take(), deadline);
            self.keep(found, deadline);
        }
    }

    fn branch(&mut self, deadline: Deadline) {
        let width = (1 + self.nodes / 100).min(WIDEST_ROUND) as usize;
        let budget = (1 + self.nodes / 8).min(MOST_NODES_PER_SUBTREE);
        let first = self.open.len().saturating_sub(width);
        if self.open.len() * self.open[0].parent.region.bytes() < OPEN_BYTES {
            self.open
                .select_nth_unstable_by(first, |a, b| b.estimate.total_cmp(&a.estimate));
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
                        found.as_ref().or(self.best.as_deref()),
                        self.lead.take(),
                        deadline,
                    )
                    .or(found);
            }
            found
        };
        let (reports, found) = rayon::join(explore, search);
        self.keep(found, deadline);
        reports.into_iter().for_each(|report| self.merge(report));
    }

    /// The work that local search may have done by now. It gets little while the tree can hope to
    /// close.
    fn search_allowance(&self) -> u64 {
        let per_node = self.work / self.lps.max(1);
        let share = if per_node <= COSTLY_LP {
            0.07
        } else if self.relaxation.model.has_few_blends() {
            0.25
        } else {
            4.0
        };
        (share * self.work as f64) as u64
    }

    /// Takes a flow of the local search, if it is better.
    fn keep(&mut self, found: Option<Feasible>, deadline: Deadline) {
        let problem = self.relaxation.model.problem;
        let vouch = |found| vouched(problem, found, self.best.as_deref(), self.gap, deadline);
        if let Some(better) = found.and_then(vouch) {
            self.best = Some(Arc::new(better));
        }
    }

    fn merge(&mut self, report: Report) {
        if let Some(better) = report.best.filter(|found| found.cost < self.cost()) {
            self.best = Some(Arc::new(better));
        }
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
