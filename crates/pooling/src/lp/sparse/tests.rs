use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::{SafeBound, *};
use crate::lp::exact::{self, Exact, Inequality, Optimum};
use crate::model::{Rational, to_f64};

/// Entries in tenths, so that the floats are rounded and ties are common.
fn tenths(random: &mut ChaCha8Rng, low: i32, high: i32) -> f64 {
    f64::from(random.random_range(low..=high)) / 10.0
}

fn random_program(random: &mut ChaCha8Rng) -> Program {
    let mut program = Program::default();
    let variables = random.random_range(1..12);
    for _ in 0..variables {
        let high = if random.random_bool(0.1) {
            f64::INFINITY
        } else {
            tenths(random, 3, 40)
        };
        program.variable(
            tenths(random, -9, 9),
            Range {
                low: tenths(random, -9, 3).max(0.0),
                high,
            },
        );
    }
    for _ in 0..random.random_range(0..9) {
        let terms: Vec<_> = (0..variables).map(|v| (v, tenths(random, -3, 3))).collect();
        let high = tenths(random, -1, 9);
        program.row(
            terms,
            if random.random_bool(0.2) {
                Range::exactly(high)
            } else {
                Range::at_most(high)
            },
        );
    }
    program
}

fn by_microlp(program: &Program) -> Result<f64, microlp::Error> {
    let mut problem = microlp::Problem::new(microlp::OptimizationDirection::Minimize);
    let add = |(&cost, range): (&f64, &Range)| problem.add_var(cost, (range.low, range.high));
    let variables: Vec<_> = program.costs.iter().zip(&program.ranges).map(add).collect();
    for (row, range) in program.row_ranges.iter().enumerate() {
        let terms = program
            .rows
            .get(row)
            .iter()
            .map(|&(v, entry)| (variables[v as usize], entry));
        let sense = if range.low == range.high {
            microlp::ComparisonOp::Eq
        } else {
            microlp::ComparisonOp::Le
        };
        problem.add_constraint(terms, sense, range.high);
    }
    problem
        .solve()
        .map(|outcome| outcome.into_solution().unwrap().objective())
}

#[test]
fn cold_and_warm_solves_match_microlp() {
    let mut random = ChaCha8Rng::seed_from_u64(1);
    let mut simplex = Simplex::default();
    let mut unrelated = Basis::default();
    for _ in 0..2000 {
        let program = random_program(&mut random);
        for basis in [&mut Basis::default(), &mut unrelated] {
            let end = simplex.solve(&program, basis, f64::INFINITY, Deadline::default());
            match by_microlp(&program) {
                Ok(cost) => assert!(
                    end == LpStatus::Optimal && (simplex.cost() - cost).abs() < 1e-5,
                    "{program:?}"
                ),
                Err(microlp::Error::Infeasible) => {
                    assert_eq!(end, LpStatus::Infeasible, "{program:?}")
                }
                Err(_) => assert_eq!(end, LpStatus::Unbounded, "{program:?}"),
            }
        }
    }
}

/// Blocks of three variables, each with two rows of its own. The first variable and the last row link them.
fn wide_program(random: &mut ChaCha8Rng, blocks: usize) -> Program {
    let mut program = Program::default();
    for _ in 0..=3 * blocks {
        program.variable(tenths(random, -9, 4), Range::up_to(tenths(random, 3, 40)));
    }
    for row in 0..2 * blocks {
        let variables = (1..=3).map(|place| 3 * (row / 2) + place).chain([0]);
        let terms = Vec::from_iter(variables.map(|variable| (variable, tenths(random, -2, 5))));
        program.row(terms, Range::at_most(tenths(random, 0, 9)));
    }
    program.row(
        (0..blocks).map(|block| (3 * block + 1, 1.0)),
        Range::at_most(0.5 * blocks as f64),
    );
    program
}

#[test]
fn wide_programs_match_microlp_from_the_basis_of_another() {
    let mut random = ChaCha8Rng::seed_from_u64(3);
    let (mut simplex, mut basis) = (Simplex::default(), Basis::default());
    let mut safe = SafeBound::default();
    for _ in 0..12 {
        let program = wide_program(&mut random, 150);
        let cost = by_microlp(&program).unwrap();
        for cutoff in [cost - 1.0, f64::INFINITY] {
            let end = simplex.solve(&program, &mut basis, cutoff, Deadline::NEVER);
            assert!(matches!(end, LpStatus::Optimal | LpStatus::CutOff));
            program.safe_bound(1.0, simplex.multipliers(), &mut safe);
            assert!(
                (cutoff.min(cost) - 1e-6..cost + 1e-6).contains(&safe.bound),
                "{} {cost}",
                safe.bound
            );
        }
        assert!((simplex.cost() - cost).abs() < 1e-6);
    }
}

/// The program with its tenths as fractions, and its variables' ranges as the floats that they are.
fn in_rationals(program: &Program) -> Exact<Optimum> {
    let decimal = |value: f64| Rational::from((value * 10.0).round() as i64) / Rational::from(10);
    let mut rows = Vec::new();
    let mut add = |terms: Vec<(usize, Rational)>, low: Option<Rational>, high: Option<Rational>| {
        let negated = terms.iter().map(|(v, entry)| (*v, -entry)).collect();
        rows.extend(low.map(|low| Inequality {
            terms: negated,
            rhs: -low,
        }));
        rows.extend(high.map(|rhs| Inequality { terms, rhs }));
    };
    for (v, range) in program.ranges.iter().enumerate() {
        add(
            vec![(v, Rational::ONE)],
            range.low.try_into().ok(),
            range.high.try_into().ok(),
        );
    }
    for (row, range) in program.row_ranges.iter().enumerate() {
        let terms = program
            .rows
            .get(row)
            .iter()
            .map(|&(v, entry)| (v as usize, decimal(entry)));
        add(
            terms.collect(),
            range.low.is_finite().then(|| decimal(range.low)),
            Some(decimal(range.high)),
        );
    }
    let costs: Vec<Rational> = program.costs.iter().copied().map(decimal).collect();
    exact::minimise(&costs, &rows, Deadline::default()).unwrap()
}

#[test]
fn safe_bounds_hold_in_rationals_with_no_slack() {
    let mut random = ChaCha8Rng::seed_from_u64(2);
    let mut simplex = Simplex::default();
    let mut safe = SafeBound::default();
    let mut sharp = 0;
    for _ in 0..1000 {
        let program = random_program(&mut random);
        let end = simplex.solve(
            &program,
            &mut Basis::default(),
            f64::INFINITY,
            Deadline::default(),
        );
        program.safe_bound(
            f64::from(u8::from(end != LpStatus::Infeasible)),
            simplex.multipliers(),
            &mut safe,
        );
        match in_rationals(&program) {
            Exact::Infeasible { .. } => sharp += usize::from(safe.bound > 0.0),
            _ if end == LpStatus::Infeasible => assert!(safe.bound <= 0.0),
            Exact::Optimal(Optimum { cost, .. }) => {
                assert!(
                    Rational::try_from(safe.bound)
                        .ok()
                        .is_none_or(|bound| bound <= cost)
                );
                sharp += usize::from(safe.bound > to_f64(&cost) - 1e-9);
            }
            Exact::Unbounded { .. } => assert_eq!(safe.bound, f64::NEG_INFINITY),
        }
    }
    assert!(sharp > 700, "only {sharp} bounds were of any use");
}

/// The least x with 1e-9 x ≥ 1e-6 is 1000.
#[test]
fn a_row_that_only_a_tiny_entry_can_mend_needs_tiny_pivots() {
    let mut program = Program::default();
    program.variable(1.0, Range::up_to(1e4));
    program.row([(0, -1e-9)], Range::at_most(-1e-6));
    let solve = |simplex: &mut Simplex| {
        let mut basis = Basis::default();
        simplex.solve(&program, &mut basis, f64::INFINITY, Deadline::NEVER)
    };
    assert_eq!(solve(&mut Simplex::default()), LpStatus::Infeasible);
    let mut simplex = Simplex::with_tiny_pivots();
    assert_eq!(solve(&mut simplex), LpStatus::Optimal);
    assert!((simplex.point()[0] - 1000.0).abs() < 1e-9);
}
