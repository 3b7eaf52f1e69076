//! Writes the spreadsheet format.

use std::collections::HashSet;

use super::destinations::NOWHERE;
use super::faults;
use super::folding::folded;
use super::heading::Heading;
use super::rules::is_rule;
use crate::error::quoted;
use crate::formats::table::as_text;
use crate::model::{Arc, ArcKind, Network, NodeId, Number, Side, arc_fault};

const FIXED: [&str; 5] = ["kind", "name", "price", "capacity", "minimum"];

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
    check_node_names(network)?;
    let network = &folded(network)?;
    let mut sheet = Sheet::new(network);
    let outflows = network.outflows();
    let mut lists = vec!["to".to_owned()];
    for node in network.nodes() {
        let arcs: Vec<&Arc> = outflows[node]
            .iter()
            .map(|&arc| &network.arcs[arc])
            .collect();
        let (kind, is_default) = kind_of(network, node, &arcs);
        sheet.push(network, node, kind, share_of(network, &arcs)?);
        lists.push(if is_default {
            String::new()
        } else {
            listed(network, &arcs)
        });
    }
    check_quality_names(network, &sheet)?;
    if lists[1..].iter().all(String::is_empty) {
        return Ok(as_csv(&sheet.rows));
    }
    for (row, list) in sheet.rows.iter_mut().zip(lists) {
        row.insert(FIXED.len(), list);
    }
    let text = as_csv(&sheet.rows);
    check_arcs(network, &text).map(|()| text)
}

/// The row's kind, and whether `arcs` are all those that it has by default.
fn kind_of(network: &Network, node: NodeId, arcs: &[&Arc]) -> (&'static str, bool) {
    let to_pools = arcs.iter().filter(|arc| arc.to.pool().is_some()).count();
    let serves_all = to_pools == 0 && arcs.len() == network.outputs.len();
    match node {
        NodeId::Input(_) if to_pools == 0 => ("direct", serves_all),
        NodeId::Input(_) => (
            "input",
            to_pools == arcs.len() && to_pools == network.pools.len(),
        ),
        NodeId::Pool(_) => ("pool", serves_all),
        NodeId::Output(_) => ("output", true),
    }
}

/// The one share of an input's feeds, if it is below 1.
fn share_of(network: &Network, arcs: &[&Arc]) -> Result<Option<Number>, String> {
    let feeds: Vec<&&Arc> = arcs
        .iter()
        .filter(|arc| arc.kind() == ArcKind::Feed)
        .collect();
    match feeds.iter().find(|arc| arc.share != feeds[0].share) {
        Some(arc) => Err(arc_fault(
            network.ends(arc),
            "its share differs from that of the input's other arcs",
        )),
        None => Ok(feeds
            .first()
            .map(|arc| arc.share)
            .filter(|&share| share < Number::ONE)),
    }
}

fn listed(network: &Network, arcs: &[&Arc]) -> String {
    let names: Vec<&str> = arcs.iter().map(|arc| network.ends(arc).1.trim()).collect();
    if names.is_empty() {
        NOWHERE.into()
    } else {
        as_text(&names.join("; "))
    }
}

/// The reader itself says whether it would take a list of names for another.
fn check_arcs(network: &Network, text: &str) -> Result<(), String> {
    let ends = |network: &Network| {
        HashSet::<_>::from_iter(network.arcs.iter().map(|arc| (arc.from, arc.to)))
    };
    match super::parse(text, || None) {
        Ok(read) if ends(&read.network) == ends(network) => Ok(()),
        _ => Err("some name would be misread in the column `to`".into()),
    }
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
            let mut sides = vec![Side::Lower, Side::Upper];
            sides.retain(|&side| limited.contains(&(k, side as usize)));
            // Only a column of limits, be it empty, shows that such a name is a quality's.
            if sides.is_empty() && is_rule(&network.qualities[k]) {
                sides.push(Side::Upper);
            }
            columns.extend(sides.into_iter().map(|side| Column::Limit(k, side)));
        }
        let heading = |column: &Column| match *column {
            Column::Share => "max share".into(),
            Column::Quality(k) => as_text(&network.qualities[k]),
            Column::Limit(k, Side::Lower) => as_text(&network.qualities[k]) + " min",
            Column::Limit(k, Side::Upper) => as_text(&network.qualities[k]) + " max",
        };
        let fixed = FIXED.map(String::from);
        let header = fixed
            .into_iter()
            .chain(columns.iter().map(heading))
            .collect();
        Self {
            columns,
            rows: vec![header],
        }
    }

    fn push(&mut self, network: &Network, id: NodeId, kind: &str, share: Option<Number>) {
        let node = network.node(id);
        let value = |column: &Column| match (*column, id) {
            (Column::Share, _) => share,
            (Column::Quality(k), NodeId::Input(i)) => Some(network.inputs[i].quality[k]),
            (Column::Limit(k, side), NodeId::Output(j)) => {
                let limits = &network.outputs[j].limits;
                let place =
                    limits.binary_search_by_key(&(k, side), |limit| (limit.quality, limit.side));
                place.ok().map(|place| limits[place].value)
            }
            _ => None,
        };
        let price = id.pool().is_none().then_some(node.price);
        let minimum = Some(node.minimum).filter(|least| !least.is_zero());
        let numbers = [price, node.capacity, minimum]
            .into_iter()
            .chain(self.columns.iter().map(value));
        let mut row = vec![kind.to_owned(), as_text(&node.name)];
        row.extend(numbers.map(|cell| cell.map_or_else(String::new, |number| number.to_string())));
        self.rows.push(row);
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
            .is_some_and(|heading| Heading::new(heading).words == Heading::new(name).words)
    };
    match network
        .qualities
        .iter()
        .enumerate()
        .find(|quality| !same(quality))
    {
        Some((_, name)) => Err(format!(
            "the quality name {} would be misread as a heading",
            quoted(name)
        )),
        None => Ok(()),
    }
}

fn check_node_names(network: &Network) -> Result<(), String> {
    let mut seen = HashSet::new();
    let names = || network.nodes().map(|node| &network.node(node).name);
    if let Some(name) = names().find(|name| faults::check(name.trim()).is_err()) {
        return Err(format!(
            "the name {} would be read as a spreadsheet's error",
            quoted(name)
        ));
    }
    match names().find(|name| name.trim().is_empty() || !seen.insert(name.trim())) {
        Some(name) => Err(format!(
            "the name {} differs from another, or from nothing, only in spaces",
            quoted(name)
        )),
        None => Ok(()),
    }
}
