//! Networks whose limits are a hair, 1e-9, off an input's quality or off each other. Floats cannot see that.

use serde_json::json;

use crate::lp_counts::{assert_quick, assert_quick_from_any_row};
use crate::planners::spatial;
use crate::support::*;

/// The pool serves `j1` or `j3`, never both. `j1` takes 200 at a profit of 7.000000004. Splits in floats alone
/// take over 18,000 LPs.
#[test]
fn limits_a_hair_apart_are_split_in_rationals() {
    let text = "kind,name,price,capacity,minimum,to,S,S min,S max
input,i0,6,200,,l0; j0; j2,0.5,,
input,i2,10,300,10,,1.5,,
pool,l0,,1000000,,j1; j3,,,
output,j0,12,200,,,,1,2
output,j1,15,200,,,,0.999999999,0.999999999
output,j2,9,100,,,,1.1666666656666667,1.1666666676666668
output,j3,12,300,,,,1,1.000000001
";
    assert_quick_from_any_row(text, -1400.0000008, 150);
}

/// `j1` needs `i0` with a trace of something else, which no step from a flow without it adds. The tree takes
/// over 80 LPs to find that.
#[test]
fn a_descent_that_misses_by_a_hair_is_mended() {
    let text = "kind,name,price,capacity,minimum,to,S,S min,S max,T,T min,T max,V,V min,V max
input,i0,8,1000000000,,,4,,,2,,,2,,
direct,i1,12,1000000000,,j1,0.5,,,3,,,4,,
input,i2,16,300,,,2.5,,,4,,,1.5,,
input,i3,16,300,,,3,,,0.5,,,0.5,,
input,i4,5,1000000000,,l0; j1,1.5,,,4,,,1.5,,
pool,l0,,1000000000,,,,,,,,,,,
pool,l1,,1000000000,,j0,,,,,,,,,
output,j0,20,300,,,,0,2.500000001,,0,3.999999999,,1.499999999,1.499999999
output,j1,5,1000000000,20,,,3.999999999,3.999999999,,2,2.5,,1.5,2
";
    assert_quick_from_any_row(text, -1140.0000007, 40);
}

/// The root's optimum is right but for traces. Unless it is mended, the tree takes over 300 LPs.
#[test]
fn a_relaxed_optimum_that_misses_by_a_hair_is_mended() {
    let text = "kind,name,price,capacity,minimum,to,S,S min,S max,T,T min,T max,V,V min,V max
input,i0,10,1000000,,l0; l1; l2; j3; j4,2.5,,,0.5,,,4,,
input,i1,5,300,,l0; l1; l2; j1,2,,,3,,,1,,
input,i2,10,1000000,,,0.5,,,1,,,4,,
input,i3,10,1000000,,l0; l2; j0,4,,,2.5,,,2.5,,
pool,l0,,1000000,,j1; j2; j4,,,,,,,,,
pool,l1,,1000000,,j1; j2; j3; j4,,,,,,,,,
pool,l2,,300,,j1; j2; j3,,,,,,,,,
output,j0,12,100,,,,4,4.000000001,,0,2.500000001,,2.499999999,2.499999999
output,j1,12,300,1,,,3.5,4.5,,2.5,3,,2.499999999,2.499999999
output,j2,12,50,,,,1.999999999,2,,0,3,,1,1
output,j3,20,1000000,1,,,0.75,1.250000001,,1.999999999,1.999999999,,2,2.500000001
output,j4,5,1000000,20,,,1.6666666656666664,2.1666666666666665,,1.499999999,1.499999999,,0,3.5
";
    assert_quick(text, -8000.0, 30);
}

/// The limits of `j2` ask for shares of `i0` that differ by 5e-10, so it gets nothing. `j3` earns 5.5 a unit and
/// `j1` 1. Floats serve `j2` too, for 2,250, and never rule that out.
#[test]
fn an_output_that_is_barred_by_a_hair_gets_nothing() {
    let text = "kind,name,price,capacity,minimum,to,S,S min,S max,T,T min,T max
input,i0,8,1000000,,l0; l1; j1,2.5,,,3,,
input,i1,5,1000000,,l1; j0,0.5,,,2,,
pool,l0,,1000000,,j1; j2; j3,,,,,,
pool,l1,,1000000,,j1; j2; j3,,,,,,
pool,l2,,1000000,,j0; j1; j2,,,,,,
output,j0,9,300,,,,1.1666666656666664,1.1666666656666664,,0,2.8333333333333335
output,j1,9,300,1,,,0,2.5,,3,3
output,j2,12,50,,,,1.1666666656666664,1.1666666656666664,,2.3333333323333334,2.3333333323333334
output,j3,12,300,,,,0,2.499999999,,2.5,3
";
    assert_quick_from_any_row(text, -1950.0, 500);
}

/// The simplex calls the root infeasible. Unless the limits get leeway, every box needs rationals, and the
/// tree takes about 500 LPs.
#[test]
fn a_stuck_simplex_gets_leeway_on_the_limits() {
    let text = "kind,name,price,capacity,minimum,to,S,S min,S max,T,T min,T max,V,V min,V max
input,i0,6,300,,l1,3,,,3,,,1,,
input,i1,8,1000000,,,2,,,2.5,,,0.5,,
input,i2,10,50,,,2,,,1,,,2.5,,
input,i3,10,1000000,20,l1; j2,1,,,2,,,0.5,,
pool,l0,,1000000,,j1; j2; j4,,,,,,,,,
pool,l1,,1000000,,,,,,,,,,,
pool,l2,,100,,,,,,,,,,,
output,j0,12,100,,,,0,2.749999999,,2.375,3.375,,0.874999999,1.375
output,j1,9,100,,,,2,2,,1.5000000000000004,2.0000000000000004,,0,1.1666666666666665
output,j2,15,100,,,,2.5,3.5,,0,2.999999999,,0.999999999,1.000000001
output,j3,10,1000000,,,,2.499999999,2.499999999,,2,2.5,,1.75,2.25
output,j4,6,1000000,,,,1.999999999,2.5,,1,1.000000001,,2.5,3
";
    assert_quick(text, -1429.491417, 200);
}

/// Here the leeway lowers the bound. Splits in floats then take over 4,000 LPs.
#[test]
fn a_box_that_stalls_with_leeway_is_settled_in_rationals() {
    let text = "kind,name,price,capacity,minimum,to,S,S min,S max,T,T min,T max
input,i0,8,1000000,,l0; l1; l2; j3,0.5,,,3,,
input,i1,8,1000000,20,l0; l1; l2; j3,3,,,4,,
input,i2,10,1000000,,l0; l1,0.5,,,1.5,,
input,i3,6,300,,,2.5,,,2.5,,
pool,l0,,300,,j0; j2; j3; j4,,,,,,
pool,l1,,50,,j0; j1; j2; j3,,,,,,
pool,l2,,1000000,,j0; j1; j2; j3,,,,,,
output,j0,9,300,,,,2.499999999,2.499999999,,2.499999999,2.499999999
output,j1,10,100,,,,2.374999999,2.374999999,,3.25,3.75
output,j2,20,300,,,,0,1,,2.125,3.125
output,j3,20,100,,,,2.5,3,,0,2.499999999
output,j4,6,1000000,,,,2.833333332333333,2.833333333333333,,3,3.5
";
    assert_quick(text, -4026.923077, 1500);
}

/// A basis that ends in a false ray would send its whole subtree to rationals, for over 20,000 LPs.
#[test]
fn a_bounded_box_that_seems_unbounded_starts_afresh() {
    let text = "kind,name,price,capacity,minimum,to,S,S min,S max
input,i0,10,300,,l0; l1; l2; j2,3,,
input,i1,6,300,,,3,,
input,i2,12,1000000,,l0; l1; l2; j2,1.5,,
pool,l0,,300,,j1; j2; j3,,,
pool,l1,,50,,j0; j2; j3; j4,,,
pool,l2,,50,,j0; j1; j2,,,
output,j0,15,1000000,,,,2.5,2.999999999
output,j1,12,300,,,,0,2.75
output,j2,12,50,,,,0,3
output,j3,9,50,,,,3,3.5
output,j4,6,1000000,,,,1.875,2.375
";
    let mut network = to_value(&sheet(text));
    // The arc from `l0` to `j1`.
    network["pool_to_product_bound"][0]["bound"] = json!(100);
    let found = spatial(&from_value(&network));
    assert!(close(cost(&found), -1655.051026, 1e-6), "{found:?}");
    assert!(found.lps <= 6000, "{} LPs", found.lps);
}

/// The blend that has the T of `j2` has 7e-10 too much S, and no other output can be served. To the tolerance
/// of flows, `j2` would earn 1,867.
#[test]
fn a_flow_to_a_barred_output_is_refused() {
    let text = "kind,name,price,capacity,minimum,to,S,S min,S max,T,T min,T max,V,V min,V max
input,i0,6,200,,l0; j0,3,,,1,,,4,,
input,i1,5,1000000,,l0; j1,2,,,2.5,,,4,,
pool,l0,,1000000,,j0; j2,,,,,,,,,
output,j0,20,50,,,,1.5,1.999999999,,2,3,,4,4.000000001
output,j1,12,100,,,,3,3.000000001,,0.5,1,,3.5,3.999999999
output,j2,15,200,,,,0,2.6666666666666665,,1.499999999,1.499999999,,0,4.000000001
output,j3,10,1000000,,,,2,2.5,,2,2.5,,0,3.999999999
";
    assert_quick_from_any_row(text, 0.0, 100);
}
