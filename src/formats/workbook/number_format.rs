//! What a number format does to a number's meaning: a per cent sign, a currency, thousands or a
//! date. Its rounding is left out. The codes are Excel's.

use crate::formats::table::CURRENCIES;

/// A number that a spreadsheet took for a date must not pass as its serial number.
pub const DATE: &str = "#DATE";

#[derive(Clone, Debug, Default)]
pub struct NumberFormat {
    /// For positive numbers, negative ones and zero, unless they have conditions.
    sections: Vec<Section>,
}

#[derive(Clone, Debug, Default)]
struct Section {
    /// Such as `<=` and 1.
    condition: Option<(String, f64)>,
    /// The number shown is the one stored, times ten to this power.
    exponent: i32,
    has_per_cent_sign: bool,
    currency: Option<char>,
    is_date: bool,
}

impl NumberFormat {
    pub fn new(code: &str) -> Self {
        let mut characters = code.chars();
        let mut sections = Vec::new();
        while !characters.as_str().is_empty() {
            sections.push(Section::read(&mut characters));
        }
        // The fourth section is for text.
        sections.truncate(3);
        Self { sections }
    }

    /// A format that a file names only by its number.
    pub fn built_in(id: u32) -> Self {
        match id {
            9 | 10 => Self::new("0%"),
            14..=22 | 27..=36 | 45..=47 | 50..=58 => Self::new("d"),
            _ => Self::default(),
        }
    }

    /// The cell's text, with every digit of `value`.
    pub fn show(&self, value: f64) -> String {
        let plain = Section::default();
        let section = self.section_for(value).unwrap_or(&plain);
        if section.is_date {
            return DATE.into();
        }
        let mut text = shifted(value, section.exponent);
        if section.has_per_cent_sign {
            text.push('%');
        } else {
            text.extend(section.currency);
        }
        text
    }

    fn section_for(&self, value: f64) -> Option<&Section> {
        let last = self.sections.len().checked_sub(1)?;
        let applies = |place: &usize| match (&self.sections[*place].condition, place) {
            (Some((relation, bound)), _) => {
                let sign = match value.partial_cmp(bound) {
                    Some(std::cmp::Ordering::Less) => '<',
                    Some(std::cmp::Ordering::Greater) => '>',
                    _ => '=',
                };
                relation.contains(sign)
            }
            (None, 0) => value > 0.0 || value == 0.0 && last < 2,
            (None, _) => value < 0.0,
        };
        self.sections.get((0..last).find(applies).unwrap_or(last))
    }
}

impl Section {
    /// Reads up to the next semicolon.
    fn read(code: &mut std::str::Chars) -> Self {
        let mut section = Self::default();
        // What is shown as it stands, and what places digits.
        let mut literal = String::new();
        let mut pattern = String::new();
        while let Some(character) = code.next() {
            match character {
                ';' => break,
                '"' => literal.extend(code.take_while(|&own| own != '"')),
                '\\' => literal.extend(code.next()),
                // A space as wide as the next character, and that character as a filler.
                '_' | '*' => drop(code.next()),
                '[' => {
                    let inside: String = code.take_while(|&own| own != ']').collect();
                    match inside.strip_prefix('$') {
                        Some(currency) => literal.extend(currency.split('-').next()),
                        None => section.read_bracket(&inside),
                    }
                }
                _ if CURRENCIES.contains(&character) => literal.push(character),
                _ => pattern.push(character.to_ascii_lowercase()),
            }
        }
        let pattern = pattern.replace("general", "0");
        section.is_date |= pattern.contains(['d', 'm', 'y', 'h', 's']);
        section.currency = literal.chars().find(|own| CURRENCIES.contains(own));
        section.has_per_cent_sign = pattern.contains('%') || literal.contains('%');
        section.exponent = if pattern.contains('%') { 2 } else { 0 };

        // Each comma after the last digit divides by a thousand. A word such as "k" then says so,
        // and the stored number is what the cell means.
        let after_digits = pattern
            .rsplit_once(['0', '#', '?'])
            .map_or("", |parts| parts.1);
        let commas = after_digits.chars().take_while(|&own| own == ',').count();
        if !literal.contains(char::is_alphabetic) && !after_digits.contains(char::is_alphabetic) {
            section.exponent -= 3 * commas.min(10) as i32;
        }
        section
    }

    /// A condition, an elapsed time, or a colour.
    fn read_bracket(&mut self, inside: &str) {
        let bound = inside.trim_start_matches(['<', '=', '>']);
        let relation = &inside[..inside.len() - bound.len()];
        match bound.trim().parse() {
            Ok(bound) if !relation.is_empty() => self.condition = Some((relation.into(), bound)),
            _ => self.is_date |= inside.chars().all(|own| "hmsHMS".contains(own)),
        }
    }
}

/// The shortest decimal that gives `value`, with its point moved. Multiplying would turn 7% into
/// 7.000000000000001%.
fn shifted(value: f64, exponent: i32) -> String {
    let scientific = format!("{value:e}");
    let Some((digits, own)) = scientific.split_once('e').filter(|_| value != 0.0) else {
        return value.abs().to_string();
    };
    let exponent = own.parse::<i32>().unwrap_or(0) + exponent;
    let (sign, digits) = digits.split_at(usize::from(value < 0.0));
    let figures = digits.replace('.', "");
    match exponent {
        -5..0 => format!("{sign}0.{}{figures}", "0".repeat((-exponent - 1) as usize)),
        0..15 => {
            let width = exponent as usize + 1;
            match figures.split_at_checked(width) {
                Some((whole, rest)) if !rest.is_empty() => format!("{sign}{whole}.{rest}"),
                _ => format!("{sign}{figures:0<width$}"),
            }
        }
        _ => format!("{sign}{digits}e{exponent}"),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_number_keeps_its_digits_and_gets_its_signs() {
        for (code, value, shown) in [
            ("General", 0.1 + 0.2, "0.30000000000000004"),
            ("0.0", -1500.0, "-1500"),
            ("0.00E+00", 1.5e-7, "1.5e-7"),
            ("0%", 0.07, "7%"),
            ("0.0%", 0.00009, "0.009%"),
            ("0%", 0.0, "0%"),
            ("0.0\"%\"", 0.9, "0.9%"),
            ("0.0\\%", 0.9, "0.9%"),
            ("0.0_%", 0.9, "0.9"),
            ("0%;[Red]0.0;\"-\"", -0.25, "-0.25"),
            ("[<1]0%;0.0", 0.5, "50%"),
            ("[<1]0%;0.0", 1.0, "1"),
            ("#,##0.00\\ [$€-407]", 6.5, "6.5€"),
            ("[$-409]#,##0", 6.5, "6.5"),
            (
                "_(\"$\"* #,##0_);_(\"$\"* \\(#,##0\\);_(\"$\"* \"-\"_);_(@_)",
                -3.0,
                "-3$",
            ),
            ("0 \"tons\"", 300.0, "300"),
            ("#,##0,", 1_500_000.0, "1500"),
            ("#,##0,\"k\"", 1_500_000.0, "1500000"),
            ("d-mmm", 45000.0, DATE),
            ("[h]", 1.5, DATE),
        ] {
            assert_eq!(NumberFormat::new(code).show(value), shown, "{code}");
        }
    }
}
