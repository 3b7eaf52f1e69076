//! Any network as linear functions of its routes and parts, by the names that certificates use.
//!
//! The solvers build their LPs row by row. This reads the network as given, so that a fault in their
//! rows cannot hide here.

use std::collections::{BTreeSet, HashMap};

use crate::model::{Arc, ArcKind, ByNode, Network, NodeId, Number, Rational, Side};

/// What a flow is described by. None is negative.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Unknown {
    /// How much of an input a bypass carries, or an arc out of a pool.
    Route { input: usize, arc: usize },
    /// The fraction of a pool that is this input.
    Part { input: usize, pool: usize },
}

/// A sum of unknowns with weights.
pub(super) type Form = Vec<(Unknown, Rational)>;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Quantity {
    Node(NodeId),
    /// An arc that is no feed.
    Arc(usize),
    /// What leaves the pool of this input, less what other pools bring of it.
    Feed {
        input: usize,
        pool: usize,
    },
    /// A feed, less its largest share of its pool.
    Share(usize),
    /// An output's excess over the limit at this place, times its flow.
    Limit(usize, usize),
    Part {
        input: usize,
        pool: usize,
    },
    /// The sum of a pool's parts.
    Parts(usize),
    /// A weighted sum of parts that the certificate has defined.
    Blend(usize),
}

pub(super) struct Quantities<'a> {
    pub network: &'a Network,
    names: HashMap<String, Quantity>,
    /// The open arcs, by node.
    inflows: ByNode<Vec<usize>>,
    outflows: ByNode<Vec<usize>>,
    /// By pool: the inputs that reach it. By input: the pools that it reaches.
    reach: ByNode<BTreeSet<usize>>,
    /// The open feeds, by input and pool.
    feeds: HashMap<(usize, usize), &'a Arc>,
    /// By input and pool, where that is below 1.
    largest_parts: HashMap<(usize, usize), Number>,
    blends: Vec<Form>,
}

impl<'a> Quantities<'a> {
    pub fn new(network: &'a Network) -> Self {
        let mut quantities = Self {
            network,
            names: HashMap::new(),
            inflows: network.by_node(Vec::new()),
            outflows: network.by_node(Vec::new()),
            reach: network.by_node(BTreeSet::new()),
            feeds: HashMap::new(),
            largest_parts: HashMap::new(),
            blends: Vec::new(),
        };
        for (number, arc) in network.arcs.iter().enumerate() {
            quantities.add_arc(number, arc);
        }
        for node in network.nodes() {
            let word = ["input", "pool", "output"][node.kind() as usize];
            quantities.name(word, &[node.index()], Quantity::Node(node));
        }
        for (j, output) in network.outputs.iter().enumerate() {
            for (place, limit) in output.limits.iter().enumerate() {
                let word = ["lower", "upper"][limit.side as usize];
                quantities.name(word, &[j, limit.quality], Quantity::Limit(j, place));
            }
        }
        (0..network.inputs.len()).for_each(|input| quantities.follow(input));
        (0..network.pools.len()).for_each(|pool| quantities.limit_parts(pool));
        quantities
    }

    fn name(&mut self, word: &str, indices: &[usize], quantity: Quantity) {
        let positions = indices.iter().map(|index| format!(":{}", index + 1));
        self.names
            .insert(format!("{word}{}", String::from_iter(positions)), quantity);
    }

    fn add_arc(&mut self, number: usize, arc: &'a Arc) {
        let ends @ [input, pool] = [arc.from.index(), arc.to.index()];
        match arc.kind() {
            ArcKind::Feed => self.name("feed", &ends, Quantity::Feed { input, pool }),
            ArcKind::Delivery => self.name("delivery", &ends, Quantity::Arc(number)),
            ArcKind::Bypass => self.name("bypass", &ends, Quantity::Arc(number)),
            ArcKind::Transfer => self.name("transfer", &ends, Quantity::Arc(number)),
        }
        if arc.share < Number::ONE {
            self.name("share", &ends, Quantity::Share(number));
        }
        if !arc.is_closed() {
            self.outflows[arc.from].push(number);
            self.inflows[arc.to].push(number);
            self.feeds
                .extend((arc.kind() == ArcKind::Feed).then_some(((input, pool), arc)));
        }
    }

    /// Finds the pools that `input` reaches.
    fn follow(&mut self, input: usize) {
        let mut waiting = self.outflows[NodeId::Input(input)].clone();
        while let Some(arc) = waiting.pop() {
            let head = self.network.arcs[arc].to;
            if let Some(pool) = head.pool()
                && self.reach[head].insert(input)
            {
                self.reach[NodeId::Input(input)].insert(pool);
                self.name("feed", &[input, pool], Quantity::Feed { input, pool });
                self.name("part", &[input, pool], Quantity::Part { input, pool });
                self.name("parts", &[pool], Quantity::Parts(pool));
                waiting.extend(&self.outflows[head]);
            }
        }
    }

    /// An input that only its feed brings is at most that feed's share. An empty pool can be given a
    /// blend within those limits too, provided that there is one.
    fn limit_parts(&mut self, pool: usize) {
        let largest = |&input: &usize| {
            let feed = self
                .feeds
                .get(&(input, pool))
                .filter(|arc| arc.share < Number::ONE && !self.is_refilled(input, pool));
            ((input, pool), feed.map_or(Number::ONE, |arc| arc.share))
        };
        let parts = Vec::from_iter(self.reach[NodeId::Pool(pool)].iter().map(largest));
        if Number::exact_sum(parts.iter().map(|&(_, part)| part)) >= Rational::ONE {
            self.largest_parts
                .extend(parts.into_iter().filter(|&(_, part)| part < Number::ONE));
        }
    }

    pub fn named(&self, key: &str) -> Option<Quantity> {
        self.names.get(key).copied()
    }

    /// Defines the next `blend:N`. No weight is negative.
    pub fn add_blend(&mut self, parts: Form) {
        let index = self.blends.len();
        self.name("blend", &[index], Quantity::Blend(index));
        self.blends.push(parts);
    }

    /// What every flow keeps `quantity` to from this side, if anything.
    pub fn level(&self, quantity: Quantity, side: Side) -> Option<Number> {
        let (zero, one) = (Some(Number::ZERO), Some(Number::ONE));
        let [least, most] = match quantity {
            Quantity::Node(id) => [
                Some(self.network.node(id).minimum),
                self.network.node(id).capacity,
            ],
            Quantity::Arc(arc) => [zero, self.network.arcs[arc].capacity],
            Quantity::Feed { input, pool } => {
                let arc = self.feeds.get(&(input, pool));
                [zero, arc.map_or(zero, |arc| arc.capacity)]
            }
            Quantity::Share(_) | Quantity::Limit(..) => [None, zero],
            Quantity::Part { input, pool } => [
                zero,
                self.largest_parts.get(&(input, pool)).copied().or(one),
            ],
            Quantity::Parts(_) => [one, one],
            Quantity::Blend(_) => [zero, None],
        };
        if side == Side::Lower { least } else { most }
    }

    pub fn form(&self, quantity: Quantity) -> Form {
        let network = self.network;
        match quantity {
            Quantity::Node(id @ NodeId::Input(input)) => {
                let feeds = self.reach[id]
                    .iter()
                    .map(|&pool| Quantity::Feed { input, pool });
                let bypasses = self.outflows[id]
                    .iter()
                    .filter(|&&arc| network.arcs[arc].to.pool().is_none());
                let all = feeds.chain(bypasses.map(|&arc| Quantity::Arc(arc)));
                all.flat_map(|quantity| self.form(quantity)).collect()
            }
            Quantity::Node(id @ NodeId::Pool(_)) => {
                self.routes_on(&self.outflows[id], |_| Rational::ONE)
            }
            Quantity::Node(id @ NodeId::Output(_)) => {
                self.routes_on(&self.inflows[id], |_| Rational::ONE)
            }
            Quantity::Arc(arc) if network.arcs[arc].is_closed() => Form::new(),
            Quantity::Arc(arc) => self.routes_on(&[arc], |_| Rational::ONE),
            Quantity::Feed { input, pool } => {
                let leaving = self.outflows[NodeId::Pool(pool)]
                    .iter()
                    .map(|&arc| (arc, Rational::ONE));
                let arriving = self
                    .transfers_into(pool)
                    .map(|arc| (arc, Rational::NEG_ONE));
                let all = leaving
                    .chain(arriving)
                    .filter(|&(arc, _)| self.carries(arc, input));
                all.map(|(arc, sign)| (Unknown::Route { input, arc }, sign))
                    .collect()
            }
            Quantity::Share(feed) => {
                let arc = &network.arcs[feed];
                let (input, pool) = (arc.from.index(), arc.to.index());
                let mut form = self.form(Quantity::Feed { input, pool });
                form.extend(self.routes_on(&self.outflows[arc.to], |_| -arc.share.exact()));
                form
            }
            Quantity::Limit(j, place) => {
                let limit = network.outputs[j].limits[place];
                self.routes_on(&self.inflows[NodeId::Output(j)], |input| {
                    let above =
                        network.inputs[input].quality[limit.quality].exact() - limit.value.exact();
                    if limit.side == Side::Upper {
                        above
                    } else {
                        -above
                    }
                })
            }
            Quantity::Part { input, pool } => vec![(Unknown::Part { input, pool }, Rational::ONE)],
            Quantity::Parts(pool) => {
                let part = |&input: &usize| (Unknown::Part { input, pool }, Rational::ONE);
                self.reach[NodeId::Pool(pool)].iter().map(part).collect()
            }
            Quantity::Blend(index) => self.blends[index].clone(),
        }
    }

    /// Each route on the open `arcs`, with the weight of its input.
    fn routes_on(&self, arcs: &[usize], weight: impl Fn(usize) -> Rational) -> Form {
        let mut form = Form::new();
        for &arc in arcs {
            let route = |input: usize| (Unknown::Route { input, arc }, weight(input));
            match self.network.arcs[arc].from {
                NodeId::Input(input) => form.push(route(input)),
                pool => form.extend(self.reach[pool].iter().copied().map(route)),
            }
        }
        form
    }

    fn transfers_into(&self, pool: usize) -> impl Iterator<Item = usize> {
        let arcs = self.inflows[NodeId::Pool(pool)].iter().copied();
        arcs.filter(|&arc| self.network.arcs[arc].from.pool().is_some())
    }

    /// Whether other pools bring `input` to `pool`.
    fn is_refilled(&self, input: usize, pool: usize) -> bool {
        self.transfers_into(pool)
            .any(|arc| self.carries(arc, input))
    }

    /// Whether `input` reaches the pool that `arc` leaves.
    fn carries(&self, arc: usize, input: usize) -> bool {
        self.reach[self.network.arcs[arc].from].contains(&input)
    }

    /// What it costs to buy, move and sell all that flows from `input`.
    pub fn cost_of(&self, input: usize) -> Form {
        let network = self.network;
        let mut cost = Form::new();
        for (route, sign) in self.form(Quantity::Node(NodeId::Input(input))) {
            let Unknown::Route { arc, .. } = route else {
                continue;
            };
            // A route is listed as leaving its tail, and once more as arriving if its head is a pool.
            let arc = &network.arcs[arc];
            let is_leaving = sign.is_one();
            let pool = if is_leaving { arc.from } else { arc.to }.pool();
            let feed = pool.and_then(|pool| self.feeds.get(&(input, pool)));
            let bought = [
                network.inputs[input].node.price,
                feed.map_or(Number::ZERO, |arc| arc.cost),
            ];
            cost.push((route, sign * Number::exact_sum(bought)));
            if is_leaving {
                cost.push((
                    route,
                    Number::exact_sum([arc.cost, -network.node(arc.to).price]),
                ));
            }
        }
        cost
    }

    /// The product of a form in one pool's parts and an `amount` that leaves that pool: each input's
    /// part of an arc is a route. `None` if they are not of these kinds.
    pub fn product(&self, parts: &Form, amount: Quantity) -> Option<Form> {
        let (tail, arcs) = match amount {
            Quantity::Node(id) => (id, &self.outflows[id][..]),
            Quantity::Arc(arc) if !self.network.arcs[arc].is_closed() => {
                (self.network.arcs[arc].from, &[arc][..])
            }
            _ => return None,
        };
        let tail = tail.pool()?;
        let mut form = Form::new();
        for (part, weight) in parts {
            match *part {
                Unknown::Part { input, pool } if pool == tail => {
                    form.extend(
                        arcs.iter()
                            .map(|&arc| (Unknown::Route { input, arc }, weight.clone())),
                    );
                }
                _ => return None,
            }
        }
        Some(form)
    }

    /// The quantities that `unknown` never exceeds.
    pub fn above(&self, unknown: Unknown) -> Vec<Quantity> {
        let (input, number) = match unknown {
            Unknown::Part { input, pool } => return vec![Quantity::Part { input, pool }],
            Unknown::Route { input, arc } => (input, arc),
        };
        let arc = &self.network.arcs[number];
        let mut all = vec![
            Quantity::Arc(number),
            Quantity::Node(arc.from),
            Quantity::Node(arc.to),
        ];
        if let Some(pool) = arc.from.pool()
            && !self.is_refilled(input, pool)
        {
            all.extend([
                Quantity::Feed { input, pool },
                Quantity::Node(NodeId::Input(input)),
            ]);
        }
        all
    }
}
