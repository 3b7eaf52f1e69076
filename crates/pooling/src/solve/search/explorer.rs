//! Depth-first exploration of one subtree, with each child warm-started from its parent's tableau.

use super::branch::Brancher;
use super::offer::Offer;
use super::pass::{Pass, Trust};
use super::proof::{self, PLAIN_LEAF, Shortest};
use super::subproblem::{Split, Subproblem};
use crate::bits;
use crate::deadline::TimedOut;
use crate::lp::exact::{Exact, one_pool};
use crate::lp::kernel::{BlendData, Kernel, MANY_INPUTS, SetSolver, Stop, Tableau};
use crate::solve::incumbent::{Incumbent, Pruning, cost_of};

/// An output set, with the value of its LP and an estimate of that LP's total flow.
#[derive(Clone, Debug)]
pub struct Candidate {
    pub cost: f64,
    pub outputs: Vec<u64>,
    pub total: f64,
    /// See [`SetSolver::inner_flows`].
    pub inner_flows: Vec<f64>,
}

#[derive(Default)]
pub struct Report {
    /// Better than the cost that the exploration began with.
    pub best: Option<Candidate>,
    /// The last is the one that `proof` is about next.
    pub open: Vec<Subproblem>,
    pub lps: u64,
    pub proof: String,
}

pub struct Explorer<'a> {
    pass: &'a Pass<'a>,
    data: &'a BlendData<'a>,
    kernel: Kernel<'a>,
    offer: Offer<'a>,
    brancher: Brancher<'a>,
    /// The path's open nodes, each with its parent's tableau. Entries are reused, so a node
    /// allocates nothing.
    stack: Vec<(Subproblem, Tableau)>,
    /// For the LPs of candidate output sets.
    sets: SetSolver<'a>,
    best_cost: f64,
    report: Report,
}

impl<'a> Explorer<'a> {
    pub fn new(pass: &'a Pass<'a>) -> Self {
        let data = pass.data;
        Self {
            pass,
            data,
            kernel: Kernel::new(data, pass.job.deadline),
            offer: Offer::new(data, pass.order),
            brancher: Brancher::new(data),
            stack: vec![(Subproblem::root(&data.pool.slabs), Tableau::new(data))],
            sets: SetSolver::new(data, pass.job.deadline),
            best_cost: f64::INFINITY,
            report: Report::default(),
        }
    }

    /// Explores below `root` for at most `budget` nodes. The result does not depend on earlier
    /// calls.
    pub fn explore(&mut self, root: Subproblem, best_cost: f64, budget: u64) -> Report {
        let has_bound = root.bound > f64::NEG_INFINITY;
        self.best_cost = best_cost;
        self.stack[0].0 = root;
        let slow_nodes = self.data.outputs.len() > 1000 || self.data.m >= MANY_INPUTS;
        let mut height = 1;
        for step in 0..budget {
            // Even with no time at all, the root gives a bound.
            let looks_at_clock = (has_bound || step > 0) && (step % 8 == 0 || slow_nodes);
            if height == 0 || looks_at_clock && self.pass.job.deadline.passed() {
                break;
            }
            match self.examine(height - 1, step > 0) {
                Ok(Some(split)) => {
                    self.split(height - 1, split);
                    height += 1;
                }
                Ok(None) => {
                    height -= 1;
                    if let Some(watch) = self.pass.watch {
                        watch.check_bound(&self.stack[height].0, self.cutoff(), "closing a node");
                    }
                    self.report.proof += &self.stack[height].0.witness;
                }
                Err(TimedOut) => break,
            }
        }
        self.report.open = self.stack[..height]
            .iter()
            .map(|(node, _)| node.clone())
            .collect();
        std::mem::take(&mut self.report)
    }

    fn cutoff(&self) -> f64 {
        self.pass.pruning.cutoff(self.best_cost)
    }

    fn is_proving(&self) -> bool {
        self.pass.job.proof.is_some()
    }

    fn split(&mut self, top: usize, split: Split) {
        if let Some(watch) = self.pass.watch {
            watch.check_split(&self.stack[top].0, split);
        }
        if self.is_proving() {
            proof::write_split(&mut self.report.proof, self.data.pool, split);
        }
        if self.stack.len() == top + 1 {
            self.stack.push(self.stack[top].clone());
        }
        let [(later, tableau), (next, copy), ..] = &mut self.stack[top..] else {
            unreachable!("pushed above")
        };
        next.copy_from(later);
        copy.copy_from(tableau);
        // The inside goes first: it leads to feasible flows.
        later.keep_outside(&self.data.pool.slabs, split);
        next.keep_inside(&self.data.pool.slabs, split);
    }

    /// Says how to split the node at `top`, or closes it and leaves the reason in its witness.
    fn examine(&mut self, top: usize, warm: bool) -> Result<Option<Split>, TimedOut> {
        if self.stack[top].0.bound >= self.cutoff() {
            return Ok(None);
        }
        let stop = self.bound(top, warm);
        let (node, tableau) = &self.stack[top];
        if let Some(watch) = self.pass.watch {
            watch.check_bound(node, node.bound, "a node's bound");
        }
        if node.bound >= self.cutoff() {
            return Ok(None);
        }
        if stop == Stop::Optimal && tableau.total_flow() > self.kernel.tolerance(tableau) {
            let split = self
                .brancher
                .choose(node, &self.offer, tableau, &self.kernel);
            self.try_satisfied_outputs(top)?;
            if self.stack[top].0.bound >= self.cutoff() {
                return Ok(None);
            }
            if split.is_some() {
                return Ok(split);
            }
        }
        self.settle_exactly(top)
    }

    /// Raises the bound of the node at `top` by its relaxation.
    fn bound(&mut self, top: usize, warm: bool) -> Stop {
        let cutoff = self.cutoff();
        let is_proving = self.is_proving();
        let (node, tableau) = &mut self.stack[top];
        self.report.lps += 1;
        if !self.offer.move_to(node) {
            node.bound = f64::INFINITY;
            node.witness
                .replace_range(.., if is_proving { PLAIN_LEAF } else { "" });
            return Stop::CutOff;
        }
        let stop = self
            .kernel
            .solve(&node.region, &self.offer.revenue, tableau, warm, cutoff);
        let mut bound = if stop == Stop::CutOff {
            cutoff
        } else {
            self.kernel.safe_bound(tableau)
        };
        let offered = self.offer.outputs();
        // The conflicts and the price, if their bound is the better one.
        let mut by_groups = None;
        let conflicts = self.pass.conflicts;
        if let Some(conflicts) = conflicts.filter(|_| stop == Stop::Optimal && bound < cutoff) {
            let price = self.kernel.marginal_price(tableau);
            let line = conflicts.line(self.data, offered, price, |_, _| {});
            let under_line = self.kernel.safe_bound_under(&line, tableau);
            by_groups = (under_line > bound).then_some((conflicts, price));
            bound = bound.max(under_line);
        }
        if bound > node.bound && is_proving {
            let witness = self.kernel.witness(tableau);
            let multipliers = witness.multipliers.iter();
            let multipliers = multipliers.map(|&(number, value)| (number, Shortest(value)));
            let groups = by_groups
                .map(|(members, price)| proof::groups_head(members, self.data, offered, price));
            let head = groups
                .as_deref()
                .unwrap_or(proof::leaf_head(witness.is_ray));
            proof::write_leaf(&mut node.witness, self.data.pool, head, multipliers);
        }
        node.bound = node.bound.max(bound);
        stop
    }

    /// Tries the LP of the outputs that the node's blend satisfies.
    fn try_satisfied_outputs(&mut self, top: usize) -> Result<(), TimedOut> {
        let cutoff = self.cutoff();
        let Some(outputs) =
            self.brancher
                .promising_outputs(&self.offer, &self.stack[top].1, &self.kernel, cutoff)
        else {
            return Ok(());
        };
        self.report.lps += 1;
        let bound = self.sets.solve(outputs);
        if bound >= cutoff {
            return Ok(());
        }
        if self.sets.is_cut_short() {
            return Err(TimedOut);
        }
        let found = Candidate {
            cost: self.sets.estimate(),
            outputs: outputs.to_vec(),
            total: self.sets.tableau.total_flow(),
            inner_flows: self.sets.inner_flows(),
        };
        let is_sharp = Pruning::EXACT.cutoff(found.cost) < bound;
        if self.pass.trust == Trust::Floats && is_sharp && found.cost < self.best_cost {
            self.keep(found);
            return Ok(());
        }
        self.try_exactly(found.outputs, found.total, found.inner_flows)
    }

    fn try_exactly(
        &mut self,
        outputs: Vec<u64>,
        total: f64,
        inner_flows: Vec<f64>,
    ) -> Result<(), TimedOut> {
        let mut exact = Incumbent::NONE;
        let deadline = self.pass.job.deadline;
        let solved = exact.try_outputs(self.data, &outputs, total, deadline);
        if solved.is_err() {
            exact.try_floats(self.data, &outputs, &inner_flows);
        }
        self.keep(Candidate {
            cost: exact.cost(),
            outputs,
            total,
            inner_flows,
        });
        solved
    }

    fn keep(&mut self, found: Candidate) {
        if found.cost < self.best_cost {
            self.best_cost = found.cost;
            self.report.best = Some(found);
        }
    }

    /// Where floating point can neither close nor split a node, its relaxation is solved in
    /// rationals.
    #[cold]
    fn settle_exactly(&mut self, top: usize) -> Result<Option<Split>, TimedOut> {
        let pool = self.data.pool;
        let (node, tableau) = &self.stack[top];
        let total = tableau.total_flow();
        let relaxed = one_pool::solve(
            pool,
            &node.region,
            self.offer.outputs(),
            total,
            self.pass.job.deadline,
        )?;
        if let Some(watch) = self.pass.watch {
            watch.check_bound(node, cost_of(&relaxed), "an exact bound");
        }
        if cost_of(&relaxed) < self.cutoff() {
            let mut served = self.offer.outputs().to_vec();
            if let Exact::Optimal(blend) = &relaxed {
                bits::retain(&mut served, |j| !blend.amounts[self.data.m + j].is_zero());
            }
            let mut needed = node.region.clone();
            bits::members(&served).for_each(|j| pool.slabs.impose(j, &mut needed));
            for (face, &depth) in needed
                .iter()
                .enumerate()
                .filter(|&(face, &depth)| depth > node.region[face])
            {
                if !matches!(&relaxed, Exact::Optimal(blend) if blend.satisfies(pool, face, depth))
                {
                    return Ok(Some(Split::Limit { face, depth }));
                }
            }
            self.try_exactly(served, total, Vec::new())?;
        }
        let (is_ray, multipliers) = match relaxed {
            Exact::Optimal(blend) => (false, blend.multipliers),
            Exact::Infeasible { multipliers } => (true, multipliers),
            Exact::Unbounded { .. } => (false, Vec::new()),
        };
        if self.is_proving() {
            let witness = &mut self.stack[top].0.witness;
            proof::write_leaf(witness, pool, proof::leaf_head(is_ray), multipliers);
        }
        Ok(None)
    }
}
