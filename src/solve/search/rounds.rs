//! The open nodes, explored in rounds.
//!
//! A round explores a list of subtrees for a fixed number of nodes each, all from the same
//! incumbent, and merges the results in order. Threads only share out that list, so no count,
//! answer or certificate depends on them.

use std::sync::{Mutex, PoisonError};

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rayon::prelude::*;

use super::branch::splits_on_outputs;
use super::explorer::{Candidate, Explorer, Report};
use super::node::{Node, Split};
use super::pass::Pass;
use super::proof::{self, PLAIN_LEAF};
use crate::bits;

/// Subtrees in a round at most, which is also the most threads that can help.
const WIDEST_ROUND: usize = 256;
const NODES_PER_SUBTREE: u64 = 200;
/// A shorter search finds its optimum soon enough by itself.
const LPS_BEFORE_NEIGHBOURHOODS: u64 = 50_000;
/// Open nodes are taken best bound first while they fit in this many bytes, and newest first
/// beyond.
const OPEN_BYTES: usize = 256 << 20;

pub struct Rounds<'a> {
    pass: &'a Pass<'a>,
    open: Vec<Node>,
    /// Explorers that are not at work. Making one costs n.
    idle: Mutex<Vec<Explorer<'a>>>,
    names_given: u64,
    random: ChaCha8Rng,
    /// The LPs that had been solved when the incumbent last improved.
    improved_at: u64,
    pub best: Option<Candidate>,
    pub lps: u64,
}

impl<'a> Rounds<'a> {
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
        let mut rounds = Self {
            pass,
            open: Vec::new(),
            idle: Mutex::default(),
            names_given: 0,
            random: ChaCha8Rng::seed_from_u64(0),
            improved_at: 0,
            best,
            lps: 0,
        };
        rounds.plant();
        for round in 0.. {
            let is_broken = pass.job.proof.is_some_and(|proof| proof.is_broken());
            if rounds.open.is_empty() || is_broken || round > 0 && pass.job.deadline.passed() {
                break;
            }
            rounds.explore((1 + round * round / 8).min(WIDEST_ROUND));
            pass.job
                .report(|| (rounds.best_cost(), rounds.bound(), rounds.lps));
        }
        rounds.open.iter().for_each(|node| close(pass, node));
        rounds
    }

    pub fn best_cost(&self) -> f64 {
        self.best.as_ref().map_or(f64::INFINITY, |best| best.cost)
    }

    pub fn is_finished(&self) -> bool {
        self.open.is_empty()
    }

    /// No flow costs less.
    pub fn bound(&self) -> f64 {
        let closed = self.pass.pruning.cutoff(self.best_cost());
        self.open
            .iter()
            .map(|node| node.bound)
            .fold(closed, f64::min)
    }

    /// The root holds every blend that the required outputs accept.
    fn plant(&mut self) {
        let data = self.pass.data;
        let slabs = &data.pool.slabs;
        let mut root = Node::root(slabs);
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
        let first = self.open.len().saturating_sub(width);
        if self.open.len() * self.open[first].bytes() < OPEN_BYTES {
            self.open
                .select_nth_unstable_by(first, |a, b| b.bound.total_cmp(&a.bound));
        }
        let mut taken = self.open.split_off(first);
        let subtrees = taken.len();
        taken.extend(self.neighbourhoods(subtrees));
        let before = self.best_cost();

        let idle = || self.idle.lock().unwrap_or_else(PoisonError::into_inner);
        let explore = |node: Node| {
            let spare = idle().pop();
            let mut explorer = spare.unwrap_or_else(|| Explorer::new(self.pass));
            let report = (node.name, explorer.explore(node, before, NODES_PER_SUBTREE));
            idle().push(explorer);
            report
        };
        let reports: Vec<(u64, Report)> = taken.into_par_iter().map(explore).collect();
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
    fn neighbourhoods(&mut self, subtrees: usize) -> Vec<Node> {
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
            let mut node = Node::root(slabs);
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
fn close(pass: &Pass, node: &Node) {
    pass.job
        .proof
        .inspect(|proof| proof.append(&format!("resume {}\n{}", node.name, node.witness)));
}
