//! For tests: a known flow, against which `search` and `spatial` check each step of their trees.
//!
//! A wrong bound or cut seldom shows in the answer, because the optimum is found early. It shows at
//! once in the node that holds the known flow. The idea is that of HiGHS's debug solution.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicU64, Ordering};

use crate::error::{Error, Result};
use crate::model::Flow;

/// Any feasible flow will do, and an optimal one tests the most.
pub struct Audit {
    pub(super) flow: Flow,
    pub(super) cost: f64,

    checks: AtomicU64,
    fault: OnceLock<String>,
}

impl Audit {
    /// `flows` and `cost` are those of an earlier answer for `network`.
    pub fn new(network: &crate::Network, flows: &[super::ArcFlow], cost: f64) -> Self {
        let mut flow = network.no_flow();
        for (arc, amount) in network.arcs.iter().zip(&mut flow) {
            let ends = network.ends(arc);
            if let Some(known) = flows
                .iter()
                .find(|known| (&*known.from, &*known.to) == ends)
            {
                let exact = known.flow_exact.as_ref().and_then(|text| text.parse().ok());
                *amount = exact.unwrap_or_else(|| crate::model::from_f64(known.flow));
            }
        }
        Self {
            flow,
            cost,
            checks: AtomicU64::new(0),
            fault: OnceLock::new(),
        }
    }

    /// How many steps concerned the known flow, and so were checked.
    pub fn checks(&self) -> u64 {
        self.checks.load(Ordering::Relaxed)
    }
}

impl Audit {
    /// `step` is what went wrong unless the known flow `is_kept`.
    pub(super) fn check(&self, is_kept: bool, step: &str) {
        self.checks.fetch_add(1, Ordering::Relaxed);
        if !is_kept {
            self.fault.get_or_init(|| step.into());
        }
    }

    pub(super) fn outcome(&self) -> Result<()> {
        match self.fault.get() {
            Some(step) => Err(Error::Failed(format!("{step} excludes the known flow"))),
            None => Ok(()),
        }
    }
}
