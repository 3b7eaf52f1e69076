//! A simplex basis, kept between solves as a warm start.

/// Where a variable stands in a basis.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Place {
    /// Its value follows from the rows.
    Basic,
    /// Non-basic, at the low end of its range.
    AtLow,
    /// Non-basic, at the high end.
    AtHigh,
}

/// A variable's part in a basis.
#[derive(Clone, Copy, Debug)]
pub struct Role {
    pub place: Place,
    /// Its steepest-edge weight while it is basic.
    pub(super) weight: f32,
}

/// A role for each variable, then for each row's slack. Missing rows are taken as basic, so the
/// default is a cold start. It need not be regular, nor even have the right number of basic
/// variables.
#[derive(Clone, Debug, Default)]
pub struct Basis(pub Vec<Role>);

impl Role {
    pub const BASIC: Self = Self {
        place: Place::Basic,
        weight: 1.0,
    };
    pub const AT_LOW: Self = Self {
        place: Place::AtLow,
        weight: 1.0,
    };
}
