//! Unbounded networks whose relaxed rays are no real ones.

use poolbench::Status;

use crate::lp_counts::assert_ends_as;

/// `j4` holds `l1` just below an S of 5/3, where `j0` still pays 1 a unit. At 5/3 itself, `j4` gets nothing.
#[test]
fn a_ray_keeps_the_exact_blend_of_the_best_flow() {
    let text = "kind,name,price,capacity,minimum,to,S,S min,S max
input,i0,10,,,l0; l1,4,,
input,i1,16,,,l0; l1; j2,0.5,,
pool,l0,,200,,j0; j1; j2; j3; j4,,,
pool,l1,,,,j0; j3; j4,,,
output,j0,15,,,,,,2.8333333333333335
output,j1,15,,,,,,2.250000001
output,j2,9,100,20,,,3.5,4.000000001
output,j3,12,100,,,,3.999999999,4.5
output,j4,10,,20,,,1.6666666656666664,1.6666666666666665
";
    let bounds = [("l0", "j1", 50), ("l0", "j3", 50), ("l1", "j4", 50)];
    assert_ends_as(text, &bounds, Status::Unbounded, 30);
}

/// Equal parts of `i0` and `i4` earn 4.5 at `j1`, and suit `j3` too. The relaxation also has them serve `j2`.
#[test]
fn a_ray_serves_no_other_outputs_than_those_with_minimums() {
    let text = "kind,name,price,capacity,minimum,to,S,S min,S max
input,i0,5,,,l0; l2,4,,
input,i2,8,,,l0; l2,0.5,,
input,i4,10,,50,l0; l2,3,,
pool,l0,,,,j0; j1; j2; j3,,,
pool,l2,,,,j1; j2; j3,,,
output,j0,10,100,,,,3.5,4.5
output,j1,12,,,,,3.5,3.5
output,j2,15,50,,,,,1.5
output,j3,10,200,10,,,3.5,3.5
";
    let bounds = [("l2", "j1", 100)];
    assert_ends_as(text, &bounds, Status::Unbounded, 20);
}

/// `j1` holds `l1` at equal parts of `i0` and `i4`, which `j0` takes without limit beside `i1`.
#[test]
fn a_ray_goes_through_a_best_flow_that_is_already_exact() {
    let text = "kind,name,price,capacity,minimum,to,S,S min,S max,T,T min,T max
input,i0,8,,,l0; l1,1,,,2.5,,
input,i1,6,,,l0; j0,3,,,0.5,,
input,i2,6,,,l0; j1,2,,,1.5,,
input,i3,12,,,l0; l1,4,,,0.5,,
input,i4,8,,,l1; j0,1.5,,,2.5,,
pool,l0,,300,,j0,,,,,,
pool,l1,,,,j0; j1,,,,,,
output,j0,20,,,,,1.5,1.5,,,2.5
output,j1,6,,50,,,1.249999999,1.249999999,,2.499999999,3
";
    let bounds = [("l1", "j1", 300), ("i4", "j0", 100)];
    assert_ends_as(text, &bounds, Status::Unbounded, 30);
}

/// Only `j2` pays without limit, while the minimums of `i1`, `i4` and `j4` must be met.
#[test]
fn pools_beside_a_ray_keep_the_splits_of_the_relaxed_point() {
    let text = "kind,name,price,capacity,minimum,to,S,S min,S max,T,T min,T max,V,V min,V max
input,i0,8,50,,l1; j2,3,,,2,,,3,,
input,i1,10,,10,l1; l2,0.5,,,0.5,,,2.5,,
input,i2,12,,,l0; l2,4,,,1,,,2,,
input,i3,16,,,l0; l1; l2,2,,,4,,,4,,
input,i4,5,,1,l0; l1,2,,,1,,,3,,
pool,l0,,,,j0; j1; j2; j4,,,,,,,,,
pool,l1,,200,,j1; j4,,,,,,,,,
pool,l2,,,,j0; j2; j4,,,,,,,,,
output,j0,20,50,,,,,3.3333333333333335,,2,2.000000001,,2.666666666666667,2.666666667666667
output,j1,10,100,,,,2.499999999,3,,3.25,3.75,,,3.5
output,j2,15,,,,,,1.75,,,2.250000001,,,3.75
output,j4,5,,1,,,2.1666666656666664,2.1666666656666664,,1.5000000000000002,1.5000000010000003,,2.333333333333333,2.833333333333333
";
    let bounds = [("l1", "j1", 200), ("i0", "j2", 50)];
    assert_ends_as(text, &bounds, Status::Unbounded, 15);
}

/// `j1` takes any amount of `i1` beside `i0`. The minimum of `j2` needs a blend of its own in `l2`.
#[test]
fn pools_beside_a_ray_keep_the_splits_of_the_best_flow() {
    let text = "kind,name,price,capacity,minimum,to,S,S min,S max,T,T min,T max,V,V min,V max
input,i0,12,,,l1; l2; j1,0.5,,,4,,,2.5,,
input,i1,5,,,l1; l2,2.5,,,1.5,,,1,,
input,i2,10,,,l2,2.5,,,1,,,2.5,,
input,i4,8,300,,l1; l2; j1,0.5,,,2,,,1.5,,
pool,l1,,,,j1; j2; j3,,,,,,,,,
pool,l2,,100,,j2; j3,,,,,,,,,
output,j1,12,,,,,1.999999999,2.5,,2.125,2.125000001,,,1.375
output,j2,12,50,10,,,1.499999999,1.5,,,1.500000001,,,1.999999999
output,j3,15,,,,,0.5,1,,,2.5,,,2
";
    let bounds = [("l2", "j3", 50)];
    assert_ends_as(text, &bounds, Status::Unbounded, 15);
}

/// `j2` takes any amount of a blend that `l0` or `l2` can make. Only `l0` can make the minimum of `j3` alone.
#[test]
fn a_ray_leaves_the_pool_that_a_minimum_needs() {
    let text = "kind,name,price,capacity,minimum,to,S,S min,S max,T,T min,T max,V,V min,V max
input,i0,5,,10,l0; l1,2.5,,,1.5,,,3,,
input,i1,10,,,l0; l1; l2,2.5,,,2,,,3,,
input,i2,10,200,1,l0; l2,4,,,1.5,,,3,,
input,i3,10,,,l0; l1; l2,4,,,1,,,2.5,,
input,i4,6,,,l0; l2,2,,,4,,,1,,
pool,l0,,,,j1; j2; j3,,,,,,,,,
pool,l1,,,,j1; j2; j3,,,,,,,,,
pool,l2,,,,j1; j2; j3,,,,,,,,,
output,j1,9,100,,,,2.25,2.75,,2.75,2.75,,2,2.5
output,j2,15,,,,,2.75,3.25,,2.25,2.25,,2.25,2.25
output,j3,6,200,10,,,3,3,,1,1.5,,2.25,2.75
";
    let bounds = [("l0", "j1", 300), ("l1", "j2", 300)];
    assert_ends_as(text, &bounds, Status::Unbounded, 20);
}

/// The best flow is vast, and its equal limits leave no inside to step to. Without its exact form, the ray takes
/// over 40 LPs.
#[test]
fn a_vast_flow_at_equal_limits_shows_its_ray() {
    let text = "kind,name,price,capacity,minimum,to,S,S min,S max,T,T min,T max,V,V min,V max
input,i0,6,,,l2; j2,4,,,4,,,4,,
input,i1,8,,,l0; l2,4,,,1,,,1,,
input,i2,16,,,l0; l1,2.5,,,1.5,,,4,,
pool,l0,,,,j0; j1; j3,,,,,,,,,
pool,l1,,,,j0; j1; j2; j3; j4,,,,,,,,,
pool,l2,,,,j0; j1; j3; j4,,,,,,,,,
output,j0,12,,,,,,2.5,,1,1.5,,3.999999999,3.999999999
output,j1,10,,20,,,,3.25,,1.249999999,1.250000001,,2.5,3.000000001
output,j2,5,,,,,,4.5,,3.5,4.500000001,,,3.999999999
output,j3,15,,,,,3.499999999,3.500000001,,1.6666666676666666,2.1666666666666665,,,3
output,j4,5,,10,,,,3.5,,2.1666666676666666,2.6666666666666665,,3.000000001,3.000000001
";
    let bounds = [("l2", "j1", 200), ("i0", "j2", 50)];
    assert_ends_as(text, &bounds, Status::Unbounded, 25);
}
