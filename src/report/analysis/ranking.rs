//! Methods and thread counts compared instance by instance.

use std::collections::{BTreeMap, BTreeSet};

use crate::experiment::row::Row;
use crate::growth::summaries::{Ratio, median};

/// Per instance, method and thread count, the median time. Infinite if a repeat did not finish.
pub type Times<'a> = BTreeMap<(&'a str, &'a str, usize), f64>;

pub fn times<'a>(rows: impl IntoIterator<Item = &'a Row>) -> Times<'a> {
    let mut repeats: BTreeMap<_, Vec<Option<f64>>> = BTreeMap::new();
    for row in rows.into_iter().filter(|row| {
        row.side_by_side == 0 && (row.timing().is_some() || !row.status.is_finished())
    }) {
        repeats
            .entry((row.instance.as_str(), row.method.as_str(), row.threads))
            .or_default()
            .push(row.timing());
    }
    let time = |repeats: Vec<Option<f64>>| {
        repeats
            .into_iter()
            .collect::<Option<Vec<f64>>>()
            .map_or(f64::INFINITY, |all| median(&all))
    };
    repeats
        .into_iter()
        .map(|(key, repeats)| (key, time(repeats)))
        .collect()
}

/// The data of a Dolan–Moré profile.
pub struct Profile<'a> {
    pub threads: usize,
    pub instances: usize,
    /// Per method, its time over the best time on each instance, in increasing order. Infinite if
    /// it did not finish.
    pub ratios: BTreeMap<&'a str, Vec<f64>>,
}

/// At the lowest thread count, for the set of solving methods that share the most instances, on
/// those instances.
pub fn profile<'a>(times: &Times<'a>) -> Option<Profile<'a>> {
    let threads = times.keys().map(|&(.., threads)| threads).min()?;
    let mut by_instance: BTreeMap<&str, BTreeMap<&str, f64>> = BTreeMap::new();
    for (&(instance, method, _), &time) in times
        .iter()
        .filter(|((_, method, own), _)| *own == threads && *method != "cells")
    {
        by_instance
            .entry(instance)
            .or_default()
            .insert(method, time);
    }
    let line_ups: BTreeSet<Vec<&str>> = by_instance
        .values()
        .filter(|own| own.len() > 1)
        .map(|own| own.keys().copied().collect())
        .collect();
    let entered = |methods: &[&str]| {
        by_instance
            .values()
            .filter(|own| methods.iter().all(|m| own.contains_key(m)))
            .collect::<Vec<_>>()
    };
    let methods = line_ups
        .into_iter()
        .max_by_key(|methods| entered(methods).len() * methods.len() * methods.len())?;
    let shared = entered(&methods);
    let ratios = |method: &str| {
        let ratio = |own: &&BTreeMap<&str, f64>| {
            own[method]
                / methods
                    .iter()
                    .map(|other| own[other])
                    .fold(f64::MAX, f64::min)
        };
        let mut ratios: Vec<f64> = shared.iter().map(ratio).collect();
        ratios.sort_by(f64::total_cmp);
        ratios
    };
    Some(Profile {
        threads,
        instances: shared.len(),
        ratios: methods
            .iter()
            .map(|&method| (method, ratios(method)))
            .collect(),
    })
}

/// Per method and thread count above the lowest, the speed-up over the lowest, on instances that
/// both finished.
pub fn speed_ups<'a>(times: &Times<'a>) -> (usize, BTreeMap<(&'a str, usize), Ratio>) {
    let fewest = times
        .keys()
        .map(|&(.., threads)| threads)
        .min()
        .unwrap_or(1);
    let mut gains: BTreeMap<_, Vec<f64>> = BTreeMap::new();
    for (&(instance, method, threads), time) in times
        .iter()
        .filter(|((.., threads), time)| *threads > fewest && time.is_finite())
    {
        let base = times
            .get(&(instance, method, fewest))
            .filter(|base| base.is_finite());
        gains
            .entry((method, threads))
            .or_default()
            .extend(base.map(|base| base / time));
    }
    (
        fewest,
        gains
            .into_iter()
            .filter_map(|(key, gains)| Some((key, Ratio::of(&gains)?)))
            .collect(),
    )
}

/// Per family and shape on which several methods ran: the methods by mean time, infinite if one did
/// not finish.
pub fn winners(rows: &[Row]) -> Vec<(String, Vec<(&str, f64)>)> {
    let mut shapes: BTreeMap<_, Vec<&Row>> = BTreeMap::new();
    for row in rows.iter().filter(|row| row.method != "cells") {
        let name = if row.family == "file" {
            row.instance.clone()
        } else {
            row.family_label()
        };
        shapes
            .entry((name, row.m, row.q, row.n, row.pools, row.threads))
            .or_default()
            .push(row);
    }
    let ranked = shapes
        .into_iter()
        .map(|((name, m, q, n, pools, threads), rows)| {
            let mut by_method: BTreeMap<&str, Vec<f64>> = BTreeMap::new();
            times(rows).into_iter().for_each(|((_, method, _), time)| {
                by_method.entry(method).or_default().push(time.ln())
            });
            let mut ranking: Vec<(&str, f64)> = by_method
                .into_iter()
                .map(|(method, logs)| (method, crate::growth::statistics::mean(&logs).exp()))
                .collect();
            ranking.sort_by(|a, b| a.1.total_cmp(&b.1));
            let extra = |count: usize, what: &str| {
                if count == 1 {
                    String::new()
                } else {
                    format!(", {count} {what}")
                }
            };
            (
                format!(
                    "{name}, m={m}, n={n}, q={q}{}{}",
                    extra(pools, "pools"),
                    extra(threads, "threads")
                ),
                ranking,
            )
        });
    ranked.filter(|(_, ranking)| ranking.len() > 1).collect()
}
