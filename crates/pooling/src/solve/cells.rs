//! The counts of an arrangement, beside their bounds.

use serde::{Serialize, Serializer};
use serde_json::value::RawValue;

use crate::arrangement::{Arrangement, bound};
use crate::view::OnePool;

/// The size of a one-pool instance's arrangement. It serializes to what `poolbench cells --json`
/// prints.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct CellCount {
    /// The regions of the simplex whose blends satisfy exactly the same limits. `None` at the time
    /// limit.
    pub cells: Option<u64>,
    /// The distinct sets of outputs that a blend can serve, the empty set included. `None` at the
    /// time limit.
    pub output_sets: Option<u64>,
    /// Lemma 3's bound, in decimal digits because it soon passes 64 bits.
    #[serde(serialize_with = "whole_number")]
    pub cell_bound: String,
    /// The bound that counts each quality's distinct limits.
    #[serde(serialize_with = "whole_number")]
    pub sharper_bound: String,
    /// Everything but reading and printing.
    pub seconds: f64,
}

impl CellCount {
    /// Leaves `seconds` to the caller, who holds the clock.
    pub(super) fn untimed(pool: &OnePool, found: Option<&Arrangement>) -> Self {
        Self {
            cells: found.map(Arrangement::cells),
            output_sets: found.map(|found| found.output_sets() as u64),
            cell_bound: bound::lemma_3(pool).to_string(),
            sharper_bound: bound::sharper(pool).to_string(),
            seconds: 0.0,
        }
    }
}

/// Decimal digits as a JSON number of any length.
fn whole_number<S: Serializer>(digits: &str, serializer: S) -> Result<S::Ok, S::Error> {
    match digits.parse() {
        Ok(small) => serializer.serialize_u64(small),
        Err(_) => RawValue::from_string(digits.into())
            .map_err(serde::ser::Error::custom)?
            .serialize(serializer),
    }
}

pub(super) fn optional_whole_number<S: Serializer>(
    digits: &Option<String>,
    serializer: S,
) -> Result<S::Ok, S::Error> {
    match digits {
        Some(digits) => whole_number(digits, serializer),
        None => serializer.serialize_none(),
    }
}
