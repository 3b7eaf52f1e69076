//! Which column is what: by the user's word, or else by headings and contents.

use std::collections::{BTreeMap, BTreeSet};

use pooling::text::quoted;

use super::grid::Grid;
use super::header::ROW_LABELS;
use super::row::{self, Row};
use crate::measurements::cell::Amount;
use crate::measurements::headings::{self, Status};
use crate::measurements::label::Label;
use crate::measurements::names::{self, Doubt, LEAST_SIZES, Wanted};
use crate::measurements::phrases::{either, flag, listed};
use crate::measurements::series::Request;

/// Columns such as `t1` and `t2` are repeats only if their last values are within this factor.
const AGREEMENT: f64 = 3.0;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Sizes {
    Numbers(usize),
    /// Inside this column's names.
    Names(usize),
    /// The value columns' headings are the sizes.
    Headings,
}

/// The columns that hold one measure: one column, its repeats, or one per size.
pub struct Measure {
    pub name: String,
    pub columns: Vec<usize>,
}

pub struct Layout {
    pub sizes: Sizes,
    pub measures: Vec<Measure>,
    pub statuses: Vec<(usize, Status)>,
    pub unit: Option<usize>,
}

impl Sizes {
    pub fn column(self) -> Option<usize> {
        match self {
            Self::Numbers(column) | Self::Names(column) => Some(column),
            Self::Headings => None,
        }
    }
}

impl Layout {
    pub fn find(grid: &Grid, request: &Request) -> Result<Self, String> {
        let mut asked = Vec::new();
        for name in &request.values {
            asked.push(Measure {
                name: name.clone(),
                columns: grid.named(name)?,
            });
        }
        let mut taken = grid.all_named(&request.by)?;
        taken.extend(asked.iter().flat_map(|measure| &measure.columns));
        let sizes = match &request.size {
            Some(name) => grid.sizes_named(name)?,
            None => grid.only_sizes(&taken)?,
        };
        taken.extend(sizes.column());

        let free = || grid.columns().filter(|column| !taken.contains(column));
        let status = |column: usize| Some((column, grid.status(column)?));
        let statuses: Vec<(usize, Status)> = free().filter_map(status).collect();
        let unit = free().find(|&column| headings::is_unit(&grid.headings[column]));
        taken.extend(statuses.iter().map(|(column, _)| column));
        let measures = match sizes {
            _ if !asked.is_empty() => asked,
            Sizes::Headings => vec![Measure {
                name: "value".into(),
                columns: grid.size_headings().into_keys().collect(),
            }],
            _ => grid.measures(&taken)?,
        };
        Ok(Self {
            sizes,
            measures,
            statuses,
            unit,
        })
    }

    pub fn value_columns(&self) -> impl Iterator<Item = usize> {
        let measures = self.measures.iter();
        measures.flat_map(|measure| measure.columns.iter().copied())
    }

    /// The columns that no role has taken.
    pub fn other_columns(&self, grid: &Grid) -> Vec<usize> {
        let mut taken: BTreeSet<usize> = self.value_columns().collect();
        taken.extend(self.statuses.iter().map(|(column, _)| column));
        taken.extend(self.sizes.column().into_iter().chain(self.unit));
        grid.columns()
            .filter(|column| !taken.contains(column))
            .collect()
    }

    /// A note on the columns of numbers that were passed over.
    pub fn unjudged(&self, grid: &Grid) -> Option<String> {
        let mut columns = self.other_columns(grid);
        columns.retain(|&column| grid.is_numeric(column) && !grid.could_name_series(column));
        columns.retain(|&column| !["", ROW_LABELS].contains(&&*grid.headings[column]));
        (!columns.is_empty()).then(|| format!("Not judged: {}.", grid.listed(columns)))
    }
}

impl Grid {
    pub fn all_named(&self, names: &[String]) -> Result<Vec<usize>, String> {
        names.iter().map(|name| self.one_named(name)).collect()
    }

    fn one_named(&self, name: &str) -> Result<usize, String> {
        match self.named(name)?[..] {
            [column] => Ok(column),
            _ => Err(format!(
                "{}: the column {} appears twice",
                self.top(),
                quoted(name)
            )),
        }
    }

    pub fn could_name_series(&self, column: usize) -> bool {
        let heading = &self.headings[column];
        let is_parameter = headings::is_setting(heading) || headings::is_size(heading);
        let is_repeat = headings::is_aside(heading) || headings::is_instance(heading);
        !is_repeat && (is_parameter || !self.is_numeric(column))
    }

    fn counts_rows(&self, column: usize) -> bool {
        self.is_numeric(column) && row::count_rows(self.cells(column))
    }

    fn varies(&self, column: usize) -> bool {
        let mut amounts = self.cells(column).filter(|text| Amount::of(text).is_some());
        let first = amounts.next();
        amounts.any(|other| Some(other) != first)
    }

    fn sizes_named(&self, name: &str) -> Result<Sizes, String> {
        let column = self.one_named(name)?;
        Ok(match self.is_numeric(column) {
            true => Sizes::Numbers(column),
            false => Sizes::Names(column),
        })
    }

    /// The clearest clue decides: a heading such as `n`, then one such as `vertices`, then whole
    /// numbers or names that hold them.
    fn only_sizes(&self, taken: &[usize]) -> Result<Sizes, String> {
        let free = || self.columns().filter(|column| !taken.contains(column));
        let varying =
            Vec::from_iter(free().filter(|&column| self.is_numeric(column) && self.varies(column)));
        let headed = |test: fn(&str) -> bool| {
            Vec::from_iter(
                varying
                    .iter()
                    .copied()
                    .filter(|&column| test(&self.headings[column])),
            )
        };
        let mut candidates = headed(headings::is_size);
        match candidates[..] {
            [] => candidates = headed(headings::may_be_size),
            // `N` may stand for a row's number.
            [only] if self.counts_rows(only) && varying.len() > 2 => {
                candidates.extend(headed(|heading| {
                    headings::may_be_size(heading) && !headings::is_count(heading)
                }));
            }
            _ => {}
        }
        if candidates.is_empty() && self.size_headings().len() >= LEAST_SIZES {
            return self.sizes_across();
        } else if candidates.is_empty() {
            candidates = headed(|heading| {
                !headings::is_time(heading)
                    && !headings::is_aside(heading)
                    && !headings::is_count(heading)
            });
            candidates.retain(|&column| self.is_whole(column));
            candidates
                .retain(|&column| self.headings[column] != ROW_LABELS || !self.counts_rows(column));
            candidates.extend(free().filter(|&column| self.holds_sized_names(column)));
            candidates.sort_unstable();
            self.narrow_unheaded(&mut candidates)?;
        }
        let headings = candidates
            .iter()
            .map(|&column| self.headings[column].as_str());
        match candidates[..] {
            [column] if varying.contains(&column) => Ok(Sizes::Numbers(column)),
            [column] => Ok(Sizes::Names(column)),
            [] => Err(format!(
                "{}: no column looks like a size; name one of {} with --size",
                self.top(),
                self.listed(self.columns())
            )),
            _ => Err(format!(
                "{}: several columns could be the size; choose with {}",
                self.top(),
                either("size", headings)
            )),
        }
    }

    /// A data frame on its side has its rows' numbers for headings, and its sizes in a row.
    fn sizes_across(&self) -> Result<Sizes, String> {
        let has_row_of_sizes = self
            .cells(0)
            .any(|label| headings::is_size(label) || headings::may_be_size(label));
        let starts_at_zero = self.headings[0] == ROW_LABELS && self.headings[1] == "0";
        match row::count_rows(self.headings.iter().map(String::as_str))
            && (has_row_of_sizes || starts_at_zero)
        {
            true => Err(format!(
                "{}: the headings may only count the columns; put the sizes in the header, after a first cell n",
                self.top()
            )),
            false => Ok(Sizes::Headings),
        }
    }

    /// With no header to go by, sizes come first. A column that counts the rows is taken for the
    /// size only there, if no other can be and no short header suggests row labels.
    fn narrow_unheaded(&self, candidates: &mut Vec<usize>) -> Result<(), String> {
        let comes_first = self.header_line.is_none() && candidates.first() == Some(&0);
        let is_pair = self.headings.len() == 2;
        match candidates[..] {
            [only] if (!comes_first || self.has_short_header) && self.counts_rows(only) => {
                let heading = &self.headings[only];
                return Err(format!(
                    "{}: column {} may only count the rows; if it is the size, give {}",
                    self.top(),
                    quoted(heading),
                    flag("size", heading)
                ));
            }
            _ if comes_first && (is_pair || !self.counts_rows(0)) => candidates.truncate(1),
            _ => {}
        }
        Ok(())
    }

    pub fn listed(&self, columns: impl IntoIterator<Item = usize>) -> String {
        listed(
            columns
                .into_iter()
                .map(|column| self.headings[column].as_str()),
        )
    }

    fn is_whole(&self, column: usize) -> bool {
        let mut amounts = self.cells(column).filter_map(Amount::of);
        amounts.all(|amount| amount.is_whole())
    }

    fn holds_sized_names(&self, column: usize) -> bool {
        if self.is_numeric(column) || headings::is_aside(&self.headings[column]) {
            return false;
        }
        let (found, doubt) =
            names::sizes_in(self.cells(column).map(Label::named), Wanted::Unsaid, &[]);
        let sizes = found.iter().flatten().map(|found| found.size.to_bits());
        // Two candidate numbers are an error of the column, which is better than passing it over.
        BTreeSet::from_iter(sizes).len() >= LEAST_SIZES
            || matches!(doubt, Some(Doubt::Several { .. }))
    }

    /// The columns headed `1000` or `n=1000`, and those sizes.
    pub fn size_headings(&self) -> BTreeMap<usize, f64> {
        let size = |column: usize| {
            let heading = &self.headings[column];
            let number = heading
                .split_once('=')
                .map_or(heading.as_str(), |(_, number)| number);
            Some((column, Amount::of(number)?.size(None).ok()?))
        };
        let columns = self.columns().filter(|_| self.header_line.is_some());
        columns.filter_map(size).collect()
    }

    fn status(&self, column: usize) -> Option<Status> {
        let status = headings::status(&self.headings[column])?;
        let is_flag = |text: &str| ["", "0", "1"].contains(&text);
        // `timeout` may hold the limit, and `solved` a number of instances.
        let holds_flags = self.cells(column).all(is_flag) && self.varies(column);
        (holds_flags || !self.is_numeric(column)).then_some(status)
    }

    /// Repeats, or else a summary such as the mean, or else every column that could be a value.
    fn measures(&self, taken: &[usize]) -> Result<Vec<Measure>, String> {
        let numeric: Vec<usize> = self
            .columns()
            .filter(|column| !taken.contains(column) && self.is_numeric(*column))
            .collect();
        let is_value = |&column: &usize| {
            let heading = &self.headings[column];
            !headings::is_aside(heading)
                && !headings::is_size(heading)
                && !headings::is_setting(heading)
                && heading != ROW_LABELS
                && (headings::is_time(heading)
                    || headings::is_count(heading)
                    || !self.counts_rows(column))
        };
        let mut columns: Vec<usize> = numeric.iter().copied().filter(is_value).collect();
        if columns.is_empty() && numeric.len() == 1 && self.headings[numeric[0]] != ROW_LABELS {
            columns.clone_from(&numeric);
        }
        let has_units = |&column: &usize| {
            let mut amounts = self.cells(column).filter_map(Amount::of);
            amounts.any(|amount| amount.unit.is_some())
        };
        if self.header_line.is_none() && columns.iter().any(has_units) {
            columns.retain(has_units);
        }
        let mut measures = self.with_repeats_joined(&columns);
        let rank = |measure: &Measure| headings::summary_rank(&measure.name);
        if measures.iter().any(|measure| measure.columns.len() > 1) {
            measures.retain(|measure| measure.columns.len() > 1 || rank(measure).is_none());
        } else if let Some(best) = measures.iter().filter_map(rank).min() {
            measures.retain(|measure| rank(measure) == Some(best));
        }
        if measures.is_empty() {
            let choices = self.listed(self.columns().filter(|column| !taken.contains(column)));
            return Err(format!(
                "{}: no column looks like a value; name one of {choices} with --value",
                self.top()
            ));
        }
        Ok(measures)
    }

    /// Joins columns such as `run 1` and `run 2` under their common stem.
    fn with_repeats_joined(&self, columns: &[usize]) -> Vec<Measure> {
        let mut by_stem: BTreeMap<String, Vec<usize>> = BTreeMap::new();
        for &column in columns {
            let stem = self.headings[column].replace(|c: char| c.is_ascii_digit(), "");
            let words: Vec<&str> = stem
                .trim_matches([' ', '_', '#', '.', '-'])
                .split_whitespace()
                .collect();
            by_stem.entry(words.join(" ")).or_default().push(column);
        }
        let mut measures = Vec::new();
        for (stem, columns) in by_stem {
            if self.are_repeats(&stem, &columns) {
                let name = if stem.is_empty() {
                    "value".into()
                } else {
                    stem
                };
                measures.push(Measure { name, columns });
            } else {
                measures.extend(columns.into_iter().map(|column| Measure {
                    name: self.headings[column].clone(),
                    columns: vec![column],
                }));
            }
        }
        measures.sort_by_key(|measure| measure.columns[0]);
        measures
    }

    fn are_repeats(&self, stem: &str, columns: &[usize]) -> bool {
        let distinct = BTreeSet::from_iter(columns.iter().map(|&column| &self.headings[column]));
        let values = |row: &Row| -> Option<Vec<f64>> {
            let value = |&column: &usize| {
                Some(
                    Amount::of(row.text(column))?
                        .number(Some('.'))
                        .ok()?
                        .float(),
                )
            };
            columns.iter().map(value).collect()
        };
        let agree = |values: Vec<f64>| {
            let least = values.iter().copied().fold(f64::INFINITY, f64::min);
            values.iter().all(|&value| value <= AGREEMENT * least)
        };
        let last_values_agree = || self.rows.iter().rev().find_map(values).is_some_and(agree);
        let surely = distinct.len() == 1 || headings::is_repeat(stem);
        columns.len() > 1 && (surely || headings::may_be_repeat(stem) && last_values_agree())
    }
}
