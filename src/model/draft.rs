//! A network put together by name, with every rule checked on the way. The public builder and the
//! readers of benchmark files go through here.

use std::collections::{HashMap, HashSet};

use super::{Arc, Input, Limit, Network, Number, Output, Pool, Terminal, limits};
use crate::error::quoted;

pub const POOL_TO_POOL: &str =
    "pool-to-pool arcs make a generalized pooling problem, which poolbench does not cover";

/// A node's layer in the network.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Kind {
    /// A raw material.
    Input,
    /// A place where inputs mix.
    Pool,
    /// A product.
    Output,
}

#[derive(Default)]
pub struct Draft {
    network: Network,
    qualities: HashMap<String, usize>,
    nodes: HashMap<String, (Kind, usize)>,
    arcs: HashSet<[(Kind, usize); 2]>,
}

impl Draft {
    pub fn new(qualities: Vec<String>) -> Result<Self, String> {
        let mut seen = HashSet::new();
        if let Some(twice) = qualities.iter().find(|name| !seen.insert(*name)) {
            return Err(format!("the quality {} appears twice", quoted(twice)));
        }
        limits::check_shape(1, 0, 1, qualities.len())?;
        Ok(Self {
            qualities: qualities.iter().cloned().zip(0..).collect(),
            network: Network {
                qualities,
                ..Network::default()
            },
            ..Self::default()
        })
    }

    pub fn quality(&self, name: &str) -> Result<usize, String> {
        self.qualities
            .get(name)
            .copied()
            .ok_or_else(|| format!("the first input has no quality {}", quoted(name)))
    }

    /// The named `values` of `input`, as a value for each quality.
    pub fn in_order<'a>(
        &self,
        input: &str,
        values: impl Iterator<Item = (&'a str, Number)>,
    ) -> Result<Vec<Number>, String> {
        let mut ordered = vec![None; self.qualities.len()];
        for (name, value) in values {
            if ordered[self.quality(name)?].replace(value).is_some() {
                return Err(format!(
                    "{} has two values for the quality {}",
                    quoted(input),
                    quoted(name)
                ));
            }
        }
        let missing = |name: &str| {
            format!(
                "{} has no value for the quality {}",
                quoted(input),
                quoted(name)
            )
        };
        let named = ordered.into_iter().zip(&self.network.qualities);
        named
            .map(|(value, name)| value.ok_or_else(|| missing(name)))
            .collect()
    }

    fn declare(&mut self, name: &str, kind: Kind, index: usize) -> Result<(), String> {
        let network = &self.network;
        limits::check_shape(
            network.inputs.len().max(1),
            network.pools.len(),
            network.outputs.len().max(1),
            network.qualities.len(),
        )?;
        match self.nodes.insert(name.into(), (kind, index)) {
            Some(_) => Err(format!("{} is the name of two nodes", quoted(name))),
            None if name.is_empty() => Err("a node's name is empty".into()),
            None => Ok(()),
        }
    }

    /// `quality` has a value for each quality.
    pub fn input(&mut self, node: Terminal, quality: Vec<Number>) -> Result<(), String> {
        self.declare(&node.name, Kind::Input, self.network.inputs.len())?;
        node.validate()
            .map_err(|cause| format!("{}: {cause}", quoted(&node.name)))?;
        self.network.inputs.push(Input { node, quality });
        Ok(())
    }

    pub fn pool(&mut self, node: Terminal) -> Result<(), String> {
        self.declare(&node.name, Kind::Pool, self.network.pools.len())?;
        node.validate()
            .map_err(|cause| format!("{}: {cause}", quoted(&node.name)))?;
        if !node.price.is_zero() || !node.minimum.is_zero() {
            return Err(format!(
                "the pool {} can have no price and no minimum flow",
                quoted(&node.name)
            ));
        }
        self.network.pools.push(Pool {
            name: node.name,
            capacity: node.capacity,
        });
        Ok(())
    }

    pub fn output(&mut self, node: Terminal, mut limits: Vec<Limit>) -> Result<(), String> {
        self.declare(&node.name, Kind::Output, self.network.outputs.len())?;
        node.validate()
            .map_err(|cause| format!("{}: {cause}", quoted(&node.name)))?;
        limits.sort_unstable();
        if let Some([twice, _]) = limits
            .array_windows()
            .find(|[a, b]| (a.quality, a.side) == (b.quality, b.side))
        {
            let quality = quoted(&self.network.qualities[twice.quality]);
            return Err(format!(
                "{} has two such limits on {quality}",
                quoted(&node.name)
            ));
        }
        self.network.outputs.push(Output { node, limits });
        Ok(())
    }

    /// The ends of `terms` are ignored. A share of zero is no arc.
    pub fn arc(&mut self, from: &str, to: &str, terms: Arc) -> Result<(), String> {
        let fault = |cause: &str| format!("the arc {} -> {}: {cause}", quoted(from), quoted(to));
        let find = |name: &str| {
            self.nodes
                .get(name)
                .copied()
                .ok_or_else(|| fault(&format!("{} is no node", quoted(name))))
        };
        let ends @ [(tail_kind, tail), (head_kind, head)] = [find(from)?, find(to)?];
        let list = match (tail_kind, head_kind) {
            (Kind::Input, Kind::Pool) if (Number::ZERO..=Number::ONE).contains(&terms.share) => {
                &mut self.network.feeds
            }
            (Kind::Input, Kind::Pool) => return Err(fault("its share is not between 0 and 1")),
            (Kind::Pool, Kind::Pool) => return Err(fault(POOL_TO_POOL)),
            _ if terms.share != Number::ONE => {
                return Err(fault("only an arc into a pool has a share"));
            }
            (Kind::Pool, Kind::Output) => &mut self.network.deliveries,
            (Kind::Input, Kind::Output) => &mut self.network.bypasses,
            _ => return Err(fault("no arc enters an input or leaves an output")),
        };
        if terms
            .capacity
            .is_some_and(|capacity| capacity < Number::ZERO)
        {
            return Err(fault("its capacity is negative"));
        }
        if !self.arcs.insert(ends) {
            return Err(fault("it is listed twice"));
        }
        if list.len() == limits::ARCS {
            return Err(fault(&format!(
                "it is past the limit of {} arcs",
                limits::ARCS
            )));
        }
        if !terms.share.is_zero() {
            list.push(Arc {
                from: tail,
                to: head,
                ..terms
            });
        }
        Ok(())
    }

    pub fn finish(self) -> Result<Network, String> {
        self.network.check_shape()?;
        Ok(self.network)
    }
}
