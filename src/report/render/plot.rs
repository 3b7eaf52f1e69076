//! Draws a line plot as SVG, through plotters.

use std::ops::Range;

use plotters::coord::Shift;
use plotters::coord::ranged1d::{DefaultFormatting, KeyPointHint};
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};
use pooling::{Error, Result};

use crate::experiment::row::one_line;

/// Okabe and Ito's colour-blind-safe palette. Marker shapes repeat the distinction for print in
/// grey.
const PALETTE: [(u8, u8, u8); 7] = [
    (213, 94, 0),
    (0, 114, 178),
    (0, 158, 115),
    (204, 121, 167),
    (230, 159, 0),
    (86, 180, 233),
    (0, 0, 0),
];
/// The legend goes below, in two columns, so that a plot stays readable at a phone's width.
const WIDTH: u32 = 600;
const CHART_HEIGHT: u32 = 400;
const LEGEND_SPACING: u32 = 23;
pub const FONT: &str = "Helvetica, Arial, sans-serif";

/// plotters draws a dashed line as one element per dash, on whole pixels. So such lines are drawn
/// solid with a tell-tale opacity, which is then swapped for SVG's own dashes.
const DASHED: (f64, &str) = (0.99, "8 4");
const DOTTED: (f64, &str) = (0.98, "2 5");

pub type Canvas<'a> = DrawingArea<SVGBackend<'a>, Shift>;
pub type Drawn = Result<(), DrawingAreaErrorKind<std::io::Error>>;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Style {
    /// Markers joined by a line, with whiskers.
    Measured,
    Solid,
    Dashed,
    Dotted,
    /// Crosses.
    Timeouts,
}

impl Style {
    /// Guides do not widen the vertical axis; they are cut off at its ends.
    fn is_guide(self) -> bool {
        matches!(self, Self::Dashed | Self::Dotted)
    }
}

#[derive(Clone, Debug)]
pub struct Line {
    pub label: String,
    pub colour: usize,
    pub style: Style,
    pub points: Vec<(f64, f64)>,
    /// (x, lowest, highest).
    pub whiskers: Vec<(f64, f64, f64)>,
}

impl Line {
    pub fn new(
        label: impl Into<String>,
        colour: usize,
        style: Style,
        points: impl IntoIterator<Item = (f64, f64)>,
    ) -> Self {
        let points = points
            .into_iter()
            .filter(|(x, y)| x.is_finite() && y.is_finite())
            .collect();
        Self {
            label: label.into(),
            colour,
            style,
            points,
            whiskers: Vec::new(),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Section {
    Border,
    Standings,
    Memory,
    Time,
    LocalDegree,
    Counts,
    BoundRatio,
    Profile,
    Threads,
}

#[derive(Clone, Debug)]
pub struct Plot {
    pub section: Section,
    /// The file's stem.
    pub name: String,
    pub title: String,
    /// Each axis's label, and whether it is logarithmic.
    pub x: (String, bool),
    pub y: (String, bool),
    pub lines: Vec<Line>,
    /// Whether the page shows it beside the finding.
    pub leads: bool,
}

/// A finished SVG file.
pub struct Picture {
    pub section: Section,
    /// The file's stem.
    pub name: String,
    pub svg: String,
    pub leads: bool,
}

impl Picture {
    pub fn signed(section: Section, name: &str, svg: String, leads: bool) -> Self {
        Self {
            section,
            name: name.into(),
            svg: svg + &signature(name),
            leads,
        }
    }
}

/// How a plot's file ends. A copy under another name no longer matches, and so is never cleared
/// away.
pub fn signature(name: &str) -> String {
    format!("<!-- poolbench plot {name} -->\n")
}

/// Draws on a white canvas.
pub fn svg(size: (u32, u32), draw: impl FnOnce(&Canvas) -> Drawn) -> Result<String> {
    let mut text = String::new();
    let drawn = {
        let canvas = SVGBackend::with_string(&mut text, size).into_drawing_area();
        canvas
            .fill(&WHITE)
            .and_then(|()| draw(&canvas))
            .and_then(|()| canvas.present())
    };
    drawn
        .map(|()| text)
        .map_err(|error| Error::Failed(format!("cannot draw a plot: {error}")))
}

/// Text centred vertically on `at`, cut to `most` characters. plotters escapes it.
pub fn write(
    canvas: &Canvas,
    text: &str,
    most: usize,
    at: (i32, i32),
    size: u32,
    align: HPos,
) -> Drawn {
    let text = one_line(text).replace(['\u{fffe}', '\u{ffff}'], "");
    let shown = if text.chars().count() > most {
        text.chars().take(most - 1).chain(['…']).collect()
    } else {
        text
    };
    canvas.draw(&Text::new(
        shown,
        at,
        TextStyle::from((FONT, size)).pos(Pos::new(align, VPos::Center)),
    ))
}

/// Text of our own, in colour.
pub fn write_in(canvas: &Canvas, text: &str, at: (i32, i32), size: u32, ink: RGBColor) -> Drawn {
    let style = TextStyle::from((FONT, size))
        .color(&ink)
        .pos(Pos::new(HPos::Left, VPos::Center));
    canvas.draw(&Text::new(one_line(text), at, style))
}

impl Plot {
    pub fn picture(&self) -> Result<Picture> {
        let height = CHART_HEIGHT + self.legend_height();
        let mut text = svg((WIDTH, height), |canvas| self.draw(canvas))?;
        for (opacity, dashes) in [DASHED, DOTTED] {
            text = text.replace(
                &format!(" opacity=\"{opacity}\""),
                &format!(" stroke-dasharray=\"{dashes}\""),
            );
        }
        Ok(Picture::signed(self.section, &self.name, text, self.leads))
    }

    fn legend_height(&self) -> u32 {
        let labelled = self
            .lines
            .iter()
            .filter(|line| !line.label.is_empty() && !line.points.is_empty());
        LEGEND_SPACING * labelled.count().div_ceil(2) as u32 + 8
    }

    fn draw(&self, canvas: &Canvas) -> Drawn {
        let data = || self.lines.iter().filter(|line| !line.style.is_guide());
        let x = Scale::over(
            data().flat_map(|line| &line.points).map(|point| point.0),
            self.x.1,
        );
        let x = Scale {
            whole: self.section == Section::Threads,
            ..x
        };
        let whiskers = data()
            .flat_map(|line| &line.whiskers)
            .flat_map(|&(_, low, high)| [low, high]);
        let y = Scale::over(
            data()
                .flat_map(|line| &line.points)
                .map(|point| point.1)
                .chain(whiskers),
            self.y.1,
        );
        let y = Scale {
            whole: self.section == Section::Standings,
            ..y
        };
        let mut chart = ChartBuilder::on(canvas)
            .margin_top(42)
            .margin_right(18)
            .margin_bottom(self.legend_height())
            .x_label_area_size(50)
            .margin_left(8)
            .y_label_area_size(78)
            .build_cartesian_2d(x, y)?;
        let mut mesh = chart.configure_mesh();
        mesh.x_desc(&self.x.0)
            .y_desc(&self.y.0)
            .label_style((FONT, 18))
            .axis_desc_style((FONT, 20));
        mesh.bold_line_style(RGBColor(226, 226, 226))
            .x_label_formatter(&tick)
            .y_label_formatter(&tick)
            .draw()?;
        write(canvas, &self.title, 70, (10, 20), 21, HPos::Left)?;

        let pixel = |point: (f64, f64)| chart.backend_coord(&point);
        let shown = |&(px, py): &(f64, f64)| x.range().contains(&px) && y.range().contains(&py);
        let lines: Vec<&Line> = self
            .lines
            .iter()
            .filter(|line| line.points.iter().any(shown))
            .collect();
        for line in &lines {
            for &(at, low, high) in line
                .whiskers
                .iter()
                .filter(|&&(at, low, high)| low < high && shown(&(at, low)))
            {
                canvas.draw(&PathElement::new(
                    [pixel((at, low)), pixel((at, high))],
                    colour(line.colour),
                ))?;
            }
            let pixels: Vec<(i32, i32)> = line
                .points
                .iter()
                .copied()
                .filter(shown)
                .map(pixel)
                .collect();
            trace(canvas, line, &pixels, &pixels)?;
        }
        let labelled = lines.iter().filter(|line| !line.label.is_empty());
        for (line, place) in labelled.zip(0..) {
            let left = (20 + place % 2 * WIDTH / 2) as i32;
            let height = (CHART_HEIGHT + 14 + place / 2 * LEGEND_SPACING) as i32;
            trace(
                canvas,
                line,
                &[(left, height), (left + 28, height)],
                &[(left + 14, height)],
            )?;
            write(canvas, &line.label, 32, (left + 35, height), 19, HPos::Left)?;
        }
        Ok(())
    }
}

pub fn colour(index: usize) -> RGBColor {
    let (red, green, blue) = PALETTE[index % PALETTE.len()];
    RGBColor(red, green, blue)
}

fn trace(canvas: &Canvas, line: &Line, path: &[(i32, i32)], markers: &[(i32, i32)]) -> Drawn {
    let ink = colour(line.colour);
    let path = path.to_vec();
    match line.style {
        Style::Measured | Style::Solid => {
            canvas.draw(&PathElement::new(path, ink.stroke_width(2)))?
        }
        Style::Dashed => canvas.draw(&PathElement::new(path, ink.mix(DASHED.0).stroke_width(1)))?,
        Style::Dotted => canvas.draw(&PathElement::new(path, ink.mix(DOTTED.0).stroke_width(2)))?,
        Style::Timeouts => {
            return markers
                .iter()
                .try_for_each(|&at| canvas.draw(&Cross::new(at, 5, ink.stroke_width(2))));
        }
    }
    for &(x, y) in markers.iter().filter(|_| line.style == Style::Measured) {
        let corners: &[(i32, i32)] = match line.colour % 5 {
            0 => &[(-4, -4), (4, -4), (4, 4), (-4, 4)],
            1 => &[
                (-4, -2),
                (-2, -4),
                (2, -4),
                (4, -2),
                (4, 2),
                (2, 4),
                (-2, 4),
                (-4, 2),
            ],
            2 => &[(0, -6), (5, 4), (-5, 4)],
            3 => &[(0, -6), (5, 0), (0, 6), (-5, 0)],
            _ => &[(0, 6), (5, -4), (-5, -4)],
        };
        canvas.draw(&Polygon::new(
            corners
                .iter()
                .map(|(dx, dy)| (x + dx, y + dy))
                .collect::<Vec<_>>(),
            ink,
        ))?;
    }
    Ok(())
}

fn tick(value: &f64) -> String {
    if *value == 0.0 || (0.009..1.1e4).contains(&value.abs()) {
        return ((value * 1e6).round() / 1e6).to_string();
    }
    let scientific = format!("{value:.0e}");
    let (digit, exponent) = scientific.split_once('e').unwrap_or_default();
    let raised = |c: char| {
        c.to_digit(10)
            .and_then(|digit| "⁰¹²³⁴⁵⁶⁷⁸⁹".chars().nth(digit as usize))
            .unwrap_or('⁻')
    };
    format!(
        "{}10{}",
        if digit == "1" {
            String::new()
        } else {
            format!("{digit}·")
        },
        exponent.chars().map(raised).collect::<String>()
    )
}

/// An axis with round ticks, whatever the data's range. Its ends are logarithms on a log scale.
#[derive(Clone, Copy)]
struct Scale {
    low: f64,
    high: f64,
    log: bool,
    /// Whether ticks between whole numbers would mean nothing, as for threads.
    whole: bool,
}

impl Scale {
    fn over(values: impl Iterator<Item = f64>, log: bool) -> Self {
        let places = values.filter(|&value| value > 0.0 || !log).map(|value| {
            if log {
                value.log10().clamp(-250.0, 250.0)
            } else {
                value
            }
        });
        let (low, high) = places
            .map(|place| (place, place))
            .reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)))
            .unwrap_or((0.0, 1.0));
        let margin = (0.04 * (high - low)).max(if log {
            (0.5 - (high - low)) / 2.0
        } else {
            0.04
        });
        Self {
            low: low - margin,
            high: high + margin,
            log,
            whole: false,
        }
    }
}

impl Ranged for Scale {
    type FormatOption = DefaultFormatting;
    type ValueType = f64;

    fn map(&self, value: &f64, (from, to): (i32, i32)) -> i32 {
        let place = if self.log { value.log10() } else { *value };
        from + (f64::from(to - from)
            * ((place - self.low) / (self.high - self.low)).clamp(0.0, 1.0))
        .round() as i32
    }

    fn key_points<Hint: KeyPointHint>(&self, hint: Hint) -> Vec<f64> {
        let span = self.high - self.low;
        let rounds = |digits: &'static [f64]| {
            (-260..260).flat_map(move |e| digits.iter().map(move |d| d * 10f64.powi(e)))
        };
        let ticks: Vec<f64> = if hint.weight().allow_light_points() {
            Vec::new()
        } else if !self.log {
            let step = rounds(&[1.0, 2.0, 5.0])
                .find(|step| span / step <= 8.0)
                .unwrap_or(span);
            (0..10)
                .map(|count| ((self.low / step).ceil() + f64::from(count)) * step + 0.0)
                .collect()
        } else if span > 3.0 {
            (-260..260)
                .filter(|exponent| exponent % (span / 9.0).ceil() as i32 == 0)
                .map(|exponent| 10f64.powi(exponent))
                .collect()
        } else {
            rounds(if span > 1.2 {
                &[1.0, 2.0, 5.0]
            } else {
                &[1.0, 2.0, 3.0, 4.0, 6.0, 8.0]
            })
            .collect()
        };
        ticks
            .into_iter()
            .filter(|tick| self.range().contains(tick) && (!self.whole || tick.fract() == 0.0))
            .collect()
    }

    fn range(&self) -> Range<f64> {
        if self.log {
            10f64.powf(self.low)..10f64.powf(self.high)
        } else {
            self.low..self.high
        }
    }
}
