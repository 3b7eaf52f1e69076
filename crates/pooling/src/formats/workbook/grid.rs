//! One sheet as it is shown. Only the cells that hold something take memory.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use crate::formats::places::column_letters;
use crate::formats::sheet::faults::UNCALCULATED;
use crate::formats::table::push_cell;
use crate::model::limits::{CELLS, COLUMNS, FILE_BYTES, ROWS};

/// A rectangle of cells, counted from 0.
#[derive(Clone, Debug, PartialEq)]
pub struct Area {
    pub rows: Range<u32>,
    pub columns: Range<u32>,
}

impl Area {
    pub fn new(row: u32, column: u32, height: u32, width: u32) -> Self {
        Self {
            rows: row..row.saturating_add(height),
            columns: column..column.saturating_add(width),
        }
    }

    pub fn cell(row: u32, column: u32) -> Self {
        Self::new(row, column, 1, 1)
    }
}

/// What the sheets of one workbook may still hold between them.
#[derive(Clone, Copy)]
struct Room {
    rows: u64,
    cells: u64,
    bytes: u64,
}

#[derive(Clone)]
struct Cell {
    column: u32,
    /// Its place in [`Grid::texts`].
    text: Range<u32>,
}

pub struct Grid {
    pub name: String,
    pub is_hidden: bool,
    pub hidden_rows: Vec<Range<u32>>,
    pub hidden_columns: Vec<Range<u32>>,
    pub merged: Vec<Area>,
    /// Whether cells were left out for lack of room. That matters only if the sheet is read.
    pub is_cut: bool,
    /// Each row is sorted by column.
    rows: BTreeMap<u32, Vec<Cell>>,
    texts: String,
    room: Room,
}

impl Grid {
    /// A sheet with the room that the `earlier` ones have left.
    pub fn new(name: &str, earlier: &[Self]) -> Self {
        let whole = Room {
            rows: ROWS as u64,
            cells: CELLS,
            bytes: FILE_BYTES,
        };
        Self {
            name: name.into(),
            is_hidden: false,
            hidden_rows: Vec::new(),
            hidden_columns: Vec::new(),
            merged: Vec::new(),
            is_cut: false,
            rows: BTreeMap::new(),
            texts: String::new(),
            room: earlier.last().map_or(whole, |last| last.room),
        }
    }

    pub fn is_empty(&self) -> bool {
        self.rows.is_empty() && !self.is_cut
    }

    /// Every cell of `area` shows `text`.
    pub fn fill(&mut self, area: Area, text: &str) {
        if text.trim().is_empty() {
            return;
        }
        self.is_cut |= area.rows.end as usize > ROWS || area.columns.end as usize > COLUMNS;
        let cells = area.rows.len() as u64 * area.columns.len() as u64;
        let is_new = !self.rows.contains_key(&area.rows.start);
        let new_rows = if is_new { area.rows.len() as u64 } else { 0 };
        self.is_cut |= new_rows > self.room.rows;
        if cells == 0 || !self.spend(cells, text.len()) {
            return;
        }
        self.room.rows -= new_rows;
        let start = self.texts.len() as u32;
        self.texts.push_str(text);
        let text = start..self.texts.len() as u32;
        for row in area.rows {
            for column in area.columns.clone() {
                self.put(row, column, text.clone());
            }
        }
    }

    /// Marks formulas whose result the file lacks. An empty cell would mean no limit.
    pub fn fill_uncalculated(&mut self, area: Area) {
        let column = column_letters(area.columns.start as usize);
        let row = u64::from(area.rows.start) + 1;
        self.fill(area, &format!("{UNCALCULATED}{column}{row}"));
    }

    /// Takes room for `cells` with texts of this `length`, if there is enough.
    fn spend(&mut self, cells: u64, length: usize) -> bool {
        let bytes = cells.saturating_mul(length as u64);
        self.is_cut |= cells > self.room.cells || bytes > self.room.bytes;
        if !self.is_cut {
            self.room.cells -= cells;
            self.room.bytes -= bytes;
        }
        !self.is_cut
    }

    fn put(&mut self, row: u32, column: u32, text: Range<u32>) {
        let cells = self.rows.entry(row).or_default();
        match cells.binary_search_by_key(&column, |cell| cell.column) {
            Ok(place) => cells[place].text = text,
            Err(place) => cells.insert(place, Cell { column, text }),
        }
    }

    /// Gives each merged area's value to all the cells that it covers. A row or column with no cell
    /// of its own only makes its neighbour larger, and stays empty.
    pub fn spread_merged(&mut self) {
        let mut areas = std::mem::take(&mut self.merged);
        areas.retain(|area| !area.rows.is_empty() && !area.columns.is_empty());
        if areas.is_empty() {
            return;
        }
        for area in &areas {
            self.clear_covered(area);
        }
        self.rows.retain(|_, cells| !cells.is_empty());
        let all_columns = self.rows.values().flatten().map(|cell| cell.column);
        let mut used_columns = BTreeSet::new();
        used_columns.extend(all_columns);
        for area in areas {
            let Some(text) = self.text_at(area.rows.start, area.columns.start) else {
                continue;
            };
            let rows = self.used_rows(area.rows);
            let columns: Vec<u32> = used_columns.range(area.columns).copied().collect();
            if !self.spend(rows.len() as u64 * columns.len() as u64, text.len()) {
                return;
            }
            for row in rows {
                for &column in &columns {
                    self.put(row, column, text.clone());
                }
            }
        }
    }

    /// Covered cells can keep old values, which nobody sees.
    fn clear_covered(&mut self, area: &Area) {
        if self.is_cut {
            return;
        }
        let mut visited = 0;
        for (&row, cells) in self.rows.range_mut(area.rows.clone()) {
            let start = area.columns.start + u32::from(row == area.rows.start);
            let [from, to] = [start, area.columns.end]
                .map(|column| cells.partition_point(|cell| cell.column < column));
            cells.drain(from..to);
            visited += 1;
        }
        // A damaged file can merge the same rows any number of times.
        self.spend(visited, 0);
    }

    fn used_rows(&self, rows: Range<u32>) -> Vec<u32> {
        self.rows.range(rows).map(|(&row, _)| row).collect()
    }

    fn text_at(&self, row: u32, column: u32) -> Option<Range<u32>> {
        let cells = self.rows.get(&row)?;
        let place = cells.binary_search_by_key(&column, |cell| cell.column);
        Some(cells[place.ok()?].text.clone())
    }

    /// The first `rows` rows, a line each, so that messages give the numbers that people see.
    /// `None` if that is too much text.
    pub fn csv(&self, rows: usize) -> Option<String> {
        let mut csv = String::new();
        let mut line = 0;
        for (&row, cells) in self.rows.range(..rows as u32) {
            csv.extend((line..row).map(|_| '\n'));
            line = row;
            let mut column = 0;
            for cell in cells {
                csv.extend((column..cell.column).map(|_| ','));
                column = cell.column;
                let text = &self.texts[cell.text.start as usize..cell.text.end as usize];
                push_cell(&mut csv, text, b',');
            }
            if csv.len() as u64 > FILE_BYTES {
                return None;
            }
        }
        Some(csv)
    }

    /// Warnings that name what is read although nobody sees it.
    pub fn hidden(&self) -> Vec<String> {
        let rows = self.rows.keys().copied();
        let rows = within(&self.hidden_rows, rows);
        let columns = self.rows.values().flatten().map(|cell| cell.column);
        let columns = within(&self.hidden_columns, columns);
        let sheet = self.is_hidden.then(|| "it is hidden, but is read".into());
        let rows = warning("row", &rows, |row| (row + 1).to_string());
        let columns = warning("column", &columns, |column| column_letters(column as usize));
        [sheet, rows, columns].into_iter().flatten().collect()
    }
}

/// Those of `places` that lie in one of the `ranges`, sorted and distinct.
fn within(ranges: &[Range<u32>], places: impl Iterator<Item = u32>) -> Vec<u32> {
    let mut ranges = ranges.to_vec();
    ranges.sort_by_key(|range| range.start);
    let is_inside = |place: &u32| {
        let begun = ranges.partition_point(|range| range.start <= *place);
        begun > 0 && ranges[begun - 1].contains(place)
    };
    let mut inside = BTreeSet::new();
    inside.extend(places.filter(is_inside));
    inside.into_iter().collect()
}

/// Such as "rows 5, 9 to 12 are hidden, but are read".
fn warning(noun: &str, places: &[u32], name: impl Fn(u32) -> String) -> Option<String> {
    const MOST_RUNS: usize = 20;
    let runs = || places.chunk_by(|a, b| a + 1 == *b);
    let named = runs().take(MOST_RUNS).map(|run| match run {
        [first, .., last] => format!("{} to {}", name(*first), name(*last)),
        _ => name(run[0]),
    });
    let mut list = named.collect::<Vec<_>>().join(", ");
    let unnamed: usize = runs().skip(MOST_RUNS).map(<[u32]>::len).sum();
    if unnamed > 0 {
        list += &format!(" and {unnamed} more");
    }
    match places.len() {
        0 => None,
        1 => Some(format!("{noun} {list} is hidden, but is read")),
        _ => Some(format!("{noun}s {list} are hidden, but are read")),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn grid(rows: &[&[&str]]) -> Grid {
        let mut grid = Grid::new("test", &[]);
        for (row, cells) in (0..).zip(rows) {
            for (column, text) in (0..).zip(*cells) {
                grid.fill(Area::cell(row, column), text);
            }
        }
        grid
    }

    #[test]
    fn a_merged_value_replaces_what_it_covers_but_makes_no_row_or_column() {
        let mut grid = grid(&[
            &["a", "", "1", ""],
            &["b", "", "2", "x"],
            &[],
            &["c", "", "", "y"],
        ]);
        grid.merged = vec![
            Area::new(0, 2, 4, 1),
            Area::new(0, 0, 1, 2),
            Area::new(0, 3, 2, 1),
        ];
        grid.spread_merged();
        assert_eq!(grid.csv(ROWS).unwrap(), "a,,1\nb,,1\n\nc,,1,y");
    }

    #[test]
    fn only_hidden_places_that_hold_something_are_named() {
        let mut grid = grid(&[&["a", "b"], &["c"], &["d"], &[], &["e", "", "", "f"]]);
        grid.hidden_rows = vec![4..99, 1..3];
        grid.hidden_columns = vec![2..3, 3..99];
        let expected = [
            "rows 2 to 3, 5 are hidden, but are read",
            "column D is hidden, but is read",
        ];
        assert_eq!(grid.hidden(), expected);
    }

    #[test]
    fn a_vast_repeat_takes_no_room() {
        let mut vast = Grid::new("vast", &[]);
        vast.fill(Area::new(0, 0, 1 << 20, 1 << 10), "0");
        assert!(vast.is_cut);
        assert_eq!(Grid::new("next", &[vast]).room.cells, CELLS);
    }
}
