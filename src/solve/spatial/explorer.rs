//! Depth-first exploration of one subtree.

use std::sync::Arc;

use super::branch::{self, Candidate, Choice, History, Observation, Split};
use super::problem::Feasible;
use super::relaxation::{Region, Relaxation, Solver};
use super::settle::{Settled, settle};
use super::tighten::{Empty, Narrowing};
use super::tree::Gap;
use crate::lp::program::Range;
use crate::lp::simplex::End;
use crate::model::Deadline;

/// Flows below this, in scaled units, are the simplex's rounding.
pub const TRACE: f64 = 1e-10;
/// Rational LPs of larger networks would take too long.
const MOST_EXACT_ROUTES: usize = 2_000;
/// A variable's history is trusted after this many splits.
const RELIABLE_TRIALS: u32 = 4;
const MOST_TRIALS_PER_NODE: usize = 8;
/// A node is given up, with its bound kept, at this depth.
const DEEPEST: usize = 2_000;

/// A box whose LP has been solved.
#[derive(Clone)]
pub struct Solved {
    pub region: Region,
    /// The limits that the box meets by choice.
    met: Vec<Choice>,
    pub bound: f64,
    depth: usize,
}

/// A box that waits: `parent` with more ranges imposed.
#[derive(Clone)]
pub struct Node {
    pub parent: Arc<Solved>,
    imposed: Vec<(usize, Range)>,
    origin: Option<(Candidate, usize)>,
    /// No flow of the box costs less.
    pub bound: f64,
}

impl Node {
    pub fn root(ranges: Vec<Range>) -> Self {
        let imposed = ranges.iter().copied().enumerate().collect();
        let bound = f64::NEG_INFINITY;
        let parent = Arc::new(Solved {
            region: Region::new(ranges),
            met: Vec::new(),
            bound,
            depth: 0,
        });
        Self {
            parent,
            imposed,
            origin: None,
            bound,
        }
    }

    /// The box itself, to be solved again.
    fn again(solved: Solved) -> Self {
        Self {
            bound: solved.bound,
            parent: Arc::new(solved),
            imposed: Vec::new(),
            origin: None,
        }
    }
}

#[derive(Default)]
pub struct Report {
    /// A flow that is better than the one the exploration began with.
    pub best: Option<Feasible>,
    pub unbounded: bool,
    pub open: Vec<Node>,
    /// The bounds of the boxes that could not be split.
    pub abandoned: Vec<f64>,
    pub observations: Vec<Observation>,
    /// The arcs of the last relaxed optimum, from which to search locally.
    pub lead: Option<Vec<f64>>,
    pub nodes: u64,
    pub lps: u64,
    pub work: u64,
}

pub struct Explorer<'a> {
    relaxation: &'a Relaxation<'a>,
    solver: Solver<'a>,
    gap: Gap,
    deadline: Deadline<'a>,
    history: History,
    best_cost: f64,
    report: Report,
}

impl<'a> Explorer<'a> {
    pub fn new(
        relaxation: &'a Relaxation<'a>,
        gap: Gap,
        history: History,
        best_cost: f64,
        deadline: Deadline<'a>,
    ) -> Self {
        Self {
            relaxation,
            solver: Solver::new(relaxation),
            gap,
            deadline,
            history,
            best_cost,
            report: Report::default(),
        }
    }

    /// Explores below `root` for at most `budget` nodes. With `may_split` false, only solves it.
    pub fn explore(mut self, root: Node, budget: u64, may_split: bool) -> Report {
        let mut stack = vec![root];
        while self.report.nodes < budget
            && !self.report.unbounded
            && let Some(node) = stack.pop()
        {
            if node.bound >= self.cutoff() {
                continue;
            }
            self.report.nodes += 1;
            if let Some((solved, end)) = self.solve(&node) {
                if may_split && !self.deadline.passed() {
                    stack.extend(self.split(solved, end));
                } else {
                    stack.push(Node::again(solved));
                    break;
                }
            }
        }
        self.report.open = stack;
        self.report.lps += self.solver.lps;
        self.report.work = self.solver.simplex.work;
        self.report
    }

    fn cutoff(&self) -> f64 {
        self.gap.cutoff(self.best_cost)
    }

    /// `None` if the box holds no flow below the cutoff.
    fn solve(&mut self, node: &Node) -> Option<(Solved, End)> {
        let mut solved = Solved::clone(&node.parent);
        solved.depth += 1;
        solved.bound = node.bound;
        if let Some((
            Candidate {
                split: Split::Limit(choice),
                ..
            },
            0,
        )) = node.origin
        {
            solved.met.push(choice);
        }
        let end = self.bound(&mut solved, &node.imposed).ok();
        if let Some((candidate, side)) = node.origin {
            let reached = if end.is_some() {
                solved.bound
            } else {
                self.cutoff()
            };
            let gain = reached - node.parent.bound;
            if gain.is_finite() {
                let observation = Observation {
                    candidate,
                    side,
                    gain: gain.max(0.0),
                };
                self.history.record(observation);
                self.report.observations.push(observation);
            }
        }
        Some((solved, end?))
    }

    fn bound(&mut self, solved: &mut Solved, imposed: &[(usize, Range)]) -> Result<End, Empty> {
        let model = self.relaxation.model;
        let mut narrowing = Narrowing::new(&mut solved.region.ranges);
        for &(variable, range) in imposed {
            narrowing.impose(variable, range)?;
        }
        self.relaxation.propagator.propagate(&mut narrowing)?;
        let end = self
            .solver
            .solve(&mut solved.region, self.cutoff(), self.deadline);
        solved.bound = solved.bound.max(self.solver.safe.bound);
        if end == End::Optimal && solved.bound < self.cutoff() {
            let arcs = model
                .problem
                .cleaned(model.arcs(self.solver.simplex.point()), TRACE);
            self.consider(&arcs);
            self.report.lead = Some(arcs);
        }
        if solved.bound >= self.cutoff() {
            return Err(Empty);
        }
        if end == End::Optimal {
            let mut narrowing = Narrowing::new(&mut solved.region.ranges);
            narrowing.apply_slopes(&self.solver.safe, self.cutoff())?;
            self.relaxation.propagator.propagate(&mut narrowing)?;
        }
        Ok(end)
    }

    fn consider(&mut self, arcs: &[f64]) {
        if let Some(better) = self.relaxation.model.problem.feasible(arcs, self.best_cost) {
            self.best_cost = better.cost;
            self.report.best = Some(better);
        }
    }

    /// The children of a box that was just solved, the more promising one last.
    fn split(&mut self, mut solved: Solved, end: End) -> Vec<Node> {
        let model = self.relaxation.model;
        let estimate = self.solver.simplex.cost();
        let is_sharp = estimate < self.cutoff()
            && estimate - solved.bound < 0.5 * (self.cutoff() - solved.bound);
        let mut candidates = Vec::new();
        if end == End::Optimal && is_sharp {
            candidates = branch::candidates(
                model,
                &solved.region.ranges,
                &solved.met,
                self.solver.simplex.point(),
                TRACE,
            );
        }
        let is_reliable = !candidates.is_empty();
        if !is_reliable && model.route_variables.len() <= MOST_EXACT_ROUTES {
            candidates = self.settle(&mut solved);
        }
        if solved.bound >= self.cutoff() || self.report.unbounded {
            return Vec::new();
        }
        if candidates.is_empty() && self.deadline.passed() {
            return vec![Node::again(solved)];
        }
        if candidates.is_empty() {
            candidates.extend(branch::bisection(model, &solved.region.ranges));
        }
        if candidates.is_empty() || solved.depth > DEEPEST {
            self.report.abandoned.push(solved.bound);
            return Vec::new();
        }
        self.best_children(Arc::new(solved), candidates, is_reliable)
    }

    #[cold]
    fn settle(&mut self, solved: &mut Solved) -> Vec<Candidate> {
        let model = self.relaxation.model;
        self.report.lps += 1;

        match settle(model, &solved.region.ranges, &solved.met, self.deadline) {
            Ok(Settled::Bounded(bound, points)) => {
                solved.bound = solved.bound.max(bound);
                let mut candidates = Vec::new();
                for point in points {
                    self.consider(model.arcs(&point));
                    if candidates.is_empty() {
                        candidates = branch::candidates(
                            model,
                            &solved.region.ranges,
                            &solved.met,
                            &point,
                            0.0,
                        );
                    }
                }
                return candidates;
            }
            Ok(Settled::Unbounded) => self.report.unbounded = true,
            Err(_) => {}
        }
        Vec::new()
    }

    /// Reliability branching: candidates with too little history are tried by solving their
    /// children.
    fn best_children(
        &mut self,
        parent: Arc<Solved>,
        candidates: Vec<Candidate>,
        may_try: bool,
    ) -> Vec<Node> {
        let expected = |candidate| {
            (
                branch::score(self.history.expected_gains(&candidate)),
                candidate,
            )
        };
        let mut ranked: Vec<(f64, Candidate)> = candidates.into_iter().map(expected).collect();
        ranked.sort_by(|a, b| b.0.total_cmp(&a.0));
        let may_try = may_try && ranked.len() > 1;
        let mut best = (f64::NEG_INFINITY, Vec::new());
        let mut trials = 0;
        for (expected, candidate) in ranked {
            let is_known = self.history.trials(&candidate) >= RELIABLE_TRIALS;
            let is_tried =
                may_try && !is_known && trials < MOST_TRIALS_PER_NODE && !self.deadline.passed();
            if !is_tried && expected <= best.0 {
                continue;
            }
            let mut children = self.children(&parent, candidate);
            let mut score = expected;
            if is_tried {
                trials += 1;
                children = children
                    .iter()
                    .filter_map(|child| Some(Node::again(self.solve(child)?.0)))
                    .collect();
                let [first, second] = &children[..] else {
                    return children;
                };
                score = branch::score([first.bound - parent.bound, second.bound - parent.bound]);
                children.sort_by(|a, b| b.bound.total_cmp(&a.bound));
            }
            if score > best.0 || best.1.is_empty() {
                best = (score, children);
            }
        }
        best.1
    }

    fn children(&self, parent: &Arc<Solved>, candidate: Candidate) -> Vec<Node> {
        let sides = candidate
            .children(self.relaxation.model, &parent.region.ranges)
            .into_iter()
            .enumerate();
        let child = |(side, imposed)| Node {
            parent: parent.clone(),
            imposed,
            origin: Some((candidate, side)),
            bound: parent.bound,
        };
        let mut children: Vec<Node> = sides.map(child).collect();
        let [first, second] = self.history.expected_gains(&candidate);
        if first < second {
            children.reverse();
        }
        children
    }
}
