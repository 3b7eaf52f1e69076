//! What a number format does to a number's meaning: a per cent sign, a currency, a limit's sign,
//! thousands or a date. Its rounding is left out. The codes are those of ECMA-376, part 1, 18.8.30
//! and 18.8.31.

use crate::formats::sheet::faults::{DATE, DISGUISED};
use crate::formats::table::{CURRENCIES, comparison};
use crate::model::Side;

const PLACEHOLDERS: [char; 3] = ['0', '#', '?'];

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
    side: Option<Side>,
    has_digits: bool,
    is_for_text: bool,
    /// What stands for a number that cannot be read.
    mark: Option<&'static str>,
}

impl NumberFormat {
    pub fn new(code: &str) -> Self {
        let mut characters = code.chars();
        let mut sections = Vec::new();
        while !characters.as_str().is_empty() {
            sections.push(Section::read(&mut characters));
        }
        // The fourth section is for text, and so is a last one that has `@`.
        sections.truncate(3);
        sections.pop_if(|last| last.is_for_text);
        Self { sections }
    }

    /// A format that a file names only by its number. From 27 on they belong to East Asian locales,
    /// and from 59 on to Thai.
    pub fn built_in(id: u32) -> Self {
        match id {
            9 | 10 | 67 | 68 => Self::new("0%"),
            14..=22 | 27..=36 | 45..=47 | 50..=58 | 71..=81 => Self::new("d"),
            _ => Self::default(),
        }
    }

    /// The cell's text, with every digit of `value`.
    pub fn show(&self, value: f64) -> String {
        // A section such as "-" shows no number, so it says nothing of this one's unit.
        let mut candidates = self
            .section_for(value)
            .into_iter()
            .flat_map(|chosen| [chosen].into_iter().chain(&self.sections));
        let plain = Section::default();
        let section = candidates
            .find(|section| section.has_digits || section.mark.is_some())
            .unwrap_or(&plain);
        if let Some(mark) = section.mark {
            return mark.into();
        }
        let mut text = match section.side {
            Some(Side::Lower) => ">=",
            Some(Side::Upper) => "<=",
            None => "",
        }
        .to_owned();
        text += &shifted(value, section.exponent);
        if section.has_per_cent_sign {
            text.push('%');
        } else {
            text.extend(section.currency);
        }
        text
    }

    /// `None` if every section has a condition that the value fails.
    fn section_for(&self, value: f64) -> Option<&Section> {
        let last = self.sections.len().checked_sub(1)?;
        let applies = |place: &usize| match (&self.sections[*place].condition, *place) {
            (Some((relation, bound)), _) => {
                let sign = match value.partial_cmp(bound) {
                    Some(std::cmp::Ordering::Less) => '<',
                    Some(std::cmp::Ordering::Greater) => '>',
                    _ => '=',
                };
                relation.contains(sign)
            }
            (None, place) if place == last => true,
            (None, 0) => value > 0.0 || value == 0.0 && last < 2,
            (None, _) => value < 0.0,
        };
        self.sections.get((0..=last).find(applies)?)
    }
}

impl Section {
    /// Reads up to the next semicolon.
    fn read(code: &mut std::str::Chars) -> Self {
        let mut section = Self::default();
        // What is shown as it stands, before the digits and after their start, and what places them.
        let mut literals = [String::new(), String::new()];
        let mut pattern = String::new();
        while let Some(character) = code.next() {
            let literal = &mut literals[usize::from(section.has_digits)];
            match character {
                ';' => break,
                '"' => literal.extend(code.take_while(|&next| next != '"')),
                '\\' => literal.extend(code.next()),
                // A space as wide as the next character, and that character as a filler.
                '_' | '*' => drop(code.next()),
                '[' => {
                    let inside: String = code.take_while(|&next| next != ']').collect();
                    match inside.strip_prefix('$') {
                        Some(currency) => literal.extend(currency.split('-').next()),
                        None => section.read_bracket(&inside),
                    }
                }
                '<' | '>' | '=' | '≤' | '≥' => literal.push(character),
                _ if CURRENCIES.contains(&character) => literal.push(character),
                _ => pattern.push(character.to_ascii_lowercase()),
            }
            section.has_digits |= pattern.ends_with(PLACEHOLDERS) || pattern.ends_with("general");
        }
        let pattern = pattern.replace("general", "0");
        let [before, after] = &literals;
        let literal = literals.concat();
        section.is_for_text = pattern.contains('@') && !section.has_digits;
        section.side = comparison(&format!("{}0", before.trim())).0;
        section.currency = literal.chars().find(|sign| CURRENCIES.contains(sign));
        section.has_per_cent_sign = pattern.contains('%') || literal.contains('%');
        section.exponent = if pattern.contains('%') { 2 } else { 0 };
        if is_date(&pattern) {
            section.mark = Some(DATE);
        } else if section.has_digits {
            match thousands_dropped(&pattern, before, after) {
                Some(count) => section.exponent -= 3 * count.min(10) as i32,
                None => section.mark = section.mark.or(Some(DISGUISED)),
            }
        }
        section
    }

    /// A condition, an elapsed time, or a colour.
    fn read_bracket(&mut self, inside: &str) {
        let bound = inside.trim_start_matches(['<', '=', '>']);
        let relation = &inside[..inside.len() - bound.len()];
        match bound.trim().parse() {
            Ok(bound) if !relation.is_empty() => self.condition = Some((relation.into(), bound)),
            _ if inside.chars().all(|letter| "hmsHMSชนท".contains(letter)) => {
                self.mark = Some(DATE)
            }
            _ => {}
        }
    }
}

fn is_date(pattern: &str) -> bool {
    // An era, its year, the Buddhist year and the weekday. Beside digits such letters are a unit.
    let is_eastern = ["g", "e", "b", "aaa"]
        .iter()
        .any(|code| pattern.contains(code));
    pattern.contains(|letter| "dmyhsวดปชนท".contains(letter))
        || is_eastern && !pattern.contains(PLACEHOLDERS) && pattern.is_ascii()
}

/// How many times the number that the cell means is a thousandth of the one stored. `None` if the
/// text `before` or `after` the digits makes it another number altogether.
fn thousands_dropped(pattern: &str, before: &str, after: &str) -> Option<usize> {
    // Each comma at the end of the digits, or of their whole part, divides by a thousand.
    let (digits, tail) = pattern.rsplit_once(PLACEHOLDERS).unwrap_or_default();
    let whole = digits.split_once('.').map_or("", |(whole, _)| whole);
    let commas = tail.chars().take_while(|&mark| mark == ',').count()
        + whole.chars().rev().take_while(|&mark| mark == ',').count();

    // The digits in `m3` belong to a word.
    let is_no_letter = |character: &char| !character.is_alphabetic();
    let mut leading = before
        .chars()
        .rev()
        .take_while(|mark| mark.is_ascii_digit() || ".,".contains(*mark));
    let trailing = after
        .chars()
        .take_while(is_no_letter)
        .filter(char::is_ascii_digit);
    let added: String = trailing.collect();
    let has_word = [before, after, tail]
        .iter()
        .any(|text| text.contains(char::is_alphabetic));
    if leading.any(|mark| mark.is_ascii_digit()) || added.contains(|digit| digit != '0') {
        None
    } else if added.is_empty() {
        // A word such as "k" says that the digits are thousands, so the stored number is what is meant.
        Some(if has_word { 0 } else { commas })
    } else {
        // Zeros may put back what the commas took, or be idle decimals.
        let is_harmless = added.len() == 3 * commas || commas == 0 && after.starts_with('.');
        is_harmless.then_some(0)
    }
}

/// The shortest decimal that gives `value`, with its point moved. Multiplying would turn 7% into
/// 7.000000000000001%.
fn shifted(value: f64, exponent: i32) -> String {
    let scientific = format!("{value:e}");
    let Some((digits, power)) = scientific.split_once('e').filter(|_| value != 0.0) else {
        return value.abs().to_string();
    };
    let exponent = power.parse::<i32>().unwrap_or(0) + exponent;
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
            ("#,##0,\",000\"", 200_000.0, "200000"),
            ("#,##0,,\".000.000\"", 2e6, "2000000"),
            ("#,##0,.0", 1_500_000.0, "1500"),
            ("0\".00\"", 7.0, "7"),
            ("0 \"m3\"", 7.0, "7"),
            ("0\",000\"", 200.0, DISGUISED),
            ("\"0.\"00", 25.0, DISGUISED),
            ("0.0%;@", -0.01, "-1%"),
            ("0.0%;-0.0%;@", 0.0, "0%"),
            ("0.0%;;", -0.01, "-1%"),
            ("0.0%;\"loss\"", -0.01, "-1%"),
            ("[>1]0%", 0.5, "0.5"),
            ("@", 2.5, "2.5"),
            ("\"≥ \"0.0", 15.0, ">=15"),
            ("\\<=General", 15.0, "<=15"),
            ("0.0 kg", 2.5, "2.5"),
            ("[$-411]ggge\"年\"", 45000.0, DATE),
            ("aaaa", 45000.0, DATE),
            ("ว/ด/ปปปป", 45000.0, DATE),
            ("d-mmm;@", 45000.0, DATE),
            ("d-mmm", 45000.0, DATE),
            ("[h]", 1.5, DATE),
        ] {
            assert_eq!(NumberFormat::new(code).show(value), shown, "{code}");
        }
    }
}
