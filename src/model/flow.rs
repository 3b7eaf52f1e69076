//! Amounts on a network's arcs.

use super::{Network, Rational};

/// One amount per arc, in the order of the network's arc lists.
#[derive(Clone, Debug, PartialEq)]
pub struct Flow {
    pub feeds: Vec<Rational>,
    pub deliveries: Vec<Rational>,
    pub bypasses: Vec<Rational>,
}

impl Flow {
    pub fn zero(network: &Network) -> Self {
        Self {
            feeds: vec![Rational::ZERO; network.feeds.len()],
            deliveries: vec![Rational::ZERO; network.deliveries.len()],
            bypasses: vec![Rational::ZERO; network.bypasses.len()],
        }
    }

    pub fn amounts_mut(&mut self) -> impl Iterator<Item = &mut Rational> {
        self.feeds
            .iter_mut()
            .chain(&mut self.deliveries)
            .chain(&mut self.bypasses)
    }

    /// In the order of [`Network::arc_names`].
    pub fn amounts(&self) -> impl Iterator<Item = &Rational> {
        self.feeds
            .iter()
            .chain(&self.deliveries)
            .chain(&self.bypasses)
    }
}
