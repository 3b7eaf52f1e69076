//! A solution as text for people.

use std::collections::HashMap;

use crate::experiment::row::one_line;
use crate::report::{figure, text_table};
use crate::{Network, Solution, Status};

/// The names that flow into each node, with their amounts.
type Arrivals<'a> = HashMap<&'a str, Vec<(&'a str, f64)>>;

/// Ten significant digits, without the noise of the last ones.
pub fn amount(value: f64) -> String {
    let rounded: f64 = format!("{value:.9e}").parse().unwrap_or(value);
    if rounded == 0.0 || (1e-4..1e15).contains(&rounded.abs()) {
        (rounded + 0.0).to_string()
    } else {
        format!("{rounded:e}")
    }
}

/// How far the bound is from the cost, as a percentage of the cost.
pub fn gap(cost: f64, bound: f64) -> Option<String> {
    (cost != 0.0).then(|| format!("{}%", figure(100.0 * (cost - bound) / cost.abs())))
}

pub fn headline(network: &Network, solution: &Solution) -> String {
    let status = match solution.status {
        Status::Optimal if solution.exact && solution.gap <= 1e-9 => "optimal".into(),
        Status::Optimal => format!("optimal within a gap of {:e}", solution.gap),
        Status::Infeasible => "infeasible: no flow meets the minimum flows".into(),
        Status::Unbounded => "unbounded: no capacity limits the profit".into(),
        Status::TimeLimit => "time limit reached; not proved optimal".into(),
        Status::Interrupted => "interrupted; not proved optimal".into(),
        Status::NumericalTrouble => "numerical trouble; not proved optimal".into(),
    };
    let mut text = format!("{}: {status}\n", one_line(network.name()));
    if let Some(cost) = solution.objective {
        text += &format!("Cost:    {}", amount(cost));
        let is_short_fraction = |exact: &&String| exact.contains('/') && exact.len() <= 50;
        if let Some(exact) = solution.objective_exact.as_ref().filter(is_short_fraction) {
            text += &format!(" (exactly {exact})");
        }
        if cost < 0.0 {
            text += &format!(", a profit of {}", amount(-cost));
        }
        text.push('\n');
    }
    let is_open = solution.status != Status::Optimal || solution.gap > 1e-6;
    if let Some(bound) = solution.lower_bound.filter(|_| is_open) {
        let gap = solution.objective.and_then(|cost| gap(cost, bound));
        let gap = gap.map_or(String::new(), |gap| format!(", a gap of {gap}"));
        text += &format!("Bound:   no flow costs less than {}{gap}\n", amount(bound));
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
pub fn flows(network: &Network, solution: &Solution) -> String {
    if solution.flows.is_empty() {
        let is_optimal = solution.status == Status::Optimal;
        return if is_optimal {
            "\nNo flow pays, so nothing is blended.\n"
        } else {
            ""
        }
        .into();
    }
    let mut arrivals = Arrivals::new();
    for arc in &solution.flows {
        arrivals
            .entry(&arc.to)
            .or_default()
            .push((&arc.from, arc.flow));
    }
    blends(network, &arrivals) + &outputs(network, &arrivals)
}

fn total(streams: &[(&str, f64)]) -> f64 {
    streams.iter().map(|(_, flow)| flow).sum()
}

fn blends(network: &Network, arrivals: &Arrivals) -> String {
    let inputs: HashMap<&str, _> = network
        .inputs
        .iter()
        .map(|input| (input.node.name.as_str(), &input.quality))
        .collect();
    let mut text = String::new();
    for pool in &network.pools {
        let Some(streams) = arrivals.get(pool.name.as_str()) else {
            continue;
        };
        let held = total(streams);
        let row = |&(name, flow): &(&str, f64)| {
            vec![
                name.into(),
                amount(flow),
                format!("{:.2}%", 100.0 * flow / held),
            ]
        };
        text += &format!(
            "\nBlend in {} ({} in all)\n",
            one_line(&pool.name),
            amount(held)
        );
        text += &text_table(
            &["input", "flow", "share"],
            &Vec::from_iter(streams.iter().map(row)),
        );
        let quality = |(k, name): (usize, &String)| {
            let carried: f64 = streams
                .iter()
                .map(|(input, flow)| flow * inputs[input][k].float())
                .sum();
            vec![name.clone(), amount(carried / held)]
        };
        let qualities: Vec<_> = network.qualities.iter().enumerate().map(quality).collect();
        if !qualities.is_empty() {
            text += &format!("\n{}", text_table(&["quality", "value"], &qualities));
        }
    }
    text
}

fn outputs(network: &Network, arrivals: &Arrivals) -> String {
    let row = |name: &String| {
        let streams = arrivals.get(name.as_str())?;
        let sources: Vec<String> = match streams[..] {
            [(only, _)] => vec![only.into()],
            _ => streams
                .iter()
                .map(|&(from, flow)| format!("{from} ({})", amount(flow)))
                .collect(),
        };
        Some(vec![
            name.clone(),
            amount(total(streams)),
            sources.join(", "),
        ])
    };
    let served: Vec<_> = network
        .outputs
        .iter()
        .filter_map(|output| row(&output.node.name))
        .collect();
    let table = text_table(&["output", "flow", "from"], &served);
    format!(
        "\nOutputs served ({} of {})\n{table}",
        served.len(),
        network.outputs.len()
    )
}
