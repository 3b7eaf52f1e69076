//! The model's only constraint that is not linear.

/// `Σ weight × carrier = factor × amount`.
pub struct Product {
    pub carriers: Vec<(usize, f64)>,
    pub factor: usize,
    pub amount: usize,
}

impl Product {
    /// `carrier = factor × amount`.
    pub fn plain(carrier: usize, factor: usize, amount: usize) -> Self {
        Self {
            carriers: vec![(carrier, 1.0)],
            factor,
            amount,
        }
    }
}
