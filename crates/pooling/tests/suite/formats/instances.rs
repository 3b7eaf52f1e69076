//! Sheets and JSON: read the same however they were saved, or refused with their place.

use poolbench_pooling::{Family, Format, Method, Network, Options, Shape, export, generate};
use proptest::prelude::*;

use crate::support::oracle;
use crate::support::*;

fn refusal(name: &str, text: &str) -> String {
    Network::parse(name, text).expect_err(text).to_string()
}

#[test]
fn sheets_read_the_same_however_they_were_saved() {
    let clean = GLASS.replace("Dune", "Düne");
    let utf16 = |mark: &str, order: fn(u16) -> [u8; 2]| {
        format!("{mark}{clean}")
            .encode_utf16()
            .flat_map(order)
            .collect::<Vec<u8>>()
    };
    let reversed = |line: &str| {
        let mut cells: Vec<&str> = line.split(',').collect();
        cells[..5].reverse();
        cells.join(",") + "\n"
    };
    let texts = [
        format!("\u{feff}{clean}"),
        clean.replace('\n', "\r\n"),
        clean.replace('\n', "\r"),
        clean.replace(',', ";").replace('.', ","),
        clean.replace(',', "\t"),
        clean.replace(',', " , "),
        clean.replace('\n', "\n\n,,,\n"),
        format!("Blend plan, 2026\n\n{clean}"),
        format!(
            "sep=;\n{}",
            clean.replace(',', ";").replace("1200", "1 200")
        ),
        clean
            .replace("kind,name,price", "KIND,Name,Price")
            .replace("input", "Input")
            .replace("iron max", "IRON  Max"),
        clean.lines().map(reversed).collect(),
        clean
            .replace('\n', ",checked\n")
            .replacen("checked", "Remarks", 1),
    ];
    let encodings = [
        utf16("\u{feff}", u16::to_le_bytes),
        utf16("\u{feff}", u16::to_be_bytes),
        clean.chars().map(|c| c as u8).collect(),
    ];
    let read = |bytes: &[u8]| read_bytes(bytes, None).unwrap().network.to_json();
    let expected = read(clean.as_bytes());
    assert!(expected.contains("Düne sand") && expected.contains("38.5"));
    for bytes in texts.map(String::into_bytes).into_iter().chain(encodings) {
        assert_eq!(read(&bytes), expected);
    }
    let unmarked = utf16("", u16::to_le_bytes);
    assert_refused(read_bytes(&unmarked, None), "save it as UTF-8");
}

#[test]
fn ambiguous_sheets_name_the_row_column_and_cause() {
    for (from, to, message) in [
        (
            "1200",
            "\"1,200\"",
            "row 6, column \"capacity\": \"1,200\" is ambiguous",
        ),
        ("1200", "1,200", "row 6"),
        (
            "0.12,",
            ",",
            "row 2, column \"iron\": an input needs a value",
        ),
        (
            "0.12,",
            "low,",
            "row 2, column \"iron\": \"low\" is not a number; this column is read as a quality",
        ),
        (
            "iron max",
            "lead max",
            "row 7, column \"lead max\": this limits a quality that no input has",
        ),
        (
            "900",
            "-900",
            "row 2, column \"capacity\": -900 is negative",
        ),
        ("38.5", "38.5 each", "row 3, column \"price\""),
        (
            "Cullet",
            "Silo",
            "row 6, column \"name\": \"Silo\" is already the name in row 5",
        ),
        ("\npool", "\n\n\nbucket", "row 8, column \"kind\""),
        ("capacity", "capacty", "no column \"capacity\""),
    ] {
        let error = refusal("glass.csv", &GLASS.replace(from, to));
        assert!(
            error.starts_with("glass.csv: ") && error.contains(message),
            "{error}"
        );
    }
    let continental = GLASS.replace(',', ";").replace('.', ",");
    for number in ["1.200", "1,200"] {
        assert!(refusal("glass.csv", &continental.replace("1200", number)).contains("ambiguous"));
    }
}

#[test]
fn bad_json_names_the_place_and_cause() {
    let json = sheet(GLASS).to_json();
    for (from, to, message) in [
        ("\"products\": [", "\"products\" [", "line 9"),
        (
            "quality_upper",
            "quality_uper",
            "unknown field `quality_uper`",
        ),
        (
            "\"upper\": 900",
            "\"upper\": -900",
            "components[0]: \"Dune sand\": the capacity -900 is negative",
        ),
        (
            "\"product\": \"Windows\"",
            "\"product\": \"Doors\"",
            "pool_to_product_bound[1]: unknown product \"Doors\"",
        ),
        (
            "\"product\": \"Windows\"",
            "\"product\": \"Silo\"",
            "pool-to-pool",
        ),
        (
            "\"product\": \"Windows\"",
            "\"product\": \"Bottles\"",
            "listed twice",
        ),
        (
            "{\"iron\": 0.2}",
            "{\"iron\": 0.2, \"iron\": 9}",
            "appears twice",
        ),
        (
            "{\"iron\": 0.2}",
            "{\"lead\": 0.2}",
            "the first input has no quality",
        ),
        ("38.5", "1e999999999", "exponent"),
        ("38.5", "\"38.5\"", "text in quotes"),
        ("38.5", &"[".repeat(100_000), "line"),
    ] {
        let error = refusal("glass.json", &json.replace(from, to));
        assert!(
            error.starts_with("glass.json: ") && error.contains(message),
            "{error}"
        );
    }
}

#[test]
fn names_stay_text() {
    let network = sheet(
        &GLASS
            .replace("Cullet", "=SUM(A1)")
            .replace("Silo", "\"a: b + c\nEnd\"")
            .replace("iron", "@iron"),
    );
    let csv = export(&network, Format::Csv).unwrap();
    assert!(csv.contains(",'=SUM(A1),") && csv.contains(",'@iron max"));
    assert_eq!(sheet(&csv), network);
    for format in [Format::P, Format::Pq, Format::Milp] {
        let lp = export(&network, format).unwrap();
        assert!(
            lp.lines()
                .filter(|line| line.contains("SUM") || line.contains("b + c"))
                .all(|line| line.starts_with('\\'))
        );
        assert_eq!(lp.lines().filter(|line| line.starts_with("End")).count(), 1);
    }
}

proptest! {
    #![proptest_config(cases(100))]

    #[test]
    fn written_instances_read_back(m in 1..5usize, n in 1..5usize, q in 0..4usize, seed: u64) {
        let several = generate(Family::Multipool, Shape::new(m, n, q).pools(3).two_sided(true), seed).unwrap();
        prop_assert_eq!(&Network::parse("x", &several.to_json()).unwrap(), &several);
        let network = from_value(&oracle::awkward(m, n, q, seed));
        prop_assert_eq!(&Network::parse("x", &network.to_json()).unwrap(), &network);
        if let Ok(csv) = export(&network, Format::Csv) {
            prop_assert_eq!(solved(&sheet(&csv), Method::Auto).objective_exact, solved(&network, Method::Auto).objective_exact);
        }
    }
}

proptest! {
    #![proptest_config(cases(1500))]

    #[test]
    fn a_mutated_instance_is_refused_by_name_or_solved(edits in edits(), as_json: bool) {
        let text = if as_json { sheet(GLASS).to_json() } else { GLASS.into() };
        match Network::parse("file", &String::from_utf8_lossy(&mutated(&text, &edits))) {
            Err(error) => prop_assert!(error.to_string().starts_with("file: ")),
            Ok(network) => {
                let [naive, search] = [Method::Naive, Method::Search].map(|method| poolbench_pooling::solve(&network, Options::default().method(method)));
                let (naive, search) = (naive.unwrap(), search.unwrap());
                prop_assert!(naive.status == search.status && close(naive.objective.unwrap_or(0.0), search.objective.unwrap_or(0.0), 1e-9));
            }
        }
    }
}
