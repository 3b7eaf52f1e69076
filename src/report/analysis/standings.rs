//! Who wins on a collection of files, where runs that do not finish still have a flow and a bound.

use std::cmp::Ordering;
use std::collections::{BTreeMap, BTreeSet};

use growth::statistics::{figure, mean};
use pooling::text::as_text;
use serde::Serialize;

use super::reached::{Reached, relative_gap};
use crate::experiment::row::{Row, RunStatus};
use crate::experiment::verify::{Claims, is_below};

/// Added to each time within the geometric mean, so that the quickest runs do not decide it.
pub const SHIFT_SECONDS: f64 = 1.0;
/// Mean times within this factor decide no rank.
const NOISE: f64 = 1.05;

/// A method on some number of threads.
pub struct Entrant<'a> {
    pub method: &'a str,
    pub threads: usize,
    pub label: String,
    /// By file.
    pub results: Vec<Option<Reached>>,
    pub score: Score,
}

/// Over the common files.
#[derive(Clone, Copy, Default)]
pub struct Score {
    pub solved: usize,
    pub wrong: usize,
    pub seconds: Option<f64>,
    pub gap: Option<f64>,
    pub distance: Option<f64>,
    pub peak_bytes: Option<u64>,
}

impl Score {
    /// What decides a rank, where less is better: the files solved, then time, distance and gap. A
    /// time that is near the best of those that solve as many counts as that.
    fn merits(&self, all: &[Self]) -> [f64; 4] {
        let peers = all.iter().filter(|other| other.solved == self.solved);
        let least = peers
            .filter_map(|other| other.seconds)
            .fold(f64::INFINITY, f64::min);
        let seconds = self
            .seconds
            .map(|taken| if taken <= NOISE * least { least } else { taken });
        let merits = [
            Some(-(self.solved as f64)),
            seconds,
            self.distance,
            self.gap,
        ];
        merits.map(|merit| merit.unwrap_or(f64::INFINITY))
    }
}

pub struct Standings<'a> {
    pub files: Vec<&'a str>,
    /// The places of the files that every entrant ran, without the disputed ones.
    pub common: Vec<usize>,
    /// The files on which answers contradict each other, with nothing to say which is wrong.
    pub disputed: BTreeSet<&'a str>,
    /// The runs that are wrong. Their notes say why.
    pub wrong: Vec<&'a Row>,
    /// The winner comes first.
    pub entrants: Vec<Entrant<'a>>,
}

/// A row of standings.csv.
#[derive(Default, Serialize)]
pub struct Record {
    method: String,
    threads: usize,
    instances: usize,
    solved: usize,
    shifted_seconds: Option<f64>,
    mean_gap: Option<f64>,
    mean_distance: Option<f64>,
    peak_bytes: Option<u64>,
    wrong: usize,
}

impl<'a> Standings<'a> {
    /// `None` unless some method was to solve a file.
    pub fn new(rows: &'a [Row]) -> Option<Self> {
        let rows = || {
            rows.iter()
                .filter(|row| row.family == "file" && row.method != "cells")
        };
        let files: BTreeSet<&str> = rows().map(|row| row.instance.as_str()).collect();
        let mut runs: BTreeMap<(&str, usize), BTreeMap<&str, Vec<&Row>>> = BTreeMap::new();
        for row in rows() {
            let by_file = runs.entry((&row.method, row.threads)).or_default();
            by_file.entry(&row.instance).or_default().push(row);
        }
        let &(_, some_threads) = runs.keys().next()?;
        let threads_differ = runs.keys().any(|&(_, threads)| threads != some_threads);
        let entrant =
            |(&(method, threads), runs): (&(&'a str, usize), &BTreeMap<&str, Vec<&Row>>)| Entrant {
                method,
                threads,
                label: match (threads_differ, threads) {
                    (false, _) => method.into(),
                    (true, 1) => format!("{method} on 1 thread"),
                    (true, _) => format!("{method} on {threads} threads"),
                },
                results: files
                    .iter()
                    .map(|file| Some(Reached::new(runs.get(file)?)))
                    .collect(),
                score: Score::default(),
            };
        let entrants: Vec<Entrant> = runs.iter().map(entrant).collect();
        let all_ran = |&file: &usize| {
            entrants
                .iter()
                .all(|entrant| entrant.results[file].is_some())
        };
        let disputed = disputed(rows());
        let files = Vec::from_iter(files);
        let is_settled = |&file: &usize| !disputed.contains(files[file]);
        let mut standings = Self {
            common: (0..files.len())
                .filter(all_ran)
                .filter(is_settled)
                .collect(),
            wrong: rows()
                .filter(|row| row.status == RunStatus::Wrong)
                .collect(),
            disputed,
            files,
            entrants,
        };
        // Earlier releases kept nothing of an unfinished run, which is not to say that it had nothing.
        let knows_progress = rows().any(|row| row.best_objective.or(row.lower_bound).is_some());
        standings.rank(knows_progress);
        Some(standings)
    }

    fn rank(&mut self, knows_progress: bool) {
        for place in 0..self.entrants.len() {
            let score = self.score(&self.entrants[place]);
            self.entrants[place].score = Score {
                gap: score.gap.filter(|_| knows_progress),
                distance: score.distance.filter(|_| knows_progress),
                ..score
            };
        }
        let scores = self.scores();
        let merits = |entrant: &Entrant| entrant.score.merits(&scores);
        self.entrants
            .sort_by(|a, b| merits(a).partial_cmp(&merits(b)).unwrap_or(Ordering::Equal));
    }

    fn scores(&self) -> Vec<Score> {
        self.entrants.iter().map(|entrant| entrant.score).collect()
    }

    fn score(&self, entrant: &Entrant) -> Score {
        let average = |values: Vec<f64>| (!values.is_empty()).then(|| mean(&values));
        let results = || self.common_results(entrant).map(|(_, reached)| reached);
        let logarithm = |result: Reached| Some((result.charged_seconds()? / SHIFT_SECONDS).ln_1p());
        let logarithms: Option<Vec<f64>> = results().map(logarithm).collect();
        let distances = self
            .common_results(entrant)
            .filter_map(|(file, result)| self.distance(file, result));
        Score {
            solved: results().filter(Reached::is_solved).count(),
            wrong: results().filter(Reached::is_wrong).count(),
            seconds: logarithms
                .and_then(average)
                .map(|mean_log| SHIFT_SECONDS * mean_log.exp_m1()),
            gap: average(results().map(|result| result.gap()).collect()),
            distance: average(distances.collect()),
            peak_bytes: results().filter_map(|result| result.peak_bytes).max(),
        }
    }

    pub fn common_results(&self, entrant: &Entrant) -> impl Iterator<Item = (usize, Reached)> {
        self.common
            .iter()
            .filter_map(|&file| Some((file, entrant.results[file]?)))
    }

    /// Every entrant's result on each of the common files.
    pub fn all_results(&self) -> impl Iterator<Item = Reached> {
        self.common.iter().flat_map(|&file| self.results(file))
    }

    /// Every entrant's result on one file.
    pub fn results(&self, file: usize) -> impl Iterator<Item = Reached> {
        self.entrants
            .iter()
            .filter_map(move |entrant| entrant.results[file])
    }

    fn best_flow(&self, file: usize) -> Option<f64> {
        self.results(file)
            .filter_map(|result| result.flow)
            .reduce(f64::min)
    }

    /// From the best flow that any entrant has. `None` if there is none.
    fn distance(&self, file: usize, reached: Reached) -> Option<f64> {
        let best = self.best_flow(file)?;
        Some(match reached.flow {
            Some(flow) if is_below(best, flow) => relative_gap(flow, best),
            Some(_) => 0.0,
            None => 1.0,
        })
    }

    /// The winner and the runner-up, in a sentence or two.
    pub fn finding(&self) -> String {
        let files = match self.common.len() {
            0 if self.disputed.is_empty() => {
                return "No file was run by every method, so there is no ranking.".into();
            }
            0 => return "The methods contradict each other, so there is no ranking.".into(),
            1 => "1 file".into(),
            count => format!("{count} files"),
        };
        let first = &self.entrants[0];
        let (name, record) = (&first.label, self.record_of(first));
        let Some(second) = self.entrants.get(1) else {
            return format!("Of {files}, {name} {record}.");
        };
        let scores = self.scores();
        if first.score.merits(&scores) == second.score.merits(&scores) {
            return format!(
                "On {files}, {name} and {} tie: the first {record}.",
                second.label
            );
        }
        format!(
            "On {files}, {name} wins: it {record}. Next is {}, which {}.",
            second.label,
            self.record_of(second)
        )
    }

    fn record_of(&self, entrant: &Entrant) -> String {
        let Score {
            solved,
            seconds,
            gap,
            distance,
            ..
        } = entrant.score;
        let solves = match solved {
            0 => "solves none".into(),
            _ => format!("solves {solved}"),
        };
        let has_gap = solved < self.common.len();
        let has_distance = has_gap && self.entrants.len() > 1;
        let means = [
            seconds
                .filter(|_| solved > 0)
                .map(|time| format!("time {} s", figure(time))),
            gap.filter(|_| has_gap)
                .map(|fraction| format!("gap {}%", per_cent(fraction))),
            distance
                .filter(|_| has_distance)
                .map(|fraction| format!("distance from the best flow {}%", per_cent(fraction))),
        ];
        match means.into_iter().flatten().collect::<Vec<_>>().join(", ") {
            none if none.is_empty() => solves,
            means => format!("{solves} (mean {means})"),
        }
    }

    pub fn records(&self) -> impl Iterator<Item = Record> {
        self.entrants.iter().map(|entrant| Record {
            method: as_text(entrant.method),
            threads: entrant.threads,
            instances: self.common.len(),
            solved: entrant.score.solved,
            shifted_seconds: entrant.score.seconds,
            mean_gap: entrant.score.gap,
            mean_distance: entrant.score.distance,
            peak_bytes: entrant.score.peak_bytes,
            wrong: entrant.score.wrong,
        })
    }
}

fn disputed<'a>(rows: impl Iterator<Item = &'a Row>) -> BTreeSet<&'a str> {
    let mut claims: BTreeMap<&str, Claims> = BTreeMap::new();
    rows.filter(|row| claims.entry(&row.instance).or_default().add(row).is_some())
        .map(|row| row.instance.as_str())
        .collect()
}

pub fn per_cent(share: f64) -> String {
    figure(100.0 * share)
}
