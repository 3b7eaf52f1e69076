//! Turns a table's rows into series, and says what was done.

use std::collections::{BTreeMap, BTreeSet};

use pooling::text::quoted;

use super::cell::{self, Amount, Marks, Relation};
use super::grid::{Grid, Row};
use super::headings::{self, Status};
use super::layout::{Layout, Measure, Sizes, forms_series};
use super::phrases::{counted, listed};
use super::runs::{self, Run};
use super::sized_rows::{self, SizedRow};
use super::unit::Unit;
use super::{Measurements, Request, Series, names};

/// Words for a run that finished. Any other word that is no known failure gets a note.
const SUCCESSES: &str = "true yes ok success done finished completed solved passed pass accepted \
    ac optimal infeasible unbounded counted sat unsat satisfiable unsatisfiable 0 1";

pub fn read(text: &str, request: &Request) -> Result<Measurements, String> {
    let named = request
        .size
        .iter()
        .chain(&request.values)
        .chain(&request.by);
    let grid = Grid::find(text, &named.map(String::as_str).collect::<Vec<_>>())?;
    if grid.rows.is_empty() {
        return Err("there is no row below the header".into());
    }
    let layout = Layout::find(&grid, request)?;
    let mut reader = Reader::new(&grid, &layout, request);
    let rows = sized_rows::find(&grid, &layout, reader.size_mark(), &mut reader.notes)?;
    let labels = reader.labels(&rows)?;
    let series = reader.series(&rows, &labels)?;
    if series.is_empty() {
        return Err("no row has both a size and a value".into());
    }
    let mut notes = vec![reader.roles(&series)];
    notes.extend(reader.unjudged());
    notes.extend(reader.notes);
    Ok(Measurements { series, notes })
}

struct Reader<'a> {
    grid: &'a Grid,
    layout: &'a Layout,
    request: &'a Request,
    /// The decimal marks that the sizes' column and each value column show.
    marks: BTreeMap<usize, Marks>,
    notes: Vec<String>,
}

impl<'a> Reader<'a> {
    fn new(grid: &'a Grid, layout: &'a Layout, request: &'a Request) -> Self {
        let columns = || layout.value_columns().chain(layout.sizes.column());
        let anywhere = Marks::of(columns().flat_map(|column| grid.cells(column)));
        let marks = columns().map(|column| (column, Marks::of(grid.cells(column)).or(anywhere)));
        Self {
            grid,
            layout,
            request,
            marks: marks.collect(),
            notes: Vec::new(),
        }
    }

    fn size_mark(&self) -> Option<char> {
        let column = self.layout.sizes.column()?;
        let cells = self.grid.cells(column);
        let size_marks = Marks::of(cells.clone());
        // Beside 10 and 300, a size of 1.000 is a thousand, whatever the values' mark is.
        let is_bare =
            |cell: &str| !cell.is_empty() && cell.bytes().all(|byte| byte.is_ascii_digit());
        if size_marks.is_empty() && cells.clone().any(is_bare) {
            return None;
        }
        let marks = self.marks[&column];
        let is_english = marks.is_empty() && self.grid.delimiter != b';';
        marks.decimal().or(is_english.then_some('.'))
    }

    /// With no evidence, a point is decimal outside the lands of semicolons. A comma is in doubt,
    /// unless a unit shows that a benchmark tool wrote it.
    fn value_mark(&self, column: usize, cell: &str, has_unit: bool) -> Option<char> {
        let marks = self.marks[&column];
        let is_in_doubt = self.grid.delimiter == b';' || cell.contains(',') && !has_unit;
        marks
            .decimal()
            .or((marks.is_empty() && !is_in_doubt).then_some('.'))
    }

    /// For each row, the parts of its series' name.
    fn labels(&mut self, rows: &[SizedRow]) -> Result<Vec<Vec<String>>, String> {
        let (grid, request) = (self.grid, self.request);
        let sizes: Vec<f64> = rows.iter().map(|row| row.size).collect();
        let labels_in = |column: usize| {
            let texts: Vec<&str> = rows
                .iter()
                .map(|row| grid.rows[row.index].text(column))
                .collect();
            names::without_sizes(&texts, &sizes)
        };
        let mut by = grid.all_named(&request.by)?;
        by.retain(|&column| self.layout.sizes != Sizes::Names(column));

        let others = self.layout.other_columns(grid).into_iter();
        let mut unasked: Vec<usize> = others.filter(|column| !by.contains(column)).collect();
        unasked.retain(|&column| {
            self.could_name_series(column) && forms_series(&labels_in(column), &sizes)
        });
        // Whoever names the columns gets no split by surprise, but methods are never mixed.
        let names_all = request.size.is_some() && !request.values.is_empty();
        let splits = |&column: &usize| {
            let heading = &grid.headings[column];
            request.by.is_empty() && (!names_all || headings::is_method(heading))
        };
        let (added, pooled): (Vec<usize>, Vec<usize>) = unasked.into_iter().partition(splits);
        by.extend(&added);

        let mut labels: Vec<Vec<String>> = rows
            .iter()
            .map(|row| Vec::from_iter(row.name.clone()))
            .collect();
        for &column in &by {
            // Whoever did not choose a column of numbers needs its heading to know them.
            let heading = match added.contains(&column) && grid.is_numeric(column) {
                true => format!("{}=", grid.headings[column]),
                false => String::new(),
            };
            for (parts, label) in labels.iter_mut().zip(labels_in(column)) {
                parts.push(format!("{heading}{label}"));
            }
        }
        if !by.is_empty() {
            self.notes
                .push(format!("Series are told apart by {}.", grid.listed(by)));
        }
        let series = BTreeSet::from_iter(&labels).len();
        let would_split = |&column: &usize| {
            BTreeSet::from_iter(labels.iter().zip(labels_in(column))).len() > series
        };
        let pooled: Vec<usize> = pooled.into_iter().filter(would_split).collect();
        if !pooled.is_empty() {
            let columns = grid.listed(pooled);
            self.notes.push(format!(
                "Rows that differ in {columns} are judged together; --by separates them."
            ));
        }
        Ok(labels)
    }

    fn could_name_series(&self, column: usize) -> bool {
        let heading = &self.grid.headings[column];
        let is_parameter = headings::is_setting(heading) || headings::is_size(heading);
        let is_repeat = headings::is_aside(heading) || headings::is_instance(heading);
        !is_repeat && (is_parameter || !self.grid.is_numeric(column))
    }

    fn series(&mut self, rows: &[SizedRow], labels: &[Vec<String>]) -> Result<Vec<Series>, String> {
        let measures = &self.layout.measures;
        let mut groups: BTreeMap<(&[String], usize), Vec<Run>> = BTreeMap::new();
        for (row, label) in rows.iter().zip(labels) {
            for (place, measure) in measures.iter().enumerate() {
                let runs = self.runs(row, measure)?;
                groups.entry((label, place)).or_default().extend(runs);
            }
        }
        self.note_unfinished(rows, groups.values().flatten());

        let mut all = Vec::new();
        let mut zeros = 0;
        for ((label, place), mut runs) in groups {
            let measure = &measures[place];
            let mut parts = label.to_vec();
            if parts.is_empty() || measures.len() > 1 {
                parts.push(measure.name.clone());
            }
            let name = parts.join(", ");
            let unit = runs::in_one_unit(&mut runs)
                .map_err(|(odd, usual)| self.unit_fault(&odd, &usual))?;
            zeros += runs::remove_zeros(&mut runs);
            let may_be_capped = !self.request.rate && !headings::is_count(&measure.name);
            if may_be_capped && let Some(limit) = runs::mark_capped(&mut runs) {
                let name = quoted(&name);
                self.notes.push(format!(
                    "{name} stops rising at {limit}, which is taken for a time limit."
                ));
            }
            all.push(Series {
                group: String::new(),
                name,
                axis: self.axis(),
                measure: measure.name.clone(),
                unit,
                is_rate: self.request.rate,
                samples: runs::samples(&runs, self.request.rate),
            });
        }
        if zeros > 0 {
            let values = counted(zeros, "value");
            self.notes.push(format!(
                "Left out: {values} of zero, or at sizes too small for the clock."
            ));
        }
        Ok(all)
    }

    fn runs(&self, row: &SizedRow, measure: &Measure) -> Result<Vec<Run>, String> {
        let cells = &self.grid.rows[row.index];
        let mut columns = row
            .column
            .map_or_else(|| measure.columns.clone(), |column| vec![column]);
        // Slow sizes often get fewer repeats. Only a row with none at all did not finish.
        if columns.iter().any(|&column| !cells.text(column).is_empty()) {
            columns.retain(|&column| !cells.text(column).is_empty());
        }
        let run = |column| {
            self.run(row, column)
                .map_err(|cause| self.grid.fault(cells, column, cause))
        };
        columns.into_iter().map(run).collect()
    }

    fn run(&self, row: &SizedRow, column: usize) -> Result<Run, String> {
        let cells = &self.grid.rows[row.index];
        let text = cells.text(column);
        let has_failed = self.failure(cells).is_some();
        let mut run = Run {
            size: row.size,
            value: None,
            unit: None,
            is_finished: false,
            place: (row.index, column),
        };
        let Some(amount) = Amount::of(text) else {
            return match has_failed || cell::is_missing(text) {
                true => Ok(run),
                false => Err(format!(
                    "{} is neither a value nor a word for an unfinished run, such as timeout or NA",
                    quoted(text)
                )),
            };
        };
        let number = amount.number(self.value_mark(column, text, amount.unit.is_some()))?;
        if number == -1.0 || has_failed && number <= 0.0 {
            return Ok(run);
        } else if number < 0.0 {
            return Err(format!(
                "{number} is not positive, and growth is fitted to logarithms; -1 marks an unfinished run"
            ));
        }
        let in_column = || Unit::named(cells.text(self.layout.unit?));
        let in_heading = || Unit::in_heading(&self.grid.headings[column]);
        // `<0.001` is a coarse clock's way to write zero.
        run.value = Some(if amount.relation == Relation::Below {
            0.0
        } else {
            number
        });
        run.is_finished = !has_failed && amount.relation != Relation::Above;
        run.unit = amount.unit.or_else(in_heading).or_else(in_column);
        Ok(run)
    }

    /// The status column that says that the row's run did not finish.
    fn failure(&self, row: &Row) -> Option<usize> {
        let says_so = |&&(column, status): &&(usize, Status)| {
            let word = row.text(column).to_lowercase();
            let is = |words: &[&str]| words.contains(&word.as_str());
            cell::is_failure(&word)
                || match status {
                    Status::Outcome => false,
                    Status::Word => is(&["false", "no"]),
                    Status::Success => is(&["false", "no", "0"]),
                    Status::Failure => is(&["true", "yes", "1"]),
                }
        };
        self.layout
            .statuses
            .iter()
            .find(says_so)
            .map(|(column, _)| *column)
    }

    fn note_unfinished<'r>(&mut self, rows: &[SizedRow], runs: impl Iterator<Item = &'r Run>) {
        let grid = self.grid;
        let word = |run: &Run| {
            let row = &grid.rows[run.place.0];
            row.text(self.failure(row).unwrap_or(run.place.1))
        };
        let words: Vec<&str> = runs.filter(|run| !run.is_finished).map(word).collect();
        if !words.is_empty() {
            let runs = counted(words.len(), "run");
            let words = listed(BTreeSet::from_iter(words));
            self.notes
                .push(format!("{runs} did not finish, marked {words}."));
        }
        let mut unknown = BTreeSet::new();
        for &(column, _) in self
            .layout
            .statuses
            .iter()
            .filter(|&&(_, status)| status == Status::Word)
        {
            let rows = rows.iter().map(|row| &grid.rows[row.index]);
            unknown.extend(
                rows.filter(|row| self.failure(row).is_none())
                    .map(|row| row.text(column)),
            );
        }
        unknown.retain(|word| {
            !word.is_empty()
                && !SUCCESSES
                    .split(' ')
                    .any(|success| success.eq_ignore_ascii_case(word))
        });
        if !unknown.is_empty() {
            self.notes.push(format!(
                "Runs with the status {} count as finished.",
                listed(unknown)
            ));
        }
    }

    fn unit_fault(&self, odd: &Run, usual: &str) -> String {
        let (index, column) = odd.place;
        let row = &self.grid.rows[index];
        let cause = match odd.unit {
            Some(_) => "is in a unit of another kind than",
            None => "has no unit, where other rows have",
        };
        let [text, usual] = [row.text(column), usual].map(quoted);
        self.grid
            .fault(row, column, format!("{text} {cause} {usual}"))
    }

    fn axis(&self) -> String {
        match (self.layout.sizes, &self.request.size) {
            (Sizes::Numbers(_), Some(name)) => name.clone(),
            (Sizes::Numbers(column), None) if self.grid.header_line.is_some() => {
                self.grid.headings[column].clone()
            }
            _ => "n".into(),
        }
    }

    /// A note on the columns of numbers that were passed over without the user's word.
    fn unjudged(&self) -> Option<String> {
        let mut columns = self.layout.other_columns(self.grid);
        columns.retain(|&column| self.grid.is_numeric(column) && !self.could_name_series(column));
        columns.retain(|&column| !self.grid.headings[column].is_empty());
        let is_chosen = !self.request.values.is_empty();
        (!is_chosen && !columns.is_empty())
            .then(|| format!("Not judged: {}.", self.grid.listed(columns)))
    }

    /// The first note: where the sizes and the values came from.
    fn roles(&self, series: &[Series]) -> String {
        let grid = self.grid;
        let sizes = match self.layout.sizes {
            Sizes::Numbers(column) => format!("column {}", grid.listed([column])),
            Sizes::Names(column) => format!("the names in column {}", grid.listed([column])),
            Sizes::Headings => "the headings".into(),
        };
        let measures = &self.layout.measures;
        let columns = grid.listed(self.layout.value_columns());
        let values = match (self.layout.sizes, measures.len(), measures[0].columns.len()) {
            (Sizes::Headings, ..) => "the cells below them".into(),
            (_, 1, 1) => format!("column {columns}"),
            (_, 1, _) => format!("the columns {columns}, as repeats"),
            (_, count, _) => format!("the columns {columns}, as {count} measures"),
        };
        let units = BTreeSet::from_iter(
            series
                .iter()
                .filter_map(|one| Some(one.unit.as_ref()?.name.as_str())),
        );
        let units = match Vec::from_iter(units).join(" and ") {
            none if none.is_empty() => none,
            units => format!(", in {units}"),
        };
        let rate = if self.request.rate {
            " They are rates, so their reciprocals are judged."
        } else {
            ""
        };
        format!("Sizes are from {sizes}, and values from {values}{units}.{rate}")
    }
}
