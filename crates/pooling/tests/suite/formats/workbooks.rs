//! Workbooks from several programs. tests/workbooks/make.py writes most of them, and says why their
//! usual optimum is −450.

use std::io::{Cursor, Write};
use std::path::Path;

use poolbench_pooling::{Format, Method, Reading, export};
use proptest::prelude::*;

use crate::support::*;

fn read(name: &str, sheet: Option<&str>) -> Result<Reading, String> {
    let path = Path::new("tests/workbooks").join(name);
    Reading::of_file(path, sheet).map_err(|error| error.to_string())
}

fn habit(sheet: &str) -> [Result<Reading, String>; 3] {
    ["xlsx", "xls", "ods"].map(|kind| read(&format!("habits.{kind}"), Some(sheet)))
}

fn optimum(reading: &Reading) -> f64 {
    cost(&solved(&reading.network, Method::Naive))
}

#[test]
fn a_sheet_means_what_it_shows_in_every_format() {
    let hidden = [
        "row 3 is hidden, but is read",
        "column F is hidden, but is read",
    ];
    for (sheet, expected, warnings) in [
        ("merged limit", -450.0, &[][..]),
        ("merged capacity", -300.0, &[]),
        ("per cent", -450.0, &[]),
        ("per cent sign", -450.0, &[]),
        ("negative per cent", -450.0, &[]),
        ("round thousands", -300_150.0, &[]),
        ("signs", -450.0, &[]),
        ("real zero", -450.0, &[]),
        ("two rows", -450.0, &[]),
        ("transposed", -450.0, &[]),
        ("hidden", -450.0, &hidden),
        (
            "footnote",
            -450.0,
            &["row 7: the text from here on is taken for a footnote, and is ignored"],
        ),
    ] {
        let placed = |warning| format!("sheet \"{sheet}\", {warning}");
        let warnings: Vec<String> = warnings.iter().map(placed).collect();
        for reading in habit(sheet).map(Result::unwrap) {
            assert_eq!(optimum(&reading), expected, "{sheet}");
            assert_eq!(reading.warnings, warnings);
        }
    }
}

#[test]
fn a_sheet_is_refused_where_its_csv_would_be() {
    for (sheet, message) in [
        (
            "one per cent",
            "row 3, column \"S\": \"1\" is ambiguous beside the percentage in row 2",
        ),
        ("currencies", "this price is in €, and an earlier one in $"),
        (
            "error",
            "row 2, column \"capacity\": \"#DIV/0!\" is a spreadsheet's error",
        ),
        (
            "error in to",
            "row 2, column \"to\": \"#N/A\" is a spreadsheet's error",
        ),
        ("date", "row 4, column \"capacity\": this is a date"),
        ("date as name", "row 4, column \"name\": this is a date"),
    ] {
        for error in habit(sheet).map(Result::unwrap_err) {
            assert!(error.contains(message), "{error}");
        }
    }
}

#[test]
fn a_formula_that_no_spreadsheet_calculated_is_refused() {
    for file in ["openpyxl.xlsx", "xlsxwriter.xlsx", "xlwt.xls", "odfpy.ods"] {
        let error = read(&format!("uncalculated-{file}"), None).unwrap_err();
        let message = "the formula in D5 has not been calculated; open the workbook";
        assert!(error.contains(message), "{error}");
    }
}

#[test]
fn the_binary_format_is_refused() {
    let error = read("plain.xlsb", None).unwrap_err();
    assert!(error.contains("save it as .xlsx"), "{error}");
}

#[test]
fn each_kind_of_node_may_have_its_own_sheet() {
    for (sheets, expected) in [
        (None, -375.0),
        (Some("products"), -375.0),
        (Some("Ingredients, Products"), -450.0),
    ] {
        assert_eq!(
            optimum(&read("split-openpyxl.xlsx", sheets).unwrap()),
            expected
        );
    }
}

/// An .ods file. A sheet is a name and its rows, each of them CSV or the XML of a row.
fn ods(sheets: &[(&str, &[&str])]) -> Vec<u8> {
    let cell = |text: &str| format!("<table-cell><p>{text}</p></table-cell>");
    let row = |row: &&str| match row.starts_with('<') {
        true => row.to_string(),
        false => format!(
            "<table-row>{}</table-row>",
            String::from_iter(row.split(',').map(cell))
        ),
    };
    let table = |(name, rows): &(&str, &[&str])| {
        let rows = String::from_iter(rows.iter().map(row));
        format!("<table name='{name}'>{rows}</table>")
    };
    zipped(&[
        ("content.xml", &String::from_iter(sheets.iter().map(table))),
        ("meta.xml", "<generator>OpenOffice</generator>"),
    ])
}

fn zipped(members: &[(&str, &str)]) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, text) in members {
        let options = zip::write::SimpleFileOptions::default();
        archive.start_file(*name, options).unwrap();
        archive.write_all(text.as_bytes()).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

const INPUTS: [&str; 3] = [
    "kind,name,price,capacity,S",
    "input,sour,6,,3",
    "input,sweet,16,,1",
];
const OUTPUTS: [&str; 2] = ["kind,name,price,capacity,S max", "output,X,15,300,1.5"];

/// The blend as .ods, with this XML for the output's capacity.
fn ods_with_capacity(cell: &str) -> Vec<u8> {
    let plain = |text| format!("<table-cell><p>{text}</p></table-cell>");
    let [before, limit] = [["output", "X", "15"].map(plain).concat(), plain("1.5")];
    let output = format!("<table-row>{before}{cell}{limit}</table-row>");
    ods(&[("in", &INPUTS), ("out", &[OUTPUTS[0], &output])])
}

#[test]
fn an_error_that_is_stored_as_zero_is_still_an_error() {
    for shown in ["#DIV/0!", "#WERT!", "#NV", "Err:502", "Fehler:502"] {
        let cell = format!(
            "<table-cell formula='of:=1/0' value-type='float' value='0'><p>{shown}</p></table-cell>"
        );
        let message = "is a spreadsheet's error";
        assert_refused(read_bytes(&ods_with_capacity(&cell), None), message);
    }
}

#[test]
fn a_drawings_label_is_not_in_the_cell_that_anchors_it() {
    for shape in [
        "line",
        "rect",
        "ellipse",
        "connector",
        "caption",
        "g",
        "path",
    ] {
        let cell =
            format!("<table-cell><draw:{shape}><p>1</p></draw:{shape}><p>300</p></table-cell>");
        assert_eq!(
            optimum(&read_bytes(&ods_with_capacity(&cell), None).unwrap()),
            -450.0
        );
    }
}

/// An .xlsx file whose one quality has the value 0.5, in a format that is named only by its number.
fn xlsx_with_built_in_format(id: u32) -> Vec<u8> {
    let text = |text| format!("<c t='inlineStr'><is><t>{text}</t></is></c>");
    let row = |cells: &'static str| String::from_iter(cells.split(',').map(text));
    let [header, input, output] = [INPUTS[0], "input,A,6,9", "output,X,7,9"].map(row);
    let rows =
        format!("<row>{header}</row><row>{input}<c s='1'><v>0.5</v></c></row><row>{output}</row>");
    let relation = |kind: &str, target: &str| {
        let kind =
            format!("http://schemas.openxmlformats.org/officeDocument/2006/relationships/{kind}");
        format!(
            "<Relationships><Relationship Id='a' Type='{kind}' Target='{target}'/></Relationships>"
        )
    };
    zipped(&[
        (
            "_rels/.rels",
            &relation("officeDocument", "xl/workbook.xml"),
        ),
        (
            "xl/_rels/workbook.xml.rels",
            &relation("worksheet", "worksheets/sheet1.xml"),
        ),
        (
            "xl/workbook.xml",
            "<workbook><sheets><sheet name='S' r:id='a'/></sheets></workbook>",
        ),
        (
            "xl/styles.xml",
            &format!(
                "<styleSheet><cellXfs><xf numFmtId='0'/><xf numFmtId='{id}'/></cellXfs></styleSheet>"
            ),
        ),
        (
            "xl/worksheets/sheet1.xml",
            &format!("<worksheet><sheetData>{rows}</sheetData></worksheet>"),
        ),
    ])
}

#[test]
fn the_built_in_formats_of_every_locale_are_known() {
    for id in 0..=81 {
        let book = xlsx_with_built_in_format(id);
        let out = export(&read_bytes(&book, None).unwrap().network, Format::Csv).unwrap();
        let is_right = match id {
            // A column of nothing but dates is no quality.
            14..=22 | 27..=36 | 45..=47 | 50..=58 | 71..=81 => out.contains("input,A,6,9,\n"),
            9 | 10 | 67 | 68 => out.contains(",50\n"),
            _ => out.contains(",0.5\n"),
        };
        assert!(is_right, "{id}: {out}");
    }
}

#[test]
fn sheets_that_may_be_alternatives_are_not_joined_unasked() {
    let dearer = [OUTPUTS[0], "output,Y,16,300,1.5"];
    let book = ods(&[("in", &INPUTS), ("May", &OUTPUTS), ("June", &dearer)]);
    assert_refused(read_bytes(&book, None), "choose one with --sheet");
    assert_refused(read_bytes(&book, Some("in")), "choose one with --sheet");
    for (sheets, cost) in [("May", -450.0), ("June", -750.0), ("in,May,June", -1200.0)] {
        assert_eq!(optimum(&read_bytes(&book, Some(sheets)).unwrap()), cost);
    }
}

#[test]
fn a_fault_in_joined_sheets_names_its_own_sheet() {
    for (row, message) in [
        (
            "output,X,15,lots,1",
            "sheet \"out\", row 3, column \"capacity\": \"lots\"",
        ),
        (
            "output,sour,15,,1",
            "already the name in sheet \"in\", row 2",
        ),
    ] {
        let book = ods(&[("in", &INPUTS), ("out", &["Title", OUTPUTS[0], row])]);
        assert_refused(read_bytes(&book, None), message);
    }
}

#[test]
fn a_table_with_no_known_kind_is_not_passed_over() {
    let misspelt = [OUTPUTS[0], "outptu,Y,16,300,1.5"];
    let book = ods(&[("in", &INPUTS), ("May", &OUTPUTS), ("June", &misspelt)]);
    assert_refused(
        read_bytes(&book, None),
        "sheet \"June\", row 2, column \"kind\"",
    );
}

#[test]
fn a_vast_sheet_matters_only_if_it_is_read() {
    let vast = "<table-row number-rows-repeated='1048576'>\
        <table-cell number-columns-repeated='16384' value-type='float' value='1'/></table-row>";
    let book = ods(&[("vast", &[vast]), ("in", &INPUTS), ("out", &OUTPUTS)]);
    assert_eq!(optimum(&read_bytes(&book, None).unwrap()), -450.0);
    let book = ods(&[("in", &INPUTS), ("out", &[OUTPUTS[0], OUTPUTS[1], vast])]);
    assert_refused(read_bytes(&book, None), "sheet \"out\" is past the limits");
}

#[test]
fn workbooks_give_the_decimals_that_were_typed() {
    for (name, sheet) in [
        ("ore.xlsx", None),
        ("ore.xls", None),
        ("ore.ods", None),
        ("two-tables.xlsx", Some("may")),
    ] {
        assert_eq!(
            solved(&read(name, sheet).unwrap().network, Method::Naive)
                .objective_exact
                .as_deref(),
            Some("-18000"),
            "{name}"
        );
    }
    for (sheet, message) in [
        (None, "\"May\", \"June\" each hold a table"),
        (Some("July"), "there is no sheet \"July\""),
        (
            Some("June"),
            "sheet \"June\", row 6, column \"capacity\": the formula in D6 has not been calculated",
        ),
    ] {
        let error = read("two-tables.xlsx", sheet).unwrap_err();
        assert!(error.contains(message), "{error}");
    }
}

#[test]
fn a_workbook_is_measured_unpacked() {
    let mut archive = zip::ZipWriter::new(std::io::Cursor::new(Vec::new()));
    archive
        .start_file(
            "xl/sharedStrings.xml",
            zip::write::SimpleFileOptions::default().compression_level(Some(1)),
        )
        .unwrap();
    (0..257).for_each(|_| std::io::Write::write_all(&mut archive, &[b' '; 1 << 20]).unwrap());
    assert_refused(
        read_bytes(archive.finish().unwrap().get_ref(), None),
        "unpacked, the workbook is past the limit",
    );
}

proptest! {
    #![proptest_config(cases(150))]

    #[test]
    fn a_damaged_workbook_is_read_or_refused_by_name(name in "ore|habits", kind in 0..3usize, place: prop::sample::Index, byte: u8) {
        let mut bytes = std::fs::read(format!("tests/workbooks/{name}.{}", ["xlsx", "xls", "ods"][kind])).unwrap();
        *place.get_mut(&mut bytes) = byte;
        if let Err(error) = read_bytes(&bytes, None) {
            prop_assert!(error.starts_with("file: "), "{error}");
        }
    }
}
