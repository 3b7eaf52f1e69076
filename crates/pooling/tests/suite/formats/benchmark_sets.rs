//! Haverly's first instance, written for these tests in each collection's dialect. Its optimum is
//! −400.

use poolbench_pooling::{Method, Network};
use proptest::prelude::*;

use crate::support::*;

const TABLES: &str = "$ontext\nset; table\n$offtext\n$eolcom #
set i / 1*6 /; set s(i) / 1*3 /; set t(i) / 5, 6 /; set k / sulfur /; alias (i,j);
* A blank is zero.
table c(i,j)
       4    5     6
  1    6
  2   16
  3         1    -5   # bypasses
  4        -9   -15 ;
table a(i,j)
     4  5  6
  1  1  0  0
  2  1  0  0
  3  0  1  1
  4  0  1  1 ;
table q(i,k)
     sulfur
  1  3
  2  1
  3  2
  5  2.5
  6  1.5 ;
parameter bu(i) / 1 INF, 2 300, 3 300, 4 300, 5 100, 6 200 /;
$include xmodel.gms";

const LISTS: &str = "set i /1 * 6/; set s(i) /1 * 3/; set t(i) /5 * 6/; set k /1 * 1/;
parameter c(i,j) / 1.(4) 6, (2).4 16, 3.6 -5, 4.5 -9, 4.6 -15 /;
parameter a(i,j);
a(i,j) = 1$(c(i,j) ne 0);
a('3','5') = 1; c('3','5') = 1;
parameter qu(i,k) / 1.1 3, 2.1 1, 3.1 2, 5.1 2.5, 6.1 1.5 /;
parameter ql(t,k) / (5,6).1 0.5 /;
parameter bl(i); bl(i) = 0;
parameter bu(i); bu(i) = 300; bu('5') = 100; bu('6') = 200;";

const AMPL: &str = "data;
set INPUTS := A B C; set POOLS := P; set BLENDS := X Y; set SPECS := sulfur;
param: capacity varcost revenue :=
A . 6 .
B 300 16 .
C 300 10 .
P 300 . .
X 100 . 9
Y 200 . 15 ;
set INPOOLARCS := (A,P), (B,P); set OUTPOOLARCS := (P,X), (P,Y); set INOUTARCS := (C,X), (C,Y);
param speclevel: sulfur := A 3 B 1 C 2;
param minspec: sulfur := X 0 Y .;
param maxspec: sulfur := X 2.5 Y 1.5;";

const NODE_LINK: &str = r#"{"seed": 0, "graph": {"directed": true, "nodes": [
{"id": "X", "type": "output", "C": 100, "overbeta": {"k": 2.5}, "underbeta": {"k": -Infinity}},
{"id": "A", "type": "input", "C": Infinity, "lambda": {"k": 3}}, {"id": "B", "type": "input", "C": 300, "lambda": {"k": 1}},
{"id": "C", "type": "input", "C": 300, "lambda": {"k": 2}}, {"id": "P", "type": "pool", "C": 300},
{"id": "Y", "type": "output", "C": 200, "overbeta": {"k": 1.5}}], "links": [
{"source": 1, "target": 4, "cost": 6}, {"source": "B", "target": "P", "cost": 16}, {"source": 4, "target": 0, "cost": -9},
{"source": 4, "target": 5, "cost": -15}, {"source": 3, "target": 0, "cost": 1}, {"source": 3, "target": 5, "cost": -5}]}}"#;

const DIALECTS: [&str; 4] = [TABLES, LISTS, AMPL, NODE_LINK];
#[test]
fn each_dialect_gives_haverlys_network() {
    for text in DIALECTS {
        let network = Network::parse("file", text).unwrap();
        assert_eq!(
            (
                network.inputs().len(),
                network.pools().len(),
                network.outputs().len(),
                network.links().count()
            ),
            (3, 1, 2, 6)
        );
        assert!(
            close(cost(&solved(&network, Method::Auto)), -400.0, 1e-6),
            "{text}"
        );
    }
}

#[test]
fn comments_and_quoted_descriptions_are_no_data() {
    for (text, from, to) in [
        (AMPL, "POOLS := P;", "POOLS := P /* was Q; # \n R */ ;"),
        (AMPL, "POOLS := P;", "POOLS := 'P'/**/; # Q /*\n"),
        (TABLES, "1*6", "1*3, 4 'tank; big, new / #1'\n 5*6"),
        (TABLES, "set k /", "set k the plant's qualities /"),
    ] {
        let changed = Network::parse("file", &text.replace(from, to));
        assert_eq!(
            changed.unwrap(),
            Network::parse("file", text).unwrap(),
            "{to}"
        );
    }
}

#[test]
fn what_is_not_understood_is_an_error() {
    for (text, from, to, message) in [
        (
            TABLES,
            "5 100,",
            "5 100, 5 600,",
            "line 26: bu has a second value for \"5\"",
        ),
        (
            TABLES,
            "  5  2.5",
            "  5  2.5\n  5  3",
            "q has a second value for \"5.sulfur\"",
        ),
        (
            TABLES,
            "$include",
            "parameter bu(i) / 5 600 /;\n$include",
            "bu already has its data",
        ),
        (
            TABLES,
            "$include",
            "parameter qu(i,k) / 5.sulfur 9 /;\n$include",
            "both are given",
        ),
        (TABLES, "$include", "$ontext\n$include", "has no $offtext"),
        (
            TABLES,
            "$eolcom #",
            "$ifthen set big",
            "may change the data",
        ),
        (
            TABLES,
            "1*6",
            "1*3, 4 blending tank, 5*6",
            "\"blending\" follows a member of i",
        ),
        (TABLES, "1*6", "1*6, 4", "i lists \"4\" twice"),
        (TABLES, "1*6", "1*6, 9*7", "runs backwards"),
        (TABLES, "1*6", "1*6, $", "expected a name"),
        (TABLES, "q(i,k)", "q(k,i)", "the nodes first"),
        (
            TABLES,
            "parameter bu(i)",
            "parameter bl(i), bu(i)",
            "expected only bl",
        ),
        (
            LISTS,
            "parameter ql",
            "alias (i,j) parameter ql",
            "after the alias",
        ),
        (AMPL, "POOLS := P;", "POOLS := P // Q\n;", "expected a name"),
        (AMPL, "POOLS := P;", "POOLS := P 1..3;", "expected a name"),
        (AMPL, "POOLS := P;", "POOLS := P /* Q;", "has no end"),
        (AMPL, "(A,P), (B,P)", "(A,P,B) (P)", "expected a name"),
        (
            AMPL,
            "param minspec",
            "end; param minspec",
            "nothing after `end`",
        ),
    ] {
        let error = Network::parse("file", &text.replace(from, to))
            .unwrap_err()
            .to_string();
        assert!(error.contains(message), "{to}: {error}");
    }
}

#[test]
fn no_part_of_a_file_loads_as_another_network() {
    for text in DIALECTS.into_iter().filter(|text| *text != LISTS) {
        let whole = Network::parse("file", text).unwrap();
        assert!(
            (0..text.len())
                .filter_map(|end| Network::parse("file", &text[..end]).ok())
                .all(|part| part == whole)
        );
    }
}

#[test]
fn other_files_are_refused_by_their_format() {
    for (name, text, message) in [
        (
            "a.gms",
            TABLES.replace("4  0  1  1", "4  1  1  1"),
            "\"4\" -> \"4\": a pool cannot feed itself",
        ),
        (
            "a.gms",
            TABLES.replace("6 200", "7 200"),
            "bu has the label \"7\"",
        ),
        (
            "a.gms",
            TABLES.replace("1*6", "1*4000000000"),
            "past the limit",
        ),
        (
            "a.gms",
            LISTS.replace("bl(i) = 0", "bl(i) = 2*bu(i)"),
            "line 8: the assignment to \"bl\" is a formula",
        ),
        (
            "a.gms",
            "variables x;\nequations e;".into(),
            "This GAMS file is not in a dialect that is read: poolbench reads",
        ),
        ("a", "set V /a, b/;".into(), "This GAMS file"),
        ("a", "param n := 3;\nvar x;".into(), "This AMPL file"),
        (
            "a",
            AMPL.replace("C 300", "D 300"),
            "varcost of \"C\" is missing",
        ),
        (
            "a",
            "Minimize\n x\nSubject To\n x >= 1\nEnd".into(),
            "this is an LP file",
        ),
        (
            "a",
            "NAME test\nROWS\n N cost\nCOLUMNS".into(),
            "this is an MPS file",
        ),
        (
            "a",
            NODE_LINK.replace("\"source\": 1", "\"source\": 9"),
            "graph.links[0]: there is no node 9",
        ),
        (
            "a",
            NODE_LINK.replace("\"C\": 100", "\"cap\": 100"),
            "unknown field `cap`",
        ),
    ] {
        let error = Network::parse(name, &text).unwrap_err().to_string();
        assert!(error.contains(message), "{error}");
    }
    let warned = warnings(&TABLES.replace("xmodel", "more"));
    assert!(
        warned.contains("\"$include more.gms\" is not followed"),
        "{warned}"
    );
}

#[test]
fn infinity_lifts_a_limit_and_nothing_else() {
    let network = sheet(
        &GLASS
            .replace("Cullet", "\"\"\"Infinity\\\"")
            .replace("900", ""),
    );
    let json = network.to_json();
    let python = json
        .replace("\"upper\": null", "\"upper\": Infinity")
        .replace("\"bound\": null", "\"bound\": Infinity");
    assert_eq!(Network::parse("x", &python).unwrap(), network);
    assert!(
        Network::parse(
            "x",
            &json.replace("\"silica\": 85", "\"silica\": -Infinity")
        )
        .is_ok()
    );
    for (from, to) in [
        ("38.5", "Infinity"),
        ("\"silica\": 85", "\"silica\": Infinity"),
        ("\"upper\": null", "\"upper\": -Infinity"),
    ] {
        assert!(
            Network::parse("x", &json.replace(from, to))
                .unwrap_err()
                .to_string()
                .contains("cannot be infinite")
        );
    }
}

proptest! {
    #![proptest_config(cases(3000))]

    #[test]
    fn a_mutated_file_is_read_or_refused_by_name(dialect in 0..4usize, edits in edits()) {
        match Network::parse("file", &String::from_utf8_lossy(&mutated(DIALECTS[dialect], &edits))) {
            Ok(network) => prop_assert_eq!(Network::parse("file", &network.to_json()).unwrap(), network),
            Err(error) => prop_assert!(error.to_string().starts_with("file: ")),
        }
    }
}
