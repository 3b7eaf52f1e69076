//! The report's main tables, as files for a paper.

use growth::{Growth, Verdict};

use super::border::Border;
use super::standings_tables;
use crate::report::analysis::{Analysis, Trend};
use crate::report::render::latex;
use crate::report::render::tabular::Tabular;

/// Each file's name, and its text if the report has that table.
pub fn tables(analysis: &Analysis, border: Option<&Border>) -> [(&'static str, Option<String>); 4] {
    let standings = analysis.standings.as_ref();
    let all = [
        ("standings.tex", standings.map(standings_tables::standings)),
        ("instances.tex", standings.map(standings_tables::instances)),
        ("verdicts.tex", verdicts(analysis)),
        (
            "border.tex",
            border.map(|rows| rows.table(|trend| measured(&trend.growth))),
        ),
    ];
    let signed = |table: Tabular| format!("{}{}", latex::SIGNATURE, latex::table(&table));
    all.map(|(name, table)| (name, table.map(signed)))
}

fn verdicts(analysis: &Analysis) -> Option<Tabular> {
    let row = |trend: &Trend| {
        let panel = &analysis.panels[trend.panel];
        [
            format!("{} by {}", panel.label(), panel.axis()),
            format!("{} {}", trend.method, trend.measure.name()),
            trend.growth.verdict.to_string(),
            estimate(&trend.growth),
        ]
    };
    let headings = ["series", "measure", "verdict", "estimate"];
    let caption = "Growth over the sizes measured. Brackets are 95% intervals.";
    let table = Tabular::of_words(headings, analysis.trends.iter().map(row), caption);
    (!table.rows.is_empty()).then_some(table)
}

/// The one figure that goes with the verdict, and its interval.
fn estimate(growth: &Growth) -> String {
    let figure = match growth.verdict {
        Verdict::Polynomial => growth.degree.map(|degree| format!("degree {degree}")),
        Verdict::Exponential => growth.base.map(|base| format!("base {base}")),
        _ => growth.power.map(|power| format!("power {power}")),
    };
    let figure = figure.filter(|_| growth.verdict.is_growth());
    let warning = growth
        .caveat
        .filter(|_| growth.verdict == Verdict::Polynomial);
    figure.unwrap_or_default()
        + &warning.map_or(String::new(), |caveat| format!(", {}", caveat.reason()))
}

fn measured(growth: &Growth) -> String {
    match estimate(growth) {
        none if none.is_empty() => growth.verdict.to_string(),
        estimate => format!("{}, {estimate}", growth.verdict),
    }
}
