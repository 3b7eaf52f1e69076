//! A minimum flow that is only a trace of a vast pool, and an output that has no room for it, or hardly any.

use poolbench::{Network, Status};

use crate::network_proofs::{by_spatial, settled};
use crate::planners::spatial;
use crate::support::*;

/// At a `V max` of 1, `fine` takes only equal parts of a and c, and so none of the pool that holds b. Then
/// Q sends its a and b to `bulk`, and P is full. That earns 20 times the capacity, and 950 more.
fn dumping(capacity: &str, minimum: &str, v_max: &str) -> Network {
    sheet(&dumping_sheet(capacity, minimum, v_max))
}

fn dumping_sheet(capacity: &str, minimum: &str, v_max: &str) -> String {
    format!(
        "kind,name,price,capacity,minimum,to,N,N min,N max,S,S max,V,V max
input,a,4,{capacity},,,0.5,,,3.8,,1.5,
input,b,-1,50,{minimum},,2.5,,,0.9,,3.3,
input,c,10,{capacity},,P,2.5,,,1.7,,0.5,
pool,P,,{capacity},,,,,,,,,
pool,Q,,{capacity},,fine;bulk,,,,,,,
output,fine,18,{capacity},,,,,1.5,,2.75,,{v_max}
output,bulk,20,{capacity},,,,0,,,,,1.5
output,waste,-1,{capacity},,,,,2.5,,,,
"
    )
}

#[test]
fn a_trace_keeps_its_pool_from_an_output_with_no_room_for_it() {
    for capacity in ["1e6", "1e9", "1e12", "1e20"] {
        let network = dumping(capacity, "20", "1");
        let expected = -20.0 * capacity.parse::<f64>().unwrap() - 950.0;
        for found in [spatial(&network), settled(&network, by_spatial()).0] {
            assert!(close(cost(&found), expected, 1e-6), "{found:?}");
        }
    }
}

/// So little room is worth less than the gap. The tolerance of floats would be worth 0.3%.
#[test]
fn a_tolerance_does_not_make_room_for_a_trace() {
    let found = spatial(&dumping("1e8", "1", "1.0000000000001"));
    assert!(found.exact, "{found:?}");
    assert!(close(cost(&found), -2e9 - 950.0, 1e-6), "{found:?}");
}

/// Q can send `fine` a little, and flows that hold only to the tolerance send too much. Unless they are drawn
/// inside, each of these takes over 3,000 LPs.
#[test]
fn little_room_for_a_trace_is_used_quickly() {
    for (capacity, v_max, optimum) in [
        ("1e7", "1.0000001", -200_364_044.9),
        ("1e7", "1.00000001", -200_036_158.0),
        ("1e9", "1.0000000000001", -20_000_000_950.0),
    ] {
        let network = dumping(capacity, "20", v_max);
        let found = spatial(&network);
        assert!(found.exact && found.lps <= 600, "{found:?}");
        for found in [found, settled(&network, by_spatial()).0] {
            assert!(close(cost(&found), optimum, 1e-6), "{found:?}");
        }
    }
}

/// The share of b is about 2e-8. Each of these takes over 2,900 LPs if one thing stops at the tolerance of floats:
/// propagation, the splits of a share, the widest blend's turn, or the reading of an exact LP's point.
#[test]
fn a_trace_is_followed_below_the_tolerance_of_floats() {
    for (v_max, is_reversed, optimum) in [
        ("1.0000000000001", false, -20_000_000_950.0),
        ("1.0000000001", false, -20_003_578_041.0),
        ("1.00000001", false, -20_440_043_916.0),
        ("1.0000000001", true, -20_003_578_041.0),
    ] {
        let text = dumping_sheet("1e9", "20", v_max);
        let mut lines = Vec::from_iter(text.lines());
        if is_reversed {
            lines[1..=3].reverse();
        }
        let network = sheet(&lines.join("\n"));
        let found = spatial(&network);
        assert!(found.exact && found.lps <= 1_600, "{found:?}");
        for found in [found, settled(&network, by_spatial()).0] {
            assert!(close(cost(&found), optimum, 1e-6), "{found:?}");
        }
    }
}

/// With the feeds in this order, the simplex is stuck in a box that wider ranges would close.
#[test]
fn the_narrowest_boxes_are_proved() {
    let mut network = to_value(&dumping("1e7", "1", "1.0000000000001"));
    let feeds = network["component_to_pool_fraction"].as_array_mut();
    feeds.unwrap().sort_by_key(|feed| feed["pool"].to_string());
    let (found, _) = settled(&from_value(&network), by_spatial());
    assert!(close(cost(&found), -2e8 - 950.0, 1e-6), "{found:?}");
}

/// Only equal parts of a and c suit `fine`, and they meet only in P, which d must pass.
#[test]
fn a_network_that_only_nears_a_flow_is_infeasible() {
    let text = "kind,name,price,capacity,minimum,to,S,S max,N,N max
input,a,-1,ROOM,,P;Q;bulk,1.1,,2.8,
input,b,6,ROOM,,P;Q;fine,2.6,,4.1,
input,c,8,ROOM,,P,4.1,,0.8,
input,d,5,ROOM,10,P,1.6,,4.4,
input,e,4,ROOM,,Q,3.4,,1.4,
pool,P,,ROOM,,,,,,
pool,Q,,100,,,,,,
output,fine,4,ROOM,50,,,2.6,,1.8
output,bulk,-1,ROOM,,,,3.75,,
";
    for room in ["", "1e9", "1e20"] {
        let network = sheet(&text.replace("ROOM", room));
        for found in [spatial(&network), settled(&network, by_spatial()).0] {
            assert_eq!(found.status, Status::Infeasible, "{room}");
        }
    }
}

/// Three parts of c to one of a would pay without end in `fine`, but a comes only through P, which d must
/// pass. What is left is 100 each of b and d in `small`, at a profit of 8.
#[test]
fn a_trace_spoils_a_ray() {
    let network = sheet(
        "kind,name,price,capacity,minimum,to,S,S max,N,N max
input,a,10,,,P,2.9,,1.1,
input,b,6,,,Q;R,3.9,,1.9,
input,c,8,,,P;Q;R;small,4.5,,0.5,
input,d,8,,20,P,1.6,,2.1,
pool,P,,,,fine;small,,,,
pool,Q,,,,strict;small,,,,
pool,R,,,,fine;strict,,,,
output,fine,9,,,,,4.1,,0.65
output,strict,6,,,,,1.925,,
output,small,15,200,,,,2.75,,2
",
    );
    for found in [spatial(&network), settled(&network, by_spatial()).0] {
        assert!(close(cost(&found), -1600.0, 1e-6), "{found:?}");
        assert!(found.lps <= 200, "{}", found.lps);
    }
}
