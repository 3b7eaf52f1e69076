//! What a method hands back, and the checked answer that users get.

use std::time::Instant;

use serde::Serialize;

use super::cells::{CellCount, optional_whole_number};
use super::{Method, spatial};
use crate::error::{Error, Result};
use crate::model::{Flow, Network, Number, check, to_f64};

/// How a run ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Status {
    /// No feasible flow is better by more than [`Solution::gap`].
    Optimal,
    /// No flow meets the minimum flows.
    Infeasible,
    /// Profit has no limit.
    Unbounded,
    /// Time ran out. The flow, if any, is the best found.
    TimeLimit,
    /// `spatial` could not close its gap because LPs kept failing. The flow and the bound are still valid.
    NumericalTrouble,
}

impl std::fmt::Display for Status {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        self.serialize(f)
    }
}

/// The amount on one arc.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct ArcFlow {
    /// The name of the input or pool that the arc leaves.
    pub from: String,
    /// The name of the pool or output that it enters.
    pub to: String,
    /// The float nearest to the amount.
    pub flow: f64,
    /// The amount as a fraction, from the exact methods.
    pub flow_exact: Option<String>,
}

/// An answer. It serializes to what `poolbench solve --json` prints.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Solution {
    /// How the run ended.
    pub status: Status,
    /// The method that ran; never [`Method::Auto`].
    pub method: Method,
    /// The cost of `flows`: profit is negative.
    pub objective: Option<f64>,
    /// That cost as a fraction such as `-580/3`, from the exact methods.
    pub objective_exact: Option<String>,
    /// No feasible flow costs less.
    pub lower_bound: Option<f64>,
    /// Whether the flow is exactly feasible and the bound safe under rounding.
    pub exact: bool,
    /// The relative distance from the optimum that [`Status::Optimal`] allows.
    pub gap: f64,
    /// The relative violation of a constraint that `flows` may have.
    pub tolerance: f64,
    /// The linear programs solved.
    pub lps: u64,
    /// The cells enumerated, by [`Method::Arrangement`].
    pub cells: Option<u64>,
    /// The distinct output sets of those cells.
    pub output_sets: Option<u64>,
    /// Lemma 3's bound on those cells, in decimal digits.
    #[serde(serialize_with = "optional_whole_number")]
    pub cell_bound: Option<String>,
    /// The bound that counts each quality's distinct limits.
    #[serde(serialize_with = "optional_whole_number")]
    pub sharper_bound: Option<String>,
    /// Everything but reading and printing.
    pub seconds: f64,
    /// The arcs that carry flow.
    pub flows: Vec<ArcFlow>,
}

pub(super) struct Outcome {
    pub status: Status,
    pub flow: Option<Flow>,
    pub lower_bound: f64,
    pub lps: u64,
    pub counts: Option<CellCount>,
}

impl Outcome {
    pub fn without_flow(status: Status) -> Self {
        Self {
            status,
            flow: None,
            lower_bound: f64::NEG_INFINITY,
            lps: 0,
            counts: None,
        }
    }

    pub fn checked(self, network: &Network, method: Method, start: Instant) -> Result<Solution> {
        let exact = method.is_exact();
        let tolerance = if exact {
            Number::ZERO
        } else {
            spatial::tolerance()
        };
        let fallback =
            self.flow.is_none() && self.status == Status::TimeLimit && !network.has_minimum_flows();
        let flow = if fallback {
            Some(Flow::zero(network))
        } else {
            self.flow
        };
        let cost = flow
            .as_ref()
            .map(|flow| check::cost_if_feasible(network, flow, tolerance))
            .transpose();
        let cost = cost.map_err(|fault| {
            Error::Failed(format!(
                "`{method}` gave an infeasible flow, which is a bug: {fault}"
            ))
        })?;
        let arcs = network
            .arc_names()
            .zip(flow.iter().flat_map(Flow::amounts))
            .filter(|(_, amount)| !amount.is_zero());
        let flows = arcs.map(|((from, to), amount)| ArcFlow {
            from: from.into(),
            to: to.into(),
            flow: to_f64(amount),
            flow_exact: exact.then(|| amount.to_string()),
        });
        let objective = cost.as_ref().map(to_f64);
        Ok(Solution {
            status: self.status,
            method,
            objective,
            objective_exact: cost.filter(|_| exact).map(|cost| cost.to_string()),
            lower_bound: Some(self.lower_bound.min(objective.unwrap_or(f64::INFINITY)))
                .filter(|bound| bound.is_finite()),
            exact,
            gap: if exact { 1e-9 } else { spatial::GAP },
            tolerance: tolerance.float(),
            lps: self.lps,
            cells: self.counts.as_ref().and_then(|counts| counts.cells),
            output_sets: self.counts.as_ref().and_then(|counts| counts.output_sets),
            cell_bound: self.counts.as_ref().map(|counts| counts.cell_bound.clone()),
            sharper_bound: self.counts.map(|counts| counts.sharper_bound),
            flows: flows.collect(),
            seconds: start.elapsed().as_secs_f64(),
        })
    }
}
