//! LP engines on the LPs of `spatial`'s own nodes. Each starts from the parent's basis if it can.

use criterion::{BenchmarkId, Criterion, Throughput};
use microlp::{ComparisonOp, OptimizationDirection, Problem, SolveOptions};
use poolbench::{Family, Shape, generate};
use pooling::instruments::{Basis, Deadline, Program, Simplex, node_lps};

use super::group;

type Engine = Box<dyn FnMut(&Program, &Basis) -> f64>;

fn engines() -> Vec<(&'static str, Engine)> {
    let ours = |is_warm: bool| -> Engine {
        let mut simplex = Simplex::default();
        Box::new(move |program, start| {
            let mut basis = if is_warm {
                start.clone()
            } else {
                Basis::default()
            };
            simplex.solve(program, &mut basis, f64::INFINITY, Deadline::NEVER);
            simplex.cost()
        })
    };
    vec![
        ("poolbench", ours(true)),
        ("poolbench_cold", ours(false)),
        ("microlp", Box::new(by_microlp)),
        #[cfg(feature = "clp-benchmark")]
        ("clp", {
            let mut clp = super::clp::Clp::new();
            Box::new(move |program, start| clp.solve(program, start))
        }),
    ]
}

/// microlp takes no basis.
fn by_microlp(program: &Program, _: &Basis) -> f64 {
    let mut problem = Problem::new(OptimizationDirection::Minimize);
    let columns = program.costs.iter().zip(&program.ranges);
    let variables: Vec<_> = columns
        .map(|(&cost, range)| problem.add_var(cost, (range.low, range.high)))
        .collect();
    for (row, range) in program.row_ranges.iter().enumerate() {
        let terms = || {
            program
                .rows
                .get(row)
                .iter()
                .map(|&(variable, entry)| (variables[variable as usize], entry))
        };
        let sense = if range.low == range.high {
            ComparisonOp::Eq
        } else {
            ComparisonOp::Le
        };
        problem.add_constraint(terms(), sense, range.high);
    }
    let mut options = SolveOptions::default();
    options.presolve = false;
    let outcome = problem.solve_with(options).expect("the LP has an optimum");
    outcome.into_solution().expect("no time limit").objective()
}

pub fn compare(criterion: &mut Criterion) {
    let mut group = group(criterion, "engines");
    let sizes = [
        ("small", Shape::new(6, 6, 4).pools(4), 20),
        ("large", Shape::new(16, 16, 8).pools(10), 5),
        ("wide", Shape::new(3, 256, 2).pools(2), 5),
    ];
    for (size, shape, count) in sizes {
        let network = generate(Family::Multipool, shape, 1).expect("the shape is valid");
        let lps = std::cell::LazyCell::new(|| {
            node_lps(&network, count)
                .expect("the network is small enough")
                .split_off(1)
        });
        for (name, mut engine) in engines() {
            group.throughput(Throughput::Elements(lps.len() as u64));
            group.bench_function(BenchmarkId::new(name, size), |bencher| {
                let (program, start) = &lps[0];
                let expected = engines()[0].1(program, start);
                assert!(
                    (engine(program, start) / expected - 1.0).abs() < 1e-5,
                    "{name} disagrees"
                );
                bencher.iter(|| {
                    lps.iter()
                        .map(|(program, start)| engine(program, start))
                        .sum::<f64>()
                });
            });
        }
    }
}
