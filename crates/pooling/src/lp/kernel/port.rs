//! Inputs and outputs in floating point, and what outputs earn together.

#[derive(Clone, Copy, Debug)]
pub struct FloatPort {
    /// In units of the kernel's price unit.
    pub price: f64,
    pub minimum: f64,
    pub capacity: f64,
    pub share: f64,
}

/// Some outputs, filled to the brim.
#[derive(Clone, Copy, Debug, Default)]
pub struct Sums {
    pub flow: f64,
    pub earned: f64,
    /// Of the terms in `earned`.
    pub size: f64,
}

impl Sums {
    /// Every output's minimum flow.
    pub fn of_minimums(outputs: &[FloatPort]) -> Self {
        let required = outputs.iter().filter(|terms| terms.minimum > 0.0);
        required.fold(Self::default(), |sums, terms| {
            let earned = terms.price * terms.minimum;
            sums.plus(Self {
                flow: terms.minimum,
                earned,
                size: earned.abs(),
            })
        })
    }

    /// What an output takes beyond its minimum.
    #[inline]
    pub fn of(terms: &FloatPort) -> Self {
        let flow = terms.capacity - terms.minimum;
        Self {
            flow,
            earned: terms.price * flow,
            size: terms.price.abs() * terms.capacity,
        }
    }

    #[inline]
    pub fn plus(self, other: Self) -> Self {
        Self {
            flow: self.flow + other.flow,
            earned: self.earned + other.earned,
            size: self.size + other.size,
        }
    }
}
