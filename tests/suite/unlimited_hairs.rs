//! Networks with limits a hair off a blend, and with no capacities to keep their relaxations near.

use poolbench::Status;

use crate::lp_counts::{assert_ends_as, assert_quick_from_any_row, assert_quick_with_bounds};

/// `j4` has room for 1e-9 of `i1`, so a vast stream that breaks even can carry off some of its minimum. Only
/// rationals see that.
#[test]
fn a_box_that_stalls_in_rationals_gets_the_products() {
    let text = "kind,name,price,capacity,minimum,to,S,S min,S max
input,i0,5,,,l0; l1; j4,1,,
input,i1,8,100,50,l0; l1,1.5,,
input,i2,12,,,l1,0.5,,
pool,l0,,200,,j0; j4,,,
pool,l1,,200,,j0; j4,,,
output,j0,15,300,,,,0.8333333323333334,0.8333333343333333
output,j4,5,,,,,1,1.000000001
";
    assert_quick_from_any_row(text, -1975.0, 200);
}

/// The relaxation has a ray in most boxes, but there is no flow.
#[test]
fn floats_split_a_box_with_a_ray_until_there_is_a_flow() {
    let text = "kind,name,price,capacity,minimum,to,S,S min,S max,T,T min,T max
input,i0,10,,,l1,1,,,3,,
input,i1,5,,,l1,4,,,2,,
input,i2,10,50,,l0; l1; j1; j4,1,,,4,,
input,i3,12,,,l0; l1; j0,4,,,1,,
pool,l0,,,,j0; j1; j2; j3; j4,,,,,,
pool,l1,,,,j0; j1; j3; j4,,,,,,
output,j0,15,,,,,,2.5,,2.6666666666666665,2.6666666666666665
output,j1,15,300,50,,,3.0000000000000004,3.0000000010000005,,2.166666666666667,2.666666665666667
output,j2,9,50,,,,0.5,1.000000001,,,4.000000001
output,j3,20,,50,,,1.5,2.000000001,,2.1666666666666665,2.6666666666666665
output,j4,20,200,,,,0.999999999,1.5,,3.749999999,3.749999999
";
    let bounds = [("l0", "j1", 200), ("l1", "j4", 200), ("i3", "j0", 50)];
    assert_ends_as(text, &bounds, Status::Infeasible, 250);
}

/// The relaxed ray's largest deliveries have the right blends. Other restrictions take 200 LPs to find a ray.
#[test]
fn a_ray_keeps_the_blends_of_its_largest_deliveries() {
    let text = "kind,name,price,capacity,minimum,to,S,S min,S max,T,T min,T max,V,V min,V max
input,i0,16,,10,l0; l1; j1,3,,,4,,,2.5,,
input,i1,5,,,l0; l1; j2,2,,,1.5,,,3,,
input,i2,5,,,l1; j1; j2,3,,,2.5,,,1,,
pool,l0,,100,,j0; j1; j2; j3; j4,,,,,,,,,
pool,l1,,,,j0; j1; j3; j4,,,,,,,,,
output,j0,20,,,,,2.6666666666666665,2.6666666676666666,,2.1666666666666665,2.6666666666666665,,2.1666666666666665,2.1666666676666666
output,j1,5,,10,,,2.5,3,,2.499999999,3,,0.999999999,1.000000001
output,j2,15,300,,,,,2.6666666666666665,,2.6666666656666664,2.6666666676666666,,2.1666666656666664,2.1666666676666666
output,j3,12,,1,,,2.6666666656666664,2.6666666656666664,,,2.6666666656666664,,2.1666666666666665,2.1666666666666665
output,j4,5,,,,,2,2.500000001,,2.750000001,3.25,,2.75,3.25
";
    assert_ends_as(text, &[], Status::Unbounded, 60);
}

/// With the blends that the relaxed ray tends to, some minimum is out of reach. Splits of ranges only close in on
/// those blends, in hundreds or thousands of LPs.
#[test]
fn a_false_ray_is_split_at_a_misfit() {
    let text = "kind,name,price,capacity,minimum,to,S,S min,S max,T,T min,T max
input,i0,5,,,l1; j0; j1,0.5,,,4,,
input,i1,16,,,l1; j1,1.5,,,2,,
input,i2,8,200,,l0; l2,2.5,,,1.5,,
input,i3,5,,,l0; l1; l2; j1,1.5,,,2,,
input,i4,16,,,l0; l1; l2,1,,,1.5,,
pool,l0,,,,j0; j2,,,,,,
pool,l1,,,,j2,,,,,,
pool,l2,,,,j0; j1; j2,,,,,,
output,j0,6,,,,,1.25,1.750000001,,,2.25
output,j1,5,,1,,,0.999999999,1,,,2.500000001
output,j2,10,200,1,,,1.5,1.999999999,,2.5,3
";
    assert_quick_with_bounds(text, &[("l1", "j2", 200)], -2389.0 / 3.0, 150);
}
