//! The CPLEX LP format, and the part of a model that all three formulations share.
//!
//! Variables are named by position. Users' names appear only in comments, escaped to printable
//! ASCII.

use std::fmt::Write;

use crate::model::{Arc, ArcKind, Network, NodeId, Number, to_f64};

/// Solvers take bounds from here up as infinite, and some refuse them in a row.
pub const INFINITE: f64 = 1e20;

/// A coefficient and a variable, or a product written `a * b`.
pub type Term = (f64, String);

/// The sum of `parts`, rounded once.
pub fn rounded(parts: impl IntoIterator<Item = Number>) -> f64 {
    to_f64(&Number::exact_sum(parts))
}

pub fn sum(
    variables: impl IntoIterator<Item = String>,
    coefficient: f64,
) -> impl Iterator<Item = Term> {
    variables
        .into_iter()
        .map(move |variable| (coefficient, variable))
}

pub fn finite(capacity: Option<Number>) -> f64 {
    Some(Number::or_infinite(capacity))
        .filter(|&capacity| capacity < INFINITE)
        .unwrap_or(f64::INFINITY)
}

pub struct LpFile<'a> {
    network: &'a Network,
    /// What the variables mean, beyond the flows.
    legend: String,
    objective: Vec<Term>,
    rows: String,
    count: usize,
    bounds: String,
    binaries: String,
}

impl<'a> LpFile<'a> {
    /// The cost and constraints (1)–(5), with minimum flows and share limits.
    pub fn with_flows(network: &'a Network) -> Self {
        let mut file = Self {
            network,
            legend: String::new(),
            objective: Vec::new(),
            rows: String::new(),
            count: 0,
            bounds: String::new(),
            binaries: String::new(),
        };
        for arc in &network.arcs {
            file.bound(0.0, &flow(arc), finite(network.room_on(arc)));
            file.objective
                .push((rounded(network.costs_on(arc)), flow(arc)));
        }
        let flows =
            |arcs: &[usize]| Vec::from_iter(arcs.iter().map(|&arc| flow(&network.arcs[arc])));
        let through = network.throughputs();
        for id in network.terminals() {
            let node = network.node(id);
            let total = || sum(flows(&through[id]), 1.0);
            file.row("capacity", total(), "<=", finite(node.capacity));
            if !node.minimum.is_zero() {
                file.row("minimum", total(), ">=", node.minimum.float());
            }
        }
        let inflows = network.inflows();
        for pool in (0..network.pools.len()).map(NodeId::Pool) {
            let taken = || sum(flows(&inflows[pool]), 1.0);
            let given = sum(flows(&through[pool]), -1.0);
            file.row("balance", taken().chain(given), "=", 0.0);
            file.row(
                "capacity",
                taken(),
                "<=",
                finite(network.node(pool).capacity),
            );
            let arcs = inflows[pool].iter().map(|&arc| &network.arcs[arc]);
            for feed in arcs.clone().filter(|arc| arc.share < Number::ONE) {
                let term = |arc: &Arc| {
                    let whole = (arc.from == feed.from).then_some(Number::ONE);
                    (rounded(whole.into_iter().chain([-feed.share])), flow(arc))
                };
                file.row("share", arcs.clone().map(term), "<=", 0.0);
            }
        }
        file
    }

    pub fn row(
        &mut self,
        kind: &str,
        terms: impl IntoIterator<Item = Term>,
        sense: &str,
        rhs: f64,
    ) {
        let (products, mut linear): (Vec<Term>, Vec<Term>) = terms
            .into_iter()
            .filter(|(c, _)| *c != 0.0)
            .partition(|(_, v)| v.contains('*'));
        if rhs.is_infinite()
            || linear.is_empty() && products.is_empty() && sense != ">=" && rhs >= 0.0
        {
            return;
        } else if linear.is_empty() && products.is_empty() {
            // A minimum flow with no arc: the format has no empty rows, so the model stays
            // infeasible through this one.
            linear.push((1.0, "nothing".into()));
            self.bound(0.0, "nothing", 0.0);
        }
        self.count += 1;
        let products = if products.is_empty() {
            String::new()
        } else {
            format!(" + [{} ]", expression(&products))
        };
        writeln!(
            self.rows,
            " {kind}_{}:{}{products} {sense} {rhs:?}",
            self.count,
            expression(&linear)
        )
        .ok();
    }

    pub fn bound(&mut self, lower: f64, variable: &str, upper: f64) {
        let upper = if upper.is_finite() {
            format!("{upper:?}")
        } else {
            "+inf".into()
        };
        writeln!(self.bounds, " {lower:?} <= {variable} <= {upper}").ok();
    }

    pub fn explain(&mut self, line: &str) {
        writeln!(self.legend, "\\ {line}").ok();
    }

    pub fn binary(&mut self, variable: &str) {
        writeln!(self.binaries, " {variable}").ok();
    }

    pub fn finish(self, formulation: &str) -> String {
        let network = self.network;
        let comment = |name: &str| name.escape_default().take(200).collect::<String>();
        let mut text = format!("\\ {formulation} of \"{}\"\n", comment(&network.name));
        text += "\\ Flows: x_INPUT_POOL, y_POOL_OUTPUT, z_INPUT_OUTPUT\n";
        if !network.transfers().is_empty() {
            text += "\\ Flows between pools: w_POOL_POOL\n";
        }
        text += &self.legend;
        let nodes = network.nodes().map(|node| {
            let kind = ["input", "pool", "output"][node.kind() as usize];
            (kind, node.index(), &network.node(node).name)
        });
        let qualities = network.qualities.iter().enumerate();
        for (kind, index, name) in nodes.chain(qualities.map(|(k, name)| ("quality", k, name))) {
            writeln!(text, "\\ {kind} {} is \"{}\"", index + 1, comment(name)).ok();
        }
        let binaries = if self.binaries.is_empty() {
            String::new()
        } else {
            format!("Binaries\n{}", self.binaries)
        };
        text + &format!(
            "Minimize\n cost:{}\nSubject To\n{}Bounds\n{}{binaries}End\n",
            expression(&self.objective),
            self.rows,
            self.bounds
        )
    }
}

/// Readers limit the length of a line, so long sums are wrapped.
fn expression(terms: &[Term]) -> String {
    let term = |(index, (coefficient, variable)): (usize, &Term)| {
        let wrap = if index % 6 == 5 { "\n  " } else { "" };
        let sign = if *coefficient < 0.0 { '-' } else { '+' };
        format!("{wrap} {sign} {:?} {variable}", coefficient.abs())
    };
    terms.iter().enumerate().map(term).collect()
}

/// The variable for the flow on `arc`.
pub fn flow(arc: &Arc) -> String {
    let letter = match arc.kind() {
        ArcKind::Feed => 'x',
        ArcKind::Delivery => 'y',
        ArcKind::Bypass => 'z',
        ArcKind::Transfer => 'w',
    };
    format!("{letter}_{}_{}", arc.from.index() + 1, arc.to.index() + 1)
}
