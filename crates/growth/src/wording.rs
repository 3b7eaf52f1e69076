//! A [`Growth`] in words.

use std::fmt;

use super::law::Parameter;
use super::{Growth, Verdict};

/// A name of up to this many characters can stand in a formula.
const LONGEST_LETTER: usize = 5;

/// What formulas call the size along `axis`: m for `m=q`, k for `Param: k`, and n for a long name.
pub fn letter(axis: &str) -> &str {
    let first_of_tied = axis.split('=').next().unwrap_or(axis);
    let words: Vec<&str> = first_of_tied
        .split(|c: char| !c.is_alphanumeric())
        .filter(|word| word.starts_with(char::is_alphabetic))
        .collect();
    match words[..] {
        [word] if word.chars().count() <= LONGEST_LETTER => word,
        [.., word] if word.chars().count() == 1 => word,
        _ => "n",
    }
}

impl Growth {
    /// The law that the verdict names, such as `degree 2.00` or `n^3.0·1.20ⁿ`.
    pub fn law(&self, axis: &str) -> Option<String> {
        let n = letter(axis);
        let curve = self.named_curve()?;
        Some(match self.verdict {
            Verdict::Constant => "constant".into(),
            Verdict::Polynomial => format!("degree {:.2}", self.degree?.value),
            Verdict::Exponential => self.exponential_law(n)?,
            _ if curve.has(Parameter::Bend) => {
                format!("{n}^({:.2}·ln {n})", curve[Parameter::Bend])
            }
            _ if curve.has(Parameter::Factorial) => {
                format!("{n}^({:.2}·{n})", curve[Parameter::Factorial])
            }
            _ => format!("exp(c·{n}^{:.2})", self.power?.value),
        })
    }

    fn exponential_law(&self, n: &str) -> Option<String> {
        let factor = match self.factor_degree?.value {
            degree if degree.abs() < 0.05 => String::new(),
            degree => format!("{n}^{degree:.1}·"),
        };
        let base = self.base?;
        let base = base.shown(base.value);
        Some(match n {
            "n" => format!("{factor}{base}ⁿ"),
            _ => format!("{factor}{base}^{n}"),
        })
    }

    /// The verdict in a few words, with no interval.
    pub fn brief(&self, axis: &str) -> String {
        let law = self.law(axis).filter(|_| self.verdict.is_growth());
        let reason = self.caveat.map(|caveat| caveat.reason());
        let parts = [
            Some(self.verdict.to_string()),
            law,
            reason.map(String::from),
        ];
        parts.into_iter().flatten().collect::<Vec<_>>().join(", ")
    }

    /// What follows the verdict's word: its estimates, and the note.
    pub fn details(&self, axis: &str) -> String {
        let note = self.caveat.map(|caveat| caveat.note().into());
        let parts = [self.estimates(axis), self.step(axis), note];
        parts.into_iter().flatten().collect::<Vec<_>>().join("; ")
    }

    fn estimates(&self, axis: &str) -> Option<String> {
        let n = letter(axis);
        Some(match self.verdict {
            Verdict::Constant | Verdict::Inconclusive => return None,
            Verdict::Polynomial => format!("degree {}", self.degree?),
            Verdict::Exponential => {
                let base = self.base?;
                let doubling = self.doubling()?;
                let doubling = doubling.shown(doubling.value);
                let (factor, doubler) = match self.factor_degree? {
                    factor if factor.value.abs() < 0.005 => ("no polynomial factor".into(), "it"),
                    factor => (
                        format!("times a factor of degree {factor}"),
                        "the exponential part",
                    ),
                };
                format!(
                    "base {base}, {factor}; {doubler} doubles with every {doubling} added to {n}"
                )
            }
            _ if self.named_curve()?.has(Parameter::Power) => {
                format!("like exp(c·{n}^γ) with γ = {}", self.power?)
            }
            _ => format!("like {}", self.law(axis)?),
        })
    }

    /// The step that the law was fitted with, if any.
    fn step(&self, axis: &str) -> Option<String> {
        let curve = self.named_curve()?;
        // The step is half done, in the logarithm, a little before its place.
        let earlier = curve[Parameter::StepHeight] / 2.0 / curve[Parameter::StepSharpness];
        let place = super::statistics::figure((curve[Parameter::StepPlace] - earlier).exp());
        let factor = curve[Parameter::StepHeight].exp();
        let n = letter(axis);
        curve.has(Parameter::StepHeight).then(|| {
            format!("with a step of {factor:.1} times near {n} = {place}, as when a cache fills up")
        })
    }
}

impl fmt::Display for Growth {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self.details("n") {
            details if details.is_empty() => write!(f, "{}", self.verdict),
            details => write!(f, "{}, {details}", self.verdict),
        }
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn an_axis_keeps_its_own_letter() {
        let axes = [
            "m=q",
            "q",
            "Param: k",
            "parameter_n",
            "pools",
            "Input Size",
            "<2>",
        ];
        assert_eq!(
            axes.map(super::letter),
            ["m", "q", "k", "n", "pools", "n", "n"]
        );
    }
}
