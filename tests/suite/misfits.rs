//! Networks in which some pools' blends cannot serve an output in any amounts, and no split of a range shows it.

use poolbench::internal::{Audit, Effort};
use poolbench::{Family, Hooks, Shape, Status, generate, solve_with};
use serde_json::json;

use crate::certificates::{both_accept, certified};
use crate::lp_counts::{assert_quick, assert_quick_from_any_row, assert_quick_with_bounds};
use crate::network_proofs::by_spatial;
use crate::planners::planned;
use crate::support::*;

/// Two pools fill vast capacities, and `j4` needs a minimum of 20 from them together.
const TWO_VAST_POOLS: &str = "kind,name,price,capacity,minimum,to,S,S min,S max,T,T min,T max
input,i0,10,1e9,,l0; l2,0.5,,,3,,
input,i1,5,1e9,,l0; l1; l2; j4,4,,,2.5,,
input,i2,10,100,,l0; l1; l2; j1,3,,,4,,
input,i3,16,1e9,,l1; l2,1,,,2.5,,
input,i4,5,1e9,,l0; l1; l2; j3,4,,,2.5,,
pool,l0,,1e9,,j2; j3; j4,,,,,,
pool,l1,,1e9,,j1; j3,,,,,,
pool,l2,,1e9,,j0; j1; j3; j4,,,,,,
output,j0,10,1e9,,,,0.5,0.5,,3,3
output,j1,20,1e9,,,,2.25,2.75,,,3.5
output,j2,20,1e9,,,,,4,,2.5,2.5
output,j3,6,200,,,,4,4.5,,2,2.5
output,j4,9,100,20,,,0.75,1.25,,2.75,2.75
";

/// `j3` takes a rounding more of `i2` than of `i0`, which has a minimum of all that there is of `i2`. So the pool
/// cannot serve it, whatever `i1` dilutes. Any tolerance serves it, and earns 1200.
#[test]
fn a_bypass_cannot_make_up_for_a_rounded_third() {
    let text = "kind,name,price,capacity,minimum,to,S,S min,S max,T,T min,T max
input,i0,8,200,50,l0,4,,,0.5,,
input,i1,10,,,l0; j3,4,,,2,,
input,i2,8,50,,l0; j1,3,,,2,,
pool,l0,,,,j0; j1; j2; j3,,,,,,
output,j0,20,50,50,,,,4.166666665666666,,1.000000001,1.5
output,j1,12,,,,,,3.6666666656666664,,1.500000001,1.500000001
output,j2,6,,,,,3,3.999999999,,0.75,1.25
output,j3,15,300,,,,3.6666666666666665,3.6666666666666665,,1.5,1.999999999
";
    assert_quick_from_any_row(text, -1050.0, 80);
}

/// In the plane of S and T, `j2` holds `l2` to one side of the line from `i2`, and `j1` needs it a hair on the
/// other. That leaves a profit of 1 on `j0` and `j2`, which take 11/18 of `i1`.
#[test]
fn two_outputs_want_a_pool_on_both_sides_of_a_slanted_line() {
    let text = "kind,name,price,capacity,minimum,to,S,S min,S max,T,T min,T max
input,i0,10,1e9,,l1; l2,1.5,,,1.5,,
input,i1,5,1e9,,l0; l2; j0,1,,,0.5,,
input,i2,5,1e9,,l0; l1; l2; j0,4,,,1.5,,
pool,l0,,50,,j0; j1; j3,,,,,,
pool,l1,,1e9,,j0; j2; j3,,,,,,
pool,l2,,1e9,,j1; j2; j3,,,,,,
output,j0,6,1e9,,,,2.1666666666666665,2.1666666666666665,,0.6666666676666667,1.6666666656666667
output,j1,20,1e9,,,,1.6666666676666666,2.1666666656666664,,1.1666666666666667,1.1666666666666667
output,j2,6,1e9,50,,,2.1666666666666665,2.1666666666666665,,0.6666666666666667,1.1666666656666667
output,j3,20,1e9,,,,,0.999999999,,,1.000000001
";
    assert_quick_with_bounds(text, &[("l1", "j2", 300)], -18e9 / 11.0, 80);
}

/// The one unit that `j3` needs decides the blend of `l1`, which carries 1e9. Splits of ranges take 900 LPs.
#[test]
fn a_faint_minimum_holds_a_vast_pool_behind_a_wall() {
    let text = "kind,name,price,capacity,minimum,to,S,S min,S max,T,T min,T max
input,i0,10,1e9,,l0; l1,2,,,0.5,,
input,i1,6,1e9,50,l0; j3,1,,,4,,
input,i2,6,50,50,l0; l1; j0,2,,,2,,
input,i3,8,1e9,,l0,2.5,,,1,,
input,i4,6,1e9,,l0; l1,4,,,0.5,,
pool,l0,,50,,j0; j1,,,,,,
pool,l1,,1e9,,j0; j2; j3,,,,,,
output,j0,9,1e9,,,,2.25,2.75,,,1.75
output,j1,12,1e9,,,,3.5,4,,,1
output,j2,15,1e9,,,,,4,,0.5,0.5
output,j3,15,1e9,1,,,1.75,2.25,,2.25,2.25
";
    assert_quick_with_bounds(text, &[("i1", "j3", 50)], -8_000_000_870.0, 200);
}

#[test]
fn a_faint_minimum_needs_one_of_two_pools() {
    let bounds = [
        ("l0", "j4", 200),
        ("l1", "j3", 300),
        ("l2", "j3", 200),
        ("i1", "j4", 50),
        ("i4", "j3", 50),
    ];
    assert_quick_with_bounds(TWO_VAST_POOLS, &bounds, -27_196_969_853.636, 60);
}

/// Many flows tie here, and splits of ranges take over 20,000 LPs.
#[test]
fn a_stall_among_ties_ends_at_a_misfit() {
    let text = "kind,name,price,capacity,minimum,to,S,S min,S max,T,T min,T max
input,i0,6,100,,l0; l1; j4,0.5,,,2.5,,
input,i1,12,1e20,,l0; l1,4,,,2.5,,
input,i2,5,1e20,,l0; l1; l2,4,,,1,,
pool,l0,,300,,j0; j1; j2,,,,,,
pool,l1,,1e20,,j2; j3,,,,,,
pool,l2,,1e20,,j1; j2; j3,,,,,,
output,j0,12,1e20,,,,,2.25,,2.5,3
output,j1,10,200,20,,,2.75,2.75,,2,2.5
output,j2,10,1e20,,,,1.75,2.75,,,2.5
output,j3,15,300,50,,,4,4,,1.75,1.75
output,j4,12,1e20,,,,4,4.5,,,3
";
    assert_quick(text, -7930.0 / 3.0, 40);
}

/// `j0` lies a hair off the line through `i0`, `i1` and `i2`, and no one pool is at fault. A tolerance earns 0.24 more.
#[test]
fn two_pools_together_miss_an_output_by_a_hair() {
    let text = "kind,name,price,capacity,minimum,to,S,S min,S max,T,T min,T max
input,i0,10,100,,l0,2,,,2.5,,
input,i1,10,,,l0; l1,1.5,,,3,,
input,i2,16,,,l0; l1,3,,,1.5,,
input,i3,16,,,l0; l1,2.5,,,1.5,,
input,i4,6,,,l0,4,,,2,,
pool,l0,,,,j0; j1,,,,,,
pool,l1,,,,j0; j1,,,,,,
output,j0,20,300,,,,1.749999999,1.749999999,,2.749999999,2.749999999
output,j1,6,,20,,,2.3333333323333334,2.3333333333333335,,2.166666666666667,2.166666666666667
";
    assert_quick(text, -8380.0 / 3.0, 300);
}

/// One pool can be only a hair beyond its wall. If the other's wall lies as near, that pool gets behind it by a trace,
/// and the search ends on a flow that needs the tolerance, at −745.
#[test]
fn a_hair_in_one_pool_leaves_the_wall_of_the_other_far() {
    let text = "kind,name,price,capacity,minimum,to,S,S min,S max,T,T min,T max,V,V min,V max
input,i0,6,1e6,,l0; j0; j2,0.5,,,2,,,2,,
input,i1,6,1e6,,l0; l1,2,,,4,,,1,,
input,i2,10,1e6,,l0; l1,1.5,,,1.5,,,0.5,,
pool,l0,,50,,j0; j1; j2; j3,,,,,,,,,
pool,l1,,300,,j0; j1; j2; j3,,,,,,,,,
output,j0,12,1e6,,,,0.499999999,0.499999999,,1.500000001,2,,2,2.499999999
output,j1,5,1e6,20,,,1.25,1.75,,2.75,2.750000001,,,1.25
output,j2,9,1e6,,,,1.749999999,2.25,,2.749999999,2.749999999,,0.749999999,1.25
output,j3,12,1e6,,,,,1.25,,,2.999999999,,1.000000001,2
";
    assert_quick_with_bounds(text, &[("l1", "j0", 300)], -1735.0 / 3.0, 400);
}

/// With every wall a hair from its blend, this takes over 600 LPs.
#[test]
fn far_walls_end_a_search_among_hairs_early() {
    let text = "kind,name,price,capacity,minimum,to,S,S min,S max,T,T min,T max,V,V min,V max
input,i0,10,1e20,10,l0; l1,4,,,3,,,2.5,,
input,i1,10,1e20,,l0; j0; j4,4,,,2.5,,,4,,
input,i2,6,100,1,l0; l1; j0; j1,4,,,3,,,4,,
input,i3,6,1e20,,l1; j0; j3,1.5,,,1,,,2,,
pool,l0,,200,,j0; j1; j3,,,,,,,,,
pool,l1,,50,,j0; j1; j2; j3,,,,,,,,,
output,j0,20,1e20,,,,,3.6666666676666666,,,2.1666666676666666,,2.8333333333333335,3.8333333323333334
output,j1,20,300,,,,,4,,2.999999999,2.999999999,,,2.499999999
output,j2,9,1e20,20,,,3.5,4,,,2.8333333333333335,,3.499999999,3.500000001
output,j3,5,1e20,10,,,,4,,2.8333333343333336,3.3333333333333335,,3.5,4
output,j4,20,200,,,,,4,,1.999999999,2.500000001,,4,4
";
    let bounds = [("l0", "j0", 200), ("i1", "j0", 50)];
    assert_quick_with_bounds(text, &bounds, -8447.6, 100);
}

/// Splits at one hair's misfit after another take thousands of LPs, while a range is plainly too wide.
#[test]
fn a_plain_error_comes_before_the_misfit_of_a_hair() {
    let text = "kind,name,price,capacity,minimum,to,S,S min,S max,T,T min,T max,V,V min,V max
input,i0,6,1e20,,l1,2.5,,,0.5,,,2,,
input,i1,6,1e20,,l1; j2,2.5,,,2,,,1,,
input,i2,10,1e20,,l0; l1,1.5,,,1.5,,,1.5,,
input,i3,8,1e20,,l0; l1,1,,,0.5,,,2,,
pool,l0,,1e20,,j0; j1; j2,,,,,,,,,
pool,l1,,1e20,,j0; j2,,,,,,,,,
output,j0,20,1e20,,,,2.1666666656666664,2.1666666656666664,,1.3333333343333333,1.3333333343333333,,,1.5
output,j1,15,300,,,,,2.1666666666666665,,0.8333333333333333,1.3333333323333332,,,1.500000001
output,j2,20,1e20,50,,,1.75,2.250000001,,1.249999999,1.25,,,1.500000001
";
    assert_quick_from_any_row(text, -7.9e21 / 3.0, 1500);
}

/// The inputs of `l0` lie on a line, so that its slanted walls are parallel. A checker that put a tighter one in
/// place of a looser would prove only −307.34.
#[test]
fn parallel_slanted_walls_pass_the_checkers() {
    let text = "kind,name,price,capacity,minimum,to,S,S min,S max,T,T min,T max
input,i0,8,50,,l1; j2,2.5,,,1,,
input,i1,5,,,l0; l1,3,,,2.5,,
input,i2,16,,,l0; l1,2,,,2,,
input,i3,12,,,l0,1,,,1.5,,
input,i4,10,,,l1; j2,2.5,,,0.5,,
pool,l0,,100,,j0; j1; j3; j4,,,,,,
pool,l1,,,,j0; j1; j3; j4,,,,,,
output,j0,10,,10,,,2.3333333323333334,2.3333333323333334,,1.1666666656666667,1.1666666656666667
output,j1,12,,,,,,1.750000001,,,1.25
output,j2,10,200,,,,2.75,2.75,,1.750000001,2.249999999
output,j3,9,,20,,,2,2,,1.500000001,2.000000001
output,j4,6,,,,,1.8333333343333336,2.3333333343333336,,1.1666666656666667,1.1666666656666667
";
    assert_quick(text, -3685.0 / 12.0, 500);
}

#[test]
fn slanted_walls_are_numbered_alike_on_any_threads_and_pass_both_checkers() {
    let network = sheet(TWO_VAST_POOLS);
    let [proof, on_several] =
        [1, 5].map(|threads| certified(&network, by_spatial().threads(threads)).1);
    assert!(proof == on_several);
    let (_, tree) = proof.split_once("\nresume").unwrap();
    assert!(tree.contains("\nblend "), "{proof}");
    assert!(both_accept(&network, &proof));
}

/// The known flow comes from a tree without misfits. The audit follows it through one in which every split counts
/// as a stall, so that misfits are looked for in every box.
#[test]
fn no_misfit_excludes_the_optimum() {
    let eager = Effort {
        least_split_gain: f64::INFINITY,
        trials_per_stall: 1,
        ..Effort::USUAL
    };
    let without = Effort {
        misfits: false,
        ..eager.clone()
    };
    let networks = (0..100).flat_map(|seed| {
        let shape = Shape::new(4, 4, 2).pools(2).two_sided(seed % 2 == 0);
        [
            generate(Family::Multipool, shape, seed).unwrap(),
            generate(Family::Layered, Shape::new(4, 3, 2).pools(4), seed).unwrap(),
            from_value(&planned(2, seed, &json!(1e9))),
        ]
    });
    let mut changed = 0;
    for network in networks {
        let known = solve_with(&network, by_spatial(), Hooks::default().effort(&without)).unwrap();
        if known.status != Status::Optimal {
            continue;
        }
        let audit = Audit::new(&network, &known.flows, cost(&known));
        let hooks = Hooks::default().audit(&audit).effort(&eager);
        let found = solve_with(&network, by_spatial(), hooks);
        let found = found.unwrap_or_else(|error| panic!("{error}\n{}", network.to_json()));
        assert!(close(cost(&found), cost(&known), 2e-6), "{found:?}");
        changed += usize::from(found.lps != known.lps);
    }
    assert!(changed >= 25, "misfits changed only {changed} trees");
}
