//! `poolbench fit`: verdicts and plots for someone's own measurements.

use std::cmp::Reverse;
use std::path::Path;

use growth::{Growth, Sample, Scale, Verdict};
use pooling::text::{self, as_text};
use pooling::{Error, Result};
use rayon::prelude::*;

use super::analysis::fit_record::{GrowthRecord, LawsRecord, PredictionRecord, SeriesRecord};
use super::analysis::outlook::Outlook;
use super::files;
use super::findings::{Finding, Findings};
use super::render::html;
use super::render::lines::{fitted, local_degree, measured, timeouts};
use super::render::plot::{Picture, Plot, Section};
use super::render::text::{text_table, wrapped};
use super::render::verdict::{
    ABOUT_CENSORING, ABOUT_FORECASTS, ABOUT_LOCAL_DEGREE, CAVEAT, growth_cells, laws_cell,
    predicate,
};
use crate::experiment::folder::RUNS;
use crate::experiment::row::to_csv;
use crate::measurements::{self, Format, Request, Series};
use crate::writer::Writer;

const SERIES_PER_PLOT: usize = 6;
const MOST_SERIES_DRAWN: usize = 48;
const MOST_SIZES_DRAWN: f64 = 1000.0;
const MOST_SERIES_NAMED: usize = 3;

struct Judged {
    series: Series,
    growth: Growth,
}

/// Writes report.html, the plots and fits.csv into `folder`. `predict` is
/// a size at which to give each series' value.
pub fn write(
    file: &Path,
    format: &Format,
    request: &Request,
    predict: Option<f64>,
    folder: &Path,
) -> Result<Findings> {
    let read = measurements::read(file, format, request)?;
    if folder.join(RUNS).exists() && folder.join("sweep.json").exists() {
        return Err(Error::at(
            folder.display(),
            "this would replace a sweep's report; choose another --out",
        ));
    }
    let judge = |series: Series| Judged {
        growth: growth::analyse_on(series.scale, &series.samples),
        series,
    };
    let mut all: Vec<Judged> = read.series.into_par_iter().map(judge).collect();
    let records = to_csv(all.iter().map(|judged| judged.record(predict)));
    // Only the first few series are put into words, so those with a verdict go first.
    all.sort_by_cached_key(|judged| {
        let (group, axis, further, is_huge) = judged.plot_key();
        (
            [group, axis, further].map(String::from),
            is_huge,
            !judged.growth.verdict.is_growth(),
        )
    });
    let groups = groups(&all);
    let pictures = pictures(&groups)?;

    let leading = &groups[0][..groups[0].len().min(MOST_SERIES_NAMED)];
    let finding = finding(leading, all.len());
    let outlooks: Vec<String> = leading
        .iter()
        .map(|judged| judged.sentences(predict, all.len() > 1))
        .collect();
    let reading = read.notes.join(" ");
    let table = Table::new(&groups, predict);
    let body = [
        html::paragraph("finding", &finding),
        html::figures(pictures.iter().filter(|picture| picture.leads)),
        html::list("outlook", &outlooks),
        html::paragraph("about", &reading),
        html::paragraph("about", &format!("{ABOUT_LOCAL_DEGREE} {CAVEAT}")),
        html::folded(
            "All verdicts",
            &format!("{ABOUT_CENSORING} {ABOUT_FORECASTS}"),
            &table.html(),
        ),
        html::folded(
            "More plots",
            "Dashed: the fit.",
            &html::figures(pictures.iter().filter(|picture| !picture.leads)),
        ),
    ];
    let title = format!("Growth in {}", text::display_name(file));
    let page = html::page(&title, &body.concat());
    let written = [(files::FITS, records), (files::PAGE, page)];
    files::publish(&Writer::sparing([file]), folder, &pictures, &written)?;

    let mut paragraphs = vec![
        wrapped(&finding),
        outlooks.iter().map(|outlook| wrapped(outlook)).collect(),
    ];
    paragraphs.extend((all.len() > 1).then(|| table.text()));
    paragraphs.push(wrapped(&reading));
    let finding = |judged: Judged| Finding {
        subject: judged.subject(),
        name: judged.series.name,
        samples: judged.series.samples,
        axis: judged.series.axis,
        measure: judged.series.measure,
        is_main: judged.series.is_main,
        growth: judged.growth,
    };
    Ok(Findings {
        summary: paragraphs.join("\n"),
        series: all.into_iter().map(finding).collect(),
    })
}

impl Judged {
    /// Series share a plot only if they share this.
    fn plot_key(&self) -> (&str, &str, &str, bool) {
        let Series {
            group,
            axis,
            measure,
            is_main,
            scale,
            ..
        } = &self.series;
        let further = if *is_main { "" } else { measure };
        (group, axis, further, *scale != Scale::Plain)
    }

    fn outlook(&self) -> Outlook<'_> {
        Outlook {
            growth: &self.growth,
            axis: &self.series.axis,
            unit: self.series.unit.as_ref().map_or("", |unit| &unit.name),
            hour: self.series.hour(),
            is_rate: self.series.is_rate,
        }
    }

    fn record(
        &self,
        predict: Option<f64>,
    ) -> (SeriesRecord, GrowthRecord, PredictionRecord, LawsRecord) {
        let subject = SeriesRecord {
            series: as_text(&self.series.name),
            axis: as_text(&self.series.axis),
            measure: as_text(&self.series.measure),
        };
        let outlook = self.outlook();
        (
            subject,
            GrowthRecord::new(&outlook, None),
            PredictionRecord::new(&outlook, predict),
            LawsRecord::new(&self.growth),
        )
    }

    /// What was judged, such as `seconds` or `1/Score`.
    fn measure(&self) -> String {
        let reciprocal = if self.series.is_rate { "1/" } else { "" };
        let is_unheaded = self.series.measure.parse::<usize>().is_ok();
        let column = if is_unheaded { "column " } else { "" };
        format!("{reciprocal}{column}{}", self.series.measure)
    }

    /// Such as `seconds for quicksort`.
    fn subject(&self) -> String {
        let Series { name, measure, .. } = &self.series;
        let rest = name.strip_suffix(measure.as_str());
        match rest.map(|rest| (rest, rest.strip_suffix(", "))) {
            Some(("", _)) => self.measure(),
            Some((_, Some(series))) => format!("{} for {series}", self.measure()),
            _ => format!("{} for {name}", self.measure()),
        }
    }

    /// The series' name, without the group that its plot's title gives.
    fn label(&self) -> &str {
        let Series { name, group, .. } = &self.series;
        name.strip_prefix(&format!("{group}/"))
            .filter(|_| !group.is_empty())
            .unwrap_or(name)
    }

    fn sentences(&self, predict: Option<f64>, with_name: bool) -> String {
        let outlook = self.outlook();
        let name = with_name.then(|| format!("{}:", self.series.name));
        let prediction = predict.map(|size| outlook.prediction_sentence(size));
        let parts = [name, Some(outlook.sentences()), prediction];
        parts.into_iter().flatten().collect::<Vec<_>>().join(" ")
    }
}

/// The series by group. A group that sets exponential beside polynomial growth comes first, and leads.
fn groups(all: &[Judged]) -> Vec<&[Judged]> {
    let mut groups: Vec<&[Judged]> = all.chunk_by(|a, b| a.plot_key() == b.plot_key()).collect();
    groups.sort_by_key(|group| {
        let verdicts = || group.iter().map(|judged| judged.growth.verdict);
        let has = |verdict| verdicts().any(|found| found == verdict);
        let kinds = [Verdict::Exponential, Verdict::Polynomial].map(has);
        let decided = verdicts().filter(|verdict| verdict.is_growth()).count();
        let sizes: usize = group.iter().map(|judged| judged.growth.sizes.len()).sum();
        Reverse((group[0].series.is_main, kinds, decided, sizes))
    });
    groups
}

fn finding(leading: &[Judged], count: usize) -> String {
    let clause = |judged: &Judged| {
        let predicate = predicate(&judged.growth, &judged.series.axis);
        format!("{} {predicate}", judged.subject())
    };
    let clauses: Vec<String> = leading.iter().map(clause).collect();
    let rest = match count > leading.len() {
        true => format!(" The table has all {count} series."),
        false => String::new(),
    };
    format!(
        "As {} grows, {}.{rest}",
        leading[0].series.axis,
        clauses.join(", and ")
    )
}

/// Every series' verdict.
struct Table<'a> {
    rows: Vec<&'a Judged>,
    predict: Option<f64>,
}

impl<'a> Table<'a> {
    fn new(groups: &[&'a [Judged]], predict: Option<f64>) -> Self {
        let rows = groups.iter().copied().flatten().collect();
        Self { rows, predict }
    }

    fn html(&self) -> String {
        let cells = |judged: &Judged| growth_cells(&judged.growth, &judged.series.axis).to_vec();
        let headings = [
            "verdict",
            "estimate",
            "named laws",
            "sizes fitted",
            "censored",
        ];
        self.laid_out(&headings, cells, html::table)
    }

    fn text(&self) -> String {
        let cells = |judged: &Judged| {
            let (growth, axis) = (&judged.growth, &judged.series.axis);
            vec![growth.brief(axis), laws_cell(growth, axis)]
        };
        self.laid_out(&["verdict", "named laws"], cells, text_table)
    }

    /// The name, then `cells`, then the outlook.
    fn laid_out(
        &self,
        headings: &[&str],
        cells: impl Fn(&Judged) -> Vec<String>,
        layout: fn(&[&str], &[Vec<String>]) -> String,
    ) -> String {
        let at_size = self.predict.map(|size| format!("at {size}"));
        let mut headings = [&["series"], headings, &Outlook::HEADINGS].concat();
        headings.extend(at_size.as_deref());
        let row = |judged: &&Judged| {
            let outlook = judged.outlook();
            let mut row = vec![judged.series.name.clone()];
            row.extend(cells(judged));
            row.extend(outlook.cells());
            row.extend(self.predict.map(|size| outlook.prediction_cell(size)));
            row
        };
        layout(&headings, &self.rows.iter().map(row).collect::<Vec<_>>())
    }
}

fn pictures(groups: &[&[Judged]]) -> Result<Vec<Picture>> {
    let chunks = groups
        .iter()
        .flat_map(|group| group.chunks(SERIES_PER_PLOT));
    let mut drawn = 0;
    let chunks = chunks.take_while(|chunk| {
        drawn += chunk.len();
        drawn <= MOST_SERIES_DRAWN
    });
    let plots = chunks
        .zip(1..)
        .flat_map(|(chunk, number)| plots(chunk, number));
    plots.map(|plot| plot.picture()).collect()
}

/// Of sizes closer than a plot can show, only the first.
fn drawn(samples: &[Sample]) -> Vec<Sample> {
    let ends = samples.first().zip(samples.last());
    let span = ends.map_or(0.0, |(first, last)| last.size.ln() - first.size.ln());
    let mut drawn = Vec::from_iter(samples);
    drawn.dedup_by(|next, kept| (next.size / kept.size).ln() < span / MOST_SIZES_DRAWN);
    drawn.into_iter().cloned().collect()
}

/// One series and its law, as SVG.
pub fn picture(finding: &Finding) -> Result<String> {
    let Finding { name, axis, .. } = finding;
    let samples = &drawn(&finding.samples);
    let mut lines = vec![measured(name, 0, samples), timeouts(name, 0, samples)];
    lines.extend(fitted(&finding.growth, axis, 0));
    let plot = Plot {
        section: Section::Time,
        name: "growth".into(),
        title: format!("{} against {axis}", finding.subject),
        x: (axis.clone(), true),
        y: (finding.measure.clone(), true),
        lines,
        leads: true,
    };
    Ok(plot.picture()?.svg)
}

/// The values, and their local degrees.
fn plots(all: &[Judged], number: usize) -> [Plot; 2] {
    let suffix = match number {
        1 => String::new(),
        _ => format!("-{number}"),
    };
    let first = &all[0];
    let Series {
        axis,
        group,
        unit,
        scale,
        ..
    } = &first.series;
    let measure = match all.iter().all(|judged| judged.measure() == first.measure()) {
        true => first.measure(),
        false => "value".into(),
    };
    let unit = unit.as_ref().filter(|unit| {
        let is_shared = all
            .iter()
            .all(|judged| judged.series.unit.as_ref() == Some(unit));
        is_shared && !first.series.is_rate && !measure.contains(&format!("{})", unit.name))
    });
    let in_group = if group.is_empty() {
        String::new()
    } else {
        format!(": {group}")
    };
    let quantity = unit.map_or(measure.clone(), |unit| format!("{measure} ({})", unit.name));
    let mut values = Plot {
        section: Section::Time,
        name: format!("growth{suffix}"),
        title: format!("{measure} against {axis}{in_group}"),
        x: (axis.clone(), true),
        y: match scale {
            Scale::Plain => (quantity, true),
            Scale::Log10 => (format!("log₁₀ of {quantity}"), false),
        },
        lines: Vec::new(),
        leads: number == 1,
    };
    let mut degrees = Plot {
        section: Section::LocalDegree,
        name: format!("local-degree{suffix}"),
        title: format!("Local degree of {measure}{in_group}"),
        y: ("local degree".into(), false),
        ..values.clone()
    };
    for (colour, judged) in all.iter().enumerate() {
        let samples = &drawn(&judged.series.samples);
        values.lines.push(measured(judged.label(), colour, samples));
        values.lines.extend(fitted(&judged.growth, axis, colour));
        values.lines.push(timeouts(judged.label(), colour, samples));
        degrees
            .lines
            .push(local_degree(judged.label(), colour, samples, *scale));
    }
    [values, degrees]
}
