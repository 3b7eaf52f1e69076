//! Checks the trees of boxes that bound any network.
//!
//! A box keeps some quantities within walls. A wall's slack is never negative, and neither is the
//! product of two. So a cost, less any multiples of those, is a lower bound on that cost. What is
//! left is linear, and is least at an end of each unknown's range.

use std::collections::{BTreeMap, HashMap};
use std::rc::Rc;

use super::bound::Bound;
use super::branches::{Branches, no_record};
use super::fields::{number, pairs, position, without_leading_zeros};
use super::quantities::{Form, Quantities, Quantity, Unknown};
use crate::error::quoted;
use crate::model::{Network, Number, Rational, Side};

/// A quantity, and the side from which it is limited.
type Wall = (Quantity, Side);

/// The walls that differ from the instance's own, by their places in [`Boxes::places`].
type Levels = Vec<Option<Rc<Rational>>>;

#[derive(Clone)]
struct Node {
    levels: Levels,
    /// The latest split that the box lies strictly beyond: the wall that it has from that, and its level.
    beyond: Option<(Wall, Rational)>,
    tree: Rc<Objective>,
    /// No flow of the box costs less.
    bound: Bound,
}

/// What one tree bounds: the cost of all that flows from some inputs.
struct Objective {
    inputs: Vec<usize>,
    cost: Linear,
}

#[derive(Clone, Default)]
struct Linear {
    constant: Rational,
    slopes: HashMap<Unknown, Rational>,
}

impl Linear {
    fn add(&mut self, weight: &Rational, form: &Form) {
        for (unknown, coefficient) in form.iter().filter(|_| !weight.is_zero()) {
            let slope = self.slopes.entry(*unknown).or_default();
            match coefficient.is_one() {
                true => *slope += weight,
                false => *slope += weight * coefficient,
            }
        }
    }
}

/// A wall's slack is `sign × (quantity − level)`.
struct Slack {
    quantity: Quantity,
    form: Rc<Form>,
    sign: Rational,
    level: Rational,
}

pub(super) struct Boxes<'a> {
    quantities: Quantities<'a>,
    forms: HashMap<Quantity, Rc<Form>>,
    places: HashMap<Wall, usize>,
    branches: Branches<Node>,
    /// By the inputs of a tree: the least bound of its leaves so far.
    least: BTreeMap<Vec<usize>, Bound>,
}

impl<'a> Boxes<'a> {
    pub fn new(network: &'a Network) -> Self {
        Self {
            quantities: Quantities::new(network),
            forms: HashMap::new(),
            places: HashMap::new(),
            branches: Branches::new(Vec::new()),
            least: BTreeMap::new(),
        }
    }

    /// What one `leaf` or `empty` proves of the whole network, with no tree.
    pub fn root_bound(&mut self, word: &str, terms: &[&str]) -> Result<Bound, String> {
        let root = self.root((0..self.quantities.network.inputs.len()).collect());
        self.proved(&root, word != "empty", terms)
    }

    /// The trees' bounds add up, if each input is in one of them.
    pub fn bound(&self) -> Result<Bound, String> {
        self.branches.check_closed()?;
        let mut inputs: Vec<usize> = self.least.keys().flatten().copied().collect();
        inputs.sort_unstable();
        if !inputs
            .into_iter()
            .eq(0..self.quantities.network.inputs.len())
        {
            return Err("each input must be in exactly one tree of boxes".into());
        }
        Ok(self
            .least
            .values()
            .cloned()
            .fold(Bound::Finite(Rational::ZERO), Bound::plus))
    }

    pub fn read(&mut self, word: &str, rest: &[&str]) -> Result<(), String> {
        match word {
            "boxes" => return self.plant(rest),
            "blend" => return self.define(rest),
            _ => {}
        }
        let Some(mut node) = self.branches.take(word, rest)? else {
            return Ok(());
        };
        match (word, rest) {
            ("split", [wall, level]) => {
                let ((quantity, side), level) = (self.wall(wall)?, number(level)?);
                let mut second = node.clone();
                self.impose(&mut second, (quantity, side.opposite()), level.clone());
                second.beyond = Some(((quantity, side.opposite()), level.clone()));
                self.impose(&mut node, (quantity, side), level);
                self.branches.stack.push(second);
            }
            ("narrow", [wall, level, terms @ ..]) => {
                self.narrow(&mut node, wall, number(level)?, terms)?
            }
            ("shut", [amount, terms @ ..]) => self.shut(&mut node, amount, terms)?,
            ("bound", _) => node.bound = self.proved(&node, true, rest)?,
            ("leaf" | "empty", _) => {
                let bound = self.proved(&node, word == "leaf", rest)?;
                let least = self.least.entry(node.tree.inputs.clone());
                least.and_modify(|least| *least = bound.min(least.clone()));
                return Ok(());
            }
            _ => return Err(no_record(word)),
        }
        self.branches.stack.push(node);
        Ok(())
    }

    /// A later tree for the same inputs replaces an earlier one.
    fn plant(&mut self, inputs: &[&str]) -> Result<(), String> {
        let count = self.quantities.network.inputs.len();
        let inputs = inputs.iter().map(|field| position(field, count));
        let root = self.root(inputs.collect::<Result<_, _>>()?);
        self.least.insert(root.tree.inputs.clone(), Bound::Infinite);
        self.branches.stack.push(root);
        Ok(())
    }

    fn root(&self, inputs: Vec<usize>) -> Node {
        let mut cost = Linear::default();
        for &input in &inputs {
            cost.add(&Rational::ONE, &self.quantities.cost_of(input));
        }
        Node {
            levels: Levels::new(),
            beyond: None,
            tree: Rc::new(Objective { inputs, cost }),
            bound: Bound::None,
        }
    }

    fn define(&mut self, weights: &[&str]) -> Result<(), String> {
        let part = |(key, weight): (String, Rational)| match self.quantities.named(&key) {
            Some(Quantity::Part { input, pool }) => Ok((Unknown::Part { input, pool }, weight)),
            _ => Err(format!("{} is no part of a pool", quoted(&key))),
        };
        let parts = pairs(weights)?
            .into_iter()
            .map(part)
            .collect::<Result<_, _>>()?;
        self.quantities.add_blend(parts);
        Ok(())
    }

    fn wall(&self, key: &str) -> Result<Wall, String> {
        let (name, side) = match key.strip_prefix("least-") {
            Some(name) => (name, Side::Lower),
            None => (key, Side::Upper),
        };
        let quantity = self.quantities.named(&without_leading_zeros(name));
        Ok((quantity.ok_or_else(|| no_wall(key))?, side))
    }

    fn level(&self, node: &Node, wall: Wall) -> Option<Rational> {
        let moved = self
            .places
            .get(&wall)
            .and_then(|&place| node.levels.get(place)?.as_deref());
        moved
            .cloned()
            .or_else(|| self.quantities.level(wall.0, wall.1).map(Number::exact))
    }

    /// Keeps the tighter level.
    fn impose(&mut self, node: &mut Node, wall: Wall, level: Rational) {
        let is_looser = |old: Rational| (old < level) == (wall.1 == Side::Lower);
        if self.level(node, wall).is_none_or(is_looser) {
            let next = self.places.len();
            let place = *self.places.entry(wall).or_insert(next);
            node.levels.resize(node.levels.len().max(place + 1), None);
            node.levels[place] = Some(Rc::new(level));
        }
    }

    /// Moves a wall to `level`, if the `terms` prove that its slack there is never negative.
    fn narrow(
        &mut self,
        node: &mut Node,
        key: &str,
        level: Rational,
        terms: &[&str],
    ) -> Result<(), String> {
        let wall = self.wall(key)?;
        let slack = self.slack_at(wall, level);
        let mut sum = Linear {
            constant: -&slack.sign * &slack.level,
            ..Linear::default()
        };
        sum.add(&slack.sign, &slack.form);
        if self.lowest(node, sum, terms)? < Bound::Finite(Rational::ZERO) {
            return Err(format!(
                "the multipliers do not move the wall {} that far",
                quoted(key)
            ));
        }
        self.impose(node, wall, slack.level);
        Ok(())
    }

    /// An amount is zero if the `terms` prove that its product with a positive slack is not positive.
    fn shut(&mut self, node: &mut Node, key: &str, terms: &[&str]) -> Result<(), String> {
        let (wall, level) = node
            .beyond
            .clone()
            .ok_or("this box lies strictly beyond no split")?;
        let (quantity, Side::Upper) = self.wall(key)? else {
            return Err(no_record("shut"));
        };
        let strict = self.slack_at(wall, level);
        let amount = self.slack_at((quantity, Side::Lower), Rational::ZERO);
        let mut sum = Linear::default();
        self.subtract(&mut sum, Rational::ONE, strict, Some(amount), key)?;
        if self.lowest(node, sum, terms)? < Bound::Finite(Rational::ZERO) {
            return Err(format!("the multipliers do not shut {}", quoted(key)));
        }
        self.impose(node, (quantity, Side::Upper), Rational::ZERO);
        Ok(())
    }

    fn slack_at(&mut self, (quantity, side): Wall, level: Rational) -> Slack {
        let form = self.forms.entry(quantity);
        let form = form.or_insert_with(|| Rc::new(self.quantities.form(quantity)));
        Slack {
            quantity,
            form: form.clone(),
            sign: [Rational::ONE, Rational::NEG_ONE][side as usize].clone(),
            level,
        }
    }

    fn slack(&mut self, node: &Node, key: &str) -> Result<Slack, String> {
        let wall = self.wall(key)?;
        let level = self.level(node, wall).ok_or_else(|| no_wall(key))?;
        Ok(self.slack_at(wall, level))
    }

    /// The node's bound, raised by the `terms`. Without `with_cost`, they are meant to show a
    /// contradiction.
    fn proved(&mut self, node: &Node, with_cost: bool, terms: &[&str]) -> Result<Bound, String> {
        let sum = with_cost.then(|| node.tree.cost.clone());
        let least = self.lowest(node, sum.unwrap_or_default(), terms)?;
        Ok(least.proved(with_cost).max(node.bound.clone()))
    }

    /// Takes `multiplier` times `slack` from `sum`, or times its product with that of an `amount`.
    fn subtract(
        &self,
        sum: &mut Linear,
        multiplier: Rational,
        slack: Slack,
        amount: Option<Slack>,
        key: &str,
    ) -> Result<(), String> {
        let mut weight = -multiplier * slack.sign;
        if let Some(amount) = amount {
            // (a − α)(b − β) = ab − αb − β(a − α), whose last term is of the plain kind.
            weight *= amount.sign;
            let product = self.quantities.product(&slack.form, amount.quantity);
            let misfit = || {
                format!(
                    "{}: that is not a pool's blend times what leaves it",
                    quoted(key)
                )
            };
            sum.add(&weight, &product.ok_or_else(misfit)?);
            sum.add(&(-&weight * &slack.level), &amount.form);
            weight *= -amount.level;
        }
        sum.add(&weight, &slack.form);
        sum.constant -= weight * slack.level;
        Ok(())
    }

    /// A lower bound on `sum` over the node's flows.
    fn lowest(&mut self, node: &Node, mut sum: Linear, terms: &[&str]) -> Result<Bound, String> {
        for (key, multiplier) in pairs(terms)? {
            let (first, second) = key.split_once('*').unzip();
            let slack = self.slack(node, first.unwrap_or(&key))?;
            let amount = second.map(|name| self.slack(node, name)).transpose()?;
            self.subtract(&mut sum, multiplier, slack, amount, &key)?;
        }
        let mut lowest = sum.constant;
        for (unknown, slope) in sum.slopes.into_iter().filter(|(_, slope)| !slope.is_zero()) {
            let level = |quantity, side| self.level(node, (quantity, side));
            let end = match unknown {
                _ if slope < Rational::ZERO => {
                    let above = self.quantities.above(unknown).into_iter();
                    above.filter_map(|larger| level(larger, Side::Upper)).min()
                }
                Unknown::Part { input, pool } => level(Quantity::Part { input, pool }, Side::Lower),
                Unknown::Route { .. } => continue,
            };
            match end {
                Some(end) => lowest += slope * end,
                None => return Ok(Bound::None),
            }
        }
        Ok(Bound::Finite(lowest))
    }
}

fn no_wall(key: &str) -> String {
    format!("{} is no constraint of this instance or node", quoted(key))
}
