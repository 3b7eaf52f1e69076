//! Reads the pooling-network library's JSON layout. Unknown keys are errors: a misspelt limit must
//! not vanish.

use serde::Deserialize;

use super::json_values::{Ceiling, Entries, Floor, List, limits_of};
use crate::error::quoted;
use crate::model::limits::{ARCS, INPUTS, OUTPUTS, POOLS, QUALITIES};
use crate::model::{Arc, Draft, Kind, Network, NodeId, NodeTerms, Number};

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
    pool_to_pool_bound: Option<List<Transfer, ARCS>>,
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

#[derive(Deserialize)]
#[serde(deny_unknown_fields, expecting = "an arc object")]
struct Transfer {
    from: String,
    to: String,
    #[serde(default)]
    bound: Ceiling,
    cost: Option<Number>,
}

pub fn parse(text: &str) -> Result<Network, String> {
    let file: File = serde_json::from_str(text).map_err(|error| error.to_string())?;

    let first = file
        .components
        .0
        .first()
        .map(|component| &component.quality);
    let mut draft = Draft::new(
        first
            .iter()
            .flat_map(|entries| entries.values())
            .map(|(name, _)| name),
    )?;
    each("components", file.components.0, |input| {
        let node = terms(input.name, input.price, input.lower, input.upper);
        draft.node(Kind::Input, node, input.quality.values(), [])
    })?;
    each("pool_size", file.pool_size.0, |(name, size)| {
        Ok(draft.pool(NodeTerms::new(name, Number::ZERO, size.0))?)
    })?;
    each("products", file.products.0, |output| {
        let node = terms(output.name, output.price, output.lower, output.upper);
        let limits = limits_of(&output.quality_lower, &output.quality_upper);
        draft.node(Kind::Output, node, [], limits)
    })?;
    draft.network().check_shape()?;

    each(
        "component_to_pool_fraction",
        file.component_to_pool_fraction.0,
        |listed| {
            let ends = [(&listed.component, Kind::Input), (&listed.pool, Kind::Pool)];
            let share = listed.fraction.unwrap_or(Number::ONE);
            draft.arc(Arc {
                share,
                ..arc(&draft, ends, listed.bound, listed.cost)?
            })
        },
    )?;
    each(
        "pool_to_product_bound",
        file.pool_to_product_bound.0,
        |listed| {
            let ends = [(&listed.pool, Kind::Pool), (&listed.product, Kind::Output)];
            draft.arc(arc(&draft, ends, listed.bound, listed.cost)?)
        },
    )?;
    let bypasses = file
        .component_to_product_bound
        .map_or(Vec::new(), |list| list.0);
    each("component_to_product_bound", bypasses, |listed| {
        let ends = [
            (&listed.component, Kind::Input),
            (&listed.product, Kind::Output),
        ];
        draft.arc(arc(&draft, ends, listed.bound, listed.cost)?)
    })?;
    let transfers = file.pool_to_pool_bound.map_or(Vec::new(), |list| list.0);
    each("pool_to_pool_bound", transfers, |listed| {
        let ends = [(&listed.from, Kind::Pool), (&listed.to, Kind::Pool)];
        draft.arc(arc(&draft, ends, listed.bound, listed.cost)?)
    })?;
    Ok(Network {
        name: file.name.unwrap_or_default(),
        known_objective: file.objective,
        ..draft.finish()?
    })
}

/// Adds the entries of the list under `key`, and names the one at fault.
fn each<T, U>(
    key: &str,
    list: Vec<T>,
    mut add: impl FnMut(T) -> Result<U, String>,
) -> Result<(), String> {
    for (index, entry) in list.into_iter().enumerate() {
        add(entry).map_err(|cause| format!("{key}[{index}]: {cause}"))?;
    }
    Ok(())
}

fn terms(name: String, price: Number, lower: Option<Number>, upper: Ceiling) -> NodeTerms {
    NodeTerms {
        minimum: lower.unwrap_or_default(),
        ..NodeTerms::new(name, price, upper.0)
    }
}

/// The keys of an arc's object say of what kind its ends must be.
fn arc(
    draft: &Draft,
    ends: [(&String, Kind); 2],
    bound: Ceiling,
    cost: Option<Number>,
) -> Result<Arc, String> {
    let [from, to] = ends.map(|(name, kind)| find(draft, name, kind));
    Ok(Arc {
        capacity: bound.0,
        cost: cost.unwrap_or_default(),
        ..Arc::open(from?, to?)
    })
}

fn find(draft: &Draft, name: &str, kind: Kind) -> Result<NodeId, String> {
    let wanted = ["component", "pool", "product"][kind as usize];
    match draft.find(name) {
        Some(node) if node.kind() == kind => Ok(node),
        Some(NodeId::Pool(_)) => Err(format!(
            "{} is a pool, and no {wanted}; pool-to-pool arcs go under pool_to_pool_bound",
            quoted(name)
        )),
        _ => Err(format!("unknown {wanted} {}", quoted(name))),
    }
}
