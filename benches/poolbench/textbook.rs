//! The baselines, on microlp: incremental cell enumeration, and LP(J') as the paper writes it.
//! They cover what the benchmarks generate: one pool, upper limits, and hyperplanes in general
//! position.

use std::collections::HashSet;

use microlp::{ComparisonOp, OptimizationDirection, Problem, Solution, SolveOptions, Variable};
use poolbench::Network;
use serde_json::Value;

/// A cell must have a point this far from all its walls.
const MARGIN: f64 = 1e-9;

pub struct Instance {
    /// Price and capacity.
    inputs: Vec<(f64, f64)>,
    outputs: Vec<(f64, f64)>,
    pool: f64,
    /// By quality, then by input or output.
    qualities: Vec<Vec<f64>>,
    limits: Vec<Vec<f64>>,
}

struct Cell {
    /// Per quality, its floor and ceiling. Only these go into an LP, since the parallel walls
    /// beyond are redundant.
    walls: Vec<(f64, f64)>,
    /// A blend inside, which shows one side of each new hyperplane to be non-empty without an LP.
    witness: Vec<f64>,
}

fn optimum(problem: &Problem) -> Solution {
    let mut options = SolveOptions::default();
    // Presolve only slows LPs this small.
    options.presolve = false;
    problem
        .solve_with(options)
        .expect("feasible and bounded")
        .into_solution()
        .expect("no time limit")
}

impl Instance {
    pub fn new(network: &Network) -> Self {
        let json: Value = serde_json::from_str(&network.to_json()).expect("valid JSON");
        let number = |value: &Value| value.as_f64().expect("a number");
        let nodes = |key: &str| json[key].as_array().expect("a list").iter();
        let terms = |key: &str| {
            nodes(key)
                .map(|node| (number(&node["price"]), number(&node["upper"])))
                .collect()
        };
        let names = json["components"][0]["quality"]
            .as_object()
            .expect("qualities")
            .keys();
        let table = |key: &str, field: &str| {
            names
                .clone()
                .map(|k| nodes(key).map(|node| number(&node[field][k])).collect())
                .collect()
        };
        let qualities = table("components", "quality");
        let limits = table("products", "quality_upper");
        Self {
            inputs: terms("components"),
            outputs: terms("products"),
            pool: number(&json["pool_size"]["o1"]),
            qualities,
            limits,
        }
    }

    /// Adds the hyperplanes one at a time, and tests each cell for a split with one LP. Returns
    /// cells and output sets.
    pub fn enumerate(&self) -> (u64, u64) {
        let m = self.inputs.len();
        let unbounded = (f64::NEG_INFINITY, f64::INFINITY);
        let mut cells = vec![Cell {
            walls: vec![unbounded; self.limits.len()],
            witness: vec![1.0 / m as f64; m],
        }];
        for (k, limits) in self.limits.iter().enumerate() {
            for &limit in limits {
                for index in 0..cells.len() {
                    let cell = &mut cells[index];
                    let (floor, ceiling) = cell.walls[k];
                    if limit <= floor || ceiling <= limit {
                        // A parallel wall already settles it.
                        continue;
                    }
                    let below = (floor, limit);
                    let above = (limit, ceiling);
                    let value: f64 = cell
                        .witness
                        .iter()
                        .zip(&self.qualities[k])
                        .map(|(share, quality)| share * quality)
                        .sum();
                    let mut walls = cell.walls.clone();
                    (cell.walls[k], walls[k]) = if value <= limit {
                        (below, above)
                    } else {
                        (above, below)
                    };
                    cells.extend(
                        self.interior_point(&walls)
                            .map(|witness| Cell { walls, witness }),
                    );
                }
            }
        }
        let served = |cell: &Cell| {
            (0..self.outputs.len())
                .map(|j| {
                    cell.walls
                        .iter()
                        .zip(&self.limits)
                        .all(|(wall, by_output)| wall.1 <= by_output[j])
                })
                .collect()
        };
        (
            cells.len() as u64,
            cells
                .iter()
                .map(served)
                .collect::<HashSet<Vec<bool>>>()
                .len() as u64,
        )
    }

    fn interior_point(&self, walls: &[(f64, f64)]) -> Option<Vec<f64>> {
        let mut problem = Problem::new(OptimizationDirection::Maximize);
        let shares: Vec<Variable> = self
            .inputs
            .iter()
            .map(|_| problem.add_var(0.0, (0.0, 1.0)))
            .collect();
        // A margin that may go negative keeps the LP feasible; proving infeasibility takes microlp
        // far longer.
        let margin = problem.add_var(1.0, (-1e3, 1.0));
        problem.add_constraint(
            shares.iter().map(|&share| (share, 1.0)),
            ComparisonOp::Eq,
            1.0,
        );
        for (qualities, &(floor, ceiling)) in self.qualities.iter().zip(walls) {
            for (wall, sign) in [(floor, -1.0), (ceiling, 1.0)]
                .into_iter()
                .filter(|(wall, _)| wall.is_finite())
            {
                let terms = shares
                    .iter()
                    .zip(qualities)
                    .map(|(&share, quality)| (share, sign * (quality - wall)));
                problem.add_constraint(terms.chain([(margin, 1.0)]), ComparisonOp::Le, 0.0);
            }
        }
        let solution = optimum(&problem);
        (solution.objective() > MARGIN).then(|| {
            shares
                .iter()
                .map(|&share| solution.var_value(share))
                .collect()
        })
    }

    /// val(J'), with only the tightest limit of each quality as a row.
    pub fn value(&self, outputs: &[usize]) -> f64 {
        let mut problem = Problem::new(OptimizationDirection::Minimize);
        let x: Vec<Variable> = self
            .inputs
            .iter()
            .map(|&(price, capacity)| problem.add_var(price, (0.0, capacity)))
            .collect();
        let y: Vec<Variable> = outputs
            .iter()
            .map(|&j| problem.add_var(-self.outputs[j].0, (0.0, self.outputs[j].1)))
            .collect();
        problem.add_constraint(
            x.iter()
                .map(|&x| (x, 1.0))
                .chain(y.iter().map(|&y| (y, -1.0))),
            ComparisonOp::Eq,
            0.0,
        );
        problem.add_constraint(x.iter().map(|&x| (x, 1.0)), ComparisonOp::Le, self.pool);
        for (qualities, limits) in self.qualities.iter().zip(&self.limits) {
            let limit = outputs
                .iter()
                .map(|&j| limits[j])
                .fold(f64::INFINITY, f64::min);
            problem.add_constraint(
                x.iter()
                    .zip(qualities)
                    .map(|(&x, quality)| (x, quality - limit)),
                ComparisonOp::Le,
                0.0,
            );
        }
        optimum(&problem).objective()
    }
}
