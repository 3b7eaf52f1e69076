//! The simplex method in rationals: minimise `cost · x` over x ≥ 0 and rows `a · x ≤ b`.
//!
//! A floating-point guess picks the first basis, so that the usual run only confirms it. Correctness does not depend
//! on the guess. Ties go to the lowest row (Bland's rule), so every run ends.

use crate::model::{Deadline, Rational, TimedOut};

/// Non-zero entries, by increasing variable.
pub type Terms = Vec<(usize, Rational)>;

#[derive(Clone, Debug)]
pub struct Row {
    pub terms: Terms,
    pub rhs: Rational,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Exact<T> {
    Optimal(T),
    Infeasible,
    Unbounded,
}

pub fn minimise(
    cost: &[Rational],
    mut rows: Vec<Row>,
    guess: &[f64],
    deadline: Deadline,
) -> Result<Exact<Vec<Rational>>, TimedOut> {
    let variables = cost.len();
    rows.splice(
        0..0,
        (0..variables).map(|v| Row {
            terms: vec![(v, -Rational::ONE)],
            rhs: Rational::ZERO,
        }),
    );
    let mut vertex = Vertex {
        rows: &rows,
        point: vec![Rational::ZERO; variables],
        basis: (0..variables).collect(),
        edges: (0..variables).map(|v| vec![(v, Rational::ONE)]).collect(),
        multipliers: cost.to_vec(),
        deadline,
    };
    vertex.move_towards(guess)?;

    // The dual simplex needs non-negative multipliers. Changing the cost to get them does not affect feasibility.
    let negative = |multiplier: &Rational| *multiplier < Rational::ZERO;
    let changed = vertex.multipliers.iter().any(negative);
    vertex
        .multipliers
        .iter_mut()
        .filter(|multiplier| negative(multiplier))
        .for_each(|m| *m = Rational::ONE);
    if !vertex.reach_feasibility()? {
        return Ok(Exact::Infeasible);
    }
    if changed {
        vertex.multipliers = vertex.edges.iter().map(|edge| dot(edge, cost)).collect();
    }
    Ok(if vertex.reach_optimality()? {
        Exact::Optimal(vertex.point)
    } else {
        Exact::Unbounded
    })
}

struct Vertex<'a> {
    rows: &'a [Row],
    point: Vec<Rational>,
    basis: Vec<usize>,
    /// Edge e slackens row `basis[e]` by one, keeps the rest of the basis tight, and costs `multipliers[e]`.
    edges: Vec<Terms>,
    multipliers: Vec<Rational>,
    deadline: Deadline,
}

impl Vertex<'_> {
    /// Brings the rows that are tight at `guess` into the basis, tightest first.
    fn move_towards(&mut self, guess: &[f64]) -> Result<(), TimedOut> {
        let noise = 1e-6
            * guess
                .iter()
                .fold(f64::MIN_POSITIVE, |most, value| most.max(value.abs()));
        let slack = |row: &Row| {
            let (mut excess, mut size) = (-row.rhs.to_f64_fast(), 0.0);
            for (v, entry) in &row.terms {
                excess += entry.to_f64_fast() * guess[*v];
                size += entry.to_f64_fast().abs() * (guess[*v].abs() + noise);
            }
            excess.abs() / size
        };
        let mut tight: Vec<(f64, usize)> = self
            .rows
            .iter()
            .map(slack)
            .zip(0..)
            .filter(|(slack, _)| *slack < 1e-6)
            .collect();
        let mut settled = vec![false; guess.len()];
        tight
            .iter()
            .filter(|(_, row)| *row < guess.len())
            .for_each(|&(_, row)| settled[row] = true);
        tight.retain(|(_, row)| *row >= guess.len());
        // Simple bounds go first: they are cheap, and keep the edges sparse.
        tight.sort_by(|a, b| {
            (self.rows[a.1].terms.len() > 1)
                .cmp(&(self.rows[b.1].terms.len() > 1))
                .then(a.0.total_cmp(&b.0))
        });
        for (_, row) in tight {
            if settled.iter().all(|&settled| settled) {
                break;
            }
            let rates = self.rates(row);
            if let Some(leaving) = (0..rates.len()).find(|&e| !settled[e] && !rates[e].is_zero()) {
                settled[leaving] = true;
                self.pivot(leaving, row, &rates)?;
            }
        }
        Ok(())
    }

    /// The dual simplex. False if no point is feasible.
    fn reach_feasibility(&mut self) -> Result<bool, TimedOut> {
        loop {
            let in_basis = self.in_basis();
            let violated = |&row: &usize| {
                !in_basis[row] && dot(&self.rows[row].terms, &self.point) > self.rows[row].rhs
            };
            let Some(row) = (0..self.rows.len()).find(violated) else {
                return Ok(true);
            };
            let rates = self.rates(row);
            let mending = (0..rates.len()).filter(|&e| rates[e] < Rational::ZERO);
            let ratio = |&e: &usize| (-&self.multipliers[e] / &rates[e], self.basis[e]);
            let Some(leaving) = mending.min_by_key(ratio) else {
                return Ok(false);
            };
            self.pivot(leaving, row, &rates)?;
        }
    }

    /// The primal simplex. False if the cost falls without end.
    fn reach_optimality(&mut self) -> Result<bool, TimedOut> {
        loop {
            let descending =
                (0..self.basis.len()).filter(|&e| self.multipliers[e] < Rational::ZERO);
            let Some(leaving) = descending.min_by_key(|&e| self.basis[e]) else {
                return Ok(true);
            };
            let direction = self.dense(&self.edges[leaving]);
            let steps = self.rows.iter().enumerate().filter_map(|(index, row)| {
                let rate = dot(&row.terms, &direction);
                (rate > Rational::ZERO)
                    .then(|| ((&row.rhs - dot(&row.terms, &self.point)) / rate, index))
            });
            let Some((_, row)) = steps.min() else {
                return Ok(false);
            };
            self.pivot(leaving, row, &self.rates(row))?;
        }
    }

    fn in_basis(&self) -> Vec<bool> {
        let mut flags = vec![false; self.rows.len()];
        self.basis.iter().for_each(|&row| flags[row] = true);
        flags
    }

    fn dense(&self, terms: &Terms) -> Vec<Rational> {
        let mut dense = vec![Rational::ZERO; self.point.len()];
        terms
            .iter()
            .for_each(|(v, entry)| dense[*v] = entry.clone());
        dense
    }

    /// How fast each edge raises `row`.
    fn rates(&self, row: usize) -> Vec<Rational> {
        let normal = self.dense(&self.rows[row].terms);
        self.edges.iter().map(|edge| dot(edge, &normal)).collect()
    }

    fn pivot(&mut self, leaving: usize, row: usize, rates: &[Rational]) -> Result<(), TimedOut> {
        let scale = -Rational::ONE / &rates[leaving];
        let chosen: Terms = self.edges[leaving]
            .iter()
            .map(|(v, entry)| (*v, entry * &scale))
            .collect();
        let multiplier = &self.multipliers[leaving] * scale;
        let violation = dot(&self.rows[row].terms, &self.point) - &self.rows[row].rhs;
        chosen
            .iter()
            .for_each(|(v, entry)| self.point[*v] += &violation * entry);
        for (e, rate) in rates
            .iter()
            .enumerate()
            .filter(|&(e, rate)| e != leaving && !rate.is_zero())
        {
            self.deadline.check()?;
            self.edges[e] = add_multiple(std::mem::take(&mut self.edges[e]), rate, &chosen);
            self.multipliers[e] += rate * &multiplier;
        }
        (
            self.edges[leaving],
            self.multipliers[leaving],
            self.basis[leaving],
        ) = (chosen, multiplier, row);
        self.deadline.check()
    }
}

pub fn dot(terms: &Terms, dense: &[Rational]) -> Rational {
    let products = terms
        .iter()
        .filter(|(v, _)| !dense[*v].is_zero())
        .map(|(v, entry)| entry * &dense[*v]);
    products
        .reduce(|sum, product| sum + product)
        .unwrap_or_default()
}

fn add_multiple(target: Terms, factor: &Rational, source: &Terms) -> Terms {
    let mut sum = Vec::with_capacity(target.len() + source.len());
    let mut rest = target.into_iter().peekable();
    for (v, entry) in source {
        sum.extend(std::iter::from_fn(|| rest.next_if(|(own, _)| own < v)));
        let added = factor * entry;
        let value = match rest.next_if(|(own, _)| own == v) {
            Some((_, own)) => own + added,
            None => added,
        };
        if !value.is_zero() {
            sum.push((*v, value));
        }
    }
    sum.extend(rest);
    sum
}

/// Collects the non-zero entries of a row.
pub fn terms(entries: impl IntoIterator<Item = (usize, Rational)>) -> Terms {
    entries
        .into_iter()
        .filter(|(_, entry)| !entry.is_zero())
        .collect()
}
