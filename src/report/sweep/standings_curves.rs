//! How many files each method solves within a time, and brings within a gap.

use crate::report::analysis::reached::Reached;
use crate::report::analysis::standings::{Entrant, Standings};
use crate::report::render::lines::steps;
use crate::report::render::plot::{Line, Plot, Section, Style};

/// Times are drawn on a logarithmic axis, which has no zero.
const SHORTEST: f64 = 1e-6;

pub fn plots(standings: &Standings, colour_of: impl Fn(&str) -> usize) -> Vec<Plot> {
    let all = || standings.all_results();
    let plot = |name: &str,
                title: &str,
                x: (&str, bool),
                span: [f64; 2],
                value: fn(Reached) -> Option<f64>| {
        let line = |(place, entrant): (usize, &Entrant)| {
            let values = standings
                .common_results(entrant)
                .filter_map(|(_, result)| value(result));
            // Thread counts of one method need colours of their own.
            let colour = if entrant.label == entrant.method {
                colour_of(entrant.method)
            } else {
                place
            };
            Line::new(
                &entrant.label,
                colour,
                Style::Solid,
                steps(values.collect(), span),
            )
        };
        // Two unlabelled points hold the vertical axis at none and all.
        let end = |count: usize| Line::new("", 0, Style::Solid, [(span[0], count as f64)]);
        let ends = [0, standings.common.len()].map(end);
        Plot {
            section: Section::Standings,
            name: name.into(),
            title: title.into(),
            x: (x.0.into(), x.1),
            y: (format!("instances, of {}", standings.common.len()), false),
            lines: standings
                .entrants
                .iter()
                .enumerate()
                .map(line)
                .chain(ends)
                .collect(),
            leads: false,
        }
    };
    let mut plots = Vec::new();
    let times = || all().filter_map(|result| Some(result.charged_seconds()?.max(SHORTEST)));
    let is_timed = all().all(|result| result.charged_seconds().is_some());
    if let Some(longest) = times().reduce(f64::max).filter(|_| is_timed) {
        let span = [0.5 * times().fold(0.2 * longest, f64::min), longest];
        let seconds = |result: Reached| Some(result.seconds?.max(SHORTEST));
        plots.push(plot(
            "solved-by-time",
            "Instances solved within a time",
            ("seconds", true),
            span,
            seconds,
        ));
    }
    let has_gaps = standings
        .entrants
        .iter()
        .any(|entrant| entrant.score.gap.is_some_and(|gap| gap > 0.0));
    if has_gaps {
        let gap = |result: Reached| (result.gap() < 1.0).then(|| 100.0 * result.gap());
        let widest = all().filter_map(gap).fold(0.0, f64::max);
        let span = [0.0, (1.1 * widest).clamp(1.0, 100.0)];
        plots.push(plot(
            "gaps",
            "Instances left within a gap",
            ("gap at the end, in %", false),
            span,
            gap,
        ));
    }
    plots
}
