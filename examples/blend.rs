//! Solves an instance file with two methods: `cargo run --example blend -- examples/glass.csv`.

use poolbench::{Error, Method, Network, Options, solve};

fn main() -> Result<(), Error> {
    let network = match std::env::args_os().nth(1) {
        Some(path) => Network::read(path)?,
        None => Network::parse("glass.csv", include_str!("glass.csv"))?,
    };
    for method in [Method::Naive, Method::Auto] {
        let solution = solve(&network, Options::default().method(method))?;
        let cost = solution
            .objective
            .map_or_else(|| "none".into(), |cost| cost.to_string());
        println!(
            "{}: {}, cost {cost}, after {} LPs",
            solution.method, solution.status, solution.lps
        );
        for arc in &solution.flows {
            println!("  {} -> {}: {:.3}", arc.from, arc.to, arc.flow);
        }
    }
    Ok(())
}
