//! Checks a one-pool search tree. It reads the network as given, and shares no code with the
//! solvers.

use std::cmp::Ordering;
use std::collections::HashSet;
use std::rc::Rc;

use super::bound::Bound;
use super::branches::{Branches, no_record};
use super::fields::{number, pairs, position};
use super::ports::{Groups, Ports, Surcharges};
use crate::error::quoted;
use crate::model::{Limit, Network, Number, Rational, Side, to_f64};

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
    /// By output.
    offered: Vec<bool>,
}

pub(super) struct Tree<'a> {
    network: &'a Network,
    ports: Ports,
    /// By quality and side: the outputs' limits, the tightest first.
    limits: Vec<[Vec<(Number, usize)>; 2]>,
    /// The pairs of outputs that were found to conflict.
    conflicts: HashSet<[usize; 2]>,
    branches: Branches<Branch>,
    /// Over the leaves so far.
    least: Bound,
}

impl<'a> Tree<'a> {
    pub fn new(network: &'a Network) -> Result<Self, String> {
        if network.pools.len() != 1 || network.open_bypasses().next().is_some() {
            return Err("a tree needs an instance with one pool and no bypass".into());
        }
        let mut limits = vec![[Vec::new(), Vec::new()]; network.qualities.len()];
        for (j, output) in network.outputs.iter().enumerate() {
            for limit in &output.limits {
                limits[limit.quality][limit.side as usize].push((limit.value, j));
            }
        }
        for [lower, upper] in &mut limits {
            lower.sort_by(|a, b| b.cmp(a));
            upper.sort();
        }
        let is_possible = |j: usize| !lies_below(network, j, j);
        let root = Branch {
            walls: vec![[None, None]; network.qualities.len()],
            offered: (0..network.outputs.len()).map(is_possible).collect(),
        };
        Ok(Self {
            network,
            ports: Ports::new(network),
            limits,
            conflicts: HashSet::new(),
            branches: Branches::new(vec![root]),
            least: Bound::Infinite,
        })
    }

    pub fn bound(&self) -> Result<Bound, String> {
        self.branches.check_closed().map(|()| self.least.clone())
    }

    pub fn read(&mut self, word: &str, rest: &[&str]) -> Result<(), String> {
        let Some(mut node) = self.branches.take(word, rest)? else {
            return Ok(());
        };
        match (word, rest) {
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
                self.meet(&mut node, wall);
                self.branches.stack.extend([beyond, node]);
            }
            ("serve", [output]) => {
                let j = position(output, node.offered.len())?;
                let mut unserved = node.clone();
                unserved.offered[j] = false;
                for limit in &self.network.outputs[j].limits {
                    self.meet(&mut node, Wall::of_limit(limit));
                }
                self.branches.stack.extend([unserved, node]);
            }
            ("leaf" | "empty", _) => self.close(&node, word == "leaf", rest, None)?,
            ("groups", [price, rest @ ..]) => {
                let count = rest.iter().take_while(|field| !field.contains('=')).count();
                let groups = self.groups(price, &rest[..count])?;
                self.close(&node, true, &rest[count..], Some(&groups))?;
            }
            _ => return Err(no_record(word)),
        }
        Ok(())
    }

    fn face(&self, key: &str) -> Result<(usize, Side), String> {
        match key.split_once(':') {
            Some(("lower", k)) => Ok((position(k, self.limits.len())?, Side::Lower)),
            Some(("upper", k)) => Ok((position(k, self.limits.len())?, Side::Upper)),
            _ => Err(format!("{} is no side of a quality", quoted(key))),
        }
    }

    /// The blend is within `wall`, so it fails every opposite limit that lies strictly past it.
    fn meet(&self, node: &mut Branch, wall: Wall) {
        self.withdraw(node, wall.quality, wall.side.opposite(), |value| {
            wall.excludes(value.float(), || value.exact())
        });
        node.add_wall(wall);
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

    /// A blend that `fails` a limit fails every tighter one too.
    fn withdraw(
        &self,
        node: &mut Branch,
        quality: usize,
        side: Side,
        fails: impl Fn(Number) -> bool,
    ) {
        let limits = &self.limits[quality][side as usize];
        let failed = limits.partition_point(|&(value, _)| fails(value));
        for &(_, j) in &limits[..failed] {
            node.offered[j] = false;
        }
    }

    /// Each of the `lists` names outputs, of which no blend can serve two.
    fn groups(&mut self, price: &str, lists: &[&str]) -> Result<Groups, String> {
        let network = self.network;
        let mut is_named = vec![false; network.outputs.len()];
        let mut members = Vec::new();
        for list in lists {
            let mut group = Vec::new();
            for output in list.split(',') {
                let j = position(output, is_named.len())?;
                if std::mem::replace(&mut is_named[j], true) {
                    return Err(format!("output {} is named twice", j + 1));
                }
                for &other in &group {
                    let is_new = self.conflicts.insert([other, j]);
                    if is_new && !lies_below(network, j, other) && !lies_below(network, other, j) {
                        return Err(format!(
                            "no limits of outputs {} and {} cross",
                            other + 1,
                            j + 1
                        ));
                    }
                }
                group.push(j);
            }
            members.push(group);
        }
        let price = number(price)?;
        Ok(Groups { price, members })
    }

    /// The multipliers move the walls and share limits into the inputs' costs. Without `with_cost`, a
    /// positive result is a contradiction.
    fn close(
        &mut self,
        node: &Branch,
        with_cost: bool,
        words: &[&str],
        groups: Option<&Groups>,
    ) -> Result<(), String> {
        let mut surcharges = Surcharges::default();
        for (key, multiplier) in pairs(words)? {
            if let Some(input) = key.strip_prefix("share:") {
                let i = position(input, self.ports.shares.len())?;
                surcharges.common -= &multiplier * &self.ports.shares[i];
                surcharges.by_input.push((i, multiplier));
                continue;
            }
            let (k, side) = self.face(&key)?;
            let wall = node.walls[k][side as usize].as_ref();
            let wall = wall.ok_or_else(|| format!("this node has no wall {key}"))?;
            let multiplier = match side {
                Side::Upper => multiplier,
                Side::Lower => -multiplier,
            };
            surcharges.common -= &multiplier * &*wall.level;
            surcharges.by_quality.push((k, multiplier));
        }
        let bound = self
            .ports
            .bound(&node.offered, with_cost, &surcharges, groups);
        self.least = bound.proved(with_cost).min(self.least.clone());
        Ok(())
    }
}

/// Whether an upper limit of the output `first` lies below a lower limit of `second` on that quality.
fn lies_below(network: &Network, first: usize, second: usize) -> bool {
    let floors = &network.outputs[second].limits;
    let is_crossed = |ceiling: &Limit| {
        let floor = (ceiling.quality, Side::Lower);
        let place = floors.binary_search_by_key(&floor, |limit| (limit.quality, limit.side));
        place.is_ok_and(|place| ceiling.value < floors[place].value)
    };
    let limits = network.outputs[first].limits.iter();
    limits
        .filter(|limit| limit.side == Side::Upper)
        .any(is_crossed)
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
