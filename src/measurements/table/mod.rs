//! The reader of plain tables. `grid` finds the table in a text, `layout` gives its columns their
//! roles, `sized_rows` gives each row a size, `labels` a series, and `values` its runs. Where two
//! readings are possible, the error has the flags that settle it.

mod grid;
mod header;
mod labels;
mod layout;
mod row;
mod sections;
mod sized_rows;
#[cfg(test)]
mod tests;
mod values;

use std::collections::BTreeSet;

use super::series::{Measurements, Request, Series};
use grid::Grid;
use layout::{Layout, Sizes};
pub use row::Row;
use values::Values;

#[derive(Debug)]
pub struct Refusal {
    pub cause: String,
    /// Whether the text may be no table at all.
    pub may_be_log: bool,
}

pub fn read(text: &str, request: &Request) -> Result<Measurements, Refusal> {
    let header = header::find(text, &Vec::from_iter(request.headings()));
    let may_be_log = header
        .as_ref()
        .is_none_or(|header| header.delimiter == b' ' || !header.has_headings);
    let read = || {
        let header =
            header.ok_or("there is no table with a column of sizes and a column of values")?;
        let grid = Grid::read(text, header, request)?;
        let layout = Layout::find(&grid, request)?;
        let mut read = measurements(&grid, &layout, request)?;
        let chosen = [roles(&grid, &layout, &read.series)].into_iter();
        let unjudged = layout.unjudged(&grid).filter(|_| request.values.is_empty());
        read.notes.splice(..0, chosen.chain(unjudged));
        Ok(read)
    };
    read().map_err(|cause| Refusal { cause, may_be_log })
}

/// Rows that another reader found.
pub fn of_rows(
    headings: &[&str],
    rows: Vec<Row>,
    request: &Request,
) -> Result<Measurements, String> {
    let grid = Grid::of_rows(headings, rows);
    measurements(&grid, &Layout::find(&grid, request)?, request)
}

/// Whether the text has several rows of numbers.
#[cfg(feature = "workbooks")]
pub fn is_in(text: &str) -> bool {
    header::find(text, &[]).is_some_and(|header| header.amounts >= super::names::LEAST_SIZES)
}

fn measurements(grid: &Grid, layout: &Layout, request: &Request) -> Result<Measurements, String> {
    let mut notes = grid.notes.clone();
    let values = Values::new(grid, layout, request);
    let (rows, remarks) = sized_rows::find(grid, layout, values.size_mark(), &mut notes)?;
    let mut labels = labels::find(grid, layout, request, &rows, &mut notes)?;
    sections::tell_apart(grid, &rows, &remarks, request.tables, &mut labels)?;
    let series = values.series(&rows, &labels, &mut notes)?;
    if series.is_empty() {
        return Err("no row has both a size and a value".into());
    }
    Ok(Measurements { series, notes })
}

/// The first note: where the sizes and the values came from.
fn roles(grid: &Grid, layout: &Layout, series: &[Series]) -> String {
    let sizes = match layout.sizes {
        Sizes::Numbers(column) => format!("column {}", grid.listed([column])),
        Sizes::Names(column) => format!("the names in column {}", grid.listed([column])),
        Sizes::Headings => "the headings".into(),
    };
    let measures = &layout.measures;
    let columns = grid.listed(layout.value_columns());
    let values = match (layout.sizes, measures.len(), measures[0].columns.len()) {
        (Sizes::Headings, ..) => "the cells below them".into(),
        (_, 1, 1) => format!("column {columns}"),
        (_, 1, _) => format!("the columns {columns}, as repeats"),
        (_, count, _) => format!("the columns {columns}, as {count} measures"),
    };
    let units = BTreeSet::from_iter(
        series
            .iter()
            .filter_map(|one| Some(&*one.unit.as_ref()?.name)),
    );
    let units = match Vec::from_iter(units).join(" and ") {
        none if none.is_empty() => none,
        units => format!(", in {units}"),
    };
    let rate = match series[0].is_rate {
        true => " They are rates, so their reciprocals are judged.",
        false => "",
    };
    format!("Read as a plain table. Sizes are from {sizes}, and values from {values}{units}.{rate}")
}
