//! Both walks against a count that shares none of its geometry: one rational LP per choice of slabs.

use std::collections::HashSet;

use proptest::prelude::*;

use super::*;
use crate::generate::{Family, Shape, generate};
use crate::lp::exact::{self, Exact, Row};
use crate::model::{Network, Number, Rational, Side};

/// Whether some blend lies in `slabs`: the strict walls must leave a positive margin, which is variable m.
fn is_cell(pool: &OnePool, slabs: &[usize]) -> bool {
    let m = pool.inputs.len();
    let total = |sign: i8| Row {
        terms: (0..m).map(|i| (i, sign.into())).collect(),
        rhs: sign.into(),
    };
    let mut rows = vec![
        total(1),
        total(-1),
        Row {
            terms: vec![(m, Rational::ONE)],
            rhs: Rational::ONE,
        },
    ];
    for (k, &slab) in slabs.iter().enumerate() {
        for (cut, &(value, side)) in pool.slabs.cuts[k]
            .iter()
            .enumerate()
            .filter(|(cut, _)| *cut == slab || cut + 1 == slab)
        {
            let (below, sign) = (
                slab <= cut,
                Rational::from(if slab <= cut { 1 } else { -1 }),
            );
            let strict = below == (side == Side::Lower);
            let entries = pool
                .quality(k)
                .map(|own| (own.exact() - value.exact()) * &sign)
                .chain([u8::from(strict).into()]);
            rows.push(Row {
                terms: exact::terms(entries.enumerate()),
                rhs: Rational::ZERO,
            });
        }
    }
    let cost: Vec<Rational> = (0..=m).map(|v| -Rational::from(u8::from(v == m))).collect();
    matches!(exact::minimise(&cost, rows, &vec![0.0; m + 1], Deadline::default()), Ok(Exact::Optimal(point)) if !point[m].is_zero())
}

fn assert_counts_match(network: &Network) {
    let pool = OnePool::new(network).unwrap();
    let mut cells = vec![Vec::new()];
    for cuts in &pool.slabs.cuts {
        let extended = cells
            .iter()
            .flat_map(|cell| (0..=cuts.len()).map(move |slab| [&cell[..], &[slab]].concat()));
        cells = extended.filter(|cell| is_cell(&pool, cell)).collect();
    }
    let accepts = |j: usize, k: usize, slab: usize| {
        pool.slabs.accepted_run(j, k).0 <= slab && slab <= pool.slabs.accepted_run(j, k).1
    };
    let served = |cell: &Vec<usize>| {
        (0..pool.outputs.len())
            .filter(|&j| {
                cell.iter()
                    .enumerate()
                    .all(|(k, &slab)| accepts(j, k, slab))
            })
            .fold(0, |set, j| set | 1 << j)
    };
    assert_eq!(
        both_walks(&pool),
        (cells.len() as u64, cells.iter().map(served).collect())
    );
}

/// The cells and output sets, on which the two walks must agree.
fn both_walks(pool: &OnePool) -> (u64, HashSet<u64>) {
    let never = Deadline::default();
    let (geometry, acceptance) = (
        Geometry::new(pool, never).unwrap(),
        Acceptance::new(&pool.slabs, never).unwrap(),
    );
    let [by_vertices, by_lps] = [
        Some(Hull::new(&geometry, 2000, never).unwrap().unwrap()),
        None,
    ]
    .map(|hull| {
        let found = walk(&geometry, hull.as_ref(), &acceptance, never).unwrap();
        (
            found.count,
            found.output_sets.iter().map(|set| set[0]).collect(),
        )
    });
    assert_eq!(by_vertices, by_lps);
    by_lps
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 60, rng_seed: proptest::test_runner::RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn degenerate_counts_are_exact(m in 1..8usize, n in 1..5usize, q in 0..4usize, two_sided: bool, seed: u64) {
        assert_counts_match(&generate(Family::Lattice, Shape::new(m, n, q).two_sided(two_sided), seed).unwrap());
    }

    #[test]
    fn the_walks_agree_on_larger_instances(family in 0..3usize, m in 2..12usize, n in 1..5usize, q in 2..6usize, seed: u64) {
        let family = [Family::Anchored, Family::Uniform, Family::Tight][family];
        let shape = Shape::new(m, n, q).two_sided(family != Family::Tight && seed.is_multiple_of(2));
        both_walks(&OnePool::new(&generate(family, shape, seed).unwrap()).unwrap());
    }

    /// Differences far below a float's precision split and join cells, and force the rational fallback.
    #[test]
    fn hairline_differences_count(m in 2..6usize, n in 1..4usize, q in 1..4usize, seed: u64) {
        let mut network = generate(Family::Lattice, Shape::new(m, n, q).two_sided(true), seed).unwrap();
        let limits = network.outputs.iter_mut().flat_map(|output| &mut output.limits).map(|limit| &mut limit.value);
        for (index, value) in network.inputs.iter_mut().flat_map(|input| &mut input.quality).chain(limits).enumerate() {
            let nudge = [0, 0, 1, -1][(seed >> (2 * index % 64) & 3) as usize];
            *value = value.checked_add(Number::scaled(nudge, if index % 2 == 0 { -22 } else { -10 - (seed % 7) as i32 })).unwrap();
        }
        assert_counts_match(&network);
    }
}

#[test]
fn generic_counts_with_many_inputs_are_exact() {
    for seed in 0..3 {
        assert_counts_match(
            &generate(Family::Anchored, Shape::new(14, 3, 3).two_sided(true), seed).unwrap(),
        );
    }
}
