//! What one method reached on one file, over its repeats.

use growth::summaries::median;

use crate::experiment::row::{Row, RunStatus};

#[derive(Clone, Copy, Debug)]
pub struct Reached {
    /// That of a repeat that was wrong, or else of one that did not finish, if there is one.
    pub status: RunStatus,
    /// If it was solved, with the machine to itself.
    pub seconds: Option<f64>,
    pub time_limit: Option<f64>,
    pub flow: Option<f64>,
    pub bound: Option<f64>,
    pub peak_bytes: Option<u64>,
}

impl Reached {
    /// There is at least one repeat. Each figure is their median.
    pub fn new(repeats: &[&Row]) -> Self {
        let unfinished = repeats.iter().find(|row| !row.status.is_finished());
        let wrong = repeats.iter().find(|row| row.status == RunStatus::Wrong);
        let status = wrong.or(unfinished).unwrap_or(&repeats[0]).status;
        // A repeat that has no value counts as the worst.
        let middle = |value: fn(&Row) -> Option<f64>, worst: f64| {
            let mut values: Vec<f64> = repeats
                .iter()
                .map(|row| value(row).unwrap_or(worst))
                .collect();
            values.sort_by(f64::total_cmp);
            let lower = values[(values.len() - 1) / 2];
            let upper = values[values.len() / 2];
            Some(if worst > 0.0 { upper } else { lower })
                .filter(|bound| bound.is_finite() && wrong.is_none())
        };
        let timed = repeats.iter().filter(|row| row.side_by_side == 0);
        let times: Vec<f64> = timed.filter_map(|row| row.seconds).collect();
        Self {
            status,
            seconds: (status.is_finished() && !times.is_empty()).then(|| median(&times)),
            time_limit: repeats[0]
                .time_limit
                .or(unfinished.and_then(|row| row.seconds)),
            flow: middle(Row::best_flow, f64::INFINITY),
            bound: middle(Row::claimed_bound, f64::NEG_INFINITY),
            peak_bytes: repeats.iter().filter_map(|row| row.peak_bytes).max(),
        }
    }

    pub fn is_solved(&self) -> bool {
        self.status.is_finished()
    }

    pub fn is_wrong(&self) -> bool {
        self.status == RunStatus::Wrong
    }

    /// What is not solved counts at its time limit, whatever ended it.
    pub fn charged_seconds(&self) -> Option<f64> {
        if self.is_solved() {
            self.seconds
        } else {
            self.time_limit
        }
    }

    pub fn gap(&self) -> f64 {
        match (self.flow, self.bound) {
            _ if self.is_solved() => 0.0,
            (Some(flow), Some(bound)) => relative_gap(flow, bound),
            _ => 1.0,
        }
    }
}

/// How far `high` is above `low`, from 0 to 1. Like Berthold's primal gap, it stays finite at a cost
/// of zero, so that gaps can be averaged.
pub fn relative_gap(high: f64, low: f64) -> f64 {
    match high <= low {
        true => 0.0,
        false => ((high - low) / high.abs().max(low.abs())).min(1.0),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_gap_lies_between_nothing_and_all() {
        for (high, low, gap) in [
            (-75.0, -100.0, 0.25),
            (100.0, 75.0, 0.25),
            (0.0, -3.0, 1.0),
            (2.0, -3.0, 1.0),
            (0.0, 0.0, 0.0),
        ] {
            assert_eq!(relative_gap(high, low), gap);
        }
    }
}
