//! Writes the spreadsheet format. Arc costs and capacities are folded into the nodes, which keeps
//! every optimum.

use std::collections::HashSet;

use super::heading::Heading;
use crate::error::quoted;
use crate::formats::table::as_text;
use crate::model::{Arc, ArcKind, Network, NodeId, NodeTerms, Number, Side};

/// A column after the fixed ones.
#[derive(Clone, Copy)]
enum Column {
    Share,
    Quality(usize),
    Limit(usize, Side),
}

struct Sheet {
    columns: Vec<Column>,
    rows: Vec<Vec<String>>,
}

/// The sheet, or why the network does not fit in one.
pub fn write(network: &Network) -> Result<String, String> {
    if network.pools.len() > 1 {
        return Err(format!(
            "a sheet has one pool, and this network has {}",
            network.pools.len()
        ));
    }
    check_node_names(network)?;
    let mut sheet = Sheet::new(network);
    sheet.add_inputs(network)?;
    for pool in &network.pools {
        sheet.push("pool", &pool.name, [None, pool.capacity, None], |_| None);
    }
    sheet.add_outputs(network)?;
    check_quality_names(network, &sheet)?;
    Ok(as_csv(&sheet.rows))
}

impl Sheet {
    fn new(network: &Network) -> Self {
        let limits = network.outputs.iter().flat_map(|output| &output.limits);
        let limited: HashSet<_> = limits
            .map(|limit| (limit.quality, limit.side as usize))
            .collect();
        let mut columns = Vec::from_iter(
            network
                .arcs
                .iter()
                .any(|arc| arc.share < Number::ONE)
                .then_some(Column::Share),
        );
        for k in 0..network.qualities.len() {
            columns.push(Column::Quality(k));
            let sides = [Side::Lower, Side::Upper]
                .into_iter()
                .filter(|&side| limited.contains(&(k, side as usize)));
            columns.extend(sides.map(|side| Column::Limit(k, side)));
        }
        let heading = |column: &Column| match *column {
            Column::Share => "max share".into(),
            Column::Quality(k) => as_text(&network.qualities[k]),
            Column::Limit(k, Side::Lower) => as_text(&network.qualities[k]) + " min",
            Column::Limit(k, Side::Upper) => as_text(&network.qualities[k]) + " max",
        };
        let fixed = ["kind", "name", "price", "capacity", "minimum"].map(String::from);
        let header = fixed
            .into_iter()
            .chain(columns.iter().map(heading))
            .collect();
        Self {
            columns,
            rows: vec![header],
        }
    }

    fn push(
        &mut self,
        kind: &str,
        name: &str,
        amounts: [Option<Number>; 3],
        value: impl Fn(Column) -> Option<Number>,
    ) {
        let numbers = amounts
            .into_iter()
            .chain(self.columns.iter().map(|&column| value(column)));
        let cells =
            numbers.map(|number| number.map_or_else(String::new, |number| number.to_string()));
        self.rows.push(
            [kind.to_owned(), as_text(name)]
                .into_iter()
                .chain(cells)
                .collect(),
        );
    }

    fn add_inputs(&mut self, network: &Network) -> Result<(), String> {
        let outflows = network.outflows();
        for (i, input) in network.inputs.iter().enumerate() {
            let arcs = outflows[NodeId::Input(i)]
                .iter()
                .map(|&arc| &network.arcs[arc]);
            let feed = arcs.clone().find(|arc| arc.kind() == ArcKind::Feed);
            let bypasses: Vec<&Arc> = arcs
                .filter(|arc| arc.kind() == ArcKind::Bypass && !arc.is_closed())
                .collect();
            let is_direct = bypasses.len() == network.outputs.len()
                && bypasses
                    .iter()
                    .all(|arc| is_plain(network, arc, &input.node));
            let (kind, amounts) = match feed {
                Some(feed) if bypasses.is_empty() => {
                    ("input", folded(&input.node, feed.capacity, feed.cost)?)
                }
                None if is_direct => ("direct", folded(&input.node, None, Number::ZERO)?),
                _ => {
                    return Err(format!(
                        "{} neither just feeds the pool nor just bypasses it to every output",
                        quoted(&input.node.name)
                    ));
                }
            };
            self.push(kind, &input.node.name, amounts, |column| match column {
                Column::Share => feed
                    .map(|feed| feed.share)
                    .filter(|&share| share < Number::ONE),
                Column::Quality(k) => Some(input.quality[k]),
                Column::Limit(..) => None,
            });
        }
        Ok(())
    }

    fn add_outputs(&mut self, network: &Network) -> Result<(), String> {
        let inflows = network.inflows();
        let is_bypassed = network.open_bypasses().next().is_some();
        for (j, output) in network.outputs.iter().enumerate() {
            let mut arcs = inflows[NodeId::Output(j)]
                .iter()
                .map(|&arc| &network.arcs[arc]);
            let delivery = arcs.find(|arc| arc.kind() == ArcKind::Delivery);
            let adds_nothing = delivery.map_or(network.pools.is_empty(), |arc| {
                is_plain(network, arc, &output.node)
            });
            let amounts = match delivery {
                Some(arc) if !is_bypassed => folded(&output.node, arc.capacity, -arc.cost)?,
                _ if adds_nothing => folded(&output.node, None, Number::ZERO)?,
                _ => {
                    return Err(format!(
                        "the pool's arc to {} is missing, or has terms of its own",
                        quoted(&output.node.name)
                    ));
                }
            };
            self.push("output", &output.node.name, amounts, |column| {
                let Column::Limit(k, side) = column else {
                    return None;
                };
                let place = output
                    .limits
                    .binary_search_by_key(&(k, side), |limit| (limit.quality, limit.side));
                place.ok().map(|place| output.limits[place].value)
            });
        }
        Ok(())
    }
}

fn as_csv(rows: &[Vec<String>]) -> String {
    let mut writer = csv::Writer::from_writer(Vec::new());
    rows.iter().for_each(|row| {
        writer
            .write_record(row)
            .expect("rows of one length fit in memory")
    });
    String::from_utf8_lossy(&writer.into_inner().expect("memory needs no flush")).into_owned()
}

/// The reader itself says whether it would take a quality's heading for something else.
fn check_quality_names(network: &Network, sheet: &Sheet) -> Result<(), String> {
    let sample = [0, 1, sheet.rows.len() - 1].map(|row| sheet.rows[row].clone());
    let read = super::parse(&as_csv(&sample), || None).map(|reading| reading.network.qualities);
    let read = read
        .map_err(|cause| format!("its qualities' names would be misread as headings ({cause})"))?;
    let same = |(place, name): &(usize, &String)| {
        read.get(*place)
            .is_some_and(|own| Heading::new(own).words == Heading::new(name).words)
    };
    match network.qualities.iter().enumerate().find(|own| !same(own)) {
        Some((_, name)) => Err(format!(
            "the quality name {} would be misread as a heading",
            quoted(name)
        )),
        None => Ok(()),
    }
}

fn check_node_names(network: &Network) -> Result<(), String> {
    let mut seen = HashSet::new();
    let mut names = network.nodes().map(|node| &network.node(node).name);
    match names.find(|name| name.trim().is_empty() || !seen.insert(name.trim())) {
        Some(name) => Err(format!(
            "the name {} differs from another, or from nothing, only in spaces",
            quoted(name)
        )),
        None => Ok(()),
    }
}

/// Whether an arc into an output adds nothing to what `node` and that output say already.
fn is_plain(network: &Network, arc: &Arc, node: &NodeTerms) -> bool {
    let implied = Number::tighter(node.capacity, network.node(arc.to).capacity);
    arc.cost.is_zero() && Number::tighter(arc.capacity, implied) == implied
}

/// Price, capacity and minimum.
fn folded(
    node: &NodeTerms,
    bound: Option<Number>,
    surcharge: Number,
) -> Result<[Option<Number>; 3], String> {
    let fault = |cause: String| format!("{}: {cause}", quoted(&node.name));
    let price = node.price.checked_add(surcharge);
    let price = price
        .ok_or_else(|| fault("its price and arc cost have too many digits together".into()))?;
    let capacity = Number::tighter(node.capacity, bound);
    NodeTerms {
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
