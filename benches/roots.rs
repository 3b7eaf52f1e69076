//! Our simplex against HiGHS on the root LPs of the given networks, both from nothing:
//! `cargo bench --bench roots -- FILE...`. It needs `scripts/peers.py install highs`.

use std::process::Command;
use std::time::Instant;

use poolbench::Network;
use pooling::instruments::{Basis, Deadline, Program, Simplex, node_lps};

type Outcome<T> = Result<T, Box<dyn std::error::Error>>;

fn main() -> Outcome<()> {
    println!("network,rows,variables,poolbench_seconds,highs_seconds,ratio");
    for file in std::env::args().skip(1).filter(|word| word != "--bench") {
        let network = Network::read(&file)?;
        let (program, _) = node_lps(&network, 0)?
            .pop()
            .ok_or("the root has no optimum")?;
        let mut simplex = Simplex::default();
        let start = Instant::now();
        simplex.solve(
            &program,
            &mut Basis::default(),
            f64::INFINITY,
            Deadline::NEVER,
        );
        let ours = start.elapsed().as_secs_f64();
        let (cost, theirs) = by_highs(&program)?;
        if (simplex.cost() - cost).abs() > 1e-6 * cost.abs() {
            return Err(format!("{file}: {} against HiGHS's {cost}", simplex.cost()).into());
        }
        let (rows, variables) = (program.row_ranges.len(), program.costs.len());
        println!(
            "{},{rows},{variables},{ours:.3},{theirs:.3},{:.2}",
            network.name(),
            theirs / ours
        );
    }
    Ok(())
}

/// The optimum, and the seconds on HiGHS's own clock.
fn by_highs(program: &Program) -> Outcome<(f64, f64)> {
    let folder = tempfile::tempdir()?;
    let file = folder.path().join("root.lp");
    std::fs::write(&file, lp_file(program))?;
    let mut peer = Command::new("scripts/peers.py");
    peer.args(["lp", "highs"])
        .arg(&file)
        .env("POOLBENCH_TIME_LIMIT", "600");
    let reply: serde_json::Value = serde_json::from_slice(&peer.output()?.stdout)?;
    let numbers = reply["objective"].as_f64().zip(reply["seconds"].as_f64());
    Ok(numbers.ok_or(format!("HiGHS said {reply}"))?)
}

fn lp_file(program: &Program) -> String {
    let term = |variable: usize, entry: f64| format!(" {entry:+e} x{variable}\n");
    let mut text = String::from("Minimize\n");
    text.extend(
        program
            .costs
            .iter()
            .enumerate()
            .map(|(variable, &cost)| term(variable, cost)),
    );
    text += "Subject To\n";
    for (row, range) in program.row_ranges.iter().enumerate() {
        let terms = program.rows.get(row).iter();
        let terms =
            String::from_iter(terms.map(|&(variable, entry)| term(variable as usize, entry)));
        for (sense, end) in [(">=", range.low), ("<=", range.high)] {
            let sense = if range.low == range.high { "=" } else { sense };
            if end.is_finite() && !terms.is_empty() {
                text += &format!("{terms} {sense} {end:e}\n");
            }
            if sense == "=" {
                break;
            }
        }
    }
    text += "Bounds\n";
    for (variable, range) in program.ranges.iter().enumerate() {
        text += &format!(" {:e} <= x{variable} <= {:e}\n", range.low, range.high);
    }
    text + "End\n"
}
