//! Networks whose best flow floats cannot see unaided. The bound is right early, so LPs count the search
//! for that flow.

use poolbench::Status;

use crate::lp_counts::{assert_quick, assert_quick_from_any_row, assert_quick_with_bounds};
use crate::planners::spatial;
use crate::support::*;

/// `l2` fills `j3` with 13 parts of `i3` to 1 of `i4`, at a profit of 19/7. Floats then cannot see the minimum
/// flows, and a tree in rationals takes over 3,000 LPs to meet them.
#[test]
fn moderate_capacities_give_the_first_flow() {
    let text = "kind,name,price,capacity,minimum,to,S,S min,S max,N,N max
input,i0,4,500,,l0; l1,1.1,,,1.2,
input,i1,-1,200,,l0; l1; l2; j3,4.5,,,1.3,
input,i2,12,200,,,4.3,,,1.2,
input,i3,16,1e20,,,4,,,1.1,
input,i4,6,1e20,,,0.7,,,2.5,
input,i5,5,300,,l0; l2,4.1,,,3.4,
pool,l0,,1e20,,j1; j2; j3; j4,,,,,
pool,l1,,500,,,,,,,
pool,l2,,1e20,,j3; j4,,,,,
output,j0,-1,1e20,,,,0.7,0.7,,2.5
output,j1,9,300,20,,,,3.5,,1.2
output,j2,20,50,20,,,,0.9,,1.85
output,j3,18,1e20,,,,,4.25,,1.2
output,j4,0,100,,,,,4.05,,2.25
";
    assert_quick(text, -19e20 / 7.0, 45);
}

/// 13 parts of `i0` and 12 of `i2` fill `j0`, at a profit of 1.04. The minimum of `i1` must shrink to a trace of
/// that. At its share of a moderate capacity it costs more than the gap, and the tree then takes 60 LPs or more.
#[test]
fn the_moderate_flow_is_stretched() {
    let text = "kind,name,price,capacity,minimum,to,S,S max,N,N min,N max,V,V max
input,i0,6,1e20,1,,0.5,,3.8,,,3.4,
input,i1,10,1e20,10,l1; l2,3,,3.1,,,4.5,
input,i2,8,1e20,20,,1.4,,3.5,,,0.9,
input,i3,-1,1e20,,l2,0.8,,1.5,,,1,
input,i4,-1,300,1,l0; l2,3.5,,1.4,,,0.9,
pool,l0,,1e20,,,,,,,,,
pool,l1,,1e20,,j0; j2,,,,,,,
pool,l2,,300,,j0; j2; j3,,,,,,,
output,j0,8,1e20,,,,,,,,,2.2
output,j1,-1,1e20,,,,0.650000001,,,2.650000001,,2.200000001
output,j2,12,300,20,,,3,,2.6,3.1,,4.5
output,j3,18,1e20,10,,,2.150000001,,,1.450000001,,0.950000001
";
    assert_quick_from_any_row(text, -1.04e20, 25);
}

/// Local search keeps finding a flow that misses the minimum of `j0`. If it does not pay for that, this takes
/// about 900 LPs.
#[test]
fn a_flow_that_only_looks_feasible_is_not_chased() {
    let text = "kind,name,price,capacity,minimum,to,S,S min,S max,N,N min,N max,V,V min,V max
input,i2,6,1e20,,l1,2,,,3.9,,,3.4,,
input,i3,6,1e20,,l1; l0; j4,1.6,,,2.4,,,0.8,,
input,i5,16,1e20,,l0,3.6,,,2.7,,,0.5,,
input,i0,10,1e20,,,4,,,3.7,,,4.2,,
input,i4,12,1e20,,l1,0.7,,,4,,,3.8,,
input,i1,6,1e20,,,2.3,,,1.8,,,1.1,,
pool,l0,,1e20,,j0; j2; j3,,,,,,,,,
pool,l1,,1e20,,j4; j1; j0; j3,,,,,,,,,
output,j0,15,300,20,,,3.8,3.8,,,3.2,,,2.35
output,j2,10,1e20,,,,,,,,,,,
output,j1,16,1e20,,,,,1.525,,,3.925,,,3.9
output,j4,6,1e20,,,,,3.4,,2.375,3.375,,2.35,3.35
output,j3,10,1e20,,,,,2.8,,,3.05,,,2.5
";
    assert_quick_from_any_row(text, -9.5e20, 600);
}

/// The small outputs have no minimum, but pay for the inputs that have one. Unless their rows are magnified
/// too, this takes over 100 LPs.
#[test]
fn a_tiny_output_with_no_minimum_is_magnified() {
    let text = "kind,name,price,capacity,minimum,to,S,S min,S max,N,N min,N max,V,V max
input,i0,15,1e9,50,l0; l2,3,,,4,,,2,
input,i1,5,100,,l0; l1,2,,,1,,,4,
input,i2,4,1e9,,l0; l2,2,,,2,,,2,
input,i3,10,1e9,,l2,3,,,3,,,2,
input,i4,10,100,50,l0; l1,1,,,4,,,3,
pool,l0,,1e9,,,,,,,,,,
pool,l1,,50,,,,,,,,,,
pool,l2,,1e9,,,,,,,,,,
output,j0,15,300,,,,1,1.5,,3.25,3.75,,2.75
output,j1,20,100,,,,2.25,,,,2.5,,
output,j2,12,100,,,,,2.5,,,2.5,,2
output,j3,10,1e9,,,,,2,,,,,3
";
    assert_quick_from_any_row(text, -6_000_000_700.0, 80);
}

/// `j0` takes 50 units, and only of pure `i2`. A trace of `i3` in `l2` pays, and breaks that by less than the
/// simplex's tolerance. Unless the rows of `j0` are magnified, this takes over 3,000 LPs.
#[test]
fn a_tiny_output_is_kept_from_a_trace() {
    let text = "kind,name,price,capacity,minimum,to,S,S min,S max,N,N max,V,V min,V max
input,i0,15,1e9,20,l0; l1; j2,3.5,,,1.2,,4.4,,
input,i1,10,1e9,20,l1; l2,1.1,,,3.5,,3.7,,
input,i2,6,1e9,,,1.8,,,1.5,,4,,
input,i3,5,1e9,1,l0; l2,0.9,,,1.1,,2.3,,
pool,l0,,1e9,,j1; j2; j4,,,,,,,,
pool,l1,,1e9,,,,,,,,,,
pool,l2,,1e9,,j0; j1; j4,,,,,,,,
output,j0,0,1e9,50,,,1.8,1.8,,1.5,,,4
output,j1,15,1e9,,,,,1.55,,1.125,,,2.825
output,j2,15,1e9,,,,,1.000000001,,2.300000001,,,3.000000001
output,j3,10,1e9,,,,,3.5,,1.2,,3.4,
output,j4,5,1e9,,,,,1.8,,1.5,,,4
";
    assert_quick(text, -12_799_998_776.0, 33);
}

/// To break a limit of `j2` outright costs less than the highest penalty, unless its rows are magnified. That
/// takes over 600 LPs.
#[test]
fn a_tiny_output_cannot_pay_its_way_past_a_limit() {
    let text = "kind,name,price,capacity,minimum,to,S,S max,N,N min,N max,V,V min,V max
input,i0,-1,1e9,,,3.5,,4.1,,,2.5,,
input,i1,-1,300,50,,3,,3.9,,,0.8,,
input,i2,15,1e9,,,3.3,,3.9,,,4.2,,
input,i3,16,1e9,,l0,0.7,,4.3,,,4.3,,
input,i4,16,1e9,,,3.7,,3.1,,,3.6,,
input,i5,6,1e9,,l1,4.1,,1.1,,,3.9,,
pool,l0,,1e9,,,,,,,,,,
pool,l1,,1e9,,j0; j1,,,,,,,,
output,j0,9,1e9,,,,3.5,,3.5,3.5,,,3.9
output,j1,10,1e9,50,,,3.5,,,3.5,,,3.9
output,j2,0,500,10,,,,,,3.7,,2.95,3.95
";
    assert_quick(text, -9_680_725_658.2, 50);
}

/// `j3` has room for 1e-8 of two streams. The first descent ends there, just outside the tolerance. If that
/// flow is dropped, this takes over 600 LPs.
#[test]
fn a_settled_descent_is_drawn_inside() {
    let text = "kind,name,price,capacity,minimum,to,S,S max,N,N min,N max,V,V max
input,i0,8,,,l0,1,,2,,,4,
input,i1,5,,,,4,,1,,,1,
input,i2,4,100,,l0; l1; j1,3,,4,,,4,
input,i4,10,,20,,3,,1,,,1,
input,i5,10,,1,l1,1,,4,,,1,
pool,l0,,,,,,,,,,,
pool,l1,,50,,j1; j2; j3,,,,,,,
output,j0,-1,,,,,,,1,,,1
output,j1,4,,,,,2.500000001,,,3.000000001,,2.500000001
output,j2,5,,,,,2.5,,,3,,
output,j3,8,50,,,,3.500000001,,,1.000000001,,1.000000001
";
    assert_quick(text, -20.6000005, 50);
}

/// `l1` fills `j0` with 500,001 parts of `i0` to 499,999 of `i1`, at a profit of 6.500007. That very blend
/// leaves no room for the minimum of `i2`. With rounded blends alone, this takes over 400 LPs.
#[test]
fn an_unrounded_blend_has_room_for_a_faint_minimum() {
    let text = "kind,name,price,capacity,minimum,to,S,S min,S max,N,N max
input,i0,8,1e20,,l0; l1,1,,,4,
input,i1,15,1e20,,l1,4,,,3,
input,i2,8,1e20,20,l2,1,,,4,
pool,l0,,300,,j0; j2; j3,,,,,
pool,l1,,1e20,,,,,,,
pool,l2,,300,,,,,,,
output,j0,18,1e20,,,,,2.500001,,3.500001
output,j1,20,100,20,,,,2.500001,,3.500001
output,j2,15,300,,,,2.75,3.25,,3.25
output,j3,8,1e20,20,,,,2.500001,,3.500001
";
    assert_quick(text, -6.500007e20, 50);
}

/// Beside the first part, whose `x` cannot be served, the second part's LPs would be wasted.
#[test]
fn an_infeasible_part_spares_the_others() {
    let first = "kind,name,price,capacity,minimum,to,S,S max
input,a,1,1e20,,P,1,
input,b,2,1e20,,P,2,
pool,P,,1e20,,x;y,,
output,x,5,1e20,10,,,0.5
output,y,5,1e20,,,,1.5
";
    let second = "input,c,1,1e20,,Q,3,
input,d,2,1e20,,Q,1,
pool,Q,,1e20,,u;v,,
output,u,0,1e20,10,,,1.5
output,v,5,1e20,,,,2.5
";
    let alone = spatial(&sheet(first));
    let both = spatial(&sheet(&format!("{first}{second}")));
    assert_eq!(both.status, Status::Infeasible);
    assert_eq!(both.lps, alone.lps);
}

/// `j2` takes all it can of 11 parts `i1` to 7 of `i2`, which earn 8/3 each. The pool must hold that blend to
/// every digit, though the relaxation gives its small deliveries others.
#[test]
fn a_pool_keeps_the_blend_of_its_largest_delivery() {
    let text = "kind,name,price,capacity,minimum,to,S,S min,S max,T,T min,T max
input,i0,8,200,,l0,2,,,1.5,,
input,i1,10,1e20,,l0; j0,1.5,,,1,,
input,i2,16,1e20,50,l0; j3,0.5,,,4,,
pool,l0,,1e20,,j0; j1; j2; j3,,,,,,
output,j0,10,1e20,20,,,1.3333333333333333,1.3333333333333333,,,2.1666666666666665
output,j1,20,200,50,,,0.8333333333333333,1.8333333323333332,,,2.1666666666666665
output,j2,15,1e20,,,,0.8333333333333333,1.3333333333333333,,2.1666666666666665,2.1666666666666665
output,j3,20,1e20,,,,1.75,1.75,,1.25,1.25
";
    assert_quick(text, -8e20 / 3.0, 12);
}

/// Three outputs want equal parts, which `l1` just misses, so that `l0` and a bypass make up the rest. Its splits
/// cannot be kept, and lead to a poor flow with other blends.
#[test]
fn blends_are_tried_afresh_after_poor_splits() {
    let text = "kind,name,price,capacity,minimum,to,S,S min,S max,T,T min,T max,V,V min,V max
input,i0,10,1e6,,l0; l1; j3,3,,,1,,,2.5,,
input,i1,8,1e6,1,l0; l1,0.5,,,0.5,,,3,,
pool,l0,,50,,j0; j1; j2,,,,,,,,,
pool,l1,,1e6,,j0; j1; j2; j3,,,,,,,,,
output,j0,6,1e6,,,,1.75,2.25,,,0.75,,2.25,2.75
output,j1,12,1e6,20,,,1.75,1.75,,0.75,0.75,,2.25,2.75
output,j2,15,1e6,,,,1.75,1.75,,0.25,0.75,,2.75,2.75
output,j3,15,1e6,,,,1.75,1.75,,0.75,0.75,,2.75,2.75
";
    assert_quick_with_bounds(text, &[("l1", "j2", 200)], -6_021_892.594, 200);
}

/// `j0` takes 1e20 of two parts `i1` to one of `i4`, at a profit of 3. A trace from the same pool to another output
/// would hold that blend to its limits.
#[test]
fn the_moderate_flow_loses_its_idle_traces() {
    let text = "kind,name,price,capacity,minimum,to,S,S min,S max
input,i0,10,1e20,10,l0; l1; j2,0.5,,
input,i1,5,1e20,,l1; l2,1.5,,
input,i2,5,50,,l1; l2,4,,
input,i3,8,300,1,l1; l2; j2,1.5,,
input,i4,8,1e20,,l0; l1; l2,3,,
pool,l0,,300,,j0; j2; j3; j4,,,
pool,l1,,200,,j0; j1; j2; j3; j4,,,
pool,l2,,1e20,,j0; j1; j2; j4,,,
output,j0,9,1e20,,,,2,2.500000001
output,j1,10,300,,,,,2.3333333333333335
output,j2,9,100,,,,4,4
output,j3,15,300,,,,,2.166666665666667
output,j4,20,300,,,,1.6666666656666667,1.6666666656666667
";
    assert_quick_with_bounds(text, &[("l0", "j2", 200), ("l1", "j4", 200)], -3e20, 15);
}

/// `l0` fills `j4` only with another blend than at moderate capacities, and `l2` meets the minimum of `j2` only with
/// the very same. The tree takes 30 LPs to find that.
#[test]
fn vast_pools_keep_their_splits_and_small_ones_their_blends() {
    let text = "kind,name,price,capacity,minimum,to,S,S min,S max,T,T min,T max
input,i0,12,1e20,,l0; l1; l2,3,,,2,,
input,i1,16,1e20,,l0; l1; l2,0.5,,,2.5,,
input,i2,12,1e20,,l0; l1; l2; j1; j3,1.5,,,0.5,,
pool,l0,,1e20,,j0; j1; j3; j4,,,,,,
pool,l1,,50,,j0; j1; j3; j4,,,,,,
pool,l2,,300,,j0; j1; j2; j3; j4,,,,,,
output,j0,20,200,,,,1.75,1.75,,1.75,2.25
output,j1,12,100,1,,,1,1.5,,0.5,0.5
output,j2,5,1e20,50,,,2.5,3.5,,,2
output,j3,20,50,,,,,2.25,,,1.25
output,j4,15,1e20,,,,1.75,1.75,,,2.25
";
    assert_quick_with_bounds(text, &[("i2", "j3", 50)], -3e20, 15);
}

/// At moderate capacities, `l2` holds traces that `j2` cannot take once they are stretched. The tree takes over
/// 100 LPs to find a flow without them.
#[test]
fn a_stretched_blend_is_tried_without_its_traces() {
    let text = "kind,name,price,capacity,minimum,to,S,S min,S max,T,T min,T max
input,i0,10,1e20,,l0; l1; l2; j0; j3,0.5,,,3,,
input,i1,6,1e20,10,l2,2,,,1,,
input,i2,5,1e20,,l0; l2; j0,4,,,0.5,,
input,i3,6,100,,l0; l1; l2; j2; j4,4,,,2,,
input,i4,8,1e20,,l0; l1; l2,2.5,,,3,,
pool,l0,,1e20,,j0; j1; j2,,,,,,
pool,l1,,1e20,,j0; j1; j2; j3; j4,,,,,,
pool,l2,,1e20,,j0; j1; j2; j3; j4,,,,,,
output,j0,12,1e20,,,,4,4,,,2
output,j1,5,1e20,20,,,2.75,3.25,,2.5,3
output,j2,6,1e20,10,,,2,2,,0.5,1.5
output,j3,5,1e20,20,,,1.75,2.25,,2,2
output,j4,15,1e20,,,,,3.75,,1.25,1.75
";
    let bounds = [("l0", "j1", 200), ("i3", "j4", 50)];
    assert_quick_with_bounds(text, &bounds, -1.575e21, 40);
}

/// `j0` and `j4` are filled at profits of 5 and 0.25. Floats see the minimum of `j2`, but too dimly to meet its
/// equalities, and in one order of the rows the tree takes over 400 LPs.
#[test]
fn a_dim_minimum_gets_moderate_capacities_too() {
    let text = "kind,name,price,capacity,minimum,to,S,S min,S max,T,T min,T max
input,i0,5,1e9,50,l0; l1; l2,2,,,1,,
input,i1,12,1e9,,l0; l2; j1; j3,1.5,,,0.5,,
input,i2,6,1e9,,l1; l2; j0; j3,2.5,,,3,,
input,i3,16,1e9,,l0; l2,2.5,,,4,,
input,i4,6,200,,l0,4,,,0.5,,
pool,l0,,300,,j0; j1; j2; j3; j4,,,,,,
pool,l1,,1e9,,j0; j1; j3; j4,,,,,,
pool,l2,,1e9,,j1; j2; j4,,,,,,
output,j0,10,1e9,,,,2,2.5,,1,1
output,j1,6,1e9,,,,2.5,3,,0.25,1.25
output,j2,12,50,20,,,2.75,2.75,,1.75,1.75
output,j3,12,200,,,,2.25,2.75,,,2
output,j4,9,1e9,,,,,2.25,,2.5,2.5
";
    assert_quick_from_any_row(text, -5_250_001_407.0, 30);
}

/// One part of `i2` and five of `i3` fill `j0`, at a profit of 22/3. The flow from the first moderate capacities
/// costs 7e-6 more, and the tree then takes 30 LPs, most of them in rationals.
#[test]
fn a_bent_flow_gets_a_second_try() {
    let text = "kind,name,price,capacity,minimum,to,S,S min,S max,T,T min,T max,V,V min,V max
input,i0,6,200,,l0; l2,3,,,3,,,4,,
input,i1,16,100,,l1; l2,0.5,,,2,,,4,,
input,i2,16,1e20,,l0; l1; l2; j1,1,,,1.5,,,1.5,,
input,i3,12,1e20,,l0; l1; l2,2.5,,,1,,,2,,
input,i4,16,300,,l0; l2; j1; j2,3,,,1,,,0.5,,
pool,l0,,50,,j1; j3,,,,,,,,,
pool,l1,,1e20,,j0; j1; j2; j3; j4,,,,,,,,,
pool,l2,,200,,j0; j1; j2; j3; j4,,,,,,,,,
output,j0,20,1e20,,,,,2.25,,,1.75,,,2.5
output,j1,20,50,,,,1,1,,1.5,1.5,,1.5,1.5
output,j2,10,1e20,50,,,1.5,2.5,,,2.25,,2.75,2.75
output,j3,9,1e20,10,,,0.5,1,,,1.5,,1,1.5
output,j4,20,1e20,,,,1.75,2.75,,1.75,1.75,,2,2
";
    assert_quick_from_any_row(text, -22e20 / 3.0, 20);
}
