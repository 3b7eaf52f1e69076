//! Depth-first exploration of one subtree, with each child warm-started from its parent's tableau.

use super::branch::Brancher;
use super::node::{Node, Split};
use crate::lp::exact::Exact;
use crate::lp::{BlendData, Kernel, MANY_INPUTS, Stop, Tableau, exact_blend};
use crate::model::{Deadline, TimedOut, bits, to_f64};
use crate::solve::incumbent::{Incumbent, cutoff};

/// What it takes for a flow to become the incumbent.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Trust {
    Floats,
    Rationals,
}

/// An output set, with the value of its LP and an estimate of that LP's input flows.
#[derive(Clone, Debug)]
pub struct Candidate {
    pub cost: f64,
    pub outputs: Option<Vec<u64>>,
    pub flows: Vec<f64>,
}

impl Candidate {
    /// No flow at all, where that is feasible.
    pub fn initial(data: &BlendData) -> Self {
        let outputs =
            (!data.pool.network.has_minimum_flows()).then(|| bits::empty(data.outputs.len()));
        Self {
            cost: if outputs.is_some() {
                0.0
            } else {
                f64::INFINITY
            },
            outputs,
            flows: vec![0.0; data.m],
        }
    }
}

pub struct Report {
    pub best: Candidate,
    pub open: Vec<Node>,
    pub lps: u64,
}

pub struct Explorer<'a> {
    data: &'a BlendData<'a>,
    trust: Trust,
    deadline: Deadline,
    kernel: Kernel<'a>,
    brancher: Brancher<'a>,
    /// The path's open nodes, each with its parent's tableau. Entries are reused, so a node allocates nothing.
    stack: Vec<(Node, Tableau)>,
    /// For the LPs of candidate output sets.
    side: (Kernel<'a>, Tableau),
    best: Candidate,
    lps: u64,
}

impl<'a> Explorer<'a> {
    pub fn new(data: &'a BlendData<'a>, trust: Trust, deadline: Deadline) -> Self {
        let (kernel, brancher, side) = (
            Kernel::new(data, deadline),
            Brancher::new(data),
            (Kernel::new(data, deadline), Tableau::new(data)),
        );
        Self {
            data,
            trust,
            deadline,
            kernel,
            brancher,
            stack: Vec::new(),
            side,
            best: Candidate::initial(data),
            lps: 0,
        }
    }

    /// Explores below `root` for at most `budget` nodes.
    pub fn explore(&mut self, root: Node, best: Candidate, budget: u64) -> Report {
        (self.best, self.lps) = (best, 0);
        match self.stack.first_mut() {
            Some((node, _)) => *node = root,
            None => self.stack.push((root, Tableau::new(self.data))),
        }
        let slow_nodes = self.data.outputs.len() > 1000 || self.data.m >= MANY_INPUTS;
        let mut height = 1;
        for step in 0..budget {
            let is_root = self.stack[0].0.bound == f64::NEG_INFINITY && step == 0;
            if height == 0 || !is_root && (step % 8 == 0 || slow_nodes) && self.deadline.passed() {
                break;
            }
            match self.examine(height - 1, step > 0) {
                Ok(Some(split)) => {
                    self.split(height - 1, split);
                    height += 1;
                }
                Ok(None) => height -= 1,
                Err(TimedOut) => break,
            }
        }
        let open = self.stack[..height]
            .iter()
            .map(|(node, _)| node)
            .filter(|node| node.bound < cutoff(self.best.cost));
        Report {
            open: open.cloned().collect(),
            best: self.best.clone(),
            lps: self.lps,
        }
    }

    fn split(&mut self, top: usize, split: Split) {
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

    /// Closes the node at `top`, or says how to split it.
    fn examine(&mut self, top: usize, warm: bool) -> Result<Option<Split>, TimedOut> {
        let (node, tableau) = &mut self.stack[top];
        if node.bound >= cutoff(self.best.cost) {
            return Ok(None);
        }
        self.lps += 1;
        let stop = self.kernel.solve(
            &node.region,
            &node.offered,
            tableau,
            warm,
            cutoff(self.best.cost),
        );
        if stop == Stop::CutOff {
            return Ok(None);
        }
        node.bound = node.bound.max(self.kernel.safe_bound(tableau));
        if stop == Stop::Optimal && tableau.total_flow() > self.kernel.tolerance(tableau) {
            let estimate = self.brancher.observe(node, tableau, &self.kernel);
            if estimate < cutoff(self.best.cost) {
                self.try_satisfied_outputs()?;
            }
            let (node, tableau) = &self.stack[top];
            if node.bound >= cutoff(self.best.cost) {
                return Ok(None);
            }
            if let Some(split) = self.brancher.choose(tableau) {
                return Ok(Some(split));
            }
        }
        self.settle_exactly(top)
    }

    /// Tries the LP of the outputs that the node's blend satisfies.
    fn try_satisfied_outputs(&mut self) -> Result<(), TimedOut> {
        let (kernel, tableau) = &mut self.side;
        let outputs = self.brancher.satisfied();
        self.lps += 1;
        let (bound, estimate) = (kernel.solve_set(outputs, tableau), kernel.estimate(tableau));
        if bound >= cutoff(self.best.cost) {
            return Ok(());
        }
        let (outputs, flows) = (outputs.to_vec(), tableau.flows().to_vec());
        if self.trust == Trust::Floats && cutoff(estimate) < bound && estimate < self.best.cost {
            self.best = Candidate {
                cost: estimate,
                outputs: Some(outputs),
                flows,
            };
            return Ok(());
        }
        self.try_exactly(outputs, flows)
    }

    fn try_exactly(&mut self, outputs: Vec<u64>, flows: Vec<f64>) -> Result<(), TimedOut> {
        let mut exact = Incumbent::NONE;
        exact.try_outputs(self.data, &outputs, &flows, self.deadline)?;
        if exact.cost() < self.best.cost {
            self.best = Candidate {
                cost: exact.cost(),
                outputs: Some(outputs),
                flows,
            };
        }
        Ok(())
    }

    /// Where floating point can neither close nor split a node, its relaxation is solved in rationals.
    #[cold]
    fn settle_exactly(&mut self, top: usize) -> Result<Option<Split>, TimedOut> {
        let (pool, (node, tableau)) = (self.data.pool, &self.stack[top]);
        let relaxed = match exact_blend::solve(
            pool,
            &node.region,
            &node.offered,
            tableau.flows(),
            self.deadline,
        )? {
            Exact::Infeasible => return Ok(None),
            Exact::Optimal(blend) if to_f64(&blend.cost) >= cutoff(self.best.cost) => {
                return Ok(None);
            }
            Exact::Optimal(blend) => Some(blend),
            Exact::Unbounded => None,
        };
        let mut served = node.offered.clone();
        if let Some(blend) = &relaxed {
            served.fill(0);
            blend
                .outputs
                .iter()
                .for_each(|&(j, _)| bits::insert(&mut served, j));
        }
        for j in bits::members(&served) {
            for (face, &depth) in pool.slabs.accepted_box(j).iter().enumerate() {
                if depth > node.region[face]
                    && !relaxed
                        .as_ref()
                        .is_some_and(|blend| blend.satisfies(pool, face, depth))
                {
                    return Ok(Some(Split { face, depth }));
                }
            }
        }
        self.try_exactly(served, tableau.flows().to_vec())?;
        Ok(None)
    }
}
