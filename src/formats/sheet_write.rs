//! Writes the spreadsheet format. Arc costs and capacities are folded into the nodes, which keeps every optimum.

use std::collections::HashSet;

use super::sheet_read::{Heading, heading};
use super::table::as_text;
use crate::error::quoted;
use crate::model::{Arc, Network, Number, Side, Terminal, grouped};

/// The sheet, or why the network does not fit in one.
pub fn write(network: &Network) -> Result<String, String> {
    if network.pools.len() > 1 {
        return Err(format!(
            "a sheet has one pool, and this network has {}",
            network.pools.len()
        ));
    }
    check_names(network)?;
    let limits: HashSet<_> = network
        .outputs
        .iter()
        .flat_map(|output| &output.limits)
        .map(|l| (l.quality, l.side == Side::Upper))
        .collect();
    let sides = |k: usize| [(k, None), (k, Some(Side::Lower)), (k, Some(Side::Upper))];
    let columns: Vec<(usize, Option<Side>)> = (0..network.qualities.len())
        .flat_map(sides)
        .filter(|&(k, side)| side.is_none_or(|side| limits.contains(&(k, side == Side::Upper))))
        .collect();

    let suffix = |side| {
        [(Some(Side::Lower), " min"), (Some(Side::Upper), " max")]
            .iter()
            .find(|(own, _)| *own == side)
            .map_or("", |(_, suffix)| suffix)
    };
    let headings = columns
        .iter()
        .map(|&(k, side)| as_text(&network.qualities[k]) + suffix(side));
    let mut rows: Vec<Vec<String>> = vec![
        ["kind", "name", "price", "capacity", "minimum"]
            .map(String::from)
            .into_iter()
            .chain(headings)
            .collect(),
    ];
    let mut push = |kind: &str,
                    name: &str,
                    amounts: [Option<Number>; 3],
                    value: &dyn Fn(usize, Option<Side>) -> Option<Number>| {
        let numbers = amounts
            .into_iter()
            .chain(columns.iter().map(|&(k, side)| value(k, side)));
        let cells =
            numbers.map(|number| number.map_or_else(String::new, |number| number.to_string()));
        rows.push(
            [kind.to_owned(), as_text(name)]
                .into_iter()
                .chain(cells)
                .collect(),
        );
    };

    let feeds = grouped(&network.feeds, network.inputs.len(), |arc| arc.from);
    let bypasses = grouped(&network.bypasses, network.inputs.len(), |arc| arc.from);
    for (i, input) in network.inputs.iter().enumerate() {
        let open: Vec<&Arc> = bypasses[i]
            .iter()
            .map(|&b| &network.bypasses[b])
            .filter(|arc| arc.capacity != Some(Number::ZERO))
            .collect();
        let (kind, amounts) = match feeds[i][..] {
            [feed] if open.is_empty() && network.feeds[feed].share == Number::ONE => (
                "input",
                folded(
                    &input.node,
                    network.feeds[feed].capacity,
                    network.feeds[feed].cost,
                )?,
            ),
            [] if open.len() == network.outputs.len()
                && open.iter().all(|arc| is_plain(network, arc, &input.node)) =>
            {
                ("direct", folded(&input.node, None, Number::ZERO)?)
            }
            _ => {
                return Err(format!(
                    "{} neither just feeds the pool nor just bypasses it to every output",
                    quoted(&input.node.name)
                ));
            }
        };
        push(kind, &input.node.name, amounts, &|k, side| {
            side.is_none().then(|| input.quality[k])
        });
    }
    network.pools.iter().for_each(|pool| {
        push("pool", &pool.name, [None, pool.capacity, None], &|_, _| {
            None
        })
    });
    let deliveries = grouped(&network.deliveries, network.outputs.len(), |arc| arc.to);
    let bypassed = network.open_bypasses().next().is_some();
    for (output, own) in network.outputs.iter().zip(deliveries) {
        let amounts = match own.first().map(|&delivery| &network.deliveries[delivery]) {
            Some(arc) if !bypassed => folded(&output.node, arc.capacity, -arc.cost)?,
            arc if arc.map_or(network.pools.is_empty(), |arc| {
                is_plain(network, arc, &output.node)
            }) =>
            {
                folded(&output.node, None, Number::ZERO)?
            }
            _ => {
                return Err(format!(
                    "the pool's arc to {} is missing, or has terms of its own",
                    quoted(&output.node.name)
                ));
            }
        };
        let limit = |k, side| {
            output
                .limits
                .iter()
                .find(|limit| (limit.quality, Some(limit.side)) == (k, side))
                .map(|limit| limit.value)
        };
        push("output", &output.node.name, amounts, &limit);
    }

    let mut writer = csv::Writer::from_writer(Vec::new());
    rows.iter()
        .try_for_each(|row| writer.write_record(row))
        .map_err(|error| error.to_string())?;
    Ok(
        String::from_utf8_lossy(&writer.into_inner().map_err(|error| error.to_string())?)
            .into_owned(),
    )
}

/// Names that the reader would take for something else are refused.
fn check_names(network: &Network) -> Result<(), String> {
    let mut seen = HashSet::new();
    for name in &network.qualities {
        let lower = name
            .split_whitespace()
            .collect::<Vec<_>>()
            .join(" ")
            .to_lowercase();
        if !matches!(heading(&lower), Heading::Quality) || !seen.insert(lower) {
            return Err(format!(
                "the quality name {} would be misread as a heading",
                quoted(name)
            ));
        }
    }
    let mut seen = HashSet::new();
    let mut nodes = network
        .terminals()
        .map(|node| &node.name)
        .chain(network.pools.iter().map(|pool| &pool.name));
    match nodes.find(|name| name.trim().is_empty() || !seen.insert(name.trim())) {
        Some(name) => Err(format!(
            "the name {} differs from another, or from nothing, only in spaces",
            quoted(name)
        )),
        None => Ok(()),
    }
}

/// Whether an arc into an output adds nothing to what `node` and that output say already.
fn is_plain(network: &Network, arc: &Arc, node: &Terminal) -> bool {
    let implied = Number::tighter(node.capacity, network.outputs[arc.to].node.capacity);
    arc.cost.is_zero() && Number::tighter(arc.capacity, implied) == implied
}

/// Price, capacity and minimum.
fn folded(
    node: &Terminal,
    bound: Option<Number>,
    surcharge: Number,
) -> Result<[Option<Number>; 3], String> {
    let fault = |cause: String| format!("{}: {cause}", quoted(&node.name));
    let price = node
        .price
        .checked_add(surcharge)
        .ok_or_else(|| fault("its price and arc cost have too many digits together".into()))?;
    let capacity = Number::tighter(node.capacity, bound);
    Terminal {
        capacity,
        ..node.clone()
    }
    .validate()
    .map_err(fault)?;
    Ok([
        Some(price),
        capacity,
        Some(node.minimum).filter(|minimum| !minimum.is_zero()),
    ])
}
