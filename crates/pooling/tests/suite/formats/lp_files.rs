//! LP files must mean the same to a solver with tolerances. .ci/run hands them to real ones.

use poolbench_pooling::{Format, Method, export};
use proptest::prelude::*;

use crate::support::oracle;
use crate::support::*;

/// Only Y earns: 200 units of a quarter A, at 3.75 each.
const BLEND: &str = "kind,name,price,capacity,s,s max\ninput,A,6,300,3,\ninput,B,13,300,1,\noutput,X,9,100,,2.5\noutput,Y,15,200,,1.5\n";

/// Without its comments.
fn model(text: &str, format: Format) -> String {
    let file = export(&sheet(text), format).unwrap();
    let lines = file.split_inclusive('\n');
    lines.filter(|line| !line.starts_with('\\')).collect()
}

#[test]
fn the_model_does_not_depend_on_a_qualitys_unit_or_zero() {
    let changes: [fn(&str) -> String; 3] = [
        |value| format!("{value}e-9"),
        |value| format!("{value}e12"),
        |value| format!("100000000{value}"),
    ];
    for change in changes {
        let text = ["3", "1", "2.5", "1.5"]
            .iter()
            .fold(BLEND.to_owned(), |text, value| {
                let end = if value.contains('.') { "\n" } else { ",\n" };
                text.replace(
                    &format!(",{value}{end}"),
                    &format!(",{}{end}", change(value)),
                )
            });
        assert_ne!(sheet(&text), sheet(BLEND));
        for format in [Format::P, Format::Pq, Format::Milp] {
            assert_eq!(model(&text, format), model(BLEND, format));
        }
    }
}

#[test]
fn big_ms_do_not_cancel_and_closed_outputs_get_no_binary() {
    let text = "kind,name,price,capacity,s,s max\ninput,A,6,100,3,\ninput,B,16,100,1,\noutput,X,9,50,,3\noutput,Y,10,1e18,,1.5\noutput,Z,10,0,,2";
    let milp = model(text, Format::Milp);
    // While Y is closed, X takes 50 units that are each 15 tenths over Y's limit.
    assert!(
        milp.contains("+ 750.0 b_2 <= 750.0") && !milp.contains("b_3"),
        "{milp}"
    );
    // Y itself gets at most all of B, and a third as much of A.
    assert!(milp.contains("- 133.33333333333334 b_2 <= 0.0"), "{milp}");
    let tenths = text
        .replace("9,50,,3", "9,0.1,,")
        .replace("100,3", "100,4")
        .replace("1.5\n", "1\n");
    let milp = model(&tenths, Format::Milp);
    assert!(
        milp.contains("b_2 <= 0.30000000000000004"),
        "0.3 as a float is below 3/10: {milp}"
    );
}

#[test]
fn a_big_m_follows_what_is_worth_sending_or_is_refused() {
    let vast = BLEND.replace("300", "1e9") + "output,Dump,0,1e9,,\n";
    let milp = model(&vast, Format::Milp);
    assert!(
        milp.contains("+ 1000.0 b_1 <= 1000.0") && milp.contains("+ 1500.0 b_2 <= 1500.0"),
        "{milp}"
    );
    for text in [
        vast.replace("Dump,0", "Dump,7"),
        // The dump may have to take what must be bought.
        vast.replace("s max", "s max,minimum")
            .replace("3,\n", "3,,500\n"),
        format!("{BLEND}input,Poison,1,300,1e7,\n"),
    ] {
        let error = export(&sheet(&text), Format::Milp).unwrap_err().to_string();
        assert!(
            error.contains("needs a big-M of") && error.contains("--format pq"),
            "{error}"
        );
    }
}

/// The optimum of a linear LP file, by microlp. Infinite if there is none.
fn optimum_of(file: &str) -> f64 {
    use microlp::{ComparisonOp, Error, OptimizationDirection, Problem};
    let section = |from: &str, to: &str| {
        let rest = file.split_once(from).map_or("", |parts| parts.1);
        rest.split(to).next().unwrap().replace("\n  ", "")
    };
    let terms = |words: &[&str]| {
        let term = |term: &[&str]| {
            (
                term[2].to_owned(),
                term[..2].concat().parse::<f64>().unwrap(),
            )
        };
        Vec::from_iter(words.chunks(3).map(term))
    };
    let costs = terms(&Vec::from_iter(
        section("cost:", "Subject To").split_whitespace(),
    ));
    let mut problem = Problem::new(OptimizationDirection::Minimize);
    let mut variables = std::collections::HashMap::new();
    for line in section("Bounds\n", "End").lines() {
        let (name, variable) = match Vec::from_iter(line.split_whitespace())[..] {
            ["Binaries"] => continue,
            [name] => (name, problem.add_binary_var(0.0)),
            [least, _, name, _, most] => {
                let cost = costs
                    .iter()
                    .find(|term| term.0 == name)
                    .map_or(0.0, |term| term.1);
                (
                    name,
                    problem.add_var(cost, (least.parse().unwrap(), most.parse().unwrap())),
                )
            }
            _ => panic!("{line}"),
        };
        variables.insert(name.to_owned(), variable);
    }
    for line in section("Subject To\n", "Bounds").lines() {
        let words = Vec::from_iter(line.split_whitespace());
        let [_, sum @ .., sense, side] = &words[..] else {
            panic!("{line}")
        };
        let sense = match *sense {
            "<=" => ComparisonOp::Le,
            ">=" => ComparisonOp::Ge,
            _ => ComparisonOp::Eq,
        };
        let sum = terms(sum)
            .into_iter()
            .map(|(name, factor)| (variables[&name], factor));
        problem.add_constraint(Vec::from_iter(sum), sense, side.parse().unwrap());
    }
    match problem.solve() {
        Ok(outcome) => outcome.into_solution().unwrap().objective(),
        Err(Error::Infeasible) => f64::INFINITY,
        Err(Error::Unbounded) => f64::NEG_INFINITY,
        Err(other) => panic!("{other}"),
    }
}

proptest! {
    #![proptest_config(cases(300))]

    #[test]
    fn the_milp_keeps_the_optimum(m in 1..5usize, n in 1..5usize, q in 0..3usize, seed: u64) {
        let network = from_value(&oracle::awkward(m, n, q, seed));
        let milp = export(&network, Format::Milp);
        prop_assume!(milp.is_ok());
        let [found, optimum] = [optimum_of(&milp.unwrap()), cost(&solved(&network, Method::Naive))];
        // microlp lets each row miss by 1e-7, and a unit costs up to 30.
        prop_assert!(close(found, optimum, 1e-5), "{found} for {optimum}");
    }
}
