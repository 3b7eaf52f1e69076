//! One pool as a MILP: b_OUTPUT is 1 if the output may be served, and its limits then bind the
//! pool's blend.

use dashu_base::Abs;

use super::big_m::{self, Amount};
use super::lp_file::{INFINITE, LpFile, flow};
use super::unit::Unit;
use crate::error::quoted;
use crate::model::{Limit, Network, Number, Rational, float_below, to_f64};
use crate::view::{OnePool, Port};

/// Solvers take a binary within up to 1e-5 of whole for whole, which lets that part of its big-M
/// through. So a big-M may stand for at most this many times the network's least amount.
const MOST_RATIO: f64 = 1e4;

struct Milp<'a> {
    pool: OnePool<'a>,
    file: LpFile<'a>,
    /// The least of the capacities and minimums that are not 0.
    least_amount: f64,
}

pub fn write(network: &Network) -> Result<String, String> {
    let pool = OnePool::new(network)?;
    let ports = pool.inputs.iter().chain(&pool.outputs);
    let amounts = ports.flat_map(|port| [Some(port.minimum), port.capacity]);
    let amounts = amounts.chain([pool.capacity]).flatten();
    let mut milp = Milp {
        least_amount: Number::or_infinite(amounts.filter(|amount| !amount.is_zero()).min()),
        file: LpFile::with_flows(network),
        pool,
    };
    let deliveries = big_m::deliveries(&milp.pool);
    for (port, (most, others)) in milp.pool.outputs.clone().iter().zip(deliveries) {
        milp.add_output(port, most, others).map_err(|cause| {
            let name = quoted(&network.outputs[port.node].node.name);
            format!("{name} {cause}; give realistic capacities, or use --format pq")
        })?;
    }
    Ok(milp.file.finish("MILP"))
}

impl Milp<'_> {
    /// The output gets at `most` so much, and all the `others` together so much.
    fn add_output(&mut self, port: &Port, most: Amount, others: Amount) -> Result<(), String> {
        let network = self.pool.network;
        let delivery = (1.0, flow(&network.arcs[port.arc]));
        if most == Some(Rational::ZERO) {
            self.file.row("serve", [delivery], "<=", 0.0);
            return Ok(());
        }
        let limits = network.outputs[port.node].limits.iter();
        let limits = limits.map(|limit| (limit, big_m::excess(&self.pool, limit)));
        let is_breakable = |excess: &[Rational]| excess.iter().any(|part| *part > Rational::ZERO);
        let limits: Vec<_> = limits.filter(|(_, excess)| is_breakable(excess)).collect();
        // An output that must be served, or that takes any blend, has nothing to decide.
        let has_binary = port.minimum.is_zero() && !limits.is_empty();
        let served = format!("b_{}", port.node + 1);
        if has_binary {
            let big_m = rounded_up(&self.trusted(most, &Rational::ONE)?)?;
            self.file.binary(&served);
            self.file
                .row("serve", [delivery, (-big_m, served.clone())], "<=", 0.0);
        }
        for (limit, excess) in limits {
            let unit = Unit::of(&excess);
            let mut big_m = 0.0;
            if has_binary {
                // It is needed only while this output is closed, when the others take all the flow.
                let largest = big_m::largest_excess(&excess, &self.pool.inputs, others.clone());
                let largest = self.trusted(largest, &telling_excess(limit, &excess))?;
                big_m = rounded_up(&unit.exact_count(&largest))?;
            }
            let feeds = self
                .pool
                .inputs
                .iter()
                .map(|port| flow(&network.arcs[port.arc]));
            let blend = excess.iter().map(|excess| unit.count(excess)).zip(feeds);
            self.file.row(
                "quality",
                blend.chain([(big_m, served.clone())]),
                "<=",
                big_m,
            );
        }
        Ok(())
    }

    /// The big-M, unless it is too large. A unit of flow adds `per_flow` to its row.
    fn trusted(&self, big_m: Amount, per_flow: &Rational) -> Result<Rational, String> {
        let big_m = big_m.ok_or("has no big-M, since nothing limits the flow")?;
        let ratio = to_f64(&(&big_m / per_flow)) / self.least_amount;
        if ratio > MOST_RATIO {
            return Err(format!(
                "needs a big-M of {ratio:.1e} times the least amount, {}, and solvers' tolerances \
                 make more than {MOST_RATIO:e} unsafe",
                self.least_amount
            ));
        }
        Ok(big_m)
    }
}

/// An excess that is plainly off the limit. One very impure input must not set the measure for the rest.
fn telling_excess(limit: &Limit, excess: &[Rational]) -> Rational {
    let positive = || {
        excess
            .iter()
            .filter(|part| **part > Rational::ZERO)
            .cloned()
    };
    let headroom = excess.iter().map(|part| -part);
    let measures = headroom
        .chain(positive().min())
        .chain([limit.value.exact().abs()]);
    measures
        .max()
        .min(positive().max())
        .unwrap_or(Rational::ONE)
}

/// Rounding down could cut off the optimum.
fn rounded_up(big_m: &Rational) -> Result<f64, String> {
    // Adding zero turns −0 into 0.
    Some(-float_below(&-big_m) + 0.0)
        .filter(|&rounded| rounded < INFINITE)
        .ok_or_else(|| {
            format!("needs a big-M of {INFINITE:e} or more, which solvers take as infinite")
        })
}
