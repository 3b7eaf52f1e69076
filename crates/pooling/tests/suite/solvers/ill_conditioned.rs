//! Small networks that floats cannot decide, from tests/networks.

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicBool, Ordering};

use poolbench_pooling::instruments::{Audit, Instrumented};
use poolbench_pooling::{
    Hooks, Method, Network, Options, Progress, Solution, Status, solve_with, verify,
};
use serde::Deserialize;

use crate::support::*;

/// A run is cut short by its count of LPs, which does not depend on the machine.
const MOST_LPS: u64 = 2_000;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Case {
    /// `inf` if it has no flow, and `-inf` if it is unbounded.
    cost: f64,
    sheet: String,
    /// Capacities of arcs into outputs, which a sheet cannot hold.
    #[serde(default)]
    bounds: Vec<(String, String, u32)>,
}

impl Case {
    fn network(&self) -> Network {
        let mut network = to_value(&sheet(&self.sheet));
        for (from, to, bound) in &self.bounds {
            let (list, key) = match network["pool_size"].get(from) {
                Some(_) => ("pool_to_product_bound", "pool"),
                None => ("component_to_product_bound", "component"),
            };
            let mut arcs = network[list].as_array_mut().unwrap().iter_mut();
            let arc = arcs.find(|arc| arc[key] == **from && arc["product"] == **to);
            arc.unwrap()["bound"] = (*bound).into();
        }
        from_value(&network)
    }

    /// Whether the run decided it. Even one that did not must have the optimum between its bound and its flow.
    fn is_decided_by(&self, name: &str, found: &Solution) -> bool {
        if !matches!(found.status, Status::Interrupted | Status::WithinTolerance) {
            assert!(
                found.exact && close(cost(found), self.cost, 1e-6),
                "{name}: {found:?}"
            );
            return true;
        }
        let at_most = |low: f64, high: f64| low <= high || close(low, high, 1e-6);
        assert!(
            found
                .lower_bound
                .is_none_or(|bound| at_most(bound, self.cost)),
            "{name}: {found:?}"
        );
        assert!(
            exact_cost(found).is_none_or(|flow| at_most(self.cost, flow)),
            "{name}: {found:?}"
        );
        false
    }
}

fn exact_cost(found: &Solution) -> Option<f64> {
    found
        .objective
        .filter(|_| found.exact)
        .or(found.best_exact_objective)
}

fn briefly(network: &Network, proof: Option<&mut Vec<u8>>, audit: Option<&Audit>) -> Solution {
    let is_spent = AtomicBool::new(false);
    let watch = |progress: Progress| is_spent.store(progress.lps > MOST_LPS, Ordering::Relaxed);
    let mut hooks = Hooks::default().cancel(&is_spent).progress(&watch);
    if let Some(proof) = proof {
        hooks = hooks.certificate(proof);
    }
    if let Some(audit) = audit {
        hooks = hooks.audit(audit);
    }
    solve_with(network, Options::default().method(Method::Spatial), hooks).unwrap()
}

/// Each is solved plainly, and then with a certificate. An audit is in floats, so it cannot tell nearly equal limits apart.
fn none_is_wrong_and_most_are_decided(cases: &str, is_audited: bool) {
    let cases: BTreeMap<String, Case> = toml::from_str(cases).unwrap();
    let mut open = Vec::new();
    for (name, case) in &cases {
        let network = case.network();
        let found = briefly(&network, None, None);
        if !case.is_decided_by(name, &found) {
            open.push(name);
        }
        let audit = found
            .objective
            .filter(|_| is_audited && found.exact)
            .map(|cost| Audit::new(&network, &found.flows, cost));
        let mut proof = Vec::new();
        let proved = briefly(&network, Some(&mut proof), audit.as_ref());
        let checked =
            verify(&network, &proof[..]).unwrap_or_else(|fault| panic!("{name}: {fault}"));
        if case.is_decided_by(name, &proved) {
            assert_eq!(checked.answer, Some(&*proved.status.to_string()), "{name}");
        }
    }
    assert!(3 * open.len() <= cases.len(), "{open:?} are open");
}

#[test]
fn nearly_equal_limits() {
    none_is_wrong_and_most_are_decided(
        include_str!("../../networks/nearly-equal-limits.toml"),
        false,
    );
}

#[test]
fn rays() {
    none_is_wrong_and_most_are_decided(include_str!("../../networks/rays.toml"), false);
}

#[test]
fn ties() {
    none_is_wrong_and_most_are_decided(include_str!("../../networks/ties.toml"), true);
}

#[test]
fn trace_amounts() {
    none_is_wrong_and_most_are_decided(include_str!("../../networks/trace-amounts.toml"), false);
}

#[test]
fn vast_capacities() {
    none_is_wrong_and_most_are_decided(include_str!("../../networks/vast-capacities.toml"), true);
}
