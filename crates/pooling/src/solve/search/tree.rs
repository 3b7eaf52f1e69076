//! One pass of the search: its open nodes, explored in rounds.

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::branch::splits_on_outputs;
use super::explorer::{Candidate, Explorer, Report};
use super::pass::Pass;
use super::proof::{self, PLAIN_LEAF};
use super::subproblem::{Split, Subproblem};
use crate::bits;
use crate::solve::rounds::{self, Workers};

/// Subtrees in a round at most, which is also the most threads that can help.
const WIDEST_ROUND: usize = 256;
const NODES_PER_SUBTREE: u64 = 200;
/// A shorter search finds its optimum soon enough by itself.
const LPS_BEFORE_NEIGHBOURHOODS: u64 = 50_000;

pub struct Tree<'a> {
    pass: &'a Pass<'a>,
    open: Vec<Subproblem>,
    /// Making one costs n.
    explorers: Workers<Explorer<'a>>,
    names_given: u64,
    random: ChaCha8Rng,
    /// The LPs that had been solved when the incumbent last improved.
    improved_at: u64,
    pub best: Option<Candidate>,
    pub lps: u64,
}

impl<'a> Tree<'a> {
    /// Runs until the tree is closed or the time is up.
    pub fn run(pass: &'a Pass<'a>) -> Self {
        let data = pass.data;
        let nothing = Candidate {
            cost: 0.0,
            outputs: bits::empty(data.outputs.len()),
            total: 0.0,
            inner_flows: Vec::new(),
        };
        let best = (!data.pool.network.has_minimum_flows()).then_some(nothing);
        let mut tree = Self {
            pass,
            open: Vec::new(),
            explorers: Workers::new(),
            names_given: 0,
            random: ChaCha8Rng::seed_from_u64(0),
            improved_at: 0,
            best,
            lps: 0,
        };
        tree.plant();
        for round in 0.. {
            let is_broken = pass.job.proof.is_some_and(|proof| proof.is_broken());
            if tree.open.is_empty() || is_broken || round > 0 && pass.job.deadline.passed() {
                break;
            }
            tree.explore((1 + round * round / 8).min(WIDEST_ROUND));
            pass.job
                .report(|| (tree.best_cost(), tree.bound(), tree.lps));
        }
        tree.open.iter().for_each(|node| close(pass, node));
        tree
    }

    pub fn best_cost(&self) -> f64 {
        self.best.as_ref().map_or(f64::INFINITY, |best| best.cost)
    }

    pub fn is_finished(&self) -> bool {
        self.open.is_empty()
    }

    /// No flow costs less.
    pub fn bound(&self) -> f64 {
        rounds::bound(&self.open, self.pass.pruning.cutoff(self.best_cost()))
    }

    /// The root holds every blend that the required outputs accept.
    fn plant(&mut self) {
        let data = self.pass.data;
        let slabs = &data.pool.slabs;
        let mut root = Subproblem::root(slabs);
        let mut report = Report {
            proof: "tree\n".into(),
            ..Report::default()
        };
        if self.pass.job.proof.is_some() {
            root.witness = PLAIN_LEAF.into();
        }
        for output in bits::members(&data.required) {
            root.keep_inside(slabs, Split::Output(output));
            proof::write_split(&mut report.proof, data.pool, Split::Output(output));
        }
        report.open.push(root);
        self.merge(report);
        // The branches in which a required output is not served hold no flow.
        let unserved = PLAIN_LEAF.repeat(bits::members(&data.required).count());
        self.pass.job.proof.inspect(|proof| proof.append(&unserved));
    }

    fn explore(&mut self, width: usize) {
        let mut taken = rounds::take(&mut self.open, width);
        let subtrees = taken.len();
        taken.extend(self.neighbourhoods(subtrees));
        let before = self.best_cost();

        let explore = |explorer: &mut Explorer, node: Subproblem| {
            (node.name, explorer.explore(node, before, NODES_PER_SUBTREE))
        };
        let reports = self
            .explorers
            .explore(taken, || Explorer::new(self.pass), explore);
        for (index, (name, mut report)) in reports.into_iter().enumerate() {
            if index < subtrees {
                self.pass
                    .job
                    .proof
                    .inspect(|proof| proof.append(&format!("resume {name}\n")));
            } else {
                report.open.clear();
                report.proof.clear();
            }
            self.merge(report);
        }
        if self.best_cost() < before {
            self.improved_at = self.lps;
        }
        let cutoff = self.pass.pruning.cutoff(self.best_cost());
        let beaten = self.open.extract_if(.., |node| node.bound >= cutoff);
        beaten.for_each(|node| close(self.pass, &node));
    }

    /// Boxes around the incumbent, each of which keeps some of its outputs. They are searched for
    /// better flows, and prove nothing. They get less time once they have long found none.
    fn neighbourhoods(&mut self, subtrees: usize) -> Vec<Subproblem> {
        let slabs = &self.pass.data.pool.slabs;
        let pays = self.lps > LPS_BEFORE_NEIGHBOURHOODS && splits_on_outputs(self.pass.data.pool);
        let Some(best) = self.best.as_ref().filter(|_| pays) else {
            return Vec::new();
        };
        let count = if self.lps < 3 * self.improved_at {
            subtrees / 2
        } else {
            subtrees / 16
        };
        let served = bits::members(&best.outputs).count() as f64;
        let around = |_| {
            let mut node = Subproblem::root(slabs);
            let kept = served.powf(self.random.random_range(0.8..1.0)) / served.max(1.0);
            for output in bits::members(&best.outputs) {
                if self.random.random_bool(kept.min(1.0))
                    || bits::contains(&self.pass.data.required, output)
                {
                    slabs.impose(output, &mut node.region);
                }
            }
            node
        };
        (0..count).map(around).collect()
    }

    fn merge(&mut self, mut report: Report) {
        if let Some(proof) = self.pass.job.proof {
            for node in report.open.iter_mut().rev() {
                self.names_given += 1;
                node.name = self.names_given;
                report.proof += &format!("defer {}\n", node.name);
            }
            proof.append(&report.proof);
        }
        self.lps += report.lps;
        self.open.extend(report.open);
        if let Some(better) = report.best.filter(|found| found.cost < self.best_cost()) {
            self.best = Some(better);
        }
    }
}

/// Ends a waiting node's part of the certificate with the bound that it has.
fn close(pass: &Pass, node: &Subproblem) {
    pass.job
        .proof
        .inspect(|proof| proof.append(&format!("resume {}\n{}", node.name, node.witness)));
}
