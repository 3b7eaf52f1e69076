//! A one-pool network in whole numbers, and what a leaf's multipliers prove of it.

use dashu_int::{IBig, UBig};

use super::bound::Bound;
use super::trade::{self, FREE, Market, Port};
use crate::model::{
    Arc, ArcKind, Network, NodeId, Number, Rational, common_denominator, made_whole, sum_of,
};

/// What a leaf adds to the inputs' costs.
#[derive(Default)]
pub(super) struct Surcharges {
    /// To every input.
    pub common: Rational,
    /// To one input.
    pub by_input: Vec<(usize, Rational)>,
    /// For each unit of a quality.
    pub by_quality: Vec<(usize, Rational)>,
}

/// Groups of outputs of which a flow serves at most one each, and the price at which to use that.
pub(super) struct Groups {
    pub price: Rational,
    /// No output is in two.
    pub members: Vec<Vec<usize>>,
}

pub(super) struct Ports {
    inputs: Vec<Port>,
    outputs: Vec<Port>,
    /// By input: its largest share.
    pub shares: Vec<Rational>,
    /// By quality, then by input.
    qualities: Vec<Vec<IBig>>,
    capacity: Option<IBig>,
    /// What the costs, the amounts and the qualities were multiplied by.
    cost_scale: UBig,
    amount_scale: UBig,
    quality_scale: UBig,
    best_first: Vec<usize>,
    /// The outputs with a minimum flow.
    required: Vec<usize>,
    /// Whether some minimum flow is more than its arc can carry.
    is_stranded: bool,
}

/// A [`Port`] before it is scaled.
struct Terms {
    cost: Rational,
    least: Rational,
    most: Option<Rational>,
}

impl Terms {
    /// Without an arc, nothing flows.
    fn new(network: &Network, id: NodeId, arc: Option<&Arc>) -> Self {
        let node = network.node(id);
        let price = match id {
            NodeId::Output(_) => -node.price,
            _ => node.price,
        };
        let most = arc.map_or(Some(Number::ZERO), |arc| {
            Number::tighter(node.capacity, arc.capacity)
        });
        Self {
            cost: price.exact() + arc.map_or(Rational::ZERO, |arc| arc.cost.exact()),
            least: node.minimum.exact(),
            most: most.map(Number::exact),
        }
    }
}

impl Ports {
    pub fn new(network: &Network) -> Self {
        let mut arc_at = network.by_node(None);
        for arc in network
            .arcs
            .iter()
            .filter(|arc| arc.kind() != ArcKind::Bypass)
        {
            arc_at[arc.from] = Some(arc);
            arc_at[arc.to] = Some(arc);
        }
        let m = network.inputs.len();
        let ids = (0..m)
            .map(NodeId::Input)
            .chain((0..network.outputs.len()).map(NodeId::Output));
        let terms: Vec<Terms> = ids.map(|id| Terms::new(network, id, arc_at[id])).collect();
        let capacity = network.pools[0].capacity.map(Number::exact);
        let column =
            |k: usize| Vec::from_iter(network.inputs.iter().map(|input| input.quality[k].exact()));
        let qualities = Vec::from_iter((0..network.qualities.len()).map(column));

        let amounts = terms
            .iter()
            .flat_map(|node| node.most.iter().chain([&node.least]));
        let amount_scale = common_denominator(amounts.chain(&capacity));
        let cost_scale = common_denominator(terms.iter().map(|node| &node.cost));
        let quality_scale = common_denominator(qualities.iter().flatten());
        let port = |node: &Terms| Port {
            cost: made_whole(&node.cost, &cost_scale),
            least: made_whole(&node.least, &amount_scale),
            room: node
                .most
                .as_ref()
                .map(|most| made_whole(&(most - &node.least), &amount_scale)),
        };
        let outputs: Vec<Port> = terms[m..].iter().map(port).collect();
        let mut best_first = Vec::from_iter(0..outputs.len());
        best_first.sort_by_key(|&j| &outputs[j].cost);
        let share = |i| arc_at[NodeId::Input(i)].map_or(Rational::ONE, |arc| arc.share.exact());
        let scaled = |column: &Vec<Rational>| {
            column
                .iter()
                .map(|value| made_whole(value, &quality_scale))
                .collect()
        };
        Self {
            inputs: terms[..m].iter().map(port).collect(),
            shares: (0..m).map(share).collect(),
            qualities: qualities.iter().map(scaled).collect(),
            capacity: capacity.map(|amount| made_whole(&amount, &amount_scale)),
            required: (0..outputs.len())
                .filter(|&j| !outputs[j].least.is_zero())
                .collect(),
            is_stranded: terms
                .iter()
                .any(|node| node.most.as_ref().is_some_and(|most| *most < node.least)),
            outputs,
            best_first,
            cost_scale,
            amount_scale,
            quality_scale,
        }
    }

    /// The least cost of serving only `offered` outputs at the `surcharges`. Without `with_cost`,
    /// those are the only costs.
    pub fn bound(
        &self,
        offered: &[bool],
        with_cost: bool,
        surcharges: &Surcharges,
        groups: Option<&Groups>,
    ) -> Bound {
        if self.is_stranded || self.required.iter().any(|&j| !offered[j]) {
            return Bound::Infinite;
        }
        let (by_input, by_quality) = (&surcharges.by_input, &surcharges.by_quality);
        let multipliers = by_input
            .iter()
            .chain(by_quality)
            .map(|(_, multiplier)| multiplier);
        let others = groups
            .map(|group| &group.price)
            .into_iter()
            .chain([&surcharges.common]);
        let factor = common_denominator(multipliers.chain(others)) * &self.quality_scale;
        let scale = &factor * &self.cost_scale;
        let weight = IBig::from(factor);

        let inputs =
            self.priced_inputs(if with_cost { &weight } else { &FREE }, &scale, surcharges);
        let inputs = inputs.iter().map(|(cost, port)| (cost, *port));
        let buying = Market::new(inputs.clone(), inputs);
        let capacity = self.capacity.as_ref();
        let bound = match groups {
            None => {
                let priced = |&j: &usize| {
                    let port = &self.outputs[j];
                    (if with_cost { &port.cost } else { &FREE }, port)
                };
                let ports = self.best_first.iter().filter(|&&j| offered[j]).map(priced);
                let selling = Market::new(ports, self.required.iter().map(priced));
                trade::cheapest(buying, selling, &weight, capacity)
            }
            Some(groups) => {
                let as_one = self.as_one(offered, -made_whole(&groups.price, &scale));
                let port = || std::iter::once((&as_one.cost, &as_one));
                let at_price =
                    trade::cheapest(buying, Market::new(port(), port()), &IBig::ONE, capacity);
                at_price.plus(self.beyond_price(offered, groups, &weight, &as_one.cost))
            }
        };
        match bound {
            Bound::Finite(cost) => Bound::Finite(cost / Rational::from(scale * &self.amount_scale)),
            other => other,
        }
    }

    /// Cheapest first. The ports' own costs are multiplied by `weight`, and the surcharges by `scale`.
    fn priced_inputs(
        &self,
        weight: &IBig,
        scale: &UBig,
        surcharges: &Surcharges,
    ) -> Vec<(IBig, &Port)> {
        let common = made_whole(&surcharges.common, scale);
        let mut costs = Vec::from_iter(
            self.inputs
                .iter()
                .map(|input| &input.cost * weight + &common),
        );
        for (i, surcharge) in &surcharges.by_input {
            costs[*i] += made_whole(surcharge, scale);
        }
        let rest_of_scale = scale / &self.quality_scale;
        for (k, surcharge) in &surcharges.by_quality {
            let surcharge = made_whole(surcharge, &rest_of_scale);
            for (cost, value) in costs.iter_mut().zip(&self.qualities[*k]) {
                *cost += &surcharge * value;
            }
        }
        let mut ports: Vec<(IBig, &Port)> = costs.into_iter().zip(&self.inputs).collect();
        ports.sort_by(|a, b| a.0.cmp(&b.0));
        ports
    }

    /// The `offered` outputs together, at one `cost`.
    fn as_one(&self, offered: &[bool], cost: IBig) -> Port {
        let ports = || {
            self.outputs
                .iter()
                .zip(offered)
                .filter(|&(_, is_offered)| *is_offered)
                .map(|(output, _)| output)
        };
        Port {
            cost,
            least: ports().map(|port| &port.least).sum(),
            room: ports().map(|port| port.room.as_ref()).sum(),
        }
    }

    /// The least that the outputs' own costs can add to the `common_cost` of all that they take.
    fn beyond_price(
        &self,
        offered: &[bool],
        groups: &Groups,
        weight: &IBig,
        common_cost: &IBig,
    ) -> Bound {
        let extra = |j: usize| &self.outputs[j].cost * weight - common_cost;
        let when_full = |j: usize| match (extra(j), &self.outputs[j].room) {
            (extra, _) if extra >= IBig::ZERO || !offered[j] => Bound::Finite(Rational::ZERO),
            (extra, Some(room)) => Bound::Finite((extra * room).into()),
            (_, None) => Bound::None,
        };
        let mut is_alone = offered.to_vec();
        groups
            .members
            .iter()
            .flatten()
            .for_each(|&j| is_alone[j] = false);
        let alone = (0..offered.len()).filter(|&j| is_alone[j]).map(when_full);
        let grouped = groups
            .members
            .iter()
            .filter_map(|group| group.iter().copied().map(when_full).min());
        let minimums = self
            .required
            .iter()
            .map(|&j| Rational::from(extra(j) * &self.outputs[j].least));
        alone
            .chain(grouped)
            .fold(Bound::Finite(sum_of(minimums)), Bound::plus)
    }
}
