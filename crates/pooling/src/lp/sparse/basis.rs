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

impl Basis {
    /// Drops some of the last `rows` from both lists. `keep` is told a row's position among them,
    /// and whether its slack is basic.
    pub(crate) fn retain_rows<T>(
        &mut self,
        rows: &mut Vec<T>,
        mut keep: impl FnMut(usize, &mut T, bool) -> bool,
    ) {
        let entries = self.0.split_off(self.0.len() - rows.len());
        let mut index = 0;
        rows.retain_mut(|row| {
            let entry = entries[index];
            let is_kept = keep(index, row, entry.status == BasisStatus::Basic);
            self.0.extend(is_kept.then_some(entry));
            index += 1;
            is_kept
        });
    }
}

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
