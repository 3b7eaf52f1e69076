//! A new method, raced against `arrangement`: `cargo run --release --example race`.
//!
//! With one quality that has only upper limits, a blend that one output accepts is accepted by
//! every output with a looser limit. So n + 1 output sets are enough, and sorting finds them.

use std::time::Duration;

use poolbench::{Answer, Error, Experiment, Network, Options, solve_sets};

const RACE: &str = r#"
family = "anchored"
m = 3
n = { from = 16, to = 1024, factor = 2 }
q = 1
seeds = 5
methods = ["arrangement", "sorted"]
"#;

fn sorted(network: &Network, time_limit: Duration) -> Result<Answer, Error> {
    let limits: Vec<f64> = network
        .outputs()
        .map(|output| output.upper_limits[0].1)
        .collect();
    let mut order: Vec<usize> = (0..limits.len()).collect();
    order.sort_by(|&a, &b| limits[b].total_cmp(&limits[a]));
    let sets: Vec<Vec<usize>> = (0..=order.len())
        .map(|count| order[..count].to_vec())
        .collect();
    let best = solve_sets(network, &sets, Options::default().time_limit(time_limit))?;
    Ok(best.into())
}

fn main() -> Result<(), Error> {
    // The sweep times both, fails if they ever disagree, and judges how each one's time grows.
    let race = Experiment::parse("race", RACE)?.method("sorted", sorted);
    print!("{}", race.overwrite().run("runs/race")?);
    println!("Plots: runs/race/report.html");
    Ok(())
}
