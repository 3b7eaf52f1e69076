//! A certificate's blends, which it names by the order of their records.
//!
//! Subtrees are logged side by side, so one that needs a new blend cannot know its number. It names the blend by
//! its weights and the level of its wall, and the number is put in when its log is written.

use std::collections::HashMap;

use crate::model::Rational;

/// Stands on both sides of the weights and level. No record has it.
const MARK: char = '|';
/// Stands between them.
const AT: char = '@';

/// The name of the blend with these weights of its parts, for as long as it has no number.
///
/// Each `level` gets a blend of its own. A checker keeps only the tightest wall of a blend, and the multiplier of a
/// looser one's product can prove less with that.
pub fn unnumbered<'a>(
    weighted: impl Iterator<Item = (&'a str, Rational)>,
    level: &Rational,
) -> String {
    format!("blend:{MARK}{}{AT}{level}{MARK}", fields(weighted))
}

pub fn fields<'a>(weighted: impl Iterator<Item = (&'a str, Rational)>) -> String {
    let used = weighted.filter(|(_, weight)| !weight.is_zero());
    used.map(|(part, weight)| format!(" {part}={weight}"))
        .collect()
}

/// The blends that have numbers.
pub struct Numbered {
    /// Those that the models have from the start.
    first: usize,
    /// The others, by their weights and levels.
    later: HashMap<String, usize>,
}

impl Numbered {
    pub fn after(first: usize) -> Self {
        let later = HashMap::new();
        Self { first, later }
    }

    /// The records of the blends that are new in `lines`, and then `lines` with a number for each blend.
    pub fn filled_in(&mut self, lines: String) -> String {
        if !lines.contains(MARK) {
            return lines;
        }
        let (mut records, mut filled) = (String::new(), String::new());
        let mut pieces = lines.split(MARK);
        while let Some(text) = pieces.next() {
            filled += text;
            let Some(name) = pieces.next() else {
                break;
            };
            let next = self.first + self.later.len() + 1;
            let number = self.later.entry(name.into()).or_insert_with(|| {
                let (weights, _) = name.split_once(AT).expect("each name has a level");
                records += &format!("blend{weights}\n");
                next
            });
            filled += &number.to_string();
        }
        records + &filled
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_blend_is_defined_once_and_before_its_first_use() {
        let name = |weight: u8| {
            let weighted = [("part:1:1", weight.into()), ("part:2:1", Rational::ZERO)];
            unnumbered(weighted.into_iter(), &Rational::ONE)
        };
        let mut blends = Numbered::after(4);
        let first = blends.filled_in(format!("split {0} 1\nleaf {0}=2\n", name(3)));
        assert_eq!(first, "blend part:1:1=3\nsplit blend:5 1\nleaf blend:5=2\n");
        let second = blends.filled_in(format!("leaf least-{}=1 {}=1\n", name(7), name(3)));
        assert_eq!(second, "blend part:1:1=7\nleaf least-blend:6=1 blend:5=1\n");
    }

    #[test]
    fn parallel_walls_get_a_blend_each() {
        let name = |level: u8| unnumbered([("part:1:1", 3.into())].into_iter(), &level.into());
        let filled = Numbered::after(0).filled_in(format!("leaf {}=1 {}=1\n", name(1), name(2)));
        assert_eq!(
            filled,
            "blend part:1:1=3\nblend part:1:1=3\nleaf blend:1=1 blend:2=1\n"
        );
    }
}
