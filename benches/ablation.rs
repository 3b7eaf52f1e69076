//! What each of `spatial`'s techniques earns on the given files: `cargo bench --bench ablation -- SECONDS
//! FILE...`.

use std::time::Duration;

use poolbench::{Error, Hooks, Method, Network, Options, Status, solve_with};
use pooling::instruments::{Effort, Instrumented};

/// Added to each time, so that the smallest instances do not decide the mean.
const SHIFT_SECONDS: f64 = 0.001;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut arguments = std::env::args()
        .skip(1)
        .filter(|argument| argument != "--bench");
    let seconds = arguments.next().ok_or("expected SECONDS FILE...")?;
    let limit = Duration::try_from_secs_f64(seconds.parse()?)?;
    let options = Options::default()
        .method(Method::Spatial)
        .threads(1)
        .time_limit(limit);
    let networks = arguments
        .map(Network::read)
        .collect::<Result<Vec<_>, Error>>()?;

    let mut efforts = vec![("nothing", Effort::USUAL)];
    efforts.extend(Effort::without_each_technique());
    let mut solved = vec![0; efforts.len()];
    let mut log_times = vec![0.0; efforts.len()];
    // Each file is solved in every way before the next, so that the machine's drift hits all alike.
    for network in &networks {
        for (row, (_, effort)) in efforts.iter().enumerate() {
            let found = solve_with(network, options, Hooks::default().effort(effort))?;
            let is_solved = matches!(
                found.status,
                Status::Optimal | Status::Infeasible | Status::Unbounded
            );
            let seconds = if is_solved {
                found.seconds
            } else {
                limit.as_secs_f64()
            };
            solved[row] += usize::from(is_solved);
            log_times[row] += (seconds + SHIFT_SECONDS).ln();
        }
    }
    println!("off,solved,time_ratio");
    for (row, (technique, _)) in efforts.iter().enumerate() {
        let ratio = ((log_times[row] - log_times[0]) / networks.len() as f64).exp();
        println!("{technique},{},{ratio:.2}", solved[row]);
    }
    Ok(())
}
