//! An instance in another form: LP files for general solvers, or the other instance format.

mod big_m;
mod lp_file;
mod milp;
mod p;
mod pq;
mod unit;

use crate::error::{Error, Result};
use crate::formats::sheet;
use crate::model::Network;

/// What [`export`] writes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "clap", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Format {
    /// LP file: the P-formulation, with pool qualities as variables
    P,
    /// LP file: the PQ-formulation, with input shares and route flows
    Pq,
    /// LP file: one pool as a MILP, with a binary per output
    Milp,
    /// Instance JSON
    Json,
    /// The spreadsheet format
    Csv,
}

/// The text of `network` in `format`.
pub fn export(network: &Network, format: Format) -> Result<String, Error> {
    let refused = |what: &'static str| {
        move |why: String| Error::NotApplicable(format!("cannot write {what}: {why}"))
    };
    match format {
        Format::P => Ok(p::write(network)),
        Format::Pq => pq::write(network),
        Format::Milp => milp::write(network).map_err(refused("the MILP")),
        Format::Json => Ok(network.to_json()),
        Format::Csv => sheet::write::write(network).map_err(refused("a sheet")),
    }
}
