//! The LPs of real nodes, for the benchmark that compares LP engines.

use super::bounding::relaxation::{Region, Relaxation, Solver};
use super::bounding::tighten::Narrowing;
use super::branch;
use super::formulation::flows::TRACE;
use super::formulation::model::Model;
use super::formulation::problem::Problem;
use crate::deadline::Deadline;
use crate::error::Error;
use crate::lp::sparse::{Basis, LpStatus, Program};
use crate::model::Network;
use crate::solve::Effort;
use crate::view::Routes;

/// The root's LP, and up to `count` more along one dive. Each has every row that it needed, and its
/// parent's basis.
pub fn node_lps(network: &Network, count: usize) -> Result<Vec<(Program, Basis)>, Error> {
    let problem = Problem::new(Routes::new(network)?, &Effort::USUAL, Deadline::NEVER);
    let problem = problem.expect("there is no deadline");
    let model = Model::new(&problem);
    let relaxation = Relaxation::new(&model);
    let mut solver = Solver::new(&relaxation);
    let mut region = Region::new(model.linear.ranges.clone());
    let mut imposed = Vec::from_iter(region.ranges.iter().copied().enumerate());
    let mut lps = Vec::new();
    for depth in 0..=count {
        let mut narrowing = Narrowing::new(&mut region.ranges);
        let narrowed = imposed
            .iter()
            .try_for_each(|&(variable, range)| narrowing.impose(variable, range));
        if narrowed
            .and_then(|()| relaxation.propagator.propagate(&mut narrowing))
            .is_err()
        {
            break;
        }
        let start = region.basis().clone();
        if solver.solve(&mut region, f64::INFINITY, Deadline::NEVER) != LpStatus::Optimal {
            break;
        }
        lps.push((solver.program().clone(), start));
        let point = solver.simplex.point();
        let arcs = problem.cleaned(model.arcs(point), TRACE);
        let (path, relaxed) = (
            branch::Path::default(),
            branch::Relaxed::in_floats(&model, point, arcs),
        );
        let candidates = branch::candidates(&model, &region.ranges, &path, &relaxed);
        let Some(worst) = candidates.iter().max_by(|a, b| a.error.total_cmp(&b.error)) else {
            break;
        };
        imposed = worst.children(&model, &region.ranges)[depth % 2].clone();
    }
    Ok(lps)
}
