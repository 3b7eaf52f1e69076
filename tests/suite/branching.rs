//! Networks on which `spatial` once chose its splits badly. LPs are counted, since they do not depend
//! on the machine.

use poolbench::{Family, Method, Shape, Status, generate};

use crate::lp_counts::{assert_quick, assert_quick_from_any_row, assert_quick_with_bounds};
use crate::planners::spatial;
use crate::support::*;

/// Pseudo-costs with no other rule take over 60,000 LPs here. The optimum is Gurobi's, and the count is that of 6fe49c8.
#[test]
fn a_stalled_tree_finds_better_splits() {
    let network = generate(Family::Multipool, Shape::new(6, 6, 2).pools(3), 1).unwrap();
    let found = solved(&network, Method::Spatial);
    assert!(close(cost(&found), -3858.0725, 1e-6), "{found:?}");
    assert!(found.lps <= 13_614, "{}", found.lps);
}

/// `small` takes 20 at a loss of 17 each, from a pool that is all but full. The profit on the rest is 24
/// times the capacity.
#[test]
fn a_small_delivery_is_bounded_quickly_beside_a_vast_one() {
    let text = "kind,name,price,capacity,minimum,to,S,S max,N,N max,V,V max
input,a,-1,U,,P;Q;first,1.2,,0.5,,3,
input,b,6,U,,Q;R,4,,3.9,,4,
input,c,16,U,,P;R,2.8,,3.2,,0.8,
pool,P,,U,,,,,,,,
pool,Q,,U,,first;second;small;fourth,,,,,,
pool,R,,U,,,,,,,,
output,first,10,U,,,,2.6,,2.2,,3.5
output,second,6,U,,,,2.4,,2.525,,1.55
output,third,18,U,,,,2.6,,2.2,,3.5
output,small,-1,U,20,,,2.4,,2.725,,1.35
output,fourth,16,U,,,,2.8,,2.2,,3.5
";
    let found = spatial(&sheet(&text.replace('U', "1e9")));
    assert!(close(cost(&found), 340.0 - 24e9, 1e-6), "{found:?}");
    assert!(found.lps <= 1_153, "more than 6fe49c8 takes: {}", found.lps);
}

/// Trials that value any closed child take over 2,000 LPs here. The optimum is Gurobi's.
#[test]
fn trials_are_not_drawn_to_slivers() {
    let text = "kind,name,price,capacity,minimum,to,S,S max,N,N max,V,V max
input,i0,8,500,10,l0; l1,1.1,,4.3,,4.4,
input,i1,10,300,,,3.5,,3.2,,0.8,
input,i2,6,300,,l1,1.3,,1.2,,1.1,
pool,l0,,300,,,,,,,,
pool,l1,,,,,,,,,,
pool,l2,,200,,,,,,,,
output,j0,12,500,,,,1.15,,3.725,,3.575
output,j1,9,300,,,,2.3,,3.75,,2.6
output,j2,20,500,,,,2.5,,3.75,,2.6
output,j3,18,300,,,,2.3,,3.75,,2.6
";
    let found = spatial(&sheet(text));
    assert!(close(cost(&found), -10_000.0, 1e-6), "{found:?}");
    assert!(found.lps <= 400, "{}", found.lps);
}

/// Splitting a delivery whose products already hold takes 218 LPs here. The optimum is Gurobi's.
#[test]
fn blame_passes_to_the_loose_delivery() {
    let text = "kind,name,price,capacity,minimum,to,S,S min,S max
input,i0,10,,20,l0; l2,3,,
input,i1,8,,,l0; l1,1,,
input,i2,16,,,l0; l1; l2; j1,1,,
input,i3,5,,,l2,2,,
pool,l0,,,,,,,
pool,l1,,100,,,,,
pool,l2,,500,,j1; j2; j3; j4,,,
output,j0,0,,10,,,,1.2
output,j1,20,300,,,,,1.2
output,j2,12,300,,,,,2.2
output,j3,5,,,,,2,2.5
output,j4,5,,,,,,1.2
";
    let found = spatial(&sheet(text));
    assert!(close(cost(&found), -74_010.0 / 13.0, 1e-6), "{found:?}");
    assert!(found.lps <= 72, "{}", found.lps);
}

/// Pool `l2` can sell any amount of `i0` to `j0` at a profit, while `l0` meets the minimum of `j2`.
/// Splitting one delivery over and over takes more than 15,000 LPs to see that.
#[test]
fn a_variable_is_not_split_for_ever() {
    let text = "kind,name,price,capacity,minimum,to,S,S min,S max,N,N max
input,i0,-1,,,,4,,,1,
input,i1,4,200,,l2,1,,,1,
input,i2,8,,,l0; l1,1,,,2,
input,i3,10,500,,l0; l2,4,,,3,
input,i4,-1,200,,l2,2,,,2,
input,i5,5,,,l0; l1; j2,4,,,2,
pool,l0,,100,,,,,,,
pool,l1,,,,nowhere,,,,,
pool,l2,,,,j0; j2,,,,,
output,j0,18,,,,,,4,,2.7
output,j1,-1,,,,,,2.5,,2
output,j2,-1,,10,,,2.2,3.2,,1.7
";
    let found = spatial(&sheet(text));
    assert_eq!(found.status, Status::Unbounded);
    assert!(found.lps <= 1_000, "{}", found.lps);
}

/// The cost falls towards −135,750 / 77 as `l0` dilutes `i3` in a stream that breaks even, and never
/// gets there. It is within the gap only once that stream is larger than any split can ask for.
#[test]
fn a_flow_is_found_beyond_the_last_split() {
    let text = "kind,name,price,capacity,minimum,to,S,S min,S max,N,N max
input,i0,5,,,l1; l2,2.9,,,4,
input,i1,16,,,l0; l1,1.9,,,4.3,
input,i2,15,,,l0; l2; j2,4.2,,,3.3,
input,i3,10,50,,l0; l1,4.2,,,2.2,
pool,l0,,,,,,,,,
pool,l1,,200,,j0; j1; j3,,,,,
pool,l2,,,,j2; j3,,,,,
output,j0,10,,,,,2.75,3.75,,3.85
output,j1,15,50,,,,2.23,3.225,,3.55
output,j2,5,,,,,,3.55,,3.85
output,j3,10,,,,,,3.75,,3.65
";
    let found = spatial(&sheet(text));
    assert_eq!(found.status, Status::Optimal);
    assert!(close(cost(&found), -135_750.0 / 77.0, 1e-6), "{found:?}");
    assert!(found.lps <= 2_000, "{}", found.lps);
}

/// Many flows tie, all with `l2` on the limit of `j3`. Splits that only near that limit take over 1,000 LPs.
#[test]
fn a_quality_is_split_on_a_limit() {
    let text = "kind,name,price,capacity,minimum,to,S,S max,N,N max
input,i0,10,50,,,3.9,,4.5,
input,i1,8,200,,,2.6,,0.6,
input,i2,5,,,l2,4.2,,3.1,
input,i3,6,300,,l0; l1; l2; j0,0.6,,0.5,
pool,l0,,200,,j1; j2; j3,,,,
pool,l1,,100,,j0; j1; j2,,,,
pool,l2,,300,,j0; j1; j3,,,,
output,j0,18,200,,,,3.575,,
output,j1,8,,,,,1.425,,1.5
output,j2,20,,,,,2.4,,1.8
output,j3,18,200,10,,,2.6,,0.6
";
    assert_quick(text, -6723.5, 300);
}

/// Splits of two deliveries each gain a little, and so never stall. With no trials they take over 10,000 LPs.
#[test]
fn a_deep_tree_tries_other_splits() {
    let text = "kind,name,price,capacity,minimum,to,S,S min,S max,N,N min,N max
input,i0,10,1e20,,,4.3,,,2.4,,
input,i1,8,50,,l0; l1; j2,2.9,,,3.6,,
input,i2,15,1e20,,l1,0.9,,,0.9,,
pool,l0,,1e20,,j0; j1; j3; j4,,,,,,
pool,l1,,1e20,,,,,,,,
output,j0,20,50,,,,,1.4,,0.575,1.575
output,j1,8,1e20,,,,,,,,0.9
output,j2,8,1e20,,,,,3.25,,,
output,j3,9,50,,,,,2.9,,,3.6
output,j4,20,100,,,,1.6,2.6,,,1.65
";
    assert_quick(text, -1044.987677, 3000);
}

/// The relaxation has a ray that no split of a limited delivery ends. Sixteen levels of those take 3,000 LPs.
#[test]
fn a_ray_is_soon_parted_from_zero() {
    let text = "kind,name,price,capacity,minimum,to,S,S max,N,N min,N max
input,i0,-1,,,,1.4,,1.3,,
input,i1,8,300,,l1,3.9,,1,,
input,i2,10,,,l1,2.7,,2.8,,
input,i3,15,500,,l1,1,,4.1,,
pool,l0,,,,j0; j2; j3,,,,,
pool,l1,,,,,,,,,
output,j0,8,,,,,2.45,,2.05,2.55
output,j1,-1,,50,,,2.05,,,
output,j2,10,,10,,,1.2,,,
output,j3,12,100,,,,,,2.55,2.55
";
    assert_quick(text, -7902.0, 600);
}

/// `j3` may take any tiny amount. Slicing that amount, and closing each slice, takes over 10,000 LPs.
#[test]
fn a_tiny_amount_that_ties_is_not_sliced() {
    let text = "kind,name,price,capacity,minimum,to,S,S min,S max,N,N min,N max,V,V min,V max
input,i0,15,1e20,,,1.8,,,3.8,,,2.3,,
input,i1,6,1e20,,,3.6,,,2.9,,,2.9,,
input,i2,-1,1e20,,l0,1.4,,,0.6,,,0.9,,
pool,l0,,1e20,,,,,,,,,,,
pool,l1,,1e20,,,,,,,,,,,
output,j0,-1,1e20,,,,,2.5,,,1.75,,1.4,1.9
output,j1,20,1e20,50,,,,2.5,,,1.75,,,1.9
output,j2,15,1e20,,,,1.1,1.6,,,2.2,,,1.6
output,j3,12,1e20,10,,,,2.25,,3.075,,,,2.45
output,j4,15,50,,,,,1.4,,,0.6,,,
";
    assert_quick(text, -2.247892343e21, 5000);
}

/// Ranked by their gains alone, trials whose children stall take 2,800 LPs here.
#[test]
fn a_stalled_trial_counts_by_its_blame() {
    let text = "kind,name,price,capacity,minimum,to,S,S max,N,N max,V,V min,V max
input,i0,10,300,,l0; l1; l2; j1,3,,0.8,,4.5,,
input,i1,-1,200,,,0.5,,4.2,,4.2,,
input,i2,15,,,,2.5,,4.1,,2.9,,
input,i3,15,,20,,1.9,,1,,3.6,,
pool,l0,,,,,,,,,,,
pool,l1,,,,,,,,,,,
pool,l2,,,,j0; j2; j3,,,,,,,
output,j0,-1,,,,,,,,,3.85,4.35
output,j1,15,,,,,2.45,,0.9,,,4.05
output,j2,12,500,,,,2.75,,2.45,,,3.7
output,j3,20,300,,,,,,0.85,,3.775,
output,j4,20,500,,,,2.2,,2.55,,3.25,3.25
";
    assert_quick(text, -6633.895265, 1400);
}

/// Splits that are blamed only for rounding take 370 LPs here.
#[test]
fn rounding_is_not_blamed() {
    let text = "kind,name,price,capacity,minimum,to,S,S min,S max,N,N min,N max
input,i0,6,100,,l0; l2; j0,3.6,,,1.3,,
input,i1,6,1e9,,l0; l1; j0,1.3,,,4.5,,
input,i2,10,1e9,,l0; l2,2.1,,,2.2,,
input,i3,10,1e9,,l0; l1,1.6,,,3.3,,
input,i4,12,1e9,,l0; l1,1.4,,,2.6,,
pool,l0,,1e9,,j0; j1; j3; j4,,,,,,
pool,l1,,1e9,,j0; j1; j2; j3,,,,,,
pool,l2,,1e9,,,,,,,,
output,j0,6,1e9,,,,,1.45,,,
output,j1,18,1e9,,,,,,,,1.75
output,j2,10,1e9,,,,1.35,1.35,,3.05,3.55
output,j3,6,1e9,10,,,,1.375,,2.575,3.075
output,j4,15,200,,,,,2.1,,,2.2
";
    assert_quick(text, -1_000_001_985.3, 260);
}

/// `j1` must get 50 units, so `l0` must meet its limit, and cannot feed the cheapest blend to `j3`. `l1` alone
/// fills that with 12 parts of `i1` to 1 of `i0`. Floats see none of this, and take up to 24,000 LPs.
#[test]
fn a_faint_minimum_holds_a_pool_to_a_limit() {
    let text = "kind,name,price,capacity,minimum,to,S,S max
direct,i2,15,1e20,,nowhere,2,
input,i3,10,1e20,,l1,2.2,
input,i5,15,1e20,,l1; j0,3.9,
input,i0,-1,1e20,,,3.1,
input,i4,16,1e20,,l0; l1; j2,3.1,
input,i1,5,1e20,,,1.8,
pool,l0,,1e20,,,,
pool,l1,,1e20,,j3,,
output,j0,0,1e20,20,,,3.5
output,j2,20,200,,,,2.95
output,j1,-1,1e20,50,,,2.55
output,j3,12,1e20,,,,1.9
";
    assert_quick_from_any_row(text, -97e20 / 13.0, 100);
}

/// If deliveries may take turns for ever, this takes up to 3,000 LPs.
#[test]
fn a_blend_is_split_after_a_run_of_amounts() {
    let text = "kind,name,price,capacity,minimum,to,S,S max,N,N max
input,i2,15,1e6,,l0,0.9,,3.4,
input,i3,10,200,,l1; l0; j0; j2,0.7,,0.9,
input,i5,16,300,20,,0.6,,0.8,
input,i0,4,500,,,3.4,,1.7,
input,i4,16,1e6,,,3.9,,3.9,
input,i1,4,200,,,2,,3.4,
pool,l1,,1e6,,j3,,,,
pool,l0,,1e6,,,,,,
output,j0,16,1e6,,,,1.2,,1.7
output,j2,4,1e6,,,,0.8,,2.9
output,j1,0,200,,,,3,,1.3
output,j3,20,300,,,,1,,4.2
";
    assert_quick_from_any_row(text, -5193.7357, 1_200);
}

/// Each split of a blend gains a little here, so nothing stalls. Waiting for that takes about 160 LPs.
#[test]
fn an_exclusion_does_not_wait_for_a_stall() {
    let text = "kind,name,price,capacity,minimum,to,S,S min,S max,N,N min,N max,V,V max
input,i2,6,1e6,50,,2.5,,,3,,,3.5,
input,i3,6,1e6,10,l1; l0; j0; j2,2.8,,,3.9,,,1.4,
input,i5,5,1e6,,l1; j1,3.2,,,0.9,,,3.6,
input,i0,6,500,,,4.1,,,0.9,,,1.3,
input,i4,8,50,,l1,3.2,,,2.6,,,0.6,
input,i1,16,1e6,,,2.6,,,3.8,,,1.5,
pool,l0,,1e6,,,,,,,,,,
pool,l1,,100,,j3; j1; j2,,,,,,,,
output,j0,10,1e6,,,,,3.2,,0.9,0.9,,3.6
output,j2,6,1e6,,,,,3.2,,,2.6,,
output,j1,9,1e6,,,,,2.85,,,1.95,,3.55
output,j3,20,1e6,10,,,2.4,2.9,,1.85,2.35,,2.55
";
    assert_quick_from_any_row(text, -3_500_222.0, 130);
}

/// Every split is at a limit, and trials among them take 2,400 LPs. The optimum and count are those of 6fe49c8.
#[test]
fn splits_at_limits_get_no_trials() {
    let network = generate(Family::TwoOutputs, Shape::new(1, 12, 1), 1).unwrap();
    let found = solved(&network, Method::Spatial);
    assert!(close(cost(&found), -23.0, 1e-6), "{found:?}");
    assert!(found.lps <= 1_607, "{}", found.lps);
}

/// With the choices at hairs made first, the bound stalls at −1126.76.
#[test]
fn a_plain_error_comes_before_a_choice_at_a_hair() {
    let text = "kind,name,price,capacity,minimum,to,S,S min,S max,T,T min,T max,V,V min,V max
input,i0,10,200,,l0; l1; l2,2,,,0.5,,,2.5,,
input,i1,10,50,,l0; l1; l2,1,,,2,,,1.5,,
input,i2,8,200,,l0; l2; j1; j3,1,,,1.5,,,4,,
input,i3,5,,,l0; l2,4,,,1.5,,,0.5,,
pool,l0,,50,,j0; j1; j2; j3,,,,,,,,,
pool,l1,,,,j1; j2; j3,,,,,,,,,
pool,l2,,,,j0; j1; j3,,,,,,,,,
output,j0,10,50,,,,2.999999999,3,,0.999999999,1.499999999,,1.500000001,2.000000001
output,j1,6,100,20,,,3.999999999,3.999999999,,1.000000001,2,,,1.000000001
output,j2,10,300,,,,,2.8333333323333334,,,1.6666666656666667,,2.3333333333333335,2.3333333343333336
output,j3,20,50,,,,3.500000001,4,,,2,,0,0.500000001
";
    assert_quick_with_bounds(text, &[("i2", "j3", 50)], -1126.3923, 2000);
}

/// The minimum of `i1` and the supply of `i4` fix how far the full pool lies above 1.75, which is about 2e-7. With
/// that, `j0` gets four fifths of it. Splits that take off tenths need up to 2,300 LPs.
#[test]
fn a_blend_just_off_a_limit_is_split_by_orders_of_magnitude() {
    let text = "kind,name,price,capacity,minimum,to,S,S min,S max
input,i0,10,1e9,1,l0,1.5,,
input,i1,5,1e9,50,j1,1,,
input,i2,8,100,,l0,1,,
input,i3,6,1e9,,l0,2.5,,
input,i4,8,200,,l0; j0; j1,1,,
pool,l0,,1e9,,j0; j1,,,
output,j0,20,1e9,20,,,1.75,1.75
output,j1,9,1e9,20,,,1.75,1.75
";
    assert_quick_from_any_row(text, -8_800_003_750.0, 200);
}

/// Five parts of `i1` and one of `i3` fill `j3`, at a profit of 22/3. With no turn for the amounts, it takes 320 LPs.
#[test]
fn amounts_get_a_turn_after_blends_that_stall() {
    let text = "kind,name,price,capacity,minimum,to,S,S min,S max
input,i0,10,1e20,,l1,2.5,,
input,i1,8,1e20,,l0; l1; j0; j1,3,,
input,i2,10,1e20,,j0; j3,2.5,,
input,i3,6,1e20,10,l0; j1,1,,
pool,l0,,1e20,,j0; j2; j3; j4,,,
pool,l1,,1e20,,j1; j2; j4,,,
output,j0,5,1e20,,,,2.6666666656666664,2.6666666666666665
output,j1,9,50,,,,0.5,1.5
output,j2,15,1e20,,,,1.6666666656666664,2.6666666656666664
output,j3,15,1e20,10,,,2.6666666666666665,2.6666666666666665
output,j4,12,50,,,,,2.5
";
    let bounds = ["j1", "j2", "j4"].map(|output| ("l1", output, 200));
    assert_quick_with_bounds(text, &bounds, -22e20 / 3.0, 250);
}
