//! A picture of the idea: the blends of three inputs, cut into cells by the quality limits. The
//! counts and the optimum in the caption come from the exact methods.

mod drawing;

use plotters::style::text_anchor::HPos;
use pooling::inspect::Triangle;
use pooling::{Error, Network, Options, Result, Status, solve};

use super::render::plot::{self, write};
use drawing::{draw_cells, draw_limits, draw_optimum};

const MOST_CELLS: u64 = 20_000;
const MOST_LIMITS: usize = 2_000;

/// `triangle` is that of `network`.
pub fn svg(network: &Network, triangle: &Triangle) -> Result<String> {
    let refuse = |why: String| Error::NotApplicable(format!("cannot draw this instance: {why}"));
    let limits = triangle.limit_count();
    if limits > MOST_LIMITS {
        return Err(refuse(format!(
            "{limits} distinct limits are more than the {MOST_LIMITS} that a triangle can show; try --flows"
        )));
    }
    let count = pooling::count_cells(network, Options::default())?;
    let cells = count.cells.unwrap_or(0);
    let sets = count.output_sets.unwrap_or(0);
    if cells > MOST_CELLS {
        return Err(refuse(format!(
            "{cells} cells are more than the {MOST_CELLS} that a triangle can show; try --flows"
        )));
    }
    let solution = solve(network, Options::default())?;
    if solution.status == Status::Unbounded {
        return Err(refuse("its profit is unbounded".into()));
    }

    let names = triangle.names();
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
    plot::svg((860, 650), |canvas| {
        write(canvas, network.name(), 70, (20, 24), 22, HPos::Left)?;
        write(canvas, &caption, 90, (20, 50), 17, HPos::Left)?;
        for (name, at) in names.into_iter().zip([
            ((40, 622), HPos::Left),
            ((660, 622), HPos::Right),
            ((350, 82), HPos::Center),
        ]) {
            write(canvas, &format!("all {name}"), 36, at.0, 18, at.1)?;
        }
        draw_cells(canvas, &triangle.cells())?;
        draw_limits(canvas, &triangle.limits())?;
        optimum.map_or(Ok(()), |(blend, profit)| {
            draw_optimum(canvas, blend, profit)
        })
    })
}
