//! The styles of an .ods file. Its number styles are rewritten as the format codes of .xlsx, so that
//! one place decides what they mean.

use std::collections::{HashMap, HashSet};

use super::number_format::NumberFormat;
use super::package::{Attributes, Step};

const NUMBER_STYLES: [&str; 6] = [
    "text-style",
    "number-style",
    "percentage-style",
    "currency-style",
    "date-style",
    "time-style",
];
/// Parents are followed only this far, since a damaged file can have a cycle.
const MOST_PARENTS: usize = 32;

#[derive(Default)]
pub struct Styles {
    /// By the name of a cell style: its parent, and its number style.
    parents: HashMap<String, String>,
    number_styles: HashMap<String, String>,
    /// By the name of a number style.
    codes: HashMap<String, String>,
    formats: HashMap<String, NumberFormat>,
    /// The styles of hidden sheets.
    hiding: HashSet<String>,
    /// The style that is being read.
    name: String,
    code: String,
    /// The sections that it takes from other styles, each under a condition.
    sections: String,
    is_in_text: bool,
}

impl Styles {
    pub fn hides(&self, sheet_style: &str) -> bool {
        self.hiding.contains(sheet_style)
    }

    pub fn format(&self, cell_style: &str) -> Option<&NumberFormat> {
        let parent = |style: &&str| self.parents.get(*style).map(String::as_str);
        let mut lineage = std::iter::successors(Some(cell_style), parent).take(MOST_PARENTS);
        let number_style = lineage.find_map(|style| self.number_styles.get(style))?;
        self.formats.get(number_style)
    }

    pub fn step(&mut self, step: &Step) {
        match *step {
            Step::Open("style", element) => {
                self.name = element.text("name").unwrap_or_default().into();
                let entry = |key| {
                    element
                        .text(key)
                        .map(|value| (self.name.clone(), value.into()))
                };
                self.parents.extend(entry("parent-style-name"));
                self.number_styles.extend(entry("data-style-name"));
            }
            Step::Open("table-properties", element)
                if element.text("display").as_deref() == Some("false") =>
            {
                self.hiding.insert(self.name.clone());
            }
            Step::Open(kind, element) if NUMBER_STYLES.contains(&kind) => {
                self.name = element.text("name").unwrap_or_default().into();
                self.sections.clear();
                self.code = match kind {
                    "percentage-style" => "%",
                    "date-style" | "time-style" => "d",
                    _ => "",
                }
                .into();
            }
            Step::Open("number", element) => {
                let divisor: f64 = element.number("display-factor").unwrap_or(1.0);
                let thousands = (divisor.log10() / 3.0).round().clamp(0.0, 10.0);
                self.code += &format!("0{}", ",".repeat(thousands as usize));
            }
            Step::Open("scientific-number" | "fraction", _) => self.code.push('0'),
            Step::Open("text-content", _) => self.code.push('@'),
            Step::Open("text" | "currency-symbol", _) => self.is_in_text = true,
            Step::Text(text) if self.is_in_text => {
                self.code += &format!("\"{}\"", text.replace('"', ""));
            }
            Step::Open("map", element) => self.add_section(element),
            Step::Close(kind) if NUMBER_STYLES.contains(&kind) => {
                let format = NumberFormat::new(&format!("{}{}", self.sections, self.code));
                self.formats.insert(self.name.clone(), format);
                self.codes
                    .insert(self.name.clone(), std::mem::take(&mut self.code));
            }
            _ => self.is_in_text = false,
        }
    }

    fn add_section(&mut self, map: Attributes) {
        const LONGEST: usize = 1_000;
        let condition = map.text("condition").unwrap_or_default();
        let code = map
            .text("apply-style-name")
            .and_then(|name| self.codes.get(&*name));
        if let Some((condition, code)) = condition.strip_prefix("value()").zip(code)
            && self.sections.len() + code.len() < LONGEST
        {
            self.sections += &format!("[{}]{code};", condition.replace("!=", "<>"));
        }
    }
}
