//! The report as one HTML page with nothing to fetch, and as a few lines for the terminal.

use std::collections::{BTreeMap, BTreeSet};

use super::analysis::{Analysis, Trend};
use super::charts::MOST_PANELS;
use super::growth::{Estimate, Verdict};
use super::panel::Measure;
use super::plot::{Plot, Section};
use super::ranking;
use super::statistics::figure;
use crate::experiment::manifest::Manifest;
use crate::experiment::row::one_line;

const SUMMARY_ROWS: usize = 16;
const VERDICTS: [&str; 4] = ["polynomial", "exponential", "constant", "inconclusive"];
const VERDICT_HEADINGS: [&str; 9] = [
    "series",
    "axis",
    "method",
    "measure",
    "verdict",
    "estimate [95%]",
    "theory",
    "sizes fitted",
    "censored",
];

type Table = Vec<Vec<String>>;

fn escaped(text: &str) -> String {
    text.replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
        .replace('"', "&quot;")
        .replace('\'', "&#39;")
}

fn html_table(headings: &[&str], rows: &Table) -> String {
    let cell = |text: &String| match VERDICTS.contains(&text.as_str()) {
        true => format!("<td class=\"{text}\">{text}</td>"),
        false if text.len() < 30 => format!("<td class=\"unbroken\">{}</td>", escaped(text)),
        false => format!("<td>{}</td>", escaped(text)),
    };
    let head: String = headings
        .iter()
        .map(|heading| format!("<th>{heading}</th>"))
        .collect();
    let body: String = rows
        .iter()
        .map(|row| format!("<tr>{}</tr>\n", row.iter().map(cell).collect::<String>()))
        .collect();
    format!("<div class=\"scroll\"><table>\n<tr>{head}</tr>\n{body}</table></div>\n")
}

/// Aligned columns for the terminal.
pub fn text_table(headings: &[&str], rows: &[Vec<String>]) -> String {
    let head = headings.iter().map(|heading| heading.to_string()).collect();
    let all: Table = [head]
        .into_iter()
        .chain(rows.iter().map(|row| {
            row.iter()
                .take(headings.len())
                .map(|cell| one_line(cell))
                .collect()
        }))
        .collect();
    let widths: Vec<usize> = (0..headings.len())
        .map(|column| {
            all.iter()
                .map(|row| row[column].chars().count().min(80))
                .max()
                .unwrap_or(0)
        })
        .collect();
    let line = |row: &Vec<String>| {
        row.iter()
            .zip(&widths)
            .map(|(cell, &width)| format!("{cell:width$}  "))
            .collect::<String>()
            .trim_end()
            .to_owned()
            + "\n"
    };
    all.iter().map(line).collect()
}

fn verdict_row(analysis: &Analysis, trend: &Trend) -> Vec<String> {
    let (panel, growth) = (&analysis.panels[trend.panel], &trend.growth);
    let shown = |name: &str, estimate: Option<Estimate>| {
        let part = |value: f64| {
            if value.abs() < 1e3 {
                format!("{:.2}", (value * 100.0).round() / 100.0 + 0.0)
            } else {
                figure(value)
            }
        };
        estimate.map_or_else(String::new, |e| {
            format!(
                "{name} {} [{}, {}]",
                part(e.value),
                part(e.low),
                part(e.high)
            )
        })
    };
    let estimate = match growth.verdict {
        Verdict::Polynomial | Verdict::Constant => shown("degree", growth.degree),
        Verdict::Exponential => shown("base", growth.base),
        Verdict::Inconclusive if growth.degree.is_none() => growth.doubt.into(),
        Verdict::Inconclusive => {
            format!(
                "{} ({} or {})",
                growth.doubt,
                shown("degree", growth.degree),
                shown("base", growth.base)
            )
        }
    };
    let sizes = growth
        .sizes
        .first()
        .zip(growth.sizes.last())
        .map(|(first, last)| format!("{} from {first} to {last}", growth.sizes.len()));
    let theory = trend.theory.map(|theory| theory.to_string());
    let words = [
        &trend.method,
        trend.measure.name(),
        VERDICTS[growth.verdict as usize],
    ]
    .map(String::from);
    let rest = [
        estimate,
        theory.unwrap_or_default(),
        sizes.unwrap_or_default(),
        growth.censored.to_string(),
    ];
    [panel.label(), panel.axis()]
        .into_iter()
        .chain(words)
        .chain(rest)
        .collect()
}

fn crossover_rows(analysis: &Analysis) -> Table {
    let row = |c: &super::crossover::Crossover| {
        let place = match c.crossover.zip(c.low.zip(c.high)) {
            Some((at, (low, high))) => format!("from {} = {at} [{low}, {high}]", c.axis),
            None => format!("at every {} from {} to {}", c.axis, c.smallest, c.largest),
        };
        vec![c.series.clone(), c.faster.clone(), c.slower.clone(), place]
    };
    analysis.crossovers.iter().map(row).collect()
}

fn tally(analysis: &Analysis) -> String {
    let mut counts = BTreeMap::new();
    analysis
        .rows
        .iter()
        .for_each(|row| *counts.entry(row.status).or_insert(0) += 1);
    let parts: Vec<String> = counts
        .iter()
        .map(|(status, count)| format!("{count} {status}"))
        .collect();
    format!(
        "{} runs{}{}.",
        analysis.rows.len(),
        if parts.is_empty() { "" } else { ": " },
        parts.join(", ")
    )
}

fn warnings(analysis: &Analysis, manifest: Option<&Manifest>) -> Vec<String> {
    let mut warnings: Vec<String> = analysis.faults.iter().take(10).cloned().collect();
    warnings.extend(
        (analysis.faults.len() > 10)
            .then(|| format!("and {} more failures", analysis.faults.len() - 10)),
    );
    if let Some(manifest) = manifest {
        let kinds: BTreeSet<_> = manifest
            .sources
            .iter()
            .map(|source| (&source.plan, source.build.to_string()))
            .collect();
        let part = manifest
            .shard
            .map_or_else(String::new, |shard| format!(" (shard {shard})"));
        let partial = analysis.rows.len() < manifest.planned_runs;
        warnings.extend(partial.then(|| {
            format!(
                "these are {} of the experiment's {} runs{part}",
                analysis.rows.len(),
                manifest.planned_runs
            )
        }));
        warnings.extend(
            (kinds.len() > 1)
                .then(|| "the rows come from more than one definition or build".into()),
        );
        warnings.extend(manifest.mixed_hardware());
        let debug = manifest
            .sources
            .iter()
            .any(|source| source.build.settings.starts_with("debug"));
        warnings.extend(debug.then(|| "a debug build was timed; use `cargo run --release`".into()));
    }
    warnings
}

pub fn summary(analysis: &Analysis, manifest: Option<&Manifest>) -> String {
    let headline = |trend: &&Trend| {
        matches!(trend.measure, Measure::Seconds | Measure::Cells)
            || trend.method == "naive" && trend.measure == Measure::Lps
    };
    let row = |trend: &Trend| {
        let mut row = verdict_row(analysis, trend);
        if trend.growth.verdict == Verdict::Inconclusive {
            row[5] = trend.growth.doubt.into();
        }
        row.swap(7, 8);
        row
    };
    let verdicts: Table = analysis.trends.iter().filter(headline).map(row).collect();
    let mut text = tally(analysis) + "\n";
    let headings = [&VERDICT_HEADINGS[..7], &["censored"]].concat();
    for (headings, rows) in [
        (&headings[..], verdicts),
        (
            &["series", "faster", "than", "where"][..],
            crossover_rows(analysis),
        ),
    ] {
        if !rows.is_empty() {
            text += &format!(
                "\n{}",
                text_table(headings, &rows[..rows.len().min(SUMMARY_ROWS)])
            );
            text += &if rows.len() > SUMMARY_ROWS {
                format!("… and {} more in the report\n", rows.len() - SUMMARY_ROWS)
            } else {
                String::new()
            };
        }
    }
    warnings(analysis, manifest)
        .iter()
        .fold(text, |text, warning| {
            format!("{text}Warning: {}\n", one_line(warning))
        })
}

pub fn html(analysis: &Analysis, manifest: Option<&Manifest>, plots: &[(String, Plot)]) -> String {
    let title = escaped(&manifest.map_or_else(
        || "poolbench report".into(),
        |manifest| format!("poolbench: {}", manifest.name),
    ));
    let mut page = format!(
        "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
         <title>{title}</title>\n<style>\n{}</style>\n</head>\n<body>\n<h1>{title}</h1>\n<p>{}<br>{}</p>\n",
        include_str!("page.css"),
        escaped(manifest.map_or("", |manifest| &manifest.description)),
        tally(analysis)
    );
    warnings(analysis, manifest)
        .iter()
        .for_each(|warning| page += &format!("<p class=\"warning\">{}</p>\n", escaped(warning)));
    let mut section = |heading: &str, about: &str, content: String, otherwise: &str| {
        page += &format!(
            "<h2>{heading}</h2>\n<p>{}</p>\n{content}",
            if content.is_empty() { otherwise } else { about }
        );
    };
    let table = |headings: &[&str], rows: Table| {
        if rows.is_empty() {
            String::new()
        } else {
            html_table(headings, &rows)
        }
    };
    let figures = |wanted: Section| {
        let own = plots.iter().filter(|(_, plot)| plot.section == wanted);
        let all: String = own
            .map(|(svg, plot)| {
                format!(
                    "<figure>{svg}<figcaption>{}.svg</figcaption></figure>\n",
                    plot.name
                )
            })
            .collect();
        if all.is_empty() {
            all
        } else {
            format!("<div class=\"plots\">\n{all}</div>\n")
        }
    };

    let about = "Each measure is fitted by a power law and by an exponential, in log space. Intervals are bootstrapped over instances. \
                 A verdict describes the sizes fitted; it proves nothing beyond them. For <code>arrangement</code> and <code>cells</code> the theory is an upper bound. \
                 Censored instances timed out or were skipped: fitting stops before the first size that has one.";
    let verdicts = analysis
        .trends
        .iter()
        .map(|trend| verdict_row(analysis, trend))
        .collect();
    section(
        "Verdicts",
        about,
        table(&VERDICT_HEADINGS, verdicts),
        "No axis was swept, so there is no growth to judge.",
    );
    let about = "Where a method's mean time falls below another's for good, with a 95% interval.";
    section(
        "Crossovers",
        about,
        table(
            &["series", "faster", "than", "where"],
            crossover_rows(analysis),
        ),
        "No two methods were timed along one axis.",
    );
    let drawn = if analysis.panels.len() > MOST_PANELS {
        format!(
            " Of {} series, the {MOST_PANELS} longest are drawn.",
            analysis.panels.len()
        )
    } else {
        String::new()
    };
    let about = format!(
        "Medians over instances, with whiskers from the least to the greatest. Dashed: the fit. Dotted: the theory's slope, through the last point. Crosses: timeouts.{drawn}"
    );
    section(
        "Time",
        &about,
        figures(Section::Time),
        "No series was timed. Runs made side by side are not used as timings.",
    );
    section(
        "Counts",
        "Cells, output sets and LPs, beside Lemma 3's bound and 2ⁿ.",
        figures(Section::Counts),
        "No series has counts.",
    );
    section(
        "Cells over the bound",
        "A ratio of 1 means that Lemma 3's bound is attained.",
        figures(Section::BoundRatio),
        "No series has cell counts.",
    );

    let cell = |entry: &(&str, f64)| {
        if entry.1.is_finite() {
            format!("{} ({} s)", entry.0, figure(entry.1))
        } else {
            format!("{} (unfinished)", entry.0)
        }
    };
    let rankings = ranking::winners(analysis.rows)
        .into_iter()
        .map(|(shape, ranking)| {
            vec![
                shape,
                cell(&ranking[0]),
                ranking[1..].iter().map(cell).collect::<Vec<_>>().join(", "),
            ]
        });
    let rankings = Some(table(&["shape", "fastest", "then"], rankings.collect()))
        .filter(|table| !table.is_empty());
    let rankings = rankings.map_or_else(String::new, |table| {
        format!("<details><summary>The methods by geometric mean time, shape by shape</summary>\n{table}</details>\n")
    });
    let about = "After Dolan and Moré: the share of instances that a method solves within a factor τ of the fastest. Unfinished runs count as unsolved.";
    section(
        "Performance profile",
        about,
        figures(Section::Profile) + &rankings,
        "No instance was timed with two methods.",
    );

    let (fewest, gains) = ranking::speed_ups(&ranking::times(analysis.rows));
    let gains = gains.iter().map(|((method, threads), gain)| {
        vec![
            method.to_string(),
            threads.to_string(),
            gain.to_string(),
            gain.instances.to_string(),
        ]
    });
    let content = table(
        &["method", "threads", "speed-up [95%]", "instances"],
        gains.collect(),
    ) + &figures(Section::Threads);
    section(
        "Thread speed-up",
        &format!("Over threads = {fewest}, on the instances that both finished."),
        content,
        "No instance was timed at two thread counts.",
    );

    let sources = manifest.map_or(&[][..], |manifest| &manifest.sources);
    let machines = table(
        &["machine", "build"],
        sources
            .iter()
            .map(|source| vec![source.machine.to_string(), source.build.to_string()])
            .collect(),
    );
    let definitions: BTreeSet<String> = sources
        .iter()
        .map(|source| format!("<pre>{}</pre>\n", escaped(&source.definition)))
        .collect();
    section(
        "Machine and definition",
        "As recorded in sweep.json.",
        machines + &definitions.into_iter().collect::<String>(),
        "The folder has no sweep.json, so the machine is unknown.",
    );
    page + "</body>\n</html>\n"
}
