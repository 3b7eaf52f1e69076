//! Pseudo-cost branching (Bénichou and others, 1971): a split is expected to gain what earlier splits
//! of its variable gained, per unit of error.

use super::branch::Candidate;
use super::formulation::model::Model;

/// Gains were measured to grow with about this power of the error.
const ERROR_POWER: f64 = 0.7;
/// Gains shrink as the tree deepens, so old ones fade: by this for one variable, and for all.
const DECAYS: [f64; 2] = [0.9, 0.99];

/// How much a child's bound rose.
#[derive(Clone, Copy, Debug)]
pub struct Observation {
    pub candidate: Candidate,
    pub side: usize,
    pub gain: f64,
}

#[derive(Clone, Copy, Debug, Default)]
struct Gains {
    gain: f64,
    error: f64,
}

#[derive(Clone, Debug)]
pub struct PseudoCosts {
    /// By [`key`], then by side.
    by_key: Vec<[Gains; 2]>,
    /// It stands in for a variable that was never split.
    all: Gains,
}

fn key(candidate: &Candidate) -> usize {
    2 * candidate.variable + usize::from(candidate.is_discrete())
}

impl PseudoCosts {
    pub fn new(model: &Model) -> Self {
        Self {
            by_key: vec![Default::default(); 2 * model.linear.costs.len()],
            all: Gains::default(),
        }
    }

    pub fn record(&mut self, seen: Observation) {
        let of_key = &mut self.by_key[key(&seen.candidate)][seen.side];
        for (gains, decay) in [of_key, &mut self.all].into_iter().zip(DECAYS) {
            gains.gain = decay * gains.gain + seen.gain;
            gains.error = decay * gains.error + seen.candidate.error.powf(ERROR_POWER);
        }
    }

    pub fn expected_gains(&self, candidate: &Candidate) -> [f64; 2] {
        self.by_key[key(candidate)].map(|of_key| {
            let gains = if of_key.error > 0.0 { of_key } else { self.all };
            candidate.error.powf(ERROR_POWER) * (gains.gain + 1e-12) / (gains.error + 1e-12)
        })
    }

    /// The most promising of the `candidates`, or the first of equals. There must be one.
    pub fn best(&self, candidates: &[Candidate]) -> Candidate {
        let scored = candidates
            .iter()
            .map(|split| (score(self.expected_gains(split)), split));
        let best = scored.min_by(|a, b| b.0.total_cmp(&a.0));
        *best.expect("a verdict to split has a candidate").1
    }
}

/// A split is as good as the product of its gains. The floor tells apart those with one gain of
/// zero.
fn score([first, second]: [f64; 2]) -> f64 {
    let floor = 0.01 * first.max(second);
    (first + floor) * (second + floor)
}
