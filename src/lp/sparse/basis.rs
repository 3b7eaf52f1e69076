//! A simplex basis, kept between solves as a warm start.

/// Where a variable stands in a basis.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum BasisStatus {
    /// Its value follows from the rows.
    Basic,
    /// Non-basic, at the low end of its range.
    AtLow,
    /// Non-basic, at the high end.
    AtHigh,
}

/// A variable's part in a basis.
#[derive(Clone, Copy, Debug)]
pub struct BasisEntry {
    pub status: BasisStatus,
    /// Its steepest-edge weight while it is basic.
    pub(super) weight: f32,
}

/// An entry for each variable, then for each row's slack. Missing rows are taken as basic, so the
/// default is a cold start. It need not be regular, nor even have the right number of basic
/// variables.
#[derive(Clone, Debug, Default)]
pub struct Basis(pub Vec<BasisEntry>);

impl BasisEntry {
    pub const BASIC: Self = Self {
        status: BasisStatus::Basic,
        weight: 1.0,
    };
    pub const AT_LOW: Self = Self {
        status: BasisStatus::AtLow,
        weight: 1.0,
    };
}
