//! Steps of Newton's method in rationals, towards a flow whose pools really mix.
//!
//! With its splits or its blends fixed, a flow that misses its limits by a hair may have no exact flow near
//! it, because both must move. A pool's table of routes has rank one. Near a given table that is linear but
//! for the product of the two moves, which is a hair's square.

use dashu_base::Abs;

use super::restrict;
use super::restrictions::snapped;
use crate::deadline::{Deadline, TimedOut};
use crate::lp::exact::{Exact, RouteLp, Terms};
use crate::model::{Rational, from_f64, sum_of, to_f64};
use crate::solve::spatial::formulation::flows::Feasible;
use crate::solve::spatial::formulation::problem::Problem;
use crate::view::{PoolArcs, Routes};

/// About 1e-12 of an amount, which covers the square of any move up to 1e-6. A power of two keeps fractions short.
const MARGIN: f64 = 1.0 / (1u64 << 40) as f64;

/// A step that opens a trace and moves its pool's blend is wrong by a share of that trace, which a second one mends.
const MOST_STEPS: usize = 2;

/// The best exact flow with the splits or the blends that steps from the cleaned `arcs` lead to. The first that
/// costs at most `enough` will do. Only a small part gets the LPs that this takes.
pub fn best_after_steps(
    problem: &Problem,
    arcs: &[f64],
    enough: f64,
    deadline: Deadline,
) -> Result<Option<Feasible>, TimedOut> {
    if !problem.mends_traces() {
        return Ok(None);
    }
    let in_own_units = |scaled: f64| from_f64(scaled * problem.units.flow);
    let mut flows = Vec::from_iter(problem.mixed_routes(arcs).into_iter().map(in_own_units));
    let lp = problem.route_lp(deadline)?;
    let mut found = Vec::new();
    for _ in 0..MOST_STEPS {
        // Short fractions make the LP quicker.
        let start = Vec::from_iter(flows.into_iter().map(snapped));
        let Some(stepped) = nearest(lp.clone(), &problem.routes, &start, deadline)? else {
            break;
        };
        flows = stepped;
        found.extend(restrict::best_exactly_like(
            problem, &flows, enough, deadline,
        )?);
        let scaled = Vec::from_iter(flows.iter().map(|own| to_f64(own) / problem.units.flow));
        // The steps heed no cost, so another will not win back what this one has lost.
        if problem.cost_of(&scaled) > enough || found.iter().any(|own| own.cost <= enough) {
            break;
        }
    }
    Ok(found.into_iter().min_by(|a, b| a.cost.total_cmp(&b.cost)))
}

/// The nearest route flows to `flows` that meet the rows of `lp`, with a margin if they can, and whose tables
/// have rank one to first order. An empty pool is left free, since it may be the only way to bring a trace.
fn nearest(
    mut lp: RouteLp,
    routes: &Routes,
    flows: &[Rational],
    deadline: Deadline,
) -> Result<Option<Vec<Rational>>, TimedOut> {
    let own_rows = lp.rows.len();
    for pool in routes.pools.iter().filter(|own| own.mixes_and_splits()) {
        keep_rank_one(&mut lp, routes, pool, flows);
    }
    charge_for_distance(&mut lp, flows);
    let end = match with_margin(&lp, own_rows).minimise(deadline)? {
        Exact::Infeasible { multipliers } if !refutes(&multipliers, &lp) => {
            lp.minimise(deadline)?
        }
        end => end,
    };
    let Exact::Optimal(mut optimum) = end else {
        return Ok(None);
    };
    optimum.point.truncate(flows.len());
    Ok(Some(optimum.point))
}

/// `lp` with the capacities and minimums of its first `rows` drawn in. A step that ends on several of them
/// would leave no room for its own error.
fn with_margin(lp: &RouteLp, rows: usize) -> RouteLp {
    let mut lp = lp.clone();
    for row in &mut lp.rows[..rows] {
        row.rhs -= row.rhs.clone().abs() * from_f64(MARGIN);
    }
    lp
}

/// Whether the `multipliers` that refute `lp` with a margin do so without it. Only the right-hand sides differ.
fn refutes(multipliers: &Terms, lp: &RouteLp) -> bool {
    let part = |(row, multiplier): &(usize, Rational)| multiplier * &lp.rows[*row].rhs;
    sum_of(multipliers.iter().map(part)) < Rational::ZERO
}

/// With p the largest entry of the table, each entry x outside its row and column has p·x = r·c, where r and
/// c are the entries in line with both. The rows say so to first order around `flows`.
fn keep_rank_one(lp: &mut RouteLp, routes: &Routes, pool: &PoolArcs, flows: &[Rational]) {
    let table = Vec::from_iter(pool.sources.iter().map(|&own| &routes.sources[own].leaving));
    let columns = 0..pool.outflows.len();
    let places = (0..table.len()).flat_map(|i| columns.clone().map(move |j| (i, j)));
    let largest = places.clone().max_by_key(|&(i, j)| &flows[table[i][j]]);
    let Some((row, column)) = largest.filter(|&(i, j)| !flows[table[i][j]].is_zero()) else {
        return;
    };
    let pivot = table[row][column];
    for (i, j) in places.filter(|&(i, j)| i != row && j != column) {
        let [in_row, in_column] = [table[row][j], table[i][column]];
        let [row_ratio, column_ratio] = [in_row, in_column].map(|own| &flows[own] / &flows[pivot]);
        let entries = [
            (table[i][j], Rational::ONE),
            (pivot, &row_ratio * &column_ratio),
            (in_row, -column_ratio),
            (in_column, -row_ratio),
        ];
        let negated = entries.clone().map(|(route, entry)| (route, -entry));
        lp.limit(negated, Rational::ZERO);
        lp.limit(entries, Rational::ZERO);
    }
}

/// The cost becomes the sum of the routes' distances from `flows`, but for a constant. A distance is the
/// route's change plus twice its fall.
fn charge_for_distance(lp: &mut RouteLp, flows: &[Rational]) {
    lp.costs.fill(Rational::ONE);
    for (route, amount) in flows.iter().enumerate().filter(|own| !own.1.is_zero()) {
        let fall = lp.costs.len();
        lp.costs.push(2.into());
        lp.limit([route, fall].map(|own| (own, -Rational::ONE)), -amount);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::Network;

    /// The table [[4, 2], [2, 1]] has rank one, but `x` must get 6 + h and the margin. The step changes one
    /// entry of that column by about h, and the others by far less, so its determinant is at most h².
    #[test]
    fn a_step_meets_the_rows_and_misses_rank_one_by_its_square() {
        let text = "kind,name,price,capacity,minimum,S,S max\ninput,a,1,,,1,\ninput,b,1,,,2,\n\
                    output,x,2,,6.000000001,,3\noutput,y,2,,3,,3\n";
        let network = Network::parse("test.csv", text).unwrap();
        let routes = Routes::new(&network).unwrap();
        let lp = RouteLp::new(&routes, Deadline::NEVER).unwrap();
        let flows = [4, 2, 2, 1].map(Rational::from);
        let found = nearest(lp, &routes, &flows, Deadline::NEVER).unwrap();
        let [ax, ay, bx, by] = <[Rational; 4]>::try_from(found.unwrap()).unwrap();
        let hair = Rational::ONE / Rational::from(1_000_000_000);
        let minimum = Rational::from(6) + &hair;
        assert_eq!(&ax + &bx, &minimum + &minimum * from_f64(MARGIN));
        assert!(&ay + &by >= Rational::from(3));
        let (determinant, square) = (ax * by - ay * bx, &hair * &hair);
        assert!(-&square <= determinant && determinant <= square);
    }

    /// A margin leaves no room between a minimum and a capacity that are equal. Only `a` can supply `x`.
    #[test]
    fn the_margin_is_dropped_only_where_it_is_in_the_way() {
        let delivered = |supply: u8| {
            let text = format!(
                "kind,name,price,capacity,minimum,S,S max\ninput,a,1,{supply},,1,\noutput,x,2,6,6,,3\n"
            );
            let network = Network::parse("test.csv", &text).unwrap();
            let routes = Routes::new(&network).unwrap();
            let lp = RouteLp::new(&routes, Deadline::NEVER).unwrap();
            nearest(lp, &routes, &[Rational::from(5)], Deadline::NEVER).unwrap()
        };
        assert_eq!(delivered(7), Some(vec![Rational::from(6)]));
        assert_eq!(delivered(5), None);
    }
}
