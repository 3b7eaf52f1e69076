//! What changed between two result folders.

use std::collections::{BTreeMap, BTreeSet};

use super::analysis::{panel, ranking};
use super::render::text::text_table;
use crate::experiment::row::Row;
use crate::experiment::verify::{answer, answers_differ};

pub struct Comparison {
    pub text: String,
    /// Changed instances, answers and counts. A run that only timed out on one side is not among
    /// them.
    pub changes: usize,
}

pub fn compare(a: &[Row], b: &[Row]) -> Result<Comparison, String> {
    let later: BTreeMap<_, &Row> = b.iter().map(|row| (row.key(), row)).collect();
    let pairs: Vec<(&Row, &Row)> = a
        .iter()
        .filter_map(|row| Some((row, *later.get(&row.key())?)))
        .collect();
    if pairs.is_empty() {
        return Err(
            "they have no run in common (the same instance, method, threads and repeat)".into(),
        );
    }
    let mut text = format!(
        "{} runs in common; {} only in A, {} only in B.\n",
        pairs.len(),
        a.len() - pairs.len(),
        b.len().saturating_sub(pairs.len())
    );

    let alike = || pairs.iter().filter(|(a, b)| !hashes_differ(a, b));
    let before = ranking::times(alike().map(|pair| pair.0));
    let after = ranking::times(alike().map(|pair| pair.1));
    let mut series: Vec<(String, Vec<&Row>)> = panel::panels(a)
        .into_iter()
        .map(|p| (format!("{} by {}", p.label(), p.axis()), p.rows))
        .collect();
    series.push(("all instances".into(), a.iter().collect()));
    let mut ratios = Vec::new();
    for (label, rows) in series {
        let keys = rows
            .iter()
            .map(|row| (&*row.instance, &*row.method, row.threads));
        let changes = BTreeSet::from_iter(keys).into_iter().filter_map(|key| {
            let (a, b) = before.get(&key).zip(after.get(&key))?;
            (a.is_finite() && b.is_finite()).then_some(((key.1, key.2), b / a))
        });
        for ((method, threads), ratio) in ranking::mean_ratios(changes) {
            let reading = match ratio.interval {
                Some((low, _)) if low > 1.0 => "B is slower",
                Some((_, high)) if high < 1.0 => "B is faster",
                _ => "no clear change",
            };
            ratios.push(vec![
                label.clone(),
                method.into(),
                threads.to_string(),
                ratio.instances.to_string(),
                ratio.to_string(),
                reading.into(),
            ]);
        }
    }
    if !ratios.is_empty() {
        text += &format!(
            "\n{}",
            text_table(
                &[
                    "series",
                    "method",
                    "threads",
                    "instances",
                    "time B/A [95%]",
                    ""
                ],
                &ratios
            )
        );
    }

    let mut changes = BTreeSet::new();
    let mut statuses = BTreeSet::new();
    for &(a, b) in &pairs {
        let entry = |what: &str, from: String, to: String| {
            vec![a.instance.clone(), a.method.clone(), what.into(), from, to]
        };
        if hashes_differ(a, b) {
            changes.insert(entry(
                "instance",
                a.instance_hash.clone(),
                b.instance_hash.clone(),
            ));
        } else if answers_differ(a, b)
            || a.status != b.status && (a.status.is_failure() || b.status.is_failure())
        {
            changes.insert(entry("answer", answer(a), answer(b)));
        } else if a.status != b.status {
            statuses.insert(entry("status", a.status.to_string(), b.status.to_string()));
        }
        for (what, from, to) in [
            ("lps", a.lps, b.lps),
            ("cells", a.cells, b.cells),
            ("output_sets", a.output_sets, b.output_sets),
        ] {
            changes.extend(
                from.zip(to)
                    .filter(|(from, to)| from != to)
                    .map(|(from, to)| entry(what, from.to_string(), to.to_string())),
            );
        }
    }
    let count = changes.len();
    text += if count == 0 {
        "\nNo answer or count changed.\n"
    } else {
        ""
    };
    for (heading, rows) in [
        ("Changed answers and counts", changes),
        (
            "Finished on one side only, or not run, and so left out of the ratios",
            statuses,
        ),
    ] {
        if !rows.is_empty() {
            text += &format!(
                "\n{heading}:\n{}",
                text_table(
                    &["instance", "method", "what", "A", "B"],
                    &Vec::from_iter(rows)
                )
            );
        }
    }
    Ok(Comparison {
        text,
        changes: count,
    })
}

fn hashes_differ(a: &Row, b: &Row) -> bool {
    a.instance_hash != b.instance_hash && !a.instance_hash.is_empty() && !b.instance_hash.is_empty()
}
