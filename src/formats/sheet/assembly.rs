//! Puts a sheet's rows together as a network, with the pool and the arcs that they imply.

use super::labels::{Labels, RowKind};
use super::nodes::NodeReader;
use crate::error::quoted;
use crate::formats::Reading;
use crate::formats::table::Record;
use crate::model::{Arc, ByNode, Draft, Flaw, NodeId, NodeTerms, Number, Part};

pub fn read_nodes<'a>(
    rows: impl Iterator<Item = Record<'a>>,
    labels: Labels,
    reader: &mut NodeReader,
    qualities: Vec<String>,
) -> Result<Reading, String> {
    let mut draft = Draft::new(qualities)?;
    // By input: its largest share of the pool, or `None` if it is direct.
    let mut shares = Vec::new();
    let mut lines = ByNode::<usize>::default();
    let mut unnamed_pool = None;
    for row in rows {
        let added = match labels.kind_of(&row)? {
            kind @ (RowKind::Input | RowKind::Direct) => {
                let (input, share) = reader.input(&row, kind == RowKind::Direct)?;
                shares.push((kind == RowKind::Input).then_some(share));
                draft.input(input.node, input.quality)
            }
            RowKind::Output => {
                let output = reader.output(&row)?;
                draft.output(output.node, output.limits)
            }
            RowKind::Pool if unnamed_pool.is_some() || !draft.network().pools.is_empty() => {
                return Err(row.fault(labels.kind, "a sheet has one pool; use JSON for several"));
            }
            RowKind::Pool if row.text(labels.name).is_empty() => {
                unnamed_pool = Some(reader.pool(&row)?);
                continue;
            }
            RowKind::Pool => draft.pool(reader.pool(&row)?),
            RowKind::Totals => continue,
        };
        let node = added.map_err(|Flaw { part, cause }| match part {
            Part::Name(Some(earlier)) => {
                let (name, place) = (quoted(row.text(labels.name)), row.place_of(lines[earlier]));
                row.fault(
                    labels.name,
                    format!("{name} is already the name in {place}"),
                )
            }
            Part::Name(None) => row.fault(labels.name, cause),
            Part::Amounts => row.fault(reader.capacities[0], cause),
            Part::Whole => format!("{}: {cause}", row.place()),
        })?;
        lines.0[node.kind() as usize].push(row.line);
    }
    let has_pool_row = unnamed_pool.is_some() || !draft.network().pools.is_empty();
    let has_implied_pool = !has_pool_row && shares.iter().any(Option::is_some);
    let implied_pool = has_implied_pool.then(|| NodeTerms::new("", Number::ZERO, None));
    if let Some(mut pool) = unnamed_pool.or(implied_pool) {
        pool.name = "pool".into();
        while draft.find(&pool.name).is_some() {
            pool.name.push('_');
        }
        draft.pool(pool)?;
    }
    connect(&mut draft, &shares)?;
    Ok(Reading {
        has_implied_pool,
        ..draft.finish()?.into()
    })
}

/// The pool, if there is one, and each direct input serve every output.
fn connect(draft: &mut Draft, shares: &[Option<Number>]) -> Result<(), String> {
    let mut suppliers = Vec::from_iter((0..draft.network().pools.len()).map(NodeId::Pool));
    for (input, &share) in (0..).map(NodeId::Input).zip(shares) {
        match share {
            Some(share) => draft.arc(Arc {
                share,
                ..Arc::open(input, NodeId::Pool(0))
            })?,
            None => suppliers.push(input),
        }
    }
    for supplier in suppliers {
        for output in (0..draft.network().outputs.len()).map(NodeId::Output) {
            draft.arc(Arc::open(supplier, output))?;
        }
    }
    Ok(())
}
