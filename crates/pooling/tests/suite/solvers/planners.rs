//! `spatial` on networks as planners write them, where capacities are vast or missing.

use poolbench_pooling::{Method, Status};
use proptest::prelude::*;
use serde_json::{Value, json};

use crate::support::planners::{haverly, no_limit, planned, side_by_side};
use crate::support::*;

proptest! {
    #![proptest_config(cases(300))]

    /// Parts of one pool each have exact answers, which add up.
    #[test]
    fn spatial_agrees_with_naive_on_each_part(first: u32, second: u32, is_alone: bool) {
        for unlimited in no_limit() {
            let parts = [u64::from(first), u64::from(second) << 32].map(|seed| planned(1, seed, &unlimited));
            let costs = parts.each_ref().map(|part| cost(&solved(&from_value(part), Method::Naive)));
            let [one, other] = parts;
            let (whole, expected) = match is_alone {
                true => (one, costs[0]),
                false if costs.contains(&f64::INFINITY) => (side_by_side(one, &other), f64::INFINITY),
                false => (side_by_side(one, &other), costs[0] + costs[1]),
            };
            let found = spatial(&from_value(&whole));
            prop_assert!(close(cost(&found), expected, 1e-6), "{found:?}, not {expected}\n{whole}");
            prop_assert!(found.lower_bound.is_none_or(|bound| bound <= expected.next_up()));
        }
    }

    /// If ten times the room gains nothing, these small networks have no use for more. If it does
    /// gain, no limit means no end.
    #[test]
    fn a_capacity_that_is_not_needed_changes_nothing(pools in 2..4usize, seed: u64) {
        let cost_with = |unlimited: &Value| cost(&spatial(&from_value(&planned(pools, seed, unlimited))));
        let [modest, ample] = [json!(1e5), json!(1e6)].each_ref().map(cost_with);
        for unlimited in no_limit() {
            let found = cost_with(&unlimited);
            if close(modest, ample, 2e-6) {
                prop_assert!(close(found, modest, 2e-6), "{found} at {unlimited}, not {modest}");
            } else {
                prop_assert!(found < ample && found.is_finite() != unlimited.is_null(), "{found} at {unlimited}");
            }
        }
    }
}

#[test]
fn a_route_that_breaks_even_earns_nothing_at_any_prices() {
    for unlimited in no_limit() {
        for (offset, scale) in [(0.0, 1.0), (1e9, 1.0), (-1e6, 1.0), (0.0, 0.5f64.powi(30))] {
            let found = cost(&spatial(&from_value(&haverly(&unlimited, offset, scale))));
            assert!(
                close(found / scale, -400.0, 1e-6),
                "{found} at {unlimited}, {offset}, {scale}"
            );
        }
    }
}

#[test]
fn a_dump_that_pays_is_filled_or_endless() {
    for unlimited in no_limit() {
        let mut network = haverly(&unlimited, 0.0, 1.0);
        network["products"][2]["price"] = json!(6.5);
        let expected = -0.5 * unlimited.as_f64().unwrap_or(f64::INFINITY);
        assert!(close(cost(&spatial(&from_value(&network))), expected, 1e-6));
    }
}

/// A forced delivery beside Haverly's network loses its 400, or nearly all of it.
#[test]
fn an_optimum_near_zero_is_proved() {
    for (price, expected) in [(4.0, 0.0), (4.00001, 0.001), (3.99999, -0.001)] {
        let duty = json!({
            "components": [{"name": "dear", "price": price, "quality": {"S": 0}}],
            "products": [{"name": "duty", "price": 0, "lower": 100}],
            "pool_size": {},
            "component_to_pool_fraction": [],
            "pool_to_product_bound": [],
            "component_to_product_bound": [{"component": "dear", "product": "duty"}],
        });
        let network = side_by_side(haverly(&json!(1e9), 0.0, 1.0), &duty);
        let found = cost(&spatial(&from_value(&network)));
        assert!((found - expected).abs() <= 1e-8, "{found}, not {expected}");
    }
}

/// `main` must hold pure b for `fine`, whose limits only equal parts of b and c meet. Any trace of a
/// in a vast stream from there to `bulk` would earn more, and must be ruled out exactly.
#[test]
fn a_trace_in_a_vast_stream_is_ruled_out() {
    for unlimited in no_limit() {
        let triple = |[s, n, v]: [f64; 3]| json!({"S": s, "N": n, "V": v});
        let input = |name, price, upper, values| json!({"name": name, "price": price, "upper": upper, "quality": triple(values)});
        let output = |name, price, lower, upper, limits| {
            let limits = triple(limits);
            json!({"name": name, "price": price, "lower": lower, "upper": upper, "quality_upper": limits})
        };
        let feeds = [("a", "main"), ("b", "main"), ("c", "main"), ("c", "side")];
        let deliveries = ["main", "side"]
            .map(|pool| ["fine", "bulk"].map(|to| json!({"pool": pool, "product": to})));
        let network = json!({
            "components": [
                input("a", -1, &json!(100), [4.4, 4.1, 0.8]),
                input("b", 16, &unlimited, [3.4, 2.1, 1.4]),
                input("c", 10, &unlimited, [2.6, 1.7, 2.0]),
            ],
            "products": [
                output("fine", 20, 20, &json!(200), [3.0, 1.9, 1.7]),
                output("bulk", 16, 0, &unlimited, [3.7, 2.9, 1.4]),
            ],
            "pool_size": {"main": unlimited, "side": 500},
            "component_to_pool_fraction": (feeds.map(|(from, to)| json!({"component": from, "pool": to}))),
            "pool_to_product_bound": deliveries.concat(),
            "component_to_product_bound": [],
        });
        let found = cost(&spatial(&from_value(&network)));
        assert!(close(found, -1400.0, 1e-6), "{found} at {unlimited}");
    }
}

/// Only equal parts of pure b and pure c meet the limits of `fine`. They would pay without end, but a
/// must pass one of the pools. Its best way out is in `waste`, with 19/9 as much of d.
#[test]
fn a_ray_that_a_minimum_flow_spoils_is_ruled_out() {
    let text = "kind,name,price,minimum,capacity,to,S,N,V,S max,N max,V max,N min,V min
input,a,15,20,300,P;Q,1.3,0.6,4.5,,,,,
input,b,10,,ROOM,Q,2.8,3.2,3.6,,,,,
input,c,5,,ROOM,P,1.5,4.3,3.9,,,,,
input,d,8,,ROOM,P,4.5,2.7,3.1,,,,,
output,tight,5,,ROOM,,,,,3.65,2.95,3.35,,3.35
output,waste,0,,ROOM,,,,,3.65,2.95,3.55,,
output,fine,18,,ROOM,,,,,2.15,3.75,3.75,,
output,bulk,0,,ROOM,,,,,2.15,3.95,3.75,3.45,3.25
";
    let expected = 20.0 * (15.0 + 8.0 * 19.0 / 9.0);
    for room in ["", "1e9", "1e20"] {
        let found = spatial(&sheet(&text.replace("ROOM", room)));
        assert!(close(cost(&found), expected, 1e-6), "{room}: {found:?}");
    }
}

/// Pure d breaks even in `even`, in any amount. The optimum is Gurobi's, with room for 10,000.
#[test]
fn a_stream_that_costs_nothing_needs_no_limit() {
    let text = "kind,name,price,minimum,capacity,to,S,N,S max,N max,S min,N min
input,a,15,,ROOM,Q,2.6,1.5,,,,
input,b,10,,300,P;Q,3.5,2.8,,,,
input,c,4,,ROOM,P;Q,3.3,3.8,,,,
input,d,4,,ROOM,P,4.5,0.6,,,,
input,e,10,50,ROOM,P;Q,3.4,4.1,,,,
input,f,12,,ROOM,P;Q,0.8,4.4,,,,
pool,P,,,ROOM,first;even;third,,,,,,
pool,Q,,,ROOM,,,,,,,
output,first,18,,300,,,,2.775,2.075,,
output,even,4,,ROOM,,,,4.5,0.6,,
output,second,10,,ROOM,,,,3.75,1.05,,0.55
output,third,12,,500,,,,3.9,2.2,3.9,
";
    let with_room = |room| spatial(&sheet(&text.replace("ROOM", room)));
    for room in ["1e4", "", "1e9", "1e20"] {
        let found = with_room(room);
        assert!(close(cost(&found), -5686.44452, 1e-6), "{room}: {found:?}");
    }
}

/// The minimum flows are nothing beside the profit, which scales with the capacity. But `small` needs
/// a pool of its own.
#[test]
fn a_small_minimum_gets_a_pool_beside_a_vast_optimum() {
    let text = "kind,name,price,minimum,capacity,max share,to,S,N,V,S max,N max,V max,S min,N min
input,a,15,,U,,P;Q;R,1.7,0.6,3.8,,,,,
input,b,8,50,U,,P;Q;R,3.3,3.8,4.3,,,,,
input,c,15,,50,,Q;R,1.5,3.4,1.4,,,,,
input,d,8,,U,,P;Q,0.9,1.0,4.1,,,,,
input,e,15,,U,0.6,R,3.7,2.0,1.8,,,,,
input,f,10,,U,,P;R,1.6,3.9,1.1,,,,,
pool,P,,,U,,first;second;third,,,,,,,,
pool,Q,,,U,,,,,,,,,,
pool,R,,,U,,,,,,,,,,
output,first,9,,U,,,,,,1.25,1.6,3.625,0.75,1.6
output,second,15,,U,,,,,,1.45,2.65,2.8,,
output,small,8,50,U,,,,,,2.6,2.9,1.8,,
output,third,8,,U,,,,,,3.075,3.825,3.5,,
";
    let [moderate, vast] =
        ["1e9", "1e20"].map(|capacity| cost(&spatial(&sheet(&text.replace('U', capacity)))));
    assert!(close(1e11 * moderate, vast, 2e-6), "{moderate} and {vast}");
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
