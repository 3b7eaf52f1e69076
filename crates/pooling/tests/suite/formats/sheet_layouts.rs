//! One table, laid out on its sheet in the ways that people lay it out.

use poolbench_pooling::{Method, Network};
use proptest::prelude::*;

use crate::support::*;

/// The limit on S decides: three parts of sweet to one of sour, at a profit of 1.5 on 300 units.
const ROWS: &str = "input,sour,6,,3,1,,\ninput,sweet,16,,1,2,,\noutput,X,15,300,,,1.5,2\n";

fn optimum(text: &str) -> f64 {
    cost(&solved(&sheet(text), Method::Naive))
}

fn refusal(text: &str) -> String {
    Network::parse("file", text).unwrap_err().to_string()
}

#[test]
fn a_header_may_have_two_rows() {
    for header in [
        "kind,name,price,capacity,Lab,,Max,\n,,$/t,t,S,N,S,N",
        "kind,name,price,capacity,S,N,S,N\n,,,,,,max,max",
        "kind,name,price,capacity,S,N,S limit,N limit\n,,,,ppm,ppm,maximum,maximum",
        ",,,,Quality,,Upper limit,\nkind,name,price,capacity,S,N,S,N",
        "Node,Node,Money,Amount,Quality,Quality,Specs,Specs\nkind,name,price,capacity,S,N,S max,N max",
        "kind,name,price,capacity,S,N,S max,N max\nkind,name,$,t,S,N,S max,N max",
    ] {
        assert_eq!(optimum(&format!("{header}\n{ROWS}")), -450.0, "{header}");
    }
}

/// Read alone, `min` and `max` would be amounts, and the products would have no limits.
#[test]
fn a_bare_min_or_max_belongs_to_its_group() {
    let rows = "input,sour,6,300,3,,\ninput,sweet,16,225,1,,\noutput,X,15,,,1,1.5\n";
    for header in [
        "kind,name,price,capacity,S,,\n,,,,value,min,max",
        "Plan,,,,S,,\nkind,name,price,capacity,%,min,max",
        ",,,,S,,\nkind,name,price,capacity,ppm,min,max",
        ",,,,S,S,S\nkind,name,price,capacity,,min,max",
        ",,,,,S limits,\nkind,name,price,capacity,S,min,max",
        "kind,name,price,Availability,S,,\n,,,max,ppm,min,max",
    ] {
        assert_eq!(optimum(&format!("{header}\n{rows}")), -450.0, "{header}");
    }
}

#[test]
fn a_bare_max_that_no_group_covers_is_refused() {
    let text = "kind,name,price,capacity,,S\n,,,,max,value\ninput,a,6,,,3\noutput,X,15,,1.5,\n";
    assert!(refusal(text).contains("\"max\" stands under no heading"));
}

#[test]
fn a_title_or_a_row_of_units_changes_no_heading() {
    let plain = "kind,name,price,max,S,N,S max,N max";
    for header in [
        format!("Plan,,Prices in $,,,,,\n{plain}"),
        format!("Plan,Plan,Plan,Plan,Plan,Plan,Plan,Plan\n{plain}"),
        format!("{plain}\n,,$,t,min,min,min,min"),
    ] {
        assert_eq!(
            sheet(&format!("{header}\n{ROWS}")),
            sheet(&format!("{plain}\n{ROWS}"))
        );
    }
}

#[test]
fn only_text_below_the_last_node_is_a_footnote() {
    let table = format!("kind,name,price,capacity,S,N,S max,N max\n{ROWS}");
    let notes = "Total,,37\n\nSource: lab, March, a, b, c, d, e, f, g\nRate,1.08\n";
    assert_eq!(sheet(&format!("{table}{notes}")), sheet(&table));
    for (rest, message) in [
        (
            "outptu,Y,15,100\n",
            "row 5, column \"kind\": \"outptu\" is not",
        ),
        (
            "see below\noutput,Y,15,100\n",
            "row 5, column \"kind\": \"see below\" is not",
        ),
    ] {
        assert!(refusal(&format!("{table}{rest}")).contains(message));
    }
}

const TRANSPOSED: &str = "My plan\n\nname;;sour;sweet;X\nkind;;input;input;output\nprice;$;6;16;15\n\
    capacity;t;;;300\nS;%;3;1\nS max;%;;;1,5\n\nPrices of March\n";

#[test]
fn a_transposed_table_is_read_and_its_faults_have_their_own_places() {
    assert_eq!(optimum(TRANSPOSED), -450.0);
    let error = refusal(&TRANSPOSED.replace("16", "dear"));
    assert!(
        error.contains("column D, row \"price\": \"dear\""),
        "{error}"
    );
}

proptest! {
    #![proptest_config(cases(600))]

    #[test]
    fn a_mutated_layout_is_read_or_refused_by_name(is_transposed: bool, edits in edits()) {
        let two_rows = format!("kind,name,price,capacity,Lab,,Max,\n,,$/t,t,S,N,S,N\n{ROWS}Notes\n");
        let bytes = mutated(if is_transposed { TRANSPOSED } else { &two_rows }, &edits);
        if let Err(error) = Network::parse("file", &String::from_utf8_lossy(&bytes)) {
            prop_assert!(error.to_string().starts_with("file: "));
        }
    }
}
