//! What is left of a one-pool leaf once its multipliers are in the prices: buy cheapest first, and
//! sell dearest first. All numbers are whole, so that no step takes a gcd.

use dashu_base::DivEuclid;
use dashu_int::IBig;

use super::bound::Bound;

pub(super) static FREE: IBig = IBig::ZERO;

/// An input or an output, together with its arc.
pub(super) struct Port {
    /// Per unit: an input's cost, or an output's cost, which is minus its revenue.
    pub cost: IBig,
    pub least: IBig,
    /// What it can carry beyond `least`. `None` is no limit.
    pub room: Option<IBig>,
}

/// The inputs or the outputs, as they fill up.
pub(super) struct Market<'a> {
    /// The ports that are still to come: each one's cost per unit and its room, cheapest first.
    offers: Box<dyn Iterator<Item = (&'a IBig, Option<&'a IBig>)> + 'a>,
    /// The port that is filling: its cost per unit, and the total flow at which it is full.
    price: &'a IBig,
    end: Option<IBig>,
    /// The cost of that total flow. With no end, of the flow so far, less `price` for each unit of it.
    paid: IBig,
}

impl<'a> Market<'a> {
    /// `ports` come cheapest first, and `required` has those of them with a minimum flow. Each comes
    /// with its cost per unit.
    pub fn new(
        ports: impl Iterator<Item = (&'a IBig, &'a Port)> + 'a,
        required: impl Iterator<Item = (&'a IBig, &'a Port)>,
    ) -> Self {
        let (mut least, mut paid) = (IBig::ZERO, IBig::ZERO);
        for (cost, port) in required {
            least += &port.least;
            paid += cost * &port.least;
        }
        // The minimums come first, as a port that is paid for.
        Self {
            offers: Box::new(ports.map(|(cost, port)| (cost, port.room.as_ref()))),
            price: &FREE,

            end: Some(least),
            paid,
        }
    }

    /// Goes on to a port that has room at `flow`, if there is one.
    fn make_room(&mut self, flow: &IBig) -> bool {
        while self.end.as_ref() == Some(flow) {
            let Some((price, room)) = self.offers.next() else {
                return false;
            };
            self.price = price;
            match (&mut self.end, room) {
                (Some(end), Some(room)) => {
                    *end += room;
                    self.paid += price * room;
                }
                _ => {
                    self.end = None;
                    self.paid -= price * flow;
                }
            }
        }
        true
    }

    fn cost_of(&self, flow: &IBig) -> IBig {
        &self.paid + self.price * (flow - self.end.clone().unwrap_or_default())
    }
}

/// The least cost of moving one total through both markets. No room is negative. The costs of `selling`
/// count `weight` times, which is positive: they are many, and stay short that way.
pub(super) fn cheapest(
    mut buying: Market,
    mut selling: Market,
    weight: &IBig,
    capacity: Option<&IBig>,
) -> Bound {
    let forced = buying
        .end
        .clone()
        .max(selling.end.clone())
        .unwrap_or_default();
    if capacity.is_some_and(|capacity| *capacity < forced) {
        return Bound::Infinite;
    }
    let mut flow = IBig::ZERO;
    // The input's price, and the least cost of an output at which trade with it does not pay.
    let mut break_even = (&FREE, IBig::ZERO);
    while capacity.is_none_or(|capacity| flow < *capacity) {
        if !buying.make_room(&flow) || !selling.make_room(&flow) {
            break;
        }
        if break_even.0 != buying.price {
            break_even = (buying.price, -buying.price.div_euclid(weight));
        }
        if flow >= forced && *selling.price >= break_even.1 {
            break;
        }
        match buying.end.iter().chain(&selling.end).chain(capacity).min() {
            Some(end) => flow.clone_from(end),
            None => return Bound::None,
        }
    }
    if flow < forced {
        return Bound::Infinite;
    }
    Bound::Finite((buying.cost_of(&flow) + selling.cost_of(&flow) * weight).into())
}

#[cfg(test)]
mod tests {
    use rand::{RngExt, SeedableRng};
    use rand_chacha::ChaCha8Rng;

    use super::*;

    /// The cost of a total of `flow`, a unit at a time. A room of 3 stands for no limit.
    fn unit_by_unit(ports: &[[i32; 3]], flow: i32) -> Option<i32> {
        let forced: i32 = ports.iter().map(|[_, least, _]| least).sum();
        let units = ports
            .iter()
            .flat_map(|&[cost, _, room]| vec![cost; if room < 3 { room as usize } else { 99 }]);
        let units = Vec::from_iter(units);
        let chosen = units.get(..usize::try_from(flow - forced).ok()?)?;
        Some(
            chosen.iter().sum::<i32>()
                + ports
                    .iter()
                    .map(|[cost, least, _]| cost * least)
                    .sum::<i32>(),
        )
    }

    #[test]
    fn the_trade_is_the_best_of_every_total() {
        let random = &mut ChaCha8Rng::seed_from_u64(1);
        for _ in 0..3000 {
            let sides = [9, 3].map(|most| {
                let port = |_| {
                    [
                        random.random_range(-most..=most),
                        random.random_range(0..9) / 7,
                        random.random_range(0..4),
                    ]
                };
                let mut ports = [0; 3].map(port);
                ports.sort_unstable();
                ports
            });
            let (weight, capacity) = (random.random_range(1..4), random.random_range(0..12));
            let cost = |flow| {
                Some(unit_by_unit(&sides[0], flow)? + weight * unit_by_unit(&sides[1], flow)?)
            };
            let best = (0..=capacity).filter_map(cost).min();
            let port = |[cost, least, room]: [i32; 3]| Port {
                cost: cost.into(),
                least: least.into(),
                room: (room < 3).then(|| room.into()),
            };
            let ports = sides.map(|side| side.map(port));
            let [buying, selling] = ports.each_ref().map(|side| {
                let priced = side.iter().map(|port| (&port.cost, port));
                Market::new(priced.clone(), priced)
            });
            let found = cheapest(buying, selling, &weight.into(), Some(&capacity.into()));
            assert_eq!(
                found,
                best.map_or(Bound::Infinite, |cost| Bound::Finite(cost.into())),
                "{sides:?}"
            );
        }
    }
}
