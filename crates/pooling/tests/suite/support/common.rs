//! What the tests of the command need too.

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

pub const GLASS: &str = include_str!("../../../../../examples/glass.csv");

/// Haverly's first example, whose optimum is a profit of 400.
pub const HAVERLY_TANK: &str = "kind,name,price,capacity,tank,sulfur,sulfur max
input,A,6,,T,3,
input,B,16,,T,1,
input,C,10,,X; Y,2,
output,X,9,100,,,2.5
output,Y,15,200,,,1.5
";

/// Its optimum is 600 t at a third from the north.
pub const ORE: &str = "kind,name,price,capacity,Fe,Fe min\ninput,North,40,500,58,\ninput,South,70,500,64,\noutput,Ship,90,600,,62\n";

/// Seeded, so that a failure repeats. PROPTEST_CASES raises the count.
pub fn cases(cases: u32) -> Config {
    Config {
        cases,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        max_shrink_iters: 20,
        ..Config::default()
    }
}

pub fn close(a: f64, b: f64, tolerance: f64) -> bool {
    a == b || (a - b).abs() <= tolerance * a.abs().max(b.abs()).clamp(1.0, f64::MAX)
}

pub type Edit = (prop::sample::Index, usize, &'static str);

pub fn edits() -> impl Strategy<Value = Vec<Edit>> {
    let pieces = &[
        "",
        "",
        "0",
        "7",
        "-",
        ",",
        ";",
        ".",
        "\"",
        "\n",
        "e99",
        "e-99",
        "99999999999999999999",
        "é",
        "[",
        "}",
        "null",
        "=",
        " ",
    ];
    prop::collection::vec(
        (
            any::<prop::sample::Index>(),
            0..4usize,
            prop::sample::select(&pieces[..]),
        ),
        1..4,
    )
}

pub fn mutated(text: &str, edits: &[Edit]) -> Vec<u8> {
    let mut bytes = text.as_bytes().to_vec();
    for (place, removed, inserted) in edits {
        let start = place.index(bytes.len());
        bytes.splice(start..bytes.len().min(start + removed), inserted.bytes());
    }
    bytes
}
