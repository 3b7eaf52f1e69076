//! Clp's dual simplex through its C interface, for the comparison in `engines.rs` alone.
#![allow(unsafe_code)]

use std::ffi::{c_double, c_int, c_uchar, c_void};

use clp_src as _;
use pooling::instruments::{Basis, BasisStatus, Packed, Program, Range};

unsafe extern "C" {
    fn Clp_newModel() -> *mut c_void;
    fn Clp_deleteModel(model: *mut c_void);
    fn Clp_setLogLevel(model: *mut c_void, level: c_int);
    fn Clp_scaling(model: *mut c_void, mode: c_int);
    fn Clp_loadProblem(
        model: *mut c_void,
        columns: c_int,
        rows: c_int,
        starts: *const c_int,
        indices: *const c_int,
        entries: *const c_double,
        lows: *const c_double,
        highs: *const c_double,
        costs: *const c_double,
        row_lows: *const c_double,
        row_highs: *const c_double,
    );
    fn Clp_copyinStatus(model: *mut c_void, statuses: *const c_uchar);
    fn Clp_dual(model: *mut c_void, values_pass: c_int) -> c_int;
    fn Clp_objectiveValue(model: *mut c_void) -> c_double;
}

const BASIC: c_uchar = 1;
const AT_UPPER: c_uchar = 2;
const AT_LOWER: c_uchar = 3;

pub struct Clp(*mut c_void);

impl Clp {
    pub fn new() -> Self {
        // SAFETY: the model is used only through this value, which frees it.
        unsafe {
            let model = Clp_newModel();
            Clp_setLogLevel(model, 0);
            // The programs are scaled already.
            Clp_scaling(model, 0);
            Self(model)
        }
    }

    /// A child's entries differ from its parent's, so the matrix is loaded each time, as ours is.
    pub fn solve(&mut self, program: &Program, start: &Basis) -> f64 {
        let columns = program.costs.len();
        let rows = program.row_ranges.len();
        let mut matrix = Packed::default();
        matrix.transpose(&program.rows, columns);
        let starts: Vec<c_int> = matrix.starts.iter().map(|&start| start as c_int).collect();
        let (indices, entries): (Vec<c_int>, Vec<f64>) = matrix
            .entries
            .iter()
            .map(|&(row, entry)| (row as c_int, entry))
            .unzip();
        let ends = |ranges: &[Range]| -> (Vec<f64>, Vec<f64>) {
            ranges
                .iter()
                .map(|range| (range.low.max(-1e30), range.high.min(1e30)))
                .unzip()
        };
        let (lows, highs) = ends(&program.ranges);
        let (row_lows, row_highs) = ends(&program.row_ranges);
        // Our slack is minus its row, so a row's two ends change places.
        let status = |variable: usize| match start.0.get(variable).map(|entry| entry.status) {
            None | Some(BasisStatus::Basic) => BASIC,
            Some(place) if (place == BasisStatus::AtLow) == (variable < columns) => AT_LOWER,
            Some(_) => AT_UPPER,
        };
        let statuses: Vec<c_uchar> = (0..columns + rows).map(status).collect();
        // SAFETY: each array has the length that Clp reads for these dimensions, and Clp copies
        // them.
        unsafe {
            Clp_loadProblem(
                self.0,
                columns as c_int,
                rows as c_int,
                starts.as_ptr(),
                indices.as_ptr(),
                entries.as_ptr(),
                lows.as_ptr(),
                highs.as_ptr(),
                program.costs.as_ptr(),
                row_lows.as_ptr(),
                row_highs.as_ptr(),
            );
            Clp_copyinStatus(self.0, statuses.as_ptr());
            Clp_dual(self.0, 0);
            Clp_objectiveValue(self.0)
        }
    }
}

impl Drop for Clp {
    fn drop(&mut self) {
        // SAFETY: the model came from `Clp_newModel`, and is not used again.
        unsafe { Clp_deleteModel(self.0) }
    }
}
