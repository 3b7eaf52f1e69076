//! Branch and bound on one connected network, a round at a time.
//!
//! Beside each round of subtrees runs a fixed amount of local search. Effort is counted in work, not
//! in seconds, so no answer depends on the machine unless a time limit cuts it short.

use super::bounding::relaxation::{Relaxation, Solver};
use super::explorer::{Explorer, Report};
use super::findings::Findings;
use super::formulation::model::Model;
use super::local_search::LocalSearch;
use super::open_box::OpenBox;
use super::proof::{Outline, Prover};
use super::pseudo_costs::PseudoCosts;
use super::watch::Watch;
use crate::deadline::Deadline;
use crate::lp::exact::metered;
use crate::solve::Effort;
use crate::solve::gap::Gap;
use crate::solve::rounds::{self, Workers};

/// Of the time that is left, the most that a large network's first descent may take, and then its first LP.
const FIRST_DESCENT_SHARE: f64 = 0.6;
const ROOT_SHARE: f64 = 0.3;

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
        findings: &Findings,
        deadline: Deadline,
    ) -> Vec<(u64, Report)> {
        let explore = |solver: &mut Solver, root: OpenBox| {
            let explorer = Explorer {
                relaxation: self.relaxation,
                watch: self.watch,
                prover: self.prover,
                solver,
                deadline,
                pseudo_costs: self.pseudo_costs.clone(),
                report: Report::new(findings.clone()),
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
    pub findings: Findings,
    /// The work at which the tree settles for its approximate flow.
    patience: Option<u64>,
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
        let mut tree = Self {
            model,
            effort: model.problem.effort,
            subtrees: Subtrees {
                relaxation,
                watch,
                prover,
                pseudo_costs: PseudoCosts::new(model),
                solvers: Workers::new(),
            },
            outline: Outline::new(prover),
            stage: Stage::Root,
            open: Vec::new(),
            abandoned: f64::INFINITY,
            search: LocalSearch::new(model),
            relaxed_flow: None,
            findings: Findings::new(model.problem, gap),
            patience: None,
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

    /// One scaled unit of cost, in which all others here are.
    pub fn cost_unit(&self) -> f64 {
        self.model.problem.units.cost_unit()
    }

    pub fn cost(&self) -> f64 {
        self.findings.cost()
    }

    /// No feasible flow costs less.
    pub fn bound(&self) -> f64 {
        rounds::bound(&self.open, self.abandoned).min(self.findings.cutoff())
    }

    pub fn is_proved(&self) -> bool {
        self.bound() >= self.findings.cutoff()
    }

    /// Whether a flow within the tolerance is within the gap of the bound, though no exact flow is.
    pub fn is_nearly_proved(&self) -> bool {
        let approximate = self.findings.approximate();
        approximate.is_some_and(|found| self.bound() >= self.findings.gap.cutoff(found.cost))
    }

    pub fn has_ended(&self) -> bool {
        self.open.is_empty() || self.patience.is_some_and(|most| self.work() >= most)
    }

    pub fn is_unbounded(&self) -> bool {
        self.cost() == f64::NEG_INFINITY
    }

    /// Starts again with the best flow kept, unless the gap is as small as `absolute` already.
    pub fn narrow_gap(&mut self, absolute: f64) {
        if self.findings.gap.allowed(self.cost()) > absolute {
            self.findings.gap = Gap {
                relative: 0.0,
                absolute,
            };
            self.end_proof();
            self.plant();
        }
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
            Stage::Searching => self.search.improve(&mut self.findings, None, 1.0, deadline),
        }
        let cutoff = self.findings.cutoff();
        let beaten = self.open.extract_if(.., |node| node.bound >= cutoff);
        beaten.for_each(|node| self.outline.close(&node));
        if self.findings.approximate().is_some() {
            self.findings.refute_below(self.bound());
        }
        // More work may yet refute the approximate flow or repair it. If all flows are irrational, it never will.
        let patience = || {
            self.patience
                .unwrap_or(2 * self.work() + self.effort.patience)
        };
        self.patience = self.is_nearly_proved().then(patience);
    }

    fn solve_root(&mut self, deadline: Deadline) {
        let is_large = self.model.problem.is_large();
        if is_large && self.effort.local_search {
            // The first LP of a large network takes long, so flows are looked for before it.
            self.search.first_flow(&mut self.findings, deadline);
            self.search
                .improve(&mut self.findings, None, FIRST_DESCENT_SHARE, deadline);
        }
        let share = deadline.share(if is_large { ROOT_SHARE } else { 1.0 });
        if deadline.passed() {
            return;
        }
        let root = std::mem::take(&mut self.open);
        let reports = self.subtrees.explore(root, 1, false, &self.findings, share);
        reports.into_iter().for_each(|report| self.merge(report));
        self.stage = if share.passed() && self.effort.local_search {
            Stage::Searching
        } else {
            Stage::Branching
        };
        if !self.open.is_empty() && self.effort.local_search {
            let relaxed = self.relaxed_flow.take();
            self.search
                .improve(&mut self.findings, relaxed, 1.0, deadline);
        }
    }

    fn branch(&mut self, deadline: Deadline) {
        let width = (1 + self.nodes / 100).min(self.effort.widest_round) as usize;
        let budget = (1 + self.nodes / 8).min(self.effort.nodes_per_subtree);
        let taken = rounds::take(&mut self.open, width);
        let allowance = self.search_allowance();
        let explore = || {
            self.subtrees
                .explore(taken, budget, true, &self.findings, deadline)
        };
        let search = || {
            let mut found = self.findings.clone();
            while self.search.work() < allowance
                && found.cost() > f64::NEG_INFINITY
                && !deadline.passed()
            {
                self.search
                    .improve(&mut found, self.relaxed_flow.take(), 1.0, deadline);
            }
            found
        };
        let (reports, found) = rayon::join(explore, search);
        self.findings.merge(found);
        reports.into_iter().for_each(|report| self.merge(report));
    }

    /// The work that local search may have done by now. Only the tree's work in floats counts: a costly LP
    /// in rationals is no sign that it cannot close.
    fn search_allowance(&self) -> u64 {
        let per_node = self.work / self.lps.max(1);
        let share = if !self.effort.local_search {
            0.0
        } else if per_node <= self.effort.costly_lp || self.model.has_few_blends() {
            // With few blends, even a costly tree is small.
            self.effort.search_share
        } else {
            self.effort.costly_search_share
        };
        (share * self.work as f64) as u64
    }

    fn merge(&mut self, (name, mut report): (u64, Report)) {
        self.outline.graft(name, report.log, &mut report.open);
        self.findings.merge(report.findings);
        self.open.extend(report.open);
        self.abandoned = self.abandoned.min(report.abandoned);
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
