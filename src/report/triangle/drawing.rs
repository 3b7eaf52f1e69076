//! Draws the triangle's parts, each with its entry in the legend.

use growth::statistics::figure;
use plotters::prelude::*;
use plotters::style::text_anchor::HPos;
use pooling::inspect::{Blend, Cell, Triangle};

use crate::report::render::plot::{self, Canvas, Drawn, write};

const CORNERS: [(f64, f64); 3] = [(60.0, 600.0), (640.0, 600.0), (350.0, 98.0)];

/// After the lighter part of the viridis colour map, which is colour-blind-safe and ordered in grey
/// too.
const SHADES: [(f64, f64, f64); 5] = [
    (65.0, 88.0, 150.0),
    (42.0, 120.0, 142.0),
    (34.0, 168.0, 132.0),
    (122.0, 209.0, 81.0),
    (253.0, 231.0, 37.0),
];
const NO_FLOW: RGBColor = RGBColor(225, 225, 225);

fn pixel(blend: &Blend) -> (i32, i32) {
    let (x, y) = blend
        .iter()
        .zip(CORNERS)
        .fold((0.0, 0.0), |(x, y), (share, corner)| {
            (x + share * corner.0, y + share * corner.1)
        });
    (x.round() as i32, y.round() as i32)
}

/// `level` runs from 0 to 1.
fn shade(level: f64) -> RGBColor {
    let place = level.clamp(0.0, 0.9999) * (SHADES.len() - 1) as f64;
    let a = SHADES[place as usize];
    let b = SHADES[place as usize + 1];
    let mixed = |a: f64, b: f64| (a + (b - a) * place.fract()) as u8;
    RGBColor(mixed(a.0, b.0), mixed(a.1, b.1), mixed(a.2, b.2))
}

pub fn draw_cells(canvas: &Canvas, cells: &[Cell]) -> Drawn {
    let profits = || cells.iter().filter_map(|cell| cell.profit);
    let least = profits().fold(0.0, f64::min);
    let most = profits().fold(0.0, f64::max);
    for cell in cells {
        let fill = cell.profit.map_or(NO_FLOW, |profit| {
            shade((profit - least) / (most - least).max(f64::MIN_POSITIVE))
        });
        canvas.draw(&Polygon::new(
            cell.corners.iter().map(pixel).collect::<Vec<_>>(),
            fill,
        ))?;
    }
    write(canvas, "attainable profit", 30, (690, 110), 17, HPos::Left)?;
    for step in 0..50 {
        canvas.draw(&Rectangle::new(
            [(690, 326 - 4 * step), (712, 331 - 4 * step)],
            shade(f64::from(step) / 49.0).filled(),
        ))?;
    }
    for (level, height) in [(0.0, 328), (0.5, 230), (1.0, 132)] {
        write(
            canvas,
            &figure(least + level * (most - least)),
            20,
            (720, height),
            16,
            HPos::Left,
        )?;
    }
    canvas.draw(&Rectangle::new([(690, 346), (712, 362)], NO_FLOW.filled()))?;
    write(canvas, "no flow", 20, (720, 354), 16, HPos::Left)
}

pub fn draw_limits(canvas: &Canvas, limits: &[Vec<Blend>]) -> Drawn {
    let ink = RGBColor(30, 30, 30).mix(0.7);
    for ends in limits {
        canvas.draw(&PathElement::new(
            Vec::from_iter(ends.iter().map(pixel)),
            ink,
        ))?;
    }
    canvas.draw(&PathElement::new(
        Triangle::CORNERS
            .iter()
            .cycle()
            .take(4)
            .map(pixel)
            .collect::<Vec<_>>(),
        BLACK.stroke_width(2),
    ))?;
    canvas.draw(&PathElement::new([(690, 384), (712, 384)], ink))?;
    write(canvas, "a quality limit", 20, (720, 384), 16, HPos::Left)
}

pub fn draw_optimum(canvas: &Canvas, blend: Blend, profit: f64) -> Drawn {
    for at in [pixel(&blend), (701, 414)] {
        canvas.draw(&Circle::new(at, 9, WHITE.filled()))?;
        canvas.draw(&Circle::new(at, 6, plot::colour(0).filled()))?;
    }
    write(
        canvas,
        &format!("optimum: {}", figure(profit)),
        24,
        (720, 414),
        16,
        HPos::Left,
    )
}
