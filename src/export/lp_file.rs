//! The CPLEX LP format, and the part of a model that all three formulations share.
//!
//! Variables are named by position. Users' names appear only in comments, escaped to printable
//! ASCII.

use std::fmt::Write;

use crate::model::{Arc, Network, Number, Rational, to_f64};

/// Solvers take bounds from here up as infinite, and some refuse them in a row.
pub const INFINITE: f64 = 1e20;

/// A coefficient and a variable, or a product written `a * b`.
pub type Term = (f64, String);

/// `a − b`, rounded once.
pub fn difference(a: Number, b: Number) -> f64 {
    to_f64(&(a.exact() - b.exact()))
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
            objective: Vec::new(),
            rows: String::new(),
            count: 0,
            bounds: String::new(),
            binaries: String::new(),
        };
        let inputs = &network.inputs;
        let pools = &network.pools;
        let outputs = &network.outputs;
        let mut through = vec![Vec::new(); inputs.len() + outputs.len()];
        let mut add = |file: &mut Self,
                       arc: &Arc,
                       name: String,
                       input: Option<usize>,
                       output: Option<usize>,
                       most: f64| {
            let (mut cost, mut most): (Rational, f64) =
                (arc.cost.exact(), most.min(finite(arc.capacity)));
            if let Some(i) = input {
                cost += inputs[i].node.price.exact();
                most = most.min(finite(inputs[i].node.capacity));
                through[i].push(name.clone());
            }
            if let Some(j) = output {
                cost -= outputs[j].node.price.exact();
                most = most.min(finite(outputs[j].node.capacity));
                through[inputs.len() + j].push(name.clone());
            }
            file.bound(0.0, &name, most);
            file.objective.push((to_f64(&cost), name));
        };
        for arc in &network.feeds {
            add(
                &mut file,
                arc,
                feed(arc),
                Some(arc.from),
                None,
                finite(pools[arc.to].capacity),
            );
        }
        for arc in &network.deliveries {
            add(
                &mut file,
                arc,
                delivery(arc),
                None,
                Some(arc.to),
                finite(pools[arc.from].capacity),
            );
        }
        for arc in &network.bypasses {
            add(
                &mut file,
                arc,
                bypass(arc),
                Some(arc.from),
                Some(arc.to),
                f64::INFINITY,
            );
        }
        for (node, arcs) in network.terminals().zip(through) {
            file.row(
                "capacity",
                sum(arcs.clone(), 1.0),
                "<=",
                finite(node.capacity),
            );
            if !node.minimum.is_zero() {
                file.row("minimum", sum(arcs, 1.0), ">=", node.minimum.float());
            }
        }
        for (pool, (feeds, deliveries)) in pools.iter().zip(pool_arcs(network)) {
            let taken = feeds.iter().map(|arc| feed(arc));
            let given = deliveries.iter().map(|arc| delivery(arc));
            file.row(
                "balance",
                sum(taken.clone(), 1.0).chain(sum(given, -1.0)),
                "=",
                0.0,
            );
            file.row("capacity", sum(taken, 1.0), "<=", finite(pool.capacity));
            for arc in feeds.iter().filter(|arc| arc.share < Number::ONE) {
                let own = |other: &Arc| {
                    if other.from == arc.from {
                        Number::ONE
                    } else {
                        Number::ZERO
                    }
                };
                file.row(
                    "share",
                    feeds
                        .iter()
                        .map(|other| (difference(own(other), arc.share), feed(other))),
                    "<=",
                    0.0,
                );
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

    pub fn binary(&mut self, variable: &str) {
        writeln!(self.binaries, " {variable}").ok();
    }

    pub fn finish(self, formulation: &str) -> String {
        let network = self.network;
        let comment = |name: &str| name.escape_default().take(200).collect::<String>();
        let mut text = format!("\\ {formulation} of \"{}\"\n", comment(&network.name));
        text += "\\ Flows: x_INPUT_POOL, y_POOL_OUTPUT, z_INPUT_OUTPUT\n";
        let inputs = network
            .inputs
            .iter()
            .map(|input| &input.node.name)
            .zip(1..)
            .map(|(name, i)| ("input", i, name));
        let pools = network
            .pools
            .iter()
            .zip(1..)
            .map(|(pool, l)| ("pool", l, &pool.name));
        let outputs = network
            .outputs
            .iter()
            .zip(1..)
            .map(|(output, j)| ("output", j, &output.node.name));
        for (kind, number, name) in inputs.chain(pools).chain(outputs).chain(
            network
                .qualities
                .iter()
                .zip(1..)
                .map(|(name, k)| ("quality", k, name)),
        ) {
            writeln!(text, "\\ {kind} {number} is \"{}\"", comment(name)).ok();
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

pub fn feed(arc: &Arc) -> String {
    format!("x_{}_{}", arc.from + 1, arc.to + 1)
}

pub fn delivery(arc: &Arc) -> String {
    format!("y_{}_{}", arc.from + 1, arc.to + 1)
}

pub fn bypass(arc: &Arc) -> String {
    format!("z_{}_{}", arc.from + 1, arc.to + 1)
}

/// Each pool's feeds and deliveries.
pub fn pool_arcs(network: &Network) -> Vec<(Vec<&Arc>, Vec<&Arc>)> {
    let mut arcs = vec![(Vec::new(), Vec::new()); network.pools.len()];
    network
        .feeds
        .iter()
        .for_each(|arc| arcs[arc.to].0.push(arc));
    network
        .deliveries
        .iter()
        .for_each(|arc| arcs[arc.from].1.push(arc));
    arcs
}
