//! A picture of the idea: the blends of three inputs, cut into cells by the quality limits.
//!
//! The polygons are clipped in floating point, which is enough for a picture; cells without area are not shaded.
//! The counts and the optimum in the caption come from the exact methods.

use plotters::prelude::*;
use plotters::style::text_anchor::HPos;

use super::plot::{self, Canvas, Drawn, write};
use crate::error::{Error, Result};
use crate::growth::statistics::figure;
use crate::lp::{BlendData, SetSolver};
use crate::model::{Deadline, Network, OnePool, bits};
use crate::solve::{self, Options, Status};

const MOST_CELLS: u64 = 20_000;
const MOST_LIMITS: usize = 2_000;
const CORNERS: [(f64, f64); 3] = [(60.0, 600.0), (640.0, 600.0), (350.0, 98.0)];

/// After the lighter part of the viridis colour map, which is colour-blind-safe and ordered in grey too.
const SHADES: [(f64, f64, f64); 5] = [
    (65.0, 88.0, 150.0),
    (42.0, 120.0, 142.0),
    (34.0, 168.0, 132.0),
    (122.0, 209.0, 81.0),
    (253.0, 231.0, 37.0),
];
const NO_FLOW: RGBColor = RGBColor(225, 225, 225);

/// Each input's share.
type Blend = [f64; 3];

struct Cell {
    corners: Vec<Blend>,
    /// The most that a blend of this cell earns; `None` if it allows no flow, or none that pays.
    profit: Option<f64>,
}

pub fn svg(network: &Network) -> Result<String> {
    let refuse = |why: String| Error::NotApplicable(format!("cannot draw this instance: {why}"));
    let pool = OnePool::new(network).map_err(refuse)?;
    let limits: usize = pool.slabs.cuts.iter().map(Vec::len).sum();
    if pool.inputs.len() != 3 {
        return Err(refuse(format!(
            "the triangle needs exactly three inputs to the pool, and there are {}",
            pool.inputs.len()
        )));
    } else if limits > MOST_LIMITS {
        return Err(refuse(format!(
            "{limits} distinct limits are more than the {MOST_LIMITS} that a picture can show"
        )));
    }
    let count = solve::count_cells(network, Options::default())?;
    let (cells, sets) = (count.cells.unwrap_or(0), count.output_sets.unwrap_or(0));
    if cells > MOST_CELLS {
        return Err(refuse(format!(
            "{cells} cells are more than the {MOST_CELLS} that a picture can show"
        )));
    }
    let solution = solve::solve(network, Options::default())?;
    if solution.status == Status::Unbounded {
        return Err(refuse("its profit is unbounded".into()));
    }

    let names = [0, 1, 2].map(|i| network.inputs[pool.inputs[i].node].node.name.as_str());
    let amounts = names.map(|name| {
        solution
            .flows
            .iter()
            .find(|arc| arc.from == name)
            .map_or(0.0, |arc| arc.flow)
    });
    let total: f64 = amounts.iter().sum();
    let optimum = solution
        .objective
        .filter(|_| total > 0.0)
        .map(|cost| (amounts.map(|amount| amount / total), -cost));
    let caption = format!(
        "{cells} cells (Lemma 3 allows {}), {sets} output sets",
        count.cell_bound
    );
    let data = BlendData::new(&pool);
    let cells = shaded_cells(&data);
    plot::svg((860, 650), |canvas| {
        write(canvas, &network.name, 70, (20, 24), 22, HPos::Left)?;
        write(canvas, &caption, 90, (20, 50), 17, HPos::Left)?;
        for (name, at) in names.into_iter().zip([
            ((40, 622), HPos::Left),
            ((660, 622), HPos::Right),
            ((350, 82), HPos::Center),
        ]) {
            write(canvas, &format!("all {name}"), 36, at.0, 18, at.1)?;
        }
        draw_cells(canvas, &cells)?;
        draw_limits(canvas, &data)?;
        optimum.map_or(Ok(()), |(blend, profit)| {
            draw_optimum(canvas, blend, profit)
        })
    })
}

fn simplex() -> Vec<Blend> {
    vec![[1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]]
}

/// How far `blend` is beyond `face` trimmed to `depth`.
fn excess(data: &BlendData, face: usize, depth: u32, blend: &Blend) -> f64 {
    let quality: f64 = (0..3).map(|i| blend[i] * data.quality(face / 2)[i]).sum();
    crate::model::Slabs::side(face).sign() * quality - data.levels[face][depth as usize]
}

/// The part of a convex polygon where `excess` is at most zero.
fn clipped(corners: &[Blend], excess: impl Fn(&Blend) -> f64) -> Vec<Blend> {
    let mut kept = Vec::new();
    for (a, b) in corners.iter().zip(corners.iter().cycle().skip(1)) {
        let (from, to) = (excess(a), excess(b));
        kept.extend((from <= 0.0).then_some(*a));
        kept.extend(
            (from * to < 0.0)
                .then(|| std::array::from_fn(|i| a[i] + (b[i] - a[i]) * from / (from - to))),
        );
    }
    kept
}

fn area(corners: &[Blend]) -> f64 {
    corners
        .iter()
        .zip(corners.iter().cycle().skip(1))
        .map(|(a, b)| a[0] * b[1] - a[1] * b[0])
        .sum::<f64>()
        .abs()
}

fn shaded_cells(data: &BlendData) -> Vec<Cell> {
    let slabs = &data.pool.slabs;
    let mut pieces = vec![(simplex(), Vec::new())];
    for (k, cuts) in slabs.cuts.iter().enumerate() {
        // A quality that is the same in all inputs has no hyperplanes, only one slab that holds every blend.
        let constant = data
            .pool
            .quality(k)
            .min()
            .filter(|&least| Some(least) == data.pool.quality(k).max());
        let only = constant
            .map(|value| cuts.partition_point(|&cut| cut <= (value, crate::model::Side::Lower)));
        let slice = |(corners, region): &(Vec<Blend>, Vec<u32>), slab: usize| {
            let depths = [slab as u32, (cuts.len() - slab) as u32];
            let inside = |corners: Vec<Blend>, side: usize| {
                clipped(&corners, |blend| {
                    excess(data, 2 * k + side, depths[side], blend).max(-9.0)
                })
            };
            let corners = if only.is_some() {
                corners.clone()
            } else {
                (0..2).fold(corners.clone(), inside)
            };
            (area(&corners) > 1e-15 && only.is_none_or(|only| only == slab))
                .then(|| (corners, [&region[..], &depths].concat()))
        };
        pieces = pieces
            .iter()
            .flat_map(|piece| (0..=cuts.len()).filter_map(|slab| slice(piece, slab)))
            .collect();
    }
    let mut solver = SetSolver::new(data, Deadline::NEVER);
    let shade = |(corners, region): (Vec<Blend>, Vec<u32>)| {
        let mut served = bits::full(slabs.outputs);
        bits::retain(&mut served, |j| {
            slabs
                .accepted_box(j)
                .iter()
                .zip(&region)
                .all(|(needed, depth)| needed <= depth)
        });
        let solved = solver.solve_within(&region, &served).is_finite();
        Cell {
            corners,
            profit: (solved
                && solver.tableau.total_flow() > solver.kernel.tolerance(&solver.tableau))
            .then(|| -solver.estimate()),
        }
    };
    pieces.into_iter().map(shade).collect()
}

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
    let (a, b) = (SHADES[place as usize], SHADES[place as usize + 1]);
    let mixed = |a: f64, b: f64| (a + (b - a) * place.fract()) as u8;
    RGBColor(mixed(a.0, b.0), mixed(a.1, b.1), mixed(a.2, b.2))
}

fn draw_cells(canvas: &Canvas, cells: &[Cell]) -> Drawn {
    let profits = || cells.iter().filter_map(|cell| cell.profit);
    let (least, most) = (profits().fold(0.0, f64::min), profits().fold(0.0, f64::max));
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

fn draw_limits(canvas: &Canvas, data: &BlendData) -> Drawn {
    let ink = RGBColor(30, 30, 30).mix(0.7);
    for (k, cuts) in data.pool.slabs.cuts.iter().enumerate() {
        for depth in 1..=cuts.len() as u32 {
            let beyond = |blend: &Blend| excess(data, 2 * k, depth, blend);
            let ends: Vec<_> = clipped(&simplex(), beyond)
                .iter()
                .filter(|blend| beyond(blend).abs() < 1e-12)
                .map(pixel)
                .collect();
            canvas.draw(&PathElement::new(ends, ink))?;
        }
    }
    canvas.draw(&PathElement::new(
        simplex()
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

fn draw_optimum(canvas: &Canvas, blend: Blend, profit: f64) -> Drawn {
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
