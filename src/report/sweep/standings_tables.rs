//! The standings as two tables: by method, and by file.

use std::collections::HashSet;

use growth::statistics::figure;
use pooling::Method;

use crate::experiment::row::{Row, RunStatus, one_line};
use crate::experiment::verify::is_below;
use crate::report::analysis::reached::Reached;
use crate::report::analysis::standings::{Entrant, SHIFT_SECONDS, Score, Standings, per_cent};
use crate::report::render::tabular::{Cell, Tabular};

const NOTHING: &str = "–";
const COST_DIGITS: f64 = 7.0;

/// A column of figures, of which the least is the best.
struct Column {
    heading: String,
    value: fn(&Score) -> Option<f64>,
    show: fn(f64) -> String,
}

pub fn standings(standings: &Standings) -> Tabular {
    let column = |heading: &str, value, show| Column {
        heading: heading.into(),
        value,
        show,
    };
    let mut columns = vec![
        column(
            &format!("solved of {}", standings.common.len()),
            |score| Some(-(score.solved as f64)),
            |value| value.abs().to_string(),
        ),
        column(
            "wrong",
            |score| Some(score.wrong as f64),
            |value| value.to_string(),
        ),
        column("time (s)", |score| score.seconds, figure),
        column("gap (%)", |score| score.gap, per_cent),
        column("from best (%)", |score| score.distance, per_cent),
        column(
            "peak (MiB)",
            |score| Some(score.peak_bytes? as f64 / f64::from(1 << 20)),
            figure,
        ),
    ];
    let values = |column: &Column| -> Vec<f64> {
        standings
            .entrants
            .iter()
            .filter_map(|entrant| (column.value)(&entrant.score))
            .collect()
    };
    columns.retain(|column| !values(column).is_empty());
    columns.retain(|column| column.heading != "wrong" || !standings.wrong.is_empty());
    let cell = |entrant: &Entrant, column: &Column| {
        let Some(value) = (column.value)(&entrant.score) else {
            return Cell::plain(NOTHING);
        };
        let all = values(column);
        let stands_out =
            all.len() < standings.entrants.len() || all.iter().any(|&other| other > value);
        let is_best = stands_out && all.iter().all(|&other| other >= value);
        Cell::new((column.show)(value), is_best)
    };
    let row = |entrant: &Entrant| {
        let figures = columns.iter().map(|column| cell(entrant, column));
        [Cell::plain(&entrant.label)]
            .into_iter()
            .chain(figures)
            .collect()
    };
    let headings = columns.iter().map(|column| column.heading.clone());
    Tabular {
        groups: Vec::new(),
        headings: ["method".into()].into_iter().chain(headings).collect(),
        rows: standings.entrants.iter().map(row).collect(),
        has_figures: true,
        caption: standings_caption(standings),
    }
}

fn standings_caption(standings: &Standings) -> String {
    let has = |test: fn(&Entrant) -> bool| standings.entrants.iter().any(test);
    let mut caption = format!(
        "Time is the geometric mean, shifted by {SHIFT_SECONDS} s, with unsolved files at {}.",
        time_limit(standings)
    );
    if has(|entrant| entrant.score.gap.is_some()) {
        caption += " The gap between flow and bound, and the distance from the best flow, are means, \
            with 100% where either is missing.";
    }
    if has(|entrant| entrant.score.peak_bytes.is_some() && Method::named(entrant.method).is_none())
    {
        caption += " Only an outside solver's peak memory includes its program and the instance.";
    }
    let is_incomplete = |&file: &usize| standings.results(file).count() < standings.entrants.len();
    let left_out = (0..standings.files.len()).filter(is_incomplete).count();
    if left_out > 0 {
        caption += &format!(" Files that not every method ran are left out: {left_out}.");
    }
    if !standings.disputed.is_empty() {
        caption += &format!(
            " Files on which the methods contradict each other, with no checked answer to decide, are left out: {}.",
            standings.disputed.len()
        );
    }
    caption + &wrong_answers(standings)
}

/// Why each method's first wrong run is wrong. Empty if there is none.
fn wrong_answers(standings: &Standings) -> String {
    let mut named = HashSet::new();
    let firsts = standings
        .wrong
        .iter()
        .filter(|row| named.insert(&row.method));
    let reason = |row: &&Row| {
        format!(
            " {} is wrong on {}: {}.",
            row.method, row.instance, row.note
        )
    };
    match firsts.map(reason).collect::<String>() {
        none if none.is_empty() => none,
        reasons => format!(
            " A wrong run is unsolved, and has no flow or bound. {}",
            one_line(&reasons)
        ),
    }
}

fn time_limit(standings: &Standings) -> String {
    let mut limits = standings
        .all_results()
        .filter_map(|result| result.time_limit);
    match limits.next() {
        Some(first) if limits.all(|other| other == first) => format!("the limit of {first} s"),
        _ => "their time limit".into(),
    }
}

pub fn instances(standings: &Standings) -> Tabular {
    let names = short_names(&standings.files);
    let row = |(file, name): (usize, &str)| {
        let mut cells = vec![Cell::plain(name)];
        for entrant in &standings.entrants {
            cells.extend(match entrant.results[file] {
                Some(reached) => result_cells(standings, file, reached),
                None => ["not run", "", "", ""].map(Cell::plain),
            });
        }
        cells
    };
    let entrant_headings = standings
        .entrants
        .iter()
        .flat_map(|_| ["time (s)", "flow", "bound", "gap (%)"]);
    Tabular {
        groups: standings
            .entrants
            .iter()
            .map(|entrant| entrant.label.clone())
            .collect(),
        headings: ["instance"]
            .into_iter()
            .chain(entrant_headings)
            .map(String::from)
            .collect(),
        rows: names.into_iter().enumerate().map(row).collect(),
        has_figures: true,
        caption: "Each method's time, the cost of its best flow, its lower bound and their gap. \
            Where there are several, the best on each instance is in bold."
            .to_owned()
            + &wrong_answers(standings),
    }
}

fn result_cells(standings: &Standings, file: usize, result: Reached) -> [Cell; 4] {
    let others = || standings.results(file);
    let has_rivals = others().count() > 1 && !standings.disputed.contains(standings.files[file]);
    let figure_cell = |value: Option<f64>,
                       show: fn(f64) -> String,
                       beats: &dyn Fn(Reached, f64) -> bool| match value {
        Some(value) => Cell::new(
            show(value),
            has_rivals && !others().any(|other| beats(other, value)),
        ),
        None => Cell::plain(NOTHING),
    };
    let time = match result.status {
        RunStatus::TimeLimit => Cell::plain("limit"),
        RunStatus::MemoryLimit => Cell::plain("memory"),
        RunStatus::WithinTolerance => Cell::plain("inexact"),
        RunStatus::NotApplicable => Cell::plain("n/a"),
        status if !status.is_finished() => Cell::plain(status.to_string()),
        _ => figure_cell(result.seconds, figure, &|other, seconds| {
            other.seconds.is_some_and(|theirs| theirs < seconds)
        }),
    };
    let flow = match result.status {
        RunStatus::Infeasible | RunStatus::Unbounded => Cell::plain(result.status.to_string()),
        _ => figure_cell(result.flow, cost, &|other, flow| {
            other.flow.is_some_and(|theirs| is_below(theirs, flow))
        }),
    };
    let bound = figure_cell(result.bound, cost, &|other, bound| {
        other.bound.is_some_and(|theirs| is_below(bound, theirs))
    });
    let gap = result.flow.and(result.bound).map(|_| result.gap());
    let gap = figure_cell(gap, per_cent, &|other, gap| other.gap() < gap);
    [time, flow, bound, gap]
}

/// With as many digits as two solvers can agree on.
fn cost(value: f64) -> String {
    let text = match value.abs() {
        0.0 => "0".into(),
        size if (1e-3..1e10).contains(&size) => {
            let decimals = (COST_DIGITS - 1.0 - size.log10().floor()).max(0.0) as usize;
            format!("{value:.decimals$}")
        }
        _ => format!("{value:.*e}", COST_DIGITS as usize - 1),
    };
    text.replace('-', "−")
}

/// Without the folder that all share, and without their extensions if that leaves them distinct.
fn short_names<'a>(paths: &[&'a str]) -> Vec<&'a str> {
    let first = paths.first().copied().unwrap_or("");
    let folders = first
        .match_indices(['/', '\\'])
        .map(|(at, _)| &first[..=at]);
    let shared = folders.take_while(|folder| paths.iter().all(|path| path.starts_with(folder)));
    let cut = shared.last().map_or(0, str::len);
    let names = || paths.iter().map(|path| &path[cut..]);
    let stem = |name: &'a str| match name.rsplit_once('.') {
        Some((stem, extension))
            if !stem.is_empty() && extension.chars().all(char::is_alphabetic) =>
        {
            stem
        }
        _ => name,
    };
    match names().map(stem).collect::<HashSet<_>>().len() == paths.len() {
        true => names().map(stem).collect(),
        false => names().collect(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_lose_only_what_does_not_tell_them_apart() {
        assert_eq!(
            short_names(&["x/a/p.json", "x/ab/p.1.gms"]),
            ["a/p", "ab/p.1"]
        );
        assert_eq!(short_names(&["x/p.json", "x/p.gms"]), ["p.json", "p.gms"]);
    }
}
