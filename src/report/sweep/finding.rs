//! What a report says first: the finding in a sentence or two, and any reason to distrust it.

use std::collections::{BTreeMap, BTreeSet};

use growth::statistics::figure;
use pooling::group_by;

use super::border::Border;
use crate::experiment::manifest::Manifest;
use crate::experiment::row::{Row, RunStatus};
use crate::report::analysis::measure::Measure;
use crate::report::analysis::standings::Standings;
use crate::report::analysis::{Analysis, Trend, ranking};
use crate::report::findings::Finding;
use crate::report::render::verdict::predicate;

const MOST_METHODS_NAMED: usize = 4;
/// No verdict comes of fewer.
const LEAST_SIZES: usize = 4;
const MOST_FAULTS_NAMED: usize = 10;

/// The trends that a report leads with: those of one measure on the panel that decides the most.
pub fn main_trends<'a>(analysis: &'a Analysis) -> Vec<&'a Trend<'a>> {
    let may_lead = |trend: &&Trend| !trend.measure.is_time() || analysis.is_leading_time(trend);
    let trends = analysis.trends.iter().filter(may_lead);
    let groups = group_by(trends, |trend| (trend.panel, trend.measure));
    let merit = |trends: &Vec<&Trend>| {
        let grows = |trend: &&&Trend| trend.growth.verdict.is_growth();
        let decided = trends.iter().filter(grows).count();
        let is_time = trends[0].measure.is_time();
        let sizes: usize = trends.iter().map(|trend| trend.growth.sizes.len()).sum();
        (
            decided > 0,
            is_time,
            decided,
            trends[0].measure == Measure::Cells,
            trends[0].measure != Measure::Memory,
            sizes,
        )
    };
    groups
        .into_values()
        .rev()
        .max_by_key(merit)
        .unwrap_or_default()
}

/// For each of the leading trends: whether its law foretold the larger sizes, and what an hour
/// would reach.
pub fn outlooks(analysis: &Analysis, border: Option<&Border>) -> Vec<String> {
    if let Some(border) = border {
        return vec![border.outlook()];
    }
    let sentences = |trend: &Trend| format!("{}: {}", trend.method, trend.outlook().sentences());
    let trends = main_trends(analysis).into_iter();
    trends.take(MOST_METHODS_NAMED).map(sentences).collect()
}

pub fn finding(analysis: &Analysis, border: Option<&Border>) -> String {
    let winner = analysis.standings.as_ref().map(Standings::finding);
    let sentences = format!(
        "{} {}",
        winner.unwrap_or_default(),
        growth_finding(analysis, border)
    );
    sentences.trim().into()
}

fn growth_finding(analysis: &Analysis, border: Option<&Border>) -> String {
    if let Some(border) = border {
        return border.finding();
    }
    let trends = main_trends(analysis);
    let Some(first) = trends.first() else {
        return without_growth(analysis);
    };
    let panel = &analysis.panels[first.panel];
    let clause = |trend: &&Trend| {
        format!(
            "the {} of {} {}",
            trend.measure.noun(),
            trend.method,
            predicate(&trend.growth, &trend.axis)
        )
    };
    let clauses: Vec<String> = trends.iter().take(MOST_METHODS_NAMED).map(clause).collect();
    let mut text = format!(
        "As {} grows{}, {}.",
        panel.axis(),
        panel.place(),
        clauses.join(", and ")
    );
    let mut crossovers = analysis.crossovers.iter();
    if let Some(crossover) = crossovers
        .find(|crossover| crossover.series == panel.label() && crossover.axis == panel.axis())
    {
        text += &format!(
            " {} is faster than {} {}.",
            crossover.faster,
            crossover.slower,
            crossover.place()
        );
    }
    text
}

fn without_growth(analysis: &Analysis) -> String {
    let mut text = match analysis.standings {
        Some(_) => String::new(),
        None => "No axis was swept, so there is no growth to judge.".into(),
    };
    let (fewest, gains) = ranking::speed_ups(&ranking::times(analysis.rows));
    for ((method, threads), gain) in gains.iter().take(MOST_METHODS_NAMED) {
        let gain = figure(gain.value);
        text += &format!(" {method} is {gain} times as fast on {threads} threads as on {fewest}.");
    }
    text.trim_start().into()
}

/// Every trend, but for the few values of an axis that was held fixed while another was swept.
pub fn all(analysis: &Analysis) -> Vec<Finding> {
    let long = analysis
        .trends
        .iter()
        .filter(|trend| trend.samples.len() >= LEAST_SIZES);
    let long_axes: BTreeSet<&String> = long.map(|trend| &trend.axis).collect();
    let is_swept = |trend: &&Trend| {
        trend.samples.len() >= LEAST_SIZES || long_axes.iter().all(|axis| **axis == trend.axis)
    };
    let finding = |trend: &Trend| Finding {
        subject: format!(
            "the {} of {}{}",
            trend.measure.noun(),
            trend.method,
            analysis.panels[trend.panel].place()
        ),
        name: trend.method.to_string(),
        samples: trend.samples.clone(),
        axis: trend.axis.clone(),
        measure: trend.measure.name().into(),
        is_main: analysis.is_leading_time(trend),
        growth: trend.growth.clone(),
    };
    analysis
        .trends
        .iter()
        .filter(is_swept)
        .map(finding)
        .collect()
}

/// Where a series' sizes end for another reason than time.
fn ends_of_ranges(analysis: &Analysis) -> Vec<String> {
    let ends = analysis.rows.iter().filter(|row| row.family != "file");
    let ends =
        ends.filter(|row| matches!(row.status, RunStatus::OutOfRange | RunStatus::MemoryLimit));
    let sentence = |(method, rows): (&String, Vec<&Row>)| {
        let row = rows
            .into_iter()
            .min_by_key(|row| (row.n, row.q, row.m, row.pools))?;
        let cause = match row.status {
            RunStatus::MemoryLimit => "it passed the memory limit",
            _ => &row.note,
        };
        Some(format!(
            "the range of {method} ends at {}, where {cause}",
            row.instance
        ))
    };
    group_by(ends, |row| &row.method)
        .into_iter()
        .filter_map(sentence)
        .collect()
}

pub fn tally(analysis: &Analysis) -> String {
    let mut counts = BTreeMap::new();
    for row in analysis.rows {
        *counts.entry(row.status).or_insert(0) += 1;
    }
    let parts: Vec<String> = counts
        .iter()
        .map(|(status, count)| format!("{count} {status}"))
        .collect();
    let colon = if parts.is_empty() { "" } else { ": " };
    format!("{} runs{colon}{}.", analysis.rows.len(), parts.join(", "))
}

pub fn warnings(analysis: &Analysis, manifest: Option<&Manifest>) -> Vec<String> {
    let mut warnings: Vec<String> = analysis
        .faults
        .iter()
        .take(MOST_FAULTS_NAMED)
        .cloned()
        .collect();
    if analysis.faults.len() > MOST_FAULTS_NAMED {
        warnings.push(format!(
            "and {} more failures",
            analysis.faults.len() - MOST_FAULTS_NAMED
        ));
    }
    warnings.extend(ends_of_ranges(analysis));
    let Some(manifest) = manifest else {
        return warnings;
    };
    if analysis.rows.len() < manifest.planned_runs {
        let part = manifest
            .shard
            .map_or_else(String::new, |shard| format!(" (shard {shard})"));
        warnings.push(format!(
            "these are {} of the experiment's {} runs{part}",
            analysis.rows.len(),
            manifest.planned_runs
        ));
    }
    let sources = || manifest.sources.iter();
    let kinds: BTreeSet<_> = sources()
        .map(|source| (&source.plan, source.build.to_string()))
        .collect();
    if kinds.len() > 1 {
        warnings.push("the rows come from more than one definition or build".into());
    }
    warnings.extend(manifest.mixed_hardware());
    if sources().any(|source| source.build.settings.starts_with("debug")) {
        warnings.push("a debug build was timed; use `cargo run --release`".into());
    }
    warnings
}
