//! A run is stored before the other methods have had their turn, so only the report can tell that one
//! of them refutes it.

use std::collections::HashMap;

use pooling::Method;

use crate::experiment::row::{Row, RunStatus};
use crate::experiment::verify::Claims;

/// The rows, with the status `wrong` and its reason on each that a more trusted method refutes.
/// poolbench checks its own flows and bounds, and its exact methods overrule the others.
pub fn marked(rows: &[Row]) -> Vec<Row> {
    let mut rows = rows.to_vec();
    let is_exact = |row: &Row| Method::named(&row.method).is_some_and(Method::is_exact);
    let is_built_in = |row: &Row| Method::named(&row.method).is_some();
    mark(&mut rows, is_exact);
    mark(&mut rows, is_built_in);
    rows
}

fn mark(rows: &mut [Row], is_trusted: impl Fn(&Row) -> bool) {
    let mut proved: HashMap<(String, String), Claims> = HashMap::new();
    // A file may have changed between the sweeps of a mixed folder.
    let instance = |row: &Row| (row.instance.clone(), row.instance_hash.clone());
    for row in rows.iter().filter(|row| is_trusted(row)) {
        proved.entry(instance(row)).or_default().add(row);
    }
    for row in rows.iter_mut().filter(|row| !is_trusted(row)) {
        let claims = proved.get(&instance(row));
        if let Some(reason) = claims.and_then(|claims| claims.refutation_of(row)) {
            row.status = RunStatus::Wrong;
            row.note = reason;
        }
    }
}
