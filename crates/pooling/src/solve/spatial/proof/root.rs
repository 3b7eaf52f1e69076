//! How a certificate's trees begin: from the instance's own walls to the ranges of the model.

use std::sync::{Arc as Shared, Mutex};

use super::blends::Numbered;
use super::log::{Log, Terms};
use super::names::Names;
use super::prover::Prover;
use crate::certificate::{Proof, route_key};
use crate::model::{Network, NodeId, Number, Rational, Side, Subject};
use crate::solve::crude_bound;
use crate::solve::spatial::components::Component;
use crate::solve::spatial::formulation::model::Model;

/// One for each component. The inputs that are in none get a tree of their own, which costs nothing.
pub fn provers<'a>(
    proof: &'a dyn Proof,
    whole: &'a Network,
    components: &'a [Component],
    models: &'a [Model<'a>],
) -> Vec<Prover<'a>> {
    let mut provers = Vec::new();
    let mut all_names = Vec::new();
    let mut count = 0;
    for (component, model) in components.iter().zip(models) {
        let names = Names::new(whole, component, model, count);
        count += names.blends.len();
        all_names.push(names);
    }
    let blends = Shared::new(Mutex::new(Numbered::after(count)));
    let mut is_idle = vec![true; whole.inputs.len()];
    for ((component, model), names) in components.iter().zip(models).zip(all_names) {
        let number = provers.len() + 1;
        let prover = Prover {
            proof,
            number,
            component,
            model,
            names,
            blends: blends.clone(),
        };
        prover.inputs().for_each(|input| is_idle[input] = false);
        provers.push(prover);
    }
    let idle = (0..is_idle.len()).filter(|&input| is_idle[input]);
    proof.append(&(boxes(idle) + "leaf\n"));
    provers
        .iter()
        .for_each(|prover| proof.append(&prover.names.blends.concat()));
    provers
}

/// The `node` has a minimum flow, and no arc that could carry it.
pub fn prove_stranded(proof: &dyn Proof, whole: &Network, node: NodeId) {
    let minimum = route_key(whole, Subject::Node(node), Side::Lower);
    proof.append(&format!("routes empty {minimum}=1\n"));
}

fn boxes(inputs: impl Iterator<Item = usize>) -> String {
    let positions = inputs.map(|input| format!(" {}", input + 1));
    format!("boxes{}\n", String::from_iter(positions))
}

impl Prover<'_> {
    /// By their places in the whole network.
    fn inputs(&self) -> impl Iterator<Item = usize> {
        let count = self.component.network.inputs.len();
        (0..count).map(|input| self.names.ids[NodeId::Input(input)].index())
    }

    /// The bound for a run that ends before its first LP, in scaled units.
    pub(super) fn crude_bound(&self, log: &mut Log) -> f64 {
        let Some((bound, multipliers)) = crude_bound::with_multipliers(&self.component.network)
        else {
            return f64::NEG_INFINITY;
        };
        let mut terms = Terms::default();
        for (output, multiplier) in multipliers {
            terms.add(&self.names.wall(output, Side::Upper), multiplier);
        }
        log.bound(terms);
        bound / self.model.problem.units.cost_unit()
    }

    /// Retraces presolve, and gives each arc and quality the range that the model has for it.
    pub(super) fn root(&self) -> Log {
        let network = &self.component.network;
        let mut walls = RootWalls {
            names: &self.names,
            network,
            arcs: network.arcs.iter().map(|arc| arc.capacity).collect(),
            log: Log::default(),
        };
        walls.log.append(&boxes(self.inputs()));
        let mut nodes = self.names.stated_capacities();
        for step in &self.component.lowerings {
            let mut terms = Terms::default();
            for &(arc, room) in &step.arcs {
                walls.narrow_arc(arc, room, nodes[network.arcs[arc].from]);
                terms.add(self.wall((arc, Side::Upper)), 1.0);
            }
            let is_leaving_pool = |&(arc, _): &(usize, Number)| {
                network.arcs[arc].from.pool().is_some() && network.arcs[arc].from == step.node
            };
            if !step.arcs.first().is_none_or(is_leaving_pool) {
                let absent = self
                    .names
                    .feed_walls(step.node, Side::Upper, |source| source.feed.is_none());
                absent.for_each(|wall| terms.add(&wall, 1.0));
            }
            let wall = self.names.wall(Subject::Node(step.node), Side::Upper);
            walls.log.narrow(&wall, &step.capacity.exact(), &terms);
            nodes[step.node] = Some(step.capacity);
        }
        for (number, arc) in network.arcs.iter().enumerate() {
            if let Some(room) = network.room_on(arc) {
                walls.narrow_arc(number, room, nodes[arc.from]);
            }
        }
        for mixer in &self.model.mixers {
            let mut terms = Terms::default();
            terms.add(&self.names.parts_wall(mixer.pool, Side::Upper), 1.0);
            for quality in &mixer.qualities {
                walls.log.narrow(
                    self.wall((quality.variable, Side::Upper)),
                    &Rational::ONE,
                    &terms,
                );
            }
        }
        walls.log
    }
}

/// The arcs' capacities, as far as the checker has followed.
struct RootWalls<'a> {
    names: &'a Names<'a>,
    network: &'a Network,
    arcs: Vec<Option<Number>>,
    log: Log,
}

impl RootWalls<'_> {
    /// `room` is the capacity of the arc, or of one of its ends. `of_tail` is that of the node it leaves.
    fn narrow_arc(&mut self, number: usize, room: Number, of_tail: Option<Number>) {
        if self.arcs[number].is_some_and(|known| known <= room) {
            return;
        }
        self.arcs[number] = Some(room);
        let arc = &self.network.arcs[number];
        let node = if of_tail == Some(room) {
            arc.from
        } else {
            arc.to
        };
        let mut terms = Terms::default();
        terms.add(&self.names.wall(Subject::Node(node), Side::Upper), 1.0);
        // The node's other arcs carry nothing negative. Of a feed that is a difference, that must be said.
        if node != arc.from || node.pool().is_none() {
            let others = self
                .names
                .feed_walls(node, Side::Lower, |source| source.feed != Some(number));
            others.for_each(|wall| terms.add(&wall, 1.0));
        }
        let wall = self.names.wall(Subject::Arc(number), Side::Upper);
        self.log.narrow(&wall, &room.exact(), &terms);
    }
}
