//! Writing certificates, checking them twice, and damaging them.

use poolbench_pooling::{Hooks, Network, Options, Solution, Status, solve_with, verify};
use proptest::prelude::*;
use proptest::sample::{Index, select};

use super::python::python_accepts;

pub fn certified(network: &Network, options: Options) -> (Solution, String) {
    let mut proof = Vec::new();
    let solution = solve_with(network, options, Hooks::default().certificate(&mut proof)).unwrap();
    (solution, String::from_utf8(proof).unwrap())
}

/// Whether the proof holds. Where there is a Python, its checker must say the same.
#[track_caller]
pub fn both_accept(network: &Network, proof: &str) -> bool {
    let accepted = verify(network, proof.as_bytes());
    let instance = network.to_json();
    assert_ne!(
        python_accepts(&instance, proof, &[]),
        Some(accepted.is_err()),
        "Python differs from {accepted:?}\n{proof}\n{instance}"
    );
    accepted.is_ok()
}

/// Solves, and requires that the proof settles the network as the solution says.
#[track_caller]
pub fn settled(network: &Network, options: Options) -> (Solution, String) {
    let (solution, proof) = certified(network, options);
    let json = network.to_json();
    let proved =
        verify(network, proof.as_bytes()).unwrap_or_else(|error| panic!("{error}\n{json}"));
    assert_eq!(
        proved.answer,
        Some(&solution.status.to_string()[..]),
        "{json}"
    );
    if solution.status == Status::Optimal {
        assert!(
            solution.exact && proved.objective_exact == solution.objective_exact,
            "{json}"
        );
    }
    (solution, proof)
}

type FieldEdit = (Index, Index, usize, &'static str);

/// Edits whole fields and the characters in them, so that many results are still grammatical.
pub fn field_edits() -> impl Strategy<Value = Vec<FieldEdit>> {
    let pieces = select(
        &[
            "", "0", "1", "2", "/3", "e1", ".", "+", "-", ":1", " 1", "\t", "\nleaf", "\nempty",
            "*", ",", "least-",
        ][..],
    );
    prop::collection::vec((any::<Index>(), any::<Index>(), 0..5usize, pieces), 1..3)
}

pub fn with_edits(proof: &str, edits: Vec<FieldEdit>) -> String {
    let mut fields: Vec<String> = proof
        .split_inclusive([' ', '\n'])
        .map(String::from)
        .collect();
    for (first, second, kind, piece) in edits {
        // The header's three fields stay.
        let [at, other] = [first, second].map(|place| 3 + place.index(fields.len() - 3));
        let inside = second.index(fields[at].len().max(1));
        match kind {
            0 => fields.swap(at, other),
            1 => fields[at] = fields[other].clone(),
            2 => fields[at].clear(),
            _ => fields[at].insert_str(inside, piece),
        }
    }
    fields.concat()
}
