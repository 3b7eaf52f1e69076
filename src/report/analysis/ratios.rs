//! ratios.csv: every ratio that a write-up is likely to quote, by one method of estimation.

use std::collections::{BTreeMap, BTreeSet};

use growth::summaries::Ratio;
use pooling::group_by;
use pooling::text::as_text;
use serde::Serialize;

use super::ranking;
use crate::experiment::row::Row;

/// The geometric mean of `numerator` over `denominator`, on the instances that have both. Without a
/// family, the row covers the whole folder.
#[derive(Clone, Default, Serialize)]
pub struct RatioRecord {
    family: String,
    m: Option<usize>,
    n: Option<usize>,
    q: Option<usize>,
    pools: Option<usize>,
    numerator: String,
    denominator: String,
    ratio: f64,
    low: Option<f64>,
    high: Option<f64>,
    instances: usize,
}

pub fn records(rows: &[Row]) -> Vec<RatioRecord> {
    let shapes = group_by(rows, |row| {
        (row.family_label(), row.m, row.n, row.q, row.pools)
    });
    let mut records = Vec::new();
    add_times(&mut records, &RatioRecord::default(), rows);
    for ((family, m, n, q, pools), rows) in shapes {
        let shape = RatioRecord {
            family: as_text(&family),
            m: Some(m),
            n: Some(n),
            q: Some(q),
            pools: Some(pools),
            ..RatioRecord::default()
        };
        add_times(&mut records, &shape, rows.iter().copied());
        add_counts(&mut records, &shape, &rows);
    }
    records
}

impl RatioRecord {
    fn of(&self, numerator: &str, denominator: &str, ratios: &[f64]) -> Option<Self> {
        let ratio = Ratio::of(ratios)?;
        let rounded = |value: f64| format!("{value:.3e}").parse().unwrap_or(value);
        Some(Self {
            numerator: as_text(numerator),
            denominator: as_text(denominator),
            ratio: rounded(ratio.value),
            low: ratio.interval.map(|(low, _)| rounded(low)),
            high: ratio.interval.map(|(_, high)| rounded(high)),
            instances: ratio.instances,
            ..self.clone()
        })
    }
}

/// Each pair of methods at one thread count, and each pair of thread counts for one method.
fn add_times<'a>(
    records: &mut Vec<RatioRecord>,
    scope: &RatioRecord,
    rows: impl IntoIterator<Item = &'a Row>,
) {
    let mut times = ranking::times(rows);
    times.retain(|_, seconds| seconds.is_finite());
    let entrants: BTreeSet<(&str, usize)> = times
        .keys()
        .map(|&(_, method, threads)| (method, threads))
        .collect();
    let name = |(method, threads): (&str, usize)| match threads {
        1 => format!("{method} seconds"),
        _ => format!("{method} seconds on {threads} threads"),
    };
    for (index, &above) in entrants.iter().enumerate() {
        let comparable = |other: &&(&str, usize)| other.0 == above.0 || other.1 == above.1;
        for &below in entrants.iter().skip(index + 1).filter(comparable) {
            let of_method = times
                .iter()
                .filter(|((_, method, threads), _)| (*method, *threads) == above);
            let ratios: Vec<f64> = of_method
                .filter_map(|((instance, ..), seconds)| {
                    Some(seconds / times.get(&(*instance, below.0, below.1))?)
                })
                .collect();
            records.extend(scope.of(&name(above), &name(below), &ratios));
        }
    }
}

fn add_counts(records: &mut Vec<RatioRecord>, scope: &RatioRecord, rows: &[&Row]) {
    let counted = rows.iter().filter(|row| row.cells.is_some());
    let by_instance: BTreeMap<&str, &&Row> =
        counted.map(|row| (row.instance.as_str(), row)).collect();
    let ratios = |ratio: fn(&Row) -> Option<f64>| -> Vec<f64> {
        let all = by_instance.values().filter_map(|row| ratio(row));
        all.filter(|ratio| *ratio > 0.0 && ratio.is_finite())
            .collect()
    };
    let of_bound = ratios(|row| Some(row.cells? as f64 / row.cell_bound.parse::<f64>().ok()?));
    let of_cells = ratios(|row| Some(row.output_sets? as f64 / row.cells? as f64));
    records.extend(scope.of("cells", "cell_bound", &of_bound));
    records.extend(scope.of("output_sets", "cells", &of_cells));
}
