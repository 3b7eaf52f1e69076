//! Why a hint could not be repaired: one pool serves outputs whose limits no blend meets at once.

use super::search::Misfit;
use super::weights::{self, Demand, Reason};
use crate::deadline::{Deadline, TimedOut};
use crate::groups::group_by;
use crate::model::Rational;
use crate::solve::spatial::bounding::relaxation::Region;
use crate::solve::spatial::formulation::model::Model;
use crate::solve::spatial::formulation::problem::Stream;

/// A limit that a hint meets with this much to spare, in its row's unit, is no part of a clash.
const AMPLE_SLACK: f64 = 1e-6;

/// Arcs from one node that never all carry flow. It holds in every box.
///
/// With RON ≤ 87.1 and RON ≥ 87.10000000000001, the first limit gives a wall. Beyond the wall the first arc is shut,
/// and behind it the second. No LP has to see the difference.
#[derive(Clone, PartialEq)]
pub struct Clash {
    /// Those of all arcs but the last. Each has one wall.
    pub misfits: Vec<Misfit>,
    /// Behind all the walls, each input on this arc has an excess of at least 1 by this reason.
    pub last: (usize, Reason),
}

impl Clash {
    /// Those among the cleaned `arcs`: at most one for each pool and each bypass.
    pub fn all_in(model: &Model, arcs: &[f64], deadline: Deadline) -> Result<Vec<Self>, TimedOut> {
        let problem = model.problem;
        let mixed = problem.mixed_routes(arcs);
        let tight = problem.quality_rows.iter();
        let tight = tight.filter(|row| !problem.has_slack(row, &mixed, AMPLE_SLACK));
        let tight = group_by(tight, |row| row.output);
        let streams = tight
            .keys()
            .flat_map(|&output| &problem.outlets[output].streams);
        let used = streams.filter(|stream| arcs[stream.arc] > 0.0);
        let output_of = |stream: &Stream| problem.network.arcs[stream.arc].to.index();
        let mut clashes = Vec::new();
        for streams in group_by(used, |stream| stream.pool.ok_or(stream.arc)).values() {
            let demand = |stream: &&Stream| {
                let output = output_of(stream);
                let helpers =
                    problem.inputs_to(output, |route| problem.routes.all[route].arc != stream.arc);
                Demand {
                    output,
                    rows: tight[&output].clone(),
                    helpers,
                }
            };
            let demands = Vec::from_iter(streams.iter().map(demand));
            let inputs = problem.inputs_on(streams[0].arc);
            let pure = Vec::from_iter(inputs.map(|input| vec![(input, Rational::ONE)]));
            let found = weights::separating(problem.network, &demands, &pure, deadline)?;
            let stream_of = |reason: &Reason| {
                streams
                    .iter()
                    .find(|stream| output_of(stream) == reason.output)
            };
            clashes.extend(found.and_then(|(mut reasons, _)| {
                let last = reasons.pop()?;
                let misfit = |reason| {
                    stream_of(&reason).and_then(|stream| Misfit::new(model, reason, &[stream]))
                };
                Some(Self {
                    misfits: reasons.into_iter().map(misfit).collect::<Option<_>>()?,
                    last: (stream_of(&last)?.arc, last),
                })
            }));
        }
        Ok(clashes)
    }

    pub fn arcs(&self) -> impl Iterator<Item = usize> {
        let earlier = self.misfits.iter().map(|misfit| misfit.walls[0].0);
        earlier.chain([self.last.0])
    }

    /// The first whose wall the `region` lacks. If there is none, the last arc is empty there.
    pub fn next_misfit(&self, region: &Region) -> Option<&Misfit> {
        let is_new = |misfit: &&Misfit| {
            region
                .slants
                .iter()
                .all(|known| **known != misfit.walls[0].1)
        };
        self.misfits.iter().find(is_new)
    }
}
