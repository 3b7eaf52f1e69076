//! Networks whose limits are a hair, 1e-9, off an input's quality or off each other. Floats cannot see that.

use crate::lp_counts::{assert_quick, assert_quick_from_any_row, assert_quick_with_bounds};

/// The pool serves `j1` or `j3`, never both. `j1` takes 200 at a profit of 7.000000004.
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

    // Here the errors are within the noise of floats, whose splits take over 200 LPs.
    let text = "kind,name,price,capacity,minimum,to,S,S min,S max,T,T min,T max
input,i0,8,1e9,,l0; j2,1,,,3,,
input,i1,6,1e9,,l0; j1; j4,0.5,,,3,,
input,i2,5,200,,l0; l1; j3,2,,,4,,
input,i3,10,50,,l0; l1,0.5,,,0.5,,
input,i4,6,50,,l0; l1,2,,,4,,
pool,l0,,300,,j0; j2; j3,,,,,,
pool,l1,,1e9,,j0; j1; j2; j3,,,,,,
output,j0,20,200,,,,,0.500000001,,,2.999999999
output,j1,15,50,,,,2,2.5,,3.999999999,4.5
output,j2,15,300,,,,1.3333333333333335,1.3333333343333336,,3.333333332333333,3.333333333333333
output,j3,20,200,,,,,0.499999999,,2.1666666666666665,2.1666666676666666
output,j4,5,1e9,,,,1.249999999,1.249999999,,3.499999999,3.499999999
";
    assert_quick(text, -5675.0, 100);
}

/// `j1` needs `i0` with a trace of something else, which no step from a flow without it adds.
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

    // Without the mending, this one takes thousands of LPs.
    let text = "kind,name,price,capacity,minimum,to,S,S min,S max,T,T min,T max
input,i0,5,300,,l0,4,,,2,,
input,i1,6,1e6,,l0; j2,3,,,3,,
input,i2,5,1e6,,l0; l2,4,,,1,,
input,i3,10,1e6,,l1; l2; j3,4,,,3,,
pool,l0,,100,,j0; j1; j2; j3,,,,,,
pool,l1,,100,,j0; j1; j2; j3,,,,,,
pool,l2,,1e6,,j1; j2; j3,,,,,,
output,j0,12,200,50,,,3.999999999,3.999999999,,,2.6666666676666666
output,j1,12,1e6,,,,,4.5,,1.8333333333333335,2.3333333333333335
output,j2,20,300,,,,3.999999999,3.999999999,,2,2.500000001
output,j3,5,1e6,,,,3.249999999,3.249999999,,,2.749999999
";
    assert_quick(text, -4_920_154.166668, 40);
}

/// The root's optimum is right but for traces.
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

    // Without the mending, this one takes over 300 LPs.
    let text = "kind,name,price,capacity,minimum,to,S,S min,S max
input,i0,8,1e9,,l0; l2; j2,2,,
input,i1,16,1e9,,l0; l1; l2,2,,
input,i2,5,1e9,,l0,1.5,,
input,i3,5,50,,l1; j2,0.5,,
input,i4,5,1e9,50,l0; l1; l2; j0,1.5,,
pool,l0,,1e9,,j0; j1; j2; j3,,,
pool,l1,,1e9,,j0; j1; j2; j3,,,
pool,l2,,50,,j0; j1; j3,,,
output,j0,9,1e9,,,,1.249999999,1.75
output,j1,20,100,,,,1.25,1.749999999
output,j2,20,100,,,,,0.749999999
output,j3,12,1e9,,,,1.4999999990000001,1.4999999990000001
";
    assert_quick(text, -11_000_002_068.67, 30);
}

/// With its usual pivots, the simplex can call a feasible box infeasible.
#[test]
fn a_stuck_simplex_takes_tiny_pivots() {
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

    let text = "kind,name,price,capacity,minimum,to,S,S min,S max
input,i0,6,300,,l0,2.5,,
input,i1,6,300,,l0,3,,
input,i2,10,1e20,,j0; j2,2.5,,
input,i3,10,50,,l0,2,,
input,i4,8,1e20,,l0,3,,
pool,l0,,50,,j0; j1; j3; j4,,,
output,j0,15,300,,,,,2.499999999
output,j1,10,200,,,,2.3333333323333334,2.8333333333333335
output,j2,12,50,,,,,2.375000001
output,j3,20,200,,,,,2.6666666676666666
output,j4,12,200,10,,,2,2.499999999
";
    assert_quick(text, -2119.930714, 230);

    // Without the tiny pivots, this one takes 60 LPs.
    let text = "kind,name,price,capacity,minimum,to,S,S min,S max,T,T min,T max
input,i0,5,1e20,,l0; j0; j2,3,,,4,,
input,i1,6,1e20,,l0,2,,,1,,
input,i2,6,200,,l0; j1,1,,,1,,
input,i3,16,300,,l0,3,,,1,,
input,i4,12,1e20,,l0; j0; j3,0.5,,,1.5,,
pool,l0,,1e20,,j0; j1; j2; j3,,,,,,
output,j0,9,200,,,,,2.6666666666666665,,1.1666666666666667,1.1666666676666668
output,j1,12,100,,,,0.499999999,0.499999999,,1,1.499999999
output,j2,20,300,,,,,3.000000001,,,1.5
output,j3,15,1e20,,,,,0.500000001,,1.499999999,1.499999999
";
    assert_quick(text, -300_000_002_475.0, 10);
}

/// With ranges and limits widened by 1e-7, the LPs of this network give lower bounds.
#[test]
fn a_bound_does_not_rest_on_wider_limits() {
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

/// A false ray would send a box's whole subtree to rationals.
#[test]
fn a_bounded_box_that_seems_unbounded_is_solved_in_floats() {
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
    assert_quick_with_bounds(text, &[("l0", "j1", 100)], -1655.051026, 6000);

    let text = "kind,name,price,capacity,minimum,to,S,S min,S max,T,T min,T max,V,V min,V max
input,i0,10,1e20,,l0,3,,,2,,,2,,
input,i1,6,1e20,,l0,2.5,,,1,,,3,,
input,i2,10,50,,l0,2.5,,,4,,,2.5,,
input,i3,10,1e20,,l0; j0; j1,0.5,,,4,,,2,,
input,i4,16,1e20,,l0; j3,2.5,,,0.5,,,2,,
pool,l0,,1e20,,j0; j1; j2; j4,,,,,,,,,
output,j0,20,300,,,,,2.500000001,,,1,,1.5,2.5
output,j1,20,300,,,,2,2.500000001,,2.75,3.249999999,,,2.624999999
output,j2,9,100,,,,3,3.000000001,,1.5,1.999999999,,2,2.5
output,j3,15,200,,,,0.999999999,1,,2.75,3.249999999,,1.75,2.249999999
output,j4,6,1e20,20,,,2.499999999,2.5,,0.749999999,1.25,,2,3
";
    assert_quick(text, -2852.631579, 100);
}

/// `j0` has a minimum, so the pool must have an S of 3, and `j1` gets nothing. Each of the 20 units then loses
/// 2.5, with the pool at 3.5. To the tolerance of flows, `j1` would earn 600.
#[test]
fn outputs_that_want_blends_a_hair_apart_are_not_both_served() {
    let text = "kind,name,price,capacity,minimum,to,S,S min,S max
input,i0,16,1e6,,l0,2,,
input,i1,10,200,10,l0,4,,
pool,l0,,300,,j0; j1,,,
output,j0,9,100,20,,,3,3.5
output,j1,15,300,,,,2.999999999,2.999999999
";
    assert_quick_from_any_row(text, 50.0, 100);
}

/// `j0` earns just what `j1` loses. Rounding makes that −5e-12, which no exact flow costs.
#[test]
fn an_optimum_of_zero_gets_an_exact_flow() {
    let text = "kind,name,price,capacity,minimum,to,S,S max,T,T min,T max
input,i0,12,1e9,,l0,1,,2.5,,
input,i2,16,200,,l0; l1,2.5,,0.5,,
input,i3,16,1e9,,l0; l1,3,,1,,
pool,l0,,50,,j0,,,,,
pool,l1,,50,,j0; j1,,,,,
output,j0,20,100,,,,1.5,,,2
output,j1,9,100,50,,,4,,0.5,1
";
    assert_quick_from_any_row(text, 0.0, 10);
}

/// The pool is full and `j0` is at its minimum, so no rounded split is feasible. The last 0.005 of the profit
/// comes from the trace of `i3` that a million of `i4` carry off to `j4`.
#[test]
fn a_split_between_a_minimum_and_a_capacity_is_met_exactly() {
    let text = "kind,name,price,capacity,minimum,to,S,S min,S max
input,i0,12,1e6,,l0; j3,1,,
input,i1,10,1e6,,l0,3,,
input,i3,6,1e6,1,l0; j4,1.5,,
input,i4,5,1e6,,l0; j4,2,,
pool,l0,,300,,j0; j1; j3; j4,,,
output,j0,15,300,10,,,2.749999999,2.749999999
output,j1,20,300,10,,,2.25,2.75
output,j3,15,50,10,,,1.999999999,2.5
output,j4,5,1e6,,,,1.999999999,1.999999999
";
    assert_quick_from_any_row(text, -3305.790715, 50);
}

/// The limits of `j2` are 10/3 and 7/3 as a program prints them. No exact flow has the simple splits.
#[test]
fn splits_and_blends_move_together_to_meet_rounded_thirds() {
    let text = "kind,name,price,capacity,minimum,to,S,S min,S max,T,T min,T max
input,i0,16,,,l0; l1,4,,,0.5,,
input,i1,12,100,,l1,4,,,3,,
input,i2,16,,,l1,2,,,2,,
input,i3,8,50,50,l0; l1,3,,,2,,
pool,l0,,300,,j1; j2,,,,,,
pool,l1,,,,j1; j2,,,,,,
output,j1,15,100,,,,3.5,4,,,3
output,j2,15,50,,,,3.333333333333333,3.333333333333333,,2.3333333333333335,2.3333333333333335
";
    assert_quick_with_bounds(text, &[("l1", "j1", 50)], -550.0, 10);
}

/// `j2` has room for 5e-9 of `i0`, whose minimum therefore takes a flow of 4e9. Splits of the pool's two
/// qualities never get that fine.
#[test]
fn the_share_of_a_trace_is_split() {
    let text = "kind,name,price,capacity,minimum,to,S,S min,S max,T,T min,T max
input,i0,10,,20,l0,0.5,,,0.5,,
input,i1,16,,,l1,0.5,,,1.5,,
input,i2,12,,,l0; l1; j0; j2,2.5,,,4,,
input,i3,10,,,l0; j0,1.5,,,2.5,,
input,i4,10,,,l1; j1,1,,,1.5,,
pool,l0,,,,j1; j2,,,,,,
pool,l1,,,,j0; j1,,,,,,
output,j0,10,300,,,,0.5,1.000000001,,2,2.5
output,j1,9,300,,,,1,1.500000001,,2.333333333333333,2.333333334333333
output,j2,10,,50,,,2.166666666666667,2.166666667666667,,3.499999999,3.500000001
";
    let bounds = [("l1", "j1", 50), ("i2", "j2", 300)];
    assert_quick_with_bounds(text, &bounds, 5_333_332_314.67, 3000);
}

/// `j0` and `j3` fix the blend. The Newton step ends on the capacities of `i1` and `j0` and the minimum of `j3`.
#[test]
fn a_newton_step_leaves_room_for_its_own_error() {
    let text = "kind,name,price,capacity,minimum,to,S,S min,S max,T,T min,T max
input,i0,8,,,l0,1.5,,,4,,
input,i1,8,50,10,l0,1,,,1,,
input,i2,5,200,,l0,0.5,,,0.5,,
pool,l0,,100,,j0; j1; j3,,,,,,
output,j0,10,50,,,,0.8333333333333334,0.8333333333333334,,0.8333333333333334,1.3333333333333335
output,j1,15,50,,,,0.5,1,,1,1.5
output,j3,5,,1,,,,1.5,,1,1
";
    assert_quick(text, -545.0, 25);
}

/// No blend of `i2` and `i3` meets the limits of `j2`. It needs a trace of `i1`, which only the idle `l2` has.
#[test]
fn a_newton_step_brings_a_trace_through_an_idle_pool() {
    let text = "kind,name,price,capacity,minimum,to,S,S min,S max,T,T min,T max
input,i0,5,1e9,,l0; j1,1.5,,,2,,
input,i1,12,200,,l2; j0,4,,,1.5,,
input,i2,6,100,,l1; j2; j3,4,,,3,,
input,i3,6,1e9,1,l0; l2; j2,0.5,,,0.5,,
pool,l0,,50,,j1; j2; j3,,,,,,
pool,l1,,1e9,,j0; j1; j3,,,,,,
pool,l2,,300,,j1; j2,,,,,,
output,j0,9,50,,,,,0.500000001,,0.499999999,1
output,j1,10,100,,,,,3.666666666666667,,,1.6666666656666664
output,j2,10,50,,,,2.8333333333333335,3.3333333333333335,,2.1666666656666664,2.1666666666666665
output,j3,5,1e9,,,,0.749999999,0.749999999,,0.874999999,0.875000001
";
    assert_quick(text, -677.777778, 6);
}

/// To serve both outputs, the pool needs an S of 7/6, which is just below the least that `j3` takes. So `j1`
/// alone takes 50 of each input.
#[test]
fn a_minimum_that_lowers_the_blend_by_a_hair_loses_an_output() {
    let text = "kind,name,price,capacity,minimum,to,S,S min,S max
input,i0,6,1e20,,l1,1.5,,
input,i1,16,1e20,50,l1,0.5,,
pool,l1,,1e20,,j1; j3,,,
output,j1,20,100,,,,1,1.5
output,j3,10,50,,,,1.1666666666666667,1.1666666676666668
";
    assert_quick_from_any_row(text, -900.0, 100);
}

/// Three of the five inputs are a hair above the T of `j2`.
#[test]
fn a_row_of_mostly_hairs_keeps_moderate_entries() {
    let text = "kind,name,price,capacity,minimum,to,S,S min,S max,T,T min,T max,V,V min,V max
input,i0,12,1e6,,l0; l1,2,,,2.5,,,1.5,,
input,i1,8,1e6,50,l0; l1; j0,4,,,2.5,,,1.5,,
input,i2,12,1e6,,l0; l1,3,,,4,,,1,,
input,i3,10,1e6,,l0; l1,3,,,4,,,0.5,,
input,i4,10,1e6,,l0; l1,0.5,,,4,,,0.5,,
pool,l0,,1e6,,j0; j1; j2; j3; j4,,,,,,,,,
pool,l1,,1e6,,j0; j1; j2; j4,,,,,,,,,
output,j0,10,1e6,,,,3.5,4,,2.75,3.249999999,,,1.249999999
output,j1,15,300,,,,,3,,3.5,4.000000001,,,0.500000001
output,j2,20,200,20,,,2.999999999,3,,3.999999999,3.999999999,,0.999999999,1.000000001
output,j3,12,300,,,,3.999999999,3.999999999,,2.5,2.500000001,,1,2
output,j4,20,100,,,,,2.999999999,,3.5,4.000000001,,0.999999999,0.999999999
";
    assert_quick_from_any_row(text, -1_503_899.998, 400);
}

/// `j3` needs 1e-16 of `i2` in `l2`. With the splits of both `l1` and `l2` fixed, too few amounts are free to meet
/// the equalities of `j2` and `j3`.
#[test]
fn a_pool_of_one_input_keeps_its_deliveries_free() {
    let text = "kind,name,price,capacity,minimum,to,S,S min,S max,T,T min,T max,V,V min,V max
input,i0,6,300,,l0; l1; l2; j0,1,,,4,,,4,,
input,i1,8,1e9,,l0; l1; j4,1.5,,,0.5,,,1.5,,
input,i2,12,200,,l0; l2; j0,2.5,,,0.5,,,1.5,,
pool,l0,,1e9,,j1; j4,,,,,,,,,
pool,l1,,50,,j0; j2; j3; j4,,,,,,,,,
pool,l2,,1e9,,j0; j1; j2; j3; j4,,,,,,,,,
output,j0,12,200,,,,2,2,,0.5,0.5,,1.5,1.5
output,j1,20,200,,,,2,2.5,,,0.5,,1.5,1.5
output,j2,9,50,,,,0.875,1.375,,3.125,3.125,,3.375,3.375
output,j3,20,50,,,,1.1666666666666667,1.1666666666666667,,,3.3333333333333335,,3.166666666666667,3.166666666666667
output,j4,20,200,,,,1.5,2,,2.3333333333333335,3.3333333333333335,,2.666666666666667,3.166666666666667
";
    assert_quick(text, -5235.0, 200);
}

/// `j3` needs a larger trace of `i0` in `l0` than `j1` allows, and `j1` has a minimum. So it alone takes 50, at a
/// profit of 5. Splits of amounts in floats find no flow in thousands of LPs.
#[test]
fn a_blend_too_narrow_for_floats_is_left_to_rationals() {
    let text = "kind,name,price,capacity,minimum,to,S,S min,S max,T,T min,T max,V,V min,V max
input,i0,10,50,,l0,0.5,,,1,,,2.5,,
input,i1,5,1e20,,l2,2,,,1.5,,,2,,
input,i2,5,1e20,,l0,2,,,2,,,3,,
pool,l0,,50,,j1; j3,,,,,,,,,
pool,l2,,1e20,,j1; j3,,,,,,,,,
output,j1,10,50,1,,,1.999999999,1.999999999,,,2.25,,2.499999999,2.499999999
output,j3,9,300,,,,1.5,2,,1.1666666666666665,1.6666666656666664,,2.3333333333333335,2.3333333333333335
";
    assert_quick_from_any_row(text, -250.0, 400);
}

/// The first Newton step opens a trace, and is wrong by a share of it. Without a second, the tree takes 70 LPs.
#[test]
fn a_second_newton_step_mends_the_trace_of_the_first() {
    let text = "kind,name,price,capacity,minimum,to,S,S min,S max,T,T min,T max,V,V min,V max
input,i0,12,1e6,,l1; l2; j0,4,,,1.5,,,2,,
input,i1,16,100,,l2,3,,,1.5,,,4,,
input,i2,6,1e6,50,l0; l1,4,,,0.5,,,2,,
input,i3,12,200,1,l0; j0; j2,1,,,0.5,,,3,,
input,i4,10,1e6,,l0; l1; l2,1,,,1,,,1,,
pool,l0,,200,,j1; j2,,,,,,,,,
pool,l1,,200,,j0; j1; j2,,,,,,,,,
pool,l2,,1e6,,j1; j2,,,,,,,,,
output,j0,9,100,,,,3.1666666676666666,3.6666666676666666,,1.1666666656666667,1.1666666656666667,,2.1666666676666666,3.1666666656666664
output,j1,12,1e6,10,,,3.499999999,3.999999999,,1.499999999,1.499999999,,2,2.499999999
output,j2,12,1e6,,,,2.6666666666666665,3.1666666666666665,,1.3333333323333332,1.3333333333333333,,1.8333333343333336,2.3333333333333335
";
    let bounds = [("l1", "j2", 200), ("l2", "j1", 300)];
    assert_quick_with_bounds(text, &bounds, -2750.0, 30);
}

/// The flows that matter are as large as the model's units. A race with the capacities lifted takes 3,000 LPs.
#[test]
fn vast_capacities_that_set_no_unit_get_no_rival() {
    let text = "kind,name,price,capacity,minimum,to,S,S min,S max,T,T min,T max,V,V min,V max
input,i0,10,1e20,1,l1; l2; j4,0.5,,,1.5,,,3,,
input,i1,16,200,,l0; l1; l2,1.5,,,3,,,0.5,,
input,i2,5,50,,l0; l1; l2; j1,3,,,0.5,,,3,,
input,i3,12,100,,l0; l1; l2; j4,4,,,0.5,,,3,,
input,i4,12,100,,l0; l2; j4,0.5,,,4,,,1.5,,
pool,l0,,1e20,,j0; j3; j4,,,,,,,,,
pool,l1,,1e20,,j0; j1; j2; j3; j4,,,,,,,,,
pool,l2,,50,,j0; j1; j3; j4,,,,,,,,,
output,j0,20,200,,,,1.3333333333333333,1.8333333333333333,,,2,,2.000000001,2.499999999
output,j1,10,50,20,,,,2.250000001,,0.999999999,1.499999999,,3,3.000000001
output,j2,20,1e20,,,,0.999999999,1,,2.25,2.749999999,,1.749999999,1.750000001
output,j3,20,1e20,10,,,1.749999999,1.749999999,,2.25,2.25,,2.25,2.25
output,j4,9,1e20,1,,,,1.000000001,,3.499999999,3.499999999,,,1.000000001
";
    assert_quick_with_bounds(text, &[("l1", "j0", 200)], -3976.468, 1500);
}
