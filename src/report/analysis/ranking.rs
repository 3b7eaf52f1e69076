//! Methods and thread counts compared instance by instance.

use std::collections::{BTreeMap, BTreeSet};

use growth::statistics::mean;
use growth::summaries::{Ratio, median};
use pooling::group_by;

use crate::experiment::row::Row;

/// Per instance, method and thread count, the median time. Infinite if a repeat did not finish.
pub type Times<'a> = BTreeMap<(&'a str, &'a str, usize), f64>;

pub fn times<'a>(rows: impl IntoIterator<Item = &'a Row>) -> Times<'a> {
    let counts =
        |row: &&Row| row.side_by_side == 0 && (row.timing().is_some() || !row.status.is_finished());
    let key = |row: &&'a Row| (row.instance.as_str(), row.method.as_str(), row.threads);
    let time = |repeats: Vec<&Row>| {
        let all: Option<Vec<f64>> = repeats.iter().map(|row| row.timing()).collect();
        all.map_or(f64::INFINITY, |all| median(&all))
    };
    let repeats = group_by(rows.into_iter().filter(counts), key).into_iter();
    repeats.map(|(key, runs)| (key, time(runs))).collect()
}

/// The geometric mean of the `ratios`, for each method and thread count that has any.
pub fn mean_ratios<'a>(
    ratios: impl Iterator<Item = ((&'a str, usize), f64)>,
) -> BTreeMap<(&'a str, usize), Ratio> {
    let mean =
        |keyed: Vec<(_, f64)>| Ratio::of(&Vec::from_iter(keyed.iter().map(|&(_, ratio)| ratio)));
    let groups = group_by(ratios, |&(key, _)| key).into_iter();
    groups
        .filter_map(|(key, group)| Some((key, mean(group)?)))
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
        .filter(|((_, method, used), _)| *used == threads && *method != "cells")
    {
        by_instance
            .entry(instance)
            .or_default()
            .insert(method, time);
    }
    let line_ups: BTreeSet<Vec<&str>> = by_instance
        .values()
        .filter(|by_method| by_method.len() > 1)
        .map(|by_method| by_method.keys().copied().collect())
        .collect();
    let entered = |methods: &[&str]| {
        by_instance
            .values()
            .filter(|by_method| methods.iter().all(|m| by_method.contains_key(m)))
            .collect::<Vec<_>>()
    };
    let methods = line_ups
        .into_iter()
        .max_by_key(|methods| entered(methods).len() * methods.len() * methods.len())?;
    let shared = entered(&methods);
    let ratios = |method: &str| {
        let ratio = |by_method: &&BTreeMap<&str, f64>| {
            by_method[method]
                / methods
                    .iter()
                    .map(|other| by_method[other])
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
    let fewest = times.keys().map(|key| key.2).min().unwrap_or(1);
    let gains = times
        .iter()
        .filter_map(|(&(instance, method, threads), time)| {
            let base = times.get(&(instance, method, fewest))?;
            let counts = threads > fewest && time.is_finite() && base.is_finite();
            counts.then_some(((method, threads), base / time))
        });
    (fewest, mean_ratios(gains))
}

/// Per family and shape on which several methods ran: the methods by mean time, infinite if one did
/// not finish.
pub fn winners(rows: &[Row]) -> Vec<(String, Vec<(&str, f64)>)> {
    let shapes = group_by(rows.iter().filter(|row| row.method != "cells"), |row| {
        let name = match row.family.as_str() {
            "file" => row.instance.clone(),
            _ => row.family_label(),
        };
        (name, row.m, row.q, row.n, row.pools, row.threads)
    });
    let mut winners = Vec::new();
    for ((name, m, q, n, pools, threads), rows) in shapes {
        let mut ranking = Vec::new();
        for (method, times) in group_by(times(rows), |&((_, method, _), _)| method) {
            let logs: Vec<f64> = times.iter().map(|&(_, seconds)| seconds.ln()).collect();
            ranking.push((method, mean(&logs).exp()));
        }
        ranking.sort_by(|a, b| a.1.total_cmp(&b.1));
        let mut shape = format!("{name}, m={m}, n={n}, q={q}");
        for (count, what) in [(pools, "pools"), (threads, "threads")] {
            shape.extend((count != 1).then(|| format!(", {count} {what}")));
        }
        winners.extend((ranking.len() > 1).then_some((shape, ranking)));
    }
    winners
}
