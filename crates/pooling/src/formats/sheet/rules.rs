//! Headings that speak of a bound or a cost. Unless such a column is a field or a limited quality, it
//! holds a rule that the model lacks, and to pass it over would change the optimum.

use crate::formats::table::CURRENCIES;

/// In the singular.
const BOUNDS: &str = "min max minimum maximum lower upper least most limit bound cap quota moq \
    must required mandatory multiple increment capacity supply demand stock inventory availability \
    amount quantity qty share inclusion usage";
const COSTS: &str = "cost price fee charge surcharge freight transport shipping handling setup tax \
    taxes duty duties tariff penalty penalties discount rebate revenue profit margin usd eur gbp";
const PHRASES: [&str; 6] = [
    "set up",
    "batch size",
    "lot size",
    "pack size",
    "up to",
    "on hand",
];
/// These switch a row on or off, but only as a whole heading: `available P` is a quality.
const SWITCHES: &str = "use include exclude active enabled allowed available";

/// `heading` is as written.
pub fn is_rule(heading: &str) -> bool {
    let spaced = spaced(heading);
    let words: Vec<&str> = spaced.split_whitespace().collect();
    let is_in = |list: &str, word: &str| {
        let singular = word.strip_suffix('s');
        list.split(' ')
            .any(|known| known == word || Some(known) == singular)
    };
    heading.contains(CURRENCIES)
        || words
            .iter()
            .any(|word| is_in(BOUNDS, word) || is_in(COSTS, word))
        || words
            .windows(2)
            .any(|pair| PHRASES.contains(&pair.join(" ").as_str()))
        || matches!(words[..], [word] if is_in(SWITCHES, word))
}

/// In lower case, with a space between words. `setUpCost` has three.
fn spaced(heading: &str) -> String {
    let mut spaced = String::new();
    let mut last = ' ';
    for letter in heading.chars() {
        if !letter.is_alphabetic() || last.is_lowercase() && letter.is_uppercase() {
            spaced.push(' ');
        }
        spaced.extend(letter.to_lowercase().filter(|part| part.is_alphabetic()));
        last = letter;
    }
    spaced
}
