//! Checks a one-pool search tree. It reads the network as given, and shares no code with the
//! solvers.

use std::cmp::Ordering;
use std::collections::{HashMap, VecDeque};
use std::rc::Rc;

use super::bound::Bound;
use super::fields::{number, pairs, position};
use crate::error::quoted;
use crate::model::{Arc, ArcKind, Kind, Limit, Network, NodeTerms, Number, Rational, Side, to_f64};

/// An input or an output, together with its arc.
struct Port {
    /// Per unit: an input's cost, or an output's cost, which is minus its revenue.
    cost: Rational,
    least: Rational,
    most: Option<Rational>,
    share: Rational,
}

impl Port {
    /// Without an arc, nothing flows.
    fn new(node: &NodeTerms, price: Number, arc: Option<&Arc>) -> Self {
        let most = arc.map_or(Some(Number::ZERO), |arc| {
            Number::tighter(node.capacity, arc.capacity)
        });
        Self {
            cost: price.exact() + arc.map_or(Rational::ZERO, |arc| arc.cost.exact()),
            least: node.minimum.exact(),
            most: most.map(Number::exact),
            share: arc.map_or(Rational::ONE, |arc| arc.share.exact()),
        }
    }
}

/// A limit on the pool's blend. Unlike an output's, its level may be any fraction.
#[derive(Clone)]
struct Wall {
    quality: usize,
    side: Side,
    level: Rc<Rational>,
    nearest_float: f64,
}

impl Wall {
    fn of_limit(limit: &Limit) -> Self {
        Self {
            quality: limit.quality,
            side: limit.side,
            level: Rc::new(limit.value.exact()),
            nearest_float: limit.value.float(),
        }
    }

    /// Whether a value lies strictly on the wrong side. Rounding to nearest keeps the order, so
    /// only equal floats need the `exact` value.
    fn excludes(&self, nearest_float: f64, exact: impl FnOnce() -> Rational) -> bool {
        let order = match nearest_float.partial_cmp(&self.nearest_float) {
            Some(order) if order.is_ne() => order,
            _ => exact().cmp(&self.level),
        };
        match self.side {
            Side::Upper => order == Ordering::Greater,
            Side::Lower => order == Ordering::Less,
        }
    }
}

/// The flows whose blend is within `walls`, and that serve only `offered` outputs.
#[derive(Clone)]
struct Branch {
    /// By quality: the lower wall, then the upper one.
    walls: Vec<[Option<Wall>; 2]>,
    /// Best price first.
    offered: Vec<u32>,
}

pub(super) struct Tree<'a> {
    network: &'a Network,
    inputs: Vec<Port>,
    outputs: Vec<Port>,
    /// By quality, then by input.
    qualities: Vec<Vec<Rational>>,
    required_outputs: usize,
    /// The last is the node that the next record is about.
    stack: Vec<Branch>,
    deferred: HashMap<String, Branch>,
    /// Over the leaves so far.
    least: Bound,
}

impl<'a> Tree<'a> {
    pub fn new(network: &'a Network) -> Result<Self, String> {
        if network.pools.len() != 1 || network.open_bypasses().next().is_some() {
            return Err("a tree needs an instance with one pool and no bypass".into());
        }
        let mut arc_at = network.by_node(None);
        for arc in network
            .arcs
            .iter()
            .filter(|arc| arc.kind() != ArcKind::Bypass)
        {
            arc_at[arc.from] = Some(arc);
            arc_at[arc.to] = Some(arc);
        }
        let inputs = network.inputs.iter().zip(arc_at.of(Kind::Input));
        let inputs = inputs.map(|(own, &arc)| Port::new(&own.node, own.node.price, arc));
        let outputs = network.outputs.iter().zip(arc_at.of(Kind::Output));
        let outputs = outputs.map(|(own, &arc)| Port::new(&own.node, -own.node.price, arc));
        let outputs: Vec<Port> = outputs.collect();
        let is_crossed = |[a, b]: &[Limit; 2]| a.quality == b.quality && a.value > b.value;
        let is_possible = |&j: &u32| {
            !network.outputs[j as usize]
                .limits
                .array_windows()
                .any(is_crossed)
        };
        let mut offered: Vec<u32> = (0..outputs.len() as u32).filter(is_possible).collect();
        offered.sort_by_key(|&j| &outputs[j as usize].cost);
        let column = |k: usize| {
            network
                .inputs
                .iter()
                .map(|input| input.quality[k].exact())
                .collect()
        };
        Ok(Self {
            network,
            inputs: inputs.collect(),
            required_outputs: outputs.iter().filter(|port| !port.least.is_zero()).count(),
            outputs,
            qualities: (0..network.qualities.len()).map(column).collect(),
            stack: vec![Branch {
                walls: vec![[None, None]; network.qualities.len()],
                offered,
            }],
            deferred: HashMap::new(),
            least: Bound::Infinite,
        })
    }

    pub fn bound(&self) -> Result<Bound, String> {
        match self.stack.len() + self.deferred.len() {
            0 => Ok(self.least.clone()),
            open => Err(format!("{open} branches of the tree have no leaf")),
        }
    }

    pub fn read(&mut self, word: &str, rest: &[&str]) -> Result<(), String> {
        if let ("resume", [name]) = (word, rest) {
            let node = self
                .deferred
                .remove(*name)
                .ok_or_else(|| format!("no node {} is deferred", quoted(name)))?;
            self.stack.push(node);
            return Ok(());
        }
        let mut node = self
            .stack
            .pop()
            .ok_or_else(|| format!("no node is left for {}", quoted(word)))?;
        match (word, rest) {
            ("defer", [name]) if !self.deferred.contains_key(*name) => {
                drop(self.deferred.insert((*name).into(), node))
            }
            ("split", [face, value]) => {
                let (quality, side) = self.face(face)?;
                let level = number(value)?;
                let wall = Wall {
                    quality,
                    side,
                    nearest_float: to_f64(&level),
                    level: Rc::new(level),
                };
                let mut beyond = node.clone();
                self.pass(&mut beyond, &wall);
                self.meet(&mut node, &wall);
                self.stack.extend([beyond, node]);
            }
            ("serve", [output]) => {
                let j = position(output, self.outputs.len())?;
                let mut unserved = node.clone();
                unserved.offered.retain(|&own| own as usize != j);
                for limit in &self.network.outputs[j].limits {
                    self.meet(&mut node, &Wall::of_limit(limit));
                }
                self.stack.extend([unserved, node]);
            }
            ("leaf" | "empty", _) => {
                let bound = self.leaf_bound(&node, word == "leaf", rest)?;
                self.least = bound.min(self.least.clone());
            }
            _ => {
                return Err(format!(
                    "{} is no record, or has the wrong fields",
                    quoted(word)
                ));
            }
        }
        Ok(())
    }

    fn face(&self, key: &str) -> Result<(usize, Side), String> {
        match key.split_once(':') {
            Some(("lower", k)) => Ok((position(k, self.qualities.len())?, Side::Lower)),
            Some(("upper", k)) => Ok((position(k, self.qualities.len())?, Side::Upper)),
            _ => Err(format!("{} is no side of a quality", quoted(key))),
        }
    }

    /// The blend is within `wall`, so it fails every opposite limit that lies strictly past it.
    fn meet(&self, node: &mut Branch, wall: &Wall) {
        node.add_wall(wall.clone());
        self.withdraw(node, wall.quality, wall.side.opposite(), |value| {
            wall.excludes(value.float(), || value.exact())
        });
    }

    /// The blend lies strictly past `wall`, so it fails every such limit that is as tight.
    fn pass(&self, node: &mut Branch, wall: &Wall) {
        node.add_wall(Wall {
            side: wall.side.opposite(),
            ..wall.clone()
        });
        self.withdraw(node, wall.quality, wall.side, |value| {
            !wall.excludes(value.float(), || value.exact())
        });
    }

    fn withdraw(
        &self,
        node: &mut Branch,
        quality: usize,
        side: Side,
        fails: impl Fn(Number) -> bool,
    ) {
        node.offered.retain(|&j| {
            let limits = &self.network.outputs[j as usize].limits;
            let place =
                limits.binary_search_by_key(&(quality, side), |limit| (limit.quality, limit.side));
            !place.is_ok_and(|place| fails(limits[place].value))
        });
    }

    /// The multipliers move the walls and share limits into the inputs' costs. What is left is to
    /// buy cheapest first and sell dearest first. Without `with_cost`, a positive result is a
    /// contradiction.
    fn leaf_bound(&self, node: &Branch, with_cost: bool, words: &[&str]) -> Result<Bound, String> {
        let weighted = |port: &Port| {
            if with_cost {
                port.cost.clone()
            } else {
                Rational::ZERO
            }
        };
        let mut costs: Vec<Rational> = self.inputs.iter().map(weighted).collect();
        let mut common = Rational::ZERO;
        for (key, multiplier) in pairs(words)? {
            if let Some(input) = key.strip_prefix("share:") {
                let i = position(input, costs.len())?;
                common -= &multiplier * &self.inputs[i].share;
                costs[i] += multiplier;
                continue;
            }
            let (k, side) = self.face(&key)?;
            let wall = node.walls[k][side as usize]
                .as_ref()
                .ok_or_else(|| format!("this node has no wall {key}"))?;
            let multiplier = if side == Side::Upper {
                multiplier
            } else {
                -multiplier
            };
            common -= &multiplier * &*wall.level;
            costs
                .iter_mut()
                .zip(&self.qualities[k])
                .for_each(|(cost, value)| *cost += &multiplier * value);
        }
        let mut buying: Vec<(Rational, &Port)> = costs
            .into_iter()
            .map(|cost| cost + &common)
            .zip(&self.inputs)
            .collect();
        buying.sort_by(|a, b| a.0.cmp(&b.0));
        let offered = node.offered.iter().map(|&j| &self.outputs[j as usize]);
        if offered.clone().filter(|port| !port.least.is_zero()).count() < self.required_outputs {
            return Ok(Bound::Infinite);
        }
        let selling = offered.map(|port| (weighted(port), port)).collect();
        let capacity = self.network.pools[0].capacity.map(Number::exact);
        Ok(cheapest_trade([buying, selling], capacity).proved(with_cost))
    }
}

impl Branch {
    /// Keeps the tighter wall of a face.
    fn add_wall(&mut self, wall: Wall) {
        let place = &mut self.walls[wall.quality][wall.side as usize];
        let is_looser = |old: &Wall| wall.excludes(old.nearest_float, || (*old.level).clone());
        if place.as_ref().is_none_or(is_looser) {
            *place = Some(wall);
        }
    }
}

/// The least cost of moving one total through both `sides`, each sorted by its cost per unit.
fn cheapest_trade(sides: [Vec<(Rational, &Port)>; 2], capacity: Option<Rational>) -> Bound {
    let mut cost = Rational::ZERO;
    // Each side first carries its minimum flows, and the one that is behind then catches up.
    let mut totals = [Rational::ZERO, Rational::ZERO];
    for (side, total) in sides.iter().zip(&mut totals) {
        for (unit_cost, port) in side.iter().filter(|(_, port)| !port.least.is_zero()) {
            if port.most.as_ref().is_some_and(|most| *most < port.least) {
                return Bound::Infinite;
            }
            cost += unit_cost * &port.least;
            *total += &port.least;
        }
    }
    let forced = totals[0].clone().max(totals[1].clone());
    if capacity.as_ref().is_some_and(|capacity| *capacity < forced) {
        return Bound::Infinite;
    }
    let mut queues = sides.map(|side| {
        side.into_iter()
            .map(|(cost, port)| (cost, port.most.as_ref().map(|most| most - &port.least)))
            .collect::<VecDeque<_>>()
    });
    for (queue, total) in queues.iter_mut().zip(totals) {
        let mut missing = &forced - total;
        while !missing.is_zero() {
            let Some((unit_cost, room)) = queue.front() else {
                return Bound::Infinite;
            };
            let amount = room
                .clone()
                .map_or(missing.clone(), |room| room.min(missing.clone()));
            cost += unit_cost * &amount;
            missing -= &amount;
            take(queue, &amount);
        }
    }
    let mut spare = capacity.map(|capacity| capacity - forced);
    while let (Some(bought), Some(sold)) = (queues[0].front(), queues[1].front()) {
        let margin = &bought.0 + &sold.0;
        if margin >= Rational::ZERO || spare.as_ref().is_some_and(Rational::is_zero) {
            break;
        }
        let Some(amount) = [&bought.1, &sold.1, &spare]
            .into_iter()
            .flatten()
            .min()
            .cloned()
        else {
            return Bound::None;
        };
        cost += margin * &amount;
        queues.iter_mut().for_each(|queue| take(queue, &amount));
        spare = spare.map(|spare| spare - amount);
    }
    Bound::Finite(cost)
}

/// Uses up `amount` of the first port's room.
fn take(queue: &mut VecDeque<(Rational, Option<Rational>)>, amount: &Rational) {
    if let Some((_, Some(room))) = queue.front_mut() {
        *room -= amount;
        if room.is_zero() {
            queue.pop_front();
        }
    }
}
