use std::collections::HashMap;

use super::{InstanceFile, Resources, print};
use crate::experiment::row::one_line;
use crate::report::{figure, text_table};
use crate::{Method, Network, Solution, Status, solve};

/// Find a cheapest flow
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  poolbench solve blend.csv\n  poolbench solve network.json --method spatial --time-limit 20 --json"
)]
pub struct Arguments {
    #[command(flatten)]
    instance: InstanceFile,
    /// How to solve it
    #[arg(long, value_enum, default_value_t, ignore_case = true)]
    method: Method,
    #[command(flatten)]
    resources: Resources,
    /// Print the answer as JSON
    #[arg(long)]
    json: bool,
}

impl Arguments {
    pub fn run(self) -> anyhow::Result<()> {
        print(&self.instance.with(|network| {
            let solution = solve(network, self.resources.options().method(self.method))?;
            let json = || {
                serde_json::to_string(&solution).expect("a solution has only string keys") + "\n"
            };
            Ok(if self.json {
                json()
            } else {
                headline(network, &solution) + &flows(network, &solution)
            })
        })?)
    }
}

/// Ten significant digits, without the noise of the last ones.
fn amount(value: f64) -> String {
    let rounded: f64 = format!("{value:.9e}").parse().unwrap_or(value);
    if rounded == 0.0 || (1e-4..1e15).contains(&rounded.abs()) {
        (rounded + 0.0).to_string()
    } else {
        format!("{rounded:e}")
    }
}

fn headline(network: &Network, solution: &Solution) -> String {
    let status = match solution.status {
        Status::Optimal if solution.exact => "optimal".into(),
        Status::Optimal => format!("optimal within a gap of {:e}", solution.gap),
        Status::Infeasible => "infeasible: no flow meets the minimum flows".into(),
        Status::Unbounded => "unbounded: no capacity limits the profit".into(),
        Status::TimeLimit => "time limit reached; not proved optimal".into(),
        Status::NumericalTrouble => "numerical trouble; not proved optimal".into(),
    };
    let mut text = format!("{}: {status}\n", one_line(network.name()));
    if let Some(cost) = solution.objective {
        let fraction = solution
            .objective_exact
            .as_ref()
            .filter(|exact| exact.contains('/') && exact.len() <= 50);
        let profit = if cost < 0.0 {
            format!(", a profit of {}", amount(-cost))
        } else {
            String::new()
        };
        text += &format!(
            "Cost:    {}{}{profit}\n",
            amount(cost),
            fraction.map_or_else(String::new, |exact| format!(" (exactly {exact})"))
        );
    }
    if let Some(bound) = solution
        .lower_bound
        .filter(|_| solution.status != Status::Optimal)
    {
        text += &format!("Bound:   no flow costs less than {}\n", amount(bound));
    }
    text += &format!(
        "Method:  {}, {} LPs, {} s\n",
        solution.method,
        solution.lps,
        figure(solution.seconds)
    );
    if let Solution {
        cells: Some(cells),
        output_sets: Some(sets),
        cell_bound: Some(bound),
        sharper_bound: Some(sharper),
        ..
    } = solution
    {
        text += &format!(
            "Cells:   {cells}, with {sets} output sets; Lemma 3's bound is {bound}, the sharper one {sharper}\n"
        );
    }
    if !solution.exact {
        text += &format!(
            "         not exact: constraints hold to a relative tolerance of {:e}\n",
            solution.tolerance
        );
    }
    text
}

/// Each pool's blend and qualities, then the outputs served.
fn flows(network: &Network, solution: &Solution) -> String {
    if solution.flows.is_empty() {
        return if solution.status == Status::Optimal {
            "\nNo flow pays, so nothing is blended.\n".into()
        } else {
            String::new()
        };
    }
    let mut arriving: HashMap<&str, Vec<(&str, f64)>> = HashMap::new();
    solution.flows.iter().for_each(|arc| {
        arriving
            .entry(&arc.to)
            .or_default()
            .push((&arc.from, arc.flow))
    });
    let total = |streams: &[(&str, f64)]| streams.iter().map(|(_, flow)| flow).sum::<f64>();
    let inputs: HashMap<&str, _> = network
        .inputs
        .iter()
        .map(|input| (input.node.name.as_str(), &input.quality))
        .collect();

    let mut text = String::new();
    for (pool, streams) in network
        .pools
        .iter()
        .filter_map(|pool| Some((pool, arriving.get(pool.name.as_str())?)))
    {
        let held = total(streams);
        let blend: Vec<_> = streams
            .iter()
            .map(|&(name, flow)| {
                vec![
                    name.into(),
                    amount(flow),
                    format!("{:.2}%", 100.0 * flow / held),
                ]
            })
            .collect();
        text += &format!(
            "\nBlend in {} ({} in all)\n{}",
            one_line(&pool.name),
            amount(held),
            text_table(&["input", "flow", "share"], &blend)
        );
        let value = |k: usize| {
            streams
                .iter()
                .map(|(name, flow)| flow * inputs[name][k].float())
                .sum::<f64>()
                / held
        };
        let qualities: Vec<_> = network
            .qualities
            .iter()
            .enumerate()
            .map(|(k, name)| vec![name.clone(), amount(value(k))])
            .collect();
        if !qualities.is_empty() {
            text += &format!("\n{}", text_table(&["quality", "value"], &qualities));
        }
    }
    let served = network
        .outputs
        .iter()
        .filter_map(|output| Some((&output.node.name, arriving.get(output.node.name.as_str())?)));
    let row = |(name, streams): (&String, &Vec<(&str, f64)>)| {
        let source = |&(from, flow): &(&str, f64)| {
            if streams.len() == 1 {
                from.to_owned()
            } else {
                format!("{from} ({})", amount(flow))
            }
        };
        vec![
            name.clone(),
            amount(total(streams)),
            streams.iter().map(source).collect::<Vec<_>>().join(", "),
        ]
    };
    let served: Vec<_> = served.map(row).collect();
    text + &format!(
        "\nOutputs served ({} of {})\n{}",
        served.len(),
        network.outputs.len(),
        text_table(&["output", "flow", "from"], &served)
    )
}
