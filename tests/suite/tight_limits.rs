//! Networks in which the limits that one output only just accepts rule out another output, by a hair or less.

use crate::lp_counts::{assert_quick, assert_quick_from_any_row};

/// `j1` needs 2·S + V to be a rounding above 5, which only `i0` gives, through `l1`. But `j0` holds that pool to
/// 5, so `j1` is served alone: 100 of two parts `i1` to one of `i4`. Any tolerance serves both, and earns 585.
#[test]
fn a_rounded_third_rules_out_the_other_output() {
    let text = "kind,name,price,capacity,minimum,to,S,S min,S max,T,T min,T max,V,V min,V max
input,i0,5,1e6,,l1,3,,,3,,,0.5,,
input,i1,10,1e6,,l0; l1; j2,0.5,,,0.5,,,4,,
input,i2,10,100,,l0; l1,1,,,3,,,2,,
input,i3,8,300,,l0; l1,0.5,,,2.5,,,2,,
input,i4,5,1e6,1,l0; l1,1.5,,,4,,,2,,
pool,l0,,1e6,,j1,,,,,,,,,
pool,l1,,300,,j0; j1,,,,,,,,,
output,j0,10,50,,,,1,1.5,,3,3.5,,2,2
output,j1,12,100,,,,0.8333333333333334,0.8333333333333334,,1.1666666666666665,1.6666666666666665,,3.3333333333333335,3.3333333333333335
output,j2,5,1e6,,,,2.5,3.5,,,3.5,,0.5,0.5
";
    assert_quick_from_any_row(text, -1100.0 / 3.0, 40);
}

/// Splits of ranges take over 500 LPs here.
#[test]
fn a_tight_limit_is_chosen_before_a_hair_is_split() {
    let text = "kind,name,price,capacity,minimum,to,S,S min,S max
input,i0,10,1e20,,l0,1.5,,
input,i1,5,300,,l1; j3,1,,
input,i2,12,300,,l0; l1,2.5,,
input,i3,12,1e20,,l0; l1; j1,2,,
pool,l0,,1e20,,j0; j2,,,
pool,l1,,1e20,,j0; j2; j3,,,
output,j0,12,1e20,1,,,,1.499999999
output,j1,10,1e20,,,,2.5,2.5
output,j2,20,300,20,,,1.500000001,2.5
output,j3,10,1e20,,,,1.499999999,1.499999999
";
    assert_quick(text, -150_000_004_650.0, 120);
}
