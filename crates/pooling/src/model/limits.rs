//! Limits on what users can hand in. docs/formats.md lists them.

/// Of an instance or a graph.
pub const FILE_BYTES: u64 = 256 << 20;
pub(crate) const NUMBER_CHARS: usize = 128;
pub(crate) const SIGNIFICANT_DIGITS: usize = 38;
/// Non-zero magnitudes lie between 10^-EXPONENT and 10^(EXPONENT+1), so that products of three stay
/// finite.
pub(crate) const EXPONENT: i64 = 100;
/// The largest amount or cost in an answer, which must fit in a float.
pub(crate) const ANSWER: f64 = 1e300;

pub(crate) const INPUTS: usize = 2_000;
pub(crate) const POOLS: usize = 2_000;
pub(crate) const OUTPUTS: usize = 1_000_000;
pub(crate) const QUALITIES: usize = 1_000;
pub(crate) const OUTPUTS_TIMES_QUALITIES: usize = 10_000_000;
pub(crate) const ARCS: usize = 2_000_000;
/// Of a table.
pub const COLUMNS: usize = 16_384;
/// Of a workbook: twice as many as Excel allows a sheet.
#[cfg(feature = "workbooks")]
pub(crate) const ROWS: usize = 1 << 21;
/// The cells of a workbook that hold something, or all those of a transposed table.
pub(crate) const CELLS: u64 = 1 << 24;
/// Of one solve.
pub const THREADS: usize = 1_024;

pub(crate) fn check_shape(
    inputs: usize,
    pools: usize,
    outputs: usize,
    qualities: usize,
) -> Result<(), String> {
    for (what, count, limit) in [
        ("inputs (m)", inputs, INPUTS),
        ("pools", pools, POOLS),
        ("outputs (n)", outputs, OUTPUTS),
        ("qualities (q)", qualities, QUALITIES),
        (
            "outputs × qualities",
            outputs.saturating_mul(qualities),
            OUTPUTS_TIMES_QUALITIES,
        ),
    ] {
        if count > limit {
            return Err(format!("{count} {what} is past the limit of {limit}"));
        }
    }
    match (inputs, outputs) {
        (0, _) => Err("a network needs at least one input (m ≥ 1)".into()),
        (_, 0) => Err("a network needs at least one output (n ≥ 1)".into()),
        _ => Ok(()),
    }
}
