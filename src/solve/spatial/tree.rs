//! Branch and bound on one connected network, a round at a time.
//!
//! Beside each round of subtrees runs a fixed amount of local search. Effort is counted in work, not
//! in seconds, so no answer depends on the machine unless a time limit cuts it short.

use super::bounding::relaxation::{Relaxation, Solver};
use super::explorer::{Explorer, Report};
use super::formulation::flows::Feasible;
use super::formulation::model::Model;
use super::heuristics::local_search::LocalSearch;
use super::heuristics::restrict;
use super::heuristics::vouch::{Demands, vouched};
use super::open_box::OpenBox;
use super::proof::{Outline, Prover};
use super::pseudo_costs::PseudoCosts;
use super::watch::Watch;
use crate::deadline::Deadline;
use crate::lp::exact::metered;
use crate::model::Flow;
use crate::solve::Effort;
use crate::solve::gap::Gap;
use crate::solve::rounds::{self, Workers};

#[derive(Clone, Copy, PartialEq)]
enum Stage {
    Root,
    Branching,
    /// The root's LP did not end within its share of the time, so only local search goes on.
    Searching,
}

/// What the exploration of any subtree starts from.
struct Subtrees<'a> {
    relaxation: &'a Relaxation<'a>,
    watch: &'a Watch<'a>,
    prover: Option<&'a Prover<'a>>,
    demands: Demands,
    pseudo_costs: PseudoCosts,
    solvers: Workers<Solver<'a>>,
}

impl Subtrees<'_> {
    /// See [`Explorer::explore`]. Each report comes with the name of its root.
    fn explore(
        &self,
        roots: Vec<OpenBox>,
        budget: u64,
        may_split: bool,
        incumbent: Option<&Feasible>,
        deadline: Deadline,
    ) -> Vec<(u64, Report)> {
        let explore = |solver: &mut Solver, root: OpenBox| {
            let explorer = Explorer {
                relaxation: self.relaxation,
                watch: self.watch,
                prover: self.prover,
                solver,
                demands: self.demands,
                deadline,
                pseudo_costs: self.pseudo_costs.clone(),
                incumbent,
                report: Report::default(),
            };
            let name = root.name;
            let (report, exact_work) = metered(|| explorer.explore(root, budget, may_split));
            (
                name,
                Report {
                    exact_work,
                    ..report
                },
            )
        };
        self.solvers
            .explore(roots, || Solver::new(self.relaxation), explore)
    }
}

pub struct Tree<'a> {
    model: &'a Model<'a>,
    effort: &'a Effort,
    subtrees: Subtrees<'a>,
    outline: Outline<'a>,
    stage: Stage,
    open: Vec<OpenBox>,
    /// The least bound of the boxes that were given up.
    abandoned: f64,
    search: LocalSearch<'a>,
    relaxed_flow: Option<Vec<f64>>,
    pub best: Option<Feasible>,
    nodes: u64,
    lps: u64,
    /// In floats, and in rationals.
    work: u64,
    exact_work: u64,
}

impl<'a> Tree<'a> {
    pub fn new(
        relaxation: &'a Relaxation<'a>,
        gap: Gap,
        watch: &'a Watch<'a>,
        prover: Option<&'a Prover<'a>>,
    ) -> Self {
        let model = relaxation.model;
        let nothing = vec![0.0; model.problem.arcs.costs.len()];
        let nothing = model.problem.feasible(&nothing, f64::INFINITY);
        let mut tree = Self {
            model,
            effort: model.problem.effort,
            subtrees: Subtrees {
                relaxation,
                watch,
                prover,
                demands: Demands {
                    gap,
                    exact_only: false,
                },
                pseudo_costs: PseudoCosts::new(model),
                solvers: Workers::new(),
            },
            outline: Outline::new(prover),
            stage: Stage::Root,
            open: Vec::new(),
            abandoned: f64::INFINITY,
            search: LocalSearch::new(model.problem),
            relaxed_flow: None,
            best: nothing.filter(|_| !model.problem.network.has_minimum_flows()),
            nodes: 0,
            lps: 0,
            work: 0,
            exact_work: 0,
        };
        tree.plant();
        tree
    }

    fn plant(&mut self) {
        let mut root = OpenBox::root(self.model.linear.ranges.clone());
        self.outline.plant(&mut root);
        self.open = vec![root];
        self.abandoned = f64::INFINITY;
        self.stage = Stage::Root;
    }

    /// Ends the certificate's tree with the bounds that the open boxes have.
    pub fn end_proof(&self) {
        self.open.iter().for_each(|node| self.outline.close(node));
    }

    pub fn cost(&self) -> f64 {
        self.best.as_ref().map_or(f64::INFINITY, |best| best.cost)
    }

    /// No feasible flow costs less.
    pub fn bound(&self) -> f64 {
        let unproved = rounds::bound(&self.open, self.abandoned);
        unproved.min(self.gap().cutoff(self.cost()))
    }

    fn gap(&self) -> Gap {
        self.subtrees.demands.gap
    }

    pub fn allowed_gap(&self) -> f64 {
        self.gap().allowed(self.cost())
    }

    pub fn is_proved(&self) -> bool {
        self.bound() >= self.gap().cutoff(self.cost())
    }

    pub fn is_exhausted(&self) -> bool {
        self.open.is_empty()
    }

    pub fn is_unbounded(&self) -> bool {
        self.best.as_ref().is_some_and(Feasible::is_unbounded)
    }

    /// Starts again with the best flow kept, unless the gap is as small as `absolute` already.
    pub fn narrow_gap(&mut self, absolute: f64) {
        if self.gap().allowed(self.cost()) > absolute {
            self.subtrees.demands.gap = Gap {
                relative: 0.0,
                absolute,
            };
            self.end_proof();
            self.plant();
        }
    }

    /// A new tree of the same part that takes only exact flows, and writes no certificate.
    pub fn exact_twin(&self) -> Self {
        let own = &self.subtrees;
        let mut twin = Self::new(own.relaxation, self.gap(), own.watch, None);
        twin.subtrees.demands.exact_only = true;
        twin
    }

    /// Takes the `twin`'s flow and boxes in place of its own, and from now on only exact flows. The twin's steps
    /// are in no certificate, so a tree that writes one starts again.
    pub fn go_on_from(&mut self, twin: Self) {
        self.best = twin.best;
        self.subtrees.demands.exact_only = true;
        if self.subtrees.prover.is_some() {
            return self.plant();
        }
        self.open = twin.open;
        self.abandoned = twin.abandoned;
        self.stage = twin.stage;
    }

    pub fn count_lps_of(&mut self, twin: &Self) {
        self.lps += twin.lps();
    }

    pub fn lps(&self) -> u64 {
        self.lps + self.search.lps
    }

    pub fn work(&self) -> u64 {
        self.work + self.exact_work + self.search.work()
    }

    pub fn advance(&mut self, deadline: Deadline) {
        match self.stage {
            Stage::Root => self.solve_root(deadline),
            Stage::Branching => self.branch(deadline),
            Stage::Searching => {
                let found = self.search.improve(self.best.as_ref(), None, deadline);
                self.keep(found, deadline);
            }
        }
        let cutoff = self.gap().cutoff(self.cost());
        let beaten = self.open.extract_if(.., |node| node.bound >= cutoff);
        beaten.for_each(|node| self.outline.close(&node));
    }

    fn solve_root(&mut self, deadline: Deadline) {
        let is_large = self.model.problem.is_large();
        if is_large && self.effort.local_search {
            // The first LP of a large network takes long, so flows are looked for before it.
            let found = self.search.first_flow(deadline);
            self.keep(found, deadline);
            let best = self.best.as_ref().filter(|best| !best.is_unbounded());
            let found =
                self.search
                    .improve(best, None, deadline.share(self.effort.first_descent_share));
            self.keep(found, deadline);
        }
        let share = deadline.share(if is_large {
            self.effort.root_share
        } else {
            1.0
        });
        if deadline.passed() {
            return;
        }
        let root = std::mem::take(&mut self.open);
        let reports = self
            .subtrees
            .explore(root, 1, false, self.best.as_ref(), share);
        reports.into_iter().for_each(|report| self.merge(report));
        self.stage = if share.passed() && self.effort.local_search {
            Stage::Searching
        } else {
            Stage::Branching
        };

        if !self.open.is_empty() && !self.is_unbounded() && self.effort.local_search {
            let found = self
                .search
                .improve(self.best.as_ref(), self.relaxed_flow.take(), deadline);
            self.keep(found, deadline);
        }
    }

    fn branch(&mut self, deadline: Deadline) {
        let width = (1 + self.nodes / 100).min(self.effort.widest_round) as usize;
        let budget = (1 + self.nodes / 8).min(self.effort.nodes_per_subtree);
        let taken = rounds::take(&mut self.open, width);
        let allowance = self.search_allowance();
        let explore = || {
            self.subtrees
                .explore(taken, budget, true, self.best.as_ref(), deadline)
        };
        let search = || {
            let mut found: Option<Feasible> = None;
            while self.search.work() < allowance && !deadline.passed() {
                found = self
                    .search
                    .improve(
                        found.as_ref().or(self.best.as_ref()),
                        self.relaxed_flow.take(),
                        deadline,
                    )
                    .or(found);
            }
            found
        };
        let (reports, found) = rayon::join(explore, search);
        self.keep_or_charge(found, deadline);
        reports.into_iter().for_each(|report| self.merge(report));
    }

    /// Local search finds a flow that only looks feasible again and again, and each time it takes LPs in
    /// rationals to refuse it. So these count as the search's work.
    fn keep_or_charge(&mut self, found: Option<Feasible>, deadline: Deadline) {
        match self.vouch_for(found, deadline) {
            (None, work) => self.search.charge(work),
            (better, work) => {
                self.best = better;
                self.exact_work += work;
            }
        }
    }

    /// The work that local search may have done by now. Only the tree's work in floats counts: a costly LP
    /// in rationals is no sign that it cannot close.
    fn search_allowance(&self) -> u64 {
        let per_node = self.work / self.lps.max(1);
        let share = if !self.effort.local_search {
            0.0
        } else if per_node <= self.effort.costly_lp {
            self.effort.search_share
        } else if self.model.has_few_blends() {
            self.effort.few_blends_search_share
        } else {
            self.effort.costly_search_share
        };
        (share * self.work as f64) as u64
    }

    /// Looks for a better flow with the blends or the splits of the stretched `flow`, in any amounts.
    pub fn try_blends_of(&mut self, flow: &Flow, deadline: Deadline) {
        let problem = self.model.problem;
        let enough = restrict::enough_to_close(self.bound(), self.gap());
        let (found, work) =
            metered(|| restrict::best_like_stretched(problem, flow, enough, deadline));
        self.exact_work += work;
        self.keep(found.ok().flatten(), deadline);
    }

    /// Takes a flow that was found beside the tree, if it is better.
    fn keep(&mut self, found: Option<Feasible>, deadline: Deadline) {
        let (better, work) = self.vouch_for(found, deadline);
        self.exact_work += work;
        self.best = better.or(self.best.take());
    }

    /// See [`vouched`]. Also returns the work of its LPs in rationals.
    fn vouch_for(&self, found: Option<Feasible>, deadline: Deadline) -> (Option<Feasible>, u64) {
        let (problem, demands) = (self.model.problem, self.subtrees.demands);
        metered(|| vouched(problem, found?, self.best.as_ref(), demands, deadline))
    }

    fn merge(&mut self, (name, mut report): (u64, Report)) {
        self.outline.graft(name, report.log, &mut report.open);
        if let Some(better) = report.best.filter(|found| found.cost < self.cost()) {
            self.best = Some(better);
        }
        self.open.extend(report.open);
        self.abandoned = report.abandoned.into_iter().fold(self.abandoned, f64::min);
        report
            .observations
            .into_iter()
            .for_each(|observation| self.subtrees.pseudo_costs.record(observation));
        self.relaxed_flow = report.relaxed_flow.or(self.relaxed_flow.take());
        self.nodes += report.nodes;
        self.lps += report.lps;
        self.work += report.work;
        self.exact_work += report.exact_work;
    }
}
