//! Networks with limits a hair off a blend, and an optimum so large that the simplex's tolerance covers the hair.

use crate::lp_counts::{assert_quick, assert_quick_from_any_row, assert_quick_with_bounds};

/// `j0` takes 1e20 at a profit of 10. `j2` pays 5 more, but needs 4e-10 of `i0`, of which there are only 300.
#[test]
fn a_box_that_only_hairs_keep_open_is_bounded_in_rationals() {
    let text = "kind,name,price,capacity,minimum,to,S,S min,S max
input,i0,12,300,,l0; l1; j1,4,,
input,i1,5,1e20,,l0; l1,1.5,,
pool,l0,,300,,j2,,,
pool,l1,,1e20,,j0; j2,,,
output,j0,15,1e20,,,,,2.749999999
output,j1,9,1e20,,,,2.250000001,2.75
output,j2,20,1e20,,,,1.500000001,1.500000001
";
    assert_quick_from_any_row(text, -1e21 - 5.0 * 300.0 / 4e-10, 80);
}

/// `j2` needs S + T a hair above that of `i1` and `i2`. The 300 of `i0` raise 1.5e11 that far, at a profit of 3.6.
/// Floats would send 1e20.
#[test]
fn the_root_is_bounded_in_rationals_beside_a_faint_minimum() {
    let text = "kind,name,price,capacity,minimum,to,S,S min,S max,T,T min,T max
input,i0,5,300,,l0; j0,3,,,3,,
input,i1,5,1e20,,l0; l1; j2,1.5,,,4,,
input,i2,6,1e20,1,l0; l1,4,,,1.5,,
input,i3,6,200,,l0; l1,3,,,2,,
pool,l0,,1e20,,j1; j2; j3,,,,,,
pool,l1,,300,,j0; j1; j2; j3,,,,,,
output,j0,9,1e20,,,,1.749999999,2.25,,2.999999999,4.000000001
output,j1,10,200,,,,3.499999999,3.499999999,,2.249999999,2.75
output,j2,9,1e20,10,,,2.5,3,,3.000000001,3.500000001
output,j3,6,1e20,,,,,4.000000001,,,2.25
";
    assert_quick_with_bounds(text, &[("i1", "j2", 50)], -540_000_001_350.0, 30);
}

/// The blends of an exact relaxed optimum meet the limits by less than simple fractions would keep.
#[test]
fn a_point_that_is_off_by_a_hair_keeps_its_exact_blends() {
    let text = "kind,name,price,capacity,minimum,to,S,S min,S max
input,i0,5,1e6,,l0; l1; j4,3,,
input,i1,10,1e6,,l0; l1; j2,2,,
input,i2,8,1e6,,l0; l1; j1,2.5,,
input,i3,5,50,,l0; l1; j1; j2,3,,
pool,l0,,1e6,,j0; j1; j2; j3; j4,,,
pool,l1,,1e6,,j0; j3; j4,,,
output,j0,9,1e6,,,,2,2.500000001
output,j1,15,300,,,,2.499999999,2.499999999
output,j2,5,1e6,,,,1.75,2.25
output,j3,15,1e6,10,,,2.499999999,2.5
output,j4,5,1e6,1,,,2.999999999,3.499999999
";
    assert_quick(text, -9_002_100.005, 20);
}
