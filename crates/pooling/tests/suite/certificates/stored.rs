//! What a release wrote.

use std::fs;
use std::path::Path;

use poolbench_pooling::Network;

use crate::support::proofs::both_accept;

#[test]
fn certificates_of_6fe49c8_still_pass_both_checkers() {
    for kind in ["tree", "routes"] {
        let path = Path::new("../../tests/released/6fe49c8").join(kind);
        let network = Network::read(path.with_extension("json")).unwrap();
        let proof = fs::read_to_string(path.with_extension("proof")).unwrap();
        assert!(both_accept(&network, &proof), "{kind}");
    }
}
