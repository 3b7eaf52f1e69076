//! Sheets with several pools.

use std::collections::BTreeSet;

use poolbench_pooling::{Family, Format, Method, Network, Shape, export, generate};
use proptest::prelude::*;

use crate::support::*;

const TWO_TANKS: &str = include_str!("../../../../../examples/two-tanks.csv");

fn arcs(network: &Network) -> BTreeSet<String> {
    let links = network.links();
    links
        .map(|link| format!("{}>{}", link.from, link.to))
        .collect()
}

#[test]
fn a_listed_name_is_a_pool_only_where_no_row_is_one() {
    assert!(close(
        cost(&solved(&sheet(HAVERLY_TANK), Method::Auto)),
        -400.0,
        1e-6
    ));
    let with_row = format!("{HAVERLY_TANK}pool,Tank,,,,,\n").replace(",T,", ",Tnak,");
    let error = Network::parse("test.csv", &with_row)
        .unwrap_err()
        .to_string();
    assert!(
        error.contains("row 2") && error.contains("did you mean \"Tank\""),
        "{error}"
    );
}

#[test]
fn by_default_every_input_feeds_every_pool_and_every_pool_every_output() {
    let network = sheet("kind,name,price,capacity\ninput,A,1,5\npool,P,,\npool,Q,,\noutput,X,2,\n");
    assert_eq!(Vec::from_iter(arcs(&network)), ["A>P", "A>Q", "P>X", "Q>X"]);
}

#[test]
fn a_list_may_hold_names_with_commas() {
    let text = "kind,name,price,max,to\ninput,A,1,,\"Tank 1, north; X\"\npool,\"Tank 1, north\",,,nowhere\noutput,X,2,,\n";
    assert_eq!(
        Vec::from_iter(arcs(&sheet(text))),
        ["A>Tank 1, north", "A>X"]
    );
}

#[test]
fn a_list_may_have_a_line_for_each_name() {
    assert_eq!(
        sheet(&HAVERLY_TANK.replace("X; Y", "\"X\r\nY\"")),
        sheet(HAVERLY_TANK)
    );
}

#[test]
fn wrong_lists_are_refused_with_their_row() {
    for (from, to, message) in [
        ("\"Fuel oil, Diesel\"", "Sweet tank", "itself"),
        (
            "\"Fuel oil, Diesel\"",
            "Condensate",
            "no arc enters an input",
        ),
        ("\"Fuel oil, Diesel\"", "Diesel;Diesel", "twice"),
        ("\"Fuel oil, Diesel\"", "diesel oil", "did you mean"),
    ] {
        let error = Network::parse("test.csv", &TWO_TANKS.replace(from, to))
            .unwrap_err()
            .to_string();
        assert!(
            error.contains("row 7") && error.contains(message),
            "{error}"
        );
    }
}

#[test]
fn an_exported_sheet_is_the_same_network() {
    for text in [TWO_TANKS, HAVERLY_TANK] {
        assert_eq!(
            sheet(&export(&sheet(text), Format::Csv).unwrap()),
            sheet(text)
        );
    }
    let priced = generate(Family::Layered, Shape::new(4, 4, 2).pools(4), 1).unwrap();
    let error = export(&priced, Format::Csv).unwrap_err().to_string();
    assert!(error.contains("a cost or a bound"), "{error}");
}

proptest! {
    #![proptest_config(cases(300))]

    #[test]
    fn a_damaged_sheet_is_refused_or_can_be_written_again(edits in edits()) {
        let text = String::from_utf8_lossy(&mutated(TWO_TANKS, &edits)).into_owned();
        if let Ok(network) = Network::parse("test.csv", &text) {
            prop_assert_eq!(arcs(&from_value(&to_value(&network))), arcs(&network));
        }
    }
}
