//! Depth-first exploration of one subtree: tighten each box, bound it, and split it.

mod ladder;
mod slanting;
mod splitting;

use super::bounding::relaxation::{Region, Relaxation, Solver};
use super::bounding::tighten::{Empty, Narrowing};
use super::findings::Findings;
use super::formulation::flows::TRACE;
use super::open_box::{OpenBox, SolvedBox};
use super::proof::{Log, Prover};
use super::pseudo_costs::{Observation, PseudoCosts};
use super::watch::Watch;
use crate::deadline::Deadline;
use crate::lp::sparse::{LpStatus, Range};
use crate::solve::Effort;

pub struct Report {
    pub findings: Findings,
    pub open: Vec<OpenBox>,
    /// The least bound of the boxes that were given up.
    pub abandoned: f64,
    pub observations: Vec<Observation>,
    /// The arcs of the last relaxed optimum, from which to search locally.
    pub relaxed_flow: Option<Vec<f64>>,
    pub log: Log,
    pub nodes: u64,
    pub lps: u64,
    /// In floats, and in rationals.
    pub work: u64,
    pub exact_work: u64,
}

impl Report {
    pub fn new(findings: Findings) -> Self {
        Self {
            findings,
            open: Vec::new(),
            abandoned: f64::INFINITY,
            observations: Vec::new(),
            relaxed_flow: None,
            log: Log::default(),
            nodes: 0,
            lps: 0,
            work: 0,
            exact_work: 0,
        }
    }
}

pub struct Explorer<'a, 'model> {
    pub relaxation: &'a Relaxation<'a>,
    pub watch: &'a Watch<'a>,
    pub prover: Option<&'a Prover<'a>>,
    pub solver: &'a mut Solver<'model>,
    pub deadline: Deadline<'a>,
    pub pseudo_costs: PseudoCosts,
    pub report: Report,
}

impl Explorer<'_, '_> {
    /// Explores below `root` for at most `budget` nodes. With `may_split` false, only solves it.
    pub fn explore(mut self, root: OpenBox, budget: u64, may_split: bool) -> Report {
        let root_bound = root.bound;
        let mut stack = vec![root];
        while self.report.nodes < budget
            && let Some(node) = stack.pop()
        {
            if node.bound >= self.cutoff() {
                self.close();
                continue;
            }
            self.report.nodes += 1;
            let children = match self.solve(&node) {
                None => Vec::new(),
                Some((solved, end))
                    if may_split
                        && !self.can_wait(&solved, root_bound)
                        && !self.deadline.passed() =>
                {
                    self.split(solved, end)
                }
                Some((solved, _)) => {
                    stack.push(OpenBox::again(solved));
                    break;
                }
            };
            if children.is_empty() {
                self.close();
            }
            stack.extend(children);
        }
        self.report.open = stack;
        self.report.lps += std::mem::take(&mut self.solver.lps);
        self.report.work += std::mem::take(&mut self.solver.simplex.work);
        self.report
    }

    /// Writes to the certificate, if there is one.
    fn log(&mut self, write: impl FnOnce(&Prover, &mut Log)) {
        if let Some(prover) = self.prover {
            write(prover, &mut self.report.log);
        }
    }

    fn close(&mut self) {
        self.log(|_, log| log.close());
    }

    fn effort(&self) -> &Effort {
        self.relaxation.model.problem.effort
    }

    fn cutoff(&self) -> f64 {
        self.report.findings.cutoff()
    }

    /// Whether an approximate flow would close the box, but not the subtree's root. Others then come first.
    fn can_wait(&self, solved: &SolvedBox, root_bound: f64) -> bool {
        let target = self.report.findings.target(root_bound);
        target < self.cutoff() && solved.bound >= target
    }

    /// `None` if the box holds no flow below the cutoff.
    fn solve(&mut self, node: &OpenBox) -> Option<(SolvedBox, LpStatus)> {
        let mut solved = SolvedBox::clone(&node.parent);
        solved.path.depth += 1;
        solved.bound = node.bound;
        if let Some((candidate, side)) = node.origin {
            solved.path.follow(candidate, side);
        }
        self.log(|_, log| log.append(&node.prelude));
        let end = self.bound(&mut solved, &node.imposed).ok();
        let reached = end.map_or(self.cutoff(), |_| solved.estimate);
        let gain = reached - node.parent.estimate;
        if let Some((candidate, side)) = node.origin.filter(|_| gain.is_finite()) {
            let room = self.report.findings.target(node.parent.estimate) - node.parent.estimate;
            solved.path.has_stalled = gain < self.effort().least_split_gain * room;
            let observation = Observation {
                candidate,
                side,
                gain: gain.max(0.0),
            };
            self.pseudo_costs.record(observation);
            self.report.observations.push(observation);
        }
        Some((solved, end?))
    }

    fn bound(
        &mut self,
        solved: &mut SolvedBox,
        imposed: &[(usize, Range)],
    ) -> Result<LpStatus, Empty> {
        let model = self.relaxation.model;
        let mut narrowing = Narrowing::new(&mut solved.region.ranges);
        for &(variable, range) in imposed {
            let imposed = narrowing.impose(variable, range);
            imposed
                .inspect_err(|Empty| self.log(|prover, log| prover.log_crossed(log, variable)))?;
        }
        let changed = narrowing.changed;
        self.propagate(&mut solved.region, changed)?;
        if model.problem.is_large() && self.deadline.passed() {
            return Ok(LpStatus::Stopped);
        }
        let end = self
            .solver
            .solve(&mut solved.region, self.cutoff(), self.deadline);
        if let Some(prover) = self
            .prover
            .filter(|_| self.solver.safe.bound > solved.bound)
        {
            prover.log_lp(&mut self.report.log, self.solver, &solved.region);
        }
        solved.bound = solved.bound.max(self.solver.safe.bound);
        solved.estimate = solved.bound.max(self.solver.estimate);
        if let Some(known) = self.watch.within(&solved.region) {
            known.check_lp(self.solver.program(), &self.solver.safe);
            known.check_bound(solved.bound, "a box's bound");
        }
        if end == LpStatus::Optimal && solved.estimate < self.cutoff() {
            let arcs = model
                .problem
                .cleaned(model.arcs(self.solver.simplex.point()), TRACE);
            let findings = &mut self.report.findings;
            if let Some(hint) = model.problem.hint(&arcs, findings.cost()) {
                findings.offer(model, &hint, self.deadline);
            }
            self.report.relaxed_flow = Some(arcs);
        }
        if solved.bound >= self.cutoff() {
            return Err(Empty);
        }
        if end == LpStatus::Optimal && self.effort().reduced_cost_tightening {
            let mut narrowing = Narrowing::new(&mut solved.region.ranges);
            narrowing.apply_slopes(&self.solver.safe, self.cutoff())?;
            let changed = narrowing.changed;
            self.propagate(&mut solved.region, changed)?;
        }
        Ok(end)
    }

    /// Narrows the `region` by what follows from the `changed` variables.
    fn propagate(&mut self, region: &mut Region, changed: Vec<usize>) -> Result<(), Empty> {
        let known = self.watch.within(region);
        let ranges = &mut region.ranges;
        let mut narrowing = Narrowing { ranges, changed };
        let outcome = match self.prover {
            Some(prover) => prover.propagate(&mut self.report.log, &mut narrowing),
            None => self.relaxation.propagator.propagate(&mut narrowing),
        };
        if let Some(known) = known {
            known.check_ranges(outcome.is_ok().then_some(narrowing.ranges), "propagation");
        }
        outcome
    }
}
