//! DIMACS graphs.

use poolbench_pooling::{Family, Method};
use proptest::prelude::*;

use crate::support::*;

const BINARY_CYCLE: &[u8] = b"11\np edge 5 5\n\x00\x80\x40\x20\x90";

#[test]
fn the_five_cycle_loads_in_every_spelling_and_not_cut_short() {
    let edges = "e 1 2\ne 2 3\ne 3 4\ne 4 5\ne 5 1\n";
    let read = |bytes: &[u8]| read_graph(bytes, Family::Mis);
    let expected = read(format!("p edge 5 5\n{edges}").as_bytes())
        .unwrap()
        .network;
    for (bytes, warning) in [
        (
            format!("p edge 5 5\nd 2 L2\nv 0.5 1\nx MINLENGTH 1\n{edges}").into_bytes(),
            "",
        ),
        (
            format!("p edge 5 10\n{edges}").into_bytes(),
            "count each twice",
        ),
        (
            format!("p edge 5 6\n{edges}e 2 2").into_bytes(),
            "self-loops are dropped",
        ),
        (
            format!("p edge 5 5\nn 1 1\nn 2 1.0\n{edges}").into_bytes(),
            "",
        ),
        (
            format!("p edge 5 5\nn 1 7\n{edges}").into_bytes(),
            "weights differ",
        ),
        (BINARY_CYCLE.to_vec(), ""),
    ] {
        let reading = read(&bytes).unwrap();
        let errors = reading.warnings.concat();
        assert!(
            reading.network == expected
                && errors.contains(warning)
                && errors.is_empty() == warning.is_empty(),
            "{errors}"
        );
    }
    for cut in [
        &BINARY_CYCLE[..BINARY_CYCLE.len() - 1],
        &BINARY_CYCLE[..8],
        b"p edge 3 6\ne 1 2\ne 1 3\ne 2 1",
        b"p edge 5 5\ne 1 2\ne 2 3",
    ] {
        assert_refused(read(cut), "cut short");
    }
}

#[test]
fn mis_reads_known_graphs() {
    let cycle = (1..=7).fold("p edge 7 7\r\n".to_owned(), |text, v| {
        format!("{text} e {v}\t{}\r\n", v % 7 + 1)
    });
    for (graph, alpha) in [
        (include_str!("../../../../../examples/petersen.col"), 4.0),
        (&cycle, 3.0),
        ("p edge 5 0", 5.0),
    ] {
        let network = read_graph(graph.as_bytes(), Family::Mis).unwrap().network;
        assert_eq!(solved(&network, Method::Naive).objective, Some(-alpha));
    }
    for (graph, message) in [
        ("p edge 3 3\ne 1 2", "cut short"),
        ("p edge 3 1\ne 1 4", "line 2: vertex 4"),
        ("p edge 99999999 0", "limits"),
    ] {
        assert_refused(read_graph(graph.as_bytes(), Family::Mis), message);
    }
}

proptest! {
    #![proptest_config(cases(100))]

    #[test]
    fn a_damaged_binary_graph_is_read_or_refused_by_name(place: prop::sample::Index, byte: u8) {
        let mut bytes = BINARY_CYCLE.to_vec();
        *place.get_mut(&mut bytes) = byte;
        if let Err(error) = read_graph(&bytes, Family::Mis) {
            prop_assert!(error.starts_with("file: "), "{error}");
        }
    }
}
