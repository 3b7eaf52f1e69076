//! Networks with an output that can take none of some input, often only because of a limit's last digit.

use crate::lp_counts::assert_quick_from_any_row;

/// The T of `j0` needs 5e-17 less than a third of `i4`, and its V has room for 8e-17 less. To any tolerance,
/// the profit has no limit.
#[test]
fn a_profit_that_the_last_digit_rules_out_is_not_counted() {
    let text = "kind,name,price,capacity,minimum,to,T,T min,V,V max
input,i2,6,,,l1,0.5,,0.5,
input,i4,5,,,l1,4,,2.5,
pool,l1,,,,j0,,,,
output,j0,20,,,,,1.6666666666666665,,1.1666666666666665
";
    assert_quick_from_any_row(text, 0.0, 2);
}

/// S asks for a third of `i0`, which gives T = 7/6. A program has rounded that up.
#[test]
fn a_rounded_third_is_taken_as_written() {
    let text = "kind,name,price,capacity,minimum,to,S,S min,S max,T,T min
input,i0,12,1e6,,l2,4,,,1.5,
input,i1,5,1e6,,l2; j2,2.5,,,1,
pool,l2,,1e6,,j2,,,,,
output,j2,15,200,,,,3,3,,1.1666666666666667
";
    assert_quick_from_any_row(text, 0.0, 2);
}

/// Only `j1` can be served, for a profit of 7/3 a unit. Floats take over 500 LPs to rule out the others.
#[test]
fn arcs_to_barred_outputs_are_closed_at_once() {
    let text = "kind,name,price,capacity,minimum,to,S,S min,S max,T,T min,T max,V,V min,V max
input,i0,6,200,,l1; j4,2.5,,,3,,,1,,
input,i1,8,1e6,,l1; j4,1,,,2.5,,,4,,
input,i2,8,1e6,,l1,3,,,2,,,2.5,,
pool,l1,,1e6,,j1; j3; j4,,,,,,,,,
output,j1,9,50,,,,2.666666665666667,3.166666666666667,,,3.1666666666666665,,1.499999999,1.499999999
output,j3,12,50,,,,1.5,1.999999999,,,2.249999999,,3.249999999,3.249999999
output,j4,10,50,,,,2.874999999,2.875,,,2.249999999,,,2.124999999
";
    assert_quick_from_any_row(text, -350.0 / 3.0, 5);
}

/// `j0` needs a trace of `i1`, which `j1` bars. So only `j1` is served: 100 at a profit of 5.
#[test]
fn a_trace_that_one_output_needs_and_another_bars_parts_them() {
    let text = "kind,name,price,capacity,minimum,to,S,S min,S max,T,T min,T max,V,V min,V max
input,i0,16,,,l0,2,,,4,,,2,,
input,i1,8,,,l0,0.5,,,2.5,,,4,,
input,i2,12,,,l0; j0,3,,,0.5,,,0.5,,
pool,l0,,,,j0; j1,,,,,,,,,
output,j0,15,50,,,,2.6666666656666664,2.6666666656666664,,1.6666666656666664,1.6666666676666666,,,1.5
output,j1,20,100,,,,2.25,2.250000001,,3.125,3.625,,1.125,1.625
";
    assert_quick_from_any_row(text, -500.0, 100);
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
    assert_quick_from_any_row(text, -1950.0, 50);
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
    assert_quick_from_any_row(text, 0.0, 2);
}
