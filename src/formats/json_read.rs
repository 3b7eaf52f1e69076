//! Reads the pooling-network library's JSON layout. Unknown keys are errors: a misspelt limit must
//! not vanish.

use std::collections::{HashMap, HashSet};

use serde::Deserialize;
use serde::de::IgnoredAny;

use super::json_values::{Ceiling, Entries, Floor, List};
use crate::error::quoted;
use crate::model::limits::{self, ARCS, INPUTS, OUTPUTS, POOLS, QUALITIES};
use crate::model::{
    Arc, Input, Limit, Network, Number, Output, POOL_TO_POOL, Pool, Side, Terminal,
};

#[derive(Deserialize)]
#[serde(
    deny_unknown_fields,
    expecting = "an instance: an object with components, products and pool_size"
)]
struct File {
    name: Option<String>,
    objective: Option<Number>,
    #[serde(rename = "author")]
    _author: Option<String>,
    #[serde(rename = "description")]
    _description: Option<String>,
    components: List<Component, INPUTS>,
    products: List<Product, OUTPUTS>,
    pool_size: Entries<Ceiling, POOLS>,
    component_to_pool_fraction: List<Feed, ARCS>,
    pool_to_product_bound: List<Delivery, ARCS>,
    component_to_product_bound: Option<List<Bypass, ARCS>>,
    #[serde(alias = "pool_to_pool", alias = "pool_to_pool_fraction")]
    pool_to_pool_bound: Option<Vec<IgnoredAny>>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, expecting = "a component object")]
struct Component {
    name: String,
    lower: Option<Number>,
    #[serde(default)]
    upper: Ceiling,
    price: Number,
    quality: Entries<Number, QUALITIES>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, expecting = "a product object")]
struct Product {
    name: String,
    lower: Option<Number>,
    #[serde(default)]
    upper: Ceiling,
    price: Number,
    quality_lower: Option<Entries<Floor, QUALITIES>>,
    quality_upper: Option<Entries<Ceiling, QUALITIES>>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, expecting = "an arc object")]
struct Feed {
    component: String,
    pool: String,
    fraction: Option<Number>,
    #[serde(default)]
    bound: Ceiling,
    cost: Option<Number>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, expecting = "an arc object")]
struct Delivery {
    pool: String,
    product: String,
    #[serde(default)]
    bound: Ceiling,
    cost: Option<Number>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, expecting = "an arc object")]
struct Bypass {
    component: String,
    product: String,
    #[serde(default)]
    bound: Ceiling,
    cost: Option<Number>,
}

pub fn parse(text: &str) -> Result<Network, String> {
    let file: File = serde_json::from_str(text).map_err(|error| error.to_string())?;
    if file.pool_to_pool_bound.is_some_and(|arcs| !arcs.is_empty()) {
        return Err(format!("pool_to_pool_bound: {POOL_TO_POOL}"));
    }
    let components = file.components.0;
    let products = file.products.0;
    let pools = file.pool_size.0;
    let first = components
        .first()
        .map_or(&[][..], |component| &component.quality.0);
    let qualities: Vec<String> = first.iter().map(|(name, _)| name.clone()).collect();
    limits::check_shape(
        components.len(),
        pools.len(),
        products.len(),
        qualities.len(),
    )?;

    let mut names = Names {
        qualities: qualities.iter().cloned().zip(0..).collect(),
        nodes: HashMap::new(),
    };
    let inputs = convert("components", components, |index, component| {
        names.input(index, component, &qualities)
    })?;
    let pools = convert("pool_size", pools, |index, (name, capacity)| {
        names.declare(&name, "pool", index)?;
        Ok(Pool {
            capacity: non_negative(capacity.0, &format!("the size of {}", quoted(&name)))?,
            name,
        })
    })?;
    let outputs = convert("products", products, |index, product| {
        names.output(index, product)
    })?;

    let mut seen = HashSet::new();
    let mut arc =
        |from: (&str, &'static str), to: (&str, &'static str), bound, cost: Option<Number>| {
            let ends = names.ends(from, to)?;
            if !seen.insert((from.1, to.1, ends)) {
                return Err(format!(
                    "the arc {} -> {} is listed twice",
                    quoted(from.0),
                    quoted(to.0)
                ));
            }
            let capacity = non_negative(bound, "the bound")?;
            Ok(Arc {
                capacity,
                cost: cost.unwrap_or_default(),
                ..Arc::open(ends.0, ends.1)
            })
        };
    let mut feeds = convert(
        "component_to_pool_fraction",
        file.component_to_pool_fraction.0,
        |_, feed| {
            let share = feed.fraction.unwrap_or(Number::ONE);
            if !(Number::ZERO..=Number::ONE).contains(&share) {
                return Err(format!("the fraction {share} is not between 0 and 1"));
            }
            Ok(Arc {
                share,
                ..arc(
                    (&feed.component, "component"),
                    (&feed.pool, "pool"),
                    feed.bound.0,
                    feed.cost,
                )?
            })
        },
    )?;
    feeds.retain(|feed| !feed.share.is_zero());
    let deliveries = convert(
        "pool_to_product_bound",
        file.pool_to_product_bound.0,
        |_, entry| {
            arc(
                (&entry.pool, "pool"),
                (&entry.product, "product"),
                entry.bound.0,
                entry.cost,
            )
        },
    )?;
    let bypasses = file
        .component_to_product_bound
        .map_or_else(Vec::new, |list| list.0);
    let bypasses = convert("component_to_product_bound", bypasses, |_, entry| {
        arc(
            (&entry.component, "component"),
            (&entry.product, "product"),
            entry.bound.0,
            entry.cost,
        )
    })?;
    let name = file.name.unwrap_or_default();
    let known_objective = file.objective;
    Ok(Network {
        name,
        known_objective,
        qualities,
        inputs,
        pools,
        outputs,
        feeds,
        deliveries,
        bypasses,
    })
}

/// Converts a list, and names the entry at fault.
fn convert<T, U>(
    key: &str,
    list: Vec<T>,
    mut each: impl FnMut(usize, T) -> Result<U, String>,
) -> Result<Vec<U>, String> {
    let located =
        |(index, entry)| each(index, entry).map_err(|cause| format!("{key}[{index}]: {cause}"));
    list.into_iter().enumerate().map(located).collect()
}

fn non_negative(value: Option<Number>, what: &str) -> Result<Option<Number>, String> {
    match value {
        Some(value) if value < Number::ZERO => Err(format!("{what} is negative ({value})")),
        _ => Ok(value),
    }
}

struct Names {
    qualities: HashMap<String, usize>,
    nodes: HashMap<String, (&'static str, usize)>,
}

impl Names {
    fn declare(&mut self, name: &str, kind: &'static str, index: usize) -> Result<(), String> {
        match self.nodes.insert(name.to_owned(), (kind, index)) {
            Some((earlier, _)) => Err(format!(
                "{} is already the name of a {earlier}",
                quoted(name)
            )),
            None if name.is_empty() => Err("the name is empty".into()),
            None => Ok(()),
        }
    }

    fn ends(&self, from: (&str, &str), to: (&str, &str)) -> Result<(usize, usize), String> {
        let is_pool = |name: &str| {
            self.nodes
                .get(name)
                .is_some_and(|(kind, _)| *kind == "pool")
        };
        let find = |(name, wanted): (&str, &str)| match self.nodes.get(name) {
            Some(&(kind, index)) if kind == wanted => Ok(index),
            _ if is_pool(from.0) && is_pool(to.0) => Err(format!(
                "{} -> {}: {POOL_TO_POOL}",
                quoted(from.0),
                quoted(to.0)
            )),
            _ => Err(format!("unknown {wanted} {}", quoted(name))),
        };
        Ok((find(from)?, find(to)?))
    }

    fn input(
        &mut self,
        index: usize,
        entry: Component,
        qualities: &[String],
    ) -> Result<Input, String> {
        self.declare(&entry.name, "component", index)?;
        let node = terminal(entry.name, entry.price, entry.lower, entry.upper.0)?;
        let mut values = vec![None; qualities.len()];
        for (name, value) in entry.quality.0 {
            let unknown = || {
                format!(
                    "{} has the quality {}, which the first component lacks",
                    quoted(&node.name),
                    quoted(&name)
                )
            };
            values[*self.qualities.get(&name).ok_or_else(unknown)?] = Some(value);
        }
        let missing = |name: &str| {
            format!(
                "{} has no value for the quality {}",
                quoted(&node.name),
                quoted(name)
            )
        };
        let quality = values
            .into_iter()
            .zip(qualities)
            .map(|(value, name)| value.ok_or_else(|| missing(name)));
        Ok(Input {
            quality: quality.collect::<Result<_, _>>()?,
            node,
        })
    }

    fn output(&mut self, index: usize, entry: Product) -> Result<Output, String> {
        self.declare(&entry.name, "product", index)?;
        let node = terminal(entry.name, entry.price, entry.lower, entry.upper.0)?;
        let mut limits = Vec::new();
        let lower = entry
            .quality_lower
            .into_iter()
            .flat_map(|own| own.0)
            .map(|(name, limit)| (name, Side::Lower, limit.0));
        let upper = entry
            .quality_upper
            .into_iter()
            .flat_map(|own| own.0)
            .map(|(name, limit)| (name, Side::Upper, limit.0));
        for (name, side, value) in lower.chain(upper) {
            let unknown = || {
                format!(
                    "{} limits the quality {}, which no component has",
                    quoted(&node.name),
                    quoted(&name)
                )
            };
            let quality = *self.qualities.get(&name).ok_or_else(unknown)?;
            limits.extend(value.map(|value| Limit {
                quality,
                side,
                value,
            }));
        }
        limits.sort_unstable();
        limits.shrink_to_fit();
        Ok(Output { node, limits })
    }
}

fn terminal(
    name: String,
    price: Number,
    lower: Option<Number>,
    capacity: Option<Number>,
) -> Result<Terminal, String> {
    let node = Terminal {
        name,
        price,
        minimum: lower.unwrap_or_default(),
        capacity,
    };
    node.validate()
        .map_err(|cause| format!("{}: {cause}", quoted(&node.name)))?;
    Ok(node)
}
